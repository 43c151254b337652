"""What every request passes first: the Host and Origin checks, the limit on its size, and the answer's headers."""

import ipaddress
import logging
import re
import traceback

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as AsgiMessage

from markings.messages import InputError, Message
from markings.station.door import Station
from markings.web.errors import problem
from markings.web.limits import MAX_BODY, MAX_FILE, MAX_PHOTOGRAPH, MAX_SIGN_IN
from markings.web.voice import voice, voice_for

_LIMITS = {  # bytes of a body, where that is not MAX_BODY
    "/session": MAX_SIGN_IN,
    "/v1/register/import": MAX_FILE,
    "/v1/register/restore": MAX_FILE,
    "/v1/photograph": MAX_PHOTOGRAPH,
    "/v1/stamp": MAX_FILE,
}
_HEADERS_FOR_WEB_TOOLS = ["Location", "Retry-After", "Idempotent-Replayed", "Markings-Notices", "Content-Disposition"]
_HEADERS = [
    (b"content-security-policy", b"default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"),
    (b"x-content-type-options", b"nosniff"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"referrer-policy", b"same-origin"),
    (b"vary", b"Accept-Language"),
    (b"cache-control", b"no-store"),
]


def is_loopback(host: str) -> bool:
    """Return whether a host's name or address can only mean this machine."""
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


def log_fault(error: BaseException) -> None:
    """Log where a fault of our own arose, without its message, which could quote a label."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("markings").error("%s\n%s", type(error).__name__, frames)


class Guard:
    """The ASGI middleware that stands before every route."""

    def __init__(self, app: ASGIApp, needs_tokens: bool) -> None:
        self._app = app
        self._needs_tokens = needs_tokens

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Refuse a request, or pass it on with its size watched and its answer's headers added."""
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        headers = Headers(scope=scope)
        voice.set(voice_for(headers))
        limit = _LIMITS.get(scope["path"], MAX_BODY)
        received = 0
        has_answered = False

        async def receive_within_limit() -> AsgiMessage:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:  # a body may have no Content-Length, or a false one
                raise HTTPException(413, _too_large(limit))
            return message

        async def send_with_headers(message: AsgiMessage) -> None:
            nonlocal has_answered
            if message["type"] == "http.response.start":
                has_answered = True
                language = (b"content-language", voice.get().language.encode("ascii", "replace"))
                message["headers"] = [*message["headers"], *_HEADERS, language]
            await send(message)

        is_web_tool = _is_from_listed_origin(headers, scope["path"])
        answer = self._refusal(headers, scope["path"], limit, is_web_tool=is_web_tool) or self._app
        if is_web_tool:
            answer = _open_to(headers["origin"], answer)
        try:
            await answer(scope, receive_within_limit, send_with_headers)
        except Exception as error:
            log_fault(error)
            if not has_answered:
                apology = problem(
                    500, Message("own-fault", "The station met a fault of its own. Its log has the place.")
                )
                await apology(scope, receive_within_limit, send_with_headers)

    def _refusal(self, headers: Headers, path: str, limit: int, *, is_web_tool: bool) -> ASGIApp | None:
        """Return the answer to a request that must go no further, or None if it may."""
        host_without_port = re.sub(r":\d+$", "", headers.get("host", ""))
        # Without tokens, a foreign name that resolves to this machine would let its web pages in.
        if not self._needs_tokens and not is_loopback(host_without_port):
            fault = Message(
                "localhost-only",
                "This station answers only to localhost. To serve others, start it on another address, with tokens.",
            )
            return problem(403, fault)
        if is_from_another_page(headers, path) and not is_web_tool:
            return problem(403, Message("foreign-page", "Requests from other web pages are refused."))
        length = headers.get("content-length", "")
        if length.isdecimal() and (len(length) > 12 or int(length) > limit):  # int() refuses thousands of digits
            return problem(413, _too_large(limit))
        return None


def is_from_another_page(headers: Headers, path: str) -> bool:
    """Return whether a browser sent this for a page that is not ours. A plain GET has no Origin, but says so too."""
    host, origin = headers.get("host", "").lower(), headers.get("origin")
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
        return True
    return path.startswith("/v1/") and headers.get("sec-fetch-site") in ("cross-site", "same-site")


def _is_from_listed_origin(headers: Headers, path: str) -> bool:
    """Return whether another page calls the API, and an admin has listed its origin. It still needs a token."""
    if not (path.startswith("/v1/") and is_from_another_page(headers, path)):
        return False
    try:
        return headers.get("origin") in Station().settings.network().origins
    except InputError:  # settings that cannot be read let nobody in
        return False


def _open_to(origin: str, app: ASGIApp) -> ASGIApp:
    """Return an application whose answers a page of this origin may read. Its browser may send no cookie."""
    return CORSMiddleware(
        app,
        allow_origins=[origin],
        allow_methods=["*"],
        allow_headers=["*"],
        allow_private_network=True,
        expose_headers=_HEADERS_FOR_WEB_TOOLS,
    )


def _too_large(limit: int) -> Message:
    mebibytes = f"{limit / 2**20:.3g}"
    return Message(
        "body-too-large", "The body is over the limit of {max_body} MiB. Split the list.", max_body=mebibytes
    )
