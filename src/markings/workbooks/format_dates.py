"""A date or time, put into the date and time codes of a format's section (ECMA-376 Part 1, 18.8.31)."""

import calendar
import re
from datetime import datetime

from markings.workbooks.format_codes import Section, literal_text
from markings.workbooks.sheet import with_details

SECONDS_PER_DAY = 86_400
_DATE_OR_TIME_CODE = re.compile(r"(?i)d+|m+|y+|h+|s+|\[(?:h+|m+|s+)\]")
_ELAPSED_UNITS_PER_DAY = {"[h": 24, "[m": 24 * 60, "[s": SECONDS_PER_DAY}  # by the start of a code such as [hh]
_FLOAT_ERROR = 1e-6  # added before rounding down, so that a whole unit is not lost
_LAST_EPOCH_YEAR = 1904


def is_date_section(section: Section) -> bool:
    """Return whether the section shows its number as a date or a time."""
    return any(map(_DATE_OR_TIME_CODE.fullmatch, section))


def fill_date_codes(moment: datetime, serial: float, section: Section) -> str:
    """Return a moment as the section shows it. `serial` is the cell's number, in days, for an elapsed time."""
    codes = _unambiguous_codes(section)
    twelve_hour = "am/pm" in codes
    pieces = []
    for code, token in zip(codes, section, strict=True):
        piece = _show_code(code, moment, serial, twelve_hour)
        pieces.append(piece or literal_text(token))
    text = "".join(pieces).strip()

    shows_day = "d" in codes or "dd" in codes
    shows_month = any(code.startswith("m") for code in codes)
    shows_hour = "h" in codes or "hh" in codes
    return date_cell(text, moment, shows_date=shows_day and shows_month, shows_time=shows_hour)


def date_cell(text: str, moment: datetime, *, shows_date: bool, shows_time: bool) -> str:
    """Return a cell's text marked as `dated`, with as much of its `moment` as it shows.

    `shows_date` means both a day and a month. A day that is typed alone becomes one in January of the workbook's
    first year, 1900 or 1904, which nobody meant. So such a cell has no moment either.
    """
    if not shows_date or moment.year <= _LAST_EPOCH_YEAR:
        return with_details(text, dated=True)
    iso_form = f"{moment:%Y-%m-%d}"
    time_of_day = moment.time().isoformat("seconds").removesuffix(":00")
    if shows_time and time_of_day != "00:00":
        iso_form += f" {time_of_day}"
    return with_details(text, dated=True, moment=iso_form)


def _unambiguous_codes(section: Section) -> list[str]:
    """Return the section's tokens in lower case, with n in place of each m that means minutes and not the month.

    An m or mm means minutes if it comes after hours or before seconds.
    """
    codes = [token.lower() for token in section]
    indexes = [index for index, token in enumerate(section) if _DATE_OR_TIME_CODE.fullmatch(token)]
    for place, index in enumerate(indexes):
        if codes[index] not in ("m", "mm"):
            continue
        after_hours = place > 0 and "h" in codes[indexes[place - 1]]
        before_seconds = place + 1 < len(indexes) and "s" in codes[indexes[place + 1]]
        if after_hours or before_seconds:
            codes[index] = codes[index].replace("m", "n")
    return codes


def _show_code(code: str, moment: datetime, serial: float, twelve_hour: bool) -> str | None:
    """Return the part of the moment that one code stands for, or None if it is no date or time code."""
    letter = code[0]
    hour = (moment.hour - 1) % 12 + 1 if twelve_hour else moment.hour
    numbers = {"d": moment.day, "m": moment.month, "h": hour, "n": moment.minute, "s": moment.second}
    if letter in numbers and len(code) <= 2:
        return str(numbers[letter]).zfill(len(code))
    if letter == "d":
        return _name_or_abbreviation(calendar.day_name[moment.weekday()], code)
    if letter == "m":
        return _name_or_abbreviation(calendar.month_name[moment.month], code)
    if letter == "y":
        return str(moment.year) if len(code) > 2 else f"{moment:%y}"
    if code in ("am/pm", "a/p"):
        before_noon, after_noon = code.upper().split("/")
        return before_noon if moment.hour < 12 else after_noon
    units_per_day = _ELAPSED_UNITS_PER_DAY.get(code[:2])
    if units_per_day and _DATE_OR_TIME_CODE.fullmatch(code):  # and so not a colour, such as [magenta]
        return str(int(serial * units_per_day + _FLOAT_ERROR))
    return None


def _name_or_abbreviation(name: str, code: str) -> str:
    """Return the first three letters of the name for ddd or mmm, and all of it for a longer code."""
    return name if len(code) > 3 else name[:3]
