"""The hole by which a tag is tied on. Lengths are in mm."""

from functools import lru_cache

from markings.drawing import pen
from markings.drawing.style import LabelSize
from markings.marks.template import Template
from markings.scene.items import BLACK, CUT, CUT_STROKE, Box, Group, Item, Shape

CLEARANCE = 2  # of white round the hole, for a punch that misses and for the tie's knot

_RING_GAP = 0.25  # the ring lies outside the hole, so that no ink is punched
_RING_THICKNESS = 0.25
_AT_CENTRE = 0.5  # a hole this near the middle of a side stays in the middle


def hole_box(template: Template, label: LabelSize) -> Box | None:
    """Return the square round the template's hole on a label, or None if it has no hole.

    On a label of another size, the hole keeps its distance from the nearer edges.
    """
    hole = template.spec.hole
    if not hole:
        return None
    template_width, template_height = template.size
    x = _along_side(hole.x, template_width, label.width)
    y = _along_side(hole.y, template_height, label.height)
    if not hole.punched:  # its ring must not lie where the printer cannot reach
        ring = hole.diameter / 2 + _RING_GAP + _RING_THICKNESS
        x = min(max(x, label.margin_x + ring), label.width - label.margin_x - ring)
        y = min(max(y, label.margin_y + ring), label.height - label.margin_y - ring)
    return Box(x, y, x, y).grown(hole.diameter / 2)


def _along_side(position: float, template_side: float, label_side: float) -> float:
    if abs(position - template_side / 2) < _AT_CENTRE:
        return label_side / 2
    if position < template_side / 2:
        return position
    return label_side - (template_side - position)


@lru_cache(16)
def draw_hole(box: Box, *, to_cut: bool) -> Item:
    """Return a ring that shows where to punch; or, for an engraver, the line to cut."""
    centre = ((box.left + box.right) / 2, (box.top + box.bottom) / 2)
    radius = box.width / 2
    if to_cut:
        return Shape((pen.arc(centre, radius),), CUT, CUT_STROKE)
    inner = radius + _RING_GAP
    return Group((Shape((pen.arc(centre, inner), pen.arc(centre, inner + _RING_THICKNESS)), BLACK),), shared=True)
