"""Zebra ZPL. Only rasters are sent, so no user's text is ever a command.

The printer keeps a label through a fault, and prints it afterwards (^JZ). So one label is sent at a time, and followed.
"""

import base64
import binascii
import zlib
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from PIL import ImageChops

from markings.messages import Message
from markings.output.raster import dots
from markings.printers.driver import POLL, PRINTED, SENT, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.stream import Stream, StreamDriver, other_dpi, roll_of
from markings.printers.wire import Wire
from markings.printers.zpl import status as zpl_status
from markings.printers.zpl.status import Status
from markings.scene.items import MM_PER_INCH, Page

GRACE = 1.5  # seconds; ~HS jumps the queue, so a printer may look idle while it reads a label
_SAME_START = 2.5  # seconds; its uptime is told in whole ones, and it takes longer than this to start
_MAX_FIELD = 99_999  # bytes in one ^GF
_COUNTER = "odometer.total_label_count"
_DROP_PART, _DROP_ALL = b"~JX", b"~JA"
# These outlive a job, so an earlier one's could halve, shift, turn, mirror, invert or repeat this label.
_DEFAULTS = "^JMA^MUd^LS0^LT0^PON^PMN^LRN^MCY^JZY^LH0,0"
_SHORTER, _LONGER = 2, 8  # mm by which the printer's measure of a label may differ; it can include the gap


@dataclass
class _Watch:
    """What has been seen of one label on one link."""

    whole: bool = False  # it was sent on this link, so the printer has not been off since
    troubled: bool = False
    worked: bool = False  # since the last trouble
    held: bool = False  # at the last look
    recalled: bool = False
    idle_since: float | None = None


