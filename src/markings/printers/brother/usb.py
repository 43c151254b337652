"""A Brother on USB, or on any other link on which it reports each page as it goes.

For each page it sends a phase change to printing, and then "printing completed". But it says that before the page is
out, and an error may still follow (flow 5.2). So a page is `printed` only once the next one starts. A last page is
`printed` once the printer has been quiet for a while, and then answers a status request with no error.

After an error the printer clears all that it was sent (flows 5.2 and 5.3), so it never holds a label through a fault.
"""

from collections.abc import Callable
from dataclasses import dataclass

from typing_extensions import override

from markings.printers.brother.driver import Brother
from markings.printers.brother.status import (
    COMPLETED,
    NOTIFICATION,
    PHASE_CHANGE,
    REPLY,
    STATUS_REQUEST,
    Frame,
    FrameReader,
    reset_and_ask,
)
from markings.printers.driver import PATIENCE_TIMEOUTS, POLL, PRINTED, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.stream import MOST_READS
from markings.printers.wire import Wire
from markings.scene.items import Page

_MAY_STILL_FAIL = 2.0  # seconds after "printing completed" in which a last page may still fail (flow 5.2)
_SLOWEST_SPEED = 20  # mm a second, a little under that of black and red
_SILENT_TIMEOUTS = 3  # how many time-outs a printer that is not at work on a page may stay silent for


@dataclass
class _Watch:
    """What has been heard of a page that was sent on this link."""

    seconds: float  # how long it may take to print
    started: bool = False
    completed: bool = False  # the printer has said "printing completed"
    status_requested: bool = False  # the request that confirms a last page has been sent
    fate: Fate | None = None

    @property
    def awaits_proof(self) -> bool:
        """Return whether the printer calls the page complete, and nothing has yet been done to confirm that."""
        return self.completed and not self.fate and not self.status_requested


