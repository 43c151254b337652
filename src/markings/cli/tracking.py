"""The command that says where each body is."""

import sys

from markings.cli.console import show
from markings.cli.options import Text, argument, flag, option
from markings.cli.printing import open_station
from markings.messages import Failure, InputError, Message, Place, listing
from markings.station.requests import Release, Scans, request_of
from markings.station.results import Audit

_PLACE = Place(cells={("place",): "PLACE", ("to",): "PLACE", ("numbers",): "NUMBER", ("overrule",): "--overrule"})


def track(
    place: str = argument(
        "The place, typed or scanned from its label. With --release, who receives the body.", "PLACE"
    ),
    numbers: list[str] | None = argument(
        "Numbers or local codes; or - for one a line on standard input.", "NUMBER", None
    ),
    audit: bool = flag(
        "Record nothing, and compare these with what should be there. Exits 1 if they differ.", "--audit"
    ),
    release: bool = flag("Record that a body has left. Scan its tag, its bag and its papers.", "--release"),
    overrule: Text = option("To release a number that two bodies had: how you know which this is.", "REASON"),
) -> None:
    """Record where bodies are now, check a place, or release a body.

    Example: markings track "Container 2" PM44-0001-A PM44-0002-A
    """
    if audit and release:
        raise InputError(Message("audit-and-release", "Give --audit or --release, but not both."))
    if overrule is not None and not release:
        raise InputError(Message("overrule-for-release", "--overrule goes only with --release. Leave it out."))
    scanned = _read_scans() if numbers == ["-"] else numbers or []
    with open_station() as station:
        if release:
            wanted = request_of(Release, {"to": place, "numbers": scanned, "overrule": overrule}, _PLACE)
            number = station.tracking.release(wanted)
            show(Message("now-released", "Released: {number}, to {receiver}.", number=number, receiver=wanted.to))
            return
        scans = request_of(Scans, {"place": place, "numbers": scanned}, _PLACE)
        if audit:
            _report(station.tracking.audit(scans))
            return
        tracked = station.tracking.track(scans)
    show(*(Message("now-at", "At {place}: {number}", place=tracked.place, number=each) for each in tracked.numbers))
    show(Message("total-at", "There in all: {total:,}.", total=tracked.total))


def _read_scans() -> list[str]:
    from markings.readers import load
    from markings.readers.text import decode

    text = decode(load(sys.stdin.buffer), "-", None)
    return [line.strip() for line in text.splitlines() if line.strip()]


def _report(audit: Audit) -> None:
    counts = Message(
        "audit-counts",
        "{place}: {found:,} found, {missing:,} missing, {unexpected:,} unexpected.",
        place=audit.place,
        found=len(audit.found),
        missing=len(audit.missing),
        unexpected=len(audit.unexpected),
    )
    show(counts, *(Message("audit-missing", "Missing: {number}", number=number) for number in audit.missing))
    for stray in audit.unexpected:
        line = Message("audit-unexpected", "Unexpected: {number}.", number=stray.number)
        show(listing([line, stray.message], " "))
    if audit.missing or audit.unexpected:
        raise Failure(Message("audit-differs", "Look for what is missing. Then track each body where it really is."))
