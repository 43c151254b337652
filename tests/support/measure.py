"""Files to pixels, by PDFium and resvg, and pixels to millimetres and barcodes."""

import io
import re
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pypdfium2
import resvg_py
import zxingcpp
from PIL import Image, ImageOps
from scipy import ndimage


class Blob(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def size(self):
        return self.right - self.left, self.bottom - self.top


def pdf_pages(data, per_mm):
    """Grey images at exactly this many pixels a millimetre."""
    for page in pypdfium2.PdfDocument(data):
        width, height = (round(side * per_mm * 25.4 / 72) for side in page.get_size())
        left, _, _, top = page.get_mediabox()
        if not page.get_rotation():
            page.set_mediabox(left, top - height * 72 / 25.4 / per_mm, left + width * 72 / 25.4 / per_mm, top)
        bitmap = pypdfium2.PdfBitmap.new_native(width, height, pypdfium2.raw.FPDFBitmap_BGR)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        pypdfium2.raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, 0)
        yield bitmap.to_pil().convert("L")


def pdf_sizes(data):
    return [tuple(round(side * 25.4 / 72, 1) for side in page.get_size()) for page in pypdfium2.PdfDocument(data)]


def pdf_text(data):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data)]


def svg_size(data):
    return tuple(float(re.search(rf' {side}="([\d.]+)mm"', data.decode())[1]) for side in ("width", "height"))


def svg_image(data, per_mm):
    drawn = resvg_py.svg_to_bytes(
        svg_string=data.decode(), dpi=per_mm * 25.4, background="white", skip_system_fonts=True
    )
    return Image.open(io.BytesIO(bytes(drawn))).convert("L")


def image_of(data, format, per_mm):
    return svg_image(data, per_mm) if format == "svg" else next(pdf_pages(data, per_mm))


def ink(image, below=185):
    """Half way between the orange and the paper."""
    return np.asarray(image.convert("L")) < below


def blobs(image, per_mm):
    """Each connected piece of ink, largest box first."""
    found = ndimage.find_objects(ndimage.label(ink(image))[0])
    boxes = [Blob(x.start / per_mm, y.start / per_mm, x.stop / per_mm, y.stop / per_mm) for y, x in found]
    return sorted(boxes, key=lambda blob: -blob.size[0] * blob.size[1])


def scan(image):
    """Each code as (symbology, text). The image is set on white, as a label's own edge is."""
    found = zxingcpp.read_barcodes(
        ImageOps.expand(image.convert("L"), 24, 255), formats=[zxingcpp.QRCode, zxingcpp.Code128]
    )
    return sorted(("qr" if code.format == zxingcpp.QRCode else "bars", code.text) for code in found)


def scanned(image):
    """The one ID that all of a label's codes give."""
    (text,) = {text for _, text in scan(image)}
    return text


def bar_widths(image):
    """The widths in pixels of the Code 128's bars and spaces."""
    padded = ImageOps.expand(image.convert("L"), 24, 255)
    (code,) = zxingcpp.read_barcodes(padded, formats=zxingcpp.Code128)
    corners = [code.position.top_left, code.position.bottom_right]
    (x0, x1), (y0, y1) = (sorted(getattr(corner, axis) for corner in corners) for axis in "xy")
    dark = ink(padded, 128)
    line = dark[(y0 + y1) // 2, x0 - 3 : x1 + 4] if code.rotation % 180 == 0 else dark[y0 - 3 : y1 + 4, (x0 + x1) // 2]
    return [len(list(run)) for _, run in groupby(np.trim_zeros(line))]


def whole_dots(image):
    widths = bar_widths(image)
    return min(widths) >= 2 and all(width % min(widths) == 0 for width in widths)
