"""The order of events. Laptops' clocks are often wrong, so the time decides only where nothing better does."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from markings.station.register.event import Event, by_clock

E = TypeVar("E", bound=Event)


def oldest_first(events: Iterable[E]) -> list[E]:
    """Return events in an order that is the same at every station.

    Each comes after its station's earlier events, and after those that it names. The rest is by the clock.
    """
    by_time = sorted(events, key=by_clock)
    if _clocks_were_right(by_time):
        return by_time
    earlier = _events_before_each(by_time)
    ordered: list[E] = []
    met: set[str] = set()
    for event in by_time:
        ordered += _with_earlier_ones(event, earlier, met)
    return ordered


def _clocks_were_right(by_time: Sequence[Event]) -> bool:
    """Return whether the clock's order surely stands, as it does for nearly every number."""
    sequences: dict[str, int] = {}
    for event in by_time:
        if event.after or event.sequence < sequences.get(event.station, 0):
            return False
        if not event.is_hearsay:
            sequences[event.station] = event.sequence
    return True


def _events_before_each(by_time: list[E]) -> dict[str, list[E]]:
    """Return, by each event's ID, the events that are known to have come just before it."""
    by_key = {event.key: event for event in by_time}
    earlier = {event.id: [by_key[key] for key in event.after if key in by_key] for event in by_time}
    by_sequence = sorted(by_time, key=lambda event: (event.station, event.sequence))
    for before, event in pairwise(by_sequence):
        if before.station == event.station and not event.is_hearsay:
            earlier[event.id].append(before)
    return earlier


def _with_earlier_ones(event: E, earlier: dict[str, list[E]], met: set[str]) -> Iterator[E]:
    """Yield all that came before an event and has not been met, and then the event. It does not recurse."""
    path = [] if event.id in met else [event]
    met.add(event.id)
    while path:
        before = next((each for each in earlier[path[-1].id] if each.id not in met), None)
        if before:
            met.add(before.id)
            path.append(before)
        else:
            yield path.pop()
