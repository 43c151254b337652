"""Open an XLSX, XLSB, XLS or ODS file as one table for each sheet.

A small file can describe billions of cells, so another process opens it, within limits of time and memory.
"""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator

from markings.ids.text import comparison_key
from markings.messages import InputError, Message, Problem, either, in_file, listing, notify, quote
from markings.readers.options import MAX_UNPACKED, Reading
from markings.readers.table import Table
from markings.workbooks import process
from markings.workbooks.sheet import MAX_CELLS, MAX_ROWS, MAX_TITLE_ROWS, Row, Sheet

_TIMEOUT = 120  # seconds
_MIB = 2**20
_WORKBOOK_MEMBER = re.compile(r"(?i)^content\.xml$|^encrypted-package$|(?:book|sheet)[^/\\]*\.(?:xml|bin)$")
# The names of the streams by which Word and PowerPoint files are known. They start with the same bytes as XLS.
_OTHER_STREAMS = ("WordDocument".encode("utf-16-le"), "PowerPoint Document".encode("utf-16-le"))
_DAMAGED = Message("workbook-damaged", "Is damaged, and cannot be opened. Save it again as XLSX or CSV.")
_HAS_PASSWORD = Message(
    "workbook-password", "Has a password. Open it in your spreadsheet, and save a copy without one."
)
_NOT_WORKBOOK = Message(
    "not-workbook", "Is a document or an archive, and not a workbook. Put the list in an XLSX or CSV file."
)
_TOO_LARGE = Message(
    "workbook-too-large",
    "Has cells beyond the limit of {max_rows:,} rows or {max_cells:,} cells, or is damaged. Copy the "
    "list to a new workbook, or split it.",
    max_rows=MAX_ROWS,
    max_cells=MAX_CELLS,
)


def read_tables(data: bytes, name: str, reading: Reading) -> list[Table]:
    """Return a table for each visible sheet, or only for the sheet that `reading` names.

    Raise InputError if the workbook is damaged or too large, or has no such sheet.
    """
    sheets = _open_sheets(data, name)
    if reading.worksheet:
        chosen = _sheets_named(reading.worksheet, sheets, name)
    else:
        chosen = [sheet for sheet in sheets if sheet.visible]
        _notify_hidden_sheets(sheets)
    if any(sheet.values_only for sheet in chosen):
        note = Message(
            "values-only",
            "Only the values in this workbook can be read. Its number formats, comments, and hidden, merged or "
            "struck-out cells may go unseen, and a cell with an error counts as empty. Check the marks, or save it "
            "again as XLSX.",
        )
        notify(note, name)
    return [_make_table(sheet, name) for sheet in chosen]


def _sheets_named(worksheet: str, sheets: list[Sheet], file_name: str) -> list[Sheet]:
    """Return the sheets called `worksheet`, whatever the case, accents or spacing. Raise InputError if none is."""
    matching = [sheet for sheet in sheets if comparison_key(sheet.name) == comparison_key(worksheet)]
    if not matching:
        fault = Message(
            "no-such-sheet",
            "Has no sheet {worksheet!q}. Choose {names}.",
            worksheet=worksheet,
            names=either(quote(sheet.name) for sheet in sheets),
        )
        raise InputError(Problem(fault, file_name))
    return matching


def _notify_hidden_sheets(sheets: list[Sheet]) -> None:
    hidden = [quote(sheet.name) for sheet in sheets if sheet.rows and not sheet.visible]
    if hidden:
        note = Message(
            "hidden-sheets",
            "Hidden sheets are not read: {hidden}. Name one with `worksheet` to read it.",
            hidden=", ".join(hidden),
        )
        notify(note)


def _make_table(sheet: Sheet, file_name: str) -> Table:
    name = listing([in_file(file_name), Message("at-sheet", "sheet {title!q}", title=sheet.name)])
    return Table(name, sheet.rows[:MAX_TITLE_ROWS], _drain_after_head(sheet.rows), sheet)


def _drain_after_head(rows: list[Row]) -> Iterator[Row]:
    """Yield each row after the head, and empty the list on the way, so that a row is freed once it is read."""
    del rows[:MAX_TITLE_ROWS]
    rows.reverse()
    while rows:
        yield rows.pop()


def _open_sheets(data: bytes, name: str) -> list[Sheet]:
    """Return all the sheets of a workbook, as `workbooks.process` reads them in a process of its own."""
    if data.startswith(b"PK"):  # XLSX and ODS are zip archives
        _check_archive(data, name)
    command = [sys.executable, "-P", "-m", process.__name__]  # -P: import nothing from the current folder
    try:
        result = subprocess.run(command, input=data, capture_output=True, timeout=_TIMEOUT)
    except subprocess.TimeoutExpired:
        raise InputError(Problem(_TOO_LARGE, name)) from None
    if result.returncode == process.HAS_PASSWORD:
        raise InputError(Problem(_HAS_PASSWORD, name))
    if result.returncode == process.DAMAGED:
        is_other_document = any(stream in data for stream in _OTHER_STREAMS)
        raise InputError(Problem(_NOT_WORKBOOK if is_other_document else _DAMAGED, name))
    if result.returncode != 0:
        raise InputError(Problem(_TOO_LARGE, name))
    sheets: list[Sheet] = pickle.loads(result.stdout)
    return sheets


def _check_archive(data: bytes, name: str) -> None:
    """Raise InputError if a zip archive is damaged, holds no workbook, or would unpack to too much."""
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(Problem(_DAMAGED, name)) from None
    if not any(_WORKBOOK_MEMBER.search(member.filename) for member in members):
        raise InputError(Problem(_NOT_WORKBOOK, name))
    size = sum(member.file_size for member in members)
    if size > MAX_UNPACKED:
        fault = Message(
            "unpacks-too-large",
            "Unpacks to {size:,} MiB, and the limit is {max_unpacked} MiB. Split the list.",
            size=size // _MIB,
            max_unpacked=MAX_UNPACKED // _MIB,
        )
        raise InputError(Problem(fault, name))
