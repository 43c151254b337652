"""Each record is acted on once, and one that has changed waits for a person."""

import io
import json
import random
import sys
import threading

import openpyxl
import pytest

from markings.messages import Conflict, Failure, InputError, Place, collect_notices
from markings.station.door import FolderWatch, Station, take_file
from markings.station.requests import Serving
from markings.station.requests.sources import Seen
from markings.station.sources import actions
from markings.station.sources import folder as watching
from markings.station.sources.memory import Memory

PRINT = {"printer": "tags", "key": "globalid", "columns": {"ref": "id"}}
ISSUE = {"action": "issue", "printer": "tags", "key": "globalid", "country": "44", "scene": "A"}
SITE = {"action": "site", "key": "_id"}


@pytest.fixture
def here(folder):
    with Station() as station, collect_notices():
        yield station


@pytest.fixture
def source(here):
    """Sets the source s up, and gives a function that takes a list and returns each record's state and name."""

    def set_up(fields):
        here.sources.save("s", fields, Place(), replace=True)

        def take(content):
            text = content if isinstance(content, str) else json.dumps(content)
            return [(each["state"], each["name"]) for each in here.sources.take("s", text.encode(), "list")["records"]]

        return take

    return set_up


def labels(station):
    return [label["name"] for job in reversed(station.jobs.newest(999)) for label in station.jobs.get(job)["labels"]]


def codes(error):
    return [problem.code for problem in error.value.problems]


def test_a_record_is_the_same_alone_and_in_an_export_with_other_columns(here, source):
    take = source(PRINT)
    first = {"globalid": "a", "ref": "C-5", "team": "AUS-1", "asr": 2, "date": "2026-10-19", "EditDate": 1}
    assert take(first) == [("new", "C-5")]
    export = "GlobalID,Ref,Team,ASR,Date,EditDate\na,C-5,AUS-1,2,19 Oct,2\nb,C-5,GER-1,3,20 Oct,2\n"
    assert take(export) == [("known", "C-5"), ("new", "C-5")]
    assert len(labels(here)) == 2


def test_a_changed_record_is_printed_only_when_a_person_says_so(here, source):
    take = source(PRINT)
    old, new = {"globalid": "a", "ref": "C-5"}, {"globalid": "a", "ref": "C-5", "hazards": "Gas"}
    assert [take(old), take(new), take(new)] == [[("new", "C-5")], [("changed", None)], [("changed", None)]]
    (change,) = here.sources.state("s")["changes"]
    assert change["differences"] == [{"field": "hazards", "before": "", "now": "Gas"}]
    assert len(labels(here)) == 1
    here.sources.act_on_change("s", change["id"])
    with pytest.raises(InputError):
        here.sources.act_on_change("s", change["id"])
    assert (take(new), len(labels(here)), here.sources.count_waiting()) == ([("known", "C-5")], 2, 0)
    assert (take(old), here.sources.count_waiting()) == ([("changed", None)], 1)  # to go back is a change too


def test_a_key_that_is_used_again_never_gets_the_last_bodys_number(here, source):
    take = source(ISSUE | {"set": "recovery"})
    assert take("globalid,place,related\n1,Hall 2,C-5/3\n") == [("new", "PM44-0001-A")]
    assert here.numbers.look_up("1")["fields"] == {"place": ["Hall 2"]}
    assert here.numbers.look_up("1")["related"] == ["C-5/3"]
    assert take("globalid,place\n1,Beach\n") == [("changed", None)]
    (change,) = here.sources.state("s")["changes"]
    with pytest.raises(Conflict):
        here.sources.act_on_change("s", change["id"])
    here.sources.mark_seen("s", Seen(changes=[change["id"]]))
    assert take("globalid,place\n1,Beach\n") == [("changed", None)]
    assert (len(labels(here)), here.sources.count_waiting()) == (4, 0)


