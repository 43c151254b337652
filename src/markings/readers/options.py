"""Declare what a user may say about how to read a list, and the limits on all lists."""

from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from markings.ids.date import DateOrder
from markings.marks.kinds import KINDS
from markings.messages import FieldError, Message, suggest
from markings.validation.controls import about
from markings.validation.model import Flag, LowerCase, Model, Words

MAX_BYTES = 64 * 2**20  # of a file
MAX_UNPACKED = 400 * 2**20  # bytes of an XLSX or ODS file, once it is unzipped
MAX_DEPTH = 10  # levels of JSON


def check_encoding(name: str) -> str:
    """Return the name unchanged, or raise FieldError unless it is that of an encoding of text."""
    try:
        b"text".decode(name, "ignore")
    except (LookupError, ValueError):
        fault = Message(
            "not-encoding", "{name!q} is not an encoding. Write one such as utf-8, cp1252 or cp1251.", name=name
        )
        raise FieldError(fault) from None
    return name


def _check_kind(name: str) -> str:
    if name not in KINDS:
        fault = Message("not-kind", "{kind!q} is not a kind of mark.", kind=name)
        raise FieldError(fault.then(suggest(name, KINDS)))
    return name


class Reading(Model):
    """The options for reading a list. With each, the user states something that the reader would otherwise guess."""

    columns: dict[Words, Words] = about(
        "Other columns",
        "Say what a column holds, such as Ref=id or Notes=ignore.",
        {},
        alias="column",
        metavar="HEADING=FIELD",
        example="Ref=id",
    )
    kind: Annotated[Words, LowerCase, AfterValidator(_check_kind)] | None = about(
        "Kind", "The kind of mark, for rows that do not show it.", None, metavar="KIND", choices=lambda: KINDS
    )
    day_first: Flag = about("Day first", "Read 03/04 as 3 April.", False)
    month_first: Flag = about("Month first", "Read 03/04 as 4 March.", False)
    encoding: Annotated[Words, AfterValidator(check_encoding)] | None = about(
        "Encoding", "The file's encoding, such as cp1251.", None, metavar="NAME", example="cp1251"
    )
    worksheet: Words | None = about("Worksheet", "Read only this sheet of a workbook.", None, metavar="NAME")

    @model_validator(mode="after")
    def _refuse_two_date_orders(self) -> Self:
        if self.day_first and self.month_first:
            fault = Message("two-date-orders", "Day first and month first cannot go together. Choose one.")
            raise FieldError(fault, "month_first")
        return self

    @property
    def date_order(self) -> DateOrder | None:
        """Return the order of day and month that the user gave, or None if they gave none."""
        if self.day_first:
            return "day-first"
        if self.month_first:
            return "month-first"
        return None
