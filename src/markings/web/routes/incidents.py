"""Routes for incidents, each of which has a register of its own."""

from fastapi import APIRouter, Request, Response

from markings.station.requests import IncidentName
from markings.web import shapes
from markings.web.actions import Answer, as_json, notices, perform
from markings.web.bodies import Body
from markings.web.context import Client
from markings.web.openapi import takes

router = APIRouter(prefix="/v1/incidents")


@router.get("", response_model=shapes.Incidents)
async def list_incidents(request: Request) -> Response:
    """This station's incidents, oldest first. Needs the role operate."""
    return await perform(request, "operate", _list)


def _list(client: Client, _: Body) -> Answer:
    return as_json({"incidents": [incident._asdict() for incident in client.station.incidents.all()]})


@router.post("", status_code=201, response_model=shapes.Opened, openapi_extra=takes("IncidentName"))
async def begin_incident(request: Request) -> Response:
    """Start an empty register, and keep the earlier ones. Needs the role admin."""
    return await perform(request, "admin", _begin)


def _begin(client: Client, body: Body) -> Answer:
    opened = client.station.incidents.begin(body.checked(IncidentName))
    return as_json(opened._asdict() | {"notices": notices()}, 201)


@router.post("/open", response_model=shapes.Opened, openapi_extra=takes("IncidentName"))
async def open_incident(request: Request) -> Response:
    """Go back to an earlier incident, with its numbers, its jobs and its block. Needs the role admin."""
    return await perform(request, "admin", _open)


def _open(client: Client, body: Body) -> Answer:
    opened = client.station.incidents.open(body.checked(IncidentName))
    return as_json(opened._asdict() | {"notices": notices()})
