"""A whole sheet as PWG Raster (PWG 5102.4) or Apple's URF, for a printer that takes no PDF."""

import re
import struct
from itertools import groupby
from typing import NamedTuple

from PIL import ImageChops

from markings.media.paper import Size
from markings.output.raster import dots, raster
from markings.printers.ipp.client import Attributes
from markings.scene.items import POINTS_PER_MM, Scene

PWG, URF = "image/pwg-raster", "image/urf"
_MOST_DPI = 1200
_PWG_SPACES = {"srgb_8": (24, 19), "sgray_8": (8, 18), "black_1": (1, 3)}  # bits a pixel, and ColorSpace; best first
_URF_SPACES = {"SRGB24": (24, 1), "W8": (8, 0)}


class Form(NamedTuple):
    """A raster that a printer takes."""

    type: str
    dpi: int
    bits: int
    space: int


def form_for(told: Attributes) -> Form | None:
    urf = [str(each) for each in told.get("urf-supported", ())]
    offers = {
        PWG: (
            told.get("pwg-raster-document-resolution-supported", []),
            told.get("pwg-raster-document-type-supported", []),
            _PWG_SPACES,
        ),
        URF: (
            [int(dpi) for each in urf if each[:2] == "RS" for dpi in re.findall("[0-9]{1,4}", each)],
            urf,
            _URF_SPACES,
        ),
    }
    for name, (resolutions, types, spaces) in offers.items():
        usable = [dpi for dpi in resolutions if isinstance(dpi, int) and 150 <= dpi <= _MOST_DPI]
        space = next((spaces[each] for each in spaces if each in types), None)
        if name in told.get("document-format-supported", ()) and usable and space:
            # Barcodes are laid out on a grid of 300 dpi.
            return Form(name, min(usable, key=lambda dpi: (bool(dpi % 300), abs(dpi - 300))), *space)
    return None


def encode(scene: Scene, size: Size, media: str, form: Form) -> bytes:
    sheet = scene._replace(width=size[0], height=size[1])
    image = ImageChops.invert(dots(sheet, form.dpi)) if form.bits == 1 else raster(sheet, form.dpi, grey=form.bits == 8)
    data = image.tobytes()
    row = len(data) // image.height
    if form.type == URF:
        one_sided, normal_quality = 1, 4
        page = struct.pack(">4B8x3I8x", form.bits, form.space, one_sided, normal_quality, *image.size, form.dpi)
        header = b"UNIRAST\0" + struct.pack(">I", 1) + page
    else:
        header = b"RaS2" + _pwg_header(form, size, media, image.size, row)
    return header + _compressed(data, row, max(1, form.bits // 8))


def _pwg_header(form: Form, size: Size, media: str, pixels: tuple[int, int], row: int) -> bytes:
    """Table 1, by offset."""
    header = bytearray(1796)
    fields = {
        276: (form.dpi, form.dpi),  # HWResolution
        340: (1,),  # NumCopies
        352: tuple(round(side * POINTS_PER_MM) for side in size),  # PageSize
        372: pixels,  # Width, Height
        384: (min(8, form.bits), form.bits, row, 0, form.space),  # BitsPerColor to ColorSpace
        420: (max(1, form.bits // 8),),  # NumColors
        452: (1, 1, 1),  # TotalPageCount, CrossFeedTransform, FeedTransform
        480: (0xFFFFFF,),  # AlternatePrimary
    }
    for offset, values in fields.items():
        struct.pack_into(f">{len(values)}I", header, offset, *values)
    struct.pack_into("64s", header, 0, b"PwgRaster")
    struct.pack_into("64s", header, 1732, media.encode())
    return bytes(header)


def _compressed(data: bytes, row: int, pixel: int) -> bytes:
    """Each line has how often it repeats, and then runs of up to 128 pixels."""
    run = re.compile(rb"(?s)(.{%d})\1{0,127}" % pixel)
    parts: list[bytes] = []
    for line, same in groupby(data[start : start + row] for start in range(0, len(data), row)):
        runs = run.sub(lambda found: bytes([len(found[0]) // pixel - 1]) + found[1], line)
        count = sum(1 for _ in same)
        parts += (bytes([min(256, count - done) - 1]) + runs for done in range(0, count, 256))
    return b"".join(parts)
