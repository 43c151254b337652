"""Brother QL and P-touch. Status is our own, as brother_ql's senders report success unseen.

By USB it tells of each page as it goes. On a network it says nothing, and its state is watched by SNMP.
"""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any

from markings.messages import Message, listing
from markings.printers.brother import status as brother_status
from markings.printers.brother.ptouch import BrotherTape
from markings.printers.brother.ql import RESET, BrotherRaster, roll_in
from markings.printers.brother.status import Frame, Frames, by_snmp
from markings.printers.driver import PATIENCE, POLL, PRINTED, SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.stream import Stream, StreamDriver
from markings.printers.wire import Wire
from markings.scene.items import Page

LINGER = 2.0  # seconds after "printing completed" in which a last page may still fail (flow 5.2)
GRACE = 3.0  # seconds for a network printer to start on a page, or to refuse it
_BLINK = 0.3  # seconds between two looks, in which no page could have come and gone
_SPEED = 20  # mm a second, a little under the slowest: black and red
_ASLEEP = Message("ql-asleep", "a Brother switches itself off after an hour")


class Brother(StreamDriver):
    def __new__(cls, printer: Printer, wire: Wire) -> "Brother":
        return super().__new__(_OnNetwork if printer.scheme == "tcp" else _OnUsb)

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.raster = BrotherTape(printer) if printer.driver == "brother-pt" else BrotherRaster(printer)
        self.roll = self.raster.roll

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        if printer.model and printer.media:
            return {}
        if printer.scheme == "tcp":
            frame = by_snmp(printer, wire)
        else:
            with closing(Stream(printer, wire)) as stream:
                stream.open()
                frame = _reset_and_ask(stream)
        if not printer.media and not frame.media[0]:
            raise frame.fault or Blocked("no-media")
        model = (printer.model or frame.model or "").upper()
        if model.startswith("PT"):
            return {"driver": "brother-pt", "model": frame.model, "media": str(frame.media[0])}
        return {"model": frame.model, "media": roll_in(frame, model.startswith("QL-8"))}

    def encode(self, page: Page) -> bytes:
        return self.raster.encode(page.scene)

    def alone(self, data: bytes) -> bytes:
        return RESET + data

    def _open(self) -> bool:
        try:
            return self.stream.open()
        except Blocked as fault:
            raise (
                Blocked("offline", listing([fault.detail, _ASLEEP], "; ")) if fault.reason == "offline" else fault
            ) from None

    def _check(self, frame: Frame) -> None:
        if frame.media[0] and frame.fault and frame.fault.reason == "wrong-media":
            self.raster.check_roll(frame)  # which can say more
        if frame.fault:
            raise frame.fault
        self.raster.check_roll(frame)
        self.caution = self.raster.caution(frame)


def _reset_and_ask(stream: Stream) -> Frame:
    """This throws away any page that the printer has, so it is never done while one of ours may be printing."""
    for _ in range(100):  # frames about an earlier page
        if not stream.read(0):
            break
    stream.ask(RESET + brother_status.REQUEST)
    frames = Frames()
    deadline = stream.wire.now() + stream.printer.timeout
    while (left := deadline - stream.wire.now()) > 0:
        for frame in frames.feed(stream.read(left)):
            if frame.kind in (brother_status.REPLY, brother_status.ERROR):
                return frame
    raise Blocked("garbled" if frames.noise else "silent")


@dataclass
class _Page:
    """What has been heard of a page that was sent on this link."""

    seconds: float  # that it may take
    printing: bool = False
    completed: float | None = None
    asked: bool = False
    fate: Fate | None = None


