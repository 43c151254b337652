"""Hearsay: what a CSV file says of a number, kept as events with no station until the events themselves arrive.

A CSV file has no event IDs. So hearsay is matched with an event by what a CSV file would say of that event.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime

from markings.station.register.event import Event, Origin
from markings.station.register.event_types import IssueEvent, LabelEvent, VoidEvent
from markings.station.register.order import oldest_first

_Statement = tuple[str | None, ...]  # one thing that a CSV file can say
# Hearsay of one row has one time, so its sequence keeps it in the natural order: entered, labelled, voided.
_SEQUENCES: dict[type[Event], int] = {LabelEvent: 1, VoidEvent: 2}


def as_hearsay(event: Event, at: str, origin: Origin, *, per_scene: bool) -> Event:
    """Return a new event as hearsay, from a row with this time and origin. The same row always gives the same ID."""
    if per_scene:
        event = event.flagged("per_scene")
    return replace(event, at=_end_of_second(at), origin=origin, sequence=_SEQUENCES.get(type(event), 0)).signed()


def _end_of_second(text: str) -> str:
    """Return the last moment of a row's second, so that it sorts after the event that it tells of.

    It is empty if a spreadsheet has made the time into something whose zone is unknown.
    """
    try:
        time = datetime.fromisoformat(text)
        if not time.tzinfo:
            return ""
        return f"{time.astimezone(UTC).isoformat(timespec='seconds')[:19]}.999999Z"
    except (ValueError, OverflowError):
        return ""


def each_fact_once(events: Iterable[Event]) -> list[Event]:
    """Return one serial's events in order, without those that only repeat another.

    A fact is kept as the event itself if that is known, and otherwise as the earliest hearsay of it.
    """
    ordered = oldest_first(events)
    by_key: dict[str, Event] = {}
    for event in ordered:
        if not event.is_hearsay:
            by_key.setdefault(event.key, event)
    if len(by_key) == len(ordered):
        return ordered

    kept = list(by_key.values())
    known = _statements_proved_by(kept)
    hearsay = [event for event in ordered if event.is_hearsay]
    # A tag that names its first tag says more than one that does not, so it gets its turn first.
    hearsay.sort(key=lambda event: not (isinstance(event, LabelEvent) and event.first_tag))
    for event in hearsay:
        statements = _statements(event)
        if statements[0] not in known and not _is_known_without_scene(event, known):
            known.update(statements)
            kept.append(event)
    return oldest_first(kept)


def _statements_proved_by(events: list[Event]) -> set[_Statement]:
    """Return the hearsay that these events make needless."""
    labels = [event for event in events if isinstance(event, LabelEvent)]
    first_printings = {label.first_tag for label in labels if not label.is_reprint}
    proved: set[_Statement] = set()
    for event in events:
        # A reprint may yet be cancelled, so it cannot stand in for a first tag that is known only from hearsay.
        if isinstance(event, LabelEvent) and event.first_tag and event.first_tag not in first_printings:
            continue
        proved.update(_statements(event))
    return proved


def _statements(event: Event) -> list[_Statement]:
    """Return each thing that a CSV file could say of this event, the fullest first."""
    if isinstance(event, LabelEvent):
        label = _label_statement(event, event.number.scene)
        origins = [event.first_tag, event.facts.get("entry")]
        return [*((*label, origin) for origin in origins if origin), label]
    if isinstance(event, VoidEvent):
        return [(event.kind, event.reason, event.number.scene)]
    if isinstance(event, IssueEvent):
        return [(event.kind, event.origin, event.number.scene)]
    return [(event.kind, event.origin, "")]


def _label_statement(label: LabelEvent, scene: str) -> _Statement:
    return label.kind, label.template, scene, label.number.suffix


def _is_known_without_scene(event: Event, known: set[_Statement]) -> bool:
    """Return whether this is a known tag that had no scene. A CSV file gives each tag its row's scene."""
    if not (isinstance(event, LabelEvent) and event.first_tag):
        return False
    return (*_label_statement(event, ""), event.first_tag) in known
