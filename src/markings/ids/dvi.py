"""Read and write PM and AM numbers (INTERPOL DVI Guide, Annex 13).

PM44-0025-A-Sector 4 has a series (PM for remains, AM for a missing person), a country's calling code, a serial padded
with zeros, a scene code and a free suffix. The last two are optional, and an AM number has no scene code. That much is
Annex 13. The limits on lengths, and how a scene code is told from a suffix, are ours.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from markings.ids.countries import LETTERED_CODES, note_doubtful_code, suggest_calling_code
from markings.ids.damage import check_intact, refuse_look_alikes
from markings.ids.exercise import read_exercise_code
from markings.ids.keyboards import refuse_scrambled
from markings.ids.suffix import refuse_second_value
from markings.ids.text import drop_invisible, plain_characters, tidy_text
from markings.messages import FieldError, Message, quote

# The register keeps worksite IDs too, as numbers of this series with the team or the sector in place of the country.
WORKSITE = "worksite"
VICTIM = "victim"  # and so is the rescuers' reference, C-5/3, with its worksite in place of the country
UNPADDED = 1  # the digits of a worksite ID by sector, such as C-5

_MIN_DIGITS = 4  # of a serial, with its padding (Annex 13)
_MAX_DIGITS = 12
_MAX_COUNTRY_DIGITS = 4  # more are taken for a calling code and a serial that have run together
_MAX_LOWER_CASE_SCENE = 3  # characters; a longer scene code must be typed in capitals
_MAX_SCENE_BEFORE_SPACE = 2  # characters; a longer word with a space after it starts the suffix

_GAP = r"(?: [ ]?-[ ]? | [ ] )"  # between two parts: a hyphen or a space
# PM44-0025-A-Sector 4, pm 44 25 a, PM-44-0025, PM+44-0025
_NUMBER = re.compile(
    rf"""
    (?P<series> [PA]M ) {_GAP}? \+?
    (?P<country> [0-9A-Z]+ ) {_GAP}
    (?P<serial> [0-9A-Z]+ )              # letters match too, so that the refusal can name them
    (?: (?P<gap> {_GAP} ) (?P<rest> .* ) )?
    """,
    re.IGNORECASE | re.ASCII | re.VERBOSE,
)
_RUN_TOGETHER = r"(?i)[PA]M\W*[0-9]{5,}"  # PM440025
_CALLING_CODE = r"[1-9][0-9]{0,2}|[17][A-Z]"  # 44, 1C
_SCENE_CODE = r"[0-9A-Za-z]{1,8}"  # A, HS, 2
_SCENE_AND_SUFFIX = rf"(?x) (?P<scene> {_SCENE_CODE} ) (?: (?P<gap> {_GAP} ) (?P<suffix> .* ) )?"  # A-Sector 4
_MEANT_AS_NUMBER = r"""(?ix)
    \s* [PA\u0420\u0410\u03a1\u0391] [M\u041c\u039c]  # PM or AM, or their Cyrillic and Greek look-alikes
    [\W_]*
    (?: \w{1,4} [\W_ß]+ \w* \d  # 44-0025, GB 25; a scanner's hyphen is ß on a German keyboard
      | \d{5}                   # 440025
    )
"""
_SUFFIX_START = r"""(?x)
      (?<= \d{4} ) (?! \d | \W+ [^\W\d_]{1,3} (?:-|$) )  # the serial's end, unless a short scene code follows
    | (?<= \d{4} \W \w ) -                               # the hyphen after a scene code of one character
