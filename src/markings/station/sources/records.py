"""A source's list as checked records. Nothing here looks at the database."""

import hashlib
import re
import uuid
from collections.abc import Iterable
from typing import Any, NamedTuple

from markings.marks.parse import Parsed, Raw, parse_marks
from markings.messages import InputError, Message, Place, Problem
from markings.readers import keyed
from markings.readers.keys import Keyed
from markings.readers.unnumbered import key_twice, read_unnumbered
from markings.station.requests import Order
from markings.station.requests.sources import SourceSettings
from markings.station.sources.facts import as_json
from markings.station.sources.settings import lines_to_fill_in, order_for

_MARK_DEFAULTS = {"template", "edition", "language", "copies"}  # the source's, or the station's, and not the record's
_NO_RECORD_YET = (["no-rows"], ["no-marks"], ["file-empty"])  # the faults of a tool's export before its first record
_UUID = re.compile(r"(?i)(?:urn:)?(?:uuid:)?{?((?:[0-9a-f]-?){32})}?")
_FACTS_OF_NUMBER = ("scene", "related", "also", "fields")


class SourceRecord(NamedTuple):
    """One thing that another tool knows of, such as one filled form.

    `facts` is all that it says and that we use, tidied, as JSON. So it does not change with the time of the last edit.
    """

    key: str  # as it is compared and stored
    key_as_sent: str | None  # None if the source has no key
    facts: str
    place: Place
    marks: tuple[Parsed, ...] = ()
    order: Order | None = None  # if it asks for a number
    own_number: str | None = None  # which it should have only if the tool has written our answer back


def read_records(source: SourceSettings, data: bytes, name: str) -> list[SourceRecord]:
    """Return a list's records in order, each once, or raise InputError with every fault in it."""
    try:
        if source.action == "issue":
            assert source.key
            return _with_orders(source, read_unnumbered(data, name, source, source.key, lines_to_fill_in(source)))
        return with_marks(source, keyed.read_marks(data, name, source, source.key, source.template))
    except InputError as error:
        if data.strip() and [problem.code for problem in error.problems] in _NO_RECORD_YET:
            return []
        raise


def with_marks(source: SourceSettings, found: Iterable[Keyed | Problem]) -> list[SourceRecord]:
    """Return the records that raw marks make, or raise InputError. With no key, a mark is known by what it says."""
    found = list(found)
    defaults = source.model_dump(include=_MARK_DEFAULTS, exclude_defaults=True)
    marks, problems = parse_marks((each.raw if isinstance(each, Keyed) else each for each in found), defaults)
    if problems:
        raise InputError(*problems)
    marks_by_key: dict[str, dict[str, Parsed]] = {}  # each under its facts, so that a row which is repeated counts once
    keys_as_sent = {}
    for each, parsed in zip(found, marks, strict=True):
        assert isinstance(each, Keyed)
        facts = as_json(_facts_of(each.raw, parsed))
        key = _one_spelling(each.key) if each.key else hashlib.sha256(facts.encode()).hexdigest()
        keys_as_sent[key] = each.key
        marks_by_key.setdefault(key, {}).setdefault(facts, parsed)
    records = []
    for key, by_facts in marks_by_key.items():
        own_marks = tuple(by_facts.values())
        records.append(SourceRecord(key, keys_as_sent[key], f"[{','.join(by_facts)}]", own_marks[0].place, own_marks))
    return records


def _one_spelling(key: str) -> str:
    """Return a UUID in its usual form, as one tool may write both {ABC…} and uuid:abc…; and any other key as it is."""
    parts = _UUID.fullmatch(key)
    return str(uuid.UUID(parts[1])) if parts else key


def _facts_of(raw: Raw, parsed: Parsed) -> dict[str, Any]:
    assert isinstance(raw.fields, dict)
    return {
        name: value for name, value in parsed.mark.tidy().items() if name in raw.fields or name not in _MARK_DEFAULTS
    }


def _with_orders(source: SourceSettings, found: Iterable[Keyed | Problem]) -> list[SourceRecord]:
    records: dict[str, SourceRecord] = {}
    problems = []
    for each in found:
        if isinstance(each, Problem):
            problems.append(each)
            continue
        try:
            record = _with_order(source, each)
        except InputError as error:
            problems += error.problems
            continue
        earlier = records.setdefault(record.key, record)
        if earlier is not record:  # one UUID in two spellings
            problems.append(record.place.problem(key_twice(record.key, earlier.place.where)))
    if problems:
        raise InputError(*problems)
    return list(records.values())


def _with_order(source: SourceSettings, found: Keyed) -> SourceRecord:
    key, (raw_fields, place, *_) = found
    assert key
    assert isinstance(raw_fields, dict)
    fields = dict(raw_fields)
    own_number = fields.pop("own_number", None)
    order = order_for(source, fields, place)
    if order.count != 1:
        fault = Message("one-number-a-record", "A record gets one number. Give each body a record of its own.")
        raise InputError(place.problem(fault, ("count",)))
    facts = order.model_dump(mode="json", include={name for name in _FACTS_OF_NUMBER if name in fields})
    return SourceRecord(_one_spelling(key), key, as_json([facts]), place, order=order, own_number=own_number)
