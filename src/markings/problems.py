"""Errors and warnings, each tied to the place in the user's input that it is about."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import NamedTuple

FieldPath = tuple[str | int, ...]


class Problem(NamedTuple):
    """One fault: `where` is for people, `pointer` (RFC 6901) for programs."""

    message: str
    where: str = ""
    pointer: str = ""

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class InputError(ValueError):
    """Bad input. `problems` holds every fault found; nothing was written, issued or printed."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(Problem(p) if isinstance(p, str) else p for p in problems))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Conflict(InputError):
    """Good in itself, but at odds with the register or the queue."""


class NotFound(InputError):
    """It names a job, number or token that is not there."""


class TooMuch(InputError):
    """It is over a stated limit."""


class FieldError(ValueError):
    """A fault in one field, raised by code that does not know which file or request the field came from."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path: FieldPath = path


class Failure(Exception):
    """The input was good but the work could not be done: a full disk, a damaged database."""


class MarkingsWarning(UserWarning):
    """The output was made, and there is something that a person should know about it."""


class Place(NamedTuple):
    """Where an object came from. `cells` names the source of single fields: a column, or an option."""

    name: str = ""
    pointer: str = ""
    cells: Mapping[FieldPath, str] | None = None

    def problem(self, message: str, path: FieldPath = ()) -> Problem:
        steps = (str(step).replace("~", "~0").replace("/", "~1") for step in path)
        return Problem(message, self._where(path), "/".join([self.pointer, *steps]))

    def _where(self, path: FieldPath) -> str:
        for length in range(len(path), 0, -1):
            if self.cells and (cell := self.cells.get(path[:length])):
                return cell
        field = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
        return ", ".join(part for part in (self.name, field and f"field {quote(field)}") if part)


def quote(value: object) -> str:
    """A user's value, short and with control characters spelled out so that it cannot drive a terminal."""
    text = str(value)
    shown = "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in text[:80])
    return f'"{shown}…"' if len(text) > 80 else f'"{shown}"'


def either(choices: Iterable[object]) -> str:
    *most, last = [str(choice) for choice in choices] or ["(none)"]
    return f"{', '.join(most)} or {last}" if most else last


def suggest(word: str, choices: Iterable[str]) -> str:
    """The fix for an unknown name."""
    names = list(choices)
    close = get_close_matches(word[:80].lower(), names, 1, 0.75)
    return f"Did you mean {close[0]}?" if close else f"Use {either(names)}."


class Notices:
    """Warnings in order, with repeats counted so that a long list gives each only once."""

    def __init__(self) -> None:
        self._places: dict[str, dict[str, None]] = {}
        self._taken = 0

    def add(self, message: str, where: str) -> None:
        self._places.setdefault(message, {})[where] = None

    def take(self) -> list[str]:
        """The notices that have not been taken before."""
        fresh = list(self)[self._taken :]
        self._taken += len(fresh)
        return fresh

    def __iter__(self) -> Iterator[str]:
        for message, places in self._places.items():
            more = f" (and {len(places) - 1:,} more)" if len(places) > 1 else ""
            yield str(Problem(message, (next(iter(places)) + more).strip()))


_notices: ContextVar[Notices | None] = ContextVar("notices", default=None)
current_place: ContextVar[str] = ContextVar("place", default="")


def notify(message: str, where: str = "") -> None:
    notices, where = _notices.get(), where or current_place.get()
    if notices is None:
        warnings.warn(str(Problem(message, where)), MarkingsWarning, stacklevel=2)
    else:
        notices.add(message, where)


def fresh_notices() -> list[str]:
    notices = _notices.get()
    return [] if notices is None else notices.take()


@contextmanager
def collect_notices() -> Iterator[Notices]:
    notices = Notices()
    token = _notices.set(notices)
    try:
        yield notices
    finally:
        _notices.reset(token)
