"""Add the station's incident and logo to a tag, but only where they cost it no line and no code."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, get_args

from markings.drawing import pen
from markings.drawing.style import LabelSize
from markings.drawing.tag.captions import is_as_good
from markings.drawing.tag.content import Content, Inset, read_picture
from markings.drawing.tag.plan import Plan, plan_tag
from markings.ids.text import tidy_text
from markings.marks.template_spec import Corner
from markings.messages import FieldError, InputError, Message, Problem
from markings.scene.fonts import LABEL
from markings.scene.pictures import Bitmap
from markings.storage.home import at_setting, home, settings

_LOGO_HEIGHTS = (0.22, 0.17, 0.12)  # to try in turn, as shares of the label's shorter side
_MAX_LOGO_WIDTH = 0.3  # of the label's width
_MIN_LOGO_SIDE = 5  # mm, of its longer side


class Heading(NamedTuple):
    """What the station's settings add to tags."""

    incident: str  # "" if none is set
    logo: Bitmap | None


def read_station_heading() -> Heading:
    """Return the incident and logo of the settings. Raise InputError if either cannot be drawn."""
    incident = str(settings().get("incident") or "")
    logo_file = str(settings().get("logo") or "")
    try:
        pen.require_glyphs(incident, LABEL)
    except FieldError as error:
        problem = Problem(error.message, at_setting("incident"))
        raise InputError(problem) from None
    incident = tidy_text(incident)
    if not logo_file:
        return Heading(incident, None)
    return Heading(incident, read_picture(home() / Path(logo_file).expanduser()))


@lru_cache(64)
def with_heading(content: Content, heading: Heading, label: LabelSize, dpi: int) -> tuple[Content, list[Message]]:
    """Return the content with as much of the heading as it has room for, and a note for each part that is left off.

    The caller gives the notes, because this result is cached and every tag of a run needs them.
    """
    name = content.template.name
    notes = []

    def first_that(is_cheap: Callable[[Plan, Plan], bool], candidates: Iterable[Content]) -> Content | None:
        bare_plan = plan_tag(content, label, dpi)
        for candidate in candidates:
            plan = plan_tag(candidate, label, dpi)
            if plan and bare_plan and is_cheap(plan, bare_plan):
                return candidate
        return None

    if heading.incident:
        ways = list(_ways_to_add_incident(content, heading.incident))
        with_incident = first_that(_costs_nothing, ways)
        if not with_incident and content.template.spec.format >= 3:
            with_incident = first_that(_costs_little, ways)
        if with_incident:
            content = with_incident
        else:
            note = Message(
                "no-room-for-incident",
                "The {template} tag has no room for the incident on this label; left off.",
                template=name,
            )
            notes.append(note)
    if heading.logo:
        with_logo = first_that(_costs_nothing, _ways_to_add_logo(content, heading.logo, label))
        if with_logo:
            content = with_logo
        else:
            note = Message(
                "no-room-for-logo",
                "The {template} tag has no room for the logo on this label; left off.",
                template=name,
            )
            notes.append(note)
    return content, notes


def _ways_to_add_incident(content: Content, incident: str) -> Iterator[Content]:
    """Yield the content with the incident at the end of each text row in turn."""
    for index, row in enumerate(content.template.spec.rows):
        if row.type != "text":
            continue
        texts = list(content.texts)
        texts[index] = f"{texts[index]} · {incident}" if texts[index] else incident
        yield content._replace(texts=tuple(texts))


def _ways_to_add_logo(content: Content, logo: Bitmap, label: LabelSize) -> Iterator[Content]:
    """Yield the content with the logo in each free corner and at each size, largest first."""
    taken_corners = {*content.template.spec.qr, *(inset.corner for inset in content.insets)}
    if content.has_table():
        taken_corners |= {"bottom-left", "bottom-right"}  # where the logo would narrow the table
    corners = get_args(Corner)
    if content.template.spec.format >= 3:
        corners = corners[::-1]  # the top is the title's
    max_height = _MAX_LOGO_WIDTH * label.width * logo.height / logo.width
    for share in _LOGO_HEIGHTS:
        height = min(share * min(label.width, label.height), max_height)
        longer_side = height * max(1, logo.width / logo.height)
        if longer_side < _MIN_LOGO_SIDE:
            continue
        for corner in corners:
            if corner not in taken_corners:
                yield content._replace(insets=(*content.insets, Inset(logo, corner, height)))


def _costs_nothing(fuller: Plan, bare: Plan) -> bool:
    """Return whether `fuller` has the write-in lines and codes of `bare`, and a number no lower or more condensed."""
    return (
        fuller.left_off == bare.left_off
        and fuller.qr_module == bare.qr_module
        and _size_of_bars(fuller) == _size_of_bars(bare)
        and fuller.number_height >= bare.number_height - pen.TOLERANCE
        and fuller.number_lines[0].squeeze >= bare.number_lines[0].squeeze
    )


def _costs_little(fuller: Plan, bare: Plan) -> bool:
    """Return whether `fuller` has the lines of `bare`, codes with modules as large, and most of its number's height."""
    has_narrower_bars = fuller.bars and bare.bars and fuller.bars.module < bare.bars.module
    return is_as_good(fuller, bare) and not has_narrower_bars


def _size_of_bars(plan: Plan) -> tuple[float, float] | None:
    """Return the module and height of the plan's Code 128, or None if it has none."""
    return (plan.bars.module, plan.bars.height) if plan.bars else None
