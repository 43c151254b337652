"""What the drivers of label languages share: a link that stays open, and bytes that leave as the printer takes them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from markings.media.roll import Roll
from markings.messages import FieldError, Message
from markings.printers.driver import POLL, SENT, Driver, Fate, Receipt
from markings.printers.faults import Blocked
from markings.printers.links.base import Link
from markings.printers.settings import Printer
from markings.printers.wire import Wire


class Stream:
    """Any fault of the link closes it, and is raised as Blocked."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        self.printer, self.wire = printer, wire
        self.link: Link | None = None
        self.waiting = b""
        self.moved = 0.0  # when the printer last took a byte

    def open(self) -> bool:
        """Whether the link is new."""
        if self.link:
            return False
        self.link = self.wire.connect(self.printer)
        return True

    def close(self) -> None:
        link, self.link, self.waiting = self.link, None, b""
        if link:
            with suppress(OSError):
                link.close()

    @contextmanager
    def using(self) -> Iterator[Link]:
        if not self.link:
            raise Blocked("offline")
        try:
            yield self.link
        except OSError as error:
            self.close()
            raise Blocked("offline", Message("connection-broke", "the connection broke")) from error
        except Blocked:
            self.close()
            raise

    def queue(self, data: bytes) -> None:
        self.waiting += data
        self.moved = self.wire.now()

    def push(self) -> bool:
        """Write what the printer takes now, and tell whether that was all."""
        with self.using() as link:
            while self.waiting and (taken := link.write(self.waiting, POLL)):
                self.waiting = self.waiting[taken:]
                self.moved = self.wire.now()
        return not self.waiting

    def stalled(self, seconds: float) -> bool:
        return self.wire.now() - self.moved > seconds

    def ask(self, question: bytes) -> None:
        """Write a few bytes whole. Questions do not pile up behind one that the printer has not taken."""
        if not self.waiting:
            self.queue(question)
        while not self.push():
            if self.stalled(self.printer.timeout):
                raise Blocked("silent")

    def read(self, seconds: float) -> bytes:
        with self.using() as link:
            return link.read(seconds)


def roll_of(printer: Printer) -> Roll:
    """For a language that can print any size at several resolutions."""
    if printer.dpi not in (203, 300, 600):
        fault = Message(
            "dpi-needed", "The wrong resolution would scale every label. Give the printer's own: 203, 300 or 600."
        )
        raise FieldError(fault, "dpi")
    roll = printer.roll(printer.dpi)
    if not roll:
        fault = Message("media-needed", "The labels' size is needed. Write width x length in mm, such as 100x62.")
        raise FieldError(fault, "media")
    return roll


def other_dpi(dpi: int | None, named: int) -> Blocked:
    return Blocked(
        "settings", Message("other-dpi", "it prints at {dpi} dpi, not {named}; set dpi = {dpi}", dpi=dpi, named=named)
    )


class StreamDriver(Driver):
    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.stream = Stream(printer, wire)
        self._sending: str | None = None  # the ticket of the label on this link

    def close(self) -> None:
        self.stream.close()
        self._sending = None

    def alone(self, data: bytes) -> bytes:
        """An encoded label, for a printer that may have been left in the middle of another."""
        return data

    def start(self, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        begin()
        self._sending = receipt["ticket"]
        self.stream.queue(data)
        with suppress(Blocked):
            self.push(receipt)

    def push(self, receipt: Receipt) -> bool:
        """As Stream.push. A label whose last bytes never left cannot come out whole, and its receipt says so."""
        unsent = bool(self.stream.waiting)
        try:
            return self.stream.push()
        except Blocked:
            if unsent and self._sending == receipt["ticket"]:
                receipt["cut"] = True
            raise

    def follow_unasked(self, receipt: Receipt) -> Fate | None:
        """For a printer that never answers. All that can be known is whether it took the bytes."""
        if self._sending != receipt["ticket"]:
            return Fate("uncertain", "interrupted", may_be_held=True)
        stream = self.stream
        try:
            if self.push(receipt):
                with stream.using() as link:
                    patient = not stream.stalled(self.printer.timeout)
                    if link.finish(5 * POLL) or (not patient and link.delivered()):
                        self.close()
                        return SENT
        except Blocked:
            # It had not read the whole label, or it lost power. Either way it holds nothing that could print.
            self.close()
            return Fate("uncertain", "connection-lost")
        if stream.stalled(3 * self.printer.timeout):
            raise Blocked("silent", Message("stopped-taking-data", "it has stopped taking data"))
        return None
