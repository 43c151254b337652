"""Merge the drafts that have the same worksite ID into one marking, with its ASR rows oldest first."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from markings.ids.date import DateOrder, days_after, tidy_date
from markings.ids.text import comparison_key
from markings.ids.worksite import is_2027, tidy_worksite
from markings.messages import FieldPath, Message, Problem, Source, collect_notices, notify
from markings.readers.drafts import Draft

_LEADING_ZEROS = re.compile(r"(?<!\d)0+")
_PATHS_IN_ITEM = ((), ("team",), ("asr",), ("date",))  # a hazard or an ASR row as a whole, and a row's parts

# A worksite's drafts are under its tidy ID in lower case. Any other draft is alone, under its index in the list.
_Groups = dict[str | int, list[Draft]]


class _Rank(NamedTuple):
    """What an ASR row is sorted by."""

    days: int  # after the date of the worksite's first row in the list
    level: int


def merge_worksites(
    drafts: list[Draft], date_order: DateOrder | None, extra_teams: Collection[str]
) -> Iterator[Draft | Problem]:
    """Yield one draft for each mark, in the order of their first rows, and a fault wherever two rows disagree.

    `extra_teams` is the station's setting of that name. `drafts` is emptied on the way, so that a long list is not in
    memory twice.
    """
    groups = _group_by_worksite(drafts, extra_teams)
    drafts.clear()
    _notify_ids_that_differ_by_zeros(groups)
    for key in list(groups):
        group = groups.pop(key)
        if len(group) == 1:
            yield group[0]
            continue
        # From 2027, levels may come in any order, so one day's rows keep the order of the list.
        by_level = not is_2027(str(key).upper())
        with collect_notices():  # the model gives the notes on dates again, with their place
            group = _sort_oldest_first(group, date_order, by_level)
        yield from _merge_group(group)


def _group_by_worksite(drafts: Iterable[Draft], extra_teams: Collection[str]) -> _Groups:
    groups: _Groups = {}
    with collect_notices():  # the model gives the notes on IDs again, with their place
        for index, draft in enumerate(drafts):
            key: str | int = index
            if draft.fields["kind"] == "worksite":
                with suppress(ValueError):  # the model reports a bad ID
                    key = tidy_worksite(draft.fields.get("id", ""), None, extra_teams).casefold()
            groups.setdefault(key, []).append(draft)
    return groups


def _notify_ids_that_differ_by_zeros(groups: _Groups) -> None:
    """Give a note for each pair such as C-06 and C-6, which stay two worksites."""
    for key, group in groups.items():
        if not isinstance(key, str):
            continue
        unpadded = _LEADING_ZEROS.sub("", key)
        if unpadded != key and unpadded in groups:
            note = Message(
                "differ-by-zero",
                "{id} and {twin} differ only by a zero, and are drawn as two worksites.",
                id=group[0].fields["id"],
                twin=groups[unpadded][0].fields["id"],
            )
            notify(note)


def _sort_oldest_first(group: list[Draft], date_order: DateOrder | None, by_level: bool) -> list[Draft]:
    """Return a worksite's drafts in the order of their ASR rows: by date, and then by level if `by_level`.

    Drafts with no ASR row come first. If a date or level is bad or missing, the order stays, and the model reports it.
    """
    all_rows = [row for draft in group for row in draft.fields["rows"]]
    if not all_rows:
        return group

    def rank_rows(draft: Draft) -> list[_Rank]:
        ranks = []
        for row in draft.fields["rows"]:
            # A date has no year, so it is placed by its distance from another, which works across New Year.
            days = days_after(tidy_date(row["date"], date_order), first_date)
            ranks.append(_Rank(days, int(row["asr"]) if by_level else 0))
        return ranks

    try:
        first_date = tidy_date(all_rows[0]["date"], date_order)
        return sorted(group, key=rank_rows)
    except (ValueError, KeyError):
        return group


def _merge_group(group: list[Draft]) -> Iterator[Draft | Problem]:
    """Yield the faults between one worksite's drafts, and then the draft that they make together."""
    worksite = _MergedWorksite()
    for draft in group:
        yield from worksite.add(draft)
    yield Draft(worksite.fields, group[0].place._replace(cells=worksite.sources))


