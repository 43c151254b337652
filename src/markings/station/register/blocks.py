"""Blocks of serials, which keep stations with no link between them apart. A block holds for every series."""

from markings.messages import Conflict, Message, Problem
from markings.station.db import identity
from markings.station.ranges import Range, union, without
from markings.station.register import index
from markings.station.register.event import NO_SERIAL, in_order
from markings.station.register.event_types import BlockEvent
from markings.station.register.log import Log

ALL_SERIALS = Range(1, 99_999)


def _all_claims(log: Log) -> list[BlockEvent]:
    return sorted((event for event in log.about(NO_SERIAL) if isinstance(event, BlockEvent)), key=in_order)


def _present_claims(log: Log) -> list[BlockEvent]:
    """Return each station's present block. One that it has left is free again, but for the numbers issued from it."""
    claims = _all_claims(log)
    replaced = {claim.facts["replaces"] for claim in claims}
    return [claim for claim in claims if claim.id not in replaced]


def own_claim(log: Log) -> BlockEvent | None:
    """Return this station's newest claim. A copy of its folder may have made others under the same identity."""
    own = [claim for claim in _present_claims(log) if claim.station == log.station]
    return own[-1] if own else None


def others_claims(log: Log) -> list[BlockEvent]:
    """Return the present block of each other station that is known."""
    return [claim for claim in _present_claims(log) if claim.station != log.station]


def free_parts(log: Log, block: Range) -> list[Range]:
    """Return a block without the serials that another station may be issuing, or that were in use before a loss."""
    barred = [claim.serials for claim in others_claims(log)]
    barred += identity.read(log.db).lost
    return list(without(block, union(barred)))


def check_free(log: Log, block: Range) -> None:
    """Raise Conflict if another station has part of a block or has issued from it, or if it was used before a loss."""
    for claim in others_claims(log):
        if block.overlaps(claim.serials):
            fault = Message(
                "block-of-another",
                "The block {wanted} overlaps {theirs}, the block of {place}.",
                wanted=str(block),
                theirs=str(claim.serials),
                place=claim.station_in_words,
            )
            raise _refusal(log, fault)
    for lost in identity.read(log.db).lost:
        if block.overlaps(lost):
            fault = Message(
                "block-used-before-restore",
                "The block {wanted} overlaps {block}, which was in use before this register was restored.",
                wanted=str(block),
                block=str(lost),
            )
            raise _refusal(log, fault)
    # A station may keep or widen a block that it has had, even if another has strayed into it.
    had_before = [claim.serials for claim in _all_claims(log) if claim.station == log.station]
    for new_part in without(block, had_before):
        if issued := index.issued_by_others(log.db, log.station, new_part):
            fault = Message(
                "block-issued-from",
                "The block {wanted} holds serials that another station has issued, {theirs}.",
                wanted=str(block),
                theirs=str(issued),
            )
            raise _refusal(log, fault)


def check_unused(log: Log, block: Range) -> None:
    """Raise Conflict if any station is known to have used part of a block.

    After a loss, the station's own old block is as unsafe as any other's: nobody knows how far it had come.
    """
    for used in identity.serials_in_use(log.db):
        if block.overlaps(used):
            fault = Message(
                "block-used",
                "The block {block} overlaps {used}, which is or was in use.",
                block=str(block),
                used=str(used),
            )
            raise _refusal(log, fault)


def _refusal(log: Log, fault: Message) -> Conflict:
    """Return a fault of a block as an error, with advice on finding a free one."""
    message = fault.then(Message("agree-on-block", "Agree on an unused block with whoever leads the stations."))
    if used := identity.serials_in_use(log.db):
        hint = Message("highest-serial", "No serial above {highest} is known to be in use.", highest=used[-1].last)
        message = message.then(hint)
    return Conflict(Problem(message, "block", "/block"))
