"""What a merge brought, in words: its news, and warnings of what a person should look into."""

from collections.abc import Iterator

from markings.ids.dvi import WORKSITE, Number, SerialKey
from markings.messages import Message, listing
from markings.station.register import blocks, index
from markings.station.register.clashes import describe_two_releases
from markings.station.register.entry import Entry
from markings.station.register.event import Event
from markings.station.register.event_types import (
    BlockEvent,
    CorrectEvent,
    IssueEvent,
    RelateEvent,
    ReleaseEvent,
    RenumberEvent,
    SettleEvent,
    TrackEvent,
    VoidEvent,
)
from markings.station.register.numbers import Register
from markings.station.register.rows import particulars_of


class News:
    """The difference between the entries that a merge touched, before it and after it.

    It is told by what is known, and not by which events came: a log may tell again what a CSV file has told.
    """

    def __init__(self, before: list[Entry], after: list[Entry], added_ids: set[str]) -> None:
        self._before = before
        self._after = after
        self._added_ids = added_ids
        self.events = [event for entry in after for event in self._new_events_of(entry)]
        """The events that came, without hearsay of what was known already."""

    def _new_events_of(self, entry: Entry) -> list[Event]:
        return [event for event in entry.events if event.id in self._added_ids]

    def count_numbers(self) -> tuple[int, int]:
        """Return how many of the numbers that came are new, and how many were known. Those in a clash are neither."""
        known_before = {name for entry in self._before for name in _lasting_names(entry)}
        counted = [entry for entry in self._after if entry.entered_by and not entry.open_clashes]
        new = sum(1 for entry in counted if known_before.isdisjoint(_lasting_names(entry)))
        return new, len(counted) - new

    def messages(self) -> Iterator[Message]:
        """Yield each new void and settlement, and how the counts of labels and relations have changed."""
        known = {(event.kind, event.serial_key, event.reason) for event in _decisions(self._before)}
        for event in _decisions(self._after):
            if (event.kind, event.serial_key, event.reason) not in known:
                yield _describe_decision(event)
        labels = sum(len(entry.labels) for entry in self._after) - sum(len(entry.labels) for entry in self._before)
        if labels > 0:
            yield Message("news-labels", "Labels: {labels:,} more are known.", labels=labels)
        elif labels < 0:
            yield Message("news-cancelled", "Labels: {labels:,} were cancelled.", labels=-labels)
        links = _count_links(self._after) - _count_links(self._before)
        if links > 0:
            pairs = (links + 1) // 2  # each of the two numbers has a link
            yield Message("news-related", "Related numbers: {links:,} more pairs are known.", links=pairs)
        if moves := sum(isinstance(event, TrackEvent) for event in self.events):
            yield Message("news-moves", "Moves: {count:,} more are known.", count=moves)
        for change in self.events:
            if news := _describe_change(change):
                yield news

    def warnings(self) -> Iterator[Message]:
        """Yield what the new events show to be wrong with labels that are already on remains."""
        for entry in self._after:
            if new_events := self._new_events_of(entry):
                yield from _warn_of_other_spellings(entry)
                yield from _warn_of_void_on_remains(entry, new_events)
                yield from _warn_of_two_places(entry, new_events)


def _count_links(entries: list[Entry]) -> int:
    return sum(len({link.other for link in entry.of(RelateEvent)}) for entry in entries)


def _describe_change(event: Event) -> Message | None:
    """Return a release, a renumbering or a correction as news, and None for any other event."""
    number = event.subject
    match event:
        case ReleaseEvent():
            return Message("news-released", "Released: {number}, to {receiver}", number=number, receiver=event.receiver)
        case RenumberEvent():
            new = event.facts["new"]
            return Message("news-renumbered", "Renumbered: a body of {number} is now {new}.", number=number, new=new)
        case CorrectEvent():
            fields = listing(event.fields)
            return Message("news-corrected", "Corrected: {number}: {fields}", number=number, fields=fields)
        case _:
            return None


def _warn_of_two_places(entry: Entry, new_events: list[Event]) -> Iterator[Message]:
    """Warn if two stations each saw a body, and neither knew of the other. Their clocks cannot say which was last."""
    if not any(isinstance(event, TrackEvent | ReleaseEvent) for event in new_events):
        return
    for particulars in particulars_of(entry):
        places = [*particulars.locations, *particulars.receivers]
        if twice := describe_two_releases(particulars):
            yield twice
        elif len(places) > 1:
            yield Message(
                "two-places",
                "Two stations disagree on where {number} is: {places}. Find it, and track or release it again.",
                number=particulars.number,
                places=listing(places, " / "),
            )


