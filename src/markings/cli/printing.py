"""Commands for printers and their jobs."""

import json
import sys
import time
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from markings.cli.lists import FILE, read_work
from markings.cli.shared import (
    LAYOUT,
    MARK,
    PRINTER,
    READING,
    REPRINT,
    Options,
    Text,
    argument,
    flag,
    given,
    option,
    option_place,
    table,
    tell,
    with_options,
)
from markings.problems import InputError, quote, suggest

if TYPE_CHECKING:
    from markings.documents import Work
    from markings.station.desk import Desk

printers = typer.Typer()
jobs = typer.Typer()
_NAME = argument("The printer's name.", "NAME")
_JOB = argument("The job's number.", "JOB")
_JSON = flag("Show JSON Lines.", "--json")


def open_desk() -> "Desk":
    from markings.station.desk import Desk
    from markings.station.worker import recover

    desk = Desk()
    recover(desk.db)
    return desk


def wait_of(options: Options) -> float:
    text = options.get("wait", "3")
    if not (text.isascii() and text.replace(".", "", 1).isdigit()):
        raise InputError(f"--wait: {quote(text)} is not a number of seconds. Write one such as 60.")
    return float(text)


def print_work(work: "Work", options: Options) -> None:
    wait = wait_of(options)
    with open_desk() as desk:
        follow(desk, desk.submit(work, options["printer"], options.get("reprint")), wait)


