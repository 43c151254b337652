"""The whole log as JSON Lines: a heading that counts the events, and then one event a line."""

import io
import json
from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, get_type_hints

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict

from markings.messages import InputError, Message, Problem, at_line
from markings.station.db.database import Database
from markings.station.register.event import NO_SERIAL, Event, Text
from markings.station.register.event_types import EVENT_TYPES, BlockEvent, StationEvent, VoidEvent, from_fields

FORMAT = 1
HOW_TO_EXPORT = Message(
    "how-to-export", "Export the register as a .jsonl file[[: markings register export -o FILE.jsonl]]."
)
_HEADING = "markings_register"  # the field that only a heading has; its value is the format
_EXPORT_AGAIN = Message("export-again", "Nothing was imported. Export it again, and do not edit it.")


@with_config(ConfigDict(extra="forbid"))
class _Line(TypedDict):
    """What every event's line must have. Its facts are checked by its kind, and may include some that we lack."""

    kind: str
    subject: Text
    facts: dict[str, Any]
    at: Annotated[str, Field(pattern=r"^([0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}\.[0-9]{6}Z)?$")]
    origin: Text
    station: Text
    sequence: Annotated[int, Field(ge=0, lt=2**53)]
    previous: Text
    station_name: Text
    operator: Text
    id: Text


def write_log(db: Database) -> bytes:
    """Return the log as a file. Stations that know the same events write the same bytes."""
    lines = db.column("SELECT line FROM log ORDER BY station, sequence, id")
    heading = json.dumps({_HEADING: FORMAT, "events": len(lines)})
    return "\n".join([heading, *lines, ""]).encode()


def read_log(text: str, name: str) -> list[Event]:
    """Return all the events of a file, or of several joined end to end.

    Raise InputError if any event is damaged or missing: a file that is only partly read could hide a void.
    """
    events = []
    promised: int | None = None  # how many events the headings count
    for where, fields in _objects(text, name):
        if _HEADING in fields:
            promised = (promised or 0) + _events_promised(fields, where)
            continue
        if promised is not None:
            _check_kind_is_known(fields, where)
        try:
            events.append(_checked_event(fields))
        except ValueError:
            if promised is None and "sequence" not in fields:
                break  # it is some other JSON, such as a list of marks
            fault = Message("event-damaged", "This event is damaged, or was changed.")
            raise InputError(Problem(fault.then(_EXPORT_AGAIN), where)) from None
    if promised is None:
        fault = Message("not-export", "Is not a register's export, or its first line is lost.")
        raise InputError(Problem(fault.then(HOW_TO_EXPORT), name))
    different = len({event.id for event in events})
    if len(events) < promised or different > promised:
        fault = Message(
            "events-missing",
            "Has {count:,} events, and should have {promised:,}.",
            count=len(events),
            promised=promised,
        )
        raise InputError(Problem(fault.then(_EXPORT_AGAIN), name))
    return events


def _objects(text: str, name: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each line's place and its JSON object."""
    for number, raw_line in enumerate(io.StringIO(text, newline=None), 1):
        line = raw_line.strip().lstrip("\ufeff")  # each of several joined files may begin with a byte order mark
        if not line:
            continue
        where = at_line(name, number)
        try:
            fields = json.loads(line)
        except (ValueError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            fault = Message("export-cut-short", "This line is damaged, or the file was cut short.")
            raise InputError(Problem(fault.then(_EXPORT_AGAIN), where))
        yield where, fields


def _events_promised(heading: dict[str, Any], where: str) -> int:
    if heading[_HEADING] != FORMAT:
        fault = Message("newer-export", "This export is from a newer version of markings. Install that version.")
        raise InputError(Problem(fault, where))
    count = heading.get("events")
    if not isinstance(count, int):
        fault = Message("line-damaged", "This line is damaged.")
        raise InputError(Problem(fault.then(_EXPORT_AGAIN), where))
    return count


def _check_kind_is_known(fields: dict[str, Any], where: str) -> None:
    """Refuse an event that a later release has added. To export it again, as for a damaged one, would not help."""
    kind = fields.get("kind")
    if isinstance(kind, str) and kind not in EVENT_TYPES and "sequence" in fields:
        fault = Message(
            "unknown-event",
            "This version of markings has no {kind!q} event. Install the version that made the export. Nothing was "
            "imported.",
            kind=kind,
        )
        raise InputError(Problem(fault, where))


def _checked_event(fields: dict[str, Any]) -> Event:
    """Return a line's event. Raise ValueError unless it has the facts of its kind, and its ID is their hash."""
    _line_checker().validate_python(fields, strict=True)
    if fields["kind"] not in EVENT_TYPES:
        raise ValueError("unknown kind")
    _facts_checker(fields["kind"]).validate_python(fields["facts"], strict=True)
    event = from_fields(fields)
    if event.signed().id != event.id:
        raise ValueError("changed")
    if isinstance(event, VoidEvent) and event.reason is None:
        raise ValueError("no reason")
    is_about_station = isinstance(event, StationEvent | BlockEvent)
    if is_about_station != (event.serial_key == NO_SERIAL):
        raise ValueError("wrong subject")
    return event


@cache
def _line_checker() -> TypeAdapter[_Line]:
    return TypeAdapter(_Line)


@cache
def _facts_checker(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(get_type_hints(EVENT_TYPES[kind])["facts"])
