"""What a file of any kind says of a register."""

from typing import NamedTuple

from markings.station.register.event import Event


class Export(NamedTuple):
    """A file that has been read, and not yet merged."""

    name: str  # for messages
    events: list[Event]
    incident_names: list[str]  # the present one first; empty if it names no incident
    is_book: bool = False  # it is a bare list of numbers, and is from no register
