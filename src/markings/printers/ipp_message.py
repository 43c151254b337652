"""IPP's binary messages (RFC 8010). The Python clients drop print-scaling, or cannot encode media-col."""

import struct
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

PRINT_JOB, GET_JOB_ATTRIBUTES, GET_PRINTER_ATTRIBUTES = 0x02, 0x09, 0x0B
_OPERATION, _JOB, _END, _UNSUPPORTED = 1, 2, 3, 5
_INTEGER, _BOOLEAN, _ENUM, _BEGIN, _END_COLLECTION, _KEYWORD, _MEMBER = 0x21, 0x22, 0x23, 0x34, 0x37, 0x44, 0x4A
_TAGS = {
    "attributes-charset": 0x47,
    "attributes-natural-language": 0x48,
    "printer-uri": 0x45,
    "requesting-user-name": 0x42,
    "job-name": 0x42,
    "document-format": 0x49,
}


class Reply(NamedTuple):
    status: int
    attributes: dict[str, list[Any]]
    unsupported: set[str]


def request(operation: int, attributes: Mapping[str, Any], job: Mapping[str, Any]) -> bytes:
    parts = [struct.pack(">BBHI", 2, 0, operation, 1)]
    first = {"attributes-charset": "utf-8", "attributes-natural-language": "en", **attributes}
    for tag, group in ((_OPERATION, first), (_JOB, job)):
        parts += (
            [bytes([tag]), *(part for name, value in group.items() for part in _attribute(name, value))]
            if group
            else []
        )
    return b"".join([*parts, bytes([_END])])


def _attribute(name: str, value: Any) -> Iterator[bytes]:
    if isinstance(value, list):
        for index, each in enumerate(value):
            yield from _attribute("" if index else name, each)
    elif isinstance(value, dict):
        yield _field(_BEGIN, name, b"")
        for member, inner in value.items():
            yield _field(_MEMBER, "", member.encode())
            yield from _attribute("", inner)
        yield _field(_END_COLLECTION, "", b"")
    elif isinstance(value, int):
        yield _field(_INTEGER, name, struct.pack(">i", value))
    else:
        yield _field(_TAGS.get(name, _KEYWORD), name, value.encode())


def _field(tag: int, name: str, value: bytes) -> bytes:
    return struct.pack(f">BH{len(name)}sH", tag, len(name), name.encode(), len(value)) + value


def reply(data: bytes) -> Reply:
    """Raises ValueError for anything that is not a whole message."""
    try:
        major, _, status, _ = struct.unpack_from(">BBHI", data)
        found = Reply(status, {}, set())
        at, group, name = 8, 0, ""
        while (tag := data[at]) != _END:
            if tag < 0x10:
                group, at = tag, at + 1
                continue
            (size,) = struct.unpack_from(">H", data, at + 1)
            name = data[at + 3 : at + 3 + size].decode() or name
            (length,) = struct.unpack_from(">H", data, at + 3 + size)
            at += 5 + size + length
            value = data[at - length : at]
            if group == _UNSUPPORTED:
                found.unsupported.add(name)
            elif tag >= 0x20:
                number = tag in (_INTEGER, _BOOLEAN, _ENUM)
                found.attributes.setdefault(name, []).append(
                    int.from_bytes(value, "big") if number else value.decode(errors="replace")
                )
    except (struct.error, IndexError) as error:
        raise ValueError("cut short") from error
    if major not in (1, 2):
        raise ValueError("not IPP")
    return found
