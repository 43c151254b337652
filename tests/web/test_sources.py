"""Sources over HTTP and from a folder, on a real server."""

import csv
import json
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image
from support import until
from support.measure import scanned

SETTINGS = """
[printers.tags]
driver = "folder"
address = "out"
media = "100x62"
dpi = 203

[sources.bodies]
action = "issue"
printer = "tags"
key = "globalid"
country = "44"
folder = "inbox"
"""
GUID = "8f2c1a77-3b1d-4c55-9e0a-5d6f7a8b9c01"


@pytest.fixture(autouse=True)
def settings(home):
    (home / "markings.toml").write_text(SETTINGS)
    (home / "inbox").mkdir()


def export(count):
    return "GlobalID,Place\n" + "".join(f"k{row},Hall {row}\n" for row in range(1, count + 1))


def results(home):
    reports = sorted(home.glob("inbox/done/*.result.csv"))
    return [list(csv.DictReader(path.read_text("utf-8-sig").splitlines())) for path in reports]


def test_a_webhook_that_fires_many_times_at_once_gets_one_number_and_one_tag(serve, home):
    server = serve()
    webhook = {
        "eventType": "addData",
        "feature": {"attributes": {"globalid": f"{{{GUID.upper()}}}", "place": "Hall 2"}},
    }
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: server.post("/v1/sources/bodies", json=webhook).json(), range(4)))
    assert sorted(answer["records"][0]["state"] for answer in answers) == ["known", "known", "known", "new"]
    assert {answer["records"][0]["number"] for answer in answers} == {"PM44-0001"}
    again = server.post("/v1/sources/bodies", content=f"GlobalID,Place\n{GUID},Hall 2\nk2,Hall 2\n").json()
    assert [(each["state"], each["number"]) for each in again["records"]] == [
        ("known", "PM44-0001"),
        ("new", "PM44-0002"),
    ]
    server.reaches(2, "done")
    assert [scanned(Image.open(path)) for path in sorted(home.glob("out/*.png"))] == [
        "PM44-0001",
        "PM44-0002",
    ]


def test_the_token_may_be_a_basic_password_on_this_route_alone(serve, run):
    token = run("tokens add kobo").out.strip()
    server = serve("--tokens")
    refused = server.post("/v1/sources/bodies", content=export(1))
    assert (refused.status_code, refused.headers["www-authenticate"].split()[0]) == (401, "Basic")
    for wrong in ({"auth": (token, "")}, {"auth": ("kobo", "mk_x")}, {"headers": {"Authorization": b"Basic \xe9=="}}):
        assert server.post("/v1/sources/bodies", content=export(1), **wrong).status_code == 401
    assert server.post("/v1/sources/bodies", content=export(1), auth=("anyone", token)).status_code == 200
    assert server.get("/v1/jobs", auth=("anyone", token)).status_code == 401


def test_a_refusal_waits_for_a_person_and_wrong_settings_ask_for_another_try(serve, home):
    server = serve()
    assert server.post("/v1/sources/bodies", content="Place\nHall 2\n").status_code == 422
    assert server.post("/v1/sources/bodies?copies=2", content=export(1)).status_code == 422
    assert server.post("/v1/sources/other", content=export(1)).status_code == 404
    for _ in range(7):
        server.post("/v1/sources/bodies", content=export(1))
    lists = server.get("/v1/sources").json()["sources"][0]["lists"]
    assert [bool(each["faults"]) for each in lists] == [False] * 5 + [True] * 2
    assert server.get("/v1/register").json()["from_sources"] == 2
    server.post("/v1/sources/bodies/seen", json={"lists": [lists[-1]["id"]]})
    assert server.get("/v1/register").json()["from_sources"] == 1
    (home / "markings.toml").write_text(SETTINGS.replace('printer = "tags"', 'printer = "gone"'))
    assert server.post("/v1/sources/bodies", content=export(2)).status_code == 503


def test_dropped_files_are_moved_with_their_numbers_or_their_reasons(serve, home):
    (home / "markings.toml").write_text(f'language = "es"\n{SETTINGS}')
    serve()
    (home / "inbox" / "bad.csv").write_text("GlobalID,Place\nk9,Hall 9\n,Hall 2\n")
    (home / "inbox" / "export.csv.part").write_text(export(9))
    for count in (2, 3):
        (home / "inbox" / "export.csv").write_text(export(count))
        until(lambda: len(list(home.glob("inbox/done/* export.csv"))) == count - 1)  # noqa: B023
    assert [(row["key"], row["state"], row["number"]) for row in results(home)[1]] == [
        ("k1", "known", "PM44-0001"),
        ("k2", "known", "PM44-0002"),
        ("k3", "new", "PM44-0003"),
    ]
    (reasons,) = home.glob("inbox/refused/* bad.csv.txt")
    assert "bad.csv, fila 3: Aquí no hay clave" in reasons.read_text("utf-8-sig")
    assert reasons.with_suffix("").exists()
    assert [path.name for path in home.glob("inbox/*.*")] == ["export.csv.part"]


@pytest.mark.soak
def test_a_kill_at_any_moment_neither_repeats_a_record_nor_loses_one(serve, home, run, length):
    chance, rounds = random.Random(27), length(3, 12)
    (home / "inbox" / "working").mkdir()
    for turn in range(1, rounds + 1):
        (home / "inbox" / "working" / f"{turn:02} export.csv").write_text(export(turn * 30))
        server = serve()
        time.sleep(chance.uniform(1.2, 2.6))
        server.kill()
    serve()
    until(lambda: not list(home.glob("inbox/working/*")), 120)
    given = {(row["key"], row["number"]) for report in results(home) for row in report}
    assert given == {(f"k{row}", f"PM44-{row:04}") for row in range(1, rounds * 30 + 1)}
    assert len([json.loads(line) for line in run("register list --json").out.splitlines()]) == rounds * 30
