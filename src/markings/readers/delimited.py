"""Split CSV, TSV and plain lists of IDs into a table."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from markings.ids.dvi import looks_like_number
from markings.messages import InputError, Message, Problem, at_row, in_file
from markings.readers.headings import find_headings
from markings.readers.id_shapes import SECTOR_WORKSITE
from markings.readers.options import Reading
from markings.readers.table import TOO_MANY_ROWS, Table
from markings.workbooks.sheet import MAX_CELLS, MAX_ROWS, MAX_TITLE_ROWS, Row

_SEPARATORS = ",;\t|"  # of two that score the same, the earlier is taken
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\r\n]+', re.I)  # Excel's own first line, which it does not show
_SAMPLE_LENGTH = 200_000  # characters in which each separator is tried
# These two count empty cells and lines as well, so they are looser than the limits on filled ones.
_MAX_SEPARATORS = 4 * MAX_CELLS
_MAX_LINES = 4 * MAX_ROWS


class _Score(NamedTuple):
    """How well a separator suits a text. The greater score wins."""

    known_headings: int
    tie_break: int


def read_table(text: str, name: str, reading: Reading) -> Table:
    """Return the table in the text of the file called `name`.

    Raise InputError if it is too large, or a quotation mark is not closed. Rows after the head are parsed only as they
    are read, so the error may come then.
    """
    if declared := _SEPARATOR_LINE.match(text):
        separator = declared[1]
        text = text[declared.end() :]
    else:
        separator = _guess_separator(text, reading)
    _check_size(text, separator, name)
    text = _strip_blanks_after_quotes(text, separator)
    widths: dict[int, int] = {}
    rows = _filled_rows(text, separator, name, widths)
    head = list(islice(rows, MAX_TITLE_ROWS))
    return Table(in_file(name), head, rows, widths=widths)


def _guess_separator(text: str, reading: Reading) -> str:
    """Return the character that separates the cells.

    Guess: it is the one that shows the most headings that we know.
    """
    return max(_SEPARATORS, key=lambda separator: _score_separator(text, separator, reading))


def _score_separator(text: str, separator: str, reading: Reading) -> _Score:
    lines = _first_lines(text, separator)
    widest = max(map(len, lines), default=0)
    rows = [_make_row(index, cells) for index, cells in enumerate(lines)]
    headings = find_headings(rows, reading.columns)
    if not headings:
        # Prefer one that splits the lines, so that a second column cannot pass for part of an ID.
        return _Score(0, widest)
    width = len(lines[headings.row.number])
    if width == 1:
        # Under a single heading, prefer one that leaves the lines whole.
        return _Score(len(headings.fields), -widest)
    return _Score(len(headings.fields), width)


def _first_lines(text: str, separator: str) -> list[list[str]]:
    """Return the cells of the lines in which headings may stand, as far as they can be parsed."""
    reader = csv.reader(io.StringIO(text[:_SAMPLE_LENGTH], newline=""), delimiter=separator)
    lines = []
    with suppress(csv.Error):
        for cells in islice(reader, MAX_TITLE_ROWS):
            lines.append(cells)
    return lines


def _check_size(text: str, separator: str, name: str) -> None:
    if text.count(separator) > _MAX_SEPARATORS:
        fault = Message("too-many-cells", "Has over {max_cells:,} cells. Split the list.", max_cells=_MAX_SEPARATORS)
        raise InputError(Problem(fault, name))
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise InputError(Problem(TOO_MANY_ROWS, name))


def _strip_blanks_after_quotes(text: str, separator: str) -> str:
    """Return the text without blanks between a closing quote and the end of its cell.

    They are common and harmless, but a strict CSV reader refuses them.
    """
    escaped = re.escape(separator)
    after_closing_quote = f'(?<=[^"{escaped}\n]")'
    before_end_of_cell = f"(?={escaped}|\r|$)"
    return re.sub(f"{after_closing_quote}[ \xa0]++{before_end_of_cell}", "", text, flags=re.M)


def _make_row(number: int, cells: list[str]) -> Row:
    """Return a row of the filled cells, without the blanks and zero-width marks around each."""
    filled = {}
    for column, cell in enumerate(cells):
        if not cell:
            continue
        text = cell.strip().strip("\ufeff\u200b").strip()
        if text:
            filled[column] = text
    return Row(number, filled)


def _parse(text: str, separator: str) -> Iterator[list[str]]:
    """Yield the cells of each row. Raise csv.Error for a quote that is not closed, as it would swallow rows."""
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    while (start := lines.tell()) < len(text):
        lines_before = reader.line_num
        try:
            cells = next(reader)
        except csv.Error:
            line = text[start : lines.tell()]
            if reader.line_num > lines_before + 1 or line.count('"') % 2:
                raise
            # Its quotes are closed, and a cell goes on after them: "Las Palmas" block 3.
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        if reader.line_num > lines_before + 1 and any(_has_swallowed_row(cell, separator) for cell in cells):
            raise csv.Error("A stray quotation mark has closed one that was left open.")
        yield cells


def _has_swallowed_row(cell: str, separator: str) -> bool:
    """Return whether a later line of a cell is like a row: an ID such as C-5 or a PM number, and then a separator."""
    starts = [line.partition(separator)[0] for line in cell.splitlines()[1:] if separator in line]
    return any(SECTOR_WORKSITE.fullmatch(start) or looks_like_number(start) for start in starts)


def _filled_rows(text: str, separator: str, name: str, widths: dict[int, int]) -> Iterator[Row]:
    """Yield each row that is not empty, and put the width of each row of the head in `widths`."""
    number = 0
    filled_count = 0
    try:
        for number, cells in enumerate(_parse(text, separator), 1):
            row = _make_row(number, cells)
            if not row.cells:
                continue
            filled_count += 1
            if filled_count <= MAX_TITLE_ROWS:
                widths[number] = len(cells)
            if filled_count > MAX_ROWS + MAX_TITLE_ROWS:
                raise InputError(Problem(TOO_MANY_ROWS, name))
            yield row
    except csv.Error as error:
        where = at_row(in_file(name), number + 1)
        raise InputError(Problem(_explain_csv_error(error), where)) from None


def _explain_csv_error(error: csv.Error) -> Message:
    """Return the fault to report for a row that cannot be parsed.

    Guess: any error but an overlong cell comes from a quotation mark that is not closed.
    """
    if "limit" in str(error):
        return Message(
            "cell-too-long",
            'A cell is far too long, or its quotation mark is not closed. Close it, and write "" for one inside text.',
        )
    return Message("quote-not-closed", 'A quotation mark is not closed. Close it, and write "" for one inside text.')
