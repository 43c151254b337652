"""IPP's binary messages (RFC 8010). The Python clients drop print-scaling, or cannot encode media-col.

A message is a header, some groups of fields, and an end tag. A field is a tag that gives its type, and then a name and
a value, each led by its length in two bytes. A field with no name is one more value of the attribute before it.
"""

import struct
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

Attributes = dict[str, list[Any]]
"""The values of each attribute, by its name. Each is an int, a str, a range, or a dict for a collection.

A boolean is 0 or 1.
"""

# Operations
PRINT_JOB = 0x02
CANCEL_JOB = 0x08
GET_JOB_ATTRIBUTES = 0x09
GET_JOBS = 0x0A
GET_PRINTER_ATTRIBUTES = 0x0B
CUPS_GET_PRINTERS = 0x4002

_HEADER = struct.Struct(">BBHI")  # the version's two numbers, the operation or status, and the request's ID
_REQUEST_ID = 1  # each request has a connection of its own

# Tags that begin a group, or end the last
_OPERATION_GROUP = 0x01
_JOB_GROUP = 0x02
_END = 0x03
_UNSUPPORTED_GROUP = 0x05

# Tags of fields
_FIRST_FIELD_TAG = 0x10
_FIRST_TAG_WITH_VALUE = 0x20  # those before it say only "unknown", "no value" and the like
_INTEGER = 0x21
_BOOLEAN = 0x22
_ENUM = 0x23
_RESOLUTION = 0x32
_RANGE = 0x33
_BEGIN_COLLECTION = 0x34
_WITH_LANGUAGE = (0x35, 0x36)  # a text, and a name
_END_COLLECTION = 0x37
_KEYWORD = 0x44
_MEMBER_NAME = 0x4A
_TAG_BY_ATTRIBUTE = {  # any other text that we send is a keyword
    "attributes-charset": 0x47,
    "attributes-natural-language": 0x48,
    "printer-uri": 0x45,
    "requesting-user-name": 0x42,
    "job-name": 0x42,
    "document-format": 0x49,
}
_PER_INCH = b"\3"  # the unit of a resolution


class Reply(NamedTuple):
    """A printer's reply to one request."""

    status: int
    attributes: Attributes  # of all its groups together, but for the unsupported
    unsupported: set[str]  # the names of the attributes that the printer ignored or changed
    jobs: list[Attributes]  # the attributes of each job, apart


def first_value(attributes: Attributes, name: str) -> Any:
    """Return an attribute's first value, or None if the attribute is missing."""
    if name not in attributes:
        return None
    return attributes[name][0]


def encode_request(
    operation: int, attributes: Mapping[str, Any], job: Mapping[str, Any], version: tuple[int, int] = (2, 0)
) -> bytes:
    """Return a request with these operation attributes and job attributes, in the order given.

    A value is a str, an int, a list of values, or a dict for a collection.
    """
    # Every request must begin with these two (RFC 8011 §4.1.4).
    operation_attributes = {"attributes-charset": "utf-8", "attributes-natural-language": "en", **attributes}
    parts = [_HEADER.pack(*version, operation, _REQUEST_ID)]
    parts += _encode_group(_OPERATION_GROUP, operation_attributes)
    if job:
        parts += _encode_group(_JOB_GROUP, job)
    parts.append(bytes([_END]))
    return b"".join(parts)


def _encode_group(tag: int, attributes: Mapping[str, Any]) -> Iterator[bytes]:
    yield bytes([tag])
    for name, value in attributes.items():
        yield from _encode_attribute(name, value)


def _encode_attribute(name: str, value: Any) -> Iterator[bytes]:
    """Yield the fields of one attribute. Only the first of them has the name."""
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _encode_attribute(name if index == 0 else "", item)
    elif isinstance(value, dict):
        yield _encode_field(_BEGIN_COLLECTION, name, b"")
        for member_name, member_value in value.items():
            yield _encode_field(_MEMBER_NAME, "", member_name.encode())
            yield from _encode_attribute("", member_value)
        yield _encode_field(_END_COLLECTION, "", b"")
    elif isinstance(value, int):
        yield _encode_field(_INTEGER, name, struct.pack(">i", value))
    else:
        yield _encode_field(_TAG_BY_ATTRIBUTE.get(name, _KEYWORD), name, value.encode())


