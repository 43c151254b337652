"""Write starter lists, which have our own headings, for people to fill in."""

import csv
import io

from markings.marks.kinds import KINDS
from markings.messages import InputError, Message, suggest

_MIN_COLUMN_WIDTH = 10  # characters
_COLUMN_PADDING = 2  # characters


def starter_list(kind: str, suffix: str) -> bytes:
    """Return the file of a starter list for one kind of mark.

    `suffix` is ".csv" or ".xlsx". Raise InputError for any other, or for an unknown kind.
    """
    if kind not in KINDS:
        fault = Message("not-kind", "{kind!q} is not a kind of mark.", kind=kind)
        raise InputError(fault.then(suggest(kind, KINDS)))
    if suffix == ".csv":
        return _starter_csv(kind)
    if suffix == ".xlsx":
        return _starter_xlsx(kind)
    fault = Message(
        "not-starter-format",
        "{suffix!q} is not a format for a starter list. End the name with .xlsx or .csv.",
        suffix=suffix,
    )
    raise InputError(fault)


def _starter_csv(kind: str) -> bytes:
    text = KINDS[kind].starter + "\n"
    return text.replace("\n", "\r\n").encode("utf-8-sig")  # Excel needs the BOM to save UTF-8


def _starter_xlsx(kind: str) -> bytes:
    import xlsxwriter  # a CSV file does not need it

    rows = csv.reader(KINDS[kind].starter.splitlines())
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(kind)
        # Text columns, so that the spreadsheet does not turn 1-1 into a date.
        text_format = book.add_format({"num_format": "@"})
        heading_format = book.add_format({"bold": True, "bottom": 1})
        for column, texts in enumerate(zip(*rows, strict=True)):
            width = max(_MIN_COLUMN_WIDTH, *map(len, texts)) + _COLUMN_PADDING
            sheet.set_column(column, column, width, text_format)
            for row, text in enumerate(texts):
                sheet.write(row, column, text, heading_format if row == 0 else text_format)
        sheet.freeze_panes(1, 0)
    return file.getvalue()
