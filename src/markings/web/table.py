"""An uploaded list as a table for the page, with each fault at its cell."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from markings.messages import Message, Problem, quote
from markings.readers.headings import find_headings
from markings.readers.options import Reading
from markings.readers.table import Table
from markings.workbooks.sheet import Row, column_letters

MAX_FAULTS = 500  # that are shown
_ROWS_SHOWN = 100  # of each sheet, beside the rows that have faults
_COLUMNS_SHOWN = 60
_LONGEST_CELL = 120  # characters
_LONGEST_HEADING = 200


class _RowName(NamedTuple):
    sheet: str  # empty for a CSV file
    number: int  # 0 for no row


class _Fault(NamedTuple):
    column: str  # as messages name it: its heading in quotes, or its letters
    problem: Problem


def as_tables(tables: list[Table], reading: Reading, problems: Sequence[Problem]) -> dict[str, Any]:
    """Return the `sheets` of `shapes.Table`, and in `faults` those that belong to no row."""
    faults: dict[_RowName, list[_Fault]] = {}
    for problem in problems:
        row, column = _cell_of(problem)
        faults.setdefault(row, []).append(_Fault(column, problem))
    sheets = [_sheet(table, reading, faults) for table in tables if table.head]
    of_no_row = [fault.problem for of_row in faults.values() for fault in of_row]
    return {"sheets": sheets, "faults": [_describe(problem, problem.located) for problem in of_no_row]}


def _cell_of(problem: Problem) -> tuple[_RowName, str]:
    """Return a problem's row and column, from the parameters of the messages that make up its place."""
    params = {message.code: message.params for message in _messages_in(problem.where)}
    sheet = params.get("at-sheet", {}).get("title", "")
    row = params.get("at-row", {}).get("row", 0)
    column = params.get("at-column", {}).get("column", "")
    return _RowName(sheet, row), column


def _messages_in(where: object) -> Iterator[Message]:
    if isinstance(where, Message):
        yield where
        for part in where.params.get("parts", ()):
            yield from _messages_in(part)


def _describe(problem: Problem, detail: Message) -> dict[str, Any]:
    return {"code": problem.code, "detail": detail, "options": problem.message.options()}


def _sheet(table: Table, reading: Reading, faults: dict[_RowName, list[_Fault]]) -> dict[str, Any]:
    """Return one sheet's columns and rows. The faults that it shows are taken out of `faults`."""
    name = table.sheet.name if table.sheet else ""
    headings = find_headings(table.head, reading.columns)
    heading_row = headings.row if headings else _likely_heading_row(table)
    fields = headings.fields if headings else {}
    titles = {column: " ".join(text[:_LONGEST_HEADING].split()) for column, text in heading_row.cells.items()}

    rows = []
    count = 0
    for count, row in enumerate(table.rows(heading_row.number), 1):
        if count <= _ROWS_SHOWN or _RowName(name, row.number) in faults:
            rows.append(row)
    columns = sorted({column for row in (heading_row, *rows) for column in row.cells})[:_COLUMNS_SHOWN]
    index_of = {quote(titles[column]): index for index, column in enumerate(columns) if column in titles}
    index_of |= {column_letters(column): index for index, column in enumerate(columns)}

    def shown(row: Row) -> dict[str, Any]:
        of_row = faults.pop(_RowName(name, row.number), [])
        return {
            "number": row.number,
            "cells": [row.cells.get(column, "")[:_LONGEST_CELL] for column in columns],
            "faults": [
                _describe(problem, problem.message) | {"column": index_of.get(column)} for column, problem in of_row
            ],
        }

    return {
        "name": name,
        "columns": [
            {"heading": titles.get(column) or column_letters(column), "field": fields.get(column)} for column in columns
        ],
        "rows": [shown(row) for row in rows],
        "count": count,
    }


def _likely_heading_row(table: Table) -> Row:
    """Return the row to offer as headings when none is known, so that the user can say what each column holds."""
    widest = max(table.head[:10], key=lambda row: len(row.cells))
    return widest if len(widest.cells) > 1 else Row(0, {})
