"""One SNMP v1 GET (RFC 1157), which is all that a Brother QL's status needs."""

import secrets
import socket
from contextlib import suppress

from markings.messages import Message, system_reason
from markings.printers.faults import Blocked

_SEQUENCE, _INTEGER, _STRING, _NULL, _OID, _GET = 0x30, 0x02, 0x04, 0x05, 0x06, 0xA0
_TRIES = 3


def get(host: str, port: int, community: str, oid: str, timeout: float) -> bytes:
    number = (secrets.randbits(24) + 2**24).to_bytes(4, "big")
    zero = _field(_INTEGER, b"\0")
    wanted = _field(_SEQUENCE, _field(_SEQUENCE, _field(_OID, _oid(oid)) + _field(_NULL, b"")))
    pdu = _field(_GET, _field(_INTEGER, number) + zero + zero + wanted)
    request = _field(_SEQUENCE, zero + _field(_STRING, community.encode()) + pdu)
    try:
        family, kind, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
        with socket.socket(family, kind) as udp:
            udp.settimeout(timeout / _TRIES)
            udp.connect(address)
            for _ in range(_TRIES):
                udp.send(request)
                with suppress(TimeoutError):
                    return _value(udp.recv(2048), number)
    except ConnectionError:
        pass
    except OSError as error:
        raise Blocked("offline", system_reason(error)) from error
    raise Blocked("silent", Message("no-snmp", "no reply to SNMP; a Brother on a network needs SNMP v1 switched on"))


def _field(tag: int, content: bytes) -> bytes:
    size = len(content)
    return bytes([tag, size] if size < 128 else [tag, 0x82, *size.to_bytes(2, "big")]) + content


def _oid(text: str) -> bytes:
    first, second, *rest = map(int, text.split("."))
    return bytes([40 * first + second, *(b for n in rest for b in ([n] if n < 128 else [0x80 | n >> 7, n & 127]))])


def _contents(data: bytes) -> list[bytes]:
    found = []
    while data:
        start, size = 2, data[1]
        if size >= 128:
            start += size - 128
            size = int.from_bytes(data[2:start], "big")
        found.append(data[start : start + size])
        data = data[start + size :]
    return found


def _value(reply: bytes, number: bytes) -> bytes:
    with suppress(IndexError, ValueError):
        _, _, pdu = _contents(_contents(reply)[0])
        answered, error, _, bindings = _contents(pdu)
        if answered == number and not any(error):
            return _contents(_contents(bindings)[0])[1]
    raise Blocked("garbled", Message("by-snmp", "by SNMP"))
