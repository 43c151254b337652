"""Keep the account of a file: how many rows were read, and all that was left out. Tell the user of it at the end."""

from markings.messages import Message, Problem, Source, listing, notify, quote, some
from markings.readers.hazards import find_hazard_word, would_lose_hazard
from markings.readers.id_shapes import SECTOR_WORKSITE
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table
from markings.readers.words import has_word
from markings.workbooks.sheet import Row

# How many things one note names
_MAX_QUOTED = 20  # rows, cells or comments
_MAX_NAMED = 100  # columns, or ranges of rows
# How many characters are searched for a hazard, and how many are quoted of a row or a comment
_SEARCHED_LENGTH = 2000
_QUOTED_LENGTH = 60


class Account:
    """What has been read of one file, and what has not. Each filled row but the headings is read, or passed over."""

    def __init__(self, file_name: str) -> None:
        self.unused_columns: dict[str, None] = {}  # their labels, as an ordered set
        self._file_name = file_name
        self._read_count = 0
        self._left_out: list[Problem] = []  # the notes on sheets and rows
        self._hazard_words: dict[Source, list[Row]] = {}  # by unused column: each cell that has some, as a row
        self._faults: dict[Source, Problem] = {}  # at most one for each column or row

    def pass_sheet(self, table: Table, *, has_choices: bool) -> None:
        """Enter a sheet that is no list. Unless it has the choices for another, point out any hazard in it."""
        if not has_choices:
            for row in table.rows():
                self.check_passed_row(table, row)
        note = Message(
            "sheet-passed-over",
            "This sheet has no column of IDs, or holds choices for another, so it is not read. To read it, name "
            "it with `worksheet`.",
        )
        self._left_out.append(Problem(note, table.name))

    def close_table(self, table: Table, read_rows: set[int], passed_rows: list[Row], labels: dict[int, str]) -> None:
        """Enter the rows of a table. `labels` has the label of each column that was used."""
        self._read_count += len(read_rows)
        if passed_rows:
            note = Message(
                "rows-passed-over",
                "These rows are totals, titles or notes, and are passed over: {rows}.",
                rows=_name_rows(passed_rows),
            )
            self._left_out.append(Problem(note, table.name))
        if table.sheet and table.sheet.comments:
            note = Message(
                "comments-not-read",
                "Comments and text boxes are not read: {texts}. Put what matters in a cell.",
                texts=some([quote(_excerpt(comment)) for comment in table.sheet.comments], _MAX_QUOTED),
            )
            self._left_out.append(Problem(note, table.name))
        _notify_hidden_and_struck(table, read_rows, labels)

    def check_passed_row(self, table: Table, row: Row) -> None:
        """Point out a hazard in a title or footer: in a note, or as a fault if the row also names a worksite."""
        text = " ".join(row.cells.values())
        if find_hazard_word(text) is None:
            return
        source = Source(table.name, row.number)
        message = Message(
            "hazard-in-title",
            "{text!q} may be a hazard, and is in no worksite's row. If it is one, move it to the hazards column.",
            text=_excerpt(text),
        )
        if SECTOR_WORKSITE.search(text[:MATCH_LENGTH]) and len(row.cells) <= 2:
            self._faults[source] = Problem(message, source.where)
        else:
            notify(message, source.where)

    def check_for_hazard(self, cell: Cell, record: Record) -> None:
        """Look at a worksite's unused cell. Its heading may make it a fault, and its words may earn it a note."""
        if would_lose_hazard(cell):
            self.refuse_as_hazard(cell, record)
        elif has_word(cell.text[:_SEARCHED_LENGTH], "hazard"):
            column = Source(record.table, 0, cell.column)
            self._hazard_words.setdefault(column, []).append(Row(record.row, {0: cell.text}))

    def refuse_as_hazard(self, cell: Cell, record: Record) -> None:
        """Keep a fault for a cell that may be a hazard and is not painted, unless its column has one already."""
        fault = Message(
            "may-be-hazard",
            '{text!q} may be a hazard, and its column is not used. Give `columns` "{heading}=hazards" to paint '
            'it, or "{heading}=ignore".',
            text=cell.text,
            heading=" ".join(cell.heading[:MATCH_LENGTH].split()),
        )
        column = Source(record.table, 0, cell.column)
        self._faults.setdefault(column, Problem(fault, record.source(cell.column).where))

    def faults(self) -> list[Problem]:
        """Return a fault for each hazard that would be lost."""
        return list(self._faults.values())

    def give_notes(self, mark_count: int) -> None:
        """Give the notes on all that was left out, if anything was. The last of them ends with the counts."""
        for column, cells in self._hazard_words.items():
            note = Message(
                "hazard-words",
                "These rows may tell of a hazard here, which is not painted: {cells}. Move it to the hazards column, "
                'or give `columns` "HEADING=hazards".',
                cells=_name_rows(cells),
            )
            notify(note, column.where)
        notes = self._left_out.copy()
        if self.unused_columns:
            note = Message(
                "unused-columns",
                'These columns are not used: {unused}. To use one, give `columns` "HEADING=FIELD".',
                unused=some(list(self.unused_columns), _MAX_NAMED),
            )
            notes.append(Problem(note, self._file_name))
        counts = Message(
            "rows-and-marks",
            "Rows read: {rows:,}. Marks from them: {marks:,}.",
            rows=self._read_count,
            marks=mark_count,
        )
        for left_out in notes:
            notify(left_out.message.then(counts if left_out is notes[-1] else None), left_out.where)


