"""A type for each kind of event, with the facts that it stores.

mypy checks the code against these facts, and `log_file` checks each imported event against them. A fact that a
release has stored is never renamed, nor given another meaning.
"""

import json
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from markings.station.ranges import Range
from markings.station.register.event import NO_ORIGIN, TEXT_LIMITS, Event, Facts, Origin, Text
from markings.station.register.site_events import SITE_EVENT_TYPES
from markings.station.results import Source

FinalState = Literal["printed", "sent", "cancelled"]
_Serial = Annotated[int, Field(ge=1, le=99_999)]


@dataclass(frozen=True, slots=True)
class StationEvent(Event):
    """A station goes on under a new identity. Its reason is why the old one was on hold."""

    kind = "station"


class BlockFacts(Facts):
    """The facts of a `BlockEvent`."""

    first: _Serial
    last: _Serial
    replaces: Text  # the ID of the station's claim before, or empty
    overrules: NotRequired[list[Text]]  # the IDs of other stations' claims that a person said are not in use


@dataclass(frozen=True, slots=True)
class BlockEvent(Event):
    """A station claims a block of serials."""

    kind = "block"
    facts: BlockFacts

    @property
    def serials(self) -> Range:
        """The block."""
        return Range(self.facts["first"], self.facts["last"])


@dataclass(frozen=True, slots=True)
class IssueEvent(Event):
    """A number is issued."""

    kind = "issue"


@dataclass(frozen=True, slots=True)
class TakeEvent(Event):
    """A number is entered from a pre-printed book. Its reason is the note on where the book is."""

    kind = "take"


@dataclass(frozen=True, slots=True)
class RecordEvent(Event):
    """A number that the register did not have is met in a print job, or is tracked."""

    kind = "record"


class LabelContent(TypedDict, total=False):
    """What was on a label beside its number, by the names that a mark has for it."""

    language: Text
    related: list[Text]
    also: list[Text]
    fields: dict[Text, Text]
    band: bool
    incident: Text  # empty for none. A label of release 0.2.0 does not say


class LabelFacts(Facts, LabelContent):
    """The facts of a `LabelEvent`."""

    template: Text
    first: NotRequired[Annotated[Origin, TEXT_LIMITS]]  # see `LabelEvent.first_tag`
    file: NotRequired[bool]  # it went into a file, and not to a printer
    entry: NotRequired[Annotated[Origin, TEXT_LIMITS]]  # what CSV files of format 1 gave as its `first`


@dataclass(frozen=True, slots=True)
class LabelEvent(Event):
    """A label is accepted for printing. Its subject has the label's suffix, and a reason makes it a reprint."""

    kind = "label"
    facts: LabelFacts

    @property
    def template(self) -> str:
        """The name of its template."""
        return self.facts["template"]

    @property
    def fields(self) -> dict[str, str]:
        """The text of the lines that were filled in, by their names."""
        return self.facts.get("fields", {})

    @property
    def is_reprint(self) -> bool:
        """Whether a person said that it repeats an earlier label."""
        return "reason" in self.facts

    @property
    def went_to_file(self) -> bool:
        """Whether it went into a file, which may never have been printed."""
        return self.facts.get("file", False)

    @property
    def is_tag(self) -> bool:
        """Whether it is a tag for remains, of which each body has only one."""
        return "first" in self.facts

    @property
    def first_tag(self) -> Origin:
        """Which body a tag for remains is on: the origin of the first tag that it repeats, or else its own.

        Two of these on one serial are two bodies. It is empty for any other label, and for a reprint of a tag that
        its station had not heard of, since such a reprint says nothing of how many bodies there are.
        """
        return Origin(str(self.facts.get("first", NO_ORIGIN)))  # release 0.2.0 let a number in here

    @property
    def time(self) -> str:
        """When it happened. A CSV file dates a number's entry, and not its labels."""
        return "" if self.is_hearsay else super(LabelEvent, self).time


class FateFacts(Facts):
    """The facts of a `FateEvent`."""

    label: Text  # the key of its LabelEvent
    state: FinalState


@dataclass(frozen=True, slots=True)
class FateEvent(Event):
    """A label has come out, or never will."""

    kind = "fate"
    facts: FateFacts

    @property
    def came_out(self) -> bool:
        """Whether the label was printed, or sent to a printer that cannot confirm it."""
        return self.facts["state"] != "cancelled"


class ResolveFacts(Facts):
    """The facts of a `ResolveEvent`."""

    label: Text  # the key of its LabelEvent
    template: NotRequired[Text]
    again: NotRequired[bool]  # it is printed again


@dataclass(frozen=True, slots=True)
class ResolveEvent(Event):
    """A person says whether an uncertain label came out."""

    kind = "resolve"
    facts: ResolveFacts


class LinkFacts(Facts):
    """The facts of a `LinkEvent`."""

    other: Text


@dataclass(frozen=True, slots=True)
class LinkEvent(Event):
    """What the events share that link a number to another name."""

    facts: LinkFacts

    @property
    def other(self) -> str:
        """The other number, reference or code."""
        return self.facts["other"]


