"""The list of numbers as a workbook, to hand to the police."""

import io
from collections.abc import Iterable

from markings.language.words import words
from markings.station.results import ListedNumber, local_time
from markings.storage.home import is_practice

_A4 = 9  # Excel's number for that paper
_WIDEST_COLUMN = 40  # characters
# Every cell is text, so that no spreadsheet makes a date of a scene or a formula of a note.
_CELL = {"num_format": "@", "valign": "top", "text_wrap": True, "bottom": 1, "bottom_color": "#cccccc"}
_HEADING = _CELL | {"bold": True, "bg_color": "#e8e8e8"}


def write_workbook(rows: Iterable[ListedNumber], language: str) -> bytes:
    """Return an XLSX file with a row a number, in this language and this computer's local time."""
    from xlsxwriter import Workbook  # which is slow to load

    captions = words(language)["register"]
    table = [[captions["columns"][name] for name in ListedNumber._fields]]
    table += [_cells(row, captions["states"]) for row in rows]
    title = words(language)["pages"]["exercise"] if is_practice() else captions["title"]

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet(title)
        cell_format = book.add_format(_CELL)
        heading_format = book.add_format(_HEADING)
        for row, cells in enumerate(table):
            for column, cell in enumerate(cells):
                sheet.write_string(row, column, cell, heading_format if row == 0 else cell_format)
        for column, texts in enumerate(zip(*table, strict=True)):
            longest = max(len(text) for text in texts)
            sheet.set_column(column, column, min(_WIDEST_COLUMN, longest + 4))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table) - 1, len(ListedNumber._fields) - 1)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)  # one page wide, and as many long as it takes
        sheet.repeat_rows(0)
        sheet.set_footer("&C&P / &N")  # centred: this page of how many
    return data.getvalue()


def _cells(row: ListedNumber, state_names: dict[str, str]) -> list[str]:
    cells = row._asdict()
    cells["state"] = state_names[row.state]
    cells["related"] = ", ".join(row.related)
    cells["at"] = local_time(row.at)
    return list(cells.values())
