"""Pages to devices. One file a printer language, apart from the transports."""

from importlib import import_module

from markings.printers.driver import Driver
from markings.printers.settings import Printer

_DRIVERS = {"brother-ql": "brother.BrotherQl", "zpl": "zpl.Zpl", "ipp": "ipp.Ipp", "folder": "folder.Folder"}


def driver_for(printer: Printer) -> Driver:
    module, name = _DRIVERS[printer.driver].split(".")
    driver: Driver = getattr(import_module(f"markings.printers.{module}"), name)(printer)
    return driver
