"""Ask one printer, at the address that the user gave, for the settings that they left out."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

from markings.messages import InputError, Message, Place
from markings.printers.drivers import IPP_SCHEMES, driver_class
from markings.printers.faults import Blocked
from markings.printers.settings import THERMAL_SETTINGS, Printer
from markings.printers.stream import Stream
from markings.printers.wire import Wire
from markings.validation.model import validate

_DRIVER_BY_USB_VENDOR = {"04f9": "brother-ql", "0a5f": "zpl", "1203": "tspl"}
# Any other printer prints the text that it is sent. So ZPL's questions and TSPL's, which act wherever they stand, are
# put in a line that a laser takes for a comment in PJL. It has no line feed, and ends by emptying a receipt printer.
_ASK_LANGUAGE = b"\x1b%-12345X@PJL COMMENT " + b"~HI~HS" + b"\x1b!?" + b"\x1b@"
_END_OF_ZPL_LINE = b"\x03"
_LANGUAGE_WAIT = 1.5  # seconds


def ask_missing_settings(
    options: dict[str, Any], place: Place, wire: Wire | None = None
) -> tuple[dict[str, Any], Message | None]:
    """Return the settings that the printer adds to `options`, and the reason if it could not be asked.

    If no driver is named, each likely one is tried until the printer answers. A setting that the user gave is never
    replaced. Options that are not valid add nothing, and are left for the caller to report.
    """
    driver_is_named = "driver" in options
    wire = wire or Wire()
    drivers = [options["driver"]] if driver_is_named else _likely_drivers(options, place, wire)
    first_fault = None
    for driver in drivers:
        try:
            printer = validate(Printer, _to_reach(options) | {"driver": driver}, place)
        except InputError:
            break
        if printer.status == "none" or printer.scheme == "system":  # a queue passes no question on
            break
        if not driver_is_named and driver != "ipp":
            # Only an answer shows what the printer is, and a driver asks nothing if it has all its settings.
            printer = printer.model_copy(update={"media": None})
        try:
            reported = driver_class(printer.driver, printer.scheme).enquire(printer, wire)
        except Blocked as fault:
            first_fault = first_fault or fault.message
            if driver == "ipp" and not driver_is_named:  # its address shows that much
                return {"driver": driver}, first_fault
            continue
        learned = {"driver": printer.driver} | reported
        added = {name: value for name, value in learned.items() if value is not None and name not in options}
        return added, None
    return {}, first_fault


def _to_reach(options: dict[str, Any]) -> dict[str, Any]:
    """Return the options without those that only some drivers take, as the driver may not be known yet."""
    return {name: value for name, value in options.items() if name not in THERMAL_SETTINGS}


def _likely_drivers(options: dict[str, Any], place: Place, wire: Wire) -> Iterator[str]:
    """Yield the drivers that may suit an address, in the order in which to try them."""
    scheme, _, location = str(options.get("address", "")).lower().partition("://")
    vendor = location.removeprefix("0x")[:4]
    if scheme in IPP_SCHEMES:
        yield "ipp"
    elif scheme == "usb" and vendor in _DRIVER_BY_USB_VENDOR:
        yield _DRIVER_BY_USB_VENDOR[vendor]
    else:
        yield "brother-ql"  # first, as a Zebra ignores a Brother's question, but a Brother does not ignore a Zebra's
        printer = validate(Printer, _to_reach(options) | {"driver": "zpl"}, place)
        if language := _language_of(printer, wire):
            yield language


def _language_of(printer: Printer, wire: Wire) -> str | None:
    """Return "zpl" or "tspl" if the printer answers as one does, and otherwise None."""
    answer = b""
    try:
        with closing(Stream(printer, wire)) as stream:
            stream.open()
            stream.ask(_ASK_LANGUAGE)
            deadline = wire.now() + min(_LANGUAGE_WAIT, printer.timeout)
            while wire.now() < deadline and _END_OF_ZPL_LINE not in answer[1:]:
                answer += stream.read(deadline - wire.now())
    except Blocked:
        return None
    if _END_OF_ZPL_LINE in answer[1:]:
        return "zpl"
    return "tspl" if len(answer) == 1 else None  # its whole status is one byte
