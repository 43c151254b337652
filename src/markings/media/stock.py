"""Sticker stocks: TOML files that give a sheet's cells."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from markings.media.paper import PAPERS, Paper, Size, paper_size
from markings.messages import FieldError, InputError, Message, Place, suggest
from markings.scene.items import Box, Point
from markings.storage.home import read_toml, template_files
from markings.validation.controls import about
from markings.validation.model import Model, NotBoolean, SizeText, parse_size, validate

Length = Annotated[float, Field(ge=0, le=5000), NotBoolean]
Cells = Annotated[int, Field(ge=1, le=60), NotBoolean]
_ROUNDING = 0.3  # mm of tolerance; makers round their figures, and ink keeps far from a sticker's edge
_TOO_MANY_TO_LIST = 40  # names of stocks, in one error


def _split_pair(value: object) -> object:
    """Return the parts of a text such as "7.5,21.5" or "99x50.8", and any other value unchanged."""
    if not isinstance(value, str):
        return value
    return re.split(r"\s*[,;x×]\s*|\s+", value.strip())


Pair = Annotated[tuple[Length, Length], BeforeValidator(_split_pair)]


class Stock(Model):
    """A sheet of stickers of one size, in one grid. Lengths are in mm."""

    format: Literal[1] = 1
    description: str = ""
    also: tuple[str, ...] = ()  # other names for the same sheet
    page: Paper = about("Paper", "a4, letter, or a size in mm.", metavar="PAPER", example="a4")
    label: SizeText = about(
        "One sticker, mm", "Its width and height, such as 96x50.8.", metavar="WxH", example="96x50.8"
    )
    columns: Cells = about("Stickers across", "How many are in a row.", example="2")
    rows: Cells = about("Stickers down", "How many are in a column.", example="5")
    offset: Pair = about(
        "First corner: from the left, from the top",
        "In mm, from the page's edges to the first sticker.",
        metavar="X,Y",
        example="7.5,21.5",
        shape="text",
    )
    pitch: Pair | None = about(
        "Corner to next corner: across, down",
        "In mm. Leave it out if the stickers touch.",
        None,
        metavar="X,Y",
        example="99,50.8",
        shape="text",
    )

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        self._check_no_overlap()
        self._check_on_page()
        return self

    def _check_no_overlap(self) -> None:
        """Raise FieldError if neighbouring stickers would overlap, across or down."""
        counts = (self.columns, self.rows)
        for count, pitch, side in zip(counts, self._pitch(), parse_size(self.label), strict=True):
            if count > 1 and pitch < side - _ROUNDING:
                fault = Message(
                    "pitch-too-small",
                    "A pitch of {pitch:g} makes {side:g} mm labels overlap. Give {side:g} or more.",
                    pitch=pitch,
                    side=side,
                )
                raise FieldError(fault, "pitch")

    def _check_on_page(self) -> None:
        """Raise FieldError unless the last sticker ends on the page."""
        last_cell = self.cells()[-1]
        width, height = paper_size(self.page)
        if last_cell.right > width + _ROUNDING or last_cell.bottom > height + _ROUNDING:
            fault = Message(
                "labels-off-page",
                "The labels end at {right:g} × {bottom:g} mm, off the page. Check the offset, pitch, columns and rows.",
                right=last_cell.right,
                bottom=last_cell.bottom,
            )
            raise FieldError(fault)

    def _pitch(self) -> tuple[float, float]:
        """Return the step from one sticker to the next, across and down. With no pitch given, stickers touch."""
        return self.pitch or parse_size(self.label)

    def measures(self) -> dict[str, object]:
        """Return the sheet's geometry as numbers, which are equal for two stocks that print alike."""
        return {
            "page": paper_size(self.page),
            "label": parse_size(self.label),
            "pitch": self._pitch(),
            **self.model_dump(include={"columns", "rows", "offset"}),
        }

    def cells(self) -> list[Box]:
        """Return the box of each sticker on the page, in reading order."""
        return grid_cells(parse_size(self.label), self.columns, self.rows, self.offset, self._pitch())


def grid_cells(size: Size, columns: int, rows: int, corner: Point, pitch: Size) -> list[Box]:
    """Return the cells of a grid in reading order. The first is at `corner`, and `pitch` is the step to the next."""
    width, height = size
    first_left, first_top = corner
    across, down = pitch
    cells = []
    for row in range(rows):
        for column in range(columns):
            left = first_left + column * across
            top = first_top + row * down
            cells.append(Box(left, top, left + width, top + height))
    return cells


def read_stock(path: Path) -> Stock:
    """Return the stock in a TOML file, or raise InputError with the file's faults."""
    return validate(Stock, read_toml(path), Place(str(path)))


def usable_stocks() -> dict[str, Stock]:
    """Return every stock by the name of its file, leaving out the files that are at fault."""
    usable = {}
    for name, path in template_files("stock").items():
        with suppress(InputError):
            usable[name] = read_stock(path)
    return usable


def stocks_by_any_name() -> dict[str, Stock]:
    """Return every usable stock under the name of its file, and under each of its other names."""
    by_name = {}
    for name, stock in usable_stocks().items():
        for alias in (name, *stock.also):
            by_name[alias] = stock
    return by_name


def find_stock(name: str) -> Stock | None:
    """Return the stock of that name, or None if the name is that of plain paper.

    Avery's stocks are also found by their part number alone. Raise FieldError for an unknown name, and InputError if
    the stock's file is at fault.
    """
    path = template_files("stock").get(name)
    if path:
        return read_stock(path)
    looks_like_size = name[:1].isdigit() and not name.isdigit()  # 300x600 is a size, and 5160 a part number
    if name in PAPERS or looks_like_size:
        paper_size(name)  # raises if it is no usable size
        return None
    known = stocks_by_any_name()
    stock = known.get(name) or known.get(f"avery-{name}")
    if stock:
        return stock
    raise FieldError(_unknown_stock(name))


def _unknown_stock(name: str) -> Message:
    """Return the refusal of a name that is no stock or paper, with the way to find the right one."""
    names = [*template_files("stock"), "a4", "letter"]
    if len(names) < _TOO_MANY_TO_LIST:
        # Part numbers that differ by one character have other sizes, so no near name is offered as the same.
        fix = suggest("", names)
    else:
        fix = Message("list-the-stocks", "See them with <<list stocks>>.")
    fault = Message("not-stock", "{name!q} is not a stock or a paper.", name=name)
    return fault.then(fix, Message("own-stocks", "Your own stocks go in templates/stock."))
