"""Printing with no station running: the caller does the worker's part itself, or watches whoever does."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from markings.messages import Conflict, Message
from markings.printers.driver import PATIENCE_TIMEOUTS
from markings.printers.faults import TEMPORARY
from markings.printers.settings import address_of
from markings.printers.wire import Wire
from markings.station.db.database import Database
from markings.station.printing import custody, worker
from markings.station.printing.awake import put_off_sleep
from markings.station.printing.jobs import ACTIVE
from markings.station.printing.queue import Queue
from markings.station.printing.worker import Worker

WAIT = 3.0  # seconds for a blocked printer, unless the caller says
_BUSY_WAIT = 5 * PATIENCE_TIMEOUTS  # seconds for one that is only busy or cooling
_RECALL_WAIT = 8.0  # seconds, and two time-outs, for another process to get a label back
_WATCH = 0.1  # seconds between looks at a job that another process is printing


class _Blockage(NamedTuple):
    """Where a printer is stuck, and why. It may be on a job that is ahead of ours."""

    job: int
    position: int | None  # of the next label
    reason: str | None


class _Wait:
    """The wait for one job. It is over when the job ends, or its printer has been stuck at one place for too long."""

    def __init__(self, queue: Queue, wire: Wire, job: int, seconds: float | None, go_on: Callable[[], bool]) -> None:
        self._queue = queue
        self._wire = wire
        self._job = job
        self._seconds = seconds
        self._go_on = go_on
        self._stuck_since = 0.0
        self.stuck_at: _Blockage | None = None
        self.has_tried = False
        """Until the printer has been tried, a stored blockage may be long out of date, and does not count."""

    def goes_on(self) -> bool:
        if not self._go_on() or self._queue.state(self._job) not in ACTIVE:
            return False
        put_off_sleep()
        blockage = self._blockage()
        # A printer that flickers between working and the same fault has not got on, so its time runs on.
        is_new_blockage = blockage is not None and blockage != self.stuck_at
        if is_new_blockage or not self.has_tried:
            self.stuck_at = blockage
            self._stuck_since = self._wire.now()
        if blockage is None or not self.has_tried:
            return True
        return self._wire.now() - self._stuck_since < self._patience(blockage)

    def goes_on_with(self, at_work: Worker) -> bool:
        """Return whether this worker should go on. It should not once the job has moved to another printer."""
        if at_work.met_fault:
            self.has_tried = True
        return self._queue.printer(self._job) == at_work.printer and self.goes_on()

    def _patience(self, blockage: _Blockage) -> float:
        if self._seconds is not None:
            return self._seconds
        return _BUSY_WAIT if blockage.reason in TEMPORARY else WAIT

    def _blockage(self) -> _Blockage | None:
        queue = self._queue
        printer = queue.printer(self._job)
        held = custody.at_printer(queue.db, printer, address_of(printer))
        first_job = held[0].job if held else queue.next_job(printer)
        if first_job is None:
            return None
        standing = queue.standing(first_job)
        if standing.state != "blocked":
            return None
        return _Blockage(first_job, queue.first_label(first_job, "pending"), standing.reason)


class Runner:
    """Runs workers in the caller's own thread."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._queue = Queue(db)
        self._wire = Wire()
        self._workers: dict[str, Worker] = {}

    @property
    def touched(self) -> list[int]:
        """Every job whose labels were sent or followed on the way. A printer's older jobs go first, unasked."""
        return sorted({job for at_work in self._workers.values() for job in at_work.touched})

    def _worker_for(self, job: int) -> Worker:
        printer = self._queue.printer(job)
        if printer not in self._workers:
            self._workers[printer] = Worker(self._db, printer, self._wire)
        return self._workers[printer]

    def see_through(self, job: int, seconds: float | None, go_on: Callable[[], bool]) -> None:
        """Print until a job ends, its printer has been blocked for this many seconds, or `go_on` says no."""
        wait = _Wait(self._queue, self._wire, job, seconds, go_on)
        while wait.goes_on():
            at_work = self._worker_for(job)
            if at_work.run(partial(wait.goes_on_with, at_work)):
                continue
            wait.has_tried = True
            if wait.goes_on():
                self._wire.sleep(worker.RETRY if wait.stuck_at else _WATCH)

    def catch_up(self, jobs: Sequence[int]) -> None:
        """Learn what became of these jobs' labels in custody, and get back those that are recalled. Send nothing."""
        for job in jobs:
            self._catch_up_on(job)

    def _catch_up_on(self, job: int) -> None:
        labels = [label for label in custody.of_job(self._db, job) if not label.lost]
        if not labels:
            return
        at_work = self._worker_for(job)
        at_work.met_fault = False
        deadline = self._wire.now() + _RECALL_WAIT + 2 * labels[0].printer.timeout
        while self._queue.has_label(job, "sending") and not at_work.met_fault and self._wire.now() < deadline:
            if not at_work.run(go_on=lambda: False):
                self._wire.sleep(_WATCH / 2)
            # Another process may be printing the job, and have sent later labels, which we do not wait for.
            still_followed = {label.position for label in custody.of_job(self._db, job) if not label.lost}
            if still_followed.isdisjoint(label.position for label in labels):
                return

    def move(self, job: int, printer: str) -> None:
        """Queue the rest of a job on another printer, once the first is known to hold none of it."""
        is_stuck_in_printer = self._queue.state(job) != "printing" and self._queue.has_label(job, "sending")
        if is_stuck_in_printer:
            self._get_back(job)
            if self._queue.state(job) in ("done", "cancelled"):  # the label had come out, and was the last
                return
        self._queue.move(job, printer)

    def _get_back(self, job: int) -> None:
        """Have a job's printer drop the labels that it holds, or raise Conflict."""
        with self._db.transaction():
            custody.recall(self._db, job, "moved")
        try:
            self._catch_up_on(job)
        finally:
            with self._db.transaction():
                custody.give_up_move(self._db, job)
        if position := self._queue.first_label(job, "sending"):
            fault = Message(
                "cannot-recall",
                "{old!q} may still hold label {position} of job {job}, and could not be made to drop it.",
                old=self._queue.printer(job),
                position=position,
                job=job,
            )
            raise Conflict(fault.then(custody.how_to_empty(job, position)))
