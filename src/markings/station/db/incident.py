"""Which incident a register is of. Its name is the setting `incident`, which the database also remembers."""

import json
from contextlib import suppress
from typing import Any, NamedTuple

from markings.ids.text import comparison_key
from markings.marks.tag import station_incident
from markings.messages import FieldError, InputError, Message, notify
from markings.station.db.database import Database


class Incident(NamedTuple):
    """The one row of the table `incident`."""

    name: str  # empty if it has none
    former_names: list[str]  # that the settings gave it while it had numbers
    same_as: list[str]  # other stations' names for it, on a person's word
    begun: str | None  # when, if that was with `incident new`
    numbering: dict[str, Any]  # its [numbering] settings, as they were when it was last closed

    @property
    def own_names(self) -> list[str]:
        """Each name under which it has had numbers, the present one first."""
        return [name for name in (self.name, *self.former_names) if name]

    def is_called(self, name: str) -> bool:
        """Return whether this is a name of it, whatever the case, accents and punctuation."""
        return comparison_key(name) in map(comparison_key, [*self.own_names, *self.same_as])


def stored(db: Database) -> Incident:
    """Return the incident as the database has it. Use this for any register but the open one."""
    row = dict(db.row("SELECT * FROM incident"))
    for name in ("former_names", "same_as", "numbering"):
        row[name] = json.loads(row[name])
    return Incident(**row)


def store(db: Database, incident: Incident) -> None:
    """Write the incident. Call it in a transaction."""
    sql = "UPDATE incident SET name = ?, former_names = ?, same_as = ?, begun = ?, numbering = ?"
    name, former_names, same_as, begun, numbering = incident
    db.execute(sql, name, json.dumps(former_names), json.dumps(same_as), begun, json.dumps(numbering))


def name_in_settings() -> str:
    """Return the setting `incident`, or "" if there is none that can be read. That must not stop a backup."""
    with suppress(InputError, FieldError):
        return station_incident()
    return ""


def current(db: Database) -> Incident:
    """Return the open register's incident, under the name that the settings now give it."""
    incident = stored(db)
    name = name_in_settings()
    if not name or name == incident.name or db.value("SELECT closed FROM identity"):
        return incident
    former_names = incident.own_names if has_numbers(db) else []
    former_names = [former for former in former_names if comparison_key(former) != comparison_key(name)]
    return incident._replace(name=name, former_names=former_names)


def follow_settings(db: Database) -> None:
    """Store a name that was changed in the settings, with a notice that the register is still the old one."""
    before, now = stored(db), current(db)
    if now == before:
        return
    store(db, now)
    if before.name in now.former_names:
        notice = Message(
            "incident-renamed",
            "The incident is now called {name!q}, but this is still the register of {former!q}. For another "
            "incident, start a new register: <<incident new|NAME>>.",
            name=now.name,
            former=before.name,
        )
        notify(notice)


def has_numbers(db: Database) -> bool:
    """Return whether a register has any event but those about stations and their blocks."""
    return bool(db.value("SELECT 1 FROM log WHERE series > '' LIMIT 1"))
