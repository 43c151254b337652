"""The register as CSV, a row a number. It says less than the log, so what is read from it is hearsay.

    number    without any suffix
    source    issued, taken or recorded
    origin    tells one issue of a number from another
    at        when it was entered
    void      the reason, if it is void
    labels    a JSON list of "template" or "template/suffix", with the tags for remains first
    incident  its name; this column is there only if it has one

Where a tag for remains was first printed in a later step than the issue, each tag's first origin follows in `origin`,
after a +. So a merge can tell one tag that two stations know of from two tags.
"""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markings.ids.dvi import Number, looks_like_number, split_number
from markings.ids.text import comparison_key, tidy_text
from markings.marks.tag import REMAINS_TEMPLATES
from markings.marks.template import Templates
from markings.messages import FieldError, InputError, Message, Problem, at_row, either, notify, quote
from markings.readers import read_tables
from markings.readers.table import Table
from markings.station.register.entry import Entry
from markings.station.register.event import LONGEST_TEXT, Event, Origin, number_of
from markings.station.register.event_types import (
    EVENT_OF_SOURCE,
    SOURCES,
    IssueEvent,
    LabelEvent,
    LabelFacts,
    RecordEvent,
    RenumberEvent,
    TakeEvent,
    VoidEvent,
)
from markings.station.register.exports.export import Export
from markings.station.register.exports.log_file import HOW_TO_EXPORT
from markings.station.register.hearsay import as_hearsay
from markings.station.register.log import Log
from markings.station.register.numbering import read_numbering
from markings.storage.home import template_files
from markings.workbooks.sheet import Row

# Where a spreadsheet would begin a formula: in many languages it splits on semicolons, and heeds no later quote.
# An apostrophe is put in at each such place, and taken out again on reading.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[-=+@'])""")
_ADDED_APOSTROPHE = re.compile(r"""^'|(?<=;)'(?=[\s"]*[-=+@'])""")
_JSON_LIST_OF_TEXT = re.compile(r'\["(?:[^"\\]|\\["\\])*"(?:, ?"(?:[^"\\]|\\["\\])*")*\]')
_WORKSITE = re.compile(r"[A-Z][A-Z0-9-]{2,}-[0-9]{4} | [^\W_][\w'’.\ ]*-[1-9][0-9]{0,3}", re.VERBOSE)  # AUS01-0102, C-5


class _Cells(NamedTuple):
    """One row. The names are the file's headings."""

    number: str
    source: str
    origin: str
    at: str
    void: str
    labels: str
    incident: str = ""


def write_csv(log: Log, incident: str) -> bytes:
    """Return the register as a CSV file that a spreadsheet opens safely."""
    text = io.StringIO()
    writer = csv.writer(text)
    columns = slice(None if incident else -1)
    writer.writerow(_Cells._fields[columns])
    for entry in log.all_entries():
        if entry.new_numbers:
            notice = Message(
                "csv-lacks-renumbering", "A CSV file cannot tell that a body with this number was renumbered."
            )
            notify(notice.then(HOW_TO_EXPORT), str(entry.numbers[0]))
        for row in _rows_of(entry):
            cells = row._replace(incident=incident)[columns]
            writer.writerow(map(as_plain_text, cells))
    return text.getvalue().encode("utf-8-sig")


def as_plain_text(cell: str) -> str:
    """Return a CSV cell that no spreadsheet takes for a formula."""
    return _FORMULA_START.sub(r"\1'", cell)


def _rows_of(entry: Entry) -> Iterator[_Cells]:
    """Yield an entry's one row; or in a clash, a row for each issue and each scene."""
    if not entry.entered_by:
        return
    without_issue = [*entry.of(TakeEvent), *entry.of(RecordEvent), entry.entered_by][0]
    if isinstance(without_issue, RenumberEvent):
        # Its issue went with the renumbered body. The row must pass neither for a book's, nor for a station's own work.
        without_issue = RecordEvent(without_issue.subject, {}, without_issue.at, Origin(f"r{without_issue.id}"))
    for number in entry.numbers:
        labels, issues = entry.labels, entry.of(IssueEvent)
        if len(entry.numbers) > 1:
            labels = [label for label in labels if label.number.scene in (number.scene, "")]
            issues = [issue for issue in issues if issue.number.scene in (number.scene, "")]
        entering: Sequence[Event] = issues or [without_issue]
        for entered_by in entering:
            origins, names = _origins_and_label_names(entered_by.origin, labels)
            yield _Cells(
                number=str(number),
                source=SOURCES.get(type(entered_by), "taken"),
                origin="+".join(origins),
                at=entered_by.time,
                void=entry.void_reason or "",
                labels=json.dumps(names, ensure_ascii=False) if names else "",
            )


def _origins_and_label_names(origin: Origin, labels: list[LabelEvent]) -> tuple[list[Origin], list[str]]:
    """Return what goes into a row's `origin` and `labels`."""
    tags: dict[tuple[str, Origin], LabelEvent] = {}  # one for each name and body
    other_names: dict[str, None] = {}
    for label in labels:
        if label.is_tag:
            tags.setdefault((_label_name(label), label.first_tag), label)
        else:
            other_names[_label_name(label)] = None
    names = [_label_name(tag) for tag in tags.values()] + list(other_names)
    # A reader takes a bundled tag for remains to have the row's origin, unless it is told otherwise.
    if all(tag.first_tag == origin and tag.template in REMAINS_TEMPLATES for tag in tags.values()):
        return [origin], names
    return [origin, *(tag.first_tag for tag in tags.values())], names


