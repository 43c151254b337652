"""What a user may say about how to read a list, and the limits on all lists."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from markings.ids.date import DateOrder
from markings.marks.model import Flag, LowerCase, Model, Words
from markings.marks.parse import KINDS
from markings.problems import FieldError, quote, suggest

MAX_BYTES = 64 * 2**20
MAX_UNPACKED = 400 * 2**20
MAX_ROWS = 250_000
MAX_CELLS = 20_000_000
MAX_DEPTH = 10


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"{quote(name)} is not an encoding. Write one such as utf-8, cp1252 or cp1251.") from None
    return name


def _kind(name: str) -> str:
    if name not in KINDS:
        raise ValueError(f"{quote(name)} is not a kind of mark. {suggest(name, KINDS)}")
    return name


class Reading(Model):
    encoding: Annotated[Words, AfterValidator(_encoding)] | None = None
    columns: dict[Words, Words] = Field(default_factory=dict)
    day_first: Flag = False
    month_first: Flag = False
    kind: Annotated[Words, LowerCase, AfterValidator(_kind)] | None = None
    worksheet: Words | None = None

    @model_validator(mode="after")
    def _one_order(self) -> Self:
        if self.day_first and self.month_first:
            raise FieldError("Day first and month first cannot go together. Choose one.", "month_first")
        return self

    @property
    def date_order(self) -> DateOrder | None:
        return "day-first" if self.day_first else "month-first" if self.month_first else None
