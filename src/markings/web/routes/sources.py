"""Routes for sources: the one that other tools post to, and those for people."""

from collections import Counter
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response

from markings.messages import InputError, Message, Place, Problem, collect_notices, quote
from markings.readers import keyed
from markings.readers.headings import heading_key
from markings.readers.json_marks import parse_json
from markings.readers.options import Reading
from markings.readers.unnumbered import with_key_as_id
from markings.station.requests.sources import Seen
from markings.station.results.sources import Delivery, RecordOutcome, SourceState
from markings.validation.model import validate
from markings.web import shapes
from markings.web.actions import Answer, as_json, done, notices, perform
from markings.web.bodies import BODY, Body
from markings.web.context import Client, server_of
from markings.web.openapi import takes, takes_file
from markings.web.renderer import as_svg
from markings.web.table import MAX_FAULTS, as_tables
from markings.web.voice import speak_without_table

router = APIRouter(prefix="/v1/sources")
Name = Annotated[str, Path(max_length=200, examples=["survey"])]
_RECORDS_SHOWN = 100  # of a trial


@router.post("/{name}", response_model=Delivery, openapi_extra=takes_file())
async def take_list(request: Request, name: Name) -> Response:
    """Act once on each record of a list, which is the body or a form's file. The token may be Basic's password."""
    return await perform(request, "submit", partial(_take, name), light=False, takes_basic=True)


def _take(name: str, client: Client, body: Body) -> Answer:
    sources = client.station.sources
    printer = sources.usable(name).printer
    if body.parameters:
        fault = Message("options-in-source", "A source has its own options. Leave this out.")
        refusal = InputError(Problem(fault, quote(body.parameters[0][0])))
        sources.keep_refusal(name, body.file_name, refusal)
        raise refusal
    return as_json(sources.take(name, body.data, body.file_name), printer_to_wake=printer)


@router.get("", response_model=dict[str, list[SourceState]])
async def list_sources(request: Request) -> Response:
    """The `sources`, each with what it last brought and its changed records. Needs the role operate."""
    return await perform(request, "operate", partial(_list, server_of(request).folders.faults))


def _list(folder_faults: dict[str, Message], client: Client, _: Body) -> Answer:
    speak_without_table()
    states = [client.station.sources.state(name) for name in client.station.sources.names()]
    for state in states:
        state["fault"] = state["fault"] or folder_faults.get(state["name"])
        if not client.caller.has("admin"):  # a path tells the name of the station's user
            state["folder"] = None
    return as_json({"sources": states})


@router.post("/{name}/seen", response_model=shapes.Done, openapi_extra=takes("Seen"))
async def mark_seen(request: Request, name: Name) -> Response:
    """Say that a person has looked at these changed records and lists. Needs the role operate."""

    def mark(client: Client, body: Body) -> Answer:
        client.station.sources.mark_seen(name, body.checked(Seen))
        return done()

    return await perform(request, "operate", mark)


@router.post("/{name}/changes/{id}", response_model=RecordOutcome)
async def act_on_change(request: Request, name: Name, id: Annotated[int, Path(ge=1, lt=2**53)]) -> Response:
    """Print a changed record as it is now, or add it to its site. Needs the role operate."""
    return await perform(request, "operate", partial(_act_on_change, name, id), light=False)


def _act_on_change(name: str, change: int, client: Client, _: Body) -> Answer:
    outcome = client.station.sources.act_on_change(name, change)
    return as_json({**outcome, "notices": notices()})


@router.get("/{name}")
async def get_source(request: Request, name: Name) -> Response:
    """A source's settings. Needs the role admin."""
    return await perform(request, "admin", lambda client, _: as_json(client.station.sources.settings(name)))


@router.put("/{name}", response_model=shapes.Done, openapi_extra=takes("SourceSettings"))
async def put_source(request: Request, name: Name, replace: Annotated[bool, Query()] = False) -> Response:
    """Add a source; or with `replace`, change it. Needs the role admin."""

    def put(client: Client, body: Body) -> Answer:
        client.station.sources.save(name, body.small_json(), BODY, replace=replace)
        return done()

    return await perform(request, "admin", put)


@router.delete("/{name}", response_model=shapes.Done)
async def remove_source(request: Request, name: Name) -> Response:
    """Its folder stays, and its records are still known if it is added again. Needs the role admin."""

    def remove(client: Client, _: Body) -> Answer:
        client.station.sources.remove(name)
        return done()

    return await perform(request, "admin", remove)


@router.post("/{name}/trial", openapi_extra=takes_file("settings"))
async def try_source(request: Request, name: Name) -> Response:
    """What a file would do under unsaved `settings`, given as JSON. It stores nothing. Needs the role admin."""
    return await perform(request, "admin", partial(_try, name), light=False)


def _try(name: str, client: Client, body: Body) -> Answer:
    """Answer as /v1/table does, and add the first `records` and a `picture`."""
    fields = parse_json(dict(body.parameters).get("settings", "{}"), "settings")
    answer: dict[str, Any] = {"records": [], "counts": {}, "notices": [], "picture": None}
    problems: tuple[Problem, ...] = ()
    try:
        source = client.station.sources.check(name, fields, Place())
        delivery, page = client.station.sources.try_list(name, source, body.data, body.file_name)
    except InputError as error:
        problems = error.problems
    else:
        answer["records"] = delivery["records"][:_RECORDS_SHOWN]
        answer["counts"] = Counter(record["state"] for record in delivery["records"])
        answer["notices"] = delivery["notices"]
        if page:
            answer["picture"] = {"width": page.scene.width, "height": page.scene.height, "svg": as_svg(page).decode()}
    return as_json(answer | _cells_of(fields, body, problems[:MAX_FAULTS]) | {"faults_in_all": len(problems)})


def _cells_of(fields: Any, body: Body, problems: tuple[Problem, ...]) -> dict[str, Any]:
    """Return a file's table with each fault at its cell. The column of keys has the field "key", if it has no other.

    The settings need not be whole yet, as the key is chosen above this table.
    """
    given = fields if isinstance(fields, dict) else {}
    reading = validate(Reading, {name: given[name] for name in Reading.model_fields if name in given}, Place())
    key = str(given.get("key") or "")
    is_for_numbers = given.get("action") == "issue"
    if is_for_numbers and key:
        reading = with_key_as_id(reading, key)
    with collect_notices():  # the trial has given them
        cells = as_tables(
            keyed.tables_of(body.data, body.file_name, reading, for_numbers=is_for_numbers), reading, problems
        )
    for sheet in cells["sheets"]:
        for column in sheet["columns"]:
            is_key = key and heading_key(column["heading"]) == heading_key(key)
            if is_key and (is_for_numbers or not column["field"]):
                column["field"] = "key"
    return cells
