"""An installed printer on macOS or Linux, through its CUPS queue, which speaks IPP."""

import os
from urllib.parse import quote

from typing_extensions import override

from markings.media.paper import Size
from markings.printers.driver import SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.ipp.client import NOT_FOUND, Client
from markings.printers.ipp.driver import Document, Ipp
from markings.printers.ipp.message import CUPS_GET_PRINTERS, Attributes
from markings.printers.settings import Printer
from markings.printers.system.installed import Installed, not_installed
from markings.printers.wire import Wire
from markings.scene.items import Page

_RAW = "application/vnd.cups-raw"  # CUPS passes a document of this type on unchanged
_LISTING_TIMEOUT = 5  # seconds


def _cups_client(path: str, timeout: float, wire: Wire) -> Client:
    """Return a client for a path on this computer's CUPS server, or on the one that CUPS_SERVER names."""
    host = os.environ.get("CUPS_SERVER") or "localhost"
    if host.startswith("/"):  # a local socket
        host = quote(host, safe="")
    server = Printer.model_construct(driver="ipp", address=f"ipp://{host}{path}", timeout=timeout)
    return Client(server, wire)


def queue_names(wire: Wire) -> list[str]:
    """Return the names of the CUPS server's queues. The network is not searched. Raises Blocked."""
    client = _cups_client("/", _LISTING_TIMEOUT, wire)
    reply = client.call(CUPS_GET_PRINTERS, {"requested-attributes": "printer-name"})
    if reply.status in NOT_FOUND:  # it has no queues
        return []
    return [str(name) for name in reply.attributes.get("printer-name", ())]


class CupsQueue(Installed, Ipp):
    """A CUPS queue, whose jobs are sent and followed as any IPP printer's are."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        queue = quote(printer.path, safe="")
        self._client = _cups_client(f"/printers/{queue}", printer.timeout, wire)

    @override
    def encode(self, page: Page) -> bytes:
        return self.encode_raw(page) or super().encode(page)

    @override
    def _check_ready(self, size: Size | None) -> Attributes:
        try:
            return super()._check_ready(size)
        except Blocked as fault:
            if fault.reason == "settings":  # CUPS knows no such queue
                raise not_installed(self.printer, queue_names(self.wire)) from None
            raise fault from None

    def _check_formats(self, attributes: Attributes) -> None:
        """Accept any queue, as CUPS turns a PDF into whatever its printer takes."""

    def _document(self, page: Page, data: bytes, size: Size, attributes: Attributes) -> Document:
        """Return a label language's bytes as they are, or else the PDF, and never a raster."""
        if self.language:
            return Document(_RAW, {"copies": 1}, data)
        # CUPS draws the PDF itself, so it is taken to keep true size whatever the queue's attributes say.
        return super()._document(page, data, size, {"print-scaling-supported": ["none"]})

    def follow(self, receipt: Receipt) -> Fate | None:
        """Follow the job as on any IPP printer, but never take a queue's word as proof that a page came out."""
        fate = super().follow(receipt)
        if fate and fate.state == "printed":
            return SENT
        return fate
