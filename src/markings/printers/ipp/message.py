"""IPP's binary messages (RFC 8010). The Python clients drop print-scaling, or cannot encode media-col."""

import struct
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

PRINT_JOB, CANCEL_JOB, GET_JOB_ATTRIBUTES, GET_JOBS, GET_PRINTER_ATTRIBUTES = 0x02, 0x08, 0x09, 0x0A, 0x0B
CUPS_GET_PRINTERS = 0x4002
_RESOLUTION, _PER_INCH = 0x32, b"\3"
_OPERATION, _JOB, _END, _UNSUPPORTED = 1, 2, 3, 5
_INTEGER, _BOOLEAN, _ENUM, _BEGIN, _END_COLLECTION, _KEYWORD, _MEMBER = 0x21, 0x22, 0x23, 0x34, 0x37, 0x44, 0x4A
_WITH_LANGUAGE = (0x35, 0x36)
_TAGS = {
    "attributes-charset": 0x47,
    "attributes-natural-language": 0x48,
    "printer-uri": 0x45,
    "requesting-user-name": 0x42,
    "job-name": 0x42,
    "document-format": 0x49,
}


class Reply(NamedTuple):
    """`jobs` has the attributes of each job group apart."""

    status: int
    attributes: dict[str, list[Any]]
    unsupported: set[str]
    jobs: list[dict[str, list[Any]]]


def request(
    operation: int, attributes: Mapping[str, Any], job: Mapping[str, Any], version: tuple[int, int] = (2, 0)
) -> bytes:
    parts = [struct.pack(">BBHI", *version, operation, 1)]
    first = {"attributes-charset": "utf-8", "attributes-natural-language": "en", **attributes}
    for tag, group in ((_OPERATION, first), (_JOB, job)):
        if group:
            parts.append(bytes([tag]))
            parts += (part for name, value in group.items() for part in _attribute(name, value))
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
        found = Reply(status, {}, set(), [])
        at, group, name = 8, 0, ""
        while (tag := data[at]) != _END:
            if tag < 0x10:
                group, at = tag, at + 1
                if group == _JOB:
                    found.jobs.append({})
                continue
            (size,) = struct.unpack_from(">H", data, at + 1)
            name = data[at + 3 : at + 3 + size].decode() or name
            (length,) = struct.unpack_from(">H", data, at + 3 + size)
            at += 5 + size + length
            value = data[at - length : at]
            if group == _UNSUPPORTED:
                found.unsupported.add(name)
            elif tag >= 0x20:
                found.attributes.setdefault(name, []).append(_decoded(tag, value))
                if group == _JOB:
                    found.jobs[-1].setdefault(name, []).append(_decoded(tag, value))
    except (struct.error, IndexError) as error:
        raise ValueError("cut short") from error
    if major not in (1, 2):
        raise ValueError("not IPP")
    return found


def _decoded(tag: int, value: bytes) -> int | str:
    if tag in (_INTEGER, _BOOLEAN, _ENUM):
        return int.from_bytes(value, "big")
    if tag == _RESOLUTION and value[:4] == value[4:8] and value[8:] == _PER_INCH:  # we draw only square dots
        return int.from_bytes(value[:4], "big")
    if tag in _WITH_LANGUAGE:  # RFC 8010, 3.9: the language's length and text, and then the value's
        value = value[4 + int.from_bytes(value[:2], "big") :]
    return value.decode(errors="replace")
