"""A COM port or a paired Bluetooth printer: serial://PORT, with its baud rate."""

import errno
import time
from contextlib import suppress

import serial
from typing_extensions import override

from markings.printers.links.base import CHUNK, READ_PAUSE, BlockingLink
from markings.printers.settings import Printer

_BITS_PER_BYTE = 10  # with its start bit and its stop bit
_CHUNKS_PER_SECOND = 5


class SerialLink(BlockingLink):
    """A serial port, through pyserial."""

    def __init__(self, printer: Printer) -> None:
        super().__init__(chunk_size=printer.baud // (_BITS_PER_BYTE * _CHUNKS_PER_SECOND))
        # Only ZPL's answers are text. Other makes' are binary, and may hold the bytes XON and XOFF.
        uses_xon_xoff = printer.driver == "zpl"
        try:
            self._port = serial.Serial(printer.path, printer.baud, timeout=0, xonxoff=uses_xon_xoff)
        except ValueError as error:
            raise OSError(str(error)) from error
        except serial.SerialException as error:
            if error.errno == errno.EACCES:  # only a PermissionError is reported as "no-access"
                raise PermissionError(errno.EACCES, "") from None
            raise error from None

    @override
    def write_all(self, chunk: bytes) -> None:
        self._port.write(chunk)
        self._port.flush()

    @override
    def read(self, seconds: float) -> bytes:
        # The port's own time-out is not used, as each change of it would set the whole port up again.
        deadline = time.monotonic() + seconds
        while True:
            data = self._port.read(CHUNK)
            if data or time.monotonic() >= deadline:
                return data
            time.sleep(READ_PAUSE)

    @override
    def close(self) -> None:
        with suppress(OSError), self._port:  # leaving the block closes the port, even if the cancel fails
            self._port.cancel_write()