def _name_rows(rows: list[Row]) -> Message:
    """Return the number of each row, with some of its text unless that is a number, is a repeat, or is one too many."""
    number_by_start: dict[str, int] = {}
    for row in rows:
        text = " ".join(row.cells.values())
        if len(number_by_start) < _MAX_QUOTED and not text.isdigit():
            number_by_start.setdefault(quote(_excerpt(text)), row.number)
    quoted = [f"{number} {start}" for start, number in number_by_start.items()]
    others = _ranges({row.number for row in rows} - set(number_by_start.values()))
    return some([*quoted, *others], _MAX_QUOTED + _MAX_NAMED)


def _excerpt(text: str) -> str:
    """Return the part of a text to quote: its start, or the words around a hazard that comes later."""
    words = " ".join(text[:_SEARCHED_LENGTH].split())
    hazard_at = find_hazard_word(words) or 0
    start = hazard_at - _QUOTED_LENGTH // 3 if hazard_at > _QUOTED_LENGTH * 2 // 3 else 0
    before = "…" if start else ""
    after = "…" if len(words) > start + _QUOTED_LENGTH else ""
    return before + words[start : start + _QUOTED_LENGTH] + after


def _notify_hidden_and_struck(table: Table, read_rows: set[int], labels: dict[int, str]) -> None:
    """Give notes on the rows and columns that were read although the sheet hides them or strikes them out."""
    sheet = table.sheet
    if not sheet:
        return
    if hidden_rows := _ranges(sheet.hidden_rows & read_rows):
        note = Message(
            "hidden-rows",
            "These rows are hidden, and are read all the same: {rows}.",
            rows=some(hidden_rows, _MAX_NAMED),
        )
        notify(note, table.name)
    if struck_rows := _ranges(sheet.struck_rows & read_rows):
        note = Message(
            "struck-rows",
            "These rows have text that is struck out, and are read all the same: {rows}. Delete what no longer holds.",
            rows=some(struck_rows, _MAX_NAMED),
        )
        notify(note, table.name)
    if hidden_columns := [label for column, label in labels.items() if column in sheet.hidden_columns]:
        note = Message(
            "hidden-columns",
            "These columns are hidden, and are read all the same: {columns}.",
            columns=listing(hidden_columns),
        )
        notify(note, table.name)


def _ranges(numbers: set[int]) -> list[str]:
    """Return row numbers in order, with each run shortened: "2", "5-8"."""
    firsts = sorted(number for number in numbers if number - 1 not in numbers)
    lasts = sorted(number for number in numbers if number + 1 not in numbers)
    return [str(first) if first == last else f"{first}-{last}" for first, last in zip(firsts, lasts, strict=True)]
