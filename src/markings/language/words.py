"""The words that go on paper and on the web page: TOML tables of English, each text of which is translated."""

import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from markings.language.catalogues import SOURCE, catalogue, check_language
from markings.messages import FieldError, Message
from markings.storage.home import DATA, home, read_toml

Table = dict[str, Any]
TABLES = {
    "paper": DATA / "templates" / "words" / "paper.toml",
    "page": DATA / "templates" / "words" / "page.toml",
}

_LEFT_TO_RIGHT_MARK = "\u200e"
_RIGHT_TO_LEFT_MARK = "\u200f"


def check_captions(language: str) -> str:
    """Return the language of captions, tidied. Raise FieldError unless it is one language, or two as in ar+en."""
    if language == SOURCE:
        return language
    codes = [code.strip("-") for code in language.split("+")]
    has_repeat = len(set(codes)) < len(codes)
    if len(codes) > 2 or has_repeat:
        fault = Message(
            "not-languages",
            "{language!q} is not one language or two. Write one such as es, or two such as ar+en.",
            language=language,
        )
        raise FieldError(fault)
    return "+".join(check_language(code) for code in codes)


def words(language: str, table: str = "paper") -> Table:
    """Return one of TABLES in a language, or in the first if two are named. Callers must not alter it."""
    first_language = language.partition("+")[0]
    return _translate_table(first_language, table, home())


def words_per_language(language: str) -> list[Table]:
    """Return the words for paper in each language that is named: one table for es, and two for ar+en."""
    return [words(code) for code in language.split("+")]


def side_by_side(texts: Iterable[str]) -> str:
    """Return the texts joined by slashes, without those that are empty or repeated.

    If one of several runs right to left, each is marked with its own direction. Beside Arabic, "1 × 3 s" would
    otherwise be read from the wrong end.
    """
    distinct = list(dict.fromkeys(text for text in texts if text))
    if len(distinct) > 1 and any(_has_right_to_left(text) for text in distinct):
        distinct = [_mark_direction(text) for text in distinct]
    return " / ".join(distinct)


def _mark_direction(text: str) -> str:
    mark = _RIGHT_TO_LEFT_MARK if _has_right_to_left(text) else _LEFT_TO_RIGHT_MARK
    return f"{mark}{text}{mark}"


def _has_right_to_left(text: str) -> bool:
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)


@cache
def _translate_table(language: str, table: str, _home_folder: Path) -> Table:
    """Return a table translated. The home folder is part of the cache's key, as it may have catalogues of its own."""
    english = read_toml(TABLES[table])
    translated: Table = map_leaves(english, table, catalogue(language).pgettext)
    return translated


def map_leaves(value: Any, context: str, change: Callable[[str, str], str]) -> Any:
    """Return a copy of nested tables and lists, with `change(context, text)` in place of each text that is not empty.

    A text's context is its path, such as paper.tag.body, and the `context` given here starts that path. The items of
    a list are numbered from 1.
    """
    if isinstance(value, dict):
        return {key: map_leaves(inner, f"{context}.{key}", change) for key, inner in value.items()}
    if isinstance(value, list):
        return [map_leaves(inner, f"{context}.{number}", change) for number, inner in enumerate(value, 1)]
    if not value:
        return value
    return change(context, value)
