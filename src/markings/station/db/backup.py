"""Backups. Each is a database that also holds the settings and the user's files, and knows that it is a backup."""

import re
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

from pydantic import Field

from markings.messages import Failure, InputError, Message, Place, reason_for
from markings.station.db import identity, incident
from markings.station.db.database import Database, now
from markings.station.db.files import new_database
from markings.station.db.packing import users_files
from markings.station.requests import Folder
from markings.storage.files import check_target
from markings.storage.held import once_free
from markings.storage.home import at_setting, home, settings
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
    with new_database(target) as copy:
        _fill(copy, db)
    _note_backed_up(db)


def backup_bytes(db: Database) -> bytes:
    """Return a backup, which is made in memory, and so can be had when the disk is full."""
    with closing(Database(db.path, in_memory=True)) as copy:
        _fill(copy, db)
        data = copy.to_bytes()
    _note_backed_up(db)
    return data


def _fill(copy: Database, db: Database) -> None:
    """Make an empty database a backup of another."""
    cause = identity.hold_cause(db)
    if cause == "missing":  # there is nothing to keep, and the file would pass for a good backup
        raise identity.OnHold(identity.explain_hold(db, cause))
    db.copy_to(copy)
    if not copy.is_intact():
        fault = Message(
            "damaged-no-backup", "{path} is damaged, so no backup was made. Export what you can.", path=db.path
        )
        raise Failure(fault)
    with copy.transaction():
        identity.mark_as_backup(copy)
        if cause:  # the witness is not backed up, so the backup must carry what only it remembers
            identity.keep_memory(copy, db)
        incident.store(copy, incident.current(copy))
        copy.execute("UPDATE identity SET backed_up = ?", now())
        copy.execute_many("INSERT OR REPLACE INTO backup_files VALUES (?, ?)", users_files().items())


def _note_backed_up(db: Database) -> None:
    with suppress(Failure), db.transaction():  # the backup is good, whatever has become of the database
        db.execute("UPDATE identity SET backed_up = ?", now())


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
        contents = (identity.current_witness(self.db), users_files())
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
        newest_first = sorted(folder.glob(f"{prefix}*.db"), key=lambda path: (_turn_of(path), path), reverse=True)
        # The turn comes before the time, so that the names keep their order even if the clock goes back.
        turn = _turn_of(newest_first[0]) + 1 if newest_first else 1
        back_up(self.db, folder / f"{prefix}n{turn:06}-{datetime.now(UTC):%Y%m%d-%H%M%S}.db")
        for path in newest_first[keep - 1 :]:
            once_free(path.unlink)


def _turn_of(backup: Path) -> int:
    """Return an automatic backup's place among its station's, from 1. Those of release 0.2.0 all have 0."""
    turn = re.search(r"-n([0-9]+)-", backup.name)
    return int(turn[1]) if turn else 0
