"""A stencil on its sheet: whole, fitted to a page, or as tiles that are each one piece."""

import shapely
from shapely import affinity

from markings.language.words import words
from markings.layout import tiles
from markings.layout.fit import best_page, note_any_reduction
from markings.layout.options import MIN_BRIDGE, Layout
from markings.layout.placing import centred, scale_to_fit
from markings.layout.small_print import format_scale, small_print
from markings.layout.stencil import MAX_DEFAULT_BRIDGE, Stencil, make_stencil, without_slivers
from markings.media.paper import MARGIN, Size, orientations, paper_size
from markings.messages import Message, notify
from markings.scene.geometry import Area, contours
from markings.scene.items import BLACK, Box, Contour, Cut, Item, Page, Scene, Shape
from markings.storage.home import is_practice

_BORDER = 20  # mm of material round a stencil, against overspray
_TILE_BORDER = 13  # mm round a tile's window unless `overlap` is given; a narrower one has no room for the side strip
_NOTCH_DEPTH = 2.5  # mm
_PALE = "#999999"  # for guides and small print, which are not to be cut
_LINE_WIDTH = 0.3  # mm


def stencil_pages(
    scene: Scene, name: str, language: str, layout: Layout, first_painted: Scene | None = None
) -> list[Page]:
    """Return the pages of a scene's stencil, and give a note of the size of its frame.

    `first_painted`, if given, decides the grid of tiles. Raise FieldError if the scene cannot be cut.
    """
    if layout.fit:
        return [_fitted_page(scene, paper_size(layout.fit), name, language, layout)]

    stencil = make_stencil(scene.items, layout.bridge)
    if not layout.tile:
        any_size = Box(*stencil.cut.bounds).grown(max(_BORDER, 2 * stencil.bridge))
        return [_whole_page(stencil, any_size, name, language, layout)]

    paper = paper_size(layout.tile)
    if frame := _frame_on_one_sheet(stencil, paper):
        return [_whole_page(stencil, frame, name, language, layout)]
    border = _tile_border(stencil, layout, keeps_grid=first_painted is not None)
    tiling = tiles.fewest_tiles(stencil.cut, paper, (2 * border, 2 * border), 0, first_painted, scene.unbroken)
    return _tiled_pages(stencil, tiling, border, name, language, layout)


def stencil_page(cut: Area, frame: Contour, guides: list[Item], layout: Layout, name: str, part: str = "") -> Page:
    """Return a page that shows the openings, the frame and the guides, and carries the cut lines for a cutter.

    The page reaches from the origin to the frame's far corner.
    """
    openings = contours(cut)
    stroke = _LINE_WIDTH if layout.outline else 0  # a shape with no stroke is filled
    width = max(x for x, _ in frame)
    height = max(y for _, y in frame)
    if is_practice():  # a tile, or one letter of a kit, has no room to cut the word
        word = words("en")["pages"]["exercise"]
        guides = [*guides, small_print(word, (MARGIN, MARGIN + 4), width - 2 * MARGIN, 4)]
    items = (*guides, frame_line(frame), Shape(openings, layout.color or BLACK, stroke))
    return Page(Scene(width, height, items), name, part, Cut(frame, openings))


def frame_line(frame: Contour) -> Shape:
    """Return the pale line that shows a stencil's outer edge."""
    return Shape((frame,), _PALE, _LINE_WIDTH)


def _min_margin(bridge: float) -> float:
    """Return the least material, in mm, at a page's edge: wider than a bridge, and beyond the printer's margin."""
    return max(MARGIN, bridge + 1)


def _fitted_page(scene: Scene, paper: Size, name: str, language: str, layout: Layout) -> Page:
    """Return the stencil on one page. The scene is reduced before it is bridged, so bridges keep their width."""
    frame, room = best_page(scene, paper, _min_margin(layout.bridge or MIN_BRIDGE))
    scale = scale_to_fit(scene, room)
    stencil = make_stencil(centred(scene, room, scale), layout.bridge)
    note_any_reduction(scale)
    return _whole_page(stencil, frame, name, language, layout, scale=scale)


def _frame_on_one_sheet(stencil: Stencil, paper: Size) -> Box | None:
    """Return a frame of the paper's size with the stencil in its middle, or None if it needs more than one sheet."""
    bounds = Box(*stencil.cut.bounds)
    needed = bounds.grown(_min_margin(stencil.bridge) - 1e-6)  # an exact fit counts, despite rounding
    for width, height in orientations(paper):
        if needed.width <= width and needed.height <= height:
            left = (bounds.left + bounds.right - width) / 2
            top = (bounds.top + bounds.bottom - height) / 2
            return Box(left, top, left + width, top + height)
    return None


