"""The shapes of requests and answers that only HTTP has, for checking and for the OpenAPI document."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from markings.marks.base import Count
from markings.station.requests import SiteCorrection
from markings.station.results import JobState, LabelState, NumberState, SiteState, Subject, WallState
from markings.validation.controls import about
from markings.validation.model import Model, Typed, Words


class SignIn(Model):
    """A token, to exchange for the page's cookie."""

    token: Typed


class Operator(Model):
    """The person who is at a client's keyboard."""

    name: Words


class Reason(Model):
    """Why numbers are voided, or their clashes settled."""

    reason: Words
    count: Count = Field(1, description="This many consecutive numbers.")


class Book(Model):
    """A run of numbers from a pre-printed book, and where the book is."""

    count: Count = Field(1, description="This many consecutive numbers.")
    note: Words | None = None


class Block(Model):
    """The first and last serial that a station may issue."""

    block: Typed
    overrule: Words | None = about(
        "Why it is free", "Why the block is free, although it seems to be in use. Issued serials never are.", None
    )


class Move(Model):
    """The printer for the rest of a job."""

    printer: Words


class Reply(Model):
    """A person's answer about a printer's test labels."""

    text: Annotated[str, Field(max_length=200)] = ""


class NewToken(Model):
    """Whose token to make, and what it may do."""

    name: Words
    role: Literal["submit", "operate", "admin"] = "submit"


class SiteMending(SiteCorrection):
    """What to take off a site, and what to add in the same step."""

    add: dict[str, Any] = Field(default_factory=dict, description="A worksite's fields, such as rows.")


class SiteRemoval(Model):
    """Why a site is taken off the list."""

    reason: Words


class Done(BaseModel):
    """The work was done. A person should see the notices."""

    notices: list[str]


class Named(Done):
    """Something is saved under this name, which may be tidier than the one that was given."""

    name: str


class TemplateFile(Named):
    """A template."""

    own: bool = Field(description="Whether it is the user's file, and not a bundled one.")
    remains: bool = Field(description="Whether it is a tag for remains.")
    template: dict[str, Any] = Field(description="What its TOML file says.")


class Proof(Done):
    """One label in a printer's own dots."""

    png: str = Field(description="In Base64.")
    width: float = Field(description="In mm.")
    height: float
    dpi: int
    read: dict[str, int] = Field(description="How many of its codes were read rightly, by symbology.")
    designed: dict[str, int] = Field(description="How many the template has.")
    remains: bool


class SavedPicture(BaseModel):
    """A picture that templates can show."""

    file: str = Field(description="For a template's image.")


class SetFile(BaseModel):
    """A set of labels."""

    name: str
    templates: list[str]


class Recorded(Done):
    """Labels that are recorded as going into a file."""

    marks: list[dict[str, Any]] = Field(description="To post to /v1/render.")


class JobLabel(BaseModel):
    """One page of a job."""

    position: int = Field(description="From 1.")
    name: str
    state: LabelState
    reason: str | None
    message: str | None = Field(description="The reason in the language asked for.")


class Job(BaseModel):
    """A print job."""

    id: int
    printer: str
    state: JobState
    reason: str | None = Field(description="Why it is blocked, in review or failed, such as cover-open.")
    message: str | None = Field(description="The reason in the language asked for.")
    name: str = Field(description="Of its first label.")
    total: int
    counts: dict[LabelState, int]
    labels: list[JobLabel] = Field(description="All of them when one job is fetched; otherwise the first 100.")
    who: str = Field(description="The token that sent it, or local.")
    reprint: str | None
    held: list[int] = Field(description="Labels that the printer may still hold.")
    created: str
    updated: str


class Accepted(Job):
    """A job that is checked and on disk. It has not printed yet."""

    notices: list[str]


class Jobs(BaseModel):
    """One page of the list of jobs."""

    jobs: list[Job]
    next: int | None = Field(description="Give it as before, for the next page.")


class Labels(BaseModel):
    """One page of the list of a job's labels."""

    labels: list[JobLabel]
    next: int | None = Field(description="Give it as after, for the next page.")


