"""A printer that writes what would print: each label's dots as a PNG, or each page as a PDF."""

import os
from collections.abc import Callable
from itertools import count
from pathlib import Path

from markings.files import write_all
from markings.home import home
from markings.output.pdf import pdf
from markings.output.raster import dots, png
from markings.printers.driver import SENT, Blocked, Driver, NotTaken, Outcome
from markings.printers.settings import Printer
from markings.problems import Failure, InputError
from markings.scene.items import Page


class Folder(Driver):
    def __init__(self, printer: Printer) -> None:
        super().__init__(printer)
        self.roll = printer.roll(printer.dpi or 300)
        self.folder = home() / Path(printer.path).expanduser()

    def status(self) -> None:
        try:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise Blocked("no-access", error.strerror or "") from error
        if not os.access(self.folder, os.W_OK):
            raise Blocked("no-access")

    def print(self, page: Page, ticket: str, begin: Callable[[], None]) -> Outcome:
        data = png(dots(page.scene, self.roll.dpi), self.roll.dpi) if self.roll else pdf([page.scene], page.name)
        self.status()
        names = (f"{ticket}{f'-{n}' if n > 1 else ''}.{'png' if self.roll else 'pdf'}" for n in count(1))
        path = next(self.folder / name for name in names if not (self.folder / name).exists())
        begin()
        try:
            write_all([(path, data)], private=True)
        except (Failure, InputError) as error:
            raise NotTaken("fault", "the folder cannot be written; the disk may be full") from error
        return SENT
