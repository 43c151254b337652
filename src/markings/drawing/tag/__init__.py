"""Draw tags: a number with its barcodes, laid out by a template, and always black on white.

A tag is drawn in these steps, each of which has its module here:

1. `content` fills in the template's text. It keeps only the pattern of the ID, so a run of numbers has one content.
2. `captions` chooses the captions' size, and whether a second language fits. `heading` adds the station's incident
   and logo. Both try a layout with and without the change, and compare them.
3. `plan` finds the layout. Start there to learn how: it uses `space`, `rows`, `title` and `number`.
4. This module puts the tag's own ID into the plan, and adds the colour band, the `hole` and the scales of `rulings`.

Tape has no fixed length, so `tape` lays a tag out on it in place of steps 2 to 4. A `stencil` has only the number.
"""

from collections.abc import Mapping

from markings.drawing import pen
from markings.drawing.style import LabelSize, Style
from markings.drawing.tag.captions import choose_captions, is_as_good
from markings.drawing.tag.content import Content, Subject, content_of, split_into_lines
from markings.drawing.tag.heading import read_station_heading, with_heading
from markings.drawing.tag.hole import CLEARANCE, draw_hole, hole_box
from markings.drawing.tag.notes import does_not_fit, notify_left_off, notify_no_bars
from markings.drawing.tag.plan import Plan, plan_tag, smallest_size
from markings.drawing.tag.rulings import SCALE_ROOM, photo_scales
from markings.drawing.tag.space import BAND_WIDTH
from markings.drawing.tag.stencil import draw_number_alone
from markings.drawing.tag.tape import Tape, draw_on_tape
from markings.ids.exercise import exercise_code
from markings.marks.base import Mark
from markings.marks.label import Label
from markings.marks.tag import Tag, VictimTag
from markings.marks.template import Template
from markings.marks.worksite import Worksite
from markings.messages import FieldError, Message, notify
from markings.scene.fonts import LABEL, NUMBER
from markings.scene.items import Box, Item, Qr, Scene

_BAND_COLORS = {"PM": "#f4a0c0", "AM": "#ffe033"}  # the pink and yellow of the paperwork


def template_of(mark: Mark, style: Style) -> Template | None:
    """Return the template of a mark that is laid out to suit its label, or None for a mark of fixed size."""
    if isinstance(mark, Tag):
        return style.templates[mark.template_name]
    if isinstance(mark, VictimTag | Label):
        return style.templates[mark.template]
    return None


def draw(mark: Tag, style: Style) -> Scene:
    """Return the tag of a PM or AM number (Annex 13).

    It has the size of the style's label, or else its template's size. Raise FieldError if it does not fit.
    """
    number = mark.number
    band_color = None
    if mark.band and (style.mono or style.engrave):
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
        "related": (*mark.related, *mark.also),  # so that a template which is older than local codes shows them
    }
    template = style.templates[mark.template_name]
    pen.require_glyphs(mark.id, LABEL, "id")
    subject = Subject(template, mark.id, mark.id, number.base, number.suffix, variables, mark.fields, band_color)
    subject = subject._replace(incident=mark.incident)
    return _draw_tag(subject, mark.language, style)


def draw_victim_tag(mark: VictimTag, style: Style) -> Scene:
    """Return the tag of an extricated victim's reference, such as C-5/3 (Manual B, Annex E, field V1)."""
    reference = mark.name
    variables = {"id": reference, "worksite": mark.worksite, "serial": str(mark.number)}
    template = style.templates[mark.template]
    pen.require_glyphs(reference, LABEL, "worksite")
    subject = _plain_subject(template, reference, variables, mark.fields)
    return _draw_tag(subject._replace(incident=mark.incident), mark.language, style)


def draw_label(mark: Label, style: Style) -> Scene:
    """Return a label whose ID is free text. Raise FieldError for a template of remains, which the register guards.

    Its codes start with the template's prefix, such as PLACE:. Digits alone always get one, as a station would look
    them up as a serial.
    """
    template = style.templates[mark.template]
    if template.remains:
        fault = Message(
            "label-on-remains",
            "The {template} template is a tag for remains, and needs a PM number. Make it a tag, or use another.",
            template=template.name,
        )
        raise FieldError(fault, "template")
    prefix = template.spec.prefix or ("LABEL:" if mark.id.isdigit() else "")
    pen.require_glyphs(mark.id, NUMBER, "id")
    subject = _plain_subject(template, mark.id, {"id": mark.id}, mark.fields)
    return _draw_tag(subject._replace(code=prefix + mark.id), mark.language, style)


