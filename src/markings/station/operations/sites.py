"""`station.sites`: a team's worksites, each with what its marking says and what its wall shows."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from markings import documents
from markings.documents import Work
from markings.ids.worksite import tidy_worksite
from markings.marks.form_list import as_forms
from markings.marks.parse import Parsed, Raw, parse_marks
from markings.marks.worksite import Worksite
from markings.messages import (
    Conflict,
    FieldError,
    InputError,
    Message,
    NotFound,
    Place,
    Problem,
    collect_notices,
    notify,
)
from markings.station.db.disk import disk_fault
from markings.station.register.numbers import Register
from markings.station.register.site_events import Marking
from markings.station.register.sites.changes import SiteEditor
from markings.station.register.sites.parts import LINE, Part, describe_all, parts_of, without
from markings.station.register.sites.site import Site, all_sites, find_site
from markings.station.register.sites.telling import (
    as_mark,
    describe_unsure_wall,
    details_of,
    history_of,
    warnings_of,
)
from markings.station.requests import Painting, SiteCorrection, SiteDecision, SiteDrawing
from markings.station.results import SiteChanged, SiteDetails, SiteHistoryRow
from markings.station.session import Session, tidy_reason
from markings.storage.home import list_setting

_NOT_LOGGED = ("count", "update", "freehand", "write_in", "painted", "copies", "language")  # they are for drawing
_NOT_FOR_LOG = Message("not-for-log", "This cannot be recorded in this way. Leave it out.")


class SiteOperations:
    """A site is named by its worksite ID, as it was typed or scanned. Each change gives its warnings as notices."""

    def __init__(self, session: Session) -> None:
        self._session = session

    # Looking

    def all(self) -> list[SiteDetails]:
        """Return every site, in the order of their IDs."""
        self._session.note_any_hold()
        return [details_of(site) for site in _in_order(self._session.read_register())]

    def look_up(self, text: str) -> SiteDetails:
        """Return all that is known of a site, or raise NotFound."""
        self._session.note_any_hold()
        return details_of(_editor(self._session.read_register(), text).site)

    def mark(self, text: str) -> dict[str, Any]:
        """Return a site as a mark, with its warnings as notices. Raise Conflict if a value is in dispute."""
        self._session.note_any_hold()
        editor = _editor(self._session.read_register(), text)
        editor.require_no_dispute()
        _warn(editor.site)
        return as_mark(editor.id, editor.site.marking)

    def history(self, text: str) -> list[SiteHistoryRow]:
        """Return a site's events, oldest first, even if it has been removed."""
        self._session.note_any_hold()
        site = find_site(self._session.read_register().log, _tidy_id(text))
        if not site.history:
            raise NotFound(_not_in_log(text))
        return history_of(site)

    # What it says

    def add(self, typed: Raw, seen: str | None = None) -> SiteChanged:
        """Record what a person says is new at one site. With `seen`, the site must still be that version."""
        with self._session.changing_register() as register:
            editor, parts = _open_with(register, _parse([typed])[0])
            editor.require_seen(seen)
            changes = editor.change(without(parts, [LINE]), [], typed.place)
            if LINE in parts:
                changes += editor.set_line(complete=True)
            return _changed(editor, changes)

    def add_list(self, found: Iterable[Raw | Problem], defaults: Mapping[str, Any]) -> list[SiteChanged]:
        """Record what is new in a list of worksites: all of it, or none. `defaults` may name its edition."""
        marks = _parse(found, defaults)
        results = []
        with self._session.changing_register() as register:
            for parsed in marks:
                editor, parts = _open_with(register, parsed)
                results.append(_changed(editor, editor.change(editor.news_in_list(parts), [], parsed.place)))
        return results

    def correct(self, text: str, correction: SiteCorrection, instead: Raw) -> SiteChanged:
        """Take off what was a mistake or no longer holds, and in the same step add the fields of `instead`."""
        with self._session.changing_register() as register:
            editor = _editor(register, text)
            editor.require_seen(correction.seen)
            assert isinstance(instead.fields, Mapping)
            fields = {"edition": editor.site.marking.get("edition"), **instead.fields}
            raw = instead._replace(fields=fields | {"kind": "worksite", "id": editor.id}, stored=True)
            added = parts_of(_parse([raw])[0].mark.tidy())
            if LINE in added:
                raise InputError(raw.place.problem(_NOT_FOR_LOG, ("complete",)))
            removed = _parts_to_remove(editor.site, correction)
            if not instead.fields.get("edition"):
                added = [part for part in added if part.field != "edition"]
            _note_new_meaning(editor.site, added)
            return _changed(editor, editor.change(added, removed, raw.place, correction.reason))

    def remove(self, text: str, reason: str) -> str:
        """Take a site that was a mistake off the list, and return its ID."""
        reason = tidy_reason(reason, "reason")
        with self._session.changing_register() as register:
            editor = _editor(register, text)
            editor.remove(reason)
        return editor.id

    def set_line(self, text: str, decision: SiteDecision, *, complete: bool) -> SiteChanged:
        """Record a person's word that a site needs no more work, or that it does."""
        with self._session.changing_register() as register:
            editor = _editor(register, text)
            editor.require_seen(decision.seen)
            return _changed(editor, editor.set_line(complete=complete, reason=decision.reason))

    # The wall

    def draw(
        self, texts: list[str], drawing: SiteDrawing, deliver: Callable[[Work], object], *, is_preview: bool = False
    ) -> None:
        """Give `deliver` the markings, updates or forms of some sites. With none named, it is all that have one.

        Once it has returned, what was drawn for a wall is recorded for `painted`, unless it was only a preview.
        """
        self._session.note_any_hold()
        register = self._session.read_register()
        named = [_editor(register, text).site for text in texts]
        sites = named or [site for site in _in_order(register) if site.wall == "behind" or not drawing.update]
        if not sites:
            raise Conflict(Message("no-site-to-draw", "No site has anything to draw. See <<sites>>."))
        raws = [raw for site in sites for raw in _raw_marks(register, site, drawing)]
        work = documents.prepare(raws, defaults={"copies": drawing.copies}, limit=self._session.max_labels)
        deliver(work._replace(layout=drawing.layout))
        can_record = not (register.log.hold_cause or disk_fault())  # drawing must work even if it cannot
        if drawing.is_for_wall and can_record and not is_preview:
            self._record_drawn(sites, drawing)

    def _record_drawn(self, sites: list[Site], drawing: SiteDrawing) -> None:
        with self._session.changing_register() as register:
            for site in sites:
                SiteEditor(register, site.id).record_drawn(_marking_to_draw(site, drawing))

    def painted(self, text: str, painting: Painting) -> SiteChanged:
        """Record that the wall now shows a site's marking. The next update is the difference from that."""
        with self._session.changing_register() as register:
            editor = _editor(register, text)
            editor.require_seen(painting.seen)
            return _changed(editor, editor.record_painted(painting))


