"""A label printer's media."""

from typing import NamedTuple


class Roll(NamedTuple):
    """The area that a label printer can print on its loaded media. All lengths are in mm."""

    width: float  # across the feed
    length: float | None  # along the feed; None on a continuous roll
    dpi: int
    margin: float = 2  # must stay blank at each edge, within the printable area
    unprinted: tuple[float, float] = (0, 0)  # what the media has beyond that area, across and along the feed
    lengths: tuple[float, float] = (10, 1000)  # the shortest and the longest label
    red: bool = False  # it takes red as well as black
    tape: bool = False  # too narrow for a tag's usual layout
