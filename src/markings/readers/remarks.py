"""Tell the user what a list has that is not read, and refuse the list if that may be a hazard or an ID."""

from enum import Enum, auto
from typing import NamedTuple

from markings.ids.text import comparison_key, unaccented
from markings.messages import Message, Problem, Source, listing, notify, quote, some
from markings.readers.forms import starts_with_phrase
from markings.readers.headings import field_for_heading, strip_form_code
from markings.readers.id_shapes import SECTOR_WORKSITE
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table
from markings.readers.words import has_hazard_word, no_hazard_answers, word_pattern
from markings.workbooks.sheet import Row

# How many things one note names
_MAX_QUOTED = 20  # rows or comments
_MAX_NAMED = 100  # columns, or ranges of rows

# How many characters are searched for a hazard, and how many are quoted
_SEARCHED_OF_CELL = 2000
_SEARCHED_OF_ROW = 300
_QUOTED_OF_COMMENT = 60
_QUOTED_OF_ROW = 40


class _Suspicion(Enum):
    """Which cells of an unused column may be hazards, to judge by its heading."""

    NO_CELL = auto()
    CELLS_WITH_HAZARD_WORDS = auto()
    EVERY_CELL = auto()


class _Part(NamedTuple):
    """A column or a row of a table, which gets one fault at most."""

    table: str
    name: str  # the column's label, or the row's number


class Remarks:
    """What reading one file leaves out or doubts, gathered so that each thing is reported once."""

    def __init__(self, file_name: str) -> None:
        self.unused_columns: dict[str, None] = {}  # their labels, as an ordered set
        self._file_name = file_name
        self._doubts: dict[_Part, Problem] = {}
        self._suspicion_by_heading: dict[str, _Suspicion] = {}

    def check_unused_cell(self, cell: Cell, heading: str, record: Record) -> None:
        """Keep a fault if a worksite's cell, in a column that gives no field, may be its ID or a hazard."""
        part = _Part(record.table, cell.column)
        if part in self._doubts:
            return
        if _may_be_the_id(cell.text, record):
            fault = Message(
                "may-be-the-id",
                '{text!q} looks like the worksite\'s ID, and its column is not used. Give `columns` "{heading}=id", or '
                '"{heading}=ignore".',
                text=cell.text,
                heading=heading or cell.column,
            )
        elif self._may_be_hazard(cell.text, heading):
            fault = Message(
                "may-be-hazard",
                '{text!q} may be a hazard, and its column is not used. Give `columns` "{heading}=hazards" to paint '
                'it, or "{heading}=ignore".',
                text=cell.text,
                heading=" ".join(heading.split())[:MATCH_LENGTH] or cell.column,
            )
        else:
            return
        self._doubts[part] = Problem(fault, record.source(cell.column).where)

    def _may_be_hazard(self, text: str, heading: str) -> bool:
        if heading not in self._suspicion_by_heading:
            self._suspicion_by_heading[heading] = _judge_heading(heading)
        suspicion = self._suspicion_by_heading[heading]
        if suspicion is _Suspicion.CELLS_WITH_HAZARD_WORDS:
            return has_hazard_word(text[:_SEARCHED_OF_CELL])
        if suspicion is _Suspicion.EVERY_CELL:
            # Folded, the error #N/A would pass for the answer "n/a".
            return "#" in text or comparison_key(text[:MATCH_LENGTH]) not in no_hazard_answers()
        return False

    def check_passed_row(self, table: Table, row: Row) -> None:
        """Point out a hazard in a title or footer, which is painted nowhere.

        That is a fault if the row also names a worksite, and otherwise a note.
        """
        text = " ".join(row.cells.values())[:_SEARCHED_OF_ROW]
        if not _title_tells_of_hazard(row, text):
            return
        where = Source(table.name, row.number).where
        message = Message(
            "hazard-in-title",
            "{text!q} may be a hazard, and is in no worksite's row. If it is one, move it to the hazards column.",
            text=text,
        )
        if SECTOR_WORKSITE.search(text):
            self._doubts[_Part(table.name, str(row.number))] = Problem(message, where)
        else:
            notify(message, where)

    def problems(self) -> list[Problem]:
        """Return the faults that the checks have kept."""
        return list(self._doubts.values())

    def notify_unused_columns(self) -> None:
        """Give one note that names all the file's unused columns, if it has any."""
        if self.unused_columns:
            note = Message(
                "unused-columns",
                'These columns are not used: {unused}. To use one, give `columns` "HEADING=FIELD".',
                unused=some(list(self.unused_columns), _MAX_NAMED),
            )
            notify(note, self._file_name)


