"""Read the cells of dates, and catch the dates that a spreadsheet made out of something else.

A spreadsheet stores a date as a *serial*: a count of days, such as 46314. As in `cells`, functions take the `text`, and
the `cell`, which is what a workbook knows of it. That is empty if only the text is known.
"""

import re
from datetime import UTC, datetime, timedelta
from functools import cache

from markings.ids.text import comparison_key
from markings.messages import FieldError, Message, notify
from markings.readers.words import word_lists
from markings.workbooks.formats import EPOCH_1900, SERIALS
from markings.workbooks.sheet import Shown

SERIAL_DIGITS = 5

_ISO_DATE_LENGTH = len("2026-10-19")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")  # the decimals are the time of day
_MILLISECONDS = re.compile(r"[12][0-9]{12}")  # the years 2001 to 2065
_TIME_ONLY = re.compile(r"\d\d?:[\d: APM]+")
_EPOCH_YEAR = re.compile(r"(?<![\d:])(?:1899|190[04])(?:[-/.]|$)")
_DATE_IN_DIGITS = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?:[ T].*)?|(?:\d+年)?\d\d?月(?:\d\d?日)?")
_DATE_WITH_WORD = re.compile(
    r"\d\d?[-/ .]+(?P<after_day>[^\W\d]{3,12})\.?(?:[-/ .]+\d{2,4})?"  # 1-Jan, or 1 January 2024
    r"|(?P<before_year>[^\W\d]{3,5})\.?[-./]\d\d"  # Jan-45
)


def read_date(cell: Shown, text: str, on_tag: bool) -> str:
    """Return a date in ISO form if the spreadsheet stored one, and otherwise the text as it was typed.

    On a tag, a date keeps its time, and a time alone will do. Raise FieldError if the spreadsheet has lost what was
    typed.
    """
    if _MILLISECONDS.fullmatch(text):
        return _date_from_milliseconds(int(text), on_tag)
    moment = cell.moment if cell else _date_from_serial(text)
    if moment:
        if not cell.dated:
            note = Message(
                "date-serial", "A number such as 46314 is read as a spreadsheet's count of days. Check the dates."
            )
            notify(note)
        return moment if on_tag else moment[:_ISO_DATE_LENGTH]
    # A date cell that has no moment does not show both a day and a month.
    is_time_on_tag = on_tag and _TIME_ONLY.fullmatch(text)
    if (cell.dated and not is_time_on_tag) or _is_in_epoch_year(text):
        fault = Message(
            "date-not-meant",
            "{text!q} holds no day and month that anyone meant: the spreadsheet has made its own date of what was "
            "typed. Write one such as 19Oct.",
            text=text,
        )
        raise FieldError(fault)
    if cell.number is not None and not cell.formatted:
        fault = Message(
            "number-for-date",
            "{text!q} is a number, not a date: 3.1 and 3.10 are the same to it. Write 19Oct.",
            text=text,
        )
        raise FieldError(fault)
    return str(text)


def _date_from_milliseconds(milliseconds: int, on_tag: bool) -> str:
    """Return the ISO date for a count of milliseconds since 1970, which is how Esri's tools write every date."""
    note = Message(
        "date-in-utc",
        "A date in milliseconds is read in UTC, so near midnight it may be a day off the local one. Check the dates.",
    )
    notify(note)
    moment = datetime.fromtimestamp(milliseconds // 1000, UTC)
    return f"{moment:%Y-%m-%d %H:%M} UTC" if on_tag else f"{moment:%Y-%m-%d}"


def _date_from_serial(text: str) -> str | None:
    """Return the ISO date that a text such as "46314" stands for, or None.

    Guess: a number that is the serial of a day in our own times is that day.
    """
    serial = _SERIAL.fullmatch(text)
    if not serial:
        return None
    days = int(serial[1])
    if days not in SERIALS:
        return None
    return f"{EPOCH_1900 + timedelta(days):%Y-%m-%d}"


def _is_in_epoch_year(text: str) -> bool:
    """Return whether a text is a whole date in a year from which spreadsheets count their days.

    Guess: nobody typed 19/01/1900. They typed 19, and the spreadsheet took it for a serial.
    """
    return bool(_EPOCH_YEAR.search(text)) and len(re.findall(r"[-/.]", text)) > 1


def refuse_date_as_id(cell: Shown, text: str) -> None:
    """Raise FieldError if a spreadsheet has turned an ID into a date."""
    if cell.dated or _looks_like_date(text):
        fault = Message(
            "date-for-id",
            "{text!q} is a date. A spreadsheet turns an ID such as 1-1 into one, and it cannot be turned back. "
            "Format the column as text, and type the ID again.",
            text=text,
        )
        raise FieldError(fault)


def _looks_like_date(text: str) -> bool:
    """Return whether the text of an ID is a date.

    Guess: it is if it is a date in digits, a serial, or a number with the name of a month.
    """
    if text[:1].isupper() and text[1:2] == "-":
        return False  # most IDs start as C-5 does, and need none of the patterns
    if _DATE_IN_DIGITS.fullmatch(text):
        return True
    if len(text) == SERIAL_DIGITS and _date_from_serial(text):
        return True
    with_word = _DATE_WITH_WORD.fullmatch(text)
    if not with_word:
        return False
    word = with_word["after_day"] or with_word["before_year"]
    return comparison_key(word) in _month_names()


@cache
def _month_names() -> set[str]:
    return {comparison_key(name) for names in word_lists("months").values() for name in names.split()}
