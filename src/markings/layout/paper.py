"""Paper sizes, and the small print that pages carry."""

from typing import Annotated

from pydantic import AfterValidator

from markings.drawing import pen
from markings.marks.model import Typed, parse_size
from markings.problems import FieldError, either, quote
from markings.scene.fonts import PROSE
from markings.scene.items import BLACK, Box, Item, Point, Text

Size = tuple[float, float]

MARGIN = 5  # mm that office printers cannot reach
HAIRLINE = 0.2
RULER = 100

PAPERS = {
    "a6": (105.0, 148.0),
    "a5": (148.0, 210.0),
    "a4": (210.0, 297.0),
    "a3": (297.0, 420.0),
    "letter": (215.9, 279.4),
    "legal": (215.9, 355.6),
    "tabloid": (279.4, 431.8),
    # Half an inch less than the mat, as craft cutters do not reach its edge.
    "mat-12x12": (292.0, 292.0),
    "mat-12x24": (292.0, 596.0),
}


def paper_size(name: str) -> tuple[float, float]:
    try:
        width, height = PAPERS.get(name.strip().lower()) or parse_size(name)
    except FieldError:
        raise FieldError(f"{quote(name)} is not a paper. Write {either(PAPERS)}, or a size in mm: 300x600.") from None
    if min(width, height) < 60:
        raise FieldError(f"{quote(name)} is too small for a page. Give 60 mm or more each way, or use label.")
    return width, height


def _paper(text: str) -> str:
    paper_size(text)
    return text.strip().lower()


Paper = Annotated[Typed, AfterValidator(_paper)]


def scale_text(scale: float) -> str:
    return "1:1" if scale == 1 else f"1:{1 / scale:.3g}" if scale < 0.99 else f"1:{1 / scale:.4f}"


def small_print(text: str, at: Point, room: float, height: float = 2.4, color: str = BLACK) -> Text:
    """One line of our own, made smaller if the paper is narrow."""
    return pen.line(text, PROSE, height * min(1, room / pen.width(text, PROSE, height)), at, color, "left")


def ruler(at: Point, length: int, color: str) -> list[Item]:
    """A check ruler that runs down from `at`. It is upright so that it cannot pass for a completion line."""
    x, y = at
    half = HAIRLINE / 2
    items: list[Item] = [pen.rectangle(Box(x, y, x + HAIRLINE, y + length), color)]
    for step in range(0, length + 1, 10):
        items.append(pen.rectangle(Box(x, y + step - half, x + (2 if step % 50 else 3.5), y + step + half), color))
    return items
