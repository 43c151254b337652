"""Tell the rows of marks from the asides: totals, section titles, hints under the headings, and footers.

An aside is passed over with a note, so a wrong guess here loses a mark. `Asides._judge` has every rule, in order.
"""

import re
from collections import Counter

from markings.ids.dvi import looks_like_number
from markings.ids.keyboards import unscramble
from markings.readers.headings import IGNORE, Headings, id_columns
from markings.readers.id_shapes import looks_like_full_id
from markings.readers.table import MATCH_LENGTH, first_column, first_text, has_flaw, is_date_cell, is_sum_cell
from markings.readers.words import has_hazard_word, starts_with_word
from markings.workbooks.sheet import Row

# The fields in whose column a section title may stand. None is a column with no field.
_TITLE_FIELDS = (None, IGNORE, "id", "worksite", "pm", "number", "sector", "scene")
_DIGIT = re.compile(r"\d")
_IN_BRACKETS = re.compile(r"(?s)[\[(<].*[\])>]")
_MAX_ROW_NUMBER_DIGITS = 3
_MAX_SUMMED_DIGITS = 9
_MAX_ID_WORDS = 3  # a longer text is prose, even if it has a digit


class Asides:
    """The judge of the rows under one set of headings. It remembers the rows above, so it must see them in order.

    In its methods, `ids` is the text of each of the row's filled ID cells.
    """

    def __init__(self, headings: Headings) -> None:
        self.in_footer = False  # a footer has begun, and no mark has come since
        self._fields = headings.fields
        self._id_columns = id_columns(headings)
        # Of the rows of marks so far:
        self._mark_count = 0
        self._has_bare_ids = False  # some row had no ID but digits
        self._column_sums: Counter[int] = Counter()
        self._column_counts: Counter[int] = Counter()

    def is_aside(self, row: Row, *, is_last: bool) -> bool:
        """Return whether to pass over the table's next row. A table with no column of IDs has no asides."""
        ids = [row.cells[column] for column in self._id_columns if column in row.cells]
        if self._id_columns and self._judge(row, ids, is_last):
            return True
        self._remember_mark(row, ids)
        return False

    def _judge(self, row: Row, ids: list[str], is_last: bool) -> bool:
        """Return True for an aside, and False for a mark. The first rule that fits decides."""
        if self._is_spare_numbered_row(row):
            return True
        # Nearly every row ends here. A plain str is a cell of which a workbook knows nothing more, so it is no sum.
        if ids and type(ids[0]) is str and looks_like_full_id(ids[0]):
            return False
        # A hazard is never passed over once the marks have begun. Above them, it may be part of a hint.
        if self._mark_count and self._states_hazard(row):
            return False
        # A formula in the ID column either totals the rows, or numbers them.
        if any(_is_computed_number(text) for text in ids):
            return _has_only_totals(row)
        # A damaged ID must go on, to be refused with its cause.
        if any(_is_damaged(text) for text in ids):
            return False
        if any(looks_like_full_id(text) for text in ids):
            return False

        # From here on, the row's ID is missing, a bare number, or words.
        if _looks_like_totals(row, ids):
            return not self._states_hazard(row)
        # Some kinds of mark have no ID, so a row that starts with its kind needs none.
        if self._fields.get(first_column(row)) == "kind":
            return False
        if self._starts_footer(row, ids):
            self.in_footer = True
            return True
        if self._continues_footer(row, ids):
            return True
        if not self._mark_count and (_is_sample_row(row) or self._is_hint_in_words(row)):
            return True
        if self._is_section_title(row):
            return True
        return is_last and self._adds_up_rows_above(row)

    def _states_hazard(self, row: Row) -> bool:
        """Return whether a column of hazards has more in it than a count or the caption of a total."""
        for column, text in row.cells.items():
            if self._fields.get(column) != "hazards":
                continue
            if not text.isdigit() and not starts_with_word(text, "total"):
                return True
        return False

    def _is_spare_numbered_row(self, row: Row) -> bool:
        """Return whether a row was numbered in advance, and never filled in.

        Guess: a short number alone in column A numbers the row, unless that is the list's only column of IDs.
        """
        if len(row.cells) != 1 or 0 not in row.cells:
            return False
        if self._fields.get(0) not in (None, "number") or self._id_columns == [0]:
            return False
        text = row.cells[0]
        return text.isdigit() and len(text) <= _MAX_ROW_NUMBER_DIGITS

    def _starts_footer(self, row: Row, ids: list[str]) -> bool:
        """Return whether a row is the first of a footer.

        Guess: words such as "Prepared by" start one, in an ID cell or, if there is none, in the first two cells. A row
        with a number for its ID, or with a hazard, does not.
        """
        if any(text.isdigit() for text in ids) or self._states_hazard(row):
            return False
        texts = [text for column, text in row.cells.items() if self._fields.get(column) != "hazards"]
        captions = ids or texts[:2]
        return any(starts_with_word(text, "footer") for text in captions)

    def _continues_footer(self, row: Row, ids: list[str]) -> bool:
        """Return whether a row belongs to the footer above it.

        Guess: a footer goes on for as long as its rows fill only the columns that have no field.
        """
        if not self.in_footer or ids:
            return False
        return all(column not in self._fields for column in row.cells)

    def _is_hint_in_words(self, row: Row) -> bool:
        """Return whether a row above the first mark explains the headings, or repeats them in an unknown language.

        Guess: it does if it starts in the ID column, and has two or more cells with no digit and no hazard among them.
        """
        if len(row.cells) < 2 or first_column(row) not in self._id_columns:
            return False
        for whole_text in row.cells.values():
            text = whole_text[:MATCH_LENGTH]
            # One letter would be a triage letter, and so a worksite's row whose ID is at fault.
            if len(text) < 2 or _DIGIT.search(text) or has_hazard_word(text):
                return False
        # A scanner on another keyboard layout can type an ID with no digit in it.
        return not unscramble(first_text(row))

    def _is_section_title(self, row: Row) -> bool:
        """Return whether a row is a title such as "Sector C" or "Day 2".

        Guess: a cell alone in its row is one if it reads as prose, stands in the column of sectors, or starts with a
        word for a section, a sector or a period.
        """
        field = self._fields.get(first_column(row))
        if len(row.cells) > 1 or field not in _TITLE_FIELDS:
            return False
        text = first_text(row)
        if looks_like_number(text) or unscramble(text):
            return False  # a PM or AM number, however badly typed or scanned
        text = text[:MATCH_LENGTH]
        if field is None and self._mark_count and has_hazard_word(text):
            return False  # a hazard is never passed over
        if field == "sector" or _is_prose(text):
            return True
        return any(starts_with_word(text, list_name) for list_name in ("section", "sector", "period"))

    def _adds_up_rows_above(self, row: Row) -> bool:
        """Return whether a row is one of totals that has no caption, and lost its formulas when it was saved as CSV.

        Guess: it is if each cell is the sum or the count of its column. That is not tried where IDs are bare numbers,
        since a real row could fit.
        """
        if self._has_bare_ids or self._mark_count < 2:
            return False
        for column, text in row.cells.items():
            if text not in (str(self._column_sums[column]), str(self._column_counts[column])):
                return False
        return True

    def _remember_mark(self, row: Row, ids: list[str]) -> None:
        """Add a row of a mark to what later rows are judged against."""
        self._mark_count += 1
        self.in_footer = False
        if all(map(str.isdigit, ids)):
            self._has_bare_ids = True
        for column, text in row.cells.items():
            self._column_counts[column] += 1
            if len(text) <= _MAX_SUMMED_DIGITS and text.isdecimal():
                self._column_sums[column] += int(text)


