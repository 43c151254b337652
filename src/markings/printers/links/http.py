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
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from markings.messages import Failure, Message, system_reason
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.storage.files import write_all
from markings.storage.home import home

_CUPS_SOCKETS = ("/private/var/run/cupsd", "/run/cups/cups.sock")  # on macOS, only its socket wakes an idle cupsd
_AUTHORITY = "signed by an authority"  # pinned in place of a fingerprint, as such certificates are renewed
_UPGRADE_REQUIRED = 426


def post(printer: Printer, body: bytes, begin: Callable[[], None] | None) -> tuple[int, bytes]:
    # Once a printer has spoken TLS, nobody can talk us out of it.
    secure = printer.scheme in ("ipps", "https") or pin_path(printer).exists()
    status, answer = _exchange(printer, body, begin, secure)
    if status == _UPGRADE_REQUIRED and not secure:
        return _exchange(printer, body, None, secure=True)
    return status, answer


def _exchange(printer: Printer, body: bytes, begin: Callable[[], None] | None, secure: bool) -> tuple[int, bytes]:
    try:
        peer = _secured(printer) if secure else _connected(printer)
    except OSError as error:
        reason = "no-access" if isinstance(error, PermissionError) else "offline"
        raise Blocked(reason, system_reason(error)) from error
    connection = http.client.HTTPConnection("localhost" if printer.socket else printer.host, _port(printer))
    connection.sock = peer
    with closing(connection):
        headers = {"Content-Type": "application/ipp"} | _authorization(printer, private=secure or _is_local(peer))
        if begin:
            begin()
        try:
            peer.settimeout(printer.timeout * (6 if len(body) > 2000 else 1))
            with suppress(BrokenPipeError, ConnectionResetError):  # it may have answered without reading it all
                connection.request("POST", quote(urlsplit(printer.address).path or "/", "/%"), body, headers)
            response = http.client.HTTPResponse(peer, method="POST")
            with closing(response):
                response.begin()
                return response.status, response.read(2**22)
        except TimeoutError as error:
            raise Blocked("silent") from error
        except OSError as error:
            raise Blocked("offline", Message("connection-broke", "the connection broke")) from error
        except (ValueError, http.client.HTTPException) as error:
            raise Blocked("garbled") from error


def _port(printer: Printer) -> int:
    return urlsplit(printer.address).port or {"http": 80, "https": 443}.get(printer.scheme, 631)


def _connected(printer: Printer) -> socket.socket:
    if printer.socket:
        return _local(printer.socket, printer.timeout)
    if printer.host == "localhost" and _port(printer) == 631:
        named = os.environ.get("CUPS_SERVER", "")
        for path in (named,) if named.startswith("/") else _CUPS_SOCKETS:
            with suppress(OSError):
                return _local(path, printer.timeout)
    peer = socket.create_connection((printer.host, _port(printer)), printer.timeout)
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return peer


def _local(path: str, timeout: float) -> socket.socket:
    if not hasattr(socket, "AF_UNIX"):
        raise OSError(Message("no-local-sockets", "this system has no local sockets"))
    peer = socket.socket(socket.AF_UNIX)
    try:
        peer.settimeout(timeout)
        peer.connect(path)
    except OSError:
        peer.close()
        raise
    return peer


def _is_local(peer: socket.socket) -> bool:
    if peer.family not in (socket.AF_INET, socket.AF_INET6):
        return True
    return ipaddress.ip_address(peer.getsockname()[0].partition("%")[0]).is_loopback


def _authorization(printer: Printer, *, private: bool) -> dict[str, str]:
    parts = urlsplit(printer.address)
    user = printer.user or unquote(parts.username or "")
    if not user:
        return {}
    if not private:
        raise Blocked(
            "settings",
            Message(
                "password-needs-tls", "its password would cross the network unencrypted; begin its address with ipps://"
            ),
        )
    password = printer.password or unquote(parts.password or "")
    return {"Authorization": f"Basic {base64.b64encode(f'{user}:{password}'.encode()).decode()}"}


def pin_path(printer: Printer) -> Path:
    return home() / "certificates" / quote(f"{printer.socket or printer.host} {_port(printer)}", safe="")


def _secured(printer: Printer) -> socket.socket:
    """Printers sign their own certificates. So the first that is seen is kept, and no other is accepted."""
    path = pin_path(printer)
    pinned = path.read_text("ascii", "replace").strip() if path.exists() else None
    changed = Blocked(
        "certificate", Message("trust-it", "if it was reset or replaced, use markings printers trust NAME")
    )
    if pinned in (None, _AUTHORITY):
        try:
            peer = _context(verified=True).wrap_socket(_connected(printer), server_hostname=printer.host)
            return _kept(peer, path, _AUTHORITY, pinned)
        except ssl.SSLCertVerificationError:
            if pinned:
                raise changed from None
    peer = _context(verified=False).wrap_socket(_connected(printer), server_hostname=printer.host)
    fingerprint = f"sha256:{hashlib.sha256(peer.getpeercert(binary_form=True) or b'').hexdigest()}"
    if pinned not in (None, fingerprint):
        peer.close()
        raise changed
    return _kept(peer, path, fingerprint, pinned)


def _kept(peer: ssl.SSLSocket, path: Path, pin: str, before: str | None) -> ssl.SSLSocket:
    try:
        if not before:
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            write_all([(path, f"{pin}\n".encode())], private=True)
    except (OSError, Failure):
        peer.close()
        raise
    return peer


@cache
def _context(*, verified: bool) -> ssl.SSLContext:
    if verified:
        return ssl.create_default_context()
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    return context
