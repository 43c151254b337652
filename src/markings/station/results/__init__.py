"""What a `Station` answers. These are plain data: none of them reaches the database."""

from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, NotRequired, TypedDict, get_args

from markings.messages import Failure, Message

if TYPE_CHECKING:
    from markings.documents import Work
    from markings.scene.items import Page

# Jobs. docs/architecture.md draws how a job and a label move between their states.

JobState = Literal["queued", "printing", "blocked", "review", "done", "cancelled", "failed"]
LabelState = Literal["pending", "sending", "printed", "sent", "uncertain", "cancelled"]
JOB_STATES: tuple[JobState, ...] = get_args(JobState)
LABEL_STATES: tuple[LabelState, ...] = get_args(LabelState)
STATE_NAMES: dict[JobState | LabelState, Message] = {
    "queued": Message("state-queued", "queued"),
    "printing": Message("state-printing", "printing"),
    "blocked": Message("state-blocked", "blocked"),
    "review": Message("state-review", "review"),
    "done": Message("state-done", "done"),
    "cancelled": Message("state-cancelled", "cancelled"),
    "failed": Message("state-failed", "failed"),
    "pending": Message("state-pending", "pending"),
    "sending": Message("state-sending", "sending"),
    "printed": Message("state-printed", "printed"),
    "sent": Message("state-sent", "sent"),
    "uncertain": Message("state-uncertain", "uncertain"),
}


class Label(TypedDict):
    """One page of a job. `position` counts from 1. `message` is `reason` in words."""

    position: int
    name: str
    state: LabelState
    reason: str | None
    message: Message | None


class Job(TypedDict):
    """A print job. `reason` is why it is blocked, in review or failed, and `message` the same in words.

    `name` is its first label's. `held` has the positions of labels that the printer may still hold.
    """

    id: int
    printer: str
    state: JobState
    reason: str | None
    message: Message | None
    name: str
    total: int
    counts: dict[LabelState, int]
    held: list[int]
    who: str
    reprint: str | None
    created: str
    updated: str
    labels: NotRequired[list[Label]]


class LabelInPrinter(NamedTuple):
    """A label that a printer was given, and may still hold."""

    position: int
    is_lost: bool  # it can no longer be followed
    is_recalled: bool  # the printer is being asked to drop it
    how_to_empty: Message


class QueueChange(NamedTuple):
    """A job or a label has changed its state."""

    number: int  # which rises by one with each change
    kind: Literal["job", "label"]
    job: int
    data: str  # JSON


class QueueFull(Failure):
    """As many jobs are waiting as the serving station allows."""


class Answered(NamedTuple):
    """The answer to a request that may have an idempotency key."""

    answer: dict[str, Any]
    replayed: bool  # it was given to an earlier request, and nothing was done now


# Numbers

Source = Literal["issued", "taken", "recorded"]
NumberState = Literal["clash", "void", "tagged", "issued", "taken", "recorded"]
Subject = Literal["body", "part", "remains", "missing", ""]  # what a number is of; empty if no tag shows that
LabelProof = Literal["printed", "sent", "ordered", "file", ""]  # how far its label is known to have come


class Issued(NamedTuple):
    """New numbers, which are in the register."""

    numbers: list[str]
    work: "Work | None"  # their labels, if any were ordered
    job: int | None  # if a printer was named


class NextNumbers(NamedTuple):
    """What an order would issue now."""

    numbers: list[str]
    left: int  # how many could still be issued after these
    pages: "list[Page]"  # the labels of the first few


class ListedNumber(NamedTuple):
    """A row of the register's list. `operator`, `station` and `at` are of the number's issue, or its first entry."""

    number: str
    state: NumberState
    scene: str
    place: str
    related: list[str]
    operator: str
    station: str
    at: str  # in UTC
    note: str
    what: Subject
    label: LabelProof
    also: list[str]  # its local codes
    location: str  # where it was last tracked; empty once it is released
    released_to: str
    seen: str  # when it was last tracked or released, in UTC
    renumbered_to: list[str]  # the numbers that bodies were given in place of this one
    was: list[str]  # the number that its body had before
    is_released_twice: bool  # to different people, by two stations


