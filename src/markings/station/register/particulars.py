"""What is true now of the body or file that has one number: where it is, its fields, and its other numbers.

The newest word wins. An event names those that its station knew of, so no clock is needed. Where two stations disagree
and neither knew of the other, both words stand, until someone who has both says more.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import TypeVar

from markings.ids.dvi import Number
from markings.ids.text import name_key
from markings.marks.tag import SAMPLE_TEMPLATES
from markings.station.register.entry import Entry
from markings.station.register.event import Event
from markings.station.register.event_types import (
    AlsoEvent,
    CorrectEvent,
    LabelEvent,
    RelateEvent,
    ReleaseEvent,
    TrackEvent,
    UnlinkEvent,
)

E = TypeVar("E", bound=Event)
Sighting = TrackEvent | ReleaseEvent
FieldEvent = LabelEvent | CorrectEvent


class Particulars:
    """One of an entry's numbers. In a clash of scenes an entry has two, and one body's facts are not the other's."""

    def __init__(self, entry: Entry, number: Number) -> None:
        self.entry = entry
        self.number = number

    def own(self, events: Iterable[E]) -> list[E]:
        """Return those of the entry's events that are about this number."""
        if len(self.entry.numbers) < 2:
            return list(events)
        return [event for event in events if event.number.scene in (self.number.scene, "")]

    @cached_property
    def labels(self) -> list[LabelEvent]:
        """Its labels that came out, or still may."""
        return self.own(self.entry.labels)

    # Where it is

    @cached_property
    def last_sightings(self) -> list[Sighting]:
        """The moves and releases that no later one has overtaken, oldest first. Two or more are a disagreement."""
        sightings = self.own(event for event in self.entry.events if isinstance(event, Sighting))
        overtaken = {key for sighting in sightings for key in sighting.after}
        return [each for each in sightings if each.key not in overtaken and not self.entry.is_renumbered(each)]

    @property
    def locations(self) -> list[str]:
        """Where it was last seen. It is empty if it was never tracked, or has been released."""
        places = [each.place for each in self.last_sightings if isinstance(each, TrackEvent)]
        return list({name_key(place): place for place in places}.values())

    @property
    def receivers(self) -> list[str]:
        """Whom it was released to. It is empty if it never was, or has come back."""
        return list(dict.fromkeys(each.receiver for each in self.last_sightings if isinstance(each, ReleaseEvent)))

    # Its fields

    @cached_property
    def fields(self) -> dict[str, list[str]]:
        """The text of each field, by its name. Labels that differ, and have not been corrected, give several."""
        texts = {name: [event.fields[name] for event in self.last_words_on(name)] for name in self._field_names()}
        return {name: list(dict.fromkeys(filter(None, each))) for name, each in texts.items() if any(each)}

    def _field_names(self) -> Iterable[str]:
        return dict.fromkeys(name for event in self._field_events for name in event.fields)

    @cached_property
    def _field_events(self) -> list[FieldEvent]:
        return [*self.labels, *self.own(self.entry.of(CorrectEvent))]

    def last_words_on(self, field: str) -> list[FieldEvent]:
        """Return the labels and corrections that give a field, but for those that have been put right since."""
        words = [event for event in self._field_events if field in event.fields]
        mending = [event for event in words if _may_put_right(event)]
        return [word for word in words if not any(_puts_right(later, word) for later in mending)]

    def as_corrected(self, label: LabelEvent, lines: Iterable[str]) -> dict[str, str]:
        """Return a label's fields as a reprint should have them. `lines` has the fields that its template shows."""
        fields = dict(label.fields)
        corrected = {name for correction in self.own(self.entry.of(CorrectEvent)) for name in correction.fields}
        for name in corrected & {*fields, *lines}:
            last_words = self.last_words_on(name)
            if last_words and label not in last_words:  # a label that was given its text later keeps it
                fields[name] = last_words[-1].fields[name]
        return {name: text for name, text in fields.items() if text}

    # Its other numbers

    def links(self, event_type: type[E]) -> list[E]:
        """Return its events of one type that nobody has undone."""
        undone = {key for unlink in self.entry.of(UnlinkEvent) for key in unlink.facts["undoes"]}
        return [event for event in self.own(self.entry.of(event_type)) if event.key not in undone]

    def was_unlinked(self, other: str) -> bool:
        """Return whether a related number or a local code has been taken off, and not given again."""
        taken_off = {name_key(unlink.other) for unlink in self.entry.of(UnlinkEvent)}
        standing = {name_key(name) for name in (*self.related, *self.codes)}
        return name_key(other) in taken_off - standing

    @property
    def related(self) -> list[str]:
        """The numbers and rescuers' references that it is linked to."""
        return list(dict.fromkeys(link.other for link in self.links(RelateEvent)))

    @property
    def codes(self) -> list[str]:
        """The local codes that it also has."""
        return list({name_key(link.other): link.other for link in self.links(AlsoEvent)}.values())


def _may_put_right(event: FieldEvent) -> bool:
    """Return whether an event is a correction or a reprint. One sample's reprint says nothing of the other samples."""
    return isinstance(event, CorrectEvent) or (event.is_reprint and event.template not in SAMPLE_TEMPLATES)


def _puts_right(later: FieldEvent, word: FieldEvent) -> bool:
    """Return whether a correction or a reprint was made by someone who knew of an earlier word on the same field."""
    is_later_at_same_station = later.station == word.station and later.sequence > word.sequence
    return is_later_at_same_station or word.key in later.after
