"""Opening, migrating and backing up the database, and its transactions."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from markings.files import check_target, draft_of
from markings.home import home
from markings.problems import Failure, InputError, quote
from markings.station.schema import APPLICATION_ID, MIGRATIONS

FILE_NAME = "markings.db"
_WAIT = 60  # seconds for another process to finish writing
_WRITING = threading.RLock()  # SQLite's own waiting sleeps and retries, which is slow between threads


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Database:
    """One connection, for one thread at a time."""

    def __init__(self) -> None:
        self.path = home() / FILE_NAME
        try:
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            if not self.path.exists():  # closing a file that SQLite has open here would drop its locks
                os.close(os.open(self.path, os.O_CREAT | os.O_RDWR, 0o600))
        except OSError as error:
            raise Failure(f"Could not make {self.path}: {error.strerror}. Check MARKINGS_HOME.") from error
        with self._explained():
            self._connection = sqlite3.connect(self.path, timeout=_WAIT, isolation_level=None, check_same_thread=False)
        self._connection.row_factory = sqlite3.Row
        try:
            self._migrate()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    def all(self, sql: str, *values: object) -> list[sqlite3.Row]:
        try:
            return self._connection.execute(sql, values).fetchall()
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def value(self, sql: str, *values: object) -> Any:
        rows = self.all(sql, *values)
        return rows[0][0] if rows else None

    def many(self, sql: str, rows: Iterable[tuple[object, ...]]) -> None:
        with self._explained():
            self._connection.executemany(sql, rows)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, alone among writers, and on disk when it ends. An inner one joins the outer."""
        if self._connection.in_transaction:
            yield
            return
        with _WRITING:
            self.all("BEGIN IMMEDIATE")
            try:
                yield
                self.all("COMMIT")
            finally:
                with self._explained():
                    self._connection.rollback()

    def backup(self, target: Path) -> None:
        """A consistent copy, even while a server is writing."""
        check_target(target)
        if target.exists():
            raise InputError(f"{quote(target)} is there already. Give a new name, so that no backup is lost.")
        draft = draft_of(target)
        try:
            os.close(os.open(draft, os.O_CREAT | os.O_EXCL | os.O_RDWR, 0o600))
            with self._explained(), closing(sqlite3.connect(draft)) as copy:
                self._connection.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")
                if copy.execute("PRAGMA quick_check").fetchone()[0] != "ok":
                    raise Failure(f"{self.path} is damaged, so no backup was made. Export what you can.")
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    def _version(self) -> int:
        version, application, tables = self.all(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
        )[0]
        if tables and application != APPLICATION_ID:
            raise Failure(f"{self.path} is another program's database. Move it, or set MARKINGS_HOME.")
        if version > len(MIGRATIONS):
            raise Failure(
                f"{self.path} has format {version}, from a newer version of markings; this one reads up to "
                f"{len(MIGRATIONS)}. It was left untouched. Install the newer version."
            )
        return int(version)

    def _migrate(self) -> None:
        version = self._version()
        deadline = time.monotonic() + _WAIT
        while True:
            try:
                self._connection.execute("PRAGMA journal_mode = WAL").fetchall()
                break
            except sqlite3.Error as error:  # this one statement does not wait for other processes by itself
                if error.sqlite_errorcode & 255 != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise self._failure(error) from error
                time.sleep(0.02)
        for pragma in ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON"):
            self.all(f"PRAGMA {pragma}")
        if version < len(MIGRATIONS):
            with self.transaction():
                for statement in ";".join(MIGRATIONS[self._version() :]).split(";"):
                    self.all(statement)
                self.all(f"PRAGMA application_id = {APPLICATION_ID}")
                self.all(f"PRAGMA user_version = {len(MIGRATIONS)}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def _failure(self, error: sqlite3.Error) -> Failure:
        fix = {
            sqlite3.SQLITE_FULL: "Free some disk space.",
            sqlite3.SQLITE_IOERR: "Check the disk, and free some space.",
            sqlite3.SQLITE_BUSY: "Another program is holding it. Close that, and try again.",
            sqlite3.SQLITE_CORRUPT: "Do not delete it: it holds the numbers issued. Restore a backup.",
            sqlite3.SQLITE_NOTADB: "Do not delete it: it holds the numbers issued. Restore a backup.",
        }.get(getattr(error, "sqlite_errorcode", 0) & 255, "Check that you may write in its folder.")
        return Failure(f"The database {self.path} could not be used: {error}. This step was not stored. {fix}")
