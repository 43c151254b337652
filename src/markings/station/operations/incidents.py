"""`station.incidents`: each incident has a register of its own, and one is open."""

from markings.messages import Message, notify
from markings.station import incidents
from markings.station.register.blocks import NO_BLOCK
from markings.station.requests import IncidentName
from markings.station.results import ListedIncident
from markings.station.session import Session


class IncidentOperations:
    """Printers, templates, settings and tokens are the station's, and stay as they are."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def all(self) -> list[ListedIncident]:
        """Return the station's incidents, oldest first."""
        return incidents.list_incidents()

    def begin(self, wanted: IncidentName) -> ListedIncident:
        """Start an empty register and open it. The one that was open is kept whole."""
        before = self._opened()
        incidents.begin(wanted.name)
        opened = self._opened()
        if before.numbers:
            notice = Message(
                "numbers-start-again",
                "Numbers start again from the first, and the {count:,} that were in use are set aside. If this is the "
                "same incident, go back now, or two bodies will get one number: <<incident open|{position}>>. To name "
                "an incident, change its setting.",
                count=before.numbers,
                position=before.number,
            )
            notify(notice)
        if block := self._session.read_register().own_block:
            notice = Message(
                "block-carried-over",
                "This station keeps its block, {block}. Check with whoever leads the stations that it is yours again.",
                block=str(block),
            )
            notify(notice)
        else:
            notify(NO_BLOCK)
        return opened

    def open(self, wanted: IncidentName) -> ListedIncident:
        """Go back to the incident with this name or number, with its own block and numbering."""
        incidents.open_earlier(wanted.name)
        opened = self._opened()
        self._session.note_any_hold()
        return opened

    def _opened(self) -> ListedIncident:
        self._session.connection.close_if_outdated()
        return next(incident for incident in self.all() if incident.is_open)
