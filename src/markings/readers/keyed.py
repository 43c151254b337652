"""Read what a source brings as marks, each with its record's key.

The rules are those of any list, with three differences. Rows make one worksite only if they have one key, so a record
means the same whether it comes alone or in an export. Plain JSON objects are rows. And a column that the user has named
may be missing, as tools leave out a question that was not answered.
"""

from collections.abc import Iterator

from markings import readers
from markings.marks.kinds import KINDS
from markings.marks.parse import Raw
from markings.messages import InputError, Problem
from markings.readers import lists
from markings.readers.account import Account
from markings.readers.date_order import infer_date_order
from markings.readers.drafts import Draft, Drafter
from markings.readers.keys import Keyed, no_key, records_with_keys, tidy_key, with_key_in_sight
from markings.readers.merge import merge_worksites
from markings.readers.options import Reading
from markings.readers.table import Table
from markings.storage.home import list_setting
from markings.validation.model import lower_case


def read_marks(
    data: bytes, name: str, reading: Reading, key: str | None, template: str | None
) -> Iterator[Keyed | Problem]:
    """Yield a file's faults and its raw marks. `key` is the heading of the keys, and `template` is the usual one.

    Raise InputError for a fault in the file as a whole.
    """
    reading = with_key_in_sight(reading, key)
    contents = readers.open_list(data, name, reading, _is_plain_record)
    if not isinstance(contents, list):
        yield from (_take_key_of_mark(found, key) for found in contents)
        return
    account = Account(name)
    drafter = Drafter(reading.kind, account, template=template)
    drafts_by_key: dict[str | None, list[Draft]] = {}
    for record_key, record in records_with_keys(contents, name, reading, key, account, drafter.problems):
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


def tables_of(data: bytes, name: str, reading: Reading, *, for_numbers: bool) -> list[Table]:
    """Return the tables that a file is read from. Our own marks make none, unless they are to be given numbers."""
    contents = readers.open_list(data, name, reading, lambda value: for_numbers or _is_plain_record(value))
    return contents if isinstance(contents, list) else []


def _is_plain_record(value: object) -> bool:
    """Return whether a JSON value is an object that is none of our own marks."""
    return isinstance(value, dict) and str(lower_case(value.get("kind"))) not in KINDS


def _take_key_of_mark(found: Raw | Problem, key: str | None) -> Keyed | Problem:
    """Return one of our own marks with its key. That is taken out of it, unless it is one of the mark's own fields."""
    if isinstance(found, Problem):
        return found
    if not key or not isinstance(found.fields, dict):  # validation refuses what is no object
        return Keyed(None, found)
    if found.fields.get(key) is None:
        return found.place.problem(no_key(key))
    kind = KINDS.get(str(lower_case(found.fields.get("kind"))))
    fields = {
        name: value for name, value in found.fields.items() if name != key or (kind and key in kind.model.model_fields)
    }
    try:
        return Keyed(tidy_key(found.fields[key], found.place.where), found._replace(fields=fields))
    except InputError as error:
        return error.problems[0]
