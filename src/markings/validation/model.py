"""Provide what all validated input shares: strict models, and errors that give the field, the value and the fix."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from markings.ids.damage import check_intact
from markings.ids.text import drop_invisible, tidy_text
from markings.messages import FieldError, InputError, Message, Place, Problem, current_place, either, suggest

MAX_TEXT = 200  # characters in one field
NEEDED = Message("needed", "This is needed. Add it.")

_MIN_SIDE = 5  # mm
_MAX_SIDE = 5000  # mm
# 100x62, 101.6 × 50,8 mm, 100 mm x 62 mm
_SIZE = r"""(?ix)
    \s* (?P<width> [0-9]{1,4} (?:[.,][0-9]{1,2} | \.[0-9]+)? )
    \s* (?:mm)? \s* [x×*]
    \s* (?P<height> [0-9]{1,4} (?:[.,][0-9]{1,2} | \.[0-9]+)? )
    \s* (?:mm)? \s*
"""
_MAX_POSITIONS = 1000
_POSITION_OR_RANGE = r"(?x) (?P<first> [0-9]{1,6} ) (?: - (?P<last> [0-9]{1,6} ) )?"  # 2, 5-7


class Model(BaseModel):
    """The base of all input models. It cannot be changed, and refuses unknown fields, infinity and NaN."""

    # Building validators on first use keeps the command's start quick.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)


def _refuse_boolean(value: object) -> object:
    """Return the value, or raise FieldError for true or false, which pydantic would take for 1 or 0."""
    if isinstance(value, bool):
        fault = Message(
            "boolean-for-number", "{value!q} is not a number. Write digits, such as 2.", value=str(value).lower()
        )
        raise FieldError(fault)
    return value


def as_text(value: object) -> object:
    """Return a whole number as text, and anything else as it is. JSON and TOML let 17 or 2015 go without quotes."""
    return str(value) if type(value) is int else value  # isinstance would let true and false through


def lower_case(value: object) -> object:
    """Return text as a keyword, so that "Down Left" gives "down-left", and anything else as it is."""
    if not isinstance(value, str):
        return value
    return re.sub(r"[\s_]+", "-", value.strip().lower())


def upper_case(value: object) -> object:
    """Return text trimmed and in capitals, and anything else as it is."""
    return value.strip().upper() if isinstance(value, str) else value


def _tidy_words(text: str) -> str:
    """Return free text on one line. Raise FieldError if it is damaged, or if nothing of it can be seen."""
    tidy = tidy_text(text)
    check_intact(text)
    if not drop_invisible(tidy).strip():
        fault = Message("empty-text", "The text is empty. Write something, or leave the field out.")
        raise FieldError(fault)
    return tidy


NotBoolean = BeforeValidator(_refuse_boolean)
LowerCase = BeforeValidator(lower_case)
Typed = Annotated[str, Field(max_length=MAX_TEXT), BeforeValidator(as_text)]  # text as it was typed, not yet tidied
Words = Annotated[Typed, AfterValidator(_tidy_words)]  # free text, tidied and never empty
Flag = Annotated[bool, Field(strict=True)]  # only true or false, and never "no" or 1

M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], raw: object, place: Place, context: Mapping[str, Any] | None = None) -> M:
    """Return `raw` as an instance of `model`, or raise InputError with every fault in it.

    `place` is where `raw` came from, for its faults and notes. `context` is handed to the model's validators.
    """
    token = current_place.set(place)
    try:
        return model.model_validate(raw, context=context or {})
    except ValidationError as error:
        raise InputError(*_list_problems(model, error, place)) from None
    finally:
        current_place.reset(token)


def _list_problems(model: type[BaseModel], error: ValidationError, place: Place) -> list[Problem]:
    """Return pydantic's errors as problems in our words, each at its field."""
    details = error.errors()
    problems: list[Problem] = []
    for detail in details:
        # pydantic adds the step "[key]" when the fault is in a mapping's key.
        path = tuple(step for step in detail["loc"] if step != "[key]")
        # pydantic also calls a list too short when it only dropped the list's bad items.
        if detail["type"] == "too_short" and _has_error_within(path, details):
            continue
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, InputError):  # a fault in the settings or a stock, which has its own place
            problems += cause.problems
            continue
        path_within_field = getattr(cause, "path", ())  # a FieldError may name an item or a field
        problems.append(place.problem(_explain_error(model, detail), path + path_within_field))
    return problems


def _has_error_within(path: tuple[int | str, ...], details: list[ErrorDetails]) -> bool:
    """Return whether any error is about something inside the list or object at `path`."""
    for detail in details:
        parent = detail["loc"][:-1]
        if parent[: len(path)] == path:
            return True
    return False


def _explain_error(model: type[BaseModel], detail: ErrorDetails) -> Message:
    """Return our message for one of pydantic's errors."""
    error_type = detail["type"]
    context = detail.get("ctx", {})
    match error_type:
        case "value_error" if isinstance(context["error"], FieldError):
            return context["error"].message
        case "missing":
            return NEEDED
        case "extra_forbidden":
            name = str(detail["loc"][-1])
            known_names = _field_names_at(model, detail["loc"][:-1])
            fault = Message("unknown-field", "{name!q} is not a field here.", name=name)
            return fault.then(suggest(name, known_names))
        case "too_long":
            most = context["max_length"]
            return Message("too-many", "There are too many. Give at most {max_length}.", max_length=most)
        case "too_short":
            fewest = context["min_length"]
            return Message("too-few", "There are too few. Give at least {min_length}.", min_length=fewest)
    value = "null" if detail["input"] is None else detail["input"]
    return explain_value(error_type, value, context)


