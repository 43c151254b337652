"""From format 1, which kept a table of numbers and a history, to the log. It runs in the migration's transaction.

Each line of the history becomes an event. A backup and its original may each be converted, and later merged. So each
event gets a `was`, a hash of its line that is the same in both, by which the two are known for one fact.
"""

import json
import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple, cast

from markings.ids.dvi import Number, split_number
from markings.marks.tag import default_template
from markings.marks.template import Templates
from markings.station.db import identity
from markings.station.db.database import Database
from markings.station.register.event import NO_ORIGIN, Event, Facts, Origin, digest
from markings.station.register.event_types import (
    EVENT_OF_SOURCE,
    EVENT_TYPES,
    SOURCES,
    BlockEvent,
    FateEvent,
    LabelContent,
    LabelEvent,
    LabelFacts,
    RelateEvent,
    ResolveEvent,
    ResolveFacts,
    VoidEvent,
)
from markings.station.register.hearsay import as_hearsay
from markings.station.register.log import Log, writing
from markings.station.register.numbering import parse_block, read_numbering
from markings.station.results import LabelState

_DID_NOT_COME_OUT = "it did not come out"  # the reason that format 1 gave to an uncertain label printed again
_HISTORY = """SELECT h.*, l.state FROM history_1 h LEFT JOIN labels l ON l.job = h.job AND l.position = h.label
    ORDER BY series, country, serial, id"""


def upgrade(db: Database) -> None:
    """Turn format 1's two tables into the log, and drop them."""
    if db.value("SELECT 1 FROM history_1 LIMIT 1"):
        with writing(db) as log:
            _Upgrade(log).run()
    db.execute("DROP TABLE numbers_1")
    db.execute("DROP TABLE history_1")


class _Line(NamedTuple):
    """A line of the history, with its number's row in the table of numbers."""

    row: sqlite3.Row
    entry: sqlite3.Row
    per_scene: bool

    @property
    def origin(self) -> Origin:
        return Origin(self.entry["origin"])

    @property
    def was(self) -> str:
        return digest([self.row["id"], self.row["at"], self.row["number"], self.origin])

    @property
    def page(self) -> tuple[object, ...]:
        """What two lines about one label of one job share."""
        return self.row["job"], self.row["label"], self.row["number"], self.row["template"]

    def facts(self) -> Facts:
        facts: Facts = {"was": self.was}
        if self.row["reason"]:
            facts["reason"] = self.row["reason"]
        return facts


