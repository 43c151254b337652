"""The [sources.NAME] tables of markings.toml."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import tomlkit

from markings.marks.sets import lines_of, tag_set
from markings.marks.template import Templates
from markings.messages import (
    Conflict,
    FieldError,
    InputError,
    Message,
    NotFound,
    Place,
    Problem,
    suggest,
    system_reason,
)
from markings.printers.settings import printer_tables
from markings.readers.headings import IGNORE, parse_user_fields
from markings.station.db.backup import rotation
from markings.station.printing.plans import check_layout, driver_named
from markings.station.requests import Order, order_of, request_of
from markings.station.requests.sources import SourceSettings
from markings.station.settings import toml_file
from markings.storage.home import PRACTICE, at_setting, home, settings

_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,39}")  # it is part of an address, which other tools must be able to write
_STATIONS_OWN_FOLDERS = ("templates", "incidents", "certificates", "network", "locks", PRACTICE)


def source_tables() -> dict[str, Any]:
    """Return the table of each source by name, unchecked. Raise InputError if `sources` is not a table."""
    tables = settings().get("sources", {})
    if not isinstance(tables, dict):
        fault = Message("sources-not-tables", "Write each source as a table, such as [sources.survey].")
        raise InputError(Problem(fault, at_setting("sources")))
    return tables


def table_of(name: str) -> Any:
    """Return a source's table, unchecked, or raise NotFound."""
    tables = source_tables()
    if name not in tables:
        fault = Message("no-such-source", "{name!q} is not a source that is set up.", name=name)
        raise NotFound(fault.then(suggest(name, tables) if tables else None))
    return tables[name]


def find_source(name: str) -> SourceSettings:
    """Return a source's checked settings. Raise NotFound if there is none, and InputError if they are wrong."""
    return checked(name, table_of(name), Place(at_setting(f"sources.{name}")))


def checked(name: str, fields: object, place: Place) -> SourceSettings:
    """Return the settings that these fields make, or raise InputError unless all that they name is there."""
    source = request_of(SourceSettings, fields, place)
    fields_of_columns = parse_user_fields(source.columns).values()
    if source.printer:
        check_layout(source.layout, driver_named(source.printer).roll, source.printer)
    if source.action == "issue":
        order_for(source, {}, place)
        _check_columns_are_used(fields_of_columns, lines_to_fill_in(source), place)
    try:
        if source.template:
            Templates()[source.template]
    except FieldError as error:
        raise InputError(place.problem(error.message, ("template",))) from None
    if source.watched_folder and _is_in_other_use(source.watched_folder.resolve(), name):
        fault = Message(
            "folder-in-other-use",
            "The station uses {folder!q} for something else. Give the source a folder of its own.",
            folder=source.folder,
        )
        raise InputError(place.problem(fault, ("folder",)))
    return source


def _check_columns_are_used(fields: Iterable[str], lines: list[str], place: Place) -> None:
    """Raise InputError if a column is said to hold what a new number has no place for. Its value would be lost."""
    known = [*(f"fields.{line}" for line in lines), "scene", "related", "also", "pm", IGNORE]
    for field in fields:
        if field not in known and field not in lines:
            fault = Message("not-on-these-labels", "These labels have no place for {field!q}.", field=field)
            raise InputError(place.problem(fault.then(suggest(field, known)), ("columns",)))


def order_for(source: SourceSettings, facts: dict[str, Any], place: Place) -> Order:
    """Return the order for one record's number, or raise InputError. `facts` are the record's own fields."""
    shared = {"country", "scene", "printer", "set", "template", "language", "copies", "layout"}
    return order_of(
        {"series": source.series, **source.model_dump(include=shared, exclude_defaults=True), **facts}, place
    )


def lines_to_fill_in(source: SourceSettings) -> list[str]:
    """Return the lines of the labels that a new number gets. Raise InputError if its set cannot be used."""
    if source.set:
        return lines_of(tag_set(source.set))
    return lines_of([source.template or ("file" if source.series == "AM" else "body")])


def _is_in_other_use(folder: Path, name: str) -> bool:
    """Return whether watching a folder would move the station's own files, or read again what a source has moved."""
    if home().resolve().is_relative_to(folder):
        return True
    if any(folder.is_relative_to((home() / own).resolve()) for own in _STATIONS_OWN_FOLDERS):
        return True
    others = [_text_in(table, "folder") for other, table in source_tables().items() if other != name]
    if any(folder.is_relative_to(path) or path.is_relative_to(folder) for path in _whole_paths(others)):
        return True
    outputs = [
        _text_in(table, "address") for table in printer_tables().values() if _text_in(table, "driver") == "folder"
    ]
    return folder in _whole_paths([*outputs, rotation().folder])


def _text_in(table: object, name: str) -> str | None:
    value = table.get(name) if isinstance(table, dict) else None
    return value if isinstance(value, str) and value.isprintable() else None


def _whole_paths(folders: list[str | None]) -> list[Path]:
    return [(home() / os.path.expanduser(folder)).resolve() for folder in folders if folder]


def check_new_name(name: str, *, replace: bool) -> None:
    """Raise InputError unless a source may be saved under this name."""
    if not _NAME.fullmatch(name):
        fault = Message(
            "not-source-name",
            "{name!q} cannot name a source. Use up to 40 small letters a to z, digits and hyphens, such as survey.",
            name=name,
        )
        raise InputError(Problem(fault, pointer="/name"))
    if name in source_tables() and not replace:
        fault = Message("source-exists", "There is a source {name!q} already. Choose another name.", name=name)
        raise Conflict(Problem(fault, pointer="/name"))


def save(name: str, source: SourceSettings, place: Place) -> None:
    """Write a source into the settings, and make its folder."""
    if source.watched_folder and source.folder != _text_in(source_tables().get(name), "folder"):
        try:
            _make_empty_folder(source.watched_folder)
        except FieldError as error:
            raise InputError(place.problem(error.message, ("folder",))) from None
    with toml_file.editing() as document:
        tables = document.setdefault("sources", tomlkit.table(is_super_table=True))
        tables[name] = source.model_dump(mode="json", exclude_defaults=True)


def _make_empty_folder(folder: Path) -> None:
    """Raise FieldError if a folder has files. Were it someone's Downloads, they would all be printed or moved."""
    try:
        folder.mkdir(exist_ok=True)
        has_files = any(path.is_file() and not path.name.startswith(".") for path in folder.iterdir())
    except OSError as error:
        raise FieldError(unusable_folder(folder, error)) from None
    if has_files:
        fault = Message(
            "folder-has-files",
            "{folder!q} has files already, which would all be read and moved. Give an empty or a new folder.",
            folder=folder,
        )
        raise FieldError(fault)


def unusable_folder(folder: Path, error: OSError) -> Message:
    """Return the fault of a watched folder that the system refuses."""
    return Message(
        "folder-unusable",
        "The folder {folder} cannot be used: {reason}. Check its name and its disk.",
        folder=folder,
        reason=system_reason(error),
    )


def remove(name: str) -> None:
    """Take a source out of the settings, or raise NotFound. Its folder stays, and its records stay known."""
    table_of(name)
    with toml_file.editing() as document:
        del document["sources"][name]
