"""Links to a label printer: TCP, a device file, a Windows port, a serial port or USB."""

import os
import select
import socket
import stat
import sys
import time
from contextlib import suppress
from urllib.parse import urlsplit

from markings.messages import Message, system_reason
from markings.printers.faults import Blocked
from markings.printers.links.base import CHUNK, BlockingLink, Link
from markings.printers.settings import Printer


def connect(printer: Printer) -> Link:
    try:
        if printer.scheme == "usb":
            from markings.printers.links.usb import UsbLink

            return UsbLink(printer)
        if printer.scheme == "serial":
            from markings.printers.links.serial import SerialLink

            return SerialLink(printer)
        if printer.scheme == "tcp":
            return _Tcp(printer)
        return _Port(printer) if sys.platform == "win32" else _Device(printer)
    except OSError as error:
        reason = "no-access" if isinstance(error, PermissionError) else "offline"
        raise Blocked(reason, system_reason(error)) from error


class _Tcp(Link):
    def __init__(self, printer: Printer) -> None:
        parts = urlsplit(printer.address)
        self._socket = socket.create_connection((parts.hostname, parts.port or 9100), printer.timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.setblocking(False)
        self._shut = False

    def write(self, data: bytes, seconds: float) -> int:
        if not select.select([], [self._socket], [], seconds)[1]:
            return 0
        with suppress(BlockingIOError):
            return self._socket.send(data)
        return 0

    def read(self, seconds: float) -> bytes:
        if not select.select([self._socket], [], [], max(0, seconds))[0]:
            return b""
        if data := self._socket.recv(CHUNK):
            return data
        raise ConnectionAbortedError

    def finish(self, seconds: float) -> bool:
        """A printer that has read everything closes in turn, and one that has not resets. Some do neither."""
        if not self._shut:
            self._shut = True
            self._socket.shutdown(socket.SHUT_WR)
        closed = bool(select.select([self._socket], [], [], seconds)[0]) and not self._socket.recv(CHUNK)
        if error := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            raise OSError(error, os.strerror(error))
        return closed and self.delivered()

    def delivered(self) -> bool:
        """Linux tells how many bytes the printer has not acknowledged. Our own close counts as one."""
        if sys.platform != "linux":
            return True
        import fcntl
        import termios

        return int.from_bytes(fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4)), sys.byteorder) <= 1

    def close(self) -> None:
        self._socket.close()


class _Device(Link):
    def __init__(self, printer: Printer) -> None:
        if not stat.S_ISCHR(os.stat(printer.path).st_mode):
            raise OSError(Message("not-device", "it is not a device; to write files, use the folder driver"))
        self._file = os.open(printer.path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
        if os.isatty(self._file):  # a serial port would otherwise change line ends inside the raster
            import termios
            import tty

            tty.setraw(self._file, termios.TCSANOW)

    def write(self, data: bytes, seconds: float) -> int:
        if self.finish(seconds):
            with suppress(BlockingIOError):
                return os.write(self._file, data[:CHUNK])
        return 0

    def finish(self, seconds: float) -> bool:
        return bool(select.select([], [self._file], [], seconds)[1])

    def delivered(self) -> bool:
        return self.finish(0)

    def read(self, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds
        while select.select([self._file], [], [], max(0, deadline - time.monotonic()))[0]:
            with suppress(BlockingIOError):
                if data := os.read(self._file, CHUNK):
                    return data
            if time.monotonic() > deadline:
                break
            time.sleep(0.005)  # Linux's USB printer device is always "readable", and mostly empty
        return b""

    def close(self) -> None:
        os.close(self._file)


class _Port(BlockingLink):
    """A Windows port or shared printer. It can only be written, and has no time-out of its own."""

    def __init__(self, printer: Printer) -> None:
        super().__init__()
        if printer.status != "none":
            raise Blocked(
                "settings", Message("port-has-no-status", 'a Windows port gives no status; set status = "none"')
            )
        self._file = os.open(printer.path, os.O_WRONLY | getattr(os, "O_BINARY", 0))

    def write_all(self, chunk: bytes) -> None:
        with os.fdopen(os.dup(self._file), "wb") as port:
            port.write(chunk)

    def read(self, seconds: float) -> bytes:
        return b""

    def close(self) -> None:
        os.close(self._file)
