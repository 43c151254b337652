"""Commands for the register of numbers."""

import sys
from collections import Counter
from pathlib import Path

import typer

from markings.cli.console import columns, show, show_json_lines, table, voice
from markings.cli.label_file import LabelFile
from markings.cli.options import (
    Options,
    Text,
    argument,
    fields_of,
    flag,
    only,
    option,
    parameters,
    place_of,
    with_options,
)
from markings.cli.printing import PRINTER, follow, open_station, report_recalls, wait_of
from markings.cli.work import LAYOUT, OUTPUT
from markings.marks.base import Localised
from markings.marks.tag import Tag
from markings.messages import Failure, InputError, Message, Problem, listing, notify
from markings.station.requests import (
    MAX_EXPORT_BYTES,
    BlockRequest,
    Correction,
    ExportFormat,
    Filter,
    ImportOptions,
    NumberRun,
    Renumbering,
    request_of,
)
from markings.station.results import HistoryRow, ListedNumber, Listing, NumberState, local_time
from markings.validation.model import validate

register = typer.Typer(no_args_is_help=True)
_FIRST = argument("A PM or AM number or a 2027 worksite ID, or the first of a run.", "NUMBER")
_REASON = typer.Option(..., metavar="TEXT", help="Why.")
_EXPORT_FORMATS: dict[str, ExportFormat] = {".jsonl": "jsonl", ".csv": "csv", ".xlsx": "xlsx"}
_NONE_KNOWN = Message("status-none-known", "none known")
_HOW_TO_SETTLE = Message(
    "clashes-open",
    "A number may be on two bodies. Find the tags of each clash. If there are two bodies: markings register renumber "
    "NUMBER. If there is only one: markings register settle NUMBER --reason TEXT",
)
_STATES: dict[NumberState, Message] = {
    "issued": Message("number-issued", "issued"),
    "taken": Message("number-taken", "taken"),
    "recorded": Message("number-recorded", "recorded"),
    "tagged": Message("number-tagged", "tagged"),
    "void": Message("number-void", "void"),
    "clash": Message("number-clash", "clash"),
}
_COUNT = option("This many consecutive numbers.", "N")
_OVERRULE = option("Why the block is free, although it seems to be in use. Issued serials never are.", "REASON")
_SAME_INCIDENT = flag("It is of this incident, whatever it is called there.", "--same-incident")


@register.callback()
def _register() -> None:
    """The register of PM and AM numbers: list, history, corrections, blocks, voiding, merging, backup and restore.

    Example: markings register history PM44-0001-A
    """


def _run(first: str, count: str | None) -> NumberRun:
    return NumberRun(first, count, place_of(Tag, id="NUMBER"))


def _clash_line(clash: Message) -> Message:
    return Message("clash-line", "Clash: {clash}", clash=clash)


@register.command()
def status() -> None:
    """Show which station this is, its block and its last backup, and the blocks of the others.

    Example: markings register status
    """
    from markings.storage.home import home

    with open_station() as station:
        state = station.register.status()
        count = station.register.count_numbers()
    others = [
        Message("block-at", "{block} at {place}", block=other.block, place=other.station)
        for other in state.other_blocks
    ]
    last_backup = local_time(state.backed_up) if state.backed_up else Message("status-never", "never")
    lines: dict[Message, object] = {
        Message("status-station", "Station"): f"{state.name} ({state.station})" if state.name else state.station,
        Message("status-folder", "Folder"): home(),
        Message("status-operator", "Operator"): state.operator or Message("status-unnamed", "not named"),
        Message("status-block", "Block"): state.block or Message("status-none", "none"),
        Message("status-other-blocks", "Other blocks"): listing(others, "; ") or _NONE_KNOWN,
        Message("status-numbers", "Numbers"): count,
        Message("status-clashes", "In a clash"): state.numbers_in_clash,
        Message("status-backup", "Last backup"): last_backup,
        Message("status-incident", "Incident"): state.incident or Message("status-unnamed", "not named"),
    }
    if state.hold:
        lines[Message("status-on-hold", "On hold")] = state.hold.message
    if state.disk_fault:
        lines[Message("status-disk", "Disk")] = state.disk_fault
    show(*(listing([name, value], ": ") for name, value in lines.items()))
    for warning in state.warnings:
        notify(warning)
    if state.hold or state.disk_fault:
        raise typer.Exit(1)


