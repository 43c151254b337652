import io
import json
import os
import sys
from importlib import import_module
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from support.station import PRINTERS, Server, Station, set_printers
from support.virtual import World

from markings import cli

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


if os.name == "nt" and os.environ.get("WINEPREFIX"):
    vars(import_module("_winapi")).pop("CopyFile2", None)  # which Wine 8 lacks; shutil then copies by itself

# These take longest. They start first, so that no worker is left to finish one alone.
SLOW_FILES = ("test_endurance", "test_page", "test_promises", "test_docs", "test_simulated")


def pytest_addoption(parser):
    parser.addoption("--full-length", action="store_true", help="Run the soaks at full length, as scripts/soak does.")


def pytest_collection_modifyitems(items):
    def rank(item):
        ranks = [index for index, name in enumerate(SLOW_FILES) if item.path.name.startswith(name)]
        return ranks[0] if ranks else len(SLOW_FILES)

    items.sort(key=rank)


def pytest_runtest_setup(item):
    if os.name != "posix" and item.get_closest_marker("posix"):
        pytest.skip("this needs a POSIX system")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has its own MARKINGS_HOME and working folder."""
    for name in ("home", "work"):
        (tmp_path / name).mkdir()
    monkeypatch.setenv("MARKINGS_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.setenv("BROWSER", "true")  # which opens nothing
    if not os.environ.get("WINEPREFIX"):
        monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-cups"))  # so that this machine's own is never asked
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "home"


@pytest.fixture
def length(request):
    """Chooses how long a soak is: short in scripts/test, and full in scripts/soak."""
    assert request.node.get_closest_marker("soak"), "scripts/soak runs only the tests that are marked as soaks"
    return lambda short, full: full if request.config.getoption("--full-length") else short


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs the command in this process. One string is split at its spaces."""
    monkeypatch.setattr("markings.station.printing.worker.RETRY", 0.05)

    def run(words, *more, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return Result(cli.run([*words.split(), *map(str, more)]), *capsys.readouterr())

    return run


@pytest.fixture
def folder(home):
    """A printer named tags, and a function that gives the labels that it has written."""
    set_printers(tags={"driver": "folder", "address": "out", "media": "100x62", "dpi": 203})
    return lambda: sorted((home / "out").glob("*.png"))


@pytest.fixture
def station(run, tmp_path, monkeypatch):
    """Makes more stations. Each has the printers tags, office and off, which is always blocked."""

    def station(name, block=None, settings=""):
        made = Station(tmp_path / name, run, monkeypatch)
        made.folder.mkdir(exist_ok=True)
        (made.folder / "markings.toml").write_text(f'station = "{name}"\n{settings}\n{PRINTERS}', "utf-8")
        if block:
            assert made(f"register block {block}").status == 0
        return made

    return station


@pytest.fixture
def world():
    """Printers in a time of their own."""
    with World().running() as running:
        yield running


@pytest.fixture
def set_up(world):
    """Adds an emulator to the world, and makes it the printer named tags."""

    def set_up(kind, *arguments, settings=None, **options):
        printer = world.add(kind, *arguments, **options)
        set_printers(tags=printer.settings(**settings or {}))
        return printer

    return set_up


@pytest.fixture
def job(run):
    return lambda number=1: json.loads(run(f"jobs show {number} --json").out)


@pytest.fixture
def states(job):
    return lambda number=1: [label["state"] for label in job(number)["labels"]]


@pytest.fixture
def serve():
    """Starts real servers, and ends them."""
    started = []

    def serve(*options):
        started.append(Server(*options))
        return started[-1]

    yield serve
    for server in started:
        server.kill()
