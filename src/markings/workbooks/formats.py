"""A value as its number format shows it (ECMA-376 Part 1, 18.8.30 and 18.8.31), in English.

A spreadsheet stores a date as a *serial number*: the days since its workbook's epoch, with the time as a fraction.
Only the format says that it is a date.
"""

import math
import re
from datetime import datetime, timedelta

from markings.workbooks.format_codes import (
    GENERAL,
    TEXT_PLACEHOLDER,
    Section,
    choose_section,
    literal_text,
    split_sections,
)
from markings.workbooks.format_dates import SECONDS_PER_DAY, fill_date_codes, is_date_section
from markings.workbooks.format_digits import DIGIT_PLACEHOLDERS, fill_placeholders
from markings.workbooks.sheet import unreadable, with_details

DATE_AND_TIME = "yyyy-mm-dd h:mm"

# The format codes that a file names only by their numFmtId (18.8.30). The order of day and month in 14 and 22 depends
# on the reader's locale, so they are shown in ISO 8601 order.
BUILT_IN = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    12: "# ?/?",
    13: "# ??/??",
    14: "yyyy-mm-dd",
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    22: DATE_AND_TIME,
    37: "#,##0;(#,##0)",
    38: "#,##0;(#,##0)",
    39: "#,##0.00;(#,##0.00)",
    40: "#,##0.00;(#,##0.00)",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss",
    48: "##0.0E+0",
    49: "@",
    # East Asian dates and times.
    **dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys(range(32, 36), "h:mm"),
}

# Serial number 0 in each of the two date systems.
EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)
SERIALS = range(36_526, 55_000)  # the years 2000 to 2050, as days from EPOCH_1900

_SERIAL_LIMIT = 2_900_000  # a little short of the year 9999, where datetime ends
_FALSE_LEAP_DAY = 60  # the serial number of 29 February 1900, which Excel counts though there was none
_EXACT_LIMIT = 2**53  # from here on, a float cannot tell every whole number from the next


def show_number(value: float, code: str, epoch: datetime = EPOCH_1900) -> str:
    """Return a number as a format code shows it. The result is a Shown if there is more to know than its text."""
    if code in (GENERAL, TEXT_PLACEHOLDER, "") or not math.isfinite(value):
        return show_general(value, epoch)
    section, needs_sign = choose_section(value, code)
    if is_date_section(section):
        return _show_serial(value, section, epoch)
    if "/" in section and "?" in section:  # a fraction
        return with_details(show_general(value), flaw="unknown-format")

    text = _show_magnitude(abs(value), section).strip()
    if not text and value:
        return with_details(show_general(value), flaw="concealed")
    if needs_sign and value < 0 and re.search("[1-9]", text):  # a number that is rounded to zero has no sign
        text = "-" + text
    flaw = "digits-lost" if abs(value) >= _EXACT_LIMIT else None
    return with_details(text, number=value, formatted=True, flaw=flaw)


def show_general(value: float, epoch: datetime = EPOCH_1900) -> str:
    """Return a number that has no format. It is given in full, where a spreadsheet would shorten it to fit its column.

    If it could be the serial number of a date in SERIALS, it has that date as its `moment`.
    """
    if not math.isfinite(value):
        return unreadable(str(value))
    if abs(value) >= _EXACT_LIMIT:
        return with_details(f"{value:.5E}", flaw="digits-lost")
    text = str(int(value)) if value.is_integer() else f"{value:.15g}"
    serial_from_1900 = int(value) + (epoch - EPOCH_1900).days
    if serial_from_1900 in SERIALS:
        moment = epoch + timedelta(days=value)
        return with_details(text, number=value, moment=f"{moment:%Y-%m-%d}")
    if value.is_integer():
        return text
    return with_details(text, number=value)


def show_text(text: str, code: str) -> str:
    """Return a text as a format code shows it. If the format hides it, return it with the flaw "concealed"."""
    sections = split_sections(code)
    section = sections[-1]
    is_for_text = len(sections) >= 4 or TEXT_PLACEHOLDER in section
    if not is_for_text:
        return text
    displayed = "".join(text if token == TEXT_PLACEHOLDER else literal_text(token) for token in section)
    if text.strip() and not displayed.strip():
        return with_details(text, flaw="concealed")
    return displayed


def _show_magnitude(value: float, section: Section) -> str:
    """Return a number that is not negative as a section shows it, unless that is for a date or a fraction."""
    if any(token.upper() in ("E+", "E-") for token in section):
        return f"{value:.2E}"
    if any(token in DIGIT_PLACEHOLDERS for token in section):
        return fill_placeholders(value, section)
    return "".join(show_general(value) if token.title() == GENERAL else literal_text(token) for token in section)


def _show_serial(serial: float, section: Section, epoch: datetime) -> str:
    """Return a serial number as a date or time. One that is out of range shows ###, as in a spreadsheet."""
    if not 0 <= serial < _SERIAL_LIMIT:
        return with_details("###", flaw="error")
    days = serial
    if epoch == EPOCH_1900 and 1 <= serial < _FALSE_LEAP_DAY:
        days += 1  # EPOCH_1900 is a day early, which is right only for the dates after the false leap day
    moment = epoch + timedelta(seconds=round(days * SECONDS_PER_DAY))
    return fill_date_codes(moment, serial, section)
