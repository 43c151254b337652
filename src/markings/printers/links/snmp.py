"""One SNMP v1 GET (RFC 1157), which is all that a network Brother's status needs.

SNMP's messages are in ASN.1's BER: each field is a tag, a length and a content, which may itself be fields.
"""

import secrets
import socket
from contextlib import suppress

from markings.messages import Message, system_reason
from markings.printers.faults import Blocked

# Tags
_INTEGER = 0x02
_STRING = 0x04
_NULL = 0x05
_OID = 0x06
_SEQUENCE = 0x30
_GET_REQUEST = 0xA0

_LONG_FORM = 0x80  # in a length's first byte: its other bits count the bytes that hold the length
_MORE_FOLLOWS = 0x80  # in a byte of an OID: the same number goes on in the next byte
_TRIES = 3  # as UDP may lose a request or its reply
_LONGEST_REPLY = 2048  # bytes


def get(host: str, port: int, community: str, oid: str, timeout: float) -> bytes:
    """Return the value of one object. Raises Blocked if no good reply comes within `timeout` seconds."""
    # With a first byte of 1, these four bytes are the number's shortest form, and so it comes back unchanged.
    request_id = (secrets.randbits(24) + 2**24).to_bytes(4, "big")
    request = _encode_request(community, oid, request_id)
    try:
        family, socket_type, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
        with socket.socket(family, socket_type) as udp:
            udp.settimeout(timeout / _TRIES)
            udp.connect(address)
            for _ in range(_TRIES):
                udp.send(request)
                with suppress(TimeoutError):
                    return _value_in_reply(udp.recv(_LONGEST_REPLY), request_id)
    except ConnectionError:
        pass  # the host is there, but nothing listens on that port
    except OSError as error:
        raise Blocked("offline", system_reason(error)) from error
    detail = Message("no-snmp", "no reply to SNMP; a Brother on a network needs SNMP v1 switched on")
    raise Blocked("silent", detail)


def _encode_request(community: str, oid: str, request_id: bytes) -> bytes:
    version_1 = _encode_field(_INTEGER, b"\0")
    error_status = _encode_field(_INTEGER, b"\0")
    error_index = _encode_field(_INTEGER, b"\0")
    binding = _encode_field(_SEQUENCE, _encode_field(_OID, _encode_oid(oid)) + _encode_field(_NULL, b""))
    bindings = _encode_field(_SEQUENCE, binding)
    pdu = _encode_field(_GET_REQUEST, _encode_field(_INTEGER, request_id) + error_status + error_index + bindings)
    return _encode_field(_SEQUENCE, version_1 + _encode_field(_STRING, community.encode()) + pdu)


def _encode_field(tag: int, content: bytes) -> bytes:
    length = len(content)
    if length < _LONG_FORM:
        return bytes([tag, length]) + content
    return bytes([tag, _LONG_FORM | 2]) + length.to_bytes(2, "big") + content


def _encode_oid(oid: str) -> bytes:
    """Return the content of a dotted OID whose numbers are all below 16384, and so need two bytes at most."""
    first, second, *rest = map(int, oid.split("."))
    encoded = [40 * first + second]  # the first two share a byte
    for number in rest:
        high_bits, low_bits = divmod(number, 128)
        if high_bits:
            encoded.append(_MORE_FOLLOWS | high_bits)
        encoded.append(low_bits)
    return bytes(encoded)


def _split_fields(data: bytes) -> list[bytes]:
    """Return the content of each field in a run of them. Raises IndexError if a field has no length."""
    contents = []
    while data:
        start = 2  # after the tag, and the first byte of the length
        length = data[1]
        if length >= _LONG_FORM:
            start += length - _LONG_FORM
            length = int.from_bytes(data[2:start], "big")
        contents.append(data[start : start + length])
        data = data[start + length :]
    return contents


def _value_in_reply(reply: bytes, request_id: bytes) -> bytes:
    """Return the value in a reply. Raises Blocked unless it answers this request, with no error."""
    with suppress(IndexError, ValueError):
        message = _split_fields(reply)[0]
        _version, _community, pdu = _split_fields(message)
        answered_id, error_status, _error_index, bindings = _split_fields(pdu)
        if answered_id == request_id and not any(error_status):
            binding = _split_fields(bindings)[0]
            _oid, value, *_ = _split_fields(binding)
            return value
    detail = Message("by-snmp", "by SNMP")
    raise Blocked("garbled", detail)
