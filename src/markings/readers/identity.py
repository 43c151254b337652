"""Work out which kind of mark a row is, and put its whole ID together from the columns that have a part of it.

Functions here take the row's `values` by field, and the `labels` by which messages call each field's column.
"""

import re
from collections.abc import Set
from typing import Any

from markings.ids.dvi import looks_like_number, split_number, tidy_scene
from markings.ids.text import comparison_key
from markings.messages import FieldError, Message
from markings.readers.id_shapes import BARE_NUMBER

Values = dict[str, Any]

OUTRANKED = "displaced"  # the field under which the value of an ID column goes when another column outranks it

_ID_SOURCES = {  # the fields that can give each kind's ID, best first
    "tag": ["pm", "id", "number", "worksite"],
    "worksite": ["worksite", "id", "number"],
    "victim-tag": ["worksite", "id"],
    "form": ["worksite", "id"],
}
_WORKSITE_FACTS = ("asr", "rows", "triage", "hazards", "complete")
_VICTIM_NUMBER = re.compile(r"/\s*\d+$")  # the end of C-5/3
_NEARLY_DVI_NUMBER = re.compile(r"(?i)(?:[A-Z]{1,2}\d{1,3}[A-Z]?|[PA]M|M[PA])[-–_ ]\d{4}")  # such as PN44-0002
_SECTOR_CAPTION = re.compile(r"(?i)^(?:sector|secteur)\s+")
_ENDS_IN_NUMBER = re.compile(r"(.*?)[-–_ ]*\d+[-–_ ]?[A-Za-z]?")
_NUMBERED_BY_TEAM = re.compile(r"\D+\d*[-– ]\d{4}")  # a team's ID and a serial, with no sector


def infer_kind(ids: Values, filled_fields: Set[str]) -> str:
    """Return the kind of mark for a row that does not name one.

    `ids` has the values of its ID fields. Raise FieldError if nothing shows the kind, or the ID may be mistyped.
    """
    kind = _guess_kind(ids, filled_fields)
    if not kind:
        fault = Message("row-without-id", "This row has no ID. Write one, or remove the row.")
        raise FieldError(fault, "pm", "worksite")
    if kind == "worksite":
        _refuse_mistyped_number(ids.get("id", ""))
    return kind


def _guess_kind(ids: Values, filled_fields: Set[str]) -> str | None:
    """Return the kind of mark that a row's ID and filled fields suggest, or None.

    Guess: a PM or AM number makes a tag. A row that has a worksite's facts is no other kind; without them, a victim's
    number, a victim marking's lines or a status shows the kind. Any other ID is a worksite's.
    """
    if "pm" in ids or any(looks_like_number(text) for text in ids.values()):
        return "tag"
    site = ids.get("worksite") or ids.get("id")
    if filled_fields.isdisjoint(_WORKSITE_FACTS):
        has_number_column = "worksite" in ids and "number" in ids
        if site and (has_number_column or _VICTIM_NUMBER.search(site)):
            return "victim-tag"
        if "entries" in filled_fields:
            return "victim"
        if "status" in filled_fields and not site:
            return "rcm"
    if site or "number" in ids:
        return "worksite"
    return None


def _refuse_mistyped_number(text: str) -> None:
    """Raise FieldError if what would pass for a worksite's ID may be a PM or AM number.

    Guess: a short code followed by four digits is more likely a slip than a worksite.
    """
    if _NEARLY_DVI_NUMBER.match(text):
        fault = Message(
            "mistyped-number",
            "{id!q} may be a mistyped PM or AM number. Correct it, or give its kind as worksite.",
            id=text,
        )
        raise FieldError(fault, "id")


def assemble_id(kind: str, values: Values, labels: dict[str, str]) -> None:
    """Change `values` and `labels` so that the whole ID is in the field where this kind of mark has it.

    Raise FieldError if the ID is at odds with the row's sector or scene code.
    """
    source = _choose_id_source(kind, values, labels)
    if source is None:
        return
    target = "worksite" if kind == "victim-tag" else "id"
    if source != target:
        _move_id(source, target, values, labels)
    if target not in values:
        return  # the model reports it
    if kind == "victim-tag" and "number" not in values and "/" in values[target]:
        values[target], values["number"] = values[target].rsplit("/", 1)
        labels["number"] = labels[target]
    if kind == "tag" and "scene" in values:
        _add_scene_code(values)
    elif kind != "tag" and "sector" in values:
        values[target] = _with_sector(values[target], values.pop("sector"))


def _choose_id_source(kind: str, values: Values, labels: dict[str, str]) -> str | None:
    """Return the field to take the ID from, or None if no column can give one to this kind.

    If all such columns are empty, the best of them is returned, so that the fault names it.

    Guess: of several filled columns, the first in `_ID_SOURCES` has the ID. For a tag, one that looks like a PM or AM
    number comes before the rest.
    """
    sources = _ID_SOURCES.get(kind, [])
    if kind == "tag":
        for field in sources:
            if field in values and looks_like_number(values[field]):
                return field
    # With a column of worksite IDs, an empty one is a fault: a running number must not stand in for it.
    number_may_be_id = kind == "tag" or not ("worksite" in labels or "id" in labels)
    for field in sources:
        if field in values and (field != "number" or number_may_be_id):
            return field
    for field in sources:
        if field in labels:
            return field
    return None


def _move_id(source: str, target: str, values: Values, labels: dict[str, str]) -> None:
    """Move the ID from one field to another. A value that was there is kept, so that its column is named as unused."""
    if target in values:
        values[OUTRANKED] = values.pop(target)
        labels[OUTRANKED] = labels[target]
    labels[target] = labels[source]
    if source in values:
        values[target] = values.pop(source)


def _add_scene_code(values: Values) -> None:
    """Move the row's scene code into its PM number. Raise FieldError if it is bad, or the number has another."""
    try:
        number = split_number(values["id"])
    except FieldError:
        return  # the model reports it
    if number.series != "PM":
        return
    try:
        scene_code = tidy_scene(values.pop("scene"))
    except FieldError as error:
        raise FieldError(error.message, "scene") from None
    if not number.scene:
        values["id"] = str(number._replace(scene=scene_code))
    elif number.scene != scene_code:
        fault = Message(
            "two-scenes",
            "{number} does not have this row's scene, {scene!q}. Correct one of them.",
            number=number,
            scene=scene_code,
        )
        raise FieldError(fault, "scene")


def _with_sector(site: str, sector: str) -> str:
    """Return a worksite's ID, with the row's sector in front if it is a bare number.

    Raise FieldError if the ID has another sector.
    """
    sector = _SECTOR_CAPTION.sub("", sector)
    if BARE_NUMBER.fullmatch(site):
        return f"{sector}-{site}"
    if _is_in_other_sector(site, sector):
        fault = Message(
            "two-sectors",
            "{site!q} is not in this row's sector, {sector!q}. Correct one of them.",
            site=site,
            sector=sector,
        )
        raise FieldError(fault, "sector")
    return site


def _is_in_other_sector(site: str, sector: str) -> bool:
    """Return whether a worksite's ID is at odds with its row's sector.

    Guess: the Sector column has the code that IDs start with, and not a name. An ID that a team numbered has no sector.
    """
    if not _ENDS_IN_NUMBER.fullmatch(site) or _NUMBERED_BY_TEAM.fullmatch(site):
        return False
    return not comparison_key(site).startswith(comparison_key(sector))
