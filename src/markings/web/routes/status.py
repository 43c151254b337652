"""Routes that tell how the station is."""

import asyncio
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Header, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from starlette.exceptions import HTTPException

from markings.messages import Failure
from markings.web.context import client_of, server_of

router = APIRouter()
_POLL = 0.2  # seconds; the database is asked, as other processes write events too
_HEARTBEAT = 50  # polls
_CHANGES_A_POLL = 500


@router.get("/healthz")
def health(request: Request) -> dict[str, str]:
    """Whether the station is up, can read its database and can write to its disk. Needs no token."""
    station = server_of(request).station
    if fault := station.register.disk_fault():
        raise Failure(fault)
    station.jobs.last_change()
    return {"status": "ok"}


@router.get("/v1/events", response_class=StreamingResponse, responses={200: {"content": {"text/event-stream": {}}}})
def events(
    request: Request, last: Annotated[int | None, Header(alias="Last-Event-ID", ge=0, lt=2**53)] = None
) -> StreamingResponse:
    """Server-sent events, `job` and `label`, on each change of state. `reset` says that some are no longer kept."""
    jobs = client_of(request).station.jobs
    newest = jobs.last_change()
    start = newest if last is None else min(last, newest)
    is_of_other_queue = last is not None and last > newest  # as after a restore
    some_were_dropped = any(change.number > start + 1 for change in jobs.changes(start, limit=1))
    stream = _stream(request, start, reset=is_of_other_queue or some_were_dropped)
    return StreamingResponse(stream, media_type="text/event-stream")


async def _stream(request: Request, after: int, *, reset: bool) -> AsyncIterator[str]:
    """Yield the changes after the one with this number, until the station stops or the token is revoked."""
    yield "retry: 1000\n\n"
    if reset:
        yield "event: reset\ndata: {}\n\n"
    quiet_polls = 0
    while not server_of(request).stopping.is_set():
        try:
            after, text = await run_in_threadpool(_fetch, request, after)
        except (HTTPException, Failure):
            return
        if text:
            quiet_polls = 0
            yield text
            continue
        quiet_polls += 1
        if quiet_polls % _HEARTBEAT == 0:
            yield ":\n\n"  # a comment, which keeps proxies from closing the stream
        await asyncio.sleep(_POLL)


def _fetch(request: Request, after: int) -> tuple[int, str]:
    """Return the number of the last change read, and as events the changes that the caller may see."""
    client = client_of(request)  # again each time, so that revoking a token ends its stream
    changes = client.station.jobs.changes(after, _CHANGES_A_POLL)
    visible = [change for change in changes if client.may_see(change.job)]
    text = "".join(f"id: {change.number}\nevent: {change.kind}\ndata: {change.data}\n\n" for change in visible)
    return changes[-1].number if changes else after, text
