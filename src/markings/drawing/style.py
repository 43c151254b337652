"""What a drawing needs to know beyond the mark itself."""

from typing import NamedTuple

from markings.marks.template import Templates

ORANGE = "#f25400"
RED = "#d8001d"


class LabelSize(NamedTuple):
    """A label's size, and the strips at its edges that must stay blank, in millimetres."""

    width: float
    height: float
    margin_x: float = 2  # at the left, and at the right
    margin_y: float = 2  # at the top, and at the bottom

    def turned(self) -> "LabelSize":
        """Return the same label after a quarter turn."""
        return LabelSize(self.height, self.width, self.margin_y, self.margin_x)


class Style(NamedTuple):
    """How the marks of one piece of work are drawn, and what they are printed on."""

    templates: Templates
    color: str | None = None  # None for each mark's own
    background: str | None = None  # None for bare paper
    dpi: int = 300  # the grid of dots that barcodes keep to
    label: LabelSize | None = None  # what a tag is laid out for; None for its template's size
    mono: bool = False  # whether the printer has one colour
    stencil: bool = False  # whether the drawing will be cut out
    engrave: bool = False  # whether a tag will be cut from metal, and marked on it
    exercise: bool = False  # whether every label is marked as an exercise
    tape: tuple[float, float] | None = None  # in mm: its printable height, and the blank edge on each side

    @property
    def paint(self) -> str:
        """Return the colour of a wall mark, which is orange unless another is given."""
        return self.color or ORANGE