def _whole_page(stencil: Stencil, frame: Box, name: str, language: str, layout: Layout, *, scale: float = 1) -> Page:
    """Return the page of a stencil in one piece, with a caption if there is space below the openings.

    `frame` is the page, in the stencil's own coordinates. `scale` is only stated: the stencil is reduced already.
    """
    width, height = frame.sides
    cut = affinity.translate(stencil.cut, -frame.left, -frame.top)
    note_frame(width, height, stencil.bridge)
    guides: list[Item] = []
    space_below = height - Box(*cut.bounds).bottom
    if space_below > MARGIN + 4:
        measures = words(language)["pages"]["frame"].format(
            width=f"{width:.1f}", height=f"{height:.1f}", bridge=f"{stencil.bridge:g}"
        )
        caption = f"{name} · {format_scale(scale)} · {measures}"
        guides.append(small_print(caption, (MARGIN, height - MARGIN - 0.8), width - 2 * MARGIN, 2.2, _PALE))
    return stencil_page(cut, Box(0, 0, width, height).contour, guides, layout, name)


def note_frame(width: float, height: float, bridge: float) -> None:
    """Tell the user the frame's size, to check after importing, as cutting programs often rescale."""
    note = Message(
        "stencil-frame",
        "Frame {width:.1f} × {height:.1f} mm. Bridges {bridge:g} mm or more.",
        width=width,
        height=height,
        bridge=bridge,
    )
    notify(note)


def _tiled_pages(
    stencil: Stencil, tiling: tiles.Tiling, border: float, name: str, language: str, layout: Layout
) -> list[Page]:
    """Return a map and then the stencil's tiles.

    Each tile has a solid border, and the windows inside the borders meet edge to edge.
    """
    width, height = tiling.page
    note_frame(width, height, stencil.bridge)
    pages = [_map_page(stencil, tiling, name, language)]

    frame = _notched_frame(width, height, border)
    window = Box(border, border, width - border, height - border)
    corner_dots = [Shape((Box(x, y, x, y).grown(0.4).contour,), _PALE) for x, y in window.contour]
    for tile in tiling.tiles:
        piece = without_slivers(stencil.cut.intersection(shapely.box(*tile.core)))
        piece = affinity.translate(piece, border - tile.core.left, border - tile.core.top)
        guides: list[Item] = [*corner_dots]
        if border >= _TILE_BORDER:
            guides += tiles.side_strip(tile, name, language, width - MARGIN - 7, height, _PALE)
        pages.append(stencil_page(piece, frame, guides, layout, f"{name} {tile.part}", tile.part))
    return pages


def _tile_border(stencil: Stencil, layout: Layout, *, keeps_grid: bool) -> float:
    """Return the width of a tile's border in mm, which leaves more than a bridge of material behind each notch."""
    bridge = stencil.bridge
    if keeps_grid:
        # A worksite's first row makes its default bridges narrower, and that must not move the grid.
        bridge = layout.bridge or MAX_DEFAULT_BRIDGE
    return max(layout.overlap or _TILE_BORDER, bridge + _NOTCH_DEPTH + 1, MARGIN)


def _map_page(stencil: Stencil, tiling: tiles.Tiling, name: str, language: str) -> Page:
    """Return the page that shows where each tile of a stencil goes, and says how to use them."""
    captions = words(language)["pages"]
    width, height = tiling.page
    steps = [captions["print"], captions["spray"].format(width=f"{width:g}", height=f"{height:g}")]
    bounds = Box(*stencil.cut.bounds)
    picture = Scene(bounds.right, bounds.bottom, (Shape(contours(stencil.cut), _PALE),))
    return tiles.tile_map(picture, bounds, tiling, name, language, steps)


def _notched_frame(width: float, height: float, border: float) -> Contour:
    """Return a tile's outer edge, with V-shaped notches in line with the edges of its window, to line it up by."""
    top_and_bottom = [(x, y) for x in (border, width - border) for y in (0, height)]
    left_and_right = [(x, y) for y in (border, height - border) for x in (0, width)]
    centres = shapely.points(top_and_bottom + left_and_right)
    notches = shapely.buffer(centres, _NOTCH_DEPTH, quad_segs=1)  # one segment a quarter makes a diamond
    (frame,) = contours(shapely.box(0, 0, width, height).difference(shapely.union_all(notches)))
    return frame
