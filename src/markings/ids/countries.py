"""Relate countries to the calling codes that stand for them in PM and AM numbers (Annex 13).

babel and phonenumbers are imported where they are used, to keep start-up quick.
"""

from markings.ids import olympic
from markings.messages import Message, notify

# Countries that share a calling code add a letter to it (Annex 13). Its French text has 1E for the United States.
# A region is a country's two-letter ISO code.
LETTERED_CODES = {"1C": "CA", "1U": "US", "1E": "US", "7R": "RU", "7K": "KZ"}
_LETTERED_CODE_OF_REGION = {"US": "1U", "CA": "1C", "RU": "7R", "KZ": "7K"}
_SHARED_CODES = {
    "1": Message("codes-of-1", "1C (Canada), 1U or 1E (United States)"),
    "7": Message("codes-of-7", "7R (Russia), 7K (Kazakhstan)"),
}
_NO_COUNTRY = "001"  # phonenumbers' region for a code such as 800, which belongs to no country

# Most three-letter codes do not start with their two-letter code, so only common ones get a suggestion.
_COMMON_REGIONS = {
    "AUS": "AU",
    "CAN": "CA",
    "CHE": "CH",
    "DEU": "DE",
    "ESP": "ES",
    "FRA": "FR",
    "GBR": "GB",
    "ITA": "IT",
    "JPN": "JP",
    "KAZ": "KZ",
    "NLD": "NL",
    "RUS": "RU",
    "TUR": "TR",
    "UK": "GB",
    "USA": "US",
}


def country_name(code: str, language: str) -> str | None:
    """Return the name of a calling code's country in `language`, or None if it has no country.

    The name lets a person see that 52 is not 51. It never goes on a label, as Annex 13 keeps country names off bodies.
    A code that several countries share gives the main one, and an unknown language gives English.
    """
    from babel import Locale, UnknownLocaleError

    region = _main_region(code)
    if region == _NO_COUNTRY:
        return None
    try:
        names = Locale.parse(language, sep="-").territories
    except (UnknownLocaleError, ValueError):
        names = Locale("en").territories
    return names.get(region)


def _main_region(code: str) -> str:
    """Return the two-letter ISO code of the main country that uses a calling code, or _NO_COUNTRY."""
    from phonenumbers import COUNTRY_CODE_TO_REGION_CODE

    if code in LETTERED_CODES:
        return LETTERED_CODES[code]
    if not code.isdecimal():
        return _NO_COUNTRY
    regions = COUNTRY_CODE_TO_REGION_CODE.get(int(code))
    return regions[0] if regions else _NO_COUNTRY


def note_doubtful_code(code: str) -> None:
    """Give a note if a calling code is unassigned, or is a shared one without its letter from Annex 13.

    `code` is one to three digits, or 1 or 7 and a letter, and is none of LETTERED_CODES.
    """
    first_digit, rest = code[0], code[1:]
    if first_digit in _SHARED_CODES and not rest.isdigit():
        note = Message(
            "shared-calling-code",
            "The calling code {country} is shared. Annex 13 writes {shared_codes}.",
            country=first_digit,
            shared_codes=_SHARED_CODES[first_digit],
        )
        notify(note)
        return

    from phonenumbers import COUNTRY_CODE_TO_REGION_CODE

    if int(code) not in COUNTRY_CODE_TO_REGION_CODE:
        note = Message(
            "unassigned-calling-code",
            "{country} is not an assigned calling code. Check it; it is printed as given.",
            country=code,
        )
        notify(note)


def suggest_calling_code(letters: str) -> Message:
    """Return the sentence that says what to write in place of a country's letters, such as 44 for GB."""
    from phonenumbers import country_code_for_region

    iso_code = olympic.TO_ISO.get(letters, letters)
    region = _COMMON_REGIONS.get(iso_code, iso_code)
    code = _LETTERED_CODE_OF_REGION.get(region) or country_code_for_region(region)
    if code:
        return Message("write-calling-code", "Write its calling code, {code}.", code=code)
    return Message(
        "write-some-calling-code",
        "Write the calling code, such as 44, or allow these letters with extra_prefixes in the settings.",
    )