def _lasting_names(entry: Entry) -> set[tuple[SerialKey, str]]:
    """Return what stays the same of an entry as more is learnt of it: its serial, and under per_scene its scene."""
    return {(number.key, number.scene if entry.is_scene_apart else "") for number in entry.numbers}


def _decisions(entries: list[Entry]) -> Iterator[VoidEvent | SettleEvent]:
    for entry in entries:
        yield from entry.of(VoidEvent)
        yield from entry.of(SettleEvent)


def _describe_decision(event: VoidEvent | SettleEvent) -> Message:
    number, place, reason = event.subject, event.station_in_words, event.reason or ""
    if isinstance(event, VoidEvent):
        return Message("news-void", "Void: {number}, at {place}: {reason}", number=number, place=place, reason=reason)
    return Message("news-settled", "Settled: {number}, at {place}: {reason}", number=number, place=place, reason=reason)


def _warn_of_other_spellings(entry: Entry) -> Iterator[Message]:
    right = [str(number) for number in entry.numbers]
    written = dict.fromkeys(label.number.base for label in entry.labels)
    wrong = [spelling for spelling in written if spelling not in right]
    if right and wrong and not entry.void_reason:
        yield Message(
            "labels-differ",
            "Some labels of {numbers} read {wrong}. Check them, and print them again.",
            numbers=right[0],
            wrong=", ".join(wrong),
        )


def _warn_of_void_on_remains(entry: Entry, new_events: list[Event]) -> Iterator[Message]:
    """Warn if one station voided a number and another printed its tag: the first may not have known."""
    voided_at = {void.station for void in entry.of(VoidEvent)}
    printed = [tag for tag in entry.tags if not tag.is_hearsay and entry.has_come_out(tag)]
    printed_elsewhere = [tag for tag in printed if tag.station not in voided_at]
    is_news = any(isinstance(event, VoidEvent) or event in printed_elsewhere for event in new_events)
    if voided_at and printed_elsewhere and is_news:
        yield Message(
            "void-on-remains",
            "{number} is void, but {place} printed a tag for it. If that is on remains, give the remains a new number.",
            number=printed_elsewhere[0].subject,
            place=printed_elsewhere[0].station_in_words,
        )


def describe_block(claim: BlockEvent) -> Message:
    """Return another station's block as news."""
    news = Message(
        "news-block", "Block: {block} is that of {place}.", block=str(claim.serials), place=claim.station_in_words
    )
    if claim.reason:
        return news.then(Message("block-overruled", "A refusal of it was overruled: {reason}", reason=claim.reason))
    return news


def numbering_warnings(register: Register, new_events: list[Event]) -> Iterator[Message]:
    """Yield a warning for each station whose newest issue shows other [numbering] settings than this one's."""
    issues = [event for event in new_events if isinstance(event, IssueEvent) and not event.is_hearsay]
    newest = {issue.station: issue for issue in sorted(issues, key=lambda issue: issue.sequence)}
    for issue in newest.values():
        if issue.is_per_scene != register.numbering.per_scene:
            yield Message(
                "per-scene-differs",
                "This station and {place} differ in the setting per_scene, so one of them may give a serial that "
                "the other has given in another scene. Set the same at both.",
                place=issue.station_in_words,
            )
        own_digits = _own_digits(register, issue.number)
        if own_digits and issue.number.digits != max(own_digits, len(str(issue.number.serial))):
            yield Message(
                "digits-differ",
                "This station writes {own} digits, and {place} writes {theirs}, so their numbers will not sort in "
                "order. Agree on one.",
                own=own_digits,
                theirs=issue.number.digits,
                place=issue.station_in_words,
            )


def _own_digits(register: Register, like: Number) -> int | None:
    """Return how many digits this station gives numbers of this series and country, if it has settled that."""
    if like.series == WORKSITE:
        return None
    return register.numbering.digits or index.digits_issued_by(register.log.db, register.log.station, like)


def block_warnings(register: Register, new_events: list[Event]) -> Iterator[Message]:
    """Yield a warning if this station has no block while others issue, and for each block that overlaps its own."""
    if register.log.hold_cause:  # it will have to take a new block anyway
        return
    block = register.own_block
    if not block:
        if any(isinstance(event, IssueEvent) for event in new_events):
            yield blocks.NO_BLOCK
        return
    for claim in blocks.barring_claims(register.log):
        if block.overlaps(claim.serials):
            yield Message(
                "blocks-overlap",
                "This station's block, {block}, overlaps {theirs}, that of {place}. The serials that "
                "they share will not be issued here.",
                block=str(block),
                theirs=str(claim.serials),
                place=claim.station_in_words,
            )
