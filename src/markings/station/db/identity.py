"""Which station a database is, and the witness: a small file beside it, by which a loss or a copy is noticed.

The witness is brought up to date after each commit, and before its result is shown. So a database may be ahead of
its witness, after a crash, but is behind it only if something was lost. A station that may have lost something is
on hold: it issues and prints nothing until a person acts.
"""

import json
import os
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from markings.messages import Failure, Message, some, system_reason
from markings.station.db.database import FILE_NAME, Database
from markings.station.db.machine import machine_id
from markings.station.ranges import Range, union, without
from markings.station.results import HoldCause
from markings.storage.files import write_all
from markings.storage.held import once_free

WITNESS = "station.json"
_RANGES_SHOWN = 8
_CAUSES: dict[HoldCause, Message] = {
    "missing": Message(
        "database-missing", "This station's database, {file_name}, was deleted or emptied.", file_name=FILE_NAME
    ),
    "older": Message("database-older", "This station's database is older than one that this folder has held."),
    "backup": Message(
        "database-is-backup",
        "This station's database is a backup, which does not know what happened after it was made.",
    ),
    "foreign": Message(
        "database-foreign",
        "This station's database was copied in from elsewhere, or the file {witness} beside it was lost.",
        witness=WITNESS,
    ),
    "moved": Message("folder-moved", "This station's folder was last used on another computer, or in another place."),
    "copied": Message("folder-copied", "This station's folder was copied, and the other copy has been used too."),
    "closed": Message("incident-closed", "The register of this incident is closed."),
}
_REMEDIES: dict[HoldCause, Message] = {
    "missing": Message(
        "after-missing",
        "Put the file back, or restore a backup: <<register restore|FILE>>[[ --block FIRST-LAST]]. "
        "With no backup: <<register block|FIRST-LAST>>.",
    ),
    "older": Message("after-older", "Put the newer file back, or go on from this one: <<register block|FIRST-LAST>>."),
    "moved": Message(
        "after-move",
        "If it was moved, and no other copy will ever be used: <<register moved>>. If it was "
        "copied: <<register block|FIRST-LAST>>.",
    ),
    "closed": Message("after-closed", "Open the incident that you are working on: <<incident open|NAME>>."),
}
_USUAL_REMEDY = Message("after-loss", "To go on: <<register block|FIRST-LAST>>.")


class OnHold(Failure):
    """The register may not know every number that was given out, so it gives no more until a person acts."""


class Identity(NamedTuple):
    """The one row of the table `identity`."""

    station: str  # random, and new after each loss or restore
    sequence: int  # of this station's newest event
    last: str  # that event's ID
    hold: HoldCause | None  # one that is stored; `hold_cause` also finds those that the witness shows
    witnessed: bool  # whether a witness has been written for this identity
    used: list[Range]  # each station's present block. One that was replaced counts only by what was issued from it
    lost: list[Range]  # serials that were in use, and that the log no longer shows
    backed_up: str | None  # when
    issued: list[Range]  # every serial that is known to have been issued, even if the log has since lost it
    clock: str  # the time of the last thing that a person did here
    closed: bool  # whether another incident has been opened since


class Witness(NamedTuple):
    """What station.json says. Its names are those of the file."""

    station: str
    sequence: int
    last: str
    log: int  # how many rows the log has ever had, which only rises
    queue: int  # the same for the queue's changes
    machine: str
    folder: str
    used: list[Range]  # the identity's `used`, `issued` and `lost`, which must outlive the database
    issued: Sequence[Range] = ()  # release 0.2.0 did not write this


def new_station_id() -> str:
    """Return a random ID for a station."""
    return os.urandom(4).hex()


def create(db: Database, hold: HoldCause | None) -> None:
    """Give a database that has no identity a new one."""
    sql = """INSERT INTO identity (station, sequence, last, hold, witnessed, used, lost)
        VALUES (?, 0, '', ?, 0, '[]', '[]')"""
    db.execute(sql, new_station_id(), hold)


