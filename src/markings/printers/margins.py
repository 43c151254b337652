"""Whether all of a page's ink is where a printer can put it. Lengths are in mm."""

from markings.messages import Message
from markings.output.raster import render_first_page
from markings.printers.faults import Blocked
from markings.scene.items import MM_PER_INCH, Box

_CUT_TOLERANCE = 0.3  # of ink that may be lost in a margin
_CHECK_DPI = 127  # 5 dots a mm, at which the ink is looked for
_PALEST_INK = 140  # of 255; guides are paler, and may be lost in a margin


def check_ink_is_inside(document: bytes, printable: Box) -> None:
    """Raise Blocked if a PDF's first page has ink outside the printable area, where a driver drops it in silence."""
    image = render_first_page(document, _CHECK_DPI, grey=True)
    ink_in_dots = image.point(lambda grey: 255 if grey < _PALEST_INK else 0).getbbox()
    if not ink_in_dots:
        return
    ink = Box(*(edge * MM_PER_INCH / _CHECK_DPI for edge in ink_in_dots))
    cut = max(
        printable.left - ink.left, printable.top - ink.top, ink.right - printable.right, ink.bottom - printable.bottom
    )
    if cut > _CUT_TOLERANCE:
        detail = Message("margins-cut", "its margins would cut {cut:.1f} mm off the print", cut=cut)
        raise Blocked("refused", detail)
