"""Set a tag's number, with its suffix below, as large as the space between the rows allows. Lengths are in mm."""

from itertools import combinations
from typing import NamedTuple

from markings.drawing import pen
from markings.drawing.tag.space import Measures, Space
from markings.scene.fonts import LABEL, NUMBER
from markings.scene.items import BLACK, Box, Text
from markings.scene.shaping import LEFT_TO_RIGHT, ink

NUMBER_SQUEEZE = 0.85  # the number is condensed to no less than this share of its width
SUFFIX_SHARE = 0.45  # of the number's height

_DEFAULT_MAX_HEIGHT = 100
_MIN_HEIGHT = 2.5
_MIN_DATA_MATRIX_HEIGHT = 1.8  # a tag with a Data Matrix is read from close by
_SHRINK_STEP = 0.95
_MIN_RISE, _MIN_TAIL = 1.03, 0.03  # in capital heights
_LINE_GAP = 0.15  # in capital heights
_MIN_SUFFIX_HEIGHT = 1.9
_SUFFIX_GAP = 0.35  # in the suffix's capital heights


class Reach(NamedTuple):
    """The room that a line of the number needs above and below its baseline, in capital heights."""

    rise: float
    tail: float


class PlacedNumber(NamedTuple):
    """The lines of the number, and those of its suffix."""

    lines: list[Text]
    suffix_lines: list[Text]

    @property
    def height(self) -> float:
        """Return the height of the number's capitals."""
        return self.lines[0].height


def reach_of(number: str) -> Reach:
    """Return the room that the number needs above and below its baseline, with any accents and tails."""
    extent = ink(number, NUMBER)
    return Reach(rise=max(_MIN_RISE, -extent.top), tail=max(_MIN_TAIL, extent.bottom))


def good_number_height(measures: Measures) -> float:
    """Return the height of a number that is large enough, so that the codes need not shrink to make it larger."""
    filling_width = measures.inside.width / measures.number_width / NUMBER_SQUEEZE
    ideal_height = min(filling_width, measures.inside.height / 4)
    # A number on two lines is to be read from afar, except on a tube.
    is_read_from_afar = len(measures.number_lines) > 1 and not measures.is_data_matrix
    if measures.spec.format < 3:
        return (0.95 if is_read_from_afar else 0.55) * ideal_height
    # Beside a large title it must be larger, to stay the largest thing; but it need not pass the template's limit.
    limit = measures.spec.rows[measures.number_row].height or _DEFAULT_MAX_HEIGHT
    return min((0.95 if is_read_from_afar else 0.68) * ideal_height, 0.9 * limit)


def place_number(space: Space, top: float, bottom: float) -> PlacedNumber | None:
    """Return the number in the free box between `top` and `bottom` that lets it be largest, or None if none has room.

    A box may be tall and narrowed by the corners, or low and as wide as the label. So every box is tried whose top and
    bottom are those limits or the edges of obstacles.
    """
    if top >= bottom:
        return None
    edges = {top, bottom}
    for obstacle in space.obstacles:
        edges.update(y for y in (obstacle.box.top, obstacle.box.bottom) if top < y < bottom)
    largest = None
    for upper, lower in combinations(sorted(edges), 2):
        left, right = space.free_span(upper, lower)
        number = _largest_in(Box(left, upper, right, lower), space.measures)
        if number and (largest is None or number.height > largest.height):
            largest = number
    return largest


def _largest_in(box: Box, measures: Measures) -> PlacedNumber | None:
    """Return the number and its suffix, centred in `box` and as large as fit, or None if that is too small to read."""
    rise, tail = reach_of(measures.content.base_pattern)
    # These two are in capital heights.
    line_pitch = rise + tail + _LINE_GAP
    all_lines = rise + tail + line_pitch * (len(measures.number_lines) - 1)

    max_height = _max_height(measures)
    min_height = _MIN_DATA_MATRIX_HEIGHT if measures.is_data_matrix else _MIN_HEIGHT
    height = min(max_height, box.width / measures.number_width / NUMBER_SQUEEZE, box.height / all_lines)
    # The number alone fits at that height. It shrinks from there until its suffix fits too.
    while height >= min_height:
        suffix_lines, used_height = _set_suffix(measures.content.suffix, box, height, top=all_lines * height)
        is_too_wide = bool(suffix_lines) and pen.bounds(suffix_lines).width > box.width + pen.TOLERANCE
        if not is_too_wide and used_height <= box.height + pen.TOLERANCE:
            lines = _set_lines(measures, box, height, rise, line_pitch)
            return PlacedNumber(_centred(lines, box, used_height), _centred(suffix_lines, box, used_height))
        height *= _SHRINK_STEP
    return None


def _max_height(measures: Measures) -> float:
    """Return the template's limit on the number's height. From format 3 it grows with the label's height."""
    limit = measures.spec.rows[measures.number_row].height or _DEFAULT_MAX_HEIGHT
    _, template_height = measures.content.template.size
    if measures.spec.format < 3:
        return limit * measures.growth
    return limit * max(1, measures.label.height / template_height)


def _set_lines(measures: Measures, box: Box, height: float, rise: float, line_pitch: float) -> list[Text]:
    """Return the number's lines from y = 0 down, centred across `box` and condensed to fit it."""
    squeeze = min(1, box.width / measures.number_width / height)
    centre = (box.left + box.right) / 2
    left = centre - measures.number_width * height * squeeze / 2
    return [
        Text(line, NUMBER, left, (rise + index * line_pitch) * height, height, BLACK, squeeze)
        for index, line in enumerate(measures.number_lines)
    ]


def _set_suffix(suffix: str, box: Box, number_height: float, top: float) -> pen.Block:
    """Return the suffix below a number that ends at y = `top`, centred across `box` and wrapped to its width."""
    if not suffix:
        return pen.Block([], top)
    height = max(_MIN_SUFFIX_HEIGHT, SUFFIX_SHARE * number_height)
    # The hyphen stays on the left, next in reading order after the number, whatever the script.
    text = f"-{suffix}" if suffix.isascii() else f"{LEFT_TO_RIGHT}-{suffix}"
    centre = (box.left + box.right) / 2
    lines, bottom = pen.paragraph(text, LABEL, height, (centre, top + _SUFFIX_GAP * height), box.width, BLACK)
    # A search finds the whole ID on the number's first line, so it finds nothing here.
    return pen.Block([line._replace(search="") for line in lines], bottom)


def _centred(lines: list[Text], box: Box, used_height: float) -> list[Text]:
    """Return lines that were set between y = 0 and `used_height`, moved down to the middle of `box`."""
    return [line._replace(y=line.y + box.top + (box.height - used_height) / 2) for line in lines]
