"""Find a table's rows of headings, and choose the column for each field."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from markings.ids.text import comparison_key
from markings.messages import InputError, Message, Problem, option, suggest
from markings.readers.hazards import name_under_hazards
from markings.readers.heading_words import (
    ID_FIELDS,
    Match,
    Rank,
    field_for_heading,
    field_in_any_part,
    field_names,
    is_about_other_subject,
    mark_controls,
    match_heading,
)
from markings.readers.id_shapes import looks_like_id
from markings.readers.table import MATCH_LENGTH
from markings.readers.words import vocabulary, word_lists
from markings.workbooks.sheet import Row, column_letters

IGNORE = "ignore"  # in place of a field, for a column that the user has set aside
REPEATABLE = ("hazards", "related", "also", "entries", IGNORE)  # fields that may have several columns, all used

_IN_GROUP = re.compile(r"(?s)(?P<group>.+)(?:/|(?<! )-(?! ))(?P<name>.+)")  # "grp/triage" or "site-triage"
_TWO_PARTS = re.compile(r"[^/\n%]+(?: / |\n)[^/\n%]+")
_MAX_COLUMNS = 1000  # in which headings are looked for
_MAX_LETTERED_COLUMNS = 100  # that the user can name by their letter


class Headings(NamedTuple):
    """A row of headings, and what they mean."""

    row: Row
    fields: dict[int, str]  # by column; a column that is not to be used is left out
    user_columns: frozenset[int] = frozenset()  # those whose field the user gave

    def id_columns(self) -> list[int]:
        """Return the columns that can give an ID, best first."""
        return [column for wanted in ID_FIELDS for column, field in self.fields.items() if field == wanted]

    def has_key_column(self) -> bool:
        """Return whether some column with a heading could say which mark a row is."""
        return any(field in _key_fields() for column, field in self.fields.items() if column in self.row.cells)


@cache
def _key_fields() -> set[str]:
    """Return the fields that say which mark a row is: its kind, its ID, or what its command takes as an argument."""
    arguments = [name for name, control in mark_controls().items() if control.hints.argument]
    return {"kind", *ID_FIELDS, *arguments}


def find_headings(rows: Sequence[Row], columns: Mapping[str, str]) -> Headings | None:
    """Return the headings among a table's first rows, or None if it has none.

    They are the row that names the most fields. The search ends at the first ID below a row that names two or more.
    `columns` is the user's option of that name. Raise InputError if it names an unknown field.
    """
    user_fields = parse_user_fields(columns)
    best = Headings(Row(0, {}), {})
    for row in rows:
        if len(best.fields) > 1 and any(looks_like_id(row.cells.get(column, "")) for column in best.id_columns()):
            break
        candidate = read_as_headings(row, user_fields)
        if candidate.has_key_column() and len(candidate.fields) > len(best.fields):
            best = candidate
    return best if best.fields else None


def find_next_headings(row: Row, current: Headings, user_fields: Mapping[str, str]) -> Headings | None:
    """Return the headings to go on with if `row`, which stands under `current`, is a row of headings; or else None."""
    if row.cells == current.row.cells:
        return current
    if any(character.isdigit() for column in current.id_columns() for character in row.cells.get(column, "")[:50]):
        return None  # nearly every row ends here
    candidate = read_as_headings(row, user_fields)
    named = {column: field for column, field in candidate.fields.items() if column in row.cells}
    agreeing = [column for column, field in named.items() if _agree(field, current.fields.get(column))]
    if "kind" in current.fields.values() and (len(agreeing) < 2 or len(agreeing) < len(named)):
        return None  # a kind of mark, such as "worksite" or "side", is a heading too
    is_second_line = row.number == current.row.number + 1
    is_mostly_known = len(agreeing) > 1 or len(named) > max(1, len(row.cells) / 2)
    if not is_second_line and is_mostly_known and candidate.has_key_column():
        return candidate
    if len(agreeing) > 1 or set(agreeing) & set(current.id_columns()):  # the same headings, in other words
        added = {column: field for column, field in named.items() if field not in current.fields.values()}
        joined_row = current.row._replace(cells=row.cells | current.row.cells)
        return current._replace(row=joined_row, fields=added | current.fields)
    return None


def _agree(field: str, other: str | None) -> bool:
    """Return whether two headings of one column mean the same. All the fields of IDs count as one."""
    return field == other or (field in ID_FIELDS and other in ID_FIELDS)


def read_as_headings(row: Row, user_fields: Mapping[str, str]) -> Headings:
    """Return what a row would mean if it were the headings. `user_fields` comes from `parse_user_fields`.

    Of several columns for one field, only the closest match is kept. Two that are as close are both kept, for
    `columns` to refuse if the field is used.
    """
    texts = {column: text[:MATCH_LENGTH] for column, text in row.cells.items() if column < _MAX_COLUMNS}
    matches = _match_all(texts)
    user_columns = _find_user_columns(texts, user_fields)
    matches.update({column: Match(field, Rank.USER) for column, field in user_columns.items()})
    if not any(match.field in ID_FIELDS for match in matches.values()):
        for column, text in texts.items():
            if column not in user_columns and (field := vocabulary("last_resort").get(comparison_key(text))):
                matches[column] = Match(field, Rank.SYNONYM)

    best_ranks: dict[str, Rank] = {}
    for field, rank in matches.values():
        best_ranks[field] = min(rank, best_ranks.get(field, rank))
    fields = {}
    for column, (field, rank) in sorted(matches.items()):
        # The user's column replaces any other, except that a hazard is never left out.
        is_one_of_several = field == "hazards" or (field in REPEATABLE and best_ranks[field] != Rank.USER)
        if is_one_of_several or rank == best_ranks[field]:
            fields[column] = field
    return Headings(row, fields, frozenset(user_columns))


def _match_all(texts: dict[int, str]) -> dict[int, Match]:
    """Return the match of each heading that has one, as it stands or behind a survey's group."""
    grouped = {column: parts for column, text in texts.items() if (parts := _IN_GROUP.fullmatch(text))}
    group_sizes = Counter(parts["group"] for parts in grouped.values())
    matches = {}
    for column, text in texts.items():
        if match := match_heading(text):
            matches[column] = match
        elif name_under_hazards(text):
            matches[column] = Match("hazards", Rank.IN_GROUP)
        elif column in grouped and _is_group(grouped[column]["group"], group_sizes):
            field = field_for_heading(grouped[column]["name"])
            # These may be about the group, as in "photos/complete" and "building/level".
            is_about_group = field == "complete" or (field == "asr" and "asr" not in text.lower())
            if field and not is_about_group:
                matches[column] = Match(field, Rank.IN_GROUP)
    return _match_beside_unknown_language(texts) | matches


