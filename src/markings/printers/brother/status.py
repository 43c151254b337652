"""The 32 bytes in which a Brother tells how it is (Raster Command Reference, "Status information request").

brother_ql is not used for this: its senders report success unseen, and its parser fails on a frame that is split
between two reads.
"""

from typing import NamedTuple

from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.stream import Stream
from markings.printers.wire import Wire

STATUS_REQUEST = b"\x1biS"
RESET = bytes(400) + b"\x1b@"  # "invalidate", with as many NULs as any model asks for, and then "initialize"
_STATUS_OID = "1.3.6.1.4.1.2435.3.3.9.1.6.1.0"

# Kinds of frame, which the reference calls status types
REPLY = 0  # to a status request
COMPLETED = 1  # "printing completed"
ERROR = 2
NOTIFICATION = 5
PHASE_CHANGE = 6

_FRAME_START = b"\x80\x20\x42"
_FRAME_SIZE = 32

# Where each fact is in a frame
_MODEL_CODE = slice(3, 5)  # the series, and the model within it
_ERRORS_1 = 8
_ERRORS_2 = 9
_MEDIA_WIDTH = 10
_MEDIA_TYPE = 11
_MEDIA_LENGTH = 17
_KIND = 18
_PHASE = 19
_NOTIFICATION = 22
_TAPE_COLOUR = 24
_INK_COLOUR = 25
_REFUSAL = 31

_IN_USE = 0x10  # a bit of the first error byte, although it is no error
_PRINTING_PHASE = 1
_COOLING_STARTED = 3  # a notification; 4 is "cooling finished"
# These two are from users' captures, and are not in the reference.
_RED_ROLL = 0x80  # a bit of the ink's colour
_COLOUR_REFUSALS = (0x23, 0x24)

_MODELS = {
    b"0Q": "QL-650TD", b"0P": "QL-1050", b"41": "QL-560", b"42": "QL-570", b"43": "QL-580N", b"44": "QL-1060N",
    b"45": "QL-700", b"46": "QL-710W", b"47": "QL-720NW", b"48": "QL-800", b"49": "QL-810W", b"4A": "QL-820NWB",
    b"4C": "QL-1100", b"4D": "QL-1110NWB", b"4E": "QL-1115NWB", b"4G": "QL-600",
    b"0f": "PT-E550W", b"0g": "PT-P700", b"0h": "PT-P750W", b"0o": "PT-P900W", b"0p": "PT-P950NW", b"0q": "PT-P900",
    b"0v": "PT-P710BT",
}  # fmt: skip


class _ErrorBits(NamedTuple):
    """Bits of one byte of a frame, any of which shows a fault."""

    byte: int
    bits: int
    reason: str
    detail: str = ""


_ERRORS = (  # the first that is set is reported
    _ErrorBits(_ERRORS_2, 0x10, "cover-open"),
    _ErrorBits(_ERRORS_1, 0x03, "no-media"),
    _ErrorBits(_ERRORS_2, 0x40, "no-media", Message("roll-ended", "the roll has ended, or cannot be fed")),
    _ErrorBits(_ERRORS_2, 0x01, "wrong-media"),
    _ErrorBits(_ERRORS_1, 0x04, "jam"),  # of the cutter
    _ErrorBits(_ERRORS_1, 0x20, "offline"),  # it has been turned off
    _ErrorBits(_ERRORS_1, 0x08, "fault", Message("weak-battery", "its battery is weak")),
    _ErrorBits(_ERRORS_2, 0x20, "fault", Message("overheated", "it is too hot; let it cool")),
    _ErrorBits(_ERRORS_1, 0xC0, "fault"),  # all the other error bits
    _ErrorBits(_ERRORS_2, 0x8E, "fault"),
)


