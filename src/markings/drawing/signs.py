"""Draw the signs for areas, sides, quadrants, floors, cordons and signals (Manual B §5.1 and §5.5).

The Guidelines give them no size, so these sizes are ours. Lengths are in mm.
"""

from math import hypot
from typing import Any

from markings.drawing import pen
from markings.drawing.style import RED, Style
from markings.language.words import side_by_side, words_per_language
from markings.marks import signs
from markings.marks.base import Mark
from markings.scene.direction import base_level
from markings.scene.fonts import WALL
from markings.scene.items import BLACK, Box, Contour, Item, Point, Scene, Shape, Text, moved, transform

_MARGIN = 5
_WIDTH = 267  # of a sign that fits A4 and Letter, turned, at true size

# A side's or quadrant's sign has a large letter or digit on the left, and a plan of the building on the right.
_VALUE_X = 68
_PLAN_X, _PLAN_Y = 207, 92  # its centre
_BOTTOM_BASELINE = 180
# The way from that centre to each quadrant, across and down, with the building's front at the bottom.
_QUADRANT_DIRECTIONS = {"A": (-1, 1), "B": (-1, -1), "C": (1, -1), "D": (1, 1)}
_QUADRANT_STROKE = 3
_FRONT_HEIGHT, _CUT_FRONT_HEIGHT = 8, 18  # of the word on the plan; a stencil needs larger letters

_POST_WIDTH, _POST_HEIGHT = 7, 130  # of a cordon
_STRIPES = 9  # an odd number, so that crossed tapes meet on one

_BLASTS = {"evacuate": (1, 1, 1), "cease": (3,), "resume": (3, 1)}  # seconds, Manual B §5.5
_PAUSE = 0.35  # the gap that is drawn between two blasts, in seconds
_SIGNAL_PITCH = 66


def area(mark: signs.Area, style: Style) -> Scene:
    """Return a general area sign: its text, and any arrow below."""
    pen.require_glyphs(mark.text, WALL, "text")
    lines, bottom = pen.paragraph(mark.text, WALL, height=100, at=(0, 0), room=1200, color=style.paint)
    items: list[Item] = [*lines]
    if mark.arrow:
        is_level = mark.arrow in ("left", "right")
        drop = 130 if is_level else 200  # to the arrow's centre
        items.append(pen.arrow(mark.arrow, (0, bottom + drop), length=300, color=style.paint))
    return pen.on_page(items, margin=20)


def side(mark: signs.Side, style: Style) -> Scene:
    """Return the sign for a side of a structure, with a bar along that side of the plan.

    Side 1 is the front, and the others follow clockwise.
    """
    building = Box(_PLAN_X - 45, _PLAN_Y - 40, _PLAN_X + 45, _PLAN_Y + 40)
    left, top, right, bottom = building
    near, far = 6, 18  # from the building to the bar's two edges
    bars = {
        1: Box(left, bottom + near, right, bottom + far),
        2: Box(left - far, top, left - near, bottom),
        3: Box(left, top - far, right, top - near),
        4: Box(right + near, top, right + far, bottom),
    }
    plan = [pen.frame(building, stroke=4, color=style.paint), pen.rectangle(bars[mark.side], style.paint)]
    front = _front_caption(mark, style, building.width - 16)
    inside_front_wall = moved(front.lines, _PLAN_X, bottom - 9 - front.bottom)
    return _sign_with_plan(mark, "side", str(mark.side), [*plan, inside_front_wall], style.paint)


def quadrant(mark: signs.Quadrant, style: Style) -> Scene:
    """Return the sign for a quadrant of a structure, which is solid on the plan while the others are outlined.

    Quadrant A is front left, B to D follow clockwise, and E is the centre.
    """
    color = style.paint
    plan = []
    for letter, (across, down) in _QUADRANT_DIRECTIONS.items():
        contours = [_quadrant_contour(across, down, inset=0)]
        if letter != mark.quadrant:
            contours.append(_quadrant_contour(across, down, inset=_QUADRANT_STROKE))  # which hollows it out
        plan.append(Shape(tuple(contours), color))
    centre = Box(_PLAN_X, _PLAN_Y, _PLAN_X, _PLAN_Y).grown(16)
    if mark.quadrant == "E":
        plan.append(pen.rectangle(centre, color))
    else:
        plan.append(pen.frame(centre, _QUADRANT_STROKE, color))
    front = _front_caption(mark, style, room=120)
    under_plan = moved(front.lines, _PLAN_X, _PLAN_Y + 63)
    return _sign_with_plan(mark, "quadrant", mark.quadrant, [*plan, under_plan], color)


