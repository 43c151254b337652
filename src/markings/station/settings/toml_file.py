"""Changes to markings.toml, which keep the user's comments."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import tomlkit
from filelock import FileLock

from markings.messages import Message, notify
from markings.storage.files import write_all
from markings.storage.held import once_free
from markings.storage.home import home, read_toml, settings_path, toml_text


@contextmanager
def editing() -> Iterator[Any]:
    """Give the settings as a document to change, and write it whole at the end. Other processes wait meanwhile."""
    path = settings_path()
    home().mkdir(0o700, parents=True, exist_ok=True)
    with FileLock(home() / "settings.lock", timeout=30):
        text = ""
        if path.exists():
            read_toml(path)  # which refuses a broken file with a clear message
            text = toml_text(once_free(path.read_bytes))
        document = tomlkit.parse(text)
        yield document
        write_all([(path, tomlkit.dumps(document).encode())], private=True)


def set_block(block: str) -> None:
    """Write the station's block into the settings."""
    with editing() as document:
        document.setdefault("numbering", tomlkit.table())["block"] = block


def set_incident(name: str, numbering: dict[str, Any]) -> None:
    """Write the settings that belong to one incident: its name, which may be empty, and all of [numbering]."""
    with editing() as document:
        if name:
            document["incident"] = name
        else:
            document.pop("incident", None)
        if document.get("numbering", {}) != numbering:  # or else it keeps its comments
            document["numbering"] = numbering


def fill_in(data: bytes) -> None:
    """Add the settings of another file that this one lacks. A printer is taken whole, or not at all."""
    try:
        theirs = tomlkit.parse(toml_text(data)).unwrap()
    except ValueError:
        notice = Message(
            "backup-settings-unreadable", "The backup's settings cannot be read, so those here stay as they are."
        )
        notify(notice)
        return
    with editing() as document:
        for name, value in theirs.items():
            ours = document.setdefault(name, value)
            if isinstance(value, dict) and isinstance(ours, dict):
                ours.update({key: inner for key, inner in value.items() if key not in ours})
