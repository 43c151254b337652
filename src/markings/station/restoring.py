"""Going on after a loss, a restore, a copy or a move; and taking a block, which is how most of those end."""

from pathlib import Path, PurePosixPath

from markings.messages import Conflict, Message, notify
from markings.station.backup_file import copy_of_backup
from markings.station.db import identity, incident
from markings.station.db.database import FILE_NAME, Damaged, Database
from markings.station.db.files import keep_copy, set_aside
from markings.station.db.location import open_folder
from markings.station.db.packing import SETTINGS_FILE, is_safe_name
from markings.station.opening import open_store
from markings.station.printing.queue import Queue
from markings.station.register import blocks
from markings.station.register.blocks import WantedBlock
from markings.station.register.event_types import StationEvent, from_line
from markings.station.register.log import Log, writing
from markings.station.register.merge import refuse_practice_events
from markings.station.register.numbers import Register
from markings.station.register.same_incident import refusal_of_backup
from markings.station.results import HoldCause
from markings.station.settings import toml_file
from markings.storage.files import write_all
from markings.storage.home import home


def take_block(db: Database, wanted: WantedBlock, who: str) -> None:
    """Make this the station's block, or raise Conflict. A station on hold goes on as a new one."""
    with db.transaction():
        Log(db).require_not_closed()
        if cause := identity.hold_cause(db):
            _become_new_station(db, wanted, cause, who)
        with writing(db) as log:
            Register(log, who).claim(wanted)
        toml_file.set_block(str(wanted.serials))


def _become_new_station(db: Database, wanted: WantedBlock, cause: HoldCause, who: str) -> None:
    """End a hold. The old identity may have events that this log lacks, so its sequence must not be continued."""
    with writing(db) as log:
        blocks.check_unused(log, wanted)
        had_block = bool(blocks.own_claim(log) or identity.read(db).lost)
    identity.keep_memory(db, db)  # as the witness is about to be replaced
    _unpack_backup_files(db)
    identity.renew(db)
    with writing(db) as log:
        Register(log, who).append(StationEvent("", {"reason": cause}))

    for job in Queue(db).review_all_unfinished():
        notice = Message(
            "job-held-after-restore",
            "Job {job} may have been printed since, here or elsewhere, so it waits for you. See it with "
            "<<jobs show|{job}>>; then resume, resolve or cancel it.",
            job=job,
        )
        notify(notice)
    if not had_block:
        notice = Message(
            "block-unknown",
            "It is not known which block the station had before, or how far it came. Make sure with "
            "whoever leads the stations that {block} is unused, before you issue.",
            block=str(wanted.serials),
        )
        notify(notice)
    notice = Message(
        "new-station",
        "This is now a new station. Import the other stations' latest exports, to learn what it has "
        "missed. Void again any number that was voided since and is not in them.",
    )
    notify(notice)


def confirm_move(db: Database) -> None:
    """Take a person's word that this folder is the only one of its kind. No other hold ends so easily."""
    with db.transaction():
        cause = identity.hold_cause(db)
        if not cause:
            raise Conflict(Message("not-moved", "This station has not been moved, and nothing is on hold."))
        if cause != "moved":
            raise identity.OnHold(identity.explain_hold(db, cause))
        identity.disown_witness(db)


def set_damaged_aside() -> None:
    """Rename the folder's damaged database, which may still be of use to an expert, and say where it is."""
    name = set_aside(open_folder() / FILE_NAME, "damaged").name
    notify(Message("damaged-kept", "The damaged database is kept as {name}.", name=name))


def restore(backup: Path, name: str, wanted: WantedBlock, who: str, *, same_incident: bool) -> None:
    """Make the open incident a working station from a backup, which is `name` to the user.

    All is first done on a copy of the backup. So nothing is changed unless the backup and the block are good.
    Whatever work was here is kept beside it.
    """
    with copy_of_backup(backup, name) as draft:
        present = _open_if_intact()
        try:
            if present:
                _check_may_replace(present)
                _carry_incident(present, draft, name, same_incident=same_incident)
                wanted = _with_unused_claim(wanted, present)
            _prepare(draft, present, wanted)
            if present is None:
                set_damaged_aside()
                present = open_store()
            elif _has_work(present):
                kept = keep_copy(present, "replaced")
                notify(Message("replaced-kept", "The database that was here is kept as {name}.", name=kept.name))
            draft.copy_to(present)
            take_block(present, wanted, who)
        finally:
            if present:
                present.close()


