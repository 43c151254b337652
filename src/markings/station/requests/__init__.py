"""What a front end can ask of a `Station`. The models check a user's input, and give the options their words."""

from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from markings.ids import Edition
from markings.ids.dvi import WORKSITE, check_country, looks_like_number, tidy_scene
from markings.ids.exercise import read_exercise_code
from markings.ids.keyboards import refuse_scrambled
from markings.ids.team import tidy_team
from markings.ids.text import name_key, tidy_code
from markings.ids.worksite import tidy_sector
from markings.language.catalogues import check_language, languages
from markings.layout.options import Layout, check_not_both
from markings.marks.base import Copies, Count, Language, Mark, station_edition
from markings.marks.form import Form
from markings.marks.tag import Fields, LocalCodes, Related, Tag, TemplateName, check_codes_are_of_one
from markings.marks.worksite import Row, Worksite, split_row
from markings.messages import FieldError, InputError, Message, Place, quote
from markings.readers.options import check_encoding
from markings.station.results import NumberState
from markings.storage.files import check_target
from markings.storage.home import home, list_setting, template_files
from markings.validation.controls import about, like
from markings.validation.model import (
    NEEDED,
    Flag,
    LowerCase,
    Model,
    NotBoolean,
    Typed,
    Words,
    as_text,
    upper_case,
    validate,
)

LOCAL = "local"  # who asks, when no token does
MAX_EXPORT_BYTES = 2**29  # of a file to import, which is over a million events
ExportFormat = Literal["jsonl", "csv", "xlsx"]
M = TypeVar("M", bound=Model)
_PLACE_PREFIX = "PLACE:"  # with which the barcodes of a place's label begin
_SCANS_TO_RELEASE = 3  # the tag, the bag and the papers


class Serving(NamedTuple):
    """The limits of a station that serves HTTP. Such a station has workers running, so a request never prints."""

    max_labels: int  # in one job
    max_waiting: int  # jobs, on all printers


class RequestKey(NamedTuple):
    """A caller's idempotency key, and a digest of what it asked under that key."""

    key: str
    digest: str


class NumberRun(NamedTuple):
    """Consecutive numbers, as a person gave them. Faults are told at the fields `id` and `count` of `place`."""

    first: str
    length: object  # None means 1
    place: Place


def _tidy_country(text: str) -> str:
    country = tidy_code(text).upper().removeprefix("+")
    check_country(country, list_setting("extra_prefixes"), quote(text))
    return country


def _tidy_team(text: str, info: ValidationInfo) -> str:
    return tidy_team(text, None if info.data.get("sector") else "2027", list_setting("extra_teams"))


def _tidy_series(value: object) -> object:
    name = upper_case(value)
    return WORKSITE if name == WORKSITE.upper() else name


def _tidy_place(text: str) -> str:
    """Return a place that was typed, or scanned from its label. A body that is scanned first must not become one."""
    refuse_scrambled(text)
    place = read_exercise_code(text).removeprefix(_PLACE_PREFIX).strip()
    if looks_like_number(place) or not name_key(place):
        fault = Message("not-place", "{text!q} is not a place. Give the place first, such as Container 2.", text=text)
        raise FieldError(fault)
    return place


def _not_for_series(series: str) -> Message:
    return Message("not-for-series", "This does not go with the series {series}. Leave it out.", series=series)


Series = Annotated[Literal["PM", "AM", "worksite"], BeforeValidator(_tidy_series)]
Country = Annotated[Typed, AfterValidator(_tidy_country)]
SceneCode = Annotated[Typed, AfterValidator(tidy_scene)]
PlaceName = Annotated[Words, AfterValidator(_tidy_place)]
Scanned = Annotated[tuple[Typed, ...], Field(max_length=10_000)]
Digits = Annotated[int, Field(ge=4, le=5), NotBoolean]
Folder = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f]*$")]
Positions = Annotated[list[Annotated[int, Field(ge=1, le=10**9), NotBoolean]], Field(max_length=1000)]


