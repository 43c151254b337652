"""Where each body is: its moves, the audit of a place, and its release. Annex 13 has the barcodes for this."""

from markings.ids.dvi import Number
from markings.ids.text import name_key
from markings.messages import Conflict, InputError, Message, NotFound, Problem, listing, notify
from markings.station.register import search
from markings.station.register.clashes import (
    describe_release_under_old_number,
    describe_renumbering,
    describe_second_number,
    warnings_of,
)
from markings.station.register.event_types import RecordEvent, ReleaseEvent, TrackEvent
from markings.station.register.numbers import Register
from markings.station.register.particulars import Particulars
from markings.station.register.typed import find_scanned, parse_scan
from markings.station.requests import Release, Scans
from markings.station.results import Audit, Stray, Tracked


def track(register: Register, scans: Scans) -> Tracked:
    """Log that the scanned numbers are at a place now. If any is refused, raise InputError with each fault."""
    register.log.require_not_on_hold()
    if not scans.numbers:
        raise InputError(_at_scan(Message("nothing-scanned", "No number is given. Scan or type at least one."), 0))
    _refuse_body_as_place(register, scans.place)
    found: dict[Number, Particulars] = {}
    problems = []
    for index, text in enumerate(scans.numbers):
        try:
            particulars = _find_or_record(register, find_scanned(register.log.db, text))
            found[particulars.number] = particulars
        except InputError as error:
            problems.append(_at_scan(error.problems[0].message, index))
    if problems:
        raise InputError(*problems)
    for number, particulars in found.items():
        _warn(register, particulars)
        if particulars.receivers:
            notice = Message(
                "back-after-release",
                "This was released to {receiver}, and is now recorded as back.",
                receiver=listing(particulars.receivers),
            )
            notify(notice, number.base)
        register.append(TrackEvent(str(number), {"place": scans.place, "after": _last_keys(particulars)}))
    register.log.save()
    total = len(search.at_place(register.log.db, scans.place))
    return Tracked(scans.place, [str(number) for number in found], total)


def _refuse_body_as_place(register: Register, place: str) -> None:
    """Raise InputError for a place that is a body's code: the place's own label was probably not scanned."""
    if bodies := search.with_other_number(register.log.db, place):
        fault = Message(
            "place-is-code", "{place!q} is a code of {number}. Give the place first.", place=place, number=bodies[0]
        )
        raise InputError(Problem(fault, pointer="/place"))


def _find_or_record(register: Register, number: Number) -> Particulars:
    """Return a scanned number. One of another station's is entered, as a body may arrive before the news of it."""
    block = register.own_block
    could_be_anothers = block is not None and not block.includes(number.serial)
    if could_be_anothers and not any(entry.entered_by for entry in register.log.entries(number.key)):
        notice = Message(
            "tracked-before-import",
            "This was not in the register, and is now. Check it, and import the export of the station that gave it.",
        )
        notify(notice, number.base)
        register.enter(RecordEvent(number.base, {}))
    return register.require(number)


def _warn(register: Register, particulars: Particulars) -> None:
    for warning in warnings_of(register.log, particulars.entry):
        notify(warning, particulars.number.base)


def _last_keys(particulars: Particulars) -> list[str]:
    return [sighting.key for sighting in particulars.last_sightings]


def _at_scan(fault: Message, index: int) -> Problem:
    return Problem(fault, Message("at-scan", "scan {number}", number=index + 1), f"/numbers/{index}")


def audit(register: Register, scans: Scans) -> Audit:
    """Compare what was scanned at a place with what should be there. Nothing is logged, and no scan is refused."""
    _refuse_body_as_place(register, scans.place)
    expected = [str(number) for number in search.at_place(register.log.db, scans.place)]
    found = set()
    strays: dict[str, Stray] = {}
    for text in scans.numbers:
        try:
            particulars = register.require(find_scanned(register.log.db, text))
        except InputError as error:
            strays[text] = Stray(text, error.problems[0].message)
            continue
        number = str(particulars.number)
        _warn(register, particulars)
        if number in found or number in strays:
            notify(Message("scanned-twice", "This was scanned twice. Check that it is not on two bags."), number)
        if name_key(scans.place) in map(name_key, particulars.locations):
            found.add(number)
        else:
            strays[number] = Stray(number, _where_it_should_be(particulars))
    return Audit(
        place=scans.place,
        found=[number for number in expected if number in found],
        missing=[number for number in expected if number not in found],
        unexpected=list(strays.values()),
    )


def _where_it_should_be(particulars: Particulars) -> Message:
    if particulars.receivers:
        return Message("was-released", "It was released to {receiver}.", receiver=listing(particulars.receivers))
    if particulars.locations:
        return Message("last-seen-at", "It was last seen at {place}.", place=listing(particulars.locations, " / "))
    return Message("never-tracked", "No place is recorded for it.")


def release(register: Register, wanted: Release) -> str:
    """Log that a body has left, and return its number. Raise InputError unless every scan is of that one number."""
    register.log.require_not_on_hold()
    particulars = register.require(_the_one_number(wanted.numbers))
    _refuse_unless_releasable(register, particulars)
    entry = particulars.entry
    renumbering = describe_renumbering(entry)
    doubt = describe_release_under_old_number(register.log, entry)
    if doubt and not wanted.overrule:
        advice = Message("release-after-doubt", "If this body is still here, say how you know, with `overrule`.")
        raise Conflict(Problem(doubt.then(advice), pointer="/overrule"))
    if renumbering and not wanted.overrule:  # the other body still has its old tag, bag and papers
        advice = Message(
            "release-old-number", "If this body has no new tag, say that you have looked, with `overrule`."
        )
        raise Conflict(Problem(renumbering.then(advice), pointer="/overrule"))
    event = ReleaseEvent(str(particulars.number), {"to": wanted.to, "after": _last_keys(particulars)})
    if wanted.overrule:
        event.facts["reason"] = wanted.overrule
    return register.append(event).subject


def _the_one_number(scans: tuple[str, ...]) -> Number:
    """Return the number that all the scans have. Its padding and suffix may differ, but its scene may not."""
    numbers = []
    for index, text in enumerate(scans):
        try:
            numbers.append(parse_scan(text))
        except InputError as error:
            raise InputError(_at_scan(error.problems[0].message, index)) from None
    if len({(number.key, number.scene) for number in numbers}) > 1:
        fault = Message(
            "release-mismatch",
            "These are not one number: {numbers}. Do not release the body. Check its tag, its bag and its papers.",
            numbers=listing(number.base for number in numbers),
        )
        raise Conflict(Problem(fault, pointer="/numbers"))
    return numbers[0]


def _refuse_unless_releasable(register: Register, particulars: Particulars) -> None:
    entry, number = particulars.entry, particulars.number
    if number.series != "PM":
        raise NotFound(Message("release-not-remains", "{number} is not the number of any remains.", number=number))
    if entry.open_clashes or entry.void_reason or describe_second_number(register.log, entry):
        fault = Message("release-barred", "{number} may not be released.", number=number)
        raise Conflict(fault.then(*warnings_of(register.log, entry)))
    if len(particulars.receivers) == 1 and not particulars.locations:  # a disagreement may be put right
        fault = Message(
            "released-already",
            "{number} was released already, to {receiver}. If it has come back, track it first.",
            number=number,
            receiver=listing(particulars.receivers),
        )
        raise Conflict(fault.then(describe_renumbering(entry)))
