"""What pages carry beside their marks: a scale, a line of instructions, a ruler."""

from markings.drawing import pen
from markings.language.words import words
from markings.scene.fonts import PROSE
from markings.scene.items import BLACK, Box, Group, Item, Point, Text

HAIRLINE = 0.2  # mm, the thickness of a guide line
RULER_LENGTH = 100  # mm, where the page has room


def format_scale(scale: float) -> str:
    """Return a scale of 1 or less as a ratio, such as "1:2.5" for 0.4."""
    if scale == 1:
        return "1:1"
    if scale < 0.99:
        return f"1:{1 / scale:.3g}"
    return f"1:{1 / scale:.4f}"  # three figures could round a slight reduction to "1:1"


def small_print(text: str, at: Point, room: float, height: float = 2.4, color: str = BLACK) -> Text:
    """Return one line of text that starts at `at`, `height` mm high, or less if it would be over `room` mm wide."""
    scale = min(1, room / pen.width(text, PROSE, height))
    return pen.line(text, PROSE, height * scale, at, color, "left")


def ruler(at: Point, length: int, color: str) -> list[Item]:
    """Return a ruler for checking the printer's scale, which runs `length` mm down from `at`.

    It is upright so that it cannot pass for a completion line.
    """
    x, y = at
    half_line = HAIRLINE / 2
    items: list[Item] = [pen.rectangle(Box(x, y, x + HAIRLINE, y + length), color)]
    for mm in range(0, length + 1, 10):
        tick_length = 3.5 if mm % 50 == 0 else 2
        tick = Box(x, y + mm - half_line, x + tick_length, y + mm + half_line)
        items.append(pen.rectangle(tick, color))
    return items


def ruler_with_caption(
    at: Point, length: int, language: str, before: str = "", room: float | None = None, color: str = BLACK
) -> list[Item]:
    """Return a ruler, and along it a line that says how long it should be. `before` begins that line.

    The line is at most `room` mm long, or as long as the ruler.
    """
    x, top = at
    check = words(language)["pages"]["check"].format(length=length)
    line = small_print(before + check, (0, 0), room or length, 2, color)
    quarter_turn = (0, 1, -1, 0, x + 4.7, top)
    return [*ruler(at, length, color), Group((line,), quarter_turn)]
