"""system://NAME: a printer that is installed on this computer, reached through its own queue."""

from markings.messages import Message, either, quote
from markings.printers.driver import Driver
from markings.printers.drivers import driver_class
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.stream import StreamDriver
from markings.printers.wire import Wire
from markings.scene.items import Page


class Installed(Driver):
    """`language` is the label driver whose bytes go through the queue. With none, the system draws the pages."""

    senses = False

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        language = None if printer.driver == "system" else driver_class(printer.driver)(printer, wire)
        self.language = language if isinstance(language, StreamDriver) else None
        self.roll = self.language.roll if self.language else printer.roll(printer.dpi or 300)

    def raw(self, page: Page) -> bytes | None:
        return self.language.alone(self.language.encode(page)) if self.language else None


def not_installed(printer: Printer, names: list[str]) -> Blocked:
    fault = Message(
        "not-installed",
        "{name!q} is not installed here; there is {names}",
        name=printer.path,
        names=either(map(quote, names)),
    )
    return Blocked("settings", fault)
