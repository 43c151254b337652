"""The rules for labels: which may be printed, and what the log keeps of them.

The rule that keeps two bodies apart is in `Admission._first_tag`, and `LabelEvent.first_tag` is what it stores.
"""

from collections.abc import Sequence
from typing import NamedTuple

from markings.ids.dvi import VICTIM, Number
from markings.marks.tag import SAMPLE_TEMPLATES, Tag, VictimTag, station_incident
from markings.marks.template import Templates
from markings.messages import Conflict, FieldError, Message, Place, notify
from markings.station.register import blocks, index, relations
from markings.station.register.clashes import OPEN_CLASH, describe_renumbering, no_longer_in_use
from markings.station.register.entry import Entry
from markings.station.register.event import NO_ORIGIN, Origin, number_of
from markings.station.register.event_types import LabelEvent, LabelFacts, RecordEvent
from markings.station.register.numbers import Register
from markings.station.register.particulars import Particulars
from markings.station.register.repeats import HOW_TO_REPRINT, Repeats
from markings.station.register.whereabouts import Whereabouts


class WantedLabel(NamedTuple):
    """One label that is asked for."""

    mark: Tag | VictimTag
    position: int  # of its page in the job, from 1; or 0 in a file
    place: Place  # in the user's input

    @property
    def subject(self) -> str:
        """Its number with any suffix, or its victim's reference."""
        return self.mark.id if isinstance(self.mark, Tag) else self.mark.name

    @property
    def number(self) -> Number:
        """The parts of its subject."""
        return number_of(self.subject)

    @property
    def template(self) -> str:
        """The name of its template."""
        return self.mark.template_name if isinstance(self.mark, Tag) else self.mark.template


class LoggedLabel(NamedTuple):
    """A label that is in the log, and its page in the job."""

    position: int
    event: LabelEvent


