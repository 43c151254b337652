"""Define INSARAG's worksite triage, worksite report and victim extrication forms (Manual B, Annex E).

The boxes and their numbers are Annex E's. Their layout, in templates/forms.toml, is ours.
"""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator
from typing_extensions import override

from markings.ids import Edition
from markings.ids.triage import tidy_triage
from markings.ids.worksite import is_2027, worksite_run
from markings.marks.base import Count, Mark, WorksiteId, count_field, edition_of
from markings.marks.tag import Fields, check_victim_run
from markings.marks.worksite import People, Row, Worksite
from markings.messages import FieldError, Message, notify, suggest
from markings.storage.home import DATA, read_toml
from markings.validation.controls import about, like
from markings.validation.model import LowerCase, Words

_ASSESSMENT = 2  # the ASR level at which a worksite is triaged; rescue work has the levels above it


class Blank(NamedTuple):
    """One box of a form."""

    name: str
    code: str = ""  # its official number, such as F11, which can mean another box in another edition
    width: float = 1  # its share of the line
    choices: tuple[str, ...] = ()  # the answers to choose from, if it is not for free text


class Line(NamedTuple):
    """One row of boxes across a form."""

    height: float  # its share of the page
    blanks: list[Blank]


def _read_layouts() -> dict[str, Any]:
    """Return the lines of every form, by form and then by edition."""
    return read_toml(DATA / "templates" / "forms.toml")


@cache
def lines_of(form: str, edition: str) -> list[Line]:
    """Return a form's lines, from the top. An edition with no layout of its own gets that of 2020."""
    layouts = _read_layouts()[form]
    layout = layouts.get(edition) or layouts["2020"]
    lines = []
    for height, *boxes in layout:
        blanks = [Blank(**box) for box in boxes]
        lines.append(Line(height, blanks))
    return lines


@cache
def blank_names(form: str) -> list[str]:
    """Return the names of a form's boxes in all editions, each once, or an empty list if there is no such form."""
    names: list[str] = []
    for edition in _read_layouts().get(form, ()):
        for line in lines_of(form, edition):
            names += [blank.name for blank in line.blanks]
    return list(dict.fromkeys(names))


