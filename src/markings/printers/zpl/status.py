"""Questions to a ZPL printer, and its answers (ZPL II Programming Guide: ~HS, ~HI, ~HQES and the SGD commands)."""

import re
from typing import NamedTuple

from markings.messages import Message
from markings.printers.faults import Blocked, first_reason
from markings.printers.stream import Stream

_DPI_BY_DOTS_PER_MM = {6: 152, 8: 203, 12: 300, 24: 600}
_BRIEF_WAIT = 0.5  # seconds for an answer that some printers never give
_LONGEST_REPLY = 2**14  # bytes

# ~HS is answered with three lines, each between STX (02) and ETX (03). The first pattern finds any such three lines.
# The second finds only those that make sense, and captures the first two.
_THREE_LINES = re.compile(rb"\x02([^\x02\x03]*)\x03\s*\x02([^\x02\x03]*)\x03\s*\x02[^\x02\x03]*\x03")
_HOST_STATUS = re.compile(rb"\x02(\d+(?:,\d+){11,})\x03\s*\x02(\d+(?:,\w+){8,})\x03\s*\x02[^\x02\x03]*\x03")
# ~HQES is answered with whether there is any error, and two groups of bits.
_ERRORS = re.compile(rb"ERRORS:\s*(?P<any>[01])\s+[0-9A-Fa-f]{8}\s+(?P<bits>[0-9A-Fa-f]{8})\s")
# ~HI is answered with the model, the firmware's version, the dots a mm, and more.
_IDENTITY = re.compile(rb"\x02[^\x02\x03,]*,V[^\x02\x03,]*,(?P<dots_per_mm>\d{1,2}),[^\x02\x03]*\x03")
# An SGD variable comes in quotes. It is "?" if the printer has no such variable.
_NUMBER = re.compile(rb'"(?P<value>\d{1,12}|\?)"')
_UPTIME = re.compile(rb'"(?:(?P<days>\d+) days? +(\d+) hours? +(\d+) mins? +(\d+) secs?|\?)"')


class _Field(NamedTuple):
    """Where a value is in the answer to ~HS. Both are counted from 0."""

    line: int
    position: int

    def read(self, lines: list[list[bytes]]) -> bytes:
        return lines[self.line][self.position]


class _Flag(NamedTuple):
    """A field of ~HS that is 1 while the printer has a fault."""

    field: _Field
    reason: str
    detail: str = ""
    only_with: _Field | None = None  # another field that must be 1 too


_LABEL_LENGTH = _Field(0, 3)
_FORMATS_IN_BUFFER = _Field(0, 4)
_BUFFER_FULL = _Field(0, 5)
_FUNCTION_SETTINGS = _Field(1, 0)
_USES_RIBBON = _Field(1, 4)
_LABELS_REMAINING = _Field(1, 8)
# No roll has so many labels. From power-on until it prints, an Xprinter has its odometer in "labels remaining".
_LEAST_ODOMETER = 100_000
_CONTINUOUS_MEDIA = 0x80  # a bit of the function settings

_FLAGS = (  # the first that is set is reported
    _Flag(_Field(1, 2), "cover-open"),
    _Flag(_Field(0, 1), "no-media"),
    _Flag(_Field(1, 3), "no-ribbon", only_with=_USES_RIBBON),  # one that needs no ribbon may say that it has none
    _Flag(_Field(0, 6), "fault", Message("diagnostic-mode", "it is in diagnostic mode; switch it off and on")),
    _Flag(_Field(0, 9), "fault", Message("lost-settings", "it has lost its settings")),
    _Flag(_Field(0, 11), "cooling"),
    _Flag(_Field(1, 7), "take-label"),
    _Flag(_Field(0, 2), "paused"),
)
_ERROR_BITS = {0x4: "cover-open", 0x1: "no-media", 0x2: "no-ribbon", 0x8: "jam", 0x10: "cooling", 0x10000: "paused"}


class Status(NamedTuple):
    """How a ZPL printer is."""

    fault: Blocked | None
    held: int | None = None  # how many labels are in the printer; None if only the fault could be learnt
    length: int = 0  # of a label as the printer has measured it, in dots
    continuous: bool = False  # it is set for a continuous roll