def test_a_number_that_the_tool_has_written_back_is_no_change_and_another_is(source):
    take = source(ISSUE)
    take({"globalid": "a", "scene": "B"})
    assert take({"globalid": "a", "scene": "B", "given": "pm44-0001-b"}) == [("known", "PM44-0001-B")]
    assert take({"globalid": "a", "scene": "B", "given": "PM44-0002-B"}) == [("changed", None)]


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ("globalid,place\nb,Hall 1\n,Hall 2\n", "no-key"),
        ("place\nHall 1\n", "no-key"),
        ("globalid,place\nb,Hall 1\nb,Hall 2\n", "key-twice"),
        ("globalid,place\nb,Hall 1\n1.23E+15,Hall 2\n", "digits-lost"),
        ("globalid,PM number\nb,\nc,PM44-0007\n", "record-has-number"),
        ("globalid,count\nb,1\nc,2\n", "one-number-a-record"),
        ("globalid,scene\nb,A\nc,?!\n", "not-scene"),
        ("globalid,place,sex\nb,School,m\nb,School,f\n", "key-twice"),
        ("globalid,place,pm\nb,School,\nb,School,PM44-0900\n", "key-twice"),
        ({"globalid": "b", "bodies": [{"sex": "m"}, {"sex": "f"}]}, "record-has-group"),
        ({"globalid": "b", "bodies": [{"place": "Hall 1"}, {"place": "Hall 2"}]}, "record-has-group"),
        *(
            (f"globalid,place\nb,Hall 1\n{key},Hall 2\n", "not-key")
            for key in ("TOTAL", "END OF REPORT", "N/A", "NaN", "```")
        ),
    ],
)
def test_a_list_with_one_bad_record_spends_no_number(here, source, rows, code):
    take = source(ISSUE)
    with pytest.raises(InputError) as error:
        take(rows)
    assert codes(error) == [code]
    assert take("globalid\nb\n") == [("new", "PM44-0001-A")]
    assert here.sources.count_waiting() == 1


def test_a_repeated_group_is_one_record_and_goes_into_the_log_of_sites(here, source):
    take = source(SITE)
    visits = [{"visit/team": "AUS-1", "visit/asr": 2, "visit/date": "19Oct"}]
    visits += [{"visit/team": "GER-1", "visit/asr": 3, "visit/date": "20Oct"}]
    assert take({"_id": 7, "worksite": "C-5", "visit": visits}) == [("new", "C-5")]
    assert take({"_id": 8, "worksite": "C-5", "hazards": "Gas", "complete": "yes"}) == [("new", "C-5")]
    mark = here.sites.mark("C-5")
    assert (len(mark["rows"]), mark["hazards"], "complete" in mark) == (2, ["Gas"], False)
    assert here.sources.count_waiting() == 1  # as the line was asked for, and not given


def test_with_no_key_a_mark_is_known_by_what_it_says(here, source):
    take = source({"printer": "tags", "template": "tube"})
    assert take("PM44-0001\n") == [("new", "PM44-0001 tube")]
    assert take([{"kind": "tag", "id": f"PM44-000{n}"} for n in (1, 2)]) == [
        ("known", "PM44-0001 tube"),
        ("new", "PM44-0002 tube"),
    ]
    assert labels(here) == ["PM44-0001 tube", "PM44-0002 tube"]


def test_our_own_marks_may_carry_a_key(source):
    take = source(PRINT)
    assert take({"kind": "tag", "id": "PM44-0001", "globalid": 5}) == [("new", "PM44-0001 body")]
    assert take({"kind": "tag", "id": "PM44-0002", "globalid": "5"}) == [("changed", None)]


def test_a_failure_between_the_work_and_its_memory_leaves_neither(here, source, monkeypatch):
    take = source(ISSUE)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Memory, "keep_list", lambda *_, **__: (_ for _ in ()).throw(KeyboardInterrupt))
        take("globalid\na\nb\n")
    assert (labels(here), take("globalid\nb\n")) == ([], [("new", "PM44-0001-A")])


@pytest.mark.parametrize("seed", range(3))
def test_any_overlapping_lists_give_each_key_one_number(here, source, seed):
    take, chance, given = source(ISSUE), random.Random(seed), {}
    for _ in range(12):
        records = [
            {"globalid": f"k{key}", "place": f"Hall {key}"} for key in chance.sample(range(15), chance.randint(1, 6))
        ]
        as_csv = "place,globalid\n" + "".join(f"{each['place']},{each['globalid']}\n" for each in records)
        as_esri = {"features": [{"attributes": each} for each in records]}
        for record, (state, number) in zip(records, take(chance.choice([records, as_csv, as_esri])), strict=True):
            assert state == ("known" if record["globalid"] in given else "new")
            assert given.setdefault(record["globalid"], number) == number
    assert labels(here) == [f"{number} body" for number in given.values()]
    assert len(set(given.values())) == len(given)


