"""Worksite IDs (Manual B §4.8)."""

import re

from markings.ids import Edition
from markings.ids.team import tidy_team
from markings.ids.text import tidy_code
from markings.problems import notify, quote

_BY_TEAM = re.compile(r"(?:([^\W_]{1,12})-)?([A-Za-z]{3})-?([0-9]{2,3})-([0-9]{4})([A-Za-z]?)")
_BY_SECTOR = re.compile(r"(?:([^\W_]{1,12})-|([A-Za-z]))?([0-9]{1,5})-?([A-Za-z]?)")


def tidy_worksite(text: str, edition: Edition | None = None) -> str:
    code = tidy_code(text)
    if re.match(r"(?i)[PA]M-?[0-9]+[A-Z]?-[0-9]{4}", code):
        raise ValueError(f"{quote(text)} is a PM or AM number, not a worksite ID such as C-5. Make it a tag.")
    if match := _BY_TEAM.fullmatch(code):
        if edition in ("2015", "2020"):
            raise ValueError(f"{quote(text)} is a 2027 worksite ID. In {edition}, write sector and number: C-5.")
        sector, number, letter = match[1], f"{tidy_team(match[2] + match[3], '2027')}-{match[4]}", match[5]
    elif (match := _BY_SECTOR.fullmatch(code)) and not code.endswith("-"):
        if edition == "2027":
            raise ValueError(f"{quote(text)} is not a 2027 worksite ID. Write team and four digits: AUS01-0102.")
        sector, number, letter = match[1] or match[2], match[3], match[4]
    else:
        example = "AUS01-0102" if edition == "2027" else "C-5, C-12b or 17"
        raise ValueError(f"{quote(text)} is not a worksite ID. Write one such as {example}.")
    if letter in ("O", "o", "I", "l"):
        notify(f"{quote(text)} ends in the letter {letter}, which looks like a digit. Check that a letter is meant.")
    if sector and sector.isascii() and sector.islower():
        sector = sector.capitalize()
    return f"{sector + '-' if sector else ''}{number}{letter.lower()}"


def worksite_run(first: str, count: int) -> list[str]:
    """Consecutive IDs. Sites within a site run by their letter: B-2a, B-2b."""
    if first[-1].isalpha():
        if ord(first[-1]) + count - 1 > ord("z"):
            raise ValueError(f"{count} IDs from {first} would pass the letter z. Ask for fewer.")
        return [first[:-1] + chr(ord(first[-1]) + step) for step in range(count)]
    stem = first.rstrip("0123456789")
    digits = first[len(stem) :]
    limit = 9999 if _BY_TEAM.fullmatch(first) else 99999
    if int(digits) + count - 1 > limit:
        raise ValueError(f"{count} IDs from {first} would pass {limit}. Ask for fewer.")
    return [f"{stem}{int(digits) + step:0{len(digits)}}" for step in range(count)]
