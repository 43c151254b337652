"""One SQLite file: its statements, transactions and copies, with faults that say what to do."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from markings.messages import Failure, Message, system_reason
from markings.station.db.schema import APPLICATION_ID, FORMAT

FILE_NAME = "markings.db"
LARGEST_INTEGER = 2**63 - 1  # that SQLite can be given
_OLDEST_SQLITE = (3, 36)  # for `serialize`
_WAIT = 60  # seconds for another process to finish writing
_WAIT_TO_BE_ALONE = 3  # seconds for other processes to close the file
FORMAT_VERSIONS = slice(18, 20)  # the bytes that tell which journal a file has (SQLite's file format, 1.3.3)
ROLLBACK_JOURNAL = b"\1\1"
_WRITING = threading.RLock()  # SQLite's own waiting sleeps and retries, which is slow between threads
_HOW_TO_RESTORE = Message(
    "how-to-restore",
    "Do not delete it: it holds the numbers issued. Restore a backup, with <<register restore>>. If "
    "there is none, move the file to another folder, and markings will say how to go on.",
)


class Damaged(Failure):
    """The file is no database, or a broken one."""


def now() -> str:
    """Return the time as the database stores it: in UTC, to the second."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Database:
    """One connection, for one thread at a time. Every SQLite error leaves it as a Failure."""

    def __init__(self, path: Path, *, in_memory: bool = False) -> None:
        """Open a file, which is made if need be. One that is `in_memory` is empty, and has the path only as a name."""
        _check_sqlite_version()
        self.path = path
        if not in_memory:
            _create_private(path)
        file = ":memory:" if in_memory else path
        with self._explaining_errors():
            self._connection = sqlite3.connect(file, timeout=_WAIT, isolation_level=None, check_same_thread=False)
        self._connection.row_factory = sqlite3.Row

    def close(self) -> None:
        """Close the connection. What is not committed is dropped."""
        self._connection.close()

    def execute(self, sql: str, *values: object) -> list[sqlite3.Row]:
        """Run a statement that may write, and return the rows of its RETURNING clause."""
        try:
            return self._connection.execute(sql, values).fetchall()
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def execute_many(self, sql: str, rows: Iterable[tuple[object, ...]]) -> None:
        """Run a statement once for each row of values."""
        with self._explaining_errors():
            self._connection.executemany(sql, rows)

    def rows(self, sql: str, *values: object) -> list[sqlite3.Row]:
        """Return all the rows of a query."""
        return self.execute(sql, *values)

    def stream(self, sql: str, *values: object) -> Iterator[sqlite3.Row]:
        """Yield the rows of a query that has more than should be in memory at once."""
        with self._explaining_errors():
            yield from self._connection.execute(sql, values)

    def row(self, sql: str, *values: object) -> sqlite3.Row:
        """Return the first row of a query that is sure to have one."""
        return self.rows(sql, *values)[0]

    def column(self, sql: str, *values: object) -> list[Any]:
        """Return the first value of each row of a query."""
        return [row[0] for row in self.rows(sql, *values)]

    def value(self, sql: str, *values: object) -> Any:
        """Return the first value of the first row of a query, or None if it has no row."""
        rows = self.rows(sql, *values)
        return rows[0][0] if rows else None

    @property
    def in_transaction(self) -> bool:
        """Whether a transaction is open on this connection."""
        return self._connection.in_transaction

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Make the block all or nothing, alone among writers, and on disk at its end. An inner one joins the outer."""
        if self.in_transaction:
            yield
            return
        with _WRITING:
            self.execute("BEGIN IMMEDIATE")
            try:
                yield
                self.execute("COMMIT")
            finally:
                with self._explaining_errors():
                    self._connection.rollback()  # which does nothing after a commit

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Have the block's queries all see one state of the database. It holds no writer up, and must not write."""
        self.execute("SAVEPOINT reading")
        try:
            yield
        finally:
            self.execute("RELEASE reading")

    def shut_others_out(self) -> bool:
        """Keep the file to this connection until it closes. Return False if another has it open."""
        self.execute(f"PRAGMA busy_timeout = {_WAIT_TO_BE_ALONE * 1000}")
        self.execute("PRAGMA locking_mode = EXCLUSIVE")
        try:
            self._connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if _primary_code(error) == sqlite3.SQLITE_BUSY:
                return False
            raise self._failure(error) from error
        self.execute("COMMIT")
        return True

    def to_bytes(self) -> bytes:
        """Return the database as one file that needs no journal."""
        data = bytearray(self._connection.serialize())
        data[FORMAT_VERSIONS] = ROLLBACK_JOURNAL
        return bytes(data)

    def copy_to(self, target: "Database") -> None:
        """Replace all that the target holds. The copy is consistent, even while a server is writing."""
        try:
            self._connection.backup(target._connection)  # noqa: SLF001 - another of this class
        except sqlite3.Error as error:
            raise target._failure(error) from error  # noqa: SLF001

    def is_intact(self) -> bool:
        """Return whether SQLite finds the file's structure sound."""
        return bool(self.value("PRAGMA quick_check") == "ok")

    def check_intact(self) -> None:
        """Raise Damaged unless the file is intact."""
        if not self.is_intact():
            fault = Message("database-damaged", "The database {path} is damaged.", path=self.path)
            raise Damaged(fault.then(_HOW_TO_RESTORE))

    def format(self) -> int:
        """Return the file's format, which is 0 for an empty file. Raise Failure if this release cannot read it."""
        sql = "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
        version, application, tables = self.row(sql)
        if tables and application != APPLICATION_ID:
            fault = Message(
                "foreign-database",
                "{path} is another program's database. Move it, or set MARKINGS_HOME.",
                path=self.path,
            )
            raise Failure(fault)
        if version > FORMAT:
            fault = Message(
                "newer-database",
                "{path} has format {version}, from a newer version of markings; this one reads up to "
                "{count}. It was left untouched. Install the newer version.",
                path=self.path,
                version=version,
                count=FORMAT,
            )
            raise Failure(fault)
        return int(version)

    def use_journal(self, mode: str) -> None:
        """Set the journal mode. SQLite does not wait for other processes on this one statement, so we do."""
        deadline = time.monotonic() + _WAIT
        while True:
            try:
                self._connection.execute(f"PRAGMA journal_mode = {mode}").fetchall()
                return
            except sqlite3.Error as error:
                if _primary_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise self._failure(error) from error
                time.sleep(0.02)

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def _failure(self, error: sqlite3.Error) -> Failure:
        """Return SQLite's error as a Failure that says what to do."""
        fault = Message(
            "database-failed",
            "The database {path} could not be used: {error}. This step was not stored.",
            path=self.path,
            error=error,
        )
        match _primary_code(error):
            case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB:
                return Damaged(fault.then(_HOW_TO_RESTORE))
            case sqlite3.SQLITE_FULL:
                fix = Message("free-space", "Free some disk space.")
            case sqlite3.SQLITE_IOERR:
                fix = Message("check-disk", "Check the disk, and free some space.")
            case sqlite3.SQLITE_BUSY:
                fix = Message("database-held", "Another program is holding it. Close that, and try again.")
            case _:
                fix = Message("check-folder-rights", "Check that you may write in its folder.")
        return Failure(fault.then(fix))


def _primary_code(error: sqlite3.Error) -> int:
    """Return the kind of error, which is the lowest byte of SQLite's extended code."""
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _check_sqlite_version() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        fault = Message(
            "old-sqlite",
            "This Python has SQLite {sqlite_version}, and 3.36 is needed. Install a newer Python.",
            sqlite_version=sqlite3.sqlite_version,
        )
        raise Failure(fault)


def _create_private(path: Path) -> None:
    """Make the file if it is missing, so that only its owner may read it. SQLite would let anyone."""
    try:
        if not path.exists():  # closing a file that SQLite has open in this process would drop its locks
            os.close(os.open(path, os.O_CREAT | os.O_RDWR, 0o600))
    except OSError as error:
        fault = Message(
            "cannot-make-database",
            "Could not make {path}: {reason}. Check its folder.",
            path=path,
            reason=system_reason(error),
        )
        raise Failure(fault) from error
