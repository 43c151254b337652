"""The choice of layout, and the walk through a list of marks that all layouts share."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from markings.drawing import draw
from markings.drawing.steps import plan_of
from markings.drawing.style import RED, LabelSize, Style
from markings.drawing.tag import template_of
from markings.layout.fit import best_page, on_one_page
from markings.layout.label import as_plate, on_label, on_roll
from markings.layout.options import Layout
from markings.layout.placing import backdrop, scale_to_fit
from markings.marks.base import Mark
from markings.marks.parse import Parsed
from markings.marks.template import Templates
from markings.media.paper import Size, paper_size
from markings.media.roll import Roll
from markings.messages import FieldError, InputError, Message, Problem, collect_notices, current_place
from markings.scene.items import BLACK, Box, Page, Scene
from markings.storage.home import is_practice
from markings.validation.model import parse_size

Drawn = TypeVar("Drawn")

_DEFAULT_DPI = 300


class LaidOut(NamedTuple):
    """A page, and the marks that begin on it."""

    page: Page
    marks: tuple[Mark, ...]  # empty on the later pages of a mark that takes several


def lay_out(parsed_marks: Sequence[Parsed], layout: Layout, roll: Roll | None = None) -> Iterator[LaidOut]:
    """Yield the pages of the marks in order. With `roll`, each page is a label for that printer's media.

    No page is yielded after a fault. The faults of all the marks are raised together at the end, as one InputError.
    """
    style = _style_for(layout, roll)
    if layout.sheet:
        yield from _lay_out_sheets(parsed_marks, layout, style)
        return
    if roll:
        yield from _lay_out_roll(parsed_marks, layout, style, roll)
        return
    for mark, pages in _draw_each(parsed_marks, lambda mark: _pages_of(mark, layout, style)):
        is_exact = _has_scales(mark, style)
        for index, page in enumerate(pages):
            if is_exact:
                page = page._replace(exact=True)
            beginning_here = (mark,) if index == 0 else ()
            yield LaidOut(page, beginning_here)


def _style_for(layout: Layout, roll: Roll | None) -> Style:
    """Return the style to draw in. A label printer sets the dot grid, and the colour unless the layout names one."""
    color = layout.color
    dpi = layout.dpi or _DEFAULT_DPI
    if roll:
        dpi = roll.dpi
        if not color:
            color = RED if roll.red else BLACK
    return Style(
        Templates(),
        color,
        layout.background,
        dpi,
        mono=roll is not None,
        stencil=layout.stencil,
        engrave=layout.engrave,
        exercise=is_practice(),
    )


def _lay_out_sheets(parsed_marks: Sequence[Parsed], layout: Layout, style: Style) -> Iterator[LaidOut]:
    """Yield the pages of a layout that has many marks to a sheet."""
    from markings.layout.sheets import Sheets  # here, so that other layouts start without it

    sheets = Sheets(layout, style)
    stickers = (sticker for _, sticker in _draw_each(parsed_marks, sheets.draw_sticker))
    for page, marks in sheets.fill(stickers):
        is_exact = any(_has_scales(mark, style) for mark in marks)
        yield LaidOut(page._replace(exact=is_exact), marks)


def _lay_out_roll(parsed_marks: Sequence[Parsed], layout: Layout, style: Style, roll: Roll) -> Iterator[LaidOut]:
    """Yield the labels of a roll: one for each mark, except that small labels which follow each other share one."""
    from markings.layout.small_labels import SmallLabel, as_small_label, page_of_small_labels

    requested = parse_size(layout.label) if layout.label else None

    def draw_mark(mark: Mark) -> Scene | SmallLabel:
        return as_small_label(mark, style, roll, requested) or on_roll(mark, style, roll, requested)

    def shared_label() -> LaidOut:
        return LaidOut(page_of_small_labels(waiting, roll.dpi), tuple(mark for mark, _ in waiting))

    waiting: list[tuple[Mark, SmallLabel]] = []
    for mark, drawn in _draw_each(parsed_marks, draw_mark):
        grid = drawn.grid if isinstance(drawn, SmallLabel) else None
        if waiting and (not grid or grid != waiting[0][1].grid or len(waiting) == len(grid.cells)):
            yield shared_label()
            waiting = []
        if isinstance(drawn, SmallLabel):
            waiting.append((mark, drawn))
        else:
            yield LaidOut(Page(drawn, mark.name, exact=_has_scales(mark, style)), (mark,))
    if waiting:
        yield shared_label()


def _has_scales(mark: Mark, style: Style) -> bool:
    """Return whether the mark is a card with measuring scales, which are right only at true size."""
    template = template_of(mark, style)
    return template is not None and bool(template.spec.scales)


def _draw_each(parsed_marks: Sequence[Parsed], draw_mark: Callable[[Mark], Drawn]) -> Iterator[tuple[Mark, Drawn]]:
    """Yield each mark of each run with what `draw_mark` makes of it, once for every copy.

    After a fault nothing more is yielded, but the later marks are still drawn, so that one InputError has the faults
    of the whole list. A run is given up at its first fault.
    """
    problems: list[Problem] = []
    for first_of_run, place in parsed_marks:
        for mark in first_of_run.run():
            token = current_place.set(place)  # so that a note names the row that it is about
            try:
                drawn = draw_mark(mark)
            except InputError as error:
                problems += error.problems
                break
            except FieldError as error:
                problems.append(place.fault(error))
                break
            finally:
                current_place.reset(token)
            if not problems:
                for _ in range(mark.copies):
                    yield mark, drawn
    if problems:
        raise InputError(*problems)


def _pages_of(mark: Mark, layout: Layout, style: Style) -> list[Page]:
    """Return the pages of one mark, in any layout but a sheet or a roll."""
    label_size = parse_size(layout.label) if layout.label else None
    if layout.engrave:
        return [Page(as_plate(mark, style, LabelSize(*label_size) if label_size else None), mark.name)]
    is_true_size = not (layout.fit or label_size)
    if is_true_size and (plan := plan_of(mark, style)):
        from markings.layout.strip_pages import strip_pages  # here, as it loads Shapely, which is slow to import

        return strip_pages(plan, style, layout)
    scene = on_label(mark, style, LabelSize(*label_size)) if label_size else draw(mark, style)
    if layout.stencil:
        from markings.layout.stencil_pages import stencil_pages  # likewise

        return stencil_pages(scene, mark.name, mark.language, layout, _draw_first_painted(mark, style, layout))
    if layout.tile:
        from markings.layout.tiles import tile_pages  # likewise

        first_painted = _draw_first_painted(mark, style, layout)
        return tile_pages(scene, mark, style, paper_size(layout.tile), layout.overlap, first_painted)
    if layout.fit:
        paper = paper_size(layout.fit)
        _check_scales_fit(scene, mark, style, paper)
        return [Page(on_one_page(scene, mark, style, paper), mark.name)]
    if not label_size:  # a label has its background already
        background = backdrop(mark, style, Box(0, 0, scene.width, scene.height))
        if background:
            scene = scene._replace(items=(*background, *scene.items))
    return [Page(scene, mark.name)]


def _check_scales_fit(scene: Scene, mark: Mark, style: Style, paper: Size) -> None:
    """Raise FieldError if the mark has measuring scales and would be reduced to fit the paper."""
    if not _has_scales(mark, style):
        return
    room = best_page(scene, paper).room
    if scale_to_fit(scene, room) < 1:
        fault = Message(
            "scales-never-shrink",
            "This card has true-size scales, and would be reduced. Use a larger paper, or `label`.",
        )
        raise FieldError(fault)


def _draw_first_painted(mark: Mark, style: Style, layout: Layout) -> Scene | None:
    """Return the scene of a tiled mark as it was first painted, or None if its own scene decides the tiles.

    Tiles are divided for that scene, so that they keep their grid as the mark is added to.
    """
    if not layout.tile or layout.label:
        return None
    first_painted = mark.first_painted()
    if not first_painted:
        return None
    with collect_notices():  # this scene is never printed, so its notes are dropped
        return draw(first_painted, style)