@register.command("list")
@with_options(parameters(Filter))
def list_numbers(
    options: Options,
    count: bool = flag("Show only how many there are.", "--count"),
    as_json: bool = flag("Show JSON Lines, with times in UTC.", "--json"),
) -> None:
    """List numbers with their state, and count them.

    Example: markings register list --scene A --state tagged
    """
    wanted = validate(Filter, options, place_of(Filter))
    with open_station() as station:
        found = station.numbers.matching(wanted, limit=0 if count else None)
    if count:
        print(found.total)
    elif as_json:
        show_json_lines(row._asdict() for row in found.rows)
    else:
        _show_table(found.rows)
        show(_totals(found))


def _show_table(rows: list[ListedNumber]) -> None:
    """Write the list. The last two columns are there only if something has been tracked."""
    headings = columns("NUMBER", "STATE", "PLACE", "RELATED", "BY", "STATION", "TIME", "NOTE")
    if any(row.seen for row in rows):
        headings += columns("NOW AT", "RELEASED TO")
    table(headings, (_cells(row)[: len(headings)] for row in rows))


def _cells(row: ListedNumber) -> list[str]:
    related = listing([" ".join(row.related), *row.also] if row.related else row.also)
    notes: list[str] = [row.note] if row.note else []
    if row.renumbered_to:
        notes.append(Message("a-body-is-now", "a body is now {new}", new=listing(row.renumbered_to)))
    if row.was:
        notes.append(Message("number-was", "was {old}", old=listing(row.was)))
    issue = [row.operator, row.station, local_time(row.at)]
    return [
        row.number,
        _STATES[row.state],
        row.place,
        related,
        *issue,
        listing(notes, " / "),
        row.location,
        row.released_to,
    ]


def _totals(found: Listing) -> Message:
    totals = [Message("in-all", "{count:,} in all", count=found.total)]
    counts = Counter({state: found.counts[state] for state in _STATES if state in found.counts})
    for state, count in counts.most_common():
        totals.append(listing([count, _STATES[state]], " "))
    return listing(totals)


@register.command()
def history(number: Text = argument("One number, or a victim's reference; all, if left out.", "NUMBER", None)) -> None:
    """Show every issue, print, link, move, correction and void, oldest first. Times are UTC.

    Example: markings register history PM44-0001-A
    """
    with open_station() as station:
        events = station.numbers.history(number)
    keys = ("at", "event", "number", "template", "job", "label", "state", "who", "station")
    rows = ([*map(event.get, keys), _remarks(event)] for event in events)
    table(columns("TIME", "EVENT", "NUMBER", "TEMPLATE", "JOB", "LABEL", "STATE", "BY", "STATION", "REASON"), rows)


def _remarks(event: HistoryRow) -> str:
    return " - ".join(filter(None, [event["detail"], event["reason"] or event["related"]]))


@register.command()
def block(
    block: Text = argument("The first and last serial, such as 500-999. Shown, if left out.", "BLOCK", None),
    overrule: Text = _OVERRULE,
) -> None:
    """Keep this station to its own block of serials, so that stations with no link never clash.

    After a loss, a restore or a copy, an unused block lets the station go on, under a new identity.

    Example: markings register block 500-999
    """
    with open_station() as station:
        if block:
            station.register.take_block(BlockRequest(block, "BLOCK", overrule))
        own_block = station.register.block()
    show(own_block or Message("station-has-no-block", "This station has no block: it may issue any serial."))


