"""An installed printer on macOS or Linux, through its CUPS queue, which speaks IPP."""

import os
from math import ceil
from urllib.parse import quote

from typing_extensions import override

from markings.media.paper import Size
from markings.media.roll import Roll
from markings.messages import Message, listing
from markings.output.pdf import pdf
from markings.printers.driver import SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.ipp.client import FIRST_ERROR, NOT_FOUND, Client, refusal
from markings.printers.ipp.driver import Document, Ipp
from markings.printers.ipp.message import CUPS_GET_PRINTERS, GET_PRINTER_ATTRIBUTES, Attributes
from markings.printers.margins import check_ink_is_inside
from markings.printers.settings import Printer
from markings.printers.system.cups_media import MEDIA_ATTRIBUTES, Margins, QueueMedia
from markings.printers.system.installed import Installed, not_installed
from markings.printers.wire import Wire
from markings.scene.items import MM_PER_INCH, Page, Scene, moved

_RAW = "application/vnd.cups-raw"  # CUPS passes a document of this type on unchanged
_NO_MARGINS = Margins(0, 0, 0, 0)
_LISTING_TIMEOUT = 5  # seconds
_NO_CUPS = Message("no-cups", "the print service, CUPS, may not be running")


def _cups_client(path: str, timeout: float, wire: Wire) -> Client:
    """Return a client for a path on this computer's CUPS server, or on the one that CUPS_SERVER names."""
    host = os.environ.get("CUPS_SERVER") or "localhost"
    if host.startswith("/"):  # a local socket
        host = quote(host, safe="")
    server = Printer.model_construct(driver="ipp", address=f"ipp://{host}{path}", timeout=timeout)
    return Client(server, wire)


def _about_cups(fault: Blocked) -> Blocked:
    """Return a fault that names CUPS if it is that which cannot be reached. A printer's own comes with no detail."""
    if fault.reason == "offline" and fault.detail:
        return Blocked("offline", listing([_NO_CUPS, fault.detail], ": "))
    return fault


def queue_names(wire: Wire) -> list[str]:
    """Return the names of the CUPS server's queues. The network is not searched. Raises Blocked."""
    client = _cups_client("/", _LISTING_TIMEOUT, wire)
    reply = client.call(CUPS_GET_PRINTERS, {"requested-attributes": "printer-name"})
    if reply.status in NOT_FOUND:  # it has no queues
        return []
    return [str(name) for name in reply.attributes.get("printer-name", ())]


class CupsQueue(Installed, Ipp):
    """A CUPS queue, whose jobs are sent and followed as any IPP printer's are.

    If CUPS is to draw the labels, it is asked for their size, margins and resolution by `printable_roll`.
    """

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        queue = quote(printer.path, safe="")
        self._client = _cups_client(f"/printers/{queue}", printer.timeout, wire)
        self._media: QueueMedia | None = None  # until CUPS has told
        self._whole_roll = self.roll  # which becomes the part inside the margins, once they are known
        self._label_margins = _NO_MARGINS  # which labels are laid out inside

    def _ask_media(self) -> QueueMedia:
        if self._media is None:
            try:
                reply = self._client.call(GET_PRINTER_ATTRIBUTES, {"requested-attributes": MEDIA_ATTRIBUTES})
            except Blocked as fault:
                raise _about_cups(fault) from None
            if reply.status in NOT_FOUND:
                raise not_installed(self.printer, queue_names(self.wire))
            if reply.status >= FIRST_ERROR:
                raise refusal(reply, otherwise="settings")
            self._media = QueueMedia(reply.attributes)
        return self._media

    @override
    def printable_roll(self) -> Roll | None:
        whole = self._whole_roll
        if not whole or self.language:
            return whole
        media = self._ask_media()
        if not media.listed:
            return whole
        if whole.length:
            (width, length), margins = media.medium_for((whole.width, whole.length))
        else:
            width, length, margins = whole.width, 0, media.widest_margins
        dpi = self.printer.dpi or media.dpi or whole.dpi
        # Whole dots, so that bars stay on them. The usual margin is kept too, as labels never lie quite true.
        dot = MM_PER_INCH / dpi
        margins = Margins(*(ceil(max(margin, whole.margin) / dot) * dot for margin in margins))
        across, along = margins.left + margins.right, margins.top + margins.bottom
        if across >= width or 0 < length <= along:
            raise Blocked("refused", Message("all-margin", "its margins leave nothing of this label"))
        self._label_margins = margins
        self.roll = Roll(width - across, length - along if length else None, dpi, margin=0, unprinted=(across, along))
        return self.roll

    @override
    def encode(self, page: Page) -> bytes:
        if raw := self.encode_raw(page):
            return raw
        if not self.roll:
            return super().encode(page)
        width, height = self._media_size(page)
        inside = moved(page.scene.items, self._label_margins.left, self._label_margins.top)
        return pdf([Scene(width, height, (inside,))])

    @override
    def _media_size(self, page: Page) -> Size:
        width, height = super()._media_size(page)
        left, top, right, bottom = self._label_margins
        return left + width + right, top + height + bottom

    @override
    def status(self) -> None:
        super().status()
        self.printable_roll()

    @override
    def _check_ready(self, size: Size | None) -> Attributes:
        try:
            return super()._check_ready(size)
        except Blocked as fault:
            if fault.reason == "settings":  # CUPS knows no such queue
                raise not_installed(self.printer, queue_names(self.wire)) from None
            raise _about_cups(fault) from None

    def _check_formats(self, attributes: Attributes) -> None:
        """Accept any queue, as CUPS turns a PDF into whatever its printer takes."""

    def _document(self, page: Page, data: bytes, size: Size, attributes: Attributes) -> Document:
        """Return a label language's bytes as they are, or else the PDF, and never a raster."""
        if self.language:
            return Document(_RAW, {"copies": 1}, data)
        media = self._ask_media()
        if media.listed:
            check_ink_is_inside(data, media.medium_for(size).printable)
        # CUPS draws the PDF itself, so it is taken to keep true size whatever the queue's attributes say.
        return super()._document(page, data, size, {"print-scaling-supported": ["none"]})

    def follow(self, receipt: Receipt) -> Fate | None:
        """Follow the job as on any IPP printer, but never take a queue's word as proof that a page came out."""
        fate = super().follow(receipt)
        if fate and fate.state == "printed":
            return SENT
        return fate
