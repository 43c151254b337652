"""Stack a tag's rows of titles, text, write-in lines, bars and tables, from the label's top or from its bottom.

Lengths are in mm. Each function that places a row returns None if the row has no room where it was asked to start.
"""

from collections.abc import Iterable, Iterator
from math import ceil, floor
from typing import NamedTuple

from markings.drawing import pen
from markings.drawing.tag.rulings import ruled_table
from markings.drawing.tag.space import Space
from markings.drawing.tag.title import draw_title
from markings.scene import codes
from markings.scene.direction import base_level
from markings.scene.fonts import LABEL
from markings.scene.items import BLACK, Box, Code128, Item
from markings.scene.shaping import ink

MIN_BAR_MODULE = 0.25  # the width of Code 128's narrowest bars

_DEFAULT_HEIGHTS = {"table": 40, "text": 2.6, "write-in": 6.2, "code128": 12, "title": 8}
_MIN_TITLE_HEIGHT = 2.7
_ROW_GAP = 1.3  # at the template's own size
_MIN_ROW_GAP = 1
_MIN_TEXT_HEIGHT = 1.7

_MAX_BAR_MODULE = 0.51  # unless the row gives its own
_MIN_BARS_HEIGHT = 5
_LOWERED_BARS = 0.75  # of their height

_CAPTION_HEIGHT = 2.1  # of a write-in line
_CAPTION_GAP = 1.5  # between the caption and its rule
_MIN_CAPTION_RAISE = 0.3  # above the rule, in capital heights
_RULE_THICKNESS = 0.16
_MIN_RULE_LENGTH = 20  # room enough to write
_TALL_LINE = 8  # a write-in line that is taller than this has a larger caption


class Cursor(NamedTuple):
    """The height that a stack of rows has reached, and the way in which it grows."""

    y: float
    downward: bool

    def advanced(self, distance: float) -> "Cursor":
        """Return the cursor `distance` further on, toward the other end of the label."""
        y = self.y + distance if self.downward else self.y - distance
        return Cursor(y, self.downward)

    def past(self, box: Box) -> "Cursor | None":
        """Return the cursor at the far edge of `box`, or None if it has reached that edge already."""
        if self.downward and box.bottom > self.y:
            return Cursor(box.bottom, self.downward)
        if not self.downward and box.top < self.y:
            return Cursor(box.top, self.downward)
        return None


class Placed(NamedTuple):
    """The items of a row, or of a stack of rows, and where they end."""

    items: list[Item]
    end: Cursor


def stack_rows(
    space: Space, indexes: Iterable[int], start: Cursor, *, may_pass_corners: bool, may_be_wide: bool
) -> Placed | None:
    """Place the template's rows at these indexes one after another, each followed by a gap.

    With `may_pass_corners`, a row that is too wide to stand beside a QR or picture moves on past it. With
    `may_be_wide`, a row that the template marks as wide does so in any case.
    """
    gap = max(_MIN_ROW_GAP, _ROW_GAP * space.scale)
    items: list[Item] = []
    cursor = start
    for index in indexes:
        if may_be_wide and space.measures.spec.rows[index].wide:
            row = _place_wide_row(space, index, cursor)
        else:
            tries = (_place_row(space, index, start) for start in _places_to_start(space, cursor, may_pass_corners))
            row = next(filter(None, tries), None)
        if row is None:
            return None
        items += row.items
        cursor = row.end.advanced(gap)
    return Placed(items, cursor)


def _place_wide_row(space: Space, index: int, cursor: Cursor) -> Placed | None:
    """Place a row at the nearest height where nothing stands beside it. Bars may be lowered to pass between QRs."""
    inside = space.measures.inside
    for start in sorted(_places_to_start(space, cursor, True), key=lambda start: abs(start.y - cursor.y)):
        for bars_share in (1, _LOWERED_BARS):
            row = _place_row(space, index, start, bars_share)
            if row and space.free_span(start.y, row.end.y) == (inside.left, inside.right):
                return row
    return None


def _places_to_start(space: Space, cursor: Cursor, may_pass_corners: bool) -> Iterator[Cursor]:
    """Yield each place where the next row may start: at the cursor, and then past each obstacle ahead of it."""
    yield cursor
    if not may_pass_corners:
        return
    for obstacle in space.obstacles:
        if further := cursor.past(obstacle.box):
            yield further


def _place_row(space: Space, index: int, start: Cursor, bars_share: float = 1) -> Placed | None:
    """Place the template's row at `index`, at the size that suits this label and its QRs."""
    measures = space.measures
    content = measures.content
    row = measures.spec.rows[index]
    height = row.height or _DEFAULT_HEIGHTS[row.type]
    if row.type == "code128":
        bars_height = max(_MIN_BARS_HEIGHT, height * space.scale * bars_share)
        return _place_bars(space, start, bars_height, row.module or _MAX_BAR_MODULE)
    if row.type == "title":
        end = start.advanced(max(_MIN_TITLE_HEIGHT, height * space.scale))
        top, bottom = sorted((start.y, end.y))
        left, right = space.free_span(top, bottom)
        has_facts = "fields" in row.text or "related" in row.text  # which are never left off unsaid
        box = Box(left, top, right, bottom)
        items = draw_title(box, content.texts[index], row.shape, content.series, needs_aside=has_facts)
        return None if items is None else Placed(items, end)
    if row.type == "table":
        return _place_table(space, start, height, content.texts[index].split("|"))

    # From template format 2, a tall line has a caption to match.
    enlargement = max(1, height / _TALL_LINE) if measures.spec.format > 1 else 1
    if content.is_blank_line(index):
        caption_height = _CAPTION_HEIGHT * measures.growth * enlargement * content.caption_scale
        return _place_blank_line(space, start, height * measures.growth, content.texts[index], caption_height)

    if row.type == "write-in":  # it is filled in, so it is set as text
        height = _DEFAULT_HEIGHTS["text"] * enlargement
    text_height = max(_MIN_TEXT_HEIGHT, height * space.scale * content.caption_scale)
    placed = _place_text(space, start, content.printed_text(index), text_height)
    if placed is None:
        return None
    extra_gap = (enlargement - 1) * text_height / 2
    return Placed(placed.items, placed.end.advanced(extra_gap))


