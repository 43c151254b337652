"""The station's own database: opened in its folder, brought to the present format, and watched by its witness."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import ClassVar

from markings.messages import Failure, Message, system_reason
from markings.station.db import identity
from markings.station.db.database import FILE_NAME, Database
from markings.station.db.files import keep_copy, set_stale_journal_aside
from markings.station.db.schema import FORMAT
from markings.storage.home import home

# A commit is on the disk itself before it returns, on macOS too; and the cache is 32 MB.
_PRAGMAS = ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON", "cache_size = -32000")


class Store(Database):
    """The database in MARKINGS_HOME. Get one from `opening.open_store`, which knows how to migrate it."""

    _opening: ClassVar = threading.Lock()
    _open_here: ClassVar[set[int]] = set()  # the id() of each that this process has open

    def __init__(self, migrate: Callable[[Database], None]) -> None:
        path = _make_home() / FILE_NAME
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
        for pragma in _PRAGMAS:
            self.execute(f"PRAGMA {pragma}")
        if format_found < FORMAT:
            with super().transaction():
                if 0 < self.format() < FORMAT:  # asked again, as another process may have migrated it meanwhile
                    with closing(Database(self.path)) as reader:  # SQLite copies from no connection that is writing
                        keep_copy(reader, f"format-{format_found}")
                migrate(self)
        self.use_journal("WAL")
        if not identity.is_witnessed(self):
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


def _make_home() -> Path:
    folder = home()
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        fault = Message(
            "cannot-make-home",
            "Could not make {folder}: {reason}. Check MARKINGS_HOME.",
            folder=folder,
            reason=system_reason(error),
        )
        raise Failure(fault) from error
    return folder
