"""Keeping another incident's numbers out of this register. A merge cannot be undone."""

from markings.messages import Message, Problem, notify
from markings.station.db import incident
from markings.station.db.incident import Incident
from markings.station.register.event import is_of_number
from markings.station.register.exports.export import Export
from markings.station.register.log import Log
from markings.station.register.site_events import SiteEvent

_IF_THE_SAME = Message("if-same-incident", "If they are one incident, say so with `same_incident`.")


class IncidentCheck:
    """Judges the files of one import. Make it before they are merged, and ask for `refusals` afterwards.

    A register that was begun with `incident new` takes only files that name its incident. Any other must go on
    working as it did before incidents had registers, so it refuses a file only if that would do harm.
    """

    def __init__(self, log: Log, exports: list[Export]) -> None:
        self._log = log
        self._own = incident.current(log.db)
        doubtful = [export for export in exports if self._is_doubtful(export)]
        self._troubles_before = [(export, self._troubles(export)) for export in doubtful]

    def _is_doubtful(self, export: Export) -> bool:
        if export.is_book or any(map(self._own.is_called, export.incident_names)):
            return False
        return bool(self._own.begun or (self._own.name and export.incident_names))

    def _troubles(self, export: Export) -> set[tuple[str, str]]:
        """Return which of a file's numbers are void or in a clash, and which of its sites are in the register now."""
        keys = {event.serial_key for event in export.events if is_of_number(event.serial_key)}
        site_keys = {event.serial_key for event in export.events if isinstance(event, SiteEvent)}
        entries = [entry for key in keys for entry in self._log.entries(key)]
        void = {("void", str(number)) for entry in entries if entry.void_reason for number in entry.numbers}
        clashes = {("clash", str(number)) for entry in entries if entry.open_clashes for number in entry.numbers}
        # Every incident has a C-5. No earlier release kept sites, so no script relies on mixing them.
        known = {event.id for key in site_keys for event in self._log.about(key)}
        return void | clashes | {("site", event.subject) for event in export.events if event.id in known}

    def refusals(self) -> list[Problem]:
        """Return a fault for each file that must not be merged, and give a notice of any other that is doubtful."""
        problems = []
        for export, troubles_before in self._troubles_before:
            difference = describe_difference(self._own, export.incident_names)
            if self._own.begun or self._troubles(export) - troubles_before:
                problems.append(Problem(difference.then(_IF_THE_SAME), export.name))
            else:
                notify(difference.then(Message("merged-even-so", "It brings no clash and no void.")), export.name)
        return problems


def describe_difference(own: Incident, names: list[str]) -> Message:
    """Return that a file is not known to be of this register's incident."""
    if not names:
        return Message(
            "no-incident-named", "This names no incident, and the register here is of {own!q}.", own=own.name
        )
    return Message(
        "other-incident", "This is of {theirs!q}, and the register here is of {own!q}.", theirs=names[0], own=own.name
    )


def refusal_of_backup(own: Incident, names: list[str], name: str) -> Problem:
    """Return why a backup of another incident is not restored into this register."""
    advice = Message("restore-elsewhere", "To restore it, first begin its own: <<incident new|NAME>>.")
    return Problem(describe_difference(own, names).then(advice, _IF_THE_SAME), name)


def remember_as_same(log: Log, exports: list[Export]) -> None:
    """Store a person's word that these files' names mean this incident, so that they are not asked again."""
    own = incident.current(log.db)
    names = [name for export in exports for name in export.incident_names[:1] if not own.is_called(name)]
    incident.store(log.db, own._replace(same_as=list(dict.fromkeys([*own.same_as, *names]))))
