"""When a label that was printed before may be printed again, and what a person is told of the earlier one."""

from markings.ids.dvi import VICTIM
from markings.messages import FieldError, Message, notify
from markings.station.register.event_types import LabelEvent
from markings.station.register.whereabouts import Whereabouts
from markings.station.results import LabelState

HOW_TO_REPRINT = Message("give-reprint-reason", "To print it even so, give a reprint reason[[: --reprint REASON]].")


class Repeats:
    """The check of one job's repeated labels. `has_reason` is whether a person gave a reason to reprint."""

    def __init__(self, queue: Whereabouts, *, has_reason: bool) -> None:
        self._queue = queue
        self._has_reason = has_reason
        self.in_this_job: set[str] = set()
        """The IDs of the labels that this job has logged so far."""

    def check(self, subject: str, template: str, earlier: list[LabelEvent]) -> None:
        """Raise FieldError unless a label with this subject and template may repeat the earlier ones."""
        barring = [label for label in earlier if _needs_reason_to_repeat(label, subject, template)]
        for label in barring:
            self._refuse_if_in_printer(label)
        latest = barring[-1] if barring else earlier[-1]
        if self._has_reason:
            self._note_if_waiting(latest, subject)
        elif barring:
            raise FieldError(self._refusal(latest, subject, template), "id")
        elif latest.went_to_file:
            notice = Message(
                "label-was-in-file",
                "This label went into a file when its number was issued. Make sure that only one of the two is used.",
            )
            notify(notice, subject)
        else:
            notice = Message(
                "label-was-printed", "This label was printed before. Make sure that only one of the two is used."
            )
            notify(notice, subject)

    def _refuse_if_in_printer(self, label: LabelEvent) -> None:
        """No reason allows a reprint while the first may come out by itself, once the printer is mended."""
        if stuck := self._queue.stuck_in_printer(label.key):
            fault = Message(
                "label-in-printer",
                "The {template} label of {number} may still be in the printer, in job {held}.",
                template=label.template,
                number=label.subject,
                held=stuck.job,
            )
            raise FieldError(fault.then(stuck.how_to_empty), "id")

    def _note_if_waiting(self, label: LabelEvent, subject: str) -> None:
        place = self._queue.place_in_queue(label.key)
        if place and place.state == "pending":
            notice = Message(
                "also-pending",
                "Job {job} will still print this label too. Cancel that job if one is enough.",
                job=place.job,
            )
            notify(notice, subject)

    def _refusal(self, earlier: LabelEvent, subject: str, template: str) -> Message:
        fault = self._where_is(earlier).then(HOW_TO_REPRINT)
        if (earlier.template, earlier.subject) == (template, subject):
            return fault
        # It is another tag for remains on the same serial, and so is probably meant for a separate part.
        second_tag = Message(
            "second-tag", "{subject} would be a second tag for remains on one serial.", subject=subject
        )
        advice = Message(
            "part-needs-number",
            "A separate part needs its own number[[: markings issue PM --related {number} --template part]].",
            number=earlier.number.base,
        )
        return second_tag.then(fault, advice)

    def _where_is(self, label: LabelEvent) -> Message:
        """Return what became of an earlier label, so that a person can go and find it."""
        template, number = label.template, label.subject
        if label.id in self.in_this_job:
            return Message(
                "label-in-this-job",
                "The {template} label of {number} is in this job too.",
                template=template,
                number=number,
            )
        if place := self._queue.place_in_queue(label.key):
            return _state_in_job(template, number, place.job, place.state)
        if label.went_to_file:
            return Message(
                "label-in-file", "The {template} label of {number} went into a file.", template=template, number=number
            )
        if label.is_hearsay:
            return Message(
                "label-printed-elsewhere",
                "The {template} label of {number} was printed at another station.",
                template=template,
                number=number,
            )
        return Message(
            "label-printed-at",
            "The {template} label of {number} was printed at another station, {place}.",
            template=template,
            number=number,
            place=label.station_in_words,
        )


def _needs_reason_to_repeat(earlier: LabelEvent, subject: str, template: str) -> bool:
    """Return whether an earlier label bars a new one. Where it does not, the new one gets only a notice."""
    if earlier.number.series == VICTIM:  # release 0.1.0 printed a victim's tag again unasked, and programs rely on it
        return False
    is_same_label = (earlier.subject, earlier.template) == (subject, template)
    return not (is_same_label and earlier.went_to_file)  # a file may never have been printed


def _state_in_job(template: str, number: str, job: int, state: LabelState) -> Message:
    match state:
        case "pending":
            return Message(
                "label-waiting",
                "The {template} label of {number} is waiting to print in job {job}. Resume or cancel that job.",
                template=template,
                number=number,
                job=job,
            )
        case "sending":
            return Message(
                "label-printing",
                "The {template} label of {number} is being printed in job {job}. Wait for it.",
                template=template,
                number=number,
                job=job,
            )
        case "uncertain":
            return Message(
                "label-uncertain",
                "The {template} label of {number} may have come out in job {job}. Resolve that job.",
                template=template,
                number=number,
                job=job,
            )
        case "cancelled":  # a cancelled label counts only if its job was inherited from a backup
            return Message(
                "label-before-restore",
                "The {template} label of {number} may have been printed before this station was "
                "restored, in job {job}.",
                template=template,
                number=number,
                job=job,
            )
        case "printed" | "sent":
            return Message(
                "label-printed",
                "The {template} label of {number} was printed in job {job}.",
                template=template,
                number=number,
                job=job,
            )
