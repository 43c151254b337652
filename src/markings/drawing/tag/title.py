"""Draw a tag's title: a shape and a large word that say what it is for, in black alone. Lengths are in mm.

A PM number's title is white on black, and an AM number's is black in a frame, so that the two cannot be mixed up. Any
other stands on a rule. The shapes are ours.
"""

from markings.drawing import pen
from markings.marks.template_spec import ShapeName
from markings.scene.fonts import LABEL
from markings.scene.items import BLACK, WHITE, Box, Contour, Item, Shape, Text

# All of these are shares of the title's height.
_FRAME = 0.09
_PADDING = 0.25
_SHAPE_SIDE = 0.68
_WORD_HEIGHT = 0.56
_ASIDE_HEIGHT = 0.24
_INK_HEIGHT = 0.78  # of a word with its accents and tails, at most

_MIN_TEXT_HEIGHT = 1.5


def _capsule(radius: float) -> Contour:
    return (*pen.arc((0.38, 0.5), radius, 90, 270), *pen.arc((1.02, 0.5), radius, 270, 450))


# Each is drawn 1 high, and is filled by the even-odd rule.
_SHAPES: dict[ShapeName, tuple[Contour, ...]] = {
    # A head and shoulders. A disc would be taken for the place to punch.
    "figure": (pen.arc((0.5, 0.22), 0.26), pen.arc((0.5, 1.04), 0.5, 180, 360)),
    "triangle": (((0.58, 0), (1.16, 1), (0, 1)),),
    "capsule": (_capsule(0.38), _capsule(0.18)),
    "diamond": (((0.5, -0.04), (1.04, 0.5), (0.5, 1.04), (-0.04, 0.5)),),
    "folder": (((0, 0.05), (0.45, 0.05), (0.6, 0.25), (1.2, 0.25), (1.2, 0.95), (0, 0.95)),),
    "drop": (((0.36, 0), *pen.arc((0.36, 0.64), 0.36, -30, 210)),),
    "chevron": (((0, 0), (0.3, 0), (0.55, 0.55), (0.8, 0), (1.1, 0), (0.67, 1), (0.43, 1)),),
    "camera": (Box(0, 0.05, 1.25, 0.95).contour, pen.arc((0.625, 0.5), 0.28)),
    "arch": (((0.8, 1), (0, 1), *pen.arc((0.4, 0.4), 0.4, 180, 360)),),
    "arrow": (((0, 0.3), (0.6, 0.3), (0.6, 0), (1.2, 0.5), (0.6, 1), (0.6, 0.7), (0, 0.7)),),
    "house": (((0.55, 0), (1.1, 0.5), (0.95, 0.5), (0.95, 1), (0.15, 1), (0.15, 0.5), (0, 0.5)),),
    "hexagon": (((0.28, 0), (0.84, 0), (1.12, 0.5), (0.84, 1), (0.28, 1), (0, 0.5)),),
}


def draw_title(box: Box, text: str, shape: ShapeName | None, series: str, *, needs_aside: bool) -> list[Item] | None:
    """Return a title that fills `box`, or None if its word would be too small to read.

    `text` is the word, and after any | a smaller aside. That is left off if it has no room, unless `needs_aside`.
    """
    height = box.height
    ink = WHITE if series == "PM" else BLACK
    items: list[Item] = [_ground(box, series)]
    padding = _PADDING * height if series else 0
    left, right = box.left + padding, box.right - padding
    middle = box.top + height / 2 - (0 if series else _FRAME * height)
    if shape:
        side = _SHAPE_SIDE * height
        contours = tuple(
            tuple((left + x * side, middle + (y - 0.5) * side) for x, y in each) for each in _SHAPES[shape]
        )
        items.append(Shape(contours, ink))
        left = pen.bounds(items[-1:]).right + _PADDING * height
    if right <= left:
        return None

    word_text, _, aside_text = (part.strip() for part in text.partition("|"))
    word = _centred_line(word_text, _WORD_HEIGHT * height, Box(left, 0, right, _INK_HEIGHT * height), middle, ink)
    if word.height < min(_MIN_TEXT_HEIGHT, _WORD_HEIGHT * height * 0.8):
        return None
    items.append(word)
    aside_height = max(_MIN_TEXT_HEIGHT, _ASIDE_HEIGHT * height)
    spare = right - pen.bounds([word]).right - 2 * _PADDING * height
    if aside_text and aside_height < word.height and pen.width(aside_text, LABEL, aside_height) <= spare:
        items.append(pen.line(aside_text, LABEL, aside_height, (right, middle + aside_height / 2), ink, "right"))
    elif aside_text and needs_aside:
        return None
    return items


def _ground(box: Box, series: str) -> Shape:
    thickness = _FRAME * box.height
    if series == "PM":
        return pen.rectangle(box, BLACK)
    if series == "AM":
        return pen.frame(box, thickness, BLACK)
    return pen.rectangle(box._replace(top=box.bottom - thickness), BLACK)


def _centred_line(text: str, height: float, room: Box, middle: float, color: str) -> Text:
    """Return a line that starts at the left of `room`, fits its size, and has the middle of its ink at `middle`."""
    line = pen.fitted_line(text, LABEL, height, (room.left, 0), room.width, color, "left")
    extent = pen.bounds([line])
    if extent.height > room.height:
        line = pen.fitted_line(
            text, LABEL, line.height * room.height / extent.height, (room.left, 0), room.width, color, "left"
        )
        extent = pen.bounds([line])
    return line._replace(y=middle - (extent.top + extent.bottom) / 2)
