"""A merge is the union of two logs. This module makes it, and notices a copied station. `news` tells of the rest."""

from collections.abc import Iterable, Iterator

from markings.messages import Conflict, Message
from markings.station.db import identity
from markings.station.register import blocks
from markings.station.register.clashes import (
    describe_clash,
    describe_release_under_old_number,
    describe_second_number,
    entries_in_clash,
)
from markings.station.register.entry import Entry
from markings.station.register.event import Event, is_of_number, number_of
from markings.station.register.event_types import SOURCES, from_line
from markings.station.register.log import Log
from markings.station.register.news import News, block_warnings, describe_block, numbering_warnings
from markings.station.register.numbers import Register
from markings.station.register.site_events import SiteEvent
from markings.station.register.sites.site import Site
from markings.station.register.sites.telling import news_of, warnings_of
from markings.station.results import Merged
from markings.storage.home import is_practice


def refuse_practice_events(events: Iterable[Event]) -> None:
    """Raise Conflict if this is a real station and any of the events is from an exercise."""
    if not is_practice() and any(event.is_practice for event in events):
        fault = Message("from-practice", "This file is from an exercise, and must not be mixed with real numbers.")
        raise Conflict(fault)


def merge(register: Register, incoming: list[Event]) -> Merged:
    """Add another station's events to the log, and return what they brought. Call it in a transaction."""
    log = register.log
    refuse_practice_events(incoming)
    register.claim_if_free()
    keys = [key for key in dict.fromkeys(event.serial_key for event in incoming) if is_of_number(key)]
    entries_before = [entry for key in keys for entry in log.entries(key)]
    forked_before = _forked_stations(log)

    added = log.unite(incoming)
    log.save()

    added_ids = {event.id for event in added}
    entries_after = [entry for key in keys for entry in log.entries(key)]
    news = News(entries_before, entries_after, added_ids)
    if _own_copy_is_in_use(log, added, news.events):
        identity.put_on_hold(log.db, "copied")
    new_blocks = [claim for claim in blocks.others_claims(log) if claim.id in added_ids]
    new_numbers, known_numbers = news.count_numbers()
    site_keys = dict.fromkeys(event.serial_key for event in added if isinstance(event, SiteEvent))
    sites = [Site(log.about(key)) for key in site_keys]
    return Merged(
        added=new_numbers,
        known=known_numbers,
        clashes=[describe_clash(entry) for entry in entries_in_clash(log)],
        news=[
            *news.messages(),
            *(line for site in sites for line in news_of(site, added_ids)),
            *map(describe_block, new_blocks),
        ],
        warnings=[
            *(warning for site in sites for warning in warnings_of(site)),
            *news.warnings(),
            *dict.fromkeys(_renumbering_doubts(log, entries_after)),
            *_copy_warnings(log, added, forked_before),
            *block_warnings(register, news.events),
            *numbering_warnings(register, news.events),
        ],
    )


def _renumbering_doubts(log: Log, entries: list[Entry]) -> Iterator[Message]:
    """Yield what two stations did to one body, each without knowing that the other had renumbered it."""
    for entry in entries:
        replacing = [each for new in entry.new_numbers for each in log.entries(number_of(new).key)]
        doubts = [describe_second_number(log, entry)]
        doubts += [describe_release_under_old_number(log, each) for each in (entry, *replacing)]
        yield from filter(None, doubts)


def _forked_stations(log: Log) -> dict[str, str]:
    """Return the stations that have two events under one sequence number: each ID, with its name for people."""
    sql = "SELECT station, line FROM log WHERE station != '' GROUP BY station, sequence HAVING count(*) > 1"
    return {station: from_line(line).station_in_words for station, line in log.db.rows(sql)}


def _copy_warnings(log: Log, added: list[Event], forked_before: dict[str, str]) -> list[Message]:
    """Return a warning for each station that this merge shows to have worked in two copies."""
    copied = {station: name for station, name in _forked_stations(log).items() if station not in forked_before}
    for event in added:
        if event.station == log.station:  # it bears our identity, and we did not have it
            copied[event.station] = event.station_in_words
    return [
        Message(
            "copy-used",
            "The folder of {place} was copied, and the copy was used too. The events of both are kept.",
            place=name,
        )
        for name in copied.values()
    ]


def _own_copy_is_in_use(log: Log, added: list[Event], news: list[Event]) -> bool:
    """Return whether a copy of this station has made events under its identity, and may be making more."""
    for event in news:
        # A CSV file has no stations, but an origin shows which station entered a number.
        if event.is_hearsay and type(event) in SOURCES and event.origin.startswith(log.origin_prefix):
            return True
    # A copy that has since taken a new identity is harmless. Its last event under ours is then followed by another.
    followed = {event.previous for event in added}
    return any(event.station == log.station and event.id not in followed for event in added)
