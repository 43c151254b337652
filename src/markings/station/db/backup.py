"""Backups. Each is a database that also holds the settings and the user's templates, and knows that it is a backup."""

import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

from pydantic import Field

from markings.messages import Failure, InputError, Message, Place, reason_for
from markings.station.db import identity
from markings.station.db.database import Database, now
from markings.station.db.files import new_database
from markings.station.requests import Folder
from markings.storage.files import check_target
from markings.storage.home import at_setting, home, settings, settings_path
from markings.validation.model import Model, NotBoolean, validate


class Rotation(Model):
    """The [backup] settings. With no folder, no backup is made unasked."""

    folder: Folder | None = None
    minutes: Annotated[float, Field(ge=0.01, le=10_000), NotBoolean] = 10
    keep: Annotated[int, Field(ge=1, le=10_000), NotBoolean] = 24


def rotation() -> Rotation:
    """Return the [backup] settings, or raise InputError."""
    return validate(Rotation, settings().get("backup", {}), Place(at_setting("backup")))


def back_up(db: Database, target: Path) -> None:
    """Write a backup to a new file. It is safe while other processes are printing."""
    check_target(target)
    if target.exists():
        fault = Message(
            "backup-exists", "{target!q} is there already. Give a new name, so that no backup is lost.", target=target
        )
        raise InputError(fault)
    cause = identity.hold_cause(db)
    if cause == "missing":  # there is nothing to keep, and the file would pass for a good backup
        raise identity.OnHold(identity.explain_hold(db, cause))
    # The witness is not backed up, so on hold the backup must carry what only the witness remembers.
    lost = identity.serials_in_use(db) if cause else identity.read(db).lost
    with new_database(target) as copy:
        db.copy_to(copy)
        if not copy.is_intact():
            fault = Message(
                "damaged-no-backup", "{path} is damaged, so no backup was made. Export what you can.", path=db.path
            )
            raise Failure(fault)
        with copy.transaction():
            identity.mark_as_backup(copy)
            identity.set_lost(copy, lost)
            _note_backup_time(copy)
            copy.execute_many("INSERT OR REPLACE INTO backup_files VALUES (?, ?)", _users_files())
    with suppress(Failure), db.transaction():  # the backup is good, whatever has become of the database
        _note_backup_time(db)


def _note_backup_time(db: Database) -> None:
    db.execute("UPDATE identity SET backed_up = ?", now())


def _users_files() -> Iterator[tuple[str, bytes]]:
    """Yield the settings and each template, as a path within MARKINGS_HOME and its bytes."""
    for path in (settings_path(), *sorted((home() / "templates").rglob("*"))):
        if path.is_file():
            yield path.relative_to(home()).as_posix(), path.read_bytes()


class Rotator:
    """The running station's own backups, made whenever something has changed and the time is up."""

    def __init__(self, db: Database) -> None:
        self.db = db
        self._start_in(None)

    def _start_in(self, folder: str | None) -> None:
        self.fault: Message | None = None  # why the last try failed
        self._folder = folder
        self._due = 0.0
        self._last_contents: object = None

    def back_up_if_due(self, *, early: bool = False) -> None:
        """Make a backup if anything has changed, and if one is due or `early` is given. Raise Failure if it fails."""
        rules = rotation()
        if rules.folder != self._folder:
            self._start_in(rules.folder)
        is_due = early or time.monotonic() >= self._due
        if not rules.folder or not is_due:
            return
        self._due = time.monotonic() + 60 * rules.minutes
        contents = (identity.current_witness(self.db), list(_users_files()))
        if contents == self._last_contents:
            return
        if identity.hold_cause(self.db):  # an empty register must not push good backups out
            return
        folder = home() / Path(rules.folder).expanduser()
        try:
            self._rotate(folder, rules.keep)
        except (InputError, Failure, OSError) as error:
            self.fault = Message(
                "no-backup", "No backup was made in {folder}: {reason}", folder=folder, reason=reason_for(error)
            )
            raise Failure(self.fault) from error
        self._last_contents = contents
        self.fault = None

    def _rotate(self, folder: Path, keep: int) -> None:
        """Make a backup in the folder, and delete this station's oldest until `keep` are left."""
        # Stations may share a folder, and a restored one must leave its forerunner's backups alone.
        prefix = f"markings-{identity.read(self.db).station}-"
        target = folder / f"{prefix}{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.db"
        back_up(self.db, target)
        earlier = sorted(set(folder.glob(f"{prefix}*.db")) - {target}, reverse=True)
        for path in earlier[keep - 1 :]:
            path.unlink()
