"""A stencil or a plate to DXF: closed polylines in millimetres, in the format's release R12."""

import io

from ezdxf.addons.r12writer import R12FastStreamWriter, r12writer

from markings.scene.items import Contour, Page

# Numbers in the AutoCAD Color Index.
_RED = 1
_BLUE = 5
_BLACK = 7  # shown as white on a dark screen


def dxf(page: Page) -> bytes:
    """Return a DXF file of a stencil, on the layers CUT and FRAME; or of plates, on the layers MARK and CUT."""
    layers: list[tuple[str, int, tuple[Contour, ...]]] = []
    if page.cut:
        layers = [("CUT", _BLACK, page.cut.openings), ("FRAME", _BLUE, (page.cut.frame,))]
    elif page.engraving:
        layers = [("MARK", _BLACK, page.engraving.marks), ("CUT", _RED, page.engraving.cuts)]
    file = io.StringIO()
    with r12writer(file) as writer:
        for layer, color, contours in layers:
            for contour in contours:
                _add_contour(writer, contour, page.scene.height, layer=layer, color=color)
    return file.getvalue().encode("ascii")


def _add_contour(writer: R12FastStreamWriter, contour: Contour, height: float, *, layer: str, color: int) -> None:
    points = [(round(x, 3), round(height - y, 3)) for x, y in contour]  # y runs upward in DXF
    writer.add_polyline_2d(points, closed=True, layer=layer, color=color)
