"""A number's events for people: its history, and its labels as marks that would print them again."""

from collections.abc import Iterable
from typing import Any

from markings.marks.tag import SAMPLE_TEMPLATES
from markings.marks.template import Templates
from markings.station.register.entry import Entry
from markings.station.register.event import Event
from markings.station.register.event_types import (
    AlsoEvent,
    CorrectEvent,
    FateEvent,
    LabelContent,
    LabelEvent,
    RelateEvent,
    ReleaseEvent,
    RenumberEvent,
    ReplaceEvent,
    ResolveEvent,
    TrackEvent,
    UnlinkEvent,
)
from markings.station.register.order import oldest_first
from markings.station.register.particulars import Particulars
from markings.station.register.whereabouts import PlaceInQueue, Whereabouts
from markings.station.results import HistoryRow


def history(entries: Iterable[Entry], queue: Whereabouts) -> list[HistoryRow]:
    """Return a row for each event, oldest first. A label's fate is shown as its state, and has no row of its own."""
    by_id: dict[str, tuple[Event, Entry]] = {}  # a book's event may be in the entries of several scenes
    for entry in entries:
        for event in entry.events:
            by_id[event.id] = (event, entry)
    events = oldest_first(event for event, _ in by_id.values())
    return [_row(*by_id[event.id], queue) for event in events if not isinstance(event, FateEvent)]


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
        "detail": _detail(event),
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


def _detail(event: Event) -> str | None:
    """Return what an event records: a place, a receiver, the fields put right, or another number."""
    match event:
        case TrackEvent():
            return event.place
        case ReleaseEvent():
            return event.receiver
        case CorrectEvent():
            return "; ".join(f"{name}={text}" for name, text in event.fields.items())
        case AlsoEvent() | UnlinkEvent():
            return event.other
        case RenumberEvent():
            return event.facts["new"]
        case ReplaceEvent():
            return event.facts["old"]
        case _:
            return None


def _add_place(row: HistoryRow, place: PlaceInQueue | None) -> None:
    """Add a label's job and page, and its state there: this station's queue knows more of it than the log does."""
    if place:
        row["job"] = place.job
        row["label"] = place.position
        row["state"] = place.state


def labels_as_marks(particulars: Particulars) -> list[dict[str, Any]]:
    """Return each different label of a number as a mark. Of several alike, the newest gives the content."""
    marks: dict[tuple[str, str, str], dict[str, Any]] = {}
    labels = particulars.own(particulars.entry.of(LabelEvent))
    is_of_several_bodies = bool(particulars.entry.open_clashes) and are_from_several_stations(labels)
    for label in sorted(labels, key=lambda label: not label.is_hearsay):  # hearsay first, as it knows no content
        number = str(particulars.number._replace(suffix=label.number.suffix))
        content = {} if is_of_several_bodies else content_to_reprint(particulars, label)
        shown = {name: value for name, value in content.items() if name != "incident" and value and value != "en"}
        which_sample = str(shown.get("fields")) if label.template in SAMPLE_TEMPLATES else ""
        marks[number, label.template, which_sample] = {"kind": "tag", "id": number, "template": label.template} | shown
    return list(marks.values())


def are_from_several_stations(labels: Iterable[LabelEvent]) -> bool:
    """Return whether more than one station printed these labels."""
    return len({label.station for label in labels}) > 1


def content_to_reprint(particulars: Particulars, label: LabelEvent) -> dict[str, Any]:
    """Return what was on a label, with all that has been put right since, by the names that a mark has for it."""
    facts: dict[str, Any] = dict(label.facts)
    content = {name: facts[name] for name in LabelContent.__annotations__ if name in facts}
    content["fields"] = particulars.as_corrected(label, Templates().lines_of(label.template))
    for name in ("related", "also"):
        if name in content:
            content[name] = [other for other in content[name] if not particulars.was_unlinked(other)]
    return content
