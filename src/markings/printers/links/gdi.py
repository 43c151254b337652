"""A page on a Windows printer's own dots, at true size.

`check_page` and `print_page` are requests that `Wire.spool` calls by name. Each takes a PDF of one page, and the size
of its paper in mm.
"""

import ctypes
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_uint32, c_void_p, c_wchar_p
from typing import Any, ClassVar, NamedTuple

from markings.media.paper import Size
from markings.output.raster import render_first_page
from markings.printers.faults import Blocked
from markings.printers.margins import check_ink_is_inside
from markings.printers.pages import other_paper, paper_name
from markings.scene.items import MM_PER_INCH, Box

assert sys.platform == "win32"  # which also tells mypy to skip the rest on other systems

from markings.printers.links.winspool import checked, device_mode  # noqa: E402 - it exists only there

_gdi = ctypes.WinDLL("gdi32", use_last_error=True)
_gdi.CreateDCW.restype = c_void_p


class _Pair(NamedTuple):
    """Something that a page has across, and down."""

    across: int
    down: int


# Indexes for GetDeviceCaps. All but the first give dots.
_DPI = _Pair(88, 90)  # LOGPIXELSX, LOGPIXELSY
_PAPER_SIZE = _Pair(110, 111)  # PHYSICALWIDTH, PHYSICALHEIGHT
_PRINTABLE_OFFSET = _Pair(112, 113)  # PHYSICALOFFSETX, PHYSICALOFFSETY
_PRINTABLE_SIZE = _Pair(8, 10)  # HORZRES, VERTRES

# Offsets in a DEVMODEW
_FIELDS_AT = 72  # dmFields, whose bits say which of the other fields are set
_ORIENTATION_AT = 76  # and after it the paper's code, length and width, the scale, and the copies
_DUPLEX_AT = 94
# Bits of dmFields
_ALWAYS_SET = 0x01 | 0x02 | 0x10 | 0x100 | 0x1000  # DM_ORIENTATION, DM_PAPERSIZE, DM_SCALE, DM_COPIES, DM_DUPLEX
_LENGTH_AND_WIDTH = 0x04 | 0x08  # DM_PAPERLENGTH, DM_PAPERWIDTH
_FORM_NAME = 0x10000  # DM_FORMNAME
_PAPER_CODES = {"letter": 1, "tabloid": 3, "legal": 5, "a3": 8, "a4": 9, "a5": 11, "a6": 70}  # DMPAPER_*
_CUSTOM_PAPER = 256  # DMPAPER_USER
_PORTRAIT = 1
_ONE_SIDED = 1

_COPY_PIXELS = 0x00CC0020  # SRCCOPY
_NO_BLENDING = 3  # COLORONCOLOR
_BAND_ROWS = 512  # drivers refuse very large bitmaps
_GRID_DPI = 300  # barcodes are laid out on a grid of this many dots an inch
_MOST_DPI = 720
_WHITE = 255

_PAPER_TOLERANCE = 3  # mm by which the driver's paper may differ from the page


class _DocInfo(ctypes.Structure):
    """DOCINFOW"""

    _fields_: ClassVar = [
        ("size", c_int),
        ("name", c_wchar_p),
        ("file", c_wchar_p),
        ("type", c_wchar_p),
        ("flags", c_uint32),
    ]


def _set_paper(mode: Any, size: Size) -> None:
    """Set a DEVMODEW to a size of paper: upright, unscaled, one copy and one side."""
    width, length = size
    paper_code = _CUSTOM_PAPER
    if width < length:  # the named papers are all upright
        paper_code = _PAPER_CODES.get(paper_name(size) or "", _CUSTOM_PAPER)
    (fields,) = struct.unpack_from("<I", mode, _FIELDS_AT)
    fields &= ~(_FORM_NAME | _LENGTH_AND_WIDTH)
    fields |= _ALWAYS_SET
    if paper_code == _CUSTOM_PAPER:
        fields |= _LENGTH_AND_WIDTH
    tenths_of_mm = (round(10 * length), round(10 * width))
    scale_percent = 100
    copies = 1
    struct.pack_into("<I", mode, _FIELDS_AT, fields)
    struct.pack_into("<6h", mode, _ORIENTATION_AT, _PORTRAIT, paper_code, *tenths_of_mm, scale_percent, copies)
    struct.pack_into("<h", mode, _DUPLEX_AT, _ONE_SIDED)


