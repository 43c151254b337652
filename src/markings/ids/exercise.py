"""What the barcodes of a practice label hold. No real number is in it, so that no system can take it for one (ours)."""

import re

from markings.messages import FieldError, Message
from markings.storage.home import is_practice

# PM44-0025 becomes XP44-0025, which is as long, so that a practice tag has the layout of a real one.
_PRACTICE_SERIES = {"PM": "XP", "AM": "XA"}
EXERCISE_PREFIX = "EX:"  # of any other ID
_NUMBER_CODE = re.compile(r"(?i)\s*X(?P<letter>[PA])(?P<rest>[0-9A-Z]{1,4}-[0-9]{4}.*)", re.S)


def exercise_code(code: str, series: str = "") -> str:
    """Return the practice form of a code. `series` is "PM" or "AM" for such a number, and else empty."""
    if series:
        return _PRACTICE_SERIES[series] + code.removeprefix(series)
    return EXERCISE_PREFIX + code


def is_exercise_number(text: str) -> bool:
    """Return whether a text is the practice form of a PM or AM number."""
    return bool(_NUMBER_CODE.fullmatch(text))


def read_exercise_code(text: str) -> str:
    """Return the ID that a scanned practice code stands for, or any other text as it is.

    Raise FieldError for a practice code at a real station.
    """
    if number := _NUMBER_CODE.fullmatch(text):
        meant = f"{number['letter']}M{number['rest']}"
    elif text.startswith(EXERCISE_PREFIX):
        meant = text.removeprefix(EXERCISE_PREFIX)
    else:
        return text
    if not is_practice():
        fault = Message(
            "exercise-code", "{text!q} is from an exercise, and is no real number. Destroy that label.", text=text
        )
        raise FieldError(fault)
    return meant
