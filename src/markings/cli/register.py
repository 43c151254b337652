"""Commands for the register of numbers."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from markings.cli.printing import open_desk
from markings.cli.shared import Text, argument, mark_of, option, option_place, table
from markings.problems import Failure, InputError, Problem, notify

if TYPE_CHECKING:
    from markings.ids.dvi import Number

register = typer.Typer(no_args_is_help=True)
_FIRST = argument("A PM or AM number, or the first of a run.", "NUMBER")
_COUNT = option("This many consecutive numbers.", "N")


@register.callback()
def _register() -> None:
    """The register of PM and AM numbers: history, blocks, voiding, merging and backup.

    Example: markings register history PM44-0001-A
    """


def _numbers(first: str, count: str | None) -> list["Number"]:
    from markings.marks.tag import Tag

    mark = mark_of({"kind": "tag", "id": first, "count": count}, option_place(["count"], id="NUMBER"))
    assert isinstance(mark, Tag)
    if mark.number.suffix:
        raise InputError(Problem(f"The register holds whole numbers. Write {mark.number.base}.", "NUMBER"))
    return [each.number for each in mark.run()]


@register.command()
def history(number: Text = argument("One number; all, if left out.", "NUMBER", None)) -> None:
    """Show every issue, print, reprint and void, oldest first. Times are UTC.

    Example: markings register history PM44-0001-A
    """
    from markings.station.register import parse_typed

    with open_desk() as desk:
        events = desk.register.history(parse_typed(number) if number else None)
    if number and not events:
        raise Failure(f"{number} is not in this register. Drawing to a file records nothing.")
    table(
        ["TIME", "EVENT", "NUMBER", "TEMPLATE", "JOB", "LABEL", "STATE", "BY", "REASON"], (e.values() for e in events)
    )


@register.command()
def block(
    block: Text = argument("The first and last serial, such as 500-999. Shown, if left out.", "BLOCK", None),
) -> None:
    """Keep this station to its own block of serials, so that stations with no link never clash.

    Example: markings register block 500-999
    """
    from markings.station.numbering import numbering
    from markings.station.setup import set_block

    if block:
        set_block(block)
    print(numbering().block or "This station has no block: it may issue any serial.")


@register.command()
def take(
    number: str = _FIRST, count: Text = _COUNT, note: Text = option("Where they are, such as book 3.", "TEXT")
) -> None:
    """Enter numbers from a pre-printed book, so that they are never issued.

    Example: markings register take PM44-0100 --count 50 --note "Book 3"
    """
    from markings.station.desk import reason_of

    numbers, note = _numbers(number, count), note and reason_of(note, "--note")
    with open_desk() as desk, desk.db.transaction():
        desk.register.take(numbers, note)
    print(f"Taken: {numbers[0]} to {numbers[-1]}.")


@register.command()
def void(
    number: str = _FIRST, reason: str = typer.Option(..., metavar="TEXT", help="Why."), count: Text = _COUNT
) -> None:
    """Void a number. It is never issued or printed again, and this cannot be undone.

    Example: markings register void PM44-0007-A --reason "Tag destroyed"
    """
    from markings.station.desk import reason_of

    numbers, reason = _numbers(number, count), reason_of(reason, "--reason")
    with open_desk() as desk:
        dropped = desk.void(numbers, reason)
    for job, position in dropped:
        notify(f"Label {position} of job {job} held a void number, and is cancelled with all that is on it.")
    print(*(f"Void: {each}" for each in numbers), sep="\n")


@register.command()
def export(output: Text = option("A .csv file; standard output, if left out.", "FILE", "--output", "-o")) -> None:
    """Write the register as CSV, for people or for another station to import.

    Example: markings register export -o station-1.csv
    """
    from markings.files import write_all
    from markings.station import exchange

    if output not in (None, "-") and not str(output).lower().endswith(".csv"):
        raise InputError("-o: The export is CSV. End its name with .csv.")
    with open_desk() as desk:
        data = exchange.export(desk.register)
    if output is None or output == "-":
        print(*data.decode("utf-8-sig").splitlines(), sep="\n")
    else:
        print(*write_all([(Path(output), data)], private=True))


@register.command("import")
def import_(
    files: list[str] = argument("Other stations' exports.", "FILE"),
    encoding: Text = option("Such as cp1251.", "NAME"),
) -> None:
    """Merge other stations' registers into this one. Shows every clash, and then exits 1.

    Example: markings register import station-2.csv
    """
    from markings.readers import load
    from markings.station import exchange

    incoming = [
        entry
        for file in files
        for entry in exchange.read_export(load(sys.stdin.buffer if file == "-" else Path(file)), file, encoding)
    ]
    with open_desk() as desk, desk.db.transaction():
        added, known, clashes = exchange.merge(desk.register, incoming)
        desk.drop_voided()
    print(f"{added} added, {known} known already, {len(clashes)} clashes.", *(f"Clash: {c}" for c in clashes), sep="\n")
    if clashes:
        raise Failure("Two stations gave out the same numbers. Find both sets of tags, and renumber one.")


@register.command()
def backup(file: str = argument("A new file, best on another disk.", "FILE")) -> None:
    """Copy the register and queue safely, even while printing.

    Example: markings register backup backup-monday.db
    """
    with open_desk() as desk:
        desk.db.backup(Path(file))
    print(file)
