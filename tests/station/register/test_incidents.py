"""Each incident has a register of its own, and another's file does not get into it."""

import json
from pathlib import Path

import pytest
from support import until
from support.station import ISSUE, numbers

from markings.station.db import location
from markings.station.settings import toml_file

IZMIR, PISCO = "Izmir 2027", "Pisco 2026"


def file_of(station, ending):
    if ending != "db":
        return station.export(ending)
    assert station("register backup backup.db").status == 0
    return Path("backup.db")


@pytest.fixture
def pisco(station):
    """Last year's station, with two numbers, of which the second is void."""
    made = station("pisco", "1-499", f'incident = "{PISCO}"')
    made(f"{ISSUE} --count 2 --printer tags")
    made("register void PM44-0002-A --reason Wet")
    return made


def test_a_new_incident_is_empty_and_the_old_one_comes_back_whole(pisco):
    before = pisco.export().read_bytes(), pisco.rows(), pisco.job(1)
    assert "keeps its block, 1-499" in pisco("incident new", IZMIR).err
    assert (pisco.rows(), pisco("jobs show 1").status) == ({}, 2)
    assert pisco("register block 500-599").status == 0
    assert pisco(f"{ISSUE} --printer tags").out == "PM44-0500-A\n"
    assert pisco.job(2)["state"] == "done"  # a job's number is never another incident's
    assert f"Incident: {IZMIR}" in pisco("register status").out
    listed = [line.split("  ")[1].strip() for line in pisco("incident list").out.splitlines()[1:]]
    assert listed == [PISCO, IZMIR]

    assert pisco("incident open pisco-2026").out == f"{PISCO} is open. Numbers: 2.\n"
    assert (pisco.export().read_bytes(), pisco.rows(), pisco.job(1)) == before
    assert pisco(ISSUE).out == "PM44-0003-A\n"
    assert pisco("incident open 2").status == 0
    assert pisco(ISSUE).out == "PM44-0501-A\n"


def test_a_new_station_gets_no_nameless_incident(station):
    new = station("new")
    assert "has no block" in new("incident new", IZMIR).err
    assert len(new("incident list").out.splitlines()) == 2


def test_what_would_lose_work_or_repeat_numbers_is_refused(pisco):
    assert "register of" in pisco("incident new", "PISCO 2026").err
    assert "is not one incident" in pisco("incident open Lima").err
    pisco(f"{ISSUE} --printer off --wait 0")
    assert "have yet to print: 2" in pisco("incident new", IZMIR).err
    pisco("jobs cancel 2")
    (pisco.folder / "markings.db").unlink()
    assert "was deleted" in pisco("incident new", IZMIR).err


def test_a_token_that_is_revoked_stays_so_in_every_incident(pisco):
    pisco("tokens add app")
    pisco("incident new", IZMIR)
    before = pisco("tokens").out
    pisco("tokens revoke app")
    revoked = pisco("tokens").out
    pisco("incident open", PISCO)
    assert "app" in before
    assert pisco("tokens").out == revoked != before


def test_a_later_incidents_lost_files_are_noticed(pisco):
    pisco("incident new", IZMIR)
    pisco(ISSUE)
    (pisco.folder / "incidents/open.txt").unlink()
    for command in (ISSUE, "register block 700-799", f"register import {pisco.export()}"):
        assert "incident open" in pisco(command).err
    assert pisco("incident open", IZMIR).status == 0
    assert pisco(ISSUE).out == "PM44-0002-A\n"
    for path in (pisco.folder / "incidents/2").iterdir():
        path.unlink()
    assert "was deleted" in pisco(ISSUE).err


@pytest.mark.parametrize(("module", "step"), [(location, "point_to"), (toml_file, "set_incident")])
def test_a_crash_in_changing_over_leaves_a_hold_with_a_way_on(pisco, monkeypatch, module, step):
    def crash(*_):
        raise OSError(5, "")

    with monkeypatch.context() as patch:
        patch.setattr(module, step, crash)
        assert pisco("incident new", IZMIR).status == 1
    assert "incident open" in pisco(ISSUE).err
    assert pisco("incident open", IZMIR).status == 0
    assert pisco(ISSUE).out == "PM44-0001-A\n"
    assert pisco("incident open", PISCO).status == 0
    assert pisco(ISSUE).out == "PM44-0003-A\n"


@pytest.mark.parametrize("ending", ["jsonl", "csv", "db"])
def test_another_incidents_file_is_refused_until_a_person_says_that_they_are_one(station, pisco, ending):
    izmir = station("izmir", "500-999")
    izmir("incident new", IZMIR)
    file = file_of(pisco, ending)
    refusal = izmir("register import", file)
    assert (refusal.status, izmir.rows()) == (2, {})
    assert all(words in refusal.err for words in (PISCO, IZMIR, "--same-incident"))
    assert izmir("register import --same-incident", file).status == 0
    assert list(izmir.rows()) == numbers(1, 2)
    assert izmir("register import", file).status == 0


