"""A label printer's raw port on a network: tcp://HOST:PORT."""

import os
import select
import socket
import sys
from urllib.parse import urlsplit

from typing_extensions import override

from markings.printers.links.base import CHUNK, HungUp, Link
from markings.printers.settings import Printer

_DEFAULT_PORT = 9100


class TcpLink(Link):
    """A TCP connection to a printer."""

    def __init__(self, printer: Printer) -> None:
        address = urlsplit(printer.address)
        self._socket = socket.create_connection((address.hostname, address.port or _DEFAULT_PORT), printer.timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # a short question must leave at once
        self._socket.setblocking(False)
        self._writing_ended = False

    def _wait_readable(self, seconds: float) -> bool:
        readable, _, _ = select.select([self._socket], [], [], seconds)
        return bool(readable)

    @override
    def write(self, data: bytes, seconds: float) -> int:
        _, writable, _ = select.select([], [self._socket], [], seconds)
        if not writable:
            return 0
        try:
            return self._socket.send(data)
        except BlockingIOError:
            return 0

    @override
    def read(self, seconds: float) -> bytes:
        if not self._wait_readable(max(0, seconds)):
            return b""
        data = self._socket.recv(CHUNK)
        if not data:
            raise HungUp
        return data

    def finish(self, seconds: float) -> bool:
        """Close our half of the connection, and return whether the printer has closed its half in turn.

        A printer that has read everything closes. One that has not resets, which raises OSError. Some do neither.
        """
        if not self._writing_ended:
            self._writing_ended = True
            self._socket.shutdown(socket.SHUT_WR)
        printer_closed = self._wait_readable(seconds) and self._socket.recv(CHUNK) == b""
        if error_number := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            raise OSError(error_number, os.strerror(error_number))
        return printer_closed and self.delivered()

    def delivered(self) -> bool:
        """Return whether the printer has acknowledged every byte. Only Linux tells, so elsewhere this is True."""
        if sys.platform != "linux":
            return True
        import fcntl  # Windows has neither of these
        import termios

        answer = fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4))
        unacknowledged = int.from_bytes(answer, sys.byteorder)
        return unacknowledged <= 1  # our own close counts as one

    @override
    def close(self) -> None:
        self._socket.close()
