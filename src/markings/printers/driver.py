"""What every driver offers, and the one vocabulary of reasons that they all speak."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, NamedTuple

from markings.home import words
from markings.layout.label import Roll
from markings.printers.settings import Printer
from markings.scene.items import Page, Scene


class Blocked(Exception):
    """The printer cannot go on. Raised once a label has begun, it leaves that label uncertain."""

    def __init__(self, reason: str, detail: str = "") -> None:
        super().__init__(explain(reason, detail))
        self.reason, self.detail = reason, detail

    @property
    def idle_reason(self) -> str:
        """The reason when no label was on its way."""
        return "offline" if self.reason == "connection-lost" else self.reason


class NotTaken(Blocked):
    """The printer turned the label down, so it surely did not come out."""


class Outcome(NamedTuple):
    state: Literal["printed", "sent"]
    reason: str | None = None


PRINTED, SENT = Outcome("printed"), Outcome("sent")


def explain(reason: str, detail: str | None = None) -> str:
    return f"{words('en')['reasons'][reason]}{f' ({detail})' if detail else ''}."


class Driver(ABC):
    """`roll` is the media of a label printer, and None for a printer of pages."""

    roll: Roll | None = None

    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        self.asks = printer.status == "auto"
        self.may_hold_a_part = False  # of an earlier label, whose sending broke off

    def check_page(self, scene: Scene) -> None:  # noqa: B027
        """Raise InputError if this printer could not print the page as it is."""

    @abstractmethod
    def status(self) -> None:
        """Raise Blocked unless the printer is ready, as far as it tells."""

    @abstractmethod
    def print(self, page: Page, ticket: str, begin: Callable[[], None]) -> Outcome:
        """Check the printer, call `begin` just before the first byte leaves, send the page, and wait for its fate.

        `ticket` names the job and label, and holds nothing confidential.
        """
