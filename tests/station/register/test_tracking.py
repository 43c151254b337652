"""Where each body is, its other numbers, and what the police are told."""

import openpyxl
import pytest
from support.station import ISSUE, numbers

ONE, TWO, THREE = numbers(1, 3)


@pytest.fixture
def a(station):
    made = station("a", "1-499", 'operator = "Night shift"\nincident = "Izmir 2027"')
    made(f"{ISSUE} --count 3 --printer tags")
    return made


@pytest.fixture
def b(station, a):
    made = station("b", "500-999", 'incident = "Izmir 2027"')
    made.hears(a)
    return made


def at(station, place):
    return station("register list --count --at", place).out.strip()


def test_a_move_is_listed_and_has_who_and_when(a):
    assert a("track", "Container 2", ONE, "pm 44 0002 a").out.endswith("There in all: 2.\n")
    assert a("track", "PLACE:Container 21", "-", stdin=f"{TWO}\r\n\r\n{THREE}-DNA\r\n".encode()).status == 0
    assert (at(a, "container-2"), at(a, "Container 21"), at(a, "Container")) == ("1", "2", "0")
    moves = [line for line in a("register history", TWO).out.splitlines() if " track " in line]
    assert [line.rpartition("  ")[2] for line in moves] == ["Container 2", "Container 21"]
    assert all(line.startswith("20") and "Night shift" in line for line in moves)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["Hall", ONE, "PM44-0009-A"], "scan 2: PM44-0009-A is not in this register"),
        (["Hall", ONE, "PM44-0002-B"], "Check the scene"),
        (["Hall", ONE, "2"], "scan 2"),
        ([ONE, TWO], "is not a place"),
        (["Hall"], "No number is given"),
    ],
)
def test_one_bad_scan_records_none(a, words, said):
    before = a.rows()
    result = a("track", *words)
    assert (result.status, a.rows()) == (2, before)
    assert said in result.err


def test_a_body_may_arrive_before_the_news_of_it(a, b):
    b(f"{ISSUE} --printer tags")
    assert "was not in the register" in a("track Hall PM44-0500-A").err
    assert a.hears(b).status == 0
    assert (a.rows()["PM44-0500-A"]["state"], at(a, "Hall")) == ("tagged", "1")


def test_the_later_move_wins_and_two_that_knew_nothing_of_each_other_both_stand(a, b):
    a("track Hall", ONE, TWO)
    b.hears(a)
    b("track Truck", ONE, TWO)
    a("track Cellar", TWO)
    assert TWO in a.hears(b).err
    b.hears(a)
    assert a.rows() == b.rows()
    assert [a.rows()[number]["location"] for number in (ONE, TWO)] == ["Truck", "Truck / Cellar"]
    b("track Cellar", TWO)
    a.hears(b)
    assert (at(a, "Truck"), at(a, "Cellar")) == ("1", "1")


def test_an_audit_tells_what_is_missing_and_what_is_unexpected(a):
    a("track Hall", ONE, TWO)
    a("track Truck", THREE)
    before = a.rows()
    result = a("track --audit Hall", ONE, ONE, THREE, "smudge")
    assert (result.status, a.rows()) == (1, before)
    assert result.out.splitlines()[:3] == [
        "Hall: 1 found, 1 missing, 2 unexpected.",
        f"Missing: {TWO}",
        f"Unexpected: {THREE}. It was last seen at Truck.",
    ]
    assert a("track --audit Hall", TWO, ONE).status == 0


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["Coroner", ONE, ONE, TWO], "not one number"),
        (["Coroner", ONE, ONE, "PM44-0001-B"], "not one number"),
        (["Coroner", ONE, ONE, "AM44-0001"], "not one number"),
        (["Coroner", ONE, ONE], "Three scans"),
        ([ONE, ONE, ONE, ONE], "Name whoever receives"),
        (["Coroner", THREE, THREE, THREE], "is void"),
    ],
)
def test_a_doubtful_release_is_refused(a, words, said):
    a("register void --reason Wet", THREE)
    before = a.rows()
    result = a("track --release", *words)
    assert (result.status, a.rows()) == (2, before)
    assert said in result.err


