"""Read UN OCHA's USAR Operations Management Tool, where a row has an assessment and then one period of work."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from markings.ids.text import comparison_key
from markings.messages import Message, Problem, notify, quote
from markings.readers import forms
from markings.readers.account import Account
from markings.readers.headings import IGNORE, heading_key
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table, has_flaw, is_date_cell
from markings.workbooks.sheet import Row, column_letters


class _ToolColumn(NamedTuple):
    """How the tool lays out one field."""

    heading_start: str  # folded
    width: int  # cells: an ID, a team or a date is split over two


_TOOL_COLUMNS = {
    "id": _ToolColumn("worksiteid", 2),
    "assessed_by": _ToolColumn("assessmentteamid", 2),
    "assessed_on": _ToolColumn("dateofassessment", 2),
    "triage": _ToolColumn("triagecategory", 1),
    "hazards": _ToolColumn("unusualhazards", 1),
    "team": _ToolColumn("assignedteamid", 2),
    "second_team": _ToolColumn("2ndassignedteamid", 2),
    "level_in_progress": _ToolColumn("asrlevelinprogress", 1),
    "level_status": _ToolColumn("levelstatus", 1),
    "end_date": _ToolColumn("enddateofreportingperiod", 2),
}
_REQUIRED_FIELDS = _TOOL_COLUMNS.keys() - {"second_team"}
_TEAM_FIELDS = ("assessed_by", "team", "second_team")
_ASSESSMENT_FIELDS = {"team": "assessed_by", "date": "assessed_on"}  # an ASR row's fields, and the tool's for them
_PLACEHOLDERS = {"aaa", "00", "dd", "mmm"}  # what the blank tool has in its cells for teams and dates
_MAX_COLUMNS = 200  # in which the headings are looked for


class ToolSheet(NamedTuple):
    """A table that has the tool's layout."""

    table: Table
    heading_row: Row
    first_columns: dict[str, int]  # of each field


def recognise(table: Table) -> ToolSheet | None:
    """Return where the tool's fields are in a table, or None if it is not the tool's sheet.

    Guess: it is if one row has all the tool's headings, with or without the second team's.
    """
    for row in table.head:
        first_columns = _find_fields(row)
        if first_columns.keys() >= _REQUIRED_FIELDS:
            return ToolSheet(table, row, first_columns)
    return None


def _find_fields(row: Row) -> dict[str, int]:
    """Return the leftmost column in which a row has each of the tool's headings."""
    headings = {
        column: comparison_key(text[:MATCH_LENGTH]) for column, text in row.cells.items() if column < _MAX_COLUMNS
    }
    first_columns = {}
    for field, tool_column in _TOOL_COLUMNS.items():
        for column, heading in headings.items():
            if heading.startswith(tool_column.heading_start):
                first_columns[field] = column
                break
    return first_columns


def read_records(sheet: ToolSheet, user_fields: Mapping[str, str], account: Account) -> Iterator[Record | Problem]:
    """Yield the records and faults of the tool's rows.

    Of `user_fields`, only "hazards" and "ignore" count, and only for the columns that are not read anyway.
    """
    table, heading_row, first_columns = sheet
    headings = heading_row.cells
    labels = {column: _label(column, heading) for column, heading in headings.items()}
    label_by_field = {field: labels[column] for field, column in first_columns.items()}
    label_by_field["kind"] = label_by_field["id"]
    other_fields = {
        column: user_fields.get(heading_key(heading))
        for column, heading in headings.items()
        if column not in first_columns.values()
    }
    note = Message(
        "operations-tool",
        "From the USAR Operations Management Tool, only ID, teams, levels, dates, triage and hazards are used.",
    )
    notify(note)
    read_rows = set()
    passed_rows = [row for row in table.head if row.number < heading_row.number]
    for row in table.rows(heading_row.number):
        unused: list[Cell] = []
        record = Record(table.name, row.number, {}, label_by_field, unused)
        for field, column in first_columns.items():
            if text := _join_cells(row, field, column):
                record.cells[field] = [Cell(text, labels[column], headings[column])]
        if not record.cells or _is_sub_headings(record, heading_row):
            passed_rows.append(row)
            continue
        read_rows.add(row.number)
        for column in sorted(other_fields.keys() & row.cells.keys()):
            cell = Cell(row.cells[column], labels[column], headings[column])
            if other_fields[column] == "hazards":
                record.cells.setdefault("hazards", []).append(cell)
            elif other_fields[column] != IGNORE:
                unused.append(cell)
        yield from _split_row(record)
    account.close_table(table, read_rows, passed_rows, {})


def _label(column: int, heading: str) -> str:
    """Return what messages call a column of the tool: its letter and its heading."""
    one_line = " ".join(heading.split())
    return f"{column_letters(column)} {quote(one_line)}"


def _is_sub_headings(record: Record, heading_row: Row) -> bool:
    """Return whether a row is the tool's second line of headings, such as "Sector" and "Number".

    Guess: the row just under the headings is, if its ID has no digit.
    """
    return record.row == heading_row.number + 1 and not re.search(r"\d", record.text("id"))


def _join_cells(row: Row, field: str, first_column: int) -> str:
    """Return the text of a field from all its cells, such as "AUS-01" from "AUS" and "1"; or "" if it is blank."""
    columns = range(first_column, first_column + _TOOL_COLUMNS[field].width)
    texts = [row.cells[column] for column in columns if column in row.cells]
    for text in texts:
        if is_date_cell(text) or has_flaw(text):
            return text  # as it is, since the rest of the reader knows how to take or refuse such a cell
    parts = [text for text in texts if text.lower() not in _PLACEHOLDERS]
    if field in _TEAM_FIELDS:
        # A spreadsheet makes 1 of a team's number 01, and 0 of the placeholder 00.
        parts = [part.zfill(2) for part in parts if part != "0"]
    return "-".join(parts)


def _split_row(record: Record) -> Iterator[Record | Problem]:
    """Yield a record for a row's assessment, if it has one, and then the records for the rest, read as a report."""
    cells = record.cells
    cells["kind"] = [Cell("worksite", record.columns["id"])]
    assessment = {}
    columns = record.columns | {"asr": record.columns["assessed_by"]}
    for field, tool_field in _ASSESSMENT_FIELDS.items():
        columns[field] = record.columns[tool_field]
        if tool_field in cells:
            assessment[field] = cells.pop(tool_field)
    if assessment and "id" in cells:
        level = Cell(forms.TRIAGE_LEVEL, record.columns["assessed_by"])
        site = {"id": cells["id"], "kind": cells["kind"], "asr": [level]}
        if "triage" in cells:  # it belongs to the assessment, whose date says how new it is
            assessment["triage"] = cells.pop("triage")
        yield record._replace(cells=site | assessment, columns=columns, unused=())
    yield from forms.split_report(record)
