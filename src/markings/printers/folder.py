"""A printer that writes what would print: each label's dots as a PNG, or each page as a PDF."""

import os
from collections.abc import Callable
from pathlib import Path

from typing_extensions import override

from markings.messages import Failure, InputError, Message, system_reason
from markings.output.pdf import pdf
from markings.output.raster import dots, png
from markings.printers.driver import SENT, Driver, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.pages import DEFAULT_DPI
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.scene.items import Page
from markings.storage.files import write_all
from markings.storage.home import home


class Folder(Driver):
    """A folder that gets a file for each label or page. The receipt's `file` is that file's name."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self._last_fate: Fate | None = None  # of the label just sent, until `follow` reports it
        self.roll = printer.roll(printer.dpi or DEFAULT_DPI)
        self.folder = home() / Path(printer.path).expanduser()

    def status(self) -> None:
        """Make the folder if it is missing, and raise Blocked unless it can be written."""
        try:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise Blocked("no-access", system_reason(error)) from error
        if not os.access(self.folder, os.W_OK):
            raise Blocked("no-access")

    @override
    def encode(self, page: Page) -> bytes:
        if self.roll:
            return png(dots(page.scene, self.roll.dpi), self.roll.dpi)
        return pdf([page.scene], page.name)

    @override
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        self.status()
        receipt["file"] = self._unused_name(receipt["ticket"])
        begin()
        try:
            write_all([(self.folder / receipt["file"], data)], private=True)
            self._last_fate = SENT
        except (Failure, InputError):
            # The file appears whole or not at all, so the label can safely be sent again.
            detail = Message("folder-unwritable", "the folder cannot be written; the disk may be full")
            self._last_fate = Fate("pending", "fault", detail)

    def _unused_name(self, ticket: str) -> str:
        """Return a file name that replaces nothing: TICKET.png, or else TICKET-2.png, and so on."""
        ending = "png" if self.roll else "pdf"
        name = f"{ticket}.{ending}"
        copy = 1
        while (self.folder / name).exists():
            copy += 1
            name = f"{ticket}-{copy}.{ending}"
        return name

    @override
    def follow(self, receipt: Receipt) -> Fate:
        fate = self._last_fate
        self._last_fate = None
        if fate:
            return fate
        if (self.folder / receipt["file"]).exists():
            return SENT
        # Another program may take files out of the folder, so a missing one proves nothing.
        return Fate("uncertain", "interrupted")
