"""Beginning an incident, and going back to an earlier one. Each has a register and a queue of its own.

To change over, the open register is closed first, and the other is opened last. A crash in between leaves the station
on hold, and never at work under another incident's name.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from filelock import FileLock

from markings.ids.text import comparison_key
from markings.messages import Conflict, Failure, InputError, Message, NotFound, Problem, notify, some, suggest
from markings.station.db import identity, incident, location
from markings.station.db.backup import Rotator
from markings.station.db.database import FILE_NAME, Damaged, Database, now
from markings.station.db.incident import Incident
from markings.station.opening import open_at_least_to_read, open_store
from markings.station.printing.jobs import Jobs
from markings.station.register import index
from markings.station.results import ListedIncident
from markings.station.settings import toml_file
from markings.storage.home import home, settings

_JOBS_SHOWN = 10
_COUNTED_ON = ("jobs", "events")  # tables whose numbers go on rising, so that no client takes one job for another


def _registers() -> Iterator[tuple[int, Database]]:
    """Yield each incident's number and database. One that is damaged or gone must not bar the others."""
    for number in location.all_incidents():
        folder = location.folder_of(number)
        if number != location.open_incident() and not (folder / FILE_NAME).exists():
            continue
        try:
            db = open_at_least_to_read(folder)
        except Damaged:
            notify(Message("database-damaged", "The database {path} is damaged.", path=folder / FILE_NAME))
            continue
        with closing(db):
            yield number, db


def list_incidents() -> list[ListedIncident]:
    """Return the station's incidents, oldest first."""
    rows = []
    for number, db in _registers():
        own = incident.current(db)
        is_open = number == location.open_incident() and not identity.read(db).closed
        rows.append(ListedIncident(number, own.name, own.begun, index.count(db), is_open))
    return rows


@contextmanager
def _changing_over() -> Iterator[None]:
    home().mkdir(0o700, parents=True, exist_ok=True)
    with FileLock(home() / "incidents.lock"):
        yield


def begin(name: str) -> None:
    """Start an empty register under this name, and open it. Raise Conflict if that is not safe now."""
    with _changing_over():
        with closing(open_store()) as present:
            cause = identity.hold_cause(present)
            if cause and cause != "closed":  # or this would be a way round the hold, and numbers would begin again
                raise identity.OnHold(identity.explain_hold(present, cause))
            _require_no_work_waiting(present)
            is_unused = not (cause or incident.stored(present).begun or _has_work(present))
            _require_new_name(name, but=location.open_incident() if is_unused else None)
            new = Incident(name, [], [], now(), _numbering_settings())
            if is_unused:  # so that a new station is not left with an empty incident that has no name
                with present.transaction():
                    incident.store(present, new)
                    toml_file.set_incident(name, new.numbering)
                return
        number = max(location.all_incidents()) + 1
        with closing(open_store(location.folder_of(number))) as db, db.transaction():
            identity.renew(db)
            identity.set_closed(db, closed=True)
            incident.store(db, new)
        _change_to(number)


def _has_work(db: Database) -> bool:
    return incident.has_numbers(db) or bool(Jobs(db).newest(1))


def _require_new_name(name: str, but: int | None) -> None:
    for number, db in _registers():
        if number != but and comparison_key(name) in map(comparison_key, incident.current(db).own_names):
            fault = Message(
                "incident-exists",
                "This station has a register of {name!q} already. To go on with it: <<incident open|{number}>>.",
                name=name,
                number=number,
            )
            raise Conflict(fault)


def _require_no_work_waiting(db: Database) -> None:
    """Raise Conflict if a job would be left behind unprinted. A register on hold prints none anyway."""
    jobs = Jobs(db).active()
    if jobs and not identity.hold_cause(db):
        fault = Message(
            "jobs-waiting",
            "These jobs have yet to print: {jobs}. Let them finish, or cancel them. See <<jobs>>.",
            jobs=some([str(job) for job in jobs], _JOBS_SHOWN),
        )
        raise Conflict(fault)


def open_earlier(wanted: str) -> None:
    """Open the incident with this name or number. Raise InputError if there is none, or if that is not safe now."""
    with _changing_over():
        incidents = list_incidents()
        named = [row for row in incidents if row.name and comparison_key(row.name) == comparison_key(wanted)]
        numbered = [row for row in incidents if str(row.number) == wanted]
        found = numbered or named
        if len(found) != 1:
            fault = Message(
                "no-such-incident",
                "{name!q} is not one incident of this station. Give a name or a number from <<incident list>>.",
                name=wanted,
            )
            advice = suggest(wanted, [row.name for row in incidents if row.name])
            raise NotFound(Problem(fault.then(advice), pointer="/name"))
        if not found[0].is_open:
            _change_to(found[0].number)


def _change_to(number: int) -> None:
    with closing(open_store(location.folder_of(number))) as target:
        for _, db in _registers():
            _close(db)
            _hand_over(db, target)
        wanted = incident.stored(target)
        location.point_to(number)
        toml_file.set_incident(wanted.name, wanted.numbering)
        with target.transaction():
            identity.set_closed(target, closed=False)


def _close(db: Database) -> None:
    """Close a register if it is open, with a last automatic backup. It keeps the settings that are its own."""
    if identity.read(db).closed:
        return
    try:
        Rotator(db).back_up_if_due(early=True)
    except Failure as error:
        notify(error.message)
    except InputError as error:
        notify(error.problems[0].located)
    with db.transaction():
        _require_no_work_waiting(db)
        incident.store(db, incident.current(db)._replace(numbering=_numbering_settings()))
        identity.set_closed(db, closed=True)


def _numbering_settings() -> dict[str, object]:
    numbering = settings().get("numbering")
    values = numbering.items() if isinstance(numbering, dict) else ()
    return {name: value for name, value in values if isinstance(value, str | int)}


def _hand_over(source: Database, target: Database) -> None:
    """Give the target what belongs to the station and not to an incident: its tokens, and its count of jobs."""
    tokens = [tuple(row) for row in source.rows("SELECT name, hash, role, created, revoked FROM tokens")]
    counts = [tuple(row) for row in source.rows(f"SELECT name, seq FROM sqlite_sequence WHERE name IN {_COUNTED_ON}")]
    with target.transaction():
        target.execute_many(
            """INSERT INTO tokens VALUES (?, ?, ?, ?, ?)
            ON CONFLICT DO UPDATE SET revoked = coalesce(revoked, excluded.revoked)""",
            tokens,
        )
        for table, count in counts:
            if not target.execute(
                "UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = ? RETURNING 1", count, table
            ):
                target.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", table, count)
