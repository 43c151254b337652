"""The command line. It has no rule of its own: it gathers options, and reports.

Its modules import most of what they need inside their commands, so that each command loads only its own libraries.
A command's docstring is its help, and is translated.
"""

import gc
import io
import os
import sys
from importlib import import_module
from typing import NamedTuple, NoReturn

import typer

from markings.cli.console import CommandLine, tell, tell_notices, voice
from markings.cli.help import Command, Group, usage_faults
from markings.language.catalogues import catalogue
from markings.language.voice import users_language
from markings.messages import Failure, InputError, Message, collect_notices, listing, system_reason


class _Location(NamedTuple):
    """Where a command stands in the help, and the module of this package that has it."""

    panel: str
    module: str


_MARK_COMMAND = _Location("Marks", "marks")  # there is one for each kind of mark
_COMMANDS = {
    "sites": _Location("Lists and kits", "sites"),
    "render": _Location("Lists and kits", "lists"),
    "check": _Location("Lists and kits", "lists"),
    "example": _Location("Lists and kits", "lists"),
    "list": _Location("Lists and kits", "lists"),
    "kit": _Location("Lists and kits", "paper"),
    "calibrate": _Location("Lists and kits", "paper"),
    "stock": _Location("Lists and kits", "stocks"),
    "issue": _Location("Numbers", "numbers"),
    "stamp": _Location("Numbers", "numbers"),
    "register": _Location("Numbers", "register"),
    "track": _Location("Numbers", "tracking"),
    "incident": _Location("Numbers", "incidents"),
    "print": _Location("Printing", "lists"),
    "printers": _Location("Printing", "printers"),
    "jobs": _Location("Printing", "jobs"),
    "serve": _Location("Printing", "server"),
    "tokens": _Location("Printing", "server"),
}
_HELP = """Search-and-rescue marks and victim tags at true size, for paper, stencils and label printers.

Example: markings worksite C-5 --row "AUS-1 2 19Oct" --hazard Asbestos --triage B -o c5.pdf"""


def application(only: str | None = None) -> typer.Typer:
    """Return the tree of commands; or only one, as building them all takes as long as drawing a mark."""
    app = typer.Typer(
        cls=Group,
        help=_HELP,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_root)
    commands = _COMMANDS
    if only not in commands:
        from markings.marks.kinds import KINDS

        commands = dict.fromkeys(KINDS, _MARK_COMMAND) | _COMMANDS
    if only in commands:
        commands = {only: commands[only]}
    for name, location in commands.items():
        _add_command(app, name, location)
    return app


def _add_command(app: typer.Typer, name: str, location: _Location) -> None:
    module = import_module(f"markings.cli.{location.module}")
    if location is _MARK_COMMAND:
        command = module.command_for(name)
    else:
        command = getattr(module, f"{name}_" if name in ("list", "print") else name)  # those are Python's own names
    if isinstance(command, typer.Typer):
        for subcommand in command.registered_commands:
            subcommand.cls = Command
        app.add_typer(command, name=name, cls=Group, rich_help_panel=location.panel)
    else:
        # A basement is a negative number, which would otherwise be read as an option.
        settings = {"ignore_unknown_options": name == "floor"}
        app.command(name, cls=Command, rich_help_panel=location.panel, context_settings=settings)(command)


def _version(asked: bool) -> None:
    if asked:
        from markings import __version__

        print("markings", __version__)
        raise typer.Exit


def _root(
    _: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
) -> None:
    pass


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit code: 0 is done, 2 is bad input, and 1 is any other failure."""
    with collect_notices():
        voice.set(CommandLine(users_language()))
        status, errors = _outcome(arguments)
        catalogue(voice.get().language)  # loading it gives a notice of any fault in it
        tell_notices()
    tell(*(Message("error", "Error: {error}", error=error) for error in errors))
    return status


def _outcome(arguments: list[str]) -> tuple[int, list[Message]]:
    """Run one command, and return its exit code and its errors."""
    app = application(arguments[0] if arguments else None)
    try:
        return app(arguments, prog_name="markings", standalone_mode=False) or 0, []
    except SystemExit as stop:
        return (1 if stop.code else 0), []
    except typer.Abort:
        return 1, []
    except typer.TyperException as error:
        return 2, usage_faults(error)
    except InputError as error:
        return 2, [problem.located for problem in error.problems]
    except Failure as error:
        return 1, [error.message]
    except OSError as error:
        return 1, [listing([error.filename or "", system_reason(error)], ": ")]


def main() -> NoReturn:
    """Run the command that this process was started with, and exit."""
    gc.set_threshold(50_000)  # at the default, a tenth of the start goes to searching new modules for garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Results that another program reads are UTF-8. A console shows what it can, and escapes the rest.
            piped = stream is sys.stdout and not stream.isatty()
            stream.reconfigure(encoding="utf-8" if piped else None, errors="backslashreplace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # the reader has gone, and Python must not complain of it again on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = status or 1
    gc.freeze()  # spares the exit the same search
    sys.exit(status)