@dataclass(frozen=True, slots=True)
class RelateEvent(LinkEvent):
    """A number is linked to another, such as a part to its body. Each of the two gets such an event."""

    kind = "relate"


@dataclass(frozen=True, slots=True)
class AlsoEvent(LinkEvent):
    """A number is given a local code."""

    kind = "also"


class UnlinkFacts(LinkFacts):
    """The facts of an `UnlinkEvent`."""

    undoes: list[Text]  # the keys of the links


@dataclass(frozen=True, slots=True)
class UnlinkEvent(LinkEvent):
    """A related number or a local code was a mistake, and is taken off."""

    kind = "unlink"
    facts: UnlinkFacts


class CorrectFacts(Facts):
    """The facts of a `CorrectEvent`."""

    fields: dict[Text, Text]


@dataclass(frozen=True, slots=True)
class CorrectEvent(Event):
    """A person puts fields right. It comes after the labels and corrections that it overrides."""

    kind = "correct"
    facts: CorrectFacts

    @property
    def fields(self) -> dict[str, str]:
        """The right text, by each field's name. An empty one clears its field."""
        return self.facts["fields"]


class TrackFacts(Facts):
    """The facts of a `TrackEvent`."""

    place: Text


@dataclass(frozen=True, slots=True)
class TrackEvent(Event):
    """A body or a file is seen at a place. It comes after the moves and releases that it overtakes."""

    kind = "track"
    facts: TrackFacts

    @property
    def place(self) -> str:
        """Where it is."""
        return self.facts["place"]


class ReleaseFacts(Facts):
    """The facts of a `ReleaseEvent`."""

    to: Text


@dataclass(frozen=True, slots=True)
class ReleaseEvent(Event):
    """A body leaves. It comes after the moves that it overtakes."""

    kind = "release"
    facts: ReleaseFacts

    @property
    def receiver(self) -> str:
        """Who received it."""
        return self.facts["to"]


class RenumberFacts(Facts):
    """The facts of a `RenumberEvent`."""

    new: Text
    claims: list[Text]  # the names of this body's claims, which also match events that have yet to arrive
    events: list[Text]  # the keys of the other events that no longer count for the old number
    kept: list[Text]  # the names of the claims of the bodies that keep the old number
    releases_seen: list[Text]  # the keys of the releases that its person knew of


@dataclass(frozen=True, slots=True)
class RenumberEvent(Event):
    """One of the bodies that have this number is given a new one."""

    kind = "renumber"
    facts: RenumberFacts


class ReplaceFacts(Facts):
    """The facts of a `ReplaceEvent`."""

    old: Text


@dataclass(frozen=True, slots=True)
class ReplaceEvent(Event):
    """This number replaces a body's old one. It is the other half of a `RenumberEvent`."""

    kind = "replace"
    facts: ReplaceFacts


@dataclass(frozen=True, slots=True)
class VoidEvent(Event):
    """A number is never to be used again. It always has a reason."""

    kind = "void"

    @property
    def time(self) -> str:
        """When it happened. A CSV file dates a number's entry, and not its void."""
        return "" if self.is_hearsay else super(VoidEvent, self).time


class SettleFacts(Facts):
    """The facts of a `SettleEvent`."""

    claims: list[Text]  # the names of the claims that its person could see


@dataclass(frozen=True, slots=True)
class SettleEvent(Event):
    """A person has checked the tags of a clash, and closes it."""

    kind = "settle"
    facts: SettleFacts


@dataclass(frozen=True, slots=True)
class OldImportEvent(Event):
    """A line of format 1's history that told of an import. It is kept for the record, and decides nothing."""

    kind = "import"


@dataclass(frozen=True, slots=True)
class OldClashEvent(Event):
    """A line of format 1's history that told of a clash. It is kept for the record, and decides nothing."""

    kind = "clash"


EVENT_TYPES: dict[str, type[Event]] = {
    event_type.kind: event_type
    for event_type in (
        StationEvent,
        BlockEvent,
        IssueEvent,
        TakeEvent,
        RecordEvent,
        LabelEvent,
        FateEvent,
        ResolveEvent,
        RelateEvent,
        AlsoEvent,
        UnlinkEvent,
        CorrectEvent,
        TrackEvent,
        ReleaseEvent,
        RenumberEvent,
        ReplaceEvent,
        VoidEvent,
        SettleEvent,
        OldImportEvent,
        OldClashEvent,
        *SITE_EVENT_TYPES,
    )
}
SOURCES: dict[type[Event], Source] = {IssueEvent: "issued", TakeEvent: "taken", RecordEvent: "recorded"}
"""The events that bring a number into the register, the strongest first."""
EVENT_OF_SOURCE: dict[str, type[Event]] = {source: event_type for event_type, source in SOURCES.items()}


def from_fields(fields: dict[str, Any]) -> Event:
    """Return the event that a stored line's JSON object stands for."""
    content = fields.copy()
    event_type = EVENT_TYPES[content.pop("kind")]
    return event_type(**content)


def from_line(line: str) -> Event:
    """Return the event of a line of our own log, which is trusted."""
    return from_fields(json.loads(line))
