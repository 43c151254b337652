"""Work laid out for one printer, and checked against it. Planning stores nothing."""

from typing import NamedTuple

from markings.documents import Work
from markings.drawing.style import RED
from markings.layout.options import Layout
from markings.marks.tag import Tag, VictimTag
from markings.media.roll import Roll
from markings.messages import FieldError, InputError, Message, Problem, TooMuch, option
from markings.printers import driver_for
from markings.printers.driver import Driver
from markings.printers.faults import Blocked
from markings.printers.settings import find_printer, place_of
from markings.scene.items import BLACK
from markings.station.printing.trials import is_trial, pages_for_printer
from markings.station.register.labels import WantedLabel


class JobPlan(NamedTuple):
    """Work that its printer can print."""

    work: Work
    printer: str
    page_names: list[str]
    labels: list[WantedLabel]  # those that the register must know of


def driver_named(name: str) -> Driver:
    """Return a driver for a printer that is set up, or raise InputError. The printer is not reached yet."""
    try:
        return driver_for(find_printer(name))
    except FieldError as error:
        raise InputError(place_of(name).fault(error)) from None


def expected_roll(driver: Driver) -> Roll | None:
    """Return the roll that labels will be laid out on, as far as it is known. Raise InputError if it is refused."""
    try:
        return driver.printable_roll()
    except Blocked as fault:
        if fault.reason != "refused":  # a queue that is down is waited for, and asked again when it prints
            return driver.roll
        refusal = Message("media-not-in-queue", "Change the printer's media, as {why}.", why=fault.detail)
        raise InputError(refusal) from None


def plan(work: Work, printer: str, max_pages: int) -> JobPlan:
    """Lay every page out for a printer, or raise InputError if it could not print one of them."""
    driver = driver_named(printer)
    roll = expected_roll(driver)
    check_layout(work.layout, roll, printer)
    page_names = []
    labels = []
    places = (parsed.place for parsed in work.marks for _ in range(parsed.mark.total))  # one for each drawn mark
    for position, (page, marks) in enumerate(pages_for_printer(work, roll), 1):
        driver.check_page(page.scene)
        if position > max_pages:
            raise TooMuch(Message("too-many-pages", "This job has over {limit:,} pages. Split it.", limit=max_pages))
        page_names.append(page.name)
        for mark in marks:
            place = next(places)
            if isinstance(mark, Tag | VictimTag) and not is_trial(mark):
                labels.append(WantedLabel(mark, position, place))
    return JobPlan(work, printer, page_names, labels)


def roll_for(printer: str, layout: Layout) -> Roll | None:
    """Return a printer's roll, or None if it prints pages. Raise InputError if it cannot follow this layout."""
    roll = expected_roll(driver_named(printer))
    check_layout(layout, roll, printer)
    return roll


def check_layout(layout: Layout, roll: Roll | None, printer: str) -> None:
    """Raise InputError with each layout option that a label printer cannot follow."""
    if roll is None:
        return
    faults = {}
    for name in layout.options_not_for_rolls():
        faults[name] = Message(
            "not-for-label-printer",
            "{printer!q} prints labels, and lays each mark out for its own roll and dots. Leave {name} out.",
            printer=printer,
            name=option(name),
        )
    if roll.red and layout.color not in (None, BLACK, RED):
        faults["color"] = Message(
            "black-and-red-only", "{printer!q} prints black and red only. Leave `color` out.", printer=printer
        )
    if not roll.red and layout.color not in (None, BLACK):
        faults["color"] = Message("black-only", "{printer!q} prints black only. Leave `color` out.", printer=printer)
    if faults:
        raise InputError(*(Problem(fault, name, f"/layout/{name}") for name, fault in faults.items()))
