"""Define the victim marking (Manual B §5.3).

Under a V stand L-n and D-n, the numbers of confirmed live and dead victims who are still there. When a number changes,
the old line is struck through and the new one goes below. Giving L-0 or D-0 to strike a line and write nothing is ours,
and so are the team, `write_in` and updates.
"""

import re
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from markings.ids.text import tidy_code
from markings.marks.base import Arrow, Mark, TeamId, arrow_field
from markings.messages import FieldError, Message
from markings.validation.controls import about
from markings.validation.model import Flag, NotBoolean, Typed

_COUNT = r"(?x) (?P<letter> [LD] ) -? (?P<victims> [0-9]{1,3} )"  # L-2, D1


class WrittenCount(NamedTuple):
    """One line under the V."""

    text: str  # such as L-2
    struck: bool


def _tidy_count(text: str) -> str:
    """Return a count as it is written, such as L-2, or raise FieldError."""
    match = re.fullmatch(_COUNT, tidy_code(text).upper())
    if not match:
        fault = Message(
            "not-entry", "{text!q} is not an entry. Write L (live) or D (dead) and the number there: L-2.", text=text
        )
        raise FieldError(fault)
    return f"{match['letter']}-{int(match['victims'])}"


def _letter_of(count: str) -> str:
    return count[0]


def _is_zero(count: str) -> bool:
    return count.endswith("-0")


def _check_each_is_a_change(counts: tuple[str, ...]) -> tuple[str, ...]:
    """Raise FieldError at the first count that is the same as the one standing for its letter."""
    standing = {"L": "L-0", "D": "D-0"}
    for index, count in enumerate(counts):
        letter = _letter_of(count)
        if count != standing[letter]:
            standing[letter] = count
            continue
        if _is_zero(count):
            fault = Message(
                "nothing-to-strike",
                "{entry!q} has no entry to strike. Leave it out, or give the number now there.",
                entry=count,
            )
        else:
            fault = Message(
                "entry-repeated",
                "{entry!q} repeats the entry that already stands. Leave it out, or give the number now there.",
                entry=count,
            )
        raise FieldError(fault, index)
    return counts


_VictimCount = Annotated[Typed, AfterValidator(_tidy_count)]
_VictimCounts = Annotated[tuple[_VictimCount, ...], Field(max_length=20), AfterValidator(_check_each_is_a_change)]


class Victim(Mark):
    """The victim V, with its live and dead counts."""

    kind: Literal["victim"]
    entries: _VictimCounts = about(
        "Entries",
        "L-n and D-n in the order written. A new count strikes the old.",
        (),
        argument=True,
        metavar="ENTRY",
        example="L-2 D-1 L-1",
    )
    arrow: Arrow | None = arrow_field()
    team: TeamId | None = about("Team", "A team ID, below the entries.", None, metavar="ID", example="AUS-1", rare=True)
    write_in: Flag = about(
        "Leave the counts to write by hand", "Leave the counts to be written by hand.", False, rare=True
    )
    update: Flag = about(
        "Only what is new, to add to a wall",
        "Draw only the newest entry and its stroke, to add to a marking on the wall.",
        False,
        rare=True,
    )
    new: Annotated[int, Field(ge=1, le=20), NotBoolean] = about(
        "New entries", "How many of the last entries an update draws; 1 unless given.", 1, example="1", rare=True
    )

    @model_validator(mode="after")
    def _check_update(self) -> Self:
        """Raise FieldError unless an update has as many entries as it says are new."""
        if self.new > 1 and not self.update:
            raise FieldError(Message("new-needs-update", "This goes only with `update`."), "new")
        if self.update and len(self.entries) < self.new:
            fault = Message("too-few-entries", "Give all the entries so far, with the new ones last.")
            raise FieldError(fault, "update")
        return self

    def before_update(self) -> Self:
        """Return the mark as the wall has it, without the new entries."""
        return self.model_copy(update={"entries": self.entries[: -self.new]})

    @field_validator("write_in")
    @classmethod
    def _check_write_in(cls, write_in: bool, info: ValidationInfo) -> bool:
        """Raise FieldError if the counts are both given and left to be written by hand."""
        if write_in and info.data.get("entries"):
            fault = Message(
                "entries-and-write-in", "This leaves the counts to be written by hand. Give it or entries, not both."
            )
            raise FieldError(fault)
        return write_in

    def written(self) -> list[WrittenCount]:
        """Return the lines under the V, from the top. A later count of the same letter strikes a line (§5.3)."""
        lines = []
        for index, count in enumerate(self.entries):
            if _is_zero(count):
                continue
            later_letters = [_letter_of(later) for later in self.entries[index + 1 :]]
            lines.append(WrittenCount(count, struck=_letter_of(count) in later_letters))
        return lines
