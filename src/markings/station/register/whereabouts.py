"""All that the register asks of the queue. `printing/links.py` answers, so the register never imports the queue."""

from typing import NamedTuple, Protocol

from markings.messages import Message
from markings.station.results import LabelState


class PlaceInQueue(NamedTuple):
    """The page of a job that a label is on, and that page's state."""

    job: int
    position: int
    state: LabelState


class StuckInPrinter(NamedTuple):
    """A label that a stopped printer may still hold, and what a person must do about it."""

    job: int
    how_to_empty: Message


class Whereabouts(Protocol):
    """Where the log's labels are in this station's queue. Each is named by its event's key."""

    def place_in_queue(self, label: str) -> PlaceInQueue | None:
        """Return the label's page, or None if it was not queued at this station."""

    def stuck_in_printer(self, label: str) -> StuckInPrinter | None:
        """Return the label's job if a printer that has stopped may still hold it, and otherwise None."""
