"""Fonts that draw nothing. Text set in them lies over a PDF's outlines, so that the PDF can be searched.

No real font has every script, and a font's licence may forbid embedding it. So we make our own, in which every
character is the same blank glyph. The tables follow the OpenType specification.
"""

import io
import struct
import threading
from functools import cache

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont, TTFontMaker

WIDTH = 0.6  # of every character, as a part of the font's size
LOCK = threading.RLock()
"""ReportLab shares a registered font between documents, and embeds it from one open stream. Hold this meanwhile."""

# ReportLab lists each character of a font as it loads it, which would be slow for all of Unicode. So each range of
# this many has a font of its own. The first holds Latin, Greek, Cyrillic, Hebrew and Arabic.
_RANGE = 0x800
_EM = 1000
_ADVANCE = round(WIDTH * _EM)


def font_for(character: str) -> str:
    """Return the name of a registered font that has this character."""
    return _register(ord(character) // _RANGE * _RANGE)


@cache
def _register(first: int) -> str:
    """Register the font of the range that begins at this code point, and return its name."""
    name = f"MarkingsSearch{first:X}"
    with LOCK:
        pdfmetrics.registerFont(TTFont(name, io.BytesIO(_font_file(name, first)), asciiReadable=False, shapable=False))
    return name


def _font_file(name: str, first: int) -> bytes:
    """Return a TrueType file with two glyphs: the empty one that every font begins with, and ours."""
    box = (0, 0, _ADVANCE, _EM)
    glyph = _blank_glyph(box)
    tables = {
        "head": struct.pack(">4I2H16x4h5h", 0x10000, 0x10000, 0, 0x5F0F3CF5, 0, _EM, *box, 0, 8, 2, 0, 0),
        "hhea": struct.pack(">I3hH6h10xH", 0x10000, _EM, 0, 0, _ADVANCE, 0, 0, _ADVANCE, 1, 0, 0, 2),
        "maxp": struct.pack(">I3H4xH16x", 0x10000, 2, 2, 2, 1),
        "hmtx": struct.pack(">4H", _ADVANCE, 0, _ADVANCE, 0),
        "loca": struct.pack(">3H", 0, 0, len(glyph) // 2),
        "glyf": glyph,
        "cmap": _character_map(first, first + _RANGE - 1),
        "name": struct.pack(">9H", 0, 1, 18, 1, 0, 0, 6, len(name), 0) + name.encode(),  # its PostScript name alone
        "post": struct.pack(">I28x", 0x30000),
    }
    maker = TTFontMaker()
    for tag, table in tables.items():
        maker.add(tag, table)
    return bytes(maker.makeStream())


def _blank_glyph(box: tuple[int, int, int, int]) -> bytes:
    """Return a glyph of two lone points, at opposite corners of the box.

    They give it a size, without which PDFium passes over the text; and they leave no ink, even on a printer that
    shows invisible text.
    """
    _, _, width, height = box
    contours = struct.pack(">h4h2H", 2, *box, 0, 1)
    no_hints = struct.pack(">H", 0)
    points = struct.pack(">2B4h", 1, 1, 0, width, 0, height)  # both are on the curve; then each x, and each y
    return contours + no_hints + points + b"\0\0"  # padded to a multiple of four bytes


def _character_map(first: int, last: int) -> bytes:
    """Return a cmap table that maps each of these code points to glyph 1 (format 13, many to one)."""
    heading = struct.pack(">4HI", 0, 1, 3, 10, 12)  # one subtable, for all of Unicode
    return heading + struct.pack(">2H6I", 13, 0, 28, 0, 1, first, last, 1)
