"""How a route does its work: the token first, then the body, and then here if it is light, or in the workshop."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool

from markings.messages import Message, collect_notices, fresh_notices
from markings.station.door import Station
from markings.station.requests import Serving
from markings.station.results import Caller
from markings.web.bodies import Body, receive
from markings.web.context import Client, caller_of, server_of
from markings.web.guard import is_from_another_page
from markings.web.voice import ProgramVoice, voice, worded

MEDIA_TYPES = {
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "png": "image/png",
    "dxf": "image/vnd.dxf",
    "zip": "application/zip",
    "csv": "text/csv",
    "jsonl": "application/jsonl",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "db": "application/vnd.sqlite3",
}
_LONGEST_HEADER = 4000  # proxies refuse more


class Answer(NamedTuple):
    """A response that can be sent back from another process."""

    data: bytes
    media_type: str
    status: int = 200
    headers: Mapping[str, str] = {}
    printer_to_wake: str | None = None  # which has a new job


Action = Callable[[Client, Body], Answer]
"""A route's work. One that may be heavy must pickle, and so is a module's function, or a `partial` of one."""


def notices() -> list[str]:
    """Return this request's notices that have not been returned before, worded."""
    return list(worded(fresh_notices()))


def as_json(
    value: Any, status: int = 200, headers: Mapping[str, str] = {}, printer_to_wake: str | None = None
) -> Answer:
    """Return a JSON answer, with its messages worded."""
    data = json.dumps(worded(value), ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    return Answer(data, "application/json", status, headers, printer_to_wake)


def done() -> Answer:
    """Return the answer of a request that has nothing to tell but its notices."""
    return as_json({"notices": notices()})


def as_file(name: str, data: bytes) -> Answer:
    """Return a file to download, with the notices in a header. `name` goes there too, so it is never a user's."""
    shown = notices()
    while len(json.dumps(shown)) > _LONGEST_HEADER:
        more = Message("more-notices", "There are more notices. Post the same to /v1/check.")
        shown = [*shown[: len(shown) // 2 - 1], worded(more)]
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Markings-Notices": json.dumps(shown)}
    _, _, ending = name.rpartition(".")
    return Answer(data, MEDIA_TYPES[ending], 200, headers)


async def perform(
    request: Request,
    role: str,
    action: Action,
    *,
    light: bool | Callable[[Body], bool] = True,
    takes_basic: bool = False,
) -> Response:
    """Answer a request with an action, if the caller has this role.

    `light` says whether the action is quick, or judges that from the body. If not, it runs in another process.
    With `takes_basic`, the token may be the password of Basic authentication.
    """
    server = server_of(request)
    # The token is checked before the body is read, so that a stranger cannot make us hold one.
    if (
        server.needs_tokens
        or "authorization" in request.headers
        or is_from_another_page(request.headers, request.url.path)
    ):
        caller = await run_in_threadpool(caller_of, request, role, takes_basic=takes_basic)
    else:
        caller = caller_of(request, role, takes_basic=takes_basic)  # which needs no database, and so no thread
    body = await receive(request)

    def run() -> Answer:
        is_light = light(body) if callable(light) else light
        if not is_light:
            return server.workshop.run(partial(_in_workshop, action, caller, server.serving, body, voice.get()))
        with collect_notices():
            return action(server.client(caller), body)

    answer = await run_in_threadpool(run)
    if answer.printer_to_wake:
        server.scheduler.wake(answer.printer_to_wake)
    return Response(answer.data, answer.status, answer.headers, answer.media_type)


def _in_workshop(action: Action, caller: Caller, serving: Serving, body: Body, callers_voice: ProgramVoice) -> Answer:
    voice.set(callers_voice)
    with Station(caller.name, serving, operator=caller.operator) as station, collect_notices():
        return action(Client(caller, station), body)