"""

_EXAMPLE = Message("number-example", "Write PM or AM, the calling code, a hyphen and the serial, such as PM44-0025-A.")


class SerialKey(NamedTuple):
    """What is unique of a number. Its padding, scene code and suffix are not part of it."""

    series: str
    country: str
    serial: int


class Number(NamedTuple):
    """A PM or AM number in its parts, or a worksite ID. `str` gives it as it is printed."""

    series: str  # "PM", "AM" or WORKSITE
    country: str  # a calling code, one of the settings' extra prefixes, or a worksite's team or sector
    serial: int
    digits: int = _MIN_DIGITS  # the serial's width, with its padding
    scene: str = ""  # the scene code, which says where the remains were found
    suffix: str = ""  # free text, such as "Sector 4"

    @property
    def key(self) -> SerialKey:
        """Return the parts that make it unique: PM44-0025 and PM44-00025-A have one key."""
        return SerialKey(self.series, self.country, self.serial)

    @property
    def base(self) -> str:
        """Return the number as it is printed, without its free suffix."""
        if self.series == WORKSITE:
            return f"{self.country}-{self.serial:0{self.digits}}"
        if self.series == VICTIM:
            return f"{self.country}/{self.serial}"
        without_scene = f"{self.series}{self.country}-{self.serial:0{self.digits}}"
        return f"{without_scene}-{self.scene}" if self.scene else without_scene

    def __str__(self) -> str:
        return f"{self.base}-{self.suffix}" if self.suffix else self.base

    def check_run(self, count: int) -> None:
        """Raise FieldError unless `count` consecutive serials from this one all fit its digits.

        The padding is there so that lists sort in order (Annex 13), which a run that grew a digit would undo.
        """
        limit = 10**self.digits - 1
        last_serial = self.serial + count - 1
        if last_serial > limit:
            wider = self._replace(digits=self.digits + 1)
            fault = Message(
                "numbers-would-pass",
                "{count:,} numbers from {number} would pass {limit}. Use {digits} digits from the start: {wider}.",
                count=count,
                number=self.base,
                limit=limit,
                digits=wider.digits,
                wider=wider.base,
            )
            raise FieldError(fault)


def looks_like_number(text: str) -> bool:
    """Return whether the text was meant as a PM or AM number, rightly written or not."""
    start = plain_characters(drop_invisible(text[:60]))  # enough to reach the serial
    return bool(re.match(_MEANT_AS_NUMBER, start))


def parse_number(text: str, extra_prefixes: Collection[str] = ()) -> Number:
    """Return the number that was typed for a tag, after every check, or raise FieldError.

    To the checks of `split_typed` it adds that nothing else has run into the suffix, and those of `check_country`.
    """
    number = split_typed(text)
    refuse_second_value(text, number.serial, number.scene, number.suffix)
    check_country(number.country, extra_prefixes, quote(text))
    return number


def split_typed(text: str) -> Number:
    """Return the parts of a number as a person or a scanner gave it, without checking its country.

    Raise FieldError for another keyboard layout, a wrong encoding or look-alike letters, and as `split_number` does.
    """
    text = read_exercise_code(drop_invisible(text))
    refuse_scrambled(text)
    check_intact(text, is_id=True)
    if not text.isascii():
        # A suffix may be in any script, but what stands where the scene code would may not.
        before_suffix = re.split(_SUFFIX_START, text)[0]
        refuse_look_alikes(before_suffix)
    return split_number(text)


def split_number(text: str) -> Number:
    """Return the parts of a number, or raise FieldError if it has no reading or more than one.

    Stored numbers are read with this too, so it must accept whatever an earlier release let in. Stricter checks belong
    in `split_typed` or `parse_number`.
    """
    typed = tidy_text(text)
    match = _NUMBER.fullmatch(plain_characters(typed))
    if not match:
        if re.match(_RUN_TOGETHER, typed):
            raise _run_together_error(text)
        fault = Message("not-dvi-number", "{text!q} is not a PM or AM number.", text=text)
        raise FieldError(fault.then(_EXAMPLE))
    series, country, serial = match["series"].upper(), match["country"].upper(), match["serial"]
    _check_digits(country, serial, text)

    scene = suffix = ""
    if match["gap"]:
        if _is_missing_part(match["rest"]):
            fault = Message(
                "no-scene-after-hyphen",
                "{text!q} has a hyphen with nothing after it. Remove it, or add the scene.",
                text=text,
            )
            raise FieldError(fault)
        # `plain_characters` keeps the length, so the suffix can be cut from `typed`, with its own dashes and digits.
        rest = typed[match.start("rest") :]
        if series == "PM":
            scene, suffix = _split_scene(rest, text, follows_space=match["gap"] == " ")
        else:
            suffix = rest  # an AM number has no scene code (Annex 13)
    return Number(series, country, int(serial), max(_MIN_DIGITS, len(serial)), scene, suffix)


def _check_digits(country: str, serial: str, text: str) -> None:
    """Raise FieldError, quoting `text`, unless the digits of the country and the serial have one valid reading."""
    o_in_country = "O" in country and not country.isalpha()  # a country all in letters is left to check_country
    if o_in_country or "O" in serial.upper():
        fault = Message(
            "letter-o", "{text!q} has the letter O among its digits. Write the digit 0, if that is meant.", text=text
        )
        raise FieldError(fault)
    if not serial.isdigit():
        fault = Message("letter-in-serial", "{text!q} has a letter in its serial.", text=text)
        raise FieldError(fault.then(_EXAMPLE))
    if len(country) > _MAX_COUNTRY_DIGITS and country.isdigit():  # PM440025-2
        raise _run_together_error(text)
    if len(serial) > _MAX_DIGITS or int(serial) == 0:
        fault = Message(
            "bad-serial",
            "{text!q} has the serial {serial!q}. Serials start at 1 and have up to 12 digits.",
            text=text,
            serial=serial,
        )
        raise FieldError(fault)


def _run_together_error(text: str) -> FieldError:
    """Return the error for a number such as PM440025, whose calling code could be 44 or 440."""
    fault = Message(
        "number-two-readings", "{text!q} has two readings: nothing shows where the calling code ends.", text=text
    )
    return FieldError(fault.then(_EXAMPLE))


def _is_missing_part(after_gap: str) -> bool:
    """Return whether a gap is followed by nothing, or by another hyphen."""
    return not after_gap or after_gap.startswith("-")


def _split_scene(rest: str, text: str, *, follows_space: bool) -> tuple[str, str]:
    """Return the scene code and the suffix in `rest`, which is what follows a PM number's serial.

    A short or upper-case code is the scene code, and a word such as "Sector" starts the suffix. `follows_space` says
    that a space, and no hyphen, came after the serial. `text` is the whole number, to quote in a FieldError.
    """
    match = re.fullmatch(_SCENE_AND_SUFFIX, plain_characters(rest))
    if not match:
        return "", rest
    scene, gap = match["scene"], match["gap"]
    if len(scene) > _MAX_LOWER_CASE_SCENE and scene != scene.upper():  # Tooth
        return "", rest
    if not gap:
        return scene.upper(), ""
    if gap == " " and len(scene) > _MAX_SCENE_BEFORE_SPACE:  # DNA 2
        return "", rest
    if gap == " " and not follows_space:
        # In "pm 44 25 a 2" the spaces stand for hyphens, but in "PM44-0025-A 2" the suffix could be "A 2".
        fault = Message(
            "scene-two-readings",
            "{text!q} has two readings. If {match} is the scene, put a hyphen after it.",
            text=text,
            match=scene,
        )
        raise FieldError(fault)
    if _is_missing_part(match["suffix"]):
        fault = Message(
            "no-suffix-after-hyphen",
            "{text!q} has a hyphen with nothing after it. Remove it, or add the suffix.",
            text=text,
        )
        raise FieldError(fault)
    return scene.upper(), rest[match.start("suffix") :]


def tidy_scene(text: str) -> str:
    """Return a scene code in capitals. Raise FieldError unless it is letters or digits (Annex 13), up to 8 (ours)."""
    scene = plain_characters(tidy_text(drop_invisible(text)))
    refuse_look_alikes(scene)
    if not re.fullmatch(_SCENE_CODE, scene):
        fault = Message(
            "not-scene", "{text!q} is not a scene. Write up to 8 letters or digits, such as A, HS or 2.", text=text
        )
        raise FieldError(fault)
    return scene.upper()


def check_country(country: str, extra_prefixes: Collection[str], shown: str) -> None:
    """Raise FieldError unless `country`, in capitals, has the form of a calling code or is in `extra_prefixes`.

    Annex 13 uses no letters, as a country's name on a body can cause political tension. Extra prefixes are ours, for
    responders whose books use letters. A doubtful code gets a note. `shown` is the quoted input, for the error.
    """
    if country in LETTERED_CODES or country in (prefix.upper() for prefix in extra_prefixes):
        return
    if re.fullmatch("[A-Z]+", country):
        fault = Message(
            "country-in-letters", "{shown} names a country in letters, which Annex 13 keeps off bodies.", shown=shown
        )
        raise FieldError(fault.then(suggest_calling_code(country)))
    if not re.fullmatch(_CALLING_CODE, country):
        fault = Message(
            "no-calling-code",
            "{shown} has no calling code. Write 1 to 3 digits with no leading zero, such as 44.",
            shown=shown,
        )
        raise FieldError(fault)
    note_doubtful_code(country)
