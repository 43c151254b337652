"""Read lists whose columns are the fields of INSARAG's forms.

A field's number differs between editions, so the forms are told apart by their words.
"""

import re
from collections.abc import Iterator

from markings.ids.text import comparison_key
from markings.messages import InputError, Message, Problem, notify
from markings.readers.heading_words import FORM_CODE, field_for_heading, strip_form_code
from markings.readers.headings import Headings
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table, first_text
from markings.readers.words import vocabulary, word_lists
from markings.workbooks.sheet import Row

TRIAGE_LEVEL = "2"  # a triage is always ASR 2

# The fields of a Worksite Report Form that tell of one period of work, and those that say which worksite it was at.
_WORK_FIELDS = ("level_in_progress", "level_status", "end_date", "second_team", "team")
_SITE_FIELDS = ("id", "worksite", "number", "sector", "kind")
_TRIAGE_IS_LEVEL_2 = Message("triage-is-asr-2", "This is a list of Worksite Triage Forms, which are always ASR 2.")
_SECTOR_NAME = re.compile(r"(?i)(sector )?\w{1,12}")


def _starts_with_phrase(text: str, list_name: str) -> bool:
    """Return whether a text, after any form code, starts with a phrase of one list in [forms] of lists.toml."""
    folded = comparison_key(strip_form_code(text[:MATCH_LENGTH]))
    return any(folded.startswith(comparison_key(phrase)) for phrase in word_lists("forms")[list_name])


def refuse_single_form(table: Table) -> None:
    """Raise InputError if a table is the page of one worksite or victim, with its fields down the sheet.

    Guess: it is if one of the first three rows has a form's title, and five or more rows start with a numbered field.
    """
    captions = [first_text(row)[:MATCH_LENGTH] for row in table.head]
    numbered = [text for text in captions if FORM_CODE.match(text) and len(text.split()) > 1]
    if len(numbered) >= 5 and any(_starts_with_phrase(text, "single") for text in captions[:3]):
        fault = Message(
            "single-form",
            "This is one filled form, and not a list. Put its fields in a list, with a row for each form; or make its "
            "mark by hand.",
        )
        raise InputError(Problem(fault, table.name))


def is_sector_assessment(table: Table) -> bool:
    """Return whether a table is a Sector Assessment form.

    Guess: it is if a cell in its first two rows starts with that title.
    """
    for row in table.head[:2]:
        if any(_starts_with_phrase(text, "sector_assessment") for text in row.cells.values()):
            return True
    return False


def find_assessed_sector(title_rows: list[Row]) -> str | None:
    """Return the sector that a Sector Assessment names in the rows above its headings, or None.

    Guess: it is one short word, beside or below the first caption such as "E.1 Sector".
    """
    for index, row in enumerate(title_rows):
        for column, text in row.cells.items():
            if FORM_CODE.match(text) and field_for_heading(text) == "sector":
                return _sector_near(title_rows, index, column)
    return None


def _sector_near(rows: list[Row], caption_index: int, caption_column: int) -> str | None:
    """Return the sector in the next filled cell to the right of a caption, or else in the cell below it."""
    to_the_right = [text for column, text in rows[caption_index].cells.items() if column > caption_column]
    if to_the_right and _SECTOR_NAME.fullmatch(to_the_right[0]):
        return to_the_right[0]
    if caption_index + 1 < len(rows):
        below = rows[caption_index + 1].cells.get(caption_column, "")
        if _SECTOR_NAME.fullmatch(below):
            return below
    return None


