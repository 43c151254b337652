"""A Brother P-touch's heads and tapes, and a page as its raster (Raster Command References, PT-P750W and PT-P900)."""

import struct
from typing import NamedTuple

import packbits
from PIL import Image, ImageChops, ImageOps

from markings.media.roll import Roll
from markings.output.raster import dots
from markings.printers.brother.checks import check_dpi, model_name, other_roll, unknown_model, unknown_roll
from markings.printers.brother.status import Frame
from markings.printers.settings import Printer
from markings.scene.items import MM_PER_INCH, Scene


class _PrintArea(NamedTuple):
    """The pins of a head that print on one width of tape."""

    first_pin: int  # how many blank pins are sent before it in each line
    pins: int


class _Head(NamedTuple):
    """A print head, which several models share."""

    pins: int
    dpi: int
    tapes: dict[str, _PrintArea]  # by the tape's width in mm


_SMALL_HEAD = _Head(
    pins=128,
    dpi=180,
    tapes={"12": _PrintArea(29, 70), "18": _PrintArea(8, 112), "24": _PrintArea(0, 128)},
)
_LARGE_HEAD = _Head(  # each line begins with what its reference calls the right margin
    pins=560,
    dpi=360,
    tapes={
        "12": _PrintArea(213, 150),
        "18": _PrintArea(171, 234),
        "24": _PrintArea(128, 320),
        "36": _PrintArea(61, 454),
    },
)
_HEAD_BY_MODEL = {
    "PT-P700": _SMALL_HEAD,
    "PT-P710BT": _SMALL_HEAD,
    "PT-P750W": _SMALL_HEAD,
    "PT-E550W": _SMALL_HEAD,
    "PT-P900": _LARGE_HEAD,
    "PT-P900W": _LARGE_HEAD,
    "PT-P950NW": _LARGE_HEAD,
}

# Codes in a status frame
_LAMINATED = (0x01, 0x14)  # the second is flexible ID tape
_DARK_TAPES = (0x04, 0x05, 0x07, 0x08, 0x09, 0x30, 0x31)  # red, blue, green, black, and clear for white ink
_CLEAR_TAPES = (0x03, 0x21)
_PALE_INKS = (0x01, 0x04, 0x0A)  # white, red and gold; a scanner's light is red

_FEED = 2  # mm at each end of a label, the least that the printer takes
_LABEL_LENGTHS = (5, 1000)  # mm, the shortest and the longest

# Commands
_RASTER_MODE = b"\x1bia\x01"
_TELL_STATUS_UNASKED = b"\x1bi!\0"
_PRINT_INFORMATION = b"\x1biz"
_AUTO_CUT_ON = b"\x1biM\x40"
_AUTO_CUT_OFF = b"\x1biM\0"
_CUT_EACH_LABEL = b"\x1biA\x01"
_NO_CHAIN_PRINTING = b"\x1biK\x08"  # chain printing would keep each label inside until the next
_FEED_AMOUNT = b"\x1bid"
_USE_PACKBITS = b"M\x02"
_LINE = b"G"  # hex 47, as working drivers send; one reference gives 67
_BLANK_LINE = b"Z"
_PRINT_AND_FEED = b"\x1a"


class PTouchRaster:
    """One model of P-touch with one tape. Raises FieldError unless the settings name a model, and a tape for it."""

    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        self._model = model_name(printer)
        if self._model not in _HEAD_BY_MODEL:
            raise unknown_model(printer, _HEAD_BY_MODEL)
        self._head = _HEAD_BY_MODEL[self._model]
        self._tape_width = (printer.media or "").removesuffix("mm").strip()
        if self._tape_width not in self._head.tapes:
            raise unknown_roll(printer, self._model, self._head.tapes)
        check_dpi(printer, self._head.dpi)
        self._area = self._head.tapes[self._tape_width]
        printable_width = self._area.pins * MM_PER_INCH / self._head.dpi
        self.roll = Roll(
            width=printable_width,
            length=None,
            dpi=self._head.dpi,
            margin=0,
            unprinted=(int(self._tape_width) - printable_width, 2 * _FEED),
            lengths=_LABEL_LENGTHS,
            tape=True,
        )

    def check_roll(self, frame: Frame) -> None:
        """Raise Blocked unless the tape in the printer is as wide as the settings say."""
        loaded = str(frame.media_width)
        if loaded != self._tape_width:
            raise other_roll(loaded, self._tape_width)

    @staticmethod
    def caution(frame: Frame) -> str | None:
        """Return the reason why a tag on the tape in the printer may not scan or last, or None if there is none."""
        if frame.tape_colour in _DARK_TAPES or frame.ink_colour in _PALE_INKS:
            return "dark-tape"
        if frame.tape_colour in _CLEAR_TAPES:
            return "clear-tape"
        if frame.media_type not in _LAMINATED:
            return "not-laminated"
        return None

    def encode(self, scene: Scene) -> bytes:
        """Return the commands that print one page, with no reset before them."""
        head = self._head
        line_count = round(scene.height * head.dpi / MM_PER_INCH)
        ink = ImageChops.invert(dots(scene, head.dpi))  # a set bit is a dot
        image = Image.new("1", (head.pins, line_count))
        image.paste(ImageOps.mirror(ink), (self._area.first_pin, 0))
        data = image.tobytes()
        line_bytes = head.pins // 8
        lines = [_encode_line(data[start : start + line_bytes]) for start in range(0, len(data), line_bytes)]
        return b"".join([*self._setup_commands(line_count), *lines, _PRINT_AND_FEED])

    def _setup_commands(self, line_count: int) -> list[bytes]:
        given_fields = 0x84  # the tape's width is given, and the printer is to recover from errors
        page_position = 2 if self._head is _LARGE_HEAD else 0  # only the P900 family has a code for a last page
        # The zeros are the media's type and length, which are not given, and a byte that is always 0.
        information = struct.pack("<4BI2B", given_fields, 0, int(self._tape_width), 0, line_count, page_position, 0)
        commands = [_RASTER_MODE]
        if self._model == "PT-P710BT":  # the others always do
            commands.append(_TELL_STATUS_UNASKED)
        commands.append(_PRINT_INFORMATION + information)
        if self.printer.cut is False:
            commands.append(_AUTO_CUT_OFF)
        else:
            commands.append(_AUTO_CUT_ON)
            if self._model not in ("PT-P700", "PT-P710BT"):  # which do not have this command
                commands.append(_CUT_EACH_LABEL)
        feed_dots = round(_FEED * self._head.dpi / MM_PER_INCH)
        commands += [_NO_CHAIN_PRINTING, _FEED_AMOUNT + struct.pack("<H", feed_dots), _USE_PACKBITS]
        return commands


def _encode_line(line: bytes) -> bytes:
    """Return the command that prints one line of dots across the tape."""
    if not any(line):
        return _BLANK_LINE
    packed: bytes = packbits.encode(line)
    if len(packed) > len(line):
        # The printer takes no more than the line and one byte, so the line goes as one literal run.
        packed = bytes([len(line) - 1]) + line
    return _LINE + struct.pack("<H", len(packed)) + packed
