"""Find the key of each record that a source brings, by which it is known when it comes again."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from markings.marks.parse import Raw
from markings.messages import FieldError, InputError, Message, Place, Problem, notify, option
from markings.readers import lists
from markings.readers.account import Account
from markings.readers.cells import read_value
from markings.readers.headings import IGNORE, heading_key
from markings.readers.options import Reading
from markings.readers.table import Cell, Record, Table
from markings.readers.words import answer_in, has_word
from markings.validation.model import Model, Words, validate

_NO_VALUE = ("nan", "null", "none", "undefined")  # what programs write for a key that they lack
_PARENT_HEADINGS = ("_parentindex", "parentglobalid", "parentkey")  # of a repeated group's sheet: Kobo, Esri, ODK


class Keyed(NamedTuple):
    """One raw mark, and its record's key. The key is None if the source has none."""

    key: str | None
    raw: Raw


class _Key(Model):
    key: Words


def with_key_in_sight(reading: Reading, key: str | None) -> Reading:
    """Return the options without one that sets the keys' column aside, as its cells would then not be seen."""
    columns = {
        heading: field
        for heading, field in reading.columns.items()
        if not (key and field == IGNORE and heading_key(heading) == heading_key(key))
    }
    return reading.model_copy(update={"columns": columns})


def records_with_keys(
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
                raise InputError(Problem(no_key(key), name))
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
        account.give_notes(0)  # as rows may have been passed over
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


def cells_of(record: Record, but: Collection[str] = ()) -> Iterable[Cell]:
    """Return a record's cells, used or not, except those of the fields in `but`."""
    used = [cell for field, cells in record.cells.items() if field not in but for cell in cells]
    return [*used, *record.unused]


def _key_of(record: Record, heading: str) -> str:
    """Return a row's key, or raise InputError. It is read as an ID is, since a spreadsheet may have spoilt it."""
    cells = [cell for cell in cells_of(record) if _is_in(cell, heading)]
    if len(cells) != 1:
        raise InputError(Problem(no_key(heading), record.source().where))
    source = record.source(cells[0].column)
    try:
        return tidy_key(read_value("id", cells[0].text, False, source), source.where)
    except FieldError as error:
        raise InputError(Problem(error.message, source.where)) from None


def tidy_key(value: object, where: str) -> str:
    """Return a key as text, or raise InputError. What only stands in for a key would make all such records one."""
    try:
        text = validate(_Key, {"key": value}, Place()).key
    except InputError as error:
        raise InputError(Problem(error.problems[0].message, where)) from None
    is_no_value = text.lower() in _NO_VALUE or not any(map(str.isalnum, text))
    is_words = " " in text or has_word(text, "total") or answer_in(text) == "not_applicable"
    if is_no_value or (is_words and not any(map(str.isdigit, text))):
        fault = Message("not-key", "{text!q} is no key. Give this record one, or remove its row.", text=text)
        raise InputError(Problem(fault, where))
    return text


def no_key(heading: str) -> Message:
    """Return the fault of a record, or a whole list, that lacks its key."""
    return Message(
        "no-key",
        "There is no key here. It must be in one column headed {heading!q}. Fill it in, or change {key}.",
        heading=heading,
        key=option("key"),
    )
