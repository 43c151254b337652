"""What every format is read into. Only filled cells are kept, so a far cell costs no more than a near one.

Rows are numbered from 1, as a spreadsheet shows them. Columns are indexed from 0.
"""

import re
from bisect import bisect_left, bisect_right
from typing import Literal, NamedTuple

MAX_ROWS = 250_000  # filled rows in one sheet
MAX_CELLS = 5_000_000  # filled cells in one workbook
MAX_TITLE_ROWS = 50  # rows that may stand above the headings

# Limits on what is kept besides the cells, since a small file can describe any amount of it.
MAX_COLUMN_SPAN = 100  # columns of one hidden range, or of one range of choices
MAX_REFERENCE_LENGTH = 300  # characters searched for the range of a drop-down list
MAX_FORMULA_LENGTH = 80  # characters kept of a formula that has no result
_MAX_COMMENTS = 1000  # in one sheet
_MAX_COMMENT_LENGTH = 200

# The start of a formula that totals other cells. In ODS a namespace comes first, as in "of:=SUM(".
TOTAL_FORMULA = re.compile(r"(?i)(?:\w+:)?=?\s*(?:SUM|SUBTOTAL|COUNTA?|COUNTIFS?|SUMIFS?|AVERAGE|AGGREGATE)\(")

# Why a cell's text cannot be trusted.
Flaw = Literal[
    "error",  # it shows an error, such as #N/A
    "uncalculated",  # it has a formula with no stored result
    "concealed",  # it has a value that its format does not show
    "digits-lost",  # its number is too long to be stored exactly
    "unknown-format",  # its format has a fraction, which is not worked out here
    "unreadable",  # what is stored is no value of the cell's type, such as the number NaN
]
VALUE_FAULTS = (ValueError, ArithmeticError, LookupError)  # what the showing of an unreadable value raises


class Shown(str):
    """The text that a cell shows, with details of what lies behind it. A cell that has none is a plain str."""

    number: float | None = None  # its value
    formatted = False  # whether a number format chose its digits
    dated = False  # whether it is formatted as a date or a time
    # In ISO 8601 form. A dated cell has it if it shows a day and a month, and a plain number if it could be a date's
    # serial number.
    moment: str | None = None
    flaw: Flaw | None = None
    sums = False  # whether it totals other cells, or stands in a table's totals row
    across = 1  # how many columns it is merged across; set only in the rows that may be titles or headings


def with_details(text: str, **details: object) -> Shown:
    """Return the text as a Shown with these attributes set, as well as any that it had."""
    cell = Shown(text)
    earlier_details = getattr(text, "__dict__", {})
    vars(cell).update(earlier_details, **details)
    return cell


def unreadable(stored: str) -> Shown:
    """Return the cell for a stored value that cannot be shown. It spoils only itself, and not its workbook."""
    return with_details(stored.strip()[:MAX_FORMULA_LENGTH] or "?", flaw="unreadable")


class Row(NamedTuple):
    """A row that has at least one filled cell."""

    number: int
    cells: dict[int, str]  # by column, from left to right


class CellRange(NamedTuple):
    """A rectangle of cells, which includes its last row and its last column."""

    top: int
    left: int
    bottom: int
    right: int


class _Choices(NamedTuple):
    """The columns that a drop-down list takes its choices from."""

    sheet_name: str
    columns: range


class TooLarge(Exception):
    """The workbook has more rows or cells than may be read."""


class HasPassword(Exception):
    """The workbook is encrypted."""


class Sheet:
    """One worksheet: its filled rows, and what else a person would notice in it."""

    def __init__(self, name: str, visible: bool = True) -> None:
        self.name = name
        self.visible = visible
        self.rows: list[Row] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.struck_rows: set[int] = set()  # those with any text that is struck through
        self.offered: set[int] = set()  # the columns that some drop-down list takes its choices from
        self.comments: list[str] = []
        self.values_only = False  # whether its reader saw nothing but the cells' values

    def add_comment(self, text: str) -> None:
        """Keep the start of a comment or a text box, unless it is blank or the sheet has too many."""
        if text.strip() and len(self.comments) < _MAX_COMMENTS:
            self.comments.append(text[:_MAX_COMMENT_LENGTH])


