"""The files that a backup holds beside the register: all that printing needs."""

from contextlib import suppress
from pathlib import Path, PurePosixPath

import tomlkit

from markings.ids.text import tidy_text
from markings.messages import Message, notify, system_reason
from markings.station.db.database import Database
from markings.storage.home import home, settings_path, toml_text

SETTINGS_FILE = "markings.toml"
_FOLDERS = ("templates", "certificates")  # of MARKINGS_HOME, which are kept whole
_GATHERED = "templates/gathered"  # where a backup keeps the logo and fonts that were elsewhere
_LONGEST_NAME = 255  # bytes, on most file systems


def users_files() -> dict[str, bytes]:
    """Return the settings, templates, printers' certificates, logo and fonts, by their paths within MARKINGS_HOME."""
    files = {}
    for folder in _FOLDERS:
        for path in sorted((home() / folder).rglob("*")):
            if path.is_file():
                files[path.relative_to(home()).as_posix()] = path.read_bytes()
    if settings_path().is_file():
        files[SETTINGS_FILE] = settings_path().read_bytes()
        with suppress(ValueError):  # settings that cannot be read are kept as they are
            _gather_named_files(files)
    return files


def _gather_named_files(files: dict[str, bytes]) -> None:
    """Add each file that the settings name, and have the backup's settings name that copy."""
    document = tomlkit.parse(toml_text(files[SETTINGS_FILE]))
    count_before = len(files)
    if isinstance(logo := document.get("logo"), str):
        document["logo"] = _gather(logo, "logo", files)
    if isinstance(fonts := document.get("fonts"), list):
        document["fonts"] = [_gather(str(font), f"font-{number}", files) for number, font in enumerate(fonts, 1)]
    if len(files) > count_before:
        files[SETTINGS_FILE] = tomlkit.dumps(document).encode()


def _gather(setting: str, stem: str, files: dict[str, bytes]) -> str:
    """Add the file that a setting names, if it is not there. Return the setting that finds it after a restore."""
    if not setting or setting in files:
        return setting
    try:
        path = home() / Path(setting).expanduser()
        data = path.read_bytes()
    except (OSError, RuntimeError) as error:  # the second is a ~name that is nobody's
        reason = system_reason(error) if isinstance(error, OSError) else str(error)
        notify(Message("not-in-backup", "{name!q} is not in the backup: {reason}.", name=setting, reason=reason))
        return setting
    names = (f"{_GATHERED}/{stem}-{turn}{path.suffix}" for turn in range(1, len(files) + 2))
    name = next(name for name in names if name not in files)  # a restored station has gathered files of its own
    files[name] = data
    return name


def is_safe_name(name: str) -> bool:
    """Return whether a backup's file stays in its folder on any system. A backup may have been made by anyone."""
    parts = PurePosixPath(name).parts
    leaves_folder = ".." in parts or "\\" in name or ":" in name
    is_storable = name.isprintable() and all(len(part.encode()) <= _LONGEST_NAME for part in parts)
    return len(parts) > 1 and parts[0] in _FOLDERS and is_storable and not leaves_folder


def packed_incident(db: Database) -> str:
    """Return the incident that a backup's settings name, or "" if it has none that can be read."""
    data = db.value("SELECT CAST(data AS BLOB) FROM backup_files WHERE name = ?", SETTINGS_FILE)
    try:
        return tidy_text(str(tomlkit.parse(toml_text(data or b"")).get("incident") or ""))
    except ValueError:
        return ""