class Form:
    """The form, if any, that a table's headings come from, and what that implies of each row."""

    def __init__(self, headings: Headings) -> None:
        self._fields = set(headings.fields.values())
        self._is_report = "level_in_progress" in self._fields  # which only that form asks
        self._is_triage = not self._is_report and _is_triage_form(headings)

    def meaning_of(self, field: str) -> str | None:
        """Return the field that a heading which names `field` gives in this table, or None if it gives none.

        In a report, a bare date is an estimate and "complete" is about the team's assignment. Its "missing" is not
        taken either. In any other list of levels, "Day", "End date" and "Still missing" mean what they say.
        """
        if self._is_report:
            return None if field in ("date", "complete", "missing") else field
        plain_field = {"end_date": "date", "day": "date", "still_missing": "missing"}.get(field)
        if plain_field and plain_field not in self._fields and "asr" in self._fields:
            return plain_field
        return field

    def interpret(self, record: Record) -> Iterator[Record | Problem]:
        """Yield the records and faults that one row makes on this form. On no form, that is the record as it is."""
        if self._is_triage and ("team" in record.cells or "date" in record.cells):
            notify(_TRIAGE_IS_LEVEL_2, record.table)
            label = record.columns.get("team", "")
            record.cells["asr"] = [Cell(TRIAGE_LEVEL, label)]
            record = record._replace(columns=record.columns | {"asr": label})
        if self._is_report:
            yield from split_report(record)
        else:
            yield record


def _is_triage_form(headings: Headings) -> bool:
    """Return whether a table as a whole is the Worksite Triage Form, which has no box for its level.

    It must have a column of triage, and either one of that form's own questions or two of its numbered fields.
    """
    fields = headings.fields.values()
    if "asr" in fields or "triage" not in fields:
        return False
    names = [text.rpartition("/")[2] for text in headings.row.cells.values()]  # without any survey's group
    codes = [code for code in map(FORM_CODE.match, names) if code and code[1] in "EeFf"]
    has_question = any(_starts_with_phrase(text, "triage") for text in (*headings.row.cells.values(), *names))
    return has_question or len(codes) > 1


def split_report(record: Record) -> Iterator[Record | Problem]:
    """Yield a report's record without its work, and then a record with an ASR row for each team that did the work.

    A level makes a row only once it is completed. Nothing in a report draws the completion line.
    """
    status_text = record.text("level_status")
    status = _read_level_status(status_text)
    if status_text and not status:
        fault = Message(
            "not-level-status",
            "{status!q} is not a level's status. Write Completed or In Progress.",
            status=status_text,
        )
        yield Problem(fault, record.source(record.columns["level_status"]).where)

    work: dict[str, list[Cell]] = {}
    boxes: dict[str, str] = {}
    for field in _WORK_FIELDS:
        if field in record.cells:
            box = "level" if field == "level_in_progress" else field
            boxes[box] = record.text(field)
            work[field] = record.cells.pop(field)
    if status:
        boxes["level_status"] = status
    record.cells.pop("date", None)  # it is the end date that dates the row
    yield record._replace(cells=dict(record.cells), boxes=boxes)

    if status == "completed":
        yield _completed_level(record, work, "team")
        if "second_team" in work:
            yield _completed_level(record, work, "second_team")
    elif "level_in_progress" in work:
        note = Message("level-in-progress", "A level that is in progress gets no row.")
        notify(note, record.source().where)


def _read_level_status(text: str) -> str | None:
    """Return "completed" or "in_progress", or None if the text says neither."""
    if "?" in text:
        return None  # folding would make "Completed?" certain
    return vocabulary("level_status").get(comparison_key(text[:MATCH_LENGTH]))


def _completed_level(record: Record, work: dict[str, list[Cell]], team_field: str) -> Record:
    """Return a record of the worksite's ID and one ASR row, for the team that `work` has under `team_field`."""
    report_fields = {"team": team_field, "asr": "level_in_progress", "date": "end_date"}
    columns = dict(record.columns)
    for field, report_field in report_fields.items():
        columns[field] = record.columns.get(report_field, "")
    cells = {field: record.cells[field] for field in _SITE_FIELDS if field in record.cells}
    cells["asr"] = [Cell("?", columns["asr"])]  # so that a completed level with no number is refused at its cell
    for field, report_field in report_fields.items():
        if report_field in work:
            cells[field] = work[report_field]
    return record._replace(cells=cells, columns=columns, unused=())
