"""Routes for printers: their states, settings, test prints and checks."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response

from markings.messages import Message, NotFound
from markings.printers.settings import Printer
from markings.validation.model import validate
from markings.web import shapes
from markings.web.actions import Answer, as_file, as_json, done, notices, perform
from markings.web.bodies import BODY, Body
from markings.web.check import Check
from markings.web.context import Client, caller_of, client_of, server_of
from markings.web.openapi import gives, takes
from markings.web.routes.jobs import job_answer
from markings.web.voice import worded

router = APIRouter(prefix="/v1/printers")
Name = Annotated[str, Path(max_length=200, examples=["tags"])]


@router.get("", response_model=shapes.Printers)
def list_printers(request: Request) -> Any:
    """The printers that can be named, and how each is."""
    states = client_of(request).station.printers.recent_states(server_of(request).scheduler)
    return worded({"printers": states})


@router.get("/{name}")
def printer_settings(request: Request, name: Name) -> dict[str, Any]:
    """A printer's settings, without its password. Needs the role admin."""
    return client_of(request, "admin").station.printers.settings(name)


@router.put("/{name}", response_model=shapes.Added, openapi_extra=takes("Printer"))
async def put_printer(request: Request, name: Name, replace: bool = False) -> Response:
    """Add a printer, or with `replace` change it. It is asked for what is left out. Needs the role admin."""

    def put(client: Client, body: Body) -> Answer:
        options = body.small_json()
        if not isinstance(options, dict):
            validate(Printer, options, BODY)  # which refuses it
        from_printer = client.station.printers.add(name, options, BODY, replace=replace)
        server_of(request).scheduler.poll.forget(name)
        return as_json({"told": from_printer, "notices": notices()})

    return await perform(request, "admin", put)


@router.delete("/{name}", response_model=shapes.Done)
def remove_printer(request: Request, name: Name) -> Any:
    """Take a printer out of the settings. Needs the role admin."""
    client_of(request, "admin").station.printers.remove(name)
    return {"notices": []}


@router.post("/{name}/trust", response_model=shapes.Done)
def trust_printer(request: Request, name: Name) -> Any:
    """Accept an IPP printer's new certificate. Needs the role admin."""
    client_of(request, "admin").station.printers.trust(name)
    return {"notices": []}


@router.post("/{name}/test", status_code=202, response_model=shapes.Accepted)
async def test_printer(request: Request, name: Name) -> Response:
    """Queue a test label, which uses no number. Needs the role operate."""
    return await perform(request, "operate", partial(_test, name))


def _test(name: str, client: Client, _: Body) -> Answer:
    return _accepted(client, client.station.printers.submit_test(name), name)


def _accepted(client: Client, job: int, printer: str) -> Answer:
    return as_json(job_answer(client, job) | {"notices": notices()}, 202, printer_to_wake=printer)


@router.get("/{name}/darkness")
def darkness_trials(request: Request, name: Name) -> dict[str, list[int]]:
    """The darknesses of a ZPL or TSPL printer's test strip, as `trials`. Needs the role operate."""
    return {"trials": client_of(request, "operate").station.printers.darkness_trials(name)}


@router.post("/{name}/darkness", status_code=202, response_model=shapes.Accepted)
async def print_darkness_strip(request: Request, name: Name) -> Response:
    """Queue a label at each of those darknesses. Needs the role operate."""

    def print_strip(client: Client, _: Body) -> Answer:
        return _accepted(client, client.station.printers.submit_darkness_strip(name), name)

    return await perform(request, "operate", print_strip)


@router.put("/{name}/darkness", openapi_extra=takes("Reply"))
async def choose_darkness(request: Request, name: Name) -> Response:
    """Set the darkness. `text` is a number, or the scanned code of a strip's label. Needs the role admin."""

    def choose(client: Client, body: Body) -> Answer:
        return as_json({"darkness": client.station.printers.choose_darkness(name, body.checked(shapes.Reply).text)})

    return await perform(request, "admin", choose)


def _check(request: Request, name: str) -> Check:
    """Return a printer's check, for an operator."""
    caller_of(request, "operate")
    if check := server_of(request).checks.get(name):
        return check
    raise NotFound(Message("no-check", "No check of {name!q} has been started.", name=name))


@router.post("/{name}/check", response_model=shapes.CheckState)
def start_check(request: Request, name: Name) -> Any:
    """Begin the five-minute check, which asks a person questions. Needs the role operate, as do those below."""
    caller_of(request, "operate")
    checks = server_of(request).checks
    if name in checks:
        checks.pop(name).stop()
    checks[name] = Check(name)
    return worded(checks[name].state())


@router.get("/{name}/check", response_model=shapes.CheckState)
def follow_check(request: Request, name: Name) -> Any:
    """Its question, if it has one, and its findings so far."""
    return worded(_check(request, name).state())


@router.post("/{name}/check/answer", response_model=shapes.Done, openapi_extra=takes("Reply"))
async def answer_check(request: Request, name: Name) -> Response:
    """Answer its question."""

    def answer(_: Client, body: Body) -> Answer:
        _check(request, name).answer(body.checked(shapes.Reply).text.strip())
        return done()

    return await perform(request, "operate", answer)


@router.delete("/{name}/check", response_model=shapes.CheckState)
def stop_check(request: Request, name: Name) -> Any:
    """Give the printer back to the queue."""
    check = _check(request, name)
    check.stop()
    return worded(check.state())


@router.get("/{name}/check/record", **gives("jsonl"))
async def check_record(request: Request, name: Name) -> Response:
    """All that passed between station and printer, once the check is over."""
    return await perform(request, "operate", lambda *_: as_file("check.jsonl", _check(request, name).trace or b""))
