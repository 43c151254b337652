"""Finding the open clashes; and putting one into words, or what became of it."""

from collections.abc import Iterator

from markings.ids.dvi import Number
from markings.messages import Message, either, listing
from markings.station.register import index
from markings.station.register.entry import BOOK_CLAIM, Clash, Entry
from markings.station.register.event import Event, number_of
from markings.station.register.event_types import IssueEvent, LabelEvent, TakeEvent, TrackEvent
from markings.station.register.log import Log
from markings.station.register.order import oldest_first
from markings.station.register.particulars import Particulars
from markings.station.requests import LOCAL

OPEN_CLASH = Message("open-clash", "This number has a clash that is not settled. See <<register clashes>>.")


def entries_in_clash(log: Log) -> Iterator[Entry]:
    """Yield, in order, the entries that have a clash which nobody has settled."""
    for key in index.serials_in_clash(log.db):
        yield from (entry for entry in log.entries(key) if entry.open_clashes)


def describe_clash(entry: Entry) -> Message:
    """Return one line that says who did what to an entry in a clash, and when, so that a person can go and look."""
    clashes = entry.open_clashes
    claims = {event.id: event for clash in clashes for event in clash.claims.values()}
    description = Message(
        "clash-described",
        "{numbers}: {summary}. {deeds}.",
        numbers=_joined_by_and(entry.numbers),
        summary=_summary(clashes[0]),
        deeds=listing(map(describe_claim, oldest_first(claims.values())), "; "),
    )
    if entry.void_reason:
        return description.then(Message("void-but-tagged", "It is void, but its tags may still be on remains."))
    return description


def describe_renumbering(entry: Entry) -> Message | None:
    """Return the warning for whoever scans a number that a body has given up, or None if none has."""
    if not entry.new_numbers:
        return None
    if entry.is_given_up:
        return no_longer_in_use(entry.numbers[0], entry)
    return Message(
        "two-bodies-had-it",
        "Two bodies had this number. One is still {kept}, and the other is now {new}. Look for a new tag before you "
        "go on.",
        kept=listing(entry.numbers),
        new=listing(entry.new_numbers),
    )


def no_longer_in_use(number: Number, entry: Entry) -> Message:
    """Return that no body has this number any longer, and what they have instead."""
    return Message(
        "number-given-up",
        "{number} is no longer in use. The remains that had it are now {new}. Use the new tag.",
        number=number.base,
        new=either(dict.fromkeys(entry.replacements(number.scene))),
    )


def describe_second_number(log: Log, entry: Entry) -> Message | None:
    """Return a warning if two stations each renumbered an entry's body, and neither number has been voided."""
    if entry.void_reason or not entry.old_numbers:
        return None
    own = entry.numbers[0]
    old_entries = [each for old in entry.old_numbers for each in log.entries(number_of(old).key)]
    others = [number_of(other) for each in old_entries for other in each.given_with(own.base)]
    in_use = [other for other in others if not any(each.void_reason for each in log.entries(other.key))]
    if not in_use:
        return None
    return Message(
        "renumbered-twice",
        "One body was given two new numbers: {numbers}. See which tag it has, and void the other number.",
        numbers=_joined_by_and(sorted([own, *in_use])),
    )


def warnings_of(log: Log, entry: Entry) -> list[Message]:
    """Return what anyone who scans this number must be told."""
    warnings = [OPEN_CLASH] if entry.open_clashes else []
    if entry.void_reason:
        warnings.append(Message("number-is-void", "This number is void: {void!q}.", void=entry.void_reason))
    return [*warnings, *renumbering_warnings(log, entry)]


def renumbering_warnings(log: Log, entry: Entry) -> list[Message]:
    """Return those of a number's warnings that come of a renumbering."""
    own = [
        describe_second_number(log, entry),
        describe_release_under_old_number(log, entry),
        describe_renumbering(entry),
    ]
    return [*filter(None, own), *later_renumberings(log, entry)]


def later_renumberings(log: Log, entry: Entry) -> list[Message]:
    """Return what has since become of the numbers that replaced an entry's. One of them may have clashed too."""
    warnings = []
    waiting, met = list(entry.new_numbers), set()
    while waiting:
        number = waiting.pop(0)
        if number in met:
            continue
        met.add(number)
        for later in log.entries(number_of(number).key):
            if later.new_numbers:
                new = listing(dict.fromkeys(later.new_numbers))
                warnings.append(Message("renumbered-again", "A body of {number} is now {new}.", number=number, new=new))
                waiting += later.new_numbers
    return warnings


def describe_release_under_old_number(log: Log, entry: Entry) -> Message | None:
    """Return a warning if a station that knew nothing of an entry's new number released a body under the old one."""
    for old in entry.old_numbers:
        for old_entry in log.entries(number_of(old).key):
            for release in old_entry.releases_unaware_of(entry.numbers[0].base):
                return Message(
                    "released-under-old-number",
                    "{new} was {old}, and a station that did not know that released {old} to {receiver}. This body "
                    "may have left already. Find out which one did.",
                    new=entry.numbers[0],
                    old=old,
                    receiver=release.receiver,
                )
    return None


def describe_two_releases(particulars: Particulars) -> Message | None:
    """Return a warning if two stations each released this number, to different people."""
    if len(particulars.receivers) < 2:
        return None
    return Message(
        "released-twice",
        "{number} was released twice: to {receivers}. Someone may have the wrong body. Find out at once, and then "
        "release it again to whoever has it.",
        number=particulars.number,
        receivers=listing(particulars.receivers, " / "),
    )


def _joined_by_and(numbers: list[Number]) -> Message:
    *most, last = numbers
    if not most:
        return listing([last])
    return Message("both", "{most} and {last}", most=listing(most), last=last)


def _summary(clash: Clash) -> Message:
    match clash.cause:
        case "given":
            if BOOK_CLAIM in clash.claims:
                return Message("clash-book", "issued, and also in a book")
            return Message("clash-issued", "issued more than once")
        case "tagged":
            return Message("clash-tagged", "more than one first tag for remains")
        case "scene":
            return Message("clash-scene", "one serial with more than one scene")
        case "printed":
            return Message("clash-printed", "one waiting tag was printed from more than one copy of its job")


def describe_claim(event: Event) -> Message:
    """Return what was done, where, by whom and when."""
    number, place = event.subject, event.station_in_words
    if isinstance(event, IssueEvent):
        deed = Message("was-issued", "{number} was issued at {place}", number=number, place=place)
    elif isinstance(event, TakeEvent):
        deed = Message("was-taken", "{number} was entered from a book at {place}", number=number, place=place)
    elif isinstance(event, TrackEvent):
        deed = Message("was-scanned", "{number} was scanned at {place}", number=number, place=event.place)
    elif isinstance(event, LabelEvent):
        deed = Message(
            "was-tagged",
            "{number} was given a {template} tag at {place}",
            number=number,
            template=event.template,
            place=place,
        )
    else:
        deed = Message("was-printed", "{number} was printed at {place}", number=number, place=place)
    if event.operator not in ("", LOCAL):
        deed = Message("deed-by", "{deed} by {operator}", deed=deed, operator=event.operator)
    return listing([deed, event.time])
