"""IPP's HTTP: a local socket or TCP, TLS that is trusted on first use, and Basic authentication."""

import base64
import hashlib
import http.client
import ipaddress
import os
import socket
import ssl
from collections.abc import Callable
from contextlib import closing, suppress
from functools import cache
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from markings.messages import Failure, Message
from markings.printers.faults import Blocked, connection_broke, unreachable
from markings.printers.settings import Printer
from markings.storage.files import write_all
from markings.storage.home import home

_IPP_PORT = 631
_WEB_PORTS = {"http": 80, "https": 443}
_CUPS_SOCKETS = ("/private/var/run/cupsd", "/run/cups/cups.sock")  # on macOS, only its socket wakes an idle cupsd
_SIGNED_BY_AUTHORITY = "signed by an authority"  # pinned in place of a fingerprint, as such certificates are renewed
_LONGEST_QUESTION = 2000  # bytes; a longer request carries a document
_DOCUMENT_TIMEOUTS = 6  # how many time-outs a printer has to take a document in
_LONGEST_RESPONSE = 2**22  # bytes


def post(printer: Printer, body: bytes, begin: Callable[[], None] | None) -> tuple[int, bytes]:
    """Send an IPP request, and return the response's HTTP status and body. Raises Blocked if none comes.

    `begin` is called once the printer has been reached, and before the first byte of the request leaves.
    """
    # Once a printer has spoken TLS it always must, so that nobody can talk us out of it.
    use_tls = printer.scheme in ("ipps", "https") or pin_path(printer).exists()
    status, response_body = _exchange(printer, body, begin, use_tls=use_tls)
    if status == HTTPStatus.UPGRADE_REQUIRED and not use_tls:
        # It did nothing with the first request, and `begin` has been called already.
        return _exchange(printer, body, None, use_tls=True)
    return status, response_body


def _exchange(printer: Printer, body: bytes, begin: Callable[[], None] | None, *, use_tls: bool) -> tuple[int, bytes]:
    """Make one request on a new connection, and return the response's status and body."""
    try:
        peer = _connect_with_tls(printer) if use_tls else _connect(printer)
    except OSError as error:
        raise unreachable(error) from error
    host = "localhost" if printer.socket else printer.host
    connection = http.client.HTTPConnection(host, _port(printer))
    connection.sock = peer  # so that it uses our socket, and opens none of its own
    with closing(connection):
        headers = {"Content-Type": "application/ipp"}
        headers |= _authorization_header(printer, is_private=use_tls or _is_local(peer))
        if begin:
            begin()
        try:
            timeouts = _DOCUMENT_TIMEOUTS if len(body) > _LONGEST_QUESTION else 1
            peer.settimeout(printer.timeout * timeouts)
            path = quote(urlsplit(printer.address).path or "/", safe="/%")
            with suppress(BrokenPipeError, ConnectionResetError):  # it may have answered without reading it all
                connection.request("POST", path, body, headers)
            return _read_response(peer)
        except TimeoutError as error:
            raise Blocked("silent") from error
        except OSError as error:
            raise connection_broke() from error
        except (ValueError, http.client.HTTPException) as error:
            raise Blocked("garbled") from error


def _read_response(peer: socket.socket) -> tuple[int, bytes]:
    """Return a response's status and body, read straight from the socket, as the request may have been cut short."""
    with closing(http.client.HTTPResponse(peer, method="POST")) as response:
        response.begin()
        return response.status, response.read(_LONGEST_RESPONSE)


def _port(printer: Printer) -> int:
    return urlsplit(printer.address).port or _WEB_PORTS.get(printer.scheme, _IPP_PORT)


def _connect(printer: Printer) -> socket.socket:
    """Return a plain connection to a printer. This computer's CUPS is reached by its socket, if it has one."""
    if printer.socket:
        return _connect_locally(printer.socket, printer.timeout)
    if printer.host == "localhost" and _port(printer) == _IPP_PORT:
        cups_server = os.environ.get("CUPS_SERVER", "")
        paths = (cups_server,) if cups_server.startswith("/") else _CUPS_SOCKETS
        for path in paths:
            with suppress(OSError):
                return _connect_locally(path, printer.timeout)
    peer = socket.create_connection((printer.host, _port(printer)), printer.timeout)
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return peer


