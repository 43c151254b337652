"""Putting right what the register says of a number. The history keeps what it said before."""

from markings.ids.dvi import Number
from markings.marks.template import Templates
from markings.messages import Conflict, InputError, Message, Problem, notify, option, suggest
from markings.station.register import relations
from markings.station.register.event import number_of
from markings.station.register.event_types import CorrectEvent
from markings.station.register.numbers import Register
from markings.station.register.particulars import Particulars
from markings.station.requests import Correction


def correct(register: Register, number: Number, correction: Correction) -> str:
    """Make a correction, and return the number as the register spells it. Raise InputError if it cannot be made."""
    particulars = register.require(number)
    number = particulars.number
    if correction.fields:
        _correct_fields(register, particulars, correction)
    for other in correction.remove:
        if not relations.unlink(register, number, other):
            fault = Message(
                "no-such-link", "{number} has no related number or local code {other!q}.", number=number, other=other
            )
            raise Conflict(Problem(fault, option("remove"), "/remove"))
    for related in correction.related:
        relations.relate(register, number, relations.spell_related(register, number_of(related)))
    for code in correction.also:
        relations.add_code(register, number, code)
    if _labels_are_outdated(particulars, correction):
        notice = Message("labels-outdated", "Its labels still have the old text. A reprint will have the new.")
        notify(notice, number.base)
    return str(number)


def _correct_fields(register: Register, particulars: Particulars, correction: Correction) -> None:
    known = _field_names(particulars)
    for name in correction.fields:
        if name not in known:
            fault = Message("no-such-field", "{number} has no field {name!q}.", number=particulars.number, name=name)
            raise InputError(Problem(fault.then(suggest(name, known)), option("fields"), "/fields"))
    earlier = {word.key for name in correction.fields for word in particulars.last_words_on(name)}
    event = CorrectEvent(str(particulars.number), {"fields": correction.fields, "after": sorted(earlier)})
    if correction.reason:
        event.facts["reason"] = correction.reason
    register.append(event)


def _field_names(particulars: Particulars) -> list[str]:
    """Return the fields that a number has or could have, so that a mistyped name is not taken for a new one."""
    templates = Templates()
    lines = [line for label in particulars.labels for line in templates.lines_of(label.template)]
    return list(dict.fromkeys(["place", *particulars.fields, *lines]))


def _labels_are_outdated(particulars: Particulars, correction: Correction) -> bool:
    for label in particulars.labels:
        has_old_field = any(label.fields.get(name, text) != text for name, text in correction.fields.items())
        links = {*label.facts.get("related", ()), *label.facts.get("also", ())}
        if has_old_field or not links.isdisjoint(correction.remove):
            return True
    return False
