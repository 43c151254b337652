"""Make a table of the JSON that survey and map tools write, so that its records go by the same rules as any rows.

These shapes are known: GeoJSON (RFC 7946), Esri's feature sets, Survey123's webhook, KoboToolbox's submissions, and
ODK Central's OData. A record is a row, numbered from 1, and its fields are the columns.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from markings.marks.parse import Raw
from markings.messages import InputError, Message, Problem, at_row, in_file, notify
from markings.readers.heading_words import ID_FIELDS, field_for_heading, is_about_other_subject
from markings.readers.table import TOO_MANY_ROWS, Table
from markings.workbooks.sheet import MAX_CELLS, MAX_ROWS, Row

_Object = dict[str, Any]
_Fields = dict[str, str]  # the text of each of a record's fields, by its heading

_RECORD_LISTS = ("features", "results", "value")  # GeoJSON and Esri; Kobo; ODK
_RECORD_HOLDERS = ("feature", "attributes", "properties")  # Survey123; Esri; GeoJSON
_SUBMISSION_IDS = ("_id", "_uuid", "_xform_id_string", "meta/instanceID", "__id")  # Kobo's, and ODK's
_NEXT_PAGE_KEYS = ("exceededTransferLimit", "next", "@odata.nextLink")  # Esri; Kobo; ODK
_ESRI_OWN_FIELDS = ("objectid", "globalid", "parentglobalid", "creationdate", "creator", "editdate", "editor")
_ODK_LINK = "@odata.navigationLink"
_REVIEW_KEYS = ("__system/reviewState", "_validation_status/uid")  # ODK; Kobo
_REJECTIONS = ("rejected", "validation_status_not_approved")
_PART_ONLY = Message(
    "survey-part-only", "The tool has more records than this file holds. Fetch the rest, or export them all as XLSX."
)
_REJECTED = Message("survey-rejected", "A reviewer has rejected this record, and it is read all the same.")


def is_survey(value: object) -> bool:
    """Return whether a JSON value has one of the tools' shapes. One of our own marks has a `kind`, and never does."""
    if not isinstance(value, dict):
        return False
    if any(key in value for key in _SUBMISSION_IDS):
        return "kind" not in value or any(key in value for key in _SUBMISSION_IDS[1:])
    has_list = any(isinstance(value.get(key), list) for key in _RECORD_LISTS)
    has_record = any(isinstance(value.get(key), dict) for key in _RECORD_HOLDERS)
    return "kind" not in value and (has_list or has_record)


def read_table(values: Iterable[Raw | Problem], name: str) -> Table:
    """Return the table of the records in a file's JSON values. Its headings are row 0.

    Raise InputError if a value is at fault, if there is no record, or if there are too many.
    """
    columns: dict[str, int] = {}  # by heading
    first_headings: dict[str, str] = {}  # by the name of a field that we know, in whichever group
    rows = []
    cell_count = 0
    records = (record for value in values for record in _records_of_value(value, name))
    for number, record in enumerate(records, 1):
        for fields in _rows_of(record, ""):
            cells = {}
            for heading, text in _under_first_headings(fields, first_headings).items():
                cells[columns.setdefault(heading, len(columns))] = text
            rows.append(Row(number, dict(sorted(cells.items()))))
            cell_count += len(cells)
            if len(rows) > MAX_ROWS or cell_count > MAX_CELLS:
                raise InputError(Problem(TOO_MANY_ROWS, name))
            _notify_doubts(fields, name, number)
    if not columns:
        raise InputError(Problem(Message("file-empty", "Is empty. Give at least one row."), name))
    headings = Row(0, {column: heading for heading, column in columns.items()})
    return Table(in_file(name), [headings], (row for row in rows if row.cells))


def _under_first_headings(fields: _Fields, first_headings: dict[str, str]) -> _Fields:
    """Return a row with each known field under the heading that it first had, as a new form may put it in a group."""
    names = Counter(map(_name_of, fields))
    moved = {}
    for heading, text in fields.items():
        name = _name_of(heading)
        is_one_field = names[name] == 1 and field_for_heading(name) not in (None, "complete")
        first = first_headings.setdefault(name, heading) if is_one_field else heading
        # Two groups may mean two things, so only a field that had no group, or has none now, is the same field.
        moved[first if name in (first, heading) else heading] = text
    return moved


def _name_of(heading: str) -> str:
    """Return a heading without its groups. A tool's own field keeps them, as does one about another subject."""
    group, _, name = heading.rpartition("/")
    return heading if heading.startswith("_") or is_about_other_subject(group) else name


def _records_of_value(value: Raw | Problem, name: str) -> Iterator[_Object]:
    if isinstance(value, Problem):
        raise InputError(value)
    for record in _records_in(value.fields, name):
        if not isinstance(record, dict):
            fault = Message("not-survey-record", "A record here is not an object with fields. Export the file again.")
            raise InputError(Problem(fault, value.place.where))
        yield record


