"""New numbers and their labels, which are stored together or not at all.

Laying out many labels takes time, and while the register is locked nobody else can issue or print. So a large order
is drafted first, with no lock, and the draft is spent only if its numbers are still the next ones.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

from markings import documents
from markings.documents import Work
from markings.ids.dvi import WORKSITE, Number
from markings.marks.parse import Raw
from markings.marks.sets import in_sets
from markings.marks.tag import Tag
from markings.messages import InputError, Message, Place, Problem, notify
from markings.station.printing.links import Links
from markings.station.printing.plans import JobPlan, plan
from markings.station.register import relations
from markings.station.register.event import Facts, number_of
from markings.station.register.event_types import IssueEvent
from markings.station.register.labels import Admission, WantedLabel
from markings.station.register.numbers import Register
from markings.station.register.serials import FreeSerials
from markings.station.requests import Order
from markings.station.results import Issued
from markings.station.session import Session

T = TypeVar("T")
FileCheck = Callable[[Work], object]
"""It stands for a file that new labels go into, and raises InputError if the file could not be made of them."""

_FEW = 20  # numbers, whose labels take less time than a second try would
_TRIES = 3  # without the lock, after which the order is laid out with it
_LABEL_OPTIONS = {"template", "set", "copies", "band", "fields", "compact", "layout"}


class Draft(NamedTuple):
    """What an order would give now. Nothing is spent."""

    numbers: list[Number]
    related: list[Number]
    work: Work | None  # if labels are ordered
    job_plan: JobPlan | None  # if a printer is named


class _Overtaken(Exception):
    """Someone else has issued the draft's numbers."""


class Issuer:
    """Carries out one order. With `check_file`, its labels are for a file. A `note` is logged with each number."""

    def __init__(
        self, session: Session, order: Order, check_file: FileCheck | None = None, note: str | None = None
    ) -> None:
        # An ID by sector does not show whose block it is in, so the team is its note.
        self._note = order.team if order.sector else note
        self._session = session
        self._order = order
        self._check_file = check_file

    def draft(self) -> Draft:
        """Return what the order would give now, or raise InputError if it could not be carried out."""
        order, max_labels = self._order, self._session.max_labels
        register = self._session.read_register()
        related = [relations.spell_related(register, number_of(other)) for other in order.related]
        numbers = FreeSerials(register, order).next_numbers()
        if not order.printer and not self._check_file:
            _refuse_label_options(order)
            return Draft(numbers, related, None, None)
        marks = _worksite_marks(numbers, order) if order.series == WORKSITE else _tag_marks(numbers, related, order)
        work = documents.prepare(marks, limit=max_labels)._replace(layout=order.layout)
        if self._check_file:
            self._check_file(work)
        job_plan = plan(work, order.printer, max_labels) if order.printer else None
        return Draft(numbers, related, work, job_plan)

    def issue(self) -> Issued:
        """Issue the numbers, and queue or log their labels."""
        return self.issue_within(lambda spend: spend())

    def issue_within(self, step: Callable[[Callable[[], Issued]], T]) -> T:
        """Issue as part of a larger step, and return what that step returns.

        `step` is given a function that spends the numbers. It may call that in a transaction of its own, to store
        more with them. It is called again if the draft was overtaken.
        """
        if self._order.count > _FEW:
            for _ in range(_TRIES):
                try:
                    return step(partial(self._spend, self.draft()))
                except _Overtaken:
                    continue
        return step(partial(self._spend, None))

    def _spend(self, early_draft: Draft | None) -> Issued:
        with self._session.changing_register() as register:
            if self._order.printer:
                self._session.require_room()
            register.prepare_to_issue()
            if early_draft and FreeSerials(register, self._order).next_numbers() != early_draft.numbers:
                raise _Overtaken
            draft = early_draft or self.draft()
            facts: Facts = {"reason": self._note} if self._note else {}
            for number in draft.numbers:
                register.enter(IssueEvent(str(number), facts))
            for number in draft.numbers:
                for other in draft.related:
                    relations.relate(register, number, other)
                for code in self._order.also:
                    relations.add_code(register, number, code)
            job = None
            if draft.job_plan:
                job = self._session.store_job(draft.job_plan, reprint=None)
            elif draft.work:
                log_labels_in_file(register, draft.work)
        return Issued([str(number) for number in draft.numbers], draft.work, job)


def _refuse_label_options(order: Order) -> None:
    """Raise InputError if an order with no printer and no file says how its labels should look."""
    given = order.model_dump(include=_LABEL_OPTIONS, exclude_defaults=True)
    if order.related and given.get("template") == "part":  # which also says what the number is for
        del given["template"]
        notice = Message(
            "no-part-label", "No label was printed. To print one, use <<tag>> with `template` part and `related`."
        )
        notify(notice)
    if given:
        name = next(iter(given))
        fault = Message("no-labels-asked", "This is for labels, and none are asked for. Name a printer, or a file.")
        raise InputError(Problem(fault, name, f"/{name}"))


def log_labels_in_file(register: Register, work: Work, reprint: str | None = None) -> None:
    """Log labels as going into a file. `reprint` is a person's reason for any that were printed before."""
    admission = Admission(register, Links(register.log.db), reprint, to_file=True)
    admission.admit(list(_labels_in_file(work)))


def _labels_in_file(work: Work) -> Iterator[WantedLabel]:
    for mark, place in work.marks:
        if isinstance(mark, Tag) and not work.layout.stencil:  # a stencil is no label
            for tag in mark.run():
                yield from [WantedLabel(tag, 0, place)] * mark.copies


def _worksite_marks(numbers: list[Number], order: Order) -> Iterator[Raw]:
    edition = order.edition if order.sector else "2027"
    shared = {"kind": "worksite", "edition": edition, **order.model_dump(include={"language", "copies", "compact"})}
    for number in numbers:
        yield Raw(shared | {"id": str(number)}, Place())


def _tag_marks(numbers: list[Number], related: list[Number], order: Order) -> Iterator[Raw]:
    """Yield a set of labels for each number; or one mark for each unbroken run, which is quicker to check."""
    shared = {"kind": "tag", **order.model_dump(include={"language", "copies", "band", "fields", "also"})}
    shared["related"] = [str(other) for other in related]
    place = Place(cells={("template",): "set" if order.set else "template"})
    if order.set:
        yield from in_sets((shared | {"id": str(number)} for number in numbers), order.set, place)
        return
    for run in _unbroken_runs(numbers):
        yield Raw(shared | {"id": str(run[0]), "template": order.template, "count": len(run)}, place)


def _unbroken_runs(numbers: list[Number]) -> list[list[Number]]:
    runs: list[list[Number]] = []
    for number in numbers:
        if runs and number.serial == runs[-1][-1].serial + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs
