"""The number register. Whatever changes it runs inside the caller's transaction."""

import os
import sqlite3
from collections.abc import Iterable
from itertools import islice
from typing import Any

from markings.ids.dvi import Number, split_number
from markings.problems import Conflict, FieldError, InputError, Problem, notify, quote
from markings.station.database import Database, now
from markings.station.numbering import Wanted, numbering, parse_block

SERIAL = "series = ? AND country = ? AND serial = ?"
_RIVALS = """series = ? AND country = ? AND serial BETWEEN ? AND ?
    AND (? OR scene = ? OR (source = 'taken' AND scene = ''))"""
_FATES = {
    "pending": "is waiting to print in job {}. Resume or cancel that job",
    "sending": "is being printed in job {}. Wait for it",
    "uncertain": "may have come out in job {}. Resolve that job",
}


def number_of(row: sqlite3.Row) -> Number:
    return Number(row["series"], row["country"], row["serial"], row["digits"], row["scene"])


def parse_typed(text: str) -> Number:
    """A number to look up. Its country is not judged, as it may have come from another station."""
    try:
        return split_number(text)
    except ValueError as error:
        raise InputError(Problem(str(error), "number", "/number")) from None


class Register:
    """A number's `source` is issued, taken (from a book) or recorded (from a print job).

    Its `origin` is random, and shared only by numbers entered together. A merge tells by it whether two registers
    hold one entry, or each made its own.
    """

    def __init__(self, db: Database, who: str) -> None:
        self.db, self.who, self.rules, self._at = db, who, numbering(), now()

    def issue(self, wanted: Wanted) -> list[Number]:
        """Serials go on after the highest in use, as a gap below it may be in use where this register cannot see."""
        series, country, scene = wanted.series, wanted.country, wanted.scene or ""
        first, last = self._block()
        top = self._highest(series, country, scene, first, last)
        highest, before = (top["serial"], top["digits"]) if top else (first - 1, 4)
        digits = wanted.digits or self.rules.digits or max(min(before, 5), len(str(first)))
        end = min(last, 10**digits - 1)
        sql = f"SELECT serial FROM numbers WHERE {_RIVALS}"
        taken = {row[0] for row in self.db.all(sql, series, country, highest + 1, end, not self.rules.per_scene, scene)}
        serials = list(islice((n for n in range(highest + 1, end + 1) if n not in taken), wanted.count))
        if len(serials) < wanted.count:
            limit = f"in this station's block, {first}-{last}" if self.rules.block and end == last else f"up to {end}"
            fix = "use five digits (--digits 5)" if end < last else "take a new block with markings register block"
            left = f"Only {len(serials):,} {series}{country} numbers are left {limit}"
            fault = f"{left}, and {wanted.count:,} were asked for."
            if top and top["source"] == "recorded":
                fault += f" They follow {number_of(top)}, which came in a print job; if that was a mistake, void it."
            raise Conflict(Problem(f"{fault} None was issued. Ask for fewer, or {fix}.", "count", "/count"))
        numbers = [Number(series, country, serial, digits, scene) for serial in serials]
        self.add(numbers, "issued", "issue")
        return numbers

    def add(self, numbers: list[Number], source: str, event: str, reason: str | None = None, origin: str = "") -> None:
        origin = origin or f"x{os.urandom(6).hex()}"  # the letter stops a spreadsheet from reading it as a number
        rows = ((*number[:3], number.scene, number.digits, source, origin, self._at) for number in numbers)
        self.db.many("INSERT INTO numbers VALUES (?, ?, ?, ?, ?, ?, ?, ?, NULL)", rows)
        self.log((number, event, reason, None, None, None) for number in numbers)

    def log(self, events: Iterable[tuple[Number, str, str | None, str | None, int | None, int | None]]) -> None:
        """Each is the number, event, reason, template, job and label."""
        rows = ((self._at, event, str(n), *n[:3], n.scene, n.suffix, self.who, *rest) for n, event, *rest in events)
        self.db.many("INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def find(self, number: Number) -> sqlite3.Row | None:
        """The entry that holds this number's serial, which may have another scene."""
        rows = self.db.all(f"SELECT * FROM numbers WHERE {SERIAL} ORDER BY scene != ?", *number[:3], number.scene)
        own = (row for row in rows if row["scene"] == number.scene or _open_scene(row) or not self.rules.per_scene)
        return next(own, None)

    def admit(self, number: Number, template: str, reprint: str | None) -> bool:
        """Record a number that is to be printed, and tell whether this label of it is a repeat."""
        row = self.find(number)
        if row is None:
            self._check_stranger(number)
            self.add([number._replace(suffix="")], "recorded", "record")
            return False
        if row["void"] is not None:
            raise FieldError(f"{number.base} was voided: {quote(row['void'])}. Issue a new number.", "id")
        if row["scene"] != number.scene:
            if not _open_scene(row):
                fault = f"{number.base} has the serial of {number_of(row)}, which is in the register or this job."
                raise FieldError(f"{fault} Correct the scene, or issue a new number.", "id")
            self.db.all(f"UPDATE numbers SET scene = ? WHERE {SERIAL} AND scene = ''", number.scene, *number[:3])
        earlier = self.last_print(number, template)
        if earlier and not reprint:
            job, state = earlier
            fate = (
                f"{_FATES[state].format(job)}, or"
                if state in _FATES
                else f"was printed {f'in job {job}' if job else 'at another station'}. To print it again,"
            )
            how = "give a reprint reason: --reprint REASON, or Look up on the page."
            raise FieldError(f"The {template} label of {number} {fate} {how}", "id")
        if earlier and earlier[1] == "pending":
            notify(f"Job {earlier[0]} will still print this label too. Cancel that job if one is enough.", str(number))
        return bool(earlier)

    def last_print(self, number: Number, template: str) -> tuple[int, str | None] | None:
        """The job and state of this label's newest print that was not cancelled. Job 0 is another station's."""
        rows = self.db.all(
            f"""SELECT coalesce(h.job, 0), l.state FROM history h
            LEFT JOIN labels l ON l.job = h.job AND l.position = h.label
            WHERE {SERIAL} AND scene = ? AND suffix = ? AND template = ? AND l.state IS NOT 'cancelled'
            ORDER BY h.job DESC, h.id DESC LIMIT 1""",
            *number[:3], number.scene, number.suffix, template,
        )  # fmt: skip
        return (rows[0][0], rows[0][1]) if rows else None

    def _check_stranger(self, number: Number) -> None:
        """A mistyped serial would push later issues up, or into another station's block."""
        first, last = self._block()
        if not first <= number.serial <= last:
            if self.rules.block:
                notify(f"This is outside the station's block, {first}-{last}, and not in its register.", number.base)
            return
        key, before = (number.series, number.country, number.scene), number.serial - 1
        if self._highest(*key, before, before):  # it follows on, which spares a run a search for each of its numbers
            return
        if (highest := self._highest(*key, first, last)) and highest["serial"] < before:
            notify(
                "This was not issued here, and issuing will go on after it. If it is a mistake, void it.", number.base
            )

    def _block(self) -> tuple[int, int]:
        return parse_block(self.rules.block or "1-99999")

    def _highest(self, series: str, country: str, scene: str, first: int, last: int) -> sqlite3.Row | None:
        """Of the serials from first to last that were issued, or printed and not voided."""
        sql = f"""SELECT * FROM numbers WHERE {_RIVALS}
            AND (source = 'issued' OR source = 'recorded' AND void IS NULL) ORDER BY serial DESC LIMIT 1"""
        return next(iter(self.db.all(sql, series, country, first, last, not self.rules.per_scene, scene)), None)

    def take(self, numbers: list[Number], note: str | None) -> None:
        clashes = [number_of(row) for row in map(self.find, numbers) if row and row["source"] != "taken"]
        if clashes:
            shown = ", ".join(map(str, clashes[:10])) + ", …" * (len(clashes) > 10)
            raise Conflict(
                f"{len(clashes)} of these are in use already: {shown}. Strike them from the book, and enter the rest."
            )
        self.add([number for number in numbers if not self.find(number)], "taken", "take", note)

    def void(self, number: Number, reason: str) -> None:
        row = self.find(number)
        if row is None:
            self.add([number], "taken", "take", reason)
        elif row["scene"] != number.scene and not _open_scene(row):
            raise Conflict(f"{number.base} is not in the register, but {number_of(row)} is. Check the scene.")
        elif row["void"] is not None:
            raise Conflict(f"{number.base} is void already: {quote(row['void'])}.")
        key = (*number[:3], row["scene"] if row else number.scene)
        self.db.all(f"UPDATE numbers SET void = ? WHERE {SERIAL} AND scene = ?", reason, *key)
        self.log([(number, "void", reason, None, None, None)])

    def history(self, number: Number | None = None) -> list[dict[str, Any]]:
        """Oldest first, with each printed label's present state. A number's history covers all its scenes."""
        rows = self.db.all(
            f"""SELECT at, event, number, template, h.job, label, l.state, who, h.reason
            FROM history h LEFT JOIN labels l ON l.job = h.job AND l.position = h.label
            WHERE {SERIAL if number else "1"} ORDER BY id""",
            *(number[:3] if number else ()),
        )
        return [dict(row) for row in rows]


def _open_scene(row: sqlite3.Row) -> bool:
    """A pre-printed book has no scene: it is written in later."""
    return bool(row["source"] == "taken" and not row["scene"])
