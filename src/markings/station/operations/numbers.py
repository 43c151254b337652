"""`station.numbers`: issuing numbers, looking them up, and what a person can decide about one."""

from collections.abc import Callable, Iterator
from typing import Any

from markings.documents import Work
from markings.ids.dvi import Number
from markings.marks.tag import Tag
from markings.messages import Conflict, Failure, FieldError, Message, NotFound, Place, notify
from markings.station.db import identity
from markings.station.db.answers import answer_once
from markings.station.db.database import FILE_NAME
from markings.station.db.location import open_folder
from markings.station.issuing import FileCheck, Issuer, log_labels_in_file
from markings.station.printing.links import Links
from markings.station.printing.plans import roll_for
from markings.station.printing.upkeep import Upkeep
from markings.station.register.bodies import rivals_of
from markings.station.register.clashes import (
    describe_clash,
    describe_two_releases,
    no_longer_in_use,
    renumbering_warnings,
    warnings_of,
)
from markings.station.register.corrections import correct
from markings.station.register.entry import Entry
from markings.station.register.event import number_of
from markings.station.register.history import history, labels_as_marks
from markings.station.register.listing import list_numbers
from markings.station.register.numbers import Register, other_scene
from markings.station.register.particulars import Particulars
from markings.station.register.rows import particulars_of, row_of
from markings.station.register.serials import FreeSerials
from markings.station.register.typed import find_number, find_scanned, find_subjects, parse_number, parse_run
from markings.station.renumbering import renumber
from markings.station.requests import Correction, Filter, NumberRun, Order, Renumbering, RequestKey
from markings.station.results import (
    Answered,
    HistoryRow,
    Issued,
    ListedNumber,
    Listing,
    NextNumbers,
    NumberDetails,
    Renumbered,
    Unusable,
    Voided,
)
from markings.station.session import Session, tidy_reason


