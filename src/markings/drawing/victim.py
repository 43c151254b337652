"""The victim marking (Manual B §5.3). Coordinates start at the top of the V's centre line."""

from markings.drawing import pen
from markings.drawing.style import Style
from markings.marks.base import Direction
from markings.marks.victim import Victim
from markings.scene.fonts import WALL
from markings.scene.items import Box, Item, Scene, Shape

V_HEIGHT = 500  # mm, §5.3
ENTRY_HEIGHT = 150

_HALF_WIDTH = 210
_ARM = 78
_PITCH = 200
_STRIKE = 14  # thin and slanted, so that the entry stays legible and its hyphen distinct
_ARROW = 260
_ARROW_AT = {  # for arrows to the right; those to the left are mirrored
    "right": (330, 250),
    "down-right": (300, 370),
    "up-right": (370, 130),
    "down": (300, 370),
    "up": (330, 200),
}


def draw(mark: Victim, style: Style) -> Scene:
    color = style.paint
    items: list[Item] = [v_shape(color)]
    if mark.arrow:
        items.append(_arrow(mark.arrow, color))
    baseline = V_HEIGHT
    for entry, struck in mark.written():
        baseline += _PITCH
        items.append(pen.line(entry, WALL, ENTRY_HEIGHT, (0, baseline), color))
        if struck:
            half = pen.width(entry, WALL, ENTRY_HEIGHT) / 2 + 35
            items.append(pen.bar((-half, baseline - 15), (half, baseline - ENTRY_HEIGHT + 15), _STRIKE, color))
    for letter in "LD" if mark.write_in else "":
        baseline += _PITCH
        items.append(pen.line(f"{letter}-", WALL, ENTRY_HEIGHT, (-50, baseline), color, "right"))
        items.append(pen.frame(Box(-25, baseline - ENTRY_HEIGHT - 10, _HALF_WIDTH, baseline + 10), 6, color))
    if mark.team:
        items.append(pen.line(mark.team, WALL, 70, (0, baseline + 130), color))
    # The page has room for the widest struck entry, so that adding one moves nothing.
    return pen.on_page(items, 25, reserved=[pen.rectangle(Box(-275, 0, 275, V_HEIGHT), color)])


def v_shape(color: str) -> Shape:
    foot = _ARM / 2
    notch = V_HEIGHT * (_HALF_WIDTH - _ARM) / (_HALF_WIDTH - foot)
    right = ((_HALF_WIDTH - _ARM, 0), (_HALF_WIDTH, 0), (foot, V_HEIGHT))
    return Shape((((0, notch), *right, *((-x, y) for x, y in reversed(right))),), color)


def _arrow(toward: Direction, color: str) -> Shape:
    x, y = _ARROW_AT[toward.replace("left", "right")]
    return pen.arrow(toward, (-x if "left" in toward else x, y), _ARROW, color)
