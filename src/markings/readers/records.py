"""Walk down a table with headings, or a plain list of IDs, and yield its records."""

from collections.abc import Iterator

from markings.messages import InputError, Message, Problem, Source
from markings.readers import forms
from markings.readers.account import Account
from markings.readers.asides import Asides
from markings.readers.columns import Columns
from markings.readers.headings import Headings, find_next_headings, parse_user_fields
from markings.readers.id_shapes import looks_like_full_id, looks_like_id
from markings.readers.identity import explain_no_id_column
from markings.readers.options import Reading
from markings.readers.sectors import Sectors
from markings.readers.spans import apply_merged_headings, join_id_boxes
from markings.readers.table import Cell, Record, Table
from markings.workbooks.sheet import Row, column_letters


def read_with_headings(
    table: Table, headings: Headings, reading: Reading, account: Account, sectors: Sectors
) -> Iterator[Record | Problem]:
    """Yield the records and faults of the rows below a table's headings, and enter every row in the account.

    `account` and `sectors` are shared by all the tables of a file.
    """
    user_fields = parse_user_fields(reading.columns)
    has_free_ids = reading.kind == "label"
    passed_rows = [row for row in table.head if row.number < headings.row.number]
    # A Sector Assessment is a form with a list in its middle. What is above and below the list is about other things.
    is_assessment = forms.is_sector_assessment(table)
    sectors.start_table(table, passed_rows, forms.find_assessed_sector(passed_rows) if is_assessment else None)
    if not is_assessment:
        yield from _refuse_ids_above_headings(table, passed_rows, headings)

    columns = Columns(table, apply_merged_headings(headings, table))
    asides = Asides(columns.headings, has_free_ids=has_free_ids)
    read_rows: set[int] = set()
    for row, is_last in _flag_last(table.rows(headings.row.number)):
        if is_assessment:
            row = join_id_boxes(row, headings)
        if is_assessment and asides.in_footer:
            passed_rows.append(row)
        elif next_headings := find_next_headings(row, columns.headings, user_fields):
            columns = Columns(table, next_headings)
            asides = Asides(columns.headings, has_free_ids=has_free_ids)
            passed_rows.append(row)
        elif asides.is_aside(row, is_last=is_last):
            passed_rows.append(row)
            sectors.see_passed_row(row)
        else:
            read_rows.add(row.number)
            for result in columns.read_row(row):
                yield sectors.check_record(result) if isinstance(result, Record) else result
    for row in () if is_assessment else passed_rows:
        account.check_passed_row(table, row)
    account.close_table(table, read_rows, passed_rows, columns.used_labels())


def read_without_headings(table: Table, account: Account) -> Iterator[Record]:
    """Yield a record for each ID in a plain list. Raise InputError if a row has more than one cell."""
    # Each row is judged as if its one cell were in column A, under the heading "id".
    asides = Asides(Headings(Row(0, {}), {0: "id"}))
    passed_rows: list[Row] = []
    read_rows: set[int] = set()
    for row, is_last in _flag_last(table.rows()):
        column, *other_columns = row.cells
        if other_columns and not any(map(looks_like_id, row.cells.values())):
            raise InputError(Problem(explain_no_id_column(row.cells.values()), table.name))
        if other_columns:
            fault = Message(
                "columns-without-headings",
                "This row has more than one column, and the list has no headings. Add a first row that names them, "
                'such as "id" and "copies".',
            )
            source = Source(table.name, row.number, column_letters(other_columns[0]))
            raise InputError(Problem(fault, source.where))
        text = row.cells[column]
        if asides.is_aside(Row(row.number, {0: text}), is_last=is_last):
            passed_rows.append(row)
        else:
            read_rows.add(row.number)
            label = column_letters(column)
            yield Record(table.name, row.number, {"id": [Cell(text, label)]}, {"id": label})
    account.close_table(table, read_rows, passed_rows, {})


def _flag_last(rows: Iterator[Row]) -> Iterator[tuple[Row, bool]]:
    """Yield each row, and whether it is the last."""
    row = next(rows, None)
    while row is not None:
        following = next(rows, None)
        yield row, following is None
        row = following


def _refuse_ids_above_headings(table: Table, title_rows: list[Row], headings: Headings) -> Iterator[Problem]:
    """Yield a fault for each ID above the headings. It is no title, and must not be passed over."""
    for row in title_rows:
        for column in headings.id_columns():
            text = row.cells.get(column, "")
            if looks_like_full_id(text):
                fault = Message(
                    "id-above-headings",
                    "{text!q} stands above the headings in row {row}. Move it below them.",
                    text=text,
                    row=headings.row.number,
                )
                yield Problem(fault, Source(table.name, row.number).where)
