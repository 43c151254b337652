"""A full disk, a read-only one, and a clock that went back."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from support import until
from support.station import ISSUE, numbers

from markings.station.db.backup import Rotator
from markings.station.opening import open_store

NOBODY = 65534


@pytest.fixture
def a(station):
    made = station("a", "1-499")
    made(f"{ISSUE} --count 2")
    return made


def forked(station, words, before):
    """Runs a command in a copy of this process, which has every module loaded, after it has given up some right."""
    reader, writer = os.pipe()
    child = os.fork()
    if not child:
        try:
            before()
            os.write(writer, json.dumps(station(words)).encode())
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader) as pipe:
        answer = pipe.read()
    os.waitpid(child, 0)
    return json.loads(answer)


@contextmanager
def read_only(folder):
    paths = [folder, *folder.rglob("*")]
    for path in paths:
        path.chmod(0o555)
    try:
        yield
    finally:
        for path in paths:
            path.chmod(0o755)


@pytest.mark.posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("killed", [False, True])
def test_a_read_only_station_says_so_and_can_still_be_read_and_copied(a, station, tmp_path, killed):
    a("register backup warm.db")
    a.export()
    a("register status")
    if killed:  # which leaves its last work in the journal alone
        issue = (
            "import os, markings.cli as c, markings.station.session as s; s.Connection.close = lambda _: os._exit(0)"
        )
        subprocess.run([sys.executable, "-c", f"{issue}; c.run({ISSUE.split()})"], check=True, capture_output=True)
    expected = numbers(1, 3 if killed else 2)

    def unprivileged():
        if os.getuid() == 0:  # who may write anywhere
            os.setuid(NOBODY)

    for folder in (tmp_path, *tmp_path.parents[:3]):
        if folder.stat().st_uid == os.getuid():
            folder.chmod(folder.stat().st_mode | 0o011)
    Path().chmod(0o777)
    with read_only(a.folder):
        status, out, _ = forked(a, "register status", unprivileged)
        assert (status, "Disk: Nothing can be stored" in out) == (1, True)
        assert forked(a, ISSUE, unprivileged)[:2] == [1, ""]
        assert forked(a, "register list --count", unprivileged)[:2] == [0, f"{len(expected)}\n"]
        assert forked(a, "register export -o out.jsonl", unprivileged)[0] == 0
        assert forked(a, "register backup out.db", unprivileged)[0] == 0
    for file in ("out.jsonl", "out.db"):
        other = station(file)
        other("register import", file)
        assert list(other.rows()) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process's files")
def test_a_full_disk_shows_everywhere_until_there_is_room(a, serve):
    import resource

    previous = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    server = serve()
    signal.signal(signal.SIGXFSZ, previous)
    job = server.post("/v1/numbers", json={"series": "PM", "country": "44", "printer": "off"}).json()["job"]
    server.reaches(job, "blocked")
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))

    until(lambda: server.get("/healthz").status_code == 503)
    assert server.get(f"/v1/jobs/{job}").json()["reason"] == "disk"
    assert "Free some disk space" in server.get("/v1/register").json()["disk_fault"]
    assert server.post("/v1/numbers", json={"series": "PM", "country": "44"}).status_code == 503
    assert server.get("/v1/numbers").json()["total"] == 3

    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    until(lambda: server.get("/healthz").status_code == 200)
    assert server.post("/v1/numbers", json={"series": "PM", "country": "44"}).json()["numbers"] == ["PM44-0004"]


@pytest.fixture
def set_clock_back(monkeypatch):
    class LastYear(datetime):
        @classmethod
        def now(cls, tz=UTC):
            return datetime.now(tz) - timedelta(days=365)

    def set_back():
        for module in ("register.event", "register.clock", "db.database", "db.backup"):
            monkeypatch.setattr(f"markings.station.{module}.datetime", LastYear)

    return set_back


def test_a_clock_that_went_back_is_pointed_out_and_upsets_no_history(a, station, set_clock_back):
    b = station("b", "500-999")
    a("track Hall PM44-0001-A")
    b.hears(a)
    set_clock_back()
    assert "Check the date and time" in a("register status").err
    assert "Check the date and time" in a("register void PM44-0002-A --reason Wet").err
    b("track Truck PM44-0001-A")
    a.hears(b)

    def events(number):
        return [line.split()[1] for line in a("register history", number).out.splitlines()[1:]]

    assert (events("PM44-0002-A"), events("PM44-0001-A")) == (["issue", "void"], ["issue", "track", "track"])
    assert a.rows()["PM44-0001-A"]["location"] == "Truck"


def test_a_clock_that_went_back_does_not_upset_the_order_of_backups(station, set_clock_back):
    a = station("a", "1-499", 'backup = { folder = "kept", keep = 2 }')
    (a.folder / "kept").mkdir()
    for turn in range(4):
        if turn == 2:
            set_clock_back()
        a(ISSUE)
        db = open_store()
        Rotator(db).back_up_if_due()
        db.close()
    counts = [station(path.stem)("register import", path).out[0] for path in sorted((a.folder / "kept").iterdir())]
    assert counts == ["3", "4"]
