"""A station to practise on. It has its own folder and register, and the real station's printers and templates."""

import os
import shutil

import tomlkit

from markings.station.settings import toml_file
from markings.storage.home import PRACTICE, home, is_practice, settings

_ALWAYS_THE_REAL_STATIONS = ("printers", "fonts", "extra_prefixes", "extra_teams")
# An exercise's backups must not lie among the real ones, and it must take no real file and let no real phone in.
_NEVER_THE_REAL_STATIONS = ("backup", "sources", "network")


def enter_practice() -> None:
    """Move this process, and those that it starts, to the practice station. They then know nothing of the real one."""
    if is_practice():
        return
    real_home = home()
    real_settings = {name: value for name, value in settings().items() if name not in _NEVER_THE_REAL_STATIONS}
    os.environ["MARKINGS_HOME"] = str(real_home / PRACTICE)
    toml_file.fill_in(tomlkit.dumps(real_settings).encode())
    with toml_file.editing() as document:
        document.update({name: real_settings[name] for name in _ALWAYS_THE_REAL_STATIONS if name in real_settings})
        document["practice"] = True
    if (real_home / "templates").is_dir():
        shutil.copytree(
            real_home / "templates", home() / "templates", copy_function=shutil.copyfile, dirs_exist_ok=True
        )
