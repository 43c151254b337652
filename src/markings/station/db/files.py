"""A database's files on disk: making, keeping and removing one together with its journals."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from markings.station.db.database import FORMAT_VERSIONS, ROLLBACK_JOURNAL, Database
from markings.storage.files import draft_of, sync_folder
from markings.storage.held import once_free

_JOURNALS = ("-wal", "-shm", "-journal")  # endings that SQLite adds to a database's name
_ALL_FILES = ("", *_JOURNALS)


@contextmanager
def new_database(path: Path) -> Iterator[Database]:
    """Give an empty database, which takes this name only once the block has ended and it is whole on disk."""
    draft = draft_of(path)
    try:
        with closing(Database(draft)) as db:
            yield db
            db.use_journal("DELETE")  # which leaves one file, with nothing in a journal
        once_free(draft.replace, path)
        sync_folder(path.parent)
    finally:
        remove(draft)


def keep_copy(db: Database, why: str) -> Path:
    """Copy a database beside itself, before it is changed for good. `why` goes into the name, which is returned."""
    path = _unused_name(db.path, why)
    with new_database(path) as copy:
        db.copy_to(copy)
    return path


def remove(path: Path) -> None:
    """Delete a database and its journals."""
    for ending in _ALL_FILES:
        once_free(Path(f"{path}{ending}").unlink, missing_ok=True)


def set_aside(path: Path, why: str, endings: tuple[str, ...] = _ALL_FILES) -> Path:
    """Rename a database and its journals out of the way. `why` goes into the new name, which is returned."""
    aside = _unused_name(path, why)
    for ending in endings:
        with suppress(FileNotFoundError):
            once_free(os.rename, f"{path}{ending}", f"{aside}{ending}")
    return aside


def set_stale_journal_aside(path: Path, *, may_read: bool) -> None:
    """Rename a journal that is not this database's.

    A killed station leaves its journal, which SQLite would play into a backup that has been copied in since.
    `may_read` must be false while this process has the database open, as closing the file would drop its locks.
    """
    with suppress(OSError):
        if not os.path.getsize(f"{path}-wal"):
            return
        is_gone = not path.exists() or not path.stat().st_size
        if is_gone or (may_read and not _has_write_ahead_log(path)):
            set_aside(path, "lost", _JOURNALS)


def _has_write_ahead_log(path: Path) -> bool:
    """Return whether the file is a station's own. A backup has the older kind of journal."""
    with path.open("rb") as file:
        return file.read(FORMAT_VERSIONS.stop)[FORMAT_VERSIONS] != ROLLBACK_JOURNAL


def _unused_name(path: Path, why: str) -> Path:
    plain = path.with_name(f"{path.stem}-{why}.db")
    if not any(os.path.exists(f"{plain}{ending}") for ending in _ALL_FILES):
        return plain
    return path.with_name(f"{plain.stem}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.db")
