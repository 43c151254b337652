"""Read and work out a worksite's triage letter (Manual B §4.11).

Letters never convert between editions: D means possible victims in small voids in 2015, and only dead from 2020.
"""

from markings.ids import Edition
from markings.ids.text import tidy_code
from markings.messages import FieldError, Message, either

# The 2015 letters, by the ASR level that the work needs (Manual B §4.11).
_LIVE_VICTIMS = {3: "A", 4: "B"}
_BIG_VOIDS = {3: "C", 4: "E"}
_SMALL_VOIDS = {3: "D", 4: "F"}

_LONG_WORK = 12  # hours; from 2020, live victims are A below this and B from it


def triage_letters(edition: Edition | None) -> str:
    """Return an edition's triage letters, or for None those of any edition."""
    return "ABCDEF" if edition in (None, "2015") else "ABCD"


def tidy_triage(text: str, edition: Edition | None) -> str:
    """Return a triage letter as a capital. Raise FieldError unless `edition` has it, or for None any edition does."""
    letter = tidy_code(text).upper()
    if len(letter) == 1 and letter in triage_letters(edition):
        return letter
    choices = either(triage_letters(edition))
    if edition:
        fault = Message(
            "not-triage-in-edition",
            "{text!q} is not a triage letter in the {edition} edition, and letters never convert between "
            "editions. Write {choices}.",
            text=text,
            edition=edition,
            choices=choices,
        )
    else:
        fault = Message("not-triage", "{text!q} is not a triage letter. Write {choices}.", text=text, choices=choices)
    raise FieldError(fault)


def triage_from_facts(
    edition: Edition | None, victims: str, voids: str | None, asr: int | None, hours: float | None
) -> str:
    """Return the triage letter for what an assessment found.

    `victims` is "live", "possible" or "dead". 2015 also uses `voids`, "big" or "small", and `asr`, the level needed, 3
    or 4. Later editions use the `hours` of work needed. Raise FieldError if the edition or a fact that it needs is
    None, or if it has no letter for the facts.
    """
    if edition is None:
        fault = Message(
            "triage-needs-edition",
            "Triage from facts needs an edition, as the letters differ. Give 2015, 2020 or 2027.",
        )
        raise FieldError(fault)
    if edition == "2015":
        return _letter_in_2015(victims, voids, asr)
    return _letter_from_2020(edition, victims, hours)


def _letter_in_2015(victims: str, voids: str | None, asr: int | None) -> str:
    if victims == "dead":
        fault = Message(
            "no-triage-for-dead", 'The 2015 edition has no triage letter for "dead". Use an RCM diamond with D.'
        )
        raise FieldError(fault)
    if asr is None:
        fault = Message("triage-needs-asr", "The 2015 letter depends on the ASR level needed. Give asr, 3 or 4.")
        raise FieldError(fault)
    if victims == "live":
        return _LIVE_VICTIMS[asr]
    if voids is None:
        fault = Message(
            "triage-needs-voids",
            "With possible victims, the 2015 letter depends on the voids. Give voids, big or small.",
        )
        raise FieldError(fault)
    return _BIG_VOIDS[asr] if voids == "big" else _SMALL_VOIDS[asr]


def _letter_from_2020(edition: Edition, victims: str, hours: float | None) -> str:
    if victims == "possible":
        return "C"
    if victims == "dead":
        return "D"
    if hours is None:
        fault = Message(
            "triage-needs-hours",
            "With live victims, the {edition} letter depends on the work needed. Give the hours.",
            edition=edition,
        )
        raise FieldError(fault)
    return "A" if hours < _LONG_WORK else "B"
