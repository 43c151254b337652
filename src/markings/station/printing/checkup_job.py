"""The printing that a printer's check does: as a worker would, but in memory, and with a person watching."""

from collections import deque
from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeVar

from markings.drawing import pen
from markings.media.paper import paper_size
from markings.messages import Message
from markings.printers.driver import Driver, Fate, Receipt
from markings.printers.faults import TEMPORARY, Blocked, explain
from markings.printers.recording import Recorder
from markings.scene.fonts import LABEL
from markings.scene.items import BLACK, Box, Page, Scene
from markings.station.results import Prompt

T = TypeVar("T")
Dialogue = Generator[Prompt, str, T]
"""A talk with a person: it yields each prompt, is sent the answer, and returns its result."""

_WAIT = 180  # seconds for a person to see to the printer
_MAX_TRIES = 5  # of labels that the printer takes and does not print


class Stuck(Exception):
    """The printer did not get going again."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class _Sent(NamedTuple):
    page: int  # from 0
    receipt: Receipt


class CheckupJob:
    """A few pages for one printer. A label is sent again only once the driver knows that it did not come out."""

    def __init__(self, driver: Driver, recorder: Recorder, tickets: Iterator[int], pages: list[Page]) -> None:
        self.met_fault = False
        """Whether the printer stopped on the way, or left a label uncertain."""
        self._driver = driver
        self._recorder = recorder  # which is also the clock
        self._tickets = tickets
        self._pages = pages
        self._data = [driver.encode(page) for page in pages]
        self._waiting = list(range(len(pages)))
        self._in_printer: deque[_Sent] = deque()
        self._fates: dict[int, Fate] = {}
        self._tries = 0
        self._last_progress = recorder.now()
        self._fault_told: str | None = None

    def run(self) -> Dialogue[list[Fate]]:
        """Print every page, and return their fates in order. Raise Stuck if the printer is not mended in time."""
        while self._waiting or self._in_printer:
            try:
                self._take_step()
            except Blocked as fault:
                if fault.reason not in TEMPORARY and fault.reason != self._fault_told:
                    self._fault_told = fault.reason
                    self.met_fault = True
                    advice = Message("check-see-to-it", "See to the printer, and reload it. It goes on by itself.")
                    yield Prompt(fault.message.then(advice))
                self._recorder.sleep(0.1)
            if self._recorder.now() - self._last_progress > _WAIT or self._tries > _MAX_TRIES:
                raise Stuck(explain(self._fault_told or "busy"))
        return [self._fates[page] for page in sorted(self._fates)]

    def _take_step(self) -> None:
        """Learn the oldest label's fate; or else send the next, if the printer has room."""
        fate = self._driver.follow(self._in_printer[0].receipt) if self._in_printer else None
        if fate:
            self._record(self._in_printer.popleft().page, fate)
        elif self._waiting and self._has_room():
            page = self._waiting[0]
            receipt: Receipt = {"ticket": f"check-{next(self._tickets)}"}
            self._driver.send(self._pages[page], self._data[page], receipt, lambda: None)
            self._in_printer.append(_Sent(self._waiting.pop(0), receipt))

    def _has_room(self) -> bool:
        return not self._in_printer or (len(self._in_printer) == 1 and self._driver.takes_next())

    def _record(self, page: int, fate: Fate) -> None:
        self._last_progress = self._recorder.now()
        if fate.state == "pending":
            if fate.reason not in TEMPORARY:
                self._tries += 1
            self._waiting = sorted([page, *self._waiting])
            raise Blocked(fate.reason or "busy", fate.detail)
        self._fates[page] = fate
        self._fault_told = None
        if fate.state == "uncertain" and fate.reason:
            self.met_fault = True
        self._recorder.note("fate", label=self._pages[page].name, fate=fate)


def page_of_bars(driver: Driver) -> tuple[Page, dict[str, int]]:
    """Return a page with one bar across the feed and one along it, and each bar's length in mm by its letter.

    The lengths are not round, and are not on the page, so that the person must measure.
    """
    if roll := driver.printable_roll():
        width, height = roll.width, roll.length or 60
        margin = roll.margin + 1
    else:
        width, height = paper_size(driver.printer.media or "a4")
        margin = 20
    across = min(137, int(width - 2 * margin - 3))
    along = min(143, int(height - 2 * margin))
    letter_height = min(4, across / 4, along / 4)
    items = (
        pen.rectangle(Box(margin + 3, margin, margin + 3 + across, margin + 1), BLACK),
        pen.rectangle(Box(margin, margin, margin + 1, margin + along), BLACK),
        pen.line("A", LABEL, letter_height, (margin + 3 + across * 0.7, margin + 2 + letter_height), BLACK),
        pen.line("B", LABEL, letter_height, (margin + 2, margin + along * 0.8), BLACK, "left"),
    )
    return Page(Scene(width, height, items), "bars"), {"A": across, "B": along}
