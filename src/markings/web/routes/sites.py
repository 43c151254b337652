"""Routes for a team's log of sites. All need the role operate."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response

from markings import documents
from markings.documents import Work
from markings.marks.parse import Raw
from markings.messages import InputError, Message
from markings.station.requests import Painting, SiteDecision, SiteDrawing
from markings.station.results import SiteChanged
from markings.web import renderer, shapes
from markings.web.actions import MEDIA_TYPES, Answer, as_json, done, notices, perform
from markings.web.bodies import BODY, Body, listed_marks
from markings.web.context import Client
from markings.web.openapi import gives, takes
from markings.web.voice import voice

router = APIRouter(prefix="/v1/sites")
SiteId = Annotated[str, Path(max_length=200, examples=["C-5"])]
Preview = Annotated[bool, Query(description="It is only to look at, and will not go on the wall.")]
Seen = Annotated[str | None, Query(max_length=40, description="Add nothing unless the site is still this version.")]


@router.get("", response_model=shapes.Sites)
async def list_sites(request: Request) -> Response:
    """Every site, in the order of their IDs. Needs the role operate."""
    return await perform(request, "operate", _list)


def _list(client: Client, _: Body) -> Answer:
    return as_json({"sites": client.station.sites.all(), "notices": notices()})


@router.post("", response_model=shapes.SitesChanged, openapi_extra=takes("SiteList", upload=True))
async def add_list_of_sites(request: Request) -> Response:
    """Record what is new in a list of worksites. A list never gives the completion line. Needs the role operate."""
    return await perform(request, "operate", _add_list, light=Body.is_light)


def _add_list(client: Client, body: Body) -> Answer:
    results = client.station.sites.add_list(*listed_marks(body))
    return as_json({"sites": [site | {"changes": changes} for site, changes in results], "notices": notices()})


@router.get("/{site}", response_model=shapes.Site)
async def look_up_site(request: Request, site: SiteId) -> Response:
    """A site's mark, what its wall shows, and its history. Needs the role operate."""
    return await perform(request, "operate", lambda client, _: as_json(client.station.sites.look_up(site)))


@router.get("/{site}/picture", **gives("svg"))
async def site_picture(request: Request, site: SiteId) -> Response:
    """A site's marking as it should be now. Needs the role operate."""
    return await perform(request, "operate", partial(_picture, site))


def _picture(site: str, client: Client, _: Body) -> Answer:
    mark = client.station.sites.look_up(site)["mark"]
    work = documents.prepare([Raw(mark, BODY, stored=True)], defaults={"language": voice.get().language})
    return Answer(renderer.as_svg(renderer.preview(work, None, 1).page), MEDIA_TYPES["svg"])


def _changed(result: SiteChanged) -> Answer:
    return as_json(result.site | {"changes": result.changes, "notices": notices()})


def _as_mark(site: str, fields: object) -> Raw:
    if not isinstance(fields, Mapping):
        raise InputError(BODY.problem(Message("not-site-fields", "Send an object with a worksite's fields.")))
    for name, value in (("kind", "worksite"), ("id", site)):
        if fields.get(name, value) != value:
            fault = Message("not-this-site", "This is not that of the address, {value}. Leave it out.", value=value)
            raise InputError(BODY.problem(fault, (name,)))
    return Raw({**fields, "kind": "worksite", "id": site}, BODY)


@router.post("/{site}", response_model=shapes.SiteChanged, openapi_extra=takes("SiteNews"))
async def add_to_site(request: Request, site: SiteId, seen: Seen = None) -> Response:
    """Record what a person says is new at one site, which need not be in the log yet. Needs the role operate."""
    return await perform(request, "operate", partial(_add, site, seen))


def _add(site: str, seen: str | None, client: Client, body: Body) -> Answer:
    return _changed(client.station.sites.add(_as_mark(site, body.small_json()), seen))


@router.post("/{site}/correct", response_model=shapes.SiteChanged, openapi_extra=takes("SiteMending"))
async def correct_site(request: Request, site: SiteId) -> Response:
    """Take off what was a mistake or no longer holds, and add what is right. Needs the role operate."""
    return await perform(request, "operate", partial(_correct, site))


def _correct(site: str, client: Client, body: Body) -> Answer:
    mending = body.checked(shapes.SiteMending)
    instead = _as_mark(site, mending.add)._replace(place=BODY._replace(pointer="/add"))
    return _changed(client.station.sites.correct(site, mending, instead))


@router.post("/{site}/complete", response_model=shapes.SiteChanged, openapi_extra=takes("SiteDecision"))
async def complete_site(request: Request, site: SiteId) -> Response:
    """Give a site the line that tells rescuers to walk past. Send it only for a person. Needs the role operate."""
    return await perform(request, "operate", partial(_set_line, site, True))


@router.post("/{site}/reopen", response_model=shapes.SiteChanged, openapi_extra=takes("SiteDecision"))
async def reopen_site(request: Request, site: SiteId) -> Response:
    """Take the completion line off. Needs the role operate."""
    return await perform(request, "operate", partial(_set_line, site, False))


def _set_line(site: str, complete: bool, client: Client, body: Body) -> Answer:
    return _changed(client.station.sites.set_line(site, body.checked(SiteDecision), complete=complete))


@router.post("/{site}/remove", response_model=shapes.Done, openapi_extra=takes("SiteRemoval"))
async def remove_site(request: Request, site: SiteId) -> Response:
    """Take a site that was a mistake off the list. Needs the role operate."""
    return await perform(request, "operate", partial(_remove, site))


def _remove(site: str, client: Client, body: Body) -> Answer:
    client.station.sites.remove(site, body.checked(shapes.SiteRemoval).reason)
    return done()


@router.post("/{site}/draw", response_model=shapes.SiteDrawn, openapi_extra=takes("SiteDrawing"))
async def draw_site(request: Request, site: SiteId, preview: Preview = False) -> Response:
    """The marks of a site's box, update or form, to post to /v1/render or /v1/jobs. Needs the role operate."""
    return await perform(request, "operate", partial(_draw, site, preview), light=Body.is_light)


def _draw(site: str, is_preview: bool, client: Client, body: Body) -> Answer:
    drawing = body.checked(SiteDrawing)
    answer: dict[str, Any] = {"layout": drawing.layout.model_dump(mode="json", exclude_defaults=True)}

    def describe(work: Work) -> None:
        answer["pages"] = work.check()
        answer["marks"] = [parsed.mark.tidy() for parsed in work.marks]

    client.station.sites.draw([site], drawing, describe, is_preview=is_preview)
    return as_json(answer | {"notices": notices()})


@router.post("/{site}/painted", response_model=shapes.SiteChanged, openapi_extra=takes("Painting"))
async def mark_site_painted(request: Request, site: SiteId) -> Response:
    """Record that the wall now shows a site's marking. Needs the role operate."""
    return await perform(request, "operate", partial(_painted, site))


def _painted(site: str, client: Client, body: Body) -> Answer:
    return _changed(client.station.sites.painted(site, body.checked(Painting)))