class Form(Mark):
    """An official form's fields on one page, with the ID, its QR and what is known filled in."""

    kind: Literal["form"]
    form: Annotated[Literal["triage", "report", "extrication"], LowerCase] = about(
        "Form", "triage, report or extrication.", argument=True
    )
    id: WorksiteId | None = about(
        "Worksite ID",
        "A worksite ID, a victim's reference such as C-5/3, or a list. With none, the form is blank.",
        None,
        argument=True,
        example="C-5",
    )
    number: Count | None = about("Victim number", "The victim's number at that worksite.", None, example="1", rare=True)
    paper: Annotated[Literal["a4", "letter"], LowerCase] = about(
        "Paper", "a4 unless given, or letter.", "a4", metavar="PAPER"
    )
    rows: Annotated[tuple[Row, ...], Field(max_length=20)] = like(Worksite, "rows")
    hazards: Annotated[tuple[Words, ...], Field(max_length=12)] = like(Worksite, "hazards")
    triage: Words | None = like(Worksite, "triage")
    missing: People | None = like(Worksite, "missing")
    fields: Fields = about(
        "Lines to fill in",
        "Fill in a box, such as address=Market Street 12.",
        {},
        alias="field",
        metavar="NAME=TEXT",
        example="address=Market Street 12",
    )
    count: Count = count_field()
    boxes_of: Edition | None = about(
        "Boxes of", "The edition whose boxes it has, if it names none. That ticks no meaning.", None, json_only=True
    )

    @field_validator("triage")
    @classmethod
    def _validate_triage(cls, letter: str | None, info: ValidationInfo) -> str | None:
        return None if letter is None else tidy_triage(letter, edition_of(info))

    @model_validator(mode="after")
    def _check_whole_form(self) -> Self:
        self._check_box_names()
        self._check_number_and_count()
        if self._settled_edition == "2015" and self._has_2027_id():
            note = Message(
                "form-of-2015",
                "{id} is a 2027 ID, and the letter {letter} is only in the 2015 edition. Check the letter.",
                id=self.id,
                letter=self.triage,
            )
            notify(note)
        if self.id and not self.number:
            worksite_run(self.id, self.count)  # which raises if there are not that many IDs
        return self

    def _check_box_names(self) -> None:
        """Raise FieldError if `fields` names a box that the form has in no edition."""
        box_names = blank_names(self.form)
        unknown_names = self.fields.keys() - box_names
        if unknown_names:
            name = unknown_names.pop()
            fault = Message("no-such-box", "This form has no box {name!q}.", name=name)
            raise FieldError(fault.then(suggest(name, box_names)), "fields", name)

    def _check_number_and_count(self) -> None:
        """Raise FieldError if a victim's number or a run has no ID to go with, or the victim numbers would run out."""
        if self.number and not (self.id and self.form == "extrication"):
            fault = Message(
                "number-on-form", "A victim's number goes only on an extrication form, with its worksite ID."
            )
            raise FieldError(fault, "number")
        if self.count > 1 and not self.id:
            fault = Message("count-needs-id", "This is a run of IDs. Give the first, or use `copies` for blank forms.")
            raise FieldError(fault, "count")
        if self.number:
            check_victim_run(self.number, self.count, "count")

    def _has_2027_id(self) -> bool:
        return self.id is not None and is_2027(self.id)

    @property
    def _settled_edition(self) -> Edition | None:
        """Return the edition that is named, or else the only one that has its triage letter or its form of ID."""
        if self.edition:
            return self.edition
        if self.triage in ("E", "F"):
            return "2015"
        return "2027" if self._has_2027_id() else None

    @property
    def follows(self) -> Edition:
        """Return the edition whose boxes are drawn. Where nothing settles it, they are those of 2020 (ours)."""
        return self.edition or self.boxes_of or self._settled_edition or "2020"

    @property
    def has_known_edition(self) -> bool:
        """Return whether its triage letter surely means what these boxes say."""
        if self._settled_edition is None:
            return False
        return (self._settled_edition == "2015") == (self.follows == "2015")  # the later editions agree

    @property
    def reference(self) -> str:
        """Return the worksite ID, or a victim's reference such as C-5/3, or "" for a blank form."""
        if self.number:
            return f"{self.id}/{self.number}"
        return self.id or ""

    @property
    @override
    def name(self) -> str:
        return f"{self.reference} {self.form}".strip()

    @override
    def run(self) -> Iterator[Self]:
        """Yield a form for each victim number of the run if it has one, and otherwise for each worksite ID."""
        if self.number:
            for number in range(self.number, self.number + self.count):
                yield self.model_copy(update={"number": number, "count": 1})
        elif self.id:
            for worksite_id in worksite_run(self.id, self.count):
                yield self.model_copy(update={"id": worksite_id, "count": 1})
        else:
            yield self

    def known(self) -> dict[str, str]:
        """Return the text for each box that can be filled in, by the box's name. `fields` win over what is derived."""
        texts = {"hazards": "; ".join(self.hazards), "triage": self.triage or ""}
        missing_box = "missing" if self.form == "triage" else "still_missing"
        texts[missing_box] = "" if self.missing is None else str(self.missing)
        texts |= self._texts_from_rows()
        texts |= self.fields
        return {name: text for name, text in texts.items() if text}

    def _texts_from_rows(self) -> dict[str, str]:
        """Return what the rows say: the newest ASR 2 row for a triage, and the newest row of rescue for a report."""
        for row in reversed(self.rows):
            if self.form == "triage" and row.asr == _ASSESSMENT:
                return {"team": row.team, "date": row.date}
            if self.form == "report" and row.asr > _ASSESSMENT:
                return {"team": row.team, "level": str(row.asr), "end_date": row.date}
        return {}
