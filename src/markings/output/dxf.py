"""A stencil to DXF: closed polylines in millimetres, in the format's release R12."""

import io

from ezdxf.addons.r12writer import R12FastStreamWriter, r12writer

from markings.scene.items import Contour, Cut

# Numbers in the AutoCAD Color Index.
_BLUE = 5
_BLACK = 7  # shown as white on a dark screen


def dxf(cut: Cut, height: float) -> bytes:
    """Return a DXF file with the openings on the layer CUT and the outline on FRAME. `height` is the page's, in mm."""
    file = io.StringIO()
    with r12writer(file) as writer:
        for opening in cut.openings:
            _add_contour(writer, opening, height, layer="CUT", color=_BLACK)
        _add_contour(writer, cut.frame, height, layer="FRAME", color=_BLUE)
    return file.getvalue().encode("ascii")


def _add_contour(writer: R12FastStreamWriter, contour: Contour, height: float, *, layer: str, color: int) -> None:
    points = [(round(x, 3), round(height - y, 3)) for x, y in contour]  # y runs upward in DXF
    writer.add_polyline_2d(points, closed=True, layer=layer, color=color)