def _open_if_intact() -> Database | None:
    """Return the folder's own database, or None if it is damaged."""
    try:
        db = open_store()
    except Damaged:
        return None
    try:
        db.check_intact()
    except Damaged:
        db.close()
        return None
    return db


def _has_work(db: Database) -> bool:
    return bool(db.value("SELECT 1 FROM log WHERE series != '' UNION ALL SELECT 1 FROM jobs LIMIT 1"))


def _check_may_replace(present: Database) -> None:
    Log(present).require_not_closed()
    if _has_work(present) and not identity.hold_cause(present):
        fault = Message(
            "restore-over-working",
            "This station's own register is in working order, and a restore would replace its jobs and tokens. To add "
            "the backup's numbers to it, use <<register import>>.",
        )
        raise Conflict(fault)


def _carry_incident(present: Database, draft: Database, name: str, *, same_incident: bool) -> None:
    """Give the backup's copy what is known of the incident here. Raise Conflict if the backup is of another."""
    own, theirs = incident.current(present), incident.stored(draft)
    if not (own.begun or _has_work(present)):  # it is only an empty folder
        return
    names_differ = own.name and theirs.own_names and not any(map(own.is_called, theirs.own_names))
    if names_differ and not same_incident:
        raise Conflict(refusal_of_backup(own, theirs.own_names, name))
    same_as = list(dict.fromkeys([*own.same_as, *theirs.same_as, *theirs.own_names]))
    incident.store(draft, own._replace(name=own.name or theirs.name, begun=own.begun or theirs.begun, same_as=same_as))


def _with_unused_claim(wanted: WantedBlock, present: Database) -> WantedBlock:
    """Let a block that was typed here before the restore be taken. A sound station with no work never used it."""
    if identity.hold_cause(present):
        return wanted
    return wanted._replace(unused_claim=blocks.own_claim(Log(present)))


def _prepare(draft: Database, present: Database | None, wanted: WantedBlock) -> None:
    """Add what the folder's own database knows to the backup's copy, and check the block against both."""
    refuse_practice_events(map(from_line, draft.column("SELECT line FROM log WHERE line LIKE '%practice%'")))
    with writing(draft) as log:
        identity.mark_as_backup(draft)  # it may be a station's own file, which does not say so
        if present:
            log.unite(map(from_line, present.column("SELECT line FROM log")))
            log.save()
            identity.keep_memory(draft, present)
        blocks.check_unused(log, wanted)


def _unpack_backup_files(db: Database) -> None:
    """Put a backup's settings and other files in place. What the folder has already is newer, and stays."""
    for name, data in db.rows("SELECT CAST(name AS TEXT), CAST(data AS BLOB) FROM backup_files WHERE name NOTNULL"):
        if name == SETTINGS_FILE or is_safe_name(name):
            _unpack(name, data or b"")
        else:
            _note_skipped(ascii(name))
    db.execute("DELETE FROM backup_files")


def _unpack(name: str, data: bytes) -> None:
    path = home().joinpath(*PurePosixPath(name).parts)
    try:
        if not path.exists():
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            write_all([(path, data)], private=True)
        elif name == SETTINGS_FILE:
            toml_file.fill_in(data)
        elif path.read_bytes() != data:
            _note_skipped(name)
    except (FileExistsError, NotADirectoryError, IsADirectoryError):  # a file here has a folder's name, or the reverse
        _note_skipped(name)


def _note_skipped(name: str) -> None:
    notify(Message("backup-file-skipped", "The backup's {name} was not put in place of the one here.", name=name))
