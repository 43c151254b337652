"""USB through libusb, for the one device that the address names: usb://VENDOR:PRODUCT[/SERIAL]."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import libusb_package
import usb.core
import usb.util
from typing_extensions import override

from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.links.base import CHUNK, Link
from markings.printers.settings import Printer

_PRINTER_CLASS = 7  # of a USB interface
# Seconds. A write that times out may have sent part of its bytes, and not every system says how many.
_LEAST_WRITE_WAIT = 0.5


class UsbLink(Link):
    """A USB printer, taken from the system's own driver for as long as the link is open."""

    def __init__(self, printer: Printer) -> None:
        self._detached_interface: int | None = None
        with _explaining_access_errors():
            self._device = _find_device(printer)
        try:
            with _explaining_access_errors():
                self._open_interface()
        except BaseException:
            self.close()
            raise

    def _open_interface(self) -> None:
        """Take the device's printer interface from the kernel, and find its endpoints."""
        configuration = self._device.get_active_configuration()
        interface = usb.util.find_descriptor(configuration, bInterfaceClass=_PRINTER_CLASS)
        if interface is None:
            detail = Message(
                "no-printer-interface", "it shows no printer interface; on a Brother QL, turn Editor Lite off"
            )
            raise OSError(detail)
        number = interface.bInterfaceNumber
        with suppress(NotImplementedError):  # Windows has no kernel driver to detach
            if self._device.is_kernel_driver_active(number):
                self._device.detach_kernel_driver(number)
                self._detached_interface = number
        self._endpoints = {usb.util.endpoint_direction(endpoint.bEndpointAddress): endpoint for endpoint in interface}

    @override
    def write(self, data: bytes, seconds: float) -> int:
        milliseconds = int(1000 * max(seconds, _LEAST_WRITE_WAIT))
        with _explaining_access_errors(), suppress(usb.core.USBTimeoutError):
            return int(self._endpoints[usb.util.ENDPOINT_OUT].write(data[:CHUNK], milliseconds))
        return 0

    @override
    def read(self, seconds: float) -> bytes:
        if usb.util.ENDPOINT_IN not in self._endpoints:  # a one-way printer
            return b""
        milliseconds = max(1, int(seconds * 1000))  # to libusb, 0 means no limit
        with _explaining_access_errors(), suppress(usb.core.USBTimeoutError):
            return bytes(self._endpoints[usb.util.ENDPOINT_IN].read(CHUNK, milliseconds))
        return b""

    @override
    def close(self) -> None:
        with suppress(OSError, NotImplementedError):
            usb.util.dispose_resources(self._device)
            if self._detached_interface is not None:
                # Otherwise the system could not print to it until it was plugged in again.
                self._device.attach_kernel_driver(self._detached_interface)
                usb.util.dispose_resources(self._device)


def _find_device(printer: Printer) -> Any:
    """Return the pyusb device that an address names. Raises OSError unless exactly one matches."""
    ids, _, serial_number = printer.path.partition("/")
    vendor, product = (int(hex_id, 16) for hex_id in ids.split(":"))
    try:
        backend = libusb_package.get_libusb1_backend()
        same_model = usb.core.find(find_all=True, backend=backend, idVendor=vendor, idProduct=product)
        devices = [device for device in same_model if not serial_number or device.serial_number == serial_number]
    except usb.core.NoBackendError:
        detail = Message("no-libusb", "libusb is not installed")
        raise OSError(detail) from None
    except ValueError:  # what pyusb raises when it may not read the serial number
        detail = Message("serial-unreadable", "its serial number cannot be read")
        raise PermissionError(detail) from None
    if not devices:
        detail = Message("not-plugged-in", "it is not plugged in")
        raise OSError(detail)
    if len(devices) > 1:
        detail = Message("several-devices", "several are plugged in; add /SERIAL to the address")
        raise OSError(detail)
    return devices[0]


@contextmanager
def _explaining_access_errors() -> Iterator[None]:
    """Turn the errors of a device that we may not use into Blocked, with advice.

    pyusb claims the interface at its first use, so any call may meet these.
    """
    try:
        yield
    except NotImplementedError:
        advice = Message("windows-driver", "the maker's Windows driver holds it; use the address system://NAME")
        raise Blocked("no-access", advice) from None
    except usb.core.USBError as error:
        if error.errno == errno.EACCES:
            advice = Message("join-lp", "on Linux, join the group lp, and log in again")
            raise Blocked("no-access", advice) from error
        if error.errno == errno.EBUSY:
            advice = Message("device-held", "another program holds it; on Linux, stop ipp-usb")
            raise Blocked("no-access", advice) from error
        raise