def ask_status(stream: Stream) -> Status:
    """Return the printer's status. Raises Blocked if it gives no answer that makes sense.

    ~HS may go unanswered while the media or ribbon is out, or the head is open or hot. ~HQES then tells which.
    """
    timeout = stream.printer.timeout
    stream.discard_input()
    stream.ask(b"~HS")
    reply = _read_until(stream, min(_BRIEF_WAIT, timeout / 2), _THREE_LINES)
    if _THREE_LINES.search(reply):
        return _parse_host_status(reply)

    stream.ask(b"~HQES")
    reply = _read_until(stream, timeout, _THREE_LINES, _ERRORS, so_far=reply)
    errors = _ERRORS.search(reply)
    if _THREE_LINES.search(reply) or not errors:
        return _parse_host_status(reply)
    if errors["any"] == b"1":
        reason = first_reason(int(errors["bits"], 16), _ERROR_BITS)
        return Status(Blocked(reason or "fault"))

    # Nothing is wrong, so the answer to ~HS is only late.
    _, _, after_errors = reply[errors.end() :].partition(b"\x03")
    reply = _read_until(stream, timeout, _THREE_LINES, so_far=after_errors)
    return _parse_host_status(reply)


def _parse_host_status(reply: bytes) -> Status:
    """Return the status in the newest answer to ~HS. Raises Blocked if there is none that makes sense."""
    answers = _HOST_STATUS.findall(reply)
    if not answers:
        raise Blocked("garbled" if reply.strip() else "silent")
    lines = [line.split(b",") for line in answers[-1]]
    counts = [field.read(lines) for field in (_FORMATS_IN_BUFFER, _BUFFER_FULL, _LABELS_REMAINING)]
    flags_make_sense = all(flag.field.read(lines) in (b"0", b"1") for flag in _FLAGS)
    counts_make_sense = all(count.isdigit() for count in counts)
    if not (flags_make_sense and counts_make_sense):
        raise Blocked("garbled")
    return Status(
        fault=_first_fault(lines),
        held=sum(int(count) for count in counts if int(count) < _LEAST_ODOMETER),
        length=int(_LABEL_LENGTH.read(lines)),
        continuous=bool(int(_FUNCTION_SETTINGS.read(lines)) & _CONTINUOUS_MEDIA),
    )


def _first_fault(lines: list[list[bytes]]) -> Blocked | None:
    for flag in _FLAGS:
        applies = flag.only_with is None or flag.only_with.read(lines) == b"1"
        if applies and flag.field.read(lines) == b"1":
            return Blocked(flag.reason, flag.detail)
    return None


def ask_dpi(stream: Stream) -> int | None:
    """Return the printer's resolution, or None if it does not tell."""
    identity = _ask_briefly(stream, b"~HI", _IDENTITY)
    if not identity:
        return None
    return _DPI_BY_DOTS_PER_MM.get(int(identity["dots_per_mm"]))


def ask_number(stream: Stream, variable: str) -> int | None:
    """Return a number that a Link-OS printer keeps as an SGD variable, or None if this printer does not tell it."""
    answer = _ask_briefly(stream, _getvar(variable), _NUMBER)
    if not answer or answer["value"] == b"?":
        return None
    return int(answer["value"])


def ask_uptime(stream: Stream) -> int | None:
    """Return the seconds since the printer was switched on, or None if it does not tell."""
    answer = _ask_briefly(stream, _getvar("device.uptime"), _UPTIME)
    if not answer or not answer["days"]:
        return None
    days, hours, minutes, seconds = map(int, answer.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def _getvar(variable: str) -> bytes:
    """Return the SGD command that asks for a variable."""
    return f'! U1 getvar "{variable}"\r\n'.encode()


def _ask_briefly(stream: Stream, question: bytes, answer: re.Pattern[bytes]) -> re.Match[bytes] | None:
    """Ask a question that some printers ignore, and return the answer's match, or None if none comes soon."""
    stream.discard_input()
    stream.ask(question)
    seconds = min(2 * _BRIEF_WAIT, stream.printer.timeout)
    return answer.search(_read_until(stream, seconds, answer))


def _read_until(stream: Stream, seconds: float, *answers: re.Pattern[bytes], so_far: bytes = b"") -> bytes:
    """Return `so_far` and all that is read after it, once one of the answers is in it or the time is up."""
    deadline = stream.wire.now() + seconds
    reply = so_far
    while not any(answer.search(reply) for answer in answers):
        seconds_left = deadline - stream.wire.now()
        if seconds_left <= 0 or len(reply) > _LONGEST_REPLY:
            break
        reply += stream.read(seconds_left)
    return reply
