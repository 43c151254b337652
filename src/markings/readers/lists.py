"""Lead a file's tables through each step to raw marks, and point out the marks that may surprise their author."""

from collections.abc import Collection, Iterator

from markings.ids.date import DateOrder
from markings.marks.parse import Raw
from markings.messages import InputError, Message, Problem, notify, quote, some
from markings.readers import forms, operations_tool, records
from markings.readers.account import Account
from markings.readers.date_order import infer_date_order
from markings.readers.drafts import Draft, Drafter
from markings.readers.headings import Headings, heading_key, parse_user_fields
from markings.readers.identity import explain_no_id_column
from markings.readers.merge import merge_worksites
from markings.readers.options import Reading
from markings.readers.sectors import Sectors
from markings.readers.sheets import choose_lists
from markings.readers.table import Record, Table
from markings.storage.home import list_setting
from markings.workbooks.sheet import column_letters

_MAX_NAMED = 20  # IDs in one note
# The fields that say which marks to make, and how. Any other states a fact about one worksite, victim or body.
_NOT_FACTS = {
    "kind",
    "id",
    "worksite",
    "number",
    "count",
    "template",
    "language",
    "edition",
    "copies",
    "band",
    "compact",
    "form",
    "paper",
}
NO_ROWS = Message("no-rows", "Has headings, but no rows below them. Give at least one mark.")
_NOTE_IS_PAINTED = Message(
    "note-is-painted", 'This is painted under the box. To leave it off, give `columns` "HEADING=ignore".'
)


def read_marks(
    tables: list[Table], name: str, reading: Reading, boxes: Collection[str] = ()
) -> Iterator[Raw | Problem]:
    """Yield the faults in a file's rows, and its raw marks. The arguments are as for `readers.read`.

    Every row is read before the first mark comes out, since a later row may add to an earlier worksite, or decide the
    order of dates. Raise InputError if the file has no list, or the list has no rows.
    """
    account = Account(name)
    drafter = Drafter(reading.kind, account, boxes)
    drafts: list[Draft] = []
    filled_tables = [table for table in tables if table.head]
    for result in read_records(filled_tables, name, reading, account):
        if isinstance(result, Problem):
            drafter.problems.append(result)
        elif draft := drafter.draft(result):
            drafts.append(draft)
    if not drafts and not drafter.problems:
        raise InputError(Problem(NO_ROWS, name))
    yield from drafter.problems
    yield from account.faults()
    date_order = reading.date_order or infer_date_order(drafts)
    merged = merge_worksites(drafts, date_order, list_setting("extra_teams"), account)
    yield from finish_marks(merged, name, date_order, is_for_form=bool(boxes))


def read_records(tables: list[Table], name: str, reading: Reading, account: Account) -> Iterator[Record | Problem]:
    """Yield the records and faults of every table that is a list."""
    user_fields = parse_user_fields(reading.columns)
    tool_sheets = [sheet for sheet in map(operations_tool.recognise, tables) if sheet]
    if tool_sheets:  # the tool's other sheets are guidance
        for sheet in tool_sheets:
            yield from operations_tool.read_records(sheet, user_fields, account)
        return

    if tables:
        forms.refuse_single_form(tables[0])
    chosen = choose_lists(tables, reading, account)
    if not chosen:
        first_texts = list(tables[0].head[0].cells.values()) if tables else []
        raise InputError(Problem(explain_no_id_column(first_texts), name))
    unmatched_headings = set(user_fields)
    sectors = Sectors()
    for table, headings in chosen:
        if headings:
            unmatched_headings -= _user_headings_in(headings)
            yield from records.read_with_headings(table, headings, reading, account, sectors)
        else:
            yield from records.read_without_headings(table, account)
    for heading in sorted(unmatched_headings):
        fault = Message(
            "no-such-heading",
            "No column is headed {heading!q}. Check the heading given with `columns`.",
            heading=heading,
        )
        yield Problem(fault, name)


def _user_headings_in(headings: Headings) -> set[str]:
    """Return the key of each heading or column letter that the user named, and that these headings have."""
    return {heading_key(headings.row.cells.get(column) or column_letters(column)) for column in headings.user_columns}


def finish_marks(
    merged: Iterator[Draft | Problem], name: str, date_order: DateOrder | None, *, is_for_form: bool
) -> Iterator[Raw | Problem]:
    """Yield the merged drafts as raw marks, with the faults and notes that only a whole mark shows."""
    runs: list[str] = []
    completed_ids: list[str] = []
    for index, draft in enumerate(merged):
        if isinstance(draft, Problem):
            yield draft
            continue
        fields = draft.fields
        if _is_run(draft):
            if _states_facts(draft):
                yield _explain_count_with_facts(draft)
            else:
                runs.append(f"{quote(_first_id(draft))} × {fields['count']}")
        # These two columns may have been kept for the office, by someone who never thought of a wall.
        if fields["kind"] == "worksite" and not is_for_form:
            if fields.get("complete"):
                completed_ids.append(quote(fields.get("id", "")))
            if "note" in fields:
                notify(_NOTE_IS_PAINTED, draft.place.source(("note",)).where)
        yield Raw(fields, draft.place._replace(pointer=f"/{index}"), date_order)

    if runs:
        note = Message(
            "runs", "A count gives that many consecutive IDs, not copies: {runs}.", runs=some(runs, _MAX_NAMED)
        )
        notify(note, name)
    if completed_ids:
        note = Message(
            "completion-lines",
            "The completion line, which tells rescuers to walk past, is drawn on {shown}.",
            shown=some(completed_ids, _MAX_NAMED),
        )
        notify(note)


def _is_run(draft: Draft) -> bool:
    """Return whether a draft has a count other than 0 or 1, and so stands for consecutive IDs."""
    count = str(draft.fields.get("count", 1))
    return count.lstrip("0") not in ("", "1")


def _first_id(run: Draft) -> str:
    """Return the ID that a run starts at. A victim's is made of the worksite and the number."""
    fields = run.fields
    return fields.get("id") or f"{fields.get('worksite')}/{fields.get('number')}"


def _states_facts(draft: Draft) -> bool:
    """Return whether a row says anything of its own ID, which must never go onto other IDs."""
    if draft.has_unused_cells:
        return True
    return any(value for field, value in draft.fields.items() if field not in _NOT_FACTS)


def _explain_count_with_facts(run: Draft) -> Problem:
    fault = Message(
        "count-with-facts",
        "A count would put this row's facts on the IDs that follow {first!q}. Give each ID its own row. For "
        "several labels of one ID, head the column copies.",
        first=_first_id(run),
    )
    return run.place.problem(fault, ("count",))