def _plain_subject(template: Template, tag_id: str, variables: dict[str, str], fields: Mapping[str, str]) -> Subject:
    return Subject(template, id=tag_id, code=tag_id, base=tag_id, suffix="", variables=variables, fields=fields)


def draw_stamp(mark: Tag | Worksite, style: Style) -> Scene:
    """Return the mark's ID and its codes alone, for the corner of a form."""
    if isinstance(mark, Tag):
        left_off = {"related": (), "also": (), "fields": {}, "band": False}
        bare_tag = mark.model_copy(update={"template": "stamp", **left_off})
        return draw(bare_tag, style)
    variables = {"id": mark.id, "worksite": mark.id}
    template = style.templates["stamp"]
    pen.require_glyphs(mark.id, LABEL, "id")
    return _draw_tag(_plain_subject(template, mark.id, variables, {}), mark.language, style)


def _draw_tag(subject: Subject, language: str, style: Style) -> Scene:
    """Return the tag on the style's tape or label, or as a stencil."""
    if style.stencil:
        return draw_number_alone(subject, style)
    if style.exercise:
        subject = subject._replace(code=exercise_code(subject.code, subject.variables.get("series", "")))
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

    subject = _without_needless_hole(subject, room, style)
    content = choose_captions(subject, language, room, style)
    if template.spec.heading:
        content = _add_station_heading(content, subject.incident, room, style)
    plan = plan_tag(content, room, style.dpi)
    if plan is None:
        smallest_room = smallest_size(content, room, style.dpi)
        fault = does_not_fit(template, label, smallest_room, scale_room=round(label.width - room.width))
        raise FieldError(fault)

    if not plan.bars and content.has_bars_row():
        notify_no_bars(template, subject.code)
    notify_left_off(template, plan.left_off)

    items = _fill_in_id(plan, subject)
    hole = hole_box(template, room) if content.has_hole else None
    if subject.band_color:
        band = Box(room.margin_x, room.margin_y, room.margin_x + BAND_WIDTH, room.height - room.margin_y)
        items += [pen.rectangle(piece, subject.band_color) for piece in _clear_of(hole, band)]
    if hole and template.spec.hole and (style.engrave or not template.spec.hole.punched):
        items.append(draw_hole(hole, to_cut=style.engrave))
    if template.spec.scales:
        items.append(photo_scales(label))
    return Scene(label.width, label.height, tuple(items))


def _without_needless_hole(subject: Subject, room: LabelSize, style: Style) -> Subject:
    """Return the subject without its hole, after a note, if that would cost it a line or a code on this label.

    A hole that the stock has, or that an engraver is to cut, is never given up.
    """
    hole = subject.template.spec.hole
    is_own_size = (room.width, room.height) == subject.template.size
    if not hole or hole.punched or style.engrave or is_own_size:
        return subject
    content = content_of(subject, "en", style)
    with_hole = plan_tag(content, room, style.dpi)
    without = plan_tag(content._replace(has_hole=False), room, style.dpi)
    if with_hole and (not without or is_as_good(with_hole, without)):
        return subject
    note = Message(
        "no-room-for-hole",
        "The {template} tag has no room for its tie hole on this label. Punch it clear of the codes.",
        template=subject.template.name,
    )
    if without:  # or else it does not fit at all, and is refused
        notify(note)
    return subject._replace(without_hole=True)


def _clear_of(hole: Box | None, band: Box) -> list[Box]:
    """Return the band, or its two pieces if a hole lies in it."""
    clear = hole.grown(CLEARANCE) if hole else None
    if not clear or not clear.overlaps(band):
        return [band]
    pieces = [band._replace(bottom=clear.top), band._replace(top=clear.bottom)]
    return [piece for piece in pieces if piece.height > 0]


def _add_station_heading(content: Content, incident: str | None, room: LabelSize, style: Style) -> Content:
    """Return the content with the incident and the station's logo, and give a note of each that has no room."""
    heading = style.templates.call_once(read_station_heading)
    if incident is not None:
        heading = heading._replace(incident=pen.require_glyphs(incident, LABEL, "incident"))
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
        items.append(Qr(subject.code, qr.x, qr.y, qr.module, qr.symbology))
    if bars := plan.bars:
        items.append(bars._replace(value=subject.code))
    return items
