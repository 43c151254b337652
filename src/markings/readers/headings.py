"""Which field each column holds, from its heading in English, Spanish or French."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from markings.home import DATA, read_toml
from markings.ids.text import fold
from markings.problems import InputError, Problem, quote, suggest
from markings.readers.table import HEAD, text_of

IGNORE = "ignore"
_KEYS = {"kind", "id", "worksite", "pm", "number", "status", "entries", "text", "side", "quadrant", "floor", "zone"}
_FORM_CODE = re.compile(r"^\s*[A-Z]\.?\s?\d{1,2}[a-z]?[.:)]?\s+|^\s*[A-Z]\.?\d{1,2}\.")


class Headings(NamedTuple):
    row: int
    fields: dict[int, str]


@cache
def vocabulary(section: str) -> dict[str, str]:
    """Each folded word of one section of lists.toml, and what it stands for."""
    table = read_toml(DATA / "templates" / "words" / "lists.toml")[section]
    return {fold(word): meaning for meaning, others in table.items() for word in (meaning, *others)}


@lru_cache(4096)
def field_of(heading: str) -> str | None:
    if own := re.fullmatch(r"(?i)fields?[.:] ?(.+)", heading):
        return f"fields.{own[1]}"
    known = vocabulary("headings")
    if found := known.get(fold(heading)):
        return found
    # INSARAG's forms number their fields, and give two languages: "E1. ID área de trabajo/Worksite ID".
    bare = _FORM_CODE.sub("", heading)
    if found := known.get(fold(bare)) or known.get(fold(re.sub(r"\((?:s|es|[^()]*/[^()]*)\)", "", bare))):
        return found
    if numbered := re.fullmatch(r"(hazards?|peligros?|dangers?)\d", fold(bare)):
        return known[numbered[1]]
    halves = {known.get(fold(half)) for half in re.split(r"[/\n]", bare) if half.strip()}
    return halves.pop() if len(halves) == 1 else None


def mapped_columns(columns: Mapping[str, str]) -> dict[str, str]:
    """The user's own headings, folded, with their fields. Either side of the = may be the field."""
    names = [*dict.fromkeys(vocabulary("headings").values()), IGNORE]
    found = {}
    for heading, field in columns.items():
        if not (field in names or field.startswith("fields.")) and (heading in names or heading.startswith("fields.")):
            heading, field = field, heading
        meaning = IGNORE if field == IGNORE else field_of(field)
        if not meaning:
            raise InputError(Problem(f"{quote(field)} is not a field. {suggest(field, names)}", "--column"))
        found[fold(heading) or heading] = meaning
    return found


def find_headings(rows: Sequence[Sequence[object]], columns: Mapping[str, str]) -> Headings | None:
    """The row near the top that names the most fields. Rows above it are titles."""
    mapped = mapped_columns(columns)
    best = None
    for index, row in enumerate(rows[:HEAD]):
        texts = {
            n: text for n, cell in enumerate(row[:1000]) if isinstance(cell, str) and (text := text_of(cell)[:200])
        }
        own = {n: mapped[key] for n, text in texts.items() if (key := fold(text) or text) in mapped}
        known = {n: field for n, text in texts.items() if (field := field_of(text)) and field not in own.values()}
        fields = dict(sorted((known | own).items()))
        if _KEYS.intersection(fields.values()) and len(fields) > (len(best.fields) if best else 0):
            best = Headings(index, fields)
    return best
