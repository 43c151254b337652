"""Merge the drafts that have the same worksite ID into one marking, with its ASR rows oldest first."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from markings.ids.date import DateOrder, day_number, days_after, tidy_date
from markings.ids.text import comparison_key
from markings.ids.worksite import is_2027, tidy_worksite
from markings.messages import FieldError, FieldPath, Message, Problem, Source, collect_notices, notify, quote, some
from markings.readers.account import Account
from markings.readers.date_order import dates_in
from markings.readers.drafts import Draft

_CHANGING_FIELDS = ("triage", "missing", "rescued", "recovered")  # of which the newest value holds
_MAX_NAMED = 20  # IDs in one note
_LEADING_ZEROS = re.compile(r"(?<!\d)0+")
_PATHS_IN_ITEM = ((), ("team",), ("asr",), ("date",))  # a hazard or an ASR row as a whole, and a row's parts

# A worksite's drafts are under its tidy ID in lower case. Any other draft is alone, under its index in the list.
_Groups = dict[str | int, list[Draft]]


class _Dated(NamedTuple):
    """A draft of a worksite, and its place in time."""

    draft: Draft
    day: int | None = None  # a number for its newest date
    error: FieldError | None = None  # why its date cannot be read


def merge_worksites(
    drafts: list[Draft], date_order: DateOrder | None, extra_teams: Collection[str], account: Account
) -> Iterator[Draft | Problem]:
    """Yield one draft for each mark, in the order of their first rows, and a fault wherever two rows disagree.

    `extra_teams` is the station's setting of that name. `drafts` is emptied on the way, so that a long list is not in
    memory twice. The account's notes are given first, as the count of marks is known only now.
    """
    groups = _group_by_worksite(drafts, extra_teams)
    drafts.clear()
    for group in groups.values():
        for draft in group if len(group) > 1 else ():
            if draft.lone_date:  # it puts these rows in order
                account.unused_columns.pop(draft.lone_date.column, None)
    account.give_notes(len(groups))
    _notify_ids_that_differ_by_zeros(groups)
    changed_ids = []
    for key in list(groups):
        group = groups.pop(key)
        if len(group) == 1:
            yield group[0]
            continue
        worksite = _MergedWorksite()
        # From 2027, levels may come in any order, so one day's rows keep the order of the list.
        oldest_first = _sort_oldest_first(group, date_order, by_level=not is_2027(str(key).upper()))
        for dated in oldest_first:
            yield from worksite.add(dated)
        if worksite.has_changed:
            changed_ids.append(quote(worksite.fields["id"]))
        yield Draft(worksite.fields, oldest_first[0].draft.place._replace(cells=worksite.sources))
    if changed_ids:
        note = Message(
            "newest-row-wins",
            "The counts or the triage letter change from day to day, and the newest are drawn, for {shown}.",
            shown=some(changed_ids, _MAX_NAMED),
        )
        notify(note)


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


def _sort_oldest_first(group: list[Draft], date_order: DateOrder | None, by_level: bool) -> list[_Dated]:
    """Return a worksite's drafts by date, and then by level if `by_level`. Those with no date come first."""
    with collect_notices():  # the model gives the notes on dates again, with their place
        days = _number_days([text for draft in group for text, _ in dates_in(draft)], date_order)
    dated = []
    for draft in group:
        own_days = [days[text] for text, _ in dates_in(draft)]
        errors = [day for day in own_days if isinstance(day, FieldError)]
        newest = max((day for day in own_days if isinstance(day, int)), default=None)
        dated.append(_Dated(draft, None if errors else newest, errors[0] if errors else None))

    def order(each: _Dated) -> tuple[bool, int, list[str]]:
        levels = [str(row.get("asr")) for row in each.draft.fields["rows"] if by_level]
        return each.day is not None, each.day or 0, levels

    return sorted(dated, key=order)


