"""What each source has brought in this incident: every version of its records, and its last lists.

One version of a record is *done*: the last that was acted on. Any other is *changed* until a person has *seen* it.
"""

import hashlib
import json
from typing import Any, NamedTuple

from markings.messages import Conflict, Message, NotFound
from markings.messages.message import from_data, to_data
from markings.readers.headings import heading_key
from markings.station.db.database import Database, now
from markings.station.requests.sources import Seen, SourceSettings
from markings.station.results.sources import ChangedRecord, ListBrought
from markings.station.sources.facts import differences

_LISTS_KEPT = 5  # beside those that need a look
_MOST_WAITING = 1000  # lists that need a look, of a tool that sends the same bad one for ever
_MOST_SHOWN = 100  # changed records, and lists


class Done(NamedTuple):
    """A version of a record that was acted on. `name` is its mark's ID, or the number that it got."""

    facts: str
    name: str
    job: int | None


def count_waiting(db: Database, sources: list[str]) -> int:
    """Return how many changed records and lists of these sources wait for a person."""
    sql = """SELECT (SELECT count(*) FROM source_records WHERE source = ?1 AND state = 'changed')
        + (SELECT count(*) FROM source_lists WHERE source = ?1 AND needs_look)"""
    return sum(db.value(sql, source) for source in sources)


class Memory:
    """One source's rows."""

    def __init__(self, db: Database, name: str) -> None:
        self._db = db
        self._name = name

    # Records

    def require_same_use(self, source: SourceSettings) -> None:
        """Raise Conflict if the records here had another key or action. A new record could be taken for one of them."""
        rows = self._db.rows("SELECT action, key_column FROM source_records WHERE source = ? LIMIT 1", self._name)
        if rows and (rows[0]["action"], rows[0]["key_column"]) != _use_of(source):
            fault = Message(
                "source-in-use",
                "{name!q} has taken records with another `action` or `key`. Put that back, or use a new name.",
                name=self._name,
            )
            raise Conflict(fault)

    def done(self, key: str) -> Done | None:
        """Return the version of a record that was last acted on, or None if its key is new."""
        sql = "SELECT facts, name, job FROM source_records WHERE source = ? AND key = ? AND state = 'done'"
        rows = self._db.rows(sql, self._name, key)
        return Done(*rows[0]) if rows else None

    def keep_done(self, source: SourceSettings, key: str, done: Done) -> None:
        """Record that a version was acted on, in the transaction that did so. To go back is a change too."""
        self._db.execute("DELETE FROM source_records WHERE source = ? AND key = ? AND state = 'done'", self._name, key)
        self._db.execute(
            "INSERT OR REPLACE INTO source_records VALUES (NULL, ?, ?, ?, 'done', ?, ?, ?, ?, ?)",
            *(self._name, key, done.facts, *_use_of(source), done.name, done.job, now()),
        )

    def keep_changed(self, source: SourceSettings, key: str, facts: str) -> None:
        """Record a version for a person to see, unless it has come before."""
        self._db.execute(
            "INSERT OR IGNORE INTO source_records VALUES (NULL, ?, ?, ?, 'changed', ?, ?, NULL, NULL, ?)",
            *(self._name, key, facts, *_use_of(source), now()),
        )

    def changed_version(self, change: int) -> tuple[str, str]:
        """Return the key and facts of a version that waits for a person, or raise NotFound."""
        sql = "SELECT key, facts FROM source_records WHERE source = ? AND id = ? AND state = 'changed'"
        rows = self._db.rows(sql, self._name, change)
        if not rows:
            raise NotFound(Message("no-change", "This record no longer waits. Someone has seen to it."))
        return rows[0]["key"], rows[0]["facts"]

    def changes(self) -> list[ChangedRecord]:
        """Return the oldest versions that wait for a person, each against the last that was acted on."""
        sql = "SELECT * FROM source_records WHERE source = ? AND state = 'changed' ORDER BY id LIMIT ?"
        changes: list[ChangedRecord] = []
        for row in self._db.rows(sql, self._name, _MOST_SHOWN):
            last = self.done(row["key"])
            assert last
            changed = differences(last.facts, row["facts"])
            changes.append(
                ChangedRecord(id=row["id"], time=row["time"], key=row["key"], name=last.name, differences=changed)
            )
        return changes

    # Lists

    def keep_list(self, summary: dict[str, Any], *, needs_look: bool) -> None:
        """Record a list, and forget older ones. `summary` has the other fields of `ListBrought`, but its time."""
        stored = json.dumps({name: to_data(value) for name, value in summary.items()} | {"time": now()})
        with self._db.transaction():
            self._db.execute("INSERT INTO source_lists VALUES (NULL, ?, ?, ?)", self._name, needs_look, stored)
            self._db.execute(
                """DELETE FROM source_lists WHERE id IN (
                    SELECT id FROM source_lists WHERE source = ? AND needs_look = ? ORDER BY id DESC LIMIT -1 OFFSET ?
                )""",
                *(self._name, needs_look, _MOST_WAITING if needs_look else _LISTS_KEPT),
            )

    def lists(self) -> list[ListBrought]:
        """Return the lists that need a look, and the last few others, newest first."""
        sql = "SELECT * FROM source_lists WHERE source = ? AND needs_look = ? ORDER BY id DESC LIMIT ?"
        rows = self._db.rows(sql, self._name, True, _MOST_SHOWN) + self._db.rows(sql, self._name, False, _LISTS_KEPT)
        lists: list[Any] = []
        for row in sorted(rows, key=lambda row: -row["id"]):
            summary = {name: from_data(value) for name, value in json.loads(row["summary"]).items()}
            lists.append(summary | {"id": row["id"], "needs_look": bool(row["needs_look"])})
        return lists

    def keep_notice(self, notice: Message) -> bool:
        """Record that the source has given a notice, and return whether that is the first time."""
        digest = hashlib.sha256(notice.encode(errors="replace")).hexdigest()
        return bool(
            self._db.execute("INSERT OR IGNORE INTO source_notices VALUES (?, ?) RETURNING 1", self._name, digest)
        )

    def mark_seen(self, seen: Seen) -> None:
        """Record that a person has looked at these. Whatever has come meanwhile still waits."""
        with self._db.transaction():
            self._db.execute_many(
                "UPDATE source_records SET state = 'seen' WHERE source = ? AND id = ? AND state = 'changed'",
                [(self._name, change) for change in seen.changes],
            )
            self._db.execute_many(
                "UPDATE source_lists SET needs_look = 0 WHERE source = ? AND id = ?",
                [(self._name, brought) for brought in seen.lists],
            )


def _use_of(source: SourceSettings) -> tuple[str, str]:
    return source.action, heading_key(source.key or "")
