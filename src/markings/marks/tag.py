"""Define the tags for PM and AM numbers (Annex 13), and for extricated victims (Manual B, Annex E, field V1).

Annex 13 gives the number, and has related remains refer to each other by it. Annex E makes a victim's reference of the
worksite ID and a number. Writing that as C-5/3, the templates and the coloured band are ours.
"""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator
from typing_extensions import override

from markings.ids.dvi import Number, looks_like_number, parse_number, split_number
from markings.ids.text import name_key, tidy_text
from markings.ids.worksite import tidy_victim_reference
from markings.marks.base import MAX_COUNT, Count, Mark, WorksiteId, count_field, from_context
from markings.messages import FieldError, Message, notify
from markings.storage.home import settings, template_files
from markings.validation.controls import about, like
from markings.validation.model import Flag, LowerCase, Typed, Words

REMAINS_TEMPLATES = ("body", "part")  # templates that go on the remains themselves, unless their file says otherwise
SAMPLE_TEMPLATES = ("sample", "tube")  # templates of which one number has as many as it needs


def _validate_number(text: str, info: ValidationInfo) -> str:
    extra_prefixes = from_context(info, "extra_prefixes") or ()
    return str(parse_number(text, extra_prefixes))


def _validate_related(text: str, info: ValidationInfo) -> str:
    """Return a tidy PM or AM number, or the rescuers' reference of a victim."""
    if looks_like_number(text):
        return _validate_number(text, info)
    return tidy_victim_reference(text, from_context(info, "extra_teams") or ()) or _validate_number(text, info)


def _validate_code(code: str) -> str:
    """Return a local code. One that is like a PM or AM number would let a scan find the wrong body."""
    if looks_like_number(code) or not name_key(code):
        fault = Message(
            "not-local-code",
            "{code!q} cannot be a local code. Write one such as AHJ 001, and give a PM or AM number with `related`.",
            code=code,
        )
        raise FieldError(fault)
    return code


def check_codes_are_of_one(codes: tuple[str, ...], count: int) -> None:
    """Raise FieldError if local codes would be given to several numbers at once."""
    if codes and count > 1:
        raise FieldError(
            Message("code-for-many", "A local code belongs to one number. Give it with no `count`."), "also"
        )


DviNumber = Annotated[Typed, AfterValidator(_validate_number), Field(examples=["PM44-0025-A"])]
_RelatedNumber = Annotated[Typed, AfterValidator(_validate_related), Field(examples=["PM44-0025-A"])]
Related = Annotated[tuple[_RelatedNumber, ...], Field(max_length=20)]
LocalCodes = Annotated[tuple[Annotated[Words, AfterValidator(_validate_code)], ...], Field(max_length=20)]
TemplateName = Annotated[Words, LowerCase]
Fields = Annotated[dict[Words, Words], Field(max_length=20)]  # the text to fill in, by the name of its line


class Tag(Mark):
    """A PM or AM tag with barcodes. Drawing to a file records nothing: take new numbers from markings issue."""

    kind: Literal["tag"]
    id: DviNumber = about(
        "PM or AM number", "The PM or AM number, such as PM44-0025-A.", argument=True, example="PM44-0025-A"
    )
    template: TemplateName | None = about(
        "Template",
        "The label's layout; see markings list. It is body for PM and file for AM unless given.",
        None,
        metavar="NAME",
        choices=lambda: template_files("labels"),
    )
    related: Related = about(
        "Related numbers",
        "A number that it belongs with, such as a part's body, or the rescuers' reference, such as C-5/3.",
        (),
        metavar="ID",
    )
    also: LocalCodes = about(
        "Local codes", "A local code that it also has, such as AHJ 001.", (), metavar="CODE", rare=True
    )
    fields: Fields = about(
        "Lines to fill in",
        "Fill in a line, such as place=Hall 2.",
        {},
        alias="field",
        metavar="NAME=TEXT",
        example="place=Hall 2",
    )
    incident: Words | Literal[""] | None = about(
        "Incident", "The incident to name on it, in place of the station's.", None, metavar="NAME", rare=True
    )
    band: Flag = about("Pink or yellow band", "Add the pink (PM) or yellow (AM) band.", False, rare=True)
    count: Count = count_field()

    @field_validator("template")
    @classmethod
    def _omit_default_template(cls, template: str | None, info: ValidationInfo) -> str | None:
        """Return None for the number's default template, so that a tag is the same whether or not it names it."""
        if template == default_template(info.data.get("id", "")):
            return None
        return template

    @field_validator("related")
    @classmethod
    def _note_related_to_itself(cls, related: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        if info.data.get("id") in related:
            notify(Message("related-to-itself", "This number is related to itself. Check the related numbers."))
        return related

    @field_validator("count")
    @classmethod
    def _check_run(cls, count: int, info: ValidationInfo) -> int:
        """Raise FieldError if the run would outgrow the serial's digits."""
        if "id" in info.data:
            split_number(info.data["id"]).check_run(count)
        return count

    @model_validator(mode="after")
    def _check_codes(self) -> Self:
        check_codes_are_of_one(self.also, self.count)
        return self

    @property
    def number(self) -> Number:
        """Return the parts of its ID, which is the first of a run."""
        return split_number(self.id)

    @property
    def template_name(self) -> str:
        """Return the template that it names, or else the default for its series."""
        return self.template or default_template(self.id)

    @property
    @override
    def name(self) -> str:
        return f"{self.id} {self.template_name}"

    @override
    def run(self) -> Iterator[Self]:
        if self.count == 1:
            yield self
            return
        first = self.number
        for serial in range(first.serial, first.serial + self.count):
            number = first._replace(serial=serial)
            yield self.model_copy(update={"id": str(number), "count": 1})


def station_incident() -> str:
    """Return the incident in the settings, or "" if they name none."""
    return tidy_text(str(settings().get("incident") or ""))


def default_template(number: str) -> str:
    """Return the template for a tidy number that names none: a missing person's file for AM, and otherwise a body."""
    return "file" if number.startswith("AM") else "body"


def check_victim_run(first: int, count: int, *path: str) -> None:
    """Raise FieldError, at the field `path`, if `count` victim numbers from `first` would pass MAX_COUNT."""
    if first + count - 1 > MAX_COUNT:
        fault = Message(
            "victims-would-pass",
            "{count:,} victim numbers from here would pass {max_count}. Ask for fewer.",
            count=count,
            max_count=MAX_COUNT,
        )
        raise FieldError(fault, *path)


class VictimTag(Mark):
    """A label for an extricated victim: the worksite ID and a number from 1, written C-5/3."""

    kind: Literal["victim-tag"]
    worksite: WorksiteId = about("Worksite ID", "The worksite ID, such as C-5.", argument=True, example="C-5")
    number: Count = about("Victim number", "The victim's number at that worksite.", argument=True, example="1")
    template: TemplateName = about(
        "Template",
        "The label's layout; see markings list.",
        "victim",
        metavar="NAME",
        rare=True,
        choices=lambda: template_files("labels"),
    )
    fields: Fields = like(Tag, "fields")
    incident: Words | Literal[""] | None = like(Tag, "incident")
    count: Count = count_field()

    @field_validator("count")
    @classmethod
    def _check_run(cls, count: int, info: ValidationInfo) -> int:
        check_victim_run(info.data.get("number", 1), count)
        return count

    @property
    @override
    def name(self) -> str:
        return f"{self.worksite}/{self.number}"

    @override
    def run(self) -> Iterator[Self]:
        for number in range(self.number, self.number + self.count):
            yield self.model_copy(update={"number": number, "count": 1})
