"""The station's one front door. The library, the command line and HTTP do all their work through a `Station`.

with Station() as station:
    job = station.jobs.submit(work, "tags")
    station.jobs.see_through([job])
"""

from typing import Self

from markings.station.db.answers import earlier_answer
from markings.station.operations.incidents import IncidentOperations
from markings.station.operations.jobs import JobOperations
from markings.station.operations.numbers import NumberOperations
from markings.station.operations.printers import PrinterOperations
from markings.station.operations.register import RegisterOperations
from markings.station.operations.settings import SettingOperations
from markings.station.operations.sites import SiteOperations
from markings.station.operations.tracking import TrackingOperations
from markings.station.printing.checkup import Checkup
from markings.station.printing.scheduler import Scheduler
from markings.station.requests import LOCAL, RequestKey, Serving
from markings.station.results import Answered
from markings.station.session import Connection, Session
from markings.station.sources.folder import FolderWatch, take_file
from markings.station.sources.operations import SourceOperations

__all__ = ["Checkup", "FolderWatch", "Scheduler", "Station", "take_file"]


class Station:
    """All that can be done with the station in MARKINGS_HOME, by one caller in one thread.

    `who` is recorded with what is done, and so is `operator`, a person who takes the place of the one in the settings.
    `serving` is given by a server, whose `Scheduler` does the printing.
    The database is opened on first use, and whatever a crash left is put right then. Each operation is checked in
    full and stored in one step. It raises InputError if it is refused, and Failure if it cannot be done.
    """

    def __init__(
        self,
        who: str = LOCAL,
        serving: Serving | None = None,
        connection: Connection | None = None,
        operator: str | None = None,
    ) -> None:
        self._session = Session(who, connection or Connection(), serving, operator)
        self.jobs = JobOperations(self._session)
        self.numbers = NumberOperations(self._session)
        self.tracking = TrackingOperations(self._session)
        self.sites = SiteOperations(self._session)
        self.sources = SourceOperations(self._session)
        self.incidents = IncidentOperations(self._session)
        self.register = RegisterOperations(self._session)
        self.printers = PrinterOperations(self._session)
        self.settings = SettingOperations(self._session)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.connection.close()

    def for_caller(self, who: str, operator: str | None = None) -> "Station":
        """Return the station as another caller in the same thread has it. The two share one connection."""
        self._session.connection.close_if_outdated()
        return Station(who, self._session.serving, self._session.connection, operator)

    def earlier_answer(self, key: RequestKey | None) -> Answered | None:
        """Return what this caller was told under an idempotency key before, if anything."""
        return earlier_answer(self._session.db, self._session.who, key)
