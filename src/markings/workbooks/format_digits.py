"""A number's digits, put into the digit placeholders of a format's section (ECMA-376 Part 1, 18.8.31).

Each token of the section gives one piece of the text. Placeholders and commas are known by their index among them.
"""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

from markings.workbooks.format_codes import Section, literal_text

DIGIT_PLACEHOLDERS = ("0", "#", "?")
_PRECISION = 1200  # digits: more than the largest float has under the longest format code
_BETWEEN_THOUSANDS = re.compile(r"(?<=\d)(?=(?:\d{3})+$)")


def fill_placeholders(value: float, section: Section) -> str:
    """Return a number that is not negative as the section shows it. The section must have a digit placeholder."""
    placeholders = [index for index, token in enumerate(section) if token in DIGIT_PLACEHOLDERS]
    point = section.index(".") if "." in section else len(section)
    whole_placeholders = [index for index in placeholders if index < point]
    fraction_placeholders = [index for index in placeholders if index > point]

    # A comma between placeholders separates thousands. Each one after them all divides the number by a thousand.
    commas = [index for index, token in enumerate(section) if token == "," and index > placeholders[0]]
    scaling_commas = [index for index in commas if index > placeholders[-1]]
    power_of_ten = 2 * section.count("%") - 3 * len(scaling_commas)
    whole_digits, fraction_digits = _significant_digits(value, power_of_ten, len(fraction_placeholders))

    pieces = ["" if index in commas else literal_text(token) for index, token in enumerate(section)]
    _fill_fraction(pieces, section, fraction_placeholders, fraction_digits)
    if not whole_placeholders:  # a code such as .00 still shows the whole part
        pieces[point] = whole_digits + "."
        return "".join(pieces)
    _fill_whole(pieces, section, whole_placeholders, whole_digits)
    if len(commas) > len(scaling_commas):
        _separate_thousands(pieces, whole_placeholders)
    return "".join(pieces)


def _significant_digits(value: float, power_of_ten: int, decimal_places: int) -> tuple[str, str]:
    """Return the digits before and after the point, scaled and rounded, without leading or trailing zeros.

    A spreadsheet keeps 15 significant decimal digits, and rounds a half upward.
    """
    scaled = Decimal(f"{value:.15g}").scaleb(power_of_ten)
    last_place = Decimal(1).scaleb(-decimal_places)
    rounded = scaled.quantize(last_place, ROUND_HALF_UP, Context(prec=_PRECISION))
    whole, _, fraction = f"{rounded:f}".partition(".")
    return whole.lstrip("0"), fraction.rstrip("0")


def _fill_fraction(pieces: list[str], section: Section, placeholders: list[int], digits: str) -> None:
    """Put the digits after the point into their pieces, from the left."""
    for place, index in enumerate(placeholders):
        pieces[index] = digits[place] if place < len(digits) else _padding(section[index])


def _fill_whole(pieces: list[str], section: Section, placeholders: list[int], digits: str) -> None:
    """Put the digits before the point into their pieces, from the right. The first takes all that are left over."""
    first, *others = placeholders
    remaining = list(digits)
    for index in reversed(others):
        pieces[index] = remaining.pop() if remaining else _padding(section[index])
    pieces[first] = "".join(remaining) or _padding(section[first])


def _separate_thousands(pieces: list[str], placeholders: list[int]) -> None:
    """Gather the digits before the point into the first of their pieces, with a comma between thousands."""
    digits = "".join(pieces[index] for index in placeholders)
    for index in placeholders:
        pieces[index] = ""
    pieces[placeholders[0]] = _BETWEEN_THOUSANDS.sub(",", digits)


def _padding(placeholder: str) -> str:
    """Return what a placeholder shows when there is no digit for it."""
    return "0" if placeholder == "0" else ""
