"""From options and lists to checked work, and from work to files."""

import re
import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from markings.cli.options import Options, argument, fields_of, only, option, parameter, parameters, place_of
from markings.layout.options import Layout
from markings.marks.base import Mark
from markings.marks.parse import Raw
from markings.messages import InputError, Message, Place, Problem
from markings.readers.options import Reading
from markings.validation.model import validate

if TYPE_CHECKING:
    from markings.documents import Work

OUTPUT = {
    **parameter(
        "output",
        option("A .pdf, .svg, .png or .dxf file, or - for standard output.", "FILE", "--output", "-o", panel="Output"),
    ),
    **parameter(
        "format",
        option("pdf, svg, png or dxf, when the file's name does not say.", "FORMAT", "--format", panel="Output"),
    ),
}
MARK = parameters(Mark, "Every mark")
LAYOUT = parameters(Layout, "Layout (with none, a page is one mark at true size)")
READING = parameters(Reading, "Reading a list")
FILE = argument("JSON, JSON Lines, CSV, TSV, XLSX, XLS, ODS or a list of IDs; - for standard input.", "FILE")


def work_of(marks: Iterable[Raw | Problem], options: Options) -> "Work":
    """Return raw marks and a command's options as checked work, or raise InputError with every fault."""
    from markings.documents import prepare

    return prepare(marks, only(options, LAYOUT), only(options, MARK), place_of(Layout))


def mark_of(fields: Options, place: Place) -> Mark:
    """Return the one mark that these fields make, checked."""
    return work_of([Raw(fields, place)], {}).marks[0].mark


def names_list(text: str) -> bool:
    """Return whether an argument that may be a worksite's ID names a list instead."""
    return text == "-" or Path(text).is_file() or bool(re.search(r"\.[A-Za-z]{3,5}$", text))


def read_work(file: str, options: Options) -> "Work":
    """Return the marks of a list as checked work."""
    return work_of(read_list(file, options), options)


def read_list(file: str, options: Options, boxes: Collection[str] = ()) -> Iterable[Raw | Problem]:
    """Return the raw marks of a file, or with - of standard input. `boxes` are the columns that a form takes."""
    from markings import readers

    reading = validate(Reading, fields_of(Reading, options), place_of(Reading))
    data = readers.load(sys.stdin.buffer if file == "-" else Path(file))
    name = Message("standard-input", "standard input") if file == "-" else file
    return readers.read(data, name, reading, boxes)


def output_format(options: Options) -> str:
    """Return the format that -o and --format ask for, or raise InputError."""
    from markings.documents import check_format, format_of

    if "output" not in options:
        raise InputError(Message("output-needed", "Give -o FILE, such as -o out.pdf."))
    if options["output"] != "-":
        return format_of(Path(options["output"]), options.get("format"))
    if sys.stdout.isatty():
        fault = Message(
            "output-to-terminal",
            "-o - would write the file to this terminal. Give a file name, or send it on with > or |.",
        )
        raise InputError(fault)
    return check_format(options.get("format", "pdf"))


def write(files: Iterable[tuple[str, bytes]], output: str, names_to: TextIO | None = None) -> None:
    """Save files under the name that -o gave, and show their names; or with - write one on standard output."""
    from markings.documents import only_file_bytes, save

    if output == "-":
        sys.stdout.buffer.write(only_file_bytes(iter(files)))
    else:
        print(*save(files, Path(output)), sep="\n", file=names_to)