class Listing(NamedTuple):
    """Some rows of the register's list, and how many pass its filter in each state."""

    rows: list[ListedNumber]
    counts: dict[NumberState, int]

    @property
    def total(self) -> int:
        """How many numbers pass the filter."""
        return sum(self.counts.values())


class HistoryRow(TypedDict):
    """One event, for people. `job` and `label` are given only for a label of this station's own queue."""

    at: str
    event: str
    number: str
    template: str | None
    job: int | None
    label: int | None
    state: str | None
    who: str
    reason: str | None
    related: str | None
    station: str
    detail: str | None  # a place, a receiver, the fields put right, or another number


class Rival(TypedDict):
    """One of the bodies that have a number, with what tells it from the others."""

    position: int  # from 1, as `Renumbering.body` takes it
    number: str
    station: str
    operator: str
    at: str
    is_own: bool  # it was given the number at this station
    labels: list[str]  # their templates
    fields: dict[str, list[str]]
    other_numbers: list[str]


class NumberDetails(TypedDict):
    """All that is known of one number. `labels` has each of its labels as a mark that would print it again."""

    number: str
    source: Source
    void: str | None
    clash: Message | None
    related: list[str]
    history: list[HistoryRow]
    labels: list[dict[str, Any]]
    warnings: list[Message]  # of renumberings, for whoever has scanned it
    also: list[str]
    fields: dict[str, list[str]]  # several texts in one are a disagreement
    location: list[str]  # and so are several places
    released_to: list[str]
    bodies: list[dict[str, Any]]  # if a body was renumbered: the row of each that had this number
    state: NumberState
    what: Subject
    rivals: list[Rival]  # in a clash, or if it is void and may be on remains


class Unusable(NamedTuple):
    """The numbers of some tags that should not go on remains."""

    unissued: list[str]
    void: list[str]


class Voided(NamedTuple):
    """Numbers that are now void."""

    numbers: list[str]
    recalled_jobs: list[int]  # whose printers were asked to drop a label


class Renumbered(NamedTuple):
    """A body has a new number."""

    old: str
    new: str
    body: Message  # which of the old number's bodies it is
    work: "Work"  # its new labels
    job: int | None  # if a printer was named
    recalled_jobs: list[int]  # whose printers were asked to drop a label with the old number


class Tracked(NamedTuple):
    """Numbers that are now recorded at a place."""

    place: str
    numbers: list[str]
    total: int  # how many are there in all


class Stray(NamedTuple):
    """Something that was scanned at a place, and should not be there."""

    number: str  # or the scan itself, if it is no number of the register
    message: Message


class Audit(NamedTuple):
    """What was scanned at a place, against what should be there."""

    place: str
    found: list[str]
    missing: list[str]
    unexpected: list[Stray]


def local_time(utc: str) -> str:
    """Return a result's time in this computer's zone, with its offset, as the reader may be in another."""
    try:
        time = datetime.fromisoformat(utc).astimezone()
    except (ValueError, OverflowError, OSError):
        return utc
    offset = f"{time:%z}"
    return f"{time:%Y-%m-%d %H:%M} UTC{offset[:3]}:{offset[3:5]}"


# Sites

SiteState = Literal["open", "complete", "questioned"]  # only a complete site is drawn with the line
WallState = Literal["unpainted", "behind", "painted", "unsure"]
SITE_STATE_NAMES: dict[SiteState | WallState, Message] = {
    "open": Message("site-open", "open"),
    "complete": Message("site-complete", "complete"),
    "questioned": Message("site-questioned", "line in question"),
    "unpainted": Message("wall-unpainted", "not painted"),
    "behind": Message("wall-behind", "needs an update"),
    "painted": Message("wall-painted", "up to date"),
    "unsure": Message("wall-not-known", "not known"),
}


class SiteHistoryRow(TypedDict):
    """One event of a site, for people."""

    at: str
    event: str  # change, line, drawn, painted or remove
    what: Message
    who: str
    station: str
    reason: str | None


class SiteDetails(TypedDict):
    """All that is known of one site."""

    id: str
    state: SiteState
    wall: WallState
    version: str  # which changes whenever what it says does
    mark: dict[str, Any]  # without any value that is in dispute
    painted: dict[str, Any] | None  # the mark that the wall shows
    to_paint: list[Message]  # how the two differ
    warnings: list[Message]
    history: list[SiteHistoryRow]


