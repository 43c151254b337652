"""A mark at true size over many pages, with a map.

Every guide is upright or a small ×, because a level line could be read as a worksite's completion line.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import shapely

from markings.drawing import pen
from markings.drawing.style import Style
from markings.drawing.tag import template_of
from markings.language.words import words
from markings.layout.fit import best_page, on_one_page
from markings.layout.placing import backdrop, scale_to_fit
from markings.layout.small_print import HAIRLINE, RULER_LENGTH, ruler_with_caption
from markings.marks.base import Mark
from markings.media.paper import MARGIN, Size, orientations
from markings.messages import FieldError, Message, notify
from markings.scene.fonts import LABEL, PROSE
from markings.scene.geometry import Area, area
from markings.scene.items import BLACK, GREY, Box, Group, Item, Page, Point, Scene, Shape, moved

_DEFAULT_OVERLAP = 10  # mm
_MAX_TILES = 2000
_MIN_STEP = 20  # mm that each tile must add to the mark
_STRIP_WIDTH = 9  # mm beside each tile, for its ruler and name
_MAP_MARGIN = 2 * MARGIN


class Tile(NamedTuple):
    """One page's share of a mark."""

    row: int  # from 1
    column: int  # from 1
    core: Box  # the part of the mark that this tile is there for, without what it repeats of the next

    @property
    def part(self) -> str:
        """Return the tile's name on the map and in file names, such as "r2c3"."""
        return f"r{self.row}c{self.column}"


class Tiling(NamedTuple):
    """A mark divided into tiles."""

    page: Size  # the paper, the way round that is used
    tiles: list[Tile]  # in reading order, without those that would be blank


def tile_pages(
    scene: Scene, mark: Mark, style: Style, paper: Size, overlap: float | None, first_painted: Scene | None = None
) -> list[Page]:
    """Return a map and then the tiles of a mark's scene, or a single page if it fits one at true size.

    Neighbours share `overlap` mm, or the default if that is None. `first_painted`, if given, decides the grid.
    """
    if scale_to_fit(scene, best_page(scene, paper).room) == 1:
        return [Page(on_one_page(scene, mark, style, paper), mark.name)]
    overlap = overlap or _DEFAULT_OVERLAP
    background = backdrop(mark, style, scene.content)
    if template_of(mark, style):
        note = Message(
            "barcode-across-tiles",
            "A barcode that lies across two tiles may not scan. Use a paper that holds the whole tag.",
        )
        notify(note)

    whole = scene._replace(items=(*background, *scene.items))
    ink = area(whole.items)
    lost = (2 * MARGIN + _STRIP_WIDTH + overlap, 2 * MARGIN + overlap)
    tiling = fewest_tiles(ink, paper, lost, overlap, first_painted, scene.unbroken)
    captions = words(mark.language)["pages"]
    steps = [captions["print"], captions["join"]]
    pages = [tile_map(whole, Box(*ink.bounds), tiling, mark.name, mark.language, steps)]
    for tile in tiling.tiles:
        pages.append(_tile_page(tile, tiling.page, overlap, mark, scene, background))
    return pages


def _tile_page(tile: Tile, page: Size, overlap: float, mark: Mark, scene: Scene, background: tuple[Item, ...]) -> Page:
    """Return one tile's page: a window on the scene, with crosses to join it by, and the strip at its side."""
    width, height = page
    left, top = tile.core.left, tile.core.top
    window = Box(left, top, left + width - 2 * MARGIN - _STRIP_WIDTH, top + height - 2 * MARGIN)
    # Each cross is in the middle of an overlap, so it falls on the same spot of the mark as its neighbour's.
    crosses = []
    for corner in window.grown(-overlap / 2).contour:
        crosses += _cross(corner, overlap * 0.3)
    view = moved((*background, *crosses, *scene.items), MARGIN - left, MARGIN - top)._replace(clip=window)
    strip = side_strip(tile, mark.name, mark.language, width - MARGIN - _STRIP_WIDTH + 2, height, BLACK)
    return Page(Scene(width, height, (view, *strip)), f"{mark.name} {tile.part}", tile.part)


def _cross(centre: Point, arm: float) -> list[Shape]:
    """Return the two strokes of an × that reaches `arm` mm each way from its centre."""
    x, y = centre
    return [
        pen.bar((x - arm, y - arm), (x + arm, y + arm), HAIRLINE, GREY),
        pen.bar((x - arm, y + arm), (x + arm, y - arm), HAIRLINE, GREY),
    ]


def fewest_tiles(
    ink: Area, paper: Size, lost: Size, overlap: float, first_painted: Scene | None, unbroken: Box | None
) -> Tiling:
    """Return the tiles that cover the ink, with the paper the way round that needs fewer.

    `lost` is the mm of each page, across and down, that add nothing to the mark: its margins and its overlap. With
    `first_painted`, that scene decides the way round, and the grid starts at the corner of its content. The grid
    is then moved so that one tile has all of `unbroken`. Raise FieldError if too little of a page is left, or if there
    would be too many tiles.
    """
    lost_across, lost_down = lost
    if min(paper) - max(lost) < _MIN_STEP:
        fault = Message(
            "overlap-too-large",
            "An overlap of {overlap:g} mm leaves too little of this paper. Use a larger one.",
            overlap=overlap or lost_across / 2,  # on a stencil, the option sets the border instead
        )
        raise FieldError(fault)

    shapely.prepare(ink)  # it is tested against every tile
    if first_painted:
        extent = first_painted.content
        deciding_ink = area(first_painted.items)
    else:
        extent = Box(*ink.bounds)
        deciding_ink = ink

    def tiles_over(covered: Area, page: Size) -> list[Tile]:
        width, height = page
        step = (width - lost_across, height - lost_down)
        corner = (extent.left, extent.top)
        if unbroken:
            corner = _corner_to_keep_whole(unbroken, corner, step)
        return list(_inked_tiles(covered, corner, step, overlap))

    best = min(orientations(paper), key=lambda page: len(tiles_over(deciding_ink, page)))
    return Tiling(best, tiles_over(ink, best))


