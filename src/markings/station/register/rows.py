"""One number as a row of the register's list."""

from collections.abc import Iterable, Iterator

from markings.ids.dvi import Number
from markings.station.register.entry import Entry
from markings.station.register.event import Event
from markings.station.register.event_types import IssueEvent, LabelEvent, SettleEvent, TakeEvent, VoidEvent
from markings.station.register.particulars import Particulars
from markings.station.requests import LOCAL
from markings.station.results import LabelProof, ListedNumber, NumberState, Subject

_SUBJECT_OF_TEMPLATE: dict[str, Subject] = {"body": "body", "part": "part"}
_STRONGEST_FIRST: tuple[LabelProof, ...] = ("printed", "sent", "ordered", "file")


def particulars_of(entry: Entry) -> Iterator[Particulars]:
    """Yield each number of an entry. One that has only been spoken of has none."""
    return (Particulars(entry, number) for number in entry.numbers)


def row_of(particulars: Particulars) -> ListedNumber:
    """Return a number's row."""
    entry, number = particulars.entry, particulars.number
    given_by = _event_that_gave(entry, number)
    notes = [event.reason for kind in (VoidEvent, SettleEvent, TakeEvent, IssueEvent) for event in entry.of(kind)]
    sightings = particulars.last_sightings
    return ListedNumber(
        number=str(number),
        state=_state(entry),
        scene=number.scene,
        place=_each_once(particulars.fields.get("place", ())),
        related=particulars.related,
        operator="" if given_by.operator == LOCAL else given_by.operator,
        station=given_by.station_name or given_by.station,
        at=given_by.time,
        note=_each_once(notes),
        what=_subject(particulars),
        label=_proof(particulars),
        also=particulars.codes,
        location=_each_once(particulars.locations),
        released_to=_each_once(particulars.receivers),
        seen=sightings[-1].time if sightings else "",
        renumbered_to=entry.new_numbers,
        was=entry.old_numbers,
        is_released_twice=len(particulars.receivers) > 1,
    )


def _event_that_gave(entry: Entry, number: Number) -> Event:
    """Return the event that entered a number. In a clash of scenes, each row names the station of its own body."""
    if len(entry.numbers) > 1:
        for event in (*entry.of(IssueEvent), *entry.tags):
            if event.number.scene == number.scene:
                return event
    assert entry.entered_by
    return entry.entered_by


def _state(entry: Entry) -> NumberState:
    """Return the most pressing thing that is true of a number."""
    if entry.open_clashes:
        return "clash"
    if entry.void_reason or entry.is_given_up:
        return "void"
    if entry.tags:
        return "tagged"
    return entry.source


def _subject(particulars: Particulars) -> Subject:
    """Return what a number is of. Only a tag for remains shows whether that is a whole body."""
    if particulars.number.series == "AM":
        return "missing"
    subjects = {_SUBJECT_OF_TEMPLATE.get(label.template, "remains") for label in particulars.labels if label.is_tag}
    if len(subjects) > 1:
        return "remains"
    return subjects.pop() if subjects else ""


def _proof(particulars: Particulars) -> LabelProof:
    """Return how sure it is that a number's tag for remains exists on paper; or with no such tag, any label of it."""
    labels = [label for label in particulars.labels if label.is_tag] or particulars.labels
    proofs = {_proof_of(label, particulars.entry) for label in labels}
    return next((proof for proof in _STRONGEST_FIRST if proof in proofs), "")


def _proof_of(label: LabelEvent, entry: Entry) -> LabelProof:
    fate = entry.fate(label)
    if fate == "printed" or fate == "sent":
        return fate
    return "file" if label.went_to_file else "ordered"


def _each_once(texts: Iterable[str | None]) -> str:
    return " / ".join(dict.fromkeys(text for text in texts if text))
