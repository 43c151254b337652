"""Turn raw objects into validated marks, and report every fault in the whole list at once."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from markings.ids import Edition
from markings.ids.date import DateOrder
from markings.marks.base import Mark, station_edition
from markings.marks.form import Form
from markings.marks.kinds import KINDS
from markings.marks.repeats import find_repeats
from markings.marks.tag import Tag
from markings.messages import InputError, Message, Place, Problem, notify, suggest
from markings.storage.home import list_setting
from markings.validation.model import lower_case, validate

MAX_LABELS = 500_000  # in one list, with its counts and copies


class Raw(NamedTuple):
    """An object as a reader found it, which may or may not be a mark."""

    fields: object
    place: Place
    date_order: DateOrder | None = None  # how its list writes a date such as 03/04
    stored: bool = False  # it is from a job, whose edition was fixed when the job was accepted


class Parsed(NamedTuple):
    """A valid mark, and where it came from."""

    mark: Mark
    place: Place


class _Settings(NamedTuple):
    """The settings that bear on marks, read once for a whole list."""

    extra_prefixes: tuple[str, ...]
    extra_teams: tuple[str, ...]
    edition: Edition | None


def at_mark(number: int) -> Message:
    """Return the words for a place in a list, such as "mark 3". The first is 1."""
    return Message("at-mark", "mark {number}", number=number)


def raw_marks(objects: Iterable[object], pointer: str = "") -> Iterator[Raw]:
    """Yield each object of a list as a raw mark with its place. `pointer` is the list's own JSON Pointer."""
    return (Raw(fields, Place(at_mark(index + 1), f"{pointer}/{index}")) for index, fields in enumerate(objects))


def parse_marks(
    found: Iterable[Raw | Problem], defaults: Mapping[str, Any] | None = None, limit: int = MAX_LABELS
) -> tuple[list[Parsed], list[Problem]]:
    """Return the valid marks among those that a reader found, and the faults of the rest.

    `defaults` fill the fields that a mark leaves out. A tag that repeats another is returned, and so is a fault for it.
    Raise InputError if the list is empty, or comes to more than `limit` labels.
    """
    settings = _Settings(list_setting("extra_prefixes"), list_setting("extra_teams"), station_edition())
    marks: list[Parsed] = []
    problems: list[Problem] = []
    for raw in found:
        if isinstance(raw, Problem):
            problems.append(raw)
            continue
        try:
            marks.append(Parsed(_parse_mark(raw, defaults or {}, settings), raw.place))
        except InputError as error:
            problems += error.problems

    if not marks and not problems:
        fault = Message("no-marks", "There are no marks. Give at least one.")
        raise InputError(fault)
    total = sum(parsed.mark.total for parsed in marks)
    if total > limit:
        fault = Message(
            "too-many-labels",
            "These are {total:,} labels, and the limit is {limit:,}. Split the list.",
            total=total,
            limit=limit,
        )
        raise InputError(*problems, fault)

    tags = [(mark, place) for mark, place in marks if isinstance(mark, Tag)]
    problems += find_repeats(tags)
    return _with_one_editions_forms(marks), problems


def _with_one_editions_forms(marks: list[Parsed]) -> list[Parsed]:
    """Return the marks, with the same boxes for all the forms that name no edition, and a note if any had others."""
    unnamed = {index: mark for index, (mark, _) in enumerate(marks) if isinstance(mark, Form) and not mark.edition}
    editions = {form.follows for form in unnamed.values()}
    if len(editions) < 2:
        return marks
    edition = min(editions)  # the oldest has a box for every triage letter
    note = Message(
        "forms-of-one-edition",
        "The rows of this list point to several editions. The forms that name none have the boxes of {edition}.",
        edition=edition,
    )
    notify(note)
    for index, form in unnamed.items():
        marks[index] = marks[index]._replace(mark=form.model_copy(update={"boxes_of": edition}))
    return marks


def _parse_mark(raw: Raw, defaults: Mapping[str, Any], settings: _Settings) -> Mark:
    """Return one validated mark, with the defaults and the settings' edition filled in, or raise InputError."""
    if not isinstance(raw.fields, Mapping):
        fault = Message("not-mark", '{fields!q} is not a mark. Write an object with a "kind".', fields=raw.fields)
        raise InputError(raw.place.problem(fault))
    kind = _read_kind(raw.fields, raw.place)
    model = KINDS[kind].model

    fields = {**raw.fields, "kind": kind}
    for name, value in defaults.items():
        if name in model.model_fields and fields.get(name) is None:
            fields[name] = value
    # A PM or AM tag follows Annex 13, and no INSARAG edition. A waiting job must not change when the settings do.
    follows_settings = kind != "tag" and not raw.stored
    if settings.edition and follows_settings and fields.get("edition") is None:
        fields["edition"] = settings.edition

    edition = str(fields.get("edition"))
    if "edition" in defaults and edition != str(defaults["edition"]):
        fault = Message(
            "other-edition",
            "{edition!q} is not the edition asked for, {asked}. Marks never convert. Give one edition.",
            edition=edition,
            asked=defaults["edition"],
        )
        raise InputError(raw.place.problem(fault, ("edition",)))

    context = {
        "edition": edition,
        "date_order": raw.date_order,
        "extra_prefixes": settings.extra_prefixes,
        "extra_teams": settings.extra_teams,
    }
    return validate(model, fields, raw.place, context)


def _read_kind(fields: Mapping[str, Any], place: Place) -> str:
    """Return a raw mark's kind as it is named in KINDS, or raise InputError."""
    kind = str(lower_case(fields.get("kind") or ""))
    if kind in KINDS:
        return kind
    if kind:
        fault = Message("not-kind", "{kind!q} is not a kind of mark.", kind=fields["kind"])
    else:
        fault = Message("kind-needed", "The kind is needed.")
    problem = place.problem(fault.then(suggest(kind, KINDS)), ("kind",))
    raise InputError(problem)
