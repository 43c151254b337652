"""Errors as RFC 9457 problems."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from markings.home import DATA, home
from markings.problems import Conflict, Failure, InputError, NotFound, Problem, quote

_SHOWN = 1000  # faults in one answer


def problem(
    status: int, detail: str, errors: Iterable[Problem] = (), headers: Mapping[str, str] | None = None
) -> JSONResponse:
    listed = [{"pointer": e.pointer, "where": unplaced(e.where), "detail": unplaced(e.message)} for e in errors]
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": unplaced(detail),
        "errors": listed,
    }
    return JSONResponse(body, status, headers, "application/problem+json")


def unplaced(text: str) -> str:
    """Clients are not told where the station keeps its files."""
    return text.replace(str(home()), "MARKINGS_HOME").replace(str(DATA / "templates"), "templates")


def add_handlers(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    async def bad_input(_: Request, error: InputError) -> Any:
        status = 404 if isinstance(error, NotFound) else 409 if isinstance(error, Conflict) else 422
        more = f" There are {len(error.problems):,} faults in all." if len(error.problems) > 1 else ""
        return problem(status, f"{error.problems[0]}{more}", error.problems[:_SHOWN])

    @app.exception_handler(Failure)
    async def failure(_: Request, error: Failure) -> Any:
        return problem(503, str(error), headers={"Retry-After": "5"})

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(_: Request, error: RequestValidationError) -> Any:
        faults = [Problem(f"{quote(e['input'])}: {e['msg']}.", str(e["loc"][-1])) for e in error.errors()]
        return problem(404 if error.errors()[0]["loc"][0] == "path" else 422, str(faults[0]), faults)

    @app.exception_handler(HTTPException)
    async def refusal(_: Request, error: HTTPException) -> Any:
        return problem(error.status_code, error.detail, headers=error.headers)

    @app.exception_handler(ClientDisconnect)
    async def gone(_: Request, __: ClientDisconnect) -> Any:
        return problem(400, "The request was cut off, and nothing was stored.")