class NewNumbers(Model):
    """Which numbers to issue, and how many."""

    series: Series = about(
        "Series", "PM for remains, AM for a missing person, or worksite for worksite IDs.", argument=True
    )
    country: Country | None = about(
        "Country calling code", "The calling code, such as 44.", None, metavar="CODE", example="44"
    )
    edition: Annotated[Edition, BeforeValidator(as_text)] | None = like(Mark, "edition")
    sector: Annotated[Typed, AfterValidator(tidy_sector)] | None = about(
        "Sector", "The sector of 2015 or 2020 worksite IDs: C gives C-1 onward.", None, metavar="CODE", example="C"
    )
    team: Annotated[Typed, AfterValidator(_tidy_team)] | None = about(
        "Team", "The team whose worksite IDs they are, such as AUS01.", None, metavar="ID", example="AUS01"
    )
    scene: SceneCode | None = about("Scene", "The scene of a PM number, such as A.", None, metavar="CODE", example="A")
    count: Count = about("How many", "How many numbers.", 1, example="1")
    digits: Digits | None = about(
        "Digits", "4, or 5 if 10,000 may be reached. It is remembered.", None, choices=lambda: (4, 5)
    )

    @model_validator(mode="after")
    def _check_fields_suit_series(self) -> Self:
        if self.series == WORKSITE:
            self._check_id_suits_edition()
            self._refuse(["country", "scene", "digits"])
        elif not self.country:
            raise FieldError(NEEDED, "country")
        else:
            self._refuse(["team", "sector", "edition"])
        if self.series == "AM" and self.scene:
            raise FieldError(Message("am-has-no-scene", "AM numbers have no scene. Leave it out."), "scene")
        return self

    def _check_id_suits_edition(self) -> None:
        """Raise FieldError unless there is a sector for 2015 and 2020 (Manual B §4.8), or a team for 2027."""
        edition = self.edition or station_edition()
        if self.sector and edition == "2027":
            fault = Message("sector-in-2027", "A 2027 worksite ID has no sector. Give `team`, and leave this out.")
            raise FieldError(fault, "sector")
        if not self.sector and edition in ("2015", "2020"):
            fault = Message(
                "sector-needed",
                "In the {edition} edition, a worksite ID has a sector and a number. Give the sector, such as C. "
                "For a team's own IDs, give `edition` 2027.",
                edition=edition,
            )
            raise FieldError(fault, "sector")
        if not (self.sector or self.team):
            raise FieldError(NEEDED, "team")

    @property
    def prefix(self) -> str:
        """What stands before the serial: a worksite's sector or team, or a country."""
        return self.sector or self.team or self.country or ""

    def _refuse(self, names: list[str]) -> None:
        """Raise FieldError if any of these fields is given."""
        for name in names:
            if getattr(self, name):
                raise FieldError(_not_for_series(self.series), name)


class Order(NewNumbers):
    """New numbers, and the labels to print for them if a printer is named."""

    printer: Words | None = about("Printer", "Print on this printer.", None, metavar="NAME")
    template: TemplateName | None = like(Tag, "template")
    set: TemplateName | None = about(
        "Set",
        "A set of labels for each number, such as recovery.",
        None,
        metavar="NAME",
        choices=lambda: template_files("sets"),
    )
    language: Language = like(Tag, "language")
    copies: Copies = like(Tag, "copies")
    band: Flag = like(Tag, "band")
    related: Related = like(Tag, "related")
    also: LocalCodes = like(Tag, "also")
    fields: Fields = like(Tag, "fields")
    compact: Flag = like(Worksite, "compact")
    layout: Layout = Field(default_factory=Layout)

    @model_validator(mode="after")
    def _check_labels_suit_series(self) -> Self:
        if self.series == WORKSITE:
            self._refuse(["template", "set", "band", "related", "also", "fields"])
        else:
            self._refuse(["compact"])
        if self.set and self.template:
            fault = Message("set-and-template", "A set names its own templates. Give one or the other.")
            raise FieldError(fault, "set")
        check_codes_are_of_one(self.also, self.count)
        return self


def request_of(model: type[M], fields: object, place: Place) -> M:
    """Return the request that a user's fields make, or raise InputError with its faults at that place."""
    return validate(model, fields, place, {name: list_setting(name) for name in ("extra_prefixes", "extra_teams")})


def order_of(fields: object, place: Place) -> Order:
    """Return the order that a user's fields make, or raise InputError with its faults at that place."""
    return request_of(Order, fields, place)


class Correction(Model):
    """What to put right about one number."""

    fields: Annotated[dict[Words, Words | Literal[""]], Field(max_length=20)] = about(
        "Lines to put right",
        "The right text of a line, such as place=Hall 3. No text clears it.",
        {},
        alias="field",
        metavar="NAME=TEXT",
        example="place=Hall 3",
    )
    related: Related = like(Tag, "related")
    also: LocalCodes = like(Tag, "also")
    remove: Annotated[tuple[Words, ...], Field(max_length=20)] = about(
        "Numbers to take off", "A related number or a local code that was a mistake.", (), metavar="ID"
    )
    reason: Words | None = about("Reason", "Why.", None)

    @model_validator(mode="after")
    def _check_changes_something(self) -> Self:
        if not (self.fields or self.related or self.also or self.remove):
            fault = Message("nothing-to-correct", "Say what to put right: `fields`, `related`, `also` or `remove`.")
            raise FieldError(fault)
        return self


