"""Commands for lists of marks."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from markings.cli.shared import (
    DRAWING,
    LAYOUT,
    MARK,
    READING,
    Options,
    Text,
    argument,
    deliver,
    only,
    option,
    option_place,
    pairs,
    table,
    with_options,
    work_of,
)
from markings.problems import InputError, quote, suggest

if TYPE_CHECKING:
    from markings.documents import Work

FILE = argument("JSON, JSON Lines, CSV, TSV, XLSX, XLS, ODS or a list of IDs; - for standard input.", "FILE")


def read_work(file: str, options: Options) -> "Work":
    from markings import readers
    from markings.marks.model import validate
    from markings.readers.options import Reading

    asked = only(options, READING)
    asked["columns"] = pairs(asked.pop("column", None), "--column", "Ref=id")
    reading = validate(Reading, asked, option_place(READING, columns="--column"))
    data = readers.load(sys.stdin.buffer if file == "-" else Path(file))
    return work_of(readers.read(data, "standard input" if file == "-" else file, reading), options)


@with_options(DRAWING | READING)
def render(options: Options, file: str = FILE) -> None:
    """Draw a list: a mark to a page, or to a numbered file in SVG, PNG and DXF. Drawing records nothing.

    Example: markings render sites.xlsx --fit a4 -o sites.pdf
    """
    deliver(read_work(file, options), options)


@with_options(MARK | READING | LAYOUT)
def check(options: Options, file: str = FILE) -> None:
    """Show a list's tidied marks as JSON Lines, or all its errors.

    Example: markings check sites.xlsx
    """
    work = read_work(file, options)
    work.check()
    for entry in work.entries:
        print(json.dumps(entry.mark.tidy(), ensure_ascii=False))


def example(
    kind: str = argument("The kind of mark, such as worksite or tag.", "KIND"),
    output: Text = option("An .xlsx or .csv file. Without it, CSV is shown.", "FILE", "--output", "-o"),
) -> None:
    """Write a starter list to fill in.

    Example: markings example worksite -o sites.xlsx
    """
    from markings.files import write_all
    from markings.readers.example import example

    if output is None or output == "-":
        print(*example(kind, ".csv").decode("utf-8-sig").splitlines(), sep="\n")
        return
    path = Path(output)
    if path.exists():
        raise InputError(f"{quote(path)} is there already, and may hold your work. Choose another name.")
    print(*write_all([(path, example(kind, path.suffix.lower()))]))


def list_(what: Text = argument("kinds, templates, sets, stocks or papers. All, if left out.", "WHAT", None)) -> None:
    """Show the kinds of mark, tag templates, sets, sticker stocks and papers.

    Example: markings list stocks
    """
    from markings.catalogue import catalogue

    sections = catalogue()
    if what and what not in sections:
        raise InputError(f"{quote(what)} cannot be listed. {suggest(what, sections)}")
    for name in [what] if what else sections:
        table([name.upper(), ""], sections[name].items())
        print(end="" if what else "\n")
