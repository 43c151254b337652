"""The victim marking (Manual B §5.3)."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from markings.ids.text import tidy_code
from markings.marks.base import Arrow, Mark, TeamId
from markings.marks.model import Flag, Typed
from markings.problems import FieldError, quote


def _entry(text: str) -> str:
    match = re.fullmatch(r"([LD])-?([0-9]{1,3})", tidy_code(text).upper())
    if not match:
        raise ValueError(f"{quote(text)} is not an entry. Write L (live) or D (dead) and the number there: L-2.")
    return f"{match[1]}-{int(match[2])}"


def _changes(entries: tuple[str, ...]) -> tuple[str, ...]:
    standing = {"L": "L-0", "D": "D-0"}
    for index, entry in enumerate(entries):
        if entry == standing[entry[0]]:
            fault = "has no entry to strike" if entry.endswith("-0") else "repeats the entry that already stands"
            raise FieldError(f"{quote(entry)} {fault}. Leave it out, or give the number now there.", index)
        standing[entry[0]] = entry
    return entries


class Victim(Mark):
    """A V, with entries in the order they were written. A new L or D entry strikes the one before it."""

    kind: Literal["victim"]
    entries: Annotated[
        tuple[Annotated[Typed, AfterValidator(_entry)], ...], Field(max_length=20), AfterValidator(_changes)
    ] = ()
    arrow: Arrow | None = None
    team: TeamId | None = None
    write_in: Flag = False

    @field_validator("write_in")
    @classmethod
    def _blank_only(cls, write_in: bool, info: ValidationInfo) -> bool:
        if write_in and info.data.get("entries"):
            raise ValueError("This leaves the counts to be written by hand. Give it or entries, not both.")
        return write_in

    def written(self) -> list[tuple[str, bool]]:
        """Each entry that is on the wall, and whether it is struck through."""
        return [
            (entry, any(later[0] == entry[0] for later in self.entries[index + 1 :]))
            for index, entry in enumerate(self.entries)
            if not entry.endswith("-0")
        ]
