"""`station.jobs`: printing, and what a person can do about a job."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Any

from markings.documents import Work
from markings.marks.parse import MAX_LABELS
from markings.messages import Conflict, Message, NotFound
from markings.scene.items import Page
from markings.station.db.answers import answer_once
from markings.station.printing import changes, custody
from markings.station.printing.jobs import NO_LIMIT
from markings.station.printing.pages import pages_of, work_of
from markings.station.printing.plans import JobPlan, driver_named, expected_roll, plan
from markings.station.printing.upkeep import Upkeep
from markings.station.requests import RequestKey, Resolution
from markings.station.results import Answered, Job, JobState, Label, LabelInPrinter, LabelState, QueueChange
from markings.station.session import Session, tidy_reason


class JobOperations:
    """A job is named by its number, and NotFound is raised if there is none. Only `see_through` prints."""

    def __init__(self, session: Session) -> None:
        self._session = session

    # Printing

    def submit(self, work: Work, printer: str, reprint: str | None = None) -> int:
        """Check work against a printer and the register, queue it, and return its job.

        `reprint` is a person's reason for printing labels that were printed before.
        """
        return self._store(self._plan(work, printer, reprint), reprint)

    def submit_once(
        self,
        key: RequestKey | None,
        work: Work,
        printer: str,
        reprint: str | None,
        make_answer: Callable[[int], dict[str, Any]],
    ) -> Answered:
        """Submit work unless this key has been answered. The answer is made from the job, and stored with it."""
        job_plan = self._plan(work, printer, reprint)  # before the transaction, as it may take long
        session = self._session
        return answer_once(session.db, session.who, key, lambda: make_answer(self._store(job_plan, reprint)))

    def _plan(self, work: Work, printer: str, reprint: str | None) -> JobPlan:
        work = self._session.as_recorded(work, is_reprint=reprint is not None)
        return plan(work, printer, self._session.max_labels)

    def _store(self, job_plan: JobPlan, reprint: str | None) -> int:
        self._session.require_room()
        return self._session.store_job(job_plan, None if reprint is None else tidy_reason(reprint, "reprint"))

    def see_through(
        self, jobs: Sequence[int], wait: float | None = None, go_on: Callable[[int], bool] = lambda job: True
    ) -> None:
        """Print each job in this thread, or watch the process that is printing it, until it ends or is stuck.

        `wait` is how many seconds to wait for a blocked printer. `go_on` is asked often, with the job in hand, and
        stops the printing between two labels when it says no.
        """
        try:
            for job in jobs:
                self._session.runner.see_through(job, wait, partial(go_on, job))
        finally:
            self._session.queue.recover()  # a job that we leave part-way is no longer printing

    def touched(self) -> list[int]:
        """Return each job that this station object has printed or followed a label of, asked for or not."""
        return self._session.runner.touched

    # What a person can do

    def resume(self, job: int, printer: str | None = None) -> None:
        """Put a job back in the queue; with `printer`, in that one's. Uncertain labels are not sent again."""
        if printer:
            self._require_same_pages(job, printer)
            self._session.runner.move(job, printer)
        else:
            self._session.queue.resume(job)

    def _require_same_pages(self, job: int, printer: str) -> None:
        """Raise Conflict unless each position means the same label on the new printer as on the old."""
        queue = self._session.queue
        queue.require(job)
        job_plan = plan(work_of(queue.contents(job)), printer, MAX_LABELS)
        if job_plan.page_names != [label["name"] for label in queue.labels(job)]:
            fault = Message(
                "other-pages",
                "Job {job} would make other pages on {printer!q}. Cancel it, and print it anew.",
                job=job,
                printer=printer,
            )
            raise Conflict(fault)

    def cancel(self, job: int) -> None:
        """Cancel a job's labels that have not come out, and ask its printer to drop any that it holds."""
        self._session.queue.cancel(job)
        self._session.catch_up([job])

    def resolve(self, job: int, resolution: Resolution) -> None:
        """Take a person's word on which uncertain labels came out, and queue the others again."""
        self._session.queue.require(job)
        with self._session.changing_register() as register:
            Upkeep(register).resolve(job, resolution)

    # Looking

    def get(self, job: int, max_labels: int = NO_LIMIT) -> Job:
        """Return a job with its labels, or with only the first so many."""
        whole = self.summary(job)
        whole["labels"] = self._session.queue.labels(job, limit=max_labels)
        return whole

    def summary(self, job: int) -> Job:
        """Return a job without its labels."""
        return self._session.queue.summary(job)

    def labels(self, job: int, state: LabelState | None, after: int, limit: int) -> list[Label]:
        """Return a job's labels in order: those after a position, and in one state if that is given."""
        self._session.queue.require(job)
        return self._session.queue.labels(job, state, after, limit)

    def owner(self, job: int) -> str:
        """Return who sent a job."""
        self._session.queue.require(job)
        return self._session.queue.owner(job)

    def newest(
        self,
        limit: int,
        *,
        before: int | None = None,
        state: JobState | None = None,
        printer: str | None = None,
        who: str | None = None,
    ) -> list[int]:
        """Return jobs, newest first. Each keyword that is given narrows them."""
        return self._session.queue.newest(limit, before=before, state=state, printer=printer, who=who)

    def waiting(self) -> list[int]:
        """Return, oldest first, the jobs that are queued, printing or blocked."""
        return self._session.queue.active()

    def awaiting_a_person(self) -> list[int]:
        """Return, oldest first, the jobs that are in review or have failed."""
        return self._session.queue.awaiting_a_person()

    def next_on(self, printer: str) -> int | None:
        """Return the job whose turn it is on a printer, if any is waiting."""
        return self._session.queue.next_job(printer)

    def labels_in_printer(self, job: int) -> list[LabelInPrinter]:
        """Return the labels of a job that its printer may still hold, oldest first."""
        return [
            LabelInPrinter(label.position, label.lost, bool(label.recall), custody.how_to_empty(job, label.position))
            for label in custody.of_job(self._session.db, job)
        ]

    def page(self, job: int, position: int) -> Page:
        """Return one label of a job as its printer draws it. Every label before it is laid out too."""
        queue = self._session.queue
        queue.require(job)
        pages = pages_of(queue.contents(job), expected_roll(driver_named(queue.printer(job))))
        page = next(islice(pages, position - 1, None), None)
        if page is None:
            raise NotFound(Message("no-label", "Job {id} has no label {position}.", id=job, position=position))
        return page

    def is_small(self, job: int, most_bytes: int) -> bool:
        """Return whether a job is quick to draw: it has fewer bytes of marks than this, and is no stencil."""
        return self._session.queue.is_small(job, most_bytes)

    def changes(self, after: int, limit: int) -> list[QueueChange]:
        """Return the changes of state that came after the one with this number, oldest first."""
        return changes.after(self._session.db, after, limit)

    def last_change(self) -> int:
        """Return the number of the newest change of state, or 0."""
        return changes.newest(self._session.db)