def _quadrant_contour(across: int, down: int, inset: float) -> Contour:
    """Return a quadrant's outline, an L round the plan's centre, drawn `inset` inside its full size.

    `across` and `down` are 1 or -1. The corners are those of the bottom-right quadrant, which they mirror.
    """
    near = 3 + inset  # beside the next quadrant
    notch = 22 + inset  # beside the centre
    far_x, far_y = 60 - inset, 58 - inset
    corners = ((notch, near), (far_x, near), (far_x, far_y), (near, far_y), (near, notch), (notch, notch))
    matrix = (across, 0, 0, down, _PLAN_X, _PLAN_Y)
    return tuple(transform(matrix, corner) for corner in corners)


def _front_caption(mark: Mark, style: Style, room: float) -> pen.Block:
    """Return the word that shows which way round a plan is, centred below the origin.

    It is small and belongs to the plan, or the sign for the rear would read "SIDE 3 FRONT".
    """
    height = _CUT_FRONT_HEIGHT if style.stencil else _FRONT_HEIGHT
    return pen.stack(dict.fromkeys(_captions(mark, "front")), WALL, height, (0, 0), room, style.paint)


def _sign_with_plan(mark: Mark, caption_key: str, value: str, plan: list[Item], color: str) -> Scene:
    """Return a large letter or digit under its caption, beside a plan that has the building's front at the bottom."""
    captions = _captions(mark, caption_key)
    if len(captions) > 1:  # two languages need the sign's whole width
        both = side_by_side(captions)
        caption = pen.fitted_line(both, WALL, height=17, at=(5, 22), room=_WIDTH - 5, color=color, align="left")
    else:
        caption = pen.fitted_line(captions[0], WALL, height=24, at=(_VALUE_X, 30), room=126, color=color)
    large_value = pen.line(value, WALL, height=135, at=(_VALUE_X, _BOTTOM_BASELINE), color=color)
    return pen.on_page([_kept_above(caption, y=38), large_value, *plan], _MARGIN)


def _captions(mark: Mark, key: str) -> list[Any]:
    """Return a sign's caption in each of the mark's one or two languages."""
    return [words["signs"][key] for words in words_per_language(mark.language)]


def _kept_above(line: Text, y: float) -> Text:
    """Return the line, raised if its tails, as in Arabic, would reach below `y`."""
    overshoot = max(0, pen.bounds([line]).bottom - y)
    return line._replace(y=line.y - overshoot)


def floor(mark: signs.Floor, style: Style) -> Scene:
    """Return the sign for a floor: FLOOR or BASEMENT above its number, or GROUND FLOOR."""
    color = style.paint
    if mark.floor == 0:
        return _ground_floor(mark, color)
    word = side_by_side(_captions(mark, "floor" if mark.floor > 0 else "basement"))
    caption = pen.fitted_line(word, WALL, height=42, at=(0, 42), room=_WIDTH, color=color)
    number = pen.line(str(abs(mark.floor)), WALL, height=125, at=(0, 184), color=color)
    return pen.on_page([_kept_above(caption, y=52), number], _MARGIN)


def _ground_floor(mark: signs.Floor, color: str) -> Scene:
    """Return the ground floor's sign: its caption on two lines, or with two languages a line for each."""
    captions = _captions(mark, "ground")  # each is a list of lines
    lines = [" ".join(caption) for caption in captions] if len(captions) > 1 else captions[0]
    # All the lines take the height at which the longest one fits.
    height = min(pen.fitted_line(line, WALL, height=55, at=(0, 0), room=_WIDTH, color=color).height for line in lines)
    block = pen.stack(lines, WALL, height, (0, 0), _WIDTH, color)
    return pen.on_page([*block.lines], _MARGIN)


