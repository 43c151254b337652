"""Telling the bodies of a clash apart, so that one of them can be given a new number."""

from collections.abc import Callable
from typing import NamedTuple

from markings.ids.dvi import Number
from markings.ids.text import name_key
from markings.messages import Conflict, Message, Problem, either, listing
from markings.station.register.clashes import describe_claim
from markings.station.register.entry import Entry, claims_made_by
from markings.station.register.event import Event
from markings.station.register.event_types import (
    AlsoEvent,
    CorrectEvent,
    FateEvent,
    IssueEvent,
    LabelEvent,
    RelateEvent,
    ReleaseEvent,
    RenumberFacts,
    TrackEvent,
    UnlinkEvent,
)
from markings.station.register.particulars import Particulars, Sighting
from markings.station.requests import LOCAL
from markings.station.results import Rival

_NOT_RELEASED = "none"
_SUREST_FIRST = ("tagged", "given", "scene", "printed")  # how surely each cause of a clash counts its bodies
_OF_ONE_BODY = (IssueEvent, LabelEvent, RelateEvent, AlsoEvent, CorrectEvent)
# What an event may share with the claim of its own body, the surest first. An empty one says nothing.
_SIGNS: tuple[Callable[[Event], str], ...] = (
    lambda event: event.first_tag if isinstance(event, LabelEvent) else "",
    lambda event: event.origin,
    lambda event: event.number.scene,
    lambda event: event.station,
)


class Body(NamedTuple):
    """One of the bodies that have a number: the name of its claim, and the event that made that."""

    claim: str
    event: Event