class Admission:
    """Lets the labels of one job, or of one file, into the log. Each is judged by the log, and by those before it.

    `reprint` is a person's reason for printing labels again, or None.
    """

    def __init__(self, register: Register, queue: Whereabouts, reprint: str | None, *, to_file: bool = False) -> None:
        self._register = register
        self._reprint = reprint
        self._to_file = to_file
        self._templates = Templates()
        self._incident = station_incident()
        self._repeats = Repeats(queue, has_reason=bool(reprint))
        self._repeats_unknown_labels = False

    def admit(self, labels: Sequence[WantedLabel]) -> list[LoggedLabel]:
        """Log every label, or raise Conflict with every refusal. Call it in a transaction, which a refusal undoes."""
        self._register.log.require_not_on_hold()
        # A reason that no label needs can only be about labels which another station printed.
        self._repeats_unknown_labels = bool(self._reprint) and not any(map(self._earlier_labels, labels))
        judged: dict[tuple[str, str], LabelFacts | None] = {}  # None for a label that is refused
        logged = []
        problems = []
        for label in labels:
            name = (label.subject, label.template)
            if name not in judged:  # copies of one label are asked for on purpose, and are no repeats
                try:
                    judged[name] = self._judge(label)
                except FieldError as error:
                    judged[name] = None
                    problems.append(label.place.fault(error))
            if facts := judged[name]:
                logged.append(LoggedLabel(label.position, self._log(label, facts)))
        if problems:
            raise Conflict(*problems)
        return logged

    def _judge(self, label: WantedLabel) -> LabelFacts:
        """Return what the register adds to a label's own content, or raise FieldError if it may not be printed."""
        earlier = self._earlier_labels(label)
        facts: LabelFacts = {"template": label.template}
        if self._reprint and (earlier or self._repeats_unknown_labels):
            facts["reason"] = self._reprint
        if label.number.series != VICTIM:
            entry = self._register.find(label.number)
            if entry is None:
                self._record_new_number(label.number)
            else:
                self._check_against_entry(label, entry)
                if entry.awaits_scene and label.number.scene and self._register.numbering.per_scene:
                    facts["per_scene"] = True  # this label gives a book's number its scene
        if earlier:
            self._repeats.check(label.subject, label.template, earlier)
        if self._is_tag_for_remains(label):
            facts["first"] = self._first_tag(label, earlier, is_reprint="reason" in facts)
        return facts

    def _first_tag(self, label: WantedLabel, earlier: list[LabelEvent], *, is_reprint: bool) -> Origin:
        """Return which body a tag for remains is for, as the origin of that body's first tag.

        Two origins on one serial are two bodies. So only a tag that repeats no other gets an origin of its own.
        """
        # In a clash of scenes, the tag repeats that of the body with its own scene.
        same_scene = [tag for tag in earlier if tag.number.scene == label.number.scene]
        # Of two with one scene, it repeats the one that this station tagged.
        own = [tag for tag in same_scene if tag.station == self._register.log.station]
        for tag in (*own, *same_scene, *earlier):
            if tag.first_tag:
                return tag.first_tag
        if is_reprint:  # of a tag that this register has not heard of; a new origin would be a false clash
            return NO_ORIGIN
        return self._register.log.origin

    def _is_tag_for_remains(self, label: WantedLabel) -> bool:
        return label.number.series == "PM" and self._templates[label.template].remains

    def _earlier_labels(self, label: WantedLabel) -> list[LabelEvent]:
        """Return the labels that this one would repeat."""
        entry = self._entry_of(label.number)
        if not entry or label.template in SAMPLE_TEMPLATES:  # a body may have any number of samples
            return []
        if self._is_tag_for_remains(label) and entry.tags:  # whatever their template or suffix: one serial, one body
            return entry.tags
        same_template = [earlier for earlier in entry.labels if earlier.template == label.template]
        return [earlier for earlier in same_template if earlier.number.suffix == label.number.suffix]

    def _entry_of(self, number: Number) -> Entry | None:
        if number.series != VICTIM:
            return self._register.find(number)
        entries = self._register.log.entries(number.key)  # a victim's reference has labels, and is never entered
        return entries[0] if entries else None

    def _check_against_entry(self, label: WantedLabel, entry: Entry) -> None:
        """Raise FieldError if the number is void, is written otherwise on its other labels, or is in a clash."""
        number = label.number
        self._register.refuse_void(number)
        _check_spelling(number, entry)
        if entry.awaits_scene and number.scene and entry.labels:
            self._check_adding_scene(number, entry)
        if entry.open_clashes:
            # A sample goes to a laboratory, where nobody can ask which of the two bodies it is from.
            needs_reason = self._is_tag_for_remains(label) or label.template in SAMPLE_TEMPLATES
            if needs_reason and not self._reprint:
                fault = Message(
                    "number-in-clash",
                    "{number} has a clash: it may be on two bodies. See <<register clashes>>, and settle it.",
                    number=number.base,
                )
                raise FieldError(fault.then(HOW_TO_REPRINT), "id")
            notify(OPEN_CLASH, number.base)
        if warning := describe_renumbering(entry):
            notify(warning, number.base)

    def _check_adding_scene(self, number: Number, entry: Entry) -> None:
        """Let a book's number gain a scene after it has labels only with a reason, as their barcodes will differ."""
        if not self._reprint:
            fault = Message(
                "labels-lack-scene",
                "{number} is written {numbers}, with no scene, on its other labels. Write it so; or, to "
                "add the scene to them all, give a reprint reason[[: --reprint REASON]].",
                number=number.base,
                numbers=entry.numbers[0],
            )
            raise FieldError(fault, "id")
        notice = Message(
            "print-with-scene",
            "Its earlier labels read {numbers}. Print them again with the scene.",
            numbers=entry.numbers[0],
        )
        notify(notice, number.base)

    def _record_new_number(self, number: Number) -> None:
        """Enter a number that is first met on a label, with a notice if it looks mistyped."""
        block = self._register.own_block
        if block and not block.includes(number.serial):
            notice = Message(
                "outside-block",
                "This is outside the station's block, {block}, and not in its register.",
                block=str(block),
            )
            notify(notice, number.base)
        elif self._skips_serials(number):
            notice = Message(
                "not-issued-here",
                "This was not issued here, and issuing will go on after it. If it is a mistake, void it.",
            )
            notify(notice, number.base)
        self._register.enter(RecordEvent(number.base, {}))

    def _skips_serials(self, number: Number) -> bool:
        """Return whether entering this number would make later issues jump over free serials."""
        register = self._register
        before = register.find(number._replace(serial=number.serial - 1))
        if before and before.source != "taken" and not before.void_reason:  # which spares a run a search a number
            return False
        register.log.save()  # the index must have this job's earlier numbers
        free = blocks.free_parts(register.log, register.allowed_serials)
        if not any(span.includes(number.serial) for span in free):
            return False
        highest = index.highest(register.log.db, register.pool_of(number), free)
        return highest is not None and highest.number.serial < number.serial - 1

    def _words_overridden(self, label: WantedLabel, facts: LabelFacts) -> list[str]:
        """Return the keys of other stations' events whose fields a reprint puts right."""
        entry = self._entry_of(label.number) if "reason" in facts else None
        if not entry or entry.open_clashes:  # in a clash, the other station's words are about another body
            return []
        particulars = Particulars(entry, label.number)
        words = [word for name in label.mark.fields for word in particulars.last_words_on(name)]
        return sorted({word.key for word in words if word.station != self._register.log.station})

    def _log(self, label: WantedLabel, judged: LabelFacts) -> LabelEvent:
        """Log a label with all that would print it again, and link its number to those that it names."""
        mark = label.mark
        facts = judged.copy()
        facts["language"] = mark.language
        if mark.fields:
            facts["fields"] = mark.fields
        if isinstance(mark, Tag) and mark.related:
            facts["related"] = list(mark.related)
        if isinstance(mark, Tag) and mark.also:
            facts["also"] = list(mark.also)
        if isinstance(mark, Tag) and mark.band:
            facts["band"] = True
        facts["incident"] = self._incident if mark.incident is None else mark.incident
        if overridden := self._words_overridden(label, facts):
            facts["after"] = overridden
        if self._to_file:
            facts["file"] = True
        event = self._register.append(LabelEvent(label.subject, facts))
        self._repeats.in_this_job.add(event.id)
        for other in facts.get("related", ()):
            relations.relate(self._register, event.number, number_of(other))
        for code in facts.get("also", ()):
            relations.add_code(self._register, event.number, code)
        return event


def _check_spelling(number: Number, entry: Entry) -> None:
    """Raise FieldError unless the number is written as its entry writes it. One body has one barcode."""
    spelling = entry.spelling(number.scene)
    if not spelling and entry.has_scene(number.scene):
        raise FieldError(no_longer_in_use(number, entry), "id")
    if not spelling:
        fault = Message(
            "serial-has-other-scene",
            "{number} has the serial of {numbers}, which is in the register or this job. Correct the "
            "scene, or issue a new number.",
            number=number.base,
            numbers=entry.numbers[0],
        )
        raise FieldError(fault, "id")
    if spelling.digits != number.digits:
        fault = Message(
            "other-spelling",
            "{number} is written {spelling} on its other labels. Write it so.",
            number=number.base,
            spelling=spelling,
        )
        raise FieldError(fault, "id")
