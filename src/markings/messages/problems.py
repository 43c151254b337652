"""Errors, each tied to the place in the user's input that it is about."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from markings.messages.message import Message, listing, option

FieldPath = tuple[str | int, ...]


class Problem(NamedTuple):
    """One fault. `message` and `where` are for people, in English; `code`, `params` and `pointer` are for programs.

    `pointer` is the field, as a JSON Pointer (RFC 6901).
    """

    message: Message
    where: str = ""
    pointer: str = ""

    @property
    def code(self) -> str:
        """What kind of fault it is, such as "not-team-id". It stays the same when the message is reworded."""
        return self.message.lead.code

    @property
    def params(self) -> Mapping[str, Any]:
        """The values that the message is about."""
        return self.message.lead.params

    @property
    def located(self) -> Message:
        """The place and the message."""
        return listing([self.where, self.message], ": ")

    def __str__(self) -> str:
        return str(self.located)


class InputError(ValueError):
    """Bad input. `problems` holds every fault found; nothing was written, issued or printed."""

    def __init__(self, *problems: Problem | Message) -> None:
        super().__init__(*problems)
        placed = [Problem(problem) if isinstance(problem, str) else problem for problem in problems]
        self.problems = tuple(dict.fromkeys(placed))  # each only once

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Conflict(InputError):
    """The input is good in itself, but at odds with the register or the queue."""


class NotFound(InputError):
    """The input names a job, number or token that is not there."""


class TooMuch(InputError):
    """The input is over a stated limit."""


class FieldError(ValueError):
    """A fault in one field, raised by code that does not know which file or request the field came from."""

    def __init__(self, message: Message, *path: str | int) -> None:
        super().__init__(message)
        self.message = message
        self.path: FieldPath = path


class Failure(Exception):
    """The input was good but the work could not be done: a full disk, a damaged database."""

    @property
    def message(self) -> Message:
        """What went wrong, and what to do."""
        message: Message = self.args[0]
        return message

    @property
    def code(self) -> str:
        """What kind of failure it is, such as "cannot-write"."""
        return self.message.lead.code


class Source(NamedTuple):
    """A row of a table, or one cell of it. It is put into words only if there is something to say of it."""

    table: str
    row: int
    column: str = ""

    @property
    def where(self) -> str:
        """The table, row and column, in words."""
        row = at_row(self.table, self.row) if self.row else self.table
        if not self.column:
            return row
        return listing([row, Message("at-column", "column {column}", column=self.column)])


class Place(NamedTuple):
    """Where a mark or another object of the input came from, so that a fault in it can be pointed at."""

    name: str = ""  # of the file, table or request
    pointer: str = ""  # to the object, as a JSON Pointer
    cells: Mapping[FieldPath, str | Source] | None = None  # each field's own source: an option, or with `row` a column
    row: int = 0  # from 1; 0 if it is not from a table

    @property
    def where(self) -> str:
        """The whole object's place, in words."""
        return Source(self.name, self.row).where

    def problem(self, message: Message, path: FieldPath = ()) -> Problem:
        """Return a problem at the field with this path, or at the whole object."""
        steps = (str(step).replace("~", "~0").replace("/", "~1") for step in path)
        return Problem(message, self._where(path), "/".join([self.pointer, *steps]))

    def fault(self, error: FieldError) -> Problem:
        """Return a field's error as a problem at this place."""
        return self.problem(error.message, error.path)

    def source(self, path: FieldPath) -> Source:
        """Return the cell that a field of a table's row came from."""
        cell = self._cell(path)
        return cell if isinstance(cell, Source) else Source(self.name, self.row, cell)

    def _cell(self, path: FieldPath) -> str | Source:
        """Return the source of the field, or of the nearest field that holds it. It is empty if none is known."""
        cells = self.cells or {}
        for length in range(len(path), 0, -1):
            if cell := cells.get(path[:length]):
                return cell
        return ""

    def _where(self, path: FieldPath) -> str:
        cell = self._cell(path)
        if isinstance(cell, Source) or (cell and self.row):
            return self.source(path).where
        if cell:
            return cell
        if not path:
            return self.where
        field = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
        return listing([self.where, Message("at-field", "field {field!q}", field=field)])


def at_option(name: str, message: Message) -> Problem:
    """Return a problem with the option of this name."""
    return Problem(message, option(name), f"/{name}")


def in_file(name: object) -> Message:
    """Return a file's name as a place. The page, which shows one file at a time, leaves it out."""
    return Message("at-file", "{name}", name=name)


def at_line(name: object, line: int) -> Message:
    """Return the place of a text file's line, counted from 1."""
    return listing([in_file(name), Message("at-line", "line {line}", line=line)])


def at_row(table: str, row: int) -> Message:
    """Return the place of a table's row, counted from 1."""
    return listing([table, Message("at-row", "row {row}", row=row)])
