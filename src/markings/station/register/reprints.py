"""Making a reprint the label that was first printed, whatever has been changed in the settings since."""

from collections.abc import Iterator, Sequence

from markings.marks.parse import Parsed
from markings.marks.tag import Tag, VictimTag
from markings.station.register.event import number_of
from markings.station.register.event_types import LabelContent, LabelEvent
from markings.station.register.numbers import Register


def as_first_printed(register: Register, marks: Sequence[Parsed]) -> Iterator[Parsed]:
    """Yield the marks of a reprint. What a tag does not itself say is taken from the label that it repeats."""
    for mark, place in marks:
        if not isinstance(mark, Tag | VictimTag):
            yield Parsed(mark, place)
            continue
        for tag in mark.run():
            earlier = _newest_alike(register, tag)
            content = dict(earlier.facts) if earlier else {}
            names = (LabelContent.__annotations__.keys() & type(tag).model_fields.keys()) - tag.model_fields_set
            taken = {name: content[name] for name in names if name in content}
            if isinstance(related := taken.get("related"), list):
                taken["related"] = tuple(related)
            yield Parsed(tag.model_copy(update=taken), place)


def _newest_alike(register: Register, tag: Tag | VictimTag) -> LabelEvent | None:
    """Return the newest label with this tag's ID and template. One from a CSV file knows nothing of its content."""
    subject, template = (tag.id, tag.template_name) if isinstance(tag, Tag) else (tag.name, tag.template)
    labels = [label for entry in register.log.entries(number_of(subject).key) for label in entry.labels]
    alike = [label for label in labels if (label.subject, label.template) == (subject, template)]
    return next((label for label in reversed(alike) if not label.is_hearsay), None)
