"""The operator's page, the API's reference page, their files, and signing in."""

import json
from functools import cache
from typing import Any, get_args

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse, HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.exceptions import HTTPException

from markings.catalogue import catalogue
from markings.home import DATA, read_toml, words
from markings.marks.base import Direction, Language
from markings.marks.model import validate
from markings.web import shapes
from markings.web.bodies import BODY, receive
from markings.web.context import COOKIE, station, visit

router = APIRouter(include_in_schema=False)
_WEB = DATA / "templates" / "web"
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
}  # Windows may have others


@cache
def _pages() -> Environment:
    return Environment(loader=FileSystemLoader(_WEB), autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def _language(request: Request) -> str:
    asked = [request.query_params.get("lang", ""), *request.headers.get("accept-language", "").split(",")]
    return next((code for each in asked if (code := each.strip()[:2].lower()) in get_args(Language)), "en")


@router.get("/")
def page(request: Request) -> Response:
    language = _language(request)
    said = read_toml(_WEB / "words" / f"{language}.toml") | {"reasons": words(language)["reasons"]}
    values = {"language": language, "t": said, "signed_in": station(request).needs_tokens}
    try:
        visit(request, operating=True)
    except HTTPException:
        return HTMLResponse(
            _pages().get_template("sign-in.html").render(values, signed_in=False), 401, {"WWW-Authenticate": "Bearer"}
        )
    return HTMLResponse(
        _pages().get_template("station.html").render(values, choices=catalogue(), arrows=get_args(Direction))
    )


@router.get("/docs")
def reference(request: Request) -> Response:
    def example(value: Any) -> str:
        return json.dumps(value, indent=2, ensure_ascii=False)

    return HTMLResponse(_pages().get_template("reference.html").render(spec=request.app.openapi(), example=example))


@router.get("/static/{name}")
def static(name: str) -> Response:
    for path in (*_WEB.glob("static/*"), *DATA.glob("fonts/Atkinson*.ttf")):
        if path.name == name:
            return FileResponse(path, media_type=_TYPES[path.suffix])
    raise HTTPException(404)


@router.post("/session")
async def sign_in(request: Request) -> Response:
    token = validate(shapes.SignIn, (await receive(request)).json(), BODY).token.strip()
    if (await run_in_threadpool(station(request).caller, token)).role != "operate":
        raise HTTPException(403, "This token may only submit. The page needs one with the role operate.")
    response = Response(status_code=204)
    response.set_cookie(COOKIE, token, httponly=True, samesite="strict", secure=request.url.scheme == "https")
    return response


@router.delete("/session")
def sign_out() -> Response:
    response = Response(status_code=204)
    response.delete_cookie(COOKIE)
    return response
