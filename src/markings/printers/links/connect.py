"""Open the kind of link that a label printer's address names."""

import sys

from markings.printers.faults import unreachable
from markings.printers.links.base import Link
from markings.printers.links.device import DeviceLink, WindowsPortLink
from markings.printers.links.tcp import TcpLink
from markings.printers.settings import Printer


def connect(printer: Printer) -> Link:
    """Return a new link to a label printer. Raises Blocked if it cannot be reached."""
    try:
        return _open_link(printer)
    except OSError as error:
        raise unreachable(error) from error


def _open_link(printer: Printer) -> Link:
    # pyusb and pyserial are loaded only for a printer that needs them.
    if printer.scheme == "usb":
        from markings.printers.links.usb import UsbLink

        return UsbLink(printer)
    if printer.scheme == "serial":
        from markings.printers.links.serial import SerialLink

        return SerialLink(printer)
    if printer.scheme == "tcp":
        return TcpLink(printer)
    return WindowsPortLink(printer) if sys.platform == "win32" else DeviceLink(printer)
