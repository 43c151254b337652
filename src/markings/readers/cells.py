"""Read a cell's text as the value of its field. What the cell shows is what is read; otherwise it is refused.

Values are only tidied here, and most stay text. The models validate them later.

Functions take the `text` as it has been tidied so far, and the `cell`, which is what a workbook knows of it.
"""

import re
from functools import cache, lru_cache

from markings.ids.text import comparison_key, drop_invisible, plain_characters
from markings.messages import FieldError, Message, Source, current_place, notify
from markings.readers.date_cells import SERIAL_DIGITS, read_date, refuse_date_as_id
from markings.readers.heading_words import ID_FIELDS, mark_controls
from markings.readers.words import answer_in, vocabulary
from markings.validation.model import MAX_TEXT, explain_value
from markings.workbooks.sheet import Shown

_DATE_FIELDS = ("date", "cleared_date", "fields.date")
_OTHER_NUMBER_FIELDS = ("floor", "edition")  # numbers in a list, whatever the shape of their controls
_COUNTS = ("missing", "rescued", "recovered")
_CHOICE_FIELDS = ("kind", "status", "arrow", "zone", "language")  # each has a section in lists.toml

_MAX_LIST_LENGTH = 25 * MAX_TEXT  # characters of a cell that has several items
_MAX_PADDED_LENGTH = 2**17  # characters of an overlong cell that are looked at
_LEAST_ROUNDED_NUMBER = 1e15  # a spreadsheet keeps 15 digits
_PLAIN_TEXT = Shown("")  # stands for a cell of which nothing is known but its text

# A spreadsheet's errors as a CSV file has them, in any language: #REF!, #¿NOMBRE?, #N/A, Err:502.
_ERROR = re.compile(r"#(?:[¡¿]?[^\W\d][\w/ ]{1,16}[!?]|N/[ABD]|NV|YOK|Н/Д|FMT|#{2,})|Err:\d{3}")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?[Ee]\+\d+")
_FORMULA = re.compile(r"=[\"\w($]")
_ZERO_DECIMALS = re.compile(r"^(-?\d+)[.,]0{1,2}$")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}\.000")
_LEVEL_CAPTION = re.compile(r"(?i)^(?:(?:asr|level|n[ií]vel|niveau|seviye)[\s.:-]*)+")
# A comma parts two items only before a PM or AM number, since a hazard may have commas of its own.
_ITEM_BREAK = re.compile(r"[;|\r\n]|,(?= ?[PpAa][Mm]\W?\d)")
_TRIAGE_CAPTION = re.compile(r"(?i)^(?:[ck]at[eé]gor(?:y|[ií]a|ie?)|cat\.?|triagem?|triaje|triyaj)[ :]+")
_TRIAGE_WITH_MEANING = re.compile(r"(?s)([A-F])(?: ?[-–—:.)(=_] ?| (?=[A-Z]))[^\W\d]{3}.*")
_TRIAGE_IN_DOUBT = re.compile(r"\b(?:or|to|o|ou|and|y|et) [A-F]\b|\?")  # a second letter, or a question mark

_DITTO_MARKS = ('"', "''", "”", "“", "〃")
_ARROWS = {
    "→": "right",
    "↘": "down-right",
    "↓": "down",
    "↙": "down-left",
    "←": "left",
    "↖": "up-left",
    "↑": "up",
    "↗": "up-right",
}


def read_value(field: str, text: str, on_tag: bool, source: Source) -> object:
    """Return a cell's value for `field`: a text, a list of texts, or a bool. Raise FieldError if it cannot be trusted.

    `on_tag` is True for a line of a tag, where a date is any text. `source` is the place for any note.
    """
    # Only a workbook's cell, or a text that may be a date's serial, gives a note. The rest can come from the cache.
    may_be_serial = len(text) >= SERIAL_DIGITS and text[:SERIAL_DIGITS].isdigit()
    if type(text) is str and not may_be_serial:
        return _read_cached(field, text, on_tag)
    token = current_place.set(source)
    try:
        return _read(field, text, on_tag)
    finally:
        current_place.reset(token)


@lru_cache(1024)
def _read_cached(field: str, text: str, on_tag: bool) -> object:
    return _read(field, text, on_tag)


def _read(field: str, text: str, on_tag: bool) -> object:
    """Make the checks that all cells share, and then read the text in the way that its field needs."""
    shape = _shape_of(field)
    cell = text if isinstance(text, Shown) else _PLAIN_TEXT
    limit = _MAX_LIST_LENGTH if shape == "list" else MAX_TEXT
    if len(text) > limit:
        text = _squeeze_blanks(text, limit)
    _refuse_flaw(cell, text)
    # Programs write ="1-1" to keep a spreadsheet from changing the text.
    is_literal = text.startswith('="') and text.endswith('"')
    if is_literal:
        text = text[2:-1]
    elif text.startswith("=") and _FORMULA.match(text):
        raise FieldError(_explain_formula(text))
    if text in _DITTO_MARKS or answer_in(text) == "ditto":
        fault = Message("ditto", "{text!q} stands for the cell above. Write it out.", text=text)
        raise FieldError(fault)

    if field in ID_FIELDS:
        return _read_id(cell, text, is_literal)
    if field in _DATE_FIELDS:
        return read_date(cell, text, on_tag)
    if field == "asr":
        return _read_number(cell, _LEVEL_CAPTION.sub("", text))
    if field in _COUNTS and cell.number is None and _THOUSANDS_OR_DECIMALS.fullmatch(text):
        raise FieldError(explain_value("int_parsing", text, {}))
    if shape == "number" or field in _OTHER_NUMBER_FIELDS:
        return _read_number(cell, text)
    if shape == "flag":
        return _read_flag(text)
    if field == "entries":
        return _split_victim_entries(text)
    if shape == "list":
        return [item.strip() for item in _ITEM_BREAK.split(text) if item.strip()]
    if field == "triage":
        return _read_triage(text)
    if field in _CHOICE_FIELDS:
        return vocabulary(field).get(comparison_key(text)) or _ARROWS.get(text, str(text))
    return _read_text(cell, text)


