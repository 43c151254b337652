"""Routes for settings, tokens and practice. All need the role admin."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response

from markings.media.own_stocks import add_stock, import_stocks
from markings.media.stock import Stock
from markings.messages import Conflict, Message, notify
from markings.storage.home import is_practice
from markings.web import shapes
from markings.web.actions import Answer, as_json, done, notices, perform
from markings.web.bodies import BODY, Body
from markings.web.context import Client, caller_of, client_of, server_of
from markings.web.openapi import takes, takes_file

router = APIRouter(prefix="/v1")


@router.get("/settings")
def get_settings(request: Request) -> dict[str, Any]:
    """The settings that can be changed from here. Needs the role admin."""
    return client_of(request, "admin").station.settings.preferences()


@router.patch("/settings", response_model=shapes.Done, openapi_extra=takes("Preferences"))
async def change_settings(request: Request) -> Response:
    """Null removes a setting, and one that is left out stays. Needs the role admin."""
    return await perform(request, "admin", _change)


def _change(client: Client, body: Body) -> Answer:
    client.station.settings.change_preferences(body.small_json(), BODY)
    return done()


@router.put("/settings/logo", response_model=shapes.Done, openapi_extra=takes_file())
async def put_logo(request: Request) -> Response:
    """A PNG or JPEG, for the tags that have room for it. Needs the role admin."""
    return await perform(request, "admin", _put_logo, light=False)


def _put_logo(client: Client, body: Body) -> Answer:
    client.station.settings.set_logo(body.data, body.file_name)
    return done()


@router.delete("/settings/logo", response_model=shapes.Done)
def remove_logo(request: Request) -> Any:
    """Stop putting a logo on labels. Needs the role admin."""
    client_of(request, "admin").station.settings.remove_logo()
    return {"notices": []}


@router.put("/stocks/{name}", response_model=shapes.Named, openapi_extra=takes("Stock"))
async def put_stock(request: Request, name: Annotated[str, Path(max_length=200, examples=["local-10"])]) -> Response:
    """Keep a sticker sheet's measures under a new name. Needs the role admin."""

    def put(_: Client, body: Body) -> Answer:
        return as_json({"name": add_stock(name, body.checked(Stock)), "notices": notices()})

    return await perform(request, "admin", put)


@router.post("/stocks", response_model=shapes.Done, openapi_extra=takes_file())
async def import_stock_file(request: Request) -> Response:
    """Import a file of gLabels product templates. Needs the role admin."""
    return await perform(request, "admin", _import_stocks, light=False)


def _import_stocks(_: Client, body: Body) -> Answer:
    notify(import_stocks([(body.file_name, body.data)]).summary)
    return done()


@router.get("/installed-printers")
def list_installed(request: Request) -> dict[str, list[str]]:
    """The `names` of this computer's printers, for the address system://NAME. Needs the role admin."""
    return {"names": client_of(request, "admin").station.printers.installed()}


@router.get("/tokens", response_model=shapes.Tokens)
def list_tokens(request: Request) -> Any:
    """Every token by name, without its secret. Needs the role admin."""
    tokens = client_of(request, "admin").station.settings.tokens()
    return {"tokens": [token._asdict() for token in tokens]}


@router.post("/tokens", status_code=201, response_model=shapes.Secret, openapi_extra=takes("NewToken"))
async def add_token(request: Request) -> Response:
    """It is given once, and only its hash is kept. Needs the role admin."""
    return await perform(request, "admin", _add_token)


def _add_token(client: Client, body: Body) -> Answer:
    wanted = body.checked(shapes.NewToken)
    return as_json({"token": client.station.settings.add_token(wanted.name, wanted.role)}, 201)


@router.delete("/tokens/{name}", response_model=shapes.Done)
def revoke_token(request: Request, name: Annotated[str, Path(max_length=200, examples=["field-app"])]) -> Any:
    """It stops working at once. Needs the role admin."""
    client_of(request, "admin").station.settings.revoke_token(name)
    return {"notices": []}


@router.post("/practice")
def start_practice(request: Request) -> dict[str, str]:
    """Start the practice station on this machine, and give its `address`. Needs the role admin."""
    caller_of(request, "admin")
    if server_of(request).needs_tokens or is_practice():
        fault = Message("no-practice-here", "Practice starts only from a real station that needs no tokens.")
        raise Conflict(fault)
    return {"address": server_of(request).practice.address()}
