"""Routes for the label editor: templates, their pictures and sets. All need the role admin."""

from base64 import b64encode
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response

from markings.layout.options import Layout
from markings.marks import own_templates
from markings.marks.sets import tag_set
from markings.marks.template import Template
from markings.media.roll import Roll
from markings.messages import Message, NotFound
from markings.storage.home import template_files
from markings.web import shapes
from markings.web.actions import Answer, as_json, notices, perform
from markings.web.bodies import BODY, Body
from markings.web.context import Client
from markings.web.openapi import takes, takes_file
from markings.web.voice import voice

router = APIRouter(prefix="/v1")
Name = Annotated[str, Path(max_length=200, examples=["storage"])]
BasedOn = Annotated[str | None, Query(max_length=200, description="The template that it was begun from.")]
Replace = Annotated[bool, Query(description="Replace one that has this name.")]
PrinterName = Annotated[str | None, Query(max_length=200, description="The label printer to lay it out for.")]
_USUAL_DPI = 203  # the coarsest that label printers have


@router.get("/templates/{name}", response_model=shapes.TemplateFile)
async def get_template(request: Request, name: Name) -> Response:
    """What a template's TOML file says. Needs the role admin."""
    return await perform(request, "admin", lambda *_: as_json(_describe(own_templates.find_template(name))))


def _describe(template: Template) -> dict[str, Any]:
    return {
        "name": template.name.lower(),
        "own": own_templates.is_own(template),
        "remains": template.remains,
        "template": own_templates.as_table(template),
        "notices": notices(),
    }


@router.put("/templates/{name}", response_model=shapes.TemplateFile, openapi_extra=takes("TemplateSpec"))
async def put_template(request: Request, name: Name, based_on: BasedOn = None, replace: Replace = False) -> Response:
    """Save a template as TOML, if it can be drawn. A tag for remains stays one. Needs the role admin."""
    return await perform(request, "admin", partial(_put_template, name, based_on, replace), light=False)


def _put_template(name: str, based_on: str | None, replace: bool, _: Client, body: Body) -> Answer:
    from markings.documents.proof import proof_of

    draft = own_templates.draft_template(name, body.small_json(), based_on, BODY)
    proof_of(draft, Roll(*draft.size, _USUAL_DPI), voice.get().language)
    own_templates.save_template(draft, replace=replace)
    return as_json(_describe(draft))


@router.post("/templates/{name}/proof", response_model=shapes.Proof, openapi_extra=takes("TemplateSpec"))
async def prove_template(
    request: Request, name: Name, based_on: BasedOn = None, printer: PrinterName = None
) -> Response:
    """A template in a printer's own dots, and whether its codes scan. It saves nothing. Needs the role admin."""
    return await perform(request, "admin", partial(_prove, name, based_on, printer), light=False)


def _prove(name: str, based_on: str | None, printer: str | None, client: Client, body: Body) -> Answer:
    from markings.documents.proof import proof_of

    draft = own_templates.draft_template(name, body.small_json(), based_on, BODY)
    roll = client.station.printers.roll(printer, Layout()) if printer else None
    proof = proof_of(draft, roll or Roll(*draft.size, _USUAL_DPI), voice.get().language)
    more = {"png": b64encode(proof.png).decode(), "remains": draft.remains, "notices": notices()}
    return as_json(proof._asdict() | more)


@router.post("/pictures", status_code=201, response_model=shapes.SavedPicture, openapi_extra=takes_file())
async def add_picture(request: Request) -> Response:
    """Keep a PNG or JPEG for templates to show. Needs the role admin."""
    return await perform(request, "admin", _add_picture, light=False)


def _add_picture(client: Client, body: Body) -> Answer:
    return as_json({"file": client.station.settings.keep_picture(body.data, body.file_name)}, 201)


@router.get("/sets/{name}", response_model=shapes.SetFile)
async def get_set(request: Request, name: Name) -> Response:
    """The templates of a set. Needs the role admin."""
    return await perform(request, "admin", partial(_get_set, name))


def _get_set(name: str, *_: object) -> Answer:
    name = own_templates.known_name("sets", name)
    if name not in template_files("sets"):
        raise NotFound(Message("not-set", "{name!q} is not a set.", name=name))
    return as_json({"name": name, "templates": tag_set(name)})


@router.put("/sets/{name}", response_model=shapes.SetFile, openapi_extra=takes("TagSet"))
async def put_set(request: Request, name: Name, replace: Replace = False) -> Response:
    """Save a set of labels. Needs the role admin."""
    return await perform(request, "admin", partial(_put_set, name, replace))


def _put_set(name: str, replace: bool, _: Client, body: Body) -> Answer:
    own_templates.save_set(name, body.small_json(), BODY, replace=replace)
    return _get_set(name)
