import csv
import io
import itertools
import json
import re
import time
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.station import ISSUE, numbers

from markings.station import ranges
from markings.station.door import Station

ENDINGS = pytest.mark.parametrize("ending", ["jsonl", "csv"])


@pytest.fixture
def a(station):
    return station("a", "1-499", 'operator = "李 明"')


@pytest.fixture
def b(station):
    return station("b", "500-999")


def look_up(number):
    with Station() as station:
        return station.numbers.look_up(number)


@ENDINGS
def test_a_body_that_arrives_before_the_news_is_no_clash(a, b, ending):
    a(f"{ISSUE} --count 2 --printer tags")
    b("tag PM44-0001-A --template bag --printer tags")
    b("tag PM44-0002-A --printer tags --reprint Torn")
    a("register void PM44-0001-A --reason Duplicate")
    status, out, _ = b.hears(a, ending)
    assert status == 0
    assert re.search("Void: PM44-0001-A, at .*: Duplicate", out)
    assert "voided" in b("tag PM44-0001-A --printer tags").err
    assert a.hears(b, ending).status == 0


@ENDINGS
@pytest.mark.parametrize("second", ["PM44-0100-A", "PM44-00100-B", "PM44-0100", "PM44-0100-A-Leg --template part"])
def test_two_first_tags_from_one_book_clash_until_settled(a, b, ending, second):
    for each in (a, b):
        each("register take PM44-0100 --count 3")
    assert b.hears(a, ending).out.startswith("0 added, 3 known already, 0 clashes")
    a("tag PM44-0100-A --printer tags")
    b(f"tag {second} --printer tags")
    a("tag PM44-0101-B --printer tags")
    status, out, _ = b.hears(a, ending)
    assert (status, out.count("Clash:")) == (1, 1)
    assert b("tag PM44-0101-A --printer tags").status == 2
    assert b("register settle PM44-0101 --reason x").status == 2
    assert b("register settle PM44-0100 --reason Renumbered").status == 0
    for one, other, kind in ((b, a, ending), (b, a, "jsonl"), (a, b, "jsonl"), (a, b, ending)):
        assert one.hears(other, kind).status == 0
    assert "Renumbered" in a("register history PM44-0100").out


def test_a_third_body_opens_a_settled_clash_again(station):
    a, b, c = (station(name) for name in "abc")
    for each in (a, b, c):
        each(ISSUE)
    a.hears(b)
    assert "has a clash" in a("tag PM44-0001-A --printer tags").err
    a("register settle PM44-0001-A --reason Unused")
    assert a("tag PM44-0001-A --printer tags").status == a("register clashes").status == 0
    assert a.hears(c).status == 1


@ENDINGS
def test_an_issued_number_that_is_also_in_a_book_clashes(a, b, ending):
    a(ISSUE)
    b("register take PM44-0001")
    b("register void PM44-0002 --reason Lost")
    a(ISSUE)
    assert re.findall("Clash: (.*?)[.]", a.hears(b, ending).out) == ["PM44-0001-A: issued, and also in a book"]


def test_a_cancelled_tag_is_on_no_body(a, b):
    a(f"{ISSUE} --printer off --wait 0")
    b("tag PM44-0001-A --printer tags")
    assert b.hears(a).status == 1
    a("jobs cancel 1")
    assert b.hears(a).status == 0


def test_a_waiting_tag_is_held_when_its_clash_is_learnt(a, b):
    a(f"{ISSUE} --printer off --wait 0")
    b("tag PM44-0001-A --printer tags")
    assert "Held: job 1" in a.hears(b).out
    assert (a.job(1)["state"], a.job(1)["reason"]) == ("review", "clash")
    assert "Job 1 waits for a person" in a("jobs resume").err


def test_a_void_is_news_once_and_its_printed_tag_is_pointed_out(a, b):
    b("tag PM44-0600-B --printer tags")
    a("register void PM44-0600 --reason Spoilt")
    _, out, err = b.hears(a, "csv")
    assert "Void: " in out
    assert "PM44-0600-B is void, but b" in err
    assert "Void: " not in b.hears(a).out


def test_a_reprint_stands_for_its_cancelled_first_tag(a, b):
    a(f"{ISSUE} --printer off --wait 0")
    a("tag PM44-0001-A --printer tags --reprint Stuck")
    a("jobs cancel 1")
    b("tag PM44-0001-A --printer tags")
    assert b.hears(a).status == 1