def _corner_to_keep_whole(box: Box, corner: Point, step: Size) -> Point:
    """Return the corner of a grid, moved left or up if one of its lines would run through the box."""
    starts = []
    for start, pitch, near, far in zip(corner, step, (box.left, box.top), (box.right, box.bottom), strict=True):
        to_next_line = (start - near) % pitch
        is_split = to_next_line < far - near <= pitch
        starts.append(start - to_next_line if is_split else start)
    return starts[0], starts[1]


def _inked_tiles(ink: Area, corner: Point, step: Size, overlap: float) -> Iterator[Tile]:
    """Yield each tile that has ink, of a grid that starts at `corner` and repeats every `step` mm."""
    across, down = step
    _, _, ink_right, ink_bottom = ink.bounds
    extent = Box(*corner, ink_right, ink_bottom)
    columns = _count_tiles(extent.width, across, overlap)
    rows = _count_tiles(extent.height, down, overlap)
    if rows * columns > _MAX_TILES:
        fault = Message(
            "too-many-tiles",
            "This would take {rows:,} tiles, and the limit is {max_tiles:,}. Use larger paper.",
            rows=rows * columns,
            max_tiles=_MAX_TILES,
        )
        raise FieldError(fault)

    for row in range(rows):
        for column in range(columns):
            left = extent.left + column * across
            top = extent.top + row * down
            right = left + across
            bottom = top + down
            # The last column and row have no next tile, so their overlap is theirs alone to show.
            if column == columns - 1:
                right += overlap
            if row == rows - 1:
                bottom += overlap
            core = Box(left, top, right, bottom)
            if ink.intersects(shapely.box(*core.grown(-1e-6))):  # ink that only touches its edge does not count
                yield Tile(row + 1, column + 1, core)


def _count_tiles(length: float, step: float, overlap: float) -> int:
    """Return how many tiles cover `length` mm in one direction."""
    return max(1, ceil((length - overlap) / step - 1e-9))  # a rounding error must not add a tile


def side_strip(tile: Tile, name: str, language: str, x: float, page_height: float, color: str) -> list[Item]:
    """Return a ruler that runs down the page at `x`, and beside it a line that names the tile and its mark."""
    captions = words(language)["pages"]
    top = MARGIN + 8
    room = page_height - 2 * top
    length = min(RULER_LENGTH, int(room // 10 * 10))  # in whole cm
    position = captions["tile"].format(row=tile.row, column=tile.column)
    return ruler_with_caption((x, top), length, language, f"{position} · {name} · ", room, color)


def tile_map(scene: Scene, ink: Box, tiling: Tiling, name: str, language: str, steps: list[str]) -> Page:
    """Return a page with the steps to follow, and below them the scene, reduced, with each tile marked on it.

    `ink` is the box of the mark, whose size the title gives.
    """
    captions = words(language)["pages"]
    width, height = tiling.page
    room = width - 2 * _MAP_MARGIN
    text_height = min(2.6, min(width, height) / 80)
    title = captions["map"].format(
        name=name, count=len(tiling.tiles), width=f"{ink.width:.0f}", height=f"{ink.height:.0f}"
    )
    texts, bottom = pen.paragraph_from_start(title, LABEL, 1.5 * text_height, (_MAP_MARGIN, _MAP_MARGIN), room, BLACK)
    for step in [*steps, captions["blank"]]:
        lines, bottom = pen.paragraph_from_start(
            step, PROSE, text_height, (_MAP_MARGIN, bottom + text_height), room, BLACK
        )
        texts += lines

    top = bottom + 2 * text_height
    extent = Box(*shapely.total_bounds([shapely.box(*tile.core) for tile in tiling.tiles]))
    scale = min(room / extent.width, (height - _MAP_MARGIN - top) / extent.height)
    items: list[Item] = [Group(scene.items, clip=extent)]
    for tile in tiling.tiles:
        items += _tile_on_map(tile, scale)
    picture = moved(items, _MAP_MARGIN - extent.left * scale, top - extent.top * scale, scale)
    return Page(Scene(width, height, (*texts, picture)), f"{name} map", "map")


def _tile_on_map(tile: Tile, scale: float) -> list[Item]:
    """Return a tile's corners and name in the mark's coordinates, sized to be read once reduced to `scale`.

    Only the corners are drawn: a grid line across the box could be read as a completion line.
    """
    cell = tile.core.grown(-0.4 / scale)
    arm = min(cell.width, cell.height) / 8
    items: list[Item] = [*pen.corners(cell, arm, HAIRLINE / scale, GREY)]
    text_height = min(2.4 / scale, cell.width / 8)
    middle = ((cell.left + cell.right) / 2, (cell.top + cell.bottom + text_height) / 2)
    items.append(pen.line(tile.part, LABEL, text_height, middle, BLACK))
    return items
