"""Read dates for marks, which show a day and a month with no year (Manual B §5.2 and §5.4).

The printed form, 07Jul, is that of UN OCHA's 2015 figure. Which typed forms are read is ours.
"""

import calendar
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from markings.ids.text import comparison_key, drop_invisible, plain_characters, tidy_text
from markings.messages import FieldError, Message, notify

DateOrder = Literal["day-first", "month-first"]
ORDERS = {"day-first": Message("day-first", "day-first"), "month-first": Message("month-first", "month-first")}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_MONTH_NAMES = (  # in English, Spanish, French, Portuguese and Turkish, without accents
    ("january", "enero", "janvier", "janeiro", "ocak"),
    ("february", "febrero", "fevrier", "fevereiro", "subat"),
    ("march", "marzo", "mars", "marco", "mart"),
    ("april", "abril", "avril", "nisan"),
    ("may", "mayo", "mai", "maio", "mayis"),
    ("june", "junio", "juin", "junho", "haziran"),
    ("july", "julio", "juillet", "julho", "temmuz"),
    ("august", "agosto", "aout", "agustos"),
    ("september", "septiembre", "setiembre", "septembre", "setembro", "eylul"),
    ("october", "octubre", "octobre", "outubro", "ekim"),
    ("november", "noviembre", "novembre", "novembro", "kasim"),
    ("december", "diciembre", "decembre", "dezembro", "aralik"),
)
_LEAP_YEAR = 2000
_LEAP_CYCLE = 400  # years, after which the calendar repeats
# To put dates in order, every month may as well have 31 days.
_DAYS_IN_MONTH = 31
_DAYS_IN_YEAR = 12 * _DAYS_IN_MONTH

# A weekday before the date, and a time of day after it, are matched only to be dropped.
_WEEKDAY = r"""(?ix)
    (?: mon | tue | wed | thu | fri | sat | sun
      | lun | mar(?:tes|di) | mi[eé] | mer | jue | jeu | vie | ven | s[aá][bm] | dom | dim  # "mar" alone is March
    )
    \w* \.? ,? [ ]
"""
_TIME = r"""
    (?:
        (?: T | [ ,-]+ (?: at[ ] | à[ ] | a[ ]las[ ] )? )
        (?: \d\d? [:h] \d\d (?: :\d\d (?:\.\d+)? )?   # 14:30, 14h30, 14:30:05.2
          | \d\d? (?= [ ]? (?: h | [ap]\.?[ ]?m ) )   # the hour of 14h or 2 pm
          | (?: [01]\d | 2[0-3] ) [0-5]\d             # 1430
        )
        (?: [ ]? (?: [ap]\.?[ ]?m\.? | h(?:rs?|ours|s)?\.? | local | LT? ) )?
        (?: [ ]? (?: Z | UTC | GMT ) )?
        (?: [ ]? [+-] \d\d? (?: :? \d\d )? )?         # +02:00
    )?
"""
_DAY = r"(?P<day> \d\d? ) (?: st | nd | rd | th | er | º )?"
_MONTH_NAME = r"(?P<month> [^\W\d]{3,} )"
_YEAR = r"(?: [ ./,-]* (?:de[ ])? (?P<year> (?:19|20)\d\d | \d\d ) )?"

# 2024-10-19, 2024-10-19T14:30Z
_YEAR_FIRST = rf"(?ix) (?P<year> \d{{4}} ) [-/.] (?P<month> \d\d? ) [-/.] (?P<day> \d\d? ) {_TIME}"
# 19Oct, 19th of October, 19 de octubre de 2024
_DAY_THEN_MONTH = rf"(?ix) {_DAY} [ ./-]* (?: de[ ] | of[ ] )? {_MONTH_NAME} \.? {_YEAR} {_TIME}"
# Oct 19, October 19th, 2024
_MONTH_THEN_DAY = rf"(?ix) {_MONTH_NAME} [ ./-]* {_DAY} (?!\d) {_YEAR} {_TIME}"
# 19/10, 10/19/24, 19.10.
_ALL_DIGITS = rf"""(?ix)
    (?P<first> \d\d? ) [-/. ] (?P<second> \d\d? )
    (?: [-/. ] (?P<year> \d{{4}} | \d\d ) | \. )?
    {_TIME}
"""


class _Reading(NamedTuple):
    """The parts of a typed date, which may not be in the calendar."""

    day: int
    month: int
    year: str | None  # as typed
    order: DateOrder | None  # the one that was asked for, or else that the digits show
    year_in_doubt: bool = False  # in 24/10/19, either end could be the year


def tidy_date(text: str, order: DateOrder | None = None) -> str:
    """Return a typed date as it is printed, such as 07Jul.

    `order` says how to read a date such as 03/04. Raise FieldError if the text is no date, is not in the calendar, or
    has two readings and `order` is None.
    """
    date, year_in_doubt = _read_date(text, order)
    if year_in_doubt:
        note = Message(
            "year-last", "The date is read with its year last. If the year comes first, write the month's name."
        )
        notify(note)
    return date


