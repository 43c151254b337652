"""The direction of each character in a line, by the Unicode Bidirectional Algorithm (Unicode Annex 9).

Rules such as X9 are that annex's, and so are the character types: L is a left-to-right letter, R and AL are
right-to-left ones, and EN and AN are European and Arabic digits. Text at an odd embedding level runs right to left.
"""

import re
import unicodedata
from typing import Any

# Invisible characters that count as a letter of each direction.
LEFT_TO_RIGHT_MARK = "\u200e"
RIGHT_TO_LEFT_MARK = "\u200f"

_RIGHT_TO_LEFT_TYPES = ("R", "AL")
_CLOSING_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_ID_OR_DATE = (
    r"[A-Za-z]*[0-9][0-9A-Za-z]*(?:[-/.:][0-9A-Za-z]+)+"  # parts joined by punctuation, as in 17-3
    r"|[0-9]+[A-Za-z]+"  # digits and then letters, as in 19Oct
)

_Character = dict[str, Any]  # python-bidi's record of one, with the keys "ch", "type" and "level"


def embedding_levels(text: str) -> list[int]:
    """Return the embedding level of each character. The first letter sets the direction of the line."""
    if not _has_type(text, (*_RIGHT_TO_LEFT_TYPES, "AN")):
        return [0] * len(text)
    from bidi import algorithm  # only here, so that left-to-right text does not wait for it

    # python-bidi's public get_display gives only the reordered text, and shaping needs the levels. So the steps of its
    # algorithm are called one by one. They are not documented, and any release may change them.
    level = base_level(text)
    base_direction = "R" if level else "L"
    storage = algorithm.get_empty_storage()
    storage.update(base_level=level, base_dir=base_direction)
    algorithm.get_embedding_levels(text, storage)
    for character in storage["chars"]:
        # Rule X9 would remove joiners, but they steer shaping. As non-spacing marks they stay with their letter.
        if character["type"] in ("BN", ""):
            character["type"] = "NSM"
    algorithm.explicit_embed_and_overrides(storage)
    algorithm.resolve_weak_types(storage)
    _resolve_brackets(storage["chars"], base_direction)
    algorithm.resolve_neutral_types(storage, debug=False)
    algorithm.resolve_implicit_levels(storage, debug=False)
    return [character["level"] for character in storage["chars"]]


def base_level(text: str) -> int:
    """Return 1 if the first letter of the text runs right to left, and otherwise 0 (rules P2 and P3)."""
    for character in text:
        bidi_type = unicodedata.bidirectional(character)
        if bidi_type == "L":
            return 0
        if bidi_type in _RIGHT_TO_LEFT_TYPES:
            return 1
    return 0


def _has_type(text: str, bidi_types: tuple[str, ...]) -> bool:
    return any(unicodedata.bidirectional(character) in bidi_types for character in text)


def _resolve_brackets(characters: list[_Character], embedding_direction: str) -> None:
    """Give both brackets of each pair one direction, in place (rule N0).

    The implementation in python-bidi that gives levels is older than this rule.
    """
    for opening, closing in _bracket_pairs(characters):
        inside = _strong_directions(characters[opening:closing])
        if not inside:
            continue
        before = _strong_directions(characters[:opening])
        direction = embedding_direction
        if before and embedding_direction not in inside:
            direction = before[-1]
        characters[opening]["type"] = direction
        characters[closing]["type"] = direction


def _bracket_pairs(characters: list[_Character]) -> list[tuple[int, int]]:
    """Return the indexes of each opening bracket and of its closing one, in the order of opening."""
    unclosed: list[int] = []
    pairs = []
    for index, character in enumerate(characters):
        if character["ch"] in _CLOSING_BRACKETS:
            unclosed.append(index)
        elif unclosed:
            innermost = characters[unclosed[-1]]["ch"]
            if character["ch"] == _CLOSING_BRACKETS[innermost]:
                pairs.append((unclosed.pop(), index))
    return sorted(pairs)


def _strong_directions(characters: list[_Character]) -> list[str]:
    """Return "L" or "R" for each character that has a direction. Rule N0 counts digits as R."""
    directions = []
    for character in characters:
        if character["type"] == "L":
            directions.append("L")
        elif character["type"] in ("R", "EN", "AN"):
            directions.append("R")
    return directions


def visual_order(run_levels: list[int]) -> list[int]:
    """Return the indexes of a line's runs from left to right, given the level of each (rule L2).

    From the highest level down to 1, every stretch of runs at that level or above is reversed.
    """
    order = list(range(len(run_levels)))
    for level in range(max(run_levels, default=0), 0, -1):
        start = 0
        for end in range(len(order) + 1):
            if end == len(order) or run_levels[order[end]] < level:
                order[start:end] = reversed(order[start:end])
                start = end + 1
    return order


def protect_ids(text: str) -> str:
    """Return the text with its IDs and dates marked as left to right, if it has right-to-left words.

    Among such words, 17-3 or 19Oct would otherwise have its parts swapped.
    """
    if text.isascii() or not _has_type(text, _RIGHT_TO_LEFT_TYPES):
        return text
    return re.sub(_ID_OR_DATE, rf"{LEFT_TO_RIGHT_MARK}\g<0>{LEFT_TO_RIGHT_MARK}", text)


def join_caption(caption: str, value: str) -> str:
    """Return "caption: value", or only the one that is not empty.

    The value stays in one piece, and in its own order, whichever way the caption runs.
    """
    if not (caption and value):
        return protect_ids(caption or value)
    if base_level(value):
        return protect_ids(f"{RIGHT_TO_LEFT_MARK}{caption}: {RIGHT_TO_LEFT_MARK}{value}")
    if _has_type(caption, _RIGHT_TO_LEFT_TYPES):
        return f"{protect_ids(caption)}: {LEFT_TO_RIGHT_MARK}{value}{LEFT_TO_RIGHT_MARK}"
    return f"{caption}: {value}"
