"""Send pages to an IPP printer, and work out what became of each.

Each page is a job of its own, so that the fate of each is known. A successful Print-Job means only that the job was
accepted: a page is `printed` once its job's state is "completed". A printer may forget a job as soon as it ends, and
forgets them all when it is switched off, so a job that it does not know proves nothing by itself.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from typing_extensions import override

from markings.media.paper import Size
from markings.messages import Message
from markings.output.pdf import pdf
from markings.printers.driver import POLL, PRINTED, SENT, Driver, Fate, Receipt, job_name
from markings.printers.faults import Blocked
from markings.printers.ipp.attributes import (
    PDF,
    cups_waits_for_printer,
    is_cups_queue,
    loaded_papers,
    printer_fault,
    promises_true_size,
    takes_format,
    takes_unscaled_pdf,
)
from markings.printers.ipp.client import FIRST_ERROR, INTERNAL_ERROR, Client, TurnedDown, refusal
from markings.printers.ipp.message import PRINT_JOB, Attributes, first_value
from markings.printers.ipp.raster import choose_raster, encode_sheet
from markings.printers.pages import (
    DEFAULT_DPI,
    PWG_MEDIA_NAMES,
    check_paper,
    media_size,
    other_paper,
    paper_name,
    same_size,
    upright,
)
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.scene.items import Page, Scene

_TIME_TO_MAKE_JOB = 2.0  # seconds for a printer to make a job of a request whose answer we lost
_LONGEST_PAUSE = 0.25  # seconds between questions
_MAY_BE_STUCK = 1.0  # seconds of no change in a job, after which the printer is asked how it is

# Values of job-state (RFC 8011 §5.3.7). 3 is pending, and 8 is aborted. From cancelled on, the job has ended.
_HELD = 4
_PROCESSING = 5
_STOPPED = 6
_CANCELLED = 7
_COMPLETED = 9


class Document(NamedTuple):
    """A page as one printer is to be sent it."""

    media_type: str
    job_attributes: dict[str, Any]
    data: bytes


@dataclass
class _Watch:
    """What this process has seen of one job."""

    changed_at: float  # when its state last changed, or the watch began
    unbroken: bool = False  # this process sent the job, and has had every answer since
    state: int | None = None  # its job-state when it was last seen unfinished
    recalled: bool = False
    fate: Fate | None = None  # if that was known as soon as it was sent


class Ipp(Driver):
    """An IPP printer, or a CUPS queue at an IPP address.

    The receipt has the job's `name`, and once it is known, its ID as `job`. `scaled` means that the printer ignored
    the paper or the scaling that we asked for. `relayed` means that cupsd stands between, and `unconfirmed` that it
    does not hear from its printer.
    """

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.roll = printer.roll(printer.dpi or DEFAULT_DPI)
        self._client = Client(printer, wire)
        self._watches: dict[str, _Watch] = {}  # by ticket
        self._queues_jobs = True  # assumed until it turns a job down as busy

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        """Return the printer's paper, if it has only one size in."""
        if printer.media:
            return {}
        papers = loaded_papers(Client(printer, wire).printer_attributes())
        if len(papers) == 1:
            return {"media": paper_name(papers[0])}
        return {}

    @override
    def check_page(self, scene: Scene) -> None:
        check_paper(scene, self.printer, self.roll)

    def encode(self, page: Page) -> bytes:
        """Return the page as a PDF. `send` draws a raster in its place if the printer proves to need one."""
        return pdf([upright(page.scene, self.roll)])

    @override
    def close(self) -> None:
        self._watches.clear()

    @override
    def status(self) -> None:
        self._check_ready(None)

    def _check_ready(self, size: Size | None) -> Attributes:
        """Return the printer's attributes, or raise Blocked unless it can print now, on this size if one is given."""
        attributes = self._client.printer_attributes()
        if fault := printer_fault(attributes):
            raise fault
        if attributes.get("printer-is-accepting-jobs") == [0]:
            raise Blocked("paused")
        self._check_formats(attributes)
        papers = loaded_papers(attributes)
        if size and papers and not any(same_size(size, paper) for paper in papers):
            raise Blocked("wrong-media", other_paper(papers[0], size))
        return attributes

    def _check_formats(self, attributes: Attributes) -> None:
        """Raise Blocked unless the printer takes some document that it would print at true size."""
        if takes_unscaled_pdf(attributes) or choose_raster(attributes):
            return
        if takes_format(attributes, PDF):
            detail = Message("always-scales", "it always scales")
        else:
            detail = Message("takes-no-pdf", "it takes no PDF, PWG Raster or URF; use the driver system")
        raise Blocked("refused", detail)

    def _document(self, page: Page, data: bytes, size: Size, attributes: Attributes) -> Document:
        """Return the PDF in `data` if the printer can be trusted with it, and otherwise a raster of the page.

        Raises Blocked if the page must be exactly true to size, and neither would be sure to be.
        """
        job_attributes = _job_attributes(size)
        pdf_is_too_risky = page.exact and not promises_true_size(attributes)
        if takes_unscaled_pdf(attributes) and not pdf_is_too_risky:
            return Document(PDF, job_attributes, data)
        raster_format = choose_raster(attributes)
        if not raster_format:
            if pdf_is_too_risky:
                detail = Message("may-scale", "it does not promise true size, and this card has scales")
                raise Blocked("refused", detail)
            return Document(PDF, job_attributes, data)  # the printer was not asked what it takes
        if not promises_true_size(attributes):
            del job_attributes["print-scaling"]  # a raster of the whole sheet is not scaled anyway
        sheet = encode_sheet(upright(page.scene, self.roll), size, job_attributes.get("media", ""), raster_format)
        return Document(raster_format.media_type, job_attributes, sheet)

    def _media_size(self, page: Page) -> Size:
        return media_size(upright(page.scene, self.roll), self.roll)

    def takes_next(self) -> bool:
        """Return whether every job that was sent is printing. With its next page in hand, a printer need not stop."""
        states = {watch.state for watch in self._watches.values()}
        return self._queues_jobs and states == {_PROCESSING}

    @override
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        size = self._media_size(page)
        attributes = self._check_ready(size) if self.asks_status else {}
        document = self._document(page, data, size, attributes)
        # The name is how the job is found again, if the answer that has its ID is lost.
        receipt["name"] = job_name(receipt, self.wire.now())
        if is_cups_queue(attributes):
            receipt["relayed"] = True
            receipt["unconfirmed"] = not cups_waits_for_printer(attributes)
        self._submit(document, receipt, begin)

    def _submit(self, document: Document, receipt: Receipt, begin: Callable[[], None]) -> None:
        """Make the Print-Job request, and leave what it shows on the receipt and on a new watch, for `follow`."""
        watch = _Watch(self.wire.now())
        has_begun = False

        def begin_and_watch() -> None:
            nonlocal has_begun
            begin()
            has_begun = True
            self._watches[receipt["ticket"]] = watch

        operation = {"job-name": receipt["name"], "document-format": document.media_type}
        try:
            reply = self._client.call(PRINT_JOB, operation, document.job_attributes, document.data, begin_and_watch)
            if reply.status == INTERNAL_ERROR:
                return  # that may have come after the job was made, so `follow` looks for it by name
            if reply.status >= FIRST_ERROR:
                raise refusal(reply, otherwise="refused")
        except Blocked as fault:
            if not has_begun:
                raise
            # Only a refusal proves that there is no job. After any other fault, `follow` looks for one by name.
            if isinstance(fault, TurnedDown):
                watch.fate = Fate("pending", fault.reason, fault.detail)
                if fault.reason == "busy":
                    self._queues_jobs = False
            watch.changed_at = self.wire.now()
            return
        watch.unbroken = True
        receipt["scaled"] = bool(reply.unsupported & {"print-scaling", "media", "media-col"})
        receipt["job"] = first_value(reply.attributes, "job-id")
        if not self.asks_status or not receipt["job"]:  # it cannot be followed
            watch.fate = _unless_scaled(SENT, receipt)

    def recall(self, receipt: Receipt) -> None:
        """Cancel the page's job, if it is known and has not ended."""
        watch = self._watches.get(receipt["ticket"])
        if not watch or watch.recalled or not receipt.get("job"):
            return
        if not watch.state:  # a page that was sent ahead has not been looked at yet
            watch.state = first_value(self._find_job(receipt), "job-state")
        if watch.state and watch.state < _CANCELLED:
            watch.recalled = self._client.cancel_job(receipt["job"])

    @override
    def follow(self, receipt: Receipt) -> Fate | None:
        watch = self._watches.setdefault(receipt["ticket"], _Watch(self.wire.now()))
        try:
            fate = watch.fate or self._judge(receipt, watch)
        except Blocked:
            # The printer may be switched off now, and forget the page that was sent ahead as well as this one.
            for any_watch in self._watches.values():
                any_watch.unbroken = False
            raise
        if fate:
            del self._watches[receipt["ticket"]]
            return fate
        unchanged_for = self.wire.now() - watch.changed_at
        self.wire.sleep(min(_LONGEST_PAUSE, POLL + unchanged_for / 40))  # a slow job is asked after less often
        return None

    def _judge(self, receipt: Receipt, watch: _Watch) -> Fate | None:
        """Look at the page's job, and return its fate, or None if it is too early to tell."""
        if not self.asks_status:  # `send` would have given it a fate, had it ended well
            return Fate("uncertain", "interrupted", may_be_held=True)
        try:
            job = self._find_job(receipt)
        except TurnedDown as fault:
            if fault.reason in ("busy", "no-access"):  # it may tell later
                raise
            if watch.unbroken:
                return _unless_scaled(SENT, receipt)
            return Fate("uncertain", "unseen", may_be_held=True)
        state = first_value(job, "job-state")
        if not isinstance(state, int):
            return self._judge_unknown_job(receipt, watch)
        if state >= _CANCELLED:
            return _judge_ended_job(receipt, watch, job)
        if state != watch.state:
            watch.state = state
            watch.changed_at = self.wire.now()
        if state in (_HELD, _STOPPED) or self.wire.now() - watch.changed_at > _MAY_BE_STUCK:
            self._raise_if_stuck(watch)
        return None

    def _judge_unknown_job(self, receipt: Receipt, watch: _Watch) -> Fate | None:
        """Return the fate of a page for which the printer keeps no record of a job, or never made one."""
        # A job that was last seen waiting, and not printing, may have been thrown away.
        if watch.unbroken and watch.state in (None, _PROCESSING):
            return _unless_scaled(SENT, receipt)
        if self.wire.now() - watch.changed_at > _TIME_TO_MAKE_JOB:
            return Fate("uncertain", "unseen")
        return None

    def _raise_if_stuck(self, watch: _Watch) -> None:
        """Raise Blocked if the printer has a fault, or holds the job back."""
        if watch.recalled and self.wire.now() - watch.changed_at < self.printer.timeout:
            return  # a cancel takes a moment
        if fault := printer_fault(self._client.printer_attributes()):
            raise fault
        if watch.state in (_HELD, _STOPPED):
            detail = Message("page-held", "it holds the page; look at its screen or its queue")
            raise Blocked("paused", detail)

    def _find_job(self, receipt: Receipt) -> Attributes:
        """Return the attributes of the page's job, or none if the printer knows no such job.

        If the job has to be found by its name, its ID is put on the receipt.
        """
        if not receipt.get("job"):
            job = self._client.job_by_name(receipt["name"])
            if job:
                receipt["job"] = first_value(job, "job-id")
            return job
        job = self._client.job_by_id(receipt["job"])
        # A printer that has been switched off counts its jobs afresh, so the ID may now be another page's.
        name = str(first_value(job, "job-name") or "")
        if name.startswith("markings ") and name != receipt["name"]:
            return {}
        return job


