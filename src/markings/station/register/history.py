"""A number's events for people: its history, and its labels as marks that would print them again."""

from collections.abc import Iterable
from typing import Any

from markings.station.register.entry import Entry
from markings.station.register.event import Event, in_order
from markings.station.register.event_types import FateEvent, LabelContent, LabelEvent, RelateEvent, ResolveEvent
from markings.station.register.whereabouts import PlaceInQueue, Whereabouts
from markings.station.results import HistoryRow


def history(entries: Iterable[Entry], queue: Whereabouts) -> list[HistoryRow]:
    """Return a row for each event, oldest first. A label's fate is shown as its state, and has no row of its own."""
    by_id: dict[str, tuple[Event, Entry]] = {}  # a book's event may be in the entries of several scenes
    for entry in entries:
        for event in entry.events:
            if not isinstance(event, FateEvent):
                by_id[event.id] = (event, entry)
    oldest_first = sorted(by_id.values(), key=lambda pair: in_order(pair[0]))
    return [_row(event, entry, queue) for event, entry in oldest_first]


def _row(event: Event, entry: Entry, queue: Whereabouts) -> HistoryRow:
    row: HistoryRow = {
        "at": event.time,
        "event": event.kind,
        "number": event.subject,
        "template": None,
        "job": None,
        "label": None,
        "state": None,
        "who": event.operator,
        "reason": event.reason,
        "related": None,
        "station": event.station_name or event.station,
    }
    if isinstance(event, LabelEvent):
        row["event"] = "reprint" if event.is_reprint else "print"
        row["template"] = event.template
        row["state"] = "file" if event.went_to_file else entry.fate(event)
        _add_place(row, queue.place_in_queue(event.key))
    elif isinstance(event, ResolveEvent):
        row["event"] = "reprint" if event.facts.get("again") else "resolve"
        row["template"] = event.facts.get("template")
        _add_place(row, queue.place_in_queue(event.facts["label"]))
    elif isinstance(event, RelateEvent):
        row["related"] = event.other
    return row


def _add_place(row: HistoryRow, place: PlaceInQueue | None) -> None:
    """Add a label's job and page, and its state there: this station's queue knows more of it than the log does."""
    if place:
        row["job"] = place.job
        row["label"] = place.position
        row["state"] = place.state


def labels_as_marks(entry: Entry) -> list[dict[str, Any]]:
    """Return each different label of an entry as a mark. Of several alike, the newest gives the content."""
    marks: dict[tuple[str, str], dict[str, Any]] = {}
    hearsay_first = sorted(entry.of(LabelEvent), key=lambda label: not label.is_hearsay)  # as it knows no content
    for label in hearsay_first:
        spelling = entry.spelling(label.number.scene) or entry.numbers[0]
        number = str(spelling._replace(suffix=label.number.suffix))
        marks[number, label.template] = {"kind": "tag", "id": number, "template": label.template} | _content(label)
    return list(marks.values())


def _content(label: LabelEvent) -> dict[str, object]:
    """Return what was on a label, without the language if it is English, or the incident, which a reprint finds."""
    content = {name: label.facts.get(name) for name in LabelContent.__annotations__ if name != "incident"}
    return {name: value for name, value in content.items() if value not in (None, "en")}
