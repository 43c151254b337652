"""Tell the rows of marks from the asides: totals, titles, hints, spare rows and footers.

A row with an ID is never an aside. Nor is one with facts and no ID: it goes on, to be refused. `_judge` has every rule.
"""

import re
from collections import Counter

from markings.ids.dvi import looks_like_number
from markings.ids.keyboards import unscramble
from markings.ids.text import comparison_key
from markings.marks.kinds import KINDS
from markings.readers.heading_words import ID_FIELDS, is_in_other_script
from markings.readers.headings import IGNORE, Headings
from markings.readers.id_shapes import SECTOR_WORKSITE, looks_like_full_id
from markings.readers.table import MATCH_LENGTH, has_flaw, is_date_cell, is_sum_cell, merged_width
from markings.readers.words import answer_in, has_word, says_nothing, starts_with_word, vocabulary
from markings.workbooks.sheet import Row

_Cells = dict[int, str]  # by column, from left to right

_TITLE_FIELDS = (None, "sector", "scene")  # in whose column a title may stand; None is an unused column
_CODED_FIELDS = ("triage", "asr", "date", "team", "missing", "rescued", "recovered")  # whose values are never prose
_DIGIT = re.compile(r"\d")
_COUNT = re.compile(r"\d{1,9}\.?")
_CAPTION_END = re.compile(r"[^\W\d] ?:(?: \d+)?$")  # "Signed:", or "Bodies: 3"
_IN_BRACKETS = re.compile(r"(?s)[\[(<].*[\])>]")
_MAX_ID_WORDS = 3  # a longer text is prose, even if it has a digit