@cache
def _shape_of(field: str) -> str:
    """Return the shape of a field's control, such as "number", "flag" or "list". An ID is always "text"."""
    if field in ID_FIELDS or field not in mark_controls():
        return "text"
    return mark_controls()[field].shape


def _squeeze_blanks(text: str, limit: int) -> str:
    """Return an overlong text with each run of blanks as one space. Raise FieldError if it is still over `limit`."""
    text = re.sub(r"[^\S\r\n]+", " ", text[:_MAX_PADDED_LENGTH])
    if len(text) > limit:
        fault = explain_value("string_too_long", text, {"max_length": limit})
        raise FieldError(fault)
    return text


def _explain_formula(text: str) -> Message:
    return Message(
        "formula-without-value",
        "{text!q} is a formula with no value. Open the file in a spreadsheet, recalculate it, and save it again.",
        text=text,
    )


def _refuse_flaw(cell: Shown, text: str) -> None:
    """Raise FieldError if a cell does not show its value.

    Guess: a text that looks like a spreadsheet's error, or like 1.2E+15, is one. A CSV file has nothing else to go by.
    """
    # The test of the first character spares most cells the pattern.
    if cell.flaw == "uncalculated":
        fault = _explain_formula(text)
    elif cell.flaw == "error" or (text[0] in "#E" and _ERROR.fullmatch(text)):
        fault = Message("error-cell", "The spreadsheet has the error {text!q} here. Mend the cell.", text=text)
    elif cell.flaw == "digits-lost" or (text[0].isdigit() and _SCIENTIFIC.fullmatch(text)):
        fault = Message(
            "digits-lost",
            "{text!q} is a number that the spreadsheet has shortened. Format the column as text, and type it again.",
            text=text,
        )
    elif cell.flaw == "unreadable":
        fault = Message("cell-unreadable", "This cell holds {text!q}, which is no value. Type it again.", text=text)
    elif cell.flaw:
        fault = Message(
            "format-hides-value",
            "This cell holds {text!q}, but its format shows something else. Format it as text, and type it again.",
            text=text,
        )
    else:
        return
    raise FieldError(fault)


def _read_id(cell: Shown, text: str, is_literal: bool) -> str:
    """Return an ID. If a number format chose its digits, it is taken as it is shown, but for any .00."""
    if not is_literal:
        refuse_date_as_id(cell, text)
    if cell.formatted and not _ZERO_DECIMALS.match(text):
        return str(text)
    return _strip_zero_decimals(drop_invisible(text))


def _strip_zero_decimals(text: str) -> str:
    """Return "17" for "17.0" or "17,00", and any other text as it is.

    Guess: one or two zeros after a point or comma are decimals. Three may be thousands.
    """
    if not text.endswith("0"):
        return text
    return _ZERO_DECIMALS.sub(r"\1", text)


def _read_number(cell: Shown, text: str) -> str:
    """Return a number as plain digits, without any separator or word that its format adds."""
    if cell.number == 0 and not any(map(str.isalnum, text)):
        return "0"  # the accounting formats show zero as a dash
    if cell.number is not None and cell.number >= 0:
        stored_digits = f"{cell.number:g}"
        shown_digits = re.sub(r"\D", "", text)
        if shown_digits == stored_digits:
            return stored_digits
    return _strip_zero_decimals(plain_characters(str(text)))


def _read_flag(text: str) -> bool:
    """Return True for a yes and False for a no, in any of our languages. Raise FieldError for anything else."""
    word = re.sub(r"[.,]0+$|[.!]$", "", text)  # "1.0" and "Yes!" are plain enough
    # Folding drops signs, and 1%, -1 and (x) are not yes. A tick has no letter or digit at all.
    is_plain = word.isalnum() or not comparison_key(word)
    meaning = answer_in(word) if is_plain else None
    if meaning not in ("yes", "no"):
        fault = Message(
            "not-yes-or-no",
            "{text!q} is not yes or no. Write yes, sí, oui or x; or no; or leave it empty.",
            text=text,
        )
        raise FieldError(fault)
    return meaning == "yes"


def _split_victim_entries(text: str) -> list[str]:
    """Return the lines of a victim marking from a text such as "L-2, D 1". Each line starts with a letter."""
    spaced = re.sub(r"[\s,;]+", " ", text)
    return re.split(r" (?=[^\W\d])", spaced)


def _read_triage(text: str) -> str:
    """Return the letter of a triage category, or else the text, for the model to refuse.

    Guess: in "A - Confirmed live", as survey tools write it, the words only explain the letter.
    """
    category = _TRIAGE_CAPTION.sub("", text)
    explained = _TRIAGE_WITH_MEANING.fullmatch(category)
    if explained and not _TRIAGE_IN_DOUBT.search(category):
        return explained[1]
    return str(category)


def _read_text(cell: Shown, text: str) -> str:
    """Return free text, with a note if it is a number whose last digits the spreadsheet may have lost."""
    if cell.number and abs(cell.number) >= _LEAST_ROUNDED_NUMBER:
        note = Message(
            "fifteen-digits", "A spreadsheet keeps only 15 digits of a number. Check the end of {text!q}.", text=text
        )
        notify(note)
    return str(text)
