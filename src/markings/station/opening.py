"""Opening the station's database. It stands above db/ and register/, as an old format needs both to be converted."""

from pathlib import Path

from markings.messages import Failure
from markings.station.db import identity, incident
from markings.station.db.database import FILE_NAME, Damaged, Database
from markings.station.db.disk import disk_fault
from markings.station.db.location import open_folder
from markings.station.db.packing import packed_incident
from markings.station.db.schema import APPLICATION_ID, FORMAT, MIGRATIONS
from markings.station.db.snapshot import Snapshot
from markings.station.db.store import Store
from markings.station.register.log import Log
from markings.station.register.upgrade import upgrade
from markings.station.results import HoldCause
from markings.storage.home import home


def open_store(folder: Path | None = None) -> Store:
    """Return a new connection to an incident's database, or the open one's. It is made or migrated if need be."""
    return Store(folder or open_folder(), migrate)


def open_at_least_to_read(folder: Path) -> Database:
    """Return an incident's database; or if the disk is too full to open it, or is read-only, a copy in memory."""
    try:
        return open_store(folder)
    except Damaged:
        raise
    except (Failure, OSError):
        fault = disk_fault()
        if not fault or not (folder / FILE_NAME).exists():
            raise
    return Snapshot(folder / FILE_NAME, migrate, fault)


def migrate(db: Database) -> None:
    """Bring any database of ours to the present format, in one transaction."""
    with db.transaction():
        old_format = db.format()
        for step in MIGRATIONS[old_format:]:
            for statement in step.split(";"):  # one by one, as running a whole script would commit first
                db.execute(statement)
        if old_format < 2:
            identity.create(db, _first_hold(db, old_format))
            upgrade(db)
        if old_format < 3:
            Log(db).derive_again()
            # A station's own database takes its name from the settings, and a backup must not.
            incident.store(db, incident.stored(db)._replace(name=packed_incident(db)))
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {FORMAT}")


def _first_hold(db: Database, old_format: int) -> HoldCause | None:
    """Return why a database that is new, or of format 1, must begin on hold; or None if it need not."""
    folder = db.path.parent
    is_new = old_format == 0
    if identity.has_witness(folder):  # a later database has been here
        return "missing" if is_new else "older"
    if is_new and folder != home():  # a later incident's is made only by `incidents.begin`, which ends this hold
        return "missing"
    if is_new and (folder / "locks").exists():  # made by printing, in a release that wrote no witness
        return "missing"
    # Format 1 wrote ahead in a station's own file, and only its backups had another journal.
    if not is_new and db.value("PRAGMA journal_mode") != "wal":
        return "backup"
    return None
