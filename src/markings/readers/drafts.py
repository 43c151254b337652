"""Turn a record into a draft: the fields of one mark, with the cell that each came from.

A record is flat, and a mark is not. So each field is given its *path* in the mark, such as ("cleared", "team"). A field
that has none in this kind of mark is unused, and its cell is never read, so no flaw in it matters.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from markings.ids.text import comparison_key
from markings.marks.form import blank_names
from markings.marks.kinds import KINDS
from markings.marks.template import Templates
from markings.marks.worksite import split_row
from markings.messages import FieldError, FieldPath, InputError, Message, Place, Problem, notify
from markings.readers import identity
from markings.readers.account import Account
from markings.readers.cells import read_value
from markings.readers.hazards import sort_hazards
from markings.readers.heading_words import ID_FIELDS, mark_controls
from markings.readers.table import MATCH_LENGTH, Cell, Record
from markings.readers.words import answer_in
from markings.validation.model import lower_case

Values = dict[str, Any]

_ASR_ROW_FIELDS = ("team", "asr", "date")
_TAG_KINDS = ("tag", "victim-tag", "label")
_USUAL_TEMPLATES = {"tag": "body", "victim-tag": "victim", "label": "place"}
_NO_SCENE_CODE = Message("scene-empty", "This row has no scene, so its number has none. Fill it in if it is known.")
_NO_ASR_ROW = Message("no-asr-row", "A team or a date with no ASR level makes no row on the marking.")


class Draft(NamedTuple):
    """One mark as one row gives it, before the rows of a worksite are merged."""

    fields: Values
    place: Place
    has_unused_cells: bool = False  # the row says more than the fields do
    lone_date: Cell | None = None  # a worksite's date that is in no ASR row, and says only how new the row is


class _Shape(NamedTuple):
    """All that decides where a row's fields go."""

    kind: str
    id_field: str | None
    has_asr_row: bool
    lines: tuple[str, ...]  # the names of the lines or boxes that can be filled in


