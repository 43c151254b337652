"""Blocks of serials, which keep stations with no link between them apart. A block holds for every series."""

from typing import NamedTuple

from markings.messages import Conflict, Message, Problem, some
from markings.station.db import identity
from markings.station.ranges import Range, union, without
from markings.station.register import index
from markings.station.register.event_types import BlockEvent
from markings.station.register.log import Log

ALL_SERIALS = Range(1, 99_999)
NO_BLOCK = Message(
    "no-block", "This station has no block, so it may issue what another does. Take one: <<register block>>"
)
_RANGES_SHOWN = 8


class WantedBlock(NamedTuple):
    """A block that a person asks for."""

    serials: Range
    overrule: str | None = None  # their reason for taking it even if it seems to be in use
    unused_claim: BlockEvent | None = None  # in a restore: this folder's own claim, if it never issued from it


def own_claim(log: Log) -> BlockEvent | None:
    """Return this station's newest claim. A copy of its folder may have made others under the same identity."""
    own = [claim for claim in log.present_claims() if claim.station == log.station]
    return own[-1] if own else None


def others_claims(log: Log) -> list[BlockEvent]:
    """Return the present block of each other station that is known."""
    return [claim for claim in log.present_claims() if claim.station != log.station]


def barring_claims(log: Log) -> list[BlockEvent]:
    """Return the other stations' blocks, but for those that a person overruled in taking this station's."""
    own = own_claim(log)
    overruled = own.facts.get("overrules", []) if own else []
    return [claim for claim in others_claims(log) if claim.id not in overruled]


def free_parts(log: Log, block: Range) -> list[Range]:
    """Return a block without the serials that another station may be issuing, or that were in use before a loss."""
    barred = [claim.serials for claim in barring_claims(log)]
    barred += identity.read(log.db).lost
    return list(without(block, union(barred)))


def check_free(log: Log, wanted: WantedBlock) -> None:
    """Raise Conflict if another station has part of a block or has issued from it, or if it was used before a loss."""
    block = wanted.serials
    # A station may keep or widen a block that it has had, even if another has strayed into it.
    had_before = [claim.serials for claim in log.block_claims() if claim.station == log.station]
    new_parts = list(without(block, had_before))
    if not wanted.overrule:
        _check_not_claimed(log, wanted)
    for new_part in new_parts:
        issued = index.issued_by_others(log.db, log.station, new_part)
        if issued := issued or _issued_before_loss(log, new_part):
            fault = Message(
                "block-issued-from",
                "The block {wanted} holds serials that another station has issued, {theirs}.",
                wanted=str(block),
                theirs=str(issued),
            )
            raise _refusal(log, fault, may_overrule=False)


def _issued_before_loss(log: Log, part: Range) -> Range | None:
    """Return serials of this part that are known to have been issued, and that the log no longer shows."""
    for issued in identity.serials_issued(log.db):
        shared = Range(max(issued.first, part.first), min(issued.last, part.last))
        if issued.overlaps(part) and not index.has_every_serial(log.db, shared):
            return shared
    return None


def _check_not_claimed(log: Log, wanted: WantedBlock) -> None:
    block = wanted.serials
    for claim in others_claims(log):
        if block.overlaps(claim.serials) and claim != wanted.unused_claim:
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


def check_unused(log: Log, wanted: WantedBlock) -> None:
    """Raise Conflict if any station is known to have used part of a block.

    After a loss, the station's own old block is as unsafe as any other's: nobody knows how far it had come. A person
    may know, and overrule that. No reason gives a serial again that is known to have been issued.
    """
    issued = identity.serials_issued(log.db)
    in_use = issued if wanted.overrule else _in_use_but(log, wanted.unused_claim)
    for used in in_use:
        if wanted.serials.overlaps(used):
            fault = Message(
                "block-used",
                "The block {block} overlaps {used}, which is or was in use.",
                block=str(wanted.serials),
                used=str(used),
            )
            raise _refusal(log, fault, may_overrule=not any(map(wanted.serials.overlaps, issued)))


def _in_use_but(log: Log, unused_claim: BlockEvent | None) -> list[Range]:
    if not unused_claim:
        return identity.serials_in_use(log.db)
    # The witness is then that of a sound station, and says nothing that has not been merged into this log.
    own = identity.read(log.db)
    claimed = [claim.serials for claim in log.present_claims() if claim != unused_claim]
    return union([*claimed, *own.issued, *own.lost])


def _refusal(log: Log, fault: Message, *, may_overrule: bool = True) -> Conflict:
    """Return a fault of a block as an error, with advice on finding a free one."""
    if may_overrule:
        way_on = Message("how-to-overrule", "If you are sure that nobody has used it or will, say why with `overrule`.")
    else:
        issued = some([str(serials) for serials in identity.serials_issued(log.db)], _RANGES_SHOWN)
        way_on = Message("issued-for-good", "These were issued, and no reason can free them: {issued}.", issued=issued)
    message = fault.then(
        Message("agree-on-block", "Agree on an unused block with whoever leads the stations."),
        identity.describe_in_use(identity.serials_in_use(log.db)),
        way_on,
    )
    return Conflict(Problem(message, "block", "/block"))