class Builder:
    """Collects the sheets of one workbook, one after another.

    A format's reader adds a sheet's cells and merges in any order, and then calls `finish_sheet`. All of the sheets
    share one budget of MAX_CELLS, and other work that a small file could multiply is charged to it too. Whatever
    overspends it raises TooLarge.
    """

    def __init__(self) -> None:
        self._sheets: list[Sheet] = []
        self._choices: list[_Choices] = []
        self._budget = MAX_CELLS
        # These two belong to the sheet that is being read.
        self._cells_by_row: dict[int, dict[int, str]] = {}
        self._merges: list[CellRange] = []

    def spend(self, cell_count: int) -> None:
        """Charge the budget. Raise TooLarge if it is overspent, or if the sheet has too many rows."""
        self._budget -= cell_count
        if self._budget < 0 or len(self._cells_by_row) > MAX_ROWS + MAX_TITLE_ROWS:
            raise TooLarge

    def check_room(self, cell_count: int) -> None:
        """Raise TooLarge unless the budget would cover this many more cells."""
        if cell_count > self._budget:
            raise TooLarge

    def add_cell(self, row: int, column: int, text: str) -> None:
        """Keep a cell's text, unless it is blank."""
        if type(text) is str:  # stripping a Shown would lose its details
            text = text.strip()
        if text:
            self.spend(1)
            self._cells_by_row.setdefault(row, {})[column] = text

    def add_merge(self, merge: CellRange) -> None:
        """Note a range of merged cells, which takes effect when the sheet is finished."""
        self.spend(1)
        self._merges.append(merge)

    def add_choices(self, sheet_name: str, first_letters: str, last_letters: str | None) -> None:
        """Note the columns that a drop-down list takes its choices from. None means only the first column.

        Their sheet need not have been read yet.
        """
        first = column_index(first_letters)
        last = column_index(last_letters or first_letters)
        last = min(last, first + MAX_COLUMN_SPAN)
        self._choices.append(_Choices(sheet_name, range(first, last + 1)))

    def mark_totals_row(self, row: int) -> None:
        """Set `sums` on every cell that the row has so far."""
        cells = self._cells_by_row.get(row, {})
        self.spend(len(cells))
        cells.update({column: with_details(text, sums=True) for column, text in cells.items()})

    def finish_sheet(self, sheet: Sheet) -> None:
        """Give the sheet the cells that were added since the last one, and add it to the workbook."""
        row_numbers = self._apply_merges()
        sheet.rows = []
        for number in row_numbers:
            cells = self._cells_by_row[number]
            sheet.rows.append(Row(number, dict(sorted(cells.items()))))
        sheet.hidden_rows.intersection_update(row_numbers)
        sheet.struck_rows.intersection_update(row_numbers)
        self._sheets.append(sheet)
        self._cells_by_row = {}
        self._merges = []

    def finish_workbook(self) -> list[Sheet]:
        """Return the sheets in their order, each with the columns that drop-down lists take from it."""
        sheets_by_name = {sheet.name: sheet for sheet in self._sheets}
        for choices in self._choices:
            if choices.sheet_name in sheets_by_name:
                sheets_by_name[choices.sheet_name].offered.update(choices.columns)
        return self._sheets

    def _apply_merges(self) -> list[int]:
        """Make each merged range show only its top-left cell, and return the numbers of the rows that stay filled."""
        row_numbers = sorted(self._cells_by_row)
        # The texts are taken before anything is cleared, as one range may cover the top-left cell of another.
        texts = [self._cells_by_row.get(merge.top, {}).get(merge.left) for merge in self._merges]
        for merge in self._merges:
            self._clear_covered_cells(merge, row_numbers)
        row_numbers = [number for number in row_numbers if self._cells_by_row[number]]
        for merge, text in zip(self._merges, texts, strict=True):
            if text:
                self._repeat_downward(merge, text, row_numbers)
        return row_numbers

    def _clear_covered_cells(self, merge: CellRange, row_numbers: list[int]) -> None:
        """Remove all but the top-left cell of a merged range. A file may keep values in them, but nobody sees those."""
        columns = range(merge.left, merge.right + 1)
        top_left = (merge.top, merge.left)
        for number in _between(row_numbers, merge.top, merge.bottom):
            cells = self._cells_by_row[number]
            # A range can be thousands of columns wide, so go through whichever of the two is shorter.
            candidates = columns if len(columns) < len(cells) else list(cells)
            self.spend(1 + len(candidates) // 8)  # looking at eight cells is charged as keeping one
            for column in candidates:
                if column in columns and (number, column) != top_left:
                    cells.pop(column, None)

    def _repeat_downward(self, merge: CellRange, text: str, row_numbers: list[int]) -> None:
        """Put a merged cell's text in each filled row that it spans, since it belongs to each of them."""
        filled_rows_above = bisect_left(row_numbers, merge.top)
        if merge.right > merge.left and filled_rows_above < MAX_TITLE_ROWS:
            text = with_details(text, across=merge.right - merge.left + 1)
        for number in _between(row_numbers, merge.top, merge.bottom):
            self._cells_by_row[number][merge.left] = text


def _between(numbers: list[int], first: int, last: int) -> list[int]:
    """Return the part of a sorted list from `first` to `last`, with both included."""
    return numbers[bisect_left(numbers, first) : bisect_right(numbers, last)]


def column_index(letters: str) -> int:
    """Return the index of a column from its capital letters: 0 for A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def column_letters(index: int) -> str:
    """Return the letters of a column from its index: A for 0, and AA for 26."""
    last_letter = chr(ord("A") + index % 26)
    if index < 26:
        return last_letter
    return column_letters(index // 26 - 1) + last_letter