class Frame(bytes):
    """One status of 32 bytes."""

    @property
    def kind(self) -> int:
        """Return why the printer sent this frame, such as REPLY or ERROR."""
        return self[_KIND]

    @property
    def printing(self) -> bool:
        """Return whether the printer is in its printing phase, and not its receiving one."""
        return self[_PHASE] == _PRINTING_PHASE

    @property
    def in_use(self) -> bool:
        """Return whether the printer says that it is busy."""
        return bool(self[_ERRORS_1] & _IN_USE)

    @property
    def cooling_started(self) -> bool:
        """Return whether a notification says that the printer has stopped to cool."""
        return self[_NOTIFICATION] == _COOLING_STARTED

    @property
    def model(self) -> str | None:
        """Return the printer's model, or None if its code is not known."""
        return _MODELS.get(self[_MODEL_CODE])

    @property
    def media_width(self) -> int:
        """Return the width of the roll or tape in mm, or 0 if none is in."""
        return self[_MEDIA_WIDTH]

    @property
    def media_size(self) -> tuple[int, int]:
        """Return the media's width and length in mm. A continuous roll's length is 0."""
        return self[_MEDIA_WIDTH], self[_MEDIA_LENGTH]

    @property
    def media_type(self) -> int:
        """Return the code for the kind of roll or tape, or 0 if none is in."""
        return self[_MEDIA_TYPE]

    @property
    def tape_colour(self) -> int:
        """Return the code for the colour of a P-touch's tape."""
        return self[_TAPE_COLOUR]

    @property
    def ink_colour(self) -> int:
        """Return the code for the colour in which a P-touch's tape prints."""
        return self[_INK_COLOUR]

    @property
    def has_red_roll(self) -> bool:
        """Return whether a two-colour QL has the black and red roll in."""
        return bool(self[_INK_COLOUR] & _RED_ROLL)

    @property
    def fault(self) -> Blocked | None:
        """Return what stops the printer, or None if nothing does."""
        for error in _ERRORS:
            if self[error.byte] & error.bits:
                return Blocked(error.reason, error.detail)
        if not self.media_width or not self.media_type:  # a missing roll sets no error bit
            return Blocked("no-media")
        if self.kind != ERROR:
            return None
        if self[_REFUSAL] in _COLOUR_REFUSALS:
            detail = Message("colours-refused", 'it refused the colours; the black and red roll needs media = "62red"')
            return Blocked("wrong-media", detail)
        return Blocked("fault")


class FrameReader:
    """Finds whole frames in a printer's bytes, however the reads split them."""

    def __init__(self) -> None:
        self._unread = b""
        self._skipped_bytes = False

    def feed(self, data: bytes) -> list[Frame]:
        """Take the bytes of one read, and return the frames that they complete."""
        frames = []
        unread = self._unread + data
        while True:
            start = unread.find(_FRAME_START)
            end = start + _FRAME_SIZE
            if start < 0 or len(unread) < end:
                break
            if _FRAME_START in unread[start + 1 : end]:  # this frame was cut short, and the next has begun
                self._skipped_bytes = True
                unread = unread[start + 1 :]
                continue
            if start > 0:
                self._skipped_bytes = True
            frames.append(Frame(unread[start:end]))
            unread = unread[end:]
        self._unread = unread[-2 * _FRAME_SIZE :]  # noise must not pile up
        return frames

    def no_answer(self) -> Blocked:
        """Return the fault for an awaited frame that never came: garbled if other bytes did, and otherwise silent."""
        if self._skipped_bytes or self._unread:
            return Blocked("garbled")
        return Blocked("silent")


def ask_by_snmp(printer: Printer, wire: Wire) -> Frame:
    """Return a network printer's status, which it does not give on its printing port. Raises Blocked."""
    value = wire.snmp(printer, _STATUS_OID)
    if len(value) != _FRAME_SIZE or not value.startswith(_FRAME_START):
        detail = Message("by-snmp", "by SNMP")
        raise Blocked("garbled", detail)
    return Frame(value)


def reset_and_ask(stream: Stream) -> Frame:
    """Reset the printer, and return its status. Raises Blocked if none comes in time.

    The reset throws away any page that the printer has, so this is never done while one of ours may be printing.
    """
    stream.discard_input()  # frames about an earlier page
    stream.ask(RESET + STATUS_REQUEST)
    reader = FrameReader()
    deadline = stream.wire.now() + stream.printer.timeout
    while True:
        seconds_left = deadline - stream.wire.now()
        if seconds_left <= 0:
            raise reader.no_answer()
        for frame in reader.feed(stream.read(seconds_left)):
            if frame.kind in (REPLY, ERROR):
                return frame
