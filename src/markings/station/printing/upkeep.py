"""Keeping the queue true to the register: no waiting label is printed once the log shows that it must not be."""

from typing import Literal

from markings.messages import Message
from markings.station.printing import custody
from markings.station.printing.links import LabelOnPage, Links
from markings.station.printing.queue import Queue
from markings.station.register.clashes import entries_in_clash
from markings.station.register.event_types import ResolveEvent, ResolveFacts
from markings.station.register.numbers import Register
from markings.station.requests import Resolution


class Upkeep:
    """The steps that need both the register and the queue. Use it within the register's transaction."""

    def __init__(self, register: Register) -> None:
        self._register = register
        self._db = register.log.db
        self._queue = Queue(self._db)
        self._links = Links(self._db)

    def withdraw_barred(self) -> list[Message]:
        """Cancel or recall each page that is void or renumbered, or came out elsewhere. Return what was on each."""
        notices = []
        for job, position, state in self._links.pages_not_out():
            labels = self._links.labels_on(self._register.log, job, position)
            reason = _why_barred(labels)
            if reason and state == "sending":
                custody.recall(self._db, job, reason, position)
                notices.append(_describe_recalled(job, position))
            elif reason:
                self._queue.set_label(job, position, "pending", "cancelled", reason)
                self._queue.end_if_nothing_left(job)
                notices.append(_describe_cancelled(job, position, labels))
        return notices

    def waiting_tags_in_clash(self) -> set[tuple[int, str]]:
        """Return the jobs that have yet to print a tag for remains on a number in a clash, each with that number."""
        waiting = set()
        for entry in entries_in_clash(self._register.log):
            for tag in entry.tags:
                place = self._links.place_in_queue(tag.key)
                if place and place.state == "pending":
                    waiting.add((place.job, tag.subject))
        return waiting

    def stop_for_clash(self, job: int, number: str) -> Message:
        """Leave a job to a person, unless it is at its printer already. Return what to tell them."""
        if self._queue.has_label(job, "sending"):
            return Message(
                "printing-in-clash",
                "Job {job} is printing, and has a tag for {number}. Keep that tag back.",
                job=job,
                number=number,
            )
        self._queue.set_job(job, "review", "clash")
        return Message(
            "held-for-clash",
            "Held: job {job} has yet to print a tag for {number}. Cancel it, or resume it.",
            job=job,
            number=number,
        )

    def resolve(self, job: int, resolution: Resolution) -> None:
        """Take a person's word on uncertain labels, and log it.

        A label that did not come out is printed again, unless it has been voided or printed since.
        """
        if resolution.emptied:
            self._queue.mark_emptied(job)
        dropped: dict[int, str] = {}
        for position in (*resolution.came_out, *resolution.again):
            labels = self._links.labels_on(self._register.log, job, position)
            if position in resolution.came_out:
                self._log_resolved(labels, "it came out", again=False)
                continue
            if reason := self._why_not_again(job, labels):
                dropped[position] = reason
            self._log_resolved(labels, "it did not come out", again=not reason)
        again = [position for position in resolution.again if position not in dropped]
        self._queue.resolve(job, resolution.came_out, again, dropped)

    def _log_resolved(self, labels: list[LabelOnPage], reason: str, *, again: bool) -> None:
        for _, label in labels:
            facts: ResolveFacts = {"label": label.key, "template": label.template, "reason": reason, "again": again}
            self._register.append(ResolveEvent(label.subject, facts))

    def _why_not_again(self, job: int, labels: list[LabelOnPage]) -> str | None:
        if reason := _why_barred(labels):
            return reason
        if labels and all(self._was_reprinted_since(job, label) for label in labels):
            return "reprinted"
        return None

    def _was_reprinted_since(self, job: int, on_page: LabelOnPage) -> bool:
        entry, label = on_page
        for other in entry.labels:
            if other.is_reprint and (other.subject, other.template) == (label.subject, label.template):
                place = self._links.place_in_queue(other.key)
                if place and place.job > job:
                    return True
        return False


def _why_barred(labels: list[LabelOnPage]) -> Literal["voided", "renumbered", "elsewhere"] | None:
    """Return why a page must not be sent, if it must not. One label bars its whole sheet."""
    if any(entry.void_reason for entry, _ in labels):
        return "voided"
    if any(entry.is_renumbered(label) for entry, label in labels):
        return "renumbered"
    if any(entry.has_come_out(label) for entry, label in labels):
        return "elsewhere"
    return None


def _describe_recalled(job: int, position: int) -> Message:
    return Message(
        "recall-asked",
        "Label {position} of job {job} is with its printer, which is asked to drop it. If it comes out, destroy it.",
        position=position,
        job=job,
    )


def _describe_cancelled(job: int, position: int, labels: list[LabelOnPage]) -> Message:
    """Return why a page was cancelled, and which good labels went with it."""
    void = [label.subject for entry, label in labels if entry.void_reason]
    renumbered = [label.subject for entry, label in labels if entry.is_renumbered(label)]
    still_needed = [on_page.label.subject for on_page in labels if not _why_barred([on_page])]
    if void:
        notice = Message(
            "cancelled-void",
            "Cancelled: label {position} of job {job}, as it held {void}, now void.",
            position=position,
            job=job,
            void=", ".join(dict.fromkeys(void)),
        )
    elif renumbered:
        notice = Message(
            "cancelled-renumbered",
            "Cancelled: label {position} of job {job}, as its body is no longer {old}.",
            position=position,
            job=job,
            old=", ".join(dict.fromkeys(renumbered)),
        )
    else:
        notice = Message(
            "cancelled-elsewhere",
            "Cancelled: label {position} of job {job}, as it came out at another station.",
            position=position,
            job=job,
        )
    if not still_needed:
        return notice
    rest = ", ".join(dict.fromkeys(still_needed))
    return notice.then(
        Message("rest-of-sheet", "The rest of that sheet was not printed, so print these again: {rest}.", rest=rest)
    )
