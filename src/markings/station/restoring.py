"""Going on after a loss, a restore, a copy or a move; and taking a block, which is how most of those end."""

import shutil
from contextlib import closing, suppress
from pathlib import Path, PurePosixPath

from markings.messages import Conflict, Failure, InputError, Message, Problem, notify
from markings.station.db import identity
from markings.station.db.database import FILE_NAME, Damaged, Database
from markings.station.db.files import keep_copy, remove, set_aside
from markings.station.opening import migrate, open_store
from markings.station.printing.queue import Queue
from markings.station.ranges import Range, union, without
from markings.station.register import blocks
from markings.station.register.event_types import StationEvent, from_line
from markings.station.register.log import writing
from markings.station.register.merge import refuse_practice_events
from markings.station.register.numbers import Register
from markings.station.results import HoldCause
from markings.station.settings import toml_file
from markings.storage.files import draft_of, write_all
from markings.storage.home import home, settings_path, unreadable_message


def take_block(db: Database, block: Range, who: str) -> None:
    """Make this the station's block, or raise Conflict. A station on hold goes on as a new one."""
    with db.transaction():
        if cause := identity.hold_cause(db):
            _become_new_station(db, block, cause, who)
        with writing(db) as log:
            Register(log, who).claim(block)
        toml_file.set_block(str(block))


def _become_new_station(db: Database, block: Range, cause: HoldCause, who: str) -> None:
    """End a hold. The old identity may have events that this log lacks, so its sequence must not be continued."""
    old = identity.read(db)
    with writing(db) as log:
        blocks.check_unused(log, block)
        had_block = bool(blocks.own_claim(log) or old.lost)
    # The witness is about to be replaced, so what only it remembers goes into the database.
    only_in_witness = [part for used in identity.serials_in_use(db) for part in without(used, old.used)]
    identity.set_lost(db, union([*old.lost, *only_in_witness]))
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
            block=str(block),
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
    name = set_aside(home() / FILE_NAME, "damaged").name
    notify(Message("damaged-kept", "The damaged database is kept as {name}.", name=name))


def restore(backup: Path, name: str, block: Range, who: str) -> None:
    """Make this folder a working station from a backup, which is `name` to the user.

    All is first done on a copy of the backup. So nothing is changed unless the backup and the block are good.
    """
    home().mkdir(0o700, parents=True, exist_ok=True)
    path = draft_of(home() / FILE_NAME)
    try:
        with closing(Database(path)) as draft:
            _load_backup(backup, name, draft)
            _put_in_place(draft, block, who)
    finally:
        remove(path)


def _load_backup(backup: Path, name: str, draft: Database) -> None:
    """Fill an empty database with a backup, in the present format. The backup itself is only read."""
    try:
        shutil.copyfile(backup, draft.path)
        with suppress(FileNotFoundError):  # a station's own file, taken after a crash, has its last work there
            shutil.copyfile(f"{backup}-wal", f"{draft.path}-wal")
        draft.check_intact()
        if draft.format() == 0:
            raise Damaged
        draft.use_journal("DELETE")
        migrate(draft)
    except OSError as error:
        raise InputError(Problem(unreadable_message(error), name)) from None
    except Damaged:
        fault = Message(
            "not-backup", "Is not a backup, or is damaged. Try an earlier one; for an export, use <<register import>>."
        )
        raise InputError(Problem(fault, name)) from None
    except Failure as error:
        fault = Message("not-restored", "{backup} could not be restored.", backup=name)
        raise Failure(fault.then(error.message)) from None


def _put_in_place(draft: Database, block: Range, who: str) -> None:
    """Replace the folder's database with the backup's copy. Whatever was there is kept beside it."""
    present = _open_if_intact()
    try:
        earlier_work = present if present and _has_work(present) else None
        _prepare(draft, earlier_work, block)
        if present is None:
            set_damaged_aside()
            present = open_store()
        elif earlier_work:
            kept = keep_copy(earlier_work, "replaced")
            notify(Message("replaced-kept", "The database that was here is kept as {name}.", name=kept.name))
        draft.copy_to(present)
        take_block(present, block, who)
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


def _prepare(draft: Database, earlier_work: Database | None, block: Range) -> None:
    """Add what the folder's own database knows to the backup's copy, and check the block against both."""
    if earlier_work and not identity.hold_cause(earlier_work):
        fault = Message(
            "restore-over-working",
            "This station's own register is in working order, and a restore would replace its jobs and "
            "tokens. Restore into a new MARKINGS_HOME. To merge two registers, use <<register export>> and import.",
        )
        raise Conflict(fault)
    refuse_practice_events(map(from_line, draft.column("SELECT line FROM log WHERE line LIKE '%practice%'")))
    with writing(draft) as log:
        identity.mark_as_backup(draft)  # it may be a station's own file, which does not say so
        if earlier_work:
            log.unite(map(from_line, earlier_work.column("SELECT line FROM log")))
            log.save()
            identity.set_lost(draft, union([*identity.read(draft).lost, *identity.read(earlier_work).lost]))
        blocks.check_unused(log, block)


def _unpack_backup_files(db: Database) -> None:
    """Put a backup's settings and templates in place. What the folder has already is newer, and stays."""
    for name, data in db.rows("SELECT name, data FROM backup_files"):
        path = home().joinpath(*PurePosixPath(name).parts)
        is_settings = path == settings_path()
        if not is_settings and not _is_within_templates(name):
            _note_skipped(name)
        elif not path.exists():
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            write_all([(path, data)], private=True)
        elif is_settings:
            toml_file.fill_in(data)
        elif path.read_bytes() != data:
            _note_skipped(name)
    db.execute("DELETE FROM backup_files")


def _is_within_templates(name: str) -> bool:
    """Return whether a name stays in templates/ on any system. A backup may have been made by anyone."""
    parts = PurePosixPath(name).parts
    leaves_folder = ".." in parts or "\\" in name or ":" in name
    return parts[:1] == ("templates",) and not leaves_folder


def _note_skipped(name: str) -> None:
    notify(Message("backup-file-skipped", "The backup's {name} was not put in place of the one here.", name=name))
