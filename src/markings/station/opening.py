"""Opening the station's database. It stands above db/ and register/, as an old format needs both to be converted."""

from markings.station.db import identity
from markings.station.db.database import Database
from markings.station.db.schema import APPLICATION_ID, FORMAT, MIGRATIONS
from markings.station.db.store import Store
from markings.station.register.upgrade import upgrade
from markings.station.results import HoldCause


def open_store() -> Store:
    """Return a new connection to the database in MARKINGS_HOME, which is made or migrated if need be."""
    return Store(migrate)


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
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {FORMAT}")


def _first_hold(db: Database, old_format: int) -> HoldCause | None:
    """Return why a database that is new, or of format 1, must begin on hold; or None if it need not."""
    folder = db.path.parent
    is_new = old_format == 0
    if identity.has_witness(folder):  # a later database has been here
        return "missing" if is_new else "older"
    if is_new and (folder / "locks").exists():  # made by printing, in a release that wrote no witness
        return "missing"
    # Format 1 wrote ahead in a station's own file, and only its backups had another journal.
    if not is_new and db.value("PRAGMA journal_mode") != "wal":
        return "backup"
    return None
