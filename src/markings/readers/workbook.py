"""XLSX, XLS and ODS. A small file can describe billions of cells, so another process opens it, within limits."""

import io
import pickle
import subprocess
import sys
import zipfile

from markings.ids.text import fold
from markings.problems import InputError, Problem, either, notify, quote
from markings.readers import workbook_process
from markings.readers.options import MAX_CELLS, MAX_ROWS, MAX_UNPACKED, Reading
from markings.readers.table import HEAD, Table

_SECONDS = 120
_DAMAGED = "Cannot be opened: it is damaged, has a password, or is no workbook. Save it again as XLSX or CSV."
_TOO_LARGE = (
    f"Has cells beyond the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells, or is damaged. "
    "Copy the list to a new workbook, or split it."
)


def tables(data: bytes, name: str, reading: Reading) -> list[Table]:
    sheets = _open(data, name)
    if reading.worksheet:
        chosen = [sheet for sheet in sheets if fold(sheet[0]) == fold(reading.worksheet)]
        if not chosen:
            names = either(quote(title) for title, *_ in sheets)
            raise InputError(Problem(f"Has no sheet {quote(reading.worksheet)}. Choose {names}.", name))
    else:
        chosen = [sheet for sheet in sheets if sheet[1]]
        if hidden := [quote(title) for title, visible, rows in sheets if rows and not visible]:
            notify(f"Hidden sheets are not read: {', '.join(hidden)}. Name one with --worksheet to read it.")
    return [Table(f"{name}, sheet {quote(title)}", rows) for title, _, rows in chosen]


def _open(data: bytes, name: str) -> list[workbook_process.Sheet]:
    if data.startswith(b"PK"):
        try:
            size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError(Problem(_DAMAGED, name)) from None
        if size > MAX_UNPACKED:
            fault = f"Unpacks to {size >> 20:,} MiB, and the limit is {MAX_UNPACKED >> 20} MiB. Split the list."
            raise InputError(Problem(fault, name))
    command = [sys.executable, "-P", workbook_process.__file__, str(MAX_ROWS + HEAD), str(MAX_CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(Problem(_TOO_LARGE, name)) from None
    if done.returncode:
        raise InputError(Problem(_DAMAGED if done.returncode == workbook_process.DAMAGED else _TOO_LARGE, name))
    sheets: list[workbook_process.Sheet] = pickle.loads(done.stdout)
    return sheets
