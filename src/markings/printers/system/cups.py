"""An installed printer on macOS or Linux, through its CUPS queue."""

import os
from typing import Any
from urllib.parse import quote

from markings.media.paper import Size
from markings.printers.driver import SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.ipp import message as ipp_message
from markings.printers.ipp.client import GONE, Attributes, Client
from markings.printers.ipp.driver import Ipp
from markings.printers.settings import Printer
from markings.printers.system.installed import Installed, not_installed
from markings.printers.wire import Wire
from markings.scene.items import Page

_RAW = "application/vnd.cups-raw"


def _client(path: str, timeout: float, wire: Wire) -> Client:
    server = os.environ.get("CUPS_SERVER") or "localhost"
    host = quote(server, safe="") if server.startswith("/") else server
    return Client(Printer.model_construct(driver="ipp", address=f"ipp://{host}{path}", timeout=timeout), wire)


def names(wire: Wire) -> list[str]:
    """Those that this computer has. No other is asked."""
    reply = _client("/", 5, wire).call(ipp_message.CUPS_GET_PRINTERS, {"requested-attributes": "printer-name"})
    return [] if reply.status in GONE else [str(name) for name in reply.attributes.get("printer-name", ())]


class CupsQueue(Installed, Ipp):
    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self._client = _client(f"/printers/{quote(printer.path, safe='')}", printer.timeout, wire)

    def encode(self, page: Page) -> bytes:
        return self.raw(page) or super().encode(page)

    def _ready(self, size: Size | None) -> Attributes:
        try:
            return super()._ready(size)
        except Blocked as fault:
            raise (not_installed(self.printer, names(self.wire)) if fault.reason == "settings" else fault) from None

    def _check_format(self, told: Attributes) -> None:
        """CUPS turns a PDF into what its printer takes."""

    def _document(self, page: Page, data: bytes, size: Size, told: Attributes) -> tuple[str, dict[str, Any], bytes]:
        if self.language:
            return _RAW, {"copies": 1}, data
        return super()._document(page, data, size, {"print-scaling-supported": ["none"]})

    def follow(self, receipt: Receipt) -> Fate | None:
        fate = super().follow(receipt)
        return SENT if fate and fate.state == "printed" else fate
