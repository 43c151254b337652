"""The worksite marking (Manual B §5.2)."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from markings.ids.date import days_after
from markings.ids.triage import tidy_triage, triage_from_facts
from markings.ids.worksite import worksite_run
from markings.marks.base import Arrow, Count, Date, Mark, TeamId, WorksiteId, edition_of
from markings.marks.model import MAX_TEXT, Flag, LowerCase, Model, NotBoolean, Words
from markings.problems import notify, quote

People = Annotated[int, Field(ge=0, le=9999), NotBoolean]


class Row(Model):
    """One completed ASR level."""

    team: TeamId
    asr: Annotated[int, Field(ge=1, le=5), NotBoolean]
    date: Date


def split_row(text: str) -> dict[str, str]:
    """A row as it is typed on one line: AUS-1 2 19Oct, or AUS-1 ASR 2 19 Oct."""
    match = re.fullmatch(r"(?i)\s*(\D+\d+)[\s,]+(?:ASR[\s-]*)?(\d+)[\s,]+(\S.*?)\s*", text[: MAX_TEXT + 1])
    if not match:
        raise ValueError(f'{quote(text)} is not a row. Write team, ASR level and date, such as "AUS-1 2 19Oct".')
    return {"team": match[1], "asr": match[2], "date": match[3]}


class TriageFacts(Model):
    """What the assessment found. The 2015 edition uses voids and asr; later ones use hours."""

    victims: Annotated[Literal["live", "possible", "dead"], LowerCase]
    voids: Annotated[Literal["big", "small"], LowerCase] | None = None
    asr: Annotated[int, Field(ge=3, le=4), NotBoolean] | None = None
    hours: Annotated[float, Field(ge=0), NotBoolean] | None = None


def _check_order(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    if any(row.asr == 1 for row in rows):
        notify("A worksite marking starts at ASR 2. The ASR 1 row is printed as given.")
    if any(days_after(b.date, a.date) < 0 or b.asr < a.asr for a, b in pairwise(rows)):
        notify("Rows go oldest first, but a date or ASR level goes back. Check them.")
    return rows


class Worksite(Mark):
    """The box at a worksite's entrance. `complete` draws the line that tells rescuers to walk past."""

    kind: Literal["worksite"]
    id: WorksiteId
    rows: Annotated[tuple[Row, ...], Field(max_length=20), AfterValidator(_check_order)] = ()
    hazards: Annotated[tuple[Words, ...], Field(max_length=12)] = ()
    triage: str | None = None
    arrow: Arrow | None = None
    complete: Flag = False
    missing: People | None = None
    rescued: People | None = None
    recovered: People | None = None
    note: Words | None = None
    count: Count = 1

    @field_validator("triage", mode="before", json_schema_input_type=str | TriageFacts | None)
    @classmethod
    def _letter(cls, value: object, info: ValidationInfo) -> str | None:
        edition = edition_of(info)
        if isinstance(value, dict):
            facts = TriageFacts.model_validate(value)
            return triage_from_facts(edition, facts.victims, facts.voids, facts.asr, facts.hours)
        return None if value is None else tidy_triage(str(value), edition)

    @field_validator("missing")
    @classmethod
    def _nobody_left(cls, missing: int | None, info: ValidationInfo) -> int | None:
        if missing and info.data.get("complete"):
            notify(f"The site is marked complete with {quote(missing)} still missing. Check both.")
        return missing

    @field_validator("count")
    @classmethod
    def _run_fits(cls, count: int, info: ValidationInfo) -> int:
        if "id" in info.data:
            worksite_run(info.data["id"], count)
        if count > 1 and info.data.get("complete"):
            notify(f"All {count} worksites of this run get the completion line.")
        return count

    @property
    def name(self) -> str:
        return self.id

    def run(self) -> Iterator[Self]:
        return (self.model_copy(update={"id": each, "count": 1}) for each in worksite_run(self.id, self.count))