class SiteChanged(NamedTuple):
    """A site, and what was just recorded of it. That is empty if nothing was new."""

    site: SiteDetails
    changes: list[Message]


# The register as a whole

HoldCause = Literal["missing", "older", "backup", "foreign", "moved", "copied", "closed"]


class Hold(NamedTuple):
    """Why the station issues and prints nothing."""

    cause: HoldCause
    message: Message  # what happened, and how to go on


class OtherBlock(NamedTuple):
    """Another station's block, such as 500-999."""

    block: str
    station: str  # for people


class RegisterStatus(NamedTuple):
    """How the station stands."""

    station: str  # its ID
    name: str | None
    operator: str | None
    block: str | None
    other_blocks: list[OtherBlock]
    numbers_in_clash: int
    backed_up: str | None  # when, in UTC
    hold: Hold | None
    incident: str | None
    disk_fault: Message | None  # why nothing can be stored
    warnings: list[Message]  # of a clock that went back, or of having no block


class ListedIncident(NamedTuple):
    """One of the station's registers."""

    number: int  # from 1, in the order in which they were begun
    name: str  # empty if it has none
    begun: str | None  # when, in UTC, if that was with `incident new`
    numbers: int
    is_open: bool


class OpenClash(NamedTuple):
    """A number that may be on two bodies."""

    number: str
    message: Message  # who did what, and when


class Merged(NamedTuple):
    """What an import brought. `added` and `known` count the numbers that came, but for those in a clash."""

    added: int
    known: int
    clashes: list[Message]  # all that are open, old ones too
    news: list[Message]
    warnings: list[Message]
    recalled_jobs: tuple[int, ...] = ()  # whose printers were asked to drop a label
    refusals: tuple[Message, ...] = ()  # only in a dry run: why the import itself would be refused


# Printers


class PrinterState(TypedDict):
    """How a printer is. It is unknown if it was not asked, or never answers. `labels` is false for one of pages."""

    name: str
    driver: str | None
    media: str | None
    labels: bool
    has_darkness: bool
    state: Literal["ready", "printing", "blocked", "unknown"]
    reason: str | None
    message: Message | None


CheckStep = Literal["status", "print", "scan", "size", "cover", "reload"]
CheckOutcome = Literal["passed", "failed", "not tried"]
CheckVerdict = Literal["passed", "failed", "incomplete"]
CHECK_BEGINS = Message("check-begins", "This takes seven labels. Have a ruler at hand, and a scanner or a phone.")
STEP_NAMES: dict[CheckStep, Message] = {
    "status": Message("step-status", "status"),
    "print": Message("step-print", "print"),
    "scan": Message("step-scan", "scan"),
    "size": Message("step-size", "size"),
    "cover": Message("step-cover", "cover"),
    "reload": Message("step-reload", "reload"),
}
OUTCOME_NAMES: dict[CheckOutcome, Message] = {
    "passed": Message("outcome-passed", "passed"),
    "failed": Message("outcome-failed", "failed"),
    "not tried": Message("outcome-not-tried", "not tried"),
}
VERDICTS: dict[CheckVerdict, Message] = {
    "passed": Message("check-passed", "It passed every step."),
    "failed": Message("check-failed", "It failed. Do not rely on this printer until the cause is mended."),
    "incomplete": Message("check-incomplete", "Nothing failed, but not every step was tried."),
}


class Prompt(NamedTuple):
    """Words for the person who is checking a printer."""

    text: Message
    needs_answer: bool = False  # if not, the printer may be at work meanwhile
    yes_or_no: bool = False


class Finding(NamedTuple):
    """How one step of a printer's check went."""

    step: CheckStep
    outcome: CheckOutcome
    detail: str = ""


# Tokens

ROLES = ("submit", "operate", "admin")  # each may do all that those before it may


class Caller(NamedTuple):
    """Whoever is asking over HTTP: a token's name and role."""

    name: str
    role: str
    operator: str | None = None  # the person at their keyboard, if they have said

    def has(self, role: str) -> bool:
        """Return whether the caller may do what this role may."""
        return ROLES.index(self.role) >= ROLES.index(role)


class Token(NamedTuple):
    """A token as it is listed, without its secret. Times are in UTC."""

    name: str
    role: str
    created: str
    revoked: str | None
