"""Define the fields that every kind of mark has, and the value types that several kinds use."""

import datetime
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from markings.ids import Edition
from markings.ids.date import tidy_date
from markings.ids.team import tidy_team
from markings.ids.worksite import tidy_worksite
from markings.language.catalogues import languages
from markings.language.words import check_captions
from markings.messages import InputError, Problem
from markings.storage.home import at_setting, list_setting, settings
from markings.validation.controls import about
from markings.validation.model import LowerCase, Model, NotBoolean, Typed, as_text, explain_value

MAX_COUNT = 99_999  # the longest run of IDs, and the highest victim number
_EDITIONS: dict[str, Edition] = {edition: edition for edition in get_args(Edition)}

Language = Annotated[Typed, LowerCase, AfterValidator(check_captions)]
Direction = Literal["right", "down-right", "down", "down-left", "left", "up-left", "up", "up-right"]


def from_context(info: ValidationInfo, name: str) -> Any:
    """Return a value of the context that was given to `validate`, or None if it has no such value.

    A mark's context has "edition", "date_order", "extra_prefixes" and "extra_teams".
    """
    return (info.context or {}).get(name)


def edition_of(info: ValidationInfo) -> Edition | None:
    """Return the edition of the mark that is being validated, or None if it names no valid one.

    It comes from the context, because a nested row cannot see its mark's fields.
    """
    return _EDITIONS.get(str(from_context(info, "edition")))


def station_edition() -> Edition | None:
    """Return the edition in the settings, or None if they name none. Raise InputError if it is no edition.

    Today's date never chooses an edition.
    """
    setting = settings().get("edition")
    if setting is None:
        return None
    if str(setting) not in _EDITIONS:
        fault = explain_value("literal_error", setting, {"expected": ", ".join(_EDITIONS)})
        raise InputError(Problem(fault, at_setting("edition")))
    return _EDITIONS[str(setting)]


def _extra_teams(info: ValidationInfo) -> tuple[str, ...]:
    """Return the settings' extra teams, from the context if a list has read them once for all its marks."""
    teams: tuple[str, ...] | None = from_context(info, "extra_teams")
    return list_setting("extra_teams") if teams is None else teams


def _validate_team(text: str, info: ValidationInfo) -> str:
    return tidy_team(text, edition_of(info), _extra_teams(info))


def _validate_worksite(text: str, info: ValidationInfo) -> str:
    return tidy_worksite(text, edition_of(info), _extra_teams(info))


def _validate_date(text: str, info: ValidationInfo) -> str:
    return tidy_date(text, from_context(info, "date_order"))


def _date_as_text(value: object) -> object:
    return value.isoformat() if isinstance(value, datetime.date) else value


Arrow = Annotated[Direction, LowerCase]
TeamId = Annotated[Typed, AfterValidator(_validate_team), Field(examples=["AUS-1"])]
WorksiteId = Annotated[Typed, AfterValidator(_validate_worksite), Field(examples=["C-5"])]
Date = Annotated[Typed, BeforeValidator(_date_as_text), AfterValidator(_validate_date), Field(examples=["19Oct"])]
Copies = Annotated[int, Field(ge=1, le=1000), NotBoolean]
Count = Annotated[int, Field(ge=1, le=MAX_COUNT), NotBoolean]


def count_field() -> Any:
    """Return the `count` field of a kind that can stand for a run of consecutive IDs."""
    return about("Consecutive IDs", "This many consecutive IDs.", 1, example="1", rare=True)


def arrow_field() -> Any:
    """Return the `arrow` field of a kind that can point the way."""
    return about("Arrow", "right, left, up, down, or between: down-left.", None, metavar="WAY")


class Localised(Model):
    """The base of whatever is drawn in one edition of the Guidelines, with captions in one language or two."""

    edition: Annotated[Edition, BeforeValidator(as_text)] | None = about(
        "Edition", "The INSARAG edition: 2015, 2020 or 2027.", None, metavar="YEAR", rare=True
    )
    language: Language = about(
        "Language of captions",
        "The captions' language, such as es; or two, such as ar+en.",
        "en",
        metavar="CODE",
        rare=True,
        choices=languages,
    )


class Mark(Localised):
    """The base of every kind of mark. Each kind narrows `kind` to its name in `KINDS`."""

    kind: str
    copies: Copies = about("Copies", "How many of each.", 1, example="1", rare=True)

    @property
    def name(self) -> str:
        """Return what a person would call this mark in a list of labels."""
        return self.kind

    @property
    def total(self) -> int:
        """Return how many times it is drawn, with its count and copies."""
        count: int = self.__dict__.get("count", 1)  # only some kinds have a count
        return self.copies * count

    def run(self) -> Iterator[Self]:
        """Yield one mark for each ID that `count` asks for, each with a count of 1. Copies are not repeated."""
        yield self

    def first_painted(self) -> Self | None:
        """Return the mark as it was before anything was added to it on the wall, or None if it is not added to."""
        return None

    def tidy(self) -> dict[str, Any]:
        """Return the mark as JSON data, without the fields that are at their defaults."""
        fields = self.model_dump(mode="json", exclude_defaults=True)
        # The fields that all kinds share go last.
        for name in ("edition", "language", "copies"):
            if name in fields:
                fields[name] = fields.pop(name)
        return fields
