"""What a person can do to a site. Each of these logs only what is new."""

from dataclasses import replace

from markings.ids.date import days_after
from markings.marks.parse import Raw, parse_marks
from markings.marks.worksite import note_complete_with_missing
from markings.messages import Conflict, InputError, Message, Place, collect_notices, listing, notify
from markings.station.register.numbers import Register
from markings.station.register.site_events import (
    ChangeEvent,
    ChangeFacts,
    DrawnEvent,
    LineEvent,
    LineFacts,
    Marking,
    PaintedEvent,
    RemoveEvent,
    SiteEvent,
)
from markings.station.register.sites.parts import (
    LINE,
    LISTS,
    Part,
    describe_all,
    describe_change,
    marking_of,
    without,
    without_leading_zeros,
)
from markings.station.register.sites.site import find_site, look_alike, site_ids
from markings.station.register.sites.telling import NEEDS_WORK, as_mark, describe_dispute, differences
from markings.station.requests import Painting


class SiteEditor:
    """One site, in a register that is being changed. Its methods return what they changed, in words."""

    def __init__(self, register: Register, site_id: str) -> None:
        self._register = register
        self.site = find_site(register.log, site_id)
        self.id = self.site.id if self.site else site_id

    def _append(self, event: SiteEvent) -> None:
        facts = event.facts.copy()
        facts["after"] = [earlier.id for earlier in self.site.newest(self.site.history)]
        self._register.append(replace(event, facts=facts))
        self.site = find_site(self._register.log, self.id)

    def require_seen(self, version: str | None) -> None:
        """Raise Conflict if the site has changed since a person was shown this version of it."""
        if version not in (None, self.site.version):
            fault = Message(
                "site-has-changed", "{site} has changed since it was shown. Look at it again.", site=self.id
            )
            raise Conflict(fault)

    # What it says

    def change(self, add: list[Part], remove: list[Part], place: Place, reason: str | None = None) -> list[Message]:
        """Remove some parts and add others. A new value replaces its field's old ones.

        A part that the site has already is recorded again: another squad may meanwhile have taken it off. Raise
        InputError if the marking could not then be drawn. `place` is where the parts came from.
        """
        new_values = {part.field for part in add if part.field not in LISTS}
        replaced = without((part for part in self.site.parts if part.field in new_values), add)
        removed = [*remove, *without(replaced, remove)]
        kept = without(self.site.parts, removed)
        new = without(add, kept)
        is_new_site = not self.site
        if new:
            self._require_drawable([*kept, *new], place)
        facts: ChangeFacts = {"adds": marking_of(add), "removes": [marking_of([part]) for part in removed]}
        if reason:
            facts["reason"] = reason
        if add or removed or is_new_site:
            self._append(ChangeEvent(self.id, facts))
        if is_new_site:
            self._note_twins()
        return describe_change(new, removed) or ([Message("site-begun", "Entered in the log")] if is_new_site else [])

    def _note_twins(self) -> None:
        """Give a note of a site whose ID differs only by zeros, such as C-06 and C-6."""
        unpadded = without_leading_zeros(self.id.casefold())
        for other in site_ids(self._register.log):
            if other != self.id.casefold() and without_leading_zeros(other) == unpadded:
                note = Message(
                    "sites-differ-by-zero",
                    "{site} and {twin} differ only by a zero, and are two sites. If they are one, remove this one.",
                    site=self.id,
                    twin=find_site(self._register.log, other).id,
                )
                notify(note)

    def _require_drawable(self, parts: list[Part], place: Place) -> None:
        with collect_notices():  # they are given when the site is drawn
            _, faults = parse_marks([Raw(as_mark(self.id, marking_of(parts)), place, stored=True)])
        if faults:
            raise InputError(*faults)

    def news_in_list(self, listed: list[Part]) -> list[Part]:
        """Return those parts of a list's mark that may be recorded, with a note of any others.

        A list may be yesterday's. So it brings back nothing that was changed since, and never gives the line.
        """
        if LINE in listed and self.site.state != "complete":
            note = Message(
                "line-not-from-list",
                "The list calls {site} complete. A list never gives the line: look at the site, and use "
                "<<sites complete|ID>>.",
                site=self.id,
            )
            notify(note)
        new = without(listed, [*self.site.parts, LINE])
        fresh = without(new, self.site.former_parts)
        if self._is_behind(listed):  # a hazard that was gone may be back, and it is safer on the wall than off it
            fresh = [part for part in new if part in fresh or part.field == "hazards"]
        if self._is_ahead_of(listed):
            given = {part.field for part in self.site.parts if part.field not in LISTS}
            fresh = [part for part in fresh if part.field not in given]
        if stale := without(new, fresh):
            note = Message(
                "list-may-be-old",
                "The list and the log differ on {site}, and it is not known which is newer. This is not recorded: "
                "{parts}. If it holds now, use <<sites add|ID>> for this site alone.",
                site=self.id,
                parts=describe_all(stale),
            )
            notify(note)
        return fresh

    def _is_behind(self, listed: list[Part]) -> bool:
        """Return whether the list has a row that the log lacks, and the log has none of a later day."""
        return _has_newest_row(without(listed, self.site.former_parts), self.site.parts)

    def _is_ahead_of(self, listed: list[Part]) -> bool:
        """Return whether the log has a row that the list lacks, and the list has none of a later day."""
        return _has_newest_row(self.site.parts, listed)

    def remove(self, reason: str) -> None:
        """Take the whole site off the list. Its history stays."""
        if self.site.paintings:
            notify(Message("removed-but-painted", "{site} was painted. Paint it out on the wall too.", site=self.id))
        self._append(RemoveEvent(self.id, {"reason": reason}))

    # The completion line

    def set_line(self, *, complete: bool, reason: str | None = None) -> list[Message]:
        """Record a person's word that no more work is needed, or that more is.

        That more is needed is recorded even of an open site, as another squad may meanwhile have called it complete.
        """
        if complete and self.site.state == "complete":
            return []
        facts: LineFacts = {"complete": complete}
        if reason:
            facts["reason"] = reason
        if complete:
            self.require_no_dispute()
            note_complete_with_missing(self.site.marking.get("missing"))
        self._append(LineEvent(self.id, facts))
        return [LINE.describe() if complete else NEEDS_WORK]

    def require_no_dispute(self) -> None:
        """Raise Conflict if two stations disagree on a value. To choose one would be a guess."""
        if self.site.disputes:
            raise Conflict(*(describe_dispute(self.site, values) for values in self.site.disputes))

    # The wall

    def record_drawn(self, marking: Marking) -> None:
        """Remember what was drawn for the wall, so that nothing that comes later is taken to be painted with it."""
        earlier = self.site.drawn_at(self._register.log.station)
        if marking not in earlier[-1:] or marking.get("complete"):  # each print of the line must be accounted for
            self._append(DrawnEvent(self.id, {"marking": marking}))

    def record_painted(self, painting: Painting) -> list[Message]:
        """Record what the wall now shows. Raise Conflict if that could be either of two markings."""
        drawings = self.site.drawn_at(self._register.log.station)
        before = self.site.painted
        # Of several drawings, only the oldest is taken to be on the wall: to paint a thing twice does no harm.
        marking = self._as_drawn(drawings) if painting.as_drawn else self._as_now(drawings, is_sure=painting.as_now)
        self._append(PaintedEvent(self.id, {"marking": marking}))
        return differences(before or {}, marking) or [Message("site-was-painted", "Painted on the wall")]

    def _as_drawn(self, drawings: list[Marking]) -> Marking:
        if not drawings:
            fault = Message("never-drawn", "{site} has not been drawn here. Leave `as_drawn` out.", site=self.id)
            raise Conflict(fault)
        return drawings[0]

    def _as_now(self, drawings: list[Marking], *, is_sure: bool) -> Marking:
        self.require_no_dispute()
        now = self.site.marking
        older = [drawn for drawn in drawings if not look_alike(drawn, now)]
        if older and not is_sure:
            fault = Message(
                "changed-since-drawn",
                "{site} has changed since it was drawn here: {changes}. If the wall has that too, give `as_now`. "
                "If not, give `as_drawn`.",
                site=self.id,
                changes=listing(differences(older[0], now), "; "),
            )
            raise Conflict(fault)
        language = (drawings[-1] if drawings else self.site.painted or {}).get("language")
        return {**now, "language": language} if language else now


def _has_newest_row(parts: list[Part], others: list[Part]) -> bool:
    """Return whether some parts have a row that the others lack, and the others have none of a later day."""
    own_dates = [part.value["date"] for part in without(parts, others) if part.field == "rows"]
    other_dates = [part.value["date"] for part in others if part.field == "rows"]
    return any(all(days_after(other, own) <= 0 for other in other_dates) for own in own_dates)
