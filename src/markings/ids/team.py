"""Read team IDs: an Olympic country code and a number (Manual B §4.9)."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

from markings.ids import Edition, olympic
from markings.ids.text import comparison_key, tidy_code
from markings.messages import FieldError, Message, did_you_mean, notify

HOW_TO_ADMIT = Message(
    "how-to-admit-team", "For a national or volunteer team, add its name to extra_teams in the settings."
)

_TEAM_ID = r"(?x) (?P<code> [A-Za-z]{3} ) (?P<hyphen> -? ) (?P<digits> [0-9]{1,3} )"  # AUS-1, aus01
_FORMATS = {
    "2015": "{code}-{number}",  # AUS-1
    "2020": "{code}-{number:02}",  # AUS-01
    "2027": "{code}{number:02}",  # AUS01
}
_MAX_NUMBER_2027 = 99


def find_extra_team(code: str, extra_teams: Collection[str]) -> str | None:
    """Return a team of `extra_teams` as the settings spell it, with any number after it, or None if it is not there.

    `code` comes from `tidy_code`. Extra teams are ours: national teams use the marks too, with no Olympic code.
    """
    spellings = {comparison_key(team): tidy_code(team) for team in extra_teams}
    if spelling := spellings.get(comparison_key(code)):
        return spelling
    name, _, number = code.rpartition("-")
    if comparison_key(name) in spellings and re.fullmatch("[0-9]{1,3}", number):
        return f"{spellings[comparison_key(name)]}-{number}"
    return None


def tidy_team(text: str, edition: Edition | None = None, extra_teams: Collection[str] = ()) -> str:
    """Return a team ID as `edition` writes it, or with no edition in the form that it was typed (ours).

    Raise FieldError unless it is three letters and a number, or one of `extra_teams`. Letters that are no Olympic code
    get only a note.
    """
    typed = tidy_code(text)
    if extra_teams:
        extra_team = find_extra_team(typed, extra_teams)
        if extra_team:
            return extra_team

    match = re.fullmatch(_TEAM_ID, typed)
    if not match or int(match["digits"]) == 0:
        fault = Message(
            "not-team-id", "{text!q} is not a team ID. Write the Olympic code and a number, such as AUS-1.", text=text
        )
        raise FieldError(fault.then(HOW_TO_ADMIT))
    code, digits = match["code"].upper(), match["digits"]
    if code not in olympic.CODES:
        doubt = Message("not-olympic-code", "{code!q} is not an Olympic country code.", code=code)
        notify(doubt.then(_suggest_code(code), Message("printed-as-given", "It is printed as given.")))
    if edition == "2027" and int(digits) > _MAX_NUMBER_2027:
        fault = Message(
            "team-number-2027",
            "{text!q} is not a 2027 team ID, which has two digits. Write one such as AUS01.",
            text=text,
        )
        raise FieldError(fault)

    if edition:
        return _FORMATS[edition].format(code=code, number=int(digits))
    # No edition writes one digit without the hyphen.
    hyphen = "-" if len(digits) == 1 else match["hyphen"]
    return f"{code}{hyphen}{digits}"


@lru_cache(256)
def _suggest_code(code: str) -> Message | None:
    """Return a question that offers the likely Olympic codes, such as GER for DEU, or None if none is close."""
    if code in olympic.FROM_ISO:
        return did_you_mean([olympic.FROM_ISO[code]])
    close_codes = get_close_matches(code, olympic.CODES, n=3, cutoff=0.66)  # two letters of the three
    return did_you_mean(close_codes) if close_codes else None
