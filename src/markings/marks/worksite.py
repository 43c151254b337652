"""Define the worksite marking (Manual B §5.2).

It is a box with the worksite ID and a row for each completed ASR level, oldest first. Hazards, the triage letter, an
arrow and the counts of people go outside it. The note, the compact form, updates and strips are ours.

The completion line tells rescuers to walk past, so it comes only from `complete`, and never from other fields.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from typing_extensions import override

from markings.ids import Edition
from markings.ids.date import days_after
from markings.ids.triage import tidy_triage, triage_from_facts
from markings.ids.worksite import is_2027, worksite_run
from markings.marks.base import Arrow, Count, Date, Mark, TeamId, WorksiteId, arrow_field, count_field, edition_of
from markings.messages import FieldError, Message, collect_notices, listing, notify, option
from markings.validation.controls import about
from markings.validation.model import MAX_TEXT, Flag, LowerCase, Model, NotBoolean, Words

People = Annotated[int, Field(ge=0, le=9999), NotBoolean]

# AUS-1 2 19Oct, AUS-1 ASR 2 19 Oct, FRNSW, 3, 19Oct
_ROW = r"""(?ix)
    \s* (?P<team> {team} )
    [\s,]+ (?: ASR [\s-]* )? (?P<asr> {asr} )
    [\s,]+ (?P<date> \S .*? ) \s*
"""
# Each part of a row may have digits and spaces, so it can split in several ways. The first of these that fits is taken.
_ROW_PATTERNS = (
    _ROW.format(team=r"[^\W\d]{3} \W* \d+", asr=r"\d"),  # an Olympic code and a number: AUS 1
    _ROW.format(team=r"\D+? (?: -\d+ )?", asr=r"\d"),  # a national team's name, which may have no number: NSW SES
    _ROW.format(team=r"\D+ \d+", asr=r"\d+"),  # any name, number and level, for the row's own fields to judge
)
_NOT_IN_UPDATES = ("hazards", "triage", "arrow", "missing", "rescued", "recovered", "note")
_ON_WALL = {"rows", "complete", "compact", *_NOT_IN_UPDATES}
_TEAM_BEFORE_2027 = r"[A-Z]{3}-\d+"  # AUS-1, AUS-01


class Row(Model):
    """One completed ASR level."""

    team: TeamId = about("Team", "The team that completed the level.", example="AUS-1")
    asr: Annotated[int, Field(ge=1, le=5), NotBoolean] = about("ASR level", "2 to 5.", choices=lambda: range(2, 6))
    date: Date = about("Date", "The day it was completed.", example="19Oct")


def split_row(text: str) -> dict[str, str]:
    """Return the raw fields of a row that is typed on one line, such as "AUS-1 2 19Oct", or raise FieldError."""
    typed = text[: MAX_TEXT + 1]  # the patterns backtrack, so their input is kept short
    for pattern in _ROW_PATTERNS:
        if match := re.fullmatch(pattern, typed):
            return match.groupdict()
    fault = Message(
        "not-row", '{text!q} is not a row. Write team, ASR level and date, such as "AUS-1 2 19Oct".', text=text
    )
    raise FieldError(fault)


class TriageFacts(Model):
    """What the assessment found. The 2015 edition uses voids and asr; later ones use hours."""

    victims: Annotated[Literal["live", "possible", "dead"], LowerCase] = about(
        "Victims", "live, possible or dead.", metavar="WHO"
    )
    voids: Annotated[Literal["big", "small"], LowerCase] | None = about(
        "Voids", "big or small (2015).", None, metavar="SIZE"
    )
    asr: Annotated[int, Field(ge=3, le=4), NotBoolean] | None = about(
        "Level needed", "The level needed, 3 or 4 (2015).", None, alias="needs_asr"
    )
    hours: Annotated[float, Field(ge=0), NotBoolean] | None = about(
        "Hours", "The hours of work needed (2020 and later).", None
    )


def _validate_rows(rows: tuple[Row, ...], info: ValidationInfo) -> tuple[Row, ...]:
    """Return the rows as they were given, with a note for ASR 1 or for rows that are not oldest first (§5.2)."""
    if any(row.asr == 1 for row in rows):
        notify(Message("asr-1", "A worksite marking starts at ASR 2. The ASR 1 row is printed as given."))
    if _is_out_of_order(rows, _named_or_implied_edition(info)):
        notify(Message("rows-out-of-order", "Rows go oldest first, but a date or ASR level goes back. Check them."))
    return tuple(map(_intern_row, rows))


def _is_out_of_order(rows: tuple[Row, ...], edition: Edition | None) -> bool:
    """Return whether a date or an ASR level goes back. The 2027 Guidelines let levels come in any order."""
    for row, next_row in pairwise(rows):
        if days_after(next_row.date, row.date) < 0:
            return True
        if next_row.asr < row.asr and edition != "2027":
            return True
    return False


def _named_or_implied_edition(info: ValidationInfo) -> Edition | None:
    """Return the edition that the mark names, or else 2027 if its ID has that form, or else None."""
    if edition := edition_of(info):
        return edition
    return "2027" if is_2027(info.data.get("id", "")) else None


@lru_cache(4096)
def _intern_row(row: Row) -> Row:
    """Return one object for all equal rows, which saves a quarter of a long list's memory."""
    return row


