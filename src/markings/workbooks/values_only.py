"""XLSB workbooks, and any that our own readers cannot open, read by python-calamine.

It gives each cell's value and nothing of how that is shown, and a cell with an error comes empty. So each sheet is
marked `values_only`, for its reader to tell the user.
"""

import io
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from markings.workbooks.format_dates import date_cell
from markings.workbooks.formats import show_general
from markings.workbooks.sheet import Builder, CellRange, Sheet, with_details


def read(data: bytes, builder: Builder) -> None:
    """Add each worksheet of a file to the builder."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            _add_cells(book.get_sheet_by_name(about.name), builder)
            sheet = Sheet(about.name, visible=about.visible == SheetVisibleEnum.Visible)
            sheet.values_only = True
            builder.finish_sheet(sheet)


def _add_cells(source: CalamineSheet, builder: Builder) -> None:
    """Add a sheet's cells and merges. Calamine indexes rows from 0, and a Sheet numbers them from 1."""
    builder.check_room(source.height * source.width)  # it gives the empty cells between the filled ones too
    first_row, first_column = source.start or (0, 0)
    for row_index, values in enumerate(source.to_python(), first_row):
        for column, value in enumerate(values, first_column):
            builder.add_cell(row_index + 1, column, _show(value))
    for (top, left), (bottom, right) in source.merged_cell_ranges or ():
        builder.add_merge(CellRange(top + 1, left, bottom + 1, right))


def _show(value: object) -> str:
    match value:
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return show_general(float(value))
        case datetime():
            return date_cell(f"{value:%Y-%m-%d %H:%M}", value, shows_date=True, shows_time=True)
        case date():
            return date_cell(value.isoformat(), datetime.combine(value, time()), shows_date=True, shows_time=False)
        case time() | timedelta():
            return with_details(str(value), dated=True)
    return str(value)
