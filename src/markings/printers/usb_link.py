"""USB through libusb, for the one device that the address names: usb://VENDOR:PRODUCT[/SERIAL]."""

from contextlib import suppress

import usb.core
import usb.util

from markings.printers.settings import Printer
from markings.printers.transport import CHUNK, Link

_PRINTER_CLASS = 7


class UsbLink(Link):
    def __init__(self, printer: Printer) -> None:
        ids, _, serial = printer.path.partition("/")
        vendor, product = (int(each, 16) for each in ids.split(":"))
        self._milliseconds = int(printer.timeout * 1000)
        try:
            found = usb.core.find(find_all=True, idVendor=vendor, idProduct=product)
            devices = [device for device in found if not serial or device.serial_number == serial]
        except usb.core.NoBackendError:
            raise OSError("libusb is not installed") from None
        except ValueError:  # what pyusb raises when it may not read the serial number
            raise PermissionError("its serial number cannot be read") from None
        if len(devices) != 1:
            raise OSError("several are plugged in; add /SERIAL to the address" if devices else "it is not plugged in")
        self._device = devices[0]
        interface = usb.util.find_descriptor(self._device.get_active_configuration(), bInterfaceClass=_PRINTER_CLASS)
        if interface is None:
            raise OSError("it shows no printer interface; on a Brother QL, turn Editor Lite off")
        with suppress(NotImplementedError):  # Windows has no kernel driver to detach
            if self._device.is_kernel_driver_active(interface.bInterfaceNumber):
                self._device.detach_kernel_driver(interface.bInterfaceNumber)
        self._ends = {usb.util.endpoint_direction(end.bEndpointAddress): end for end in interface}

    def write(self, data: bytes) -> None:
        while data:
            try:
                written = self._ends[usb.util.ENDPOINT_OUT].write(data[:CHUNK], self._milliseconds)
            except usb.core.USBTimeoutError:
                written = 0
            if not written:
                raise TimeoutError
            data = data[written:]

    def read(self, seconds: float) -> bytes:
        with suppress(usb.core.USBTimeoutError, KeyError):  # a one-way printer has no endpoint to read
            return bytes(self._ends[usb.util.ENDPOINT_IN].read(CHUNK, max(1, int(seconds * 1000))))
        return b""

    def close(self) -> None:
        usb.util.dispose_resources(self._device)
