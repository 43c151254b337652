"""Read a file's bytes as raw marks, each with the place that it came from.

A raw mark is a dict of fields that nothing has validated yet; `marks.parse` does that. Its place lets any later fault
name the file, sheet, row and column. The content of a file decides its format, never its name.

`read` takes a file through these modules, in this order.

From bytes to tables:

1. `text` decodes anything that is not a workbook. If the text is JSON, `json_marks` yields its marks, and that is all.
2. `delimited` splits other text into one *table*, and `workbook` opens XLSX, XLS or ODS as a table for each sheet. A
   table is rows of the text that its cells show. `lists` leads the tables through all the steps below.

From tables to records:

3. `sheets` chooses the tables to read. In each, `headings` finds the row of headings and the field that each names,
   and `spans` applies the headings that are merged across columns.
4. `records` walks down the rows. `repeated_headings` spots a further row of headings, and `asides` spots the totals,
   titles, hints and footers, which are passed over.
5. `columns` makes every other row a *record*: its cells by field, still as text. `forms` adds what the columns of an
   INSARAG form imply, and `sectors` keeps the bare worksite numbers of two sectors apart.

   A sheet of the USAR Operations Management Tool has a fixed layout, so `operations_tool` does steps 3 to 5 for it.

From records to raw marks:

6. `drafts` makes each record a *draft*: the fields of one mark. `cells` and `date_cells` read each value, and
   `identity` works out the kind of mark and its whole ID.
7. `date_order` looks through all the drafts to learn whether the day or the month comes first.
8. `merge` joins the drafts of one worksite, and `lists` yields each result as a raw mark.

All along, `remarks` gathers what was left unread: it gives notes, and refuses a list that may lose a hazard. `table`
has the types that the steps share, `words` looks up templates/words/lists.toml, `id_shapes` says what looks like an ID,
and `options` has the user's options and the limits. `example` goes the other way, and writes starter lists.

People keep lists for people, so the reader has to guess. Each guess is in a function whose docstring says what is
assumed, in a paragraph that starts with "Guess:". Search for that to list them all.
"""

import re
from collections.abc import Collection, Iterator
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
_JSON_START = re.compile(r'\A\s*[{[]|^\s*\[?\s*{\s*"kind"\s*:', re.M)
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
    text = _decode_unless_workbook(data, name, reading)
    if text is not None and _is_json(text):
        from markings.readers import json_marks

        return json_marks.read_marks(text, name, reading.date_order)
    from markings.readers import lists

    tables = _read_tables(data, text, name, reading)
    return lists.read_marks(tables, name, reading, boxes)


def read_tables(data: bytes, name: str, encoding: str | None) -> list[Table]:
    """Return the tables of a CSV file or workbook, for a list that is not of marks.

    `encoding` is the one that the user gave, or None. Raise InputError if the file cannot be read as tables.
    """
    reading = validate(Reading, {"encoding": encoding}, Place())
    text = _decode_unless_workbook(data, name, reading)
    return _read_tables(data, text, name, reading)


def preview_tables(data: bytes, name: str, reading: Reading) -> list[Table]:
    """Return the tables that `read` would work from, to show to the user. JSON has none."""
    text = _decode_unless_workbook(data, name, reading)
    if text is not None and _is_json(text):
        return []
    return _read_tables(data, text, name, reading)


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

    Guess: it is JSON if it starts with a bracket, or if an early line opens a mark. The second case lets the fault name
    a stray first line.
    """
    return bool(_JSON_START.search(text, 0, _SEARCH_LENGTH))


def _read_tables(data: bytes, text: str | None, name: str, reading: Reading) -> list[Table]:
    """Return the one table in `text`, or the tables of the workbook in `data` if `text` is None."""
    from markings.readers import delimited, workbook

    if text is None:
        return workbook.read_tables(data, name, reading)
    return [delimited.read_table(text, name, reading)]
