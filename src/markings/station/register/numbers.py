"""The rules for numbers: blocks, books, voids, relations and settling clashes. `serials` chooses new ones."""

from contextlib import suppress
from functools import cached_property
from typing import TypeVar

from markings.ids.dvi import Number
from markings.messages import Conflict, FieldError, Message, NotFound, notify, some
from markings.station.ranges import Range
from markings.station.register import blocks
from markings.station.register.entry import Entry
from markings.station.register.event import Event, Facts
from markings.station.register.event_types import (
    BlockEvent,
    IssueEvent,
    RecordEvent,
    RelateEvent,
    SettleEvent,
    TakeEvent,
    VoidEvent,
)
from markings.station.register.index import SerialPool
from markings.station.register.log import Log
from markings.station.register.numbering import Names, Numbering, parse_block, read_names, read_numbering
from markings.station.requests import LOCAL
from markings.storage.home import is_practice

E = TypeVar("E", bound=Event)
_NUMBERS_SHOWN = 10


class Register:
    """The log as one caller sees it, under this station's settings. `who` is a token's name, or LOCAL."""

    def __init__(self, log: Log, who: str) -> None:
        self.log = log
        self.who = who

    @cached_property
    def numbering(self) -> Numbering:
        """The [numbering] settings."""
        return read_numbering()

    @cached_property
    def names(self) -> Names:
        """The names of the operator and the station."""
        return read_names()

    @cached_property
    def _is_practice(self) -> bool:
        return is_practice()

    @property
    def own_block(self) -> Range | None:
        """This station's block, if it has one.

        The log's stands if the settings have lost theirs, or the station would stray into the others'.
        """
        if self.numbering.block:
            return parse_block(self.numbering.block)
        claim = blocks.own_claim(self.log)
        return claim.serials if claim else None

    @cached_property
    def allowed_serials(self) -> Range:
        """This station's block; or every serial, if it has none."""
        return self.own_block or blocks.ALL_SERIALS

    def pool_of(self, number: Number) -> SerialPool:
        """Return the numbers that may not share a serial with this one."""
        return SerialPool(number.series, number.country, self.numbering.per_scene, number.scene)

    def append(self, event: E) -> E:
        """Log a new event as this caller's, and return it whole."""
        operator = self.who
        if operator == LOCAL and self.names.operator:
            operator = self.names.operator
        if self._is_practice:
            event = event.flagged("practice")
        return self.log.append(event, operator, self.names.station or "")

    def enter(self, event: IssueEvent | TakeEvent | RecordEvent | VoidEvent) -> None:
        """Log an event that begins an entry, and so must tell other stations how this one counts serials."""
        # A book's number with no scene may yet be given any, so it is in use in all of them.
        scene_is_final = bool(event.number.scene) or isinstance(event, IssueEvent | RecordEvent)
        if self.numbering.per_scene and scene_is_final:
            event = event.flagged("per_scene")
        self.append(event)

    def find(self, number: Number) -> Entry | None:
        """Return the entry that has this number's serial, if any has. It may have another scene."""
        entries = [entry for entry in self.log.entries(number.key) if entry.entered_by]
        for entry in entries:
            if any(spelling.scene == number.scene for spelling in entry.numbers):
                return entry
        for entry in entries:
            if entry.awaits_scene or not self.numbering.per_scene:
                return entry
        return None

    def refuse_void(self, number: Number) -> None:
        """Raise FieldError if the number is void."""
        entry = self.find(number)
        if entry and entry.void_reason:
            fault = Message(
                "number-voided",
                "{number} was voided: {void!q}. Issue a new number.",
                number=number.base,
                void=entry.void_reason,
            )
            raise FieldError(fault, "id")

    def prepare_to_issue(self) -> None:
        """Raise unless the station may issue from its block, and see that the log has that block."""
        self.log.require_not_on_hold()
        if self.numbering.block:
            self.claim(self.allowed_serials)
        elif self.own_block:
            notice = Message(
                "block-kept",
                "The settings have lost this station's block, {block}, which is kept. Check the other settings.",
                block=str(self.own_block),
            )
            notify(notice)
        self.log.save()

    def claim(self, block: Range) -> None:
        """Make this the station's block in the log, unless it is so already. Raise Conflict if it is not free."""
        before = blocks.own_claim(self.log)
        if before and before.serials == block:
            return
        blocks.check_free(self.log, block)
        self.append(BlockEvent("", {"first": block.first, "last": block.last, "replaces": before.id if before else ""}))

    def claim_if_free(self) -> None:
        """Log a block that was typed into the settings, so that other stations hear of it with the next exchange."""
        if self.numbering.block and not self.log.hold_cause:
            with suppress(Conflict):  # issuing refuses it, and says why
                self.claim(self.allowed_serials)

    def take(self, numbers: list[Number], note: str | None) -> None:
        """Enter a book's numbers. Raise Conflict if any is in use, but for those from a book entered before."""
        self.log.require_not_on_hold()
        entries = [self.find(number) for number in numbers]
        in_use = [str(entry.numbers[0]) for entry in entries if entry and entry.source != "taken"]
        if in_use:
            fault = Message(
                "book-in-use",
                "{count} of these are in use already: {shown}. Strike them from the book, and enter the rest.",
                count=len(in_use),
                shown=some(in_use, _NUMBERS_SHOWN),
            )
            raise Conflict(fault)
        facts: Facts = {"reason": note} if note else {}
        for number, entry in zip(numbers, entries, strict=True):
            if not entry:
                self.enter(TakeEvent(str(number), facts))

    def void(self, number: Number, reason: str) -> None:
        """Void a number, even one that is not in the register. Raise Conflict if it is void, or has another scene."""
        entry = self.find(number)
        if not entry:
            self.enter(VoidEvent(str(number), {"reason": reason}))
            return
        spelling = entry.spelling(number.scene)
        if not spelling:  # it may be a slip, and a void cannot be undone
            fault = Message(
                "other-scene",
                "{number} is not in the register, but {numbers} is. Check the scene.",
                number=number.base,
                numbers=entry.numbers[0],
            )
            raise Conflict(fault)
        if entry.void_reason:
            fault = Message(
                "void-already", "{spelling} is void already: {void!q}.", spelling=spelling, void=entry.void_reason
            )
            raise Conflict(fault)
        if entry.awaits_scene:  # a void gives a book's number no scene
            spelling = entry.numbers[0]
        self.append(VoidEvent(str(spelling), {"reason": reason}))

    def settle(self, number: Number, reason: str) -> None:
        """Close a number's clashes as they are known now. Raise InputError if it has none."""
        entry = self.find(number)
        if not entry:
            raise NotFound(Message("not-in-register", "{number} is not in this register.", number=number.base))
        if not entry.open_clashes:
            fault = Message(
                "no-clash", "{number} has no clash to settle. List them with <<register clashes>>.", number=number.base
            )
            raise Conflict(fault)
        claims = sorted(claim for clash in entry.clashes for claim in clash.claims)
        self.append(SettleEvent(str(entry.numbers[0]), {"claims": claims, "reason": reason}))

    def relate(self, one: Number, other: Number) -> None:
        """Link two numbers, in the history of each. A number is not linked to itself, nor twice to another."""
        if (one.key, one.scene) == (other.key, other.scene):
            return
        self._link(one, other)
        self._link(other, one)

    def _link(self, number: Number, other: Number) -> None:
        for event in self.log.about(number.key):
            if isinstance(event, RelateEvent) and (event.subject, event.other) == (number.base, other.base):
                return
        self.append(RelateEvent(number.base, {"other": other.base}))

    def spell_related(self, typed: Number) -> Number:
        """Return a related number as the register spells it. A doubtful one gets a notice, and is not refused."""
        entry = self.find(typed)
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
