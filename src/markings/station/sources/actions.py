"""What a source can do with records that are new: print their marks, issue their numbers, or add them to sites."""

from collections.abc import Callable
from functools import partial

from markings.documents import Work
from markings.marks.parse import Raw
from markings.messages import InputError, Message, Problem, TooMuch, collect_notices
from markings.station.issuing import Issuer
from markings.station.operations.sites import SiteOperations
from markings.station.printing.plans import JobPlan, plan
from markings.station.requests.sources import SourceSettings
from markings.station.session import Session
from markings.station.sources.memory import Done
from markings.station.sources.records import SourceRecord

_MOST_NUMBERS = 1000  # from one list. Each is a job of its own, and nobody else can issue meanwhile

Step = Callable[[], list[Done]]
"""Does the work, within the caller's transaction, and returns what was done for each record in turn."""


def prepare(session: Session, name: str, source: SourceSettings, records: list[SourceRecord]) -> Step:
    """Do the slow part of the source's action, which stores nothing, and return the rest. Both raise InputError."""
    if not records:
        return lambda: []  # noqa: PIE807 - `list` would read as a slip
    if source.action == "issue":
        _check_can_issue(session, records)
        return partial(_issue, session, name, records)
    if source.action == "site":
        return partial(_add_to_sites, session, records)
    assert source.printer
    work = Work([parsed for record in records for parsed in record.marks], source.layout)
    return partial(_print, session, plan(session.respelled(work), source.printer, session.max_labels), records)


def _print(session: Session, job_plan: JobPlan, records: list[SourceRecord]) -> list[Done]:
    session.require_room()
    job = session.store_job(job_plan, reprint=None)
    return [Done(record.facts, record.marks[0].mark.name, job) for record in records]


def _add_to_sites(session: Session, records: list[SourceRecord]) -> list[Done]:
    raws = [Raw(mark.tidy(), place) for record in records for mark, place in record.marks]
    SiteOperations(session).add_list(raws, {})
    return [Done(record.facts, record.marks[0].mark.name, None) for record in records]


def _check_can_issue(session: Session, records: list[SourceRecord]) -> None:
    """Raise InputError with the fault of each record that cannot have a number, or whose labels cannot be drawn."""
    if len(records) > _MOST_NUMBERS:
        fault = Message(
            "too-many-numbers", "The limit is {max_labels:,} numbers at once. Ask for fewer.", max_labels=_MOST_NUMBERS
        )
        raise TooMuch(fault)
    problems = [_explain_has_number(record) for record in records if record.own_number]
    for record in records:
        assert record.order
        try:
            with collect_notices():  # issuing gives them again
                Issuer(session, record.order).draft()
        except InputError as error:
            problems += [record.place.problem(problem.message) for problem in error.problems]
    if problems:
        raise InputError(*problems)


def _issue(session: Session, name: str, records: list[SourceRecord]) -> list[Done]:
    done = []
    for record in records:
        assert record.order
        # The note is in the register, and so tells whose number it is even where this source is not known.
        issued = Issuer(session, record.order, note=f"{name}: {record.key}").issue()
        done.append(Done(record.facts, issued.numbers[0], issued.job))
    return done


def _explain_has_number(record: SourceRecord) -> Problem:
    fault = Message(
        "record-has-number",
        "This record has a number already, {number!q}, and must not get a second. If that is another body's, say "
        "that its column holds related numbers.",
        number=record.own_number,
    )
    return record.place.problem(fault, ("own_number",))
