"""A marking as separate parts, such as one row or one count, so that two markings can be compared."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, cast

from markings.ids.text import name_key
from markings.messages import Message, listing
from markings.station.register.site_events import Marking, RowFacts

LISTS = ("rows", "hazards")  # a site may have many of each. Of any other field it has one value
_NOT_WORK = ("arrow", "compact", "edition")  # they say nothing of who is inside, or of what was done
_NAMES = {
    "rows": Message("part-row", "Row"),
    "hazards": Message("part-hazard", "Hazard"),
    "triage": Message("part-triage", "Triage"),
    "arrow": Message("part-arrow", "Arrow"),
    "missing": Message("part-missing", "Missing"),
    "rescued": Message("part-rescued", "Live rescued"),
    "recovered": Message("part-recovered", "Dead recovered"),
    "note": Message("part-note", "Note"),
    "compact": Message("part-compact", "Compact ID"),
    "edition": Message("part-edition", "Edition"),
    "complete": Message("part-line", "Completion line"),
}
PartKey = tuple[str, str]


class Part(NamedTuple):
    """One row, one hazard, or the value of one other field."""

    field: str
    value: Any

    @property
    def key(self) -> PartKey:
        """What two parts share if they say the same: AUS-1 is AUS01, and "gas leak" is "Gas leak"."""
        if self.field == "rows":
            return self.field, name_key(without_leading_zeros(self.text))
        if self.field == "hazards":
            return self.field, self.text.casefold()
        return self.field, self.text

    @property
    def text(self) -> str:
        """Its value, as a person would write it."""
        return row_text(self.value) if self.field == "rows" else str(self.value)

    @property
    def is_work(self) -> bool:
        """Whether it bears on the completion line."""
        return self.field not in _NOT_WORK

    def describe(self) -> Message:
        """Return such as "Hazard: Gas leak"."""
        if self.value is True:
            return _NAMES[self.field]
        return Message("part-described", "{name}: {text}", name=_NAMES[self.field], text=self.text)


LINE = Part("complete", True)


def without_leading_zeros(text: str) -> str:
    """Return a text whose numbers have no padding."""
    return re.sub(r"(?<!\d)0+", "", text)


def row_text(row: RowFacts) -> str:
    """Return such as "AUS-1 ASR 2 19Oct"."""
    return f"{row['team']} ASR {row['asr']} {row['date']}"


def parts_of(marking: Mapping[str, Any]) -> list[Part]:
    """Return the parts of a marking or of a tidy mark, each once."""
    parts = []
    for field in _NAMES:
        if field in LISTS:
            parts += [Part(field, value) for value in marking.get(field, ())]
        elif field in marking and marking[field] is not False:
            parts.append(Part(field, marking[field]))
    return each_once(parts)


def marking_of(parts: Iterable[Part]) -> Marking:
    """Return the marking that has these parts, with its rows and hazards in their order."""
    marking: dict[str, Any] = {}
    for field, value in parts:
        if field in LISTS:
            marking.setdefault(field, []).append(value)
        else:
            marking[field] = value
    return cast(Marking, marking)


def each_once(parts: Iterable[Part]) -> list[Part]:
    """Return the parts without those that say the same as an earlier one."""
    by_key: dict[PartKey, Part] = {}
    for part in parts:
        by_key.setdefault(part.key, part)
    return list(by_key.values())


def without(parts: Iterable[Part], others: Iterable[Part]) -> list[Part]:
    """Return those of the parts that say something which the others do not."""
    keys = {other.key for other in others}
    return [part for part in parts if part.key not in keys]


def not_replaced(removed: list[Part], added: list[Part]) -> list[Part]:
    """Return those of the removed parts whose field has not been given a new value."""
    replaced = {part.field for part in added if part.field not in LISTS}
    return [part for part in removed if part.field not in replaced]


def describe_all(parts: Iterable[Part]) -> Message:
    """Return the parts in one line."""
    return listing((part.describe() for part in parts), "; ")


def describe_change(added: list[Part], removed: list[Part]) -> list[Message]:
    """Return a line for each part that is added, and for each that is removed and not merely replaced."""
    gone = not_replaced(removed, added)
    lines = [part.describe() for part in added]
    return lines + [Message("part-taken-off", "Taken off: {part}", part=part.describe()) for part in gone]
