"""Lettering and plain shapes, which all drawings share.

Lengths are in mm, and y grows downward. A text's `height` is that of a capital letter, and `room` is the width that it
may take. Text is placed and measured by its ink, which is the box around its outlines. `squeeze` is the share of its
natural width to which it is condensed.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import cos, hypot, radians, sin
from typing import Literal, NamedTuple, get_args

from markings.marks.base import Direction
from markings.messages import FieldError, Message, notify
from markings.scene import direction, shaping
from markings.scene.items import Box, Contour, Group, Item, Point, Scene, Shape, Text, enclosing, moved, transform

MIN_SQUEEZE = 0.8  # text is condensed by a fifth at most
TOLERANCE = 1e-6  # a difference below this is a rounding error

_MIN_LINE_GAP = 0.22  # between the ink of two lines, in capital heights
_MIN_LINE_PITCH = 1.5  # between two baselines, in capital heights
_THAI_LEADING_VOWELS = "เแโใไ"  # each always starts a syllable
_LONG_THAI_PHRASE = 20  # characters

Align = Literal["left", "centre", "right"]


class Block(NamedTuple):
    """Lines of text, one under another."""

    lines: list[Text]
    bottom: float  # the y at which the last one ends


def width(text: str, font: str, height: float) -> float:
    """Return the width of the text's ink, when it is not condensed."""
    return shaping.ink(text, font).width * height


def squeeze_toward(text: str, font: str, height: float, room: float) -> float:
    """Return the squeeze at which the text fits `room`. At MIN_SQUEEZE, it may still be wider."""
    natural_width = width(text, font, height) or 1  # an empty text has none
    return max(MIN_SQUEEZE, min(1, room / natural_width))


def line(
    text: str, font: str, height: float, at: Point, color: str, align: Align = "centre", squeeze: float = 1
) -> Text:
    """Return one line of text, with its baseline through `at` and the left, centre or right of its ink there."""
    x, baseline = at
    ink = shaping.ink(text, font)
    anchor = {"left": ink.left, "centre": (ink.left + ink.right) / 2, "right": ink.right}[align]
    return Text(text, font, x - anchor * height * squeeze, baseline, height, color, squeeze)


def fitted_line(
    text: str, font: str, height: float, at: Point, room: float, color: str, align: Align = "centre"
) -> Text:
    """Return one line as `line` does, but condensed, and then made smaller, until it fits `room`.

    This is for our own captions. Lettering whose height the Guidelines give must not be made smaller.
    """
    squeeze = squeeze_toward(text, font, height, room)
    condensed_width = width(text, font, height) * squeeze or 1  # an empty text has none
    reduction = min(1, room / condensed_width + 1e-9)  # a rounding error must not reduce text that just fits
    return line(text, font, height * reduction, at, color, align, squeeze)


def wrap(text: str, font: str, height: float, room: float) -> list[str]:
    """Return the text as lines that fit `room`, except where one word alone is wider.

    Each line keeps the direction of the whole text, even if it starts with a word that runs the other way.
    """
    level = direction.base_level(text)
    direction_mark = shaping.RIGHT_TO_LEFT if level else shaping.LEFT_TO_RIGHT
    prefix = "" if text.isascii() else direction_mark  # a line is measured in the direction that it will have
    lines = [""]
    for piece in _unbreakable_pieces(text):
        if lines[-1] and width(prefix + lines[-1] + piece, font, height) > room:
            lines.append(piece.lstrip())
        else:
            lines[-1] += piece
    return [wrapped if direction.base_level(wrapped) == level else direction_mark + wrapped for wrapped in lines]


def _unbreakable_pieces(text: str) -> Iterator[str]:
    """Yield the text in pieces, cut where a line may break: before a space, or between Chinese or Japanese characters.

    Thai has no spaces between words, so a long phrase may break at a vowel that always starts a syllable.
    """
    for word in re.findall(r" ?[^ ]+", text):
        piece = ""
        for cluster in shaping.clusters(word):
            letter = cluster[0]
            is_wide_letter = unicodedata.east_asian_width(letter) == "W" and letter.isalpha()
            is_thai_break = letter in _THAI_LEADING_VOWELS and len(word) > _LONG_THAI_PHRASE
            if piece.strip() and (is_wide_letter or is_thai_break):
                yield piece
                piece = ""
            piece += cluster
        yield piece


def stack(
    lines: Iterable[str], font: str, height: float, at: Point, room: float, color: str, align: Align = "centre"
) -> Block:
    """Return the lines one under another from `at` down, each condensed toward `room`.

    They are spaced by their ink, so that tall accents and long tails never touch.
    """
    x, bottom = at
    placed: list[Text] = []
    for text in lines:
        ink = shaping.ink(text, font)
        baseline = bottom + max(1, -ink.top) * height
        if placed:
            baseline = max(baseline + _MIN_LINE_GAP * height, placed[-1].y + _MIN_LINE_PITCH * height)
        squeeze = squeeze_toward(text, font, height, room)
        placed.append(line(text, font, height, (x, baseline), color, align, squeeze))
        bottom = baseline + max(0, ink.bottom) * height
    return Block(placed, bottom)


def paragraph(
    text: str, font: str, height: float, at: Point, room: float, color: str, align: Align = "centre"
) -> Block:
    """Return the text wrapped to `room`, from `at` down, with the left, centre or right of each line below `at`."""
    return stack(wrap(text, font, height, room), font, height, at, room, color, align)