class NumberOperations:
    """Numbers are given and returned as text."""

    def __init__(self, session: Session) -> None:
        self._session = session

    # Issuing

    def issue(self, order: Order, check_file: FileCheck | None = None) -> Issued:
        """Issue numbers, and queue their labels if the order names a printer.

        With `check_file` the labels are logged as going into a file. It is called first, and may refuse them.
        """
        return Issuer(self._session, order, check_file).issue()

    def issue_once(
        self,
        key: RequestKey | None,
        order: Order,
        check_file: FileCheck | None,
        make_answer: Callable[[Issued], dict[str, Any]],
        *,
        only_from: str | None = None,
    ) -> Answered:
        """Issue numbers unless this key has been answered. The answer is made from them, and stored with them.

        With `only_from`, none is issued unless that is the first: a person may have been shown it beforehand.
        """

        def spend_and_answer(spend: Callable[[], Issued]) -> dict[str, Any]:
            issued = spend()
            first = issued.numbers[0]
            if only_from not in (None, first):  # raising undoes the transaction
                fault = Message("not-next-number", "The next number is now {number}. None was issued.", number=first)
                raise Conflict(fault)
            return make_answer(issued)

        session = self._session
        return Issuer(session, order, check_file).issue_within(
            lambda spend: answer_once(session.db, session.who, key, lambda: spend_and_answer(spend))
        )

    def preview(self, order: Order, numbers_to_draw: int) -> NextNumbers:
        """Return what an order would issue now, with the labels of its first few numbers. Nothing is spent."""
        free = FreeSerials(self._session.read_register(), order)
        numbers = free.next_numbers()
        sample = order.model_copy(update={"count": min(order.count, numbers_to_draw), "printer": None})
        work = Issuer(self._session, sample, check_file=lambda _: None).draft().work
        assert work
        roll = roll_for(order.printer, order.layout) if order.printer else None
        pages = [laid_out.page for laid_out in work.pages(roll)]
        return NextNumbers([str(number) for number in numbers], free.count() - len(numbers), pages)

    def label_in_file(self, work: Work, reprint: str | None) -> Work:
        """Record labels of numbers that exist as going into a file, by the rules of a job. Return what to draw."""
        reprint = None if reprint is None else tidy_reason(reprint, "reprint")
        work = self._session.as_recorded(work, is_reprint=reprint is not None)
        work.check()
        with self._session.changing_register() as register:
            log_labels_in_file(register, work, reprint)
        return work

    # What a person can decide

    def take(self, run: NumberRun, note: str | None) -> list[str]:
        """Enter a pre-printed book's numbers, so that they are never issued, and return them."""
        numbers = parse_run(run)
        note = tidy_reason(note, "note") if note else None
        with self._session.changing_register() as register:
            register.take(numbers, note)
        return [str(number) for number in numbers]

    def void(self, run: NumberRun, reason: str) -> Voided:
        """Void numbers for good. Each waiting label of theirs is cancelled or recalled, with a notice."""
        numbers = parse_run(run)
        reason = tidy_reason(reason, "reason")
        with self._session.changing_register() as register:
            register.void(numbers, reason)
            withdrawn = Upkeep(register).withdraw_barred()
        for notice in withdrawn:
            notify(notice)
        return Voided([str(number) for number in numbers], self._session.get_recalled_back())

    def settle(self, run: NumberRun, reason: str) -> list[str]:
        """Close the clashes of numbers whose tags a person has checked, and return the numbers."""
        numbers = parse_run(run)
        reason = tidy_reason(reason, "reason")
        with self._session.changing_register() as register:
            for number in numbers:
                register.settle(number, reason)
        return [str(number) for number in numbers]

    def correct(self, text: str, correction: Correction) -> str:
        """Put right a number's fields or links, and return the number. Its history keeps what was there."""
        with self._session.changing_register() as register:
            register.log.require_not_on_hold()
            return correct(register, find_scanned(self._session.db, text), correction)

    def renumber(self, text: str, wanted: Renumbering, check_file: FileCheck | None = None) -> Renumbered:
        """Give one body of a clash a new number and new labels, which settles it. `check_file` is as for `issue`."""
        return renumber(self._session, parse_number(text), wanted, check_file)

    # Looking

    def matching(self, wanted: Filter, offset: int = 0, limit: int | None = None) -> Listing:
        """Return how many numbers pass a filter, and in order the rows of at most `limit` after the first `offset`."""
        self._session.note_any_hold()
        return list_numbers(self._session.read_register().log, wanted, offset, limit)

    def look_up(self, text: str) -> NumberDetails:
        """Return all that is known of a number, a bare serial or a local code. Raise NotFound if nothing is."""
        register = self._session.read_register()
        number = find_number(self._session.db, text)
        if not any(entry.entered_by for entry in register.log.entries(number.key)):
            raise NotFound(_not_recorded(number.base))
        entry = register.require_entry(number)
        replacements = entry.replacements(number.scene)
        if len(replacements) == 1:  # the old tag is on that body, and not on any that has kept the serial
            details = self.look_up(replacements[0])
            details["warnings"].append(no_longer_in_use(number, entry))
            details["bodies"] = [row._asdict() for row in _bodies_that_had(register, entry)]
            return details
        with_that_scene = [spelling for spelling in entry.numbers if spelling.scene == number.scene]
        particulars = Particulars(entry, (with_that_scene or entry.numbers)[0])
        row = row_of(particulars)
        return {
            "number": str(particulars.number),
            "source": entry.source,
            "void": entry.void_reason,
            "clash": describe_clash(entry) if entry.open_clashes else None,
            "related": particulars.related,
            "history": history([entry, *_entries_about(register, particulars.number)], Links(self._session.db)),
            "labels": labels_as_marks(particulars),
            "warnings": [
                *filter(None, [describe_two_releases(particulars)]),
                *renumbering_warnings(register.log, entry),
            ],
            "also": particulars.codes,
            "fields": particulars.fields,
            "location": particulars.locations,
            "released_to": particulars.receivers,
            "bodies": [row._asdict() for row in _bodies_that_had(register, entry)],
            "state": row.state,
            "what": row.what,
            "rivals": rivals_of(entry, register.log.station),
        }

    def history(self, text: str | None) -> list[HistoryRow]:
        """Return the events of a number, a local code or a victim's reference, oldest first; or with None, of all.

        If a body has left the number, the events of its new one are there too.
        """
        self._session.note_any_hold()
        register, links = self._session.read_register(), Links(self._session.db)
        if not text:
            return history(list(register.log.all_entries()), links)
        numbers = find_subjects(self._session.db, text)
        entries = [entry for number in numbers for entry in _entries_about(register, number)]
        if not entries:
            raise Failure(_not_recorded(text))
        spellings = [str(number) for entry in entries for number in entry.numbers]
        if numbers[0].scene and spellings and not any(entry.has_scene(numbers[0].scene) for entry in entries):
            notify(other_scene(numbers[0], spellings))
        for warning in dict.fromkeys(warning for entry in entries for warning in warnings_of(register.log, entry)):
            notify(warning)
        new_numbers = [number_of(new) for entry in entries for new in entry.new_numbers]
        return history([*entries, *(entry for new in new_numbers for entry in _entries_about(register, new))], links)

    def unusable_in(self, work: Work) -> Unusable:
        """Return which of the PM and AM numbers in some work are not in the register, and which are void."""
        register = self._session.read_register()
        entries = {tag.number.base: register.find(tag.number) for tag, _ in _tags_of(work)}
        unissued = [number for number, entry in entries.items() if entry is None]
        void = [number for number, entry in entries.items() if entry and entry.void_reason]
        return Unusable(unissued, void)

    def for_stamping(self, work: Work) -> Work:
        """Return work with the register's spellings, or raise Conflict if it has a void number.

        Stamping records nothing, but a form is as much a label as any.
        """
        has_register = (open_folder() / FILE_NAME).exists() or identity.has_witness(open_folder())
        has_tags = any(isinstance(parsed.mark, Tag) for parsed in work.marks)
        if not (has_register and has_tags):  # so that stamping never makes a database
            return work
        register = self._session.read_register()
        if register.log.hold_cause:
            notice = Message(
                "stamping-on-hold",
                "The register is on hold, and may not know of every void number. See <<register status>>.",
            )
            notify(notice)
        problems = []
        for tag, place in _tags_of(work):
            try:
                register.refuse_void(tag.number)
            except FieldError as error:
                problems.append(place.fault(error))
        if problems:
            raise Conflict(*problems)
        return self._session.respelled(work)


def _entries_about(register: Register, number: Number) -> list[Entry]:
    """Return the entries that belong in a number's history. Another scene's do not, if it is numbered apart."""
    entries = register.log.entries(number.key)
    return [entry for entry in entries if not (number.scene and entry.is_scene_apart) or entry.has_scene(number.scene)]


def _bodies_that_had(register: Register, entry: Entry) -> list[ListedNumber]:
    """Return the row of each body that had an entry's number, if any has been given another."""
    if not entry.new_numbers:
        return []
    entries = [] if entry.is_given_up else [entry]
    for new in map(number_of, entry.new_numbers):
        entries += _entries_about(register, new)
    return [row_of(particulars) for each in entries for particulars in particulars_of(each)]


def _tags_of(work: Work) -> Iterator[tuple[Tag, Place]]:
    """Yield a tag for each PM or AM number in some work, with where it was asked for."""
    for mark, place in work.marks:
        if isinstance(mark, Tag):
            for tag in mark.run():
                yield tag, place


def _not_recorded(number: str) -> Message:
    return Message(
        "not-recorded", "{number} is not in this register. Drawing to a file records nothing.", number=number
    )
