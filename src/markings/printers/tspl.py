"""TSC's TSPL, and its clones. Only rasters are sent, so no user's text is ever a command.

The printer keeps a label through a fault, and prints it afterwards. It counts nothing, and tells only of its faults
and whether it is printing. So one label is sent at a time, and is `printed` only if the printer was seen to start
and stop with nothing wrong in between.
"""

import re
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from PIL import Image
from typing_extensions import override

from markings.media.roll import Roll
from markings.messages import Message
from markings.printers.driver import POLL, PRINTED, SENT, Fate, Receipt
from markings.printers.faults import Blocked, first_reason
from markings.printers.settings import Printer
from markings.printers.stream import Stream, StreamDriver
from markings.printers.thermal import label_dots, other_dpi, sensing_of, thermal_roll
from markings.printers.wire import Wire
from markings.scene.items import Page

_TIME_TO_START = 1.5  # seconds for a printer to start on a label that it has been given
_BRIEF_WAIT = 1.0  # seconds for an answer that may never come
_BAND_BYTES = 4096  # the most in one BITMAP command
# A printer that was cut off in a BITMAP takes what comes next for the rest of it. More blank lines than a band has
# bytes are sure to end that, and otherwise do no harm.
_END_ANY_BITMAP = b"\r\n" * (_BAND_BYTES // 2 + 1)
_ASK_STATUS = b"\x1b!?"
_USUAL_GAP = 3  # mm
_ASK_DPI = b'\r\nOUT GETSETTING$("SYSTEM","INFORMATION","DPI")\r\n'  # on a line of its own

# The status is one byte of these bits.
_PRINTING = 0x20
_HOT_OR_OTHER = 0x80
_FAULTS = {
    0x01 | 0x40: "cover-open",  # the head, or the cover
    0x02: "jam",
    0x04: "no-media",
    0x08: "no-ribbon",
    0x10: "paused",
}


@dataclass
class _Watch:
    """What has been seen of one label on one link."""

    unbroken: bool = False  # it was sent on this link, and nothing has gone wrong since
    seen_printing: bool = False  # since the last fault
    idle_since: float | None = None


class Tspl(StreamDriver):
    """A TSPL printer. The receipt's `unasked` is true if the label went to one that gives no status."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.roll: Roll = thermal_roll(printer)
        self._watch = _Watch()
        self._has_answered = False
        self._dpi_checked = False
        self._bitmap_ended = False  # on this link, any bitmap that was cut off earlier has been ended

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        """Return the printer's resolution. It cannot tell the size of its labels."""
        if printer.dpi:
            return {}
        with closing(Stream(printer, wire)) as stream:
            stream.open()
            _check_is_status(_ask_first_status(stream))
            return {"dpi": _ask_dpi(stream)}

    @override
    def encode(self, page: Page) -> bytes:
        setup = [command.encode() for command in self._setup_commands(page)]
        bitmaps = _bitmap_commands(label_dots(page.scene, self.printer, self.roll))
        return b"".join(command + b"\r\n" for command in [*setup, *bitmaps, b"PRINT 1,1"])

    def _setup_commands(self, page: Page) -> list[str]:
        """Return the commands before a picture. The owner's origin and shift (REFERENCE, SHIFT) are left alone."""
        printer = self.printer
        length = self.roll.length or round(page.scene.height, 1)
        commands = [f"SIZE {self.roll.width:g} mm,{length:g} mm", *self._sensing_commands()]
        # These outlive a job, so an earlier job's could mirror this label, or lose it in a fault.
        commands += ["DIRECTION 0,0", "SET REPRINT ON"]
        darkness = printer.darkness if page.darkness is None else page.darkness
        if darkness is not None:
            commands.append(f"DENSITY {darkness}")
        if printer.speed:
            commands.append(f"SPEED {printer.speed}")
        if printer.ribbon is not None:
            commands.append("SET RIBBON ON" if printer.ribbon else "SET RIBBON OFF")
        if printer.cut:
            commands.append("SET CUTTER 1")
        commands.append("CLS")  # or the last label's picture would show in this one
        return commands

    def _sensing_commands(self) -> list[str]:
        sensing = sensing_of(self.printer, self.roll)
        if sensing == "none":
            return ["GAP 0 mm,0 mm"]
        if not sensing and self.printer.gap is None:
            return []
        command = "BLINE" if sensing == "mark" else "GAP"
        height = _USUAL_GAP if self.printer.gap is None else self.printer.gap
        return [f"{command} {height:g} mm,0 mm"]

    @override
    def with_reset(self, data: bytes) -> bytes:
        return _END_ANY_BITMAP + data

    def _ask_status(self) -> bytes:
        """Return the answer to a status request, connecting if need be. It is empty if none came."""
        is_new_link = self.stream.open()
        if not is_new_link:
            return _ask(self.stream, _ASK_STATUS, self.printer.timeout)
        # The printer may have been off, so what was known of a label is no longer true.
        self._watch = _Watch()
        self._bitmap_ended = False
        return _ask_first_status(self.stream)

    @override
    def status(self) -> None:
        if not self.asks_status:
            is_new_link = self.stream.open()
            if is_new_link:
                self._bitmap_ended = False
            return
        answer = self._ask_status()
        if not answer and not self._has_answered:
            # A TSC answers whatever its state, so this is one of the many clones that never do.
            self.asks_status = False
            return
        self._has_answered = True
        _raise_if_fault(answer)
        if _is_printing(answer):
            raise Blocked("busy")
        if not self._dpi_checked:
            dpi = _ask_dpi(self.stream)
            if dpi is not None and dpi != self.roll.dpi:
                raise other_dpi(dpi, self.roll.dpi)
            self._dpi_checked = True

    @override
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        self.status()
        receipt["unasked"] = not self.asks_status
        if not self._bitmap_ended:
            data = self.with_reset(data)
        self.start_label(data, receipt, begin)
        self._watch = _Watch(unbroken=True)
        self._bitmap_ended = True

    @override
    def follow(self, receipt: Receipt) -> Fate | None:
        if receipt["unasked"]:
            return self.follow_without_status(receipt)
        self._has_answered = True  # it did when this label was sent, so silence is now a fault
        try:
            if self.stream.link and not self.push_label(receipt):
                self.stream.raise_if_stalled()
                return None
            answer = self._ask_status()
            _raise_if_fault(answer)
        except Blocked:
            self._watch = _Watch()
            raise
        fate = self._judge(printing=_is_printing(answer))
        if not fate:
            self.wire.sleep(POLL)
        return fate

    def _judge(self, *, printing: bool) -> Fate | None:
        """Return the label's fate, given a printer with no fault, or None if it is too early to tell."""
        watch = self._watch
        if printing:
            watch.seen_printing = True
            watch.idle_since = None
            return None
        if watch.seen_printing:
            # After a fault, what it was seen to print may have been a blank feed.
            return PRINTED if watch.unbroken else SENT
        watch.idle_since = watch.idle_since or self.wire.now()
        if self.wire.now() - watch.idle_since <= _TIME_TO_START:
            return None
        # It was never seen at work. The label may have come out between two looks, or been lost in a fault.
        if not watch.unbroken:
            return Fate("uncertain", "unseen")
        return SENT if self.may_let_go() else None


def _bitmap_commands(image: Image.Image) -> list[bytes]:
    """Return the BITMAP commands that draw a 1-bit image, in bands from the top."""
    row_bytes = (image.width + 7) // 8
    padded = Image.new("1", (8 * row_bytes, image.height), 1)  # a 0 bit is black, so rows are filled out with 1s
    padded.paste(image)
    data = padded.tobytes()
    band_rows = _BAND_BYTES // row_bytes
    commands = []
    for top in range(0, image.height, band_rows):
        band = data[top * row_bytes : (top + band_rows) * row_bytes]
        # x, y, width in bytes, height in dots, mode (0 overwrites), and the bytes themselves
        commands.append(b"BITMAP 0,%d,%d,%d,0,%b" % (top, row_bytes, len(band) // row_bytes, band))
    return commands


def _ask(stream: Stream, question: bytes, seconds: float, until: bytes = b"(?s).") -> bytes:
    """Ask a question, and return what has come once it matches the pattern `until`, or the time is up.

    By default, any one byte is a whole answer.
    """
    stream.discard_input()
    stream.ask(question)
    answer = b""
    deadline = stream.wire.now() + seconds
    while not re.search(until, answer):
        seconds_left = deadline - stream.wire.now()
        if seconds_left <= 0:
            break
        answer += stream.read(seconds_left)
    return answer


def _ask_first_status(stream: Stream) -> bytes:
    """Return the answer to a status request on a new link. It is empty if none came."""
    seconds = min(_BRIEF_WAIT, stream.printer.timeout)
    answer = _ask(stream, _ASK_STATUS, seconds)
    if answer:
        return answer
    # It may have taken the question for part of a bitmap that was cut off.
    return _ask(stream, _END_ANY_BITMAP + _ASK_STATUS, 2 * seconds)


def _ask_dpi(stream: Stream) -> int | None:
    """Return the printer's resolution, or None if it does not tell."""
    answer = _ask(stream, _ASK_DPI, _BRIEF_WAIT / 2, until=rb"\n")
    match = re.search(rb"(?<!\d)(20[03]|300|600)\s", answer)
    if not match:
        return None
    dpi = int(match[1])
    return 203 if dpi == 200 else dpi  # both are names for 8 dots a mm


def _check_is_status(answer: bytes) -> None:
    """Raise Blocked unless an answer is exactly one byte."""
    if not answer:
        raise Blocked("silent")
    if len(answer) != 1:
        raise Blocked("garbled")


def _raise_if_fault(answer: bytes) -> None:
    """Raise Blocked unless an answer is a status that shows no fault."""
    _check_is_status(answer)
    flags = answer[0]
    if reason := first_reason(flags, _FAULTS):
        raise Blocked(reason)
    if flags & _HOT_OR_OTHER:
        detail = Message("too-hot-or-other", "it may be too hot")
        raise Blocked("fault", detail)


def _is_printing(answer: bytes) -> bool:
    return bool(answer[0] & _PRINTING)
