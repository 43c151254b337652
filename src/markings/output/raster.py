"""A scene to pixels. They are drawn from its PDF, so that the two cannot disagree."""

import io
import threading

import pypdfium2
from PIL import Image

from markings.output.pdf import pdf
from markings.scene.items import MM_PER_INCH, Scene

_PDFIUM_LOCK = threading.Lock()  # PDFium is not thread-safe
_POINTS_PER_INCH = 72
_OPAQUE_WHITE = (255, 255, 255, 255)


def pixel_size(scene: Scene, dpi: int) -> tuple[int, int]:
    """Return the scene's width and height in whole pixels, each at least 1."""
    width = round(scene.width * dpi / MM_PER_INCH)
    height = round(scene.height * dpi / MM_PER_INCH)
    return max(1, width), max(1, height)


def raster(scene: Scene, dpi: int, *, grey: bool = False) -> Image.Image:
    """Return the scene drawn on white, in RGB or in 8 bits of grey."""
    width, height = pixel_size(scene, dpi)
    # On a page of whole pixels PDFium stretches nothing, so bars stay on their dots.
    in_whole_pixels = scene._replace(width=width * MM_PER_INCH / dpi, height=height * MM_PER_INCH / dpi)
    return render_first_page(pdf([in_whole_pixels]), dpi, grey=grey)


def render_first_page(document: bytes, dpi: int, *, grey: bool = False) -> Image.Image:
    """Return the first page of a PDF file drawn on white, in RGB or in 8 bits of grey."""
    pixel_format = pypdfium2.raw.FPDFBitmap_Gray if grey else pypdfium2.raw.FPDFBitmap_BGR
    with _PDFIUM_LOCK, pypdfium2.PdfDocument(document) as opened:
        width, height = (max(1, round(points * dpi / _POINTS_PER_INCH)) for points in opened[0].get_size())
        bitmap = pypdfium2.PdfBitmap.new_native(width, height, pixel_format)
        bitmap.fill_rect(_OPAQUE_WHITE, 0, 0, width, height)
        rotation = flags = 0
        pypdfium2.raw.FPDF_RenderPageBitmap(bitmap, opened[0], 0, 0, width, height, rotation, flags)
        image: Image.Image = bitmap.to_pil().copy()  # to_pil may share the bitmap's memory
        bitmap.close()
    return image


def dots(scene: Scene, dpi: int) -> Image.Image:
    """Return the scene at one bit a dot. A dot is black if ink covers half of it or more, and nothing is dithered."""
    return raster(scene, dpi, grey=True).convert("1", dither=Image.Dither.NONE)


def png(image: Image.Image, dpi: int) -> bytes:
    """Return the image as a PNG file that records its resolution, and so its true size."""
    file = io.BytesIO()
    image.save(file, "PNG", dpi=(dpi, dpi))
    return file.getvalue()
