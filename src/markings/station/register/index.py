"""The table `numbers`: a row for each number of the saved log, so that a range of serials can be searched quickly.

It decides nothing. All of it is derived from the entries, each time that their events are saved.
"""

import sqlite3
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from markings.ids.dvi import Number, SerialKey
from markings.station.db.database import Database
from markings.station.ranges import Range
from markings.station.register.entry import Entry
from markings.station.register.event_types import IssueEvent
from markings.station.results import Source

# Where each scene is numbered apart, a serial is in use only in its own scene, or in a book, which has none yet.
_IN_POOL = """series = ? AND country = ? AND (NOT ? OR scene = ? OR (source = 'taken' AND scene = ''))
    AND serial BETWEEN ? AND ?"""


class SerialPool(NamedTuple):
    """The numbers that share their serials: a series and a country, and under `per_scene` a scene."""

    series: str
    country: str
    per_scene: bool
    scene: str


class Indexed(NamedTuple):
    """A number, and where it is from."""

    number: Number
    source: Source


def rewrite(db: Database, entries: Mapping[SerialKey, list[Entry]]) -> None:
    """Replace the rows of these serials with those that their entries give."""
    db.execute_many("DELETE FROM numbers WHERE series = ? AND country = ? AND serial = ?", entries)
    db.execute_many(
        """INSERT OR IGNORE INTO numbers (series, country, serial, scene, digits, source, issuer, void, clash)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)""",
        (row for of_serial in entries.values() for row in _rows_of(of_serial)),
    )


def _rows_of(entries: list[Entry]) -> Iterator[tuple[object, ...]]:
    for entry in entries:
        issues = entry.of(IssueEvent)
        issuer = issues[0].station if issues else None
        is_void = bool(entry.void_reason)
        is_in_clash = bool(entry.open_clashes)
        for number in entry.numbers:
            yield *number.key, number.scene, number.digits, entry.source, issuer, is_void, is_in_clash


def _number_in(row: sqlite3.Row) -> Number:
    return Number(row["series"], row["country"], row["serial"], row["digits"], row["scene"])


def serials_in_use(db: Database, pool: SerialPool, span: Range) -> set[int]:
    """Return the serials of a span that this pool may not issue."""
    return set(db.column(f"SELECT serial FROM numbers WHERE {_IN_POOL}", *pool, *span))


def highest(db: Database, pool: SerialPool, spans: list[Range]) -> Indexed | None:
    """Return the number that issuing goes on after: the highest in these spans that was issued or printed.

    A printed one that was voided does not count, as it was probably mistyped. Nor does a book's.
    """
    sql = f"""SELECT * FROM numbers WHERE {_IN_POOL}
        AND (source = 'issued' OR source = 'recorded' AND NOT void) ORDER BY serial DESC LIMIT 1"""
    for span in reversed(spans):
        if rows := db.rows(sql, *pool, *span):
            return Indexed(_number_in(rows[0]), rows[0]["source"])
    return None


def issued_by_others(db: Database, station: str, span: Range) -> Range | None:
    """Return the lowest and highest serial of a span that any other station has issued, if one has."""
    sql = "SELECT min(serial), max(serial) FROM numbers WHERE issuer != ? AND serial BETWEEN ? AND ?"
    lowest, highest_issued = db.row(sql, station, *span)
    return Range(lowest, highest_issued) if lowest else None


def padded_otherwise(db: Database, first: Number, count: int) -> set[int]:
    """Return the serials of a run that the register writes with another number of digits than `first` has."""
    sql = "SELECT serial FROM numbers WHERE series = ? AND country = ? AND serial BETWEEN ? AND ? AND digits != ?"
    return set(db.column(sql, first.series, first.country, first.serial, first.serial + count - 1, first.digits))


def with_serial(db: Database, serial: int) -> list[Number]:
    """Return the numbers of every series and country that have this serial, PM before AM."""
    rows = db.rows("SELECT * FROM numbers WHERE serial = ? ORDER BY series DESC, country, scene", serial)
    return [_number_in(row) for row in rows]


def serials_in_clash(db: Database) -> list[SerialKey]:
    """Return, in order, the serials that have an open clash."""
    sql = """SELECT DISTINCT series, country, serial FROM numbers INDEXED BY numbers_in_clash
        WHERE clash ORDER BY 1, 2, 3"""
    return [SerialKey(*row) for row in db.rows(sql)]


def count_in_clash(db: Database) -> int:
    """Return how many numbers have an open clash. A serial with two scenes counts twice."""
    return int(db.value("SELECT count(*) FROM numbers INDEXED BY numbers_in_clash WHERE clash"))


def count(db: Database) -> int:
    """Return how many numbers the register has."""
    return int(db.value("SELECT count(*) FROM numbers"))
