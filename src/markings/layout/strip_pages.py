"""The pages of an update, or of a marking with a freehand box: its sketch, and its strips at true size.

A strip that is longer than the paper is parted between letters, into pieces that are taped edge to edge. The pieces
share pages. Lengths are in mm.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import shapely
from shapely import affinity

from markings.drawing import sketch
from markings.drawing.exercise import with_hollow_word
from markings.drawing.steps import Plan, Step
from markings.drawing.style import Style
from markings.layout.options import MIN_BRIDGE, Layout
from markings.layout.placing import backdrop
from markings.layout.small_print import RULER_LENGTH, ruler_with_caption, small_print
from markings.layout.stencil import Stencil, make_stencil, without_slivers
from markings.layout.stencil_pages import note_frame, stencil_page
from markings.media.paper import MARGIN, Size, orientations, paper_size
from markings.messages import Message, listing, notify
from markings.scene.geometry import Area, area, contours, polygons
from markings.scene.items import GREY, Box, Cut, Item, Page, Scene, Shape, moved

_GAP = 4  # between two pieces on a page
_SMALLEST_PIECE = 30  # which can be handled, and has room for its name
_TRIM_LINE = 0.3
_SKETCH_MARGIN = 15
_NAME_HEIGHT = 2.2
_NAME_BASELINE = 3.6  # from a piece's top, in its blank border


class _Strip(NamedTuple):
    """A step that is printed or cut."""

    number: int
    step: Step
    ink: Area
    stencil: Stencil | None


class _Piece(NamedTuple):
    """A strip, or as much of it as one page holds."""

    name: str  # such as 2.1 for the first piece of step 2
    strip: _Strip
    box: Box  # on the wall


_Placed = list[tuple[_Piece, Box]]  # the pieces of one page, each with its box there


def strip_pages(plan: Plan, style: Style, layout: Layout) -> list[Page]:
    """Return the sketch and then the strips, on the paper of `tile`. With no paper, all are on one large page."""
    if layout.overlap:
        notify(Message("strips-do-not-overlap", "The pieces of a strip meet edge to edge, so `overlap` is not used."))
    strips = []
    for number, step in plan.strips.items():
        items = plan.ink_of(step)
        stencil = make_stencil(items, layout.bridge) if plan.is_stencil else None
        strips.append(_Strip(number, step, area(items), stencil))
    if layout.tile:
        pages = _on_paper(plan, strips, paper_size(layout.tile), style, layout)
    else:
        pages = [_on_one_page(plan, strips, style, layout)]
    if bridges := [strip.stencil.bridge for strip in strips if strip.stencil]:
        note_frame(pages[-1].scene.width, pages[-1].scene.height, min(bridges))
    if style.exercise:
        return [page if page.cut else page._replace(scene=with_hollow_word(page.scene)) for page in pages]
    return pages


def _on_one_page(plan: Plan, strips: list[_Strip], style: Style, layout: Layout) -> Page:
    """Return a page with the sketch on the left, and the whole strips one under another beside it."""
    drawn = sketch.draw(plan)
    left = drawn.width + 2 * _SKETCH_MARGIN
    right = left
    top: float = _SKETCH_MARGIN
    placed: _Placed = []
    for strip in strips:
        width, height = strip.step.box.sides
        on_page = Box(left, top, left + width, top + height)
        placed.append((_Piece(str(strip.number), strip, strip.step.box), on_page))
        right = max(right, on_page.right + _SKETCH_MARGIN)
        top = on_page.bottom + _SKETCH_MARGIN
    size = (right, max(top, drawn.height + 2 * _SKETCH_MARGIN))
    if plan.is_stencil:
        notify(listing(sketch.in_words(plan), " "))  # since a cutter's file can have no picture
    page = _page_of(placed, size, plan, style, layout)
    items = (*page.scene.items, moved(drawn.items, _SKETCH_MARGIN, _SKETCH_MARGIN))
    return page._replace(scene=page.scene._replace(items=items))


def _on_paper(plan: Plan, strips: list[_Strip], paper: Size, style: Style, layout: Layout) -> list[Page]:
    """Return the sketch's page and the pages of pieces, with the paper the way round that takes fewer."""
    # Of two ways that take as many pages, the wider has fewer joints.
    packings = {size: _pack(strips, size) for size in sorted(orientations(paper), reverse=True)}
    size = min(packings, key=lambda size: len(packings[size]))
    pages = [_sketch_page(plan, paper)]
    for number, placed in enumerate(packings[size], 1):
        page = _page_of(placed, size, plan, style, layout)
        pages.append(page._replace(name=f"{plan.mark.name} {number}", part=f"strips{number:02}"))
    return pages


