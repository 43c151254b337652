"""Where the queue meets the register: which of the log's labels are on which page of which job.

A page is one label on a roll, or a whole sheet of them. The queue calls each page a label.
"""

from collections.abc import Iterable
from typing import NamedTuple

from markings.station.db.database import Database
from markings.station.printing import custody
from markings.station.register.entry import Entry
from markings.station.register.event import number_of
from markings.station.register.event_types import FateEvent, FinalState, LabelEvent
from markings.station.register.labels import LoggedLabel
from markings.station.register.log import Log, writing
from markings.station.register.whereabouts import PlaceInQueue, StuckInPrinter


class LabelOnPage(NamedTuple):
    """A logged label, with its number's entry."""

    entry: Entry
    label: LabelEvent


class Links:
    """The table `job_numbers`. It is the register's `Whereabouts`."""

    def __init__(self, db: Database) -> None:
        self._db = db

    def add(self, job: int, labels: Iterable[LoggedLabel]) -> None:
        """Link a new job's pages to their labels."""
        rows = ((job, position, label.key, label.subject) for position, label in labels)
        self._db.execute_many("INSERT INTO job_numbers (job, position, label, number) VALUES (?, ?, ?, ?)", rows)

    def place_in_queue(self, label: str) -> PlaceInQueue | None:
        """Return the page of the label with this key, or None if it was not queued at this station."""
        sql = "SELECT job, position, state FROM job_numbers JOIN labels USING (job, position) WHERE label = ?"
        rows = self._db.rows(sql, label)
        return PlaceInQueue(*rows[0]) if rows else None

    def stuck_in_printer(self, label: str) -> StuckInPrinter | None:
        """Return the job of the label with this key, if a printer that has stopped may still hold it."""
        sql = """SELECT job, position FROM job_numbers JOIN custody USING (job, position) JOIN jobs ON id = job
            WHERE label = ? AND (lost OR state != 'printing')"""
        rows = self._db.rows(sql, label)
        if not rows:
            return None
        job, position = rows[0]
        return StuckInPrinter(job, custody.how_to_empty(job, position))

    def labels_on(self, log: Log, job: int, position: int) -> list[LabelOnPage]:
        """Return the logged labels of one page."""
        sql = "SELECT label, number FROM job_numbers WHERE job = ? AND position = ? ORDER BY number"
        on_page = []
        for key, subject in self._db.rows(sql, job, position):
            for entry in log.entries(number_of(subject).key):
                labels = (event for event in entry.events if isinstance(event, LabelEvent))  # renumbered ones too
                on_page += [LabelOnPage(entry, label) for label in labels if label.key == key]
        return on_page

    def pages_not_out(self) -> list[PlaceInQueue]:
        """Return the pages with logged labels that are waiting, or are with their printer."""
        sql = """SELECT DISTINCT job, position, state FROM labels JOIN job_numbers USING (job, position)
            WHERE state IN ('pending', 'sending')"""
        return [PlaceInQueue(*row) for row in self._db.rows(sql)]

    def mark_unfinished_inherited(self) -> None:
        """Note that the labels which have not come out here may have come out from another copy of this queue."""
        self._db.execute(
            """UPDATE job_numbers SET inherited = 1
            WHERE (job, position) IN (SELECT job, position FROM labels WHERE state IN ('pending', 'uncertain'))"""
        )

    def log_fate(self, job: int, position: int, state: FinalState) -> None:
        """Tell the log that a page came out, or never will."""
        sql = "SELECT label, number, inherited FROM job_numbers WHERE job = ? AND position = ?"
        rows = self._db.rows(sql, job, position)
        if not rows:
            return
        with writing(self._db) as log:
            if log.hold_cause:  # a station on hold logs nothing, and must still be able to cancel a job
                return
            for key, subject, inherited in rows:
                # Cancelling a job from before a restore does not show that its first station never printed it.
                if not (inherited and state == "cancelled"):
                    log.append(FateEvent(subject, {"label": key, "state": state}))
