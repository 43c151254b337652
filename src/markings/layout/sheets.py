"""Many marks to a page: sticker stock, or plain paper with cut marks."""

from collections.abc import Iterable, Iterator, Sequence
from math import floor
from typing import NamedTuple

from markings.drawing import draw, pen
from markings.drawing.style import LabelSize, Style
from markings.drawing.tag import template_of
from markings.layout.label import as_plate, on_label
from markings.layout.options import Layout
from markings.layout.placing import floor_to_dots
from markings.layout.small_print import HAIRLINE
from markings.marks.base import Mark
from markings.media.paper import MARGIN, Size, orientations, paper_size
from markings.media.stock import find_stock, grid_cells
from markings.messages import FieldError, Message
from markings.scene.items import GREY, MM_PER_INCH, Box, Item, Page, Point, Scene, moved
from markings.validation.model import parse_size

INSET = 2  # mm between a label's edge and its ink
_PLAIN_MARGIN = MARGIN - INSET  # mm round the cells on plain paper; the printer need not reach their blank inset
_CUT_MARK_ARM = 1.5  # mm
_PLATE_GAP = 3  # mm between plates on a blank, so that no line is cut twice


class Grid(NamedTuple):
    """The cells of a sheet, in reading order."""

    page: Size
    cells: tuple[Box, ...]
    cut_marks: bool  # plain paper has them, and sticker stock does not


class Sticker(NamedTuple):
    """A mark that is drawn to fill any one cell of `grid`."""

    mark: Mark
    scene: Scene
    grid: Grid


class _Placed(NamedTuple):
    sticker: Sticker
    cell: Box


class Sheets:
    """Draws marks as stickers for a layout's `sheet`, and fills pages with them."""

    def __init__(self, layout: Layout, style: Style) -> None:
        self._layout = layout
        self._style = style
        self._sheet = layout.sheet or ""
        self._stock = find_stock(self._sheet)  # None for plain paper
        self._offset = layout.offset or (0, 0)
        self._half_dot = MM_PER_INCH / style.dpi / 2
        # By the size of a cell on plain paper. A stock has one grid, under None.
        self._grids: dict[Size | None, tuple[Grid, LabelSize]] = {}

    def draw_sticker(self, mark: Mark) -> Sticker:
        """Return the mark drawn for one cell. Raise FieldError if the mark or the options do not suit the sheet."""
        cell_size = None if self._stock else self._plain_cell_size(mark)
        if cell_size not in self._grids:
            grid = self._make_grid(cell_size)
            if not self._grids:
                # Check `start` and `used` against the first sheet here, where a fault gets a mark's place.
                self._layout.free_cells(len(grid.cells))
            self._grids[cell_size] = grid, self._label_for(grid)
        grid, label = self._grids[cell_size]
        if self._layout.engrave:
            return Sticker(mark, as_plate(mark, self._style, LabelSize(label.width, label.height)), grid)
        scene = on_label(mark, self._style, label, may_turn=self._stock is not None)
        return Sticker(mark, scene, grid)

    def fill(self, stickers: Iterable[Sticker]) -> Iterator[tuple[Page, tuple[Mark, ...]]]:
        """Yield each sheet's page, with the marks on it.

        A sheet ends when it is full, or when plain paper needs cells of another size. Only the first may be part used.
        """
        placed: list[_Placed] = []
        free_cells: list[Box] = []
        grid = None
        for sticker in stickers:
            cells = sticker.grid.cells
            if grid is None:
                free_cells = [cells[number - 1] for number in self._layout.free_cells(len(cells))]
            elif not free_cells or sticker.grid is not grid:
                yield self._draw_page(grid, placed)
                placed = []
                free_cells = list(cells)
            grid = sticker.grid
            placed.append(_Placed(sticker, free_cells.pop(0)))
        if grid:
            yield self._draw_page(grid, placed)

    def _plain_cell_size(self, mark: Mark) -> Size:
        """Return the size of the mark's cell on plain paper: `label`, or its own size as far as the paper allows."""
        if self._layout.label:
            return parse_size(self._layout.label)
        template = template_of(mark, self._style)
        if template:
            return template.size
        content = draw(mark, self._style).content
        short_side, long_side = (side - 2 * _PLAIN_MARGIN for side in sorted(paper_size(self._sheet)))
        needs_landscape = content.width > content.height and content.width > short_side
        if needs_landscape:
            max_width, max_height = long_side, short_side
        else:
            max_width, max_height = short_side, long_side
        return min(max_width, content.width + 2 * INSET), min(max_height, content.height + 2 * INSET)

    def _make_grid(self, cell_size: Size | None) -> Grid:
        """Return the stock's grid, or that of plain paper the way round that has more cells of this size."""
        if self._stock:
            return Grid(paper_size(self._stock.page), tuple(self._stock.cells()), cut_marks=False)
        assert cell_size
        gap = _PLATE_GAP if self._layout.engrave else 0
        grids = [_plain_grid(page, cell_size, gap) for page in orientations(paper_size(self._sheet))]
        fullest = max(grids, key=lambda grid: len(grid.cells))
        if not fullest.cells:
            width, height = cell_size
            fault = Message(
                "too-large-for-sheet",
                "{width:g} × {height:g} mm does not fit this paper. Use a larger paper, a smaller "
                "label, or `fit` or `tile` in place of `sheet`.",
                width=width,
                height=height,
            )
            raise FieldError(fault)
        return fullest

    def _label_for(self, grid: Grid) -> LabelSize:
        """Return the size and margins of a grid's labels, or raise FieldError if the offset moves ink off the page.

        Every cell gets the same margins: enough for the one nearest the paper's edge.
        """
        first, last = grid.cells[0], grid.cells[-1]
        page_width, page_height = grid.page
        gap_x = min(first.left, page_width - last.right)
        gap_y = min(first.top, page_height - last.bottom)
        margin_x = max(INSET, MARGIN - gap_x)
        margin_y = max(INSET, MARGIN - gap_y)
        right, down = self._offset
        _check_shift(right, gap_x + margin_x)
        _check_shift(down, gap_y + margin_y)
        # A sticker moves by up to half a dot to reach the dot grid. Plain paper is cut where the marks are.
        slack = 0 if grid.cut_marks else self._half_dot
        return LabelSize(first.width, first.height, margin_x + slack, margin_y + slack)

    def _draw_page(self, grid: Grid, placed: list[_Placed]) -> tuple[Page, tuple[Mark, ...]]:
        """Return a sheet's page, with each sticker at the dot nearest to its cell, and the marks on it."""
        right, down = self._offset
        dpi = self._style.dpi
        items: list[Item] = []
        for sticker, cell in placed:
            x = floor_to_dots(cell.left + right + self._half_dot, dpi)
            y = floor_to_dots(cell.top + down + self._half_dot, dpi)
            items.append(moved(sticker.scene.items, x, y))
        if grid.cut_marks:
            cells = [cell for _, cell in placed]
            printable = Box(0, 0, *grid.page).grown(-MARGIN)
            items.append(moved(cut_marks(cells, printable, HAIRLINE, GREY), right, down))
        marks = tuple(sticker.mark for sticker, _ in placed)
        return Page(Scene(*grid.page, tuple(items)), name_of_sheet(marks)), marks


