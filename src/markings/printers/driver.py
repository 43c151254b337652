"""What every driver offers. A label is sent in one step, and then followed until its fate is known.

The queue calls `encode`, then `send`, and then `follow` over and over until that returns a Fate. `send` calls `begin`
just before the first byte leaves, and the queue then records on disk that the label is with the printer. So after a
crash the label is followed again from its receipt, and is not sent again.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from markings.media.roll import Roll
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.scene.items import Page, Scene

POLL = 0.01  # seconds between questions to a printer that is at work
PATIENCE_TIMEOUTS = 60  # a printer may work on one label for this many time-outs before anyone is told

Receipt = dict[str, Any]
"""What a driver needs to follow a label, even from another process.

It is stored as JSON, so its keys must not be renamed. The queue gives it a `ticket`, which names the label. Each
driver's docstring lists the keys that it adds.
"""


class Fate(NamedTuple):
    """What became of a label.

    - `printed`: the printer gave proof that it came out.
    - `sent`: it was delivered and nothing went wrong, but this printer gives no proof.
    - `pending`: it surely did not come out, and the printer holds no copy. Only such a label is sent again unasked.
    - `uncertain`: it may have come out, so a person must look.
    """

    state: Literal["printed", "sent", "pending", "uncertain"]
    reason: str | None = None  # a key of faults.REASONS
    detail: str = ""
    may_be_held: bool = False  # an uncertain label may also still be in the printer, and come out later


PRINTED = Fate("printed")
SENT = Fate("sent")


class Driver(ABC):
    """One printer, spoken to in its own language."""

    roll: Roll | None = None  # a label printer's media; None for a printer of pages
    hears_printer = True  # it hears from the printer itself, and not only from a queue in front of it
    caution: str | None = None  # a reason that stops nothing, but is given to each label that comes out

    def __init__(self, printer: Printer, wire: Wire) -> None:
        self.printer = printer
        self.wire = wire
        self.asks_status = printer.status == "auto"  # whether the printer may be asked for its status

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        """Return the settings that the printer itself reports, by their names in markings.toml.

        The printer is asked only if a setting that matters is left out. A value is None where it does not tell.
        Raises Blocked if it cannot be asked.
        """
        return {}

    def printable_roll(self) -> Roll | None:
        """Return the part of the roll to lay labels out on. Call it before `check_page` and `encode`.

        This is `roll`, unless a queue has to be asked for its margins. Raises Blocked if that cannot tell.
        """
        return self.roll

    def check_page(self, scene: Scene) -> None:  # noqa: B027
        """Raise InputError if this printer could not print the page as it is."""

    @abstractmethod
    def encode(self, page: Page) -> bytes:
        """Return a page in the printer's language, without contacting the printer.

        All the slow work belongs here, because this runs while the label before is printing.
        """

    @abstractmethod
    def status(self) -> None:
        """Raise Blocked unless the printer is ready and matches its settings, as far as it tells."""

    @abstractmethod
    def send(self, page: Page, data: bytes, receipt: Receipt, begin: Callable[[], None]) -> None:
        """Check the printer, fill the receipt in, call `begin`, and only then let the first byte of `data` leave.

        Blocked may be raised only before `begin`, when it is certain that nothing has left. Whatever goes wrong after
        that is for `follow` to report.
        """

    @abstractmethod
    def follow(self, receipt: Receipt) -> Fate | None:
        """Take one look at a label, and return its fate, or None while the printer is still at work on it.

        The receipt is that of the oldest label with no fate, which another process may have sent. Raises Blocked while
        the printer cannot go on and may still hold the label.
        """

    def recall(self, receipt: Receipt) -> None:  # noqa: B027
        """Ask a blocked printer to drop the label, if it can be asked. `follow` then tells whether it did."""

    def takes_next(self) -> bool:
        """Return whether one more label may be sent before the fate of the last is known."""
        return False

    def close(self) -> None:  # noqa: B027
        """Let go of the printer. The driver may be used again."""


def job_name(receipt: Receipt, now: float) -> str:
    """Return the name by which a label's job is found again among a printer's or a spooler's jobs.

    The time, given in seconds, tells two attempts at one label apart.
    """
    milliseconds = int(now * 1000)
    return f"markings {receipt['ticket']} {milliseconds:x}"