class Numbers(BaseModel):
    """New numbers, and their job if a printer was named."""

    numbers: list[str]
    job: int | None
    notices: list[str]
    marks: list[dict[str, Any]] | None = Field(None, description="Only with file=true.")


class Picture(BaseModel):
    """One label, as it would print."""

    name: str
    width: float = Field(description="In mm.")
    height: float
    svg: str


class NextNumbers(Done):
    """What an order would issue now."""

    first: str
    last: str
    numbers: list[str]
    count: int
    left: int = Field(description="How many could still be issued after these.")
    block: str | None
    country: str | None = Field(description="Its name, in the language asked for.")
    labels: list[Picture]
    more: bool = Field(description="Whether there are more labels than these.")


class Listed(BaseModel):
    """One page of the register's list."""

    numbers: list[dict[str, Any]] = Field(description="As markings register list --json gives them.")
    total: int
    counts: dict[str, int]
    next: int | None = Field(description="Give it as offset, for the next page.")


class Changed(Done):
    """The numbers that were voided, settled, entered, corrected or released."""

    numbers: list[str]


class RegisterState(BaseModel):
    """Which station this is, and whether all is well."""

    station: str
    name: str | None
    practice: bool
    block: str | None
    other_blocks: list[dict[str, str]]
    clashes: int
    backed_up: str | None
    automatic_backups: bool
    backup_fault: str | None
    from_sources: int = Field(description="How many things from sources wait for a person.")
    hold: str | None = Field(description="Why nothing is issued or printed, such as missing or moved.")
    message: str | None
    incident: str | None
    disk_fault: str | None = Field(description="Why nothing can be stored, if the disk is full or read-only.")
    warnings: list[str] = Field(description="Of a clock that went back, or of having no block.")


class Incident(BaseModel):
    """One of the station's registers."""

    number: int
    name: str = Field(description="Empty if it has none.")
    begun: str | None
    numbers: int
    is_open: bool


class Incidents(BaseModel):
    """The station's incidents, oldest first."""

    incidents: list[Incident]


class Opened(Incident, Done):
    """The incident that is now open."""


class Renumbered(Done):
    """A body has a new number."""

    old: str
    new: str
    body: str = Field(description="Which of the old number's bodies it is, in words.")
    job: int | None
    marks: list[dict[str, Any]] = Field(description="Its new labels.")


class Tracked(Done):
    """Numbers that are now recorded at a place."""

    place: str
    numbers: list[str]
    total: int = Field(description="How many are there in all.")


class Audit(Done):
    """What was scanned at a place, against what should be there."""

    place: str
    found: list[str]
    missing: list[str]
    unexpected: list[dict[str, str]] = Field(description="Each has its number and a message.")


class Site(BaseModel):
    """All that is known of one site."""

    id: str
    state: SiteState = Field(description="Only a complete site has the line. Later work makes it questioned.")
    wall: WallState
    version: str = Field(description="It changes whenever what the site says does. Give it as seen.")
    mark: dict[str, Any] = Field(description="Without any value that two stations disagree on.")
    painted: dict[str, Any] | None = Field(description="The mark that the wall shows.")
    to_paint: list[str] = Field(description="How the two differ.")
    warnings: list[str] = Field(description="Show them.")
    history: list[dict[str, Any]]


class Sites(Done):
    """Every site."""

    sites: list[Site]


class ChangedSite(Site):
    """A site, and what was just recorded of it."""

    changes: list[str] = Field(description="Empty if nothing was new.")


class SiteChanged(ChangedSite, Done):
    """One site was added to, or put right."""


class SitesChanged(Done):
    """The sites of a list."""

    sites: list[ChangedSite]


class SiteDrawn(Done):
    """What to post to /v1/render or /v1/jobs."""

    marks: list[dict[str, Any]]
    layout: dict[str, Any]
    pages: int


class Clashes(BaseModel):
    """The numbers that may be on two bodies."""

    clashes: list[dict[str, str]] = Field(description="Each has its number and a message.")


