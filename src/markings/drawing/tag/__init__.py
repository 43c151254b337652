"""Draw tags: a number with its barcodes, laid out by a template, and always black on white.

A tag is drawn in these steps, each of which has its module here:

1. `content` fills in the template's text. It keeps only the pattern of the ID, so a run of numbers has one content.
2. `captions` chooses the captions' size, and whether a second language fits. `heading` adds the station's incident
   and logo. Both try a layout with and without the change, and compare them.
3. `plan` finds the layout. Start there to learn how: it uses `space`, `rows` and `number`.
4. This module puts the tag's own ID into the plan, and adds the colour band and the scales of `rulings`.

Tape has no fixed length, so `tape` lays a tag out on it in place of steps 2 to 4.
"""

from markings.drawing import pen
from markings.drawing.style import LabelSize, Style
from markings.drawing.tag.captions import choose_captions
from markings.drawing.tag.content import Content, Subject, content_of, split_into_lines
from markings.drawing.tag.heading import read_station_heading, with_heading
from markings.drawing.tag.notes import does_not_fit, notify_left_off, notify_no_bars
from markings.drawing.tag.plan import Plan, plan_tag, smallest_size
from markings.drawing.tag.rulings import SCALE_ROOM, photo_scales
from markings.drawing.tag.space import BAND_WIDTH
from markings.drawing.tag.tape import Tape, draw_on_tape
from markings.marks.base import Mark
from markings.marks.tag import Tag, VictimTag
from markings.marks.template import Template
from markings.marks.worksite import Worksite
from markings.messages import FieldError, Message, notify
from markings.scene.fonts import LABEL
from markings.scene.items import Box, Code128, Item, Qr, Scene

_BAND_COLORS = {"PM": "#f4a0c0", "AM": "#ffe033"}  # the pink and yellow of the paperwork


def template_of(mark: Mark, style: Style) -> Template | None:
    """Return the template of a mark that is laid out to suit its label, or None for a mark of fixed size."""
    if isinstance(mark, Tag):
        return style.templates[mark.template_name]
    if isinstance(mark, VictimTag):
        return style.templates[mark.template]
    return None


def draw(mark: Tag, style: Style) -> Scene:
    """Return the tag of a PM or AM number (Annex 13).

    It has the size of the style's label, or else its template's size. Raise FieldError if it does not fit.
    """
    number = mark.number
    band_color = None
    if mark.band and style.mono:
        notify(Message("no-band", "This printer cannot print the colour band, so it is left off."))
    elif mark.band:
        band_color = _BAND_COLORS[number.series]
    variables = {
        "id": mark.id,
        "series": number.series,
        "country": number.country,
        "serial": f"{number.serial:0{number.digits}}",
        "scene": number.scene,
        "suffix": number.suffix,
        "related": mark.related,
    }
    template = style.templates[mark.template_name]
    pen.require_glyphs(mark.id, LABEL, "id")
    subject = Subject(template, mark.id, number.base, number.suffix, variables, mark.fields, band_color)
    return _draw_tag(subject, mark.language, style)


def draw_victim_tag(mark: VictimTag, style: Style) -> Scene:
    """Return the tag of an extricated victim's reference, such as C-5/3 (Manual B, Annex E, field V1)."""
    reference = mark.name
    variables = {"id": reference, "worksite": mark.worksite, "serial": str(mark.number)}
    template = style.templates[mark.template]
    pen.require_glyphs(reference, LABEL, "worksite")
    subject = Subject(template, id=reference, base=reference, suffix="", variables=variables, fields=mark.fields)
    return _draw_tag(subject, mark.language, style)


def draw_stamp(mark: Tag | Worksite, style: Style) -> Scene:
    """Return the mark's ID and its codes alone, for the corner of a form."""
    if isinstance(mark, Tag):
        bare_tag = mark.model_copy(update={"template": "stamp", "related": (), "fields": {}, "band": False})
        return draw(bare_tag, style)
    variables = {"id": mark.id, "worksite": mark.id}
    template = style.templates["stamp"]
    pen.require_glyphs(mark.id, LABEL, "id")
    subject = Subject(template, id=mark.id, base=mark.id, suffix="", variables=variables, fields={})
    return _draw_tag(subject, mark.language, style)


def _draw_tag(subject: Subject, language: str, style: Style) -> Scene:
    """Return the tag on the style's tape, or else on a label."""
    if not style.tape:
        return _draw_on_label(subject, language, style)
    printable_height, blank_edge = style.tape
    return draw_on_tape(subject, content_of(subject, language, style), Tape(printable_height, blank_edge, style.dpi))


def _draw_on_label(subject: Subject, language: str, style: Style) -> Scene:
    """Return the tag on a label, with a note of each thing that is left off. Raise FieldError if it does not fit."""
    template = subject.template
    label = style.label or LabelSize(*template.size)
    room = label
    if template.spec.scales:
        room = label._replace(width=label.width - SCALE_ROOM, height=label.height - SCALE_ROOM)

    content = choose_captions(subject, language, room, style)
    if template.spec.heading:
        content = _add_station_heading(content, room, style)
    plan = plan_tag(content, room, style.dpi)
    if plan is None:
        smallest_room = smallest_size(content, room, style.dpi)
        fault = does_not_fit(template, label, smallest_room, scale_room=round(label.width - room.width))
        raise FieldError(fault)

    if not plan.bars and content.has_bars_row():
        notify_no_bars(template, subject.id)
    notify_left_off(template, plan.left_off)

    items = _fill_in_id(plan, subject)
    if subject.band_color:
        band = Box(room.margin_x, room.margin_y, room.margin_x + BAND_WIDTH, room.height - room.margin_y)
        items.append(pen.rectangle(band, subject.band_color))
    if template.spec.scales:
        items.append(photo_scales(label))
    return Scene(label.width, label.height, tuple(items))


def _add_station_heading(content: Content, room: LabelSize, style: Style) -> Content:
    """Return the content with the station's incident and logo, and give a note of each that has no room."""
    heading = style.templates.call_once(read_station_heading)
    if not heading.incident and not heading.logo:
        return content
    content, notes = with_heading(content, heading, room, style.dpi)
    for note in notes:
        notify(note)
    return content


def _fill_in_id(plan: Plan, subject: Subject) -> list[Item]:
    """Return the plan's items, with this tag's ID in place of the pattern."""
    lines = [subject.base]
    if len(plan.number_lines) > 1:
        lines = split_into_lines(subject.base, subject.template)
    items: list[Item] = [plan.fixed]
    search = subject.id  # a search finds the whole ID once, on the number's first line
    for placed, line in zip(plan.number_lines, lines, strict=True):
        items.append(placed._replace(text=line, search=search))
        search = ""
    for qr in plan.qrs:
        items.append(Qr(subject.id, qr.x, qr.y, qr.module, qr.symbology))
    if bars := plan.bars:
        items.append(Code128(subject.id, bars.x, bars.y, bars.module, bars.height))
    return items
