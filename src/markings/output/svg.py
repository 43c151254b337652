"""A page to SVG. This is the only file that uses svgwrite."""

import base64
import io
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, TypeAlias

import svgwrite

from markings.scene import codes
from markings.scene.fonts import CAP, Face
from markings.scene.items import (
    BLACK,
    CUT,
    CUT_STROKE,
    POINTS_PER_MM,
    WHITE,
    Code128,
    Contour,
    Cut,
    Engraving,
    Group,
    Item,
    Page,
    Picture,
    Qr,
    Shape,
    Text,
)
from markings.scene.shaping import shape

# svgwrite has no type hints.
_Drawing: TypeAlias = Any
_Element: TypeAlias = Any

_FRAME_COLOR = "#0000ff"  # unlike that of the openings, so that a cutter makes the frame a layer of its own


def svg(page: Page) -> bytes:
    """Return the page as an SVG file at true size. That of a stencil or a plate has only closed paths."""
    scene = page.scene
    units_per_mm = POINTS_PER_MM if page.cut else 1  # craft cutters read 72 units as an inch
    drawing = svgwrite.Drawing(
        size=(f"{_format_number(scene.width)}mm", f"{_format_number(scene.height)}mm"),
        viewBox=f"0 0 {_format_number(scene.width * units_per_mm)} {_format_number(scene.height * units_per_mm)}",
        debug=False,
    )
    if page.cut:
        _draw_cut(drawing, page.cut)
    elif page.engraving:
        _draw_engraving(drawing, page.engraving)
    else:
        drawing.set_desc(title=page.name)
        _add_items(drawing, drawing, scene.items)
    file = io.StringIO()
    drawing.write(file)
    return file.getvalue().encode()


def _draw_cut(drawing: _Drawing, cut: Cut) -> None:
    """Give the drawing closed paths in absolute coordinates, and nothing else: not even svgwrite's empty <defs>."""
    drawing.elements.remove(drawing.defs)
    for opening in cut.openings:
        drawing.add(_cut_element(drawing, opening, BLACK))
    drawing.add(_cut_element(drawing, cut.frame, _FRAME_COLOR))


def _draw_engraving(drawing: _Drawing, engraving: Engraving) -> None:
    """Give the drawing two groups of closed paths. A laser's program makes a layer of each colour."""
    drawing.elements.remove(drawing.defs)
    marks = drawing.add(drawing.g(id="MARK"))
    marks.add(drawing.path(_path_data(engraving.marks), fill=BLACK, fill_rule="evenodd"))
    cuts = drawing.add(drawing.g(id="CUT"))
    for contour in engraving.cuts:
        cuts.add(drawing.path(_path_data([contour]), fill="none", stroke=CUT, stroke_width=str(CUT_STROKE)))


def _cut_element(drawing: _Drawing, contour: Contour, color: str) -> _Element:
    return drawing.path(_path_data([contour], POINTS_PER_MM), fill="none", stroke=color, stroke_width="0.5")


def _add_items(drawing: _Drawing, parent: _Element, items: Iterable[Item]) -> None:
    for item in items:
        if isinstance(item, Shape):
            element = _shape_element(drawing, item)
        elif isinstance(item, Text):
            element = _text_element(drawing, item)
        elif isinstance(item, Qr | Code128):
            element = _code_element(drawing, item)
        elif isinstance(item, Picture):
            element = _picture_element(drawing, item)
        else:
            element = _group_element(drawing, item)
        parent.add(element)


def _shape_element(drawing: _Drawing, item: Shape) -> _Element:
    path = _path_data(item.contours)
    if item.stroke:
        width = _format_number(item.stroke)
        return drawing.path(path, fill="none", stroke=item.color, stroke_width=width, stroke_linejoin="round")
    return drawing.path(path, fill=item.color, fill_rule="evenodd")


def _text_element(drawing: _Drawing, text: Text) -> _Element:
    """Return a group of glyph outlines, so that no font is needed to show it. Its aria-label has the words."""
    scale = text.height / CAP
    transform = _format_matrix(scale * text.squeeze, 0, 0, scale, text.x, text.y)
    element = drawing.g(fill=text.color, transform=transform, aria_label=text.search or text.text)
    for face, glyph, x, y in shape(text.text, text.font).glyphs:
        offset = f"translate({_format_number(x)} {_format_number(y)})"
        element.add(drawing.path(_glyph_path_data(face, glyph), transform=offset))
    return element


def _code_element(drawing: _Drawing, code: Qr | Code128) -> _Element:
    """Return a barcode on a white ground that takes in its quiet zone. Within the group, one unit is one module.

    An SVG has no paper of its own, and a code on a dark screen or in a transparent PNG does not scan.
    """
    if isinstance(code, Qr):
        rows = codes.square_symbol(code.value, code.symbology)
        row_height = code.module
        quiet_x = quiet_y = codes.QUIET_OF[code.symbology]
    else:
        rows = (codes.bars_of(code),)
        row_height = code.height
        quiet_x = codes.CODE128_QUIET
        quiet_y = 0
    width = len(rows[0]) + 2 * quiet_x
    height = len(rows) + 2 * quiet_y
    rectangles = []
    for y, row in enumerate(rows):
        for x, length in codes.dark_runs(row):
            rectangles.append(f"M{x} {y}h{length}v1h-{length}z")

    element = drawing.g(transform=_format_matrix(code.module, 0, 0, row_height, code.x, code.y))
    element.add(drawing.path(f"M{-quiet_x} {-quiet_y}h{width}v{height}h{-width}z", fill=WHITE))
    element.add(drawing.path("".join(rectangles), fill=BLACK))
    return element


def _picture_element(drawing: _Drawing, picture: Picture) -> _Element:
    encoded = base64.b64encode(picture.bitmap.png()).decode()
    box = picture.box
    return drawing.image(f"data:image/png;base64,{encoded}", (box.left, box.top), box.sides, preserveAspectRatio="none")


def _group_element(drawing: _Drawing, group: Group) -> _Element:
    """Return a group with its items. If it is clipped, its clip path is added to the drawing's <defs>."""
    element = drawing.g(transform=_format_matrix(*group.matrix))
    parent = element
    if group.clip:
        clip_path = drawing.clipPath(id=f"clip{len(drawing.defs.elements)}")
        clip_path.add(drawing.path(_path_data([group.clip.contour])))
        drawing.defs.add(clip_path)
        parent = element.add(drawing.g(clip_path=clip_path.get_funciri()))
    _add_items(drawing, parent, group.items)
    return element


@lru_cache(2048)
def _glyph_path_data(face: Face, glyph: int) -> str:
    commands = []
    for verb, coordinates in face.outline(glyph):
        commands.append(verb + " ".join(f"{coordinate:g}" for coordinate in coordinates))
    return "".join(commands)


def _path_data(contours: Iterable[Contour], units_per_mm: float = 1) -> str:
    """Return the `d` attribute of a path with one closed subpath for each contour."""
    subpaths = []
    for contour in contours:
        points = [f"{_format_number(x * units_per_mm)} {_format_number(y * units_per_mm)}" for x, y in contour]
        subpaths.append("M" + " L".join(points) + " Z")
    return " ".join(subpaths)


def _format_matrix(*values: float) -> str:
    numbers = " ".join(f"{value:.8g}" for value in values)
    return f"matrix({numbers})"


def _format_number(value: float) -> str:
    """Return the number to three decimal places, without trailing zeros."""
    rounded = round(value, 3) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return f"{rounded:.3f}".rstrip("0").rstrip(".")
