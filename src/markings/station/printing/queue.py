"""The rules by which jobs and labels change state. docs/architecture.md draws them."""

from collections.abc import Mapping, Sequence

from markings.messages import Conflict, Message, Problem
from markings.printers.driver import Fate
from markings.station.printing import custody
from markings.station.printing.custody import Custody
from markings.station.printing.jobs import ACTIVE, Jobs
from markings.station.printing.links import Links
from markings.station.printing.locks import queue_lock
from markings.station.register.log import writing
from markings.station.results import LabelState

# Only a release that had no custody leaves a label sending without it.
_SENDING_WITHOUT_CUSTODY = """FROM labels l JOIN jobs ON id = job
    WHERE l.state = 'sending' AND (job, position) NOT IN (SELECT job, position FROM custody)"""

_WARNING_IF_OUT = {"voided": "destroy", "renumbered": "renumbered"}  # by why a label was recalled


class Queue(Jobs):
    """The stored jobs, and each step that a worker or a person can take with one."""

    def recover(self) -> None:
        """Put back in the queue each job that is marked as printing, and whose worker has died."""
        sql = f"SELECT printer {_SENDING_WITHOUT_CUSTODY} UNION SELECT printer FROM jobs WHERE state = 'printing'"
        for printer in self.db.column(sql):
            with queue_lock(printer) as has_no_worker:
                if not has_no_worker:
                    continue
                with self.db.transaction():
                    self.mark_unfollowed_uncertain(printer)
                    for job in self.newest(state="printing", printer=printer):
                        self.set_job(job, "queued")

    def mark_unfollowed_uncertain(self, printer: str) -> None:
        """Leave to a person each label of a printer that was being sent, and has no receipt to follow it by."""
        for job, position in self.db.rows(f"SELECT job, position {_SENDING_WITHOUT_CUSTODY} AND printer = ?", printer):
            self.set_label(job, position, "sending", "uncertain", "interrupted")
            self.end_if_nothing_left(job)

    def end_if_nothing_left(self, job: int) -> None:
        """Give a job that has nothing left to send its last state, or leave it for review."""
        if self.has_label(job, "pending") or self.has_label(job, "sending"):
            return
        if uncertain := self.first_label(job, "uncertain"):
            self.set_job(job, "review", self.label(job, uncertain)["reason"])
        elif self.has_label(job, "cancelled"):
            self.set_job(job, "cancelled")
        else:
            self.set_job(job, "done")

    def record_fate(self, job: int, position: int, fate: Fate) -> bool:
        """Store what a driver has learnt of a label in custody. Return whether the label was still wanted there.

        It was not if it had been recalled, or if a person has resolved it meanwhile.
        """
        in_custody = {label.position: label for label in custody.of_job(self.db, job)}
        label = in_custody.get(position)
        if label is None:
            return False
        if fate.may_be_held:
            custody.mark_lost(self.db, job, position)
        else:
            custody.release(self.db, job, position)
        self.set_label(job, position, "sending", *_state_after(label, fate))
        if label.recall == "moved" and not self.has_label(job, "sending"):
            self.set_job(job, "review", "recalled")  # or else its old printer would be given it again
        self.end_if_nothing_left(job)
        return label.recall is None

    def cancel(self, job: int) -> None:
        """Cancel a job's pending labels, and recall those that are with the printer."""
        with writing(self.db):  # one step of the log for all their fates
            if self.state(job) == "done":
                raise Conflict(Message("job-is-done", "Job {job} is done, so there is nothing to cancel.", job=job))
            sql = """UPDATE labels SET state = 'cancelled', reason = NULL
                WHERE state = 'pending' AND job = ? RETURNING position"""
            for (position,) in self.db.execute(sql, job):
                Links(self.db).log_fate(job, position, "cancelled")
            custody.recall(self.db, job, "cancelled")
            self.end_if_nothing_left(job)

    def resume(self, job: int) -> None:
        """Put a job that failed or is in review back in the queue. Its uncertain labels stay as they are."""
        with self.db.transaction():
            state = self.state(job)
            if state in ACTIVE:
                return
            if not self.has_label(job, "pending"):
                fault = Message("nothing-waiting", "Job {job} has no label waiting to print.", job=job)
                fix = Message("resolve-it", "Resolve its uncertain labels.") if state == "review" else None
                raise Conflict(fault.then(fix))
            self.set_job(job, "queued")

    def move(self, job: int, printer: str) -> None:
        """Queue the rest of a job on another printer. Raise Conflict while the first has a label of it."""
        with self.db.transaction():
            if self.has_label(job, "sending"):
                fault = Message(
                    "label-being-sent",
                    "A label of job {job} is being sent. Wait until the job is blocked, or stop it first.",
                    job=job,
                )
                raise Conflict(fault)
            if not self.has_label(job, "uncertain"):  # which a person may yet want again, on the new printer
                self.resume(job)
            # `set_job` tells clients only of a new state. So the job passes through another, which nobody sees,
            # and they learn of its new printer even if it was queued already.
            self.db.execute("UPDATE jobs SET printer = ?, state = 'blocked' WHERE id = ?", printer, job)
            self.set_job(job, "queued")
            self.end_if_nothing_left(job)

    def mark_emptied(self, job: int) -> None:
        """Take a person's word that the printer holds nothing of this job. What it had becomes uncertain."""
        if self.state(job) == "printing":
            fault = Message("job-is-printing", "Job {job} is printing. Wait until it is blocked or done.", job=job)
            raise Conflict(fault)
        for label in custody.of_job(self.db, job):
            custody.release(self.db, job, label.position)
            self.set_label(job, label.position, "sending", "uncertain", "unseen")

    def resolve(self, job: int, came_out: Sequence[int], again: Sequence[int], dropped: Mapping[int, str]) -> None:
        """Take a person's word on uncertain labels, by their positions.

        `dropped` has those that did not come out and must not be printed again, each with the reason.
        """
        with self.db.transaction():
            state = self.state(job)
            # Resolving one label of a restored job says nothing of its others, which stay for review.
            stays_in_review = self.standing(job).reason == "restored" and self.has_label(job, "pending")
            self._release_resolved(job, came_out, [*again, *dropped])
            outcomes: list[tuple[int, LabelState]] = [(position, "printed") for position in came_out]
            outcomes += [(position, "pending") for position in again]
            outcomes += [(position, "cancelled") for position in dropped]
            for position, new_state in outcomes:
                if not self.set_label(job, position, "uncertain", new_state, dropped.get(position)):
                    fault = _why_not_uncertain(job, position, [*came_out, *again])
                    raise Conflict(Problem(fault, "labels", "/labels"))
            if state not in ACTIVE and self.has_label(job, "pending") and not stays_in_review:
                self.set_job(job, "queued")
            self.end_if_nothing_left(job)

    def _release_resolved(self, job: int, came_out: Sequence[int], not_out: Sequence[int]) -> None:
        """End the custody of lost labels that a person has in hand. Raise Conflict for any other in custody.

        A label that is not in the tray may still be in the printer, and come out later.
        """
        for label in custody.of_job(self.db, job):
            is_in_hand = label.position in came_out
            if label.position in not_out or (is_in_hand and not label.lost):
                fault = Message(
                    "label-may-be-held",
                    "The printer may still hold label {position} of job {job}. Nothing was changed.",
                    position=label.position,
                    job=job,
                )
                raise Conflict(Problem(fault.then(custody.how_to_empty(job, label.position)), "labels", "/labels"))
            if is_in_hand:
                custody.release(self.db, job, label.position)

    def review_all_unfinished(self) -> list[int]:
        """Leave every unfinished job to a person, as another copy of this queue may have printed it. Return them."""
        self.db.execute("UPDATE labels SET state = 'uncertain', reason = 'interrupted' WHERE state = 'sending'")
        custody.mark_all_lost(self.db)
        Links(self.db).mark_unfinished_inherited()
        jobs = self.db.column("SELECT DISTINCT job FROM labels WHERE state IN ('pending', 'uncertain') ORDER BY job")
        for job in jobs:
            self.set_job(job, "review", "restored")
        return jobs


def _state_after(label: Custody, fate: Fate) -> tuple[LabelState, str | None]:
    """Return the state and reason that a label in custody gets from its fate."""
    if fate.state != "pending":  # it came out, or may have: any recall was too late
        return fate.state, _WARNING_IF_OUT.get(label.recall or "", fate.reason)
    if label.recall in (None, "moved"):
        return "pending", None
    if label.recall == "cancelled":
        return "cancelled", None
    return "cancelled", label.recall


def _why_not_uncertain(job: int, position: int, named: list[int]) -> Message:
    if named.count(position) > 1:
        return Message(
            "label-named-twice",
            "Label {position} of job {job} is named twice. Nothing was changed.",
            position=position,
            job=job,
        )
    return Message(
        "label-not-uncertain",
        "Label {position} of job {job} is not uncertain. Nothing was changed.",
        position=position,
        job=job,
    )