def _place_bars(space: Space, start: Cursor, height: float, max_module: float) -> Placed | None:
    """Place the Code 128 on whole dots, centred, with the widest bars that leave it both its quiet zones."""
    measures = space.measures
    grid = measures.grid
    height = grid.round_down(height)
    if start.downward:
        top = grid.round_up(start.y)
        end = Cursor(top + height, downward=True)
    else:
        top = grid.round_down(start.y - height)
        end = Cursor(top, downward=False)

    # The bars stay within the free span. Their quiet zones may lie beyond it: in the white beside a QR or picture, or
    # else in the label's margin.
    left, right = space.free_span(top, top + height)
    white_left = left - space.quiet_zone if left > measures.inside.left else measures.white_left
    white_right = right + space.quiet_zone if right < measures.inside.right else measures.label.width
    for hole in (obstacle.box for obstacle in space.obstacles if not obstacle.is_white):
        if hole.top < top + height and hole.bottom > top:  # no quiet zone may lie over it
            white_left = max(white_left, hole.right) if hole.right <= left else white_left
            white_right = min(white_right, hole.left) if hole.left >= right else white_right

    most_dots = floor(max_module * measures.growth / grid.dot)
    fewest_dots = ceil(MIN_BAR_MODULE / grid.dot - 1e-9)  # a rounding error must not add a dot
    for dots in range(most_dots, fewest_dots - 1, -1):
        module = dots * grid.dot
        quiet_zone = codes.CODE128_QUIET * module
        bars_left = grid.round_up(max(left, white_left + quiet_zone))
        bars_right = min(right, white_right - quiet_zone)
        spare = bars_right - bars_left - measures.bar_modules * module
        if spare >= 0:
            x = bars_left + grid.round_down(spare / 2)
            bars = Code128(measures.content.code_pattern, x, top, module, height, measures.content.keeps_to_set_b())
            return Placed([bars], end)
    return None


def _place_table(space: Space, start: Cursor, height: float, headings: list[str]) -> Placed | None:
    """Place a table. On a label lower than the template it is lower too, with fewer lines and not closer ones."""
    measures = space.measures
    _, template_height = measures.content.template.size
    end = start.advanced(height * min(1, measures.label.height / template_height))
    top, bottom = sorted((start.y, end.y))
    left, right = space.free_span(top, bottom)
    items = ruled_table(Box(left, top, right, bottom), headings)
    return None if items is None else Placed(items, end)


def _place_blank_line(space: Space, start: Cursor, height: float, caption: str, caption_height: float) -> Placed | None:
    """Place a caption, and a rule to write on. `height` includes the gap to the next row."""
    grid = space.measures.grid
    end = start.advanced(height - _ROW_GAP)
    left, right = space.free_span(start.y, end.y)
    after_caption = left + pen.width(caption, LABEL, caption_height) + _CAPTION_GAP
    if right - after_caption < _MIN_RULE_LENGTH:
        return None

    bottom = grid.round_down(max(start.y, end.y))
    rule_top = bottom - grid.round_up(_RULE_THICKNESS)
    baseline = bottom - max(_MIN_CAPTION_RAISE, ink(caption, LABEL).bottom) * caption_height
    is_right_to_left = bool(base_level(caption))
    if is_right_to_left:
        text = pen.line(caption, LABEL, caption_height, (right, baseline), BLACK, "right")
        rule = Box(left, rule_top, left + right - after_caption, bottom)
    else:
        text = pen.line(caption, LABEL, caption_height, (left, baseline), BLACK, "left")
        rule = Box(after_caption, rule_top, right, bottom)
    return Placed([text, pen.rectangle(rule, BLACK)], end)


def _place_text(space: Space, start: Cursor, text: str, text_height: float) -> Placed | None:
    """Place a paragraph in the span that is free beside all of its lines.

    Its height depends on its width. So if it wraps far enough to meet an obstacle, it is wrapped again, narrower.
    """
    left, right = space.free_span(start.y, start.advanced(text_height).y)
    while right - left > text_height:
        lines, height = pen.paragraph_from_start(text, LABEL, text_height, (left, 0), right - left, BLACK)
        end = start.advanced(height)
        free_left, free_right = space.free_span(start.y, end.y)
        if free_left > left or free_right < right:
            left, right = max(left, free_left), min(right, free_right)
            continue
        if pen.bounds(lines).width > right - left + pen.TOLERANCE:
            return None  # one word alone is too wide
        top = start.y if start.downward else end.y
        return Placed([line._replace(y=line.y + top) for line in lines], end)
    return None
