"""A stencil to DXF: R12 closed polylines in millimetres."""

import io

from ezdxf.addons.r12writer import r12writer

from markings.scene.items import Cut


def dxf(cut: Cut, height: float) -> bytes:
    text = io.StringIO()
    with r12writer(text) as writer:
        for contour, layer, color in [*((opening, "CUT", 7) for opening in cut.openings), (cut.frame, "FRAME", 5)]:
            points = [(round(x, 3), round(height - y, 3)) for x, y in contour]  # y runs upward in DXF
            writer.add_polyline_2d(points, closed=True, layer=layer, color=color)
    return text.getvalue().encode("ascii")
