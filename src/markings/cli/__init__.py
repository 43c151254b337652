"""The command line. It has no rule of its own: it gathers options, and reports."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Any, NoReturn

import typer
from typer.core import TyperCommand

from markings.problems import Failure, InputError, collect_notices

_PANELS = {
    "Marks": {"marks": "worksite victim rcm tag victim-tag area side quadrant floor cordon signals guide"},
    "Lists and kits": {"lists": "render check example list", "paper": "kit calibrate"},
    "Numbers": {"numbers": "issue stamp", "register": "register"},
    "Printing": {"printing": "print", "printers": "printers", "jobs": "jobs", "server": "serve tokens"},
}
_HELP = """Search-and-rescue marks and victim tags at true size, for paper, stencils and label printers.

Example: markings worksite C-5 --row "AUS-1 2 19Oct" --hazard Asbestos --triage B -o c5.pdf"""


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Of an option given twice, Typer would keep the last without a word."""
        given = [each for each in self.make_parser(ctx).parse_args(list(args))[2] if not each.multiple]
        if twice := dict.fromkeys(each.opts[0] for each in given if given.count(each) > 1):
            raise InputError(*(f"{name} is given more than once, and takes one value. Keep one." for name in twice))
        return super().parse_args(ctx, args)


def application(only: str | None = None) -> typer.Typer:
    """The command tree. Building all of it takes as long as drawing a mark, so one command can be built alone."""
    app = typer.Typer(
        help=_HELP,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_root)
    commands = {
        name: (panel, module)
        for panel, modules in _PANELS.items()
        for module, names in modules.items()
        for name in names.split()
    }
    for name in [only] if only in commands else commands:
        panel, module = commands[name]
        loaded = import_module(f"markings.cli.{module}")
        command = getattr(loaded, name.replace("-", "_") + "_" * (name in ("list", "print")))
        if isinstance(command, typer.Typer):
            for each in command.registered_commands:
                each.cls = _Command
            app.add_typer(command, name=name, rich_help_panel=panel)
        else:
            # A basement is a negative number, which would otherwise be read as an option.
            settings = {"ignore_unknown_options": name == "floor"}
            app.command(name, cls=_Command, rich_help_panel=panel, context_settings=settings)(command)
    return app


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"markings {version('markings')}")
        raise typer.Exit


def _root(
    _: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
) -> None:
    pass


def run(arguments: list[str]) -> int:
    """Exit 0 is done, 2 is bad input with nothing written, and 1 is any other failure."""
    errors: list[str] = []
    status: object = 0
    with collect_notices() as notices:
        try:
            application(arguments[0] if arguments else None)(arguments, prog_name="markings")
        except SystemExit as stop:
            status = stop.code
        except InputError as error:
            status, errors = 2, [str(problem) for problem in error.problems]
        except Failure as error:
            status, errors = 1, [str(error)]
        except OSError as error:
            status, errors = 1, [f"{error.filename or 'The system'}: {error.strerror or error}."]
    for line in [*(f"Note: {notice}" for notice in notices.take()), *(f"Error: {error}" for error in errors)]:
        print(line, file=sys.stderr)
    return status if isinstance(status, int) else int(bool(status))


def main() -> NoReturn:
    gc.set_threshold(50_000)  # at the default, a tenth of the start goes to searching new modules for garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Results that another program reads are UTF-8. A console shows what it can, and escapes the rest.
            piped = stream is sys.stdout and not stream.isatty()
            stream.reconfigure(encoding="utf-8" if piped else None, errors="backslashreplace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = status or 1
    gc.freeze()  # spares the exit the same search
    sys.exit(status)
