"""A mark on one page, with its scale stated. It is reduced as far as needed and never enlarged."""

from typing import NamedTuple

from markings.drawing import pen
from markings.drawing.style import LabelSize, Style
from markings.drawing.tag import template_of
from markings.language.words import words
from markings.layout.label import on_label
from markings.layout.placing import backdrop, centred, scale_to_fit
from markings.layout.small_print import format_scale, small_print
from markings.marks.base import Mark
from markings.media.paper import MARGIN, Size, orientations
from markings.messages import Message, notify
from markings.scene.items import Box, Item, Scene

_FOOTER_HEIGHT = 6  # mm


class PageRoom(NamedTuple):
    """A page, and the part of it that a mark may fill."""

    page: Box
    room: Box


def on_one_page(scene: Scene, mark: Mark, style: Style, paper: Size) -> Scene:
    """Return a page with the mark's scene in the middle, and a footer that states its scale.

    A tag that is too large is laid out again at a smaller size, because a barcode is never scaled.
    """
    page, room = best_page(scene, paper)
    scale = scale_to_fit(scene, room)
    template = template_of(mark, style)
    if template and scale < 1:
        label = LabelSize(min(scene.width, room.width), min(scene.height, room.height))
        scene = on_label(mark, style, label)
        scale = 1
        note = Message(
            "tag-laid-out",
            "The {template} tag is laid out at {width:.0f} × {height:.0f} mm to fit the page.",
            template=template.name,
            width=label.width,
            height=label.height,
        )
        notify(note)
    background = backdrop(mark, style, room)
    dot_grid = style.dpi if template else None
    ink = centred(scene, room, scale, dot_grid)
    note_any_reduction(scale)
    footer = _footer(scene, scale, mark.language, page, room)
    return Scene(page.width, page.height, (*background, *ink, *footer))


def best_page(scene: Scene, paper: Size, margin: float = MARGIN) -> PageRoom:
    """Return the paper the way round that shows the scene largest, and the room inside `margin` mm.

    The room leaves space for a footer, unless the scene keeps its true size only without one.
    """
    with_footer = []
    without_footer = []
    for width, height in orientations(paper):
        page = Box(0, 0, width, height)
        inside = page.grown(-margin)
        above_footer = inside._replace(bottom=inside.bottom - _FOOTER_HEIGHT)
        with_footer.append(PageRoom(page, above_footer))
        if scale_to_fit(scene, inside) == 1:
            without_footer.append(PageRoom(page, inside))
    # Of equal scales the first is taken, so a footer is kept where it costs nothing.
    return max(with_footer + without_footer, key=lambda option: scale_to_fit(scene, option.room))


def note_any_reduction(scale: float) -> None:
    """Tell the user the scale of a mark on its page, unless it is at true size."""
    if scale < 1:
        note = Message("reduced-to-page", "The mark is reduced to {scale} to fit the page.", scale=format_scale(scale))
        notify(note)


def _footer(scene: Scene, scale: float, language: str, page: Box, room: Box) -> list[Item]:
    """Return the line that states the scale and the true size. If there is no space for it, give a note instead."""
    space_below = page.bottom - room.bottom
    if space_below < MARGIN + _FOOTER_HEIGHT - 0.01:
        note = Message("no-room-for-scale", "The mark is at true size, and leaves no room to say so on the page.")
        notify(note)
        return []
    true_size = pen.bounds(scene.items) if scene.margin else scene.content
    text = words(language)["pages"]["scale"].format(
        scale=format_scale(scale), width=f"{true_size.width:.0f}", height=f"{true_size.height:.0f}"
    )
    return [small_print(text, (room.left, page.bottom - MARGIN - 1), room.width)]
