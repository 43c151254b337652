"""The operator's page, the API's reference page, their files, and signing in."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse, HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.exceptions import HTTPException

from markings.messages import Message
from markings.storage.home import DATA
from markings.validation.model import validate
from markings.web import contents, invitations, shapes
from markings.web.bodies import BODY, receive
from markings.web.context import COOKIE, Server, client_of, server_of
from markings.web.voice import voice

router = APIRouter(include_in_schema=False)
_WEB = DATA / "templates" / "web"
_DEVICE_SECONDS = 30 * 24 * 60 * 60  # for which a device stays signed in
_LOCALES_OF_LETTER_PAPER = ("en-us", "es-mx", "es-us", "en-ca", "fr-ca")
_TYPES = {  # our own, as Windows takes them from its registry, which may be wrong
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
}


@cache
def _pages() -> Environment:
    pages = Environment(loader=FileSystemLoader(_WEB), autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    pages.policies["json.dumps_kwargs"] = {}  # which would sort the keys, whose order is that of the choices
    pages.filters["only"] = lambda table, keys: {key: table[key] for key in keys}
    pages.filters["merged"] = lambda table, more: table | more
    return pages


@router.get("/")
def page(request: Request) -> Response:
    """Give the operator's page, or the one for signing in."""
    language = contents.language_for(request.query_params.get("lang"), voice.get().language)
    needs_tokens = server_of(request).needs_tokens
    values = contents.wording(language)
    try:
        client = client_of(request, "operate")
    except HTTPException:
        html = _pages().get_template("sign-in.html").render(values, signed_in=False)
        return HTMLResponse(html, 401, {"WWW-Authenticate": "Bearer"})
    uses_letter = request.headers.get("accept-language", "").lower().startswith(_LOCALES_OF_LETTER_PAPER)
    values |= contents.of_station(client, language, needs_tokens=needs_tokens, uses_letter_paper=uses_letter)
    return HTMLResponse(_pages().get_template("station.html").render(values, signed_in=needs_tokens))


@router.get("/docs")
def reference(request: Request) -> Response:
    """Give the API's reference, made from the OpenAPI document."""

    def example(value: Any) -> str:
        return json.dumps(value, indent=2, ensure_ascii=False)

    return HTMLResponse(_pages().get_template("reference.html").render(spec=request.app.openapi(), example=example))


@cache
def _static_files() -> dict[str, Path]:
    own = {path.relative_to(_WEB / "static").as_posix(): path for path in _WEB.glob("static/**/*")}
    fonts = {path.name: path for path in DATA.glob("fonts/Atkinson*.ttf")}
    return {name: path for name, path in (own | fonts).items() if path.suffix in _TYPES}


@router.get("/static/{name:path}")
def static(name: str) -> Response:
    """Give one of the page's files. The name is only compared, and never made into a path."""
    if path := _static_files().get(name):
        return FileResponse(path, media_type=_TYPES[path.suffix])
    raise HTTPException(404)


@router.post("/session")
async def sign_in(request: Request) -> Response:
    """Exchange a token, or an invitation's code, for a cookie that the page's scripts cannot read."""
    body = await receive(request)
    token = validate(shapes.SignIn, body.json(), BODY).token.strip()
    server = server_of(request)
    is_invited = invitations.is_code(token)
    if is_invited:
        token = await run_in_threadpool(_token_for_code, server, token)
    caller = await run_in_threadpool(server.caller_with, token)
    if not caller.has("operate"):
        fault = Message("page-needs-operate", "This token may only submit. The page needs one with the role operate.")
        raise HTTPException(403, fault)
    response = Response(status_code=204)
    response.set_cookie(
        COOKIE,
        token,
        max_age=_DEVICE_SECONDS if is_invited else None,  # nobody knows a device's token, to type it again
        httponly=True,
        samesite="strict",
        secure=request.url.scheme == "https",
    )
    return response


def _token_for_code(server: Server, code: str) -> str:
    name = server.network.invitations.accept(code)
    if name is None:
        fault = Message("code-unknown", "This code is wrong, used or too old. Ask for a new one at the station.")
        raise HTTPException(401, fault, {"WWW-Authenticate": "Bearer"})
    return server.station.settings.add_token(name, "operate")


@router.delete("/session")
def sign_out() -> Response:
    """Drop the page's cookie."""
    response = Response(status_code=204)
    response.delete_cookie(COOKIE)
    return response