def _connect_locally(path: str, timeout: float) -> socket.socket:
    """Return a connection to the Unix socket at a path."""
    if not hasattr(socket, "AF_UNIX"):
        detail = Message("no-local-sockets", "this system has no local sockets")
        raise OSError(detail)
    peer = socket.socket(socket.AF_UNIX)
    try:
        peer.settimeout(timeout)
        peer.connect(path)
    except OSError:
        peer.close()
        raise
    return peer


def _is_local(peer: socket.socket) -> bool:
    """Return whether a connection stays within this computer."""
    if peer.family not in (socket.AF_INET, socket.AF_INET6):
        return True
    our_address, *_ = peer.getsockname()
    without_zone, _, _ = our_address.partition("%")
    return ipaddress.ip_address(without_zone).is_loopback


def _authorization_header(printer: Printer, *, is_private: bool) -> dict[str, str]:
    """Return the header with the user and password from the settings or the address, or none if there is no user.

    Basic authentication hides nothing, so this raises Blocked unless the connection is encrypted or local.
    """
    address = urlsplit(printer.address)
    user = printer.user or unquote(address.username or "")
    if not user:
        return {}
    if not is_private:
        detail = Message(
            "password-needs-tls", "its password would cross the network unencrypted; begin its address with ipps://"
        )
        raise Blocked("settings", detail)
    password = printer.password or unquote(address.password or "")
    credentials = base64.b64encode(f"{user}:{password}".encode()).decode()
    return {"Authorization": f"Basic {credentials}"}


def pin_path(printer: Printer) -> Path:
    """Return the file that says which certificate a printer's host and port must show. It may not exist yet."""
    server = f"{printer.socket or printer.host} {_port(printer)}"
    return home() / "certificates" / quote(server, safe="")


def _connect_with_tls(printer: Printer) -> socket.socket:
    """Return an encrypted connection to a printer. Raises Blocked if its certificate is not the pinned one.

    Most printers sign their own certificates, which nobody can vouch for. So the first that is seen is pinned, and no
    other is accepted. A printer whose first certificate was signed by an authority must always show such a one.
    """
    path = pin_path(printer)
    pinned = path.read_text("ascii", "replace").strip() if path.exists() else None
    if pinned in (None, _SIGNED_BY_AUTHORITY):
        try:
            peer = _handshake(printer, verify=True)
        except ssl.SSLCertVerificationError:
            if pinned:
                raise _certificate_changed() from None
        else:
            if not pinned:
                _save_pin(path, _SIGNED_BY_AUTHORITY, peer)
            return peer
    peer = _handshake(printer, verify=False)
    certificate = peer.getpeercert(binary_form=True) or b""
    fingerprint = f"sha256:{hashlib.sha256(certificate).hexdigest()}"
    if pinned is None:
        _save_pin(path, fingerprint, peer)
    elif pinned != fingerprint:
        peer.close()
        raise _certificate_changed()
    return peer


def _handshake(printer: Printer, *, verify: bool) -> ssl.SSLSocket:
    """Return a new TLS connection. With `verify`, its certificate must be signed by an authority."""
    return _tls_context(verify=verify).wrap_socket(_connect(printer), server_hostname=printer.host)


def _certificate_changed() -> Blocked:
    advice = Message("trust-it", "if it was reset or replaced, use <<printers trust|NAME>>")
    return Blocked("certificate", advice)


def _save_pin(path: Path, pin: str, peer: ssl.SSLSocket) -> None:
    """Write a printer's first pin. If that fails, close the connection, so that nothing is sent to it unpinned."""
    try:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        write_all([(path, f"{pin}\n".encode())], private=True)
    except (OSError, Failure):
        peer.close()
        raise


@cache  # loading the system's authorities is slow
def _tls_context(*, verify: bool) -> ssl.SSLContext:
    if verify:
        return ssl.create_default_context()
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname = False
    context.verify_mode = ssl.CERT_NONE
    return context