@lru_cache(1024)
def _read_date(text: str, order: DateOrder | None) -> tuple[str, bool]:
    """Return the printed date, and whether its year is in doubt. The caller gives the note, as this is cached."""
    reading = _split_date(text, order)
    if _is_in_calendar(reading):
        return _format_date(reading.day, reading.month), reading.year_in_doubt
    if reading.order:
        fault = Message(
            "no-such-day-in-order",
            "{text!q} is not a day in the calendar when read {orders}. Write a date such as 19Oct.",
            text=text,
            orders=ORDERS[reading.order],
        )
    else:
        fault = Message("no-such-day", "{text!q} is not a day in the calendar. Write a date such as 19Oct.", text=text)
    raise FieldError(fault)


def _split_date(text: str, order: DateOrder | None) -> _Reading:
    """Return the parts of a date in any form that is read, or raise FieldError."""
    typed = plain_characters(tidy_text(drop_invisible(text)))
    if weekday := re.match(_WEEKDAY, typed):
        typed = typed[weekday.end() :]
    if match := re.fullmatch(_YEAR_FIRST, typed):
        return _Reading(int(match["day"]), int(match["month"]), match["year"], order)
    if match := re.fullmatch(_DAY_THEN_MONTH, typed) or re.fullmatch(_MONTH_THEN_DAY, typed):
        return _Reading(int(match["day"]), _month_number(match["month"], text), match["year"], order)
    if match := re.fullmatch(_ALL_DIGITS, typed):
        return _split_all_digits(match, order or evident_order(typed), text)
    fault = Message("not-date", "{text!q} is not a date. Write the day and the month, such as 19Oct.", text=text)
    raise FieldError(fault)


def _split_all_digits(match: re.Match[str], order: DateOrder | None, text: str) -> _Reading:
    """Return the parts of a date that _ALL_DIGITS matched. Raise FieldError rather than guess its order."""
    first, second, year = int(match["first"]), int(match["second"]), match["year"]
    either_could_be_month = 1 <= first <= 12 and 1 <= second <= 12
    if not order and either_could_be_month and first != second:
        fault = Message(
            "date-two-readings",
            "{text!q} has two readings, {one} and {other}. Write the month's name, or for a list give "
            "`day_first` or `month_first`.",
            text=text,
            one=_format_date(day=first, month=second),
            other=_format_date(day=second, month=first),
        )
        raise FieldError(fault)
    day, month = first, second
    if order == "month-first":
        day, month = second, first
    return _Reading(day, month, year, order, year_in_doubt=year is not None and len(year) == 2)


def _month_number(word: str, text: str) -> int:
    """Return the month, from 1, whose name starts with `word`. `text` is the whole date, to quote in a FieldError."""
    start = comparison_key(word)
    months = []
    for month, names in enumerate(_MONTH_NAMES, 1):
        if any(name.startswith(start) for name in names):
            months.append(month)
    if len(months) > 1:  # "jui" starts both juin and juillet
        fault = Message("june-or-july", "{text!q} could be June or July. Write a date such as 19Oct.", text=text)
        raise FieldError(fault)
    if not months:
        fault = Message(
            "no-month", "{text!q} has no month's name that is known. Write a date such as 19Oct.", text=text
        )
        raise FieldError(fault)
    return months[0]


def _is_in_calendar(reading: _Reading) -> bool:
    """Return whether the day exists. 29 February does, unless the date has a year that lacks it."""
    if not 1 <= reading.month <= 12:
        return False
    year = _LEAP_YEAR
    if reading.year:
        year += int(reading.year) % _LEAP_CYCLE  # 24 and 2024 both give 2024
    _, days_in_month = calendar.monthrange(year, reading.month)
    return 1 <= reading.day <= days_in_month


def _format_date(day: int, month: int) -> str:
    return f"{day:02}{MONTHS[month - 1]}"


def evident_order(text: str) -> DateOrder | None:
    """Return the order that an all-digit date such as 19/10 must be in, or None if the text does not show one."""
    match = re.fullmatch(_ALL_DIGITS, plain_characters(text))
    if not match:
        return None
    first, second = int(match["first"]), int(match["second"])
    if first > 12 and second <= 12:
        return "day-first"
    if second > 12 and first <= 12:
        return "month-first"
    return None


def day_number(text: str, order: DateOrder | None) -> int | None:
    """Return a number that puts a typed date in order among others with a year, or None if it has no year.

    Raise FieldError as `tidy_date` does.
    """
    date, _ = _read_date(text, order)
    year = _split_date(text, order).year
    return int(year) % 100 * _DAYS_IN_YEAR + _day_of_year(date) if year else None


def days_after(date: str, other: str) -> int:
    """Return about how many days `date` follows `other`, or a negative number if it comes first.

    Both are tidy dates. They have no year, so the nearer way round New Year is taken: 02Jan follows 30Dec.
    """
    half_year = _DAYS_IN_YEAR // 2
    days = (_day_of_year(date) - _day_of_year(other)) % _DAYS_IN_YEAR
    return days if days < half_year else days - _DAYS_IN_YEAR


def _day_of_year(date: str) -> int:
    """Return a tidy date's rank in the year, counting 31 days a month."""
    day, month_name = date[:2], date[2:]
    return MONTHS.index(month_name) * _DAYS_IN_MONTH + int(day)
