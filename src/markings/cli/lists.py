"""Commands for lists of marks."""

from pathlib import Path

from markings.cli.console import show_json_lines, table
from markings.cli.delivery import DRAWING, deliver
from markings.cli.options import (
    Options,
    Text,
    argument,
    option,
    with_options,
)
from markings.cli.printing import PRINTER, REPRINT, print_work
from markings.cli.work import FILE, LAYOUT, MARK, READING, read_work
from markings.messages import InputError, Message, suggest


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
    show_json_lines(parsed.mark.tidy() for parsed in work.marks)


def example(
    kind: str = argument("The kind of mark, such as worksite or tag.", "KIND"),
    output: Text = option("An .xlsx or .csv file. Without it, CSV is shown.", "FILE", "--output", "-o"),
) -> None:
    """Write a starter list to fill in.

    Example: markings example worksite -o sites.xlsx
    """
    from markings.readers.example import starter_list
    from markings.storage.files import write_all

    if output is None or output == "-":
        print(*starter_list(kind, ".csv").decode("utf-8-sig").splitlines(), sep="\n")
        return
    path = Path(output)
    if path.exists():
        fault = Message(
            "starter-exists", "{path!q} is there already, and may hold your work. Choose another name.", path=path
        )
        raise InputError(fault)
    write_all([(path, starter_list(kind, path.suffix.lower()))])
    print(path)


def list_(what: Text = argument("kinds, templates, sets, stocks or papers. All, if left out.", "WHAT", None)) -> None:
    """Show the kinds of mark, tag templates, sets, sticker stocks and papers.

    Example: markings list stocks
    """
    from markings.documents.choices import choices

    sections = choices()
    if what and what not in sections:
        raise InputError(Message("cannot-list", "{what!q} cannot be listed.", what=what).then(suggest(what, sections)))
    for name in [what] if what else sections:
        table([name.upper(), ""], sections[name].items())
        if not what:
            print()


@with_options(PRINTER | REPRINT | MARK | LAYOUT | READING)
def print_(options: Options, file: str = FILE) -> None:
    """Print a list. Its PM and AM numbers are recorded in the register.

    Example: markings print tags.csv --printer tags
    """
    if "printer" not in options:
        raise InputError(Message("printer-option-needed", "Give --printer NAME. See markings printers for the names."))
    print_work(read_work(file, options), options)
