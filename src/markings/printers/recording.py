"""A wire that writes down every exchange with a printer, for others to read and for a test to replay."""

import json
import re
from collections.abc import Callable
from typing import Any, TypeVar

from typing_extensions import override

from markings.printers.faults import Blocked
from markings.printers.links.base import HungUp, Link
from markings.printers.settings import Printer
from markings.printers.wire import HttpResponse, Wire

T = TypeVar("T")

# An IPP attribute is its name's length in two bytes, its name, its value's length, and its value (RFC 8010 §3.1.4).
_PRIVATE_ATTRIBUTE = re.compile(
    rb"\x00(?:\x08job-name|\x0adevice-uri|\x14requesting-user-name|\x0bprinter-uri)(?P<length>..)", re.DOTALL
)
# A replay needs these: the name of the check's own job, and the scheme of an address.
_HARMLESS_START = re.compile(rb"markings check-\d+ \w+\Z|\w+://")


class Recorder(Wire):
    """A wire that passes everything on to another, and keeps a line in `lines` for each step.

    Its clock moves only with an exchange or a sleep, so that a replay reads the same times.
    """

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._now = round(wire.now(), 4)
        self.lines: list[dict[str, Any]] = []

    def note(self, step: str, **facts: object) -> None:
        """Record a step that took no time."""
        self.lines.append({"step": step, "time": self._now, **facts})

    def note_timed(self, step: str, **facts: object) -> None:
        """Record a step that took time, and bring the clock up to date."""
        self._now = round(self._wire.now(), 4)
        self.note(step, **facts)

    def record(self, step: str, action: Callable[[], T], to_json: Callable[[T], object], **facts: object) -> T:
        """Run an action and return its result. Record that result as `to_json` gives it, or the fault raised."""
        try:
            result = action()
        except Blocked as fault:
            self.note_timed(step, blocked=[fault.reason, fault.detail], **facts)
            raise
        except HungUp:
            self.note_timed(step, hung_up=True, **facts)
            raise
        except OSError as error:
            self.note_timed(step, error=error.strerror or str(error), **facts)
            raise
        self.note_timed(step, result=to_json(result), **facts)
        return result

    def trace(self) -> bytes:
        """Return all that has been recorded, as JSON Lines."""
        return "".join(json.dumps(line) + "\n" for line in self.lines).encode()

    @override
    def now(self) -> float:
        return self._now

    @override
    def sleep(self, seconds: float) -> None:
        self._wire.sleep(seconds)
        self.note_timed("sleep")

    @override
    def connect(self, printer: Printer) -> Link:
        link = self.record("connect", lambda: self._wire.connect(printer), lambda _: None)
        return _RecordedLink(self, link)

    @override
    def snmp(self, printer: Printer, oid: str) -> bytes:
        return self.record("snmp", lambda: self._wire.snmp(printer, oid), bytes.hex)

    @override
    def spool(self, printer: str, request: str, *arguments: Any) -> Any:
        def ask_spooler() -> Any:
            return self._wire.spool(printer, request, *arguments)

        return self.record("spool", ask_spooler, lambda result: result, request=request)

    @override
    def post(self, printer: Printer, body: bytes, begin: Callable[[], None] | None = None) -> HttpResponse:
        def begin_and_note() -> None:
            if begin:
                begin()
                self.note("begin")

        def exchange() -> HttpResponse:
            return self._wire.post(printer, body, begin_and_note)

        def to_json(answer: HttpResponse) -> object:
            return [answer.status, _redact(answer.body).hex()]

        return self.record("post", exchange, to_json, sent=_redact(body).hex())


class _RecordedLink(Link):
    """A link that passes everything on to another, and has a Recorder write it down."""

    def __init__(self, recorder: Recorder, link: Link) -> None:
        self._recorder = recorder
        self._link = link

    @override
    def write(self, data: bytes, seconds: float) -> int:
        return self._recorder.record("write", lambda: self._link.write(data, seconds), lambda taken: data[:taken].hex())

    @override
    def read(self, seconds: float) -> bytes:
        return self._recorder.record("read", lambda: self._link.read(seconds), bytes.hex)

    @override
    def finish(self, seconds: float) -> bool:
        return self._recorder.record("finish", lambda: self._link.finish(seconds), bool)

    @override
    def delivered(self) -> bool:
        return self._recorder.record("delivered", self._link.delivered, bool)

    @override
    def close(self) -> None:
        self._link.close()


def _redact(message: bytes) -> bytes:
    """Return an IPP message with x's in place of addresses, users, and the names of other people's jobs.

    A recording is sent to strangers, and a job's name may be a victim's. Lengths are kept, so that it still parses.
    """
    redacted = bytearray(message)
    for attribute in _PRIVATE_ATTRIBUTE.finditer(message):
        start = attribute.end()
        value = message[start : start + int.from_bytes(attribute["length"])]
        harmless = _HARMLESS_START.match(value)
        kept = harmless.end() if harmless else 0
        redacted[start + kept : start + len(value)] = b"x" * (len(value) - kept)
    return bytes(redacted)
