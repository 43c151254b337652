"""CSV, TSV and plain lists of IDs."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

from markings.problems import InputError, Problem
from markings.readers.headings import find_headings
from markings.readers.options import MAX_CELLS, MAX_ROWS, Reading
from markings.readers.table import HEAD, Table

_SEPARATORS = ",;\t|"


def table(text: str, name: str, reading: Reading) -> Table:
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text, re.I):  # Excel's own first line, which it does not show
        text = text[declared.end() :]
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda each: _score(text, each, reading))
    if text.count(separator) > MAX_CELLS:
        raise InputError(Problem(f"Has over {MAX_CELLS:,} cells. Split the list.", name))
    # Blanks between a closing quote and the separator are common, and harmless.
    text = re.sub(f'(?<=[^"{re.escape(separator)}\n]")[ \xa0]+(?={re.escape(separator)}|\r|$)', "", text, flags=re.M)
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row)
            if len(rows) > MAX_ROWS + HEAD:
                raise InputError(Problem(f"Has over {MAX_ROWS:,} rows. Split the list.", name))
    except csv.Error as error:
        long = "limit" in str(error)
        fault = "A cell is far too long, or its quotation" if long else "A quotation"
        where = f"{name}, row {len(rows) + 1}"
        raise InputError(
            Problem(f'{fault} mark is not closed. Close it, and write "" for one inside text.', where)
        ) from None
    return Table(name, rows, ragged=True)


def _score(text: str, separator: str, reading: Reading) -> tuple[int, int]:
    """The separator is the one that shows the most headings; with one column, the one that leaves lines whole."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += islice(csv.reader(io.StringIO(text[:200_000], newline=""), delimiter=separator), HEAD)
    found = find_headings(rows, reading.columns)
    if found:
        return len(found.fields), len(rows[found.row]) if len(rows[found.row]) > 1 else -max(map(len, rows))
    trailing = all(not any(row[1:]) for row in rows) and any(len(row) > 1 for row in rows)
    return 0, 1 if trailing else -max(map(len, rows), default=0)
