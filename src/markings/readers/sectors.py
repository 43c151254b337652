"""Keep the bare worksite numbers of different sectors apart.

A number such as 5 is a whole ID only with its sector, and people write the sector once: in a title, on a sheet's tab,
or in the first row of a group.
"""

from typing import NamedTuple

from markings.messages import Message, Problem, Source, notify
from markings.readers.id_shapes import BARE_NUMBER
from markings.readers.table import MATCH_LENGTH, Cell, Record, Table, first_text
from markings.readers.words import has_word, starts_with_word
from markings.workbooks.sheet import Row


class _FirstUse(NamedTuple):
    """Where a bare number first stood."""

    section: int
    source: Source


class Sectors:
    """The follower of one file's tables and titles, in order, so that the worksites of two sectors never merge.

    A *section* is a run of rows under one title or tab. Sections are numbered through the whole file.
    """

    def __init__(self) -> None:
        self._first_uses: dict[str, _FirstUse] = {}
        self._section = 0
        # Of the current table:
        self._top_section = 0  # the section just under its headings
        self._sector_title = ""  # its latest title that names a sector
        self._form_sector: str | None = None
        self._sector_column_filled = False

    def start_table(self, table: Table, title_rows: list[Row], form_sector: str | None) -> None:
        """Begin a table, whose `title_rows` stand above its headings.

        `form_sector` is the sector that a form states for all its rows, or None.
        """
        self._form_sector = form_sector
        self._sector_title = ""
        self._sector_column_filled = False
        self._see_title(table.sheet.name if table.sheet else "")
        for row in title_rows:
            self.see_passed_row(row)
        self._top_section = self._section

    def see_passed_row(self, row: Row) -> None:
        """Take account of a row that is passed over, which is a title if it has only one cell."""
        if len(row.cells) == 1:
            self._see_title(first_text(row))

    def _see_title(self, title: str) -> None:
        """Begin a new section, if this title may be of another place.

        Guess: any title may be, except a period such as "Day 2", or a footer.
        """
        if starts_with_word(title, "sector") and len(title.split()) > 1:
            self._sector_title = title
        if not has_word(title[:MATCH_LENGTH], "period") and not starts_with_word(title, "footer"):
            self._section += 1

    def check_record(self, record: Record) -> Record | Problem:
        """Return the record, or a fault if its ID is a bare number whose sector is in doubt.

        A bare number on a form is given the form's sector.
        """
        if "sector" in record.cells:
            self._sector_column_filled = True
            return record
        site = record.text("worksite") or record.text("id") or record.text("number")
        if not BARE_NUMBER.fullmatch(site) or "pm" in record.cells:
            return record
        if self._form_sector:
            record.cells["sector"] = [Cell(self._form_sector, "")]
            return record._replace(columns=record.columns | {"sector": ""})
        if self._sector_column_filled and "sector" in record.columns:
            fault = Message("sector-empty", "{site!q} has no sector here. Fill it in on every row.", site=site)
            return Problem(fault, record.source(record.columns["sector"]).where)
        problem = self._check_other_sections(site, record) or self._check_sector_title(record)
        return problem or record

    def _check_other_sections(self, site: str, record: Record) -> Problem | None:
        """Remember a bare number, and return a fault if it first stood in another section."""
        first_use = self._first_uses.setdefault(site.casefold(), _FirstUse(self._section, record.source()))
        if first_use.section == self._section:
            return None
        fault = Message(
            "bare-number-twice",
            "{site!q} is also at {place}, under another title, and may be another worksite. Write whole IDs, or "
            "put one worksite's rows together.",
            site=site,
            place=first_use.source.where,
        )
        return Problem(fault, record.source().where)

    def _check_sector_title(self, record: Record) -> Problem | None:
        """Return a fault if a bare number has its sector only in a title.

        Guess: the title of a whole list may be no part of its IDs, so in the top section this is only a note.
        """
        if not self._sector_title:
            return None
        message = Message(
            "sector-in-title",
            "Bare numbers have their sector only in a title, {title!q}. Write whole IDs, or add a Sector column.",
            title=self._sector_title,
        )
        if self._section == self._top_section:
            notify(message, record.table)
            return None
        return Problem(message, record.source().where)
