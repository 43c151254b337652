"""What the command says. Standard output is translated only on a terminal, as programs read it otherwise."""

import json
import sys
from collections.abc import Iterable
from contextvars import ContextVar

from markings.language.voice import Translated
from markings.messages import Message, fresh_notices

_SINGULAR_OPTIONS = {"columns": "column", "fields": "field", "hazards": "hazard"}  # each is given once an item


class CommandLine(Translated):
    """The voice for a person at a terminal."""

    command_line = True

    def spell_option(self, name: str) -> str:
        """Return an option as it is typed, such as --day-first."""
        return "--" + _SINGULAR_OPTIONS.get(name, name).replace("_", "-")


_ENGLISH = CommandLine("en")
voice: ContextVar[CommandLine] = ContextVar("voice", default=_ENGLISH)


def tell(*lines: str) -> None:
    """Write lines for the person, on standard error."""
    for line in lines:
        print(voice.get().say(line), file=sys.stderr)


def show(*lines: str) -> None:
    """Write a result on standard output."""
    for line in lines:
        print(_for_results().say(line))


def show_json_lines(values: Iterable[object]) -> None:
    """Write each value as one line of JSON on standard output."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    sys.stdout.writelines(encode(value) + "\n" for value in values)


def _for_results() -> CommandLine:
    return voice.get() if sys.stdout.isatty() else _ENGLISH


def tell_notices() -> None:
    """Write the notices that have come since this was last called."""
    for notice in fresh_notices():
        tell(Message("note", "Note: {notice}", notice=notice))


def table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Write plain columns, which read the same in any console and in a pipe."""
    say = _for_results().say
    lines = []
    for row in (headings, *rows):
        lines.append(["" if cell is None else say(cell) for cell in row])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def columns(*names: str) -> list[str]:
    """Return a table's headings. Give them as literals, so that they reach the catalogues."""
    return [Message("heading", name) if name else "" for name in names]
