"""USB through libusb, for the one device that the address names: usb://VENDOR:PRODUCT[/SERIAL]."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import libusb_package
import usb.core
import usb.util

from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.links.base import CHUNK, Link
from markings.printers.settings import Printer

_PRINTER_CLASS = 7
# A write that times out may have sent part of its bytes, and not every system says how many.
_LEAST_WAIT = 0.5


class UsbLink(Link):
    def __init__(self, printer: Printer) -> None:
        self._detached: int | None = None
        with _explained():
            self._device = _find(printer)
        try:
            with _explained():
                self._open()
        except BaseException:
            self.close()
            raise

    def _open(self) -> None:
        interface = usb.util.find_descriptor(self._device.get_active_configuration(), bInterfaceClass=_PRINTER_CLASS)
        if interface is None:
            raise OSError(
                Message("no-printer-interface", "it shows no printer interface; on a Brother QL, turn Editor Lite off")
            )
        number = interface.bInterfaceNumber
        with suppress(NotImplementedError):  # Windows has no kernel driver to detach
            if self._device.is_kernel_driver_active(number):
                self._device.detach_kernel_driver(number)
                self._detached = number
        self._ends = {usb.util.endpoint_direction(end.bEndpointAddress): end for end in interface}

    def write(self, data: bytes, seconds: float) -> int:
        with _explained(), suppress(usb.core.USBTimeoutError):
            return int(self._ends[usb.util.ENDPOINT_OUT].write(data[:CHUNK], int(1000 * max(seconds, _LEAST_WAIT))))
        return 0

    def read(self, seconds: float) -> bytes:
        with _explained(), suppress(usb.core.USBTimeoutError, KeyError):  # a one-way printer has no endpoint to read
            return bytes(self._ends[usb.util.ENDPOINT_IN].read(CHUNK, max(1, int(seconds * 1000))))
        return b""

    def close(self) -> None:
        with suppress(OSError, NotImplementedError):
            usb.util.dispose_resources(self._device)
            if self._detached is not None:  # or else the system could not print to it until it was plugged in again
                self._device.attach_kernel_driver(self._detached)
                usb.util.dispose_resources(self._device)


def _find(printer: Printer) -> Any:
    ids, _, serial = printer.path.partition("/")
    vendor, product = (int(each, 16) for each in ids.split(":"))
    try:
        found = usb.core.find(
            find_all=True, backend=libusb_package.get_libusb1_backend(), idVendor=vendor, idProduct=product
        )
        devices = [device for device in found if not serial or device.serial_number == serial]
    except usb.core.NoBackendError:
        raise OSError(Message("no-libusb", "libusb is not installed")) from None
    except ValueError:  # what pyusb raises when it may not read the serial number
        raise PermissionError(Message("serial-unreadable", "its serial number cannot be read")) from None
    if len(devices) != 1:
        raise OSError(
            Message("several-devices", "several are plugged in; add /SERIAL to the address")
            if devices
            else Message("not-plugged-in", "it is not plugged in")
        )
    return devices[0]


@contextmanager
def _explained() -> Iterator[None]:
    """pyusb claims the interface at its first use, so any call may meet these."""
    try:
        yield
    except NotImplementedError:
        raise Blocked(
            "no-access", Message("windows-driver", "the maker's Windows driver holds it; use the address system://NAME")
        ) from None
    except usb.core.USBError as error:
        if error.errno == errno.EACCES:
            raise Blocked("no-access", Message("join-lp", "on Linux, join the group lp, and log in again")) from error
        if error.errno == errno.EBUSY:
            raise Blocked(
                "no-access", Message("device-held", "another program holds it; on Linux, stop ipp-usb")
            ) from error
        raise
