"""The station's second port, for phones and other tables: with TLS and tokens always, and only while it is switched on.

It announces nothing and looks for nothing. A device learns the address from the page.
"""

import ipaddress
import socket
import threading
from collections.abc import Callable
from typing import NamedTuple

import ifaddr

from markings.messages import Message
from markings.station.requests.network import NetworkSettings
from markings.web.invitations import Invitations
from markings.web.listening import Listening, Tls

_EVERY_ADDRESS = "0.0.0.0"
_TO_CLOSE = 1  # seconds to wait for the port to close. The request that closes it may have come through it

Serve = Callable[[socket.socket, Tls, threading.Event], None]
"""Answers requests on a socket until the event is set."""


class _Port(NamedTuple):
    host: str
    number: int
    fingerprint: str
    closing: threading.Event
    thread: threading.Thread


class LocalNetwork:
    """The switch, and the invitation that goes with it."""

    def __init__(self, serve: Serve) -> None:
        self.invitations = Invitations()
        self.fault: Message | None = None
        """Why the port could not be opened when the station started."""
        self._serve = serve
        self._lock = threading.Lock()
        self._port: _Port | None = None

    @property
    def fingerprint(self) -> str | None:
        """That of the certificate, or None while the port is closed."""
        port = self._port
        return port.fingerprint if port else None

    def addresses(self) -> list[str]:
        """Return where a device can reach the station, the likeliest first. There is none with no network."""
        port = self._port
        return [f"https://{address}:{port.number}" for address in _own_addresses(port.host)] if port else []

    def open(self, settings: NetworkSettings) -> None:
        """Begin to serve, unless it does already. Raise Failure if it cannot."""
        from markings.web.certificate import own_certificate  # only here, as cryptography is slow to load

        with self._lock:
            if self._port:
                return
            certificate = own_certificate(_own_addresses(settings.host))
            listener = Listening(settings.host, settings.port).listen()
            closing = threading.Event()
            thread = threading.Thread(target=self._serve, args=[listener, certificate.files, closing], daemon=True)
            self._port = _Port(settings.host, listener.getsockname()[1], certificate.fingerprint, closing, thread)
            self.fault = None
            thread.start()

    def close(self) -> None:
        """Stop serving. Devices keep their tokens, for when it is opened again."""
        with self._lock:
            port, self._port = self._port, None
            self.fault = None
            self.invitations.withdraw()
            if port:
                port.closing.set()
                port.thread.join(_TO_CLOSE)


def _own_addresses(host: str) -> list[str]:
    """Return this computer's IPv4 addresses, but for loopback. The system is asked, and no packet is sent."""
    if host != _EVERY_ADDRESS:
        return [host]
    texts = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips if isinstance(each.ip, str)]
    addresses = [ipaddress.IPv4Address(text) for text in dict.fromkeys(texts)]
    # An adapter with no network has a link-local address, and so have two laptops that share only a cable.
    likeliest_first = sorted(
        addresses, key=lambda address: (address.is_link_local, not str(address).startswith("192.168."))
    )
    return [str(address) for address in likeliest_first if not address.is_loopback]
