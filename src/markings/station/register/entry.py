"""What the events of one number add up to. It depends on nothing else, so stations with the same events agree."""

from collections.abc import Iterable
from functools import cached_property
from typing import Literal, NamedTuple, TypeVar, cast

from markings.ids.dvi import Number
from markings.station.register.event import Event, Origin
from markings.station.register.event_types import (
    SOURCES,
    FateEvent,
    FinalState,
    IssueEvent,
    LabelEvent,
    RelateEvent,
    SettleEvent,
    TakeEvent,
    VoidEvent,
)
from markings.station.register.hearsay import each_fact_once
from markings.station.results import Source

E = TypeVar("E", bound=Event)
BOOK_CLAIM = "book"


class Clash(NamedTuple):
    """Claims on one serial that cannot all be about one body.

    Each claim has a name, and the event that made it. Settlements store the names, so those never change.
    """

    cause: Literal["given", "tagged", "scene", "printed"]
    claims: dict[str, Event]


class Entry:
    """One number in the register: its events in order, and all that follows from them."""

    def __init__(self, events: list[Event]) -> None:
        self.events = events
        self._by_type: dict[type[Event], list[Event]] = {}
        for event in events:
            self._by_type.setdefault(type(event), []).append(event)
        self.labels = [label for label in self.of(LabelEvent) if self.fate(label) != "cancelled"]
        """The labels that came out, or still may."""
        self.tags = [label for label in self.labels if label.is_tag]
        """Those of the labels that are tags for remains."""
        self.entered_by = self._entering_event()
        """The event that says where the number is from. It is None if the number has only been spoken of."""

    def of(self, event_type: type[E]) -> list[E]:
        """Return the events of one type, in order."""
        return cast("list[E]", self._by_type.get(event_type, []))

    def _entering_event(self) -> Event | None:
        # A void enters a number too, so that one which was never issued is not issued later.
        for event_type in (*SOURCES, VoidEvent):
            if events := self._by_type.get(event_type):
                return events[0]
        return None

    def _fates_of(self, label: LabelEvent) -> list[FateEvent]:
        return [fate for fate in self.of(FateEvent) if fate.facts["label"] == label.key]

    def fate(self, label: LabelEvent) -> FinalState | None:
        """Return what became of a label, or None if that is not known yet."""
        fates = self._fates_of(label)
        for fate in fates:
            if fate.came_out:  # a label that came out anywhere came out, whoever else cancelled it
                return fate.facts["state"]
        return "cancelled" if fates else None

    def has_come_out(self, label: LabelEvent) -> bool:
        """Return whether a label is known to have left a printer, at any station."""
        return self.fate(label) in ("printed", "sent")

    @property
    def source(self) -> Source:
        """Where the number is from. One that was only voided counts as taken."""
        if self.entered_by is None:
            return "taken"
        return SOURCES.get(type(self.entered_by), "taken")

    @property
    def void_reason(self) -> str | None:
        """The first reason given for voiding it, or None if it is not void."""
        voids = self.of(VoidEvent)
        return voids[0].reason if voids else None

    @property
    def related(self) -> list[str]:
        """The numbers that it is linked to."""
        return list(dict.fromkeys(link.other for link in self.of(RelateEvent)))

    def related_to(self, number: Number) -> list[str]:
        """Return the numbers linked to one of its spellings. In a clash, one body's links are not the other's."""
        if len(self.numbers) < 2:
            return self.related
        links = [link for link in self.of(RelateEvent) if link.number.scene in (number.scene, "")]
        return list(dict.fromkeys(link.other for link in links))

    @cached_property
    def numbers(self) -> list[Number]:
        """How the number is written: one way; or one for each scene, if two were given to remains."""
        if not self.entered_by:
            return []
        by_scene: dict[str, Number] = {}
        for event in (*self._tags_whose_scene_counts(), *self.of(IssueEvent)):
            by_scene.setdefault(event.number.scene, event.number)
        if not by_scene:  # it was neither issued nor tagged, so any label may tell its scene
            written = [event.number for event in (*self.labels, self.entered_by)]
            by_scene[""] = _first_with_scene(written) or written[0]
        elif len(by_scene) > 1:  # a number with no scene is no other body than the same number with one
            by_scene.pop("", None)
        if "" in by_scene and self.source == "taken":  # a book has no scene: a later label may add one
            by_scene[""] = _first_with_scene(label.number for label in self.labels) or by_scene[""]
        return [number._replace(suffix="") for number in by_scene.values()]

    def _tags_whose_scene_counts(self) -> list[LabelEvent]:
        """Return the tags, without hearsay of a first tag that is known better.

        A CSV file spells a tag as it spells its row, which may have a later bag's scene. That must not pass for a
        second scene on the same tag.
        """
        if not any(tag.is_hearsay for tag in self.tags):
            return self.tags
        best: dict[Origin, LabelEvent] = {}
        for tag in sorted(self.tags, key=lambda tag: tag.is_hearsay):
            best.setdefault(tag.first_tag, tag)
        return [tag for tag in self.tags if not tag.is_hearsay or not tag.first_tag or best[tag.first_tag] is tag]

    @property
    def awaits_scene(self) -> bool:
        """Whether it is from a book, and no label has given it a scene yet."""
        return self.source == "taken" and not any(number.scene for number in self.numbers)

    def spelling(self, scene: str) -> Number | None:
        """Return how the number with this scene is written, or None if its serial has another scene."""
        if self.numbers and self.awaits_scene:
            return self.numbers[0]._replace(scene=scene)
        for number in self.numbers:
            if number.scene == scene:
                return number
        return None

    @property
    def clashes(self) -> list[Clash]:
        """Each way in which it may be on two bodies, settled or not."""
        claiming_events = [*self.tags, *self.of(IssueEvent), *self.of(TakeEvent), *self.of(FateEvent)]
        if len(claiming_events) < 2:  # true of most numbers, which are spared the rest
            return []
        possible = [
            Clash("given", self._times_given()),
            Clash("tagged", self._first_tags()),
            Clash("scene", self._scenes()),
            *(Clash("printed", self._printings(tag)) for tag in self.tags),
        ]
        return [clash for clash in possible if len(clash.claims) > 1]

    def _times_given(self) -> dict[str, Event]:
        claims: dict[str, Event] = {f"issue {issue.origin}": issue for issue in self.of(IssueEvent)}
        if takes := self.of(TakeEvent):  # a book is one set of tags, however many stations entered it
            claims[BOOK_CLAIM] = takes[0]
        return claims

    def _first_tags(self) -> dict[str, Event]:
        """Return a claim for each first tag. A reprint stands for the tag that it repeats, even a cancelled one."""
        claims: dict[str, Event] = {}
        for tag in self.tags:
            if tag.first_tag:
                claims.setdefault(f"tag {tag.first_tag}", tag)
        return claims

    def _scenes(self) -> dict[str, Event]:
        claims: dict[str, Event] = {}
        for event in (*self.of(IssueEvent), *self._tags_whose_scene_counts()):
            if event.number.scene:
                claims.setdefault(f"scene {event.number.scene}", event)
        return claims

    def _printings(self, tag: LabelEvent) -> dict[str, Event]:
        """Return a claim for each time that one tag came out: twice, if its job waited in a backup or a copy too."""
        return {f"print {fate.key}": fate for fate in self._fates_of(tag) if fate.came_out}

    @property
    def open_clashes(self) -> list[Clash]:
        """The clashes that nobody has settled. A settlement covers the claims that its person saw, and no later one."""
        return [clash for clash in self.clashes if not self._is_settled(clash)]

    def _is_settled(self, clash: Clash) -> bool:
        return any(set(clash.claims) <= set(settlement.facts["claims"]) for settlement in self.of(SettleEvent))


def _first_with_scene(numbers: Iterable[Number]) -> Number | None:
    for number in numbers:
        if number.scene:
            return number
    return None


def entries_of(events: Iterable[Event]) -> list[Entry]:
    """Return the entries that one serial's events make. There is one, unless a station numbers each scene apart."""
    kept = each_fact_once(events)
    scenes_apart = {event.number.scene for event in kept if event.is_per_scene}
    if not scenes_apart:
        return [Entry(kept)] if kept else []
    groups: dict[str | None, list[Event]] = {}  # by scene; under None, the events of every other scene
    for event in kept:
        scene = event.number.scene
        groups.setdefault(scene if scene in scenes_apart else None, []).append(event)
    # A book has no scene, so it is the source of each scene that has no source of its own.
    book = [event for event in groups.get(None, ()) if isinstance(event, TakeEvent) and not event.number.scene]
    entries = []
    for group in groups.values():
        has_source = any(type(event) in SOURCES for event in group)
        entries.append(Entry(group if has_source else [*book, *group]))
    return entries
