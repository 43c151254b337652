"""Tell a person what was left off a tag, or that the tag does not fit."""

from collections.abc import Sequence

from markings.drawing.style import LabelSize
from markings.marks.template import Template
from markings.messages import Message, either, notify


def notify_left_off(template: Template, captions: Sequence[str]) -> None:
    """Give a note that the write-in lines with these captions are left off, if there are any."""
    if not captions:
        return
    note = Message(
        "lines-left-off",
        "The {template} tag has no room to write {choices} on this label; left off.",
        template=template.name,
        choices=either(captions),
    )
    notify(note)


def notify_no_bars(template: Template, tag_id: str) -> None:
    """Give a note of why a tag lacks the Code 128 that its template has."""
    if tag_id.isascii():
        note = Message(
            "bars-too-fine",
            "Code 128 would need bars under 0.25 mm on this label, so the {template} tag carries QR alone.",
            template=template.name,
        )
    else:
        note = Message(
            "bars-cannot-hold",
            "Code 128 cannot hold this ID's characters, so the {template} tag carries QR alone.",
            template=template.name,
        )
    notify(note)


def does_not_fit(
    template: Template, label: LabelSize, smallest_room: tuple[int, int] | None, scale_room: int
) -> Message:
    """Return the fault of a tag that does not fit `label`, with its fix.

    `smallest_room` is the width and height in mm that the tag needs, or None if no size would do. A label needs
    `scale_room` mm more each way, for the template's scales.
    """
    fault = Message(
        "tag-does-not-fit",
        "This {template} tag does not fit {width:.4g} × {height:.4g} mm.",
        template=template.name,
        width=label.width,
        height=label.height,
    )
    if smallest_room is None:
        return fault.then(Message("shorten-text", "Shorten its text."))
    width, height = smallest_room
    fix = Message(
        "smallest-size",
        "The smallest size that works is {width}x{height}.",
        width=width + scale_room,
        height=height + scale_room,
    )
    return fault.then(fix)
