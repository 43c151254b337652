"""Brother QL. brother_ql builds the raster; status is our own, as its senders report success unseen."""

import time
from collections.abc import Callable, Iterator
from urllib.parse import urlsplit

from brother_ql.labels import Color, FormFactor, LabelsManager
from brother_ql.models import ModelsManager
from brother_ql.raster import BrotherQLRaster
from PIL import Image, ImageChops

from markings.layout.label import Roll
from markings.output.raster import dots, raster
from markings.printers import snmp
from markings.printers.driver import PRINTED, SENT, Blocked, Driver, Outcome
from markings.printers.settings import Printer
from markings.printers.transport import Link, connect
from markings.problems import FieldError, either, quote
from markings.scene.items import MM_PER_INCH, Page, Scene

DPI = 300
STATUS_OID = "1.3.6.1.4.1.2435.3.3.9.1.6.1.0"
_DOT = MM_PER_INCH / DPI
_HEAD, _FRAME = b"\x80\x20\x42", 32
_REPLY, _COMPLETED, _ERROR = 0, 1, 2  # byte 18
_FAULTS = (  # byte, bits and reason; the first that is set is reported
    (9, 0x10, "cover-open"),
    (8, 0x03, "no-media"),
    (9, 0x01, "wrong-media"),
    (8, 0x04, "jam"),
    (9, 0x40, "jam"),
    (8, 0x20, "offline"),
    (8, 0xC8, "fault"),
    (9, 0xAE, "fault"),
)
_SPEED = 20  # mm a second, a little under the slowest: black and red


