"""Pages to devices. One file a printer language, apart from the transports."""

from markings.printers.driver import Driver
from markings.printers.drivers import driver_class
from markings.printers.settings import Printer
from markings.printers.wire import Wire


def driver_for(printer: Printer, wire: Wire | None = None) -> Driver:
    if printer.scheme == "system":
        from markings.printers.system.queues import queue_for

        return queue_for(printer, wire or Wire())
    driver: Driver = driver_class(printer.driver)(printer, wire or Wire())
    return driver
