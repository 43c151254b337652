"""The answers given under idempotency keys, so that a request which is sent again does nothing twice."""

import json
from collections.abc import Callable
from typing import Any

from markings.messages import InputError, Message, Problem
from markings.station.db.database import Database
from markings.station.requests import RequestKey
from markings.station.results import Answered


def earlier_answer(db: Database, who: str, request: RequestKey | None) -> Answered | None:
    """Return what this caller was told under this key before, if anything. Raise InputError if it asked otherwise."""
    if request is None:
        return None
    rows = db.rows("SELECT digest, result FROM requests WHERE who = ? AND key = ?", who, request.key)
    if not rows:
        return None
    if rows[0]["digest"] != request.digest:
        fault = Message("key-reused", "This key was used for another request. Use a new key.")
        raise InputError(Problem(fault, "Idempotency-Key"))
    return Answered(json.loads(rows[0]["result"]), replayed=True)


def answer_once(db: Database, who: str, request: RequestKey | None, work: Callable[[], dict[str, Any]]) -> Answered:
    """Do the work and keep its answer, unless the key has an answer already. With no key, just do the work.

    All of it is one transaction, so neither a crash nor two requests at once can do the work twice.
    """
    with db.transaction():
        if earlier := earlier_answer(db, who, request):
            return earlier
        answer = work()
        if request:
            db.execute("INSERT INTO requests VALUES (?, ?, ?, ?)", who, request.key, request.digest, json.dumps(answer))
        return Answered(answer, replayed=False)
