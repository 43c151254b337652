"""What a tag says, before any of it has a place on the label."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from markings.drawing import pen
from markings.drawing.style import Style
from markings.marks.template import VARIABLES, Template
from markings.messages import FieldError, InputError, Problem
from markings.scene.codes import pattern
from markings.scene.direction import join_caption
from markings.scene.fonts import LABEL
from markings.scene.pictures import MAX_BYTES, Bitmap, bitmap_of
from markings.storage.home import unreadable_message

_SHORT_NAME = 16  # characters


class Subject(NamedTuple):
    """One tag to draw, whichever kind of mark it comes from."""

    template: Template
    id: str  # such as PM44-0025-A-Bone 2
    code: str  # what every barcode gives: the ID, but for a template's prefix or in an exercise
    base: str  # the part of the ID that is set large: PM44-0025-A
    suffix: str  # the rest, which is set smaller: Bone 2
    variables: Mapping[str, Any]  # for the template's text
    fields: Mapping[str, str]  # what is filled in, by the field's name
    band_color: str | None = None  # None for no band
    incident: str | None = None  # None for the station's
    without_hole: bool = False  # the template's hole has no room on this label


class Inset(NamedTuple):
    """A picture in a corner of a tag."""

    bitmap: Bitmap
    corner: str  # such as "top-left"
    height: float  # mm


class Content(NamedTuple):
    """All that decides a tag's layout on a given label.

    It has the pattern of the ID, in which every digit is 0. IDs of one pattern take the same room, so a whole run of
    tags has one content and shares one cached plan.
    """

    template: Template
    base_pattern: str
    code_pattern: str
    series: str  # "PM" or "AM", or else empty
    suffix: str
    texts: tuple[str, ...]  # for each row of the template: its text, caption or table headings
    filled: tuple[str, ...]  # for each row: what is filled in on it, or ""
    has_band: bool
    has_hole: bool
    insets: tuple[Inset, ...]
    mono: bool  # whether pictures are reduced to black and white
    caption_scale: float = 1  # the size of captions and text, as a share of the template's

    def is_blank_line(self, index: int) -> bool:
        """Return whether the row at `index` is a write-in line with nothing filled in."""
        return self.template.spec.rows[index].type == "write-in" and not self.filled[index]

    def blank_lines(self) -> list[int]:
        """Return the indexes of the rows that are write-in lines with nothing filled in."""
        return [index for index in range(len(self.texts)) if self.is_blank_line(index)]

    def printed_text(self, index: int) -> str:
        """Return the text of the row at `index`, followed by what is filled in on it."""
        return join_caption(self.texts[index], self.filled[index])

    def has_bars_row(self) -> bool:
        """Return whether the template has a row of Code 128."""
        return any(row.type == "code128" for row in self.template.spec.rows)

    def keeps_to_set_b(self) -> bool:
        """Return whether its Code 128 keeps to code set B. Templates of earlier formats draw as they always did."""
        return self.template.spec.format >= 3

    def has_table(self) -> bool:
        """Return whether the template has a table."""
        return any(row.type == "table" for row in self.template.spec.rows)


def content_of(subject: Subject, language: str, style: Style) -> Content:
    """Return the tag's content, with its captions in `language`, which may be two as in "ar+en".

    Raise FieldError for a field that the tag cannot show, and InputError for a fault in the template or its image.
    """
    template = subject.template
    insets = style.templates.call_once(_read_template_image, template) if template.spec.image else ()
    # Variables that the template does not use are dropped, so that the tags of a run share one cached text. Related
    # numbers stay, because a template that would not show them must refuse them.
    variables = tuple(
        (name, value) for name, value in subject.variables.items() if name in template.variables or name == "related"
    )
    texts, filled = _fill_in_rows(template, language, variables, tuple(subject.fields.items()))
    has_band = subject.band_color is not None
    return Content(
        template,
        pattern(subject.base),
        pattern(subject.code),
        subject.variables.get("series", ""),
        subject.suffix,
        texts,
        filled,
        has_band,
        bool(template.spec.hole) and not subject.without_hole,
        insets,
        style.mono,
    )


@lru_cache(256)
def _fill_in_rows(
    template: Template, language: str, variables: tuple[tuple[str, Any], ...], fields: tuple[tuple[str, str], ...]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return each row's text, and what is filled in on each row. `variables` and `fields` are (name, value) pairs."""
    field_texts = {name: pen.require_glyphs(text, LABEL, "fields", name) for name, text in fields}
    values = dict.fromkeys(VARIABLES, "") | dict(variables) | {"fields": field_texts}
    texts = template.texts(language, values)
    filled = tuple(field_texts.get(row.field or "", "") for row in template.spec.rows)
    return texts, filled


def split_into_lines(base: str, template: Template) -> list[str]:
    """Return the number as one line, or as two if the template asks, broken after its calling code.

    A long name that has spaces is broken at the one nearest its middle, and a short one is left whole.
    """
    if not any(row.two_lines for row in template.spec.rows):
        return [base]
    spaces = [index for index, character in enumerate(base) if character == " "]
    if template.spec.prefix:
        if len(base) <= _SHORT_NAME or not spaces:
            return [base]
        at = min(spaces, key=lambda index: abs(2 * index - len(base)))
        return [base[:at], base[at + 1 :]]
    head, hyphen, rest = base.partition("-")
    return [head + hyphen, rest] if rest else [base]


def _read_template_image(template: Template) -> tuple[Inset, ...]:
    """Return the template's own image as the tag's only inset, or no insets if it has none."""
    image = template.spec.image
    if not image:
        return ()
    bitmap = read_picture(template.folder / image.file)
    return (Inset(bitmap, image.corner, image.height),)


def read_picture(path: Path) -> Bitmap:
    """Return the picture in a PNG or JPEG file. Raise InputError, which names the file, if it cannot be used."""
    try:
        with path.open("rb") as file:
            return bitmap_of(file.read(MAX_BYTES + 1))  # one byte more shows that a file is too large
    except OSError as error:
        fault = unreadable_message(error)
    except FieldError as error:
        fault = error.message
    raise InputError(Problem(fault, str(path)))
