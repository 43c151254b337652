"""Read what a source brings as records, each with the key by which it is known when it comes again.

The rules are those of any list, with three differences. Rows make one worksite only if they have one key, so a record
means the same whether it comes alone or in an export. Plain JSON objects are rows. And a column that the user has named
may be missing, as tools leave out a question that was not answered.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from markings import readers
from markings.marks.kinds import KINDS
from markings.marks.parse import Raw
from markings.messages import FieldError, InputError, Message, Place, Problem, notify, option
from markings.readers import lists
from markings.readers.account import Account
from markings.readers.cells import read_value
from markings.readers.date_order import infer_date_order
from markings.readers.drafts import Draft, Drafter
from markings.readers.headings import IGNORE, heading_key
from markings.readers.merge import merge_worksites
from markings.readers.options import Reading
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table
from markings.readers.words import answer_in, has_word
from markings.storage.home import list_setting
from markings.validation.model import Model, Words, lower_case, validate

# Stricter than `looks_like_number`, as it is tried on free text, such as "Amman 11118" and "PM 3:30".
_WHOLE_NUMBER = re.compile(r"(?i)[PA]M(?:[ -]?\d{1,3}[-–_ ]|[A-Z]{2,4}[-–])\d{4,5}(?:[-–_ ].*)?")
_NO_VALUE = ("nan", "null", "none", "undefined")  # what programs write for a key that they lack
_PARENT_HEADINGS = ("_parentindex", "parentglobalid", "parentkey")  # of a repeated group's sheet: Kobo, Esri, ODK
_ENTRY_BREAK = "}; {"  # between two entries of a repeated group that `surveys` has left in one cell
_SEVERAL_BODIES = Message(
    "record-has-group",
    "This record has a repeated group, and can get only one number. If the entries are bodies, send each as a record "
    'of its own. If not, give `columns` "HEADING=ignore".',
)


class Keyed(NamedTuple):
    """One raw mark, and its record's key. The key is None if the source has none."""

    key: str | None
    raw: Raw


class _Key(Model):
    key: Words


def read_marks(
    data: bytes, name: str, reading: Reading, key: str | None, template: str | None
) -> Iterator[Keyed | Problem]:
    """Yield a file's faults and its raw marks. `key` is the heading of the keys, and `template` is the usual one.

    Raise InputError for a fault in the file as a whole.
    """
    reading = _with_key_in_sight(reading, key)
    contents = readers.open_list(data, name, reading, _is_plain_record)
    if not isinstance(contents, list):
        yield from (_take_key_of_mark(found, key) for found in contents)
        return
    account = Account(name)
    drafter = Drafter(reading.kind, account, template=template)
    drafts_by_key: dict[str | None, list[Draft]] = {}
    for record_key, record in _records_with_keys(contents, name, reading, key, account, drafter.problems):
        if draft := drafter.draft(record):
            drafts_by_key.setdefault(record_key, []).append(draft)
    yield from (*drafter.problems, *account.faults())

    date_order = reading.date_order or infer_date_order([draft for each in drafts_by_key.values() for draft in each])
    mark_count = 0
    for record_key, drafts in drafts_by_key.items():
        # A blank account, as the file's own gives its notes once, at the end.
        merged = merge_worksites(drafts, date_order, list_setting("extra_teams"), Account(name))
        for found in lists.finish_marks(merged, name, date_order, is_for_form=False):
            if isinstance(found, Problem):
                yield found
                continue
            yield Keyed(record_key, found._replace(place=found.place._replace(pointer=f"/{mark_count}")))
            mark_count += 1
    account.give_notes(mark_count)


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
        return list(_records_with_keys(tables, name, reading, key, account, problems))
    except InputError as error:
        if error.problems[0].code == "no-id-column":
            raise InputError(Problem(_no_key(key), name)) from None
        raise


def _texts_of(record: Record) -> dict[str, str]:
    return {cell.heading: cell.text for cell in _cells_of(record)}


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


def tables_of(data: bytes, name: str, reading: Reading, *, for_numbers: bool) -> list[Table]:
    """Return the tables that a file is read from. Our own marks make none, unless they are to be given numbers."""
    contents = readers.open_list(data, name, reading, lambda value: for_numbers or _is_plain_record(value))
    return contents if isinstance(contents, list) else []


def with_key_as_id(reading: Reading, key: str) -> Reading:
    """Return how to read a list that has no IDs. Its keys stand in for them, as the kind "label" takes any text."""
    return reading.model_copy(
        update={"kind": "label", "columns": _with_key_in_sight(reading, key).columns | {key: "id"}}
    )


def _with_key_in_sight(reading: Reading, key: str | None) -> Reading:
    """Return the options without one that sets the keys' column aside, as its cells would then not be seen."""
    columns = {
        heading: field
        for heading, field in reading.columns.items()
        if not (key and field == IGNORE and heading_key(heading) == heading_key(key))
    }
    return reading.model_copy(update={"columns": columns})


def _is_plain_record(value: object) -> bool:
    """Return whether a JSON value is an object that is none of our own marks."""
    return isinstance(value, dict) and str(lower_case(value.get("kind"))) not in KINDS


