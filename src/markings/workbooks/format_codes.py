"""The grammar of a number format code, such as `#,##0.00;(#,##0.00)` (ECMA-376 Part 1, 18.8.31).

A code has up to four *sections* between semicolons: for positive numbers, negative numbers, zero and text. A section
is read here as a tuple of tokens.
"""

import operator
import re
from functools import lru_cache

GENERAL = "General"  # the code of a cell that has no format
TEXT_PLACEHOLDER = "@"
Section = tuple[str, ...]

_MAX_CODE_LENGTH = 255
_TOKEN = re.compile(
    r"""
      "[^"]*"              # quoted text
    | [\\_*].              # a character that is escaped, left as a space of its width, or repeated to fill the cell
    | \[[^\]]*\]           # a colour, condition, currency, locale or elapsed time
    | General | AM/PM | A/P
    | E[+-]                # an exponent
    | d+ | m+ | y+ | h+ | s+
    | .
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_CONDITION = re.compile(r"\[(?P<comparison><=|>=|<>|<|>|=)(?P<limit>-?[\d.]+)\]")
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}


@lru_cache(512)
def split_sections(code: str) -> list[Section]:
    """Return the sections of a format code, of which there is at least one. Callers must not alter the list."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_MAX_CODE_LENGTH]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [tuple(section) for section in sections]


def choose_section(value: float, code: str) -> tuple[Section, bool]:
    """Return the section that applies to a number, and whether a minus sign must be put before a negative one.

    The section for negative numbers has a sign of its own, such as a pair of brackets.
    """
    sections = [section for section in split_sections(code)[:3] if TEXT_PLACEHOLDER not in section]
    if not sections:
        return (GENERAL,), True
    conditions = [_find_condition(section) for section in sections]
    if any(conditions):
        for section, condition in zip(sections, conditions, strict=True):
            if condition is None or _meets(value, condition):
                return section, True
        return (GENERAL,), True
    if value < 0 and len(sections) > 1:
        return sections[1], False
    if value == 0 and len(sections) > 2:
        return sections[2], True
    return sections[0], True


def _find_condition(section: Section) -> re.Match[str] | None:
    """Return the section's condition, such as [>=100], or None if it has none."""
    for token in section:
        condition = _CONDITION.fullmatch(token)
        if condition:
            return condition
    return None


def _meets(value: float, condition: re.Match[str]) -> bool:
    compare = _COMPARISONS[condition["comparison"]]
    return bool(compare(value, float(condition["limit"])))


def literal_text(token: str) -> str:
    """Return what a token shows when it stands for no part of the value."""
    match token[0]:
        case '"':
            return token.strip('"')
        case "\\":
            return token[1:]
        case "_" | "*":  # padding
            return ""
        case "[" if token.startswith("[$"):  # a currency symbol and a locale, as in [$€-40C]
            symbol, _, _locale = token[2:-1].partition("-")
            return symbol
        case "[":  # a colour or a condition
            return ""
    return token
