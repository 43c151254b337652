"""What a `Station` answers about its sources."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from typing_extensions import TypedDict  # pydantic reads no other on Python 3.11

if TYPE_CHECKING:
    from markings.scene.items import Page


class RecordOutcome(TypedDict):
    """What became of one record.

    It is `new` if it was acted on now, and `known` if that was done before. A `changed` one has a known key and says
    something else; nothing was done, and it is given no `name`, `number` or `job`, as it may be about another body.
    `name` is the ID of its mark or site, and `number` is the one that it was issued. Both are withheld if that has
    since been voided, renumbered or found in a clash.
    """

    key: str | None
    state: Literal["new", "known", "changed"]
    name: str | None
    number: str | None
    job: int | None


class Delivery(TypedDict):
    """What became of each record of a list, in order."""

    records: list[RecordOutcome]
    notices: list[str]


class Trial(NamedTuple):
    """What a list would do now, and the first label that it would print."""

    delivery: Delivery
    first_page: "Page | None"


class ListBrought(TypedDict):
    """One list that a source brought. It was refused whole if it has `faults`. `names` are its first new records."""

    id: int
    time: str
    file: str
    new: int
    known: int
    changed: int
    names: list[str]
    faults: list[str]
    notices: list[str]
    needs_look: bool


class Difference(TypedDict):
    """One field of a changed record."""

    field: str
    before: str
    now: str


class ChangedRecord(TypedDict):
    """A record that came back changed, and waits for a person. `name` is what it was acted on as."""

    id: int
    time: str
    key: str
    name: str
    differences: list[Difference]


class SourceState(TypedDict):
    """How a source is. `fault` is why it can take nothing now. `lists` are the newest, and any that need a look."""

    name: str
    action: str | None
    printer: str | None
    folder: str | None
    fault: str | None
    lists: list[ListBrought]
    changes: list[ChangedRecord]
