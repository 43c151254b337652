"""Notices: the work was done, and there is something that a person should know about it.

Code at any depth calls `notify`. A front end wraps its work in `collect_notices`, and shows what was gathered.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from markings.messages.message import Message, listing
from markings.messages.problems import Place, Problem, Source


class MarkingsWarning(UserWarning):
    """The output was made, and there is something that a person should know about it."""

    @property
    def code(self) -> str:
        """What kind of note it is, such as "box-grew"."""
        _place, message = self.args[0].params["parts"]
        return str(message.lead.code)


class Notices:
    """Notices in the order given. Repeats are counted, so that a long list gives each only once."""

    def __init__(self) -> None:
        self._places: dict[Message, dict[str, None]] = {}  # the inner dict is a set that keeps its order
        self._taken = 0

    def add(self, message: Message, where: str) -> None:
        """Add a notice, with the place that it is about."""
        self._places.setdefault(message, {})[where] = None

    def take(self) -> list[Message]:
        """Return the notices that have not been taken before."""
        fresh = list(self)[self._taken :]
        self._taken += len(fresh)
        return fresh

    def messages(self) -> list[Message]:
        """Return each notice without its place."""
        return list(self._places)

    def __iter__(self) -> Iterator[Message]:
        for message, places in self._places.items():
            where = next(iter(places))
            if len(places) > 1:
                more = Message("and-more-places", "(and {count:,} more)", count=len(places) - 1)
                where = listing([where, more], " ")
            yield Problem(message, where).located


_notices: ContextVar[Notices | None] = ContextVar("notices", default=None)
current_place: ContextVar[Place | Source | None] = ContextVar("place", default=None)
"""Where the input now being worked on came from. A notice that names no place gets this one."""


def notify(message: Message, where: str = "") -> None:
    """Give a notice to whoever is collecting them. If nobody is, it becomes a Python warning."""
    place = current_place.get()
    if place and not where:
        where = place.where
    notices = _notices.get()
    if notices is None:
        warnings.warn(MarkingsWarning(Problem(message, where).located), stacklevel=2)
    else:
        notices.add(message, where)


def fresh_notices() -> list[Message]:
    """Return the notices that were collected since this was last called."""
    notices = _notices.get()
    return [] if notices is None else notices.take()


@contextmanager
def collect_notices() -> Iterator[Notices]:
    """Gather the notices given within the block. An outer collector does not get them."""
    notices = Notices()
    token = _notices.set(notices)
    try:
        yield notices
    finally:
        _notices.reset(token)
