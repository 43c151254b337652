"""The events of a team's log of sites. Their subject is a worksite's ID.

Each names, in `after`, the site's newest events that its station knew of. So it is known what every author had seen,
whatever the clocks said.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from markings.ids import Edition
from markings.ids.date import MONTHS
from markings.ids.dvi import SerialKey
from markings.marks.base import Direction
from markings.station.register.event import SITE, Event, Facts, Text

_People = Annotated[int, Field(ge=0, le=9999)]


class RowFacts(TypedDict):
    """One completed ASR level."""

    team: Text
    asr: Annotated[int, Field(ge=1, le=5)]
    date: Annotated[str, Field(pattern=f"^[0-3][0-9]({'|'.join(MONTHS)})$")]


class Marking(TypedDict, total=False):
    """All or some of a worksite's marking, by the names that a mark has for it."""

    rows: list[RowFacts]
    hazards: list[Text]
    triage: Literal["A", "B", "C", "D", "E", "F"]
    arrow: Direction
    missing: _People
    rescued: _People
    recovered: _People
    note: Text
    compact: bool
    edition: Edition
    complete: bool  # this and the next are only in a `WallEvent`
    language: Text  # of the words beside its counts


def site_key(site: str) -> SerialKey:
    """Return what the log keeps a site's events under. Red-4 and RED-4 are one site."""
    return SerialKey(SITE, site.casefold(), 0)


@dataclass(frozen=True, slots=True)
class SiteEvent(Event):
    """What the events of a site share."""

    @property
    def serial_key(self) -> SerialKey:
        """What the log keeps it under."""
        return site_key(self.subject)


class ChangeFacts(Facts):
    """The facts of a `ChangeEvent`."""

    adds: Marking
    removes: list[Marking]  # each with one row, hazard or value. A value that is replaced is removed too


@dataclass(frozen=True, slots=True)
class ChangeEvent(SiteEvent):
    """A site gains or loses rows, hazards or values. This never draws the completion line."""

    kind = "site-change"
    facts: ChangeFacts


class LineFacts(Facts):
    """The facts of a `LineEvent`."""

    complete: bool


@dataclass(frozen=True, slots=True)
class LineEvent(SiteEvent):
    """A person says that a site needs no more work, or takes that back."""

    kind = "site-line"
    facts: LineFacts


class WallFacts(Facts):
    """The facts of a `WallEvent`."""

    marking: Marking


@dataclass(frozen=True, slots=True)
class WallEvent(SiteEvent):
    """What the events share that hold a whole marking."""

    facts: WallFacts

    @property
    def marking(self) -> Marking:
        """The marking, with its rows and hazards in their order on the wall."""
        return self.facts["marking"]


@dataclass(frozen=True, slots=True)
class DrawnEvent(WallEvent):
    """A site's marking, or its update, is drawn at true size. It may never reach the wall."""

    kind = "site-drawn"


@dataclass(frozen=True, slots=True)
class PaintedEvent(WallEvent):
    """A person says that the wall now shows this."""

    kind = "site-painted"


@dataclass(frozen=True, slots=True)
class RemoveEvent(SiteEvent):
    """The whole site was a mistake. What its author knew of it no longer counts."""

    kind = "site-remove"


SITE_EVENT_TYPES = (ChangeEvent, LineEvent, DrawnEvent, PaintedEvent, RemoveEvent)
