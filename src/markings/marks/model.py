"""What all validated input shares: strict models, and errors that give the field, the value and the fix."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from markings.ids.text import tidy_text
from markings.problems import FieldError, InputError, Place, Problem, current_place, quote, suggest

MAX_TEXT = 200


class Model(BaseModel):
    # Building validators on first use keeps the command's start quick.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)


def not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"{quote(str(value).lower())} is not a number. Write digits, such as 2.")
    return value


def as_text(value: object) -> object:
    """JSON and TOML let 17 or 2015 be written without quotes."""
    return str(value) if type(value) is int else value


def lower_case(value: object) -> object:
    return re.sub(r"[\s_]+", "-", value.strip().lower()) if isinstance(value, str) else value


def upper_case(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


def _filled(text: str) -> str:
    tidy = tidy_text(text)
    if not tidy.strip("\u200c\u200d\u200e\u200f\u061c "):
        raise ValueError("The text is empty. Write something, or leave the field out.")
    return tidy


NotBoolean = BeforeValidator(not_boolean)
LowerCase = BeforeValidator(lower_case)
Typed = Annotated[str, Field(max_length=MAX_TEXT), BeforeValidator(as_text)]
Words = Annotated[Typed, AfterValidator(_filled)]
Flag = Annotated[bool, Field(strict=True)]

M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], raw: object, place: Place, context: Mapping[str, Any] | None = None) -> M:
    token = current_place.set(place.name)
    try:
        return model.model_validate(raw, context=context or {})
    except ValidationError as error:
        raise InputError(*_problems(model, error, place)) from None
    finally:
        current_place.reset(token)


def _problems(model: type[BaseModel], error: ValidationError, place: Place) -> list[Problem]:
    details = error.errors()
    problems: list[Problem] = []
    for detail in details:
        path = tuple(step for step in detail["loc"] if step != "[key]")
        # pydantic also calls a list too short when it only dropped the list's bad items.
        if detail["type"] == "too_short" and any(d["loc"][:-1][: len(path)] == path for d in details):
            continue
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, InputError):  # a fault in the settings or a stock, which has its own place
            problems += cause.problems
        else:
            problems.append(place.problem(_explain(model, detail), path + getattr(cause, "path", ())))
    return problems


def _explain(model: type[BaseModel], detail: ErrorDetails) -> str:
    kind, limits, given = detail["type"], detail.get("ctx", {}), detail["input"]
    value = quote("null" if given is None else given)
    match kind:
        case "value_error":
            return str(limits["error"])
        case "missing":
            return "This is needed. Add it."
        case "extra_forbidden":
            name = str(detail["loc"][-1])
            return f"{quote(name)} is not a field here. {suggest(name, _fields_at(model, detail['loc'][:-1]))}"
        case "literal_error":
            return f"{value} is not allowed. Write {limits['expected'].replace(chr(39), '')}."
        case "greater_than_equal":
            return f"{value} is too small. Write {limits['ge']:g} or more."
        case "less_than_equal":
            return f"{value} is too large. Write {limits['le']:g} or less."
        case "string_too_long":
            return f"{value} has {len(given):,} characters. Shorten it to {limits['max_length']}."
        case "too_long":
            return f"There are too many. Give at most {limits['max_length']}."
        case "too_short":
            return f"There are too few. Give at least {limits['min_length']}."
    wanted = {
        "int": "a whole number. Write one such as 2",
        "float": "a number. Write one such as 2.5",
        "finite": "a number. Write one such as 2.5",
        "bool": "true or false. Write one of them, without quotes",
        "string": "text. Write it in quotes",
        "tuple": "a list. Write it in [ ]",
        "list": "a list. Write it in [ ]",
        "dict": "an object. Write its fields in { }",
        "model": "an object. Write its fields in { }",
    }.get(kind.split("_")[0])
    return f"{value} is not {wanted}." if wanted else f"{value}: {detail['msg']}."


def _fields_at(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    for step in path:
        if step in model.model_fields:
            model = _model_within(model.model_fields[str(step)].annotation) or model
    return list(model.model_fields)


def _model_within(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_within, get_args(annotation))), None)


def parse_size(text: str) -> tuple[float, float]:
    match = re.fullmatch(r"\s*([0-9]{1,4}(?:\.[0-9]+)?)\s*[x×*]\s*([0-9]{1,4}(?:\.[0-9]+)?)\s*(?:mm)?\s*", text, re.I)
    if not match or not all(5 <= float(side) <= 5000 for side in match.groups()):
        raise FieldError(f"{quote(text)} is not a size. Write width x height, each 5 to 5000 mm, such as 100x62.")
    return float(match[1]), float(match[2])


def parse_positions(text: str) -> list[int]:
    positions: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r" ?[-–] ?", "-", " ".join(text.split()))):
        match = re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", part)
        if not match or not 0 <= int(match[2] or match[1]) - int(match[1]) <= 1000 - len(positions):
            raise ValueError(f"{quote(text)} is not a list of up to 1,000 numbers. Write one such as 1,2,5-7.")
        positions += range(int(match[1]), int(match[2] or match[1]) + 1)
    return positions


def _tidy_size(text: str) -> str:
    return "{:g}x{:g}".format(*parse_size(text))


Size = Annotated[Typed, AfterValidator(_tidy_size)]