class _OnUsb(Brother):
    """It says "printing completed" before a page is out. The page is sure only once the next one starts (flow 5.2)."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self._pages: dict[str, _Page] = {}
        self._frames = Frames()
        self._cooling = False
        self._heard = 0.0
        self._waited: str | None = None  # the ticket of an orphan that has had its time

    def _open(self) -> bool:
        if fresh := super()._open():
            self._pages, self._frames, self._cooling, self._heard = {}, Frames(), False, self.wire.now()
            self._waited = None
        return fresh

    def status(self) -> None:
        self._open()
        if self.asks:
            frame = _reset_and_ask(self.stream)
            self._check(frame)
            if frame.in_use:  # the phase is not heeded: an idle QL-800 has been seen to say that it is printing
                raise Blocked("busy")

    def takes_next(self) -> bool:
        return bool(self._pages) and all(p.completed and not (p.fate or p.asked) for p in self._pages.values())

    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        if self._pages and self.stream.link:
            self._listen(0)
            if not self.takes_next():
                raise Blocked("busy")
        else:
            self.status()
            data = RESET + data
        receipt["seconds"] = seconds = 1 + page.scene.height / _SPEED
        self.start(data, receipt, begin)
        self._heard = self.wire.now()
        if self.asks:
            self._pages[receipt["ticket"]] = _Page(seconds)

    def follow(self, receipt: Receipt) -> Fate | None:
        if not self.asks:
            return self.follow_unasked(receipt)
        self._open()
        page = self._pages.get(receipt["ticket"])
        if not page:
            return self._follow_orphan(receipt)
        if not page.fate:
            if self.stream.waiting:
                self.push(receipt)
            self._listen(POLL)
        if page.fate:
            return self._pages.pop(receipt["ticket"]).fate
        last = page is list(self._pages.values())[-1]
        if last and page.completed and not page.asked and self._quiet_for(LINGER) and not self._cooling:
            page.asked = True
            self.stream.ask(brother_status.REQUEST)
        self._mind_silence(page)
        return None

    def _quiet_for(self, seconds: float) -> bool:
        return self.wire.now() - self._heard > seconds and self.stream.stalled(seconds)

    def _mind_silence(self, page: _Page) -> None:
        timeout = self.printer.timeout
        if self._cooling:  # it takes no bytes meanwhile, and a reset would spoil the page (flow 5.4)
            if self._quiet_for(PATIENCE * timeout):
                raise Blocked("cooling")
            return
        at_work = page.printing and not page.completed
        if self._quiet_for(page.seconds + LINGER + timeout * (PATIENCE if at_work else 3)):
            noise = self._frames.noise
            self.close()
            raise Blocked("garbled" if noise else "silent")

    def _follow_orphan(self, receipt: Receipt) -> Fate | None:
        """Its frames went to a process or a link that is gone. Let it finish, and make sure that nothing is left."""
        self._listen(10 * POLL)
        if self._cooling or not (self._waited == receipt["ticket"] or self._quiet_for(receipt.get("seconds", 0))):
            return None
        self._waited = receipt["ticket"]
        _reset_and_ask(self.stream)
        return Fate("pending") if receipt.get("cut") else Fate("uncertain", "unseen")

    def _listen(self, seconds: float) -> None:
        for _ in range(100):  # a printer that babbles must not hold us here
            if not (data := self.stream.read(seconds)):
                return
            for frame in self._frames.feed(data):
                self._hear(frame)
                self._heard, seconds = self.wire.now(), 0

    def _hear(self, frame: Frame) -> None:
        unsettled = [page for page in self._pages.values() if not page.fate]
        newest = unsettled[-1] if unsettled else _Page(0)
        if frame.kind == brother_status.NOTIFICATION:
            self._cooling = frame.notification == brother_status.COOLING_STARTED
        elif frame.kind == brother_status.COMPLETED:
            newest.completed = self.wire.now()
        elif frame.kind == brother_status.PHASE_CHANGE and frame.printing:
            newest.printing = True
        if newest.printing or newest.completed:
            for earlier in unsettled[:-1]:
                earlier.fate = PRINTED
        if fault := frame.fault:
            self._fail(fault)
        elif frame.kind == brother_status.REPLY and newest.asked:
            newest.fate = PRINTED

    def _fail(self, fault: Blocked) -> None:
        """After an error the printer clears all that it was sent (flows 5.2 and 5.3)."""
        self.stream.waiting, self._cooling = b"", False
        for page in self._pages.values():
            may_be_whole = page.completed or (page.printing and fault.reason == "jam")
            page.fate = page.fate or Fate("uncertain" if may_be_whole else "pending", fault.reason, fault.detail)


@dataclass
class _Watch:
    """What SNMP has shown since a page was sent, or since it was found waiting."""

    ticket: str
    looked: float
    quiet_since: float
    whole: bool = False  # nothing has been missed since it was sent
    started: bool = False
    printing: bool = False  # since the last trouble
    trouble: Blocked | None = None


class _OnNetwork(Brother):
    """It starts once a whole page is in its buffer (flow 5.9). SNMP cannot prove a label, so none is `printed`."""

    _watch: _Watch | None = None

    def close(self) -> None:
        super().close()
        self._watch = None

    def status(self) -> None:
        self._open()
        if self.asks:
            frame = by_snmp(self.printer, self.wire)
            self._check(frame)
            if frame.in_use or frame.printing:
                raise Blocked("busy")

    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        self.close()
        self.status()
        self.start(RESET + data, receipt, begin)
        self._watch = _Watch(receipt["ticket"], self.wire.now(), self.wire.now(), whole=True)

    def follow(self, receipt: Receipt) -> Fate | None:
        if not self.asks:
            return self.follow_unasked(receipt)
        now = self.wire.now()
        if not self._watch or self._watch.ticket != receipt["ticket"]:
            self._watch = _Watch(receipt["ticket"], now, now)
        watch = self._watch
        if not self._deliver(receipt, watch):
            watch.quiet_since = now
        try:
            frame = by_snmp(self.printer, self.wire)
        except Blocked as fault:  # it may have been switched off
            watch.whole, watch.printing, watch.trouble, watch.quiet_since = False, False, fault, self.wire.now()
            raise
        fate = self._judge(receipt, watch, frame)
        if fate:
            self.close()
        else:
            self.wire.sleep(POLL)
        return fate

    def _deliver(self, receipt: Receipt, watch: _Watch) -> bool:
        """Whether no more of the page can be on its way."""
        if not self.stream.link:
            watch.trouble = watch.trouble or (Blocked("connection-lost") if receipt.get("cut") else None)
            return True
        with suppress(Blocked):
            if not self.push(receipt):
                return False
            with self.stream.using() as link:
                if not link.finish(0):
                    return link.delivered()
            self.stream.close()
            return True
        watch.trouble = Blocked("connection-lost")
        return True

    def _judge(self, receipt: Receipt, watch: _Watch, frame: Frame) -> Fate | None:
        now = self.wire.now()
        if now - watch.looked > _BLINK and not watch.started:
            watch.whole = False
        watch.looked = now
        if fault := frame.fault:
            if fault.reason == "wrong-media" and not watch.started:  # it refused the page, and so has none
                return Fate("pending", fault.reason, fault.detail)
            watch.printing, watch.trouble, watch.quiet_since = False, fault, now
            raise fault
        if frame.printing or frame.in_use:
            watch.started = watch.printing = True
            return None
        if watch.printing:
            return SENT
        if now - watch.quiet_since < GRACE:
            return None
        if receipt.get("cut") or (watch.trouble and watch.whole and not watch.started):
            return Fate("pending", "connection-lost")
        if watch.trouble or self._sending != receipt["ticket"]:
            return Fate("uncertain", watch.trouble.reason if watch.trouble else "unseen")
        return SENT