def test_a_list_that_runs_past_the_block_spends_no_number(here, source, run):
    run("register block 1-2")
    take = source(ISSUE)
    with pytest.raises(InputError):
        take("globalid\na\nb\nc\n")
    assert take("globalid\nc\n") == [("new", "PM44-0001-A")]


@pytest.mark.parametrize("text", ["Amman 11118", "Ambon 2", "AMB-12", "PM 3:30", "amx4-7f3k"])
def test_ordinary_text_is_not_taken_for_a_number(source, text):
    assert source(ISSUE)({"globalid": text, "place": text, "who": text}) == [("new", "PM44-0001-A")]


def test_a_uuid_is_one_key_in_any_spelling(source):
    take, usual = source(ISSUE), "6f9619ff-8b86-d011-b42d-00c04fc964ff"
    spellings = [usual, usual.replace("-", ""), f"UUID:{usual.upper()}", f"{{{usual}}}", f"urn:uuid:{usual}"]
    assert {take({"globalid": key})[0][1] for key in spellings} == {"PM44-0001-A"}


def test_the_same_answer_in_an_export_is_no_change(source):
    take = source(ISSUE)
    take({"feature": {"attributes": {"globalid": "a", "date": 1792404000000}}})
    times = ["10/19/2026 10:00:00 AM", "2026-10-19T10:00:00.000+02:00", "2026-10-19 10:01"]
    assert [take(f"globalid,date\na,{time}\n")[0][0] for time in times] == ["known", "known", "changed"]


def test_a_person_is_told_once_of_what_an_old_record_or_a_changed_form_may_lack(here, source):
    take = source(SITE | {"columns": {"q7": "hazards"}})
    waiting = []
    for row in ("ok,Gas", "gas leak,Gas", "gas leak,Gas"):
        take(f"_id,id,obs,q7\n1,C-5,{row}\n")
        waiting.append(here.sources.count_waiting())
    for key in (2, 3):
        take(f"_id,id,q8\n{key},C-{key},Dogs loose\n")
        waiting.append(here.sources.count_waiting())
    assert waiting == [0, 1, 1, 2, 2]


def test_a_workbook_with_a_repeated_group_in_another_sheet_is_refused(here, source):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["globalid", "ref"], ["a", "C-5"]):
        book.active.append(row)
    book.create_sheet("visits").append(["hazards", "_parent_index"])
    book.save(data)
    source(PRINT)
    with pytest.raises(InputError, match="repeated group"):
        here.sources.take("s", data.getvalue(), "export")


@pytest.mark.parametrize("fields", [PRINT, ISSUE])
def test_an_export_with_no_record_yet_is_no_fault(source, fields):
    take = source(fields)
    assert take({"value": []}) == take([]) == take("globalid,ref\n") == []


def test_every_refusal_that_is_counted_can_be_seen(here, source):
    take = source(PRINT)
    for _ in range(103):
        with pytest.raises(InputError):
            take("")
    for _ in range(2):
        here.sources.mark_seen("s", Seen(lists=[each["id"] for each in here.sources.state("s")["lists"]]))
    assert here.sources.count_waiting() == 0


def test_a_trial_stores_nothing(here, source):
    trial = here.sources.try_list("s", here.sources.check("s", ISSUE, Place()), b"globalid\na\n", "list")
    assert trial.first_page.name == "PM44-0001-A body"
    assert (labels(here), here.register.hold()) == ([], None)
    assert source(ISSUE)("globalid\nb\n") == [("new", "PM44-0001-A")]
    assert len(here.sources.state("s")["lists"]) == 1


