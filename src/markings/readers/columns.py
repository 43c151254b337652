"""Sort the cells of a row into a record, by the field of each column."""

from collections import Counter
from collections.abc import Iterator

from markings.messages import Message, Problem, Source, quote
from markings.readers.forms import Form
from markings.readers.headings import IGNORE, REPEATABLE, Headings
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table
from markings.workbooks.sheet import Row, column_letters

_ONLY_ON_FORMS = ("address", "gps", "time")  # a list may have several columns for each; the first is used


class Columns:
    """The columns under one row of headings.

    A column's *label* is what messages call it: its quoted heading, or its letter if that is missing or not unique.
    """

    def __init__(self, table: Table, headings: Headings) -> None:
        self._table = table
        self._form = Form(headings)
        self._heading_row = headings.row
        self._unique_labels = _unique_labels(headings.row)
        self._fields: dict[int, str] = {}
        self._label_by_field: dict[str, str] = {}
        self._ties: dict[str, Problem] = {}
        for column, field in headings.fields.items():
            meaning = field if column in headings.user_columns else self._form.meaning_of(field)
            if meaning:
                self._use_column(column, meaning)
        self.headings = headings._replace(fields=self._fields)

    def _use_column(self, column: int, field: str) -> None:
        is_repeat = field in self._label_by_field
        if is_repeat and field in _ONLY_ON_FORMS:
            return
        if is_repeat and field not in REPEATABLE:
            fault = Message(
                "two-columns",
                "This and column {columns} both give the {field}. Rename one, or set it aside with `columns` "
                '"{titles}=ignore".',
                columns=self._label_by_field[field],
                field=field,
                titles=self._heading_row.cells.get(column, ""),
            )
            source = Source(self._table.name, self._heading_row.number, self._label(column))
            self._ties[field] = Problem(fault, source.where)
        self._fields[column] = field
        self._label_by_field[field] = self._label(column)

    def _label(self, column: int) -> str:
        return self._unique_labels.get(column) or column_letters(column)

    def used_labels(self) -> dict[int, str]:
        """Return the label of each column that is read."""
        return {column: self._label(column) for column, field in self._fields.items() if field != IGNORE}

    def read_row(self, row: Row) -> Iterator[Record | Problem]:
        """Yield the faults in a row, and its record. A row of a report form may make several records."""
        unused: list[Cell] = []
        record = Record(self._table.name, row.number, {}, self._label_by_field, unused, self._ties)
        for column, text in row.cells.items():
            field = self._fields.get(column)
            heading = self._heading_row.cells.get(column, "")
            cell = Cell(text, self._label(column), heading, column in self.headings.user_columns)
            if field == IGNORE:
                continue
            if field:
                record.cells.setdefault(field, []).append(cell)
            elif self._is_under_headings(column):
                unused.append(cell)
            else:
                fault = Message(
                    "past-last-heading",
                    "{text!q} lies past the last heading. Put quotes round text that holds the separator.",
                    text=text,
                )
                yield Problem(fault, record.source(cell.column).where)
        yield from self._form.interpret(record)

    def _is_under_headings(self, column: int) -> bool:
        """Return False for a cell of a text file that lies past the last heading, which means a stray separator."""
        widths = self._table.widths
        if widths is None:
            return True
        return column < (widths.get(self._heading_row.number) or max(self._heading_row.cells) + 1)


def _unique_labels(heading_row: Row) -> dict[int, str]:
    """Return the quoted heading of each column whose heading no other column shares."""
    labels = {column: quote(" ".join(text[:MATCH_LENGTH].split())) for column, text in heading_row.cells.items()}
    uses = Counter(labels.values())
    return {column: label for column, label in labels.items() if uses[label] == 1}
