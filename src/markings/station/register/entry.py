"""What the events of one number add up to. It depends on nothing else, so stations with the same events agree."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from typing import Literal, NamedTuple, TypeVar, cast

from markings.ids.dvi import Number
from markings.station.register.event import Event, Origin
from markings.station.register.event_types import (
    SOURCES,
    FateEvent,
    FinalState,
    IssueEvent,
    LabelEvent,
    ReleaseEvent,
    RenumberEvent,
    ReplaceEvent,
    SettleEvent,
    TakeEvent,
    TrackEvent,
    VoidEvent,
)
from markings.station.register.hearsay import each_fact_once
from markings.station.register.order import oldest_first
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

    def __init__(self, events: list[Event], other_scenes: Sequence[Event] = ()) -> None:
        """`other_scenes` has claims on its serial by stations that number each scene apart, if its own does not."""
        self.events = events
        self._other_scenes = other_scenes
        self._renumberings = [event for event in events if isinstance(event, RenumberEvent)]
        self.standing = [event for event in events if not self.is_renumbered(event)] if self._renumberings else events
        """The events, but for those of a body that has been given another number."""
        self._by_type: dict[type[Event], list[Event]] = {}
        for event in self.standing:
            self._by_type.setdefault(type(event), []).append(event)
        self.labels = [label for label in self.of(LabelEvent) if self.fate(label) != "cancelled"]
        """The labels that came out, or still may."""
        self.tags = [label for label in self.labels if label.is_tag]
        """Those of the labels that are tags for remains."""
        self.entered_by = self._entering_event()
        """The event that says where the number is from. It is None if the number has only been spoken of."""

    def of(self, event_type: type[E]) -> list[E]:
        """Return the standing events of one type, in order."""
        return cast("list[E]", self._by_type.get(event_type, []))

    def _entering_event(self) -> Event | None:
        # A void enters a number too, so that one which was never issued is not issued later.
        for event_type in (*SOURCES, VoidEvent):
            if events := self._by_type.get(event_type):
                return events[0]
        # Even if every body has left it, the number must stay in the register.
        return self._renumberings[0] if self._renumberings else None

    def is_renumbered(self, event: Event) -> bool:
        """Return whether an event no longer counts, since a body has been given another number."""
        # Only its surest claim counts: a tag that merely has the same scene may be on a third body.
        surest_claim = claims_made_by(event)[:1]
        for renumbering in self._renumberings:
            facts = renumbering.facts
            if event.key in facts["events"] or not set(facts["claims"]).isdisjoint(surest_claim):
                return True
        return False

    @property
    def new_numbers(self) -> list[str]:
        """The numbers that bodies were given in place of this one."""
        return [renumbering.facts["new"] for renumbering in self._renumberings]

    def replacements(self, scene: str) -> list[str]:
        """Return what replaced the number with this scene, if no body has that any longer."""
        if not self.is_given_up and (self.awaits_scene or self.spelling(scene)):
            return []
        of_scene = [each.facts["new"] for each in self._renumberings if each.number.scene == scene]
        return of_scene or (self.new_numbers if self.is_given_up else [])

    def given_with(self, new: str) -> list[str]:
        """Return the other numbers that the body which is now `new` was given, by stations that knew nothing of it."""
        claims = {claim for each in self._renumberings if each.facts["new"] == new for claim in each.facts["claims"]}
        claims = {claim for claim in claims if not claim.startswith("scene ")} or claims  # bodies may share a scene
        of_same_body = [each for each in self._renumberings if not claims.isdisjoint(each.facts["claims"])]
        return [each.facts["new"] for each in of_same_body if each.facts["new"] != new]

    def releases_unaware_of(self, new: str) -> list[ReleaseEvent]:
        """Return the releases that were made without knowledge of the renumbering to `new`, nor it of them."""
        renumberings = [each for each in self._renumberings if each.facts["new"] == new]
        known = {key for each in renumberings for key in each.facts["releases_seen"]}
        # Whoever releases a number that they know to have been renumbered must give a reason.
        releases = [each for each in self.of(ReleaseEvent) if each.key not in known and not each.reason]
        return [
            release for release in releases if any(release.number.scene == each.number.scene for each in renumberings)
        ]

    @property
    def old_numbers(self) -> list[str]:
        """The number that its body had before, if it had another."""
        return [replacement.facts["old"] for replacement in self.of(ReplaceEvent)]

    @property
    def is_given_up(self) -> bool:
        """Whether each body that had it now has another number, as when two stations each renumber their own."""
        kept = {claim for renumbering in self._renumberings for claim in renumbering.facts["kept"]}
        gone = {claim for renumbering in self._renumberings for claim in renumbering.facts["claims"]}
        return bool(self._renumberings) and kept <= gone and not self.first_tags()

    @property
    def may_be_on_remains(self) -> bool:
        """Whether a tag for remains has been printed for it, may have been, or it has been scanned at a place."""
        return bool(self.tags) or any(move.number.series == "PM" for move in self.of(TrackEvent))

    @property
    def is_scene_apart(self) -> bool:
        """Whether its serial may also be another number's, in another scene."""
        return any(event.is_per_scene for event in self.events)

    def has_scene(self, scene: str) -> bool:
        """Return whether it is written with this scene, or was before a body was renumbered."""
        spellings = [*self.numbers, *(renumbering.number for renumbering in self._renumberings)]
        return any(number.scene == scene for number in spellings)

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
        went_with_a_body = self.is_given_up or isinstance(self.entered_by, RenumberEvent)
        kinds = {type(event) for event in self.events} if went_with_a_body else {type(self.entered_by)}
        return next((source for event_type, source in SOURCES.items() if event_type in kinds), "taken")

    @property
    def void_reason(self) -> str | None:
        """The first reason given for voiding it, or None if it is not void."""
        voids = self.of(VoidEvent)
        return voids[0].reason if voids else None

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
        if len(claiming_events) + len(self._other_scenes) < 2:  # true of most numbers, which are spared the rest
            return []
        possible = [
            Clash("given", self._times_given()),
            Clash("tagged", self.first_tags()),
            Clash("scene", self._scenes()),
            *(Clash("printed", self._printings(tag)) for tag in self.tags),
        ]
        return [clash for clash in possible if len(clash.claims) > 1]

    def _times_given(self) -> dict[str, Event]:
        claims: dict[str, Event] = {f"issue {issue.origin}": issue for issue in self.of(IssueEvent)}
        if takes := self.of(TakeEvent):  # a book is one set of tags, however many stations entered it
            claims[BOOK_CLAIM] = takes[0]
        return claims

    def first_tags(self) -> dict[str, Event]:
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
        for own, other in product(self.givings, self._other_scenes):
            if own.station != other.station:  # one station may have changed its setting, and meant both numbers
                claims.setdefault(f"scene {own.number.scene}", own)
                claims.setdefault(f"scene {other.number.scene}", other)
        return claims

    @property
    def givings(self) -> list[Event]:
        """Its issues and tags for remains, but for hearsay, which does not say how its station numbers."""
        return [event for event in (*self.of(IssueEvent), *self.tags) if not event.is_hearsay]

    def _printings(self, tag: LabelEvent) -> dict[str, Event]:
        """Return a claim for each time that one tag came out: twice, if its job waited in a backup or a copy too."""
        return {f"print {fate.key}": fate for fate in self._fates_of(tag) if fate.came_out}

    @property
    def open_clashes(self) -> list[Clash]:
        """The clashes that nobody has settled. A settlement covers the claims that its person saw, and no later one."""
        return [clash for clash in self.clashes if not self._is_settled(clash)]

    def _is_settled(self, clash: Clash) -> bool:
        return any(set(clash.claims) <= set(settlement.facts["claims"]) for settlement in self.of(SettleEvent))


def claims_made_by(event: Event) -> list[str]:
    """Return the names of the claims that an event makes or repeats, as a `Clash` has them, the surest first."""
    if isinstance(event, TakeEvent):
        return [BOOK_CLAIM]
    if isinstance(event, FateEvent):
        return [f"print {event.key}"]
    claims = []
    if isinstance(event, IssueEvent):
        claims.append(f"issue {event.origin}")
    if isinstance(event, LabelEvent) and event.first_tag:
        claims.append(f"tag {event.first_tag}")
    if isinstance(event, IssueEvent | LabelEvent | TrackEvent) and event.number.scene:
        claims.append(f"scene {event.number.scene}")
    return claims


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
    entries = {}
    for scene_apart, group in groups.items():
        has_source = any(type(event) in SOURCES for event in group)
        entries[scene_apart] = Entry(group if has_source else [*book, *group])
    if None in groups:  # a station that does not number scenes apart took the whole serial for its own
        other_scenes = [event for scene in scenes_apart for event in entries[scene].givings]
        entries[None] = Entry(groups[None], oldest_first(other_scenes))
    return list(entries.values())