class Drafter:
    """The maker of drafts from the records of one file, which it must be given in order."""

    def __init__(
        self, default_kind: str | None, account: Account, boxes: Collection[str] = (), template: str | None = None
    ) -> None:
        """Prepare for a file. `default_kind` and `template` are for rows that name none.

        `boxes` is as for `readers.read`.
        """
        self._default_template = template
        self.problems: list[Problem] = []
        self._default_kind = default_kind
        self._account = account
        self._boxes = tuple(boxes)
        self._templates = Templates()
        self._has_seen_scene_code = False

    def draft(self, record: Record) -> Draft | None:
        """Return a record's draft, or None if its kind or ID is at fault.

        Every fault is added to `problems`, and a draft leaves out any other field whose cell is at fault. Raise
        InputError if a field that is used has two columns, or none.
        """
        _drop_blanks(record)
        try:
            kind = self._kind_of(record)
            if kind not in KINDS:  # validation refuses it, and suggests a kind
                return Draft({"kind": kind}, Place(record.table, "", {("kind",): record.columns["kind"]}, record.row))
            id_field = identity.choose_id_field(kind, record)
            fields = {"kind": kind} | self._take_id(kind, id_field, record)
        except FieldError as error:
            at_fault = [record.columns[field] for field in (*error.path, *ID_FIELDS, "kind") if field in record.columns]
            self.problems.append(Problem(error.message, record.source(*at_fault[:1]).where))
            return None
        # No level is supplied: a team with a date makes a row, which is refused if it has none.
        has_asr_row = "asr" in record.cells or ("team" in record.cells and "date" in record.cells)
        lines = self._lines(kind, fields, record)
        if kind == "label":
            record = _with_lines_by_heading(record, lines)
        return self._fill_in(fields, _Shape(kind, id_field, has_asr_row, lines), record)

    def draft_for_new_number(self, record: Record, lines: Collection[str]) -> Draft:
        """Return what a record says of a tag that has no number yet: its `lines`, its scene and its other numbers."""
        _drop_blanks(record)
        record = _with_lines_by_heading(record, lines)
        fields: Values = {}
        if "scene" in record.cells and (scene := self._read_cells(record, "scene", "tag")):
            fields["scene"] = scene
        used: dict[str, list[Cell]] = {}
        unused = list(record.unused)
        for field, cells in record.cells.items():
            if field in ("related", "also", "count") or field.removeprefix("fields.") in lines:
                used[field] = cells
            elif field != "scene":
                unused += cells
        return self._fill_in(
            fields, _Shape("tag", None, False, tuple(lines)), record._replace(cells=used, unused=unused)
        )

    def _kind_of(self, record: Record) -> str:
        named_kind = _take(record, "kind") if "kind" in record.cells else self._default_kind
        return str(lower_case(named_kind)) if named_kind else identity.infer_kind(record)

    def _take_id(self, kind: str, id_field: str | None, record: Record) -> Values:
        """Take the cells that make up the ID out of a record, and return the mark's fields for it."""
        if id_field is None or id_field not in record.cells:
            return {}  # the model reports it, if this kind has an ID
        text = _take(record, id_field)
        if kind == "label":
            return {"id": text}
        if kind == "tag":
            self._notify_missing_scene_code(text, record)
            return {"id": _joined(text, "scene", identity.with_scene, record)}
        fields = {}
        if kind == "victim-tag" and "number" not in record.cells and "/" in text:
            text, fields["number"] = text.rsplit("/", 1)
        site = _joined(text, "sector", identity.with_sector, record)
        identity.refuse_running_number(site, record)
        return {_id_name(kind): site} | fields

    def _notify_missing_scene_code(self, number: str, record: Record) -> None:
        """Give a note if a number has no scene code, though a row above had one. It is not carried down."""
        if "scene" in record.cells:
            self._has_seen_scene_code = True
        elif self._has_seen_scene_code and "scene" in record.columns and number[-1:].isdigit():
            notify(_NO_SCENE_CODE, record.source(record.columns["scene"]).where)

    def _lines(self, kind: str, fields: Values, record: Record) -> tuple[str, ...]:
        """Return the names of the lines that can be filled in on this row's tag or form."""
        if kind == "form":
            return tuple(name for form in ("triage", "report", "extrication") for name in blank_names(form))
        if kind not in _TAG_KINDS:
            return self._boxes
        is_ante_mortem = kind == "tag" and fields.get("id", "").upper().startswith("AM")
        template = self._default_template or ("file" if is_ante_mortem else _USUAL_TEMPLATES[kind])
        with suppress(FieldError, InputError):  # a bad template is reported later, with its place
            if "template" in record.cells:
                template = _read(record, "template", record.cells["template"][0])
            return (*self._templates[str(lower_case(template))].fields, *self._boxes)
        return self._boxes

    def _fill_in(self, fields: Values, shape: _Shape, record: Record) -> Draft:
        """Return the draft that `fields` make with the rest of the record's cells."""
        paths, labels = _plan(shape, tuple(record.columns.items()))
        unused = list(record.unused)
        asr_row: Values = {}
        if self._boxes and record.boxes:
            fields["fields"] = dict(record.boxes)
        for field, cells in record.cells.items():
            path = paths[field]
            if not path:
                unused += cells
            elif (value := self._read_cells(record, field, shape.kind)) is None:
                continue
            elif len(path) == 1:
                fields[field] = value
            elif path[0] == "rows":
                asr_row[field] = value
            else:
                fields.setdefault(str(path[0]), {})[path[1]] = value
        lone_date = None
        if shape.kind == "worksite":
            fields["rows"] = self._asr_rows(asr_row, fields.get("rows", ()), shape, record)
            lone_date = self._check_unused(unused, paths, record)
        self._account.unused_columns.update(dict.fromkeys(cell.column for cell in unused))
        # A column of IDs that another outranks states no fact.
        outranked = sum(1 for field in ID_FIELDS if field in record.cells and not paths[field])
        return Draft(fields, Place(record.table, "", labels, record.row), len(unused) > outranked, lone_date)

    def _read_cells(self, record: Record, field: str, kind: str) -> Any:
        """Return a field's value, or None if it has none. Several columns make one list."""
        cells = record.cells[field]
        if field == "hazards":
            cells, unnamed, doubtful = sort_hazards(cells)
            for cell in doubtful:
                self._account.refuse_as_hazard(cell, record)
            if unnamed and not cells:
                text, column, *_ = unnamed[0]
                fault = Message("hazard-not-named", "{text!q} does not say what the hazard is. Name it.", text=text)
                self.problems.append(Problem(fault, record.source(column).where))
        whole = None
        for cell in cells:
            try:
                value = _read(record, field, cell, on_tag=kind in _TAG_KINDS)
            except FieldError as error:
                self.problems.append(Problem(error.message, record.source(cell.column).where))
            else:
                whole = value if whole is None else whole + value  # a new list, as `read_value` caches its own
        return whole

    def _asr_rows(self, asr_row: Values, texts: Collection[str], shape: _Shape, record: Record) -> list[Values]:
        """Return a worksite's ASR rows: one from its team, level and date, and then those of its "rows" column."""
        if shape.has_asr_row and len(asr_row) < len(record.cells.keys() & _ASR_ROW_FIELDS):
            return []  # that cell's fault is reported already, and the model would report it again as missing
        for field in _ASR_ROW_FIELDS:
            if asr_row and field not in record.columns:
                fault = Message(
                    "asr-row-lacks-column",
                    'A team, an ASR level and a date are needed together, and no column gives the "{field}". Add one, '
                    'or name yours with `columns` "HEADING={field}". To paint none of them, give "HEADING=ignore" for '
                    "the others.",
                    field=field,
                )
                raise InputError(Problem(fault, record.source(record.columns[next(iter(asr_row))]).where))
        rows = [asr_row] if asr_row else []
        for text in texts:
            try:
                rows.append(split_row(text))
            except FieldError as error:
                self.problems.append(Problem(error.message, record.source(record.columns["rows"]).where))
        return rows

    def _check_unused(self, unused: list[Cell], paths: dict[str, FieldPath], record: Record) -> Cell | None:
        """Look for hazards in a worksite's unused cells, and return its date if that is one of them."""
        lone_fields = [field for field in ("team", "date") if field in record.cells and not paths[field]]
        lone = {field: record.cells[field][0] for field in lone_fields}
        if lone and "asr" in record.columns:  # their columns are used by the other rows
            unused[:] = [cell for cell in unused if cell not in lone.values()]
            notify(_NO_ASR_ROW, record.source().where)
        for cell in unused:
            self._account.check_for_hazard(cell, record)
        if "date" not in lone or "date" in record.ties:
            return None
        with suppress(FieldError):  # which matters only if the date has to put rows in order
            return lone["date"]._replace(text=_read(record, "date", lone["date"]))
        return lone["date"]


