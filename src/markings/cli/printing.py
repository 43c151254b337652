"""Printing from the command line: follow a job, and report what came out."""

import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

import typer

from markings.cli.console import tell, tell_notices, voice
from markings.cli.options import (
    Options,
    option,
    parameter,
)
from markings.cli.report import report
from markings.messages import InputError, Message, Problem, listing, notify
from markings.station.results import Job

if TYPE_CHECKING:
    from markings.documents import Work
    from markings.station.door import Station

_PROGRESS_EVERY = 0.1  # seconds
_JOBS_SHOWN = 20
PRINTER = {
    **parameter("printer", option("Print on this printer.", "NAME", "--printer", panel="Output")),
    **parameter(
        "wait",
        option(
            "How long to wait for a blocked printer; 3 unless given, or 300 if it is only busy.",
            "SECONDS",
            "--wait",
            panel="Output",
        ),
    ),
}
REPRINT = parameter(
    "reprint", option("Why a label that was printed before is printed again.", "REASON", "--reprint", panel="Output")
)


def open_station() -> "Station":
    """Return the station, for a `with` block. Commands that only draw never load it."""
    from markings.station.door import Station

    return Station()


def wait_of(options: Options) -> float | None:
    """Return the seconds that --wait gives, or None if it is left out."""
    text = options.get("wait")
    if text is None:
        return None
    if not re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", text):
        fault = Message("not-seconds", "{text!q} is not a number of seconds. Write one such as 60.", text=text)
        raise InputError(Problem(fault, "--wait"))
    return float(text)


def print_work(work: "Work", options: Options) -> None:
    """Queue work on the printer that the options name, and follow its job."""
    wait = wait_of(options)
    with open_station() as station:
        job = station.jobs.submit(work, options["printer"], options.get("reprint"))
        follow(station, [job], wait)


def follow(station: "Station", jobs: list[int], wait: float | None) -> None:
    """Print the jobs with a progress bar, and report all that was touched. Exit 1 unless every label left."""
    tell_notices()
    with _stop_on_interrupt() as stop:
        try:
            with _progress_bar(station) as show_progress, suppress(KeyboardInterrupt):

                def go_on(job: int) -> bool:
                    show_progress(job)
                    return not stop.is_set()

                station.jobs.see_through(jobs, wait, go_on)
            if stop.is_set():
                tell(Message("stopped", "Stopped."))
        finally:  # after a failure too, a person must hear what came out
            reported = report_all(station, sorted({*jobs, *station.jobs.touched()}))
    for job in reported:
        is_ours_and_not_done = job["id"] in jobs and job["state"] != "done"
        if is_ours_and_not_done or job["state"] in ("review", "failed", "blocked"):
            raise typer.Exit(1)


def report_recalls(station: "Station", jobs: Sequence[int]) -> None:
    """Tell whether the printers of these jobs dropped the labels that were recalled."""
    if jobs:
        tell_notices()
        report_all(station, jobs)


def report_all(station: "Station", numbers: Sequence[int]) -> list[Job]:
    """Tell what became of these jobs, and return them. Others that wait for a person get a notice."""
    jobs = [station.jobs.get(number) for number in numbers]
    for job in jobs:
        tell(*report(station, job))
    others = [str(number) for number in station.jobs.awaiting_a_person() if number not in numbers]
    if others:
        notice = Message(
            "jobs-await-person",
            (
                "Job {jobs} waits for a person. See markings jobs show {job}",
                "Jobs {jobs} wait for a person. See markings jobs show {job}",
            ),
            count=len(others),
            jobs=listing(others[-_JOBS_SHOWN:]),
            job=others[-1],
        )
        notify(notice)
    return jobs


@contextmanager
def _progress_bar(station: "Station") -> Iterator[Callable[[int], None]]:
    """Give a function that shows how far a job has come. Only a terminal is shown anything."""
    if not sys.stderr.isatty():
        yield lambda job: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = (BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False))
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    task = bar.add_task("")
    last_shown = 0.0

    def show_progress(number: int) -> None:
        nonlocal last_shown
        if time.monotonic() - last_shown < _PROGRESS_EVERY:
            return
        last_shown = time.monotonic()
        job = station.jobs.summary(number)
        to_come = job["counts"].get("pending", 0) + job["counts"].get("sending", 0)
        why_stopped = voice.get().say(job["message"] or "")
        bar.update(task, total=job["total"], completed=job["total"] - to_come, description=why_stopped)

    with bar:
        yield show_progress


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    """Give an event that Ctrl+C sets, so that printing stops between labels. A second Ctrl+C stops it at once.

    An interrupt that was raised at once could cut a label short, or be lost in a finaliser.
    """
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)
