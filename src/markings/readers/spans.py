"""Apply the headings that are merged across columns, and so say something of each column below them."""

from typing import NamedTuple

from markings.readers.heading_words import ID_FIELDS, field_for_heading
from markings.readers.headings import Headings
from markings.readers.table import MATCH_LENGTH, Table, merged_width
from markings.workbooks.sheet import Row

_MAX_SPAN = 100  # columns
_MAX_ID_PIECE = 4  # characters in one of the boxes that an ID is spread over


class _Span(NamedTuple):
    """A cell that is merged across columns."""

    text: str
    columns: range


def _spans_in(row: Row) -> list[_Span]:
    spans = []
    for column, text in row.cells.items():
        width = min(merged_width(text), _MAX_SPAN)
        if width > 1:
            spans.append(_Span(text[:MATCH_LENGTH], range(column, column + width)))
    return spans


def apply_merged_headings(headings: Headings, table: Table) -> Headings:
    """Return the headings, amended by the merged cells in their own row and in the row just above.

    The columns that the user has named are left as they are.
    """
    fields = dict(headings.fields)
    rows_above = [row for row in table.head if row.number == headings.row.number - 1]
    for row in (*rows_above, headings.row):
        for span in _spans_in(row):
            if any(fields.get(column) in ID_FIELDS for column in span.columns):
                continue  # it is the title of the table
            span_field = field_for_heading(span.text)
            for column in set(span.columns) - headings.user_columns:
                if span_field == "hazards":  # whatever its own heading, such as "Gas" or "Detail"
                    fields[column] = "hazards"
                elif fields.get(column) == "complete" and row is not headings.row and span_field != "worksite":
                    del fields[column]  # under "Paperwork", it is about that, and must not draw the line
    return headings._replace(fields=dict(sorted(fields.items())))


def join_id_boxes(row: Row, headings: Headings) -> Row:
    """Return a row of a form with each ID in one cell, where the form has a box for each character.

    Guess: short cells under a merged ID heading are the pieces of one ID.
    """
    cells = dict(row.cells)
    for span in _spans_in(headings.row):
        start = span.columns.start
        if headings.fields.get(start) not in ID_FIELDS:
            continue
        filled = [column for column in span.columns if column in cells]
        is_spread = any(column != start for column in filled)
        if is_spread and all(len(cells[column]) <= _MAX_ID_PIECE for column in filled):
            pieces = [cells.pop(column) for column in filled]
            joiner = "" if all(len(piece) == 1 for piece in pieces) else "-"
            cells[start] = joiner.join(pieces)
    return Row(row.number, dict(sorted(cells.items())))
