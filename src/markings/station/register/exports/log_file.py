"""The whole log as JSON Lines: a heading that counts the events and names the incident, and then one event a line."""

import io
import json
from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, get_type_hints

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict

from markings.messages import InputError, Message, Problem, at_line
from markings.station.db.database import Database
from markings.station.register.event import NO_SERIAL, Event, Text, number_of
from markings.station.register.event_types import (
    EVENT_TYPES,
    BlockEvent,
    LabelEvent,
    RelateEvent,
    RenumberEvent,
    StationEvent,
    VoidEvent,
    from_fields,
)
from markings.station.register.exports.export import Export

FORMAT = 1
HOW_TO_EXPORT = Message(
    "how-to-export", "Export the register as a .jsonl file[[: markings register export -o FILE.jsonl]]."
)
_HEADING = "markings_register"  # the field that only a heading has; its value is the format
_EXPORT_AGAIN = Message("export-again", "Nothing was imported. Export it again, and do not edit it.")
_LINE_DAMAGED = Message("line-damaged", "This line is damaged.")
_NAMES = TypeAdapter(list[Text], config=ConfigDict(defer_build=True))
_DEEPEST_FACT = 8  # levels. A fact that we do not know is kept, and Python cannot read one that is very deep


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


def write_log(db: Database, incident_names: list[str]) -> bytes:
    """Return the log as a file. Stations with the same events and the same incident write the same bytes."""
    lines = db.column("SELECT line FROM log ORDER BY station, sequence, id")
    heading: dict[str, object] = {_HEADING: FORMAT, "events": len(lines)}
    if incident_names:
        heading["incident"], *former_names = incident_names
        if former_names:
            heading["former_names"] = former_names
    return "\n".join([json.dumps(heading), *lines, ""]).encode()


def read_log(text: str, name: str) -> list[Export]:
    """Return all that a file says; or each of several that are joined end to end, as they may be of two incidents.

    Raise InputError if any event is damaged or missing: a file that is only partly read could hide a void.
    """
    exports: list[Export] = []
    events = []
    promised: int | None = None  # how many events the headings count
    for where, fields in _objects(text, name):
        if _HEADING in fields:
            promised = (promised or 0) + _events_promised(fields, where)
            exports.append(Export(name, [], _incident_names(fields, where)))
            continue
        if promised is not None:
            _check_kind_is_known(fields, where)
        try:
            events.append(_checked_event(fields))
            if exports:
                exports[-1].events.append(events[-1])
        except (ValueError, RecursionError):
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
    events_before_heading = len(events) - sum(len(export.events) for export in exports)  # as in a sorted file
    exports[0].events.extend(events[:events_before_heading])
    return exports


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
    if isinstance(heading[_HEADING], int) and heading[_HEADING] > FORMAT:
        fault = Message("newer-export", "This export is from a newer version of markings. Install that version.")
        raise InputError(Problem(fault, where))
    count = heading.get("events")
    if heading[_HEADING] != FORMAT or not isinstance(count, int):
        raise InputError(Problem(_LINE_DAMAGED.then(_EXPORT_AGAIN), where))
    return count


def _incident_names(heading: dict[str, Any], where: str) -> list[str]:
    try:
        names = _NAMES.validate_python([heading.get("incident", ""), *heading.get("former_names", ())], strict=True)
    except (ValueError, TypeError):
        raise InputError(Problem(_LINE_DAMAGED.then(_EXPORT_AGAIN), where)) from None
    return [name for name in names if name]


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


def checked_event(line: str) -> Event:
    """Return the event of a line of another station's log, or raise ValueError."""
    return _checked_event(json.loads(line))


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
    if isinstance(event, BlockEvent) and event.facts["first"] > event.facts["last"]:
        raise ValueError("block ends before it begins")
    if _depth(event.facts) > _DEEPEST_FACT:
        raise ValueError("too deep")
    for other in _other_numbers(event):
        number_of(other)
    return event


def _depth(value: object) -> int:
    if isinstance(value, dict):
        value = list(value.values())
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 0


def _other_numbers(event: Event) -> list[str]:
    """Return the numbers among an event's facts, which must be as well formed as its subject."""
    match event:
        case RelateEvent():
            return [event.other]
        case LabelEvent():
            return event.facts.get("related", [])
        case RenumberEvent():
            return [event.facts["new"]]
        case _:
            return []


@cache
def _line_checker() -> TypeAdapter[_Line]:
    return TypeAdapter(_Line)


@cache
def _facts_checker(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(get_type_hints(EVENT_TYPES[kind])["facts"])
