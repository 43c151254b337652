"""A command for each kind of mark, made from its model. A few kinds have shorter ways to type things."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from markings.cli.delivery import DRAWING, deliver
from markings.cli.options import Options, Parameters, fields_of, option, parameter, parameters, place_of, with_options
from markings.cli.work import MARK, READING, mark_of, names_list, read_list, work_of
from markings.marks.form import blank_names
from markings.marks.kinds import KINDS
from markings.marks.parse import Raw
from markings.marks.worksite import TriageFacts, split_row
from markings.messages import FieldError, InputError, Message, Place, Problem


class _Given(NamedTuple):
    """What a mark's command was given."""

    fields: Options  # of the mark, in its model's shape
    place: Place  # which names each field by its option
    options: Options  # all of them, as they were typed


class _Shorthand(NamedTuple):
    """A kind's further options, and the function that makes raw marks of what was given."""

    parameters: Parameters
    expand: Callable[[_Given], Iterator[Raw | Problem]]


def command_for(name: str) -> Callable[..., None]:
    """Return the command that draws the kind of mark with this name."""
    kind = KINDS[name]
    shorthand = _SHORTHANDS.get(name, _Shorthand({}, _as_given))

    def draw(options: Options) -> None:
        marks_own = {key: value for key, value in options.items() if key not in MARK and key not in READING}
        fields = {"kind": name} | fields_of(kind.model, marks_own)
        marks = shorthand.expand(_Given(fields, place_of(kind.model), options))
        deliver(work_of(marks, options), options)

    draw.__doc__ = f"{kind.model.__doc__}\n\nExample: markings {name} {kind.usage} -o {name}.pdf"
    return with_options(parameters(kind.model, but=MARK) | shorthand.parameters | DRAWING)(draw)


def _as_given(given: _Given) -> Iterator[Raw]:
    yield Raw(given.fields, given.place)


def _worksite(given: _Given) -> Iterator[Raw | Problem]:
    """A row is typed as one text, and the facts that give a triage letter as options of their own."""
    fields, place, options = given
    rows = []
    for text in fields.get("rows", ()):
        try:
            rows.append(split_row(text))
        except FieldError as error:
            yield Problem(error.message, "--row")
    if facts := fields_of(TriageFacts, options):
        if "triage" in fields:
            fault = Message("letter-and-facts", "A letter and facts are both given. Give one of them.")
            yield Problem(fault, "--triage")
        fields["triage"] = facts
    cells = dict(place.cells or {})
    for path, option_name in (place_of(TriageFacts).cells or {}).items():
        cells["triage", *path] = option_name
    yield Raw(fields | {"rows": rows}, place._replace(cells=cells))


def _tag(given: _Given) -> Iterator[Raw]:
    """With --set, each number gets a label of each of the set's templates."""
    fields, place, options = given
    if "set" not in options:
        yield Raw(fields, place)
        return
    if "template" in fields:
        fault = Message("set-and-template-options", "--set names its own templates. Give --set or --template.")
        raise InputError(fault)
    from markings.marks.sets import in_sets

    place = place_of(KINDS["tag"].model, template="--set")
    tags = (tag.tidy() for tag in mark_of(fields, place).run())
    yield from in_sets(tags, options["set"].lower(), place)


def _victim_tag(given: _Given) -> Iterator[Raw]:
    _split_reference(given.fields, "worksite")
    yield Raw(given.fields, given.place)


def _form(given: _Given) -> Iterator[Raw | Problem]:
    """In place of a worksite's ID there may be a list, which gives a form for each of its sites."""
    fields, place, options = given
    named = fields.get("id", "")
    if names_list(named):
        from markings.marks.form_list import as_forms

        del fields["id"]
        boxes = blank_names(str(fields.get("form", "")).lower())
        yield from as_forms(read_list(named, options, boxes), fields)
        return
    _split_reference(fields, "id")
    yield from _worksite(_Given(fields, place, {}))


def _split_reference(fields: Options, name: str) -> None:
    """Split a victim's reference such as C-5/3, in the field of this name, into the worksite and the number."""
    if "number" not in fields and "/" in fields.get(name, ""):
        fields[name], fields["number"] = fields[name].rsplit("/", 1)


_SET = parameter("set", option("A set of labels for each number, such as recovery.", "NAME", "--set"))
_SHORTHANDS = {
    "worksite": _Shorthand(parameters(TriageFacts, "Triage from facts (needs an edition)"), _worksite),
    "tag": _Shorthand(_SET, _tag),
    "victim-tag": _Shorthand({}, _victim_tag),
    "form": _Shorthand(READING, _form),
}
