"""Turn a record into a draft: the fields of one mark, with the cell that each came from.

A record is flat, and a mark is not. So the row's `values`, by field, are moved to their paths in the mark, such as
("rows", 0, "team"). The `labels` are what messages call each field's column.
"""

from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from markings.ids.dvi import looks_like_number
from markings.marks.form import blank_names
from markings.marks.kinds import KINDS
from markings.marks.template import Templates
from markings.marks.worksite import split_row
from markings.messages import FieldError, FieldPath, InputError, Message, Place, Problem, Source, notify
from markings.readers.cells import read_value
from markings.readers.headings import ID_FIELDS
from markings.readers.identity import OUTRANKED, Values, assemble_id, infer_kind
from markings.readers.table import Record
from markings.validation.model import lower_case

_KIND_AND_ID_FIELDS = ("kind", *ID_FIELDS)
_ASR_ROW_FIELDS = ("team", "asr", "date")
_NESTED_PATHS: dict[str, dict[str, FieldPath]] = {  # for each kind, the fields that lie deeper in its mark
    "worksite": {"team": ("rows", 0, "team"), "asr": ("rows", 0, "asr"), "date": ("rows", 0, "date")},
    "rcm": {"cleared_team": ("cleared", "team"), "cleared_date": ("cleared", "date")},
}
_NO_SCENE_CODE = Message("scene-empty", "This row has no scene, so its number has none. Fill it in if it is known.")


class Draft(NamedTuple):
    """One mark as one row gives it, before the rows of a worksite are merged."""

    fields: Values
    place: Place
    has_unused_cells: bool = False  # the row says more than the fields do


class Drafter:
    """The maker of drafts from the records of one file, which it must be given in order."""

    def __init__(self, default_kind: str | None, unused_columns: dict[str, None], boxes: Collection[str] = ()) -> None:
        """Prepare for a file.

        `default_kind` is for rows that name no kind; with None, it is inferred. The label of each column that a row's
        kind has no use for is added to `unused_columns`. `boxes` is as for `readers.read`.
        """
        self._default_kind = default_kind
        self._unused_columns = unused_columns
        self._boxes = boxes
        self._templates = Templates()
        self._has_seen_scene_code = False

    def draft(self, record: Record, problems: list[Problem]) -> Draft | None:
        """Return a record's draft, or None if its kind or ID is at fault.

        Every fault is added to `problems`. A draft leaves out any other field whose cell is at fault.
        """
        labels = dict(record.columns)
        for field, cells in record.cells.items():
            labels[field] = cells[0].column
        # The kind and ID are read first, since the kind decides how a date is read.
        first_fields = [field for field in record.cells if field in _KIND_AND_ID_FIELDS]
        other_fields = [field for field in record.cells if field not in _KIND_AND_ID_FIELDS]
        values = _read_values(record, first_fields, problems, on_tag=False)
        if len(values) < len(first_fields):
            return None
        try:
            kind = self._take_kind(record, values)
            values |= _read_values(record, other_fields, problems, on_tag=kind in ("tag", "victim-tag"))
            if kind not in KINDS:  # validation refuses it, and suggests a kind
                place = Place(record.table, "", {("kind",): labels["kind"]}, record.row)
                return Draft({"kind": kind}, place)
            self._notify_missing_scene_code(record, values)
            assemble_id(kind, values, labels)
        except FieldError as error:
            source = record.source(_column_at_fault(error, labels))
            problems.append(Problem(error.message, source.where))
            return None
        return self._arrange(kind, record, values, labels, problems)

    def _take_kind(self, record: Record, values: Values) -> str:
        """Return the row's kind of mark, which is taken out of `values`. Raise FieldError if it cannot be told."""
        named_kind = values.pop("kind", None) or self._default_kind
        if named_kind:
            return str(lower_case(named_kind))
        return infer_kind(values, record.cells.keys())

    def _notify_missing_scene_code(self, record: Record, values: Values) -> None:
        """Give a note if a number has no scene code, though a row above had one.

        People write a scene code on a group's first row alone, and it is not carried down.
        """
        if "scene" in values:
            self._has_seen_scene_code = True
        elif self._has_seen_scene_code and "scene" in record.columns:
            number = values.get("pm") or values.get("id", "")
            if looks_like_number(number) and number[-1].isdigit():
                notify(_NO_SCENE_CODE, record.source(record.columns["scene"]).where)

    def _arrange(
        self, kind: str, record: Record, values: Values, labels: dict[str, str], problems: list[Problem]
    ) -> Draft:
        """Return the draft in which each of the row's values has its place in this kind of mark."""
        extra_paths: dict[FieldPath, str] = {}  # the field behind each path that `_NESTED_PATHS` does not have
        fields = self._mark_fields(kind, values, labels, extra_paths)
        if self._boxes and record.boxes:
            fields["fields"] = {**record.boxes, **fields.get("fields", {})}
        if kind == "worksite":
            fields["rows"] = _asr_rows(record, values, extra_paths, problems)
        label_by_path = _label_paths(kind, tuple(labels.items()), tuple(extra_paths.items()))
        place = Place(record.table, "", label_by_path, record.row)
        return Draft(fields, place, record.has_unused_cells or self._has_unused_value(values, labels))

    def _has_unused_value(self, values: Values, labels: dict[str, str]) -> bool:
        """Return whether any value is in an unused column. An ID that another outranks is no fact, so not that one."""
        if not self._unused_columns:
            return False
        return any(labels[field] in self._unused_columns for field in values if field != OUTRANKED)

    def _mark_fields(
        self, kind: str, values: Values, labels: dict[str, str], extra_paths: dict[FieldPath, str]
    ) -> Values:
        """Return the mark's fields, all but a worksite's ASR rows. A value with no place makes its column unused."""
        model_fields = _model_fields(kind)
        nested_paths = _NESTED_PATHS.get(kind, {})
        has_lines = "fields" in model_fields  # a tag or a form has lines to fill in
        line_names = self._line_names(kind, values) if has_lines else []
        fields: Values = {"kind": kind}
        for field, value in values.items():
            if field in model_fields and field != "rows":
                fields[field] = value
                continue
            name = field.removeprefix("fields.")
            fills_box = name in self._boxes and field not in nested_paths
            fills_line = has_lines and (field.startswith("fields.") or name in line_names)
            is_for_asr_row = kind == "worksite" and (field == "rows" or field in _ASR_ROW_FIELDS)
            if kind == "rcm" and field in nested_paths:
                fields.setdefault("cleared", {})[field.removeprefix("cleared_")] = value
            elif fills_box or fills_line:
                fields.setdefault("fields", {})[name] = value
                extra_paths["fields", name] = field
            elif not is_for_asr_row:
                self._unused_columns[labels[field]] = None
        return fields

    def _line_names(self, kind: str, values: Values) -> list[str]:
        """Return the names of the lines that can be filled in on this row's tag or form."""
        if kind == "form":
            return [name for form in ("triage", "report", "extrication") for name in blank_names(form)]
        template = values.get("template", _default_template(kind, values))
        try:
            return self._templates[str(lower_case(template))].fields
        except (FieldError, InputError):
            return []  # drawing reports it, with its place


