"""Say what looks like an ID, in order to find the rows of marks. The package `ids` validates the IDs later."""

import re

from markings.ids.dvi import looks_like_number

ID_MATCH_LENGTH = 100  # characters of a cell that are compared with these shapes
SECTOR_WORKSITE = re.compile(r"\b[A-Z]-\d{1,3}[a-z]?\b")  # a worksite ID with its sector, such as C-12b
BARE_NUMBER = re.compile(r"\d+[A-Za-z]?")  # a worksite's number without its sector, such as 12b

_WORKSITE_OR_VICTIM = re.compile(
    r"""
    (?:
        \w{1,3} [ ]? [-–] [ ]?                                # a short code and a dash: C-
      | [A-Za-z]                                              # or a letter alone
      | (?:[^\W\d]\w* [ ]){0,3} [^\W\d]\w* - (?:\w+-)?        # or a name of up to four words: Old Town-
    )?
    \d{1,4} [a-z]?                                            # the worksite's number: 12b
    (?: / \d+ )?                                              # a victim's number
    """,
    re.VERBOSE,
)
_WORD_AFTER_SERIES = re.compile(r"(?i)^[PA]M\s+[a-z]{3}")  # as in "PM team 2"


def looks_like_id(text: str) -> bool:
    """Return whether a cell was meant as the ID of a worksite or victim, or as a PM or AM number.

    Guess: it was if it has the shape of one. A bare number counts as a worksite's ID.
    """
    text = text[:ID_MATCH_LENGTH]
    if _WORKSITE_OR_VICTIM.fullmatch(text):
        return True
    return looks_like_number(text) and not _WORD_AFTER_SERIES.search(text)


def looks_like_full_id(text: str) -> bool:
    """Return whether a cell looks like an ID and is more than digits, which could also be a count or a row's number."""
    return not text.isdigit() and looks_like_id(text)
