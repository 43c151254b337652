"""Databases that are lost, old, restored, copied or moved."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from support import ROOT, until
from support.station import ISSUE, numbers, tags

import markings


def deleted(a):
    (a.folder / "markings.db").unlink()


def emptied(a):
    (a.folder / "markings.db").write_bytes(b"")


def older(a):
    shutil.copy("plain.db", a.folder / "markings.db")


def backup_copied_in(a):
    shutil.copy("backup.db", a.folder / "markings.db")


def witness_deleted(a):
    (a.folder / "station.json").unlink()


def witness_damaged(a):
    (a.folder / "station.json").write_bytes(bytes(200))


@pytest.fixture
def a(station):
    """It has issued three numbers. Its two copies know of two, and of a job that waits."""
    a = station("a", "1-499", 'operator = "José Quispe"')
    (a.folder / "templates/labels").mkdir(parents=True)
    shutil.copy(ROOT / "templates/labels/bag.toml", a.folder / "templates/labels/pouch.toml")
    a(ISSUE)
    a(f"{ISSUE} --printer off --wait 0")
    a("register backup backup.db")
    shutil.copy(a.folder / "markings.db", "plain.db")
    a(ISSUE)
    return a


def mend_printer(station):
    path = station.folder / "markings.toml"
    path.write_text(path.read_text("utf-8").replace("markings.toml/none", "out"), "utf-8")


@pytest.mark.parametrize("mishap", [deleted, emptied, older, backup_copied_in, witness_deleted, witness_damaged])
def test_a_loss_stops_issuing_and_printing_until_an_unused_block_is_taken(a, mishap):
    mishap(a)
    mend_printer(a)
    for words in (ISSUE, ISSUE, "tag PM44-0001-A --printer tags", "register void PM44-0001-A --reason x"):
        status, out, err = a(words)
        assert (status, out) == (1, "")
        assert "markings register block" in err
    with pytest.raises(markings.Failure):
        markings.issue("PM", 44)
    a("jobs resume --wait 0")
    assert a("register moved").status == 1
    assert "1-499" in a("register block 400-799").err
    assert a("register status").status == 1
    assert a("register block 700-799").status == 0
    a("jobs resume --wait 0")
    assert a.printed() == []
    assert a(ISSUE).out == "PM44-0700-A\n"
    assert a("register block 1-499").status == 2


@pytest.mark.parametrize("mishap", [older, backup_copied_in])
def test_looking_up_and_cancelling_work_on_hold_and_do_not_lift_it(a, mishap):
    mishap(a)
    status, out, err = a("register history PM44-0001-A")
    assert status == 0
    assert "José Quispe" in out
    assert "nothing is issued" in err
    assert a("jobs cancel 1").status == 0
    assert a(ISSUE).status == 1


def test_an_older_database_cannot_catch_up_by_importing(a):
    own = a.export()
    older(a)
    a("register import", own)
    assert a(ISSUE).status == 1


def test_a_database_that_is_older_only_in_its_queue_is_noticed(a):
    a("side 1 --fit a4 --printer office --wait 0")
    shutil.copy(a.folder / "markings.db", "plain.db")
    a("jobs cancel 2")
    older(a)
    assert "is older" in a(ISSUE).err


def test_the_right_file_put_back_goes_on(a):
    shutil.move(a.folder / "markings.db", "right.db")
    assert a(ISSUE).status == 1
    shutil.move("right.db", a.folder / "markings.db")
    assert a(ISSUE).out == "PM44-0004-A\n"


def test_a_station_with_no_block_remembers_how_far_it_came(station):
    a = station("a")
    a(f"{ISSUE} --count 12")
    deleted(a)
    assert "1-12" in a("register block 5-99").err
    assert a("register block 13-99").status == 0


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_restore_makes_a_new_station_with_all_that_the_old_one_had(a, tmp_path, by_hand):
    new = a.at(tmp_path / "new")
    before = Path("backup.db").read_bytes()
    if by_hand:
        new.folder.mkdir()
        shutil.copy("backup.db", new.folder / "markings.db")
    restore = "register block" if by_hand else "register restore backup.db --block"
    assert new(f"{restore} 400-799").status == 2
    status, _, err = new(f"{restore} 700-799")
    assert status == 0
    assert "Job 1 may have been printed" in err
    assert Path("backup.db").read_bytes() == before
    assert new("register status").out.split()[2] != a("register status").out.split()[2]
    assert (new.job(1)["state"], new.job(1)["reason"]) == ("review", "restored")
    assert new(f"{ISSUE} --printer tags --template pouch").out == "PM44-0700-A\n"
    assert new.rows()["PM44-0700-A"]["operator"] == "José Quispe"
    assert new.hears(a)[::2] == (0, "")
    assert a.hears(new)[::2] == (0, "")
    assert a(ISSUE).out == "PM44-0004-A\n"
    assert new("jobs resume 1 --printer tags").status == 0


def test_a_restored_job_that_the_old_station_printed_is_cancelled_or_is_a_clash(a, tmp_path):
    first, second = a.at(tmp_path / "first"), a.at(tmp_path / "second")
    first("register restore backup.db --block 700-799")
    second("register restore backup.db --block 800-899")
    assert a("jobs resume 1 --printer tags").status == 0
    assert "it came out at another station" in first.hears(a).out
    assert first.job(1)["state"] == "cancelled"
    second("jobs resume 1 --printer tags")
    assert "printed from more than one copy" in second.hears(a).out


def test_cancelling_a_restored_job_does_not_free_its_tag(a, tmp_path):
    new = a.at(tmp_path / "new")
    new("register restore backup.db --block 700-799")
    new("jobs cancel 1")
    assert "may have been printed before" in new("tag PM44-0002-A --printer tags").err


def test_a_restore_keeps_what_the_folder_still_knows(a):
    assert "in working order" in a("register restore backup.db --block 700-799").err
    a("printers add late --driver folder --address late")
    witness_deleted(a)
    assert a("register restore backup.db --block 700-799").status == 0
    assert list(a.rows()) == numbers(1, 3)
    assert "late" in a("printers").out
    assert (a.folder / "markings-replaced.db").exists()


def test_a_restore_over_a_damaged_database_keeps_it(a):
    (a.folder / "markings.db").write_bytes(b"rubbish" * 999)
    assert "register restore" in a(ISSUE).err
    assert a("register restore backup.db --block 3-99").status == 2
    assert a("register restore backup.db --block 700-799").status == 0
    assert (a.folder / "markings-damaged.db").read_bytes() == b"rubbish" * 999
    assert a(ISSUE).out == "PM44-0700-A\n"


@pytest.mark.parametrize("data", [None, b"", b"number\nPM44-0001", "half"])
def test_a_bad_backup_changes_nothing(a, tmp_path, data):
    if data is not None:
        whole = Path("backup.db").read_bytes()
        Path("bad.db").write_bytes(whole[: len(whole) // 2] if data == "half" else data)
    new = a.at(tmp_path / "new")
    status, _, err = new("register restore bad.db --block 700-799")
    assert status == 2
    assert err.startswith("Error: bad.db: ")
    assert list(new.folder.iterdir()) == []


def test_a_backup_cannot_write_outside_the_folder(a, tmp_path):
    with closing(sqlite3.connect("backup.db")) as db, db:
        db.executemany("INSERT INTO backup_files VALUES (?, x'00')", [("templates/../../out",), (f"{tmp_path}/out",)])
    assert a.at(tmp_path / "new")("register restore backup.db --block 700-799").status == 0
    assert not (tmp_path / "out").exists()


def test_the_journal_of_a_killed_station_is_not_played_into_a_backup(a):
    script = (
        "import os\nfrom markings.station.door import Station\nfrom markings.station.requests import Order\n"
        "station = Station()\nstation.numbers.issue(Order(series='PM', country='44'))\nos._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script], input=b"", capture_output=True, check=True)
    backup_copied_in(a)
    done = subprocess.run([sys.executable, "-m", "markings", *ISSUE.split()], input="", capture_output=True, text=True)
    assert "is a backup" in done.stderr
    assert list(a.rows()) == numbers(1, 2)


def test_a_moved_folder_goes_on_after_one_answer(a, tmp_path):
    mend_printer(a)
    moved = a.at(a.folder.rename(tmp_path / "moved"))
    assert "markings register moved" in moved(ISSUE).err
    assert moved("jobs resume --wait 0").status == 1
    assert moved("register moved").status == 0
    assert moved(ISSUE).out == "PM44-0004-A\n"
    assert moved("jobs resume").status == 0
    assert len(moved.printed()) == 1


def test_the_same_path_on_another_machine_is_noticed(a, monkeypatch):
    monkeypatch.setattr("markings.station.db.identity._location", lambda folder: ("another", str(folder.resolve())))
    assert "another computer" in a(ISSUE).err


@pytest.mark.parametrize("ending", ["jsonl", "csv"])
def test_a_copy_that_passed_for_a_move_is_noticed_at_the_next_merge(a, station, tmp_path, ending):
    twin = a.at(shutil.copytree(a.folder, tmp_path / "twin"))
    twin("register moved")
    assert twin(ISSUE).out == a(ISSUE).out
    third = station("third", "900-999")
    third.hears(a)
    assert "was copied" in third.hears(twin).err
    status, out, err = a.hears(twin, ending)
    assert (status, out.count("Clash:")) == (1, 1)
    assert "was copied" in err
    assert a(ISSUE).status == a("register moved").status == 1
    assert a("register block 500-599").status == 0


@pytest.mark.posix  # Windows deletes no open file
def test_a_running_station_stops_when_its_database_goes(a, serve):
    server = serve()
    order = {"series": "PM", "country": "44"}
    assert server.post("/v1/numbers", json=order).status_code == 201
    deleted(a)
    assert server.post("/v1/numbers", json=order).status_code == 503
    assert "deleted or emptied" in a(ISSUE).err


def test_a_station_on_hold_serves_look_ups_and_goes_on_once_it_is_mended(a, serve):
    backup_copied_in(a)
    mend_printer(a)
    server = serve()
    assert server.get("/v1/numbers/PM44-0001-A").json()["source"] == "issued"
    assert "register block" in server.submit(tags(9)).json()["detail"]
    until(lambda: server.get("/v1/jobs/1").json()["reason"] == "register")
    a("register block 700-799")
    assert server.post("/v1/numbers", json={"series": "PM", "country": "44"}).json()["numbers"] == ["PM44-0700"]
    assert a.printed() == []


@pytest.mark.posix  # where a process can be asked to end
def test_the_running_station_keeps_rotating_backups(station, serve, tmp_path):
    stick = tmp_path / "stick"
    a = station("a", "1-499", f"[backup]\nfolder = '{stick}'\nminutes = 0.01\nkeep = 2")
    server = serve()
    until(lambda: "No backup was made" in server.log())
    stick.mkdir()
    (stick / "markings-00000000-1.db").write_text("another station's")
    seen = set(stick.glob("*.db"))
    for _ in range(4):
        a(ISSUE)
        seen |= until(lambda seen=seen: set(stick.glob("*.db")) - seen)
    a(ISSUE)
    server.process.terminate()
    server.process.wait()
    _, _, newest = sorted(stick.iterdir())
    new = a.at(tmp_path / "new")
    new("register restore", newest, "--block", "700-799")
    assert list(new.rows()) == numbers(1, 5)
    assert "never" not in a("register status").out


def test_lost_settings_do_not_lose_the_block(station):
    b = station("b", "500-999")
    (b.folder / "markings.toml").unlink()
    _, out, err = b(ISSUE)
    assert out == "PM44-0500-A\n"
    assert "settings have lost" in err


def test_a_database_on_hold_is_missed_too(a, tmp_path):
    new = a.at(tmp_path / "new")
    new.folder.mkdir()
    backup_copied_in(new)
    new("jobs")
    deleted(new)
    assert "deleted or emptied" in new(ISSUE).err
    assert new("register backup empty.db").status == 1


def test_a_folder_that_has_printed_is_not_new_even_with_no_witness(a):
    deleted(a)
    witness_deleted(a)
    assert "deleted or emptied" in a(ISSUE).err
