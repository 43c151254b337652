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
from markings.station.register.sites.parts import LINE, LISTS, Part, describe_all, describe_change, marking_of, without
from markings.station.register.sites.site import find_site, look_alike
from markings.station.register.sites.telling import as_mark, describe_dispute, differences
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

        Raise InputError if the marking could then not be drawn. `place` is where the parts came from.
        """
        new_values = {part.field for part in add if part.field not in LISTS}
        replaced = without((part for part in self.site.parts if part.field in new_values), add)
        removed = [*remove, *without(replaced, remove)]
        added = without(add, without(self.site.parts, removed))
        if self.site and not (added or removed):
            return []
        if added:
            self._require_drawable([*without(self.site.parts, removed), *added], place)
        facts: ChangeFacts = {"adds": marking_of(added), "removes": [marking_of([part]) for part in removed]}
        if reason:
            facts["reason"] = reason
        self._append(ChangeEvent(self.id, facts))
        return describe_change(added, removed) or [Message("site-begun", "Entered in the log")]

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
        if self._is_ahead_of(listed):
            given = {part.field for part in self.site.parts if part.field not in LISTS}
            fresh = [part for part in fresh if part.field not in given]
        if stale := without(new, fresh):
            note = Message(
                "list-may-be-old",
                "The log of {site} may be newer than the list, so this is not recorded: {parts}. If it holds now, add "
                "it by itself.",
                site=self.id,
                parts=describe_all(stale),
            )
            notify(note)
        return fresh

    def _is_ahead_of(self, listed: list[Part]) -> bool:
        """Return whether the log has a row that the list lacks, and the list has none of a later day."""
        dates = [part.value["date"] for part in listed if part.field == "rows"]
        only_in_log = [part.value["date"] for part in without(self.site.parts, listed) if part.field == "rows"]
        return any(all(days_after(date, logged) <= 0 for date in dates) for logged in only_in_log)

    def remove(self, reason: str) -> None:
        """Take the whole site off the list. Its history stays."""
        if self.site.paintings:
            notify(Message("removed-but-painted", "{site} was painted. Paint it out on the wall too.", site=self.id))
        self._append(RemoveEvent(self.id, {"reason": reason}))

    # The completion line

    def set_line(self, *, complete: bool, reason: str | None = None) -> list[Message]:
        """Record a person's word that no more work is needed, or that more is."""
        if self.site.state == ("complete" if complete else "open"):
            return []
        facts: LineFacts = {"complete": complete}
        if reason:
            facts["reason"] = reason
        if complete:
            self.require_no_dispute()
            note_complete_with_missing(self.site.marking.get("missing"))
        self._append(LineEvent(self.id, facts))
        return describe_change([LINE], []) if complete else describe_change([], [LINE])

    def require_no_dispute(self) -> None:
        """Raise Conflict if two stations disagree on a value. To choose one would be a guess."""
        if self.site.disputes:
            raise Conflict(*(describe_dispute(self.site, values) for values in self.site.disputes))

    # The wall

    def record_drawn(self, marking: Marking) -> None:
        """Remember what was drawn for the wall, so that nothing that comes later is taken to be painted with it."""
        drawn = self.site.last_drawn(self._register.log.station)
        if drawn is None or not look_alike(drawn, marking):
            self._append(DrawnEvent(self.id, {"marking": marking}))

    def record_painted(self, painting: Painting) -> list[Message]:
        """Record what the wall now shows. Raise Conflict if that could be either of two markings."""
        now = self.site.marking
        drawn = self.site.last_drawn(self._register.log.station)
        if painting.as_drawn and drawn is None:
            fault = Message("never-drawn", "{site} has not been drawn here. Leave `as_drawn` out.", site=self.id)
            raise Conflict(fault)
        if not painting.as_drawn:
            self.require_no_dispute()
        if drawn is not None and not (look_alike(drawn, now) or painting.as_drawn or painting.as_now):
            fault = Message(
                "changed-since-drawn",
                "{site} has changed since it was last drawn here: {changes}. If the wall has that too, give `as_now`. "
                "If not, give `as_drawn`.",
                site=self.id,
                changes=listing(differences(drawn, now), "; "),
            )
            raise Conflict(fault)
        marking = drawn if painting.as_drawn and drawn is not None else now
        before = self.site.painted
        if before is not None and look_alike(before, marking):
            return []
        self._append(PaintedEvent(self.id, {"marking": marking}))
        return differences(before or {}, marking) or [Message("site-was-painted", "Painted on the wall")]