def name_of_sheet(marks: Sequence[Mark]) -> str:
    """Return what a person would call a page with these marks on it."""
    return marks[0].name if len(marks) == 1 else f"{marks[0].name} … {marks[-1].name}"


def _check_shift(shift: float, blank: float) -> None:
    """Raise FieldError if a shift is more than the `blank` mm between the ink and the page's edge."""
    if abs(shift) > blank:
        fault = Message(
            "offset-off-page",
            "An offset of {shift:g} mm moves ink off this page. Give {gap:.1f} or less.",
            shift=shift,
            gap=blank,
        )
        raise FieldError(fault)


def _plain_grid(page: Size, cell_size: Size, gap: float) -> Grid:
    """Return a grid of as many cells as fit, in the middle of the page. It may have none."""
    page_width, page_height = page
    width, height = cell_size
    across, down = width + gap, height + gap
    columns = _count_cells(page_width + gap, across)
    rows = _count_cells(page_height + gap, down)
    corner = ((page_width + gap - columns * across) / 2, (page_height + gap - rows * down) / 2)
    cells = grid_cells(cell_size, columns, rows, corner, pitch=(across, down))
    return Grid(page, tuple(cells), cut_marks=not gap)


def _count_cells(page_side: float, cell_side: float) -> int:
    """Return how many cells fit along one side of plain paper."""
    return floor((page_side - 2 * _PLAIN_MARGIN) / cell_side + 1e-9)  # a rounding error must not cost a cell


def cut_marks(cells: list[Box], printable: Box, thickness: float, color: str) -> Iterator[Item]:
    """Yield the arms of a small cross at each corner of the cells.

    Where a printer cannot reach a corner, its arms slide in along their cuts.
    """
    half_line = thickness / 2
    for x, y in _distinct_corners(cells):
        reachable_x = min(max(x, printable.left), printable.right)
        reachable_y = min(max(y, printable.top), printable.bottom)
        level = Box(reachable_x - _CUT_MARK_ARM, y - half_line, reachable_x + _CUT_MARK_ARM, y + half_line)
        upright = Box(x - half_line, reachable_y - _CUT_MARK_ARM, x + half_line, reachable_y + _CUT_MARK_ARM)
        for arm in (level, upright):
            if arm.overlaps(printable):
                yield pen.rectangle(arm.within(printable), color)


def _distinct_corners(cells: list[Box]) -> list[Point]:
    """Return the cells' corners in order, with those that neighbours share given once."""
    corners = []
    for cell in cells:
        for x, y in cell.contour:
            corners.append((round(x, 3), round(y, 3)))
    return list(dict.fromkeys(corners))