def test_a_begun_register_takes_a_book_but_no_export_without_a_name(station):
    izmir, other = station("izmir"), station("other")
    izmir("incident new", IZMIR)
    other(ISSUE)
    assert "names no incident" in izmir.hears(other).err
    Path("book.csv").write_text("PM44-0100\nPM44-0101\n")
    assert izmir("register import book.csv").out.startswith("2 added")


@pytest.mark.parametrize("ending", ["jsonl", "csv"])
def test_any_other_register_refuses_only_what_does_harm(station, pisco, ending):
    izmir = station("izmir", settings=f'incident = "{IZMIR}"')
    assert (izmir.hears(pisco, ending).status, izmir.rows()) == (2, {})  # for its void

    lima = station("lima", "500-999", 'incident = "Lima"')
    lima(ISSUE)
    harmless = izmir.hears(lima, ending)
    assert harmless.status == 0
    assert 'This is of "Lima"' in harmless.err

    cusco = station("cusco", settings='incident = "Cusco"')
    cusco("tag PM44-0500-B --printer tags")
    assert izmir.hears(cusco, ending).status == 2  # for its clash
    assert izmir("register clashes").status == 0


def test_joined_exports_are_each_judged(station, pisco):
    izmir = station("izmir", "500-999")
    izmir("incident new", IZMIR)
    Path("all.jsonl").write_bytes(izmir.export().read_bytes() + pisco.export().read_bytes())
    assert PISCO in izmir("register import all.jsonl").err
    assert izmir.rows() == {}


def test_a_dry_run_tells_what_the_import_does_and_changes_nothing(station, pisco):
    other = station("other")
    other(ISSUE)
    file, before = pisco.export(), other.export().read_bytes()
    tried = other("register import --dry-run", file)
    assert other.export().read_bytes() == before
    assert tried.out.splitlines()[1:] == other("register import", file).out.splitlines()
    assert "Clash: PM44-0001-A" in tried.out

    other("incident new", IZMIR)
    tried = other("register import --dry-run", file)
    assert (tried.status, "2 added" in tried.out, PISCO in tried.err) == (2, True, True)
    other("register import --dry-run --same-incident", file)
    assert other("register import", file).status == 2


def test_a_changed_name_is_said_to_be_the_old_register_and_exports_have_both(pisco):
    settings = pisco.folder / "markings.toml"
    settings.write_text(settings.read_text().replace(PISCO, IZMIR))
    assert f'still the register of "{PISCO}"' in pisco(ISSUE).err
    heading = json.loads(pisco.export().read_text().splitlines()[0])
    assert (heading["incident"], heading["former_names"]) == (IZMIR, [PISCO])


def test_another_incidents_backup_is_not_restored_into_a_begun_register(station, pisco):
    izmir = station("izmir")
    izmir("incident new", IZMIR)
    backup = file_of(pisco, "db")
    assert PISCO in izmir("register restore --block 700-799", backup).err
    izmir("incident new", PISCO)
    assert izmir("register restore --block 700-799", backup).status == 0
    assert izmir(ISSUE).out == "PM44-0700-A\n"
    assert list(izmir.rows()) == [*numbers(1, 2), "PM44-0700-A"]


def test_a_running_server_follows_the_open_incident(pisco, serve):
    order = {"series": "PM", "country": "44", "scene": "A", "printer": "tags"}
    server = serve()
    assert server.post("/v1/numbers", json=order).json()["numbers"] == ["PM44-0003-A"]
    server.reaches(2, "done")
    assert server.post("/v1/incidents", json={"name": IZMIR}).status_code == 201
    assert server.post("/v1/numbers", json=order).json()["numbers"] == ["PM44-0001-A"]
    server.reaches(3, "done")
    file = {"file": ("other.csv", b"number,source,incident\nPM44-0900,issued,Lima\n")}
    assert server.post("/v1/register/import", files=file).status_code == 409
    tried = server.post("/v1/register/import", files=file, data={"dry_run": "true"}).json()
    assert (tried["added"], len(tried["refusals"])) == (1, 1)
    assert server.post("/v1/register/import?same_incident=true", files=file).json()["added"] == 1

    pisco("incident open", PISCO)
    until(lambda: server.get("/v1/register").json()["incident"] == PISCO)
    assert [row["is_open"] for row in server.get("/v1/incidents").json()["incidents"]] == [True, False]
    assert server.post("/v1/numbers", json=order).json()["numbers"] == ["PM44-0004-A"]
    server.reaches(4, "done")
    assert server.log() == ""