def test_a_source_keeps_its_key_once_it_has_records(here, source, home):
    take = source(ISSUE)
    take("globalid,objectid\n1,2\n")
    with pytest.raises(Conflict):
        source(ISSUE | {"key": "objectid"})
    path = home / "markings.toml"
    path.write_text(path.read_text().replace("globalid", "ObjectID "))
    with pytest.raises(Failure):
        take("globalid,objectid\n2,1\n")


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        (ISSUE | {"key": None}, "key-needed"),
        (ISSUE | {"set": "nothing"}, "not-set"),
        (ISSUE | {"columns": {"spot": "fields.plce"}}, "not-on-these-labels"),
        (PRINT | {"country": "44"}, "not-for-action"),
        (PRINT | {"printer": "gone"}, "not-printer"),
        (PRINT | {"layout": {"fit": "a4"}}, "not-for-label-printer"),
        (PRINT | {"columns": {"ref": "idd"}}, "not-column-field"),
        *((PRINT | {"folder": name}, "folder-in-other-use") for name in (".", "..", "out", "templates/labels")),
        (PRINT | {"folder": "../work"}, "folder-has-files"),
        (PRINT | {"folder": "no/such/disk"}, "folder-unusable"),
    ],
)
def test_settings_that_could_not_work_are_not_saved(here, source, tmp_path, fields, code):
    (tmp_path / "work" / "holiday.jpg").touch()
    with pytest.raises(InputError) as error:
        source(fields)
    assert (codes(error), here.sources.names()) == ([code], [])


def test_practice_takes_no_real_file(here, source, home):
    source(PRINT | {"folder": str(home / "inbox")})
    here.settings.enter_practice()
    assert here.sources.names() == []


@pytest.fixture
def look(here, source, monkeypatch):
    """Has the watcher look into the folder inbox, after so many seconds."""
    source({"printer": "tags", "folder": "inbox"})
    clock = [0.0]
    monkeypatch.setattr(watching, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    watch = FolderWatch(lambda *given: take_file(*given, Serving(100, 1)), threading.Event())

    def look(after):
        clock[0] += after
        watch.look()
        return labels(here), watch.faults

    return look


def test_a_file_that_ends_in_mid_line_is_waited_for(look, home):
    (home / "inbox" / "sites.csv").write_text("id\nC-1")
    assert look(0) == look(10) == ([], {})
    with (home / "inbox" / "sites.csv").open("a") as file:
        file.write("2\n")
    assert look(60) == ([], {})
    assert look(3) == (["C-12"], {})


@pytest.mark.skipif(sys.platform == "darwin", reason="it does not tell whether a file is open")
def test_a_file_that_is_still_open_is_waited_for(look, home):
    with (home / "inbox" / "sites.csv").open("w") as file:
        print("id\nC-1", file=file, flush=True)
        assert look(0) == look(600) == ([], {})
    assert look(1) == (["C-1"], {})


def test_a_file_waits_while_the_station_cannot_take_it(here, look, home):
    for site in ("C-1", "C-2"):
        (home / "inbox" / "sites.csv").write_text(f"id\n{site}\n")
        look(0)
        printed, faults = look(3)
    assert (printed, faults["s"].code) == (["C-1"], "queue-full")
    here.jobs.cancel(1)
    assert look(11) == (["C-1", "C-2"], {})
    assert len(list(home.glob("inbox/done/* sites.csv"))) == 2


def test_a_void_number_is_not_told_again(here, source, run):
    source(ISSUE)("globalid\na\n")
    run("register void PM44-0001-A --reason Spoilt")
    (record,) = here.sources.take("s", b"globalid\na\n", "list")["records"]
    assert (record["state"], record["number"], here.sources.count_waiting()) == ("known", None, 1)


def test_a_corrected_id_tells_of_the_site_that_is_left(here, source):
    take = source(SITE)
    take("_id,id\n1,C-6\n")
    take("_id,id\n1,C-7\n")
    with collect_notices() as notices:
        here.sources.act_on_change("s", here.sources.state("s")["changes"][0]["id"])
    assert "if C-6 was a mistake" in str(list(notices))


def test_a_list_whose_rows_are_all_passed_over_is_shown_to_a_person(here, source):
    assert source(PRINT)("globalid,ref\nTotal,\n") == []
    assert here.sources.count_waiting() == 1


def test_a_record_that_another_request_brings_meanwhile_gets_no_second_number(here, source, monkeypatch):
    take, prepare = source(ISSUE), actions.prepare

    def overtaken(*given):
        monkeypatch.setattr(actions, "prepare", prepare)
        with Station() as other:
            other.sources.take("s", b"globalid\na\n", "list")
        return prepare(*given)

    monkeypatch.setattr(actions, "prepare", overtaken)
    assert take("globalid\nb\na\n") == [("new", "PM44-0002-A"), ("known", "PM44-0001-A")]
