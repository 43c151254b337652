"""A page as a ZPL label. Only rasters are sent, so no user's text is ever a command."""

import base64
import binascii
import zlib

from PIL import ImageChops

from markings.media.roll import Roll
from markings.output.raster import dots
from markings.printers.settings import Printer
from markings.scene.items import Scene

_MOST_FIELD_BYTES = 99_999  # in one ^GF (ZPL II Programming Guide)
# These outlive a job, so an earlier job's could halve, shift, turn, mirror, invert or repeat this label.
_DEFAULTS = (
    "^JMA"  # full resolution
    "^MUd"  # measures are in dots
    "^LS0"  # no shift sideways
    "^LT0"  # no shift along the feed
    "^PON"  # not upside down
    "^PMN"  # not mirrored
    "^LRN"  # not white on black
    "^MCY"  # clear the picture after this label
    "^JZY"  # after a fault, print the spoilt label again; the driver relies on this
    "^LH0,0"  # the origin is the corner
)


def encode_label(scene: Scene, roll: Roll, printer: Printer) -> bytes:
    """Return the ZPL that prints a scene once, on the printer's own dots."""
    image = ImageChops.invert(dots(scene, roll.dpi))  # a set bit is black
    commands = ["^XA", _DEFAULTS, f"^PW{image.width}", f"^LL{image.height}"]
    if not roll.length:
        commands.append("^MNN")  # a continuous roll
    if printer.cut:
        commands.append("^MMC")
    data = image.tobytes()
    row_bytes = (image.width + 7) // 8
    band_rows = _MOST_FIELD_BYTES // row_bytes
    for top in range(0, image.height, band_rows):
        band = data[top * row_bytes : (top + band_rows) * row_bytes]
        graphic = band.hex().upper() if printer.graphics == "hex" else _z64(band)
        commands.append(f"^FO0,{top}^GFA,{len(band)},{len(band)},{row_bytes},{graphic}^FS")
    commands.append("^XZ\n")
    return "".join(commands).encode("ascii")


def _z64(data: bytes) -> str:
    """Return bytes in ZPL's Z64 form: zlib, then base64, and then a CRC of the base64 text."""
    text = base64.b64encode(zlib.compress(data))
    checksum = binascii.crc_hqx(text, 0)
    return f":Z64:{text.decode()}:{checksum:04X}"
