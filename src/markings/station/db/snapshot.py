"""A copy in memory of a database on a full or read-only disk. SQLite cannot open one in the usual way, even to read."""

import os
import sqlite3
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from markings.messages import Failure, Message
from markings.station.db.database import Database
from markings.station.db.schema import FORMAT

_WITHOUT_LOCKS = "win32-none" if sys.platform == "win32" else "unix-none"  # SQLite's names for these file layers


class Snapshot(Database):
    """The database as it was last committed, only to read. Each transaction raises Failure with `fault`."""

    def __init__(self, path: Path, migrate: Callable[[Database], None], fault: Message) -> None:
        super().__init__(path, in_memory=True)
        self._fault: Message | None = None
        with self._explaining_errors(), closing(_connect_without_writing(path)) as source:
            source.backup(self._connection)
        if self.format() < FORMAT:
            migrate(self)
        self._fault = fault

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Refuse any change, which would be lost with the copy."""
        if self._fault:
            raise Failure(self._fault)
        with super().transaction():
            yield


def _connect_without_writing(path: Path) -> sqlite3.Connection:
    """Return a connection that needs no new file beside the database (sqlite.org/wal.html, sections 5 and 8)."""
    address = path.resolve().as_uri()
    journal = f"{path}-wal"
    if not (os.path.exists(journal) and os.path.getsize(journal)):
        return sqlite3.connect(f"{address}?immutable=1", uri=True)
    # The last commits are only in the journal, which "immutable" would pass over.
    connection = sqlite3.connect(f"{address}?mode=ro&vfs={_WITHOUT_LOCKS}", uri=True)
    connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # which keeps the journal's index in memory
    return connection
