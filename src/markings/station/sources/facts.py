"""What a record says, stored as a JSON list with the fields of each of its marks; and how two versions differ."""

import json
import re
from contextlib import suppress
from datetime import datetime
from typing import Any

from markings.station.results.sources import Difference

_ISO_TIME = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)[\d:.]*(?:Z| UTC|[+-]\d\d:?\d\d)?")
_ESRI_EXPORTS_TIME = "%m/%d/%Y %I:%M:%S %p"


def as_json(value: object) -> str:
    """Return one spelling of a value. A source with no key knows a mark by it, so it must never change."""
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def with_number(facts: str, number: str) -> str:
    """Return the facts of a record that asks for a number, with one that it has already."""
    (fields,) = json.loads(facts)
    return as_json([fields | {"pm": number}])


def differences(before: str, now: str) -> list[Difference]:
    """Return each field in which two versions differ. The same thing in another format of one tool is no difference."""
    if before == now:
        return []
    old, new = _texts_by_field(json.loads(before)), _texts_by_field(json.loads(now))
    return [
        Difference(field=field, before=old.get(field, ""), now=new.get(field, ""))
        for field in old | new
        if _as_compared(field, old.get(field, "")) != _as_compared(field, new.get(field, ""))
    ]


def _as_compared(field: str, text: str) -> str:
    if field == "hazards":  # a webhook has the ticked choices in one text, and an export has a column for each
        return " ".join(text.replace(";", " ").casefold().split())
    if field == "fields.date":
        if parts := _ISO_TIME.fullmatch(text):
            return f"{parts[1]} {parts[2]}"
        with suppress(ValueError):
            return f"{datetime.strptime(text, _ESRI_EXPORTS_TIME):%Y-%m-%d %H:%M}"
    return text


def _texts_by_field(marks: list[dict[str, Any]]) -> dict[str, str]:
    """Return what a record's marks say, with the lines of a label under names such as fields.place."""
    values: dict[str, list[Any]] = {}
    for mark in marks:
        lines = {f"fields.{name}": text for name, text in mark.get("fields", {}).items()}
        own = {field: value for field, value in mark.items() if field != "fields"} | lines
        for field, value in own.items():
            # Of several marks, a value that moves from one to another is a change too.
            values.setdefault(field, []).append([mark.get("id", ""), value] if len(marks) > 1 else value)
    return {field: _as_text(value) for field, value in values.items()}


def _as_text(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_as_text, value))
    if isinstance(value, dict):
        return " ".join(map(_as_text, value.values()))
    return "✓" if value is True else str(value)
