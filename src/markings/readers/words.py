"""Look up the words that lists use, which are in templates/words/lists.toml."""

import re
from functools import cache, lru_cache
from typing import Any

from markings.ids.text import comparison_key, unaccented
from markings.readers.table import MATCH_LENGTH, has_flaw
from markings.storage.home import DATA, read_toml

_NUMBER_AFTER_WORD = re.compile(r"-?\d")
_DASHES = re.compile(r"[-‐–—−_/ ]+")
_TICKS = ("✓", "✔", "✔️", "☑")


def word_lists(section: str) -> dict[str, Any]:
    """Return one section of lists.toml, as it is written there."""
    lists: dict[str, Any] = read_toml(DATA / "templates" / "words" / "lists.toml")[section]
    return lists


@cache
def vocabulary(section: str) -> dict[str, str]:
    """Return the meaning of each folded word in one section of lists.toml. A meaning is also a word for itself."""
    meanings = {}
    for meaning, synonyms in word_lists(section).items():
        for word in (meaning, *synonyms):
            meanings[comparison_key(word)] = meaning
    return meanings


@cache
def word_pattern(list_name: str) -> re.Pattern[str]:
    """Return a pattern for any word of one list in the section [words], to use on the result of `unaccented`.

    A digit may follow a whole word.
    """
    words = [unaccented(word) for word in word_lists("words")[list_name]]
    whole_words = "|".join(re.escape(word) for word in words if not word.endswith("*"))
    stems = [re.escape(word[:-1]) for word in words if word.endswith("*")]
    return re.compile("|".join([rf"(?<![^\W_])(?:{whole_words})(?![^\W\d_])", *stems]))


def has_word(text: str, *list_names: str) -> bool:
    """Return whether a text has any word of these lists in the section [words]."""
    plain = unaccented(text)
    return any(word_pattern(name).search(plain) for name in list_names)


def starts_with_word(text: str, *list_names: str) -> bool:
    """Return whether a text starts with any word of these lists in the section [words].

    A word that runs into a number does not count, because "Total-4" would be a worksite.
    """
    start = unaccented(text[:MATCH_LENGTH])
    words = [word_pattern(name).match(start) for name in list_names]
    return any(word and not _NUMBER_AFTER_WORD.match(start, word.end()) for word in words)


def answer_in(text: str) -> str | None:
    """Return what a whole cell answers: "yes", "no", or another key of [answers]; or else None."""
    if has_flaw(text) or len(text) > MATCH_LENGTH:
        return None
    if getattr(text, "number", None) == 0:  # which its format may show as a dash
        return "no"
    return _answer_in_text(str(text))


@lru_cache(4096)
def _answer_in_text(text: str) -> str | None:
    if text in _TICKS:
        return "yes"
    if _DASHES.fullmatch(text):
        return "not_applicable"
    if "#" in text or "?" in text:  # folded, the error #N/A would pass for "n/a", and "none?" would be certain
        return None
    key = comparison_key(text)
    return vocabulary("flag").get(key) or vocabulary("answers").get(key)


def says_nothing(text: str) -> bool:
    """Return whether a cell says only that there is nothing: "no", "none", "n/a", 0 or a dash."""
    return answer_in(text) in ("no", "none", "not_applicable")