def _tidy_id(text: str) -> str:
    try:
        with collect_notices():  # they were given when the site was added
            return tidy_worksite(text, None, list_setting("extra_teams"))
    except FieldError as error:
        raise InputError(Problem(error.message, pointer="/id")) from None


def _not_in_log(site: str) -> Message:
    return Message("no-such-site", "{site} is not in the log of sites. See <<sites>>.", site=site)


def _editor(register: Register, text: str) -> SiteEditor:
    """Return a site that the log has, or raise InputError."""
    editor = SiteEditor(register, _tidy_id(text))
    if not editor.site:
        raise NotFound(_not_in_log(editor.id))
    return editor


def _in_order(register: Register) -> list[Site]:
    """Return every site, with C-9 before C-10."""
    return sorted(all_sites(register.log), key=lambda site: re.sub(r"\d+", lambda n: n[0].zfill(6), site.id.casefold()))


def _parse(found: Iterable[Raw | Problem], defaults: Mapping[str, Any] | None = None) -> list[Parsed]:
    """Return checked worksites, or raise InputError for any fault, and for anything that the log does not keep."""
    marks, faults = parse_marks(found, defaults)
    for mark, place in marks:
        if not isinstance(mark, Worksite):
            faults.append(place.problem(Message("not-site", "Only a worksite goes into the log. Leave this out.")))
        else:
            faults += [place.problem(_NOT_FOR_LOG, (name,)) for name in _NOT_LOGGED if name in mark.tidy()]
    if faults:
        raise InputError(*faults)
    return marks


