"""What the library's functions share: their arguments as checked work, and their notices as warnings."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from markings import documents, readers
from markings.marks.parse import Raw, raw_marks
from markings.messages import MarkingsWarning, Place, Problem, collect_notices
from markings.readers.options import Reading
from markings.validation.model import validate

Marks = Mapping[str, Any] | Iterable[Mapping[str, Any]] | str | os.PathLike[str]
OPTIONS = Place("options")
_CALLERS_FRAME = 4  # from here: this function, contextlib, the library's function, and the program that called it


def work_of(marks: Marks, options: Mapping[str, Any]) -> documents.Work:
    """Return a call's marks and keyword options as checked work, or raise InputError with every fault."""
    defaults = {}
    reading_options = {}
    layout_options = {}
    for name, value in options.items():
        if name in documents.MARK_DEFAULTS:
            if value is not None:
                defaults[name] = value
        elif name in Reading.model_fields:
            reading_options[name] = value
        else:
            layout_options[name] = value  # an unknown name too, which Layout then refuses
    reading = validate(Reading, reading_options, OPTIONS)
    return documents.prepare(_raw_marks(marks, reading), layout_options, defaults, OPTIONS)


def _raw_marks(marks: Marks, reading: Reading) -> Iterable[Raw | Problem]:
    if isinstance(marks, str | os.PathLike):
        return readers.read(readers.load(Path(marks)), str(marks), reading)
    is_several = isinstance(marks, Iterable) and not isinstance(marks, Mapping | bytes)
    return (raw._replace(date_order=reading.date_order) for raw in raw_marks(marks if is_several else [marks]))


@contextmanager
def notices_as_warnings() -> Iterator[None]:
    """Give the block's notices as Python warnings, once it has ended well."""
    with collect_notices() as notices:
        yield
    for notice in notices:
        warnings.warn(MarkingsWarning(notice), stacklevel=_CALLERS_FRAME)
