"""Say which field one heading names. It must be known as a whole: nothing matches by how it starts."""

import re
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from markings.ids.text import comparison_key, unaccented
from markings.language.catalogues import languages
from markings.language.voice import Translated
from markings.marks.kinds import KINDS
from markings.readers.table import MATCH_LENGTH
from markings.readers.words import has_word, vocabulary, word_lists
from markings.validation.controls import Control, controls

ID_FIELDS = ("pm", "worksite", "id", "number")  # best first
# The number of a field on an INSARAG form, such as "E1. " or "F11_". The group is its letter.
FORM_CODE = re.compile(r"\s*([A-Za-z])[._]?\s?\d{1,2}[a-z]?(?:[.:)_-]\s*|\s+)(?=\S)")

_TEMPLATE_FIELD = re.compile(r"(?i)fields?[.:] ?(.+)")  # such as "fields.place"
_WORD = re.compile(r"[^\W\d_]+|\d+")
_BETWEEN_JOINED_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])")  # lastVisit
_NUMBER_SIGN = re.compile(r"(?i)\bn\.?[º°]|№|\bno\.|\bno (?=of |de )")  # a bare "no" may mean "not"
_HINT = re.compile(  # what says how to fill a column in
    r"""(?ix)
      \( (?: s | es ) \)                                        # Hazard(s)
    | \( \w [ ]? (?: [-–aà] | to ) [ ]? \w \)                    # (A-F), (1 to 5)
    | \( [^()]* / [^()]* \)                                     # (dd/mm)
    | \[ [^\[\]]* \]                                            # [list]
    | \b (?: y | yes | s | s[ií]m? | o | oui ) [ ]?/[ ]? n\w{0,2} \b  # Y/N
    """
)
_INSTRUCTION = re.compile(r"(?s)[:?(].*")  # what follows a numbered field's name on a form
_BETWEEN_LANGUAGES = re.compile(r"[/|\n()]| [-–] ")


class Rank(IntEnum):
    """How closely a heading names its field. Of two columns for one field, the one with the lower rank is used."""

    USER = 0  # the user said so
    NAMES_ID = 1  # "Site ID", beside which "Site" is the place's name
    EXACT = 2  # the field's own name or title
    SYNONYM = 3
    REWORDED = 4  # with a qualifier, a hint or a form's code, or in two languages
    IN_GROUP = 5  # behind the name of a survey's group


class Match(NamedTuple):
    """The field that a heading names."""

    field: str
    rank: Rank


def field_for_heading(heading: str) -> str | None:
    """Return the field that a heading names, or None if it names none."""
    match = match_heading(heading[:MATCH_LENGTH])
    return match.field if match else None


@lru_cache(4096)
def match_heading(heading: str) -> Match | None:
    """Return the field that a heading names and how closely, or None if it names none."""
    if template_field := _TEMPLATE_FIELD.fullmatch(heading):
        return Match(f"fields.{template_field[1]}", Rank.EXACT)
    if heading.startswith("_") or "%" in heading:  # a survey tool's own "_id", or a share
        return None
    match = _known_headings().get(comparison_key(heading))
    if not match and (field := _field_reworded(heading)):
        match = Match(field, Rank.REWORDED)
    if not match:
        return None
    # No field of any form means the completion line, whatever its words, and "# complete" is a count.
    if match.field == "complete" and (FORM_CODE.match(heading) or re.search("[#№]", heading)):
        return None
    if match.field in ID_FIELDS and "id" in _words_in(heading):
        return Match(match.field, Rank.NAMES_ID)
    return match


def is_about_other_subject(group: str) -> bool:
    """Return whether a survey's group is named for another time or thing, so that its fields are not the mark's."""
    return has_word(_BETWEEN_JOINED_WORDS.sub(" ", group), "other_subject")


def strip_form_code(heading: str) -> str:
    """Return a heading without the number that a form gives its field, such as "F11. "."""
    code = FORM_CODE.match(heading)
    return heading[code.end() :] if code else heading