def _open_with(register: Register, parsed: Parsed) -> tuple[SiteEditor, list[Part]]:
    """Return the site that a mark is of, and the mark's parts. A site keeps the edition that it began with."""
    mark = parsed.mark
    editor = SiteEditor(register, mark.name)
    if not editor.site:
        return editor, parts_of(mark.tidy())
    edition = editor.site.marking.get("edition")
    # Under another edition, either this letter or the site's would take on a meaning that its author did not give it.
    if mark.edition and edition and mark.edition != edition:
        fault = Message(
            "site-of-other-edition",
            "{site} is of the {own} edition, not {edition}, and triage letters never convert. Give `edition` {own}. "
            "If that is wrong, use <<sites correct|ID>>.",
            own=edition,
            site=editor.id,
            edition=mark.edition,
        )
        raise Conflict(parsed.place.problem(fault))
    return editor, [part for part in parts_of(mark.tidy()) if part.field != "edition"]


def _note_new_meaning(site: Site, added: list[Part]) -> None:
    """Give a note if a site's triage letter stays while its edition changes."""
    new_fields = {part.field for part in without(added, site.parts)}
    if "edition" in new_fields and "triage" not in new_fields and "triage" in site.marking:
        note = Message(
            "letter-takes-edition",
            "The triage letter {letter} now means what it does in this edition. Check that it is still right.",
            letter=site.marking["triage"],
        )
        notify(note, site.id)


def _parts_to_remove(site: Site, correction: SiteCorrection) -> list[Part]:
    """Return the parts that a correction names, or raise Conflict if the site lacks one."""
    rows = [Part("rows", row.model_dump()) for row in correction.remove_rows]
    named = [*rows, *(Part("hazards", hazard) for hazard in correction.remove_hazards)]
    if lacking := without(named, site.parts):
        fault = Message(
            "site-lacks-part",
            "{site} does not have this: {parts}. It has: {has}.",
            site=site.id,
            parts=describe_all(lacking),
            has=describe_all(site.parts) or "—",
        )
        raise Conflict(fault)
    return [part for part in site.parts if part.field in correction.clear or not without([part], named)]


def _raw_marks(register: Register, site: Site, drawing: SiteDrawing) -> Iterator[Raw | Problem]:
    """Yield what to draw for a site, or raise Conflict if that would take a guess."""
    SiteEditor(register, site.id).require_no_dispute()
    _warn(site)
    mark = as_mark(site.id, _marking_to_draw(site, drawing))
    if drawing.form and "triage" in mark and "edition" not in mark:
        notify(Message("site-has-no-edition", "A site is given its edition with <<sites correct|ID>>."), site.id)
    if drawing.freehand:
        mark["freehand"] = True
    if drawing.update:
        mark |= {"update": True, "painted": _painted_mark(site)}
    raw = Raw(mark, Place(site.id), stored=True)  # so that the station's edition gives its letter no other meaning
    yield from as_forms([raw], {"form": drawing.form, "paper": drawing.paper}) if drawing.form else [raw]


def _marking_to_draw(site: Site, drawing: SiteDrawing) -> Marking:
    """Return the site's marking in the language that is asked for, or else in that of its wall."""
    return {**site.marking, "language": drawing.language or (site.painted or {}).get("language", "en")}


def _painted_mark(site: Site) -> dict[str, object]:
    if site.wall == "unsure":
        raise Conflict(describe_unsure_wall(site))
    if site.painted is None:
        fault = Message(
            "never-painted",
            "{site} has never been marked as painted, so it has no update. Draw it whole, and then use "
            "<<sites painted|ID>>.",
            site=site.id,
        )
        raise Conflict(fault)
    return as_mark(site.id, site.painted)


def _warn(site: Site) -> None:
    for warning in warnings_of(site):
        notify(warning)


def _changed(editor: SiteEditor, changes: list[Message]) -> SiteChanged:
    _warn(editor.site)
    return SiteChanged(details_of(editor.site), changes)
