"""A page as a ZPL label. Only rasters are sent, so no user's text is ever a command."""

import base64
import binascii
import zlib

from PIL import ImageChops

from markings.media.roll import Roll
from markings.printers.drivers import ZPL_DARKNESS
from markings.printers.settings import Printer
from markings.printers.thermal import label_dots, sensing_of
from markings.scene.items import Page

_MOST_FIELD_BYTES = 99_999  # in one ^GF (ZPL II Programming Guide)
_SENSING = {"gap": "^MNY", "mark": "^MNM", "none": "^MNN"}
# Label Top and Left Position (^LT, ^LS) are the owner's, and are left alone.
# These outlive a job, so an earlier job's could halve, shift, turn, mirror, invert or repeat this label.
_DEFAULTS = (
    "^JMA"  # full resolution
    "^MUd"  # measures are in dots
    "^PON"  # not upside down
    "^PMN"  # not mirrored
    "^LRN"  # not white on black
    "^MCY"  # clear the picture after this label
    "^JZY"  # after a fault, print the spoilt label again; the driver relies on this
    "^LH0,0"  # the origin is the corner
)


def encode_label(page: Page, roll: Roll, printer: Printer) -> bytes:
    """Return the ZPL that prints a page once, on the printer's own dots."""
    image = ImageChops.invert(label_dots(page.scene, printer, roll))  # a set bit is black
    commands = ["^XA", _DEFAULTS, f"^PW{image.width}", f"^LL{image.height}", _darkness_commands(page, printer)]
    if printer.speed:
        commands.append(f"^PR{printer.speed}")
    if printer.ribbon is not None:
        commands.append("^MTT" if printer.ribbon else "^MTD")
    if sensing := sensing_of(printer, roll):
        commands.append(_SENSING[sensing])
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


def _darkness_commands(page: Page, printer: Printer) -> str:
    """Return the commands for a label's heat, which is the sum of ~SD and ^MD, or "" to leave it as it is.

    ~SD acts at once, even on labels that wait in the printer. So a strip's labels share one, and differ in ^MD.
    """
    if page.darkness is not None:
        middle = ZPL_DARKNESS.trials[-1]
        return f"~SD{middle:02}^MD{page.darkness - middle}"
    if printer.darkness is not None:
        return f"~SD{printer.darkness:02}^MD0"
    return ""


def _z64(data: bytes) -> str:
    """Return bytes in ZPL's Z64 form: zlib, then base64, and then a CRC of the base64 text."""
    text = base64.b64encode(zlib.compress(data))
    checksum = binascii.crc_hqx(text, 0)
    return f":Z64:{text.decode()}:{checksum:04X}"