def read(db: Database) -> Identity:
    """Return the database's identity."""
    row = dict(db.row("SELECT * FROM identity"))
    for name in ("used", "lost", "issued"):
        row[name] = union(json.loads(row[name]))
    return Identity(**row)


def renew(db: Database) -> None:
    """Make the database a new station, which is not on hold.

    `last` stays, so that the first event of the new identity follows the last of the old.
    """
    db.execute("UPDATE identity SET station = ?, sequence = 0, hold = NULL, witnessed = 0", new_station_id())


def put_on_hold(db: Database, cause: HoldCause) -> None:
    """Store a hold, unless there is one already."""
    db.execute("UPDATE identity SET hold = coalesce(hold, ?)", cause)


def mark_as_backup(db: Database) -> None:
    """Put a copy on hold as a backup, whatever its original was on hold for."""
    db.execute("UPDATE identity SET hold = 'backup', closed = 0")


def set_closed(db: Database, *, closed: bool) -> None:
    """Store whether this register is closed. One that is closed is on hold, even for a process that has it open."""
    db.execute("UPDATE identity SET closed = ?", closed)


def set_lost(db: Database, lost: list[Range]) -> None:
    """Store the serials that were in use, and that the log no longer shows."""
    db.execute("UPDATE identity SET lost = ?", json.dumps(lost))


def add_issued(db: Database, serials: Iterable[Range]) -> None:
    """Store more serials as issued."""
    db.execute("UPDATE identity SET issued = ?", json.dumps(union([*read(db).issued, *serials])))


def keep_memory(db: Database, source: Database) -> None:
    """Store in `db` what only the witness and identity of `source` know to be in use. The two may be one."""
    add_issued(db, serials_issued(source))
    own = read(db)
    unexplained = [part for used in serials_in_use(source) for part in without(used, [*own.used, *own.issued])]
    set_lost(db, union([*own.lost, *read(source).lost, *unexplained]))


def hold_cause(db: Database) -> HoldCause | None:
    """Return why this station may not issue or print, or None if it may."""
    # The witness is read first. Another process may be moving both on, and the database must not seem behind.
    witness = _read_witness(db.path.parent)
    identity = read(db)
    loss = _loss(db, identity, witness)
    return "closed" if identity.closed and not loss else loss


def _loss(db: Database, identity: Identity, witness: Witness | None) -> HoldCause | None:
    if identity.hold or not identity.witnessed:
        return identity.hold
    if witness is None or witness.station != identity.station:
        return "foreign"
    present = current_witness(db)
    if present.log < witness.log or present.queue < witness.queue:
        return "older"
    # An old copy that has been worked on may have caught up in its counts, but lacks the witness's last event.
    if witness.last not in ("", present.last) and not db.value("SELECT 1 FROM log WHERE id = ?", witness.last):
        return "older"
    if (witness.machine, witness.folder) != (present.machine, present.folder):
        return "moved"
    return None


def explain_hold(db: Database, cause: HoldCause) -> Message:
    """Return what happened, how to go on, and which serials to keep clear of."""
    if cause == "closed":
        return _CAUSES[cause].then(_REMEDIES[cause])
    explanation = _CAUSES[cause].then(
        Message("nothing-issued", "So that no number is given twice, nothing is issued or printed."),
        _REMEDIES.get(cause, _USUAL_REMEDY),
        Message("choose-unused", "Choose serials that no station has used."),
    )
    return explanation.then(describe_in_use(serials_in_use(db)))


def describe_in_use(in_use: list[Range]) -> Message | None:
    """Return which serials to keep clear of, or None if none is known. It never calls the others free."""
    if not in_use:
        return None
    used = some([str(serials) for serials in in_use], _RANGES_SHOWN)
    return Message("serials-in-use", "These are known to be in use: {used}. There may be more.", used=used)


