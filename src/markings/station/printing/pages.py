"""A stored job's pages, drawn one at a time as the printer needs them."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from markings import documents
from markings.documents import Work
from markings.marks.parse import raw_marks
from markings.marks.tag import Tag, VictimTag, station_incident
from markings.media.roll import Roll
from markings.messages import InputError, Message
from markings.printers.driver import Driver
from markings.scene.items import Page
from markings.station.printing.jobs import Contents, Jobs
from markings.station.printing.trials import pages_for_printer


def contents_of(work: Work) -> Contents:
    """Return work as a job stores it. A tag keeps today's incident, however long it waits."""
    incident = {"incident": station_incident()}
    marks = [incident | mark.tidy() if isinstance(mark, Tag | VictimTag) else mark.tidy() for mark, _ in work.marks]
    return Contents(json.dumps(marks), work.layout.model_dump_json(exclude_defaults=True))


def work_of(contents: Contents) -> Work:
    """Return the work that a job stored."""
    marks = (raw._replace(stored=True) for raw in raw_marks(json.loads(contents.marks)))
    return documents.prepare(marks, json.loads(contents.layout))


def pages_of(contents: Contents, roll: Roll | None) -> Iterator[Page]:
    """Return a job's pages in order, each laid out only when it is asked for."""
    return (page for page, _ in pages_for_printer(work_of(contents), roll))


class Encoded(NamedTuple):
    """A page, and the bytes that its printer takes."""

    page: Page
    data: bytes


class PageEncoder:
    """Draws pages for one driver. It keeps its place in a job, and the last page, since a try may be repeated."""

    def __init__(self, jobs: Jobs, driver: Driver) -> None:
        self.driver = driver
        self._jobs = jobs
        self._job = 0
        self._position = 0  # of the last page drawn
        self._last: Encoded | None = None
        self._later_pages: Iterator[Page] = iter(())

    def encode(self, job: int, position: int) -> Encoded:
        """Return one page of a job, or raise InputError if it can no longer be drawn as it was accepted."""
        if self._last and (self._job, self._position) == (job, position):
            return self._last
        can_go_on = self._last is not None and self._job == job and self._position < position
        if not can_go_on:
            self._later_pages = pages_of(self._jobs.contents(job), self.driver.printable_roll())
            self._position = 0
        self._last = None  # so that the next call starts again if this one fails
        to_skip = position - self._position - 1
        page = next(islice(self._later_pages, to_skip, None), None)
        # A changed stock or template could put another number at this position, which would then print twice.
        if page is None or page.name != self._jobs.label(job, position)["name"]:
            fault = Message(
                "pages-changed",
                "Its pages have changed since it was accepted. Restore the stock or template, or cancel it.",
            )
            raise InputError(fault)
        self.driver.check_page(page.scene)
        self._last = Encoded(page, self.driver.encode(page))
        self._job = job
        self._position = position
        return self._last
