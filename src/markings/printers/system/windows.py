"""An installed printer on Windows.

The spooler keeps a job while the printer is off, and forgets it once it has been handed over. A job that someone
deletes vanishes in just the same way. So a job that has vanished is `sent` only if nothing was wrong at the last look.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from typing_extensions import override

from markings.output.pdf import pdf
from markings.output.raster import pixel_size
from markings.printers.driver import SENT, Fate, Receipt, job_name
from markings.printers.faults import Blocked, first_reason
from markings.printers.pages import check_paper, media_size, upright
from markings.printers.settings import Printer
from markings.printers.system.installed import Installed, not_installed
from markings.printers.wire import Wire
from markings.scene.items import MM_PER_INCH, Page, Scene

_POLL = 0.03  # seconds between looks at a job
_GRID_DPI = 300  # barcodes are laid out on a grid of this many dots an inch

_PRINTER_FAULTS = {  # PRINTER_STATUS_*; the first that is set is reported
    0x400000: "cover-open",  # DOOR_OPEN
    0x10 | 0x40: "no-media",  # PAPER_OUT, PAPER_PROBLEM
    0x08: "jam",  # PAPER_JAM
    0x40000: "no-ribbon",  # NO_TONER
    0x80 | 0x1000: "offline",  # OFFLINE, NOT_AVAILABLE
    0x01: "paused",  # PAUSED
    0x02 | 0x100000: "fault",  # ERROR, USER_INTERVENTION
}
# JOB_STATUS_*
_ERROR = 0x02
_PRINTING = 0x10
_DELETING = 0x04 | 0x100  # DELETING, DELETED
_HANDED_OVER = 0x80 | 0x1000  # PRINTED, COMPLETE
_JOB_FAULTS = {
    0x40: "no-media",  # PAPEROUT
    0x20: "offline",  # OFFLINE
    0x01: "paused",  # PAUSED
    _ERROR | 0x200 | 0x400: "fault",  # and BLOCKED_DEVQ, USER_INTERVENTION
}


class _Job(NamedTuple):
    """A job in the spooler."""

    id: int
    flags: int  # JOB_STATUS_*


@dataclass
class _Watch:
    """What this process has seen of one job."""

    moving: bool = False  # at the last look, nothing was wrong with it
    may_have_started: bool = True  # some of it may have left the spooler
    deleted: bool = False  # by us


class WindowsQueue(Installed):
    """A queue of Windows' spooler. The receipt's `name` is the job's name there."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self._watches: dict[str, _Watch] = {}  # by ticket

    @override
    def close(self) -> None:
        self._watches.clear()

    @override
    def check_page(self, scene: Scene) -> None:
        check_paper(scene, self.printer, self.roll)

    def encode(self, page: Page) -> bytes:
        """Return the page in the printer's label language, or else as a PDF for links/gdi.py to draw."""
        if raw := self.encode_raw(page):
            return raw
        scene = upright(page.scene, self.roll)
        # The page is made a whole number of dots each way, so that no bar is stretched when it is drawn.
        width, height = (count * MM_PER_INCH / _GRID_DPI for count in pixel_size(scene, _GRID_DPI))
        return pdf([scene._replace(width=width, height=height)])

    @override
    def status(self) -> None:
        flags = self.wire.spool(self.printer.path, "state")
        if flags is None:
            names = self.wire.spool("", "names")
            raise not_installed(self.printer, names)
        reason = first_reason(flags, _PRINTER_FAULTS)
        if self.asks_status and reason:
            raise Blocked(reason)

    @override
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        self.status()
        queue = self.printer.path
        size = media_size(upright(page.scene, self.roll), self.roll)
        if not self.language:
            self.wire.spool(queue, "check_page", data, size)
        receipt["name"] = job_name(receipt, self.wire.now())
        begin()
        watch = _Watch()
        self._watches[receipt["ticket"]] = watch
        try:
            if self.language:
                self.wire.spool(queue, "print_raw", receipt["name"], data)
            else:
                self.wire.spool(queue, "print_page", receipt["name"], data, size)
        except Blocked:
            return  # there may be a job all the same, which `follow` looks for
        watch.moving = True

    def _find_job(self, receipt: Receipt) -> _Job | None:
        """Return the label's job, or None if the spooler does not have it.

        Raises LookupError if the spooler cannot list its jobs, or the settings say not to ask.
        """
        jobs = self.wire.spool(self.printer.path, "jobs") if self.asks_status else None
        if jobs is None:
            raise LookupError
        for job_id, name, flags in jobs:
            if name == receipt["name"]:
                return _Job(job_id, flags)
        return None

    def recall(self, receipt: Receipt) -> None:
        """Delete the label's job, unless the spooler has already handed it over."""
        watch = self._watches.setdefault(receipt["ticket"], _Watch())
        if watch.deleted:
            return
        job = self._find_job(receipt)
        if not job or job.flags & _HANDED_OVER:
            return
        watch.may_have_started = bool(job.flags & (_PRINTING | _ERROR))
        watch.deleted = bool(self.wire.spool(self.printer.path, "delete", job.id))

    @override
    def follow(self, receipt: Receipt) -> Fate | None:
        watch = self._watches.setdefault(receipt["ticket"], _Watch())
        try:
            job = self._find_job(receipt)
        except LookupError:  # all that is known is whether the spooler took the job from this process
            if watch.moving:
                return SENT
            return Fate("uncertain", "interrupted", may_be_held=True)
        if not job:
            return _judge_vanished_job(watch)
        if job.flags & _HANDED_OVER and not job.flags & _ERROR:
            return SENT
        watch.moving = False  # until both the job and the printer prove to have no fault
        if not job.flags & _DELETING:
            if reason := first_reason(job.flags, _JOB_FAULTS):
                raise Blocked(reason)
            self.status()
            watch.moving = True
        self.wire.sleep(_POLL)
        return None


def _judge_vanished_job(watch: _Watch) -> Fate:
    """Return the fate of a label whose job is no longer in the spooler."""
    if watch.deleted:
        if watch.may_have_started:  # what has left the spooler may wait in the printer
            return Fate("uncertain", "unseen", may_be_held=True)
        return Fate("pending")
    if watch.moving:
        return SENT
    return Fate("uncertain", "unseen")  # it printed, or else someone deleted it while it was stuck
