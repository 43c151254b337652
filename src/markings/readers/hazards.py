"""Read the columns of hazards, and tell which other headings mean hazards. Such a heading is used or refused."""

import re
from functools import lru_cache

from markings.ids.text import comparison_key
from markings.readers.heading_words import field_for_heading
from markings.readers.table import MATCH_LENGTH, Cell
from markings.readers.words import answer_in, has_word, says_nothing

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


@lru_cache(1024)
def means_hazards(heading: str) -> bool:
    """Return whether a heading has a word such as "safety" or "gas", in any of the languages that go on paper."""
    heading = heading[:MATCH_LENGTH]
    return has_word(heading, "hazard_heading") and not has_word(heading, "not_hazard_heading")


def sort_hazards(cells: list[Cell]) -> tuple[list[Cell], list[Cell]]:
    """Return the cells of a row that name a hazard, and those that say only that there is one.

    "None" and its like are left out. A yes under a hazard's own name, such as "Gas", becomes that name.
    """
    written, ticked, unnamed = [], [], []
    for cell in cells:
        if says_nothing(cell.text):
            continue
        answer = answer_in(cell.text)
        if answer == "yes" and (name := _hazard_named_by(cell.heading)):
            ticked.append(cell._replace(text=name))
        elif answer in ("yes", "degree") or _NO_NAME.fullmatch(cell.text):
            unnamed.append(cell)
        else:
            written.append(cell)
    if ticked:  # a survey tool also runs all the ticked names together, in a column of their own
        written = [cell for cell in written if _has_more_than(cell.text, ticked)]
    return [cell for cell in (*written, *ticked) if not says_nothing(cell.text)], unnamed


def _hazard_named_by(heading: str) -> str | None:
    """Return the hazard that a yes in this column stands for, or None if its heading names none."""
    heading = heading[:MATCH_LENGTH]
    if name := name_under_hazards(heading):
        return name
    if "?" in heading or field_for_heading(heading) == "hazards":
        return None
    return heading


def _has_more_than(text: str, ticked: list[Cell]) -> bool:
    """Return whether a text says anything besides the names that are ticked."""
    rest = comparison_key(text)
    for name in sorted((comparison_key(cell.text) for cell in ticked), key=len, reverse=True):
        rest = rest.replace(name, "")
    return bool(rest) or not comparison_key(text)
