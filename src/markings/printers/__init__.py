"""Send pages to printers, and find out what became of each.

Two promises shape all of this package: a label never prints twice, and none is called printed without proof.
`driver.py` says how a driver keeps them, and is the place to start.

Each printer language has a folder or a file: `brother/`, `zpl/`, `tspl.py` and `ipp/`. `system/` prints through the
computer's own queues, and `folder.py` to files. A driver reaches its printer only through `wire.py`, behind which are
the transports in `links/`.
"""

from markings.printers.driver import Driver
from markings.printers.drivers import driver_class
from markings.printers.settings import Printer
from markings.printers.wire import Wire


def driver_for(printer: Printer, wire: Wire | None = None) -> Driver:
    """Return a driver for a printer, without contacting it.

    With no wire, the real one is used. Raises FieldError if the settings do not suit the driver.
    """
    wire = wire or Wire()
    if printer.scheme == "system":
        from markings.printers.system.queues import queue_for  # like any driver, loaded only when it is used

        return queue_for(printer, wire)
    driver: Driver = driver_class(printer.driver, printer.scheme)(printer, wire)
    return driver
