"""The station's own database: opened in its folder, brought to the present format, and watched by its witness."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import ClassVar

from filelock import FileLock

from markings.messages import Failure, Message, system_reason
from markings.station.db import identity
from markings.station.db.database import FILE_NAME, Database
from markings.station.db.files import keep_copy, set_stale_journal_aside
from markings.station.db.schema import FORMAT
from markings.storage.home import home

# A commit is on the disk itself before it returns, on macOS too; and the cache is 32 MB.
_PRAGMAS = ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON", "cache_size = -32000")


class Store(Database):
    """One incident's database. Get one from `opening.open_store`, which knows how to migrate it."""

    _opening: ClassVar = threading.Lock()
    _open_here: ClassVar[set[int]] = set()  # the id() of each that this process has open

    def __init__(self, folder: Path, migrate: Callable[[Database], None]) -> None:
        _make_folder(folder)
        path = folder / FILE_NAME
        with self._opening:
            set_stale_journal_aside(path, may_read=not self._open_here)
            super().__init__(path)
            self._open_here.add(id(self))
        try:
            self._inode = path.stat().st_ino
            self._prepare(migrate)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Close the connection."""
        super().close()
        self._open_here.discard(id(self))

    def _prepare(self, migrate: Callable[[Database], None]) -> None:
        """Set the connection up, migrate an older format, and see that the folder has a witness."""
        format_found = self.format()
        is_old = 0 < format_found < FORMAT
        if is_old:
            super().close()  # or it would itself keep another process from upgrading
            _upgrade(self.path, migrate)
            super().__init__(self.path)
        for pragma in _PRAGMAS:
            self.execute(f"PRAGMA {pragma}")
        if format_found == 0:
            with super().transaction():
                migrate(self)
        self.use_journal("WAL")
        if is_old or not identity.is_witnessed(self):
            self._update_witness()
        if not identity.has_witness(self.path.parent):
            with super().transaction():
                identity.mark_folder(self)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Make the block a transaction, after which the witness is brought up to date."""
        if self.in_transaction:
            yield
            return
        self._require_same_file()
        identity.require_writable_witness(self.path.parent)
        with super().transaction():
            cause = identity.hold_cause(self)
            if cause == "older":  # stored, or else these changes could let it catch up with its witness
                identity.put_on_hold(self, cause)
            yield
        with suppress(Failure, OSError):  # the work is stored, and a witness that lags loses nothing
            self._update_witness(was_sound=not cause)

    def _update_witness(self, *, was_sound: bool = False) -> None:
        """Write the witness, unless the station is on hold: it is then the only proof of what was lost."""
        with super().transaction():
            if was_sound or not identity.hold_cause(self):
                identity.write_witness(self)

    def _require_same_file(self) -> None:
        """Raise OnHold if the file has been deleted or replaced. SQLite would go on writing to the deleted one."""
        with suppress(FileNotFoundError):
            on_disk = os.stat(self.path)
            if on_disk.st_ino == self._inode and on_disk.st_size:
                return
        fault = Message(
            "database-replaced",
            "{path} was deleted or replaced while markings was running, so nothing is issued or printed. "
            "Stop markings, and start it again: it will say how to go on.",
            path=self.path,
        )
        raise identity.OnHold(fault)


def _upgrade(path: Path, migrate: Callable[[Database], None]) -> None:
    """Migrate a database of an older format, and keep a copy. Raise Failure while an older release has it open.

    That release would go on working, and misread all that it found.
    """
    with FileLock(path.with_name("upgrade.lock")), closing(Database(path)) as db:
        old_format = db.format()
        if old_format == FORMAT:  # another process came first
            return
        if not db.shut_others_out():
            fault = Message(
                "older-release-running",
                "An older version of markings is using {path}. Stop it, and try again. Nothing was changed.",
                path=path,
            )
            raise Failure(fault)
        keep_copy(db, f"format-{old_format}")
        migrate(db)


def _make_folder(folder: Path) -> None:
    try:
        home().mkdir(0o700, parents=True, exist_ok=True)
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        fault = Message(
            "cannot-make-home",
            "Could not make {folder}: {reason}. Check MARKINGS_HOME.",
            folder=folder,
            reason=system_reason(error),
        )
        raise Failure(fault) from error
