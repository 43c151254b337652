"""Read a list of bodies, or of missing persons, that have keys and are to be given numbers."""

import re
from collections.abc import Collection, Iterator

from markings import readers
from markings.marks.parse import Raw
from markings.messages import InputError, Message, Problem
from markings.readers.account import Account
from markings.readers.drafts import Drafter
from markings.readers.keys import Keyed, cells_of, no_key, records_with_keys, with_key_in_sight
from markings.readers.options import Reading
from markings.readers.table import MATCH_LENGTH, Cell, Record

# Stricter than `looks_like_number`, as it is tried on free text, such as "Amman 11118" and "PM 3:30".
_WHOLE_NUMBER = re.compile(r"(?i)[PA]M(?:[ -]?\d{1,3}[-–_ ]|[A-Z]{2,4}[-–])\d{4,5}(?:[-–_ ].*)?")
_ENTRY_BREAK = "}; {"  # between two entries of a repeated group that `surveys` has left in one cell
_SEVERAL_BODIES = Message(
    "record-has-group",
    "This record has a repeated group, and can get only one number. If the entries are bodies, send each as a record "
    'of its own. If not, give `columns` "HEADING=ignore".',
)


def read_unnumbered(
    data: bytes, name: str, reading: Reading, key: str, lines: Collection[str]
) -> Iterator[Keyed | Problem]:
    """Yield the faults and the records of a list of bodies, or missing persons, that are to be given numbers.

    A record's raw fields are `scene`, `related`, `also`, `count`, and in `fields` the `lines` that it fills in. If it
    has a PM or AM number already, that is its `own_number`. A row that only repeats another is left out.
    """
    account = Account(name)
    drafter = Drafter(None, account)
    first_by_key: dict[str | None, Record] = {}
    for record_key, record in _unnumbered_records(data, name, reading, key, account, drafter.problems):
        first = first_by_key.setdefault(record_key, record)
        if first is not record and _texts_of(first) != _texts_of(record):  # even in an unused column, such as sex
            drafter.problems.append(_explain_key_twice(str(record_key), first, record))
        groups = [cell for cell in record.unused if _ENTRY_BREAK in cell.text]
        drafter.problems += [Problem(_SEVERAL_BODIES, record.source(cell.column).where) for cell in groups]
    for index, (record_key, record) in enumerate(first_by_key.items()):
        own_number = _cell_with_own_number(record)
        record.cells.pop("id", None)  # which is only the key
        fields, place, *_ = drafter.draft_for_new_number(record, lines)
        if own_number:
            fields["own_number"] = own_number.text
            place = place._replace(cells={**(place.cells or {}), ("own_number",): own_number.column})
        yield Keyed(record_key, Raw(fields, place._replace(pointer=f"/{index}")))
    yield from drafter.problems
    account.give_notes(len(first_by_key))


def _unnumbered_records(
    data: bytes, name: str, reading: Reading, key: str, account: Account, problems: list[Problem]
) -> list[tuple[str | None, Record]]:
    reading = with_key_as_id(reading, key)
    contents = readers.open_list(data, name, reading, is_record=lambda value: True)
    tables = contents if isinstance(contents, list) else []
    if not tables and (faults := [found for found in contents if isinstance(found, Problem)]):  # a bad first line
        raise InputError(*faults)
    try:
        return list(records_with_keys(tables, name, reading, key, account, problems))
    except InputError as error:
        if error.problems[0].code == "no-id-column":
            raise InputError(Problem(no_key(key), name)) from None
        raise


def with_key_as_id(reading: Reading, key: str) -> Reading:
    """Return how to read a list that has no IDs. Its keys stand in for them, as the kind "label" takes any text."""
    return reading.model_copy(
        update={"kind": "label", "columns": with_key_in_sight(reading, key).columns | {key: "id"}}
    )


def _texts_of(record: Record) -> dict[str, str]:
    return {cell.heading: cell.text for cell in cells_of(record)}


def _explain_key_twice(key: str, first: Record, second: Record) -> Problem:
    if first.source() == second.source():
        return Problem(_SEVERAL_BODIES, second.source().where)
    return Problem(key_twice(key, first.source().where), second.source().where)


def key_twice(key: str, first_place: str) -> Message:
    """Return the fault of a second row that has a first one's key. The two may be two bodies."""
    return Message(
        "key-twice",
        "The key {key!q} is also at {place}, with other facts. Give each record a key of its own.",
        key=key,
        place=first_place,
    )


def _cell_with_own_number(record: Record) -> Cell | None:
    """Return a cell with a PM or AM number that is not said to be another body's."""
    whole = [cell for cell in cells_of(record, but=["related"]) if _WHOLE_NUMBER.fullmatch(cell.text[:MATCH_LENGTH])]
    headed = [cell for cell in record.cells.get("pm", ()) if any(map(str.isdigit, cell.text))]
    return next(iter([*whole, *headed]), None)