@register.command()
def take(
    number: str = _FIRST, count: Text = _COUNT, note: Text = option("Where they are, such as book 3.", "TEXT")
) -> None:
    """Enter numbers from a pre-printed book, so that they are never issued.

    Example: markings register take PM44-0100 --count 50 --note "Book 3"
    """
    with open_station() as station:
        numbers = station.numbers.take(_run(number, count), note)
    show(Message("book-taken", "Taken: {first} to {last}.", first=numbers[0], last=numbers[-1]))


@register.command()
def void(number: str = _FIRST, reason: str = _REASON, count: Text = _COUNT) -> None:
    """Void a number. It is never issued or printed again, and this cannot be undone.

    Example: markings register void PM44-0007-A --reason "Tag destroyed"
    """
    with open_station() as station:
        voided = station.numbers.void(_run(number, count), reason)
        report_recalls(station, voided.recalled_jobs)
    show(*(Message("now-void", "Void: {number}", number=number) for number in voided.numbers))


@register.command()
@with_options(parameters(Correction))
def correct(options: Options, number: str = argument("A PM or AM number, or a local code.", "NUMBER")) -> None:
    """Put right a number's place, another line or its related numbers. Its history keeps what was there.

    Example: markings register correct PM44-0001-A --field "place=Hall 3"
    """
    correction = request_of(Correction, fields_of(Correction, options), place_of(Correction))
    with open_station() as station:
        corrected = station.numbers.correct(number, correction)
    show(Message("now-corrected", "Corrected: {number}", number=corrected))


@register.command()
@with_options(parameters(Renumbering, but=["layout", *PRINTER]) | OUTPUT | PRINTER | LAYOUT)
def renumber(
    options: Options, number: str = argument("A number in a clash, or a void one on remains.", "NUMBER")
) -> None:
    """Give one body of a clash a new number and new tags, which settles it. A scan of the old number shows both.

    Example: markings register renumber PM44-0100-A --printer tags
    """
    fields = fields_of(Renumbering, options) | {"layout": only(options, LAYOUT)}
    wanted = request_of(Renumbering, fields, place_of(Renumbering))
    wait = wait_of(options)
    file = LabelFile.of(options)
    with open_station() as station:
        done = station.numbers.renumber(number, wanted, file.check if file else None)
        result = Message(
            "now-renumbered",
            "{new} replaces {old} for this body: {body}. Put the new tags on it, and leave the old ones there.",
            new=done.new,
            old=done.old,
            body=done.body,
        )
        show(result)
        report_recalls(station, done.recalled_jobs)
        if done.job:
            follow(station, [done.job], wait)
    if file:
        file.write(done.work)


@register.command()
def export(
    output: Text = option(
        "A .jsonl file for another station, .xlsx for people, or .csv. CSV is shown, if left out.",
        "FILE",
        "--output",
        "-o",
    ),
    language: Text = option("Of an .xlsx file, such as es. Yours, unless given.", "CODE"),
) -> None:
    """Write the whole register for another station to import, or a list for people.

    Example: markings register export -o station-1.jsonl
    """
    from markings.storage.files import check_target, write_all

    path = Path(output) if output is not None and output != "-" else None
    format = _EXPORT_FORMATS.get(path.suffix.lower()) if path else "csv"
    if format is None:
        fault = Message(
            "not-export-format", "-o: End its name with .jsonl for another station, .xlsx for people, or .csv."
        )
        raise InputError(fault)
    if language and format != "xlsx":
        fault = Message("language-for-xlsx", "--language: Only the .xlsx list has a language. Leave this out.")
        raise InputError(fault)
    if path:
        check_target(path)
    language = validate(Localised, {"language": language or voice.get().language}, place_of(Localised)).language
    with open_station() as station:
        data = station.register.export(format, language)
    if path:
        write_all([(path, data)], private=True)
        print(path)
    else:
        print(*data.decode("utf-8-sig").splitlines(), sep="\n")