def _records_in(value: Any, name: str) -> Iterator[Any]:
    """Yield the records in a value, without what each tool wraps them in."""
    if not isinstance(value, dict) or any(key in value for key in _SUBMISSION_IDS):
        yield value
        return
    for key in _RECORD_LISTS:
        if isinstance(value.get(key), list):
            about = value | value["properties"] if isinstance(value.get("properties"), dict) else value
            if any(about.get(sign) for sign in _NEXT_PAGE_KEYS):  # Esri's GeoJSON has it among the properties
                notify(_PART_ONLY, name)
            descriptions = _describe_esri_fields(value.get("fields"))
            for item in value[key]:
                for record in _records_in(item, name):
                    yield _as_esri_shows_it(record, descriptions)
            return
    yield _unwrapped(value)


def _unwrapped(value: _Object) -> _Object:
    """Return the fields of one feature. Survey123 keeps a feature's repeated groups beside them."""
    for key in _RECORD_HOLDERS:
        if key in value and value[key] is None:  # a feature that is only a place
            return {}
        if isinstance(value.get(key), dict):
            repeats = value.get("repeats")
            return _unwrapped(value[key]) | (repeats if isinstance(repeats, dict) else {})
    return value


def _describe_esri_fields(fields: object) -> dict[str, _Object]:
    """Return what a feature set says of each of its fields, by name."""
    if not isinstance(fields, list):
        return {}
    return {str(field.get("name")): field for field in fields if isinstance(field, dict)}


def _as_esri_shows_it(record: Any, descriptions: dict[str, _Object]) -> Any:
    """Return a record with each unknown field under its alias, and each choice from a list by its name."""
    if not descriptions or not isinstance(record, dict):
        return record
    shown = {}
    for key, value in record.items():
        description = descriptions.get(key, {})
        match description.get("domain"), value:
            case {"codedValues": [*choices]}, int() | str() if not _is_code_of_ours(key, value):
                names = [each.get("name") for each in choices if isinstance(each, dict) and each.get("code") == value]
                value = names[0] if names else value
        alias = str(description.get("alias") or key)
        keeps_name = field_for_heading(key) or alias in record or alias in shown
        shown[key if keeps_name else alias] = value
    return shown


def _is_code_of_ours(key: str, code: int | str) -> bool:
    """Return whether a choice's code is itself the value, as "A" or "AUS-1" is, so that its name only explains it."""
    return not str(code).isdigit() and field_for_heading(key) in (*ID_FIELDS, "sector", "team", "triage")


def _rows_of(record: _Object, group: str) -> list[_Fields]:
    """Return a record as one row; or, if it has repeated groups, as a row for each entry of each of them.

    A field within a group is headed "group/field", as the tools head it in their own tables.
    """
    own: _Fields = {}
    entries: list[_Fields] = []
    for key, value in record.items():
        heading = group + key
        if _is_tools_own(heading) and not heading.startswith("_"):
            heading = f"_{heading}"  # which marks it as such, even in a group named "hazards"
        if isinstance(value, dict):
            first, *others = _rows_of(value, f"{heading}/")
            if others:
                entries += [first, *others]
            else:
                own |= first
        elif _is_repeated_group(heading, value):
            for entry in map(_unwrapped, value):
                is_named_in_full = any(name.startswith(f"{key}/") for name in entry)  # as Kobo's fields are
                entries += _rows_of(entry, "" if is_named_in_full else f"{heading}/")
        elif text := _as_text(value):
            own[heading] = text
    if _has_id(own) and any(map(_has_id, entries)):  # sites within a site, or parts of a body: each has its own facts
        return [own, *(entry if _has_id(entry) else _joined(own, entry) for entry in entries)]
    return [_joined(own, entry) for entry in entries] or [own]


def _is_tools_own(heading: str) -> bool:
    group, _, name = heading.rpartition("/")
    return name.startswith("_") or "@odata." in name or (bool(group) and name.lower() in _ESRI_OWN_FIELDS)


def _has_id(fields: _Fields) -> bool:
    return any(field_for_heading(_name_of(heading)) in ("pm", "worksite", "id") for heading in fields)


def _joined(record: _Fields, entry: _Fields) -> _Fields:
    """Return an entry with the fields of its record. Where both have one, such as a date, the entry's own holds."""
    overridden = {field_for_heading(_name_of(heading)) for heading in entry} - {None, "hazards"}
    kept = {heading: text for heading, text in record.items() if field_for_heading(_name_of(heading)) not in overridden}
    return kept | entry


def _is_repeated_group(heading: str, value: Any) -> bool:
    """Return whether a value is a list of objects with some field that we know. Photographs, say, have none."""
    if heading.startswith("_") or not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        return False
    return any(field_for_heading(name.rpartition("/")[2]) for entry in value for name in _unwrapped(entry))


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(filter(None, map(_as_text, value)))
    if isinstance(value, str):
        return value.strip()
    return "" if value is None else json.dumps(value, ensure_ascii=False)


def _notify_doubts(fields: _Fields, name: str, number: int) -> None:
    if any(fields.get(key) in _REJECTIONS for key in _REVIEW_KEYS):
        notify(_REJECTED, at_row(in_file(name), number))
    # ODK leaves a repeated group out unless it is asked to expand it, and gives a link in its place.
    linked_groups = [heading[1:].removesuffix(_ODK_LINK) + "/" for heading in fields if heading.endswith(_ODK_LINK)]
    if any(not any(heading.startswith(group) for heading in fields) for group in linked_groups):
        note = Message("survey-not-expanded", "A repeated group is not in this file. Ask ODK for it with $expand=*.")
        notify(note, name)