def _may_be_the_id(text: str, record: Record) -> bool:
    """Return whether an unused cell may be the real ID of its worksite.

    Guess: if it is like C-5, and the row's ID is a bare number with no sector, then that only numbers the row.
    """
    return bool(SECTOR_WORKSITE.fullmatch(text)) and record.text("id").isdigit() and "sector" not in record.cells


def _judge_heading(heading: str) -> _Suspicion:
    """Return which cells to suspect in an unused column with this heading.

    Guess: none under a heading such as "Address", and all under one with a word such as "safety" or "gas". Under any
    other, and under the forms' own remarks on local safety, only the cell's words can show a hazard.
    """
    if starts_with_phrase(heading, "harmless"):
        return _Suspicion.NO_CELL
    if starts_with_phrase(heading, "remarks"):
        return _Suspicion.CELLS_WITH_HAZARD_WORDS
    words = unaccented(strip_form_code(heading[:MATCH_LENGTH]))
    if word_pattern("hazard_heading").search(words):
        return _Suspicion.EVERY_CELL
    return _Suspicion.CELLS_WITH_HAZARD_WORDS


def _title_tells_of_hazard(row: Row, text: str) -> bool:
    """Return whether a row that is passed over, whose cells make up `text`, may tell of a hazard.

    Guess: it may if it has one or two cells, and a hazard word that is not just a heading, as "Danger" is.
    """
    if len(row.cells) > 2:
        return False
    words = word_pattern("hazard").findall(unaccented(text))
    return any(field_for_heading(word) != "hazards" for word in words)


def notify_comments(table: Table) -> None:
    """Give a note that quotes a sheet's comments and text boxes, if it has any."""
    if not table.sheet or not table.sheet.comments:
        return
    texts = [quote(" ".join(comment.split())[:_QUOTED_OF_COMMENT]) for comment in table.sheet.comments]
    note = Message(
        "comments-not-read",
        "Comments and text boxes are not read: {texts}. Put what matters in a cell.",
        texts=some(texts, _MAX_QUOTED),
    )
    notify(note, table.name)


def notify_passed_rows(table: Table, rows: list[Row]) -> None:
    """Give a note that quotes the rows that were passed over, if there are any."""
    if not rows:
        return
    quoted_rows = []
    for row in rows:
        text = " ".join(row.cells.values())[:_QUOTED_OF_ROW]
        quoted_rows.append(f"{row.number} {quote(text)}")
    note = Message(
        "rows-passed-over",
        "These rows are totals, titles or notes, and are passed over: {rows}.",
        rows=some(quoted_rows, _MAX_QUOTED),
    )
    notify(note, table.name)


def notify_hidden_and_struck(table: Table, read_rows: set[int], read_columns: dict[int, str]) -> None:
    """Give notes on what was read although the sheet hides it or strikes it out.

    `read_rows` has the numbers of the rows that became marks, and `read_columns` the label of each column used.
    """
    sheet = table.sheet
    if not sheet:
        return
    if hidden_rows := sheet.hidden_rows & read_rows:
        note = Message(
            "hidden-rows",
            "These rows are hidden, and are read all the same: {rows}.",
            rows=_format_ranges(hidden_rows),
        )
        notify(note, table.name)
    if struck_rows := sheet.struck_rows & read_rows:
        note = Message(
            "struck-rows",
            "These rows have text that is struck out, and are read all the same: {rows}. Delete what no longer holds.",
            rows=_format_ranges(struck_rows),
        )
        notify(note, table.name)
    if hidden_columns := [label for column, label in read_columns.items() if column in sheet.hidden_columns]:
        note = Message(
            "hidden-columns",
            "These columns are hidden, and are read all the same: {columns}.",
            columns=listing(hidden_columns),
        )
        notify(note, table.name)


def _format_ranges(numbers: set[int]) -> Message:
    """Return row numbers in order, with each run shortened: "2, 5-8"."""
    firsts = sorted(number for number in numbers if number - 1 not in numbers)
    lasts = sorted(number for number in numbers if number + 1 not in numbers)
    ranges = [str(first) if first == last else f"{first}-{last}" for first, last in zip(firsts, lasts, strict=True)]
    return some(ranges, _MAX_NAMED)
