"""Sort the cells of a row into a record, by the field of each column."""

from collections import Counter
from collections.abc import Iterator

from markings.ids.dvi import looks_like_number
from markings.ids.text import comparison_key
from markings.messages import InputError, Message, Problem, Source, quote
from markings.readers.forms import Form
from markings.readers.headings import IGNORE, Headings, field_for_heading
from markings.readers.remarks import Remarks
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table
from markings.readers.words import vocabulary
from markings.workbooks.sheet import Row, column_letters

_REPEATABLE = ("hazards", "related", "entries", IGNORE)  # fields that may have several columns, all of them used
_ONLY_ON_FORMS = ("address", "gps", "time")  # a list may have several columns for each; the first is used
_ANSWER_LENGTH = 20  # characters in which a yes or no is looked for


class Columns:
    """The columns under one row of headings.

    A column's *label* is what messages call it: its quoted heading, or its letter if that is missing or not unique.
    """

    def __init__(self, table: Table, headings: Headings, remarks: Remarks) -> None:
        """Work out which columns are used. Raise InputError if two give a field that can have only one."""
        self._table = table
        self._remarks = remarks
        self._form = Form(headings)
        self._heading_texts = headings.row.cells
        self._unique_labels = _unique_labels(headings.row)
        self._width = _count_columns(table, headings.row)
        self._fields: dict[int, str] = {}
        self._label_by_field: dict[str, str] = {}
        for column, field in headings.fields.items():
            if column in headings.user_columns or not self._form.means_something_else(field):
                self._use_column(column, field, headings.row.number)
        self.headings = headings._replace(fields=self._fields)

    def _use_column(self, column: int, field: str, heading_row: int) -> None:
        is_repeat = field in self._label_by_field
        if is_repeat and field in _ONLY_ON_FORMS:
            return
        if is_repeat and field not in _REPEATABLE:
            fault = Message(
                "two-columns",
                "This and column {columns} both give the {field}. Rename one, or set it aside with `columns` "
                '"{titles}=ignore".',
                columns=self._label_by_field[field],
                field=field,
                titles=self._heading_texts.get(column, ""),
            )
            source = Source(self._table.name, heading_row, self._label(column))
            raise InputError(Problem(fault, source.where))
        self._fields[column] = field
        self._label_by_field[field] = self._label(column)

    def _label(self, column: int) -> str:
        return self._unique_labels.get(column) or column_letters(column)

    def used_labels(self) -> dict[int, str]:
        """Return the label of each column that is read."""
        return {column: self._label(column) for column, field in self._fields.items() if field != IGNORE}

    def read_row(self, row: Row) -> Iterator[Record | Problem]:
        """Yield the faults in a row, and its record. A row of a report form may make several records."""
        record = Record(self._table.name, row.number, {}, self._label_by_field)
        unused_columns = []
        for column, text in row.cells.items():
            field = self._fields.get(column)
            if field == "hazards":
                if hazard := self._read_hazard(column, text):
                    record.cells.setdefault(field, []).append(Cell(hazard, self._label(column)))
            elif field == IGNORE:
                continue
            elif field:
                record.cells.setdefault(field, []).append(Cell(text, self._label(column)))
            elif self._table.sheet or column < self._width:
                unused_columns.append(column)
            else:  # in a text file, a cell past the last heading means a stray separator
                fault = Message(
                    "past-last-heading",
                    "{text!q} lies past the last heading. Put quotes round text that holds the separator.",
                    text=text,
                )
                yield Problem(fault, record.source(column_letters(column)).where)
        if unused_columns:
            self._report_unused(row, unused_columns, record)
            yield from self._form.interpret(record._replace(has_unused_cells=True))
        elif record.cells:
            yield from self._form.interpret(record)

    def _read_hazard(self, column: int, text: str) -> str | None:
        """Return the hazard that a cell in a column of hazards gives, or None if it gives none.

        Guess: under a heading that names a hazard, as "Gas" does, a yes means the heading and a no means nothing. Any
        heading is taken to name one, unless it is a question or a word for hazards.
        """
        answer = vocabulary("flag").get(comparison_key(text[:_ANSWER_LENGTH]))
        if not answer:
            return text
        heading = self._heading_texts.get(column, "")[:MATCH_LENGTH]
        if not heading or "?" in heading or field_for_heading(heading) == "hazards":
            return text
        return self._heading_texts[column] if answer == "yes" else None

    def _report_unused(self, row: Row, unused_columns: list[int], record: Record) -> None:
        """Tell the remarks of a row's cells that give no field."""
        is_worksite = _seems_to_be_worksite(record)  # only a worksite has a place for hazards
        for column in unused_columns:
            label = self._label(column)
            self._remarks.unused_columns[label] = None
            if is_worksite:
                heading = self._heading_texts.get(column, "")
                self._remarks.check_unused_cell(Cell(row.cells[column], label), heading, record)


def _unique_labels(heading_row: Row) -> dict[int, str]:
    """Return the quoted heading of each column whose heading no other column shares."""
    labels = {column: quote(" ".join(text[:MATCH_LENGTH].split())) for column, text in heading_row.cells.items()}
    uses = Counter(labels.values())
    return {column: label for column, label in labels.items() if uses[label] == 1}


def _count_columns(table: Table, heading_row: Row) -> int:
    """Return the width of a row of headings, with the empty cells at its end if those are known."""
    if table.widths and heading_row.number in table.widths:
        return table.widths[heading_row.number]
    return max(heading_row.cells, default=0) + 1


def _seems_to_be_worksite(record: Record) -> bool:
    """Return whether a record is of a worksite, as far as can be told before `identity` works out its kind.

    Guess: a row with an ID is, unless it gives another kind, a victim's number, or a PM or AM number.
    """
    cells = record.cells
    if "kind" in cells:
        return field_for_heading(record.text("kind")[:MATCH_LENGTH]) == "worksite"
    site = record.text("worksite") or record.text("id")
    if "/" in site or ("worksite" in cells and "number" in cells):
        return False  # a victim
    if "pm" in cells or looks_like_number(site) or looks_like_number(record.text("number")):
        return False  # a tag
    return bool(site) or "number" in cells