class Bodies:
    """The bodies that have one entry's number. Raises Conflict if none of them needs another."""

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._all = [Body(*claim) for claim in self._claims().items()]
        self.here = [body for body in self._all if body.event in entry.events]
        """Those of this entry. One in a scene that is numbered apart has an entry of its own."""

    def _claims(self) -> dict[str, Event]:
        entry = self._entry
        if clashes := entry.open_clashes or entry.clashes:  # one may have been settled by mistake
            return min(clashes, key=lambda clash: _SUREST_FIRST.index(clash.cause)).claims
        if entry.void_reason and entry.may_be_on_remains:  # it was voided by mistake, and its body has no number
            return entry.first_tags() or {"void": [*entry.tags, *entry.of(TrackEvent)][0]}
        fault = Message(
            "nothing-to-renumber",
            "{number} has no clash, and is not a void number on remains. It keeps its body.",
            number=entry.numbers[0],
        )
        raise Conflict(fault)

    def choose(self, number: Number, station: str, position: int | None) -> Body:
        """Return the body at a position from 1; or else the one with this scene, or failing that, this station's."""
        if position is None:
            candidates = [body for body in self.here if body.event.number.scene == number.scene] or self.here
            if len(candidates) > 1:
                candidates = [body for body in candidates if body.event.station == station]
            if len(candidates) == 1:
                return candidates[0]
        elif position <= len(self.here):
            return self.here[position - 1]
        choices = [listing([index, describe_claim(body.event)], ": ") for index, body in enumerate(self.here, 1)]
        fault = Message(
            "which-body", "Say with `body` which one gets the new number. {choices}.", choices=listing(choices, "; ")
        )
        raise Conflict(Problem(fault, pointer="/body"))

    def entry_of(self, body: Body) -> Entry:
        """Return the entry that one body would have had alone."""
        undoings = [*self._entry.of(FateEvent), *self._entry.of(UnlinkEvent)]
        return Entry([*self._events_of(body), *undoings])

    def _events_of(self, body: Body) -> list[Event]:
        """Return the events that are about one body. Any that could be another's stay with the old number."""
        candidates = [event for event in self._entry.standing if isinstance(event, _OF_ONE_BODY)]
        return [event for event in candidates if self._owner(event) == body]

    def _owner(self, event: Event) -> Body | None:
        if len(self._all) == 1:
            return self._all[0]
        for sign in _SIGNS:
            alike = [body for body in self._all if sign(event) and sign(body.event) == sign(event)]
            if len(alike) == 1:
                return alike[0]
        return None

    def _is_surely_of(self, sighting: Sighting, body: Body) -> bool:
        """Return whether a scan was of this body. Where there are several, only its scene can show that."""
        if len(self._all) == 1:
            return True
        scenes = [each.event.number.scene for each in self._all]
        scene = sighting.number.scene
        return all(scenes) and scenes.count(scene) == 1 and scene == body.event.number.scene

    def _is_in_doubt(self, sighting: Sighting) -> bool:
        return not any(self._is_surely_of(sighting, body) for body in self._all)

    def _last_sightings(self) -> list[Sighting]:
        per_number = (Particulars(self._entry, number).last_sightings for number in self._entry.numbers)
        return list({sighting.key: sighting for sightings in per_number for sighting in sightings}.values())

    def last_sightings_of(self, body: Body, released_to: str | None) -> list[Sighting]:
        """Return where one body is known to be. Raise Conflict if a person must say whether it has left."""
        sightings = self._last_sightings()
        sure = [sighting for sighting in sightings if self._is_surely_of(sighting, body)]
        releases = [each for each in sightings if isinstance(each, ReleaseEvent) and self._is_in_doubt(each)]
        if not releases or released_to == _NOT_RELEASED:
            return sure
        for release in releases:
            if name_key(release.receiver) == name_key(released_to or ""):
                return [release]
        fault = Message(
            "which-was-released",
            "A body with this number has been released. Say with `released_to` who received the one to renumber: "
            "{choices}. It is this one: {body}.",
            choices=either([*(release.receiver for release in releases), _NOT_RELEASED]),
            body=describe_claim(body.event),
        )
        raise Conflict(Problem(fault, pointer="/released_to"))

    def places_in_doubt(self) -> list[str]:
        """Return where a body with this number was last seen, if it is not known which. Renumbering drops these."""
        moves = [each for each in self._last_sightings() if isinstance(each, TrackEvent)]
        return list(dict.fromkeys(move.place for move in moves if self._is_in_doubt(move)))

    def facts_of_renumbering(self, body: Body, new: str, sightings: list[Sighting]) -> RenumberFacts:
        """Return what the log keeps when one body, which has these last sightings, takes a new number."""
        events = self._events_of(body)
        others = [other for other in self._all if other != body]
        claims = {body.claim, *(claim for event in events for claim in claims_made_by(event))}
        other_scenes = [other.event.number.scene for other in others]
        if not all(other_scenes) or body.event.number.scene in other_scenes:  # the scene is not this body's alone
            claims = {claim for claim in claims if not claim.startswith("scene ") or claim == body.claim}
        claims -= {other.claim for other in others}
        # A place that may be either body's is dropped, and is not guessed.
        moves = [
            move for move in self._entry.of(TrackEvent) if self._is_in_doubt(move) or self._is_surely_of(move, body)
        ]
        return {
            "new": new,
            "claims": sorted(claims),
            "events": list(dict.fromkeys(event.key for event in (*events, *moves, *sightings))),
            "kept": [other.claim for other in others if other in self.here],
            "releases_seen": [release.key for release in self._entry.of(ReleaseEvent)],
        }


def rivals_of(entry: Entry, station: str) -> list[Rival]:
    """Return the bodies of an open clash, or the body of a void number, as `station` may offer to renumber them."""
    if not (entry.open_clashes or (entry.void_reason and entry.may_be_on_remains)):
        return []
    bodies = Bodies(entry)
    rivals: list[Rival] = []
    for position, body in enumerate(bodies.here, 1):
        event = body.event
        own = Particulars(bodies.entry_of(body), event.number._replace(suffix=""))
        rival: Rival = {
            "position": position,
            "number": event.number.base,
            "station": event.station_name or event.station_in_words,
            "operator": "" if event.operator == LOCAL else event.operator,
            "at": event.time,
            "is_own": event.station == station,
            "labels": list(dict.fromkeys(label.template for label in own.labels)),
            "fields": own.fields,
            "other_numbers": [*own.related, *own.codes],
        }
        rivals.append(rival)
    return rivals
