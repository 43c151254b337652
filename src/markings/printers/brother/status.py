"""The 32 bytes in which a Brother tells how it is (Raster Command Reference, "Status information request")."""

from typing import NamedTuple

from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.wire import Wire

OID = "1.3.6.1.4.1.2435.3.3.9.1.6.1.0"
REQUEST = b"\x1biS"
REPLY, COMPLETED, ERROR, NOTIFICATION, PHASE_CHANGE = 0, 1, 2, 5, 6  # status types
COOLING_STARTED, COOLING_FINISHED = 3, 4  # notification numbers
_HEAD, _SIZE = b"\x80\x20\x42", 32
_COLOUR_REFUSALS = (0x23, 0x24)  # in byte 31; from users' captures, as is the red roll's bit
_MODELS = {  # by series and model code
    b"0Q": "QL-650TD", b"0P": "QL-1050", b"41": "QL-560", b"42": "QL-570", b"43": "QL-580N", b"44": "QL-1060N",
    b"45": "QL-700", b"46": "QL-710W", b"47": "QL-720NW", b"48": "QL-800", b"49": "QL-810W", b"4A": "QL-820NWB",
    b"4C": "QL-1100", b"4D": "QL-1110NWB", b"4E": "QL-1115NWB", b"4G": "QL-600",
    b"0f": "PT-E550W", b"0g": "PT-P700", b"0h": "PT-P750W", b"0o": "PT-P900W", b"0p": "PT-P950NW", b"0q": "PT-P900",
}  # fmt: skip


class ErrorBits(NamedTuple):
    byte: int
    bits: int
    reason: str
    detail: str = ""


_ERRORS = (  # the first that is set is reported
    ErrorBits(9, 0x10, "cover-open"),
    ErrorBits(8, 0x03, "no-media"),
    ErrorBits(9, 0x40, "no-media", Message("roll-ended", "the roll has ended, or cannot be fed")),
    ErrorBits(9, 0x01, "wrong-media"),
    ErrorBits(8, 0x04, "jam"),
    ErrorBits(8, 0x20, "offline"),
    ErrorBits(8, 0x08, "fault", Message("weak-battery", "its battery is weak")),
    ErrorBits(9, 0x20, "fault", Message("overheated", "it is too hot; let it cool")),
    ErrorBits(8, 0xC0, "fault"),
    ErrorBits(9, 0x8E, "fault"),
)


class Frame(bytes):
    @property
    def kind(self) -> int:
        return self[18]

    @property
    def printing(self) -> bool:
        return self[19] == 1

    @property
    def in_use(self) -> bool:
        return bool(self[8] & 0x10)

    @property
    def notification(self) -> int:
        return self[22]

    @property
    def model(self) -> str | None:
        return _MODELS.get(self[3:5])

    @property
    def media(self) -> tuple[int, int]:
        """Width and length in mm. A continuous roll's length is 0."""
        return self[10], self[17]

    @property
    def red(self) -> bool:
        return bool(self[25] & 0x80)

    @property
    def fault(self) -> Blocked | None:
        for error in _ERRORS:
            if self[error.byte] & error.bits:
                return Blocked(error.reason, error.detail)
        if not self[10] or not self[11]:  # a missing roll sets no error bit
            return Blocked("no-media")
        if self.kind == ERROR and self[31] in _COLOUR_REFUSALS:
            return Blocked(
                "wrong-media",
                Message("colours-refused", 'it refused the colours; the black and red roll needs media = "62red"'),
            )
        return Blocked("fault") if self.kind == ERROR else None


def by_snmp(printer: Printer, wire: Wire) -> Frame:
    frame = wire.snmp(printer, OID)
    if len(frame) != _SIZE or not frame.startswith(_HEAD):
        raise Blocked("garbled", Message("by-snmp", "by SNMP"))
    return Frame(frame)


class Frames:
    """Whole frames, however the reads split them. `noise` is whether anything else has come."""

    def __init__(self) -> None:
        self._pending = b""
        self._skipped = False

    @property
    def noise(self) -> bool:
        return self._skipped or bool(self._pending)

    def feed(self, data: bytes) -> list[Frame]:
        found = []
        pending = self._pending + data
        while (start := pending.find(_HEAD)) >= 0 and len(pending) >= start + _SIZE:
            frame = pending[start : start + _SIZE]
            whole = _HEAD not in frame[1:]  # or else a frame was cut short, and the next has begun
            self._skipped = self._skipped or bool(start) or not whole
            pending = pending[start + (_SIZE if whole else 1) :]
            if whole:
                found.append(Frame(frame))
        self._pending = pending[-2 * _SIZE :]
        return found
