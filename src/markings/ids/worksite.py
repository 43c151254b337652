"""Read worksite IDs, which go by sector or, from 2027, by the team that made them.

By sector (Manual B §4.8), an ID is the sector, a number, and a lower-case letter for a site within a site: C-12b. The
sector is a letter or the local authority's own code, and before there are sectors an ID is a bare number.

By team (2027 Guidelines), an ID is a team ID and a serial from 0001 to 9999, with no letter: AUS01-0102.

The limits on the length of a sector and its number are ours.
"""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from markings.ids import Edition
from markings.ids.damage import check_intact
from markings.ids.exercise import read_exercise_code
from markings.ids.keyboards import refuse_scrambled
from markings.ids.team import HOW_TO_ADMIT, find_extra_team, tidy_team
from markings.ids.text import drop_invisible, plain_characters, tidy_code, tidy_text
from markings.messages import FieldError, Message, collect_notices, either, notify

_EDITIONS_BY_SECTOR = ("2015", "2020")
_MAX_SERIAL_2027 = 9999
_MAX_NUMBER = 99999  # within a sector
_LETTERS_LIKE_DIGITS = ("O", "o", "I", "l")

_TIDY_BY_SECTOR = re.compile(r"[A-Z]-[0-9]{1,5}")  # C-5
_TIDY_BY_TEAM = re.compile(r"[A-Z]{3}[0-9]{2}-[0-9]{4}")  # AUS01-0102

# C-12b, Red-4, C5, 17
_BY_SECTOR = re.compile(
    r"""
    (?: (?P<sector> [^\W_]{1,12} ) - | (?P<sector_letter> [A-Za-z] ) )?  # only one letter can do without the hyphen
    (?P<number> [0-9]{1,5} )
    -? (?P<letter> [A-Za-z]? )
    """,
    re.VERBOSE,
)
# North Padang-4. Unlike the other patterns, this is matched against text that still has its spaces.
_SECTOR_WORD = r"[^\W\d_][\w'’.]{0,14}"
_BY_NAMED_SECTOR = re.compile(
    rf"""
    (?P<sector> (?: {_SECTOR_WORD} [ ] ){{1,3}} {_SECTOR_WORD} )  # two to four words
    [ ]? - [ ]? (?P<number> [0-9]{{1,5}} )
    [ -]? (?P<letter> [A-Za-z]? )
    """,
    re.VERBOSE,
)
# NED01-0056, A-NED01-0056, Grant-Park-USA-02-1981
_BY_TEAM = re.compile(
    r"""
    (?: (?P<sector> [^\W_] [\w'’.-]{0,39} ) - )?
    (?P<country> [A-Za-z]{3} ) -? (?P<team_number> [0-9]{2,3} )
    - (?P<serial> [0-9]{4} )
    -? (?P<letter> [A-Za-z]? )  # matches only so that the refusal can name it
    """,
    re.VERBOSE,
)
# FRNSW-0004, A-NSW-SES-0004
_BY_EXTRA_TEAM = r"(?x) (?P<sector_and_team> .+ ) - (?P<serial> [0-9]{4} ) (?P<letter> [A-Za-z]? )"
_BY_UNKNOWN_TEAM = r"""(?x)
      [A-Za-z]{4,} (?: - [A-Za-z]+ )* - 0[0-9]{3}  # a long name and a padded serial: FRNSW-0004
    | [A-Za-z]+ (?: - [A-Za-z]+ )+ - [0-9]{4}      # several words and four digits: NSW-SES-1004
"""

# These are mistaken for a worksite ID, or for its sector.
_ZONE = re.compile(r"(?ix) (?: .+ - )? [A-Z]{3} -? [0-9]{2} - [0-9]{1,4} -? Z")  # USA01-1Z
_PM_OR_AM_NUMBER = r"(?ix) [PA]M -? [0-9]+ [A-Z]? - [0-9]{4}"  # PM44-0025
_TEAM_OF_2027 = r"(?i)[A-Z]{3}[0-9]{2}"  # AUS01
_NOT_A_SECTOR = r"(?i)[A-Z]{3}[0-9]{2,3}|[PA]M(?:[0-9]\w*)?"  # AUS01, PM, PM44


class _SectorParts(NamedTuple):
    """The parts of an ID by sector, as they were typed. One that is absent is empty."""

    sector: str
    number: str
    letter: str


class _TeamParts(NamedTuple):
    """The parts of an ID by team, of which only the team is tidy yet. One that is absent is empty."""

    sector: str
    team: str
    serial: str
    letter: str


