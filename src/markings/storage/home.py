"""Where things are kept: the bundled data, and the user's MARKINGS_HOME with its settings and templates."""

import codecs
import os
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from markings.messages import InputError, Message, Problem, listing, suggest, system_reason
from markings.storage.held import once_free

# DATA has fonts/ and templates/. A wheel carries them inside the package, and a checkout has them beside src/.
_PACKAGE = Path(__file__).parents[1]
DATA = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1]

PRACTICE = "markings-practice"  # the name of the practice station's folder, within the real station's

SETTINGS = (  # the keys that may stand at the top level of markings.toml
    "operator",
    "station",
    "incident",
    "logo",
    "practice",
    "language",
    "edition",
    "fonts",
    "extra_prefixes",
    "extra_teams",
    "numbering",
    "page",
    "backup",
    "printers",
    "sources",
    "network",
)
_FILE_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)[^\W\d_][\w-]{0,79}")  # Windows keeps those for devices


def home() -> Path:
    """Return the folder that MARKINGS_HOME names, or else the system's place for this user's data. It may not exist."""
    return _home(os.environ.get("MARKINGS_HOME"))


@cache
def _home(markings_home: str | None) -> Path:
    if markings_home:
        return Path(markings_home).expanduser()
    from platformdirs import user_data_path  # only here, to keep it out of start-up when it is not needed

    return user_data_path("markings", appauthor=False)


def settings_path() -> Path:
    """Return the path of markings.toml, which may not exist."""
    return _join(home(), "markings.toml")


def at_setting(name: str) -> Message:
    """Return the place of a problem with one setting: the settings file, and the setting's name."""
    return listing([settings_path(), name])


@cache
def _join(folder: Path, name: str) -> Path:
    """Return `folder / name`. Making these paths anew would take a tenth of the time of accepting a job."""
    return folder / name


def read_toml(path: Path) -> dict[str, Any]:
    """Return the table in a TOML file. Raise InputError if it cannot be read or is not valid.

    The file is read again only when it has changed, so callers share the table and must not alter it.
    """
    try:
        stat = path.stat()
        return _parse_toml(path, stat.st_mtime_ns, stat.st_size)
    except OSError as error:
        fault = unreadable_message(error)
        raise InputError(Problem(fault, str(path))) from error


def unreadable_message(error: OSError) -> Message:
    """Return the message for a file that the system could not read."""
    return Message("cannot-read", "Cannot be read: {reason}. Check the name.", reason=system_reason(error))


def toml_text(data: bytes) -> str:
    """Return a TOML file's text: UTF-16 if its byte order mark says so, and otherwise UTF-8 with or without one."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    return data.decode("utf-8-sig")


@lru_cache(128)
def _parse_toml(path: Path, _modified: int, _size: int) -> dict[str, Any]:
    """Return the table in a TOML file. The time and size are only part of the cache's key."""
    import tomllib  # only here, to keep it out of start-up when no file is read

    data = once_free(path.read_bytes)
    try:
        return tomllib.loads(toml_text(data))
    except UnicodeDecodeError:
        fault = Message("not-utf8", "Is not UTF-8 text. Save it again as UTF-8.")
        raise InputError(Problem(fault, str(path))) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        fault = Message("not-toml", "Is not valid TOML: {error}.", error=error)
        raise InputError(Problem(fault, str(path))) from None


def settings() -> dict[str, Any]:
    """Return the table in markings.toml, or an empty one if there is no such file. Callers must not alter it.

    Raise InputError if the file is not valid, or a setting is unknown or misplaced. Values are not checked here.
    """
    path = settings_path()
    if not os.path.exists(path):
        return {}
    table = read_toml(path)
    _check_settings_known(table, path)
    _check_settings_at_top(table, path)
    return table


def _check_settings_known(table: dict[str, Any], path: Path) -> None:
    """Raise InputError with a problem for each top-level key that is not a setting."""
    problems = []
    for key in table:
        if key not in SETTINGS:
            fault = Message("not-setting", "{k!q} is not a setting.", k=key).then(suggest(key, SETTINGS))
            problems.append(Problem(fault, str(path)))
    if problems:
        raise InputError(*problems)


def _check_settings_at_top(table: dict[str, Any], path: Path) -> None:
    """Raise InputError if a top-level setting stands under a [heading].

    In TOML, a line that is added at the end of the file belongs to the last heading above it.
    """
    for heading in ("numbering", "backup", "page", "network"):
        section = table.get(heading)
        if not isinstance(section, dict):
            continue
        for key in section:
            if key in SETTINGS:
                fault = Message(
                    "setting-in-table",
                    "{key} stands under [{name}]. Move it to the top of the file.",
                    key=key,
                    name=heading,
                )
                raise InputError(Problem(fault, str(path)))


def is_practice() -> bool:
    """Return whether the settings make this a practice station."""
    return bool(settings().get("practice"))


def list_setting(name: str) -> tuple[str, ...]:
    """Return the items of a setting, or none if it is not set. Raise InputError unless it is a list of text."""
    value = settings().get(name, [])
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        fault = Message(
            "not-text-list", '{value!q} is not a list of text. Write {name} = ["…"].', value=value, name=name
        )
        raise InputError(Problem(fault, at_setting(name)))
    return tuple(value)


def tidy_file_name(typed: str) -> str:
    """Return what a new template, set or sheet is called: in lower case, with hyphens for its spaces.

    Raise InputError unless it could name a file on any system. Accents and other scripts are kept.
    """
    name = "-".join(unicodedata.normalize("NFC", typed).lower().replace("'", " ").replace("’", " ").split())
    if not _FILE_NAME.fullmatch(name):
        fault = Message(
            "not-file-name",
            "{name!q} cannot be a name. Begin with a letter, and use up to 80 letters, digits, spaces and hyphens.",
            name=typed,
        )
        raise InputError(Problem(fault, pointer="/name"))
    return name


def template_files(folder: str) -> dict[str, Path]:
    """Return the TOML files in one folder of templates/, such as "labels", by their names in lower case.

    A user's file takes the place of a bundled one of the same name.
    """
    users_folder = _join(home(), f"templates/{folder}")
    users_files = _toml_files(users_folder) if os.path.isdir(users_folder) else {}
    return _bundled_files(folder) | users_files


@cache
def _bundled_files(folder: str) -> dict[str, Path]:
    return _toml_files(DATA / "templates" / folder)


def _toml_files(folder: Path) -> dict[str, Path]:
    return {path.stem.lower(): path for path in sorted(folder.glob("*.toml"))}
