"""IPP, for office printers and CUPS. Each page is its own job, so that the fate of each is known."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from markings.media.paper import Size
from markings.messages import Message
from markings.output.pdf import pdf
from markings.printers.driver import POLL, PRINTED, SENT, Driver, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.ipp import client as ipp_client
from markings.printers.ipp import message as ipp_message
from markings.printers.ipp import raster as sheet_raster
from markings.printers.ipp.client import Attributes, Client, TurnedDown
from markings.printers.pages import MEDIA, check_paper, paper_name, paper_of, same, upright
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.scene.items import Page, Scene

GRACE = 2.0  # seconds for a printer to make a job of a request whose answer we lost
_PDF = "application/pdf"
_PENDING, _HELD, _PROCESSING, _STOPPED, _CANCELLED, _COMPLETED = 3, 4, 5, 6, 7, 9  # job-state
_ASKED = ["job-id", "job-name", "job-state", "job-state-reasons", "job-impressions-completed", "time-at-processing"]
_LONGEST_PAUSE = 0.25  # seconds between questions
_QUIET = 1.0  # seconds of no change in a job, after which the printer is asked how it is


@dataclass
class _Watch:
    """What this process has seen of one job."""

    changed: float
    whole: bool = False  # it has had every answer since it sent the job
    state: int | None = None
    recalled: bool = False
    fate: Fate | None = None


class Ipp(Driver):
    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.roll = printer.roll(printer.dpi or 300)
        self._client = Client(printer, wire)
        self._watches: dict[str, _Watch] = {}
        self._spools = True  # until it says that it is busy

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        if printer.media:
            return {}
        loaded = ipp_client.paper_in(Client(printer, wire).printer_attributes())
        if len(loaded) == 1:
            return {"media": paper_name(loaded[0])}
        return {}

    def check_page(self, scene: Scene) -> None:
        check_paper(scene, self.printer, self.roll)

    def encode(self, page: Page) -> bytes:
        return pdf([upright(page.scene, self.roll)])

    def close(self) -> None:
        self._watches.clear()

    def status(self) -> None:
        self._ready(None)

    def _ready(self, size: Size | None) -> Attributes:
        told = self._client.printer_attributes()
        if fault := ipp_client.fault_in(told):
            raise fault
        if told.get("printer-is-accepting-jobs") == [0]:
            raise Blocked("paused")
        self._check_format(told)
        loaded = ipp_client.paper_in(told)
        if size and loaded and not any(same(size, each) for each in loaded):
            present, needed = ("{:.0f}x{:.0f}".format(*each) for each in (loaded[0], size))
            raise Blocked(
                "wrong-media",
                Message("other-paper", "{present} is in, {needed} is needed", present=present, needed=needed),
            )
        return told

    def _check_format(self, told: Attributes) -> None:
        if _takes_our_pdf(told) or sheet_raster.form_for(told):
            return
        if _PDF in told.get("document-format-supported", ()):
            raise Blocked("refused", Message("always-scales", "it always scales"))
        raise Blocked("refused", Message("takes-no-pdf", "it takes no PDF, PWG Raster or URF; use the driver system"))

    def _document(self, page: Page, data: bytes, size: Size, told: Attributes) -> tuple[str, dict[str, Any], bytes]:
        """Its type, its job's attributes, and its bytes."""
        ticket = _ticket(size)
        unsure = page.exact and "none" not in told.get("print-scaling-supported", ())
        form = None if _takes_our_pdf(told) and not unsure else sheet_raster.form_for(told)
        if unsure and not form:
            raise Blocked("refused", Message("may-scale", "it does not promise true size, and this card has scales"))
        if not form:
            return _PDF, ticket, data
        if "none" not in told.get("print-scaling-supported", ()):  # a raster of the whole sheet is not scaled
            del ticket["print-scaling"]
        return (
            form.type,
            ticket,
            sheet_raster.encode(upright(page.scene, self.roll), size, ticket.get("media", ""), form),
        )

    def takes_next(self) -> bool:
        """A printer that has its next page need not wind down between them."""
        return self._spools and {watch.state for watch in self._watches.values()} == {_PROCESSING}

    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        size = paper_of(upright(page.scene, self.roll), self.roll)
        told = self._ready(size) if self.asks else {}
        format, ticket, data = self._document(page, data, size, told)
        # The name is how the job is found again, if the answer that has its ID is lost.
        receipt["name"] = f"markings {receipt['ticket']} {int(self.wire.now() * 1000):x}"
        if ipp_client.is_queue(told):
            # Only CUPS's IPP backend waits for the printer's word. The others are done when the bytes have left.
            receipt["relayed"] = True
            receipt["unconfirmed"] = not str(told.get("device-uri", [""])[0]).startswith("ipp")
        watch = _Watch(self.wire.now())

        def begun() -> None:
            begin()
            self._watches[receipt["ticket"]] = watch

        about = {"job-name": receipt["name"], "document-format": format}
        try:
            reply = self._client.call(ipp_message.PRINT_JOB, about, ticket, data, begun)
            if reply.status >= ipp_client.FIRST_ERROR and reply.status != ipp_client.INTERNAL_ERROR:
                raise ipp_client.refusal(reply, "refused")
        except Blocked as fault:
            if self._watches.get(receipt["ticket"]) is not watch:
                raise
            if isinstance(fault, TurnedDown):
                watch.fate = Fate("pending", fault.reason, fault.detail)
                self._spools = self._spools and fault.reason != "busy"
            watch.changed = self.wire.now()
            return
        if reply.status == ipp_client.INTERNAL_ERROR:  # which may have come after the job was made
            return
        watch.whole = True
        receipt["scaled"] = bool(reply.unsupported & {"print-scaling", "media", "media-col"})
        receipt["job"] = _first(reply.attributes, "job-id")
        if not (self.asks and receipt["job"]):
            watch.fate = _came_out(receipt, SENT)

    def recall(self, receipt: Receipt) -> None:
        watch = self._watches.get(receipt["ticket"])
        if not watch or watch.recalled or not receipt.get("job"):
            return
        watch.state = watch.state or _first(self._job(receipt), "job-state")  # one sent ahead has not been looked at
        if watch.state and watch.state < _CANCELLED:
            reply = self._client.call(ipp_message.CANCEL_JOB, {"job-id": receipt["job"]})
            watch.recalled = reply.status < ipp_client.FIRST_ERROR

    def follow(self, receipt: Receipt) -> Fate | None:
        watch = self._watches.setdefault(receipt["ticket"], _Watch(self.wire.now()))
        try:
            fate = watch.fate or self._look(receipt, watch)
        except Blocked:
            for each in self._watches.values():  # it may be switched off now, and forget the page sent ahead too
                each.whole = False
            raise
        if fate:
            del self._watches[receipt["ticket"]]
        else:
            self.wire.sleep(min(_LONGEST_PAUSE, POLL + (self.wire.now() - watch.changed) / 40))
        return fate

    def _look(self, receipt: Receipt, watch: _Watch) -> Fate | None:
        if not self.asks:
            return Fate("uncertain", "interrupted", may_be_held=True)
        try:
            job = self._job(receipt)
        except TurnedDown as fault:
            if fault.reason in ("busy", "no-access"):
                raise
            return _came_out(receipt, SENT) if watch.whole else Fate("uncertain", "unseen", may_be_held=True)
        state = _first(job, "job-state")
        if not isinstance(state, int):  # it keeps no record of the job, or never made one
            if watch.whole and watch.state in (None, _PROCESSING):
                return _came_out(receipt, SENT)
            return Fate("uncertain", "unseen") if self.wire.now() - watch.changed > GRACE else None
        if state >= _CANCELLED:
            return self._ended(receipt, watch, job)
        if state != watch.state:
            watch.state, watch.changed = state, self.wire.now()
        if state in (_HELD, _STOPPED) or self.wire.now() - watch.changed > _QUIET:
            self._raise_if_stuck(watch)
        return None

    def _raise_if_stuck(self, watch: _Watch) -> None:
        if watch.recalled and self.wire.now() - watch.changed < self.printer.timeout:
            return
        if fault := ipp_client.fault_in(self._client.printer_attributes()):
            raise fault
        if watch.state in (_HELD, _STOPPED):
            raise Blocked("paused", Message("page-held", "it holds the page; look at its screen or its queue"))

    def _job(self, receipt: Receipt) -> Attributes:
        """Empty if the printer knows no such job."""
        if not receipt.get("job"):
            return self._job_by_name(receipt)
        asked = {"job-id": receipt["job"], "requested-attributes": _ASKED}
        reply = self._client.call(ipp_message.GET_JOB_ATTRIBUTES, asked)
        if reply.status in ipp_client.GONE:
            return {}
        if reply.status >= ipp_client.FIRST_ERROR:
            raise ipp_client.refusal(reply, "fault")
        # A printer that has been switched off counts its jobs afresh.
        name = str(_first(reply.attributes, "job-name") or "")
        return {} if name.startswith("markings ") and name != receipt["name"] else reply.attributes

    def _job_by_name(self, receipt: Receipt) -> Attributes:
        nameless = False
        for which in ("not-completed", "completed"):  # in this order, as it may end between the two
            reply = self._client.call(ipp_message.GET_JOBS, {"which-jobs": which, "requested-attributes": _ASKED})
            if reply.status >= ipp_client.FIRST_ERROR:
                raise ipp_client.refusal(reply, "fault")
            for job in reply.jobs:
                if _first(job, "job-name") == receipt["name"]:
                    receipt["job"] = _first(job, "job-id")
                    return job
                nameless = nameless or (which == "not-completed" and "job-name" not in job)
        if nameless:
            raise Blocked("busy", Message("page-may-be-ours", "it holds a page that may be ours"))
        return {}

    @staticmethod
    def _ended(receipt: Receipt, watch: _Watch, job: Attributes) -> Fate:
        reasons = job.get("job-state-reasons", [])
        if _first(job, "job-state") == _COMPLETED and "job-completed-with-errors" not in reasons:
            passed_on = "queued-in-device" in reasons or receipt.get("unconfirmed")
            return _came_out(receipt, SENT if passed_on else PRINTED)
        # cupsd may have handed the page to a printer that holds it still.
        handed_on = bool(receipt.get("relayed") and _first(job, "time-at-processing"))
        if not watch.recalled:
            return Fate("uncertain", "fault", Message("page-abandoned", "it cancelled the page, or gave up on it"))
        sheets = _first(job, "job-impressions-completed")
        blank = sheets == 0 if sheets is not None else watch.state != _PROCESSING
        return Fate("pending") if blank and not handed_on else Fate("uncertain", "unseen", may_be_held=handed_on)


def _takes_our_pdf(told: Attributes) -> bool:
    return _PDF in told.get("document-format-supported", ()) and "none" in told.get("print-scaling-supported", ["none"])


def _came_out(receipt: Receipt, fate: Fate) -> Fate:
    return Fate("sent", "scaling") if receipt.get("scaled") else fate


def _ticket(size: Size) -> dict[str, Any]:
    job: dict[str, Any] = {"print-scaling": "none", "sides": "one-sided", "copies": 1}
    if paper := paper_name(size):
        return job | {"media": MEDIA[paper]}
    dimensions = {"x-dimension": round(size[0] * 100), "y-dimension": round(size[1] * 100)}
    return job | {"media-col": {"media-size": dimensions}}


def _first(attributes: Attributes, name: str) -> Any:
    return attributes.get(name, [None])[0]
