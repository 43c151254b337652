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
from markings.station.sources.facts import differences, with_number
from markings.station.sources.memory import Memory
from markings.station.sources.records import SourceRecord, read_records

_MOST_KEPT = 20  # names, faults and notices in the summary of a list
# No person reads a webhook's answer. These notices tell of something that a wall or a tag may lack, or should not have.
_SHOWN_FOR_EACH_NEW_RECORD = {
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
# These come with every list of some tools, so a person is asked to look only when one says something new.
_SHOWN_ONCE = {"no-such-heading", "rows-passed-over", "sheet-passed-over", "number-since-changed"}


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
                needs_look = self._needs_look(notices.messages(), has_new=bool(new))
                self._keep_summary(file_name, delivery, [], needs_look=needs_look)
        return delivery

    def act_on(self, record: SourceRecord) -> RecordOutcome:
        """Act on a changed record, as a person has said to. Call it in a transaction."""
        before = self._memory.done(record.key)
        self._do(self._prepare([record]), [record])
        outcome = self._outcome_of(record, is_new=True)
        if before and before.name != outcome["name"]:
            notice = Message(
                "record-was-of-another",
                "This record was of {old}, and is now of {new}. Nothing was undone: if {old} was a mistake, remove it, "
                "and destroy what was printed for it.",
                old=before.name,
                new=outcome["name"],
            )
            notify(notice)
        return outcome

    def _needs_look(self, notices: list[Message], *, has_new: bool) -> bool:
        """Return whether a person should see these notices. An old record may have a new one, in an unused column."""
        needs_look = False
        for notice in (each.lead for each in notices):
            is_for_each = notice.code in _SHOWN_FOR_EACH_NEW_RECORD
            if is_for_each or notice.code in _SHOWN_ONCE:
                is_first_time = self._memory.keep_notice(notice)
                needs_look |= is_first_time or (is_for_each and has_new)
        return needs_look

    def _new_among(self, records: list[SourceRecord]) -> list[SourceRecord]:
        return [record for record in records if not self._memory.done(record.key)]

    def _prepare(self, records: list[SourceRecord]) -> actions.Step:
        return actions.prepare(self._session, self._name, self._source, records)

    def _do(self, step: actions.Step, records: list[SourceRecord]) -> None:
        for record, done in zip(records, step(), strict=True):
            self._memory.keep_done(self._source, record.key, done)

    def _outcome_of(self, record: SourceRecord, *, is_new: bool) -> RecordOutcome:
        """Return what became of a record whose key is known by now. If it has changed, keep it for a person."""
        key, facts = record.key_as_sent, record.facts
        done = self._memory.done(record.key)
        assert done
        if record.own_number and not _is_same_number(record.own_number, done.name):
            facts = with_number(facts, record.own_number)
        if differences(done.facts, facts):
            self._memory.keep_changed(self._source, record.key, facts)
            return RecordOutcome(key=key, state="changed", name=None, number=None, job=None)
        if record.order and not is_new and not self._is_still_its_own(done.name, record):
            return RecordOutcome(key=key, state="known", name=None, number=None, job=done.job)
        number = done.name if record.order else None
        return RecordOutcome(key=key, state="new" if is_new else "known", name=done.name, number=number, job=done.job)

    def _is_still_its_own(self, number: str, record: SourceRecord) -> bool:
        """Return whether a number may be told again. If not, give a notice: another body may have it by now."""
        entry = self._session.read_register().find(number_of(number))
        if not entry or not (entry.void_reason or entry.open_clashes or entry.new_numbers):
            return True
        notice = Message(
            "number-since-changed",
            "This record got {number}, which is now void, renumbered or in a clash. Look it up.",
            number=number,
        )
        notify(notice, record.place.where)
        return False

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


def _is_same_number(typed: str, issued: str) -> bool:
    with suppress(FieldError):
        return str(split_number(typed)) == issued
    return False


def _first_few(messages: Sequence[str]) -> list[str]:
    if len(messages) <= _MOST_KEPT:
        return list(messages)
    return [
        *messages[:_MOST_KEPT],
        Message("and-more-places", "(and {count:,} more)", count=len(messages) - _MOST_KEPT),
    ]
