"""The queues of this computer's system."""

import sys

from markings.printers.driver import Driver
from markings.printers.settings import Printer
from markings.printers.wire import Wire

WINDOWS = sys.platform == "win32"


def queue_for(printer: Printer, wire: Wire) -> Driver:
    if WINDOWS:
        from markings.printers.system.windows import WindowsQueue

        return WindowsQueue(printer, wire)
    from markings.printers.system.cups import CupsQueue

    return CupsQueue(printer, wire)


def installed_printers(wire: Wire | None = None) -> list[str]:
    """Raises Blocked if the system cannot be asked."""
    if WINDOWS:
        return list((wire or Wire()).spool("", "names"))
    from markings.printers.system.cups import names

    return names(wire or Wire())