class _MergedWorksite:
    """One worksite's fields, as they are gathered from its drafts, oldest first."""

    def __init__(self) -> None:
        self.fields: dict[str, Any] = {"rows": [], "hazards": []}
        self.sources: dict[FieldPath, str | Source] = {}  # the cell that each path came from
        self._given_by: dict[str, Draft] = {}  # for each field that has a single value
        self._item_keys: dict[str, set[str]] = {"rows": set(), "hazards": set()}

    def add(self, draft: Draft) -> Iterator[Problem]:
        """Add a draft's fields, and yield a fault for each that is at odds with the earlier drafts."""
        earlier_row_count = len(self.fields["rows"])
        for field, value in draft.fields.items():
            if field in ("rows", "hazards"):
                self._add_items(field, draft)
            elif field == "fields":
                self.fields[field] = self.fields.get(field, {}) | value
            elif field not in self.fields or (field == "complete" and self._is_completed_later(draft)):
                self.fields[field] = value
                self.sources[(field,)] = draft.place.source((field,))
                self._given_by[field] = draft
            elif field == "id":
                continue  # it is the same ID, however this row writes it
            elif str(value).casefold() != str(self.fields[field]).casefold():
                yield self._explain_disagreement(field, draft)
        adds_later_work = 0 < earlier_row_count < len(self.fields["rows"])
        if adds_later_work and "complete" not in draft.fields and self._was_completed_with_a_row():
            yield self._explain_work_after_complete(draft)

    def _add_items(self, field: str, draft: Draft) -> None:
        """Add a draft's ASR rows or hazards. One that is repeated is drawn once."""
        items = self.fields[field]
        for index, item in enumerate(draft.fields[field]):
            key = _item_key(field, item)
            if key in self._item_keys[field]:
                continue
            self._item_keys[field].add(key)
            for inner_path in _PATHS_IN_ITEM:
                self.sources[(field, len(items), *inner_path)] = draft.place.source((field, index, *inner_path))
            items.append(item)

    def _is_completed_later(self, draft: Draft) -> bool:
        """Return whether this draft's "complete" replaces the earlier answer.

        Guess: "no" on the earlier levels and "yes" on a later one is a worksite's history. The reverse is a doubt, and
        so is an answer with no ASR row to date it.
        """
        earlier_draft = self._given_by["complete"]
        return bool(draft.fields["complete"] and draft.fields["rows"] and earlier_draft.fields["rows"])

    def _was_completed_with_a_row(self) -> bool:
        """Return whether the worksite is marked complete, by a draft that an ASR row places in time."""
        if not self.fields.get("complete"):
            return False
        return bool(self._given_by["complete"].fields["rows"])

    def _explain_work_after_complete(self, draft: Draft) -> Problem:
        fault = Message(
            "work-after-complete",
            "{id} has more work here, after it was marked complete at {name}. Mark only its last row complete, or "
            "none.",
            id=self.fields["id"],
            name=self._given_by["complete"].place.where,
        )
        return Problem(fault, draft.place.where)

    def _explain_disagreement(self, field: str, draft: Draft) -> Problem:
        fault = Message(
            "rows-disagree",
            "{site} has the {field} {ours!q} here, and {theirs!q} at {place}. Keep the one that holds now.",
            site=self.fields["id"],
            field=field,
            ours=_as_written(draft.fields[field]),
            theirs=_as_written(self.fields[field]),
            place=self._given_by[field].place.where,
        )
        return draft.place.problem(fault, (field,))


def _item_key(field: str, item: Any) -> str:
    """Return what two ASR rows, or two hazards, have in common if they differ only in case, accents or signs."""
    if field == "rows":
        return "|".join(comparison_key(value) for value in item.values())
    hazard: str = item
    return comparison_key(hazard) or hazard


def _as_written(value: object) -> object:
    """Return a flag as "yes" or "no", and any other value as it is."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value
