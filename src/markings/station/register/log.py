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

from markings.ids.dvi import VICTIM, SerialKey
from markings.messages import notify
from markings.station.db import identity
from markings.station.db.database import Database
from markings.station.ranges import Range, union
from markings.station.register import index
from markings.station.register.clock import clock_fault
from markings.station.register.entry import Entry, entries_of
from markings.station.register.event import NO_SERIAL, SITE, Event, Origin, event_time_now, is_of_number
from markings.station.register.event_types import BlockEvent, IssueEvent, from_line
from markings.station.register.hearsay import each_fact_once
from markings.station.register.order import oldest_first
from markings.station.results import HoldCause

E = TypeVar("E", bound=Event)
_SERIALS_AT_ONCE = 5000  # that are in memory while the index is made again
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
        self._clock_is_noted = False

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

    def require_not_closed(self) -> None:
        """Raise OnHold if this incident is closed. It then takes not even what a station on hold does."""
        if self.hold_cause == "closed":
            self.require_not_on_hold()

    def about(self, key: SerialKey) -> list[Event]:
        """Return the events of one serial, saved or not, in no fixed order."""
        if key not in self._events:
            self._events[key] = self._read(key)
        return self._events[key]

    def _read(self, key: SerialKey) -> list[Event]:
        lines = self.db.column("SELECT line FROM log WHERE series = ? AND country = ? AND serial = ?", *key)
        return [from_line(line) for line in lines]

    def saved_entries(self, key: SerialKey) -> list[Entry]:
        """Return the saved entries of one serial without remembering them, for whoever reads very many."""
        return entries_of(self._read(key))

    def entries(self, key: SerialKey) -> list[Entry]:
        """Return the entries of one serial."""
        if key not in self._entries:
            self._entries[key] = entries_of(self.about(key))
        return self._entries[key]

    def all_entries(self) -> Iterator[Entry]:
        """Yield every saved entry, in the order of their serials."""
        rows = self.db.stream(
            "SELECT series, country, serial, line FROM log WHERE series NOT IN ('', ?) ORDER BY 1, 2, 3", SITE
        )
        for _, group in groupby(rows, lambda row: (row["series"], row["country"], row["serial"])):
            yield from entries_of(from_line(row["line"]) for row in group)

    def append(self, event: E, operator: str = "", station_name: str = "") -> E:
        """Log a new event as happening here and now, and return it whole."""
        self.require_not_on_hold()
        event = replace(event, at=self._time, origin=self.origin, operator=operator, station_name=station_name)
        known = self.about(event.serial_key)
        if any(earlier.at > event.at for earlier in known):  # some clock is wrong, and must not upset the history
            event = event.placed_after(oldest_first(known)[-1])
        return self.adopt(event)

    def note_clock(self) -> None:
        """Give a notice if the clock is behind the last thing that a person did here, and store the time of this."""
        if self._clock_is_noted:
            return
        self._clock_is_noted = True
        if fault := clock_fault(self.db):
            notify(fault)
        self.db.execute("UPDATE identity SET clock = ?", self._time)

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
        index.rewrite(self.db, {key: self.entries(key) for key in keys if _is_indexed(key)})
        if newest := self._newest_own:
            self.db.execute("UPDATE identity SET sequence = ?, last = ?", newest.sequence, newest.id)
        self._note_serials_in_use(events)

    def derive_again(self) -> None:
        """Make the index, and the serials in use, from the saved events alone."""
        index.clear(self.db)
        keys = [SerialKey(*row) for row in self.db.rows("SELECT DISTINCT series, country, serial FROM log")]
        for start in range(0, len(keys), _SERIALS_AT_ONCE):
            events = {key: self._read(key) for key in keys[start : start + _SERIALS_AT_ONCE]}
            index.rewrite(self.db, {key: entries_of(events[key]) for key in events if _is_indexed(key)})
            self._note_serials_in_use([event for of_serial in events.values() for event in of_serial])

    def block_claims(self) -> list[BlockEvent]:
        """Return every claim of a block, in order."""
        return oldest_first(event for event in self.about(NO_SERIAL) if isinstance(event, BlockEvent))

    def present_claims(self) -> list[BlockEvent]:
        """Return each station's present block. One that it has left is free again, but for what was issued from it."""
        claims = self.block_claims()
        replaced = {claim.facts["replaces"] for claim in claims}
        return [claim for claim in claims if claim.id not in replaced]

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

    def _note_serials_in_use(self, events: list[Event]) -> None:
        """Store which serials these events show to be in a block, or issued."""
        if any(isinstance(event, BlockEvent) for event in events):
            blocks = union(claim.serials for claim in self.present_claims())
            self.db.execute("UPDATE identity SET used = ?", json.dumps(blocks))
        serials = [event.number.serial for event in events if isinstance(event, IssueEvent)]
        if serials:
            identity.add_issued(self.db, (Range(serial, serial) for serial in serials))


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


def _is_indexed(key: SerialKey) -> bool:
    return is_of_number(key) and key.series != VICTIM