def paragraph_from_start(text: str, font: str, height: float, at: Point, room: float, color: str) -> Block:
    """Return a paragraph in the `room` to the right of `at`, set against the side where its script begins."""
    if not direction.base_level(text):
        return paragraph(text, font, height, at, room, color, "left")
    left, top = at
    return paragraph(direction.protect_ids(text), font, height, (left + room, top), room, color, "right")


def require_glyphs(text: str, font: str, *path: str | int) -> str:
    """Return the text if it can be drawn, and otherwise raise FieldError for the field at `path`.

    Give a note if it needs a font of the system's.
    """
    if text.isascii():
        return text
    try:
        glyphs = shaping.shape(text, font).glyphs
    except FieldError as error:
        raise FieldError(error.message, *path) from None
    system_fonts = {face.path.name for face, *_ in glyphs if face.of_system}
    for name in sorted(system_fonts):
        note = Message(
            "system-font",
            "This uses the system's font {name}, which another machine may lack. Name one in the settings.",
            name=name,
        )
        notify(note)
    return text


def arc(centre: Point, radius: float, first_degrees: int = 0, last_degrees: int = 354) -> Contour:
    """Return the points of an arc, clockwise from the right. With the default angles it is a circle."""
    x, y = centre
    angles = map(radians, range(first_degrees, last_degrees + 1, 6))
    return tuple((x + radius * cos(angle), y + radius * sin(angle)) for angle in angles)


def rectangle(box: Box, color: str) -> Shape:
    """Return `box` filled with the colour."""
    return Shape((box.contour,), color)


@lru_cache(64)
def frame(box: Box, stroke: float, color: str) -> Shape:
    """Return an outline, `stroke` thick, that lies inside `box`."""
    return Shape((box.contour, box.grown(-stroke).contour), color)


def bar(start: Point, end: Point, thickness: float, color: str) -> Shape:
    """Return a straight stroke with square ends, between two different points."""
    (x0, y0), (x1, y1) = start, end
    # (dx, dy) is half the thickness, at a right angle to the stroke.
    scale = thickness / 2 / hypot(x1 - x0, y1 - y0)
    dx, dy = (y0 - y1) * scale, (x1 - x0) * scale
    corners = ((x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy))
    return Shape((corners,), color)


def corners(box: Box, arm: float, thickness: float, color: str) -> list[Shape]:
    """Return the corners of a box alone, each with two arms. A whole outline could be read as a completion line."""
    strokes = []
    for x, y in box.contour:
        inward_x = arm if x == box.left else -arm
        inward_y = arm if y == box.top else -arm
        strokes += [bar((x, y), (x + inward_x, y), thickness, color), bar((x, y), (x, y + inward_y), thickness, color)]
    return strokes


def unit_vector(toward: Direction) -> Point:
    """Return the (dx, dy) of length 1 that points this way. A part that should be 0 is exactly 0."""
    angle = radians(45 * get_args(Direction).index(toward))  # the directions are listed clockwise from "right"
    return round(cos(angle), 9), round(sin(angle), 9)


def arrow(toward: Direction, centre: Point, length: float, color: str) -> Shape:
    """Return a solid arrow with its middle at `centre`."""
    # The outline is that of an arrow of length 1 that points right. The matrix turns, enlarges and moves it.
    lower_side = ((-0.5, 0.1), (0.1, 0.1), (0.1, 0.27))
    tip = (0.5, 0)
    upper_side = [(x, -y) for x, y in reversed(lower_side)]
    dx, dy = unit_vector(toward)
    matrix = (dx * length, dy * length, -dy * length, dx * length, *centre)
    outline = tuple(transform(matrix, point) for point in (*lower_side, tip, *upper_side))
    return Shape((outline,), color)


def bounds(items: Iterable[Item]) -> Box:
    """Return the box around the shapes and text among `items`, of which there must be some.

    Barcodes and pictures are not counted.
    """
    lefts, tops, rights, bottoms = zip(*_boxes(items), strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def _boxes(items: Iterable[Item]) -> Iterator[Box]:
    """Yield the box around each shape and text, those in groups too."""
    for item in items:
        if isinstance(item, Text):
            yield _text_bounds(item)
        elif isinstance(item, Shape) and item.contours:
            yield _shape_bounds(item)
        elif isinstance(item, Group):
            for box in _boxes(item.items):
                yield enclosing(transform(item.matrix, point) for point in box.contour)


@lru_cache(1024)
def _text_bounds(text: Text) -> Box:
    left, top, right, bottom = shaping.ink(text.text, text.font)
    scale_x, scale_y = text.height * text.squeeze, text.height
    return Box(scale_x * left + text.x, scale_y * top + text.y, scale_x * right + text.x, scale_y * bottom + text.y)


@lru_cache(256)
def _shape_bounds(shape: Shape) -> Box:
    return enclosing(point for contour in shape.contours for point in contour)


def on_page(items: list[Item], margin: float, reserved: Iterable[Item] = ()) -> Scene:
    """Return a scene that is just large enough for the items and a margin.

    It also has room for the `reserved` items, which are not drawn.
    """
    page = bounds([*items, *reserved]).grown(margin)
    return Scene(page.width, page.height, (moved(items, -page.left, -page.top),), margin)