def _is_computed_number(text: str) -> bool:
    """Return whether an ID cell is a sum or a count, and not a full ID that a formula happens to give."""
    return is_sum_cell(text) and not looks_like_full_id(text)


def _is_damaged(text: str) -> bool:
    """Return whether a spreadsheet has spoilt an ID, by making it a date or an error such as #REF!."""
    return has_flaw(text) or is_date_cell(text) or text.startswith("#")


def _has_only_totals(row: Row) -> bool:
    """Return whether a row whose ID is computed is one of totals.

    Guess: it is if every cell is a sum or a caption such as "Total". Otherwise the formula only numbers the rows.
    """
    return all(is_sum_cell(text) or starts_with_word(text, "total") for text in row.cells.values())


def _looks_like_totals(row: Row, ids: list[str]) -> bool:
    """Return whether a row with no full ID is one of totals.

    Guess: it is if its first cell or an ID cell starts with a word such as "Total", or if every cell is a sum.
    """
    if any(starts_with_word(text, "total") for text in (first_text(row), *ids)):
        return True
    return all(is_sum_cell(text) for text in row.cells.values())


def _is_sample_row(row: Row) -> bool:
    """Return whether a row above the first mark only shows how to fill in the list.

    Guess: it does if its first cell is in brackets, or starts with a word such as "e.g.".
    """
    text = first_text(row)
    return bool(_IN_BRACKETS.fullmatch(text)) or starts_with_word(text, "example")


def _is_prose(text: str) -> bool:
    return not _DIGIT.search(text) or len(text.split()) > _MAX_ID_WORDS or text.endswith(":")
