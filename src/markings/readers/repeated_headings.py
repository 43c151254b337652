"""Spot a further row of headings: one that repeats the first, translates it, or begins another table."""

import re
from collections.abc import Mapping

from markings.readers.headings import ID_FIELDS, Headings, has_key_column, id_columns, read_as_headings
from markings.workbooks.sheet import Row

_DIGIT = re.compile(r"\d")


def find_next_headings(row: Row, current: Headings, user_fields: Mapping[str, str]) -> Headings | None:
    """Return the headings to go on with if `row` is a row of headings, and None if it is not.

    `current` is the headings that the row stands under. The first rule that fits decides.
    """
    if row.cells == current.row.cells:
        return current
    if _has_digit_in_id(row, current):  # nearly every row ends here
        return None
    candidate = _Candidate(read_as_headings(row, user_fields), current)
    if candidate.may_be_mark_with_kind():
        return None
    if candidate.moves_fields():
        return candidate.headings if candidate.starts_another_table() else None
    if candidate.renames_columns():
        return candidate.headings
    if candidate.translates_headings():
        return candidate.joined_with_current()
    return None


def _has_digit_in_id(row: Row, current: Headings) -> bool:
    """Return whether a row is too like a mark to be headings.

    Guess: a digit in a column of IDs belongs to an ID.
    """
    return any(_DIGIT.search(row.cells.get(column, "")) for column in id_columns(current))


class _Candidate:
    """A row that may be one of headings, compared with the current headings."""

    def __init__(self, headings: Headings, current: Headings) -> None:
        self.headings = headings
        self._current = current
        self._cells = headings.row.cells
        # The field that each of the row's cells names, and the columns in which it agrees with the current one.
        self._named = {column: field for column, field in headings.fields.items() if column in self._cells}
        self._agreeing = [column for column, field in self._named.items() if _agree(field, current.fields.get(column))]
        # A row just under the current headings is their second line, and cannot begin another table.
        self._is_further_down = headings.row.number > current.row.number + 1

    def may_be_mark_with_kind(self) -> bool:
        """Return whether the row may be a mark in a list with a column of kinds.

        Guess: kinds such as "worksite" and "side" are headings too. So in such a list a row is one of headings only if
        it names two or more fields, and all agree with the current ones.
        """
        if "kind" not in self._current.fields.values():
            return False
        all_agree = len(self._agreeing) == len(self._named)
        return not (all_agree and len(self._agreeing) > 1)

    def moves_fields(self) -> bool:
        """Return whether the row could head a table, and would give some column another field than it has."""
        if not has_key_column(self.headings) or len(self._named) < 2:
            return False
        named_in_both = self._named.keys() & self._current.fields.keys()
        return len(self._agreeing) < len(named_in_both)

    def starts_another_table(self) -> bool:
        """Return whether a row that moves fields is the headings of another table.

        Guess: it is if more than half its cells name a field.
        """
        return self._is_further_down and 2 * len(self._named) > len(self._cells)

    def renames_columns(self) -> bool:
        """Return whether the row heads a table like the current one, with some column put to an unknown use.

        Guess: it does if two or more headings agree, and a column that had a field now has a heading that names none.
        """
        if not self._is_further_down or len(self._agreeing) < 2 or not has_key_column(self.headings):
            return False
        return any(column in self._cells and column not in self._named for column in self._current.fields)

    def translates_headings(self) -> bool:
        """Return whether the row says the current headings again in other words.

        Guess: it does if two of its headings agree with them, or if the heading of an ID does.
        """
        if len(self._agreeing) > 1:
            return True
        return any(column in id_columns(self._current) for column in self._agreeing)

    def joined_with_current(self) -> Headings:
        """Return the current headings, with the columns and fields that only this row names."""
        current = self._current
        new_fields = {column: field for column, field in self._named.items() if field not in current.fields.values()}
        row = current.row._replace(cells=self._cells | current.row.cells)
        return current._replace(row=row, fields=new_fields | current.fields)


def _agree(field: str, other: str | None) -> bool:
    """Return whether two headings of one column mean the same. All the fields of IDs count as one."""
    return field == other or (field in ID_FIELDS and other in ID_FIELDS)
