"""Small stencils side by side on a page, each with its own edge to cut along."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import shapely
from shapely import affinity

from markings.layout.options import Layout
from markings.layout.stencil_pages import frame_line, stencil_page
from markings.media.paper import MARGIN, Size, orientations
from markings.scene.geometry import Area
from markings.scene.items import Box, Item, Page

BORDER = 9  # mm of material round each stencil


class NestedPage(NamedTuple):
    """A page, and the names of the stencils on it."""

    page: Page
    names: list[str]


def fits(cut: Area, paper: Size) -> bool:
    """Return whether a stencil's openings and their border fit the paper, one way round or the other."""
    return any(_fits_unturned(cut, size) for size in orientations(paper))


def nested_pages(cuts: Mapping[str, Area], paper: Size, layout: Layout) -> list[NestedPage]:
    """Return pages with the stencils on them in order, with the paper the way round that takes fewer.

    `cuts` has the openings of each stencil by name. Each must pass `fits`.
    """
    arrangements = {}
    for size in orientations(paper):
        if all(_fits_unturned(cut, size) for cut in cuts.values()):
            arrangements[size] = list(_arrange_in_rows(cuts, size))

    pages = []
    if not arrangements:  # some need portrait paper and some landscape, so each gets a page of its own
        for name, cut in cuts.items():
            pages += nested_pages({name: cut}, paper, layout)
        return pages

    best_size = min(arrangements, key=lambda size: len(arrangements[size]))
    for frames in arrangements[best_size]:
        page = _draw_page(cuts, frames, best_size, layout)
        pages.append(NestedPage(page, list(frames)))
    return pages


def _frame_of(cut: Area) -> Box:
    """Return the box of a stencil's openings and their border."""
    return Box(*cut.bounds).grown(BORDER)


def _fits_unturned(cut: Area, page: Size) -> bool:
    page_width, page_height = page
    frame = _frame_of(cut)
    return frame.width <= page_width and frame.height <= page_height


def _arrange_in_rows(cuts: Mapping[str, Area], page: Size) -> Iterator[dict[str, Box]]:
    """Yield, for each page, where the frame of each of its stencils lies, in rows from the top left.

    A border may lie in the margin that the printer cannot reach, as it has no ink.
    """
    page_width, page_height = page
    frames: dict[str, Box] = {}
    left = row_top = row_bottom = 0.0
    for name, cut in cuts.items():
        width, height = _frame_of(cut).sides
        if left + width > page_width:
            left = 0
            row_top = row_bottom
        if row_top + height > page_height:
            yield frames
            frames = {}
            left = row_top = row_bottom = 0
        frames[name] = Box(left, row_top, left + width, row_top + height)
        left += width
        row_bottom = max(row_bottom, row_top + height)
    yield frames


def _draw_page(cuts: Mapping[str, Area], frames: dict[str, Box], size: Size, layout: Layout) -> Page:
    """Return the page of the stencils that `frames` names, centred together so that spare paper goes round them."""
    page = Box(0, 0, *size)
    across = (page.width - max(frame.right for frame in frames.values())) / 2
    down = (page.height - max(frame.bottom for frame in frames.values())) / 2
    printable = page.grown(-MARGIN)
    pieces = []
    edges: list[Item] = []
    for name, frame in frames.items():
        bounds = Box(*cuts[name].bounds)
        placed = Box(frame.left + across, frame.top + down, frame.right + across, frame.bottom + down)
        shift_x = placed.left + BORDER - bounds.left
        shift_y = placed.top + BORDER - bounds.top
        pieces.append(affinity.translate(cuts[name], shift_x, shift_y))
        if len(frames) > 1:
            edges.append(frame_line(placed.within(printable).contour))
    return stencil_page(shapely.union_all(pieces), page.contour, edges, layout, " ".join(frames))
