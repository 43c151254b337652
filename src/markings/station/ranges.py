"""Sets of serials, as sorted ranges that include both ends."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple


class Range(NamedTuple):
    """The serials from `first` to `last`. As text it is what a user types, such as 500-999."""

    first: int
    last: int

    def __str__(self) -> str:
        return f"{self.first}-{self.last}"

    def includes(self, serial: int) -> bool:
        """Return whether the serial is one of these."""
        return self.first <= serial <= self.last

    def overlaps(self, other: "Range") -> bool:
        """Return whether the two have a serial in common."""
        return self.first <= other.last and other.first <= self.last


def union(ranges: Iterable[Sequence[int]]) -> list[Range]:
    """Return the same serials as the fewest ranges, in order. Each range may be any pair, as JSON gives it."""
    joined: list[Range] = []
    for first, last in sorted(map(tuple, ranges)):
        if joined and first <= joined[-1].last + 1:
            joined[-1] = Range(joined[-1].first, max(last, joined[-1].last))
        else:
            joined.append(Range(first, last))
    return joined


def without(whole: Range, holes: Iterable[Range]) -> Iterator[Range]:
    """Yield, in order, the parts of a range that no hole covers."""
    start = whole.first
    for hole in union(holes):
        if hole.first > whole.last:
            break
        if hole.first > start:
            yield Range(start, hole.first - 1)
        start = max(start, hole.last + 1)
    if start <= whole.last:
        yield Range(start, whole.last)
