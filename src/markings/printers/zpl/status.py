"""Questions to a ZPL printer, and its answers (ZPL II Programming Guide: ~HS, ~HI, ~HQES and the SGD commands)."""

import re
from typing import NamedTuple

from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.stream import Stream

DPI = {6: 152, 8: 203, 12: 300, 24: 600}  # by dots a mm
_BRIEF = 0.5  # seconds for an answer that some printers never give
_LINES = re.compile(rb"\x02([^\x02\x03]*)\x03\s*\x02([^\x02\x03]*)\x03\s*\x02[^\x02\x03]*\x03")
_STATUS = re.compile(rb"\x02(\d+(?:,\d+){11,})\x03\s*\x02(\d+(?:,\w+){8,})\x03\s*\x02[^\x02\x03]*\x03")
_ERRORS = re.compile(rb"ERRORS:\s*([01])\s+[0-9A-Fa-f]{8}\s+([0-9A-Fa-f]{8})\s")
_IDENTITY = re.compile(rb"\x02[^\x02\x03,]*,V[^\x02\x03,]*,(\d{1,2}),[^\x02\x03]*\x03")
_NUMBER = re.compile(rb'"(\d{1,12}|\?)"')
_UPTIME = re.compile(rb'"(?:(\d+) days? +(\d+) hours? +(\d+) mins? +(\d+) secs?|\?)"')


class Flag(NamedTuple):
    line: int
    field: int
    reason: str
    detail: str = ""


_FLAGS = (  # of ~HS; the first that is set is reported
    Flag(1, 2, "cover-open"),
    Flag(0, 1, "no-media"),
    Flag(1, 3, "no-ribbon"),
    Flag(0, 6, "fault", Message("diagnostic-mode", "it is in diagnostic mode; switch it off and on")),
    Flag(0, 9, "fault", Message("lost-settings", "it has lost its settings")),
    Flag(0, 11, "cooling"),
    Flag(1, 7, "take-label"),
    Flag(0, 2, "paused"),
)
_ERROR_BITS = {0x4: "cover-open", 0x1: "no-media", 0x2: "no-ribbon", 0x8: "jam", 0x10: "cooling", 0x10000: "paused"}


class Status(NamedTuple):
    """`held` counts the labels in the printer. It is None when only the fault could be learnt."""

    fault: Blocked | None
    held: int | None = None
    length: int = 0  # of a label, in dots
    continuous: bool = False


def status(stream: Stream) -> Status:
    """~HS may go unanswered while the media or ribbon is out, or the head is open or hot. ~HQES then tells which."""
    timeout = stream.printer.timeout
    drain(stream)
    stream.ask(b"~HS")
    reply = _until(stream, min(_BRIEF, timeout / 2), _LINES)
    if not _LINES.search(reply):
        stream.ask(b"~HQES")
        reply = _until(stream, timeout, _LINES, _ERRORS, start=reply)
        if not _LINES.search(reply) and (errors := _ERRORS.search(reply)):
            if errors[1] == b"1":
                bits = int(errors[2], 16)
                return Status(Blocked(next((why for bit, why in _ERROR_BITS.items() if bits & bit), "fault")))
            reply = _until(stream, timeout, _LINES, start=reply[errors.end() :].partition(b"\x03")[2])
    if not (found := _STATUS.findall(reply)):
        raise Blocked("garbled" if reply.strip() else "silent")
    return _parse([line.split(b",") for line in found[-1]])


def _parse(lines: list[list[bytes]]) -> Status:
    counts = (lines[0][4], lines[0][5], lines[1][8])  # formats in the buffer, buffer full, labels remaining
    if any(lines[flag.line][flag.field] not in (b"0", b"1") for flag in _FLAGS) or not all(map(bytes.isdigit, counts)):
        raise Blocked("garbled")
    raised = (Blocked(flag.reason, flag.detail) for flag in _FLAGS if lines[flag.line][flag.field] == b"1")
    continuous = bool(int(lines[1][0]) & 0x80)
    return Status(next(raised, None), sum(map(int, counts)), int(lines[0][3]), continuous)


def dpi(stream: Stream) -> int | None:
    found = _optional(stream, b"~HI", _IDENTITY)
    return DPI.get(int(found[1])) if found else None


def variable(stream: Stream, name: str) -> int | None:
    """A number that a Link-OS printer keeps. Others do not answer, or answer with a question mark."""
    found = _optional(stream, _getvar(name), _NUMBER)
    return int(found[1]) if found and found[1] != b"?" else None


def uptime(stream: Stream) -> int | None:
    """In seconds."""
    found = _optional(stream, _getvar("device.uptime"), _UPTIME)
    if not (found and found[1]):
        return None
    days, hours, minutes, seconds = map(int, found.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def _getvar(name: str) -> bytes:
    return f'! U1 getvar "{name}"\r\n'.encode()


def _optional(stream: Stream, question: bytes, answer: re.Pattern[bytes]) -> re.Match[bytes] | None:
    drain(stream)
    stream.ask(question)
    return answer.search(_until(stream, min(2 * _BRIEF, stream.printer.timeout), answer))


def drain(stream: Stream) -> None:
    """Late answers must not pass for fresh ones."""
    for _ in range(100):
        if not stream.read(0):
            return


def _until(stream: Stream, seconds: float, *answers: re.Pattern[bytes], start: bytes = b"") -> bytes:
    deadline = stream.wire.now() + seconds
    reply = start
    while not any(answer.search(reply) for answer in answers):
        left = deadline - stream.wire.now()
        if left <= 0 or len(reply) > 2**14:
            break
        reply += stream.read(left)
    return reply
