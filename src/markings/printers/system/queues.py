"""The queues of this computer's system. Only the code for this system is imported, and only when it is used."""

import sys

from markings.printers.driver import Driver
from markings.printers.settings import Printer
from markings.printers.wire import Wire

WINDOWS = sys.platform == "win32"


def queue_for(printer: Printer, wire: Wire) -> Driver:
    """Return the driver for a printer at a system:// address."""
    if WINDOWS:
        from markings.printers.system.windows import WindowsQueue

        return WindowsQueue(printer, wire)
    from markings.printers.system.cups import CupsQueue

    return CupsQueue(printer, wire)


def installed_printers(wire: Wire | None = None) -> list[str]:
    """Return the names of the printers that are installed here. Raises Blocked if the system cannot be asked."""
    wire = wire or Wire()
    if WINDOWS:
        return list(wire.spool("", "names"))
    from markings.printers.system.cups import queue_names

    return queue_names(wire)