class BrotherOnUsb(Brother):
    """A Brother that reports on its link. The receipt's `seconds` is how long the page may take to print."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self._watches: dict[str, _Watch] = {}  # by ticket, oldest first
        self._reader = FrameReader()
        self._cooling = False
        self._heard_at = 0.0  # when a frame last came, or the wait for one began
        self._waited_for: str | None = None  # the ticket of an unwatched page that has had its time to print

    @override
    def _open(self) -> bool:
        is_new_link = super()._open()
        if is_new_link:  # frames may have been missed, so nothing that was heard before can be relied on
            self._watches = {}
            self._reader = FrameReader()
            self._cooling = False
            self._heard_at = self.wire.now()
            self._waited_for = None
        return is_new_link

    @override
    def status(self) -> None:
        self._open()
        if not self.asks_status:
            return
        frame = reset_and_ask(self.stream)
        self._check_ready(frame)
        if frame.in_use:  # the phase is not heeded: an idle QL-800 has been seen to say that it is printing
            raise Blocked("busy")

    def takes_next(self) -> bool:
        """Return whether every page that was sent awaits only its proof, which the start of the next page gives."""
        return bool(self._watches) and all(watch.awaits_proof for watch in self._watches.values())

    @override
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        if self._watches and self.stream.link:
            # The page before may still be coming out, and a reset would spoil it.
            self._listen(0)
            if not self.takes_next():
                raise Blocked("busy")
        else:
            self.status()
            data = self.with_reset(data)
        seconds = 1 + page.scene.height / _SLOWEST_SPEED
        receipt["seconds"] = seconds
        self.start_label(data, receipt, begin)
        self._heard_at = self.wire.now()
        if self.asks_status:
            self._watches[receipt["ticket"]] = _Watch(seconds)

    @override
    def follow(self, receipt: Receipt) -> Fate | None:
        if not self.asks_status:
            return self.follow_without_status(receipt)
        self._open()
        watch = self._watches.get(receipt["ticket"])
        if not watch:
            return self._follow_unwatched(receipt)
        if not watch.fate:
            if self.stream.unsent:
                self.push_label(receipt)
            self._listen(POLL)
        if watch.fate:
            del self._watches[receipt["ticket"]]
            return watch.fate
        self._confirm_if_last(watch)
        self._raise_if_silent(watch)
        return None

    def _confirm_if_last(self, watch: _Watch) -> None:
        """Ask for the status once a last page has had its time to fail. A reply with no error is its proof."""
        is_last = watch is list(self._watches.values())[-1]
        if is_last and watch.awaits_proof and self._quiet_for(_MAY_STILL_FAIL) and not self._cooling:
            watch.status_requested = True
            self.stream.ask(STATUS_REQUEST)

    def _quiet_for(self, seconds: float) -> bool:
        """Return whether the printer has neither sent a frame nor taken a byte for longer than this."""
        return self.wire.now() - self._heard_at > seconds and self.stream.stalled_for(seconds)

    def _raise_if_silent(self, watch: _Watch) -> None:
        """Raise Blocked if the printer has been quiet for longer than its work on a page could explain."""
        timeout = self.printer.timeout
        if self._cooling:
            # It takes no bytes meanwhile. The link stays open, as the reset on a new one would spoil the page
            # (flow 5.4).
            if self._quiet_for(PATIENCE_TIMEOUTS * timeout):
                raise Blocked("cooling")
            return
        is_at_work = watch.started and not watch.completed
        timeouts = PATIENCE_TIMEOUTS if is_at_work else _SILENT_TIMEOUTS
        if self._quiet_for(watch.seconds + _MAY_STILL_FAIL + timeout * timeouts):
            fault = self._reader.no_answer()
            self.close()
            raise fault

    def _follow_unwatched(self, receipt: Receipt) -> Fate | None:
        """Follow a page whose frames went to a process or a link that is gone.

        The page is given time to finish. The printer is then reset, so that nothing of it is left to print later.
        """
        self._listen(10 * POLL)
        if self._cooling:
            return None
        has_had_its_time = self._waited_for == receipt["ticket"] or self._quiet_for(receipt.get("seconds", 0))
        if not has_had_its_time:
            return None
        self._waited_for = receipt["ticket"]  # if the reset gets no answer, the wait does not start again
        reset_and_ask(self.stream)
        if receipt.get("cut"):
            return Fate("pending")
        return Fate("uncertain", "unseen")

    def _listen(self, seconds: float) -> None:
        """Take in every frame that has come, waiting up to `seconds` for the first."""
        for _ in range(MOST_READS):
            data = self.stream.read(seconds)
            if not data:
                return
            for frame in self._reader.feed(data):
                self._take_in(frame)
                self._heard_at = self.wire.now()
                seconds = 0

    def _take_in(self, frame: Frame) -> None:
        """Note what one frame shows of the printer, and of the pages that have no fate yet."""
        if frame.kind == NOTIFICATION:
            self._cooling = frame.cooling_started
        undecided = [watch for watch in self._watches.values() if not watch.fate]
        if undecided:
            _note_progress(undecided, frame)
        if fault := frame.fault:
            self._fail_pages(fault)

    def _fail_pages(self, fault: Blocked) -> None:
        """Give a fate to each page that has none, as the printer has cleared them all after an error."""
        self.stream.unsent = b""
        self._cooling = False
        for watch in self._watches.values():
            if watch.fate:
                continue
            # A jam is the cutter's, so it may have come after the whole page was printed.
            may_be_whole = watch.completed or (watch.started and fault.reason == "jam")
            if may_be_whole:
                watch.fate = Fate("uncertain", fault.reason, fault.detail)
            else:
                watch.fate = Fate("pending", fault.reason, fault.detail)


def _note_progress(undecided: list[_Watch], frame: Frame) -> None:
    """Note what a frame shows of the pages that have no fate, which are given oldest first.

    A frame names no page. It is about the newest, as a page is sent only once those before it are called complete.
    """
    *earlier, newest = undecided
    if frame.kind == COMPLETED:
        newest.completed = True
    elif frame.kind == PHASE_CHANGE and frame.printing:
        newest.started = True
    if newest.started or newest.completed:
        for watch in earlier:
            watch.fate = PRINTED
    if frame.kind == REPLY and newest.status_requested and not frame.fault:
        newest.fate = PRINTED