def note_complete_with_missing(missing: int | None) -> None:
    """Give a note if people are still missing at a site that is called complete."""
    if missing:
        note = Message(
            "complete-with-missing",
            "The site is marked complete with {missing!q} still missing. Check both.",
            missing=missing,
        )
        notify(note)


class Worksite(Mark):
    """The box at a worksite's entrance."""

    kind: Literal["worksite"]
    id: WorksiteId = about("Worksite ID", "The worksite ID, such as C-5.", argument=True, example="C-5")
    rows: Annotated[tuple[Row, ...], Field(max_length=20), AfterValidator(_validate_rows)] = about(
        "Rows", 'A completed ASR level: "AUS-1 2 19Oct". Oldest first.', (), alias="row", metavar='"TEAM ASR DATE"'
    )
    hazards: Annotated[tuple[Words, ...], Field(max_length=12)] = about(
        "Hazards", "A hazard, in plain words.", (), alias="hazard"
    )
    triage: str | None = about("Triage", "The triage letter.", None, metavar="LETTER", choices=lambda: "ABCDEF")
    arrow: Arrow | None = arrow_field()
    complete: Flag = about(
        "Completion line: no more work is needed, and rescuers will walk past",
        "Draw the line that says no more work is needed. Rescuers will walk past.",
        False,
    )
    missing: People | None = about("Missing", "People still missing.", None, rare=True)
    rescued: People | None = about("Live rescued", "Live people rescued.", None, rare=True)
    recovered: People | None = about("Dead recovered", "Dead recovered.", None, rare=True)
    note: Words | None = about("Note", "A plain note, below the box.", None, rare=True)
    count: Count = count_field()
    compact: Flag = about(
        "Compact: a smaller ID, in a box 1.2 m wide",
        "Make a long ID smaller, to keep the box 1.2 m wide. This form is ours, not the Guidelines'.",
        False,
        rare=True,
    )
    update: Flag = about(
        "Only the newest row and the line, to add to a wall",
        "Draw only the newest row, and the line if it is complete, to add to a marking on the wall.",
        False,
        rare=True,
    )
    freehand: Flag = about(
        "Box and ID by hand",
        "Draw only the rows, hazards and triage letter, with a measured sketch for the rest.",
        False,
        rare=True,
    )
    write_in: Flag = about(
        "Room to write by hand", "Leave room to write hazards above, and a triage letter below.", False, rare=True
    )
    painted: "Worksite | None" = about(
        "Painted", "The mark as the wall has it. An update then draws every difference.", None, json_only=True
    )

    @field_validator("painted", mode="wrap")
    @classmethod
    def _validate_painted(cls, value: object, validate: ValidatorFunctionWrapHandler) -> object:
        with collect_notices():  # it is on the wall already, so a doubt about it comes too late
            return validate(value)

    @field_validator("triage", mode="before", json_schema_input_type=str | TriageFacts | None)
    @classmethod
    def _validate_triage(cls, value: object, info: ValidationInfo) -> str | None:
        """Return the triage letter that was given, or that follows from the facts that were given (§4.11)."""
        if value is None:
            return None
        if isinstance(value, dict):
            facts = TriageFacts.model_validate(value)
            edition = _named_or_implied_edition(info)
            return triage_from_facts(edition, facts.victims, facts.voids, facts.asr, facts.hours)
        # Only a named edition refuses a letter. One that the ID only implies gets a note, in _note_older_parts.
        return tidy_triage(str(value), edition_of(info))

    @field_validator("missing")
    @classmethod
    def _note_complete_with_missing(cls, missing: int | None, info: ValidationInfo) -> int | None:
        if info.data.get("complete"):
            note_complete_with_missing(missing)
        return missing

    @field_validator("count")
    @classmethod
    def _check_run(cls, count: int, info: ValidationInfo) -> int:
        """Raise FieldError if there are not that many IDs, and give a note if they all get the completion line."""
        if "id" in info.data:
            worksite_run(info.data["id"], count)
        if count > 1 and info.data.get("complete"):
            notify(Message("run-complete", "All {count} worksites of this run get the completion line.", count=count))
        return count

    @model_validator(mode="after")
    def _check_whole_mark(self) -> Self:
        """Raise FieldError for counts in the 2027 edition, whose box has none, or for an update that adds nothing."""
        count_names = [name for name in ("missing", "rescued", "recovered") if getattr(self, name) is not None]
        if count_names and self.edition == "2027":
            fault = Message(
                "no-counts-in-2027",
                "The 2027 box has no counts. Leave this out, or write it in `note` if it is critical.",
            )
            raise FieldError(fault, count_names[0])
        if not self.edition and is_2027(self.id):
            self._note_older_parts(has_counts=bool(count_names))
        if self.write_in and (self.update or self.freehand):
            raise FieldError(Message("write-in-is-whole", "This is for a whole box. Leave it out."), "write_in")
        if self.painted:
            self._check_painted(self.painted)
        elif self.update:
            self._check_update()
        return self

    def _check_painted(self, painted: "Worksite") -> None:
        """Raise FieldError unless this is an update, and `painted` is a whole mark of the same site that differs."""
        if not self.update or self.count > 1 or painted.update or painted.id != self.id:
            fault = Message("painted-of-other", "This goes with `update`, and is the whole mark of the same one site.")
            raise FieldError(fault, "painted")
        if painted.model_dump(include=_ON_WALL) == self.model_dump(include=_ON_WALL):
            raise FieldError(Message("nothing-changed", "Nothing has changed since this was painted."), "update")

    def _check_update(self) -> None:
        if not (self.rows or self.complete):
            fault = Message(
                "nothing-to-update", "There is nothing to add. Give all the rows so far, with the new one last."
            )
            raise FieldError(fault, "update")
        self._note_what_update_lacks()

    def _note_what_update_lacks(self) -> None:
        """Name each part that an update does not draw. It cannot know which of them are on the wall already."""
        parts = {name: getattr(self, name) for name in _NOT_IN_UPDATES}
        given = {name: value for name, value in parts.items() if value not in (None, ())}
        if given:
            texts = [listing(value, " / ") if isinstance(value, tuple) else value for value in given.values()]
            note = Message(
                "update-lacks",
                "This update does not draw these: {parts}. Paint any that is new on the wall too.",
                parts=listing(
                    (listing([option(name), text], " ") for name, text in zip(given, texts, strict=True)), "; "
                ),
            )
            notify(note)

    def _note_older_parts(self, *, has_counts: bool) -> None:
        """Give a note for each part of an earlier edition beside a 2027 ID.

        With no edition named, every edition's form is printed as given (ours).
        """
        if self.triage in ("E", "F"):
            note = Message(
                "mix-triage",
                "The ID is of the 2027 edition, which has no triage {letter}. It is printed as given: check it.",
                letter=self.triage,
            )
            notify(note)
        if has_counts:
            note = Message(
                "mix-counts", "The ID is of the 2027 edition, whose box has no counts. They are printed as given."
            )
            notify(note)
        if any(re.fullmatch(_TEAM_BEFORE_2027, row.team) for row in self.rows):
            note = Message(
                "mix-team", "The ID is of the 2027 edition, which writes a team as AUS01. It is printed as given."
            )
            notify(note)

    def before_update(self) -> "Worksite":
        """Return the mark as the wall has it. Unless that is given, it lacks the newest row and the line."""
        if self.painted and "language" in self.painted.model_fields_set:
            return self.painted
        if self.painted:
            return self.painted.model_copy(update={"language": self.language})
        return self.model_copy(update={"rows": self.rows[:-1], "complete": False})

    @override
    def tidy(self) -> dict[str, Any]:
        fields = super().tidy()
        if self.painted:  # left out, its language would be taken for the update's
            fields["painted"]["language"] = self.before_update().language
        return fields

    @override
    def first_painted(self) -> Self | None:
        """Return the box without its rows and completion line."""
        return self.model_copy(update={"rows": (), "complete": False})

    @property
    @override
    def name(self) -> str:
        return self.id

    @override
    def run(self) -> Iterator[Self]:
        if self.count == 1:
            yield self
            return
        for worksite_id in worksite_run(self.id, self.count):
            yield self.model_copy(update={"id": worksite_id, "count": 1})
