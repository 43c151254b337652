"""The register for people: a row a number, to filter and count. Only the rows that are shown are read from the log."""

from collections.abc import Iterator
from itertools import islice

from markings.ids.dvi import WORKSITE
from markings.station.register import search
from markings.station.register.log import Log
from markings.station.register.rows import particulars_of, row_of
from markings.station.requests import Filter
from markings.station.results import ListedNumber, Listing


def list_numbers(log: Log, wanted: Filter, offset: int, limit: int | None) -> Listing:
    """Return how many numbers pass a filter, and in order the rows of those that are asked for."""
    with log.db.reading():
        counts = search.count_by_state(log.db, wanted)
        rows = []
        for number in search.matching(log.db, wanted, offset, limit, sum(counts.values())):
            found = (each for entry in log.saved_entries(number.key) for each in particulars_of(entry))
            rows += [row_of(each) for each in islice((each for each in found if each.number == number), 1)]
    return Listing(rows, counts)


def list_people(log: Log) -> Iterator[ListedNumber]:
    """Yield, in order, the row of each PM and AM number."""
    for entry in log.all_entries():
        for particulars in particulars_of(entry):
            if particulars.number.series != WORKSITE:
                yield row_of(particulars)
