"""Commands for print jobs."""

import typer

from markings.cli.console import columns, show, show_json_lines, table, tell
from markings.cli.options import (
    Options,
    Text,
    argument,
    flag,
    option,
    with_options,
)
from markings.cli.printing import PRINTER, follow, open_station, wait_of
from markings.cli.report import report
from markings.messages import FieldError, InputError, Message, Problem, listing, suggest
from markings.station.results import JOB_STATES, STATE_NAMES, Job, JobState

jobs = typer.Typer()
_JOB = argument("The job's number.", "JOB")
_JSON = flag("Show JSON Lines.", "--json")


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
    wanted_state = _job_state(state) if state else None
    with open_station() as station:
        numbers = station.jobs.newest(limit, state=wanted_state, printer=printer)
        newest = [station.jobs.summary(job) for job in numbers]
    if as_json:
        show_json_lines(newest)
    else:
        table(columns("JOB", "CREATED", "PRINTER", "STATE", "FIRST LABEL", "LABELS", ""), map(_row, newest))


def _job_state(text: str) -> JobState:
    for state in JOB_STATES:
        if state == text:
            return state
    fault = Message("not-job-state", "{state!q} is not a job's state.", state=text)
    raise InputError(Problem(fault.then(suggest(text, JOB_STATES)), "--state"))


def _row(job: Job) -> list[object]:
    counts = listing(listing([count, STATE_NAMES[state]], " ") for state, count in job["counts"].items())
    return [job["id"], job["created"], job["printer"], STATE_NAMES[job["state"]], job["name"], counts, job["message"]]


@jobs.command("show")
def show_job(job: int = _JOB, as_json: bool = _JSON) -> None:
    """Show what became of each label.

    Example: markings jobs show 1
    """
    with open_station() as station:
        if as_json:
            show_json_lines([station.jobs.get(job)])
        else:
            show(*report(station, station.jobs.get(job)))


@jobs.command()
@with_options({"wait": PRINTER["wait"]})
def resume(
    options: Options,
    job: int | None = argument("The job's number; all that wait, if left out.", "JOB", None),
    printer: Text = option("Print the rest of the job on this printer instead.", "NAME"),
) -> None:
    """Go on printing. Uncertain labels are not sent again.

    Example: markings jobs resume 1
    """
    wait = wait_of(options)
    if printer and job is None:
        fault = Message(
            "move-needs-job",
            "--printer moves one job. Give its number, such as markings jobs resume 1 --printer spare.",
        )
        raise InputError(fault)
    with open_station() as station:
        if job is not None:
            station.jobs.resume(job, printer)
            follow(station, [job], wait)
            return
        waiting = station.jobs.waiting()
        if not waiting:
            tell(Message("no-job-waiting", "No job is waiting to print."))
        follow(station, waiting, wait)


@jobs.command()
def cancel(job: int = _JOB) -> None:
    """Cancel a job's labels that have not come out. Their numbers stay issued.

    Example: markings jobs cancel 1
    """
    with open_station() as station:
        station.jobs.cancel(job)
        cancelled = station.jobs.get(job)
        show(*report(station, cancelled))
    if "sending" in cancelled["counts"]:  # the printer has not given it back
        raise typer.Exit(1)


@jobs.command()
@with_options({"wait": PRINTER["wait"]})
def resolve(
    options: Options,
    job: int = _JOB,
    came_out: Text = option("The uncertain labels that are in your hand, such as 7 or 7,9-11; or all.", "LABELS"),
    again: Text = option("Those that did not come out, to print again; or all.", "LABELS"),
    emptied: bool = flag("You have switched the printer off, or made sure that it holds none of the job.", "--emptied"),
) -> None:
    """Say what became of uncertain labels, after looking at the printer.

    Example: markings jobs resolve 1 --came-out 7 --again 8
    """
    from markings.station.requests import Resolution

    if not (came_out or again):
        fault = Message(
            "resolve-needs-labels",
            "Give --came-out LABELS or --again LABELS. See them with markings jobs show {job}.",
            job=job,
        )
        raise InputError(fault)
    wait = wait_of(options)
    with open_station() as station:
        labels = station.jobs.get(job)["labels"]
        in_doubt = [label["position"] for label in labels if label["state"] in ("uncertain", "sending")]
        # Built unchecked, as "all" may be no label, or more than may be typed.
        resolution = Resolution.model_construct(
            came_out=_positions(came_out, in_doubt), again=_positions(again, in_doubt), emptied=emptied
        )
        station.jobs.resolve(job, resolution)
        follow(station, [job], wait)


def _positions(text: str | None, in_doubt: list[int]) -> list[int]:
    """Return the positions that --came-out or --again names."""
    from markings.validation.model import parse_positions

    if not text:
        return []
    if text == "all":
        return in_doubt
    try:
        return parse_positions(text)
    except FieldError as error:
        raise InputError(error.message) from None
