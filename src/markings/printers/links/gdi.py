"""A page on a Windows printer's own dots, at true size."""

import ctypes
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_uint32, c_void_p, c_wchar_p
from typing import Any, ClassVar

from markings.media.paper import Size
from markings.messages import Message
from markings.output.raster import of_pdf
from markings.printers.faults import Blocked
from markings.printers.pages import paper_name
from markings.scene.items import MM_PER_INCH

assert sys.platform == "win32"

from markings.printers.links.winspool import checked, mode_with  # noqa: E402 - it exists only there

_gdi = ctypes.WinDLL("gdi32", use_last_error=True)
_gdi.CreateDCW.restype = c_void_p
_PAPERS = {"letter": 1, "tabloid": 3, "legal": 5, "a3": 8, "a4": 9, "a5": 11, "a6": 70}  # DMPAPER_*
_OWN_SIZE = 256
_DPI, _PAPER, _OFFSET, _PRINTABLE = (88, 90), (110, 111), (112, 113), (8, 10)  # for GetDeviceCaps, across and down
_COPY, _NO_BLENDING = 0x00CC0020, 3
_BAND = 512  # rows; drivers refuse very large bitmaps
_INK = 140  # of 255; guides are paler, and may be lost in a margin


class _Document(ctypes.Structure):
    """DOCINFOW"""

    _fields_: ClassVar = [
        ("size", c_int),
        ("name", c_wchar_p),
        ("file", c_wchar_p),
        ("type", c_wchar_p),
        ("flags", c_uint32),
    ]


def _set_paper(mode: Any, size: Size) -> None:
    """Upright, unscaled, one copy and one side. The offsets are DEVMODEW's."""
    paper = _PAPERS.get(paper_name(size) or "") if size[0] < size[1] else None
    (fields,) = struct.unpack_from("<I", mode, 72)
    form_name, own_size = 0x10000, 0x04 | 0x08
    fields = fields & ~(form_name | own_size) | 0x01 | 0x02 | 0x10 | 0x100 | 0x1000 | (0 if paper else own_size)
    struct.pack_into("<I6h", mode, 72, fields, 1, paper or _OWN_SIZE, round(10 * size[1]), round(10 * size[0]), 100, 1)
    struct.pack_into("<h", mode, 94, 1)


@contextmanager
def _context(printer: str, size: Size) -> Iterator[c_void_p]:
    mode = mode_with(printer, lambda mode: _set_paper(mode, size))
    context = c_void_p(checked(_gdi.CreateDCW("WINSPOOL", printer, None, mode) or 0))
    try:
        yield context
    finally:
        _gdi.DeleteDC(context)


def _caps(context: c_void_p, which: tuple[int, int]) -> list[int]:
    return [_gdi.GetDeviceCaps(context, index) for index in which]


def check_page(printer: str, document: bytes, size: Size) -> None:
    """A driver takes another paper in silence, and prints nothing in its margins."""
    with _context(printer, size) as context:
        dot = [MM_PER_INCH / dpi for dpi in _caps(context, _DPI)]
        paper, offset, printable = (
            [dots * each for dots, each in zip(_caps(context, which), dot, strict=True)]
            for which in (_PAPER, _OFFSET, _PRINTABLE)
        )
    if any(abs(has - needs) > 3 for has, needs in zip(paper, size, strict=True)):
        present, needed = ("{:.0f}x{:.0f}".format(*each) for each in (paper, size))
        raise Blocked(
            "refused", Message("other-paper", "{present} is in, {needed} is needed", present=present, needed=needed)
        )
    dpi = 127
    ink = of_pdf(document, dpi, grey=True).point(lambda grey: 255 * (grey < _INK)).getbbox() or (0, 0, 0, 0)
    left, top, right, bottom = (edge * MM_PER_INCH / dpi for edge in ink)
    cut = max(offset[0] - left, offset[1] - top, right - offset[0] - printable[0], bottom - offset[1] - printable[1])
    if right and cut > 0.3:
        raise Blocked("refused", Message("margins-cut", "its margins would cut {cut:.1f} mm off the print", cut=cut))


def print_page(printer: str, name: str, document: bytes, size: Size) -> None:
    with _context(printer, size) as context:
        checked(_gdi.StartDocW(context, byref(_Document(ctypes.sizeof(_Document), name))))
        try:
            checked(_gdi.StartPage(context))
            _draw(context, document)
            checked(_gdi.EndPage(context))
        except OSError:
            _gdi.AbortDoc(context)
            raise
        checked(_gdi.EndDoc(context))


def _draw(context: c_void_p, document: bytes) -> None:
    """GDI's origin is the corner of the printable area. If it can, each of our pixels covers whole dots."""
    (across, down), (left, top) = _caps(context, _DPI), _caps(context, _OFFSET)
    dpi = 300 if across % 300 == down % 300 == 0 else min(across, down, 720)
    image = of_pdf(document, dpi)
    stride = (3 * image.width + 3) // 4 * 4
    _gdi.SetStretchBltMode(context, _NO_BLENDING)
    for first in range(0, image.height, _BAND):
        band = image.crop((0, first, image.width, min(image.height, first + _BAND)))
        if band.convert("L").getextrema()[0] == 255:
            continue
        start, end = (round(row * down / dpi) for row in (first, first + band.height))
        place = (-left, start - top, round(image.width * across / dpi), end - start)
        header = struct.pack("<3i2h24x", 40, *band.size, 1, 24)  # BITMAPINFOHEADER, for rows from the bottom up
        pixels = band.tobytes("raw", "BGR", stride, -1)
        checked(_gdi.StretchDIBits(context, *place, 0, 0, *band.size, pixels, header, 0, _COPY))