def _match_beside_unknown_language(texts: dict[int, str]) -> dict[int, Match]:
    """Return the matches of headings such as "Triage / Sichtung", if the row as a whole is in two languages."""
    in_two_parts = {column: text for column, text in texts.items() if _TWO_PARTS.fullmatch(text)}
    if len(in_two_parts) < max(2, len(texts) / 2):
        return {}
    fields = {column: field_in_any_part(text) for column, text in in_two_parts.items()}
    return {column: Match(field, Rank.IN_GROUP) for column, field in fields.items() if field and field != "complete"}


def _is_group(name: str, group_sizes: Counter[str]) -> bool:
    """Return whether a heading's first part is a survey's group: a name in code, or one that other headings share."""
    if name.startswith("_") or name.lower() in word_lists("words")["prefix"] or is_about_other_subject(name):
        return False
    is_code = " " not in name and (name[0].islower() or "_" in name)
    return is_code or group_sizes[name] > 1


def _find_user_columns(texts: dict[int, str], user_fields: Mapping[str, str]) -> dict[int, str]:
    """Return the field of each column that the user has named: by its heading, or by its letter if it has none."""
    if not user_fields:
        return {}
    keys = {column: heading_key(text) for column, text in texts.items()}
    for column in range(_MAX_LETTERED_COLUMNS):
        letters = column_letters(column).lower()
        if column not in texts and letters not in keys.values():
            keys[column] = letters
    return {column: user_fields[key] for column, key in keys.items() if key in user_fields}


def parse_user_fields(columns: Mapping[str, str]) -> dict[str, str]:
    """Return the field that the option `columns` gives to each heading, by the heading's `heading_key`.

    Either side of the user's = may be the field. Raise InputError for a field that is not known.
    """
    names = [*field_names(), IGNORE]

    def is_field_name(text: str) -> bool:
        return text in names or text.startswith("fields.")

    user_fields = {}
    for heading, name in columns.items():
        if is_field_name(heading) and not is_field_name(name):
            heading, name = name, heading
        field = IGNORE if name == IGNORE else field_for_heading(name)
        if not field:
            fault = Message("not-column-field", "{field!q} is not a field.", field=name)
            fault = fault.then(suggest(name, names))
            raise InputError(Problem(fault, option("columns")))
        user_fields[heading_key(heading)] = field
    return user_fields


def heading_key(heading: str) -> str:
    """Return the form in which a heading is compared with the user's. A survey tool's "_id" stays apart from "ID"."""
    folded = comparison_key(heading[:MATCH_LENGTH]) or heading
    return f"_{folded}" if heading.startswith("_") else folded
