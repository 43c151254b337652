"""Excel 97 to 2003 workbooks, read by xlrd. Their format, BIFF, is a stream of records ([MS-XLS]).

BIFF and xlrd index rows from 0, and a Sheet numbers them from 1.
"""

import io
import struct
from collections.abc import Iterator
from itertools import islice
from typing import Any

import xlrd
from xlrd import compdoc, formatting

from markings.workbooks.format_codes import GENERAL
from markings.workbooks.formats import BUILT_IN, EPOCH_1900, EPOCH_1904, show_number, show_text
from markings.workbooks.sheet import VALUE_FAULTS, Builder, CellRange, HasPassword, Sheet, unreadable, with_details

_BIFF5 = 50  # xlrd's number for the format of Excel 5 and 95

# Record types ([MS-XLS] 2.3).
_BOF = 0x0809  # begins a substream: the workbook's globals, a worksheet or a chart
_FILE_PASS = 0x002F  # says that the rest is encrypted
_FORMULA = 0x0006  # a cell with a formula, and its last result
_RECALC_ID = 0x01C1  # names the engine that last calculated the workbook

_FILE_PASS_SEARCH = 5  # records, as it follows the first BOF closely
# The name of the one stream in which an OLE file keeps an encrypted XLSX or XLSB workbook ([MS-OFFCRYPTO]).
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")
_RECORD_HEADER = struct.Struct("<HH")  # its type, and the size of its body
_BOF_SUBSTREAM_TYPE = slice(2, 4)
_WORKSHEET = b"\x10\0"
_FORMULA_CELL = struct.Struct("<HH")  # its row and column, at the start of the body
_FORMULA_VALUE = slice(6, 14)
_BLANK_STRING = b"\3\0\0\0\0\0\xff\xff"


def read(data: bytes, builder: Builder) -> None:
    """Add each worksheet of an XLS file to the builder. Raise HasPassword for an encrypted XLS, XLSX or XLSB file."""
    if _ENCRYPTED_PACKAGE in data:
        raise HasPassword
    stream = _workbook_stream(data)
    if any(record_type == _FILE_PASS for record_type, _ in islice(_records(stream), _FILE_PASS_SEARCH)):
        raise HasPassword
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,  # or every row would be padded to the longest
        on_demand=True,
        logfile=io.StringIO(),  # or its warnings would go to standard output, among the pickled sheets
    )
    if book.biff_version < _BIFF5:  # its records have other types, so a formula with no result would go unnoticed
        raise ValueError("The workbook is older than Excel 5.")
    uncalculated = _find_uncalculated(stream)
    for sheet_index, source in enumerate(book):
        sheet = _start_sheet(source)
        for row_index in range(source.nrows):
            _read_row(book, source, row_index, sheet, builder)
        for row_index, column in uncalculated.get(sheet_index, ()):
            builder.add_cell(row_index + 1, column, with_details("=", flaw="uncalculated"))
        for first_row, row_after, first_column, column_after in source.merged_cells:
            builder.add_merge(CellRange(top=first_row + 1, left=first_column, bottom=row_after, right=column_after - 1))
        builder.finish_sheet(sheet)


def _start_sheet(source: Any) -> Sheet:
    """Return a Sheet with the name, hidden rows and columns, and comments of xlrd's sheet, but no cells."""
    sheet = Sheet(source.name, visible=source.visibility == 0)
    sheet.hidden_rows = {row_index + 1 for row_index, row in source.rowinfo_map.items() if row.hidden}
    sheet.hidden_columns = {index for index, column in source.colinfo_map.items() if column.hidden}
    for note in source.cell_note_map.values():
        sheet.add_comment(note.text)
    return sheet


def _read_row(book: Any, source: Any, row_index: int, sheet: Sheet, builder: Builder) -> None:
    for column, cell_type in enumerate(source.row_types(row_index)):
        if cell_type in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
            continue
        style = book.xf_list[source.cell_xf_index(row_index, column)]  # its XF record, or "extended format"
        value = source.cell_value(row_index, column)
        try:
            text = _show_cell(book, cell_type, value, style.format_key)
        except VALUE_FAULTS:
            text = unreadable(str(value))
        builder.add_cell(row_index + 1, column, text)

        # Rich text has a font for each run of characters, besides that of the cell.
        runs = source.rich_text_runlist_map.get((row_index, column), ())
        font_indexes = [style.font_index, *(font_index for _offset, font_index in runs)]
        fonts = [book.font_list[index] for index in font_indexes if index < len(book.font_list)]  # some name no font
        if text and any(font.struck_out for font in fonts):
            sheet.struck_rows.add(row_index + 1)


def _show_cell(book: Any, cell_type: int, value: Any, format_key: int) -> str:
    code = _format_code(book, format_key)
    match cell_type:
        case xlrd.XL_CELL_ERROR:
            return with_details(xlrd.error_text_from_code.get(value, "#N/A"), flaw="error")
        case xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if value else "FALSE"
        case xlrd.XL_CELL_TEXT:
            return show_text(value, code)
    if code.title() == GENERAL:  # in any case of letters
        code = GENERAL
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    return show_number(float(value), code, epoch)


def _format_code(book: Any, format_key: int) -> str:
    """Return the code in the workbook's Format record with this number, or else the built-in one."""
    record = book.format_map.get(format_key)
    code = record.format_str if record else None
    # Where the file has no record, xlrd supplies the American code, whose dates are month first.
    if code and code != formatting.std_format_strings.get(format_key):
        return str(code)
    return BUILT_IN.get(format_key) or code or GENERAL


def _workbook_stream(data: bytes) -> bytes:
    """Return the records of an XLS file: a stream in its OLE compound file, or all of it if it is not one."""
    if not data.startswith(compdoc.SIGNATURE):
        return data
    compound_file = compdoc.CompDoc(data, logfile=io.StringIO())
    for name in ("Workbook", "Book"):  # the second is its name before Excel 97
        buffer, start, length = compound_file.locate_named_stream(name)
        if buffer:
            return bytes(buffer[start : start + length])
    raise ValueError("The compound file has no workbook stream.")


def _find_uncalculated(stream: bytes) -> dict[int, list[tuple[int, int]]]:
    """Return the (row, column) of each formula that has no result, by the index of its worksheet.

    Such a formula is stored with a blank string as its value, and xlrd gives it as empty text. That is its true result
    only if a spreadsheet has calculated the file, which a RecalcId record shows.
    """
    cells_by_sheet: dict[int, list[tuple[int, int]]] = {}
    sheet_index = -1
    for record_type, body in _records(stream):
        if record_type == _RECALC_ID:
            return {}
        if record_type == _BOF and body[_BOF_SUBSTREAM_TYPE] == _WORKSHEET:
            sheet_index += 1
        elif record_type == _FORMULA and body[_FORMULA_VALUE] == _BLANK_STRING:
            row_index, column = _FORMULA_CELL.unpack_from(body)
            cells_by_sheet.setdefault(sheet_index, []).append((row_index, column))
    return cells_by_sheet


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the type and body of each record."""
    offset = 0
    while offset + _RECORD_HEADER.size <= len(stream):
        record_type, size = _RECORD_HEADER.unpack_from(stream, offset)
        body_start = offset + _RECORD_HEADER.size
        offset = body_start + size
        yield record_type, stream[body_start:offset]
