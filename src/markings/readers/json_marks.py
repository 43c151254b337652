"""Read raw marks from JSON: one object, an array of objects, or JSON Lines."""

import json
from collections.abc import Iterator
from typing import Any

from markings.ids.date import DateOrder
from markings.marks.parse import Raw, at_mark
from markings.messages import InputError, Message, Place, Problem, at_line, in_file, listing
from markings.readers.options import MAX_DEPTH
from markings.workbooks.sheet import MAX_ROWS

_CONTEXT = 15  # characters quoted on each side of a syntax error
_TOO_DEEP = Message(
    "nested-too-deep",
    "This is nested over {max_depth} levels deep, and no mark is. Check the brackets.",
    max_depth=MAX_DEPTH,
)


def read_marks(text: str, name: str, date_order: DateOrder | None) -> Iterator[Raw | Problem]:
    """Yield each raw mark in the text of the file called `name`.

    In JSON Lines, a bad line gives a Problem, and the rest are still read. Raise InputError for any other bad JSON,
    and for too many marks.
    """
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    filled_lines = {number: line for number, line in enumerate(lines, 1) if line.strip()}
    if _is_json_lines(list(filled_lines.values())):
        yield from _read_lines(filled_lines, name, date_order)
    else:
        yield from _read_document(text, name, date_order)


def _is_json_lines(lines: list[str]) -> bool:
    """Return whether these lines, none of which is blank, are one object each.

    Guess: they are if the first two both open an object, or if the first opens and closes one and more follow.
    """
    if len(lines) < 2:
        return False
    first, second = lines[:2]
    if first.lstrip().startswith("{") and second.lstrip().startswith("{"):
        return True
    return first.startswith("{") and first.rstrip().endswith("}")


def _read_document(text: str, name: str, date_order: DateOrder | None) -> Iterator[Raw]:
    """Yield the one object that the text is, or each item of its array."""
    document = parse_json(text, name)
    if not isinstance(document, list):
        yield Raw(document, Place(name, "/0"), date_order)
        return
    _check_count(len(document), name)
    for index, fields in enumerate(document):
        where = listing([in_file(name), at_mark(index + 1)])
        yield Raw(fields, Place(where, f"/{index}"), date_order)


def _read_lines(lines: dict[int, str], name: str, date_order: DateOrder | None) -> Iterator[Raw | Problem]:
    """Yield the raw mark or the fault of each line. `lines` has them by their number in the file."""
    _check_count(len(lines), name)
    for index, (number, line) in enumerate(lines.items()):
        try:
            fields = parse_json(line, name, number)
        except InputError as error:
            yield from error.problems
        else:
            yield Raw(fields, Place(at_line(name, number), f"/{index}"), date_order)


def parse_json(text: str, name: str, line: int | None = None) -> Any:
    """Return the value of a JSON text.

    `line` is the text's line in the file called `name`, or None if it is the whole file. Raise InputError if it is not
    JSON, has a field twice in one object, is nested too deep, or has a number too long to convert.
    """
    where = at_line(name, line) if line else name
    try:
        value = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise InputError(_explain_syntax_error(error, text, name, line)) from None
    except InputError as error:  # from _make_object, which does not know the place
        fault = error.problems[0].message
        raise InputError(Problem(fault, where)) from None
    except RecursionError:
        raise InputError(Problem(_TOO_DEEP, where)) from None
    except ValueError:  # Python's limit on the digits of an integer
        fault = Message("number-too-long", "A number here has thousands of digits. Shorten it.")
        raise InputError(Problem(fault, where)) from None
    if _is_too_deep(value):
        raise InputError(Problem(_TOO_DEEP, where))
    return value


def _explain_syntax_error(error: json.JSONDecodeError, text: str, name: str, line: int | None) -> Problem:
    start = max(0, error.pos - _CONTEXT)
    near = " ".join(text[start : error.pos + _CONTEXT].split())
    fault = Message(
        "not-json", "This is not valid JSON near {near!q}. Check the quotes, commas and brackets.", near=near
    )
    character = Message("at-character", "character {colno}", colno=error.colno)
    return Problem(fault, listing([at_line(name, line or error.lineno), character]))


def _is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH):
        next_level: list[Any] = []
        for item in level:
            if type(item) is dict:
                next_level.extend(item.values())
            elif type(item) is list:
                next_level.extend(item)
        if not next_level:
            return False
        level = next_level
    return True


def _make_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object as a dict. Raise InputError for a repeated key, where `json` would keep the last value."""
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            fault = Message("field-twice", "The field {key!q} stands twice in one object. Keep one.", key=key)
            raise InputError(fault)
        fields[key] = value
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_make_object)


def _check_count(count: int, name: str) -> None:
    if count > MAX_ROWS:
        fault = Message(
            "too-many-marks",
            "Has {count:,} marks, and the limit is {max_rows:,}. Split the list.",
            count=count,
            max_rows=MAX_ROWS,
        )
        raise InputError(Problem(fault, name))
