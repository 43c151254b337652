"""Giving one body a new number and new tags, in one step. Its facts go with it, and both histories tell of it."""

from collections.abc import Iterator

from markings import documents
from markings.documents import Work
from markings.ids.dvi import WORKSITE, Number
from markings.marks.parse import Raw
from markings.marks.sets import in_sets
from markings.marks.tag import SAMPLE_TEMPLATES
from markings.messages import Conflict, InputError, Message, Place, Problem, listing, notify
from markings.station.issuing import FileCheck, Issuer, log_labels_in_file
from markings.station.printing.plans import plan
from markings.station.printing.upkeep import Upkeep
from markings.station.register import relations
from markings.station.register.blocks import NO_BLOCK
from markings.station.register.bodies import Bodies
from markings.station.register.clashes import OPEN_CLASH, describe_claim
from markings.station.register.event import number_of
from markings.station.register.event_types import CorrectEvent, ReleaseEvent, RenumberEvent, ReplaceEvent, TrackEvent
from markings.station.register.history import labels_as_marks
from markings.station.register.numbers import Register
from markings.station.register.particulars import Particulars, Sighting
from markings.station.requests import Renumbering, order_of
from markings.station.results import Renumbered
from markings.station.session import Session


def renumber(session: Session, number: Number, wanted: Renumbering, check_file: FileCheck | None) -> Renumbered:
    """Renumber one body of a clash, or of a void number. With `check_file`, the new labels are for a file."""
    _check_request(number, wanted, check_file)
    with session.changing_register() as register:
        entry = register.require_entry(number)
        bodies = Bodies(entry)
        body = bodies.choose(number, register.log.station, wanted.body)
        sightings = bodies.last_sightings_of(body, wanted.released_to)
        old = body.event.number._replace(suffix="")
        new = _issue_in_place_of(old, session)
        before = Particulars(bodies.entry_of(body), old)

        renumbering = RenumberEvent(old.base, bodies.facts_of_renumbering(body, new.base, sightings))
        if wanted.reason:
            renumbering.facts["reason"] = wanted.reason
        register.append(renumbering)
        register.append(ReplaceEvent(new.base, {"old": old.base}))
        register.log.save()  # so that the old number no longer has this body's codes
        _carry_over(register, before, new)
        _carry_sightings(register, sightings, new)
        if places := bodies.places_in_doubt():
            notice = Message(
                "places-dropped",
                "It is not known which body was seen at {places}, so neither has a place now. Track both again.",
                places=listing(places, " / "),
            )
            notify(notice)

        work = documents.prepare(_new_labels(before, new, wanted), limit=session.max_labels)
        work = work._replace(layout=wanted.layout)
        job = _deliver(session, register, work, wanted, check_file)
        for notice in Upkeep(register).withdraw_barred():
            notify(notice)
        if not register.own_block:  # the other station may be giving its own body this very number
            notify(NO_BLOCK)
        if register.require_entry(number).open_clashes:
            notify(OPEN_CLASH, number.base)
    return Renumbered(old.base, new.base, describe_claim(body.event), work, job, session.get_recalled_back())


def _check_request(number: Number, wanted: Renumbering, check_file: FileCheck | None) -> None:
    if number.series == WORKSITE:
        fault = Message("renumber-worksite", "For a worksite, issue a new ID, tell the coordinator, and settle it.")
        raise Conflict(fault)
    if not wanted.printer and not check_file:
        fault = Message("new-tags-needed", "A new number needs new tags. Name a printer, or a file.")
        raise InputError(Problem(fault, pointer="/printer"))


def _issue_in_place_of(old: Number, session: Session) -> Number:
    order = order_of({"series": old.series, "country": old.country, "scene": old.scene or None}, Place())
    return number_of(Issuer(session, order).issue().numbers[0])


def _carry_over(register: Register, before: Particulars, new: Number) -> None:
    """Give the new number the body's links, and the fields that were corrected."""
    for other in map(number_of, before.related):
        relations.remove_backlink(register, other, before.number)
        relations.relate(register, new, other)
    for code in before.codes:
        relations.add_code(register, new, code)
    corrected = {name for correction in before.entry.of(CorrectEvent) for name in correction.fields}
    if fields := {name: texts[-1] for name, texts in before.fields.items() if name in corrected}:
        register.append(CorrectEvent(new.base, {"fields": fields}))


def _carry_sightings(register: Register, sightings: list[Sighting], new: Number) -> None:
    """Give the new number the body's place, or its release."""
    for sighting in sightings:
        if isinstance(sighting, TrackEvent):
            register.append(TrackEvent(new.base, {"place": sighting.place}))
            continue
        register.append(ReleaseEvent(new.base, {"to": sighting.receiver}))
        notice = Message(
            "renumbered-after-release",
            "This body was released to {receiver}. Tell them of its new number.",
            receiver=sighting.receiver,
        )
        notify(notice)


def _new_labels(before: Particulars, new: Number, wanted: Renumbering) -> Iterator[Raw]:
    """Yield the body's labels under its new number; or the set that is asked for, or else the usual tag."""
    marks = labels_as_marks(before)
    if any(mark["template"] in SAMPLE_TEMPLATES for mark in marks):
        notice = Message(
            "samples-keep-old-number",
            "Samples were labelled {old}. Give each a label with the new number, and tell the laboratory.",
            old=before.number,
        )
        notify(notice)
    bare_tag = {"kind": "tag", "id": new.base}
    if wanted.set:
        yield from in_sets([bare_tag], wanted.set, Place())
        return
    by_template = {mark["template"]: mark for mark in marks if mark["template"] not in SAMPLE_TEMPLATES}
    has_tag = any(label.is_tag for label in before.labels) or (new.series == "AM" and by_template)
    for mark in [*([] if has_tag else [bare_tag]), *by_template.values()]:
        suffix = number_of(mark["id"]).suffix
        yield Raw(mark | {"id": str(new._replace(suffix=suffix))}, Place())


def _deliver(
    session: Session, register: Register, work: Work, wanted: Renumbering, check_file: FileCheck | None
) -> int | None:
    """Queue the new labels and return their job, or log them as going into a file."""
    if wanted.printer:
        session.require_room()
        return session.store_job(plan(work, wanted.printer, session.max_labels), reprint=None)
    assert check_file
    check_file(work)
    log_labels_in_file(register, work)
    return None
