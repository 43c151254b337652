"""Commands for incidents, each of which has a register of its own."""

import typer

from markings.cli.console import columns, show, table
from markings.cli.options import argument
from markings.cli.printing import open_station
from markings.messages import Message, Place
from markings.station.requests import IncidentName, request_of
from markings.station.results import local_time

incident = typer.Typer(no_args_is_help=True)
_UNNAMED = Message("incident-unnamed", "(no name)")
_OPEN = Message("incident-is-open", "open")


@incident.callback()
def _incident() -> None:
    """Start a new incident with an empty register, or go back to an earlier one.

    Example: markings incident new "Izmir 2027"
    """


def _checked(name: str) -> IncidentName:
    return request_of(IncidentName, {"name": name}, Place(cells={("name",): "NAME"}))


@incident.command()
def new(name: str = argument("Its name, which should be the same at every station.", "NAME")) -> None:
    """Start an empty register. The earlier ones are kept, and so are printers, templates, settings and tokens.

    Example: markings incident new "Izmir 2027"
    """
    with open_station() as station:
        opened = station.incidents.begin(_checked(name))
    show(Message("incident-begun", "{name} is open, with an empty register.", name=opened.name))


@incident.command("list")
def list_incidents() -> None:
    """List this station's incidents, oldest first.

    Example: markings incident list
    """
    with open_station() as station:
        incidents = station.incidents.all()
    rows = (
        [row.number, row.name or _UNNAMED, row.numbers, local_time(row.begun or ""), _OPEN if row.is_open else ""]
        for row in incidents
    )
    table(columns("", "INCIDENT", "NUMBERS", "BEGUN", "STATE"), rows)


@incident.command("open")
def open_incident(name: str = argument("Its name, or its number in the list.", "NAME")) -> None:
    """Go back to an earlier incident, with its numbers, its jobs and its block.

    Example: markings incident open "Pisco 2026"
    """
    with open_station() as station:
        opened = station.incidents.open(_checked(name))
    result = Message(
        "incident-opened", "{name} is open. Numbers: {count:,}.", name=opened.name or _UNNAMED, count=opened.numbers
    )
    show(result)
