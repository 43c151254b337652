"""Routes that say where each body is."""

from fastapi import APIRouter, Request, Response

from markings.station.requests import Release, Scans, request_of
from markings.web import shapes
from markings.web.actions import Answer, as_json, notices, perform
from markings.web.bodies import BODY, Body
from markings.web.context import Client
from markings.web.openapi import takes

router = APIRouter(prefix="/v1/track")


@router.post("", response_model=shapes.Tracked, openapi_extra=takes("Scans"))
async def track_numbers(request: Request) -> Response:
    """Record that these are at a place now: all of them, or none. Needs the role operate."""
    return await perform(request, "operate", _track, light=Body.is_light)


def _track(client: Client, body: Body) -> Answer:
    tracked = client.station.tracking.track(request_of(Scans, body.json(), BODY))
    return as_json(tracked._asdict() | {"notices": notices()})


@router.post("/audit", response_model=shapes.Audit, openapi_extra=takes("Scans"))
async def audit_place(request: Request) -> Response:
    """Compare what was scanned at a place with what should be there. It records nothing. Needs the role operate."""
    return await perform(request, "operate", _audit, light=Body.is_light)


def _audit(client: Client, body: Body) -> Answer:
    audit = client.station.tracking.audit(request_of(Scans, body.json(), BODY))
    unexpected = [stray._asdict() for stray in audit.unexpected]
    return as_json(audit._asdict() | {"unexpected": unexpected, "notices": notices()})


@router.post("/release", response_model=shapes.Changed, openapi_extra=takes("Release"))
async def release_body(request: Request) -> Response:
    """Record who received a body, if the scans of its tag, bag and papers are one number. Needs the role operate."""
    return await perform(request, "operate", _release, light=Body.is_light)


def _release(client: Client, body: Body) -> Answer:
    number = client.station.tracking.release(request_of(Release, body.json(), BODY))
    return as_json({"numbers": [number], "notices": notices()})