def is_2027(worksite: str) -> bool:
    """Return whether a tidy worksite ID has the 2027 form, AUS01-0102. An extra team's ID does not count."""
    return bool(_TIDY_BY_TEAM.fullmatch(worksite))


def tidy_worksite(text: str, edition: Edition | None = None, extra_teams: Collection[str] = ()) -> str:
    """Return a worksite ID as it is printed, or raise FieldError.

    An edition accepts only its own form, and None accepts both (ours). `extra_teams` are the teams with no Olympic
    code that may start a 2027 ID.
    """
    if _TIDY_BY_SECTOR.fullmatch(text) and edition != "2027":
        return text  # the usual form needs none of the work below
    text = read_exercise_code(text)
    refuse_scrambled(text)
    check_intact(text, is_id=True)
    code = tidy_code(text)
    _refuse_other_ids(text, code)

    if team_parts := _split_by_team(text, code, edition, extra_teams):
        return _tidy_by_team(text, team_parts)

    sector_parts = _split_by_sector(text, code)
    if sector_parts and edition != "2027":
        return _tidy_by_sector(text, sector_parts)

    if re.fullmatch(_BY_UNKNOWN_TEAM, code):
        fault = Message("not-a-teams-id", "{text!q} does not start with a team ID such as AUS01.", text=text)
        raise FieldError(fault.then(HOW_TO_ADMIT))
    if sector_parts:
        fault = Message(
            "not-2027-worksite-id",
            "{text!q} is not a 2027 worksite ID. Write team and four digits: AUS01-0102.",
            text=text,
        )
        raise FieldError(fault)
    example = "AUS01-0102" if edition == "2027" else either(["C-5", "C-12b", "17"])
    fault = Message(
        "not-worksite-id", "{text!q} is not a worksite ID. Write one such as {example}.", text=text, example=example
    )
    raise FieldError(fault)


def _refuse_other_ids(text: str, code: str) -> None:
    """Raise FieldError for a PM or AM number or a 2027 zone, which would pass for a sector and a number.

    Here and below, `text` is what was typed, to quote in messages, and `code` is `tidy_code(text)`.
    """
    if re.match(_PM_OR_AM_NUMBER, code):
        fault = Message(
            "number-for-worksite",
            "{text!q} is a PM or AM number, not a worksite ID such as C-5. Make it a tag.",
            text=text,
        )
        raise FieldError(fault)
    if _ZONE.fullmatch(code):
        fault = Message(
            "zone-for-worksite",
            "{text!q} is a zone, which is one team's area and is never marked. Give a worksite ID such as AUS01-0102.",
            text=text,
        )
        raise FieldError(fault)


def _split_by_sector(text: str, code: str) -> _SectorParts | None:
    """Return the parts of an ID by sector, or None if it is not one."""
    match = _BY_SECTOR.fullmatch(code)
    if match and not code.endswith("-"):
        sector = match["sector"] or match["sector_letter"] or ""
        return _SectorParts(sector, match["number"], match["letter"])
    with_spaces = plain_characters(tidy_text(drop_invisible(text)))
    if match := _BY_NAMED_SECTOR.fullmatch(with_spaces):
        return _SectorParts(match["sector"], match["number"], match["letter"])
    return None


def _tidy_by_sector(text: str, parts: _SectorParts) -> str:
    """Return the printed form of an ID by sector, and give a note for each part that may be a slip."""
    if parts.letter in _LETTERS_LIKE_DIGITS:
        note = Message(
            "letter-like-digit",
            "{text!q} ends in the letter {letter}, which looks like a digit. Check that a letter is meant.",
            text=text,
            letter=parts.letter,
        )
        notify(note)
    if re.fullmatch(_TEAM_OF_2027, parts.sector):
        note = Message(
            "team-for-sector",
            "{text!q} is read as a sector and a number. A 2027 ID has four digits, as in AUS01-0102.",
            text=text,
        )
        notify(note)
    sector = parts.sector
    if sector.isascii() and sector.islower():
        sector = " ".join(word.capitalize() for word in sector.split())
    site = parts.number + parts.letter.lower()
    return f"{sector}-{site}" if sector else site


def _split_by_team(text: str, code: str, edition: Edition | None, extra_teams: Collection[str]) -> _TeamParts | None:
    """Return the parts of an ID by team, or None if it is not one. Raise FieldError if the edition has no such IDs."""
    match = _BY_TEAM.fullmatch(code)
    if edition in _EDITIONS_BY_SECTOR:
        if match:
            fault = Message(
                "worksite-id-of-2027",
                "{text!q} is a 2027 worksite ID. In {edition}, write sector and number: C-5.",
                text=text,
                edition=edition,
            )
            raise FieldError(fault)
        return None
    if not match:
        return _split_by_extra_team(code, extra_teams)
    team = tidy_team(match["country"] + match["team_number"], "2027")
    return _TeamParts(match["sector"] or "", team, match["serial"], match["letter"])


