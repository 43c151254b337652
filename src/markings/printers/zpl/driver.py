"""Send labels to a ZPL printer, and work out what became of each.

The printer keeps a label through a fault, and prints it afterwards (^JZ). It tells how many labels it holds, but never
which. So one label is sent at a time, to an empty printer, and is followed until the printer is empty again.

An empty printer has printed the label, or dropped it, or not yet read it. A Link-OS printer's label counter tells
these apart. Of any other, all that is known is whether it was seen at work.
"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from typing_extensions import override

from markings.media.roll import Roll
from markings.messages import Message
from markings.printers.driver import POLL, PRINTED, SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.stream import Stream, StreamDriver
from markings.printers.thermal import other_dpi, sensing_of, thermal_roll
from markings.printers.wire import Wire
from markings.printers.zpl.raster import encode_label
from markings.printers.zpl.status import Status, ask_dpi, ask_number, ask_status, ask_uptime
from markings.scene.items import MM_PER_INCH, Page

# Seconds for a label to show in the status. ~HS jumps the queue, so a printer may look idle while it reads one.
_TIME_TO_START = 1.5
# Seconds by which two reckonings of when it was switched on may differ. Its uptime is told in whole seconds, and a
# restart takes longer than this.
_SAME_START = 2.5
_LABEL_COUNTER = "odometer.total_label_count"
_DROP_PARTIAL_LABEL = b"~JX"
_DROP_ALL_LABELS = b"~JA"
# The mm by which the printer's measure of a label may differ from the settings. It can include the gap.
_MAY_MEASURE_SHORTER = 2
_MAY_MEASURE_LONGER = 8
_MAY_BE_NEW = Message("silent-until-test", "a new Xprinter answers only once it has printed a test")


@dataclass
class _Watch:
    """What has been seen of one label on one link."""

    sent_on_link: bool = False  # and so the printer has not been off since it was sent
    had_fault: bool = False
    seen_working: bool = False  # since the last fault, the printer has held a label with nothing wrong
    was_held: bool = False  # at the last look before any recall
    recalled: bool = False
    idle_since: float | None = None


class Zpl(StreamDriver):
    """A Zebra, or a clone.

    If it has a label counter, the receipt has `count`, the counter before the label was sent, and `started`, the time
    at which the printer was switched on. Either is None if the printer did not tell. `unasked` means that a trial label
    went to a printer that did not answer.
    """

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.roll: Roll = thermal_roll(printer)
        self._watch = _Watch()
        self._identified = False  # on this link
        self._has_counter = True
        self._switched_on_at: float | None = None
        self._senses_labels = sensing_of(printer, self.roll) != "none"

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        """Return the printer's resolution, and the size of its media if it tells the width that it is set to."""
        if printer.dpi and printer.media:
            return {}
        with closing(Stream(printer, wire)) as stream:
            stream.open()
            status = ask_status(stream)
            if status.held is None and status.fault:  # it told its fault, and nothing of its labels
                raise status.fault
            dpi = ask_dpi(stream)
            width = None
            if dpi and not printer.media:
                width = ask_number(stream, "ezpl.print_width")
        if not dpi or not width:
            return {"dpi": dpi}
        sides_in_dots = [width] if status.continuous else [width, status.length]
        media = "x".join(f"{side * MM_PER_INCH / dpi:.0f}" for side in sides_in_dots)
        return {"dpi": dpi, "media": media}

    @override
    def encode(self, page: Page) -> bytes:
        return encode_label(page, self.roll, self.printer)

    def _open(self) -> None:
        """Connect if need be. On a new link, forget what was seen before, as the printer may have been off."""
        is_new_link = self.stream.open()
        if is_new_link:
            self._watch = _Watch()
            self._identified = False
            self.stream.ask(_DROP_PARTIAL_LABEL)  # whoever had the printer before may have left part of one in it

    @override
    def status(self) -> None:
        self._open()
        if not self.asks_status:
            return
        status = self._ask_status_before_label()
        if status.fault:
            raise status.fault
        if status.held:  # ours could not be told from the labels that are there already
            raise Blocked("busy")
        if not self._identified:
            self._identify()
        self._check_media(status)

    def _ask_status_before_label(self) -> Status:
        try:
            return ask_status(self.stream)
        except Blocked as fault:
            if fault.reason == "silent" and not fault.detail:
                raise Blocked("silent", _MAY_BE_NEW) from None
            raise

    def _identify(self) -> None:
        """Check the printer's resolution, and learn whether it counts labels and when it was switched on."""
        dpi = ask_dpi(self.stream)
        if dpi and dpi != self.roll.dpi:
            raise other_dpi(dpi, self.roll.dpi)
        # One that did not answer ~HI is no Zebra, and may take an SGD command for text.
        self._has_counter = dpi is not None and ask_number(self.stream, _LABEL_COUNTER) is not None
        self._switched_on_at = self._ask_switch_on_time() if self._has_counter else None
        self._identified = True

    def _ask_switch_on_time(self) -> float | None:
        """Return when the printer was switched on, by the wire's clock, or None if it does not tell."""
        uptime = ask_uptime(self.stream)
        if uptime is None:
            return None
        return self.wire.now() - uptime

    def _check_media(self, status: Status) -> None:
        """Raise Blocked unless the labels that the printer has measured are as long as the settings say."""
        width = self.roll.width
        length = self.roll.length
        if not length or not self._senses_labels:  # it has nothing to measure
            return
        if status.continuous and self.printer.sensing:  # it has measured nothing yet, and the label sets it to (^MN)
            return
        if status.continuous:
            detail = Message(
                "continuous-roll",
                'it is set for a continuous roll; calibrate it for labels, or set media = "{width:g}"',
                width=width,
            )
            raise Blocked("wrong-media", detail)
        measured = status.length * MM_PER_INCH / self.roll.dpi
        if measured and not length - _MAY_MEASURE_SHORTER <= measured <= length + _MAY_MEASURE_LONGER:
            detail = Message(
                "other-length",
                "its labels are {measured:.0f} mm long, not {length:g}; load those and calibrate it, or set "
                'media = "{width:g}x{measured:.0f}"',
                measured=measured,
                length=length,
                width=width,
            )
            raise Blocked("wrong-media", detail)

    @override
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        try:
            self.status()
        except Blocked as fault:
            if not (page.is_trial and fault.detail == _MAY_BE_NEW):
                raise
            receipt["unasked"] = True
        if self.asks_status and self._has_counter and not receipt.get("unasked"):
            receipt["count"] = ask_number(self.stream, _LABEL_COUNTER)
            receipt["started"] = self._switched_on_at
        self._watch = _Watch(sent_on_link=True)
        self.start_label(data, receipt, begin)

    def recall(self, receipt: Receipt) -> None:
        """Tell the printer to drop all its labels, unless it has been told, or some of ours has yet to leave."""
        if not self.asks_status or self._watch.recalled or self.stream.unsent:
            return
        self._open()
        self.stream.ask(_DROP_ALL_LABELS)
        self._watch.recalled = True
        self._watch.idle_since = None

    @override
    def follow(self, receipt: Receipt) -> Fate | None:
        if not self.asks_status or receipt.get("unasked"):
            return self.follow_without_status(receipt)
        try:
            self._open()
            if not self.push_label(receipt):
                self.stream.raise_if_stalled()
                return None
            fate = self._judge(receipt, ask_status(self.stream))
        except Blocked:
            self._watch.had_fault = True
            self._watch.seen_working = False  # work before a fault does not show that the label came out
            self._watch.idle_since = None
            raise
        if not fate:
            self.wire.sleep(POLL)
        return fate

    def _judge(self, receipt: Receipt, status: Status) -> Fate | None:
        """Return the label's fate, or None if it is too early to tell. Raises a fault that may be holding it up."""
        watch = self._watch
        if not watch.recalled:
            watch.was_held = bool(status.held)
        if status.fault and status.fault.reason == "cooling":  # it goes on by itself
            watch.idle_since = None
            return None
        if status.fault and not self._can_judge_despite(status.fault, status.held):
            raise status.fault
        if status.held:
            watch.seen_working = True
            watch.idle_since = None
            return None
        return self._judge_empty_printer(receipt, status)

    def _can_judge_despite(self, fault: Blocked, held: int | None) -> bool:
        """Return whether the label has left the printer, although that has a fault."""
        # These stop it between labels, so a label that it no longer holds has come out whole.
        if fault.reason in ("take-label", "paused") and held == 0:
            return True
        # A recall empties it, and the fault stays.
        return self._watch.recalled and not held

    def _judge_empty_printer(self, receipt: Receipt, status: Status) -> Fate | None:
        """Return the fate of a label that the printer does not hold, or None if it may have yet to read it."""
        watch = self._watch
        counted = self._labels_counted_since(receipt)
        if counted is not None and counted > 0:
            if self._count_proves_label(receipt, counted):
                return PRINTED
            return Fate("uncertain", "unseen")
        if counted is None and watch.seen_working and not watch.recalled:
            return PRINTED  # with no counter, the proof is that it held the label, and emptied with no fault

        watch.idle_since = watch.idle_since or self.wire.now()
        if self.wire.now() - watch.idle_since < _TIME_TO_START:
            return None

        # We do not know that it counts labels on a continuous roll, so there an unchanged count proves nothing.
        printed_nothing = counted == 0 and self._senses_labels and not watch.seen_working
        if watch.sent_on_link and not watch.had_fault:
            if printed_nothing:  # as a clone does that cannot read Z64
                detail = Message("try-hex", 'it printed nothing; try graphics = "hex"')
                return Fate("uncertain", "fault", detail)
            return SENT if self.may_let_go() else None

        # Something went wrong. The label may be sent again only if there is proof that it did not come out.
        dropped_by_recall = watch.recalled and watch.was_held and not watch.seen_working
        if not (printed_nothing or receipt.get("cut") or dropped_by_recall):
            return Fate("uncertain", "unseen")
        if not watch.recalled:
            self.recall(receipt)  # in case it has not even read the label yet, and would print it later
            return None
        reason = status.fault.reason if status.fault else None
        return Fate("pending", reason)

    def _labels_counted_since(self, receipt: Receipt) -> int | None:
        """Return how far the label counter has risen since the label was sent, or None if that is not known."""
        count_before: int | None = receipt.get("count")
        if count_before is None:
            return None
        count_now = ask_number(self.stream, _LABEL_COUNTER)
        if count_now is None:
            return None
        return count_now - count_before

    def _count_proves_label(self, receipt: Receipt, counted: int) -> bool:
        """Return whether a rise in the counter shows that our label came out.

        Blank labels count too, and a printer that was switched off forgets ours and feeds some blanks when it starts.
        """
        watch = self._watch
        if watch.recalled:
            return False
        if watch.sent_on_link:
            return counted == 1 or watch.seen_working
        was_restarted = self._restarted_since(receipt)
        return counted == 1 and not was_restarted

    def _restarted_since(self, receipt: Receipt) -> bool:
        """Return whether the printer's uptime shows a restart since the label was sent. False if it does not tell."""
        switched_on_then: float | None = receipt.get("started")
        switched_on_now = self._ask_switch_on_time()
        if switched_on_then is None or switched_on_now is None:
            return False
        return abs(switched_on_now - switched_on_then) >= _SAME_START
