"""Why a printer or a job cannot go on, in the one vocabulary that every driver and the queue speak."""

from collections.abc import Mapping

from markings.messages import Message, listing, system_reason

TEMPORARY = ("busy", "cooling")  # reasons that end by themselves
UNREACHABLE = ("offline", "silent", "garbled")  # reasons that mean that no usable answer came
_REASONS = (
    # Why a printer is blocked
    Message("offline", "Cannot be reached. Check its power, cable and address"),
    Message("silent", "Does not answer. Check its power, cover, labels and ribbon"),
    Message("garbled", "Gave an answer that makes no sense. Check the driver, and switch it off and on"),
    Message("cover-open", "Cover open"),
    Message("no-media", "Out of labels or paper"),
    Message("wrong-media", "The wrong labels or paper are loaded"),
    Message("no-ribbon", "Out of ribbon, ink or toner"),
    Message("jam", "Jammed"),
    Message("paused", "Paused"),
    Message("busy", "Busy"),
    Message("cooling", "Cooling down. It goes on by itself"),
    Message("take-label", "Waits for the last label to be taken"),
    Message("certificate", "Its certificate is not the one that it had before, so nothing is sent"),
    Message("fault", "Reports a fault. Look at its lights or screen"),
    Message("no-access", "This user may not use it"),
    Message("settings", "Is not set up, or its settings are wrong"),
    Message("refused", "Cannot print this job"),
    # Why a label or a job is as it is
    Message("connection-lost", "The connection broke while this label was being sent"),
    Message("interrupted", "The program stopped while this label was being sent"),
    Message("held", "Three labels in a row are uncertain, so the rest wait"),
    Message("unseen", "The printer cannot tell whether it came out"),
    Message("recalled", "It was taken back from its printer. Resume it, or move it"),
    Message("scaling", "The printer did not promise to keep true size. Measure the page"),
    Message("not-laminated", "The tape is not laminated, and so is not waterproof"),
    Message("dark-tape", "The tape is too dark, or its print too pale, to scan. Use black on white or yellow"),
    Message("clear-tape", "The tape is clear, so its codes will not scan on anything dark. Use white or yellow"),
    Message("voided", "The number was voided"),
    Message("renumbered", "Its body was given a new number"),
    Message("disk", "The station's disk is full or read-only, so nothing is printed. See <<register status>>"),
    Message("reprinted", "It has been reprinted in a later job"),
    Message("register", "The register is on hold, so nothing is printed. See <<register status>>"),
    Message("restored", "It waited in a backup or a copy, and may have been printed since. Check before you resume it"),
    Message("clash", "It has a tag for a number that may be on two bodies. See <<register clashes>>"),
    Message("elsewhere", "It came out at another station"),
    Message("destroy", "Its number is void. If this label came out, destroy it"),
)
REASONS = {message.code: message for message in _REASONS}


class Blocked(Exception):
    """The printer cannot go on now. This says nothing of what became of any label: only a Fate does.

    `reason` is a key of REASONS, and `detail` is any more that is known.
    """

    def __init__(self, reason: str, detail: str = "") -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail

    @property
    def message(self) -> Message:
        """Return the reason and its detail, worded for the user."""
        return explain(self.reason, self.detail)

    def __str__(self) -> str:
        return str(self.message)


def explain(reason: str, detail: str | None = None) -> Message:
    """Return a key of REASONS as a sentence. A detail goes in brackets, or follows if it is a sentence itself."""
    if not detail:
        return Message("reason", "{reason}.", reason=REASONS[reason])
    if detail.endswith("."):
        return explain(reason).then(listing([detail]))
    return Message("reason-with-detail", "{reason} ({detail}).", reason=REASONS[reason], detail=detail)


def unreachable(error: OSError) -> Blocked:
    """Return the fault for a printer that the system could not reach, or would not let this user reach."""
    reason = "no-access" if isinstance(error, PermissionError) else "offline"
    return Blocked(reason, system_reason(error))


def connection_broke() -> Blocked:
    """Return the fault for a connection that was open, and then failed."""
    detail = Message("connection-broke", "the connection broke")
    return Blocked("offline", detail)


def first_reason(flags: int, reasons: Mapping[int, str]) -> str | None:
    """Return the first reason in a table by bit mask that has any of its bits set in `flags`, or None."""
    for mask, reason in reasons.items():
        if flags & mask:
            return reason
    return None
