"""Making a reprint the label that was first printed, whatever has been changed in the settings since."""

from collections.abc import Iterator, Sequence

from markings.marks.parse import Parsed
from markings.marks.tag import SAMPLE_TEMPLATES, Tag, VictimTag
from markings.station.register.event import number_of
from markings.station.register.event_types import LabelEvent
from markings.station.register.history import are_from_several_stations, content_to_reprint
from markings.station.register.numbers import Register
from markings.station.register.particulars import Particulars


def as_first_printed(register: Register, marks: Sequence[Parsed]) -> Iterator[Parsed]:
    """Yield the marks of a reprint. What a tag does not itself say is taken from the label that it repeats."""
    for mark, place in marks:
        if not isinstance(mark, Tag | VictimTag):
            yield Parsed(mark, place)
            continue
        for tag in mark.run():
            earlier = _label_repeated(register, tag)
            yield Parsed(_filled_from(earlier, tag, register) if earlier else tag, place)


def _label_repeated(register: Register, tag: Tag | VictimTag) -> LabelEvent | None:
    """Return the newest label with this tag's ID and template. One from a CSV file knows nothing of its content.

    A number that is given alone stands for its tag for remains, even if that is a part's or has a suffix.
    """
    subject, template = (tag.id, tag.template_name) if isinstance(tag, Tag) else (tag.name, tag.template)
    entries = register.log.entries(number_of(subject).key)
    labels = [label for entry in entries for label in entry.labels]
    alike = [label for label in labels if (label.subject, label.template) == (subject, template)]
    if not alike and "template" not in tag.model_fields_set:
        alike = [label for label in labels if label.is_tag and label.number.base == subject]
    known = [label for label in alike if not label.is_hearsay]
    if any(entry.open_clashes for entry in entries) and are_from_several_stations(known):
        known = [label for label in known if label.station == register.log.station]  # another's is of another body
    # A body has many samples. One that is named by its fields takes the rest from no other.
    named = [label for label in known if tag.fields.items() <= label.fields.items()]
    if named and template in SAMPLE_TEMPLATES:
        known = named
    return known[-1] if known else None


def _filled_from(earlier: LabelEvent, tag: Tag | VictimTag, register: Register) -> Tag | VictimTag:
    entry = next(entry for entry in register.log.entries(earlier.serial_key) if earlier in entry.labels)
    content = content_to_reprint(Particulars(entry, earlier.number), earlier)
    unsaid = (content.keys() & type(tag).model_fields.keys()) - tag.model_fields_set
    taken = {name: content[name] for name in unsaid}
    taken["fields"] = content["fields"] | tag.fields  # one that is given corrects only itself
    for name in taken.keys() & {"related", "also"}:
        taken[name] = tuple(taken[name])
    if isinstance(tag, Tag):
        taken |= {"id": earlier.subject, "template": earlier.template}
    return tag.model_copy(update=taken)
