"""The log of events in the database. Saving it also brings the index of numbers up to date."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import TypeVar
from weakref import WeakKeyDictionary

from markings.ids.dvi import SerialKey
from markings.station.db import identity
from markings.station.db.database import Database
from markings.station.ranges import Range, union
from markings.station.register import index
from markings.station.register.entry import Entry, entries_of
from markings.station.register.event import NO_SERIAL, VICTIM, Event, Origin, event_time_now
from markings.station.register.event_types import BlockEvent, IssueEvent, from_line
from markings.station.register.hearsay import each_fact_once
from markings.station.results import HoldCause

E = TypeVar("E", bound=Event)
_WRITERS: "WeakKeyDictionary[Database, Log]" = WeakKeyDictionary()  # the log that each connection is changing


class Log:
    """Every event that this station knows of.

    It remembers what it has read, so use one for a single step. To change the log, get one from `writing`.
    """

    def __init__(self, db: Database) -> None:
        self.db = db
        self._events: dict[SerialKey, list[Event]] = {}
        self._entries: dict[SerialKey, list[Entry]] = {}
        self._unsaved: list[Event] = []
        self._newest_own: Event | None = None  # among those of this step

    @cached_property
    def station(self) -> str:
        """This station's ID."""
        return str(self.db.value("SELECT station FROM identity"))

    @cached_property
    def origin(self) -> Origin:
        """The origin of this step's events."""
        return Origin(f"{self.origin_prefix}{os.urandom(5).hex()}")

    @property
    def origin_prefix(self) -> str:
        """How this station's origins begin. The letter stops a spreadsheet from reading one as a number."""
        return f"s{self.station}"

    @cached_property
    def hold_cause(self) -> HoldCause | None:
        """Why the station is on hold, or None if it is not."""
        return identity.hold_cause(self.db)

    @cached_property
    def _time(self) -> str:
        return event_time_now()

    def require_not_on_hold(self) -> None:
        """Raise OnHold if the station may have lost events. Its sequence would fork if it logged more."""
        if self.hold_cause:
            raise identity.OnHold(identity.explain_hold(self.db, self.hold_cause))

    def about(self, key: SerialKey) -> list[Event]:
        """Return the events of one serial, saved or not, in no fixed order."""
        if key not in self._events:
            lines = self.db.column("SELECT line FROM log WHERE series = ? AND country = ? AND serial = ?", *key)
            self._events[key] = [from_line(line) for line in lines]
        return self._events[key]

    def entries(self, key: SerialKey) -> list[Entry]:
        """Return the entries of one serial."""
        if key not in self._entries:
            self._entries[key] = entries_of(self.about(key))
        return self._entries[key]

    def all_entries(self) -> Iterator[Entry]:
        """Yield every saved entry, in the order of their serials."""
        rows = self.db.stream("SELECT series, country, serial, line FROM log WHERE series != '' ORDER BY 1, 2, 3")
        for _, group in groupby(rows, lambda row: (row["series"], row["country"], row["serial"])):
            yield from entries_of(from_line(row["line"]) for row in group)

    def append(self, event: E, operator: str = "", station_name: str = "") -> E:
        """Log a new event as happening here and now, and return it whole."""
        self.require_not_on_hold()
        event = replace(event, at=self._time, origin=self.origin, operator=operator, station_name=station_name)
        return self.adopt(event)

    def adopt(self, event: E) -> E:
        """Log an event that has its time already, at the next place in this station's sequence. Return it whole."""
        if self._newest_own:
            sequence, previous = self._newest_own.sequence, self._newest_own.id
        else:
            sequence, previous = self.db.row("SELECT sequence, last FROM identity")
        event = replace(event, station=self.station, sequence=sequence + 1, previous=previous).signed()
        self._newest_own = event
        self._add(event)
        return event

    def unite(self, events: Iterable[Event]) -> list[Event]:
        """Add those of another log's events that are not here yet, and return them."""
        known = {row["id"] for row in self.db.stream("SELECT id FROM log")}
        known.update(event.id for event in self._unsaved)
        added = []
        for event in events:
            if event.id not in known:
                known.add(event.id)
                added.append(event)
                self._add(event)
        return added

    def _add(self, event: Event) -> None:
        key = event.serial_key
        self.about(key).append(event)
        self._entries.pop(key, None)
        self._unsaved.append(event)

    def save(self) -> None:
        """Write the new events, and derive the index of their numbers again."""
        events, self._unsaved = self._unsaved, []
        if not events:
            return
        keys = list(dict.fromkeys(event.serial_key for event in events))
        outdated = {event.id for key in keys for event in self._drop_outdated_hearsay(key)}
        self.db.execute_many("DELETE FROM log WHERE id = ?", ((event_id,) for event_id in outdated))
        self.db.execute_many(
            """INSERT INTO log (id, station, sequence, previous, kind, series, country, serial, line)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)""",
            (_row_of(event) for event in events if event.id not in outdated),
        )
        numbered = [key for key in keys if key != NO_SERIAL and key.series != VICTIM]
        index.rewrite(self.db, {key: self.entries(key) for key in numbered})
        self._update_identity(events)

    def _drop_outdated_hearsay(self, key: SerialKey) -> list[Event]:
        """Forget the hearsay of one serial that its events now prove, and return it.

        So the log is the same whether a CSV file came before the events themselves, after them, or never.
        """
        events = self._events[key]
        if not any(event.is_hearsay for event in events):
            return []
        needed = {event.id for event in each_fact_once(events)}
        self._events[key] = [event for event in events if not event.is_hearsay or event.id in needed]
        return [event for event in events if event.is_hearsay and event.id not in needed]

    def _update_identity(self, events: list[Event]) -> None:
        """Store how far this station's sequence has come, and which serials the new events show to be in use."""
        if newest := self._newest_own:
            self.db.execute("UPDATE identity SET sequence = ?, last = ?", newest.sequence, newest.id)
        newly_used = list(_serials_used_by(events))
        if newly_used:
            used = union([*identity.read(self.db).used, *newly_used])
            self.db.execute("UPDATE identity SET used = ?", json.dumps(used))


@contextmanager
def writing(db: Database) -> Iterator[Log]:
    """Give the log in a transaction, and save it at the end. An inner one joins the outer, so there is one sequence."""
    if db in _WRITERS:
        yield _WRITERS[db]
        return
    with db.transaction():
        log = _WRITERS[db] = Log(db)
        try:
            yield log
            log.save()
        finally:
            del _WRITERS[db]


def _row_of(event: Event) -> tuple[object, ...]:
    return event.id, event.station, event.sequence, event.previous, event.kind, *event.serial_key, event.line()


def _serials_used_by(events: list[Event]) -> Iterator[Range]:
    for event in events:
        if isinstance(event, BlockEvent):
            yield event.serials
        elif isinstance(event, IssueEvent):
            yield Range(event.number.serial, event.number.serial)
