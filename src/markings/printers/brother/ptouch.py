"""A Brother P-touch's heads and tapes, and a page as its raster (Raster Command References, PT-P750W and PT-P900)."""

import struct
from typing import NamedTuple

import packbits
from PIL import Image, ImageChops, ImageOps

from markings.media.roll import Roll
from markings.messages import FieldError, write_one_of
from markings.output.raster import dots
from markings.printers.brother.ql import check_dpi, not_model, not_roll, other_roll
from markings.printers.brother.status import Frame
from markings.printers.settings import Printer
from markings.scene.items import MM_PER_INCH, Scene


class _Head(NamedTuple):
    """`tapes` has, by width in mm, the pins left of the print area and those in it."""

    pins: int
    dpi: int
    tapes: dict[str, tuple[int, int]]


_SMALL = _Head(128, 180, {"12": (29, 70), "18": (8, 112), "24": (0, 128)})
_LARGE = _Head(560, 360, {"12": (197, 150), "18": (155, 234), "24": (112, 320), "36": (45, 454)})
MODELS = {
    "PT-P700": _SMALL,
    "PT-P750W": _SMALL,
    "PT-E550W": _SMALL,
    "PT-P900": _LARGE,
    "PT-P900W": _LARGE,
    "PT-P950NW": _LARGE,
}
_LAMINATED = (0x01, 0x14)  # the second is flexible ID tape
_DARK_TAPES = (0x04, 0x05, 0x07, 0x08, 0x09, 0x30, 0x31)  # red, blue, green, black, and clear for white ink
_PALE_INKS = (0x01, 0x04, 0x0A)  # white, red and gold; a scanner's light is red
_FEED = 2  # mm at each end, the least that it takes


class BrotherTape:
    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        self._model = (printer.model or "").upper().removesuffix("C")
        if self._model not in MODELS:
            raise FieldError(not_model(printer).then(write_one_of(MODELS)), "model")
        self._head = head = MODELS[self._model]
        self._width = (printer.media or "").removesuffix("mm").strip()
        if self._width not in head.tapes:
            raise FieldError(not_roll(printer, self._model).then(write_one_of(head.tapes)), "media")
        check_dpi(printer, head.dpi)
        self._left, pins = head.tapes[self._width]
        printable = pins * MM_PER_INCH / head.dpi
        self.roll = Roll(printable, None, head.dpi, 0, (int(self._width) - printable, 2 * _FEED), (5, 1000), tape=True)

    def check_roll(self, frame: Frame) -> None:
        if str(frame.media[0]) != self._width:
            raise other_roll(str(frame.media[0]), self._width)

    @staticmethod
    def caution(frame: Frame) -> str | None:
        """The reason why a tag on this tape may not serve."""
        if frame[24] in _DARK_TAPES or frame[25] in _PALE_INKS:
            return "dark-tape"
        return None if frame[11] in _LAMINATED else "not-laminated"

    def encode(self, scene: Scene) -> bytes:
        """One page, with no reset before it."""
        head = self._head
        lines = Image.new("1", (head.pins, round(scene.height * head.dpi / MM_PER_INCH)))
        lines.paste(ImageOps.mirror(ImageChops.invert(dots(scene, head.dpi))), (self._left, 0))
        cuts = self.printer.cut is not False
        last_page = 2 if head is _LARGE else 0
        parts = [
            b"\x1bia\x01",  # raster mode
            b"\x1biz" + struct.pack("<4BI2B", 0x84, 0, int(self._width), 0, lines.height, last_page, 0),
            b"\x1biM\x40" if cuts else b"\x1biM\0",
            b"\x1biA\x01" if cuts and self._model != "PT-P700" else b"",  # after each label
            b"\x1biK\x08",  # no chain printing, which would keep the label inside until the next
            b"\x1bid" + struct.pack("<H", round(_FEED * head.dpi / MM_PER_INCH)),
            b"M\x02",  # PackBits
        ]
        data, size = lines.tobytes(), head.pins // 8
        parts += (_line(data[start : start + size]) for start in range(0, len(data), size))
        return b"".join([*parts, b"\x1a"])


def _line(line: bytes) -> bytes:
    if not any(line):
        return b"Z"
    packed: bytes = packbits.encode(line)
    if len(packed) > len(line):  # the printer takes no more than the line and one byte
        packed = bytes([len(line) - 1]) + line
    return b"G" + struct.pack("<H", len(packed)) + packed