def _default_template(kind: str, values: Values) -> str:
    if kind != "tag":
        return "victim"
    is_ante_mortem = values.get("id", "").upper().startswith("AM")
    return "file" if is_ante_mortem else "body"


def _column_at_fault(error: FieldError, labels: dict[str, str]) -> str:
    """Return the column to name for a fault in a row's kind or ID: the first that the table has, or else ""."""
    for field in (*error.path, *ID_FIELDS, "kind"):
        if field in labels:
            return labels[field]
    return ""


def _read_values(record: Record, fields: list[str], problems: list[Problem], *, on_tag: bool) -> Values:
    """Return the value of each of `fields`. A cell that is at fault is left out, and added to `problems`."""
    values: Values = {}
    for field in fields:
        for text, column in record.cells[field]:
            source = Source(record.table, record.row, column)
            try:
                value = read_value(field, text, on_tag, source)
            except FieldError as error:
                problems.append(Problem(error.message, source.where))
                continue
            if field in values:
                # Several columns make one list. It must be a new one, as `read_value` caches what it returns.
                value = values[field] + value
            values[field] = value
    return values


def _asr_rows(
    record: Record, values: Values, extra_paths: dict[FieldPath, str], problems: list[Problem]
) -> list[Values]:
    """Return a worksite's ASR rows: one from its team, level and date, and then those of its "rows" column."""
    first_row = {field: values[field] for field in _ASR_ROW_FIELDS if field in values}
    rows = [first_row] if first_row else []
    for text in values.get("rows", ()):
        try:
            row = split_row(text)
        except FieldError as error:
            problems.append(Problem(error.message, record.source(record.columns["rows"]).where))
            continue
        for field in _ASR_ROW_FIELDS:
            extra_paths["rows", len(rows), field] = "rows"
        rows.append(row)
    for field in _ASR_ROW_FIELDS:
        if field in record.cells and field not in values:
            return []  # that cell's fault is reported already, and the model would report it again as missing
    return rows


@cache
def _model_fields(kind: str) -> set[str]:
    return set(KINDS[kind].model.model_fields)


@lru_cache(256)  # most rows share the result
def _label_paths(
    kind: str, label_items: tuple[tuple[str, str], ...], extra_path_items: tuple[tuple[FieldPath, str], ...]
) -> dict[FieldPath, str]:
    """Return the column's label for each path in a mark. The two dicts come as their items, which can be hashed."""
    labels = dict(label_items)
    field_by_path: dict[FieldPath, str] = {(field,): field for field in labels}
    for field, path in _NESTED_PATHS.get(kind, {}).items():
        field_by_path[path] = field
    field_by_path.update(extra_path_items)
    return {path: labels[field] for path, field in field_by_path.items() if field in labels}
