"""The rules for numbers: blocks, books, voids and settling clashes. `serials` chooses new ones."""

from contextlib import suppress
from functools import cached_property
from typing import TypeVar

from markings.ids.dvi import Number
from markings.messages import Conflict, FieldError, Message, NotFound, notify, some
from markings.station.db import identity, incident
from markings.station.ranges import Range, without
from markings.station.register import blocks
from markings.station.register.blocks import WantedBlock
from markings.station.register.clashes import later_renumberings, no_longer_in_use
from markings.station.register.entry import Entry
from markings.station.register.event import Event, Facts
from markings.station.register.event_types import (
    BlockEvent,
    BlockFacts,
    IssueEvent,
    RecordEvent,
    SettleEvent,
    TakeEvent,
    VoidEvent,
)
from markings.station.register.index import SerialPool
from markings.station.register.log import Log
from markings.station.register.numbering import Names, Numbering, parse_block, read_names, read_numbering
from markings.station.register.particulars import Particulars
from markings.station.requests import LOCAL
from markings.storage.home import is_practice

E = TypeVar("E", bound=Event)
_NUMBERS_SHOWN = 10
_IF_ON_REMAINS = Message("if-on-remains", "For remains that have it, use <<register renumber|NUMBER>>.")


class Register:
    """The log as one caller sees it, under this station's settings. `who` is a token's name, or LOCAL."""

    def __init__(self, log: Log, who: str, operator: str | None = None) -> None:
        self.log = log
        self.who = who
        self._operator = operator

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

    @property
    def _recorded_name(self) -> str:
        """Who is recorded with an event. A token's name always is, since any person's name may be typed."""
        if self.who == LOCAL:
            return self._operator or self.names.operator or LOCAL
        return f"{self._operator} ({self.who})" if self._operator else self.who

    def append(self, event: E) -> E:
        """Log a new event as this caller's, and return it whole."""
        if self._is_practice:
            event = event.flagged("practice")
        self.log.note_clock()
        return self.log.append(event, self._recorded_name, self.names.station or "")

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
            if entry.has_scene(number.scene):
                return entry
        for entry in entries:
            if entry.awaits_scene or not self.numbering.per_scene:
                return entry
        return None

    def require_entry(self, number: Number) -> Entry:
        """Return the entry of a typed number, or raise InputError. It never gives that of a scene numbered apart."""
        entry = self.find(number)
        if entry and (entry.has_scene(number.scene) or not entry.is_scene_apart):
            return entry
        others = [str(other) for each in self.log.entries(number.key) for other in each.numbers]
        if others:
            raise NotFound(other_scene(number, others))
        raise NotFound(Message("not-in-register", "{number} is not in this register.", number=number.base))

    def require(self, number: Number) -> Particulars:
        """Return the one body or file that has a typed number, or raise InputError. Its scene must be the right one."""
        entry = self.require_entry(number)
        spelling = entry.numbers[0] if entry.awaits_scene else entry.spelling(number.scene)
        if spelling and not entry.is_given_up:
            return Particulars(entry, spelling)
        if entry.replacements(number.scene):
            raise Conflict(no_longer_in_use(number, entry).then(*later_renumberings(self.log, entry)))
        raise Conflict(other_scene(number, [str(other) for other in entry.numbers]))

    def refuse_void(self, number: Number) -> None:
        """Raise FieldError if the number is void, or if no body has it any longer."""
        entry = self.find(number)
        if entry and entry.replacements(number.scene) and not entry.void_reason:
            raise FieldError(no_longer_in_use(number, entry), "id")
        if entry and entry.void_reason:
            fault = Message(
                "number-voided",
                "{number} was voided: {void!q}. Issue a new number.",
                number=number.base,
                void=entry.void_reason,
            )
            raise FieldError(fault.then(_IF_ON_REMAINS if entry.may_be_on_remains else None), "id")

    def prepare_to_issue(self) -> None:
        """Raise unless the station may issue from its block, and see that the log has that block."""
        self.log.require_not_on_hold()
        incident.follow_settings(self.log.db)
        if self.numbering.block:
            self.claim(WantedBlock(self.allowed_serials))
        elif self.own_block:
            notice = Message(
                "block-kept",
                "The settings have lost this station's block, {block}, which is kept. Check the other settings.",
                block=str(self.own_block),
            )
            notify(notice)
        self.log.save()

    def claim(self, wanted: WantedBlock) -> None:
        """Make this the station's block in the log, unless it is so already. Raise Conflict if it is not free."""
        block = wanted.serials
        before = blocks.own_claim(self.log)
        if before and before.serials == block and not wanted.overrule:
            return
        blocks.check_free(self.log, wanted)
        replaced = before or wanted.unused_claim
        facts: BlockFacts = {"first": block.first, "last": block.last, "replaces": replaced.id if replaced else ""}
        if wanted.overrule:
            facts["reason"] = wanted.overrule
            facts["overrules"] = [claim.id for claim in blocks.others_claims(self.log) if claim.serials.overlaps(block)]
            still_lost = [part for lost in identity.read(self.log.db).lost for part in without(lost, [block])]
            identity.set_lost(self.log.db, still_lost)
        self.append(BlockEvent("", facts))

    def claim_if_free(self) -> None:
        """Log a block that was typed into the settings, so that other stations hear of it with the next exchange."""
        if self.numbering.block and not self.log.hold_cause:
            with suppress(Conflict):  # issuing refuses it, and says why
                self.claim(WantedBlock(self.allowed_serials))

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

    def void(self, numbers: list[Number], reason: str) -> None:
        """Void numbers, even some that are not in the register. Raise Conflict if one is void, or has another scene."""
        entries = [self.find(number) for number in numbers]
        for number in numbers:
            self._void(number, reason)
        on_remains = [str(entry.numbers[0]) for entry in entries if entry and entry.may_be_on_remains]
        if on_remains:
            notice = Message(
                "void-on-body",
                "This may be on remains, as it has a tag or a place: {numbers}. If it is, give the remains a new "
                "number: <<register renumber|NUMBER>>.",
                numbers=some(on_remains, _NUMBERS_SHOWN),
            )
            notify(notice)
        if len(numbers) > 1 and None in entries:
            notice = Message(
                "void-unissued",
                "Of these, {count:,} had not been issued here. Now they never will be.",
                count=entries.count(None),
            )
            notify(notice)

    def _void(self, number: Number, reason: str) -> None:
        entry = self.find(number)
        if not entry:
            self.enter(VoidEvent(str(number), {"reason": reason}))
            return
        spelling = entry.spelling(number.scene)
        if not spelling and entry.replacements(number.scene):
            raise Conflict(no_longer_in_use(number, entry))
        if not spelling:  # it may be a slip, and a void cannot be undone
            raise Conflict(other_scene(number, [str(entry.numbers[0])]))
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


def other_scene(number: Number, others: list[str]) -> Message:
    """Return that the register has a number's serial only with other scenes."""
    return Message(
        "other-scene",
        "{number} is not in the register, but {numbers} is. Check the scene.",
        number=number.base,
        numbers=some(others, _NUMBERS_SHOWN),
    )
