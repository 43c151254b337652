"""Written by scripts/generate, from the models."""

from collections.abc import Mapping, Sequence
from typing import TypedDict


class Options(TypedDict, total=False):
    """The keyword options of the library's functions."""

    copies: float
    """How many of each."""
    edition: str | int
    """The INSARAG edition: 2015, 2020 or 2027."""
    language: str
    """The captions' language, such as es; or two, such as ar+en."""
    label: str
    """A label size in mm, such as 100x62."""
    fit: str
    """Reduce to one page: a4, a3, letter, tabloid or WxH."""
    tile: str
    """Keep true size over many pages."""
    overlap: float
    """How far tiles overlap; 10 unless given."""
    sheet: str
    """A sticker stock such as avery-l7165, or plain a4 or letter."""
    start: float
    """The first free cell of the first sheet."""
    used: str | Sequence[int]
    """The cells of the first sheet that are gone, such as 1,2,5-7."""
    offset: str | Sequence[float]
    """Move a sheet's print right and down, in mm."""
    stencil: bool
    """Make cut lines, with bridges."""
    bridge: float
    """The width of a stencil's bridges, 3 or more."""
    outline: bool
    """Draw a stencil's openings as outlines, to save toner."""
    engrave: bool
    """Make a tag's lines to cut and to mark, for a laser or an engraver."""
    color: str
    """The paint: a name, or a code such as #f25400."""
    background: str
    """A colour behind a wall mark."""
    dpi: float
    """The dots an inch of a PNG, and the grid that barcodes keep to."""
    columns: Mapping[str, str]
    """Say what a column holds, such as Ref=id or Notes=ignore."""
    kind: str
    """The kind of mark, for rows that do not show it."""
    day_first: bool
    """Read 03/04 as 3 April."""
    month_first: bool
    """Read 03/04 as 4 March."""
    encoding: str
    """The file's encoding, such as cp1251."""
    worksheet: str
    """Read only this sheet of a workbook."""
