"""The settings that the register reads."""

import re
from typing import Annotated

from pydantic import AfterValidator

from markings.ids.text import tidy_code
from markings.messages import FieldError, Message, Place
from markings.station.ranges import Range
from markings.station.requests import Digits
from markings.storage.home import at_setting, settings, settings_path
from markings.validation.model import Flag, Model, Typed, Words, validate


def parse_block(text: str) -> Range:
    """Return the serials of a block typed as 500-999, or raise FieldError."""
    ends = re.fullmatch(r"([0-9]{1,5})-([0-9]{1,5})", tidy_code(text))
    if not ends or not 0 < int(ends[1]) <= int(ends[2]):
        fault = Message(
            "not-block", "{text!q} is not a block. Write its first and last serial, such as 500-999.", text=text
        )
        raise FieldError(fault)
    return Range(int(ends[1]), int(ends[2]))


def _tidy_block(text: str) -> str:
    return str(parse_block(text))


class Numbering(Model):
    """The [numbering] settings."""

    block: Annotated[Typed, AfterValidator(_tidy_block)] | None = None
    digits: Digits | None = None
    per_scene: Flag = False


def read_numbering() -> Numbering:
    """Return the [numbering] settings, or raise InputError."""
    return validate(Numbering, settings().get("numbering", {}), Place(at_setting("numbering")))


class Names(Model):
    """Who is at work, and where. Both go into each event."""

    operator: Words | None = None
    station: Words | None = None


def read_names() -> Names:
    """Return the operator's and the station's names from the settings, or raise InputError."""
    given = {name: value for name, value in settings().items() if name in Names.model_fields}
    return validate(Names, given, Place(str(settings_path())))