def _number_days(texts: Iterable[str], date_order: DateOrder | None) -> dict[str, int | FieldError]:
    """Return a number for each date that puts them in order, or else why it cannot be read."""
    errors = {}
    numbers = {}
    for text in texts:
        try:
            numbers[text] = day_number(text, date_order)
        except FieldError as error:
            errors[text] = error
    with_year = {text: number for text, number in numbers.items() if number is not None}
    if len(with_year) == len(numbers):
        return {**errors, **with_year}
    # With no year, a date is placed by its distance from another, which works across New Year.
    dates = {text: tidy_date(text, date_order) for text in numbers}
    first_date = next(iter(dates.values()))
    return {**errors, **{text: days_after(date, first_date) for text, date in dates.items()}}


class _MergedWorksite:
    """One worksite's fields, as they are gathered from its drafts, oldest first."""

    def __init__(self) -> None:
        self.fields: dict[str, Any] = {"rows": [], "hazards": []}
        self.sources: dict[FieldPath, str | Source] = {}  # the cell that each path came from
        self.has_changed = False  # a newer row has replaced a value
        self._given_by: dict[str, _Dated] = {}  # for each field that has a single value
        self._item_keys: dict[str, set[str]] = {"rows": set(), "hazards": set()}

    def add(self, dated: _Dated) -> Iterator[Problem]:
        """Add a draft's fields, and yield a fault for each that is at odds with the earlier drafts."""
        draft = dated.draft
        earlier_row_count = len(self.fields["rows"])
        for field, value in draft.fields.items():
            if field in ("rows", "hazards"):
                self._add_items(field, draft)
            elif field == "fields":
                self.fields[field] = self.fields.get(field, {}) | value
            elif field not in self.fields or self._replaces(field, dated):
                self.has_changed |= field in _CHANGING_FIELDS and _differ(value, self.fields.get(field, value))
                self.fields[field] = value
                self.sources[(field,)] = draft.place.source((field,))
                self._given_by[field] = dated
            elif field != "id" and _differ(value, self.fields[field]):  # the ID is the same, however it is written
                yield from self._refuse_disagreement(field, dated)
        if self.fields.get("complete") and "complete" not in draft.fields:
            completed = self._given_by["complete"]
            adds_work = completed.draft.fields["rows"] and earlier_row_count < len(self.fields["rows"])
            if adds_work or _is_on_later_day(dated, completed):
                yield self._explain_work_after_complete(draft)

    def _replaces(self, field: str, dated: _Dated) -> bool:
        """Return whether a draft's value replaces the earlier one. Two values on one day are a doubt."""
        earlier = self._given_by[field]
        if field == "complete":  # "no" and then "yes" is a worksite's history. The reverse is a doubt.
            is_later_level = dated.draft.fields["rows"] and earlier.draft.fields["rows"]
            return bool(dated.draft.fields[field] and (is_later_level or _is_on_later_day(dated, earlier)))
        return field in _CHANGING_FIELDS and _is_on_later_day(dated, earlier)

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

    def _refuse_disagreement(self, field: str, dated: _Dated) -> Iterator[Problem]:
        """Yield the fault for two values of one field. A date that cannot be read is its true cause."""
        undated = [each for each in (self._given_by[field], dated) if each.error]
        if not undated:
            yield self._explain_disagreement(field, dated.draft)
        for draft, _, error in undated:
            if error and draft.lone_date:  # the model reports a date in an ASR row
                yield draft.place.problem(error.message, ("date",))

    def _explain_work_after_complete(self, draft: Draft) -> Problem:
        fault = Message(
            "work-after-complete",
            "{id} has more work here, after it was marked complete at {name}. Mark only its last row complete, or "
            "none.",
            id=self.fields["id"],
            name=self._given_by["complete"].draft.place.where,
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
            place=self._given_by[field].draft.place.where,
        )
        return draft.place.problem(fault, (field,))


def _is_on_later_day(one: _Dated, other: _Dated) -> bool:
    return one.day is not None and other.day is not None and one.day > other.day


def _differ(value: object, other: object) -> bool:
    return str(value).casefold() != str(other).casefold()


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
