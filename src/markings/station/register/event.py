"""An event: one thing that happened at one station. It never changes, and its ID is the hash of all that it says.

This module has what all events share. `event_types` has a type for each kind.
"""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache
from typing import Annotated, ClassVar, Literal, NewType, NotRequired, Self

from pydantic import Field
from typing_extensions import TypedDict

from markings.ids.dvi import UNPADDED, VICTIM, WORKSITE, Number, SerialKey, split_number
from markings.messages import Message

NO_SERIAL = SerialKey("", "", 0)  # where the events are kept that are about a station, and not a number
SITE = "site"  # the series under which the events of a team's sites are kept. They are not about a number either

Origin = NewType("Origin", str)
"""A random name for one step at one station. It tells one issue of a number, or one first tag, from another."""

NO_ORIGIN = Origin("")
LONGEST_TEXT = 2000  # characters that we let into a new event. Release 0.2.0 refuses an export with more
# These are checked when an export is read. Release 0.2.0 let longer texts into its own log, and those must be read.
TEXT_LIMITS = Field(max_length=30_000, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")
Text = Annotated[str, TEXT_LIMITS]

# The same content must give the same bytes, and so the same ID, at every station and in every release.
_canonical_json = json.JSONEncoder(ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode
_PLAIN_PM_NUMBER = re.compile(r"PM(?P<country>[0-9A-Z]{1,4})-(?P<serial>[0-9]{4,12})(?:-(?P<scene>[0-9A-Z]{1,8}))?")
_TEAMS_WORKSITE = re.compile(r"(?![PA]M\W?\d)(?P<team>[^\W\d_][\w-]*)-(?P<serial>[0-9]{4})")  # AUS01-0102
_SECTORS_WORKSITE = re.compile(r"(?![PA]M\W?\d)(?P<sector>[^\W_][\w'’. ]*)-(?P<serial>[1-9][0-9]{0,3})")  # C-5


class Facts(TypedDict):
    """What any kind of event may say. The names are stored, and so never change."""

    reason: NotRequired[Text]  # a person's words
    per_scene: NotRequired[bool]  # its station numbers each scene apart
    practice: NotRequired[bool]  # it is from an exercise
    was: NotRequired[Text]  # see `Event.key`
    after: NotRequired[list[Text]]  # see `Event.after`


@dataclass(frozen=True, slots=True)
class Event:
    """What all events share. One is made with its subject and facts, and `Log.append` fills in the rest."""

    kind: ClassVar[str]
    subject: str  # the number that it is about; empty if it is about the station
    facts: Facts
    at: str = ""  # in UTC
    origin: Origin = NO_ORIGIN  # shared by all that was done in one step
    station: str = ""
    sequence: int = 0  # its place among its station's events, from 1
    previous: str = ""  # the ID of its station's event before
    station_name: str = ""
    operator: str = ""
    id: str = ""

    @property
    def is_hearsay(self) -> bool:
        """Whether it is a fact from a CSV file, which stands in until the event itself arrives. It has no station."""
        return not self.station

    @property
    def number(self) -> Number:
        """The number that it is about. An event about the station has none."""
        return number_of(self.subject)

    @property
    def serial_key(self) -> SerialKey:
        """What the log keeps it under."""
        return self.number.key if self.subject else NO_SERIAL

    @property
    def key(self) -> str:
        """What names the fact that it tells of. That is its ID, unless it was converted from format 1.

        A backup and its original, each converted, tell of one fact under two IDs and one `was`.
        """
        return self.facts.get("was", self.id)

    @property
    def after(self) -> Sequence[str]:
        """The keys of some events of its number that its station knew of, and that it so surely came after."""
        return self.facts.get("after", ())

    @property
    def reason(self) -> str | None:
        """A person's reason or note, if one was given."""
        return self.facts.get("reason")

    @property
    def is_per_scene(self) -> bool:
        """Whether its number's serial may also be used in other scenes."""
        return self.facts.get("per_scene", False)

    @property
    def is_practice(self) -> bool:
        """Whether it is from an exercise."""
        return self.facts.get("practice", False)

    @property
    def time(self) -> str:
        """When it happened, in UTC and to the second. It is empty if that is not known."""
        return f"{self.at[:19]}Z" if self.at else ""

    @property
    def station_in_words(self) -> str:
        """Where it happened, for people."""
        if self.is_hearsay:
            return Message("another-station", "another station")
        if self.station_name:
            return f"{self.station_name} ({self.station})"
        return Message("station-named", "station {station}", station=self.station)

    def flagged(self, flag: Literal["per_scene", "practice"]) -> Self:
        """Return the event with one more fact set to true."""
        facts = self.facts.copy()
        facts[flag] = True
        return replace(self, facts=facts)

    def placed_after(self, earlier: "Event") -> Self:
        """Return the event, naming one more that it came after."""
        facts = self.facts.copy()
        facts["after"] = list(dict.fromkeys([*self.after, earlier.key]))
        return replace(self, facts=facts)

    def signed(self) -> Self:
        """Return the event with the ID that its content gives it."""
        return replace(self, id=digest(list(self._content().values())))

    def line(self) -> str:
        """Return the event as it is stored and exported: one line of JSON."""
        return _canonical_json(self._content() | {"id": self.id})

    def _content(self) -> dict[str, object]:
        """Return all that the event says. Its ID depends on this order, which must never change."""
        return {
            "kind": self.kind,
            "subject": self.subject,
            "facts": self.facts,
            "at": self.at,
            "origin": self.origin,
            "station": self.station,
            "sequence": self.sequence,
            "previous": self.previous,
            "station_name": self.station_name,
            "operator": self.operator,
        }


def is_of_number(key: SerialKey) -> bool:
    """Return whether the events under this key are about a number, and not about a station or a site."""
    return key != NO_SERIAL and key.series != SITE


def digest(content: object) -> str:
    """Return 80 bits of the hash of anything that JSON can hold."""
    return hashlib.sha256(_canonical_json(content).encode()).hexdigest()[:20]


def event_time_now() -> str:
    """Return the time for a new event. It is finer than is shown, so that events of one second keep their order."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def by_clock(event: Event) -> tuple[str, str, int, str]:
    """Return a sort key that is the same at every station. `order.oldest_first` also allows for wrong clocks."""
    return event.at, event.station, event.sequence, event.id


@lru_cache(2**15)
def number_of(subject: str) -> Number:
    """Return the parts of a tidy PM or AM number, a worksite ID such as is issued, or a reference such as C-5/3.

    Raise ValueError for anything else.
    """
    if plain := _PLAIN_PM_NUMBER.fullmatch(subject):  # most are, and this is five times as quick
        return Number("PM", plain["country"], int(plain["serial"]), len(plain["serial"]), plain["scene"] or "")
    try:
        return split_number(subject)
    except ValueError:
        if site := _TEAMS_WORKSITE.fullmatch(subject):
            return Number(WORKSITE, site["team"], int(site["serial"]))
        worksite, _, victim = subject.rpartition("/")
        if worksite and re.fullmatch("[0-9]{1,5}", victim):
            return Number(VICTIM, worksite, int(victim))
        if site := _SECTORS_WORKSITE.fullmatch(subject):
            return Number(WORKSITE, site["sector"], int(site["serial"]), UNPADDED)
        raise
