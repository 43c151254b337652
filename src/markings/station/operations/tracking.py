"""`station.tracking`: where each body is."""

from markings.station.register import tracking
from markings.station.requests import Release, Scans
from markings.station.results import Audit, Tracked
from markings.station.session import Session


class TrackingOperations:
    """A scan of a number that is void, in a clash or renumbered gives a notice."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def track(self, scans: Scans) -> Tracked:
        """Record that these are at a place now: all of them, or none."""
        with self._session.changing_register() as register:
            return tracking.track(register, scans)

    def audit(self, scans: Scans) -> Audit:
        """Compare what was scanned at a place with what should be there. Nothing is recorded."""
        self._session.note_any_hold()
        return tracking.audit(self._session.read_register(), scans)

    def release(self, release: Release) -> str:
        """Record who received a body, and return its number. It is refused unless all the scans are of that one."""
        with self._session.changing_register() as register:
            return tracking.release(register, release)
