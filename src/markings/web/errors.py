"""Errors as RFC 9457 problems."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from markings.messages import Conflict, Failure, InputError, Message, NotFound, Problem
from markings.station.results import QueueFull
from markings.validation.model import explain_value
from markings.web.voice import voice

TYPE = "urn:markings:problem:"  # and the first fault's code
_SHOWN = 1000  # faults in one answer
_OF_THE_FRAMEWORK = {
    404: Message("no-route", "There is nothing at this address."),
    405: Message("no-method", "This address does not take that method."),
}
_UNREADABLE = Message("unreadable-request", "This request cannot be read. Check its body.")


def problem(status: int, *faults: Problem | Message, headers: Mapping[str, str] | None = None) -> JSONResponse:
    """Return a response that tells of these faults, in the caller's language."""
    problems = InputError(*faults).problems
    tell = voice.get().tell
    detail = problems[0].located
    if len(problems) > 1:
        detail = detail.then(Message("faults-in-all", "There are {count:,} faults in all.", count=len(problems)))
    body = {
        "type": TYPE + problems[0].code,
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": tell(detail),
        "errors": [_describe(fault) for fault in problems[:_SHOWN]],
    }
    return JSONResponse(body, status, headers, "application/problem+json")


def _describe(fault: Problem) -> dict[str, Any]:
    """Return one fault as `shapes.Fault`."""
    tell = voice.get().tell
    described: dict[str, Any] = {
        "code": fault.code,
        "pointer": fault.pointer,
        "where": tell(fault.where),
        "detail": tell(fault.message),
        "options": fault.message.options(),
    }
    if "candidates" in fault.params:
        described["candidates"] = fault.params["candidates"]
    return described


def add_handlers(app: FastAPI) -> None:
    """Have the application answer each kind of error as a problem."""

    @app.exception_handler(InputError)
    async def bad_input(_: Request, error: InputError) -> Any:
        return problem(_status_of(error), *error.problems)

    @app.exception_handler(QueueFull)
    async def queue_full(_: Request, error: QueueFull) -> Any:
        return problem(429, error.message, headers={"Retry-After": "10"})

    @app.exception_handler(Failure)
    async def failure(_: Request, error: Failure) -> Any:
        return problem(503, error.message, headers={"Retry-After": "5"})

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(_: Request, error: RequestValidationError) -> Any:
        details = error.errors()
        faults = []
        for detail in details:
            message = explain_value(detail["type"], detail["input"], detail.get("ctx", {}))
            faults.append(Problem(message, where=str(detail["loc"][-1])))
        is_in_path = details[0]["loc"][0] == "path"
        return problem(404 if is_in_path else 422, *faults)

    @app.exception_handler(HTTPException)
    async def refusal(_: Request, error: HTTPException) -> Any:
        fault = _OF_THE_FRAMEWORK.get(error.status_code, _UNREADABLE)
        if isinstance(error.detail, Message):
            fault = error.detail
        return problem(error.status_code, fault, headers=error.headers)

    @app.exception_handler(ClientDisconnect)
    async def gone(_: Request, __: ClientDisconnect) -> Any:
        return problem(400, Message("request-cut-off", "The request was cut off, and nothing was stored."))


def _status_of(error: InputError) -> int:
    if isinstance(error, NotFound):
        return 404
    if isinstance(error, Conflict):
        return 409
    return 422