class Renumbering(Model):
    """Which body of a clash gets a new number, and where its new labels are printed."""

    body: Annotated[int, Field(ge=1, le=1000), NotBoolean] | None = about(
        "Which body", "Which body, from 1. Unless given, it is the one with that scene, or this station's own.", None
    )
    released_to: Words | None = about(
        "Released to", "If a body with this number has left: who received this one, or none.", None, metavar="NAME"
    )
    reason: Words | None = like(Correction, "reason")
    printer: Words | None = like(Order, "printer")
    set: TemplateName | None = like(Order, "set")
    layout: Layout = Field(default_factory=Layout)


class Scans(Model):
    """What was scanned or typed at one place: numbers, local codes or the rescuers' references."""

    place: PlaceName
    numbers: Scanned


class Release(Model):
    """Who receives a body, and the scans of its tag, its bag and its papers."""

    to: Words
    numbers: Scanned
    overrule: Words | None = Field(None, description="If two bodies had the number: how you know which this is.")

    @model_validator(mode="after")
    def _check_receiver_and_scans(self) -> Self:
        if looks_like_number(self.to):
            fault = Message("not-receiver", "{text!q} is a number. Name whoever receives the body.", text=self.to)
            raise FieldError(fault, "to")
        if len(self.numbers) < _SCANS_TO_RELEASE:
            fault = Message("three-scans", "Three scans are needed: the tag, the bag and the papers.")
            raise FieldError(fault, "numbers")
        return self


def _seen_field() -> Any:
    return about("Version", "The version that a person was shown. If it has changed, it refuses.", None, json_only=True)


class SiteDecision(Model):
    """What goes with a person's word on a site."""

    reason: Words | None = like(Correction, "reason")
    seen: Typed | None = _seen_field()


def _split_if_typed(row: object) -> object:
    return split_row(row) if isinstance(row, str) else row


_SiteValue = Literal["triage", "arrow", "missing", "rescued", "recovered", "note", "compact", "edition"]


class SiteCorrection(SiteDecision):
    """What to take off a site."""

    remove_rows: Annotated[tuple[Annotated[Row, BeforeValidator(_split_if_typed)], ...], Field(max_length=100)] = about(
        "Rows to take off", "A row that was a mistake.", (), alias="remove_row", metavar='"TEAM ASR DATE"'
    )
    remove_hazards: Annotated[tuple[Words, ...], Field(max_length=100)] = about(
        "Hazards to take off", "A hazard that was a mistake, or is gone.", (), alias="remove_hazard"
    )
    clear: Annotated[tuple[Annotated[_SiteValue, LowerCase], ...], Field(max_length=20)] = about(
        "Values to take off", "A value to take off, such as triage, missing or note.", (), metavar="NAME"
    )


class SiteDrawing(Model):
    """What to draw of a site."""

    update: Flag = about("Only what has changed", "Draw only what has changed since it was last painted.", False)
    freehand: Flag = like(Worksite, "freehand")
    form: Annotated[Literal["triage", "report"], LowerCase] | None = about(
        "Form", "Draw its triage or report form.", None, metavar="FORM"
    )
    paper: Annotated[Literal["a4", "letter"], LowerCase] = like(Form, "paper")
    language: Language | None = about(
        "Language of captions", "The captions' language; that of its wall unless given.", None, metavar="CODE"
    )
    copies: Copies = like(Mark, "copies")
    layout: Layout = Field(default_factory=Layout)

    @model_validator(mode="after")
    def _check_form_is_whole(self) -> Self:
        check_not_both(self, "update", "form")
        check_not_both(self, "freehand", "form")
        if self.paper != "a4" and not self.form:
            raise FieldError(Message("paper-needs-form", "This goes only with `form`. For a box, use `tile`."), "paper")
        return self

    @property
    def is_for_wall(self) -> bool:
        """Whether it is at true size. A form, a card or a sticker is not."""
        return not (self.form or self.layout.fit or self.layout.sheet or self.layout.label)


class Painting(Model):
    """Which marking a wall now shows. It need not be said unless the site has changed since it was drawn."""

    as_drawn: Flag = about("As it was drawn", "The wall shows what was last drawn here, and nothing newer.", False)
    as_now: Flag = about("As it is now", "The wall shows all that the log says now.", False)
    seen: Typed | None = _seen_field()

    @model_validator(mode="after")
    def _check_one_marking(self) -> Self:
        check_not_both(self, "as_drawn", "as_now")
        return self