class Merged(Done):
    """What an import brought. Numbers in a clash count as neither added nor known."""

    added: int
    known: int
    clashes: list[str]
    news: list[str]
    refusals: list[str] = Field(description="Only in a dry run: why the import itself would be refused.")


class Added(Done):
    """A printer is set up."""

    told: dict[str, Any] = Field(description="The settings that came from the printer.")


class CheckState(BaseModel):
    """How far a printer's check has come."""

    said: list[str]
    question: str | None
    yes_or_no: bool = Field(description="Whether the answer is y or n.")
    findings: list[dict[str, str]]
    verdict: Literal["passed", "failed", "incomplete"] | None
    message: str | None


class Token(BaseModel):
    """A token, without its secret."""

    name: str
    role: str
    created: str
    revoked: str | None


class Tokens(BaseModel):
    """Every token, revoked ones too."""

    tokens: list[Token]


class Secret(BaseModel):
    """A new token. It cannot be had again."""

    token: str


class NumberEntry(BaseModel):
    """All that is known of one number."""

    number: str
    source: Literal["issued", "taken", "recorded"]
    void: str | None = Field(description="The reason, if it was voided.")
    clash: str | None = Field(description="Who did what, if it may be on two bodies and nobody has settled that.")
    related: list[str]
    history: list[dict[str, Any]]
    labels: list[dict[str, Any]] = Field(description="Each label printed, as a mark that would print it again.")
    warnings: list[str] = Field(description="Of renumberings. Show them, as you show void and clash.")
    also: list[str]
    fields: dict[str, list[str]] = Field(description="Several texts in one are a disagreement.")
    location: list[str] = Field(description="Where it was last tracked. Several places are a disagreement.")
    released_to: list[str]
    bodies: list[dict[str, Any]] = Field(description="If a body was renumbered: the row of each that had this number.")
    state: NumberState
    what: Subject
    rivals: list[dict[str, Any]] = Field(description="The bodies that could be renumbered, each with its position.")


class PrinterState(BaseModel):
    """How one printer is."""

    name: str
    driver: str | None
    media: str | None
    labels: bool = Field(description="Whether it prints labels, and so takes no page layout.")
    has_darkness: bool = Field(description="Whether its darkness can be set.")
    state: Literal["ready", "printing", "blocked", "unknown"]
    reason: str | None
    message: str | None


class Printers(BaseModel):
    """The printers that can be named."""

    printers: list[PrinterState]


class Checked(BaseModel):
    """Marks that can be drawn, tidied."""

    marks: list[dict[str, Any]]
    pages: int
    notices: list[str]
    unissued: list[str] = Field(description="Numbers that are not in the register. Only for the role operate.")
    void: list[str] = Field(description="Numbers that are void. Only for the role operate.")


class Table(Done):
    """An uploaded list's cells, with its faults."""

    sheets: list[dict[str, Any]] = Field(description="Each has columns, its first rows, and all rows with faults.")
    faults: list[dict[str, Any]] = Field(description="Those that belong to no row.")
    faults_in_all: int
    marks: int
    pages: int
    unissued: list[str]


class Stocks(BaseModel):
    """The sticker sheets that can be named."""

    stocks: list[dict[str, Any]]


class Preview(BaseModel):
    """One page, as it would print."""

    svg: str
    width: float = Field(description="In mm.")
    height: float
    pages: int
    notices: list[str]


class Fault(BaseModel):
    """One thing that is wrong with a request."""

    code: str = Field(description="What kind of fault it is. It is the same in every language and release.")
    options: list[str] = Field(description="The options that its detail names.")
    pointer: str = Field(description="The field, as a JSON Pointer into the body.")
    where: str = Field(description="The same for people: a field, or a row and column.")
    detail: str
    candidates: list[str] | None = Field(None, description="Only for which-number: the numbers that may be meant.")


class ProblemDetails(BaseModel):
    """A refusal or a failure, as RFC 9457 has it."""

    type: str = Field(description="urn:markings:problem: and the code of the first fault.")
    title: str
    status: int
    detail: str
    errors: list[Fault]
