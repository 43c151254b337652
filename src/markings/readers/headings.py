"""Find a table's row of headings, and the field that each heading names in English, Spanish or French."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from markings.ids.text import comparison_key
from markings.language.catalogues import languages
from markings.language.voice import Translated
from markings.marks.kinds import KINDS
from markings.messages import InputError, Message, Problem, option, suggest
from markings.readers.id_shapes import looks_like_id
from markings.readers.table import MATCH_LENGTH
from markings.readers.words import vocabulary
from markings.validation.controls import Control, controls
from markings.workbooks.sheet import Row, column_letters

IGNORE = "ignore"  # in place of a field, for a column that the user has set aside
ID_FIELDS = ("id", "worksite", "pm", "number")
# The number of a field on an INSARAG form, such as "E1. " or "F11_". The group is its letter.
FORM_CODE = re.compile(r"\s*([A-Za-z])[._]?\s?\d{1,2}[a-z]?(?:[.:)_-]\s*|\s+)(?=\S)")

_SURVEY_GROUP = re.compile(r"^(?:\w+/)+(?=[A-Za-z]\d|\w+_)|^(?:group|grp)\w*[/-]")
_TEMPLATE_FIELD = re.compile(r"(?i)fields?[.:] ?(.+)")  # such as "fields.place"
_SHARE_OR_COUNT = re.compile("[%#№]")
_BRACKETED = re.compile(r"\((?:s|es|[^()]*/[^()]*)\)|\[[^\[\]]*\]")  # such as "(s)", "(yes/no)" or "[list]"
_NUMBERED_HAZARD = re.compile(r"(hazards?|peligros?|dangers?)\d")
_MAX_COLUMNS = 1000  # in which headings are looked for
_MAX_LETTERED_COLUMNS = 100  # that the user can name by their letter


class Headings(NamedTuple):
    """A row of headings, and what they mean."""

    row: Row
    fields: dict[int, str]  # by column; a column whose heading is not known is left out
    user_columns: frozenset[int] = frozenset()  # those whose field the user gave


def find_headings(rows: Sequence[Row], columns: Mapping[str, str]) -> Headings | None:
    """Return the headings among a table's first rows, or None if it has none.

    `columns` is the user's option of that name. Raise InputError if it names an unknown field.

    Guess: the headings are the row that names the most fields, and the rows above it are titles. The search ends at
    the first ID below a row that names two or more.
    """
    user_fields = parse_user_fields(columns)
    best = None
    most_fields = 0
    for row in rows:
        candidate = read_as_headings(row, user_fields)
        if has_key_column(candidate) and len(candidate.fields) > most_fields:
            best = candidate
            most_fields = len(candidate.fields)
        elif best and most_fields > 1 and _has_id(row, best):
            break
    return best


def _has_id(row: Row, headings: Headings) -> bool:
    return any(looks_like_id(row.cells.get(column, "")) for column in id_columns(headings))


def id_columns(headings: Headings) -> list[int]:
    """Return the columns that can give an ID."""
    return [column for column, field in headings.fields.items() if field in ID_FIELDS]


def has_key_column(headings: Headings) -> bool:
    """Return whether some column with a heading could say which mark a row is."""
    return any(field in _key_fields() for column, field in headings.fields.items() if column in headings.row.cells)


@cache
def _key_fields() -> set[str]:
    """Return the fields that say which mark a row is: its kind, its ID, or what its command takes as an argument."""
    arguments = [name for name, control in mark_controls().items() if control.hints.argument]
    return {"kind", *ID_FIELDS, *arguments}


def read_as_headings(row: Row, user_fields: Mapping[str, str]) -> Headings:
    """Return what a row would mean if it were the headings. `user_fields` comes from `parse_user_fields`."""
    texts = {column: text[:MATCH_LENGTH] for column, text in row.cells.items() if column < _MAX_COLUMNS}
    user_columns = _find_user_columns(texts, user_fields)
    # The user's column for a field replaces any other, except that hazards may come from many.
    replaced = set(user_columns.values()) - {"hazards"}
    fields = {}
    for column, text in texts.items():
        field = field_for_heading(text)
        if field and field not in replaced:
            fields[column] = field
    fields.update(user_columns)
    return Headings(row, dict(sorted(fields.items())), frozenset(user_columns))


def _find_user_columns(texts: dict[int, str], user_fields: Mapping[str, str]) -> dict[int, str]:
    """Return the field of each column that the user has named: by its heading, or by its letter if it has none."""
    if not user_fields:
        return {}
    keys = {column: heading_key(text) for column, text in texts.items()}
    fields = {column: user_fields[key] for column, key in keys.items() if key in user_fields}
    for column in range(_MAX_LETTERED_COLUMNS):
        if column in texts:
            continue
        letters = column_letters(column).lower()
        if letters in user_fields and letters not in keys.values():
            fields[column] = user_fields[letters]
    return fields


def parse_user_fields(columns: Mapping[str, str]) -> dict[str, str]:
    """Return the field that the option `columns` gives to each heading, by the heading's `heading_key`.

    Either side of the user's = may be the field. Raise InputError for a field that is not known.
    """
    names = [*dict.fromkeys(_known_headings().values()), IGNORE]

    def is_field_name(text: str) -> bool:
        return text in names or text.startswith("fields.")

    user_fields = {}
    for heading, name in columns.items():
        if is_field_name(heading) and not is_field_name(name):
            heading, name = name, heading
        field = IGNORE if name == IGNORE else field_for_heading(name)
        if not field:
            fault = Message("not-column-field", "{field!q} is not a field.", field=name)
            fault = fault.then(suggest(name, names))
            raise InputError(Problem(fault, option("columns")))
        user_fields[heading_key(heading)] = field
    return user_fields


def heading_key(heading: str) -> str:
    """Return the form in which a heading is compared with the user's: folded, unless that would leave nothing."""
    return comparison_key(heading[:MATCH_LENGTH]) or heading


