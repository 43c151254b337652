"""A numbered record of each change of state in the queue, which clients of any process can follow."""

import json
from typing import Literal

from markings.station.db.database import Database
from markings.station.results import QueueChange

KEPT = 100_000
_PRUNE_EVERY = 1000


def record(db: Database, kind: Literal["job", "label"], **data: object) -> None:
    """Store one change, and now and then drop the oldest."""
    number = db.value("INSERT INTO events VALUES (NULL, ?, ?) RETURNING id", kind, json.dumps(data))
    if number % _PRUNE_EVERY == 0:
        db.execute("DELETE FROM events WHERE id <= ?", number - KEPT)


def after(db: Database, number: int, limit: int) -> list[QueueChange]:
    """Return the changes that came after the one with this number, oldest first."""
    changes = []
    for row in db.rows("SELECT id, kind, data FROM events WHERE id > ? ORDER BY id LIMIT ?", number, limit):
        job = json.loads(row["data"])["id" if row["kind"] == "job" else "job"]
        changes.append(QueueChange(row["id"], row["kind"], job, row["data"]))
    return changes


def newest(db: Database) -> int:
    """Return the number of the last change, or 0 if there has been none."""
    return int(db.value("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'events'"))
