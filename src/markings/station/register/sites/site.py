"""What the events of one site add up to. It depends on nothing else, so stations with the same events agree."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby
from typing import TypeVar

from markings.ids.date import days_after
from markings.station.register.event import SITE, Event, digest
from markings.station.register.event_types import from_line
from markings.station.register.log import Log
from markings.station.register.order import oldest_first
from markings.station.register.site_events import (
    ChangeEvent,
    DrawnEvent,
    LineEvent,
    Marking,
    PaintedEvent,
    RemoveEvent,
    site_key,
)
from markings.station.register.sites.parts import (
    LINE,
    LISTS,
    Part,
    each_once,
    marking_of,
    not_replaced,
    parts_of,
    without,
)
from markings.station.results import SiteState, WallState

E = TypeVar("E", bound=Event)


class Site:
    """One worksite in the log. One with no events, or one that has been removed, is false."""

    def __init__(self, events: Iterable[Event]) -> None:
        self.history = oldest_first(events)
        self._seen_by: dict[str, set[str]] = {}  # by each event's ID, the IDs of all that its author had seen
        for event in self.history:
            earlier = [self._seen_by.get(other, set()) for other in event.after]
            self._seen_by[event.id] = set(event.after).union(*earlier)
        removals = [event for event in self.history if isinstance(event, RemoveEvent)]
        self.overruled_removals = [removal for removal in removals if self._missed_a_change(removal)]
        """Those whose author did not know that another squad was adding to the site. It stays, whole."""
        standing = [removal for removal in removals if removal not in self.overruled_removals]
        self._events = [event for event in self.history if not any(self.had_seen(each, event) for each in standing)]
        self._changes = self._of(ChangeEvent)

    def __bool__(self) -> bool:
        return bool(self._changes)

    @property
    def id(self) -> str:
        """The worksite's ID, as it was first written."""
        return (self._changes or self.history)[0].subject

    def had_seen(self, later: Event, earlier: Event) -> bool:
        """Return whether the station that made one event knew of another."""
        return earlier.id in self._seen_by[later.id]

    def _missed_a_change(self, removal: RemoveEvent) -> bool:
        changes = [event for event in self.history if isinstance(event, ChangeEvent)]
        return any(not (self.had_seen(removal, change) or self.had_seen(change, removal)) for change in changes)

    def newest(self, events: list[E]) -> list[E]:
        """Return those of the events that none of the others came after."""
        overtaken = set().union(*(self._seen_by[event.id] for event in events))
        return [event for event in events if event.id not in overtaken]

    def _of(self, event_type: type[E]) -> list[E]:
        return [event for event in self._events if isinstance(event, event_type)]

    # What it says

    @cached_property
    def parts(self) -> list[Part]:
        """All that is true of it now, but for the completion line."""
        return self._parts_after(self._changes)

    def _parts_after(self, changes: list[ChangeEvent]) -> list[Part]:
        """Return what some changes leave. A part is removed only by someone who had seen it added."""
        removals = [change for change in changes if change.facts["removes"]]
        standing = []
        for change in changes:
            removed = [part for later in removals if self.had_seen(later, change) for part in removed_by(later)]
            standing += without(added_by(change), removed)
        return each_once(standing)

    @cached_property
    def former_parts(self) -> list[Part]:
        """What it once said, and no longer does."""
        return without((part for change in self._changes for part in added_by(change)), self.parts)

    @cached_property
    def disputes(self) -> list[list[Part]]:
        """For each field that two stations gave different values, neither knowing of the other: those values."""
        by_field: dict[str, list[Part]] = {}
        for part in self.parts:
            if part.field not in LISTS:
                by_field.setdefault(part.field, []).append(part)
        return [values for values in by_field.values() if len(values) > 1]

    @cached_property
    def marking(self) -> Marking:
        """Its marking now. A field that is in dispute is left out."""
        disputed = [part for values in self.disputes for part in values]
        values = [part for part in without(self.parts, disputed) if part.field not in LISTS]
        line = [LINE] if self.state == "complete" else []
        return marking_of([*self._rows_in_order(), *self._hazards_in_order(), *values, *line])

    def _rows_in_order(self) -> list[Part]:
        """Return the rows oldest first. But one that arrives late goes below those that are painted."""
        rows = [part for part in self.parts if part.field == "rows"]
        by_date = sorted(rows, key=lambda row: days_after(row.value["date"], rows[0].value["date"]))
        painted = [part for part in parts_of(self.painted or {}) if part.field == "rows"]
        if without(painted, rows):  # a painted row was a mistake, so the wall must be mended anyway
            return by_date
        return [*painted, *without(by_date, painted)]

    def _hazards_in_order(self) -> list[Part]:
        """Return the hazards from the top down. A new one goes above those that are painted, and so moves none."""
        hazards = [part for part in self.parts if part.field == "hazards"]
        painted = [part for part in parts_of(self.painted or {}) if part.field == "hazards"]
        gone = without(painted, hazards)
        return [*without(hazards, painted), *without(painted, gone)]

    @property
    def version(self) -> str:
        """A name for what it says now, by which a caller can tell whether a person has seen all of that."""
        return digest([sorted(part.key for part in self.parts), self.state])

    # The completion line

    @cached_property
    def completions(self) -> list[LineEvent]:
        """Each time that a person called it complete, unless someone has spoken of the line since."""
        return [event for event in self.newest(self._of(LineEvent)) if event.facts["complete"]]

    @cached_property
    def state(self) -> SiteState:
        """Whether it has the line. That tells rescuers to walk past, so any doubt takes it off."""
        if not self.completions:
            return "open"
        is_also_reopened = self.completions != self.newest(self._of(LineEvent))
        if is_also_reopened or all(self.work_unseen_by(each) for each in self.completions):
            return "questioned"
        return "complete"

    def work_unseen_by(self, completion: LineEvent) -> list[Part]:
        """Return the parts that were added or removed without the knowledge of whoever called the site complete.

        One that has been put right since still counts, so that no correction ever brings the line back.
        """
        seen = self._parts_after([change for change in self._changes if self.had_seen(completion, change)])
        unseen = []
        for change in self._changes:
            if not self.had_seen(completion, change):
                added = without(added_by(change), seen)
                removed = [part for part in removed_by(change) if not without([part], seen)]
                unseen += [*added, *not_replaced(removed, added)]
        return [part for part in each_once(unseen) if part.is_work]

    # The wall

    @cached_property
    def paintings(self) -> list[Marking]:
        """What the wall was last said to show. Several are a disagreement between stations."""
        markings = [event.marking for event in self.newest(self._of(PaintedEvent))]
        return list({digest(_as_on_wall(marking)): marking for marking in markings}.values())

    @property
    def painted(self) -> Marking | None:
        """What the wall shows, if that is known."""
        if len(self.paintings) != 1:
            return None
        return {**self.paintings[0], "complete": True} if self.has_stray_line else self.paintings[0]

    @cached_property
    def _drawings_on_their_way(self) -> list[DrawnEvent]:
        """What has been drawn since anyone said what the wall shows. A squad may have left with it."""
        paintings = self._of(PaintedEvent)
        return [drawn for drawn in self._of(DrawnEvent) if not any(self.had_seen(each, drawn) for each in paintings)]

    @property
    def has_stray_line(self) -> bool:
        """Whether the wall has the line, or may have been given it, although the site is not complete."""
        markings = [*self.paintings, *(drawn.marking for drawn in self._drawings_on_their_way)]
        return self.state != "complete" and any(marking.get("complete") for marking in markings)

    @property
    def wall(self) -> WallState:
        """How the wall stands to the marking."""
        if self.painted is None:
            return "unsure" if self.paintings else "unpainted"
        return "painted" if look_alike(self.painted, self.marking) and not self.disputes else "behind"

    def drawn_at(self, station: str) -> list[Marking]:
        """Return what one station drew since the wall was painted, oldest first; or else what it drew last."""
        own = [event for event in self._of(DrawnEvent) if event.station == station]
        return [event.marking for event in [each for each in own if each in self._drawings_on_their_way] or own[-1:]]


