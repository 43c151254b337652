"""Noticing a clock that has gone back, as a laptop's does when its battery has run out."""

from datetime import UTC, datetime, timedelta

from markings.messages import Message
from markings.station.db.database import Database
from markings.station.results import local_time

_SLACK = timedelta(minutes=2)  # a clock that sets itself may step back by a little


def clock_fault(db: Database) -> Message | None:
    """Return a warning if the clock is behind the last thing that a person did here, and otherwise None."""
    last = db.value("SELECT clock FROM identity")
    now = datetime.now(UTC)
    if last <= (now + _SLACK).isoformat():
        return None
    return Message(
        "clock-went-back",
        "This computer's clock says {now}, but work was done here at {last}. Check the date and time. Each history "
        "keeps its true order.",
        now=local_time(now.isoformat()),
        last=local_time(last),
    )
