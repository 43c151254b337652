"""Declare what a tag template's TOML file may say. docs/tags.md describes the format."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from markings.ids.exercise import EXERCISE_PREFIX
from markings.language.catalogues import check_language
from markings.messages import FieldError, Message
from markings.validation.model import Flag, Model, SizeText, Words, parse_size

ShapeName = Literal[
    "figure",
    "triangle",
    "capsule",
    "diamond",
    "folder",
    "drop",
    "chevron",
    "camera",
    "arch",
    "arrow",
    "house",
    "hexagon",
]
Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]


class RowSpec(Model):
    """One row of a template's file."""

    type: Literal["number", "code128", "text", "write-in", "table", "title"]
    text: Annotated[str, Field(max_length=1000)] = ""  # Jinja2; a table has | between its headings
    field: Words | None = None  # the name by which a tag's `fields` fill in this row
    height: Annotated[float, Field(ge=1.5, le=100)] | None = None  # mm
    two_lines: Flag = False  # break the number after its calling code
    module: Annotated[float, Field(ge=0.25, le=2)] | None = None  # mm; the widest that a narrow bar may be
    wide: Flag = False  # bars go past the square codes, to have the label's whole width
    air: Annotated[float, Field(ge=0, le=50)] = 0  # mm of further white above and below the number
    shape: ShapeName | None = None  # at the start of a title


class HoleSpec(Model):
    """A hole for a tie, by its centre in mm from the label's top-left corner."""

    x: Annotated[float, Field(gt=0)]
    y: Annotated[float, Field(gt=0)]
    diameter: Annotated[float, Field(ge=1, le=50)] = 6
    punched: Flag = False  # the stock has it already: it gets no ring, and is never given up for room


class ImageSpec(Model):
    """A picture in one corner of a label."""

    file: Annotated[str, Field(pattern=r"^\w[\w .-]{0,99}$")]  # a bare name, in the template's folder
    corner: Corner
    height: Annotated[float, Field(ge=3, le=200)]  # mm


def _check_prefix(prefix: str) -> str:
    if prefix and (not re.fullmatch("[A-Z]{1,12}:", prefix) or prefix == EXERCISE_PREFIX):
        fault = Message(
            "not-prefix",
            "{text!q} is not a prefix. Write capitals and a colon, such as RACK:. EX: is kept for exercises.",
            text=prefix,
        )
        raise FieldError(fault)
    return prefix


class TemplateSpec(Model):
    """A template's file, as it is written."""

    format: Literal[1, 2, 3] = 1
    description: str = ""
    remains: Flag | None = None  # it goes on the remains themselves; None: see `Template.seems_for_remains`
    size: SizeText
    qr: Annotated[tuple[Corner, ...], Field(min_length=1, max_length=2)]  # where its square codes go
    qr_module: Annotated[float, Field(ge=0.33, le=5)] = 0.85  # mm, at the template's size
    code: Literal["qr", "datamatrix"] = "qr"
    image: ImageSpec | None = None
    hole: HoleSpec | None = None
    keep_size: Flag = False  # on a roll's larger label it keeps its size, and shares that label with others
    prefix: Annotated[str, AfterValidator(_check_prefix)] = ""  # leads the codes of the kind "label"
    heading: Flag = False  # show the station's logo and incident
    scales: Flag = False  # draw true-size scales, for photographs
    rows: Annotated[tuple[RowSpec, ...], Field(max_length=30)]
    # Its own captions, by language and then by name.
    words: dict[Annotated[str, AfterValidator(check_language)], dict[str, str]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_drawable(self) -> Self:
        """Raise FieldError unless it has one number, at most one Code 128, and one thing at most in each corner."""
        row_types = [row.type for row in self.rows]
        if row_types.count("number") != 1 or row_types.count("code128") > 1:
            fault = Message(
                "template-rows", 'Give exactly one row of type "number", and at most one of type "code128".'
            )
            raise FieldError(fault, "rows")
        if len(set(self.qr)) < len(self.qr):
            raise _corner_twice_error("qr")
        if self.image and self.image.corner in self.qr:
            raise _corner_twice_error("image")
        width, height = parse_size(self.size)
        if (hole := self.hole) and min(hole.x, hole.y, width - hole.x, height - hole.y) <= hole.diameter / 2:
            fault = Message(
                "hole-off-label", "The hole is not wholly on the label. Give its centre, from the top left."
            )
            raise FieldError(fault, "hole")
        return self


def _corner_twice_error(field: str) -> FieldError:
    fault = Message("corner-twice", "The same corner is named twice. Name two corners, or one.")
    return FieldError(fault, field)
