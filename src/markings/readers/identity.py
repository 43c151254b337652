"""Work out which kind of mark a row is, which column has its ID, and what its sector or scene adds to that."""

import re
from collections.abc import Iterable

from markings.ids.dvi import looks_like_number, split_number, tidy_scene
from markings.ids.exercise import is_exercise_number
from markings.ids.text import comparison_key, unaccented
from markings.messages import FieldError, InputError, Message, Problem
from markings.readers.heading_words import ID_FIELDS
from markings.readers.id_shapes import BARE_NUMBER, SECTOR_WORKSITE, looks_like_full_id
from markings.readers.table import MATCH_LENGTH, Record
from markings.readers.words import vocabulary, word_pattern

_ID_SOURCES = {  # the fields that can give each kind's ID, best first
    "tag": ["pm", "id", "number", "worksite"],
    "worksite": ["worksite", "id", "number"],
    "victim-tag": ["worksite", "id"],
    "form": ["worksite", "id"],
    "label": ["id", "pm", "worksite", "number"],
}
_WORKSITE_FACTS = ("asr", "rows", "triage", "hazards", "complete", "missing", "rescued", "recovered")
_VICTIM_NUMBER = re.compile(r"/\s*\d+$")  # the end of C-5/3
_NEARLY_DVI_NUMBER = re.compile(r"(?i)(?:[A-Z]{1,2}\d{1,3}[A-Z]?|[PA]M|M[PA])[-–_ ]\d{4}")  # such as PN44-0002
_SECTOR_AND_NUMBER = re.compile(r"(?P<sector>\D+?)[-–_ ]*\d{1,3}[-–_ ]?[A-Za-z]?")


def _id_texts(record: Record) -> dict[str, str]:
    """Return the text of each filled ID cell, by its field, to be looked at. Only the one that is used is read."""
    texts = {field: record.text(field)[:MATCH_LENGTH] for field in ID_FIELDS if field in record.cells}
    return {field: text.removeprefix('="').removesuffix('"') for field, text in texts.items()}


def infer_kind(record: Record) -> str:
    """Return the kind of mark for a row that does not name one. Raise FieldError if it has no ID, or a mistyped one.

    A PM or AM number makes a tag. A row with a worksite's facts is no other kind; without them, a victim's number, a
    victim marking's lines or a status shows the kind. Any other ID is a worksite's.
    """
    ids = _id_texts(record)
    if "pm" in ids or any(looks_like_number(text) or is_exercise_number(text) for text in ids.values()):
        return "tag"
    site = ids.get("worksite") or ids.get("id")
    if record.cells.keys().isdisjoint(_WORKSITE_FACTS):
        # In a list of worksites, a column of numbers only counts the rows.
        has_victim_number = {"worksite", "number"} <= ids.keys() and record.columns.keys().isdisjoint(_WORKSITE_FACTS)
        if site and (has_victim_number or _VICTIM_NUMBER.search(site)):
            return "victim-tag"
        if "entries" in record.cells:
            return "victim"
        if not site and comparison_key(record.text("status")[:MATCH_LENGTH]) in vocabulary("status"):
            return "rcm"
    best_field = next((field for field in ID_FIELDS if field in record.columns), None)
    if not best_field and "kind" not in record.columns:
        headings = [cell.heading for cell in record.unused]
        raise InputError(Problem(explain_no_id_column(headings), record.source().where))
    if not any(field == best_field or not text.isdigit() for field, text in ids.items()):
        fault = Message("row-without-id", "This row has no ID. Write one, or remove the row.")
        raise FieldError(fault, *ID_FIELDS)
    if _NEARLY_DVI_NUMBER.match(ids.get("id", "")):  # more likely a slip than a worksite
        fault = Message(
            "mistyped-number",
            "{id!q} may be a mistyped PM or AM number. Correct it, or give its kind as worksite.",
            id=ids["id"],
        )
        raise FieldError(fault, "id")
    return "worksite"


def explain_no_id_column(first_texts: Iterable[str]) -> Message:
    """Return the fault for a list that starts with these texts, and has no heading that we know for an ID."""
    return Message(
        "no-id-column",
        'No column of IDs was found; the list starts {first!q}. Head one "id", or name yours with '
        '`columns` "HEADING=id".',
        first=", ".join(first_texts),
    )


def choose_id_field(kind: str, record: Record) -> str | None:
    """Return the field to take the ID from, or None if no column can give one to this kind.

    It is the best column that has a whole ID; or else the best that is filled; or else the best, for a fault to name.
    """
    sources = [field for field in _ID_SOURCES.get(kind, []) if field in record.columns]
    if len(sources) < 2:
        return sources[0] if sources else None
    ids = _id_texts(record)
    is_whole_id = looks_like_number if kind == "tag" else looks_like_full_id
    whole = [field for field in sources if is_whole_id(ids.get(field, ""))]
    filled = [field for field in sources if field in ids and field != "number"]  # which only counts the rows
    return (whole or filled or sources)[0]


def refuse_running_number(site: str, record: Record) -> None:
    """Raise FieldError if a worksite's ID is a bare number, and another cell has what may be its real ID."""
    if not site.isdigit():
        return
    for cell in (*record.unused, *(cells[0] for cells in record.cells.values())):
        if SECTOR_WORKSITE.fullmatch(cell.text) or looks_like_number(cell.text):
            fault = Message(
                "may-be-the-id",
                '{text!q} looks like the worksite\'s ID, and its column is not used. Give `columns` "{heading}=id", or '
                '"{heading}=ignore".',
                text=cell.text,
                heading=cell.heading or cell.column,
            )
            raise FieldError(fault)


def with_scene(text: str, scene: str) -> str | None:
    """Return a PM number with the row's scene code in it, or None for a number that takes no scene.

    Raise FieldError if the code is bad, or the number has another.
    """
    try:
        number = split_number(text)
    except FieldError:
        return text  # the model reports it
    if number.series != "PM":
        return None
    try:
        scene_code = tidy_scene(scene)
    except FieldError as error:
        raise FieldError(error.message, "scene") from None
    if number.scene and number.scene != scene_code:
        fault = Message(
            "two-scenes",
            "{number} does not have this row's scene, {scene!q}. Correct one of them.",
            number=number,
            scene=scene_code,
        )
        raise FieldError(fault, "scene")
    return text if number.scene else str(number._replace(scene=scene_code))


def with_sector(site: str, sector: str) -> str | None:
    """Return a worksite's ID with the row's sector in it. Raise FieldError if it has another sector.

    Return None if the two cannot be compared: the sector has a name, such as "North", and the ID a letter.
    """
    caption, _, rest = sector.partition(" ")
    if rest and word_pattern("sector").fullmatch(unaccented(caption)):
        sector = rest.strip()
    if BARE_NUMBER.fullmatch(site):
        return f"{sector}-{site}"
    if comparison_key(site).startswith(comparison_key(sector)):
        return site
    parts = _SECTOR_AND_NUMBER.fullmatch(site)
    if not parts or (len(parts["sector"]) == 1) != (len(sector) == 1 and sector.isalpha()):
        return None
    fault = Message(
        "two-sectors",
        "{site!q} is not in this row's sector, {sector!q}. Correct one of them.",
        site=site,
        sector=sector,
    )
    raise FieldError(fault, "sector")
