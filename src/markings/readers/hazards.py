"""Read the columns of hazards, and tell which other headings mean hazards. Such a heading is used or refused."""

import re
from functools import lru_cache
from typing import NamedTuple

from markings.ids.text import comparison_key, unaccented
from markings.readers.heading_words import field_for_heading
from markings.readers.table import MATCH_LENGTH, Cell, has_flaw
from markings.readers.words import answer_in, has_word, says_nothing, word_pattern

_SEARCHED_LENGTH = 2000  # characters of a text in which a hazard is looked for
_YES = ("yes", "present")
_NO_NAME = re.compile(r"\d\d?|[?¿]+")  # a count of hazards, or a doubt


@lru_cache(1024)
def name_under_hazards(heading: str) -> str | None:
    """Return "Gas leak" for a heading such as "Hazards/Gas leak", as survey tools head the column of each choice.

    Return None for any other heading, and for one such as "Hazards/Tehlikeler", which says the same twice.
    """
    separators = "[/:]" if " " in heading else "[/:-]"  # a hyphen parts only names in code
    start = 0
    for separator in re.finditer(separators, heading):
        group, name = heading[start : separator.start()], heading[separator.end() :].strip()
        start = separator.end()
        is_yes_or_no = answer_in(name) == "no"  # the end of "Hazards Y/N"
        if field_for_heading(group) == "hazards" and field_for_heading(name) != "hazards" and not is_yes_or_no:
            return name or None
    return None


def find_hazard_word(text: str) -> int | None:
    """Return about where a text first names a hazard, such as "gas", or None. "Danger" alone is only a heading."""
    for word in word_pattern("hazard").finditer(unaccented(text[:_SEARCHED_LENGTH])):
        if field_for_heading(word[0]) != "hazards":
            return word.start()
    return None


def would_lose_hazard(cell: Cell) -> bool:
    """Return whether an unused cell says something under a heading such as "Safety", or ticks one such as "Toxic"."""
    if cell.heading.startswith("_"):  # a survey tool's own
        return False
    if _means_hazards(cell.heading[:MATCH_LENGTH]):
        return not says_nothing(cell.text)
    return answer_in(cell.text) in _YES and has_word(cell.heading[:MATCH_LENGTH], "hazard")


@lru_cache(1024)
def _means_hazards(heading: str) -> bool:
    return has_word(heading, "hazard_heading") and not has_word(heading, "not_hazard_heading")


class SortedHazards(NamedTuple):
    """A row's cells of hazards, by what they say. "None" and its like are left out."""

    named: list[Cell]  # each with the text to paint
    unnamed: list[Cell]  # these say only that there is a hazard
    doubtful: list[Cell]  # these are in a survey's group of hazards, and may be none: "hazards/photo"


def sort_hazards(cells: list[Cell]) -> SortedHazards:
    """Sort a row's cells of hazards. A yes under a hazard's own name, such as "Gas", becomes that name."""
    written, ticked, unnamed, doubtful = [], [], [], []
    for cell in cells:
        if says_nothing(cell.text):
            continue
        heading = cell.heading[:MATCH_LENGTH]
        name = _hazard_named_by(heading)
        answer = answer_in(cell.text)
        if name and answer in _YES:
            ticked.append(cell._replace(text=name))
        elif name and find_hazard_word(name) is not None and not has_flaw(cell.text):
            ticked.append(cell._replace(text=f"{name}: {cell.text}"))  # "basement" alone would not say what is there
        elif answer in (*_YES, "degree") or _NO_NAME.fullmatch(cell.text):
            unnamed.append(cell)
        elif name and name != heading and " / " not in heading and not cell.is_named_by_user:
            doubtful.append(cell)
        else:
            written.append(cell)
    if ticked:  # a survey tool also runs all the ticked names together, in a column of their own
        written = [cell for cell in written if _has_more_than(cell.text, ticked)]
    named = [cell for cell in (*written, *ticked) if not says_nothing(cell.text)]
    return SortedHazards(named, unnamed, doubtful)


@lru_cache(1024)
def _hazard_named_by(heading: str) -> str | None:
    """Return the hazard that a yes in this column stands for, or None if its heading names none."""
    if name := name_under_hazards(heading):
        is_qualifier = field_for_heading(f"hazard {name}") == "hazards"  # such as "details" or "present"
        return None if is_qualifier else name
    if "?" in heading or field_for_heading(heading) == "hazards":
        return None
    return heading


def _has_more_than(text: str, ticked: list[Cell]) -> bool:
    """Return whether a text says anything besides the names that are ticked."""
    rest = comparison_key(text)
    for name in sorted((comparison_key(cell.text) for cell in ticked), key=len, reverse=True):
        rest = rest.replace(name, "")
    return bool(rest) or not comparison_key(text)
