"""What the drivers of installed printers share, on any system."""

from markings.messages import Message, either, quote
from markings.printers.driver import Driver
from markings.printers.drivers import driver_class
from markings.printers.faults import Blocked
from markings.printers.pages import DEFAULT_DPI
from markings.printers.settings import Printer
from markings.printers.stream import StreamDriver
from markings.printers.wire import Wire
from markings.scene.items import Page


class Installed(Driver):
    """A printer that is reached through its queue on this computer.

    If the settings name a label language, `language` is that language's driver. It only encodes, and its bytes pass
    through the queue unchanged. Otherwise `language` is None, and the system draws the pages.
    """

    hears_printer = False

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.language = _label_driver(printer, wire)
        if self.language:
            self.roll = self.language.roll
        else:
            self.roll = printer.roll(printer.dpi or DEFAULT_DPI)

    def encode_raw(self, page: Page) -> bytes | None:
        """Return a page in the printer's label language, or None if the system is to draw it."""
        if not self.language:
            return None
        # There is no telling what the queue sent the printer last, so every label clears it first.
        return self.language.with_reset(self.language.encode(page))


def _label_driver(printer: Printer, wire: Wire) -> StreamDriver | None:
    """Return the driver of the label language that the settings name, or None if they name none."""
    if printer.driver == "system":
        return None
    driver = driver_class(printer.driver, printer.scheme)(printer, wire)
    return driver if isinstance(driver, StreamDriver) else None


def not_installed(printer: Printer, names: list[str]) -> Blocked:
    """Return the fault for a printer that is not installed, which offers the `names` of those that are."""
    detail = Message(
        "not-installed",
        "{name!q} is not installed here; there is {names}",
        name=printer.path,
        names=either(map(quote, names)),
    )
    return Blocked("settings", detail)