def cordon(mark: signs.Cordon, style: Style) -> Scene:
    """Return two posts above the zone's name, with one level tape for a work zone or crossed tapes for a hazard."""
    tape_color = style.color or RED
    color = style.color or BLACK
    items: list[Item] = [
        pen.rectangle(Box(0, 0, _POST_WIDTH, _POST_HEIGHT), color),
        pen.rectangle(Box(_WIDTH - _POST_WIDTH, 0, _WIDTH, _POST_HEIGHT), color),
    ]
    left, right = 13, _WIDTH - 13  # the tapes' ends
    if mark.zone == "work":
        items += _tape_stripes((left, 22), (right, 22), tape_color)
    else:
        items += _tape_stripes((left, 14), (right, 116), tape_color)
        items += _tape_stripes((left, 116), (right, 14), tape_color)

    captions = _captions(mark, f"{mark.zone}_2027" if mark.edition == "2027" else mark.zone)
    if len(captions) > 1:
        height, baselines = 17, [156, 184]
    else:
        height, baselines = 28, [176]
    for caption, baseline in zip(captions, baselines, strict=True):
        items.append(pen.fitted_line(caption, WALL, height, (_WIDTH / 2, baseline), _WIDTH, color))
    return pen.on_page(items, _MARGIN)


def _tape_stripes(start: Point, end: Point, color: str) -> list[Shape]:
    """Return the red stripes of a red and white tape between two points."""
    half_width, slant = 8, 8
    red_share, white_share = 0.65, 0.35  # of the pitch
    (x0, y0), (x1, y1) = start, end
    length = hypot(x1 - x0, y1 - y0)
    pitch = (length - slant) / (_STRIPES - white_share)  # no white follows the last stripe
    red_length = red_share * pitch
    # The stripes are laid along the x axis. The matrix turns them and moves them onto the tape.
    corners = ((slant, -half_width), (slant + red_length, -half_width), (red_length, half_width), (0, half_width))
    dx, dy = (x1 - x0) / length, (y1 - y0) / length
    matrix = (dx, dy, -dy, dx, x0, y0)
    stripes = []
    for index in range(_STRIPES):
        outline = tuple(transform(matrix, (x + index * pitch, y)) for x, y in corners)
        stripes.append(Shape((outline,), color))
    return stripes


def signals(mark: signs.Signals, style: Style) -> Scene:
    """Return the three emergency signals, each with its title above its blasts, in bars and in words."""
    color = style.paint
    items: list[Item] = []
    for index, signal in enumerate(_BLASTS):
        wordings = [words["signals"][signal] for words in words_per_language(mark.language)]
        title = side_by_side(title for title, _, _ in wordings)
        detail = side_by_side(detail for _, detail, _ in wordings)
        top = index * _SIGNAL_PITCH
        title_line = pen.fitted_line(title, WALL, height=20, at=(0, top + 20), room=_WIDTH, color=color, align="left")
        items.append(_kept_above(title_line, y=top + 27))
        items += blast_bars(signal, (0, top + 32), mm_per_second=15, thickness=15, color=color)
        detail_height = 14 if base_level(detail) else 19  # Arabic rises higher, and falls lower
        detail_left = 74
        detail_room = _WIDTH - detail_left
        items.append(pen.fitted_line(detail, WALL, detail_height, (detail_left, top + 49), detail_room, color, "left"))
    return pen.on_page(items, _MARGIN)


def blast_bars(signal: str, at: Point, mm_per_second: float, thickness: float, color: str) -> list[Shape]:
    """Return a bar for each blast of the horn in a signal, as long as it lasts. `at` is the first one's top left."""
    x, y = at
    bars = []
    for seconds in _BLASTS[signal]:
        bars.append(pen.rectangle(Box(x, y, x + seconds * mm_per_second, y + thickness), color))
        x += (seconds + _PAUSE) * mm_per_second
    return bars
