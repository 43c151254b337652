"""The stored jobs and their labels: reading them, and setting one state. `queue` says which changes are allowed."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from markings.messages import Message, NotFound, from_data, to_data
from markings.printers.faults import explain
from markings.station.db.database import LARGEST_INTEGER, Database, now
from markings.station.db.disk import recent_disk_fault
from markings.station.printing import changes, custody
from markings.station.printing.links import Links
from markings.station.results import LABEL_STATES, Job, JobState, Label, LabelState

ACTIVE: tuple[JobState, ...] = ("queued", "printing", "blocked")  # a job in one of these waits for no person
NO_LIMIT = -1  # as SQLite writes it
_IS_ACTIVE = f"state IN {ACTIVE}"  # written out, as SQLite uses a partial index only for its own words


class Contents(NamedTuple):
    """What a job's pages are drawn from, as JSON."""

    marks: str
    layout: str


class Standing(NamedTuple):
    """A job's state, and why it is in it."""

    state: JobState
    reason: str | None = None  # a key of printers.faults.REASONS
    detail: str | None = None


class Jobs:
    """The tables `jobs`, `job_contents` and `labels`. Change them only in a transaction."""

    def __init__(self, db: Database) -> None:
        self.db = db

    def add(self, printer: str, names: Sequence[str], contents: Contents, who: str, reprint: str | None) -> int:
        """Store a queued job with a pending label for each name, and return its number."""
        sql = "INSERT INTO jobs VALUES (NULL, ?, 'queued', NULL, NULL, ?, ?, ?, ?, ?) RETURNING id"
        job: int = self.db.value(sql, printer, len(names), who, reprint, now(), now())
        self.db.execute("INSERT INTO job_contents VALUES (?, ?, ?)", job, *contents)
        labels = ((job, position, name) for position, name in enumerate(names, 1))
        self.db.execute_many("INSERT INTO labels VALUES (?, ?, ?, 'pending', NULL)", labels)
        changes.record(self.db, "job", id=job, printer=printer, state="queued", reason=None)
        return job

    def set_job(self, job: int, state: JobState, reason: str | None = None, detail: str | None = None) -> None:
        """Give a job a state, and record the change if it is one."""
        sql = """UPDATE jobs SET state = ?, reason = ?, detail = ?, updated = ?
            WHERE id = ? AND (state != ? OR reason IS NOT ? OR detail IS NOT ?) RETURNING printer"""
        standing = (state, reason, _detail_to_store(detail))
        printer = self.db.value(sql, *standing, now(), job, *standing)
        if printer:
            changes.record(self.db, "job", id=job, printer=printer, state=state, reason=reason)

    def set_label(self, job: int, position: int, old: LabelState, new: LabelState, reason: str | None = None) -> bool:
        """Change a label's state if it is still the old one, and return whether it was. A last state is logged."""
        sql = "UPDATE labels SET state = ?, reason = ? WHERE job = ? AND position = ? AND state = ? RETURNING 1"
        if not self.db.execute(sql, new, reason, job, position, old):
            return False
        if new != "sending":
            changes.record(self.db, "label", job=job, position=position, state=new, reason=reason)
        if new in ("printed", "sent", "cancelled"):
            Links(self.db).log_fate(job, position, new)
        return True

    def require(self, job: int) -> None:
        """Raise NotFound unless there is a job with this number."""
        self.state(job)

    def state(self, job: int) -> JobState:
        """Return a job's state, or raise NotFound."""
        state: JobState | None = None
        if 0 < job <= LARGEST_INTEGER:
            state = self.db.value("SELECT state FROM jobs WHERE id = ?", job)
        if state is None:
            raise NotFound(Message("no-job", "There is no job {job}. Check its number in the list of jobs.", job=job))
        return state

    def standing(self, job: int) -> Standing:
        """Return a job's state, and why it is in it."""
        state, reason, detail = self.db.row("SELECT state, reason, detail FROM jobs WHERE id = ?", job)
        return Standing(state, reason, _stored_detail(detail))

    def owner(self, job: int) -> str:
        """Return who sent a job."""
        return str(self.db.value("SELECT who FROM jobs WHERE id = ?", job))

    def printer(self, job: int) -> str:
        """Return the name of a job's printer."""
        return str(self.db.value("SELECT printer FROM jobs WHERE id = ?", job))

    def contents(self, job: int) -> Contents:
        """Return a job's stored marks and layout."""
        return Contents(*self.db.row("SELECT marks, layout FROM job_contents WHERE job = ?", job))

    def is_small(self, job: int, most_bytes: int) -> bool:
        """Return whether there is such a job, with fewer bytes of marks than this, and it is no stencil."""
        sql = "SELECT length(marks) < ? AND layout NOT LIKE '%stencil%' FROM job_contents WHERE job = ?"
        return 0 < job <= LARGEST_INTEGER and bool(self.db.value(sql, most_bytes, job))

    def summary(self, job: int) -> Job:
        """Return a job without its labels, or raise NotFound."""
        self.require(job)
        row = self.db.row("SELECT * FROM jobs WHERE id = ?", job)
        standing = Standing(row["state"], row["reason"], _stored_detail(row["detail"]))
        if standing.state in ACTIVE and recent_disk_fault():  # which is the one fault that cannot be stored
            standing = Standing("blocked", "disk")
        return {
            "id": job,
            "printer": row["printer"],
            "state": standing.state,
            "reason": standing.reason,
            "total": row["total"],
            "who": row["who"],
            "reprint": row["reprint"],
            "created": row["created"],
            "updated": row["updated"],
            "message": explain(standing.reason, standing.detail) if standing.reason else None,
            "counts": self._count_labels(job),
            "name": self.db.value("SELECT name FROM labels WHERE job = ? AND position = 1", job),
            "held": custody.positions(self.db, job),
        }

    def _count_labels(self, job: int) -> dict[LabelState, int]:
        sql = "SELECT count(*) FROM labels WHERE state = ? AND job = ?"  # a state at a time, as the index goes
        counts = {state: self.db.value(sql, state, job) for state in LABEL_STATES}
        return {state: count for state, count in counts.items() if count}

    def labels(self, job: int, state: LabelState | None = None, after: int = 0, limit: int = NO_LIMIT) -> list[Label]:
        """Return a job's labels in order: those after a position, and in one state if that is given."""
        sql = """SELECT position, name, state, reason FROM labels
            WHERE job = ? AND position > ? AND state = coalesce(?, state) ORDER BY position LIMIT ?"""
        return [
            {
                "position": row["position"],
                "name": row["name"],
                "state": row["state"],
                "reason": row["reason"],
                "message": explain(row["reason"]) if row["reason"] else None,
            }
            for row in self.db.rows(sql, job, after, state, limit)
        ]

    def label(self, job: int, position: int) -> Label:
        """Return one label that a job is known to have."""
        return self.labels(job, after=position - 1, limit=1)[0]

    def first_label(self, job: int, state: LabelState) -> int | None:
        """Return the position of a job's first label in this state, or None if it has none."""
        position: int | None = self.db.value("SELECT min(position) FROM labels WHERE state = ? AND job = ?", state, job)
        return position

    def has_label(self, job: int, state: LabelState) -> bool:
        """Return whether any of a job's labels is in this state."""
        return self.first_label(job, state) is not None

    def next_job(self, printer: str) -> int | None:
        """Return the job whose turn it is on a printer, which is its oldest active one."""
        sql = "SELECT min(id) FROM jobs INDEXED BY jobs_by_state WHERE state = ? AND printer = ?"
        oldest_of_each_state = [self.db.value(sql, state, printer) for state in ACTIVE]
        return min((job for job in oldest_of_each_state if job), default=None)

    def newest(
        self,
        limit: int = NO_LIMIT,
        *,
        before: int | None = None,
        state: JobState | None = None,
        printer: str | None = None,
        who: str | None = None,
    ) -> list[int]:
        """Return jobs' numbers, newest first. Each keyword that is given narrows them."""
        wanted = {"state": state, "printer": printer, "who": who}
        given = {column: value for column, value in wanted.items() if value is not None}
        conditions = "".join(f" AND {column} = ?" for column in given)
        sql = f"SELECT id FROM jobs WHERE id < ?{conditions} ORDER BY id DESC LIMIT ?"
        return self.db.column(sql, before or LARGEST_INTEGER, *given.values(), limit)

    def active(self) -> list[int]:
        """Return, oldest first, the jobs that a worker would go on with."""
        return self.db.column(f"SELECT id FROM jobs WHERE {_IS_ACTIVE} ORDER BY id")

    def has_active(self, count: int) -> bool:
        """Return whether at least this many jobs are active."""
        # Counting is slow, and needless while the oldest active job is among the last so many.
        newest = self.db.value("SELECT coalesce(max(id), 0) FROM jobs")
        older = f"SELECT 1 FROM jobs INDEXED BY jobs_waiting WHERE {_IS_ACTIVE} AND id <= ? LIMIT 1"
        if not self.db.value(older, newest - count + 1):
            return False
        return bool(self.db.value(f"SELECT count(*) FROM jobs WHERE {_IS_ACTIVE}") >= count)

    def printers_with_work(self) -> list[str]:
        """Return the names of the printers that have an active job."""
        return self.db.column(f"SELECT DISTINCT printer FROM jobs INDEXED BY jobs_by_state WHERE {_IS_ACTIVE}")

    def awaiting_a_person(self) -> list[int]:
        """Return, oldest first, the jobs that will not go on by themselves."""
        return self.db.column("SELECT id FROM jobs WHERE state IN ('review', 'failed') ORDER BY id")


def _detail_to_store(detail: str | None) -> str | None:
    """Keep a message as data, so that it can be worded for whoever asks."""
    return json.dumps(to_data(detail)) if isinstance(detail, Message) else detail


def _stored_detail(stored: str | None) -> str | None:
    """Return a stored message; or the plain text of a printer, or of release 0.1.0."""
    if stored and stored.startswith('{"code"'):
        message: Message = from_data(json.loads(stored))
        return message
    return stored
