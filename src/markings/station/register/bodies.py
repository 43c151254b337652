"""Telling the bodies of a clash apart, so that one of them can be given a new number."""

from collections.abc import Callable
from typing import NamedTuple

from markings.ids.dvi import Number
from markings.messages import Conflict, Message, Problem, listing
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
    RenumberFacts,
    TrackEvent,
    UnlinkEvent,
)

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
        if clashes := entry.open_clashes:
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

    def facts_of_renumbering(self, body: Body, new: str) -> RenumberFacts:
        """Return what the log keeps when one body takes a new number."""
        events = self._events_of(body)
        others = [other for other in self._all if other != body]
        claims = {body.claim, *(claim for event in events for claim in claims_made_by(event))}
        other_scenes = [other.event.number.scene for other in others]
        if not all(other_scenes) or body.event.number.scene in other_scenes:  # the scene is not this body's alone
            claims = {claim for claim in claims if not claim.startswith("scene ") or claim == body.claim}
        claims -= {other.claim for other in others}
        # Only its scene can show which body a scan was of. Any other place is dropped, and is not guessed.
        sure_scenes = set(other_scenes) - {body.event.number.scene, ""} if body.event.number.scene else set()
        unsure = [move for move in self._entry.of(TrackEvent) if move.number.scene not in sure_scenes]
        return {
            "new": new,
            "claims": sorted(claims),
            "events": [event.key for event in (*events, *unsure)],
            "kept": [other.claim for other in others if other in self.here],
        }
