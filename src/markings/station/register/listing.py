"""The register for people: a row a number, to filter and count."""

from collections.abc import Iterable, Iterator

from markings.ids.dvi import WORKSITE, Number
from markings.ids.text import comparison_key
from markings.station.register.entry import Entry
from markings.station.register.event import Event
from markings.station.register.event_types import IssueEvent, SettleEvent, TakeEvent, VoidEvent
from markings.station.register.log import Log
from markings.station.requests import LOCAL, Filter
from markings.station.results import ListedNumber, NumberState


def list_numbers(log: Log, wanted: Filter) -> Iterator[ListedNumber]:
    """Yield, in order, the row of each number that passes the filter."""
    for number, row in _all_rows(log):
        if _passes(number, row, wanted):
            yield row


def list_people(log: Log) -> Iterator[ListedNumber]:
    """Yield, in order, the row of each PM and AM number."""
    for number, row in _all_rows(log):
        if number.series != WORKSITE:
            yield row


def _all_rows(log: Log) -> Iterator[tuple[Number, ListedNumber]]:
    for entry in log.all_entries():
        if entry.entered_by:
            for number in entry.numbers:
                yield number, _row(entry, number, _event_that_gave(entry, number) or entry.entered_by)


def _passes(number: Number, row: ListedNumber, wanted: Filter) -> bool:
    return (
        wanted.series in (None, number.series)
        and wanted.country in (None, number.country)
        and wanted.scene in (None, row.scene)
        and wanted.state in (None, row.state)
        and _any_contains([row.station], wanted.station)
        and _any_contains([row.operator], wanted.operator)
        and _any_contains([row.number, row.place, row.note, *row.related], wanted.search)
    )


def _any_contains(texts: list[str], part: str | None) -> bool:
    return part is None or any(comparison_key(part) in comparison_key(text) for text in texts)


def _event_that_gave(entry: Entry, number: Number) -> Event | None:
    """Return the issue or tag that gave one body of a clash its scene, so that each row names its own station."""
    if len(entry.numbers) > 1:
        for event in (*entry.of(IssueEvent), *entry.tags):
            if event.number.scene == number.scene:
                return event
    return None


def _row(entry: Entry, number: Number, given_by: Event) -> ListedNumber:
    labels = [label for label in entry.labels if label.number.scene in (number.scene, "")]
    places = [label.facts.get("fields", {}).get("place") for label in labels]
    notes = [event.reason for event in (*entry.of(VoidEvent), *entry.of(SettleEvent), *entry.of(TakeEvent))]
    return ListedNumber(
        number=str(number),
        state=_state(entry),
        scene=number.scene,
        place=_each_once(places),
        related=entry.related_to(number),
        operator="" if given_by.operator == LOCAL else given_by.operator,
        station=given_by.station_name or given_by.station,
        at=given_by.time,
        note=_each_once(notes),
    )


def _state(entry: Entry) -> NumberState:
    """Return the most pressing thing that is true of a number."""
    if entry.open_clashes:
        return "clash"
    if entry.void_reason:
        return "void"
    if entry.tags:
        return "tagged"
    return entry.source


def _each_once(texts: Iterable[str | None]) -> str:
    return " / ".join(dict.fromkeys(text for text in texts if text))