class _Upgrade:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._db = log.db
        self._numbering = read_numbering()
        self._templates = Templates()
        self._marks_of_job = lru_cache(64)(self._read_marks)
        self._own_events: list[tuple[int, Event]] = []  # each with its line's number
        self._hearsay: list[Event] = []
        # Of the serial that is being converted:
        self._first_tags: dict[Origin, Origin] = {}  # by the entry's origin
        self._label_keys: dict[tuple[object, ...], str] = {}  # by page
        self._imported: set[Origin] = set()

    def run(self) -> None:
        rows = self._db.rows(_HISTORY)
        for key, group in groupby(rows, lambda row: (row["series"], row["country"], row["serial"])):
            entries = self._db.rows("SELECT * FROM numbers_1 WHERE series = ? AND country = ? AND serial = ?", *key)
            self._convert_serial(list(group), entries)
        for _, event in sorted(self._own_events, key=lambda numbered: numbered[0]):
            self._log.adopt(event)
        self._log.unite(self._hearsay)
        self._claim_block()

    def _claim_block(self) -> None:
        if not self._numbering.block:
            return
        block = parse_block(self._numbering.block)
        if identity.read(self._db).hold:  # a backup, whose original may still be at work in this block
            identity.set_lost(self._db, [block])
        else:
            self._log.append(BlockEvent("", {"first": block.first, "last": block.last, "replaces": ""}))

    def _convert_serial(self, rows: list[sqlite3.Row], entries: list[sqlite3.Row]) -> None:
        self._first_tags.clear()
        self._label_keys.clear()
        self._imported.clear()
        scenes_apart = self._numbering.per_scene or len(entries) > 1
        entry_of_scene = {entry["scene"]: entry for entry in entries}
        false_takes = {row["id"] for row, following in pairwise(rows) if _is_take_for_void(row, following)}
        for row in rows:
            if row["id"] not in false_takes:
                entry = entry_of_scene.get(row["scene"], entries[0])
                scene_is_final = bool(split_number(row["number"]).scene) or entry["source"] != "taken"
                self._convert_line(_Line(row, entry, scenes_apart and scene_is_final))

    def _convert_line(self, line: _Line) -> None:
        row = line.row
        kind = row["event"]
        if kind == "print" and row["job"] is None:  # a label that a CSV file told of
            self._add_imported_label(line)
            return
        if kind == "import":
            self._add_imported_number(line)
        repeats_uncertain = kind == "reprint" and row["reason"] == _DID_NOT_COME_OUT and line.page in self._label_keys
        event: Event
        if kind == "resolve" or repeats_uncertain:
            event = self._resolve_event(line, again=repeats_uncertain)
        elif kind in ("print", "reprint"):
            event = self._label_event(line)
        else:
            event = EVENT_TYPES[kind](row["number"], line.facts())
        if line.per_scene and type(event) in (*SOURCES, LabelEvent, VoidEvent):
            event = event.flagged("per_scene")
        self._add_own(line, event)
        if isinstance(event, LabelEvent):
            for consequence in _consequences(event, row["state"]):
                self._add_own(line, consequence)

    def _add_own(self, line: _Line, event: Event) -> None:
        at = f"{line.row['at'][:19]}.000000Z"
        self._own_events.append((line.row["id"], replace(event, at=at, origin=line.origin, operator=line.row["who"])))

    def _add_imported_number(self, line: _Line) -> None:
        self._imported.add(line.origin)
        source = line.entry["source"]
        if source == "taken" and line.entry["void"] is not None:  # it may only have been voided, and be in no book
            return
        at = line.row["reason"].partition(" ")[2]  # the reason was the source, and the time of entry
        event = EVENT_OF_SOURCE[source](str(split_number(line.row["number"])), {})
        self._hearsay.append(as_hearsay(event, at, line.origin, per_scene=line.per_scene))

    def _add_imported_label(self, line: _Line) -> None:
        facts: LabelFacts = {"template": line.row["template"]}
        if self._is_tag_for_remains(line):
            # A book that was entered at both stations has another origin there, which was not kept.
            origin = line.origin if line.origin in self._imported else NO_ORIGIN
            facts["first"] = self._first_tags.setdefault(line.origin, origin)
        event = LabelEvent(str(split_number(line.row["number"])), facts)
        self._hearsay.append(as_hearsay(event, line.row["at"], line.origin, per_scene=line.per_scene))

    def _resolve_event(self, line: _Line, *, again: bool) -> ResolveEvent:
        label = self._label_keys.get(line.page, "")
        facts: ResolveFacts = {**line.facts(), "label": label, "template": line.row["template"], "again": again}
        return ResolveEvent(line.row["number"], facts)

    def _label_event(self, line: _Line) -> LabelEvent:
        """Return the event of a label that was queued here, and link it to its page."""
        row = line.row
        facts = cast(LabelFacts, {**line.facts(), **self._content(line), "template": row["template"]})
        if self._is_tag_for_remains(line):
            # A tag printed here for a number from elsewhere is this station's own claim on it.
            origin = Origin(line.was) if line.origin in self._imported else line.origin
            facts["first"] = self._first_tags.setdefault(line.origin, origin)
            facts["entry"] = line.origin  # CSV files of format 1 knew every tag of an entry by this
        self._label_keys[line.page] = line.was
        sql = "INSERT INTO job_numbers VALUES (?, ?, ?, ?, 0)"
        self._db.execute(sql, row["job"], row["label"], line.was, row["number"])
        return LabelEvent(row["number"], facts)

    def _is_tag_for_remains(self, line: _Line) -> bool:
        return bool(line.row["series"] == "PM" and self._templates.on_remains(line.row["template"]))

    def _content(self, line: _Line) -> dict[str, Any]:
        """Return what was on a label, which format 1 kept only in its job."""
        marks = self._marks_of_job(line.row["job"])
        mark = marks.get((split_number(line.row["number"]), line.row["template"]), {})
        return {name: mark[name] for name in LabelContent.__annotations__ if name in mark}

    def _read_marks(self, job: int) -> dict[tuple[Number, str], dict[str, Any]]:
        """Return the stored mark of each tag of a job, by its number and template."""
        marks = {}
        for mark in json.loads(self._db.value("SELECT marks FROM job_contents WHERE job = ?", job) or "[]"):
            if mark["kind"] == "tag":
                first = split_number(mark["id"])
                template = mark.get("template") or default_template(mark["id"])
                for serial in range(first.serial, first.serial + mark.get("count", 1)):
                    marks[first._replace(serial=serial), template] = mark
        return marks


def _is_take_for_void(row: sqlite3.Row, following: sqlite3.Row) -> bool:
    """Return whether a line is the take that format 1 made up, to void a number that had never been entered."""
    is_pair = (row["event"], following["event"]) == ("take", "void") and following["id"] == row["id"] + 1
    return is_pair and (row["at"], row["reason"]) == (following["at"], following["reason"])


def _consequences(label: LabelEvent, state: LabelState | None) -> Iterator[Event]:
    """Yield what format 1 kept of a label in other tables: its fate, and its links to the numbers that it names."""
    if state in ("printed", "sent", "cancelled"):
        # Sent and printed are one printing, and a label that was cancelled is never sent.
        was = digest([label.key, state == "cancelled"])
        yield FateEvent(label.subject, {"was": was, "label": label.key, "state": state})
    for related in label.facts.get("related", ()):
        one, other = label.number.base, split_number(related).base
        yield RelateEvent(one, {"was": digest([one, other]), "other": other})
        yield RelateEvent(other, {"was": digest([other, one]), "other": one})
