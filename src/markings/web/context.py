"""What the routes share: the running server, and who is calling."""

import base64
import threading
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import unquote

from fastapi import Request
from starlette.exceptions import HTTPException

from markings.messages import Message, Place
from markings.station.door import FolderWatch, Scheduler, Station
from markings.station.requests import LOCAL, Serving
from markings.station.results import Caller
from markings.validation.model import validate
from markings.web.check import Check
from markings.web.guard import is_from_another_page
from markings.web.local_network import LocalNetwork
from markings.web.practice import PracticeStation
from markings.web.shapes import Operator
from markings.web.workshop import Workshop

COOKIE = "markings_token"
_HEADERS_OF_A_PROXY = ("forwarded", "x-forwarded-for", "x-real-ip", "via")


class Client(NamedTuple):
    """Whoever is calling, and the station as they have it. Use it only in the thread that made it."""

    caller: Caller
    station: Station

    @property
    def is_operator(self) -> bool:
        """Whether the caller may see the register, and everyone's jobs."""
        return self.caller.has("operate")

    def may_see(self, job: int) -> bool:
        """Return whether the caller may see a job. A token for submitting sees only its own."""
        return self.is_operator or self.station.jobs.owner(job) == self.caller.name

    def require_own(self, job: int) -> None:
        """Refuse the request unless the caller may see this job."""
        if not self.may_see(job):
            raise HTTPException(403, Message("another-tokens-job", "This job was sent with another token."))


@dataclass
class Server:
    """What the threads of one running station share. Its port for the local network has a copy that needs tokens."""

    scheduler: Scheduler
    serving: Serving
    needs_tokens: bool
    stopping: threading.Event  # is set when this port is to close
    workshop: Workshop
    folders: FolderWatch
    network: LocalNetwork
    practice: PracticeStation = field(default_factory=PracticeStation)
    checks: dict[str, Check] = field(default_factory=dict)  # by printer
    _of_thread: threading.local = field(default_factory=threading.local)

    @property
    def station(self) -> Station:
        """The station for this thread, which keeps its connection from one request to the next."""
        if not hasattr(self._of_thread, "station"):
            self._of_thread.station = Station(serving=self.serving)
        station: Station = self._of_thread.station
        return station.for_caller(LOCAL)  # which follows a change of incident

    def client(self, caller: Caller) -> Client:
        """Return a caller with the station of this thread."""
        return Client(caller, self.station.for_caller(caller.name, caller.operator))

    def caller_with(self, token: str | None, challenge: str = "Bearer") -> Caller:
        """Return whose token this is, or refuse the request. Where none is needed, having none gives every role."""
        if token is None and not self.needs_tokens:
            return Caller(LOCAL, "admin")
        if caller := self.station.settings.caller_with(token or ""):
            return caller
        if token:
            fault = Message("token-unknown", "This token is unknown or revoked.")
        else:
            fault = Message("token-needed", "A token is needed: Authorization: Bearer TOKEN.")
        advice = Message("how-to-make-token", "The operator makes one with <<tokens add>>.")
        raise HTTPException(401, fault.then(advice), {"WWW-Authenticate": challenge})


def server_of(request: Request) -> Server:
    """Return the server that a request came to."""
    server: Server = request.app.state.server
    return server


def caller_of(request: Request, role: str = "submit", *, takes_basic: bool = False) -> Caller:
    """Return who is calling, or refuse the request if they lack this role.

    Only some routes take Basic authentication. A browser remembers such a password, and a proxy may use it for its own.
    """
    token = _basic_password(request) if takes_basic else None
    if token is None:
        token = _token_of(request)
    challenge = 'Basic realm="markings", Bearer' if takes_basic else "Bearer"  # some tools send nothing until asked
    caller = server_of(request).caller_with(token, challenge)._replace(operator=_operator_of(request))
    came_by_proxy = any(name in request.headers for name in _HEADERS_OF_A_PROXY)
    if token is None and came_by_proxy:  # and so from another machine, which must not change the set-up
        caller = caller._replace(role="operate")
    if caller.has(role):
        return caller
    if role == "admin":
        fault = Message("needs-admin", "This is set-up, and needs a token with the role admin.")
    else:
        fault = Message("token-may-only-submit", "This token may only submit. Use one with the role operate.")
    raise HTTPException(403, fault)


def _operator_of(request: Request) -> str | None:
    """Return the person whom a request names. The header is percent-encoded, as it can hold only ASCII."""
    name = unquote(request.headers.get("markings-operator", "")).strip()
    return validate(Operator, {"name": name}, Place("Markings-Operator")).name if name else None


def _token_of(request: Request) -> str | None:
    """Return a request's token, or None if it has none. It is "", which is nobody's, for a web tool that sent none."""
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip()
    if is_from_another_page(request.headers, request.url.path):  # which has neither our cookie's rights, nor loopback's
        return ""
    if server_of(request).needs_tokens:  # otherwise an old cookie could shut the page's user out
        return request.cookies.get(COOKIE)
    return None


def _basic_password(request: Request) -> str | None:
    """Return the password of Basic authentication (RFC 7617), or None if the request has none. The user is not used."""
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return None
    try:
        return base64.b64decode(credentials).decode().partition(":")[2]
    except ValueError:
        return ""


def client_of(request: Request, role: str = "submit") -> Client:
    """Return who is calling with their station, or refuse the request if they lack this role."""
    return server_of(request).client(caller_of(request, role))
