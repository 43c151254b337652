"""A wire that writes down every exchange with a printer, for others to read and for a test to replay."""

import json
import re
from collections.abc import Callable
from typing import Any, TypeVar

from markings.printers.faults import Blocked
from markings.printers.links.base import Link
from markings.printers.settings import Printer
from markings.printers.wire import Answer, Wire

T = TypeVar("T")
# RFC 8010, 3.1.4: an attribute's name, and the length of its value
_PRIVATE = re.compile(rb"\x00(?:\x08job-name|\x0adevice-uri|\x14requesting-user-name|\x0bprinter-uri)(..)", re.DOTALL)
_HARMLESS = re.compile(rb"markings check-\d+ \w+\Z|\w+://")


class Recorder(Wire):
    """Its clock moves only with an exchange or a sleep, so a replay reads the same times."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._now = round(wire.now(), 4)
        self.lines: list[dict[str, Any]] = []

    def note(self, step: str, **facts: object) -> None:
        self.lines.append({"step": step, "time": self._now, **facts})

    def passed(self, step: str, **facts: object) -> None:
        """Note a step that took time."""
        self._now = round(self._wire.now(), 4)
        self.note(step, **facts)

    def call(self, step: str, action: Callable[[], T], shown: Callable[[T], object], **facts: object) -> T:
        try:
            result = action()
        except Blocked as fault:
            self.passed(step, blocked=[fault.reason, fault.detail], **facts)
            raise
        except OSError as error:
            self.passed(step, error=error.strerror or str(error), **facts)
            raise
        self.passed(step, result=shown(result), **facts)
        return result

    def trace(self) -> bytes:
        return "".join(json.dumps(line) + "\n" for line in self.lines).encode()

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float) -> None:
        self._wire.sleep(seconds)
        self.passed("sleep")

    def connect(self, printer: Printer) -> Link:
        link = self.call("connect", lambda: self._wire.connect(printer), lambda _: None)
        return _RecordedLink(self, link)

    def snmp(self, printer: Printer, oid: str) -> bytes:
        return self.call("snmp", lambda: self._wire.snmp(printer, oid), bytes.hex)

    def spool(self, printer: str, request: str, *arguments: Any) -> Any:
        return self.call(
            "spool", lambda: self._wire.spool(printer, request, *arguments), lambda found: found, request=request
        )

    def post(self, printer: Printer, body: bytes, begin: Callable[[], None] | None = None) -> Answer:
        def begun() -> None:
            if begin:
                begin()
                self.note("begin")

        def shown(answer: Answer) -> object:
            return [answer.status, _blanked(answer.body).hex()]

        return self.call("post", lambda: self._wire.post(printer, body, begun), shown, sent=_blanked(body).hex())


class _RecordedLink(Link):
    def __init__(self, recorder: Recorder, link: Link) -> None:
        self._recorder, self._link = recorder, link

    def write(self, data: bytes, seconds: float) -> int:
        return self._recorder.call("write", lambda: self._link.write(data, seconds), lambda taken: data[:taken].hex())

    def read(self, seconds: float) -> bytes:
        return self._recorder.call("read", lambda: self._link.read(seconds), bytes.hex)

    def finish(self, seconds: float) -> bool:
        return self._recorder.call("finish", lambda: self._link.finish(seconds), bool)

    def delivered(self) -> bool:
        return self._recorder.call("delivered", self._link.delivered, bool)

    def close(self) -> None:
        self._link.close()


def _blanked(message: bytes) -> bytes:
    """An IPP message without addresses, users, or the names of other people's jobs, which may be a victim's."""
    blanked = bytearray(message)
    for found in _PRIVATE.finditer(message):
        value = message[found.end() : found.end() + int.from_bytes(found[1])]
        kept = harmless.end() if (harmless := _HARMLESS.match(value)) else 0
        blanked[found.end() + kept : found.end() + len(value)] = b"x" * (len(value) - kept)
    return bytes(blanked)
