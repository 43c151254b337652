"""The station's socket, and how a second start finds the first."""

import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from filelock import FileLock, Timeout

from markings.messages import Failure, InputError, Message, system_reason
from markings.storage.home import home

USUAL_PORT = 8470
_ANY_FREE_PORT = 0


class Tls(NamedTuple):
    """The paths of a certificate and its key, as PEM."""

    certificate: str
    key: str


class Listening(NamedTuple):
    """Where and how the station serves."""

    host: str
    port: int
    tls: Tls | None = None
    tokens: bool = False  # are needed on loopback too
    by_double_click: bool = False  # nobody is at a terminal, so a taken port or a damaged database must not stop it

    def listen(self) -> socket.socket:
        """Return a socket that is listening, or raise Failure."""
        try:
            return _listen(self.host, self.port)
        except Failure:
            if self.by_double_click:
                return _listen(self.host, _ANY_FREE_PORT)
            raise

    def address(self, listener: socket.socket) -> str:
        """Return the station's address for a browser, with the port that the socket got."""
        scheme = "https" if self.tls else "http"
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{scheme}://{host}:{listener.getsockname()[1]}"


def _lock() -> FileLock:
    (home() / "locks").mkdir(parents=True, exist_ok=True)
    return FileLock(home() / "locks" / "server", timeout=0)


@contextmanager
def announced(address: str) -> Iterator[None]:
    """Keep the station's address in its folder, under a lock that shows that it is still running."""
    lock = _lock()
    with suppress(Timeout, OSError):
        lock.acquire()
        (home() / "locks" / "address").write_text(address, "utf-8")
    try:
        yield
    finally:
        lock.release()


def running_at() -> str | None:
    """Return the address of this folder's station, or None if none is running."""
    if not (home() / "locks" / "address").exists():
        return None
    try:
        with _lock():
            return None
    except Timeout:
        return (home() / "locks" / "address").read_text("utf-8")


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, UnicodeError, TypeError) as error:
        reason = system_reason(error) if isinstance(error, OSError) else str(error)
        fault = Message(
            "cannot-listen",
            "Cannot listen on {host!q}, port {port}: {reason}. Give another `port` or `host`.",
            host=host,
            port=port,
            reason=reason,
        )
        raise Failure(fault) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or a small answer may wait 40 ms
    return listener


def check_certificate(tls: Tls) -> None:
    """Raise InputError unless the two files are a certificate and its key."""
    certificate, key = tls
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except OSError:
        fault = Message(
            "not-certificate",
            "{certificate!q} and {key!q} are not a certificate and its key. Give PEM files, the key without "
            "a password.",
            certificate=certificate,
            key=key,
        )
        raise InputError(fault) from None
