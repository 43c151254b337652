"""Draw the ruled parts of a tag: a table to write in, and the scales of a photo card. Lengths are in mm."""

from functools import lru_cache

from markings.drawing import pen
from markings.drawing.style import LabelSize
from markings.scene.direction import base_level
from markings.scene.fonts import LABEL
from markings.scene.items import BLACK, Box, Group, Item

SCALE_ROOM = 10  # what the scales take from the label, at the right and at the bottom

_RULE_THICKNESS = 0.2
_HEADING_ROOM = 4.5  # the height of a table's first line
_HEADING_HEIGHT = 2.1
_HEADING_BASELINE = 3.2  # below the table's top
_MIN_LINE_HEIGHT = 9
_MIN_COLUMN_WIDTH = 18

_CM = 10
_MIN_MARGIN = 2
_END_GAP = 2  # between the far end of a scale and the margin, at least
_BAR_THICKNESS = 3
_TICK_THICKNESS = 0.17
_FIRST_TICK = 5  # from the corner, where the unit stands
_FIGURE_HEIGHT = 1.9
_FIGURE_GAP = 3.2  # between a bar and its figures


def ruled_table(box: Box, headings: list[str]) -> list[Item] | None:
    """Return a table that fills `box`, with a column for each heading and as many lines as fit.

    Return None if it has no room for one line, or if its columns would be too narrow to write in.
    """
    body_height = box.height - _HEADING_ROOM
    line_count = int(body_height // _MIN_LINE_HEIGHT)
    column_width = box.width / len(headings)
    if line_count < 1 or column_width < _MIN_COLUMN_WIDTH:
        return None
    items: list[Item] = [pen.frame(box, _RULE_THICKNESS, BLACK)]
    for line in range(line_count):
        y = box.top + _HEADING_ROOM + line * body_height / line_count
        items.append(pen.rectangle(Box(box.left, y, box.right, y + _RULE_THICKNESS), BLACK))
    if base_level(headings[0]):
        headings = headings[::-1]  # in a right-to-left script, the first column is on the right
    for column, heading in enumerate(headings):
        x = box.left + column * column_width
        items.append(pen.rectangle(Box(x, box.top, x + _RULE_THICKNESS, box.bottom), BLACK))
        at = (x + column_width / 2, box.top + _HEADING_BASELINE)
        items.append(pen.fitted_line(heading.strip(), LABEL, _HEADING_HEIGHT, at, column_width - 2, BLACK))
    return items


@lru_cache(16)
def photo_scales(label: LabelSize) -> Group:
    """Return an L of two scales in whole centimetres, along the label's bottom and up its right side."""
    margin_x, margin_y = max(_MIN_MARGIN, label.margin_x), max(_MIN_MARGIN, label.margin_y)
    right, bottom = label.width - margin_x, label.height - margin_y
    # The square where the two bars meet. Both scales count from its top-left corner.
    corner = Box(right - _BAR_THICKNESS, bottom - _BAR_THICKNESS, right, bottom)
    cm_across = int((corner.left - margin_x - _END_GAP) // _CM)
    cm_up = int((corner.top - margin_y - _END_GAP) // _CM)
    items = (
        *_scale_bars(corner, cm_across, cm_up),
        *_scale_ticks(corner, cm_across, cm_up),
        *_scale_figures(corner, cm_across, cm_up),
    )
    return Group(items, shared=True)


def _scale_bars(corner: Box, cm_across: int, cm_up: int) -> list[Item]:
    """Return the outlines of the two bars, with every other centimetre black."""
    x, y, right, bottom = corner
    items: list[Item] = [
        pen.frame(Box(x - _CM * cm_across, y, x, bottom), _TICK_THICKNESS, BLACK),
        pen.frame(Box(x, y - _CM * cm_up, right, y), _TICK_THICKNESS, BLACK),
    ]
    for cm in range(0, cm_across, 2):
        items.append(pen.rectangle(Box(x - _CM * (cm + 1), y, x - _CM * cm, bottom), BLACK))
    for cm in range(0, cm_up, 2):
        items.append(pen.rectangle(Box(x, y - _CM * (cm + 1), right, y - _CM * cm), BLACK))
    return items


def _scale_ticks(corner: Box, cm_across: int, cm_up: int) -> list[Item]:
    """Return a tick for each millimetre, along the inner side of both bars."""
    x, y = corner.left, corner.top
    half = _TICK_THICKNESS / 2
    items: list[Item] = []
    for mm in range(_FIRST_TICK, _CM * max(cm_across, cm_up) + 1):
        length = _tick_length(mm)
        if mm <= _CM * cm_across:
            items.append(pen.rectangle(Box(x - mm - half, y - length, x - mm + half, y), BLACK))
        if mm <= _CM * cm_up:
            items.append(pen.rectangle(Box(x - length, y - mm - half, x, y - mm + half), BLACK))
    return items


def _tick_length(mm: int) -> float:
    """Return the length of the tick at `mm`, which is longer at a whole or half centimetre."""
    if mm % 10 == 0:
        return 2.6
    if mm % 5 == 0:
        return 1.9
    return 1.2


def _scale_figures(corner: Box, cm_across: int, cm_up: int) -> list[Item]:
    """Return a figure at each centimetre of both scales, and the unit in their corner."""
    x, y = corner.left, corner.top
    items: list[Item] = []
    for cm in range(1, cm_across + 1):
        items.append(pen.line(str(cm), LABEL, _FIGURE_HEIGHT, (x - _CM * cm, y - _FIGURE_GAP), BLACK))
    for cm in range(1, cm_up + 1):
        baseline = y - _CM * cm + _FIGURE_HEIGHT / 2
        items.append(pen.line(str(cm), LABEL, _FIGURE_HEIGHT, (x - _FIGURE_GAP, baseline), BLACK, "right"))
    items.append(pen.line("cm", LABEL, _FIGURE_HEIGHT, (x - 0.5, y - 0.8), BLACK, "right"))
    return items
