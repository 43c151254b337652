"""The application, and running it."""

import errno
import logging
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from socket import socket
from threading import Event, Thread
from types import FrameType

import uvicorn
from fastapi import FastAPI
from starlette.exceptions import HTTPException

from markings import documents
from markings.marks.parse import raw_marks
from markings.messages import Failure, InputError, Message, collect_notices, listing, notify
from markings.station.door import FolderWatch, Scheduler, Station, take_file
from markings.station.requests import Serving
from markings.station.results.sources import Delivery
from markings.storage.release import VERSION
from markings.web import errors, openapi
from markings.web.context import Server
from markings.web.guard import Guard, is_loopback, log_fault
from markings.web.limits import MAX_LABELS
from markings.web.listening import Listening, Tls, announced, check_certificate
from markings.web.local_network import LocalNetwork
from markings.web.log_file import logging_to_file
from markings.web.routes import (
    drawing,
    incidents,
    jobs,
    network,
    numbers,
    page,
    printers,
    register,
    setup,
    sites,
    sources,
    status,
    templates,
    tracking,
)
from markings.web.workshop import Workshop

_ABOUT = (
    "Print jobs, PM and AM numbers, and drawings. On loopback no token is needed; elsewhere send Authorization: Bearer "
    "TOKEN. A list can be uploaded in place of JSON, as a form's file or as the body itself, with options as "
    "parameters."
)


def application(server: Server) -> FastAPI:
    """Return the ASGI application, with every route."""
    app = FastAPI(
        title="markings",
        version=VERSION,
        description=_ABOUT,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        # An environment variable would otherwise be enough to export requests, and so victim data.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.server = server
    for routes in (
        jobs,
        numbers,
        tracking,
        sites,
        sources,
        register,
        incidents,
        drawing,
        printers,
        templates,
        setup,
        network,
        status,
        page,
    ):
        app.include_router(routes.router)
    errors.add_handlers(app)
    app.add_middleware(Guard, needs_tokens=server.needs_tokens)
    app.openapi = cache(lambda: openapi.document(app))  # type: ignore[method-assign]
    return app


def serve(where: Listening, max_queue: int, ready: Callable[[str], None], stopping: Event | None = None) -> None:
    """Run the station until it is interrupted, or `stopping` is set. `ready` is given its address, once it listens."""
    stopping = stopping or Event()
    needs_tokens = where.tokens or not is_loopback(where.host)
    _check_station(where, needs_tokens=needs_tokens)
    if where.tls:
        check_certificate(where.tls)
    elif not is_loopback(where.host):
        notice = Message(
            "unencrypted", "Without `cert` and `key`, tokens and victim data cross the network unencrypted."
        )
        notify(notice)
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)  # the client is told of its broken upload
    server = _assemble(Serving(MAX_LABELS, max_queue), stopping, needs_tokens=needs_tokens)
    http_server = _Uvicorn(server, where.tls)
    _warm_up()
    with where.listen() as listener, announced(where.address(listener)), ExitStack() as extras:
        if sys.platform == "win32":
            from markings.web.windows import stopping_if_console_closes

            extras.enter_context(stopping_if_console_closes(stopping))
        if where.by_double_click:
            extras.enter_context(logging_to_file())
        _open_network_if_on(server)
        ready(where.address(listener))
        server.scheduler.start()
        Thread(target=server.folders.run, args=[_log_background_fault], daemon=True).start()
        try:
            http_server.run([listener])
        finally:
            server.network.close()
            server.scheduler.stop()
            server.workshop.close()
            server.practice.stop()


def _assemble(serving: Serving, stopping: Event, *, needs_tokens: bool) -> Server:
    """Return a station's parts, none of which is running yet."""
    workshop = Workshop()

    def take_in_workshop(source: str, path: Path, file_name: str) -> Delivery:
        try:
            return workshop.run(partial(take_file, source, path, file_name, serving))
        except HTTPException as busy:
            raise Failure(busy.detail) from None

    def serve_local_network(listener: socket, tls: Tls, closing: Event) -> None:
        with listener:
            _Uvicorn(replace(server, needs_tokens=True, stopping=closing), tls).run([listener])

    scheduler = Scheduler(_log_background_fault, stopping)
    folders = FolderWatch(take_in_workshop, stopping)
    server = Server(scheduler, serving, needs_tokens, stopping, workshop, folders, LocalNetwork(serve_local_network))
    return server


def _open_network_if_on(server: Server) -> None:
    """Serve the local network if it was left switched on. If that fails, the station's own table must still work."""
    try:
        settings = Station().settings.network()
        if settings.open:
            server.network.open(settings)
            addresses = listing(server.network.addresses())
            notify(Message("network-is-open", "The local network is served too: {addresses}", addresses=addresses))
    except Failure as error:
        server.network.fault = error.message
    except InputError as error:
        server.network.fault = error.problems[0].located
    if server.network.fault:
        notify(server.network.fault)


def _check_station(where: Listening, *, needs_tokens: bool) -> None:
    """Raise if the station cannot be served, and give a notice if it is on hold."""
    with Station() as station:
        if where.by_double_click:
            station.register.set_aside_if_damaged()
        if hold := station.register.hold():
            notify(hold.message)
        if needs_tokens and all(token.revoked for token in station.settings.tokens()):
            fault = Message(
                "tokens-needed", "Serving others needs tokens. Make one first: <<tokens add|NAME>>[[ --role operate]]"
            )
            raise InputError(fault)
        station.settings.backup_folder()  # a fault in [backup] is told now, and not when a backup is missed


class _Uvicorn(uvicorn.Server):
    """uvicorn's server, which on a signal leaves the workers time to finish their labels."""

    def __init__(self, server: Server, tls: Tls | None) -> None:
        config = uvicorn.Config(
            application(server),
            access_log=False,  # a path can hold a PM number
            log_level="error",
            lifespan="off",
            # Windows' usual loop closes the listener for good if a connection is reset early (CPython issue 93821).
            loop="asyncio:SelectorEventLoop",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
            ssl_certfile=tls.certificate if tls else None,
            ssl_keyfile=tls.key if tls else None,
        )
        super().__init__(config)
        self._stopping = server.stopping
        logging.getLogger("asyncio").addFilter(_is_more_than_a_lost_connection)

    async def on_tick(self, counter: int) -> bool:
        """Return whether to stop, which another thread may have asked for."""
        return await super().on_tick(counter) or self._stopping.is_set()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Stop gently at the first signal, and at once at the second. uvicorn's own would raise the signal again."""
        self._stopping.set()
        if self.should_exit:
            self.force_exit = True
        self.should_exit = True


def _is_more_than_a_lost_connection(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    is_not_connected = isinstance(error, OSError) and error.errno == errno.ENOTCONN  # as Windows says of one just reset
    return not (is_not_connected or isinstance(error, ConnectionError))


def _log_background_fault(error: BaseException) -> None:
    if isinstance(error, Failure):
        logging.getLogger("markings").error("%s", error)
    else:
        log_fault(error)


def _warm_up() -> None:
    """Load fonts and libraries now, so that the first label is as quick as the rest."""
    sys.setswitchinterval(0.001)  # or a short request waits 5 ms at every turn while a long one is checked
    try:
        with collect_notices():
            list(documents.render_files(documents.prepare(raw_marks([{"kind": "tag", "id": "PM44-0001"}])), "png"))
    except InputError as error:  # the user's own body template is broken, which is worth hearing now
        notify(error.problems[0].located)
