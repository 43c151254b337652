"""Define the tables that CSV files and workbooks are both read into, and the records that their rows become."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from markings.messages import Message, Problem, Source
from markings.workbooks.sheet import MAX_ROWS, Row, Sheet

# A cell can be huge, so only this many of its characters are compared with known headings, words and phrases.
MATCH_LENGTH = 200
TOO_MANY_ROWS = Message("too-many-rows", "Has over {max_rows:,} rows. Split the list.", max_rows=MAX_ROWS)


class Table(NamedTuple):
    """The filled rows of one CSV file, one sheet, or one survey's JSON.

    A cell's text is a plain str, or a `Shown` if the workbook knows more of the cell than its text.
    """

    name: str  # as messages give it
    head: list[Row]  # the first rows, where the headings are looked for
    rest: Iterator[Row]  # the other rows, which can be read only once
    sheet: Sheet | None = None  # None for a text file
    widths: dict[int, int] | None = None  # of a text file: the cells in each row of the head, empty ones too

    def rows(self, after: int = 0) -> Iterator[Row]:
        """Yield each row below the head's row number `after`. This uses up `rest`."""
        yield from (row for row in self.head if row.number > after)
        yield from self.rest


class Cell(NamedTuple):
    """The text that a row gives for a field, and where it stands."""

    text: str
    column: str  # as messages give it: its quoted heading, or its letter
    heading: str = ""
    is_named_by_user: bool = False  # its column was given with the option `columns`


class Record(NamedTuple):
    """One row's filled cells, by the field that each gives."""

    table: str  # the table's name
    row: int
    cells: dict[str, list[Cell]]  # a field such as hazards may have several columns
    columns: dict[str, str]  # the column of every field, filled or not; shared by a table's records
    unused: Sequence[Cell] = ()  # the filled cells whose headings name no field
    ties: Mapping[str, Problem] = {}  # the fault of each field that has two columns, should it be used
    boxes: Mapping[str, str] = {}  # values that only a form has a place for

    def source(self, column: str = "") -> Source:
        """Return the place of this row, or of its cell in `column`."""
        return Source(self.table, self.row, column)

    def text(self, field: str) -> str:
        """Return the text of the field's first cell, or "" if it has none."""
        if field not in self.cells:
            return ""
        return self.cells[field][0].text


def first_text(row: Row) -> str:
    """Return the text of a row's leftmost filled cell."""
    return row.cells[min(row.cells)]


def has_flaw(text: str) -> bool:
    """Return whether a workbook found a flaw in this cell, such as an error or a formula with no value."""
    return bool(getattr(text, "flaw", None))


def is_date_cell(text: str) -> bool:
    """Return whether a workbook stores this cell as a date or time."""
    return bool(getattr(text, "dated", False))


def is_sum_cell(text: str) -> bool:
    """Return whether a workbook computes this cell as a sum or count, or marks its row as one of totals."""
    return bool(getattr(text, "sums", False))


def merged_width(text: str) -> int:
    """Return how many columns this cell covers, which is 1 unless it is merged."""
    return getattr(text, "across", 1)
