"""All that a driver can do to the world, and its clock.

As drivers use nothing else, a printer's exchanges can be recorded and replayed, and tests can run in a time of their
own. Each transport is imported when it is first used, to keep start-up quick.
"""

import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from markings.printers.faults import unreachable
from markings.printers.links.base import Link
from markings.printers.settings import Printer

_MONOTONIC_START = time.time() - time.monotonic()  # the time of day at which the monotonic clock read 0


class HttpResponse(NamedTuple):
    """An HTTP server's response."""

    status: int
    body: bytes


class Wire:
    """The real clock and the real transports. These methods raise Blocked; a link, once open, raises OSError."""

    def now(self) -> float:
        """Return the time in seconds. It never goes back in one process, and compares roughly between processes."""
        return _MONOTONIC_START + time.monotonic()

    def sleep(self, seconds: float) -> None:
        """Let some time pass on this wire's clock."""
        time.sleep(seconds)

    def connect(self, printer: Printer) -> Link:
        """Return a new link to a label printer, of the kind that its address names."""
        from markings.printers.links.connect import connect

        return connect(printer)

    def snmp(self, printer: Printer, oid: str) -> bytes:
        """Return the value of one SNMP object of a network printer."""
        from markings.printers.links.snmp import get

        return get(printer.host, printer.snmp_port, printer.community, oid, printer.timeout)

    def spool(self, printer: str, request: str, *arguments: Any) -> Any:
        """Make a request of Windows about an installed printer, and return a result that JSON can hold.

        `request` is the name of a function in links/gdi.py or links/winspool.py. Recordings store those names.
        """
        module_name = "gdi" if request.endswith("_page") else "winspool"
        module = import_module(f"markings.printers.links.{module_name}")  # they can be imported only on Windows
        try:
            return getattr(module, request)(printer, *arguments)
        except OSError as error:
            raise unreachable(error) from error

    def post(self, printer: Printer, body: bytes, begin: Callable[[], None] | None = None) -> HttpResponse:
        """Send an IPP request by HTTP, and return the response.

        `begin` is called once the printer has been reached, and before the first byte of the request leaves.
        """
        from markings.printers.links.http import post

        status, response_body = post(printer, body, begin)
        return HttpResponse(status, response_body)
