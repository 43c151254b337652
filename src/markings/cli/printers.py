"""Commands for printers."""

import sys
from contextlib import closing, suppress
from getpass import getpass
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from markings.cli.console import columns, table, tell, voice
from markings.cli.options import (
    Options,
    Text,
    argument,
    flag,
    option,
    parameters,
    place_of,
    with_options,
)
from markings.cli.printing import follow, open_station
from markings.messages import Message, listing, notify
from markings.printers.settings import Printer
from markings.station.results import CHECK_BEGINS, OUTCOME_NAMES, STEP_NAMES, VERDICTS
from markings.validation.controls import controls

if TYPE_CHECKING:
    from markings.station.door import Checkup

printers = typer.Typer()
_NAME = argument("The printer's name.", "NAME")


@printers.callback(invoke_without_command=True)
def _printers(context: typer.Context) -> None:
    """Add, list, check and test printers. Alone, it lists them.

    Example: markings printers status
    """
    if not context.invoked_subcommand:
        list_printers()


@printers.command("list")
def list_printers() -> None:
    """List the printers that are set up.

    Example: markings printers list
    """
    with open_station() as station:
        set_up = station.printers.all()
    rows = [(name, printer.driver, printer.media, printer.safe_address) for name, printer in set_up.items()]
    table(columns("NAME", "DRIVER", "MEDIA", "ADDRESS"), rows)


@printers.command()
@with_options(parameters(Printer, but=["cut", "ribbon", "password"]))
def add(
    options: Options,
    name: str = _NAME,
    cut: bool | None = typer.Option(None, "--cut/--no-cut", help=controls(Printer)["cut"].help),
    ribbon: bool | None = typer.Option(None, "--ribbon/--no-ribbon", help=controls(Printer)["ribbon"].help),
    replace: bool = flag("Replace the printer of this name.", "--replace"),
) -> None:
    """Add a printer to the settings. What you leave out is asked of the printer at that address.

    Example: markings printers add tags --driver zpl --address tcp://192.0.2.7:9100 --media 100x62 --dpi 300
    """
    values = options | {"cut": cut, "ribbon": ribbon}
    address = options.get("address")
    if options.get("driver") == "folder" and address is not None and "://" not in address:
        values["address"] = str(Path(address).expanduser().absolute())  # the settings would count it from their own
    if "user" in options:
        values["password"] = _read_password()
    with open_station() as station:
        from_printer = station.printers.add(name, values, place_of(Printer), replace=replace)
    if from_printer:
        settings = listing(f"{key} {value}" for key, value in from_printer.items())
        tell(Message("from-the-printer", "From the printer: {settings}.", settings=settings))
    if "media" in from_printer and (values | from_printer)["driver"] == "zpl":
        notice = Message(
            "zebra-width",
            "A Zebra tells the width that it is set to, and does not measure it. Check that against a label.",
        )
        notify(notice)
    tell(Message("printer-added", "Added. Try it: markings printers test {name}", name=name))


def _read_password() -> str:
    """Ask for a password, or read it from a pipe. As an option, it would stay in the shell's history."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    title = voice.get().help(controls(Printer)["password"].title)
    return getpass(f"{title}: ")


@printers.command("installed")
def list_installed() -> None:
    """Show the address of each printer that is installed on this computer.

    Example: markings printers installed
    """
    with open_station() as station:
        names = station.printers.installed()
    if not names:
        tell(Message("none-installed", "No installed printer was found."))
    for name in names:
        print(f"system://{name}")


@printers.command()
def remove(name: str = _NAME) -> None:
    """Remove a printer from the settings.

    Example: markings printers remove tags
    """
    with open_station() as station:
        station.printers.remove(name)


@printers.command()
def trust(name: str = _NAME) -> None:
    """Accept an IPP printer's new certificate, after it was reset or replaced.

    Example: markings printers trust office
    """
    with open_station() as station:
        station.printers.trust(name)
    tell(Message("certificate-forgotten", "The next certificate that it shows will be kept."))


@printers.command()
def status(name: Text = argument("One printer; all, if left out.", "NAME", None)) -> None:
    """Ask printers how they are. Exits 1 if one is blocked.

    Example: markings printers status tags
    """
    with open_station() as station:
        states = station.printers.ask_states(name)
    rows = [(state["name"], state["state"], state["reason"], state["message"]) for state in states]
    table(columns("NAME", "STATE", "REASON", ""), rows)
    if any(state["state"] == "blocked" for state in states):
        raise typer.Exit(1)


@printers.command()
def test(name: str = _NAME) -> None:
    """Print a test label, which uses no PM or AM number. Scan it: it reads TEST-0/1.

    Example: markings printers test tags
    """
    with open_station() as station:
        follow(station, [station.printers.submit_test(name)], wait=None)


@printers.command()
def darkness(
    name: str = _NAME,
    choice: Text = argument("The best label's last number, or its scanned code.", "CHOICE", None),
) -> None:
    """Print a strip of labels at several darknesses. Then name the best, and it becomes the printer's setting.

    Example: markings printers darkness tags 20
    """
    with open_station() as station:
        if choice is not None:
            chosen = station.printers.choose_darkness(name, choice)
            tell(Message("darkness-set", "The darkness is now {darkness}.", darkness=chosen))
            return
        follow(station, [station.printers.submit_darkness_strip(name)], wait=None)
    advice = Message(
        "choose-darkness",
        "Choose the palest label that is solid black and scans: markings printers darkness {name} NUMBER",
        name=name,
    )
    tell(advice)


@printers.command()
def check(
    name: str = _NAME,
    output: Text = option("Where to keep the record; NAME-check.jsonl unless given.", "FILE", "--output", "-o"),
) -> None:
    """Try a printer in five minutes: print, scan, measure, open the cover, and take the roll out in mid-job.

    Example: markings printers check tags
    """
    from markings.storage.files import check_target, write_all

    path = Path(output or f"{name}-check.jsonl")
    with open_station() as station, station.printers.checkup(name) as checkup:
        check_target(path)
        tell(CHECK_BEGINS)
        _converse(checkup)
        write_all([(path, checkup.trace())])
    rows = [(STEP_NAMES[step], OUTCOME_NAMES[outcome], detail) for step, outcome, detail in checkup.findings]
    table(columns("STEP", "OUTCOME", ""), rows)
    tell(VERDICTS[checkup.verdict])
    request = Message(
        "check-send-it", "Please send {path} to the project, whatever the result. It holds no victim's data.", path=path
    )
    tell(request)
    if checkup.verdict != "passed":
        raise typer.Exit(1)


def _converse(checkup: "Checkup") -> None:
    """Put a check's questions to the person, until it ends or they leave."""
    with suppress(StopIteration, EOFError, KeyboardInterrupt), closing(checkup.run()) as dialogue:
        prompt = next(dialogue)
        while True:
            tell(prompt.text)
            prompt = dialogue.send(input() if prompt.needs_answer else "")