class Asides:
    """The judge of the rows under one set of headings. It remembers the rows above, so it must see them in order."""

    def __init__(self, headings: Headings, *, has_free_ids: bool = False) -> None:
        """Prepare for a table. With `has_free_ids`, any text is an ID, as for the kind "label"."""
        self._has_free_ids = has_free_ids
        self.in_footer = False  # a footer has begun, and no mark has come since
        self._in_legend = False
        self._is_below_gap = False  # the row in hand does not follow straight on from a mark
        self._id_columns = headings.id_columns()
        # A bare number is an ID only in the best column of IDs. In any other it numbers the rows.
        self._fields = {
            column: field for column, field in headings.fields.items() if column not in self._id_columns[1:]
        }
        # Of the rows of marks so far:
        self._mark_count = 0
        self._last_mark_row = 0
        self._has_bare_ids = False
        self._column_sums: Counter[int] = Counter()
        self._column_counts: Counter[int] = Counter()

    def is_aside(self, row: Row, *, is_last: bool) -> bool:
        """Return whether to pass over the table's next row."""
        self._is_below_gap = row.number > self._last_mark_row + 1
        if not self._has_full_id(row) and self._judge(row, is_last):
            return True
        self._last_mark_row = row.number
        self._mark_count += 1
        self.in_footer = self._in_legend = False
        for column, text in row.cells.items():
            self._column_counts[column] += 1
            if text.isdecimal() and _COUNT.fullmatch(text):
                self._column_sums[column] += int(text)
                self._has_bare_ids |= column in self._id_columns[:1]
        return False

    def _has_full_id(self, row: Row) -> bool:
        """Return whether a row has more than a bare number for its ID, even one that was spoilt on its way here."""
        for column in self._id_columns:
            text = row.cells.get(column, "")
            if text and (self._has_free_ids or looks_like_full_id(text)):
                return True
            is_spoilt = has_flaw(text) or is_date_cell(text) or text.startswith("#") or unscramble(text[:MATCH_LENGTH])
            if is_spoilt and column in self._fields and not is_sum_cell(text):
                return True
        return False

    def _judge(self, row: Row, is_last: bool) -> bool:
        """Return True for an aside, and False for a mark. The row has no full ID. The first rule that fits decides."""
        cells = {column: text for column, text in row.cells.items() if self._fields.get(column) != IGNORE}
        if not self._id_columns or self._names_kind(cells):  # some kinds of mark have no ID
            return not cells
        cells = {column: text for column, text in cells.items() if not self._is_empty(column, text)}
        id_text = cells.get(self._id_columns[0], "")
        if self._is_spare(cells) or self._is_totals(cells, id_text, is_last):
            return True
        is_bare_id = bool(_COUNT.fullmatch(id_text))
        if self._in_legend and len(cells) <= 2 and not (is_bare_id and self._has_bare_ids):
            return True
        if is_bare_id:
            return False
        if not self._mark_count and self._is_hint(cells, id_text):
            return True
        if self._states_fact(cells):
            return False
        return self._is_footer(cells, id_text) or self._is_title(cells)

    def _names_kind(self, cells: _Cells) -> bool:
        kinds = [text for column, text in cells.items() if self._fields.get(column) == "kind"]
        return any(text.lower() in KINDS or comparison_key(text[:MATCH_LENGTH]) in vocabulary("kind") for text in kinds)

    def _is_empty(self, column: int, text: str) -> bool:
        """Return whether a cell has only what a form or a formula leaves in an unfilled row, such as 0 or FALSE."""
        if column not in self._fields and has_flaw(text):
            return True
        is_day_zero = is_date_cell(text) and not getattr(text, "moment", None)
        return is_day_zero or says_nothing(text)

    def _is_spare(self, cells: _Cells) -> bool:
        """Return whether a row has nothing but what is filled in beforehand: its running number, and its sector."""
        for column, text in cells.items():
            field = self._fields.get(column)
            may_number_rows = field not in (*ID_FIELDS, *_CODED_FIELDS, "hazards")
            if field not in ("sector", "scene") and not (may_number_rows and _COUNT.fullmatch(text)):
                return False
        return True

    def _is_totals(self, cells: _Cells, id_text: str, is_last: bool) -> bool:
        """Return whether a row totals those above it. A number in its ID cell must then be able to count them."""
        others = [text for text in cells.values() if not starts_with_word(text, "total")]
        if all(map(is_sum_cell, others)):
            return True
        if len(others) == len(cells):  # it has no caption, and lost its formulas when it was saved as CSV
            return is_last and self._mark_count > 1 and not self._has_bare_ids and self._adds_up(cells)
        if self._states_fact(cells):  # "Total" is also a kind of collapse
            return False
        if not _COUNT.fullmatch(id_text) or is_sum_cell(id_text):
            return answer_in(id_text) != "pending"
        count = int(id_text.rstrip("."))
        return count == self._mark_count or (count < self._mark_count and not self._has_bare_ids)

    def _adds_up(self, cells: _Cells) -> bool:
        return all(text in (str(self._column_sums[at]), str(self._column_counts[at])) for at, text in cells.items())

    def _states_fact(self, cells: _Cells) -> bool:
        """Return whether a row has what only a mark's row has: a hazard, a triage or sector letter, or an ASR row."""
        texts = {self._fields.get(column): text for column, text in cells.items()}
        if any(len(texts.get(field, "")) == 1 and texts[field].isalpha() for field in ("triage", "sector")):
            return True
        if "team" in texts and not texts["team"].isdigit() and _DIGIT.search(texts["team"]) and "asr" in texts:
            return True
        hazards = [text for column, text in cells.items() if self._fields.get(column) == "hazards"]
        return any(not text.isdigit() and not starts_with_word(text, "total", "footer") for text in hazards)

    def _is_hint(self, cells: _Cells, id_text: str) -> bool:
        """Return whether a row above the first mark shows how to fill the list in, or translates its headings."""
        texts = [text[:MATCH_LENGTH] for text in cells.values()]
        if starts_with_word(texts[0], "example") or all(map(_IN_BRACKETS.fullmatch, texts)):
            return True
        if not id_text or answer_in(id_text) == "pending" or "?" in id_text:
            return False
        if any(len(text) < 2 or _DIGIT.search(text) for text in texts):
            return False
        # Words alone could be a site that has no ID yet, unless they stand where no words could be a value.
        return is_in_other_script(id_text) or any(self._fields.get(column) in _CODED_FIELDS for column in cells)

    def _is_footer(self, cells: _Cells, id_text: str) -> bool:
        """Return whether a row starts with a caption such as "Prepared by" or "Key", or goes on from one that does."""
        captions = [id_text] if id_text else list(cells.values())[:2]
        if any(starts_with_word(text, "legend") for text in captions):
            self._in_legend = len(cells) == 1 or captions[0].endswith(":")
        elif not any(starts_with_word(text, "footer") or _CAPTION_END.search(text[-20:]) for text in captions):
            if id_text:
                return False
            return self._has_words_for_number(cells) or (self.in_footer and self._fields.keys().isdisjoint(cells))
        self.in_footer = True
        return True

    def _has_words_for_number(self, cells: _Cells) -> bool:
        """Return whether a row below a gap starts with words, in a column that numbers the marks 1, 2, 3."""
        column, text = next(iter(cells.items()))
        count = self._mark_count
        is_numbering = count > 1 and self._column_sums[column] == count * (count + 1) // 2
        has_words = self._fields.get(column) not in _CODED_FIELDS and text[:2].isalpha()
        return self._is_below_gap and is_numbering and has_words

    def _is_title(self, cells: _Cells) -> bool:
        """Return whether a row is one cell, such as "Sector C" or "Day 2", that was not meant as an ID or a fact."""
        if len(cells) > 1:
            return False
        ((column, text),) = cells.items()
        if SECTOR_WORKSITE.fullmatch(text) or looks_like_number(text):  # in whichever column it was typed
            return False
        if has_word(text[:MATCH_LENGTH], "section", "sector", "period") and column == min(self._fields):
            return True
        field = self._fields.get(column)
        is_long = len(text.split()) > _MAX_ID_WORDS
        if field in ID_FIELDS:
            return is_long or not _DIGIT.search(text)
        if field in _CODED_FIELDS and is_long:
            return True
        return field in _TITLE_FIELDS or merged_width(text) > 1
