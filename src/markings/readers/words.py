"""Look up the words that lists use, which are in templates/words/lists.toml."""

import re
from functools import cache
from typing import Any

from markings.ids.text import comparison_key, unaccented
from markings.storage.home import DATA, read_toml

_START_LENGTH = 100  # characters in which a text's first word is looked for
_NUMBER_AFTER_WORD = re.compile(r"-?\d")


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

    It matches whole words only, but a digit may follow one.
    """
    choices = "|".join(re.escape(unaccented(word)) for word in word_lists("words")[list_name])
    return re.compile(rf"(?<![^\W_])(?:{choices})(?![^\W\d_])")


def starts_with_word(text: str, list_name: str) -> bool:
    """Return whether a text starts with any word of one list in the section [words].

    A word that runs into a number does not count, because "Total-4" would be a worksite.
    """
    start = unaccented(text[:_START_LENGTH])
    word = word_pattern(list_name).match(start)
    if not word:
        return False
    return not _NUMBER_AFTER_WORD.match(start, word.end())


def has_hazard_word(text: str) -> bool:
    """Return whether a text may tell of a hazard.

    Guess: it does if it has a word such as "gas" or "unstable", whatever the words around it.
    """
    return bool(word_pattern("hazard").search(unaccented(text)))


@cache
def no_hazard_answers() -> frozenset[str]:
    """Return the folded answers that mean there is no hazard, such as "none". The empty answer is one of them."""
    answers = word_lists("forms")["no_hazard"]
    return frozenset(["", *map(comparison_key, answers)])