def _judge_ended_job(receipt: Receipt, watch: _Watch, job: Attributes) -> Fate:
    """Return the fate of a page whose job is completed, cancelled or aborted."""
    reasons = job.get("job-state-reasons", [])
    if first_value(job, "job-state") == _COMPLETED and "job-completed-with-errors" not in reasons:
        only_passed_on = "queued-in-device" in reasons or receipt.get("unconfirmed")
        return _unless_scaled(SENT if only_passed_on else PRINTED, receipt)
    if not watch.recalled:
        detail = Message("page-abandoned", "it cancelled the page, or gave up on it")
        return Fate("uncertain", "fault", detail)

    # We cancelled it. It may be sent again only if there is proof that it did not come out, and never will.
    if receipt.get("relayed") and first_value(job, "time-at-processing"):
        return Fate("uncertain", "unseen", may_be_held=True)  # cupsd may have handed it to a printer that has it still
    impressions = first_value(job, "job-impressions-completed")
    if impressions == 0:
        return Fate("pending")
    if impressions is None and watch.state != _PROCESSING:  # it counts no sheets, but was not at work on this one
        return Fate("pending")
    return Fate("uncertain", "unseen")


def _unless_scaled(fate: Fate, receipt: Receipt) -> Fate:
    """Return the fate of a page that came out, or `sent` with a warning if it may not be true to size."""
    if receipt.get("scaled"):
        return Fate("sent", "scaling")
    return fate


def _job_attributes(size: Size) -> dict[str, Any]:
    """Return the job attributes that ask for one unscaled copy on one side of a paper, whose size is in mm."""
    attributes: dict[str, Any] = {"print-scaling": "none", "sides": "one-sided", "copies": 1}
    if paper := paper_name(size):
        attributes["media"] = PWG_MEDIA_NAMES[paper]
    else:
        width, height = size
        hundredths_of_mm = {"x-dimension": round(width * 100), "y-dimension": round(height * 100)}
        attributes["media-col"] = {"media-size": hundredths_of_mm}
    return attributes
