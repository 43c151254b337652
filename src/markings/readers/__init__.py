"""A file's bytes in, raw marks out. The content decides the format, never the file's name."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO

from markings.marks.parse import Raw
from markings.messages import InputError, Message, Place, Problem
from markings.readers.options import MAX_BYTES, Reading
from markings.readers.table import Table
from markings.readers.text import decode
from markings.storage.home import unreadable
from markings.validation.model import validate

_JSON = re.compile(r'\A\s*[{[]|^\s*\[?\s*{\s*"kind"\s*:', re.M)  # after a stray first line too, so as to name it
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def load(source: Path | BinaryIO, limit: int = MAX_BYTES) -> bytes:
    """At most one byte past the limit, which `read` then refuses."""
    try:
        if not isinstance(source, Path):
            return source.read(limit + 1)
        with source.open("rb") as file:
            return load(file, limit)
    except OSError as error:
        raise InputError(Problem(unreadable(error), str(source))) from None


def read(data: bytes, name: str, reading: Reading, boxes: Collection[str] = ()) -> Iterator[Raw | Problem]:
    """`boxes` are those of a form, whose columns are then kept as `fields` of each worksite or victim."""
    text = _text(data, name, reading)
    if text and _JSON.search(text, 0, 2000):
        from markings.readers.json_marks import read_marks

        return read_marks(text, name, reading.date_order)
    from markings.readers import lists

    return lists.marks(_tables(data, text, name, reading), name, reading, boxes)


def tables_of(data: bytes, name: str, encoding: str | None) -> list[Table]:
    """A CSV file's or workbook's cells, for lists that are not of marks."""
    reading = validate(Reading, {"encoding": encoding}, Place())
    return _tables(data, _text(data, name, reading), name, reading)


def tables_shown(data: bytes, name: str, reading: Reading) -> list[Table]:
    """The cells that `read` works from. JSON has none."""
    text = _text(data, name, reading)
    return [] if text and _JSON.search(text, 0, 2000) else _tables(data, text, name, reading)


def _text(data: bytes, name: str, reading: Reading) -> str | None:
    """None for a workbook."""
    if len(data) > MAX_BYTES:
        raise InputError(
            Problem(
                Message(
                    "file-too-large", "Is over the limit of {max_bytes} MiB. Split the list.", max_bytes=MAX_BYTES >> 20
                ),
                name,
            )
        )
    text = None if data.startswith((_ZIP, _OLE)) else decode(data, name, reading.encoding)
    if text is not None and not text.strip():
        raise InputError(Problem(Message("file-empty", "Is empty. Give at least one row."), name))
    return text


def _tables(data: bytes, text: str | None, name: str, reading: Reading) -> list[Table]:
    from markings.readers import delimited, workbook

    return workbook.read_tables(data, name, reading) if text is None else [delimited.read_table(text, name, reading)]
