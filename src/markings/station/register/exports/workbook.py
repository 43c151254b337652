"""The list of numbers as a workbook, for the police. It calls a label printed only if its printer said so."""

import io
import textwrap
from collections.abc import Iterable
from typing import Any

from markings.language.words import words
from markings.station.db.database import now
from markings.station.register.event import number_of
from markings.station.results import ListedNumber, local_time
from markings.storage.home import is_practice

_A4 = 9  # Excel's number for that paper
_LINE_HEIGHT = 15  # points
_SLACK = 3  # characters in each column, for wide letters and the filter's button
_MARGIN = 0.4  # inches
_WIDEST_COLUMN = 40  # characters
_WRAP_AT = 16  # characters, which is a date and a time. Without wrapping, the list is too small to read on paper
_LONGEST_HEADER = 120  # characters of the incident's name; Excel takes 255, and an ampersand counts twice
# Every cell is text, so that no spreadsheet makes a date of a scene or a formula of a note.
_CELL = {"num_format": "@", "valign": "top", "text_wrap": True, "bottom": 1, "bottom_color": "#cccccc"}
_HEADING = _CELL | {"bold": True, "bg_color": "#e8e8e8"}
# Release 0.2.0's columns come first, in its order. A later one is left out while it is empty, to spare the page.
_FIRST_COLUMNS = ("number", "state", "scene", "place", "related", "operator", "station", "at", "note")
_LATER_COLUMNS = ("what", "location", "released_to", "seen", "also", "renumbered_to", "was")


def write_workbook(rows: Iterable[ListedNumber], incident: str, language: str) -> bytes:
    """Return an XLSX file with a row a number, in this language and this computer's local time."""
    from xlsxwriter import Workbook  # which is slow to load

    captions = words(language)["register"]
    cells = [_cells(row, captions) for row in rows]
    columns = [*_FIRST_COLUMNS, *(name for name in _LATER_COLUMNS if any(row[name] for row in cells))]
    table = [[captions["columns"][name] for name in columns], *([row[name] for name in columns] for row in cells)]
    title = words(language)["pages"]["exercise"] if is_practice() else captions["title"]
    made = local_time(now())

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        sheet = _add_table(book, title, table)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table) - 1, len(columns) - 1)
        sheet.set_landscape()
        sheet.set_margins(left=_MARGIN, right=_MARGIN)
        sheet.fit_to_pages(1, 0)  # one page wide, and as many long as it takes
        sheet.repeat_rows(0)
        is_short = len(incident) <= _LONGEST_HEADER
        name = incident if is_short else incident[:_LONGEST_HEADER] + "…"
        sheet.set_header(f"&L{name.replace('&', '&&')}&R{made}")  # on the left and on the right
        sheet.set_footer("&C&P / &N")  # centred: this page of how many
        about = captions["about"]
        _add_table(book, about["title"], [[about["incident"], about["made"]], [incident, made]])
    return data.getvalue()


def _add_table(book: Any, title: str, table: list[list[str]]) -> Any:
    """Add a sheet with a table whose first row is its headings, and return the sheet."""
    sheet = book.add_worksheet(title)
    cell_format = book.add_format(_CELL)
    heading_format = book.add_format(_HEADING)
    widths = [_column_width(texts) for texts in zip(*table, strict=True)]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width + _SLACK)
    for row, cells in enumerate(table):
        lines = max(map(_count_lines, cells, widths))
        sheet.set_row(row, lines * _LINE_HEIGHT)  # LibreOffice would print wrapped text over the next row
        for column, cell in enumerate(cells):
            sheet.write_string(row, column, cell, heading_format if row == 0 else cell_format)
    sheet.set_paper(_A4)
    return sheet


def _column_width(texts: tuple[str, ...]) -> int:
    """Return the characters that a column needs, given its heading and its cells."""
    longest_cell = max(map(len, texts[1:]), default=0)
    longest_word = max(len(word) for text in texts for word in text.split())
    return min(_WIDEST_COLUMN, max(min(longest_cell, _WRAP_AT), longest_word))


def _count_lines(text: str, width: int) -> int:
    return 1 if len(text) <= width else len(textwrap.wrap(text, width))


def _cells(row: ListedNumber, captions: dict[str, Any]) -> dict[str, str]:
    cells = {name: ", ".join(value) if isinstance(value, list) else value for name, value in row._asdict().items()}
    cells["state"] = _state_in_words(row, captions)
    # A body of another scene never had this very number.
    cells["renumbered_to"] = ", ".join(new for new in row.renumbered_to if number_of(new).scene == row.scene)
    cells["what"] = captions["subjects"].get(row.what, "")
    cells["at"] = local_time(row.at)
    cells["seen"] = local_time(row.seen)
    return cells


def _state_in_words(row: ListedNumber, captions: dict[str, Any]) -> str:
    """Return the most pressing thing that is known to be true of a number."""
    states: dict[str, str] = captions["states"]
    if row.state == "void" and row.renumbered_to:
        return states["renumbered"]
    if row.state in ("clash", "void"):
        return states[row.state]
    if row.is_released_twice:
        return states["released_twice"]
    if row.released_to and not row.location:
        return states["released"]
    if row.label:
        proofs: dict[str, str] = captions["tags" if row.state == "tagged" else "labels"]
        return proofs[row.label]
    return states[row.state]
