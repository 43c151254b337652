"""Reading a backup, to restore it or to import it. It may have been made by anyone, so nothing in it is trusted."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from markings.messages import Failure, InputError, Message, Problem, notify
from markings.station.db import identity, incident
from markings.station.db.database import FILE_NAME, Damaged, Database
from markings.station.db.files import remove
from markings.station.db.location import open_folder
from markings.station.opening import migrate
from markings.station.register.exports.export import Export
from markings.station.register.exports.log_file import checked_event
from markings.station.register.log import Log
from markings.station.results import local_time
from markings.storage.files import draft_of
from markings.storage.home import unreadable_message

SIGNATURE = b"SQLite format 3"
_NOT_BACKUP = Message(
    "not-backup", "Is not a backup, or is damaged. Try an earlier one; for an export, use <<register import>>."
)
# What our own code raises on rows that we did not write.
_BAD_ROWS = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)


@contextmanager
def copy_of_backup(backup: Path | bytes, name: str) -> Iterator[Database]:
    """Give a copy of a backup in the present format, or raise InputError. `name` is the backup's, for messages.

    The copy is beside the station's own database, and so sees the same witness. It is deleted at the end.
    """
    open_folder().mkdir(0o700, parents=True, exist_ok=True)
    path = draft_of(open_folder() / FILE_NAME)
    try:
        with closing(Database(path)) as copy:
            _fill(copy, backup, name)
            _check_and_migrate(copy, name)
            yield copy
    finally:
        remove(path)


def _fill(copy: Database, backup: Path | bytes, name: str) -> None:
    if isinstance(backup, bytes):
        copy.path.write_bytes(backup)
        return
    try:
        shutil.copyfile(backup, copy.path)
        with suppress(FileNotFoundError):  # a station's own file, taken after a crash, has its last work there
            shutil.copyfile(f"{backup}-wal", f"{copy.path}-wal")
    except OSError as error:
        raise InputError(Problem(unreadable_message(error), name)) from None


def _check_and_migrate(copy: Database, name: str) -> None:
    try:
        copy.check_intact()
        old_format = copy.format()
        # We make no views or triggers, and one could keep a query running for ever.
        if old_format <= 0 or copy.value("SELECT 1 FROM sqlite_master WHERE type IN ('view', 'trigger')"):
            raise Damaged
        copy.use_journal("DELETE")
        migrate(copy)
        _check_tables(copy)
        with copy.transaction():
            if old_format >= 3:  # migrating an older one does this too, which reads every event
                Log(copy).derive_again()
            identity.read(copy)
            incident.stored(copy).is_called("")
    except (Damaged, *_BAD_ROWS):
        raise InputError(Problem(_NOT_BACKUP, name)) from None
    except Failure as error:
        fault = Message("not-restored", "{backup} could not be restored.", backup=name)
        raise Failure(fault.then(error.message)) from None


def _check_tables(copy: Database) -> None:
    """Raise Damaged unless the copy has every table and column that a new database has."""
    sql = "SELECT m.name, c.name FROM sqlite_master m, pragma_table_info(m.name) c WHERE m.type = 'table'"
    with closing(Database(copy.path, in_memory=True)) as new:
        migrate(new)
        if not set(map(tuple, new.rows(sql))) <= set(map(tuple, copy.rows(sql))):
            raise Damaged


def read_backup(backup: Path | bytes, name: str) -> Export:
    """Return a backup's register as if it had been exported, or raise InputError."""
    with copy_of_backup(backup, name) as copy:
        try:
            events = [checked_event(line) for line in copy.column("SELECT line FROM log")]
        except _BAD_ROWS:
            raise InputError(Problem(_NOT_BACKUP, name)) from None
        incident_names = incident.stored(copy).own_names
    notice = Message(
        "backup-imported",
        "This is a backup, whose last event is of {time}. Its station may have issued more since, so leave that "
        "station's block unused. Its jobs and settings are not imported.",
        time=local_time(max((event.time for event in events), default="")),
    )
    if events:
        notify(notice, name)
    return Export(name, events, incident_names)
