"""`station.sources`: setting sources up, taking their lists, and what a person can say of them."""

import json
from contextlib import suppress
from typing import Any

from markings.marks.parse import Raw
from markings.messages import Conflict, Failure, InputError, Message, NotFound, Place
from markings.readers.keys import Keyed
from markings.station.operations.jobs import JobOperations
from markings.station.requests.sources import Seen, SourceSettings
from markings.station.results.sources import Delivery, RecordOutcome, SourceState, Trial
from markings.station.session import Session
from markings.station.sources import memory, settings
from markings.station.sources.intake import Intake
from markings.station.sources.memory import Memory
from markings.station.sources.records import with_marks


class _OnlyATrial(Exception):
    """Raised to undo a trial's transaction."""


class SourceOperations:
    """A source is named as in the settings, and NotFound is raised if there is none."""

    def __init__(self, session: Session) -> None:
        self._session = session

    # Setting up

    def settings(self, name: str) -> dict[str, Any]:
        """Return a source's table as it stands, unchecked, so that a wrong one can be mended."""
        table = settings.table_of(name)
        return dict(table) if isinstance(table, dict) else {}

    def check(self, name: str, fields: object, place: Place) -> SourceSettings:
        """Return the settings that a user's fields make for the source of this name, or raise InputError."""
        source = settings.checked(name, fields, place)
        self._memory(name).require_same_use(source)
        return source

    def save(self, name: str, fields: object, place: Place, *, replace: bool) -> None:
        """Check a user's fields as `SourceSettings`, and write them."""
        settings.check_new_name(name, replace=replace)
        settings.save(name, self.check(name, fields, place), place)

    def remove(self, name: str) -> None:
        """Take a source out of the settings. If it is added again, it still knows its records."""
        settings.remove(name)

    def try_list(self, name: str, source: SourceSettings, data: bytes, file_name: str) -> Trial:
        """Return what a list would do now, or raise InputError. It is really done, and then undone."""
        with suppress(_OnlyATrial), self._session.db.transaction():
            delivery = Intake(self._session, name, source).take_unless_refused(data, file_name)
            jobs = [record["job"] for record in delivery["records"] if record["state"] == "new" and record["job"]]
            trial = Trial(delivery, JobOperations(self._session).page(jobs[0], 1) if jobs else None)
            raise _OnlyATrial
        return trial

    # Taking lists

    def take(self, name: str, data: bytes, file_name: str) -> Delivery:
        """Act once on each record of a list. Raise InputError if the list is refused, and then none is acted on."""
        return self._intake(name).take(data, file_name)

    def keep_refusal(self, name: str, file_name: str, error: InputError) -> None:
        """Show a person that a list was refused before it could be read."""
        self._intake(name).keep_refusal(file_name, error)

    def usable(self, name: str) -> SourceSettings:
        """Return a source's settings. Wrong ones raise Failure, as a list should then wait, or come again."""
        try:
            source = settings.find_source(name)
            self._memory(name).require_same_use(source)
        except NotFound:
            raise
        except InputError as error:
            fault = Message("source-unusable", "The source {name!q} needs an admin.", name=name)
            raise Failure(fault.then(error.problems[0].located)) from None
        return source

    def _intake(self, name: str) -> Intake:
        return Intake(self._session, name, self.usable(name))

    def _memory(self, name: str) -> Memory:
        return Memory(self._session.db, name)

    # What a person sees and says

    def names(self) -> list[str]:
        """Return the name of each source."""
        return list(settings.source_tables())

    def state(self, name: str) -> SourceState:
        """Return how a source is, and what it last brought."""
        own = self._memory(name)
        state = SourceState(
            name=name, action=None, printer=None, folder=None, fault=None, lists=own.lists(), changes=own.changes()
        )
        try:
            source = self.usable(name)
        except Failure as error:
            state["fault"] = error.message
            return state
        state["action"] = source.action
        state["printer"] = source.printer
        state["folder"] = str(source.watched_folder) if source.watched_folder else None
        return state

    def count_waiting(self) -> int:
        """Return how many changed records and lists wait for a person."""
        return memory.count_waiting(self._session.db, self.names())

    def mark_seen(self, name: str, seen: Seen) -> None:
        """Record that a person has looked at some changed records and lists. Nothing is done with them."""
        settings.table_of(name)
        self._memory(name).mark_seen(seen)

    def act_on_change(self, name: str, change: int) -> RecordOutcome:
        """Print a changed record as it is now, or add it to its site. No record is ever issued a second number."""
        source = self.usable(name)
        if source.action == "issue":
            fault = Message(
                "no-second-number", "A record gets no second number. Correct its body, or issue a number by hand."
            )
            raise Conflict(fault)
        with self._session.db.transaction():
            key, facts = self._memory(name).changed_version(change)
            (record,) = with_marks(source, [Keyed(key, Raw(fields, Place())) for fields in json.loads(facts)])
            return Intake(self._session, name, source).act_on(record._replace(facts=facts))
