"""The table `number_index`: a row for each number of the saved log, so that a range of serials can be searched quickly.

It decides nothing. All of it is derived from the entries, each time that their events are saved.
"""

import sqlite3
from collections.abc import Mapping
from typing import NamedTuple

from markings.ids.dvi import Number, SerialKey
from markings.ids.text import comparison_key
from markings.station.db.database import Database
from markings.station.ranges import Range
from markings.station.register import search
from markings.station.register.entry import Entry
from markings.station.register.event_types import IssueEvent
from markings.station.register.particulars import Particulars
from markings.station.register.rows import particulars_of, row_of
from markings.station.results import NumberState, Source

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


class _Row(NamedTuple):
    """A row without its ID. The names are those of the columns, and the last three are also in the full-text index."""

    series: str
    country: str
    serial: int
    scene: str
    digits: int
    source: Source
    issuer: str | None
    void: bool
    clash: bool
    state: NumberState
    station: str
    operator: str
    words: str
    locations: str
    other_numbers: str

    @property
    def texts(self) -> tuple[str, str, str]:
        return self.words, self.locations, self.other_numbers


_COLUMNS = ", ".join(_Row._fields)
_TEXTS = "words, locations, other_numbers"


def rewrite(db: Database, entries: Mapping[SerialKey, list[Entry]]) -> None:
    """Replace the rows of these serials with those that their entries give. A row that is right is left alone."""
    outdated: dict[int, _Row] = {}
    new: list[_Row] = []
    sql = f"SELECT id, {_COLUMNS} FROM number_index WHERE series = ? AND country = ? AND serial = ?"
    for key, of_serial in entries.items():
        stored = {row_id: _Row(*columns) for row_id, *columns in db.rows(sql, *key)}
        wanted = _rows_of(of_serial)
        outdated |= {row_id: row for row_id, row in stored.items() if row not in wanted}
        new += [row for row in wanted if row not in stored.values()]
    if outdated:
        _delete(db, outdated)
    if new:
        _insert(db, new)


def clear(db: Database) -> None:
    """Delete every row."""
    db.execute("DELETE FROM number_index")
    db.execute("INSERT INTO number_search (number_search) VALUES ('delete-all')")


def _delete(db: Database, rows: dict[int, _Row]) -> None:
    db.execute_many("DELETE FROM number_index WHERE id = ?", ((row_id,) for row_id in rows))
    # The full-text index keeps no copy of its texts, so it must be told what they were (sqlite.org/fts5.html, 6.3).
    db.execute_many(
        f"INSERT INTO number_search (number_search, rowid, {_TEXTS}) VALUES ('delete', ?, ?, ?, ?)",
        ((row_id, *row.texts) for row_id, row in sorted(rows.items())),
    )


def _insert(db: Database, rows: list[_Row]) -> None:
    first_id = db.value("SELECT coalesce(max(id), 0) + 1 FROM number_index")
    numbered = list(enumerate(rows, first_id))
    blanks = ", ".join("?" * len(_Row._fields))
    db.execute_many(
        f"INSERT INTO number_index (id, {_COLUMNS}) VALUES (?, {blanks})", ((n, *row) for n, row in numbered)
    )
    db.execute_many(
        f"INSERT INTO number_search (rowid, {_TEXTS}) VALUES (?, ?, ?, ?)", ((n, *row.texts) for n, row in numbered)
    )


def _rows_of(entries: list[Entry]) -> list[_Row]:
    by_scene: dict[str, _Row] = {}
    for entry in entries:
        for particulars in particulars_of(entry):
            by_scene.setdefault(particulars.number.scene, _row_of(particulars))
    return list(by_scene.values())


def _row_of(particulars: Particulars) -> _Row:
    entry, number = particulars.entry, particulars.number
    listed = row_of(particulars)
    issues = entry.of(IssueEvent)
    references = [other for other in listed.related if "/" in other]  # such as C-5/3
    field_texts = [text for texts in particulars.fields.values() for text in texts]
    texts = [listed.number, listed.note, listed.location, listed.released_to, *field_texts]
    other_names = [*listed.related, *listed.also, *listed.renumbered_to, *listed.was]
    return _Row(
        *number.key,
        scene=number.scene,
        digits=number.digits,
        source=entry.source,
        issuer=issues[0].station if issues else None,
        void=bool(entry.void_reason),
        clash=listed.state == "clash",
        state=listed.state,
        station=comparison_key(listed.station),
        operator=comparison_key(listed.operator),
        words=search.as_words(filter(None, [*texts, *other_names])),
        locations=search.as_names(particulars.locations),
        other_numbers=search.as_names([*listed.also, *references]),
    )