@lru_cache(4096)
def field_for_heading(heading: str) -> str | None:
    """Return the field that a heading names, or None if it names none."""
    if template_field := _TEMPLATE_FIELD.fullmatch(heading):
        return f"fields.{template_field[1]}"
    field = _known_headings().get(comparison_key(heading))
    if not field:
        bare_heading = strip_form_code(heading)
        field = _guess_field(bare_heading)
        if field == "complete" and bare_heading != heading:
            return None  # no field of any form means the completion line, whatever its words
    if field == "complete" and _SHARE_OR_COUNT.search(heading):
        return None  # "% complete" is a share, and "# complete" a count
    return field


def strip_form_code(heading: str) -> str:
    """Return a heading without the prefixes in "triage/F11_Category".

    INSARAG's forms number their fields, and survey tools put the name of a group in front.
    """
    heading = _SURVEY_GROUP.sub("", heading)
    code = FORM_CODE.match(heading)
    return heading[code.end() :] if code else heading


def _guess_field(heading: str) -> str | None:
    """Return the field for a heading that is not known as it was written, or None. The first guess that fits wins."""
    for guess in (
        _field_without_prefix,
        _field_without_brackets,
        _field_of_numbered_hazard,
        _field_by_start,
        _field_in_two_languages,
    ):
        if field := guess(heading):
            return field
    return None


def _field_without_prefix(heading: str) -> str | None:
    """Return the field for what is left of a heading after `strip_form_code`.

    Guess: a form's code or a survey's group does not change what a heading means.
    """
    return _known_headings().get(comparison_key(heading))


def _field_without_brackets(heading: str) -> str | None:
    """Return the field for a heading such as "Hazard(s)" or "Complete (yes/no)".

    Guess: a plural ending, a list of choices, or anything in square brackets does not change what a heading means.
    """
    return _known_headings().get(comparison_key(_BRACKETED.sub("", heading)))


def _field_of_numbered_hazard(heading: str) -> str | None:
    """Return the field for a heading such as "Hazard 2".

    Guess: it is one of several columns of hazards.
    """
    numbered = _NUMBERED_HAZARD.fullmatch(comparison_key(heading))
    return _known_headings()[numbered[1]] if numbered else None


def _field_by_start(heading: str) -> str | None:
    """Return the field for one of the forms' long questions.

    Guess: a heading that starts as a question in the section [questions] does is that question, however it goes on.
    """
    folded = comparison_key(heading)
    for start, field in vocabulary("questions").items():
        if folded.startswith(start):
            return field
    return None


def _field_in_two_languages(heading: str) -> str | None:
    """Return the field for a heading such as "Fecha/Date".

    Guess: parts around a slash or a line break translate each other, if every one is known and names the same field.
    """
    parts = [part for part in re.split(r"[/\n]", heading) if part.strip()]
    fields = {_known_headings().get(comparison_key(part)) for part in parts}
    return fields.pop() if len(fields) == 1 else None


@cache
def mark_controls() -> dict[str, Control]:
    """Return the control of every field of every kind of mark, by the field's name.

    Where two kinds have a field of one name, the first kind's stands.
    """
    by_name: dict[str, Control] = {}
    for kind in reversed(KINDS.values()):
        by_name.update(controls(kind.model))
    return by_name


@cache
def _known_headings() -> dict[str, str]:
    """Return the field for each folded heading that we know.

    A field is known by its title in any language, by its name, and by its words in lists.toml. Of two that fold to the
    same text, the later in that order stands.
    """
    # A mark's `fields` are pairs, and each pair has a column of its own.
    column_controls = {name: control for name, control in mark_controls().items() if control.shape != "pairs"}
    known = {}
    for language in languages():
        voice = Translated(language)
        for name, control in column_controls.items():
            known[comparison_key(voice.help(control.title))] = name
    for name in column_controls:
        known[comparison_key(name)] = name
    return known | vocabulary("headings")
