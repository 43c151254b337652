"""A COM port or a paired Bluetooth printer: serial://PORT, with its baud rate."""

import errno
import time
from contextlib import suppress

import serial

from markings.printers.links.base import CHUNK, BlockingLink
from markings.printers.settings import Printer


class SerialLink(BlockingLink):
    def __init__(self, printer: Printer) -> None:
        super().__init__(printer.baud // 50)  # a fifth of a second's bytes
        # Other makes' answers are binary, and may hold the bytes XON and XOFF.
        flow = printer.driver == "zpl"
        try:
            self._port = serial.Serial(printer.path, printer.baud, timeout=0, xonxoff=flow)
        except ValueError as error:
            raise OSError(str(error)) from error
        except serial.SerialException as error:
            raise (PermissionError(errno.EACCES, "") if error.errno == errno.EACCES else error) from None

    def write_all(self, chunk: bytes) -> None:
        self._port.write(chunk)
        self._port.flush()

    def read(self, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds  # a change of the port's own time-out would set it all up again
        while not (data := self._port.read(CHUNK)) and time.monotonic() < deadline:
            time.sleep(0.005)
        return data

    def close(self) -> None:
        with suppress(OSError), self._port:
            self._port.cancel_write()
