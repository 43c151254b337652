"""Declare a field once, so that the command's options, upload flags, list headings and the page's controls follow."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

from markings.validation.model import model_within

Shape = Literal["text", "number", "flag", "list", "pairs"]  # what a control takes; "pairs" are NAME=TEXT


@dataclass(frozen=True)
class Hints:
    """How a front end should offer a field. These are the keywords of `about`."""

    metavar: str = ""  # what stands for the value in the command's help
    example: str = ""
    argument: bool = False  # it is the command's argument, and not an option
    alias: str = ""  # its option's name, if that is not the field's
    needs: str = ""  # the field without which it means nothing
    on_roll: bool = False  # of a layout option: a label printer heeds it; any other is refused there
    json_only: bool = False  # no front end offers it: only a mark in JSON has it
    rare: bool = False  # it is folded away on the page
    shape: Shape | None = None  # None: the shape follows from its type
    choices: Callable[[], Iterable[object]] | None = None  # None: the values of its Literal type, if it has one


def about(title: str, description: str, default: Any = ..., **hints: Any) -> Any:
    """Return a pydantic field with its English words: a title for its control, and a line of help.

    With no default, the field is required. `hints` are the fields of `Hints`.
    """
    field: Any
    if default == {}:
        field = Field(title=title, description=description, default_factory=dict)
    else:
        field = Field(title=title, description=description, default=default)
    field.metadata.append(Hints(**hints))
    return field


def like(model: type[BaseModel], name: str) -> Any:
    """Return a field with the words, default and hints of another model's, as an option that needs no other."""
    control = controls(model)[name]
    default = model.model_fields[name].get_default(call_default_factory=True)
    hints = replace(control.hints, needs="", argument=False)
    return about(control.title, control.help, default, **vars(hints))


class Control(NamedTuple):
    """One field, as the front ends offer it."""

    path: tuple[str, ...]  # the field's name, or two names for a field of a nested object
    title: str
    help: str
    shape: Shape
    required: bool
    hints: Hints
    annotation: Any  # the field's type

    @property
    def name(self) -> str:
        """Return its path as one word, such as cleared_team."""
        return "_".join(self.path)

    @property
    def option(self) -> str:
        """Return the name of its option, which is its alias if it has one."""
        return self.hints.alias or self.name

    @property
    def choices(self) -> list[object]:
        """Return the values to offer, or an empty list if it has no set of them."""
        if self.hints.choices:
            return list(self.hints.choices())
        values: list[object] = []
        for part in _walk_type(self.annotation):
            if get_origin(part) is Literal:
                values += get_args(part)
        return values


@cache
def controls(model: type[BaseModel]) -> dict[str, Control]:
    """Return a model's controls by name, with those that it declares before those that it inherits."""
    fields = model.model_fields
    declared = [name for name in vars(model).get("__annotations__", ()) if name in fields]
    inherited = [name for name in fields if name not in declared]
    by_name = {}
    for name in declared + inherited:
        for control in _field_controls(name, fields[name]):
            by_name[control.name] = control
    return by_name


def _field_controls(name: str, field: FieldInfo) -> Iterator[Control]:
    """Yield a field's control, or for a nested object with no `about`, a control for each of its fields."""
    hints = _find_hints(field)
    if name == "kind" and not hints:  # a mark's kind is chosen with its command or form
        return
    if hints and hints.json_only:
        return
    shape = hints.shape if hints and hints.shape else _shape_of(field.annotation)
    nested_model = model_within(field.annotation)
    if nested_model and shape != "list" and not hints:
        for control in controls(nested_model).values():
            yield control._replace(path=(name, *control.path), required=False)
        return
    yield Control(
        path=(name,),
        title=field.title or name.replace("_", " ").capitalize(),
        help=field.description or "",
        shape=shape,
        required=field.is_required(),
        hints=hints or Hints(),
        annotation=field.annotation,
    )


def _find_hints(field: FieldInfo) -> Hints | None:
    """Return the hints that `about` gave a field, or None if it was declared without."""
    for item in field.metadata:
        if isinstance(item, Hints):
            return item
    return None


def _shape_of(annotation: Any) -> Shape:
    """Return the shape of control that suits a field's type."""
    types = [get_origin(part) or part for part in _walk_type(annotation)]
    if dict in types:
        return "pairs"
    if Ellipsis in types or list in types:  # Ellipsis is the ... of tuple[str, ...]
        return "list"
    if bool in types:
        return "flag"
    if tuple in types:  # one of a fixed length is typed as one text
        return "text"
    if int in types or float in types:
        return "number"
    return "text"


def _walk_type(annotation: Any) -> Iterator[Any]:
    """Yield a type and all that is nested in it, but not the values of a Literal."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _walk_type(argument)
