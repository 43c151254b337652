"""Spelling a label's numbers as the register does, so that all the barcodes on one body are the same."""

from collections.abc import Iterator, Sequence

from markings.marks.parse import Parsed
from markings.marks.tag import Tag
from markings.messages import Message, notify
from markings.station.register import index
from markings.station.register.event import number_of
from markings.station.register.numbers import Register
from markings.station.register.relations import spell_related


def respell(register: Register, marks: Sequence[Parsed]) -> Iterator[Parsed]:
    """Yield the marks, with each tag's numbers padded as in the register. A run is split up if that needs it."""
    for mark, place in marks:
        if not isinstance(mark, Tag):
            yield Parsed(mark, place)
            continue
        if mark.related:
            related = tuple(str(spell_related(register, number_of(other))) for other in mark.related)
            mark = mark.model_copy(update={"related": related})
        serials = index.padded_otherwise(register.log.db, mark.number, mark.count)
        if not serials:
            yield Parsed(mark, place)
            continue
        for tag in mark.run():
            yield Parsed(_padded(register, tag) if tag.number.serial in serials else tag, place)


def _padded(register: Register, tag: Tag) -> Tag:
    entry = register.find(tag.number)
    spelling = entry.spelling(tag.number.scene) if entry else None
    if not spelling or spelling.digits == tag.number.digits:
        return tag
    notice = Message("respelled", "This is how the register writes it, so that all its labels carry one barcode.")
    notify(notice, spelling.base)
    return tag.model_copy(update={"id": str(spelling._replace(suffix=tag.number.suffix))})