def added_by(change: ChangeEvent) -> list[Part]:
    """Return the parts that a change adds. Not even a file that was made by hand can add the line in this way."""
    return [part for part in parts_of(change.facts["adds"]) if part != LINE]


def removed_by(change: ChangeEvent) -> list[Part]:
    """Return the parts that a change removes."""
    return [part for marking in change.facts["removes"] for part in parts_of(marking)]


def on_wall(marking: Marking) -> list[Part]:
    """Return those of a marking's parts that can be seen on the wall."""
    return [part for part in parts_of(marking) if part.field != "edition"]


def look_alike(one: Marking, other: Marking) -> bool:
    """Return whether two markings say the same, in the same order."""
    return _as_on_wall(one) == _as_on_wall(other)


def _as_on_wall(marking: Marking) -> list[tuple[str, str]]:
    return [part.key for part in on_wall(marking)]


def find_site(log: Log, site_id: str) -> Site:
    """Return the site that has a tidy ID. It is false if the log has none."""
    return Site(log.about(site_key(site_id)))


def site_ids(log: Log) -> list[str]:
    """Return the ID in lower case of each saved site, removed or not."""
    return log.db.column("SELECT DISTINCT country FROM log WHERE series = ?", SITE)


def all_sites(log: Log) -> Iterator[Site]:
    """Yield every saved site, in no useful order."""
    rows = log.db.stream("SELECT country, line FROM log WHERE series = ? ORDER BY country", SITE)
    for _, group in groupby(rows, lambda row: row["country"]):
        if site := Site(from_line(row["line"]) for row in group):
            yield site