def _sketch_page(plan: Plan, paper: Size) -> Page:
    """Return an upright page with the sketch, reduced if need be, and a ruler to check the printer's scale by."""
    width, height = sorted(paper)
    drawn = sketch.draw(plan)
    scale = min(1, (width - 2 * _SKETCH_MARGIN) / drawn.width, (height - 2 * _SKETCH_MARGIN) / drawn.height)
    length = min(RULER_LENGTH, int((height - 2 * _SKETCH_MARGIN) // 10 * 10))  # in whole cm
    ruler = ruler_with_caption((width - MARGIN - 8, _SKETCH_MARGIN), length, plan.mark.language)
    items = (moved(drawn.items, _SKETCH_MARGIN, _SKETCH_MARGIN, scale), *ruler)
    return Page(Scene(width, height, items), f"{plan.mark.name} where", "where")


def _pieces_of(strip: _Strip, room: Box) -> Iterator[_Piece]:
    """Yield a strip in pieces that each fit `room`. They are numbered from the left, and lettered from the top."""
    box = strip.step.box
    letters = [Box(*polygon.bounds) for polygon in polygons(strip.ink)]
    across = _joints(box.left, box.right, room.width, [(letter.left, letter.right) for letter in letters])
    down = _joints(box.top, box.bottom, room.height, [(letter.top, letter.bottom) for letter in letters])
    for row, (top, bottom) in enumerate(pairwise(down)):
        for column, (left, right) in enumerate(pairwise(across), 1):
            name = f"{strip.number}.{column}" if len(across) > 2 else str(strip.number)
            if len(down) > 2:
                name += chr(ord("a") + row % 26)
            yield _Piece(name, strip, Box(left, top, right, bottom))


def _joints(start: float, end: float, longest: float, inked: list[tuple[float, float]]) -> list[float]:
    """Return where to part a length, with both its ends. A joint lies between the `inked` stretches where it can."""
    between = []
    reached = start
    for near, far in sorted(inked):
        if near - reached > 2:
            between.append(round((reached + near) / 2))
        reached = max(reached, far)
    joints = [start]
    while end - joints[-1] > longest:
        limit = min(joints[-1] + int(longest), end - min(_SMALLEST_PIECE, int(longest) // 3))
        if not any(near - MIN_BRIDGE < limit < far + MIN_BRIDGE for near, far in inked):
            between.append(round(limit))
        joints.append(max((joint for joint in between if limit - longest * 2 / 3 < joint <= limit), default=limit))
    return [*joints, end]


def _pack(strips: list[_Strip], page: Size) -> list[_Placed]:
    """Return the pieces of each page. A piece goes beside an earlier one, or else below, or else on a new page."""
    room = Box(0, 0, *page).grown(-MARGIN - 1)
    pages: list[_Placed] = []
    for piece in (piece for strip in strips for piece in _pieces_of(strip, room)):
        for placed in pages:
            if place := _free_place(piece.box.sides, [box for _, box in placed], room):
                placed.append((piece, place))
                break
        else:
            pages.append([(piece, Box(0, 0, *piece.box.sides).shifted(room.left, room.top))])
    return pages


def _free_place(size: Size, taken: list[Box], room: Box) -> Box | None:
    """Return a place of this size in `room`, beside or below those that are taken, or None if there is none."""
    beside = [(box.right + _GAP, box.top) for box in taken]
    below = [(room.left, box.bottom + _GAP) for box in taken]
    for left, top in [*beside, *below]:
        place = Box(0, 0, *size).shifted(left, top)
        is_inside = place.right <= room.right and place.bottom <= room.bottom
        if is_inside and not any(place.grown(_GAP / 2).overlaps(box) for box in taken):
            return place
    return None


def _page_of(placed: _Placed, size: Size, plan: Plan, style: Style, layout: Layout) -> Page:
    """Return a page of pieces, each inside its trim line, and with its name in its border."""
    guides: list[Item] = []
    for piece, box in placed:
        name = f"{piece.name} · {plan.mark.name}"
        guides.append(small_print(name, (box.left + 2, box.top + _NAME_BASELINE), box.width - 3, _NAME_HEIGHT, GREY))
        guides.append(Shape((box.grown(_TRIM_LINE / 2).contour,), GREY, _TRIM_LINE))
    if plan.is_stencil and placed:
        return _stencil_page(placed, size, guides, plan, layout)
    pictures = []
    for piece, box in placed:
        items = (*backdrop(plan.mark, style, piece.box), *plan.ink_of(piece.strip.step))
        pictures.append(moved(items, box.left - piece.box.left, box.top - piece.box.top)._replace(clip=piece.box))
    return Page(Scene(*size, (*pictures, *guides)), plan.mark.name)


def _stencil_page(placed: _Placed, size: Size, guides: list[Item], plan: Plan, layout: Layout) -> Page:
    """Return a page of stencils. Each keeps material all round, and a cutter cuts its edge after its openings."""
    openings = []
    for piece, box in placed:
        assert piece.strip.stencil
        inside = without_slivers(piece.strip.stencil.cut.intersection(shapely.box(*piece.box.grown(-MIN_BRIDGE))))
        openings.append(affinity.translate(inside, box.left - piece.box.left, box.top - piece.box.top))
    frame = Box(0, 0, *size).contour
    cut = shapely.union_all(openings)
    page = stencil_page(cut, frame, guides, layout, plan.mark.name)
    edges = tuple(box.contour for _, box in placed)
    return page._replace(cut=Cut(frame, (*contours(cut), *edges)))
