"""Tags: a number with its barcodes, laid out by a template. Always black on white."""

from functools import lru_cache
from typing import Any

from markings.drawing import pen, tag_plan
from markings.drawing.style import Label, Style
from markings.drawing.template import VARIABLES, Template
from markings.marks.base import Mark
from markings.marks.tag import Tag, VictimTag
from markings.marks.worksite import Worksite
from markings.problems import FieldError, either, notify
from markings.scene.codes import pattern
from markings.scene.fonts import LABEL
from markings.scene.items import Box, Code128, Item, Qr, Scene

_BANDS = {"PM": "#f4a0c0", "AM": "#ffe033"}  # the pink and yellow of the paperwork


def template_of(mark: Mark, style: Style) -> Template | None:
    """The template of a mark that lays itself out for its label; None for one of fixed size."""
    if isinstance(mark, Tag):
        return style.templates[mark.template_name]
    return style.templates[mark.template] if isinstance(mark, VictimTag) else None


def draw(mark: Tag, style: Style) -> Scene:
    number = mark.number
    if mark.band and style.mono:
        notify("This printer cannot print the colour band, so it is left off.")
    values = {
        "id": mark.id,
        "series": number.series,
        "country": number.country,
        "serial": f"{number.serial:0{number.digits}}",
        "scene": number.scene,
        "suffix": number.suffix,
        "related": mark.related,
    }
    band = _BANDS[number.series] if mark.band and not style.mono else None
    return _draw(mark, style.templates[mark.template_name], values, number.base, band, style)


def draw_victim_tag(mark: VictimTag, style: Style) -> Scene:
    values = {"id": mark.name, "worksite": mark.worksite, "serial": str(mark.number)}
    return _draw(mark, style.templates[mark.template], values, mark.name, None, style)


def draw_stamp(mark: Tag | Worksite, style: Style) -> Scene:
    """An ID and its codes alone, for the corner of a form."""
    if isinstance(mark, Tag):
        return draw(mark.model_copy(update={"template": "stamp", "related": (), "fields": {}, "band": False}), style)
    return _draw(mark, style.templates["stamp"], {"id": mark.id, "worksite": mark.id}, mark.id, None, style)


def _draw(mark: Mark, template: Template, values: dict[str, Any], base: str, band: str | None, style: Style) -> Scene:
    value, suffix = values["id"], values.get("suffix", "")
    if not value.isascii():
        pen.require_glyphs(value, LABEL, "worksite" if isinstance(mark, VictimTag) else "id")
    used = tuple(item for item in values.items() if item[0] in template.variables or item[0] == "related")
    texts, filled = _wording(template, mark.language, used, tuple(mark.__dict__.get("fields", {}).items()))
    content = tag_plan.Content(template, pattern(base), pattern(value), suffix, texts, filled, band is not None)
    label = style.label or Label(*template.size)
    plan = tag_plan.plan(content, label, style.dpi)
    if plan is None:
        size = tag_plan.smallest(content, label, style.dpi)
        fix = "The smallest size that works is {}x{}.".format(*size) if size else "Shorten its text."
        raise FieldError(f"This {template.name} tag does not fit {label.width:.4g} × {label.height:.4g} mm. {fix}")

    items: list[Item] = [plan.fixed, plan.number._replace(text=base, search=value)]
    items += [Qr(value, *qr[1:]) for qr in plan.qrs]
    if plan.bars:
        items.append(Code128(value, *plan.bars[1:]))
    elif any(row.type == "code128" for row in template.spec.rows):
        why = "would need bars under 0.25 mm on this label" if value.isascii() else "cannot hold this ID's characters"
        notify(f"Code 128 {why}, so the {template.name} tag carries QR alone.")
    if plan.shed:
        notify(f"The {template.name} tag has no room to write {either(plan.shed)} on this label; left off.")
    if band:
        left, top = label.margin_x, label.margin_y
        items.append(pen.rectangle(Box(left, top, left + tag_plan.BAND, label.height - top), band))
    return Scene(label.width, label.height, tuple(items))


@lru_cache(256)
def _wording(
    template: Template, language: str, values: tuple[tuple[str, Any], ...], fields: tuple[tuple[str, str], ...]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Each row's text, and what is filled in on it."""
    given = {name: pen.require_glyphs(text, LABEL, "fields", name) for name, text in fields}
    texts = template.texts(language, dict.fromkeys(VARIABLES, "") | dict(values) | {"fields": given})
    return texts, tuple(given.get(row.field or "", "") for row in template.spec.rows)