def _field_reworded(heading: str) -> str | None:
    """Return the field for a heading that is not known letter for letter, or None."""
    name = strip_form_code(heading)
    field = _field_of_words(name) or _field_of_words(_HINT.sub("", name))
    if not field and name != heading:
        field = _field_of_words(_INSTRUCTION.sub("", name))
    return field or _field_in_two_languages(name)


def _field_of_words(text: str) -> str | None:
    """Return the field whose heading these words are, but for small words and that field's own qualifiers."""
    known = _known_headings()
    words = _words_in(text)
    if match := known.get(comparison_key(text)) or known.get("".join(words)):
        return match.field
    for field, qualifiers in _qualifiers().items():
        # A heading may have a qualifier within it, so each run of the words is tried as the heading.
        needed = [index for index, word in enumerate(words) if word not in qualifiers]
        runs = ["".join(words[needed[0] : needed[-1] + 1])] if needed else words
        if any(run in known and known[run].field == field for run in runs):
            return field
    return None


def _field_in_two_languages(heading: str) -> str | None:
    """Return the field for a heading such as "Triage / Triyaj".

    Every part must name that field, or be in another script. An unknown Latin word could change it: "Team / Contact".
    """
    if any(not _field_of_words(part) and not is_in_other_script(part) for part in _parts_of(heading)):
        return None
    return field_in_any_part(heading)


def field_in_any_part(heading: str) -> str | None:
    """Return the one field that the known parts of a heading such as "Triage / Sichtung" name, or None."""
    fields = {_field_of_words(part) for part in _parts_of(heading)} - {None}
    if fields == {"id", "worksite"}:
        return "worksite"
    return fields.pop() if len(fields) == 1 else None


def _parts_of(heading: str) -> list[str]:
    return [strip_form_code(part) for part in _BETWEEN_LANGUAGES.split(heading) if part.strip()]


def is_in_other_script(text: str) -> bool:
    """Return whether a text has letters, and none of them is Latin."""
    letters = [character for character in unaccented(text) if character.isalpha()]
    return bool(letters) and not any(letter.isascii() for letter in letters)


def _words_in(text: str) -> list[str]:
    """Return a heading's words without case or accents, and without small words such as "of"."""
    small_words = _qualifiers()["any"]
    return [word for word in _WORD.findall(unaccented(_NUMBER_SIGN.sub("nr ", text))) if word not in small_words]


@cache
def _qualifiers() -> dict[str, set[str]]:
    return {field: set(unaccented(words).split()) for field, words in word_lists("qualifiers").items()}


@cache
def mark_controls() -> dict[str, Control]:
    """Return the control of every field of every kind of mark, by the field's name.

    Where two kinds have a field of one name, the first kind's stands.
    """
    by_name: dict[str, Control] = {}
    for kind in reversed(KINDS.values()):
        by_name.update(controls(kind.model))
    return by_name


def field_names() -> list[str]:
    """Return the name of every field that a column can give."""
    return list(dict.fromkeys(match.field for match in _known_headings().values()))


@cache
def _known_headings() -> dict[str, Match]:
    """Return the match for each folded heading that we know, with its small words and without them.

    A field is known by its title in any language, by its name, and by its words in lists.toml. Of two that fold to the
    same text, the later in that order gives the field.
    """
    # A mark's `fields` are pairs, and each pair has a column of its own.
    titles = {name: control.title for name, control in mark_controls().items() if control.shape != "pairs"}
    exact = {}
    for voice in map(Translated, languages()):
        exact.update({comparison_key(voice.help(title)): name for name, title in titles.items()})
    exact.update({comparison_key(name): name for name in (*titles, *word_lists("headings"))})
    known = {}
    for field, headings in word_lists("headings").items():
        known.update({"".join(_words_in(heading)): Match(field, Rank.SYNONYM) for heading in headings})
    for key, field in (exact | vocabulary("headings")).items():
        known[key] = Match(field, Rank.EXACT if key in exact else Rank.SYNONYM)
    return known
