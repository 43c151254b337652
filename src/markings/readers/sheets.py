"""Choose which of a file's tables are lists of marks. A CSV file is one table, and is judged in the same way."""

import re
from typing import NamedTuple

from markings.ids.dvi import looks_like_number
from markings.ids.keyboards import unscramble
from markings.ids.text import comparison_key
from markings.readers.account import Account
from markings.readers.headings import Headings, find_headings
from markings.readers.id_shapes import ID_MATCH_LENGTH, SECTOR_WORKSITE, looks_like_id
from markings.readers.options import Reading
from markings.readers.table import Table, first_text
from markings.readers.words import word_lists

_PLAIN_LIST_ROWS = 20  # in which a list with no headings must show an ID
_LOOSE_ID = re.compile(r"[\w-]+-[\d-]+\w?")  # any code that ends in a dash and a number


class HeadedTable(NamedTuple):
    """A table, and the headings that were found in it."""

    table: Table
    headings: Headings | None  # None for a plain list of IDs


def choose_lists(tables: list[Table], reading: Reading, account: Account) -> list[HeadedTable]:
    """Return the tables to read. The others are entered in the account."""
    candidates = [HeadedTable(table, find_headings(table.head, reading.columns)) for table in tables]
    heading_rows = [headings.row.cells for _, headings in candidates if headings]
    pick_lists = [each for each in candidates if _is_pick_list(each, heading_rows)]
    file_has_headed_list = any(each.headings and each not in pick_lists for each in candidates)
    chosen = []
    for candidate in candidates:
        has_choices = file_has_headed_list and candidate in pick_lists
        if not has_choices and _is_list(candidate, file_has_headed_list):
            chosen.append(candidate)
        else:
            account.pass_sheet(candidate.table, has_choices=has_choices)
    return chosen


def _is_list(candidate: HeadedTable, file_has_headed_list: bool) -> bool:
    """Return whether to read a table.

    Guess: beside a list with headings, a sheet without them is something else, such as the teams, unless it has PM or
    AM numbers or seems to go on with the worksites.
    """
    table, headings = candidate
    if headings:
        return True
    if file_has_headed_list and not (_has_dvi_numbers(table) or _continues_worksites(table)):
        return False
    return _starts_with_ids(table)


def _is_pick_list(candidate: HeadedTable, heading_rows: list[dict[int, str]]) -> bool:
    """Return whether a sheet only has the choices for the drop-down lists of another.

    Guess: it does if drop-down lists draw on all its columns, or if its name is one such as "Lookups" and no other
    sheet has the same headings. `heading_rows` has those of every sheet.
    """
    table, headings = candidate
    if not table.sheet:
        return False
    filled_columns = {column for row in table.head for column in row.cells}
    if filled_columns <= table.sheet.offered:
        return True
    if headings and heading_rows.count(headings.row.cells) > 1:
        return False
    usual_names = {comparison_key(name) for name in word_lists("words")["pick_list"]}
    return comparison_key(table.sheet.name) in usual_names


def _has_dvi_numbers(table: Table) -> bool:
    return any(looks_like_number(text) for row in table.head for text in row.cells.values())


def _continues_worksites(table: Table) -> bool:
    """Return whether a table with no headings says something of worksites, as when a list goes on in a second sheet.

    Guess: it does if one of its first two rows has an ID such as C-5, and more cells after it.
    """
    return any(len(row.cells) > 1 and SECTOR_WORKSITE.fullmatch(first_text(row)) for row in table.head[:2])


def _starts_with_ids(table: Table) -> bool:
    """Return whether a table with no headings is a plain list of IDs.

    Guess: it is if any early row starts with something like an ID, even one scanned on another keyboard layout.
    """
    for row in table.head[:_PLAIN_LIST_ROWS]:
        text = first_text(row)[:ID_MATCH_LENGTH]
        if looks_like_id(text) or unscramble(text) or _LOOSE_ID.fullmatch(text):
            return True
    return False