@register.command("import")
@with_options(parameters(ImportOptions))
def import_(
    options: Options,
    files: list[str] = argument("Other stations' exports or backups: .jsonl, .csv or .db.", "FILE"),
) -> None:
    """Merge other stations' registers into this one. Says what was new, and exits 1 while a clash is open.

    Example: markings register import station-2.jsonl
    """
    from markings.readers import load

    how = validate(ImportOptions, options, place_of(ImportOptions))
    exports = [(file, load(sys.stdin.buffer, MAX_EXPORT_BYTES) if file == "-" else Path(file)) for file in files]
    with open_station() as station:
        merged = station.register.merge(exports, how)
        report_recalls(station, merged.recalled_jobs)
        hold = station.register.hold()
    counts = Message(
        "merge-counts",
        "{added} added, {known} known already, {count} clashes.",
        added=merged.added,
        known=merged.known,
        count=len(merged.clashes),
    )
    if how.dry_run:
        show(Message("dry-run", "Nothing is changed. This is what the import would do:"))
    show(counts, *merged.news, *map(_clash_line, merged.clashes))
    for warning in merged.warnings:
        notify(warning)
    if merged.refusals:
        raise InputError(*(Problem(refusal) for refusal in merged.refusals))
    faults = [_HOW_TO_SETTLE] if merged.clashes else []
    if hold and hold.cause == "copied":  # only an import finds that out, so it must not pass for a success
        faults.append(hold.message)
    elif hold:
        notify(hold.message)
    if faults:
        raise Failure(faults[0].then(*faults[1:]))


@register.command()
def clashes() -> None:
    """Show the numbers that may be on two bodies. Exits 1 if there are any.

    Example: markings register clashes
    """
    with open_station() as station:
        open_clashes = station.register.clashes()
    if not open_clashes:
        show(Message("no-open-clash", "No clash is open."))
        return
    show(*(_clash_line(clash.message) for clash in open_clashes))
    raise Failure(_HOW_TO_SETTLE)


@register.command()
def settle(
    number: str = _FIRST,
    reason: str = typer.Option(..., metavar="TEXT", help="What you found, and what you did."),
    count: Text = _COUNT,
) -> None:
    """Close a clash, once the tags have been checked. Other stations learn of it from your next export.

    Example: markings register settle PM44-0100-A --reason "Both tags are on one body"
    """
    with open_station() as station:
        numbers = station.numbers.settle(_run(number, count), reason)
    show(*(Message("now-settled", "Settled: {number}", number=number) for number in numbers))


@register.command()
def backup(file: str = argument("A new file, best on another disk.", "FILE")) -> None:
    """Copy the register, the queue, the settings and your templates into one file, even while printing.

    Example: markings register backup backup-monday.db
    """
    with open_station() as station:
        station.register.back_up(Path(file))
    print(file)


@register.command()
def restore(
    file: str = argument("A backup.", "FILE"),
    block: str = typer.Option(..., metavar="FIRST-LAST", help="Serials that no station has used, such as 700-799."),
    overrule: Text = _OVERRULE,
    same_incident: bool = _SAME_INCIDENT,
) -> None:
    """Make a working station from a backup, under a new identity. Its waiting jobs are held for you.

    Example: markings register restore backup-monday.db --block 700-799
    """
    with open_station() as station:
        request = BlockRequest(block, "--block", overrule)
        own_block = station.register.restore(Path(file), request, same_incident=same_incident)
    show(Message("restored-with-block", "Restored. This station's block is {block}.", block=own_block))


@register.command()
def moved() -> None:
    """Say that this station's folder was moved, not copied: no other copy of it will ever be used.

    Example: markings register moved
    """
    with open_station() as station:
        station.register.confirm_move()
    result = Message(
        "move-confirmed", "The station goes on from here. If another copy of its folder exists, never use that one."
    )
    show(result)