def _number_in(row: sqlite3.Row) -> Number:
    return Number(row["series"], row["country"], row["serial"], row["digits"], row["scene"])


def serials_in_use(db: Database, pool: SerialPool, span: Range) -> set[int]:
    """Return the serials of a span that this pool may not issue."""
    return set(db.column(f"SELECT serial FROM number_index WHERE {_IN_POOL}", *pool, *span))


def highest(db: Database, pool: SerialPool, spans: list[Range]) -> Indexed | None:
    """Return the number that issuing goes on after: the highest in these spans that was issued or printed.

    A printed one that was voided does not count, as it was probably mistyped. Nor does a book's.
    """
    sql = f"""SELECT * FROM number_index WHERE {_IN_POOL}
        AND (source = 'issued' OR source = 'recorded' AND NOT void) ORDER BY serial DESC LIMIT 1"""
    for span in reversed(spans):
        if rows := db.rows(sql, *pool, *span):
            return Indexed(_number_in(rows[0]), rows[0]["source"])
    return None


def prefixes(db: Database, series: str) -> list[str]:
    """Return the countries, teams or sectors that the numbers of a series have."""
    return db.column("SELECT DISTINCT country FROM number_index WHERE series = ?", series)


def issued_by_others(db: Database, station: str, span: Range) -> Range | None:
    """Return the lowest and highest serial of a span that any other station has issued, if one has."""
    sql = "SELECT min(serial), max(serial) FROM number_index WHERE issuer != ? AND serial BETWEEN ? AND ?"
    lowest, highest_issued = db.row(sql, station, *span)
    return Range(lowest, highest_issued) if lowest else None


def digits_issued_by(db: Database, station: str, like: Number) -> int | None:
    """Return the digits of the highest number of this series and country that a station has issued, if it has."""
    sql = "SELECT digits FROM number_index WHERE series = ? AND country = ? AND issuer = ? ORDER BY serial DESC LIMIT 1"
    digits: int | None = db.value(sql, like.series, like.country, station)
    return digits


def has_every_serial(db: Database, span: Range) -> bool:
    """Return whether the register has some number for each serial of a span."""
    count = db.value("SELECT count(DISTINCT serial) FROM number_index WHERE serial BETWEEN ? AND ?", *span)
    return bool(count == span.last - span.first + 1)


def padded_otherwise(db: Database, first: Number, count: int) -> set[int]:
    """Return the serials of a run that the register writes with another number of digits than `first` has."""
    sql = "SELECT serial FROM number_index WHERE series = ? AND country = ? AND serial BETWEEN ? AND ? AND digits != ?"
    return set(db.column(sql, first.series, first.country, first.serial, first.serial + count - 1, first.digits))


def with_serial(db: Database, serial: int) -> list[Number]:
    """Return the numbers of every series and country that have this serial, PM before AM."""
    rows = db.rows("SELECT * FROM number_index WHERE serial = ? ORDER BY series DESC, country, scene", serial)
    return [_number_in(row) for row in rows]


def serials_in_clash(db: Database) -> list[SerialKey]:
    """Return, in order, the serials that have an open clash."""
    sql = """SELECT DISTINCT series, country, serial FROM number_index INDEXED BY number_index_in_clash
        WHERE clash ORDER BY 1, 2, 3"""
    return [SerialKey(*row) for row in db.rows(sql)]


def count_in_clash(db: Database) -> int:
    """Return how many numbers have an open clash. A serial with two scenes counts twice."""
    return int(db.value("SELECT count(*) FROM number_index INDEXED BY number_index_in_clash WHERE clash"))


def count(db: Database) -> int:
    """Return how many numbers the register has."""
    return int(db.value("SELECT count(*) FROM number_index"))