class IncidentName(Model):
    """An incident's name. To open one, its number will do."""

    name: Words


class BlockRequest(NamedTuple):
    """A block as a person typed it."""

    block: str
    where: str  # its option, for messages
    overrule: str | None = None  # their reason for taking it even if it seems to be in use


class ImportOptions(Model):
    """How to import other stations' files. Its flags also come from a form, as text."""

    encoding: Annotated[str, AfterValidator(check_encoding)] | None = about(
        "Encoding", "Such as cp1251.", None, metavar="NAME"
    )
    dry_run: bool = about("Only try it", "Change nothing, and tell what the import would do.", False)
    same_incident: bool = about(
        "It is the same incident", "It is of this incident, whatever it is called there.", False
    )


class Resolution(Model):
    """A person's word on a job's uncertain labels, by their positions from 1."""

    came_out: Positions = Field(default_factory=list, description="Uncertain labels that a person has in hand.")
    again: Positions = Field(default_factory=list, description="Those that did not come out, to print again.")
    emptied: Flag = Field(default=False, description="A person has made sure that the printer holds none of the job.")

    @model_validator(mode="after")
    def _check_names_a_label(self) -> Self:
        if not (self.came_out or self.again):
            fault = Message("no-label-named", "No label is named. Give positions in came_out or again.")
            raise FieldError(fault, "came_out")
        return self


def _country_to_find(text: str) -> str:
    """Tidy a country without judging it, as another station may have allowed what this one does not."""
    return text.strip().upper().removeprefix("+")


class Filter(Model):
    """Which numbers to list. Names and text match in part, whatever their case or accents."""

    series: Series | None = about("Series", "PM, AM or worksite.", None, metavar="SERIES")
    country: Annotated[Typed, AfterValidator(_country_to_find)] | None = about(
        "Country calling code", "The calling code, such as 44.", None, metavar="CODE"
    )
    scene: SceneCode | None = about("Scene", "The scene.", None, metavar="CODE")
    state: Annotated[NumberState, LowerCase] | None = about(
        "State", "issued, taken, recorded, tagged, void or clash.", None, metavar="STATE"
    )
    station: Words | None = about("Station", "Part of the name of the station that issued it.", None)
    operator: Words | None = about("Operator", "Part of the name of the person who issued it.", None)
    search: Words | None = about("Search", "Part of its number, place, note or a related number.", None)
    at: PlaceName | None = about("Where it is now", "The place where it was last tracked.", None, metavar="PLACE")


def _check_writable(folder: str) -> str:
    try:
        check_target(home() / Path(folder).expanduser() / "backup")
    except InputError as error:
        raise FieldError(error.problems[0].message) from None
    except RuntimeError:  # a ~name that is nobody's
        raise ValueError(folder) from None
    return folder


class Preferences(Model):
    """Null removes a setting, and one that is left out stays."""

    work: Literal["mortuary", "team"] | None = about("Your work", "It decides where the page opens.", None)
    language: Annotated[Typed, AfterValidator(check_language)] | None = about(
        "Language", "Of messages and the page.", None, choices=languages
    )
    incident: Words | None = about(
        "Incident", "Its name, which goes on the tags that have room.", None, example="Pisco 2027"
    )
    operator: Words | None = about("Your name", "It is recorded with all that is done here.", None)
    station: Words | None = about("This laptop's name", "It is shown in lists and merges.", None, example="Morgue 2")
    country: Country | None = like(NewNumbers, "country")
    scene: SceneCode | None = like(NewNumbers, "scene")
    team: Words | None = about("Team", "The team's ID, such as AUS-1.", None, example="AUS-1")
    edition: Literal["2015", "2020", "2027"] | None = like(Mark, "edition")
    backup_folder: Annotated[Folder, AfterValidator(_check_writable)] | None = about(
        "Folder for automatic backups", "Best on another disk.", None, example="E:\\backups"
    )
    extra_teams: Annotated[tuple[Words, ...], Field(max_length=200)] | None = about(
        "Other teams", "National or volunteer teams, which have no Olympic code.", None, example="FRNSW", rare=True
    )
    extra_prefixes: Annotated[tuple[Words, ...], Field(max_length=200)] | None = about(
        "Other prefixes", "Letters to accept in place of a calling code.", None, example="KES", rare=True
    )
    per_scene: Flag | None = about(
        "Each scene starts at 0001", "One serial may then be in two scenes.", None, rare=True
    )
