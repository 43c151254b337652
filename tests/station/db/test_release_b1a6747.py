"""What release b1a6747 stored, made by its own code: see tests/stored/b1a6747/make.py."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT
from support.station import ISSUE, Station

from markings.station.db.machine import machine_id

STORED = ROOT / "tests/stored/b1a6747"
KNOWN = json.loads((STORED / "known.json").read_text("utf-8"))
EXPORT = (STORED / "export.jsonl").read_bytes()


@pytest.fixture
def moved(run, home, monkeypatch):
    """The stored station, on another computer than the one that made it."""
    shutil.copytree(STORED / "station", home, dirs_exist_ok=True)
    return Station(home, run, monkeypatch)


@pytest.fixture
def a(moved):
    """The stored station, where it always was."""
    witness = moved.folder / "station.json"
    here = {"machine": machine_id(), "folder": os.path.normcase(os.path.realpath(moved.folder))}
    witness.write_text(json.dumps(json.loads(witness.read_text()) | here))
    return moved


def known_rows():
    return {row["number"]: row for row in map(json.loads, KNOWN["answers"]["register list --json"].splitlines())}


def rows_as_released(station):
    """The station's list, without the fields that have been added since."""
    (fields,) = {tuple(row) for row in known_rows().values()}
    return {number: {name: row[name] for name in fields} for number, row in station.rows().items()}


@pytest.mark.parametrize("question", sorted(set(KNOWN["answers"]) - {"register list --json", "register export"}))
def test_its_folder_gives_the_same_answers(a, question):
    assert a(question).out.replace("\\\\", "/") == KNOWN["answers"][question]


def test_its_folder_gives_the_same_lists_with_more_fields(a):
    assert rows_as_released(a) == known_rows()
    heading, *rows = KNOWN["answers"]["register export"].splitlines()
    assert a("register export").out.splitlines() == [f"{heading},incident", *(f"{row},Pisco 2026" for row in rows)]


def test_its_folder_exports_the_same_bytes_and_goes_on(a, serve):
    assert a.export().read_bytes() == EXPORT.replace(b"}", b', "incident": "Pisco 2026"}', 1)
    assert a(ISSUE) == (0, "PM44-0024-A\n", "")
    assert a("tag PM44-0001-A --printer tags").status == a("tag PM44-0500-B --printer tags").status == 2
    assert a("tag PM44-0002-A --printer tags --template marker").status == 0
    assert a("jobs resolve 8 --again 2 --wait 0").status == 1
    assert a("jobs resume 8 --printer tags").status == 0
    assert a.job(8)["counts"] == {"printed": 1, "sent": 2}
    assert serve("--tokens").get("/v1/jobs", headers={"Authorization": f"Bearer {KNOWN['token']}"}).is_success


def test_its_folder_can_be_moved(moved):
    assert "another computer" in moved(ISSUE).err
    assert moved("register moved").status == 0
    assert moved(ISSUE).out == "PM44-0024-A\n"


def test_its_export_imports_whole(station):
    other = station("other")
    assert "PM44-0101" in other("register import", STORED / "export.jsonl").out
    assert rows_as_released(other) == known_rows()
    assert other.export().read_bytes() == EXPORT


def test_its_backup_restores_whole(run, home, monkeypatch):
    restored = Station(home, run, monkeypatch)
    assert restored("register restore --block 1000-1099", STORED / "backup.db").status == 0
    assert rows_as_released(restored) == known_rows()
    assert restored.job(8)["reason"] == "restored"
    assert restored("issue PM --country 44 --template marker --printer tags").out == "PM44-1000\n"


def test_its_backup_imports_whole_and_names_its_incident(station):
    other = station("other")
    assert other("incident new", "Izmir 2027").status == 0
    assert '"Pisco 2026"' in other("register import", STORED / "backup.db").err
    assert other.rows() == {}
    other("register import --same-incident", STORED / "backup.db")
    assert rows_as_released(other) == known_rows()


def test_its_folder_is_kept_whole_behind_a_new_incident(a):
    a("jobs cancel 8")
    rows = a.rows()
    assert a("incident new", "Izmir 2027").status == 0
    assert a(ISSUE).out == "PM44-0001-A\n"
    assert a("incident open", "Pisco 2026").status == 0
    assert a.rows() == rows
    assert a(ISSUE).out == "PM44-0024-A\n"


def test_it_is_not_upgraded_under_an_older_release_that_is_running(a):
    hold_open = (
        "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('SELECT * FROM log'); print(); input()"
    )
    command = [sys.executable, "-u", "-c", hold_open, a.folder / "markings.db"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as older:
        older.stdout.readline()
        refusal = a(ISSUE)
        older.communicate(b"\n")
    assert (refusal.status, refusal.out) == (1, "")
    assert "older version of markings is using" in refusal.err
    assert a(ISSUE).out == "PM44-0024-A\n"
