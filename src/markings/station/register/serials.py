"""Choosing the next numbers to issue.

Serials go on after the highest in use, and fill no gap: a serial in a gap may be in use where this register cannot
see it.
"""

import re
from collections.abc import Iterator
from itertools import islice

from markings.ids.dvi import UNPADDED, WORKSITE, Number
from markings.messages import Conflict, Message, Problem
from markings.station.ranges import Range
from markings.station.register import blocks, index
from markings.station.register.numbers import Register
from markings.station.register.sites.site import all_sites
from markings.station.requests import NewNumbers

_USUAL_DIGITS, _MOST_DIGITS = 4, 5  # Annex 13


class FreeSerials:
    """The serials that a request could be given now. Nothing is spent. Raises OnHold if the station may not issue."""

    def __init__(self, register: Register, wanted: NewNumbers) -> None:
        register.log.require_not_on_hold()
        self._register = register
        self._wanted = wanted
        self._pattern = Number(wanted.series, self._spelled_prefix(), serial=0, scene=wanted.scene or "")
        self._pool = register.pool_of(self._pattern)
        self._spans = blocks.free_parts(register.log, register.allowed_serials)
        self._highest = index.highest(register.log.db, self._pool, self._spans)
        self._digits = self._choose_digits()
        self._last_serial: int = 10 ** max(self._digits, _USUAL_DIGITS) - 1  # serials never roll over

    def _spelled_prefix(self) -> str:
        """Return what stands before the serial. A sector keeps the spelling that it has, as RED-4 is Red-4."""
        prefix = self._wanted.prefix
        known = index.prefixes(self._register.log.db, WORKSITE) if self._wanted.sector else []
        return next((other for other in known if other.casefold() == prefix.casefold()), prefix)

    def _choose_digits(self) -> int:
        """Return the digits asked for; or else as many as the numbers before had, and as the block needs."""
        if self._wanted.series == WORKSITE:
            return UNPADDED if self._wanted.sector else _USUAL_DIGITS
        if asked := self._wanted.digits or self._register.numbering.digits:
            return asked
        so_far = self._highest.number.digits if self._highest else _USUAL_DIGITS
        first_serial = self._spans[0].first if self._spans else 1
        return max(min(so_far, _MOST_DIGITS), len(str(first_serial)))

    def __iter__(self) -> Iterator[int]:
        after = self._highest.number.serial if self._highest else 0
        for span in self._spans:
            ahead = Range(max(span.first, after + 1), min(span.last, self._last_serial))
            in_use = index.serials_in_use(self._register.log.db, self._pool, ahead)  # books and voids
            in_use |= self._serials_of_sites()
            yield from (serial for serial in range(ahead.first, ahead.last + 1) if serial not in in_use)

    def _serials_of_sites(self) -> set[int]:
        """Return the serials of the worksite IDs that were typed into the log of sites, issued or not."""
        if self._wanted.series != WORKSITE:
            return set()
        pattern = re.compile(rf"{re.escape(self._pattern.country)}-([0-9]+)[a-z]?", re.IGNORECASE)
        matches = (pattern.fullmatch(site.id) for site in all_sites(self._register.log))
        return {int(match[1]) for match in matches if match}

    def count(self) -> int:
        """Return how many there are."""
        return sum(1 for _ in self)

    def next_numbers(self) -> list[Number]:
        """Return as many numbers as the request wants, or raise Conflict if too few are left."""
        serials = list(islice(self, self._wanted.count))
        if len(serials) < self._wanted.count:
            fault = self._shortage(len(serials)).then(*self._causes(), self._remedy())
            raise Conflict(Problem(fault, "count", "/count"))
        return [self._pattern._replace(serial=serial, digits=self._digits) for serial in serials]

    def _shortage(self, left: int) -> Message:
        wanted, block = self._wanted, self._register.own_block
        series = wanted.prefix if wanted.series == WORKSITE else f"{wanted.series}{wanted.country}"
        if block and block.last <= self._last_serial:
            return Message(
                "block-runs-out",
                "Only {left:,} {series} numbers are left in this station's block, {block}, and the request "
                "is for {count:,}.",
                left=left,
                series=series,
                block=str(block),
                count=wanted.count,
            )
        return Message(
            "digits-run-out",
            "Only {left:,} {series} numbers are left up to {end}, and the request is for {count:,}.",
            left=left,
            series=series,
            end=self._last_serial,
            count=wanted.count,
        )

    def _causes(self) -> Iterator[Message]:
        """Yield what has made the serials fewer than a person would expect."""
        block = self._register.own_block
        for claim in blocks.barring_claims(self._register.log):
            if block and block.overlaps(claim.serials):
                yield Message(
                    "block-overlapped",
                    "The block {block} of {place} overlaps it.",
                    block=str(claim.serials),
                    place=claim.station_in_words,
                )
        if self._highest and self._highest.source == "recorded":
            yield Message(
                "follows-recorded",
                "They follow {number}, which was not issued here; if that was a mistake, void it.",
                number=self._highest.number,
            )

    def _remedy(self) -> Message:
        if self._last_serial < self._register.allowed_serials.last and self._wanted.series != WORKSITE:
            return Message("use-five-digits", "None was issued. Use five digits (`digits` 5), or ask for fewer.")
        return Message("take-new-block", "None was issued. Take a new block with <<register block>>, or ask for fewer.")
