"""A number's links: to other numbers, to the rescuers' reference, and to local codes."""

from markings.ids.dvi import VICTIM, Number
from markings.ids.text import name_key
from markings.messages import Message, notify, some
from markings.station.register import search
from markings.station.register.entry import Entry
from markings.station.register.event import number_of
from markings.station.register.event_types import AlsoEvent, LinkEvent, RelateEvent, UnlinkEvent
from markings.station.register.numbers import Register
from markings.station.register.particulars import Particulars

_NUMBERS_SHOWN = 10


def relate(register: Register, one: Number, other: Number) -> None:
    """Link two numbers, in the history of each. A number is not linked to itself, nor twice to another."""
    if (one.key, one.scene) == (other.key, other.scene):
        return
    for number, partner in ((one, other), (other, one)):
        if not any(link.other == partner.base for link in _links_of(register, number)):
            register.append(RelateEvent(number.base, {"other": partner.base}))


def add_code(register: Register, number: Number, code: str) -> None:
    """Give a number a local code, unless it has it. A notice names any other number that has it too."""
    if any(name_key(link.other) == name_key(code) for link in _links_of(register, number)):
        return
    others = [str(other) for other in search.with_other_number(register.log.db, code) if other.key != number.key]
    if others:
        notice = Message(
            "code-in-use",
            "The code {code!q} is also that of {numbers}. Check it.",
            code=code,
            numbers=some(others, _NUMBERS_SHOWN),
        )
        notify(notice)
    register.append(AlsoEvent(number.base, {"other": code}))


def unlink(register: Register, number: Number, other: str) -> bool:
    """Take a local code or a related number off a number, and off its partner. Return whether it had it."""
    links = [link for link in _links_of(register, number) if name_key(link.other) == name_key(other)]
    _undo(register, links)
    for partner in {link.other for link in links if isinstance(link, RelateEvent)}:
        remove_backlink(register, number_of(partner), number)
    return bool(links)


def remove_backlink(register: Register, partner: Number, number: Number) -> None:
    """Take a number off those that its partner is related to."""
    _undo(register, [link for link in _links_of(register, partner) if link.other == number.base])


def _undo(register: Register, links: list[LinkEvent]) -> None:
    if links:
        keys = [link.key for link in links]
        register.append(UnlinkEvent(links[0].subject, {"other": links[0].other, "undoes": keys}))


def _links_of(register: Register, number: Number) -> list[LinkEvent]:
    """Return a number's links that stand. It need not be in the register: it may only have been spoken of."""
    links: list[LinkEvent] = []
    for entry in _entries_of(register, number):
        particulars = Particulars(entry, number)
        links += [*particulars.links(RelateEvent), *particulars.links(AlsoEvent)]
    return links


def _entries_of(register: Register, number: Number) -> list[Entry]:
    entries = register.log.entries(number.key)
    return [entry for entry in entries if not entry.is_scene_apart or entry.has_scene(number.scene)]


def spell_related(register: Register, typed: Number) -> Number:
    """Return a related number as the register spells it. A doubtful one gets a notice, and is not refused."""
    if typed.series == VICTIM:  # the rescuers give these out, and the register need not know them
        return typed
    entry = register.find(typed)
    if not entry:
        notice = Message(
            "related-unknown", "The related number {number} is not in this register. Check it.", number=typed.base
        )
        notify(notice)
        return typed
    spelling = entry.spelling(typed.scene)
    if not spelling:
        notice = Message(
            "related-other-scene",
            "The related number {number} is not in this register, but {numbers} is. Check it.",
            number=typed.base,
            numbers=entry.numbers[0],
        )
        notify(notice)
        return typed
    if entry.void_reason:
        notice = Message(
            "related-void",
            "The related number {spelling} is void: {void!q}.",
            spelling=spelling,
            void=entry.void_reason,
        )
        notify(notice)
    return spelling._replace(suffix=typed.suffix)
