"""A command's options, made from the models that check them."""

import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeAlias

import typer
from pydantic import BaseModel

from markings.messages import FieldPath, InputError, Message, Place, Problem
from markings.validation.controls import Control, controls

# Numbers are taken as text, so that the models report their faults together with all others.
Text: TypeAlias = str | None
Options: TypeAlias = dict[str, Any]  # the values that were given, by name
Parameters: TypeAlias = dict[str, inspect.Parameter]  # what a command takes, as Typer reads it from a signature


def option(help: str, metavar: str | None = None, *names: str, panel: str | None = None) -> Any:
    """Declare an option that takes a value, and is None if it is left out."""
    return typer.Option(None, *names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False)


def flag(help: str, name: str, panel: str | None = None) -> Any:
    """Declare an option that takes no value."""
    return typer.Option(False, name, help=help, rich_help_panel=panel)


def argument(help: str, metavar: str, default: Any = ...) -> Any:
    """Declare an argument, which is needed unless it has a default."""
    return typer.Argument(default, help=help, metavar=metavar, show_default=False)


def parameter(name: str, default: Any, annotation: Any = Text) -> Parameters:
    """Return one declaration as `Parameters`, which can be joined to others with |."""
    return {name: inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)}


def as_typed(control: Control) -> str:
    """Return a field's option as the user types it, or its argument as the help shows it."""
    if control.hints.argument:
        return control.hints.metavar or control.name.upper()
    return "--" + control.option.replace("_", "-")


def parameters(model: type[BaseModel], panel: str | None = None, but: Iterable[str] = ()) -> Parameters:
    """Return a parameter for each field of a model but those named. `panel` is their heading in the help."""
    declared: Parameters = {}
    for name, control in controls(model).items():
        if control.path[0] not in but:
            declared |= _parameter(name, control, panel)
    return declared


def _parameter(name: str, control: Control, panel: str | None) -> Parameters:
    several = control.shape in ("list", "pairs")
    annotation = list[str] | None if several else Text
    if control.hints.argument:
        return parameter(name, argument(control.help, as_typed(control), None), annotation)
    if control.shape == "flag":
        return parameter(name, flag(control.help, as_typed(control), panel), bool)
    metavar = control.hints.metavar or ("N" if control.shape == "number" else "TEXT")
    return parameter(name, option(control.help, metavar, as_typed(control), panel=panel), annotation)


def with_options(shared: Parameters) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Add options to a command, whose first argument then receives those that were given."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def gathered(**values: Any) -> None:
            command(given({name: values.pop(name) for name in shared}), **values)

        _options, *own = inspect.signature(command).parameters.values()
        every = [*own, *shared.values()]
        gathered.__dict__["__signature__"] = inspect.Signature(every)
        gathered.__annotations__ = {declared.name: declared.annotation for declared in every}
        return gathered

    return decorate


def given(values: Options) -> Options:
    """Return the options that were given: Typer passes None or False for the others."""
    return {name: value for name, value in values.items() if value is not None and value is not False}


def only(options: Options, names: Iterable[str]) -> Options:
    """Return the options or parameters with these names."""
    return {name: options[name] for name in names if name in options}


def fields_of(model: type[BaseModel], options: Options) -> Options:
    """Return the options that are this model's, in its own shape: a nested object's fields go inside it."""
    fields: Options = {}
    for name, control in controls(model).items():
        if name in options:
            value = _pairs(options[name], control) if control.shape == "pairs" else options[name]
            is_nested = len(control.path) > 1
            owner = fields.setdefault(control.path[0], {}) if is_nested else fields
            owner[control.path[-1]] = value
    return fields


def place_of(model: type[BaseModel], **renamed: str) -> Place:
    """Return a place whose faults name a model's options, and not its fields. `renamed` overrides single fields."""
    cells: dict[FieldPath, str] = {}
    for control in controls(model).values():
        if control.path[0] == "layout":  # its options are the usual ones, with no prefix
            cells[control.path] = as_typed(control._replace(path=control.path[1:]))
        else:
            cells[control.path] = as_typed(control)
            cells.setdefault(control.path[:1], as_typed(control))  # a whole nested object goes by its first option
    for name, text in renamed.items():
        cells[name,] = text
    return Place(cells=cells)


def _pairs(texts: list[str], control: Control) -> dict[str, str]:
    """Return the values of an option that is repeated as KEY=VALUE."""
    pairs: dict[str, str] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            fault = Message(
                "no-equals", "{key!q} has no =. Write it like {example}.", key=key, example=control.hints.example
            )
            raise InputError(Problem(fault, as_typed(control)))
        if key in pairs:
            fault = Message("given-twice", "{name!q} is given twice. Keep one.", name=key)
            raise InputError(Problem(fault, as_typed(control)))
        pairs[key] = value
    return pairs
