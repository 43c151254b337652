"""Where each incident's database is, and which one is open.

The first is in MARKINGS_HOME itself, and the later ones are in incidents/2, incidents/3 and so on. Each database knows
whether it is closed. So if the file that names the open one is lost, the station is on hold, and never goes on with
the wrong register.
"""

from pathlib import Path

from markings.storage.files import write_all
from markings.storage.home import home

FIRST = 1
_INCIDENTS = "incidents"
_POINTER = "open.txt"  # in that folder; it holds the open incident's number


def folder_of(incident: int) -> Path:
    """Return the folder of the database of the incident with this number."""
    return home() if incident == FIRST else home() / _INCIDENTS / str(incident)


def open_incident() -> int:
    """Return the number of the incident that is open."""
    try:
        with open(f"{home()}/{_INCIDENTS}/{_POINTER}", "rb") as file:
            return max(FIRST, int(file.read(9)))
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return FIRST


def open_folder() -> Path:
    """Return the folder of the open incident's database."""
    return folder_of(open_incident())


def all_incidents() -> list[int]:
    """Return the number of each incident of this station, oldest first."""
    names = [path.name for path in (home() / _INCIDENTS).glob("*")]
    later = {int(name) for name in names if name.isascii() and name.isdigit()}
    return sorted({FIRST, open_incident(), *later})


def point_to(incident: int) -> None:
    """Have every later connection go to this incident's database."""
    (home() / _INCIDENTS).mkdir(0o700, exist_ok=True)
    write_all([(home() / _INCIDENTS / _POINTER, b"%d\n" % incident)], private=True)
