"""Read a file's bytes as raw marks, each with the place that it came from.

A raw mark is a dict of fields that nothing has validated yet; `marks.parse` does that. Its place lets any later fault
name the file, sheet, row and column. The content of a file decides its format, never its name.

A list is accounted for, by five rules:

1. A column is used if its whole heading is known, or if the user says so. Of two, the closer name wins (`headings`).
2. A row with an ID is never passed over, and one with facts and no ID is refused. Any other is an *aside* (`asides`).
3. No value is supplied that the list does not hold. Only an official form implies any (`forms`).
4. A heading that means hazards is used or refused. Hazard words in another column get a note (`hazards`, `account`).
5. A flaw matters only in a cell that is used (`drafts`).

`read` takes a file through these steps:

- `text` decodes it. Our own JSON goes to `json_marks`, and that is all. Anything else becomes *tables*, which are rows
  of the text that cells show: by `delimited`, `workbook` or `surveys`. `lists` leads them through the rest.
- `sheets` chooses the tables to read, and `headings`, `heading_words` and `spans` give each column its field.
- `records` walks down the rows, and `columns` makes each a *record*: its cells by field, still as text. `sectors` keeps
  the bare numbers of two sectors apart. `operations_tool` does this step for the one workbook with a fixed layout.
- `drafts` makes each record a *draft*: the fields of one mark. `identity` works out its kind and ID, and `cells` and
  `date_cells` read each value.
- `date_order` learns whether the day or the month comes first, and `merge` joins the drafts of one worksite.

`keyed` and `unnumbered` take the same steps for a source, whose records are told apart by `keys`.

Where a step has to assume something, its docstring says so in a paragraph that starts with "Guess:".
"""

import re
from collections.abc import Callable, Collection, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

from markings.marks.parse import Raw
from markings.messages import InputError, Message, Place, Problem
from markings.readers.options import MAX_BYTES, Reading
from markings.readers.table import Table
from markings.readers.text import decode
from markings.storage.home import unreadable_message
from markings.validation.model import validate

# The other modules are imported where they are used, so that start-up pays only for the format that is read.

_ZIP_SIGNATURE = b"PK\x03\x04"  # XLSX and ODS
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # XLS
_JSON_START = re.compile(r'\A\s*[{[]|^\s*\[?\s*{\s*"[\w@.]+"\s*:', re.M)
_WEB_PAGE_START = re.compile(
    rb"(?i)[\s\x80-\xff]*(?:<\?xml[^>]*>\s*)?(?:<(?:!doctype|!--|(?:html|head|meta|style|body|div|table)\b)|MIME-Version:)"
)
_XML_START = re.compile(rb"[\s\x80-\xff]*<(?:\?xml|Workbook)\b")  # the high bytes are a byte order mark
_SEARCH_LENGTH = 2000  # of the start of a file, by which its format is told


def load(source: Path | BinaryIO, limit: int = MAX_BYTES) -> bytes:
    """Return the bytes of a file or stream. Raise InputError if it cannot be read.

    At most one byte past `limit` is loaded, which is enough for `read` to refuse a file that is too large.
    """
    try:
        if not isinstance(source, Path):
            return source.read(limit + 1)
        with source.open("rb") as file:
            return load(file, limit)
    except OSError as error:
        raise InputError(Problem(unreadable_message(error), str(source))) from None


def read(data: bytes, name: str, reading: Reading, boxes: Collection[str] = ()) -> Iterator[Raw | Problem]:
    """Return an iterator over a file's raw marks, and a Problem for each fault in its rows.

    `name` is what messages call the file. If the marks are to fill in a form, `boxes` names the form's boxes, and their
    columns are kept as the `fields` of each worksite or victim. A fault in the file as a whole raises InputError,
    either here or during the iteration.
    """
    contents = open_list(data, name, reading)
    if not isinstance(contents, list):
        return contents
    from markings.readers import lists

    return lists.read_marks(contents, name, reading, boxes)


def open_list(
    data: bytes, name: str, reading: Reading, is_record: Callable[[object], bool] = lambda value: False
) -> list[Table] | Iterator[Raw | Problem]:
    """Return a file's tables; or if it is our own JSON, its raw marks. Raise InputError if it is neither.

    JSON makes a table if its first value has the shape of a survey tool's, or if `is_record` says so of that value.
    """
    text = _decode_unless_workbook(data, name, reading)
    if text is None or not _is_json(text):
        return _read_tables(data, text, name, reading)
    from markings.readers import json_marks, surveys

    values = json_marks.read_marks(text, name, reading.date_order)
    first = list(islice(values, 1))
    if any(isinstance(raw, Raw) and (surveys.is_survey(raw.fields) or is_record(raw.fields)) for raw in first):
        return [surveys.read_table(chain(first, values), name)]
    return chain(first, values)


def read_tables(data: bytes, name: str, encoding: str | None) -> list[Table]:
    """Return the tables of a CSV file or workbook, for a list that is not of marks.

    `encoding` is the one that the user gave, or None. Raise InputError if the file cannot be read as tables.
    """
    reading = validate(Reading, {"encoding": encoding}, Place())
    text = _decode_unless_workbook(data, name, reading)
    return _read_tables(data, text, name, reading)


def preview_tables(data: bytes, name: str, reading: Reading) -> list[Table]:
    """Return the tables that `read` would work from, to show to the user. Our own JSON has none."""
    contents = open_list(data, name, reading)
    return contents if isinstance(contents, list) else []


def _decode_unless_workbook(data: bytes, name: str, reading: Reading) -> str | None:
    """Return a file's text, or None for a workbook. Raise InputError if it is too large, empty, or neither of those."""
    if len(data) > MAX_BYTES:
        fault = Message(
            "file-too-large", "Is over the limit of {max_bytes} MiB. Split the list.", max_bytes=MAX_BYTES // 2**20
        )
        raise InputError(Problem(fault, name))
    if data.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE)):
        return None
    _refuse_markup(data, name)
    text = decode(data, name, reading.encoding)
    if not text.strip():
        fault = Message("file-empty", "Is empty. Give at least one row.")
        raise InputError(Problem(fault, name))
    return text


def _refuse_markup(data: bytes, name: str) -> None:
    """Raise InputError for a web page or an XML file, which databases often export under the name .xls."""
    start = data[:_SEARCH_LENGTH].replace(b"\0", b"")  # so that UTF-16 is seen too
    if _WEB_PAGE_START.match(start):
        fault = Message("web-page", "Is a web page, whatever its name says.")
    elif _XML_START.match(start):
        fault = Message("xml-file", "Is an XML file, such as Excel 2003 writes, whatever its name says.")
    else:
        return
    fix = Message("save-as-xlsx", "Open it in your spreadsheet, and save it as XLSX or CSV.")
    raise InputError(Problem(fault.then(fix), name))


def _is_json(text: str) -> bool:
    """Return whether to read a text as JSON.

    Guess: it is JSON if it starts with a bracket, or if an early line opens an object. The second case lets the fault
    name a stray first line.
    """
    return bool(_JSON_START.search(text, 0, _SEARCH_LENGTH))


def _read_tables(data: bytes, text: str | None, name: str, reading: Reading) -> list[Table]:
    """Return the one table in `text`, or the tables of the workbook in `data` if `text` is None."""
    from markings.readers import delimited, workbook

    if text is None:
        return workbook.read_tables(data, name, reading)
    return [delimited.read_table(text, name, reading)]