def _encode_field(tag: int, name: str, value: bytes) -> bytes:
    return bytes([tag]) + _with_length(name.encode()) + _with_length(value)


def _with_length(data: bytes) -> bytes:
    return struct.pack(">H", len(data)) + data


def decode_reply(data: bytes) -> Reply:
    """Return the reply in the body of an HTTP response. Raises ValueError for anything but a whole IPP message."""
    try:
        major_version, _, status, _ = _HEADER.unpack_from(data)
        reply = _decode_groups(data, status)
    except (struct.error, IndexError, RecursionError) as error:
        raise ValueError("cut short") from error
    if major_version not in (1, 2):
        raise ValueError("not IPP")
    return reply


def _decode_groups(data: bytes, status: int) -> Reply:
    """Return all that follows a message's header. Raises IndexError or struct.error if it has no end tag."""
    reply = Reply(status, attributes={}, unsupported=set(), jobs=[])
    offset = _HEADER.size
    group = None
    name = ""
    while data[offset] != _END:
        tag = data[offset]
        offset += 1
        if tag < _FIRST_FIELD_TAG:
            group = tag
            if group == _JOB_GROUP:
                reply.jobs.append({})
            continue
        new_name, offset = _read_with_length(data, offset)
        name = new_name.decode() or name
        raw_value, offset = _read_with_length(data, offset)
        value: object = _decode_value(tag, raw_value)
        if tag == _BEGIN_COLLECTION:
            value, offset = _decode_collection(data, offset)
        if group == _UNSUPPORTED_GROUP:
            reply.unsupported.add(name)
        elif tag >= _FIRST_TAG_WITH_VALUE:
            reply.attributes.setdefault(name, []).append(value)
            if group == _JOB_GROUP:
                reply.jobs[-1].setdefault(name, []).append(value)
    return reply


def _decode_collection(data: bytes, offset: int) -> tuple[dict[str, object], int]:
    """Return the members of a collection that has begun, each with its first value, and the offset after its end."""
    members: dict[str, object] = {}
    name = ""
    while True:
        tag = data[offset]
        _, offset = _read_with_length(data, offset + 1)  # a member's name is a field of its own, so this is empty
        raw_value, offset = _read_with_length(data, offset)
        if tag == _END_COLLECTION:
            return members, offset
        if tag == _MEMBER_NAME:
            name = raw_value.decode(errors="replace")
        elif tag == _BEGIN_COLLECTION:
            inner, offset = _decode_collection(data, offset)
            members.setdefault(name, inner)
        else:
            members.setdefault(name, _decode_value(tag, raw_value))


def _read_with_length(data: bytes, offset: int) -> tuple[bytes, int]:
    """Return the bytes whose length is given at an offset, and the offset after them."""
    (length,) = struct.unpack_from(">H", data, offset)
    start = offset + 2
    end = start + length
    return data[start:end], end


def _decode_value(tag: int, value: bytes) -> int | range | str:
    """Return a number or a resolution in dpi as an int, a range as one, and anything else as text."""
    if tag == _RANGE:
        return range(int.from_bytes(value[:4], "big"), int.from_bytes(value[4:], "big") + 1)
    if tag in (_INTEGER, _BOOLEAN, _ENUM):
        return int.from_bytes(value, "big")
    if tag == _RESOLUTION:
        across, down, unit = value[:4], value[4:8], value[8:]
        if across == down and unit == _PER_INCH:  # we draw only square dots, so no other is of use
            return int.from_bytes(across, "big")
    if tag in _WITH_LANGUAGE:  # the language and then the text, each led by its length (RFC 8010 §3.9)
        language_length = int.from_bytes(value[:2], "big")
        value = value[2 + language_length + 2 :]
    return value.decode(errors="replace")
