"""A Brother on a network. It says nothing on its printing port, so its state is watched by SNMP.

SNMP shows how the printer is now, and cannot prove that a given label came out. So no label here is `printed`: at best
it is `sent`. The printer starts only once a whole page is in its buffer (flow 5.9), and may or may not keep a page
through a fault.
"""

from collections.abc import Callable
from dataclasses import dataclass

from typing_extensions import override

from markings.printers.brother.driver import Brother
from markings.printers.brother.status import Frame, ask_by_snmp
from markings.printers.driver import POLL, SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.scene.items import Page

_TIME_TO_START = 3.0  # seconds for the printer to start on a page, or to refuse it
_LONGEST_SAFE_GAP = 0.3  # seconds between two looks, in which no page could have come and gone


@dataclass
class _Watch:
    """What SNMP has shown since a page was sent, or since it was found waiting."""

    ticket: str
    looked_at: float
    quiet_since: float  # when the page was last on its way, or the printer last had a fault
    unbroken: bool = False  # nothing can have been missed since the page was sent
    ever_printing: bool = False
    printing_since_fault: bool = False  # the printer has been seen at work since its last fault, if it had any
    last_fault: Blocked | None = None

    def note_fault(self, fault: Blocked, now: float) -> None:
        """Start the wait afresh, as work before a fault does not show that the page came out."""
        self.printing_since_fault = False
        self.last_fault = fault
        self.quiet_since = now


class BrotherOnNetwork(Brother):
    """A Brother at a tcp:// address. Each page has a connection of its own."""

    _watch: _Watch | None = None

    @override
    def close(self) -> None:
        super().close()
        self._watch = None

    @override
    def status(self) -> None:
        self._open()
        if not self.asks_status:
            return
        frame = ask_by_snmp(self.printer, self.wire)
        self._check_ready(frame)
        if frame.in_use or frame.printing:
            raise Blocked("busy")

    @override
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        self.close()
        self.status()
        self.start_label(self.with_reset(data), receipt, begin)
        now = self.wire.now()
        self._watch = _Watch(receipt["ticket"], looked_at=now, quiet_since=now, unbroken=True)

    @override
    def follow(self, receipt: Receipt) -> Fate | None:
        if not self.asks_status:
            return self.follow_without_status(receipt)
        now = self.wire.now()
        if not self._watch or self._watch.ticket != receipt["ticket"]:
            self._watch = _Watch(receipt["ticket"], looked_at=now, quiet_since=now)
        watch = self._watch
        if not self._deliver(receipt, watch):
            watch.quiet_since = now
        try:
            frame = ask_by_snmp(self.printer, self.wire)
        except Blocked as fault:
            watch.unbroken = False  # it may have been switched off
            watch.note_fault(fault, self.wire.now())
            raise
        fate = self._judge(receipt, watch, frame)
        if fate:
            self.close()
        else:
            self.wire.sleep(POLL)
        return fate

    def _deliver(self, receipt: Receipt, watch: _Watch) -> bool:
        """Write more of the page, and return whether no more of it can be on its way to the printer.

        That is so once it has all arrived, and also once the connection has broken, which is noted on the watch.
        """
        if not self.stream.link:
            if receipt.get("cut") and not watch.last_fault:
                watch.last_fault = Blocked("connection-lost")
            return True
        try:
            if not self.push_label(receipt):
                return False
            with self.stream.using_link() as link:
                if not link.finish(0):
                    return link.delivered()
            self.stream.close()
        except Blocked:
            watch.last_fault = Blocked("connection-lost")
        return True

    def _judge(self, receipt: Receipt, watch: _Watch, frame: Frame) -> Fate | None:
        """Return the page's fate, or None if it is too early to tell. Raises a fault that may be holding it up."""
        now = self.wire.now()
        if now - watch.looked_at > _LONGEST_SAFE_GAP and not watch.ever_printing:
            watch.unbroken = False
        watch.looked_at = now
        if fault := frame.fault:
            if fault.reason == "wrong-media" and not watch.ever_printing:  # it refused the page, and so has none
                return Fate("pending", fault.reason, fault.detail)
            watch.note_fault(fault, now)
            raise fault
        if frame.printing or frame.in_use:
            watch.ever_printing = True
            watch.printing_since_fault = True
            return None
        if watch.printing_since_fault:
            return SENT
        if now - watch.quiet_since < _TIME_TO_START:
            return None
        return self._judge_idle_printer(receipt, watch)

    def _judge_idle_printer(self, receipt: Receipt, watch: _Watch) -> Fate:
        """Return the fate of a page that the printer has had time to start, and has not been seen to."""
        # Either of these proves that it did not come out, so that it may be sent again.
        never_arrived_whole = receipt.get("cut")
        seen_not_to_start = watch.last_fault and watch.unbroken and not watch.ever_printing
        if never_arrived_whole or seen_not_to_start:
            return Fate("pending", "connection-lost")
        if watch.last_fault:
            return Fate("uncertain", watch.last_fault.reason)
        if not self.sent_here(receipt):
            return Fate("uncertain", "unseen")
        return SENT
