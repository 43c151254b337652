"""What became of a job, and what to do about it."""

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from markings.messages import Message, listing
from markings.station.results import STATE_NAMES, Job, Label

if TYPE_CHECKING:
    from markings.station.door import Station

_EXPLAINED_STATES = {
    "printed": STATE_NAMES["printed"],
    "sent": Message("fate-sent", "sent (delivered; the printer cannot confirm)"),
    "pending": Message("fate-pending", "pending (not printed)"),
    "sending": Message("fate-sending", "sending (with the printer)"),
    "uncertain": Message("fate-uncertain", "uncertain (may have come out)"),
    "cancelled": STATE_NAMES["cancelled"],
}


def report(station: "Station", job: Job) -> Iterator[Message]:
    """Yield the lines that tell of a job with its labels: its state, each run of labels, and what to do next."""
    is_waiting = "pending" in job["counts"] or "sending" in job["counts"]
    state = STATE_NAMES[job["state"]]
    heading = Message(
        "job-heading", "Job {id} on {printer}: {state}.", id=job["id"], printer=job["printer"], state=state
    )
    yield heading.then(job["message"] if is_waiting else None)  # or else the reason is a label's, and is shown there
    yield from _runs_of_labels(job["labels"])
    yield from _what_it_waits_for(station, job)
    yield from _what_to_do(station, job)


def _runs_of_labels(labels: list[Label]) -> Iterator[Message]:
    """Yield a line for each run of labels that fared alike."""
    for (state, why), group in groupby(labels, lambda label: (label["state"], label["message"])):
        run = list(group)
        first, last = run[0], run[-1]
        if len(run) == 1:
            which = listing([first["position"], first["name"]])
        else:
            names = Message("from-to", "{first} to {last}", first=first["name"], last=last["name"])
            which = listing([f"{first['position']}-{last['position']}", names])
        line = listing([_EXPLAINED_STATES[state], which], ": ")
        yield listing(["  ", listing([line, why or ""], ". ")], "")


def _what_it_waits_for(station: "Station", job: Job) -> Iterator[Message]:
    ahead = station.jobs.next_on(job["printer"])
    if job["state"] == "queued" and ahead and ahead != job["id"]:
        why = station.jobs.summary(ahead)["message"]
        yield Message("waits-behind", "It waits behind job {head}.", head=ahead).then(why)
    hold = station.register.hold() if job["reason"] == "register" else None
    if hold:
        yield hold.message


def _what_to_do(station: "Station", job: Job) -> Iterator[Message]:
    from markings.printers.faults import UNREACHABLE

    number = job["id"]
    stuck = station.jobs.labels_in_printer(number) if job["state"] != "printing" else []
    for label in stuck:
        is_still_wanted = not (label.is_lost or label.is_recalled)
        if is_still_wanted:
            yield Message(
                "may-come-out",
                "Label {position} may come out by itself once the printer is ready. Do not reprint it.",
                position=label.position,
            )
        if not is_still_wanted or job["reason"] in UNREACHABLE:
            warning = Message("may-still-hold", "The printer may still hold label {position}.", position=label.position)
            yield warning.then(label.how_to_empty)
    if "uncertain" in job["counts"]:
        yield Message(
            "look-and-resolve",
            "Look at the printer. Then: markings jobs resolve {number} --came-out LABELS, or --again LABELS",
            number=number,
        )
    is_recalled = any(label.is_recalled for label in stuck)
    if "pending" in job["counts"] or ("sending" in job["counts"] and not is_recalled):
        yield Message(
            "job-is-kept",
            "The job is kept. To go on: markings jobs resume {number}. To drop it: markings jobs cancel {number}",
            number=number,
        )