def _records_with_keys(
    tables: list[Table], name: str, reading: Reading, key: str | None, account: Account, problems: list[Problem]
) -> Iterator[tuple[str | None, Record]]:
    """Yield each record that has a key, with that key. Faults are added to `problems`."""
    if not tables:
        raise InputError(Problem(lists.NO_ROWS, name))
    _refuse_sheets_of_groups(tables, reading)
    is_empty = True
    keys_by_row: dict[tuple[str, int], str] = {}  # the entries of a survey's repeated group share their record's row
    for found in lists.read_records([table for table in tables if table.head], name, reading, account):
        if isinstance(found, Problem) and found.code == "no-such-heading":
            if key and found.params["heading"] == heading_key(key):
                raise InputError(Problem(_no_key(key), name))
            notify(found.message, found.where)
            continue
        is_empty = False
        if isinstance(found, Problem):
            problems.append(found)
        elif not key:
            yield None, found
        else:
            row = (found.table, found.row)
            try:
                keys_by_row[row] = keys_by_row.get(row) or _key_of(found, key)
            except InputError as error:
                problems += error.problems
            else:
                yield keys_by_row[row], found._replace(unused=_worth_a_note(found.unused, key))
    if is_empty:
        raise InputError(Problem(lists.NO_ROWS, name))


def _refuse_sheets_of_groups(tables: list[Table], reading: Reading) -> None:
    """Raise InputError for an export that has a repeated group in a sheet apart, as its records would lack that."""
    for table in tables[1:] if not reading.worksheet else ():
        headings = table.head[0].cells.values() if table.head else ()
        if any(heading_key(heading) in _PARENT_HEADINGS for heading in headings):
            fault = Message(
                "sheet-of-group",
                "This sheet has a repeated group, which cannot be joined to its records. Send the tool's JSON. To do "
                "without the group, name the main sheet with `worksheet`.",
            )
            raise InputError(Problem(fault, table.name))


def _worth_a_note(unused: Iterable[Cell], key: str) -> list[Cell]:
    """Return the unused cells but for the key and a tool's own fields, which would bury the notes that matter."""
    return [cell for cell in unused if not (_is_in(cell, key) or cell.heading.startswith("_"))]


def _is_in(cell: Cell, heading: str) -> bool:
    return heading_key(cell.heading) == heading_key(heading)


def _cells_of(record: Record, but: Collection[str] = ()) -> Iterable[Cell]:
    used = [cell for field, cells in record.cells.items() if field not in but for cell in cells]
    return [*used, *record.unused]


def _key_of(record: Record, heading: str) -> str:
    """Return a row's key, or raise InputError. It is read as an ID is, since a spreadsheet may have spoilt it."""
    cells = [cell for cell in _cells_of(record) if _is_in(cell, heading)]
    if len(cells) != 1:
        raise InputError(Problem(_no_key(heading), record.source().where))
    source = record.source(cells[0].column)
    try:
        return _tidy_key(read_value("id", cells[0].text, False, source), source.where)
    except FieldError as error:
        raise InputError(Problem(error.message, source.where)) from None


def _take_key_of_mark(found: Raw | Problem, key: str | None) -> Keyed | Problem:
    """Return one of our own marks with its key. That is taken out of it, unless it is one of the mark's own fields."""
    if isinstance(found, Problem):
        return found
    if not key or not isinstance(found.fields, dict):  # validation refuses what is no object
        return Keyed(None, found)
    if found.fields.get(key) is None:
        return found.place.problem(_no_key(key))
    kind = KINDS.get(str(lower_case(found.fields.get("kind"))))
    fields = {
        name: value for name, value in found.fields.items() if name != key or (kind and key in kind.model.model_fields)
    }
    try:
        return Keyed(_tidy_key(found.fields[key], found.place.where), found._replace(fields=fields))
    except InputError as error:
        return error.problems[0]


def _tidy_key(value: object, where: str) -> str:
    """Return a key as text, or raise InputError. What only stands in for a key would make all such records one."""
    try:
        text = validate(_Key, {"key": value}, Place()).key
    except InputError as error:
        raise InputError(Problem(error.problems[0].message, where)) from None
    is_words = " " in text or has_word(text, "total") or answer_in(text) == "not_applicable"
    if text.lower() in _NO_VALUE or (is_words and not any(map(str.isdigit, text))):
        fault = Message("not-key", "{text!q} is no key. Give this record one, or remove its row.", text=text)
        raise InputError(Problem(fault, where))
    return text


def _no_key(heading: str) -> Message:
    return Message(
        "no-key",
        "There is no key here. It must be in one column headed {heading!q}. Fill it in, or change {key}.",
        heading=heading,
        key=option("key"),
    )


def _cell_with_own_number(record: Record) -> Cell | None:
    """Return a cell with a PM or AM number that is not said to be another body's."""
    whole = [cell for cell in _cells_of(record, but=["related"]) if _WHOLE_NUMBER.fullmatch(cell.text[:MATCH_LENGTH])]
    headed = [cell for cell in record.cells.get("pm", ()) if any(map(str.isdigit, cell.text))]
    return next(iter([*whole, *headed]), None)