@contextmanager
def _device_context(printer: str, size: Size) -> Iterator[c_void_p]:
    """Yield a context in which to draw on a size of paper, and delete it afterwards."""
    mode = device_mode(printer, lambda mode: _set_paper(mode, size))
    handle = _gdi.CreateDCW("WINSPOOL", printer, None, mode)
    context = c_void_p(checked(handle or 0))  # ctypes gives a null pointer as None
    try:
        yield context
    finally:
        _gdi.DeleteDC(context)


def _capability(context: c_void_p, indexes: _Pair) -> _Pair:
    """Return what the driver says for a pair of GetDeviceCaps indexes."""
    return _Pair(_gdi.GetDeviceCaps(context, indexes.across), _gdi.GetDeviceCaps(context, indexes.down))


def _to_mm(dots: _Pair, dpi: _Pair) -> Size:
    return dots.across * (MM_PER_INCH / dpi.across), dots.down * (MM_PER_INCH / dpi.down)


def check_page(printer: str, document: bytes, size: Size) -> None:
    """Raise Blocked unless the printer's driver takes this paper, and can print all of the page's ink on it.

    A driver would otherwise take another paper in silence, and print nothing in its margins.
    """
    with _device_context(printer, size) as context:
        dpi = _capability(context, _DPI)
        paper = _to_mm(_capability(context, _PAPER_SIZE), dpi)
        offset = _to_mm(_capability(context, _PRINTABLE_OFFSET), dpi)
        printable = _to_mm(_capability(context, _PRINTABLE_SIZE), dpi)
    if any(abs(side - needed) > _PAPER_TOLERANCE for side, needed in zip(paper, size, strict=True)):
        raise Blocked("refused", other_paper(paper, size))
    left, top = offset
    check_ink_is_inside(document, Box(0, 0, *printable).shifted(left, top))


def print_page(printer: str, job_name: str, document: bytes, size: Size) -> None:
    """Spool a job of one page, drawn as a bitmap through the printer's own driver."""
    with _device_context(printer, size) as context:
        info = _DocInfo(ctypes.sizeof(_DocInfo), job_name)
        checked(_gdi.StartDocW(context, byref(info)))
        try:
            checked(_gdi.StartPage(context))
            _draw(context, document)
            checked(_gdi.EndPage(context))
        except OSError:
            _gdi.AbortDoc(context)  # so that part of a page is not printed
            raise
        checked(_gdi.EndDoc(context))


def _drawing_dpi(printer_dpi: _Pair) -> int:
    """Return the resolution to draw at: if it can be, one at which each of our pixels covers whole dots."""
    if printer_dpi.across % _GRID_DPI == 0 and printer_dpi.down % _GRID_DPI == 0:
        return _GRID_DPI
    return min(printer_dpi.across, printer_dpi.down, _MOST_DPI)


def _draw(context: c_void_p, document: bytes) -> None:
    """Draw a PDF's page at true size, in bands from the top. Blank bands are left out."""
    printer_dpi = _capability(context, _DPI)
    offset = _capability(context, _PRINTABLE_OFFSET)
    dpi = _drawing_dpi(printer_dpi)
    image = render_first_page(document, dpi)
    width_in_dots = round(image.width * printer_dpi.across / dpi)
    row_bytes = (3 * image.width + 3) // 4 * 4  # three for each pixel, filled out to a multiple of four
    _gdi.SetStretchBltMode(context, _NO_BLENDING)
    for first_row in range(0, image.height, _BAND_ROWS):
        end_row = min(image.height, first_row + _BAND_ROWS)
        band = image.crop((0, first_row, image.width, end_row))
        darkest, _ = band.convert("L").getextrema()
        if darkest == _WHITE:
            continue
        top = round(first_row * printer_dpi.down / dpi)
        bottom = round(end_row * printer_dpi.down / dpi)
        # GDI's origin is the corner of the printable area, and ours is the corner of the paper.
        target = (-offset.across, top - offset.down, width_in_dots, bottom - top)
        source = (0, 0, band.width, band.height)
        # A BITMAPINFOHEADER: its own 40 bytes, the size, 1 plane and 24 bits a pixel. Rows go from the bottom up.
        header = struct.pack("<3i2h24x", 40, band.width, band.height, 1, 24)
        pixels = band.tobytes("raw", "BGR", row_bytes, -1)
        checked(_gdi.StretchDIBits(context, *target, *source, pixels, header, 0, _COPY_PIXELS))
