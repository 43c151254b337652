"""The sizes that a CUPS queue's driver has, and their margins (PWG 5100.7, media-col). Lengths are in mm."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from markings.media.paper import Size
from markings.messages import Message, some
from markings.printers.faults import Blocked
from markings.printers.ipp.message import Attributes, first_value
from markings.printers.pages import format_size, same_size
from markings.scene.items import Box

MEDIA_ATTRIBUTES = ["media-col-database", "media-size-supported", "printer-resolution-default"]
_UNITS_PER_MM = 100
_SIZES_OFFERED = 8


class Margins(NamedTuple):
    """What a printer cannot reach at each edge. The top leaves the printer first."""

    left: float
    top: float
    right: float
    bottom: float


class Medium(NamedTuple):
    """One size of label or paper, the way round that it is fed."""

    size: Size
    margins: Margins

    @property
    def printable(self) -> Box:
        """The area inside the margins."""
        width, height = self.size
        left, top, right, bottom = self.margins
        return Box(left, top, width - right, height - bottom)


class QueueMedia:
    """What one queue says of its media. A raw queue has no driver, and so `listed` is empty."""

    def __init__(self, attributes: Attributes) -> None:
        self.dpi: int | None = None
        if isinstance(resolution := first_value(attributes, "printer-resolution-default"), int):
            self.dpi = resolution
        entries = attributes.get("media-col-database", ())
        self.listed = [medium for medium in map(_medium_of, entries) if medium]
        sizes = [_sides_of(size) for size in attributes.get("media-size-supported", ())]
        self._custom = [(widths, heights) for widths, heights in sizes if _are(range, widths, heights)]

    @property
    def widest_margins(self) -> Margins:
        """For a size that is not listed, whose own margins CUPS does not tell."""
        return _widest(self.listed)

    def medium_for(self, size: Size) -> Medium:
        """Return the queue's medium of a size, either way round. Raises Blocked if it has none.

        Its driver would fall back to another size in silence, and crop the print.
        """
        alike = [medium for medium in self.listed if same_size(medium.size, size)]
        if alike:
            nearest = min(alike, key=lambda medium: _distance(medium.size, size))
            # CUPS may choose any of several that are nearly one size.
            fed_alike = [medium for medium in alike if _distance(medium.size, nearest.size) < 2]
            return Medium(nearest.size, _widest(fed_alike))
        width, height = (round(side * _UNITS_PER_MM) for side in size)
        if any(width in widths and height in heights for widths, heights in self._custom):
            return Medium(size, self.widest_margins)
        nearest_first = sorted(self.listed, key=lambda medium: _distance(sorted(medium.size), sorted(size)))
        offered = list(dict.fromkeys(format_size(medium.size) for medium in nearest_first))
        detail = Message(
            "queue-lacks-size",
            "its driver has no size {size}; it has {sizes}",
            size=format_size(size),
            sizes=some(offered, _SIZES_OFFERED),
        )
        raise Blocked("refused", detail)


def _sides_of(size: object) -> tuple[Any, Any]:
    """Return the two members of a media-size: each a number, a range, or None if the printer's answer is odd."""
    if not isinstance(size, Mapping):
        return None, None
    return size.get("x-dimension"), size.get("y-dimension")


def _medium_of(entry: object) -> Medium | None:
    """Return one entry of media-col-database, or None unless it has one size and four margins."""
    if not isinstance(entry, Mapping):
        return None
    width, height = _sides_of(entry.get("media-size"))
    margins: list[Any] = [entry.get(f"media-{edge}-margin") for edge in Margins._fields]
    if not _are(int, width, height, *margins):
        return None
    size = (width / _UNITS_PER_MM, height / _UNITS_PER_MM)
    return Medium(size, Margins(*(margin / _UNITS_PER_MM for margin in margins)))


def _are(kind: type, *values: object) -> bool:
    return all(isinstance(value, kind) for value in values)


def _widest(media: list[Medium]) -> Margins:
    by_edge = zip(*(medium.margins for medium in media), strict=True)
    return Margins(*map(max, by_edge))


def _distance(one: Size | list[float], other: Size | list[float]) -> float:
    return sum(abs(side - other_side) for side, other_side in zip(one, other, strict=True))
