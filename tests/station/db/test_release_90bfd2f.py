"""What release 90bfd2f stored, made by its own code: see tests/stored/90bfd2f/make.py."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from support import ROOT
from support.station import ISSUE, Station

from markings.station import door

STORED = ROOT / "tests/stored/90bfd2f"
KNOWN = json.loads((STORED / "known.json").read_text())


@pytest.fixture
def a(run, home, monkeypatch):
    for name in ("markings.db", "markings.toml"):
        shutil.copyfile(STORED / name, home / name)
    return Station(home, run, monkeypatch)


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return list(db.iterdump())


def test_it_opens_whole_and_goes_on(a, serve):
    before = dump(a.folder / "markings.db")
    jobs = [a.job(job) for job in range(1, 7)]
    for label in (label for job in jobs for label in job["labels"]):
        del label["message"]
    assert jobs == [job | {"held": []} for job in KNOWN["jobs"]]
    assert dump(a.folder / "markings-format-1.db") == before
    assert sorted(a.export("csv").read_text("utf-8").splitlines()) == sorted(
        (STORED / "a.csv").read_text("utf-8").replace(*imported_and_issued_times()).splitlines()
    )
    assert a(ISSUE) == (0, "PM44-0007-A\n", "")
    assert a("register clashes").status == 0
    assert a("tag PM44-0001-A --printer tags").status == a("tag PM44-0500-B --printer tags").status == 2
    assert a("tag PM44-0002-A --printer tags").status == 0
    assert a("jobs resume 5 --printer tags").status == a("jobs resolve 6 --came-out 1").status == 0
    server = serve("--tokens")
    headers = {"Authorization": f"Bearer {KNOWN['token']}", "Idempotency-Key": "key-1"}
    assert server.post("/v1/numbers", json=KNOWN["order"], headers=headers).json() == KNOWN["answer"]


def imported_and_issued_times():
    """Format 1 showed an imported number with the time of its import."""
    rows = [(STORED / name).read_text("utf-8").splitlines()[-1].split(",") for name in ("a.csv", "b.csv")]
    return [",".join(row[2:4]) for row in rows]


def test_its_history_and_labels_are_kept(a):
    with door.Station() as station:
        kept = [{name: event[name] for name in KNOWN["history"][0]} for event in station.numbers.history(None)]
    own = [event for event in KNOWN["history"] if event["reason"] != "at another station"]
    assert [event for event in own if event not in kept] == [
        e for e in own if (e["event"], e["reason"]) == ("take", "Mistyped")
    ]
    row = a.rows()["PM44-0001-A"]
    assert (row["place"], row["related"]) == ("Quai", ["PM44-0002-A"])


def test_its_csv_files_import_with_no_false_clash_and_no_void_lost(a, station):
    b = station("b")
    for each in (a, b):
        assert each("register import", STORED / "b.csv", STORED / "a.csv").status == 0
        assert list(each.rows("--state void")) == ["PM44-0003-A", "PM44-0400-A", "PM44-0501-B"]
    assert b.hears(a).status == a.hears(b).status == 0


@pytest.mark.parametrize("by_hand", [False, True])
def test_its_backup_is_known_for_one_and_merges_with_its_original(a, tmp_path, by_hand):
    new = a.at(tmp_path / "new")
    if by_hand:
        new.folder.mkdir()
        shutil.copyfile(STORED / "backup.db", new.folder / "markings.db")
        shutil.copyfile(STORED / "markings.toml", new.folder / "markings.toml")
        assert "is a backup" in new(ISSUE).err
        assert new("register block 200-299").status == 2
        assert new("register block 700-799").status == 0
    else:
        assert new("register restore --block 700-799", STORED / "backup.db").status == 0
    lines = a("register history").out.count("\n")
    assert a.hears(new)[::2] == (0, "")
    assert a("register history").out.count("\n") == lines
    assert a(ISSUE).out == "PM44-0007-A\n"
    assert new.job(5)["reason"] == "restored"


def test_its_backup_imports_whole_however_often(a, station):
    other = station("other")
    other("register import", STORED / "backup.db")
    numbers, lines = list(other.rows()), other("register history").out.count("\n")
    assert other("register import", STORED / "backup.db").out.startswith("0 added")
    assert other("register history").out.count("\n") == lines
    assert numbers == list(a.rows())


def test_the_kept_copy_put_back_is_older(a):
    a(ISSUE)
    shutil.copy(a.folder / "markings-format-1.db", a.folder / "markings.db")
    assert "is older" in a(ISSUE).err


KILLER = """
import os, sys
from markings.station.db.database import Database
from markings.station.opening import open_store

left, run = int(sys.argv[1]), Database.rows

def counted(*arguments):
    global left
    left -= 1
    if not left:
        os._exit(9)
    return run(*arguments)

Database.rows = counted
open_store().close()
print(-left)
"""


def test_a_kill_at_any_point_of_the_migration_loses_nothing(a):
    def killed_after(statements):
        for path in a.folder.iterdir():
            if path.is_file() and path.name != "markings.toml":
                path.unlink()
        shutil.copyfile(STORED / "markings.db", a.folder / "markings.db")
        return subprocess.run([sys.executable, "-c", KILLER, str(statements)], capture_output=True)

    total = int(killed_after(0).stdout)
    whole = a.export("csv").read_bytes()
    for statements in (*range(8, total - 14, 12), *range(total - 14, total + 1, 2)):
        assert killed_after(statements).returncode == 9
        assert a.export("csv").read_bytes() == whole
        assert a(ISSUE) == (0, "PM44-0007-A\n", "")
        assert (a.folder / "markings-format-1.db").exists()
