"""An installed printer on Windows. Its spooler keeps a job while the printer is off, and then forgets it."""

from collections.abc import Callable
from dataclasses import dataclass

from markings.output.pdf import pdf
from markings.output.raster import pixels
from markings.printers.driver import SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.pages import check_paper, paper_of, upright
from markings.printers.settings import Printer
from markings.printers.system.installed import Installed, not_installed
from markings.printers.wire import Wire
from markings.scene.items import MM_PER_INCH, Page, Scene

_POLL = 0.03  # seconds
_PRINTER_FAULTS = {  # PRINTER_STATUS_*; the first that is set is reported
    0x400000: "cover-open",
    0x10 | 0x40: "no-media",
    0x08: "jam",
    0x40000: "no-ribbon",
    0x80 | 0x1000: "offline",
    0x01: "paused",
    0x02 | 0x100000: "fault",
}
_JOB_FAULTS = {0x40: "no-media", 0x20: "offline", 0x01: "paused", 0x02 | 0x200 | 0x400: "fault"}  # JOB_STATUS_*
_PRINTING, _DELETING, _HANDED_OVER = 0x10, 0x04 | 0x100, 0x80 | 0x1000


@dataclass
class _Watch:
    """What this process has seen of one job."""

    moving: bool = False  # at the last look, nothing was wrong with it
    started: bool = True  # some of it may have left the spooler
    deleted: bool = False


def _fault(flags: int, faults: dict[int, str]) -> Blocked | None:
    return next((Blocked(reason) for bits, reason in faults.items() if flags & bits), None)


class WindowsQueue(Installed):
    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self._watches: dict[str, _Watch] = {}

    def close(self) -> None:
        self._watches.clear()

    def check_page(self, scene: Scene) -> None:
        check_paper(scene, self.printer, self.roll)

    def encode(self, page: Page) -> bytes:
        scene = upright(page.scene, self.roll)
        width, height = (count * MM_PER_INCH / 300 for count in pixels(scene, 300))  # so that no bar is stretched
        return self.raw(page) or pdf([scene._replace(width=width, height=height)])

    def status(self) -> None:
        flags = self.wire.spool(self.printer.path, "state")
        if flags is None:
            raise not_installed(self.printer, self.wire.spool("", "names"))
        if self.asks and (fault := _fault(flags, _PRINTER_FAULTS)):
            raise fault

    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        self.status()
        name, size = self.printer.path, paper_of(upright(page.scene, self.roll), self.roll)
        if not self.language:
            self.wire.spool(name, "check_page", data, size)
        receipt["name"] = f"markings {receipt['ticket']} {int(self.wire.now() * 1000):x}"
        begin()
        watch = self._watches[receipt["ticket"]] = _Watch()
        try:
            job = ("print_raw", receipt["name"], data) if self.language else ("print_page", receipt["name"], data, size)
            self.wire.spool(name, *job)
        except Blocked:
            return
        watch.moving = True

    def _job(self, receipt: Receipt) -> tuple[int, int] | None:
        """Its ID and flags. Raises LookupError if the spooler lists no jobs."""
        jobs = self.wire.spool(self.printer.path, "jobs") if self.asks else None
        if jobs is None:
            raise LookupError
        return next(((job, flags) for job, name, flags in jobs if name == receipt["name"]), None)

    def recall(self, receipt: Receipt) -> None:
        watch = self._watches.setdefault(receipt["ticket"], _Watch())
        if not watch.deleted and (job := self._job(receipt)) and not job[1] & _HANDED_OVER:
            watch.started = bool(job[1] & (_PRINTING | 0x02))
            watch.deleted = bool(self.wire.spool(self.printer.path, "delete", job[0]))

    def follow(self, receipt: Receipt) -> Fate | None:
        watch = self._watches.setdefault(receipt["ticket"], _Watch())
        try:
            job = self._job(receipt)
        except LookupError:
            return SENT if watch.moving else Fate("uncertain", "interrupted", may_be_held=True)
        if job and job[1] & _HANDED_OVER and not job[1] & 0x02:
            return SENT
        if watch.deleted and not job:  # what has left the spooler may wait in the printer
            return Fate("uncertain", "unseen", may_be_held=True) if watch.started else Fate("pending")
        if not job:  # printed, or else deleted by someone while it was stuck
            return SENT if watch.moving else Fate("uncertain", "unseen")
        watch.moving = False
        if not job[1] & _DELETING:
            if fault := _fault(job[1], _JOB_FAULTS):
                raise fault
            self.status()
            watch.moving = True
        self.wire.sleep(_POLL)
        return None