def _split_by_extra_team(code: str, extra_teams: Collection[str]) -> _TeamParts | None:
    """Return the parts of an ID whose team is one of `extra_teams`, or None if it is not one."""
    match = re.fullmatch(_BY_EXTRA_TEAM, code)
    if not match or not extra_teams:
        return None
    # Both the sector and the team may have hyphens, so each place to part them is tried, the longest team first.
    words = match["sector_and_team"].split("-")
    for team_start in range(len(words)):
        team = find_extra_team("-".join(words[team_start:]), extra_teams)
        if team:
            sector = "-".join(words[:team_start])
            return _TeamParts(sector, team, match["serial"], match["letter"])
    return None


def _tidy_by_team(text: str, parts: _TeamParts) -> str:
    """Return the printed form of an ID by team, or raise FieldError if the 2027 Guidelines do not allow it.

    The coordination system puts a sector in front. It is the same site without one, and no marking in the Guidelines'
    text shows one, so it is left off (ours).
    """
    if parts.letter or int(parts.serial) == 0:
        fault = Message(
            "not-2027-serial",
            "{text!q} is not a 2027 worksite ID, which ends in 0001 to 9999 and has no letter after it. Give each "
            "site its own number.",
            text=text,
        )
        raise FieldError(fault)
    if parts.sector.upper() in ("I", "O"):
        fault = Message(
            "sector-i-or-o",
            "{text!q} has the sector {sector}, and no sector is I or O. Check it, or leave the sector out.",
            text=text,
            sector=parts.sector.upper(),
        )
        raise FieldError(fault)
    if parts.sector:
        notify(Message("sector-left-off", "A 2027 worksite is the same with or without its sector, which is left off."))
    return f"{parts.team}-{parts.serial}"


def tidy_sector(text: str) -> str:
    """Return a sector as its worksite IDs have it, or raise FieldError. It must not pass for a team or a series."""
    with suppress(FieldError), collect_notices():
        sector, _, number = tidy_worksite(f"{text}-1", "2015").rpartition("-")
        if sector and number == "1" and not re.fullmatch(_NOT_A_SECTOR, sector):
            return sector
    raise FieldError(Message("not-sector", "{text!q} is not a sector. Write one such as C or Red.", text=text))


def worksite_run(first: str, count: int) -> list[str]:
    """Return `count` consecutive IDs from the tidy ID `first`, or raise FieldError if there are not that many.

    Sites within a site run by their letter: B-2a, B-2b.
    """
    if first[-1].isalpha():
        return _run_by_letter(first, count)
    return _run_by_number(first, count)


def _run_by_letter(first: str, count: int) -> list[str]:
    stem, first_letter = first[:-1], first[-1]
    if ord(first_letter) + count - 1 > ord("z"):
        fault = Message(
            "ids-pass-z", "{count} IDs from {first} would pass the letter z. Ask for fewer.", count=count, first=first
        )
        raise FieldError(fault)
    return [stem + chr(ord(first_letter) + step) for step in range(count)]


def _run_by_number(first: str, count: int) -> list[str]:
    stem = first.rstrip("0123456789")
    digits = first.removeprefix(stem)
    first_number = int(digits)
    limit = _MAX_SERIAL_2027 if is_2027(first) else _MAX_NUMBER
    if first_number + count - 1 > limit:
        fault = Message(
            "ids-would-pass",
            "{count} IDs from {first} would pass {limit}. Ask for fewer.",
            count=count,
            first=first,
            limit=limit,
        )
        raise FieldError(fault)
    width = len(digits)  # leading zeros are kept
    return [f"{stem}{number:0{width}}" for number in range(first_number, first_number + count)]


def tidy_victim_reference(text: str, extra_teams: Collection[str] = ()) -> str | None:
    """Return an extricated victim's reference as it is printed, such as C-5/3; or None if the text is not like one.

    Raise FieldError if what stands before the slash is no worksite ID.
    """
    reference = re.fullmatch(r"(?P<worksite>.+)/\s*(?P<victim>0*[1-9][0-9]{0,4})\s*", text)
    if not reference:
        return None
    return f"{tidy_worksite(reference['worksite'], None, extra_teams)}/{int(reference['victim'])}"