def serials_in_use(db: Database) -> list[Range]:
    """Return every serial that the database or its witness knows to have been in use."""
    witness = _read_witness(db.path.parent)
    return union([*current_witness(db).used, *(witness.used if witness else ())])


def serials_issued(db: Database) -> list[Range]:
    """Return every serial that the database or its witness knows to have been issued."""
    witness = _read_witness(db.path.parent)
    return union([*read(db).issued, *(witness.issued if witness else ())])


def has_witness(folder: Path) -> bool:
    """Return whether a station has ever worked in this folder."""
    return (folder / WITNESS).exists()


def current_witness(db: Database) -> Witness:
    """Return what the witness should say of this database now."""
    identity = read(db)
    rows_ever = {row["name"]: row["seq"] for row in db.rows("SELECT name, seq FROM sqlite_sequence")}
    machine, folder = _location(db.path.parent)
    return Witness(
        station=identity.station,
        sequence=identity.sequence,
        last=identity.last,
        log=rows_ever.get("log", 0),
        queue=rows_ever.get("events", 0),
        machine=machine,
        folder=folder,
        used=union([*identity.used, *identity.issued, *identity.lost]),
        issued=identity.issued,
    )


def write_witness(db: Database) -> None:
    """Bring the witness up to date.

    Call it while holding the write lock, with nothing uncommitted, so that the witness never runs ahead or back.
    """
    data = json.dumps(current_witness(db)._asdict()).encode() + b"\n"
    path = db.path.with_name(WITNESS)
    if not is_witnessed(db):
        write_all([(path, data)], private=True)
        db.execute("UPDATE identity SET witnessed = 1")
        return
    # In place, and never shorter: a rename would need a second sync for each job.
    with once_free(lambda: open(path, "r+b")) as file:
        before = file.read()
        if before.strip() != data.strip():
            file.seek(0)
            file.write(data.ljust(len(before)))


def is_witnessed(db: Database) -> bool:
    """Return whether a witness has been written for the database's present identity."""
    return bool(db.value("SELECT witnessed FROM identity"))


def disown_witness(db: Database) -> None:
    """Stop checking the database against its witness, so that a new one is written after this transaction."""
    db.execute("UPDATE identity SET witnessed = 0")


def mark_folder(db: Database) -> None:
    """Write a witness for no station if there is none, so that a database on hold is missed too if it goes."""
    if not has_witness(db.path.parent):
        witness = current_witness(db)._replace(station="")
        write_all([(db.path.with_name(WITNESS), json.dumps(witness._asdict()).encode())], private=True)


def require_writable_witness(folder: Path) -> None:
    """Raise Failure if the witness could not follow a change. That must stop the work before the work is done."""
    path = os.path.join(folder, WITNESS)
    try:
        os.close(once_free(os.open, path, os.O_RDWR))
    except FileNotFoundError:
        return
    except OSError as error:
        raise _unusable(path, error) from error


def _read_witness(folder: Path) -> Witness | None:
    """Return the folder's witness, or None if it is missing or damaged."""
    path = os.path.join(folder, WITNESS)
    try:
        with once_free(lambda: open(path, "rb")) as file:
            witness = Witness(**json.loads(file.read()))
        used, issued = union(witness.used), union(witness.issued)
        return witness._replace(log=int(witness.log), queue=int(witness.queue), used=used, issued=issued)
    except (FileNotFoundError, ValueError, TypeError, OverflowError, RecursionError):
        return None
    except OSError as error:
        raise _unusable(path, error) from error


def _unusable(path: str, error: OSError) -> Failure:
    fault = Message(
        "witness-unusable",
        "Could not use {path}: {reason}. Check that you may write in its folder.",
        path=path,
        reason=system_reason(error),
    )
    return Failure(fault)


@lru_cache(16)
def _location(folder: Path) -> tuple[str, str]:
    """Return this computer's ID, and the folder's one true path."""
    return machine_id(), os.path.normcase(os.path.realpath(folder))
