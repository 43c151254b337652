"""The register as CSV, and the merging of another station's into this one."""

import csv
import io
import json
import re
from typing import NamedTuple

from markings.ids.dvi import Number, split_number
from markings.ids.text import fold, tidy_text
from markings.problems import InputError, Problem, either, notify, quote
from markings.readers import tables_of
from markings.readers.table import HEAD, text_of
from markings.station.register import SERIAL, Register, number_of

_COLUMNS = ("number", "source", "origin", "at", "void", "labels")
_SOURCES = ("issued", "taken", "recorded")
_FORMULA = ("=", "+", "-", "@", "'")


class Incoming(NamedTuple):
    where: str
    number: Number
    source: str
    origin: str
    at: str
    void: str
    labels: list[str]


class Merge(NamedTuple):
    added: int
    known: int
    clashes: list[str]


def export(register: Register) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    for row in register.db.all("SELECT * FROM numbers"):
        number = number_of(row)
        labels = _labels(register, number)
        cells = (
            str(number),
            row["source"],
            row["origin"],
            row["at"],
            row["void"] or "",
            json.dumps(labels, ensure_ascii=False) if labels else "",
        )
        writer.writerow([f"'{cell}" if cell.startswith(_FORMULA) else cell for cell in cells])
    return text.getvalue().encode("utf-8-sig")


def _labels(register: Register, number: Number) -> list[str]:
    """Each label that has been printed or queued, as template or template/suffix."""
    sql = f"""SELECT DISTINCT template, suffix FROM history h
        LEFT JOIN labels l ON l.job = h.job AND l.position = h.label
        WHERE {SERIAL} AND scene = ? AND template IS NOT NULL AND l.state IS NOT 'cancelled'"""
    return ["/".join(filter(None, row)) for row in register.db.all(sql, *number[:3], number.scene)]


def read_export(data: bytes, name: str, encoding: str | None = None) -> list[Incoming]:
    """An exported register. A bare list of numbers is read too, as taken."""
    found: list[Incoming] = []
    problems = []
    for table in tables_of(data, name, encoding):
        rows = [[text_of(cell) for cell in row] for row in table.rows]
        top = next((n for n, row in enumerate(rows[:HEAD]) if "number" in map(fold, row)), -1)
        headings = [fold(cell) for cell in rows[top]] if top >= 0 else ["number"]
        if unused := [quote(cell) for cell in (rows[top] if top >= 0 else ()) if cell and fold(cell) not in _COLUMNS]:
            notify(f"These columns are not used: {', '.join(unused)}.", table.name)
        for index, row in enumerate(rows[top + 1 :], top + 2):
            where = f"{table.name}, row {index}"
            try:
                if any(row):
                    cells = (cell.removeprefix("'") for cell in row)
                    found.append(_incoming(where, dict(zip(headings, cells, strict=False))))
            except ValueError as error:
                problems.append(Problem(str(error), where))
    if problems:
        raise InputError(*problems)
    return found


def _incoming(where: str, cells: dict[str, str]) -> Incoming:
    number, source, origin, at, void, labels = (tidy_text(cells.get(column, "")) for column in _COLUMNS)
    source = source.lower() or "taken"
    if source not in _SOURCES:
        raise ValueError(f"{quote(source)} is not a source. Write {either(_SOURCES)}.")
    if labels and not re.fullmatch(r'\["(?:[^"\\]|\\["\\])*"(?:, ?"(?:[^"\\]|\\["\\])*")*\]', labels):
        raise ValueError(f"{quote(labels)} is not a list of labels. Export the register again.")
    return Incoming(
        where, split_number(number)._replace(suffix=""), source, origin.lower(), at, void, json.loads(labels or "[]")
    )


def merge(register: Register, incoming: list[Incoming]) -> Merge:
    """Add what is new. A number that both registers gave out is a clash: ours is kept, and the clash recorded."""
    added = known = 0
    clashes = []
    for theirs in incoming:
        number = theirs.number
        ours = register.find(number)
        if ours is None:
            register.add([number], theirs.source, "import", f"{theirs.source} {theirs.at}".strip(), theirs.origin)
            added += 1
        elif _same_entry(theirs, ours["source"], ours["origin"], ours["scene"]):
            known += 1
        else:
            there = f"{number} was {theirs.source} there ({theirs.at or 'no date'})"
            clash = f"{there}, and {number_of(ours)} was {ours['source']} here ({ours['at']})."
            clashes.append(f"{theirs.where}: {clash}")
            if not register.db.value(f"SELECT 1 FROM history WHERE {SERIAL} AND reason = ?", *number[:3], clash):
                register.log([(number, "clash", clash, None, None, None)])
            continue
        if theirs.void and not (ours and ours["void"] is not None):
            register.void(number_of(ours) if ours else number, theirs.void)
        for label in sorted(set(theirs.labels) - set(_labels(register, number))):
            template, _, suffix = label.partition("/")
            register.log([(number._replace(suffix=suffix), "print", "at another station", template, None, None)])
    return Merge(added, known, clashes)


def _same_entry(theirs: Incoming, source: str, origin: str, scene: str) -> bool:
    if theirs.source == source == "taken":  # one book, entered at both stations
        return scene == theirs.number.scene or not (scene and theirs.number.scene)
    return theirs.origin == origin and scene == theirs.number.scene
