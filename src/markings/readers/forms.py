"""Read lists whose columns are the fields of INSARAG's forms.

A field's number differs between editions, so the forms are told apart by their words.
"""

import re
from collections.abc import Iterator

from markings.ids.text import comparison_key
from markings.messages import InputError, Message, Problem, notify
from markings.readers.headings import FORM_CODE, Headings, strip_form_code
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table, first_text, has_flaw
from markings.readers.words import no_hazard_answers, vocabulary, word_lists
from markings.workbooks.sheet import Row

TRIAGE_LEVEL = "2"  # a triage is always ASR 2

# The fields of a Worksite Report Form that tell of one period of work, and those that say which worksite it was at.
_WORK_FIELDS = ("level_in_progress", "level_status", "end_date", "second_team", "team")
_SITE_FIELDS = ("id", "worksite", "number", "sector", "kind")
_SECTOR_NAME = re.compile(r"(?i)(sector )?\w{1,12}")


def starts_with_phrase(text: str, list_name: str) -> bool:
    """Return whether a text, after any form code, starts with a phrase of one list in [forms] of lists.toml."""
    folded = comparison_key(strip_form_code(text[:MATCH_LENGTH]))
    return any(folded.startswith(comparison_key(phrase)) for phrase in word_lists("forms")[list_name])


def refuse_single_form(table: Table) -> None:
    """Raise InputError if a table is the page of one worksite or victim, with its fields down the sheet.

    Guess: it is if one of the first three rows has a form's title, and five or more rows start with a numbered field.
    """
    captions = [first_text(row)[:MATCH_LENGTH] for row in table.head]
    numbered = [text for text in captions if FORM_CODE.match(text) and len(text.split()) > 1]
    if len(numbered) >= 5 and any(starts_with_phrase(text, "single") for text in captions[:3]):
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
        if any(starts_with_phrase(text, "sector_assessment") for text in row.cells.values()):
            return True
    return False


def find_assessed_sector(title_rows: list[Row]) -> str | None:
    """Return the sector that a Sector Assessment names in the rows above its headings, or None.

    Guess: it is one short word, beside or below the first caption such as "E.1 Sector".
    """
    for index, row in enumerate(title_rows):
        for column, text in row.cells.items():
            if _is_sector_caption(text):
                return _sector_near(title_rows, index, column)
    return None


def _is_sector_caption(text: str) -> bool:
    if not FORM_CODE.match(text):
        return False
    return vocabulary("headings").get(comparison_key(strip_form_code(text))) == "sector"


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
        self._is_report = _is_report_form(headings)
        self._is_triage = not self._is_report and _is_triage_form(headings)
        self._is_official = self._is_report or self._is_triage or _has_numbered_heading(headings)

    def means_something_else(self, field: str) -> bool:
        """Return whether, on this form, a heading that names `field` does not mean the mark's field.

        Guess: in a report, a bare date is an estimate and "complete" is about the team's assignment. Its "missing" is
        not taken either.
        """
        return self._is_report and field in ("date", "complete", "missing")

    def interpret(self, record: Record) -> Iterator[Record | Problem]:
        """Yield the records and faults that one row makes on this form. On no form, that is the record as it is."""
        if self._is_official and "hazards" in record.cells:
            yield from drop_no_hazard_answers(record)
        if self._is_triage:
            _add_triage_level(record)
        if self._is_report:
            yield from split_report(record)
        else:
            yield record


def _is_report_form(headings: Headings) -> bool:
    """Return whether these are the headings of a Worksite Report Form.

    Guess: only that form asks which level is being carried out.
    """
    return "level_in_progress" in headings.fields.values()


def _is_triage_form(headings: Headings) -> bool:
    """Return whether these are the headings of a Worksite Triage Form.

    Guess: they are if no column gives the level, and either a heading is one of that form's questions, or there is a
    column of triage and a heading is numbered as on a form.
    """
    fields = headings.fields.values()
    if "asr" in fields:
        return False
    if any(starts_with_phrase(text, "triage") for text in headings.row.cells.values()):
        return True
    return "triage" in fields and _has_numbered_heading(headings)


def _has_numbered_heading(headings: Headings) -> bool:
    """Return whether the headings are numbered as on a form.

    Guess: one code with the letter F, as in "F1. Team ID", is enough.
    """
    for text in headings.row.cells.values():
        without_group = text.split("/")[-1]
        code = FORM_CODE.match(without_group)
        if code and code[1] in "Ff":
            return True
    return False


def _add_triage_level(record: Record) -> None:
    """Give a triage form's record the level for its ASR row, if it has a team or a date. The form has no box for it."""
    if "team" in record.cells or "date" in record.cells:
        record.cells["asr"] = [Cell(TRIAGE_LEVEL, record.columns.get("team", ""))]


def drop_no_hazard_answers(record: Record) -> Iterator[Problem]:
    """Take answers such as "None" out of a record's hazards, and yield a fault for each bare "Yes".

    A form asks whether there are hazards, so people answer even when there are none.
    """
    hazards = []
    for cell in record.cells.pop("hazards"):
        if has_flaw(cell.text) or "#" in cell.text:
            hazards.append(cell)  # to be refused later: folded, the error #N/A would pass for "n/a"
            continue
        answer = comparison_key(cell.text[:MATCH_LENGTH])
        if vocabulary("flag").get(answer) == "yes":
            fault = Message("hazard-not-named", "{text!q} does not say what the hazard is. Name it.", text=cell.text)
            yield Problem(fault, record.source(cell.column).where)
        elif answer not in no_hazard_answers():
            hazards.append(cell)
    if hazards:
        record.cells["hazards"] = hazards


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
    yield record._replace(boxes=boxes)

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
    return record._replace(cells=cells, columns=columns)
