"""Take a list from a source: all of it, or none.

A record's work and the memory of it are one transaction. So neither a kill, nor the same list twice at once, can have
it done twice or not at all.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from markings.ids.dvi import split_number
from markings.messages import FieldError, InputError, Message, collect_notices, notify
from markings.station.register.event import number_of
from markings.station.requests.sources import SourceSettings
from markings.station.results.sources import Delivery, RecordOutcome
from markings.station.session import Session
from markings.station.sources import actions
from markings.station.sources.memory import Done, Memory
from markings.station.sources.records import SourceRecord, read_records, with_own_number

_MOST_KEPT = 20  # names, faults and notices in the summary of a list
# No person reads a webhook's answer. These notices tell of something that a wall or a tag may lack, or should.
_NOTICES_FOR_A_PERSON = {
    "hazard-words",
    "hazard-in-title",
    "completion-lines",
    "line-not-from-list",
    "list-may-be-old",
    "survey-rejected",
    "survey-part-only",
    "survey-not-expanded",
    "code-in-use",
}


class Intake:
    """One source at work, for one caller."""

    def __init__(self, session: Session, name: str, source: SourceSettings) -> None:
        self._session = session
        self._name = name
        self._source = source
        self._memory = Memory(session.db, name)

    def take(self, data: bytes, file_name: str) -> Delivery:
        """Act on a list's new records, and keep a summary for the page. Raise InputError if it is refused."""
        try:
            return self.take_unless_refused(data, file_name)
        except InputError as error:
            self.keep_refusal(file_name, error)
            raise

    def keep_refusal(self, file_name: str, error: InputError) -> None:
        """Keep the reasons that a list was refused, for a person to see."""
        faults = [problem.located for problem in error.problems]
        self._keep_summary(file_name, Delivery(records=[], notices=[]), faults, needs_look=True)

    def take_unless_refused(self, data: bytes, file_name: str) -> Delivery:
        """Do as `take` does, but keep nothing of a refusal."""
        with collect_notices() as notices:
            records = read_records(self._source, data, file_name)
            expected = self._new_among(records)
            step = self._prepare(expected)  # before the transaction, as it may take long
            with self._session.db.transaction():
                new = self._new_among(records)
                if len(new) != len(expected):  # another request has brought some of them meanwhile
                    step = self._prepare(new)
                self._do(step, new)
                new_keys = {record.key for record in new}
                outcomes = [self._outcome_of(record, is_new=record.key in new_keys) for record in records]
                delivery = Delivery(records=outcomes, notices=list(notices))
                needs_look = bool(new and notices.codes() & _NOTICES_FOR_A_PERSON)
                self._keep_summary(file_name, delivery, [], needs_look=needs_look)
        return delivery

    def act_on(self, record: SourceRecord) -> RecordOutcome:
        """Act on a changed record, as a person has said to. Call it in a transaction."""
        self._do(self._prepare([record]), [record])
        return self._outcome_of(record, is_new=True)

    def _new_among(self, records: list[SourceRecord]) -> list[SourceRecord]:
        return [record for record in records if not self._memory.done(record.key)]

    def _prepare(self, records: list[SourceRecord]) -> actions.Step:
        return actions.prepare(self._session, self._name, self._source, records)

    def _do(self, step: actions.Step, records: list[SourceRecord]) -> None:
        for record, done in zip(records, step(), strict=True):
            self._memory.keep_done(self._source, record.key, done)

    def _outcome_of(self, record: SourceRecord, *, is_new: bool) -> RecordOutcome:
        """Return what became of a record whose key is known by now. If it has changed, keep it for a person."""
        key = record.key if self._source.key else None
        versions = self._memory.done(record.key)
        facts = with_own_number(record) if _has_other_number(record, versions[0]) else record.facts
        done = next((version for version in versions if version.facts == facts), None)
        if not done:
            self._memory.keep_changed(self._source, record.key, facts)
            return RecordOutcome(key=key, state="changed", name=None, number=None, job=None)
        number = done.name if record.order else None
        if number and not is_new:
            self._note_if_not_in_use(number, record)
        return RecordOutcome(key=key, state="new" if is_new else "known", name=done.name, number=number, job=done.job)

    def _note_if_not_in_use(self, number: str, record: SourceRecord) -> None:
        entry = self._session.read_register().find(number_of(number))
        if entry and (entry.void_reason or entry.open_clashes or entry.new_numbers):
            notice = Message(
                "number-since-changed",
                "This record got {number}, which is now void, renumbered or in a clash. Look it up.",
                number=number,
            )
            notify(notice, record.place.where)

    def _keep_summary(self, file_name: str, delivery: Delivery, faults: list[Message], *, needs_look: bool) -> None:
        counts = Counter(record["state"] for record in delivery["records"])
        names = [record["name"] for record in delivery["records"] if record["state"] == "new"]
        summary = {
            "file": file_name,
            "new": counts["new"],
            "known": counts["known"],
            "changed": counts["changed"],
            "names": names[:_MOST_KEPT],
            "faults": _first_few(faults),
            "notices": _first_few(delivery["notices"]),
        }
        self._memory.keep_list(summary, needs_look=needs_look)


def _has_other_number(record: SourceRecord, done: Done) -> bool:
    """Return whether a record has a number of its own that is not the one that it was issued."""
    if not record.own_number:
        return False
    with suppress(FieldError):
        return str(split_number(record.own_number)) != done.name
    return True


def _first_few(messages: Sequence[str]) -> list[str]:
    if len(messages) <= _MOST_KEPT:
        return list(messages)
    return [
        *messages[:_MOST_KEPT],
        Message("and-more-places", "(and {count:,} more)", count=len(messages) - _MOST_KEPT),
    ]
