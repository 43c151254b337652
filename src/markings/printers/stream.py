"""What the drivers of label languages share: a link that stays open, and bytes that leave as the printer takes them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from typing_extensions import override

from markings.messages import Message
from markings.printers.driver import POLL, SENT, Driver, Fate, Receipt
from markings.printers.faults import Blocked, connection_broke
from markings.printers.links.base import HungUp, Link
from markings.printers.settings import Printer
from markings.printers.wire import Wire

MOST_READS = 100  # in a row, so that a printer that never stops talking cannot keep us reading
_STALL_TIMEOUTS = 3  # a printer that takes no byte for this many time-outs has stopped


class Stream:
    """A link to a label printer, and the bytes that wait to leave by it.

    Any fault of the link closes it, drops those bytes, and is raised as Blocked.
    """

    def __init__(self, printer: Printer, wire: Wire) -> None:
        self.printer = printer
        self.wire = wire
        self.link: Link | None = None
        self.unsent = b""
        self._moved_at = 0.0  # when bytes were last queued, or taken by the printer

    def open(self) -> bool:
        """Connect unless the link is already open, and return whether it is new."""
        if self.link:
            return False
        self.link = self.wire.connect(self.printer)
        return True

    def close(self) -> None:
        """Close the link, and drop any unsent bytes."""
        link = self.link
        self.link = None
        self.unsent = b""
        if link:
            with suppress(OSError):
                link.close()

    @contextmanager
    def using_link(self) -> Iterator[Link]:
        """Yield the open link. Raises Blocked if there is none, or if it fails meanwhile."""
        if not self.link:
            raise Blocked("offline")
        try:
            yield self.link
        except OSError as error:
            self.close()
            raise connection_broke() from error
        except Blocked:
            self.close()
            raise

    def queue(self, data: bytes) -> None:
        """Add bytes for `push` to write."""
        self.unsent += data
        self._moved_at = self.wire.now()

    def push(self) -> bool:
        """Write as many of the unsent bytes as the printer takes now, and return whether that was all of them."""
        with self.using_link() as link:
            while self.unsent:
                taken = link.write(self.unsent, POLL)
                if not taken:
                    break
                self.unsent = self.unsent[taken:]
                self._moved_at = self.wire.now()
        return not self.unsent

    def stalled_for(self, seconds: float) -> bool:
        """Return whether no byte has been queued or taken for longer than this."""
        return self.wire.now() - self._moved_at > seconds

    def raise_if_stalled(self) -> None:
        """Raise Blocked if the printer has taken no byte for several time-outs."""
        if self.stalled_for(_STALL_TIMEOUTS * self.printer.timeout):
            detail = Message("stopped-taking-data", "it has stopped taking data")
            raise Blocked("silent", detail)

    def ask(self, question: bytes) -> None:
        """Write a short question or command whole. Raises Blocked if the printer does not take it in time.

        If earlier bytes are still unsent, only those are written: questions must not pile up behind one another.
        """
        if not self.unsent:
            self.queue(question)
        while not self.push():
            if self.stalled_for(self.printer.timeout):
                raise Blocked("silent")

    def read(self, seconds: float) -> bytes:
        """Return what the printer has sent, or nothing once the time is up."""
        with self.using_link() as link:
            return link.read(seconds)

    def discard_input(self) -> None:
        """Throw away what the printer has sent so far, so that a late answer cannot pass for a fresh one."""
        for _ in range(MOST_READS):
            if not self.read(0):
                return


class StreamDriver(Driver):
    """A driver that writes a label language to a Stream.

    It adds `cut` to a receipt if the link broke before the label's last byte left. Such a label cannot come out whole.
    That key is stored, and so keeps its name; it has nothing to do with the cutter.
    """

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.stream = Stream(printer, wire)
        self._last_ticket: str | None = None  # of the last label that this driver sent since it was closed
        self._left_at = 0.0  # when that label's last byte left

    @override
    def close(self) -> None:
        self.stream.close()
        self._last_ticket = None

    def with_reset(self, data: bytes) -> bytes:
        """Return an encoded label, led by whatever clears a printer that was left in the middle of another."""
        return data

    def sent_here(self, receipt: Receipt) -> bool:
        """Return whether this is the label that this driver last sent, and it has not been closed since."""
        return bool(self._last_ticket == receipt["ticket"])

    def start_label(self, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        """Call `begin`, and then write as much of a label as the printer takes now."""
        begin()
        self._last_ticket = receipt["ticket"]
        self.stream.queue(data)
        with suppress(Blocked):  # after `begin`, a fault is for `follow` to report
            self.push_label(receipt)

    def push_label(self, receipt: Receipt) -> bool:
        """Write more of a label, and return whether all of it has left. If the link breaks first, mark it `cut`."""
        had_unsent = bool(self.stream.unsent)
        try:
            return self.stream.push()
        except Blocked:
            if had_unsent and self.sent_here(receipt):
                receipt["cut"] = True
            raise
        finally:
            if had_unsent:
                self._left_at = self.wire.now()

    def may_let_go(self) -> bool:
        """Return whether the link may be closed on a label that the printer has not been seen to print.

        An Xprinter's network card throws away all that it has not passed on when a connection ends.
        """
        return self.printer.scheme != "tcp" or self.wire.now() - self._left_at >= self.printer.hold

    def follow_without_status(self, receipt: Receipt) -> Fate | None:
        """Follow a label on a printer that never answers. All that can be known is whether it took the bytes."""
        if not self.sent_here(receipt):
            return Fate("uncertain", "interrupted", may_be_held=True)
        try:
            has_left = self.push_label(receipt)
            if has_left and not self.may_let_go() and not self._printer_hung_up():
                return None
            if has_left and self._printer_took_all():
                self.close()
                return SENT
        except Blocked:
            # It had not read the whole label, or it lost power. Either way it holds nothing that could print.
            self.close()
            return Fate("uncertain", "connection-lost")
        self.stream.raise_if_stalled()
        return None

    def _printer_hung_up(self) -> bool:
        """Wait a moment, and return whether the printer has closed the link. Raises Blocked if that has broken."""
        with self.stream.using_link() as link:
            try:
                link.read(5 * POLL)
            except HungUp:
                return True
        return False

    def _printer_took_all(self) -> bool:
        """End the writing, and return whether the printer has all that was written.

        Some printers never show that they have read it. After one time-out, it is enough that it has left here.
        """
        with self.stream.using_link() as link:
            waited_enough = self.stream.stalled_for(self.printer.timeout)
            if link.finish(5 * POLL):
                return True
            return waited_enough and link.delivered()