@ENDINGS
def test_stations_that_number_each_scene_apart(station, ending):
    a, b = (station(name, settings="[numbering]\nper_scene = true") for name in "ab")
    for each, scene in ((a, "A"), (b, "B")):
        each(f"issue PM --country 44 --scene {scene} --printer tags")
        each("register take PM44-0100")
        each(f"tag PM44-0100-{scene} --printer tags")
    a("register void PM44-0001-A --reason Lost")
    assert b.hears(a, ending).status == 0
    states = {number: row["state"] for number, row in b.rows("--search 0001").items()}
    assert states == {"PM44-0001-A": "void", "PM44-0001-B": "tagged"}
    assert b("tag PM44-0100-A --printer tags").status == 2
    assert b("issue PM --country 44 --scene B").out == "PM44-0002-B\n"


def test_in_a_clash_of_scenes_each_body_keeps_its_own_relations(station):
    a, b = station("a"), station("b")
    a("issue PM --country 44 --scene A")
    a("issue PM --country 44 --scene A --related PM44-0001-A")
    b("register block 2-9")
    b("issue PM --country 44 --scene B")
    a.hears(b, "jsonl")
    a("register settle PM44-0002-A --reason Apart")
    assert [look_up(f"PM44-0002-{scene}")["related"] for scene in "AB"] == [["PM44-0001-A"], []]
    assert [a.rows()[f"PM44-0002-{scene}"]["related"] for scene in "AB"] == [["PM44-0001-A"], []]


def test_the_log_carries_everything_through_a_third_station(a, b, station):
    a(f"{ISSUE} --count 2")
    a("tag PM44-0001-A --printer tags --language fr --related PM44-0002-A --field place=Quai --band")
    before = look_up("PM44-0001-A")
    time.sleep(1)
    b.hears(a)
    c = station("c")
    assert "Block: 1-499 is that of a" in c.hears(b).out
    after = look_up("PM44-0001-A")
    assert after == before | {"history": [event | {"job": None, "label": None} for event in before["history"]]}
    content = {"language": "fr", "related": ["PM44-0002-A"], "fields": {"place": "Quai"}, "band": True}
    assert after["labels"] == [{"kind": "tag", "id": "PM44-0001-A", "template": "body"} | content]
    assert {event["who"] for event in after["history"]} == {"李 明"}
    assert c(ISSUE).out == "PM44-1000-A\n"


def test_order_and_repetition_change_nothing(a, b, station):
    a(f"{ISSUE} --count 2 --set recovery --printer tags")
    early = a.export("csv")
    a("register void PM44-0002-A --reason Lost")
    b(f"{ISSUE} --printer tags")
    b("tag PM44-0001-A --printer tags")
    files = [early, a.export(), b.export("csv")]
    logs = set()
    for n, order in enumerate(itertools.permutations(files)):
        c = station(f"c{n}")
        for file in (*order, order[0]):
            c("register import", file)
        logs.add(c.export().read_bytes())
    assert len(logs) == 1
    for ending in ("csv", "jsonl"):
        assert a.hears(a, ending) == (0, "0 added, 2 known already, 0 clashes.\n", "")
    assert a.export().read_bytes() == files[1].read_bytes()


@ENDINGS
def test_another_stations_block_is_refused(a, b, ending):
    b(ISSUE)
    a.hears(b, ending)
    assert a("register block 450-600").status == 2
    assert a("register block").out == "1-499\n"
    path = a.folder / "markings.toml"
    path.write_text(path.read_text("utf-8").replace("1-499", "500-999"), "utf-8")
    assert a(ISSUE)[:2] == (2, "")


def test_blocks_that_overlap_are_told_of_and_not_issued_from(a, station):
    b = station("b", "3-600")
    assert "overlaps 3-600" in a.hears(b).err
    assert "3-600" in a(f"{ISSUE} --count 3").err
    b("register block 500-600")
    a.hears(b)
    assert a(f"{ISSUE} --count 3").out.split() == numbers(1, 3)