def explain_value(kind: str, value: Any, limits: Mapping[str, Any]) -> Message:
    """Return the message that says what is wrong with a value, and what to write.

    `kind` is one of pydantic's types of error, such as "less_than_equal". `limits` is its context, such as {"le": 5}.
    """
    match kind:
        case "literal_error":
            expected = limits["expected"].replace("'", "")  # pydantic writes 'a', 'b' or 'c'
            choices = either(re.split(", | or ", expected))
            return Message("not-allowed", "{value!q} is not allowed. Write {choices}.", value=value, choices=choices)
        case "greater_than_equal":
            return Message("too-small", "{value!q} is too small. Write {ge:g} or more.", value=value, ge=limits["ge"])
        case "less_than_equal":
            return Message("too-large", "{value!q} is too large. Write {le:g} or less.", value=value, le=limits["le"])
        case "string_too_long":
            return Message(
                "too-long",
                "{value!q} has {count:,} characters. Shorten it to {max_length}.",
                value=value,
                count=len(value),
                max_length=limits["max_length"],
            )
    return _explain_wrong_type(kind, value)


def _explain_wrong_type(error_type: str, value: Any) -> Message:
    """Return the message for an error such as "int_parsing" or "int_type", whose first word is the type wanted."""
    wanted_type, _, _ = error_type.partition("_")
    match wanted_type:
        case "int":
            return Message("not-whole-number", "{value!q} is not a whole number. Write one such as 2.", value=value)
        case "float" | "finite":
            return Message("not-number", "{value!q} is not a number. Write one such as 2.5.", value=value)
        case "bool":
            return Message(
                "not-boolean", "{value!q} is not true or false. Write one of them, without quotes.", value=value
            )
        case "string":
            return Message("not-text", "{value!q} is not text. Write it in quotes.", value=value)
        case "tuple" | "list":
            return Message("not-a-list", "{value!q} is not a list. Write it in [ ].", value=value)
        case "dict" | "model":
            return Message("not-object", "{value!q} is not an object. Write its fields in {{ }}.", value=value)
    return Message("unusable", "{value!q} cannot be used here.", value=value)


def _field_names_at(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    """Return the field names of the model that is nested at `path`. Steps that are list indexes are passed over."""
    for step in path:
        if step in model.model_fields:
            field = model.model_fields[str(step)]
            model = model_within(field.annotation) or model
    return list(model.model_fields)


def model_within(annotation: object) -> type[BaseModel] | None:
    """Return the first model in a type, such as Row in tuple[Row, ...], or None if it has none."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    for argument in get_args(annotation):
        if model := model_within(argument):
            return model
    return None


def parse_size(text: str) -> tuple[float, float]:
    """Return the width and height, in mm, of a size such as 100x62. Raise FieldError unless each is 5 to 5000."""
    if match := re.fullmatch(_SIZE, text):
        width, height = (float(match[side].replace(",", ".")) for side in ("width", "height"))
        if _MIN_SIDE <= width <= _MAX_SIDE and _MIN_SIDE <= height <= _MAX_SIDE:
            return width, height
    fault = Message(
        "not-size", "{text!q} is not a size. Write width x height, each 5 to 5000 mm, such as 100x62.", text=text
    )
    raise FieldError(fault)


def _tidy_size(text: str) -> str:
    width, height = parse_size(text)
    return f"{width:g}x{height:g}"


def _compact_if_size(value: object) -> object:
    """Return "100 x 62 mm" as "100x62" and "62 mm" as "62", and anything else as it is."""
    if not isinstance(value, str) or len(value) > MAX_TEXT:
        return value
    with suppress(FieldError):
        return _tidy_size(value)
    return re.sub(r"(?i)^\s*([0-9.]+)\s*mm\s*$", r"\1", value)


MayBeSize = BeforeValidator(_compact_if_size)  # for a name, such as a sheet's, in whose place a size may stand
SizeText = Annotated[Typed, AfterValidator(_tidy_size)]  # in mm, written 100x62


def parse_positions(text: str) -> list[int]:
    """Return the numbers of a list such as 1,2,5-7, in the order given.

    Raise FieldError if it is no such list, has a range that runs backwards, or is too long.
    """
    single_spaced = " ".join(text.split())
    ranges_closed_up = re.sub(r" ?[-–] ?", "-", single_spaced)  # as a space also separates items
    positions: list[int] = []
    for item in re.split(r"[,;\s]+", ranges_closed_up):
        match = re.fullmatch(_POSITION_OR_RANGE, item)
        if not match:
            raise _positions_error(text)
        first = int(match["first"])
        last = int(match["last"] or first)
        room = _MAX_POSITIONS - len(positions)
        if last < first or last - first > room:
            raise _positions_error(text)
        positions += range(first, last + 1)
    return positions


def _positions_error(text: str) -> FieldError:
    fault = Message(
        "not-positions", "{text!q} is not a list of up to 1,000 numbers. Write one such as 1,2,5-7.", text=text
    )
    return FieldError(fault)