class Zpl(StreamDriver):
    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.roll = self._roll = roll_of(printer)
        self._watch = _Watch()
        self._introduced = False  # on this link
        self._counts = True
        self._started: float | None = None  # when the printer was switched on

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        if printer.dpi and printer.media:
            return {}
        with closing(Stream(printer, wire)) as stream:
            stream.open()
            status = zpl_status.status(stream)
            if status.held is None and status.fault:
                raise status.fault
            dpi = zpl_status.dpi(stream)
            width = zpl_status.variable(stream, "ezpl.print_width") if dpi and not printer.media else None
        if not (dpi and width):
            return {"dpi": dpi}
        sides = [width] if status.continuous else [width, status.length]
        return {"dpi": dpi, "media": "x".join(f"{side * MM_PER_INCH / dpi:.0f}" for side in sides)}

    def encode(self, page: Page) -> bytes:
        image = ImageChops.invert(dots(page.scene, self._roll.dpi))
        data, row = image.tobytes(), (image.width + 7) // 8
        parts = [f"^XA{_DEFAULTS}^PW{image.width}^LL{image.height}"]
        if not self._roll.length:
            parts.append("^MNN")
        if self.printer.cut:
            parts.append("^MMC")
        rows = _MAX_FIELD // row
        for top in range(0, image.height, rows):
            band = data[top * row : (top + rows) * row]
            parts.append(f"^FO0,{top}^GFA,{len(band)},{len(band)},{row},{self._graphic(band)}^FS")
        return "".join([*parts, "^XZ\n"]).encode("ascii")

    def _graphic(self, band: bytes) -> str:
        if self.printer.graphics == "hex":
            return band.hex().upper()
        text = base64.b64encode(zlib.compress(band))
        return f":Z64:{text.decode()}:{binascii.crc_hqx(text, 0):04X}"

    def _open(self) -> None:
        """Whoever had the printer before may have left part of a label in it."""
        if self.stream.open():
            self._watch, self._introduced = _Watch(), False
            self.stream.ask(_DROP_PART)

    def status(self) -> None:
        self._open()
        if not self.asks:
            return
        status = zpl_status.status(self.stream)
        if status.fault:
            raise status.fault
        if status.held:
            raise Blocked("busy")
        if not self._introduced:
            self._introduce()
        self._check_media(status)

    def _introduce(self) -> None:
        dpi = zpl_status.dpi(self.stream)
        if dpi and dpi != self._roll.dpi:
            raise other_dpi(dpi, self._roll.dpi)
        # What is no Zebra may take an SGD command for text.
        self._counts = bool(dpi) and zpl_status.variable(self.stream, _COUNTER) is not None
        self._started = self._start_time() if self._counts else None
        self._introduced = True

    def _start_time(self) -> float | None:
        seconds = zpl_status.uptime(self.stream)
        return None if seconds is None else self.wire.now() - seconds

    def _check_media(self, status: Status) -> None:
        width, length = self._roll.width, self._roll.length
        if not length:  # ^MNN sets it for a continuous roll, which it cannot sense
            return
        if status.continuous:
            raise Blocked(
                "wrong-media",
                Message(
                    "continuous-roll",
                    'it is set for a continuous roll; calibrate it for labels, or set media = "{width:g}"',
                    width=width,
                ),
            )
        measured = status.length * MM_PER_INCH / self._roll.dpi
        if measured and not length - _SHORTER <= measured <= length + _LONGER:
            raise Blocked(
                "wrong-media",
                Message(
                    "other-length",
                    "its labels are {measured:.0f} mm long, not {length:g}; load those and calibrate it, or set "
                    'media = "{width:g}x{measured:.0f}"',
                    measured=measured,
                    length=length,
                    width=width,
                ),
            )

    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        self.status()
        if self.asks and self._counts:
            receipt["count"] = zpl_status.variable(self.stream, _COUNTER)
            receipt["started"] = self._started
        self._watch = _Watch(whole=True)
        self.start(data, receipt, begin)

    def recall(self, receipt: Receipt) -> None:
        if self.asks and not self._watch.recalled and not self.stream.waiting:
            self._open()
            self.stream.ask(_DROP_ALL)
            self._watch.recalled, self._watch.idle_since = True, None

    def follow(self, receipt: Receipt) -> Fate | None:
        if not self.asks:
            return self.follow_unasked(receipt)
        try:
            self._open()
            if not self.push(receipt):
                if self.stream.stalled(3 * self.printer.timeout):
                    raise Blocked("silent", Message("stopped-taking-data", "it has stopped taking data"))
                return None
            fate = self._judge(receipt, zpl_status.status(self.stream))
        except Blocked:
            self._watch.troubled, self._watch.worked, self._watch.idle_since = True, False, None
            raise
        if not fate:
            self.wire.sleep(POLL)
        return fate

    def _judge(self, receipt: Receipt, status: Status) -> Fate | None:
        watch, fault = self._watch, status.fault
        if not watch.recalled:
            watch.held = bool(status.held)
        if fault and fault.reason == "cooling":
            watch.idle_since = None
            return None
        # These stop it between labels, so one that it no longer holds has come out whole.
        between = fault and fault.reason in ("take-label", "paused") and status.held == 0
        if fault and not between and not (watch.recalled and not status.held):
            raise fault
        if status.held:
            watch.worked, watch.idle_since = True, None
            return None
        return self._when_empty(receipt, status)

    def _when_empty(self, receipt: Receipt, status: Status) -> Fate | None:
        """The printer holds nothing. Did the label come out, or was it dropped, or has it yet to be read?"""
        watch = self._watch
        before = receipt.get("count")
        count = None if before is None else zpl_status.variable(self.stream, _COUNTER)
        counted = None if before is None or count is None else count - before
        if counted and counted > 0:
            return PRINTED if self._count_is_ours(receipt, counted) else Fate("uncertain", "unseen")
        if counted is None and watch.worked and not watch.recalled:
            return PRINTED
        watch.idle_since = watch.idle_since or self.wire.now()
        if self.wire.now() - watch.idle_since < GRACE:
            return None
        if watch.whole and not watch.troubled:
            ignored = counted == 0 and not watch.worked and self._roll.length
            return (
                Fate("uncertain", "fault", Message("try-hex", 'it printed nothing; try graphics = "hex"'))
                if ignored
                else SENT
            )
        # We have no word that it counts labels on a continuous roll.
        not_counted = counted == 0 and self._roll.length and not watch.worked
        if not (not_counted or receipt.get("cut") or (watch.recalled and watch.held and not watch.worked)):
            return Fate("uncertain", "unseen")
        if not watch.recalled:
            self.recall(receipt)  # in case it has not even read the label yet
            return None
        return Fate("pending", status.fault.reason if status.fault else None)

    def _count_is_ours(self, receipt: Receipt, counted: int) -> bool:
        """Blank labels count too, and a printer that was switched off forgets ours and feeds some when it starts."""
        watch = self._watch
        if watch.recalled:
            return False
        if watch.whole:
            return counted == 1 or watch.worked
        before, now = receipt.get("started"), self._start_time()
        return counted == 1 and (before is None or now is None or abs(now - before) < _SAME_START)