class BrotherQl(Driver):
    def __init__(self, printer: Printer) -> None:
        super().__init__(printer)
        self._model = model = ModelsManager().get((printer.model or "").upper())
        if not model:
            fault = f"{quote(printer.model)} is not a known model." if printer.model else "The model is needed."
            raise FieldError(f"{fault} Write {either(ModelsManager().identifiers())}.", "model")
        rolls = {
            label.identifier: label
            for label in LabelsManager().iter_elements()
            if label.form_factor in (FormFactor.ENDLESS, FormFactor.DIE_CUT)
            and label.dots_printable[0] + label.offset_r + model.additional_offset_r <= 8 * model.number_bytes_per_row
            and (label.color == Color.BLACK_WHITE or model.two_color)
            and not 0 < label.dots_printable[1] < model.min_max_length_dots[0]
        }
        if printer.media not in rolls:
            fault = (
                f"{quote(printer.media)} is not a roll for the {model.identifier}."
                if printer.media
                else "The roll is needed."
            )
            raise FieldError(f"{fault} Write {either(rolls)}.", "media")
        if printer.dpi not in (None, DPI):
            raise FieldError(
                f"{quote(printer.dpi)} is not this printer's resolution. Write {DPI}, or leave it out.", "dpi"
            )
        self._label = label = rolls[printer.media]
        width, length = (count * _DOT for count in label.dots_printable)
        unprinted = (
            label.tape_size[0] - width,
            label.tape_size[1] - length if length else 2 * label.feed_margin * _DOT,
        )
        shortest, longest = model.min_max_length_dots
        self._red = label.color != Color.BLACK_WHITE
        self.roll = Roll(width, length or None, DPI, 0.3, unprinted, (shortest * _DOT, longest * _DOT), self._red)

    def encode(self, scene: Scene) -> bytes:
        model, label = self._model, self._label
        job = BrotherQLRaster(model.identifier)  # a reused one would send the last label again
        job.exception_on_warning = True
        planes = [self._on_head(plane, job.get_pixel_width()) for plane in self._planes(scene)]
        job.add_invalidate()
        job.add_initialize()
        if model.mode_setting:
            job.add_switch_mode()
        job.mtype = 0x0B if label.tape_size[1] else 0x0A
        job.mwidth, job.mlength = label.tape_size
        job.add_media_and_quality(planes[0].height)
        job.cut_at_end, job.two_color_printing = self.printer.cut is not False, self._red
        if model.cutting:
            job.add_autocut(job.cut_at_end)
            job.add_cut_every(1)
        if model.expanded_mode:
            job.add_expanded_mode()
        job.add_margins(label.feed_margin)
        job.add_raster_data(*planes)
        job.add_print()
        return bytes(job.data)

    def _planes(self, scene: Scene) -> list[Image.Image]:
        """Black, and then red on a roll that has it. A set bit is a dot."""
        if not self._red:
            return [ImageChops.invert(dots(scene, DPI))]
        red, green, _ = (
            ImageChops.invert(c.convert("1", dither=Image.Dither.NONE)) for c in raster(scene, DPI).split()
        )
        return [red, ImageChops.logical_and(green, ImageChops.invert(red))]

    def _on_head(self, plane: Image.Image, head: int) -> Image.Image:
        line = Image.new("1", (head, plane.height))
        line.paste(plane, (head - plane.width - self._label.offset_r - self._model.additional_offset_r, 0))
        return line

    def status(self) -> None:
        with connect(self.printer) as link:
            self._ready(link)

    def print(self, page: Page, ticket: str, begin: Callable[[], None]) -> Outcome:
        data = self.encode(page.scene)
        patience = 3 * self.printer.timeout + page.scene.height / _SPEED
        with connect(self.printer) as link:
            self._ready(link)
            begin()
            link.write(data)
            if self.asks and self.printer.scheme != "tcp":
                for frame in _frames(link, patience):
                    self._check(frame)
                    if frame[18] == _COMPLETED:
                        return PRINTED
            link.finish()
        deadline = time.monotonic() + patience
        while self.asks and self._check(self._by_snmp()):
            if time.monotonic() > deadline:
                raise Blocked("busy")
            time.sleep(0.1)
        return SENT  # SNMP shows faults, but cannot tell that this label came out

    def _ready(self, link: Link) -> None:
        if not self.asks:
            return
        if self.printer.scheme == "tcp":
            frame = self._by_snmp()
        else:
            for _ in range(100):  # frames about an earlier label
                if not link.read(0):
                    break
            link.write(bytes(self._model.num_invalidate_bytes) + b"\x1b@\x1biS")
            frame = next(f for f in _frames(link, self.printer.timeout) if f[18] in (_REPLY, _ERROR) or any(f[8:10]))
        if self._check(frame):
            raise Blocked("busy")

    def _by_snmp(self) -> bytes:
        printer = self.printer
        host = urlsplit(printer.address).hostname or ""
        frame = snmp.get(host, printer.snmp_port, printer.community, STATUS_OID, printer.timeout)
        if len(frame) != _FRAME or not frame.startswith(_HEAD):
            raise Blocked("garbled", "by SNMP")
        return frame

    def _check(self, frame: bytes) -> bool:
        """Raise for any fault, and tell whether the printer is at work."""
        for byte, bits, reason in _FAULTS:
            if frame[byte] & bits:
                raise Blocked(reason)
        if not frame[10] or not frame[11]:  # a missing roll sets no error bit
            raise Blocked("no-media")
        if (frame[10], frame[17]) != tuple(self._label.tape_size):
            loaded = f"{frame[10]}x{frame[17]}" if frame[17] else frame[10]
            raise Blocked("wrong-media", f"{loaded} is in, {self._label.identifier} is set")
        if frame[18] == _ERROR:
            raise Blocked("fault")
        return bool(frame[8] & 0x10 or frame[19] == 1)


def _frames(link: Link, seconds: float) -> Iterator[bytes]:
    """Whole frames, however the reads split them. Raises when the time is up."""
    deadline = time.monotonic() + seconds
    pending = b""
    noise = False
    while (left := deadline - time.monotonic()) > 0:
        pending += link.read(left)
        while (start := pending.find(_HEAD)) >= 0 and len(pending) >= start + _FRAME:
            frame = pending[start : start + _FRAME]
            whole = _HEAD not in frame[1:]  # or else a frame was cut short, and the next has begun
            noise = noise or bool(start) or not whole
            pending = pending[start + (_FRAME if whole else 1) :]
            yield from [frame] * whole
        pending = pending[-2 * _FRAME :]
    raise Blocked("garbled" if noise or pending else "silent")