def test_an_import_names_the_sheet_that_it_cancels(a, b):
    a(f"{ISSUE} --count 9 --sheet avery-l7165 --printer office --wait 0")
    b("register void PM44-0003-A --reason Lost")
    (line,) = re.findall("Cancelled.*", a.hears(b).out)
    assert re.findall(r"PM44-\d+-A", line) == numbers(3, 3) + numbers(1, 2) + numbers(4, 8)
    assert a.job(1)["counts"] == {"cancelled": 1, "pending": 1}
    assert a("tag PM44-0001-A --printer tags").status == 0


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda text: text[:-40], "line 4: This line is damaged"),
        (lambda text: text[: text.rindex('{"at')], "Has 2 events, and should have 3"),
        (lambda text: text.replace("Lost", "Last"), "line 4: This event is damaged"),
        (lambda text: text.replace('"void"', '"burial"'), 'line 4: This version of markings has no "burial" event'),
        (lambda text: text.partition("\n")[2], "first line is lost"),
        (lambda text: text.replace('register": 1', 'register": 2'), "newer version"),
        (lambda text: '{"kind": "tag", "id": "PM44-0001"}', "not a register's export"),
    ],
)
def test_a_damaged_log_is_refused_whole(a, b, change, said):
    a(ISSUE)
    a("register void PM44-0001-A --reason Lost")
    Path("bad.jsonl").write_text(change(a.export().read_text("utf-8")), "utf-8")
    status, _, err = b("register import bad.jsonl")
    assert (status, b.rows()) == (2, {})
    assert said in err


@pytest.mark.parametrize("reason", ["x;=1+1", "=cmd|x", 'a; "@b', "it;'s", "'-;';+"])
def test_a_reason_is_never_a_formula_and_comes_back_whole(a, b, reason):
    a("register void PM44-0001-A --reason", reason)
    text = a.export("csv").read_text("utf-8-sig")
    assert text.startswith("number,source,origin,at,void,labels\n")
    for separator in ",;":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))] == []
    b.hears(a, "csv")
    assert b.rows()["PM44-0001-A"]["note"] == reason


def test_the_list_filters_and_counts(a, b):
    a(f"{ISSUE} --count 2 --printer tags --set recovery --field", "place=Río Seco")
    b("issue AM --country 31 --count 3")
    a.hears(b)
    a("register void PM44-0002-A --reason Lost")
    counts = {"": 5, "--series am": 3, "--scene a": 2, "--state void": 1, "--station B": 3, "--search rio": 2}
    counts |= {"--operator 明 --state tagged": 1, "--country +44 --station b": 0}
    assert {options: int(a(f"register list --count {options}").out) for options in counts} == counts
    assert a("register list").out.endswith("5 in all, 3 issued, 1 tagged, 1 void\n")
    assert a("register list --state lost").status == 2


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be changed")
def test_the_list_for_the_police_is_text_in_the_users_language_and_zone(a, monkeypatch):
    a("issue PM --country 44 --scene 2 --printer tags --field place==1+1")
    a("issue PM --country 44 --related PM44-0001-2 --template part --printer tags")
    utc = json.loads(a("register list --json").out.splitlines()[0])["at"]
    with monkeypatch.context() as patch:
        patch.setenv("LANGUAGE", "es")
        patch.setenv("TZ", "XXX-05:45")
        time.tzset()
        path = a.export("xlsx")
    time.tzset()
    rows = list(openpyxl.load_workbook(path).active.iter_rows())
    assert {(cell.data_type, cell.number_format) for row in rows for cell in row} == {("s", "@")}
    heading, body, part = ([cell.value for cell in row] for row in rows)
    assert heading[:2] == ["Número", "Estado"]
    assert body[:7] == ["PM44-0001-2", "Etiqueta enviada a una impresora", "2", "=1+1", "PM44-0002", "李 明", "a"]
    assert body[7].endswith(f":{(int(utc[14:16]) + 45) % 60:02} UTC+05:45")
    assert part[4] == "PM44-0001-2"
    assert a("register import", path).status == 2


SPANS = st.tuples(st.integers(1, 30), st.integers(0, 6)).map(lambda pair: ranges.Range(pair[0], sum(pair)))


@given(SPANS, st.lists(SPANS, max_size=5))
def test_ranges_are_sets_of_serials(whole, holes):
    def members(spans):
        return [serial for first, last in spans for serial in range(first, last + 1)]

    assert members(ranges.union(holes)) == sorted(set(members(holes)))
    assert members(ranges.without(whole, holes)) == sorted(set(members([whole])) - set(members(holes)))


def test_cancelling_a_reprint_does_not_forget_a_tag_that_a_csv_file_told_of(a, b):
    a("issue PM --country 44 --scene A --printer tags")
    b.hears(a, "csv")
    b("tag PM44-0001-A --printer off --wait 0 --reprint Torn")
    assert b("jobs cancel 1").status == 0
    assert "second tag for remains" in b("tag PM44-0001-A-Leg --template part --printer tags").err
