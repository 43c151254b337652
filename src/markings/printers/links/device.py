"""A label printer at a plain path: a device file such as /dev/usb/lp0, or on Windows a port or a shared printer."""

import os
import select
import stat
import time
from contextlib import suppress

from typing_extensions import override

from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.links.base import CHUNK, READ_PAUSE, BlockingLink, Link
from markings.printers.settings import Printer


class DeviceLink(Link):
    """A device file on Linux or macOS."""

    def __init__(self, printer: Printer) -> None:
        if not stat.S_ISCHR(os.stat(printer.path).st_mode):  # a mistyped path must not overwrite a file
            detail = Message("not-device", "it is not a device; to write files, use the folder driver")
            raise OSError(detail)
        self._descriptor = os.open(printer.path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
        if os.isatty(self._descriptor):  # a serial port would otherwise change line ends inside the raster
            import termios  # Windows has neither of these
            import tty

            tty.setraw(self._descriptor, termios.TCSANOW)

    def _wait_writable(self, seconds: float) -> bool:
        _, writable, _ = select.select([], [self._descriptor], [], seconds)
        return bool(writable)

    def _wait_readable(self, seconds: float) -> bool:
        readable, _, _ = select.select([self._descriptor], [], [], max(0, seconds))
        return bool(readable)

    @override
    def write(self, data: bytes, seconds: float) -> int:
        if not self._wait_writable(seconds):
            return 0
        try:
            return os.write(self._descriptor, data[:CHUNK])
        except BlockingIOError:
            return 0

    def finish(self, seconds: float) -> bool:
        """Return whether the device is ready for more, which is the only sign that it has taken the last write."""
        return self._wait_writable(seconds)

    @override
    def delivered(self) -> bool:
        return self._wait_writable(0)

    @override
    def read(self, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds
        while self._wait_readable(deadline - time.monotonic()):
            with suppress(BlockingIOError):
                if data := os.read(self._descriptor, CHUNK):
                    return data
            if time.monotonic() > deadline:
                break
            time.sleep(READ_PAUSE)  # Linux's USB printer device is always "readable", and mostly empty
        return b""

    @override
    def close(self) -> None:
        os.close(self._descriptor)


class WindowsPortLink(BlockingLink):
    """A Windows port or shared printer. It can only be written, and has no time-out of its own."""

    def __init__(self, printer: Printer) -> None:
        super().__init__()
        if printer.status != "none":
            detail = Message("port-has-no-status", 'a Windows port gives no status; set status = "none"')
            raise Blocked("settings", detail)
        self._descriptor = os.open(printer.path, os.O_WRONLY | getattr(os, "O_BINARY", 0))

    @override
    def write_all(self, chunk: bytes) -> None:
        # The thread has a descriptor of its own, as the link may be closed while it is still writing.
        with os.fdopen(os.dup(self._descriptor), "wb") as port:
            port.write(chunk)

    @override
    def read(self, seconds: float) -> bytes:
        return b""

    @override
    def close(self) -> None:
        os.close(self._descriptor)
