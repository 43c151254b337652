"""Issuing and printing, through this computer's register and queue."""

from collections.abc import Sequence
from typing import Unpack

from markings.library.calls import OPTIONS, Marks, notices_as_warnings, work_of
from markings.library.options import Options
from markings.messages import Message, notify
from markings.station.door import Station
from markings.station.requests import Resolution, order_of
from markings.station.results import STATE_NAMES, Job
from markings.validation.model import Model, validate


class _Arguments(Model):
    """Arguments that are checked as options are, so that a wrong type gives an InputError."""

    job: int = 0
    wait: float | None = None


def issue(
    series: str,
    country: str | int | None = None,
    *,
    team: str | None = None,
    scene: str | None = None,
    count: int = 1,
    digits: int | None = None,
    related: Sequence[str] = (),
    also: Sequence[str] = (),
) -> list[str]:
    """Return new numbers, which are in the register before they are returned.

    `series` is "PM" or "AM", and `country` a calling code such as 44. `digits` is 4 or 5, and is remembered.
    `related` has numbers that the new ones belong with, such as a part's body, and `also` the local codes of one new
    number. For a team's 2027 worksite IDs, give "worksite" and `team`.
    """
    fields = {
        "series": series,
        "country": country,
        "team": team,
        "scene": scene,
        "count": count,
        "digits": digits,
        "related": related,
        "also": also,
    }
    with notices_as_warnings(), Station() as station:
        return station.numbers.issue(order_of(fields, OPTIONS)).numbers


def print_marks(
    marks: Marks, printer: str, *, reprint: str | None = None, wait: float | None = None, **options: Unpack[Options]
) -> Job:
    """Queue the marks, print what the printer will take, and return the job. All came out only if its state is "done".

    `marks` and `options` are as for `check`. `reprint` is the reason for printing a label again, and `wait`
    how many seconds to wait for a blocked printer.
    """
    with notices_as_warnings(), Station() as station:
        work = work_of(marks, options)
        seconds = _seconds(wait)
        job = station.jobs.submit(work, printer, reprint)
        return _see_through(station, job, seconds)


def resume_job(job: int | Job, *, printer: str | None = None, wait: float | None = None) -> Job:
    """Go on printing a job, and return it. Uncertain labels are not sent again.

    With `printer`, the rest moves there. `wait` is how many seconds to wait for a blocked printer.
    """
    with notices_as_warnings(), Station() as station:
        number = _job_number(job)
        seconds = _seconds(wait)
        station.jobs.resume(number, printer)
        return _see_through(station, number, seconds)


def resolve_job(
    job: int | Job, *, came_out: Sequence[int] = (), again: Sequence[int] = (), emptied: bool = False
) -> Job:
    """Say what became of uncertain labels, by their positions from 1; print those in `again`; and return the job.

    `emptied` is a person's word that the printer holds none of the job, which a label in its `held` needs.
    """
    with notices_as_warnings(), Station() as station:
        number = _job_number(job)
        resolution = validate(Resolution, {"came_out": came_out, "again": again, "emptied": emptied}, OPTIONS)
        station.jobs.resolve(number, resolution)
        return _see_through(station, number, None)


def cancel_job(job: int | Job) -> Job:
    """Cancel a job's labels that have not come out, and return the job. Their numbers stay issued.

    A label that is still in its `held` could not be got back from the printer.
    """
    with notices_as_warnings(), Station() as station:
        number = _job_number(job)
        station.jobs.cancel(number)
        return station.jobs.get(number)


def _job_number(job: int | Job) -> int:
    """Return the number of a job that is given by its number, or as an earlier call returned it."""
    given = job.get("id") if isinstance(job, dict) else job
    return validate(_Arguments, {"job": given}, OPTIONS).job


def _seconds(wait: float | None) -> float | None:
    return validate(_Arguments, {"wait": wait}, OPTIONS).wait


def _see_through(station: Station, job: int, wait: float | None) -> Job:
    """Print a job and return it, with a notice of each other job that had to be printed first."""
    station.jobs.see_through([job], wait)
    for other in station.jobs.touched():
        if other != job:
            notice = Message(
                "other-job-printed",
                "Job {job} was waiting for the same printer, and is now {state}.",
                job=other,
                state=STATE_NAMES[station.jobs.summary(other)["state"]],
            )
            notify(notice)
    return station.jobs.get(job)
