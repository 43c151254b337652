"""Bytes to and from a printer: TCP, a device file, or USB. Nothing here waits without a limit."""

import os
import select
import socket
import stat
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from threading import Thread
from urllib.parse import urlsplit

from markings.printers.driver import Blocked
from markings.printers.settings import Printer

CHUNK = 4096


class Link(ABC):
    @abstractmethod
    def write(self, data: bytes) -> None:
        """Raises TimeoutError when the printer takes nothing for the whole time-out."""

    @abstractmethod
    def read(self, seconds: float) -> bytes:
        """What has come, or nothing once the time is up."""

    @abstractmethod
    def close(self) -> None: ...

    def finish(self) -> None:  # noqa: B027
        """Raise OSError if there is any sign that what was written did not arrive."""


@contextmanager
def connect(printer: Printer) -> Iterator[Link]:
    """The open link. Any fault of it is raised as Blocked."""
    link: Link | None = None
    try:
        if printer.scheme == "usb":
            from markings.printers.usb_link import UsbLink

            link = UsbLink(printer)
        elif printer.scheme == "tcp":
            link = _Tcp(printer)
        else:
            link = _Port(printer) if sys.platform == "win32" else _Device(printer)
        yield link
    except OSError as error:
        if link:
            raise Blocked("silent" if isinstance(error, TimeoutError) else "connection-lost") from error
        reason = "no-access" if isinstance(error, PermissionError) else "offline"
        raise Blocked(reason, error.strerror or str(error)) from error
    finally:
        if link:
            with suppress(OSError):
                link.close()


class _Tcp(Link):
    def __init__(self, printer: Printer) -> None:
        parts = urlsplit(printer.address)
        self._timeout = printer.timeout
        self._socket = socket.create_connection((parts.hostname, parts.port or 9100), printer.timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def write(self, data: bytes) -> None:
        self._socket.settimeout(self._timeout)
        for start in range(0, len(data), CHUNK):
            self._socket.sendall(data[start : start + CHUNK])

    def read(self, seconds: float) -> bytes:
        if not select.select([self._socket], [], [], max(0, seconds))[0]:
            return b""
        if data := self._socket.recv(CHUNK):
            return data
        raise ConnectionAbortedError

    def finish(self) -> None:
        """A printer that has read everything closes in turn, and one that has not resets. Some do neither."""
        self._socket.shutdown(socket.SHUT_WR)
        deadline = time.monotonic() + self._timeout
        while (left := deadline - time.monotonic()) > 0 and select.select([self._socket], [], [], left)[0]:
            if not self._socket.recv(CHUNK):
                break
        if error := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            raise OSError(error, os.strerror(error))
        if self._undelivered():
            raise TimeoutError

    def _undelivered(self) -> bool:
        """Linux tells how many bytes the printer has not acknowledged. Our own close counts as one."""
        if sys.platform != "linux":
            return False
        import fcntl
        import termios

        return int.from_bytes(fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4)), sys.byteorder) > 1

    def close(self) -> None:
        self._socket.close()


class _Device(Link):
    def __init__(self, printer: Printer) -> None:
        self._timeout = printer.timeout
        if not stat.S_ISCHR(os.stat(printer.path).st_mode):
            raise OSError("it is not a device; to write files, use the folder driver")
        self._file = os.open(printer.path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
        if os.isatty(self._file):  # a serial port would otherwise change line ends inside the raster
            import termios
            import tty

            tty.setraw(self._file, termios.TCSANOW)

    def write(self, data: bytes) -> None:
        left = memoryview(data)
        while left:
            self.finish()
            with suppress(BlockingIOError):
                left = left[os.write(self._file, left[:CHUNK]) :]

    def finish(self) -> None:
        if not select.select([], [self._file], [], self._timeout)[1]:
            raise TimeoutError

    def read(self, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds
        while select.select([self._file], [], [], max(0, deadline - time.monotonic()))[0]:
            with suppress(BlockingIOError):
                if data := os.read(self._file, CHUNK):
                    return data
            if time.monotonic() > deadline:
                break
            time.sleep(0.01)  # Linux's USB printer device is always "readable", and mostly empty
        return b""

    def close(self) -> None:
        os.close(self._file)


class _Port(Link):
    """A Windows port or shared printer. It can only be written, and has no time-out of its own."""

    def __init__(self, printer: Printer) -> None:
        if printer.status != "none":
            raise Blocked("settings", 'a Windows port gives no status; set status = "none"')
        self._timeout = printer.timeout
        self._file = os.open(printer.path, os.O_WRONLY | getattr(os, "O_BINARY", 0))

    def write(self, data: bytes) -> None:
        done: Future[None] = Future()

        def send(file: int) -> None:
            try:
                with os.fdopen(file, "wb") as port:
                    port.write(data)
                done.set_result(None)
            except OSError as error:
                done.set_exception(error)

        Thread(target=send, args=[os.dup(self._file)], daemon=True).start()
        done.result(self._timeout + len(data) / 900)  # a serial line at 9600 baud

    def read(self, seconds: float) -> bytes:
        return b""

    def close(self) -> None:
        os.close(self._file)
