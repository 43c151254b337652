"""The settings that the page can change, each with its place in markings.toml."""

from hashlib import sha256
from typing import Any, NamedTuple

import tomlkit

from markings.marks.own_templates import own_folder
from markings.messages import FieldError, InputError, Place, Problem
from markings.scene.pictures import bitmap_of
from markings.station.requests import Preferences
from markings.station.settings import toml_file
from markings.storage.files import write_all
from markings.storage.home import home, settings
from markings.validation.model import validate


class _Location(NamedTuple):
    table: str | None  # None for the top of the file
    key: str


_IN_TABLES = {
    "work": _Location("page", "work"),
    "country": _Location("page", "country"),
    "scene": _Location("page", "scene"),
    "team": _Location("page", "team"),
    "backup_folder": _Location("backup", "folder"),
    "per_scene": _Location("numbering", "per_scene"),
}


def _location(name: str) -> _Location:
    return _IN_TABLES.get(name, _Location(None, name))


def read_preferences() -> dict[str, Any]:
    """Return each field of `Preferences` as it stands in the file, unchecked; or None if it is not there."""
    values = {}
    for name in Preferences.model_fields:
        table_name, key = _location(name)
        table = settings().get(table_name) if table_name else settings()
        values[name] = table.get(key) if isinstance(table, dict) else None
    return values


def change_preferences(fields: object, place: Place) -> None:
    """Write the fields that a user gave into the file, or raise InputError. An empty one removes its setting."""
    changes = validate(Preferences, fields, place).model_dump(mode="json", exclude_unset=True)
    with toml_file.editing() as document:
        for name, value in changes.items():
            table_name, key = _location(name)
            if value in (None, [], False):
                table = document.get(table_name, {}) if table_name else document
                table.pop(key, None)
            else:
                table = document.setdefault(table_name, tomlkit.table()) if table_name else document
                table[key] = value


def set_logo(data: bytes, name: str) -> None:
    """Keep a PNG or JPEG as the logo, or raise InputError. It goes among the templates, so that backups have it."""
    within_home = f"templates/logo.{_ending_of_picture(data, name)}"
    (home() / "templates").mkdir(parents=True, exist_ok=True)
    write_all([(home() / within_home, data)])
    with toml_file.editing() as document:
        document["logo"] = within_home


def keep_picture(data: bytes, name: str) -> str:
    """Keep a PNG or JPEG beside the user's templates. Return its file's name, which no other picture can have."""
    path = own_folder("labels") / f"picture-{sha256(data).hexdigest()[:12]}.{_ending_of_picture(data, name)}"
    path.parent.mkdir(parents=True, exist_ok=True)
    write_all([(path, data)])
    return path.name


def _ending_of_picture(data: bytes, name: str) -> str:
    """Return "png" or "jpg", or raise InputError if a label could not show the file."""
    try:
        bitmap_of(data)
    except FieldError as error:
        raise InputError(Problem(error.message, name, "/file")) from None
    return "png" if data.startswith(b"\x89PNG") else "jpg"


def remove_logo() -> None:
    """Stop putting a logo on labels. Its file stays."""
    with toml_file.editing() as document:
        document.pop("logo", None)
