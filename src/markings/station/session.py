"""One caller's way to the database, which the operations of a `Station` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from markings.documents import Work
from markings.marks.parse import MAX_LABELS
from markings.messages import Failure, InputError, Message, Place, Problem, notify, option
from markings.station.db import identity
from markings.station.db.database import Database
from markings.station.db.disk import disk_fault
from markings.station.db.location import open_folder
from markings.station.db.snapshot import Snapshot
from markings.station.opening import open_at_least_to_read
from markings.station.printing import custody
from markings.station.printing.links import Links
from markings.station.printing.pages import contents_of
from markings.station.printing.plans import JobPlan
from markings.station.printing.queue import Queue
from markings.station.printing.runner import Runner
from markings.station.register.labels import Admission
from markings.station.register.log import Log, writing
from markings.station.register.numbers import Register
from markings.station.register.reprints import as_first_printed
from markings.station.register.spelling import respell
from markings.station.requests import Serving
from markings.station.results import Hold, QueueFull
from markings.validation.model import Model, Words, validate


class Connection:
    """The station's database, for one thread. It is opened on first use, as some work must be done without one."""

    def __init__(self) -> None:
        self._db: Database | None = None

    @property
    def db(self) -> Database:
        """The open database. Opening it puts right whatever a crash left, so no caller can forget to."""
        if self._db is None:
            self._db = open_at_least_to_read(open_folder())
            try:
                Queue(self._db).recover()
            except (Failure, OSError):
                if not disk_fault():  # with one, nothing is printed anyway, and looking must still work
                    raise
        return self._db

    def close_if_outdated(self) -> None:
        """Close a database that is no longer the open incident's, or is only a copy. The next use opens it again."""
        if self._db and (isinstance(self._db, Snapshot) or self._db.path.parent != open_folder()):
            self.close()

    def close(self) -> None:
        """Close the database, if it was opened."""
        if self._db is not None:
            self._db.close()
            self._db = None


class Session:
    """Who is asking, on which connection, and the steps that several operations have in common."""

    def __init__(self, who: str, connection: Connection, serving: Serving | None, operator: str | None) -> None:
        self.who = who
        self.operator = operator
        self.connection = connection
        self.serving = serving
        self.max_labels = serving.max_labels if serving else MAX_LABELS

    @property
    def db(self) -> Database:
        """The station's database."""
        return self.connection.db

    @property
    def queue(self) -> Queue:
        """The jobs."""
        return Queue(self.db)

    @cached_property
    def runner(self) -> Runner:
        """The workers that this caller runs itself."""
        return Runner(self.db)

    def read_register(self) -> Register:
        """Return the register as it is now, only to read."""
        return Register(Log(self.db), self.who, self.operator)

    @contextmanager
    def changing_register(self) -> Iterator[Register]:
        """Give the register in a transaction, which changes to the queue join."""
        with writing(self.db) as log:
            yield Register(log, self.who, self.operator)

    def hold(self) -> Hold | None:
        """Return why the station is on hold, or None if it is not."""
        cause = identity.hold_cause(self.db)
        return Hold(cause, identity.explain_hold(self.db, cause)) if cause else None

    def note_any_hold(self) -> None:
        """Give a notice if the station is on hold. Looking still works then, but must not pass for the whole truth."""
        if hold := self.hold():
            notify(hold.message)

    def respelled(self, work: Work) -> Work:
        """Return the work with its numbers padded as the register pads them."""
        return work._replace(marks=list(respell(self.read_register(), work.marks)))

    def as_recorded(self, work: Work, *, is_reprint: bool) -> Work:
        """Return work with the register's spellings, and for a reprint with all that the first labels had."""
        work = self.respelled(work)
        if not is_reprint:
            return work
        self.catch_up(custody.jobs_followed(self.db))  # what it repeats may have come out by now
        return work._replace(marks=list(as_first_printed(self.read_register(), work.marks)))

    def require_room(self) -> None:
        """Raise QueueFull if a serving station has as many jobs waiting as it allows."""
        if self.serving and self.queue.has_active(self.serving.max_waiting):
            limit = self.serving.max_waiting
            raise QueueFull(
                Message("queue-full", "The queue is full, with {limit:,} jobs. Try again later.", limit=limit)
            )

    def store_job(self, plan: JobPlan, reprint: str | None) -> int:
        """Log a plan's labels and queue its job, in one transaction. Return the job's number."""
        contents = contents_of(plan.work)
        links = Links(self.db)
        with self.changing_register() as register:
            labels = Admission(register, links, reprint).admit(plan.labels)
            job = self.queue.add(plan.printer, plan.page_names, contents, self.who, reprint)
            links.add(job, labels)
        return job

    def catch_up(self, jobs: list[int]) -> None:
        """Learn the fate of these jobs' labels in custody now, unless a serving station's workers will."""
        if not self.serving:
            self.runner.catch_up(jobs)

    def get_recalled_back(self) -> list[int]:
        """Have printers drop the labels that were recalled, and return their jobs."""
        jobs = custody.jobs_recalled(self.db)
        self.catch_up(jobs)
        return jobs


class _Reason(Model):
    text: Words


def tidy_reason(text: object, option_name: str) -> str:
    """Return a person's reason or note, tidied. Raise InputError at the option of this name if it is unusable."""
    try:
        return validate(_Reason, {"text": text}, Place()).text
    except InputError as error:
        raise InputError(Problem(error.problems[0].message, option(option_name), f"/{option_name}")) from None
