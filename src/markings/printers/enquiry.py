"""Ask one printer, at the address that the user gave, for the settings that they left out."""

from typing import Any

from markings.messages import InputError, Message, Place
from markings.printers.drivers import IPP_SCHEMES, driver_class
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.validation.model import validate

_DRIVER_BY_USB_VENDOR = {"04f9": "brother-ql", "0a5f": "zpl", "1203": "tspl"}


def ask_missing_settings(
    options: dict[str, Any], place: Place, wire: Wire | None = None
) -> tuple[dict[str, Any], Message | None]:
    """Return the settings that the printer adds to `options`, and the reason if it could not be asked.

    If no driver is named, each likely one is tried until the printer answers. A setting that the user gave is never
    replaced. Options that are not valid add nothing, and are left for the caller to report.
    """
    driver_is_named = "driver" in options
    drivers = [options["driver"]] if driver_is_named else _likely_drivers(options)
    first_fault = None
    for driver in drivers:
        try:
            printer = validate(Printer, options | {"driver": driver}, place)
        except InputError:
            break
        if printer.status == "none" or printer.scheme == "system":  # a queue passes no question on
            break
        if not driver_is_named and driver != "ipp":
            # Only an answer shows what the printer is, and a driver asks nothing if it has all its settings.
            printer = printer.model_copy(update={"media": None})
        try:
            reported = driver_class(printer.driver, printer.scheme).enquire(printer, wire or Wire())
        except Blocked as fault:
            first_fault = first_fault or fault.message
            if driver == "ipp" and not driver_is_named:  # its address shows that much
                return {"driver": driver}, first_fault
            continue
        learned = {"driver": printer.driver} | reported
        added = {name: value for name, value in learned.items() if value is not None and name not in options}
        return added, None
    return {}, first_fault


def _likely_drivers(options: dict[str, Any]) -> list[str]:
    """Return the drivers that may suit an address, in the order in which to try them."""
    scheme, _, location = str(options.get("address", "")).lower().partition("://")
    if scheme in IPP_SCHEMES:
        return ["ipp"]
    vendor = location.removeprefix("0x")[:4]
    if scheme == "usb" and vendor in _DRIVER_BY_USB_VENDOR:
        return [_DRIVER_BY_USB_VENDOR[vendor]]
    # A Zebra ignores a Brother's question, but a Brother does not ignore a Zebra's.
    return ["brother-ql", "zpl", "tspl"]
