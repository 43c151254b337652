"""All that a driver can do to the world, and its clock. So a printer's exchanges can be recorded, and replayed."""

import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from markings.messages import system_reason
from markings.printers.faults import Blocked
from markings.printers.links.base import Link
from markings.printers.settings import Printer

_EPOCH = time.time() - time.monotonic()


class Answer(NamedTuple):
    """Of an HTTP server."""

    status: int
    body: bytes


class Wire:
    """Faults of a link are OSError once it is open. All others are Blocked."""

    def now(self) -> float:
        """Seconds that never go back in one process, and that compare roughly between processes."""
        return _EPOCH + time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    def connect(self, printer: Printer) -> Link:
        from markings.printers.links.connect import connect

        return connect(printer)

    def snmp(self, printer: Printer, oid: str) -> bytes:
        from markings.printers.links.snmp import get

        return get(printer.host, printer.snmp_port, printer.community, oid, printer.timeout)

    def spool(self, printer: str, request: str, *arguments: Any) -> Any:
        """A request to Windows' spooler, by the name of its function."""
        module = import_module(f"markings.printers.links.{'gdi' if request.endswith('_page') else 'winspool'}")
        try:
            return getattr(module, request)(printer, *arguments)
        except OSError as error:
            raise Blocked(
                "no-access" if isinstance(error, PermissionError) else "offline", system_reason(error)
            ) from error

    def post(self, printer: Printer, body: bytes, begin: Callable[[], None] | None = None) -> Answer:
        """An IPP request. `begin` is called once the printer is reached, before the first byte of it."""
        from markings.printers.links.http import post

        return Answer(*post(printer, body, begin))
