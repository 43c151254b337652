"""Searching the index of numbers: by a filter, by a place, or by another number that a body has.

The full-text index has every run of three characters, so it finds any part of a text. A column that holds names has
each between bars, so that a whole name can be told from part of one.
"""

from collections.abc import Iterable
from typing import NamedTuple, get_args

from markings.ids.dvi import Number
from markings.ids.text import comparison_key, name_key
from markings.station.db.database import Database
from markings.station.requests import Filter
from markings.station.results import NumberState

_SHORTEST_INDEXED = 3  # characters
_MANY = 2000  # matches, beyond which it is quicker to read the table itself than to look each one up
_STATES: tuple[NumberState, ...] = get_args(NumberState)
_NUMBER = "series, country, serial, digits, scene"  # in the order of `Number`
_IN_ORDER = "ORDER BY series, country, serial, scene"


class _Where(NamedTuple):
    sql: str
    values: list[object]


def as_words(texts: Iterable[str]) -> str:
    """Return texts as the column `words` has them."""
    return " ".join(dict.fromkeys(map(comparison_key, texts)))


def as_names(names: Iterable[str]) -> str:
    """Return places or other numbers as their columns have them."""
    return "".join(f"|{name_key(name)}|" for name in names)


def count_by_state(db: Database, wanted: Filter) -> dict[NumberState, int]:
    """Return how many numbers pass a filter, in each state that has any."""
    where = _where(db, wanted)
    if wanted.search or wanted.at or wanted.station or wanted.operator:  # one pass over the rows
        sums = ", ".join(f"count(*) FILTER (WHERE state = '{state}')" for state in _STATES)
        counts = list(db.row(f"SELECT {sums} FROM number_index WHERE {where.sql}", *where.values))
    else:  # the index by state has all that is asked
        sql = f"SELECT count(*) FROM number_index WHERE state = ? AND {where.sql}"
        counts = [db.value(sql, state, *where.values) for state in _STATES]
    return {state: count for state, count in zip(_STATES, counts, strict=True) if count}


def matching(db: Database, wanted: Filter, offset: int, limit: int | None, total: int) -> list[Number]:
    """Return, in order, at most `limit` of the numbers that pass a filter. `total` is how many do."""
    left = max(0, total - offset)
    count = left if limit is None else min(limit, left)  # which spares a search for more than there are
    where = _where(db, wanted)
    sql = f"SELECT {_NUMBER} FROM number_index WHERE {where.sql} {_IN_ORDER} LIMIT ? OFFSET ?"
    return [Number(*row) for row in db.rows(sql, *where.values, count, offset)]


def at_place(db: Database, place: str) -> list[Number]:
    """Return, in order, the numbers that were last seen at a place."""
    return _having(db, "locations", place)


def with_other_number(db: Database, name: str) -> list[Number]:
    """Return, in order, the numbers that have this local code or rescuers' reference."""
    return _having(db, "other_numbers", name)


def _having(db: Database, column: str, name: str) -> list[Number]:
    where = _containing(db, column, as_names([name]))
    rows = db.rows(f"SELECT {_NUMBER} FROM number_index WHERE {where.sql} {_IN_ORDER}", *where.values)
    return [Number(*row) for row in rows]


def _where(db: Database, wanted: Filter) -> _Where:
    conditions = [_Where("1", [])]
    for column in ("series", "country", "scene", "state"):
        if value := getattr(wanted, column):
            conditions.append(_Where(f"+{column} = ?", [value]))  # the + keeps SQLite from sorting every match
    for column in ("station", "operator"):
        if value := getattr(wanted, column):
            conditions.append(_Where(f"instr({column}, ?)", [comparison_key(value)]))
    if wanted.search:
        conditions.append(_containing(db, "words", comparison_key(wanted.search)))
    if wanted.at:
        conditions.append(_containing(db, "locations", as_names([wanted.at])))
    values = [value for condition in conditions for value in condition.values]
    return _Where(" AND ".join(condition.sql for condition in conditions), values)


def _containing(db: Database, column: str, text: str) -> _Where:
    """Return the quickest condition that a column contains a text. The text is a key, and so has no quote."""
    if len(text) >= _SHORTEST_INDEXED:
        sql = "SELECT rowid FROM number_search WHERE number_search MATCH ? LIMIT ?"
        ids = db.column(sql, f'{column}: "{text}"', _MANY)
        if len(ids) < _MANY:
            return _Where(f"id IN ({', '.join(map(str, ids))})", [])
    return _Where(f"instr({column}, ?)", [text])
