"""Draw the victim marking (Manual B §5.3): a V, and under it the counts of live and dead, such as L-2.

Lengths are in mm, from the top of the V's centre line.
"""

from markings.drawing import pen
from markings.drawing.style import Style
from markings.drawing.wall import Element, items_of
from markings.marks.base import Direction
from markings.marks.victim import Victim
from markings.scene.fonts import WALL, WORDS
from markings.scene.items import Box, Scene, Shape

V_HEIGHT = 500  # Manual B §5.3
COUNT_HEIGHT = 150

_HALF_WIDTH = 210  # of the V
_ARM_WIDTH = 78  # measured level
_COUNT_PITCH = 200
_COUNTS_TO_WRITE_IN = 3  # for which a bare V has room. Nothing is printed there, as "L-" would say that one is alive
_STRIKE_THICKNESS = 14  # thin and slanted, so that the count stays legible and its hyphen distinct
_STRIKE_OVERHANG = 35  # beyond each end of the count
_STRIKE_INSET = 15  # from the count's top and bottom
_WIDEST_STRUCK_COUNT = Box(-275, 0, 275, V_HEIGHT)
_TEAM_HEIGHT = 70
_TEAM_DROP = 130  # from the last baseline to the team's
_MARGIN = 25
_ARROW_LENGTH = 260
_ARROW_CENTRES = {  # for arrows to the right; those to the left are mirrored
    "right": (330, 250),
    "down-right": (300, 370),
    "up-right": (370, 130),
    "down": (300, 370),
    "up": (330, 200),
}


def draw(mark: Victim, style: Style) -> Scene:
    """Return the V with its arrow, its counts in the order written, and its team."""
    # The page has room for the widest struck count, so that adding one moves nothing.
    room = _WIDEST_STRUCK_COUNT
    if mark.write_in:
        room = room._replace(bottom=_baseline_of(_COUNTS_TO_WRITE_IN))
    items = items_of(elements(mark, style.paint))
    return pen.on_page(items, _MARGIN, reserved=[pen.rectangle(room, style.paint)])


def elements(mark: Victim, color: str) -> list[Element]:
    """Return the mark's elements, with the V first."""
    found = [Element("v", "", (v_shape(color),))]
    if mark.arrow:
        found.append(Element("arrow", "", (_arrow(mark.arrow, color),)))
    written = mark.written()
    for line_number, (count, is_struck) in enumerate(written, 1):
        baseline = _baseline_of(line_number)
        text = pen.line(count, WALL, COUNT_HEIGHT, (0, baseline), color)
        found.append(Element("count", count, (text,)))
        if is_struck:
            found.append(Element("strike", count, (_strike(count, baseline, color),), over=(text,)))
    if mark.team:
        baseline = _baseline_of(_COUNTS_TO_WRITE_IN if mark.write_in else len(written)) + _TEAM_DROP
        found.append(Element("team", mark.team, (pen.line(mark.team, WORDS, _TEAM_HEIGHT, (0, baseline), color),)))
    return found


def _baseline_of(line_number: int) -> float:
    """Return the baseline of a count. The first is 1."""
    return V_HEIGHT + line_number * _COUNT_PITCH


def v_shape(color: str) -> Shape:
    """Return the V alone."""
    half_foot = _ARM_WIDTH / 2
    # The inner edges run parallel to the outer ones, and meet at this depth.
    notch_depth = V_HEIGHT * (_HALF_WIDTH - _ARM_WIDTH) / (_HALF_WIDTH - half_foot)
    right_arm = ((_HALF_WIDTH - _ARM_WIDTH, 0), (_HALF_WIDTH, 0), (half_foot, V_HEIGHT))
    left_arm = [(-x, y) for x, y in reversed(right_arm)]
    outline = ((0, notch_depth), *right_arm, *left_arm)
    return Shape((outline,), color)


def _strike(count: str, baseline: float, color: str) -> Shape:
    """Return the stroke through a count that no longer stands."""
    half_length = pen.width(count, WALL, COUNT_HEIGHT) / 2 + _STRIKE_OVERHANG
    lower_left = (-half_length, baseline - _STRIKE_INSET)
    upper_right = (half_length, baseline - COUNT_HEIGHT + _STRIKE_INSET)
    return pen.bar(lower_left, upper_right, _STRIKE_THICKNESS, color)


def _arrow(toward: Direction, color: str) -> Shape:
    """Return the arrow beside the V, on the side toward which it points."""
    x, y = _ARROW_CENTRES[toward.replace("left", "right")]
    if "left" in toward:
        x = -x
    return pen.arrow(toward, (x, y), _ARROW_LENGTH, color)
