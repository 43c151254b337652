"""Putting a scene into the room that a label or a page has for it. Lengths are in mm."""

from math import floor

from markings.drawing import pen
from markings.drawing.style import Style
from markings.drawing.tag import template_of
from markings.marks.base import Mark
from markings.messages import Message, notify
from markings.scene.items import MM_PER_INCH, Box, Item, Scene, moved


def scale_to_fit(scene: Scene, room: Box) -> float:
    """Return the scale at which the scene's content fits `room`. It is never more than 1."""
    scale = min(room.width / scene.content.width, room.height / scene.content.height)
    if scale > 1 - 1e-9:  # a rounding error is no reduction
        return 1
    return scale


def centred(scene: Scene, room: Box, scale: float = 1, dpi: int | None = None) -> tuple[Item, ...]:
    """Return the scene's items, scaled and moved to the middle of `room`. With `dpi`, they keep to the dot grid."""
    x = room.left + (room.width - scene.width * scale) / 2
    y = room.top + (room.height - scene.height * scale) / 2
    if dpi:
        x = floor_to_dots(x, dpi)
        y = floor_to_dots(y, dpi)
    return (moved(scene.items, x, y, scale),)


def floor_to_dots(length: float, dpi: int) -> float:
    """Return a length in mm, rounded down to a whole number of dots."""
    dots = floor(length * dpi / MM_PER_INCH + 1e-6)  # a rounding error must not cost a dot
    return dots * MM_PER_INCH / dpi


def backdrop(mark: Mark, style: Style, room: Box) -> tuple[Item, ...]:
    """Return a rectangle that fills `room` with the background colour, or nothing if the style has none.

    A tag gets a note instead, as the colour would lie behind its codes.
    """
    if not style.background:
        return ()
    if template_of(mark, style):
        note = Message(
            "no-background-on-tags",
            "Tags stay black on white, so that they scan and photocopy. The background is left off them.",
        )
        notify(note)
        return ()
    return (pen.rectangle(room, style.background),)