def _label_name(label: LabelEvent) -> str:
    suffix = label.number.suffix
    return f"{label.template}/{suffix}" if suffix else label.template


def read_csv(data: bytes, name: str, encoding: str | None) -> list[Export]:
    """Return an exported register of any release as hearsay, by incident; or raise InputError with each bad row.

    A bare list of numbers is read too, as a book.
    """
    templates = Templates()
    tag_templates = {template for template in template_files("labels") if templates.on_remains(template)}
    per_scene = read_numbering().per_scene
    events: dict[str, list[Event]] = {}  # by incident
    is_book = True
    problems = []
    for table in read_tables(data, name, encoding):
        for row_number, cells in _read_rows(table):
            try:
                events_of_row = _events_of_row(cells, tag_templates, per_scene)
                events.setdefault(tidy_text(cells.incident), []).extend(events_of_row)
                is_book = is_book and not any(cells[1:])
            except FieldError as error:
                problems.append(Problem(error.message, at_row(table.name, row_number)))
    if problems:
        raise InputError(*problems)
    return [Export(name, events[incident], [incident] if incident else [], is_book) for incident in events]


def _read_rows(table: Table) -> Iterator[tuple[int, _Cells]]:
    """Yield the number and the cells of each row under the headings."""
    heading_row = _heading_row(table)
    headings = {column: comparison_key(cell) for column, cell in heading_row.cells.items()}
    if "state" in headings.values():
        fault = Message("list-for-people", "This is the list for people, which leaves out what a merge needs.")
        raise InputError(Problem(fault.then(HOW_TO_EXPORT), table.name))
    unused = [quote(cell) for cell in heading_row.cells.values() if comparison_key(cell) not in _Cells._fields]
    if unused:
        notice = Message("unused-register-columns", "These columns are not used: {unused}.", unused=", ".join(unused))
        notify(notice, table.name)
    for row in table.rows(heading_row.number):
        texts = {heading: _ADDED_APOSTROPHE.sub("", row.cells.get(column, "")) for column, heading in headings.items()}
        yield row.number, _Cells(*(texts.get(heading, "") for heading in _Cells._fields))


def _heading_row(table: Table) -> Row:
    for row in table.head:
        if "number" in map(comparison_key, row.cells.values()):
            return row
    return Row(0, {0: "number"})  # a bare list of numbers


def _events_of_row(raw: _Cells, tag_templates: set[str], per_scene: bool) -> list[Event]:
    """Return the hearsay that one row gives, or raise FieldError."""
    cells = _Cells(*map(tidy_text, raw))
    for column in ("void", "origin", "labels", "incident"):
        _check_length(column, getattr(cells, column))
    source = cells.source.lower() or "taken"
    if source not in EVENT_OF_SOURCE:
        fault = Message(
            "not-source", "{source!q} is not a source. Write {choices}.", source=source, choices=either(EVENT_OF_SOURCE)
        )
        raise FieldError(fault)
    if cells.labels and not _JSON_LIST_OF_TEXT.fullmatch(cells.labels):
        fault = Message(
            "not-label-list", "{labels!q} is not a list of labels. Export the register again.", labels=cells.labels
        )
        raise FieldError(fault)
    number = _parse_number(cells.number)
    origin, *tag_origins = map(Origin, cells.origin.lower().split("+"))

    events: list[Event] = []
    # Voiding a number that was never entered makes a row that is taken and void, and it is from no book.
    if not (source == "taken" and cells.void):
        events.append(EVENT_OF_SOURCE[source](str(number), {}))
    events += _labels_of_row(number, json.loads(cells.labels or "[]"), origin, tag_origins, tag_templates)
    if cells.void:
        events.append(VoidEvent(str(number), {"reason": cells.void}))
    scene_is_final = bool(number.scene) or source != "taken"
    return [as_hearsay(event, cells.at, origin, per_scene=per_scene and scene_is_final) for event in events]


def _check_length(column: str, cell: str) -> None:
    """Raise FieldError for a text that would make other stations refuse this one's exports."""
    parts = re.split(r'\+|", ?"', cell) if column in ("origin", "labels") else [cell]  # which are lists
    if max(map(len, parts)) > LONGEST_TEXT:
        fault = Message(
            "register-cell-too-long",
            "The column {column} has over {limit:,} characters. Shorten it.",
            column=column,
            limit=LONGEST_TEXT,
        )
        raise FieldError(fault)


def _labels_of_row(
    number: Number, names: list[str], origin: Origin, tag_origins: list[Origin], tag_templates: set[str]
) -> Iterator[LabelEvent]:
    """Yield a label for each name. Each tag for remains gets its own origin if the row has one, or else the row's."""
    templates = [name.partition("/")[0] for name in names]
    tags = [index for index, template in enumerate(templates) if template in tag_templates and number.series == "PM"]
    if tag_origins and len(tag_origins) != len(tags):  # a template that this station lacks; tags are written first
        tags = list(range(len(tag_origins)))
    first_tags = dict(zip(tags, tag_origins or [origin] * len(tags), strict=True))
    for index, name in enumerate(names):
        template, _, suffix = name.partition("/")
        facts: LabelFacts = {"template": template}
        if index in first_tags:
            facts["first"] = first_tags[index]
        subject = number_of(str(number._replace(suffix=suffix)))  # which refuses a suffix that no label could have
        yield LabelEvent(str(subject), facts)


def _parse_number(text: str) -> Number:
    if not looks_like_number(text) and _WORKSITE.fullmatch(text):
        return number_of(text)
    return split_number(text)._replace(suffix="")
