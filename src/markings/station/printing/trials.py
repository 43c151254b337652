"""Labels that try a printer: the test label, and a strip of several darknesses. None uses a PM or AM number."""

import re
from collections.abc import Iterable, Iterator

from markings import documents
from markings.documents import Work
from markings.drawing import pen
from markings.layout.pages import LaidOut
from markings.marks.base import Mark
from markings.marks.parse import raw_marks
from markings.marks.tag import VictimTag
from markings.media.roll import Roll
from markings.messages import InputError, Message, Problem
from markings.printers.driver import Driver
from markings.printers.drivers import DRIVERS
from markings.printers.settings import Printer
from markings.scene.items import BLACK, MM_PER_INCH, Box, Scene, moved

# A trial label is a victim tag of a made-up worksite. On a strip, its number is its darkness.
_TEST_WORKSITE = "TEST-0"
_STRIP_WORKSITE = "DARK-0"
_TEMPLATE = "stamp"
_CHOSEN_DARKNESS = re.compile(r"(?i)\s*(?:DARK.0.)?([0-9]{1,3})\s*")  # a scanner's layout may change - and /

_FRAME_STROKE = 0.4  # mm
_FRAME_ROOM = 1  # mm that the frame takes from each edge of the label


def test_label(driver: Driver, number: int = 1) -> Work:
    """Return a label that reads TEST-0/1, or another number."""
    return _trial_work(driver, _TEST_WORKSITE, [number])


def darkness_trials(printer: Printer) -> tuple[int, ...]:
    """Return the darknesses of a printer's test strip, or raise InputError if its darkness cannot be set."""
    scale = DRIVERS[printer.driver].darkness
    if not scale:
        raise InputError(Message("no-darkness", "Only a ZPL or TSPL printer's darkness can be set here."))
    return scale.trials


def darkness_strip(driver: Driver) -> Work:
    """Return a label for each darkness to try. The one for 20 reads DARK-0/20."""
    return _trial_work(driver, _STRIP_WORKSITE, darkness_trials(driver.printer))


def chosen_darkness(text: str) -> int:
    """Return the darkness in a number, or in the scanned code of a strip's label. Raise InputError for other text."""
    chosen = _CHOSEN_DARKNESS.fullmatch(text)
    if not chosen:
        fault = Message(
            "not-darkness", "{text!q} is no darkness. Scan a label of the strip, or give its last number.", text=text
        )
        raise InputError(Problem(fault, "", "/text"))
    return int(chosen[1])


def _trial_work(driver: Driver, worksite: str, numbers: Iterable[int]) -> Work:
    mark = {"kind": "victim-tag", "worksite": worksite, "template": _TEMPLATE, "edition": "2015"}
    layout = None if driver.roll else {"fit": driver.printer.media or "a4"}
    return documents.prepare(raw_marks([mark | {"number": number} for number in numbers]), layout)


def is_trial(mark: Mark) -> bool:
    """Return whether a mark only tries a printer, so that the register need not know of it."""
    return isinstance(mark, VictimTag) and mark.worksite in (_TEST_WORKSITE, _STRIP_WORKSITE)


def pages_for_printer(work: Work, roll: Roll | None) -> Iterator[LaidOut]:
    """Yield the pages of any work. On a roll, trial labels get a frame at the margin, so that a crop shows."""
    is_all_trials = all(is_trial(mark) and getattr(mark, "template", None) == _TEMPLATE for mark, _ in work.marks)
    if not roll or not is_all_trials or work.layout.label:
        yield from work.pages(roll)
        return
    inset = round(_FRAME_ROOM * roll.dpi / MM_PER_INCH) * MM_PER_INCH / roll.dpi  # whole dots, so that bars stay true
    inside = roll._replace(width=roll.width - 2 * inset, length=roll.length and roll.length - 2 * inset)
    for page, marks in work.pages(inside):
        page = page._replace(scene=_framed(page.scene, inset, roll), is_trial=True, darkness=_darkness_of(marks[0]))
        yield LaidOut(page, marks)


def _darkness_of(mark: Mark) -> int | None:
    return mark.number if isinstance(mark, VictimTag) and mark.worksite == _STRIP_WORKSITE else None


def _framed(scene: Scene, inset: float, roll: Roll) -> Scene:
    whole = Box(0, 0, roll.width, scene.height + 2 * inset)
    frame = pen.frame(whole.grown(-roll.margin), _FRAME_STROKE, BLACK)
    return Scene(whole.width, whole.height, (moved(scene.items, inset, inset), frame))