def test_a_release_merges_and_happens_once(a, b):
    a("track Hall", ONE)
    assert a("track --release Coroner", ONE, f"{ONE}-BAG", "PM44-00001-A").status == 0
    assert "Coroner" in b.hears(a).out
    assert (b.rows()[ONE]["released_to"], at(b, "Hall")) == ("Coroner", "0")
    assert "released already" in b("track --release Family", ONE, ONE, ONE).err
    assert "recorded as back" in b("track Hall", ONE).err
    assert b.rows()[ONE]["released_to"] == ""


def test_the_rescuers_reference_and_a_local_code_each_find_the_body(a, b, serve):
    assert a(f"{ISSUE} --printer tags --related c5/3 --also", "AHJ 001").out == "PM44-0004-A\n"
    b.hears(a)
    server = serve()
    for other in ("C-5/3", "ahj-001"):
        assert list(b.rows(f"--search {other}")) == ["PM44-0004-A"]
        assert " issue " in b("register history", other).out
        assert b("track Hall", other).out.startswith("At Hall: PM44-0004-A")
        assert server.get(f"/v1/numbers/{other}").json()["location"] == ["Hall"]
    assert "also that of PM44-0004-A" in b("register correct", ONE, "--also", "AHJ 001").err
    assert "could be any of these" in b("track Hall", "AHJ 001").err


@pytest.mark.parametrize("options", ["--also X1 --count 2", "--also PM44-0001-A", "--related nowhere/3"])
def test_a_code_that_could_find_the_wrong_body_is_refused(a, options):
    assert a(f"{ISSUE} {options}").status == 2
    assert list(a.rows()) == [ONE, TWO, THREE]


def test_tracking_has_routes(a, serve):
    server = serve()
    assert server.post("/v1/track", json={"place": "Hall", "numbers": [ONE, TWO]}).json()["total"] == 2
    refusal = server.post("/v1/track", json={"place": "Hall", "numbers": [ONE, "x"]}).json()
    assert refusal["errors"][0]["pointer"] == "/numbers/1"
    assert server.post("/v1/track/audit", json={"place": "Hall", "numbers": [ONE]}).json()["missing"] == [TWO]
    assert server.post("/v1/track/release", json={"to": "Coroner", "numbers": [ONE, ONE, TWO]}).status_code == 409
    assert server.post("/v1/track/release", json={"to": "Coroner", "numbers": [ONE] * 3}).json()["numbers"] == [ONE]
    assert [row["number"] for row in server.get("/v1/numbers?at=Hall").json()["numbers"]] == [TWO]


def test_the_list_for_the_police_says_only_what_is_known(a):
    a(f"{ISSUE} -o tags.pdf")
    a(f"{ISSUE} --printer off --wait 0")
    a(f"{ISSUE} --printer tags --template part --related {ONE}")
    a(ISSUE)
    a("issue AM --country 44 --printer tags")
    a("track Hall", ONE, TWO)
    a("track --release Coroner", TWO, TWO, TWO)
    book = openpyxl.load_workbook(a.export("xlsx"))
    heading, *rows = book.active.values
    columns = [heading.index(name) for name in ("Number", "State", "What it is", "Last place", "Released to")]
    assert [[row[column] or "" for column in columns] for row in rows] == [
        ["AM44-0001", "Label sent to a printer", "Missing person", "", ""],
        [ONE, "Tag sent to a printer", "Body", "Hall", ""],
        [TWO, "Released", "Body", "", "Coroner"],
        [THREE, "Tag sent to a printer", "Body", "", ""],
        ["PM44-0004-A", "Tag saved as a file", "Body", "", ""],
        ["PM44-0005-A", "Tag ordered", "Body", "", ""],
        ["PM44-0006-A", "Tag sent to a printer", "Body part", "", ""],
        ["PM44-0007-A", "Issued", "", "", ""],
    ]
    assert book["About"]["A2"].value == "Izmir 2027"


def test_a_code_is_taken_neither_for_a_place_nor_for_another_bodys_serial(a):
    a("register correct", ONE, "--also", "AHJ 001", "--also", "0002")
    assert f"is a code of {ONE}" in a("track", "AHJ 001", TWO).err
    assert "could be any of these" in a("track Hall 0002").err


def test_two_releases_of_one_body_are_told_and_can_be_put_right(a, b):
    a("track --release Coroner", ONE, ONE, ONE)
    b("track --release Family", ONE, ONE, ONE)
    assert "Coroner / Family" in a.hears(b).err
    assert a("track --release Family", ONE, ONE, ONE).status == 0
    assert a.rows()[ONE]["released_to"] == "Family"