def _with_lines_by_heading(record: Record, lines: Collection[str]) -> Record:
    """Return a label's record in which each column that is headed with the name of a line fills that line."""
    field_by_key = {comparison_key(line): f"fields.{line}" for line in lines}
    cells: dict[str, list[Cell]] = {}
    columns = dict(record.columns)
    unused = []
    known = [(field, cell) for field, field_cells in record.cells.items() for cell in field_cells]
    for known_field, cell in (*known, *((None, cell) for cell in record.unused)):
        line = None if cell.is_named_by_user else field_by_key.get(comparison_key(cell.heading[:MATCH_LENGTH]))
        field = line or known_field
        if field and field not in cells:
            cells[field] = [cell]
            columns[field] = cell.column
        else:
            unused.append(cell)
    return record._replace(cells=cells, columns=columns, unused=unused)


def _drop_blanks(record: Record) -> None:
    """Take out each dash or "n/a" that stands for an empty cell, and the 0 that a formula gives for an empty ID.

    A tag's own lines keep theirs. So does "NA" or "SO" with no slash, which may be a sector.
    """
    blank_fields = []
    for field, cells in record.cells.items():
        text = cells[0].text
        if text.isalnum():
            is_blank = text == "0" and field in ID_FIELDS
        else:
            is_line = field not in mark_controls() and field not in ("pm", "asr", "sector", "scene")
            is_blank = not is_line and answer_in(text) == "not_applicable"
        if is_blank and len(cells) == 1:
            blank_fields.append(field)
    for field in blank_fields:
        del record.cells[field]


def _read(record: Record, field: str, cell: Cell, *, on_tag: bool = False) -> Any:
    """Return a cell's value. Raise FieldError if it is at fault, and InputError if its field has two columns."""
    if field in record.ties:
        raise InputError(record.ties[field])
    return read_value(field, cell.text, on_tag, record.source(cell.column))


def _take(record: Record, field: str) -> str:
    """Take a field of one cell out of a record, and return its text. A FieldError has the field as its path."""
    cell = record.cells.pop(field)[0]
    try:
        return str(_read(record, field, cell))
    except FieldError as error:
        raise FieldError(error.message, field) from None


def _joined(text: str, field: str, join: Callable[[str, str], str | None], record: Record) -> str:
    """Return an ID with the record's sector or scene in it. One that `join` has no use for stays there, unused."""
    if field not in record.cells:
        return text
    cells = record.cells[field]
    joined = join(text, _take(record, field))
    if joined is None:
        record.cells[field] = cells
    return joined or text


def _id_name(kind: str) -> str:
    return "worksite" if kind == "victim-tag" else "id"


@lru_cache(256)  # most rows share the result
def _plan(shape: _Shape, columns: tuple[tuple[str, str], ...]) -> tuple[dict[str, FieldPath], dict[FieldPath, str]]:
    """Return the path of each field, and the label of the column behind each path. `columns` has each field's label."""
    paths = {field: _path_of(field, shape) for field, _ in columns}
    labels = {paths[field] or (field,): label for field, label in columns}
    if shape.id_field:
        labels[_id_name(shape.kind),] = id_label = dict(columns)[shape.id_field]
        labels.setdefault(("number",), id_label)  # a victim's, in C-5/3
    return paths, labels


def _path_of(field: str, shape: _Shape) -> FieldPath:
    """Return where a field goes in a mark, or () if it has no place there. The ID has been taken already."""
    model_fields = KINDS[shape.kind].model.model_fields
    name = field.removeprefix("fields.")
    if shape.kind == "worksite" and shape.has_asr_row and field in _ASR_ROW_FIELDS:
        return ("rows", 0, field)
    if shape.kind == "rcm" and field.startswith("cleared_"):
        return ("cleared", field.removeprefix("cleared_"))
    if field in model_fields and field != _id_name(shape.kind) and (field, shape.kind) != ("rows", "form"):
        return (field,)
    if name in shape.lines or (name != field and "fields" in model_fields):
        return ("fields", name)
    return ()
