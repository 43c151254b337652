"""Several small labels, such as those of tubes, at their own size on one label of a roll. Lengths are in mm."""

from collections.abc import Sequence
from math import floor
from typing import NamedTuple

from markings.drawing import draw
from markings.drawing.style import Style
from markings.drawing.tag import template_of
from markings.layout.label import DOT_TOLERANCE, label_length
from markings.layout.placing import floor_to_dots
from markings.layout.sheets import INSET, cut_marks, name_of_sheet
from markings.marks.base import Mark
from markings.media.paper import Size
from markings.media.roll import Roll
from markings.media.stock import grid_cells
from markings.scene.items import BLACK, Box, Item, Page, Scene, moved

_CUT_MARK_THICKNESS = 0.26  # two dots at 203 dpi


class RollGrid(NamedTuple):
    """The cells on one label of a roll, in reading order."""

    label: Size
    printable: Box
    cells: tuple[Box, ...]


class SmallLabel(NamedTuple):
    """A mark that is drawn to fill any one cell of `grid`."""

    scene: Scene
    grid: RollGrid


def as_small_label(mark: Mark, style: Style, roll: Roll, requested: Size | None) -> SmallLabel | None:
    """Return the mark at its template's size, if that asks for it and two or more fit the label. Or else None.

    `requested` is as for `on_roll`. On a continuous roll, a label is otherwise one row of cells.
    """
    template = template_of(mark, style)
    if not template or not template.spec.keep_size or roll.tape:
        return None
    width, height = template.size
    edge = max(0, roll.margin - INSET)  # a cell's own blank margin may lie in the printer's
    shortest, _ = roll.lengths
    length = label_length(roll, requested) or max(shortest, height + 2 * edge)
    columns = floor((roll.width - 2 * edge) / width + 1e-9)  # a rounding error must not cost a cell
    rows = floor((length - 2 * edge) / height + 1e-9)
    if columns * rows < 2:
        return None
    corner = ((roll.width - columns * width) / 2, (length - rows * height) / 2)
    cells = tuple(grid_cells(template.size, columns, rows, corner, pitch=template.size))
    printable = Box(0, 0, roll.width, length).grown(-roll.margin)
    return SmallLabel(draw(mark, style), RollGrid((roll.width, length), printable, cells))


def page_of_small_labels(labels: Sequence[tuple[Mark, SmallLabel]], dpi: int) -> Page:
    """Return one label of the roll with these on it, which share one grid, and with marks to cut them apart by."""
    grid = labels[0][1].grid
    cells = list(grid.cells[: len(labels)])
    items: list[Item] = list(cut_marks(cells, grid.printable, _CUT_MARK_THICKNESS, BLACK))
    for (_, label), cell in zip(labels, cells, strict=True):
        items.append(moved(label.scene.items, floor_to_dots(cell.left, dpi), floor_to_dots(cell.top, dpi)))
    width, length = grid.label
    scene = Scene(width, floor_to_dots(length + DOT_TOLERANCE, dpi), tuple(items))
    return Page(scene, name_of_sheet([mark for mark, _ in labels]))