def follow(desk: "Desk", job: int, wait: float) -> None:
    """Print the job with a progress bar, and exit 1 unless every label left."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    from markings.station.worker import see_through

    tell()
    columns = (BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task, shown = bar.add_task(""), 0.0

        def progress() -> None:
            nonlocal shown
            if not bar.disable and time.monotonic() - shown > 0.1:
                shown, now = time.monotonic(), desk.queue.job(job, labels=False)
                gone = now["total"] - now["counts"].get("pending", 0) - now["counts"].get("sending", 0)
                bar.update(task, total=now["total"], completed=gone, description=now["message"] or f"Job {job}")

        try:
            see_through(desk.db, job, wait, progress)
        except KeyboardInterrupt:
            print("Stopped.", file=sys.stderr)
        finally:
            bar.stop()
            ended = desk.queue.job(job)
            print(*_report(desk, ended), sep="\n", file=sys.stderr)
    if ended["state"] != "done":
        raise typer.Exit(1)


def _report(desk: "Desk", job: dict[str, Any]) -> list[str]:
    from markings.printers.driver import explain

    number = job["id"]
    lines = [f"Job {number} on {job['printer']}: {job['state']}. {job['message'] or ''}".strip()]
    meanings = {
        "sent": " (delivered; the printer cannot confirm)",
        "pending": " (not printed)",
        "uncertain": " (may have come out)",
    }
    for (state, reason), group in groupby(job["labels"], lambda label: (label["state"], label["reason"])):
        labels = list(group)
        first, last = labels[0], labels[-1]
        which = (
            f"{first['position']}, {first['name']}"
            if first is last
            else f"{first['position']}-{last['position']}, {first['name']} to {last['name']}"
        )
        lines.append(f"  {state}{meanings.get(state, '')}: {which}{f'. {explain(reason)}' if reason else ''}")
    head = desk.queue.head(job["printer"])
    if job["state"] == "queued" and head and head != number:
        lines.append(f"It waits behind job {head}. {desk.queue.job(head, labels=False)['message'] or ''}".strip())
    if "uncertain" in job["counts"]:
        lines.append(f"Look at the printer. Then: markings jobs resolve {number} --came-out LABELS, or --again LABELS")
    if "pending" in job["counts"]:
        lines.append(
            f"The job is kept. To go on: markings jobs resume {number}. To drop it: markings jobs cancel {number}"
        )
    return lines


@with_options(PRINTER | REPRINT | MARK | LAYOUT | READING)
def print_(options: Options, file: str = FILE) -> None:
    """Print a list. Its PM and AM numbers are recorded in the register.

    Example: markings print tags.csv --printer tags
    """
    if "printer" not in options:
        raise InputError("Give --printer NAME. See markings printers for the names.")
    print_work(read_work(file, options), options)


@printers.callback(invoke_without_command=True)
def _printers(context: typer.Context) -> None:
    """Add, list, check and test printers. Alone, it lists them.

    Example: markings printers status
    """
    if not context.invoked_subcommand:
        list_printers()


@printers.command("list")
def list_printers() -> None:
    """List the printers that are set up.

    Example: markings printers list
    """
    from markings.printers.settings import find_printer, printer_tables

    found = {name: find_printer(name) for name in printer_tables()}
    table(["NAME", "DRIVER", "MEDIA", "ADDRESS"], ((n, p.driver, p.media, p.address) for n, p in found.items()))


@printers.command()
def add(
    name: str = _NAME,
    driver: Text = option("brother-ql, zpl, ipp or folder.", "DRIVER"),
    address: Text = option(
        "tcp://HOST:9100, usb://VENDOR:PRODUCT, a device file, ipp://HOST/PATH or a folder.", "ADDRESS"
    ),
    media: Text = option("Width x length in mm, a Brother roll such as 62, or a paper such as a4.", "MEDIA"),
    model: Text = option("The Brother model, such as QL-820NWB.", "MODEL"),
    dpi: Text = option("A Zebra's resolution: 203 or 300.", "N"),
    status: Text = option("auto, or none for a printer that never answers.", "MODE"),
    timeout: Text = option("How long to wait for an answer; 5 unless given.", "SECONDS"),
    cut: bool | None = typer.Option(None, "--cut/--no-cut", help="Cut after each label. A Brother does unless told."),
    replace: bool = flag("Replace the printer of this name.", "--replace"),
) -> None:
    """Add a printer to the settings.

    Example: markings printers add tags --driver zpl --address tcp://192.0.2.7:9100 --media 100x62 --dpi 300
    """
    from markings.printers.settings import Printer
    from markings.station.setup import add_printer

    if driver == "folder" and address and "://" not in address:
        address = str(Path(address).expanduser().absolute())
    values = given({"driver": driver, "address": address, "media": media, "model": model, "dpi": dpi})
    values |= given({"status": status, "timeout": timeout}) | {"cut": cut}
    add_printer(name, values, option_place(Printer.model_fields), replace=replace)
    print(f"Added. Try it: markings printers test {name}", file=sys.stderr)


@printers.command()
def remove(name: str = _NAME) -> None:
    """Remove a printer from the settings.

    Example: markings printers remove tags
    """
    from markings.station.setup import remove_printer

    with open_desk() as desk:
        remove_printer(name, desk.queue)


@printers.command()
def status(name: Text = argument("One printer; all, if left out.", "NAME", None)) -> None:
    """Ask printers how they are. Exits 1 if one is blocked.

    Example: markings printers status tags
    """
    from markings.printers.settings import find_printer, printer_tables
    from markings.station.setup import printer_state

    names = [name] if name and find_printer(name) else list(printer_tables())
    with open_desk() as desk:
        states = [printer_state(each, desk.queue, ask=True) for each in names]
    table(["NAME", "STATE", "REASON", ""], ((s["name"], s["state"], s["reason"], s["message"]) for s in states))
    if any(state["state"] == "blocked" for state in states):
        raise typer.Exit(1)


@printers.command()
def test(name: str = _NAME) -> None:
    """Print a test label, which uses no PM or AM number. Scan it: it reads TEST-0/1.

    Example: markings printers test tags
    """
    from markings.documents import prepare
    from markings.marks.parse import listed
    from markings.station.desk import driver_named

    driver = driver_named(name)
    label = {"kind": "victim-tag", "worksite": "TEST-0", "number": 1, "template": "stamp"}
    print_work(
        prepare(listed([label]), None if driver.roll else {"fit": driver.printer.media or "a4"}), {"printer": name}
    )


@jobs.callback(invoke_without_command=True)
def _jobs(context: typer.Context, as_json: bool = _JSON) -> None:
    """List, resume, cancel and resolve print jobs. Alone, it lists the newest.

    Example: markings jobs show 1
    """
    if not context.invoked_subcommand:
        list_jobs(None, None, 30, as_json)


@jobs.command("list")
def list_jobs(
    state: Text = option("Only jobs in this state, such as review.", "STATE"),
    printer: Text = option("Only this printer's jobs.", "NAME"),
    limit: int = typer.Option(30, min=1, max=10**9, metavar="N", help="How many of the newest."),
    as_json: bool = _JSON,
) -> None:
    """List jobs, newest first.

    Example: markings jobs list --state review
    """
    from markings.station.queue import JOB_STATES

    if state and state not in JOB_STATES:
        raise InputError(f"--state: {quote(state)} is not a job's state. {suggest(state, JOB_STATES)}")
    with open_desk() as desk:
        found = [desk.queue.job(job, labels=False) for job in desk.queue.newest(limit, state=state, printer=printer)]
    if as_json:
        sys.stdout.writelines(json.dumps(job, ensure_ascii=False) + "\n" for job in found)
        return
    rows = (
        (
            j["id"],
            j["created"],
            j["printer"],
            j["state"],
            j["name"],
            ", ".join(f"{n} {s}" for s, n in j["counts"].items()),
            j["message"],
        )
        for j in found
    )
    table(["JOB", "CREATED", "PRINTER", "STATE", "FIRST LABEL", "LABELS", ""], rows)


@jobs.command()
def show(job: int = _JOB, as_json: bool = _JSON) -> None:
    """Show what became of each label.

    Example: markings jobs show 1
    """
    with open_desk() as desk:
        found = desk.queue.job(job)
        print(json.dumps(found, ensure_ascii=False) if as_json else "\n".join(_report(desk, found)))


@jobs.command()
@with_options({"wait": PRINTER["wait"]})
def resume(
    options: Options, job: int | None = argument("The job's number; all that wait, if left out.", "JOB", None)
) -> None:
    """Go on printing. Uncertain labels are not sent again.

    Example: markings jobs resume 1
    """
    from markings.station.queue import ACTIVE

    wait, stopped = wait_of(options), None
    with open_desk() as desk:
        for each in (
            [job] if job is not None else sorted(j for state in ACTIVE for j in desk.queue.newest(-1, state=state))
        ):
            if job is not None:
                desk.queue.resume(each)
            try:
                follow(desk, each, wait)
            except typer.Exit as stop:
                stopped = stop
    if stopped:
        raise stopped


@jobs.command()
def cancel(job: int = _JOB) -> None:
    """Cancel a job's labels that have not been sent. Their numbers stay issued.

    Example: markings jobs cancel 1
    """
    with open_desk() as desk:
        desk.queue.cancel(job)
        print(*_report(desk, desk.queue.job(job)), sep="\n")


@jobs.command()
@with_options({"wait": PRINTER["wait"]})
def resolve(
    options: Options,
    job: int = _JOB,
    came_out: Text = option("The uncertain labels that are in your hand, such as 7 or 7,9-11; or all.", "LABELS"),
    again: Text = option("Those that did not come out, to print again; or all.", "LABELS"),
) -> None:
    """Say what became of uncertain labels, after looking at the printer.

    Example: markings jobs resolve 1 --came-out 7 --again 8
    """
    from markings.marks.model import parse_positions

    if not (came_out or again):
        raise InputError(f"Give --came-out LABELS or --again LABELS. See them with markings jobs show {job}.")
    wait = wait_of(options)
    with open_desk() as desk:
        doubts = [label["position"] for label in desk.queue.labels(job, "uncertain")] if desk.queue.state(job) else []
        try:
            chosen = [doubts if text == "all" else parse_positions(text) if text else [] for text in (came_out, again)]
        except ValueError as error:
            raise InputError(str(error)) from None
        desk.resolve(job, *chosen)
        follow(desk, job, wait)
