"""A whole sheet as PWG Raster (PWG 5102.4) or Apple's URF, for a printer that takes no PDF.

The two have different headers, and compress their lines in the same way.
"""

import re
import struct
from itertools import groupby
from typing import Any, NamedTuple

from PIL import Image, ImageChops

from markings.media.paper import Size
from markings.output.raster import dots, raster
from markings.printers.ipp.attributes import takes_format
from markings.printers.ipp.message import Attributes
from markings.scene.items import POINTS_PER_MM, Scene

_PWG = "image/pwg-raster"
_URF = "image/urf"
_LEAST_DPI = 150
_MOST_DPI = 1200
_GRID_DPI = 300  # barcodes are laid out on a grid of this many dots an inch
_MOST_LINE_REPEATS = 256
_PWG_HEADER_BYTES = 1796


class _Colours(NamedTuple):
    """How a raster holds a pixel."""

    bits: int
    space: int  # the format's code for the colour space


# By the keyword with which a printer offers each, best first
_PWG_COLOURS = {"srgb_8": _Colours(24, 19), "sgray_8": _Colours(8, 18), "black_1": _Colours(1, 3)}
_URF_COLOURS = {"SRGB24": _Colours(24, 1), "W8": _Colours(8, 0)}


class RasterFormat(NamedTuple):
    """A raster that a printer takes."""

    media_type: str
    dpi: int
    bits: int  # in a pixel
    colour_space: int  # the format's code for it

    @property
    def channels(self) -> int:
        """Return how many colours a pixel has, which is also how many bytes are compressed as one."""
        return max(1, self.bits // 8)


def choose_raster(attributes: Attributes) -> RasterFormat | None:
    """Return the best raster that a printer takes, or None if it takes none that we can draw."""
    pwg_resolutions = attributes.get("pwg-raster-document-resolution-supported", [])
    pwg_keywords = attributes.get("pwg-raster-document-type-supported", [])
    pwg = _best_offer(_PWG, pwg_resolutions, pwg_keywords, _PWG_COLOURS)
    if pwg and takes_format(attributes, _PWG):
        return pwg

    # URF has one list for everything. Its resolutions are written as in RS300-600.
    urf_keywords = [str(keyword) for keyword in attributes.get("urf-supported", ())]
    urf_resolutions = []
    for keyword in urf_keywords:
        if keyword.startswith("RS"):
            urf_resolutions += [int(dpi) for dpi in re.findall("[0-9]{1,4}", keyword)]
    urf = _best_offer(_URF, urf_resolutions, urf_keywords, _URF_COLOURS)
    if urf and takes_format(attributes, _URF):
        return urf
    return None


def _best_offer(
    media_type: str, resolutions: list[Any], keywords: list[Any], known_colours: dict[str, _Colours]
) -> RasterFormat | None:
    """Return one format with the best of the resolutions and colours offered for it, or None if none will do."""
    usable = [dpi for dpi in resolutions if isinstance(dpi, int) and _LEAST_DPI <= dpi <= _MOST_DPI]
    if not usable:
        return None
    on_grid = [dpi for dpi in usable if dpi % _GRID_DPI == 0]
    best_dpi = min(on_grid or usable, key=lambda dpi: abs(dpi - _GRID_DPI))
    for keyword, colours in known_colours.items():
        if keyword in keywords:
            return RasterFormat(media_type, best_dpi, colours.bits, colours.space)
    return None


def encode_sheet(scene: Scene, size: Size, media_name: str, raster_format: RasterFormat) -> bytes:
    """Return a document of one sheet, of a size in mm, with a scene on it.

    `media_name` is the paper's PWG name, or "" if it has none.
    """
    width, height = size
    image = _draw(scene._replace(width=width, height=height), raster_format)
    data = image.tobytes()
    row_bytes = len(data) // image.height
    if raster_format.media_type == _URF:
        header = _urf_header(raster_format, image.size)
    else:
        header = _pwg_header(raster_format, size, media_name, image.size, row_bytes)
    return header + _compress(data, row_bytes, raster_format.channels)


def _draw(sheet: Scene, raster_format: RasterFormat) -> Image.Image:
    if raster_format.bits == 1:
        return ImageChops.invert(dots(sheet, raster_format.dpi))  # a set bit is black
    return raster(sheet, raster_format.dpi, grey=raster_format.bits == 8)


def _urf_header(raster_format: RasterFormat, pixels: tuple[int, int]) -> bytes:
    """Return the start of a URF file, and the header of its one page."""
    page_count = 1
    one_sided = 1
    normal_quality = 4
    page_header = struct.pack(
        ">4B8x3I8x",
        raster_format.bits,
        raster_format.colour_space,
        one_sided,
        normal_quality,
        *pixels,
        raster_format.dpi,
    )
    return b"UNIRAST\0" + struct.pack(">I", page_count) + page_header


def _pwg_header(
    raster_format: RasterFormat, size: Size, media_name: str, pixels: tuple[int, int], row_bytes: int
) -> bytes:
    """Return the start of a PWG Raster file, and the header of its one page (PWG 5102.4, Table 1)."""
    numbers_by_offset = {
        276: (raster_format.dpi, raster_format.dpi),  # HWResolution
        340: (1,),  # NumCopies
        352: tuple(round(side * POINTS_PER_MM) for side in size),  # PageSize
        372: pixels,  # Width, Height
        384: (min(8, raster_format.bits), raster_format.bits),  # BitsPerColor, BitsPerPixel
        392: (row_bytes, 0, raster_format.colour_space),  # BytesPerLine, ColorOrder, ColorSpace
        420: (raster_format.channels,),  # NumColors
        452: (1, 1, 1),  # TotalPageCount, CrossFeedTransform, FeedTransform
        480: (0xFFFFFF,),  # AlternatePrimary
    }
    header = bytearray(_PWG_HEADER_BYTES)
    for offset, numbers in numbers_by_offset.items():
        struct.pack_into(f">{len(numbers)}I", header, offset, *numbers)
    struct.pack_into("64s", header, 0, b"PwgRaster")
    struct.pack_into("64s", header, 1732, media_name.encode())  # PageSizeName
    return b"RaS2" + bytes(header)


def _compress(data: bytes, row_bytes: int, pixel_bytes: int) -> bytes:
    """Return an image's lines compressed.

    Each line is a count of how often it comes, and then its runs. A run is a count of up to 128, and a pixel. Each
    count is one byte, and is written less one.
    """
    run_pattern = re.compile(rb"(?s)(.{%d})\1{0,127}" % pixel_bytes)

    def encode_run(run: re.Match[bytes]) -> bytes:
        return bytes([len(run[0]) // pixel_bytes - 1]) + run[1]

    lines = (data[start : start + row_bytes] for start in range(0, len(data), row_bytes))
    parts = []
    for line, equal_lines in groupby(lines):
        runs = run_pattern.sub(encode_run, line)
        lines_left = sum(1 for _ in equal_lines)
        while lines_left:
            repeats = min(_MOST_LINE_REPEATS, lines_left)
            parts.append(bytes([repeats - 1]) + runs)
            lines_left -= repeats
    return b"".join(parts)
