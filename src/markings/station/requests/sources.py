"""A source's table in markings.toml, and what a person can say of what it brought."""

import os
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from markings.ids import Edition
from markings.layout.options import Layout
from markings.marks.base import Copies, Language, Mark
from markings.marks.tag import Tag, TemplateName
from markings.messages import FieldError, Message
from markings.readers.options import Reading
from markings.station.requests import Country, Folder, NewNumbers, Order, SceneCode
from markings.storage.home import home
from markings.validation.controls import about, like
from markings.validation.model import NEEDED, LowerCase, Model, NotBoolean, Words, as_text, upper_case

Action = Literal["print", "issue", "site"]
_FOR_LABELS = ("printer", "template", "language", "copies", "layout")
_OPTIONS: dict[Action, tuple[str, ...]] = {  # that only some actions heed
    "print": (*_FOR_LABELS, "kind", "edition"),
    "issue": (*_FOR_LABELS, "series", "country", "scene", "set"),
    "site": ("kind", "edition"),
}
_NEEDED: dict[Action, tuple[str, ...]] = {"print": ("printer",), "issue": ("printer", "country"), "site": ()}


class SourceSettings(Reading):
    """A named way in for lists: how to read them, and what to do with each record."""

    action: Annotated[Action, LowerCase] = about(
        "For each record", "print its mark, issue a number, or add it to a site.", "print"
    )
    key: Words | None = about(
        "Key", "The column that tells one record from another, such as globalid.", None, example="globalid"
    )
    folder: Folder | None = about(
        "Folder to watch", "Files that are put there are read, and then moved.", None, example="inbox"
    )
    printer: Words | None = like(Order, "printer")
    series: Annotated[Literal["PM", "AM"], BeforeValidator(upper_case)] = about("Series", "PM or AM.", "PM")
    country: Country | None = like(NewNumbers, "country")
    scene: SceneCode | None = like(NewNumbers, "scene")
    set: TemplateName | None = like(Order, "set")
    template: TemplateName | None = like(Tag, "template")
    edition: Annotated[Edition, BeforeValidator(as_text)] | None = like(Mark, "edition")
    language: Language = like(Tag, "language")
    copies: Copies = like(Tag, "copies")
    layout: Layout = Field(default_factory=Layout)

    @model_validator(mode="after")
    def _check_options_suit_action(self) -> Self:
        given = self.model_dump(exclude_defaults=True)
        for name in given:
            if name not in _OPTIONS[self.action] and any(name in names for names in _OPTIONS.values()):
                raise FieldError(Message("not-for-action", "This does not go with that `action`. Leave it out."), name)
        for name in _NEEDED[self.action]:
            if name not in given:
                raise FieldError(NEEDED, name)
        if self.action == "issue" and not self.key:  # two bodies may have records that say just the same
            fault = Message(
                "key-needed", "A source that issues numbers needs a key. Name the column that differs for each record."
            )
            raise FieldError(fault, "key")
        return self

    @property
    def watched_folder(self) -> Path | None:
        """The folder as a whole path. One that is not whole is within MARKINGS_HOME."""
        return home() / Path(os.path.expanduser(self.folder)) if self.folder else None


_RowIds = Annotated[tuple[Annotated[int, Field(ge=1, lt=2**53), NotBoolean], ...], Field(max_length=1000)]


class Seen(Model):
    """The changed records and the lists that a person has looked at, by their `id`."""

    changes: _RowIds = ()
    lists: _RowIds = ()
