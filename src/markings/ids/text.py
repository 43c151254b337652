"""Tidy typed text, in the ways that all values share."""

import re
import unicodedata
from functools import lru_cache

from markings.ids.damage import refuse_look_alikes
from markings.messages import FieldError, Message

_DASHES = "-_‐‑‒–—―−﹘﹣－"  # with the underscore, which is typed for a hyphen
_TO_HYPHEN = str.maketrans(dict.fromkeys(_DASHES, "-"))
# These are pasted along with text, and are neither drawn nor part of shaping: the byte order mark, zero-width space,
# soft hyphen and word joiner.
_DROP_STRAY_MARKS = str.maketrans(dict.fromkeys("\ufeff\u200b\u00ad\u2060"))
_CONTROL_CATEGORIES = ("Cc", "Cf", "Cs")  # Unicode's controls, format characters and surrogates
_SHAPING_CONTROLS = "\u200c\u200d\u200e\u200f\u061c"  # joiners and direction marks, which free text may need

_NOT_ALPHANUMERIC = re.compile("[^a-z0-9]+")
_DOTLESS_I = "\u0131"  # Turkish, whose capital is I. Folding leaves it as it is.
_JOINER = "[\u200c\u200d]"  # zero-width non-joiner and joiner
_JOINING_SCRIPT = "[\u0600-\u1cff]"  # Arabic, the Indic scripts, and their neighbours in Unicode
_NEVER_SEEN = (
    "\u00ad"  # soft hyphen
    "\u034f"  # combining grapheme joiner
    "\u061c"  # Arabic letter mark
    "\u115f\u1160"  # Hangul fillers
    "\u17b4\u17b5"  # Khmer inherent vowels
    "\u180b-\u180e"  # Mongolian variation selectors and vowel separator
    "\u200b"  # zero-width space
    "\u200e\u200f\u202a-\u202e"  # direction marks, embeddings and overrides
    "\u2060-\u206f"  # word joiner, invisible operators and direction isolates
    "\u2800"  # blank Braille pattern
    "\u3164"  # Hangul filler
    "\ufe00-\ufe0f"  # variation selectors
    "\ufeff"  # byte order mark
    "\uffa0"  # half-width Hangul filler
    "\U000e0000-\U000e01ef"  # tags, and more variation selectors
)
_INVISIBLE = re.compile(f"[{_NEVER_SEEN}]|(?<!{_JOINING_SCRIPT}){_JOINER}|{_JOINER}(?!{_JOINING_SCRIPT})")


def tidy_text(text: str) -> str:
    """Return free text on one line, with single spaces. Case and accents are kept.

    Raise FieldError if it has a control character that shaping does not use.
    """
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_DROP_STRAY_MARKS))
    text = " ".join(text.split())
    if not text.isprintable():
        _refuse_controls(text)
    return text


def _refuse_controls(text: str) -> None:
    for character in text:
        if unicodedata.category(character) in _CONTROL_CATEGORIES and character not in _SHAPING_CONTROLS:
            fault = Message(
                "control-character",
                "{text!q} holds the control character U+{point:04X}. Remove it.",
                text=text,
                point=ord(character),
            )
            raise FieldError(fault)


def drop_invisible(text: str) -> str:
    """Return the text without the characters that cannot be seen.

    A joiner stays between two letters that it may shape, as in Persian.
    """
    return text if text.isascii() else _INVISIBLE.sub("", text)


def unaccented(text: str) -> str:
    """Return the text in lower case and without accents. Spaces and punctuation are kept."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold()).replace(_DOTLESS_I, "i")
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def plain_characters(text: str) -> str:
    """Return the text with hyphens for dashes, 0–9 for the digits of any script, and ASCII for full-width forms.

    Its length does not change, so a position in the result is the same position in `text`.
    """
    if text.isascii():
        return text.replace("_", "-")
    text = text.translate(_TO_HYPHEN)
    return "".join(_plain_character(character) for character in text)


def _plain_character(character: str) -> str:
    if character.isdecimal():
        return str(unicodedata.decimal(character))
    if "\uff01" <= character <= "\uff5e":  # the full-width forms of ! to ~
        return unicodedata.normalize("NFKC", character)
    return character


@lru_cache(1024)
def tidy_code(text: str) -> str:
    """Return an ID with one hyphen wherever spaces or a dash separated its parts. Case is kept.

    Raise FieldError for a control character, or for letters that only look Latin.
    """
    text = plain_characters(tidy_text(drop_invisible(text)))
    refuse_look_alikes(text)
    return re.sub(r" ?- ?| ", "-", text)


def name_key(text: str) -> str:
    """Return a key for comparing places or codes. It is as `comparison_key`, but Rack 1-2 is not Rack 12."""
    words = re.findall(r"\d+|[^\W\d_]+", unaccented(plain_characters(text)))
    return " ".join(words)


def comparison_key(text: str) -> str:
    """Return a key for comparing words whatever their case, accents, spacing or punctuation."""
    if text.isascii():  # most is, and this is three times as quick
        return _NOT_ALPHANUMERIC.sub("", text.lower())
    decomposed = unicodedata.normalize("NFKD", text).casefold().replace(_DOTLESS_I, "i")
    return "".join(character for character in decomposed if character.isalnum())
