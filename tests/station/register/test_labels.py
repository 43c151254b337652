"""Which labels may be printed, and how."""

from pathlib import Path

import pytest
from PIL import Image
from support import ROOT
from support.measure import pdf_text, scanned
from support.station import ISSUE, tags


@pytest.fixture
def a(station):
    return station("a")


def scans(station):
    return [scanned(Image.open(path)) for path in station.printed()]


@pytest.mark.parametrize("second", ["PM44-0100-B", "PM44-00100", "PM44-0100-Left", "PM44-0100 --template part"])
def test_a_second_tag_for_remains_needs_a_reason(a, second):
    a("register take PM44-0100")
    a("tag PM44-0100 --printer tags")
    status, _, err = a(f"tag {second} --printer tags")
    assert status == 2
    assert "--reprint" in err
    assert a(f"tag {second} --printer tags --reprint Checked").status == 0
    assert a("register clashes").status == 0


def test_two_tags_for_remains_in_one_job(a):
    Path("list.txt").write_text("PM44-0007-A\nPM44-0007-A-Leg")
    assert "in this job too" in a("print list.txt --printer tags").err
    assert a.rows() == {}
    assert a("tag PM44-0007-A --copies 2 --printer tags").status == 0


def test_a_users_template_can_say_that_it_goes_on_remains(a):
    folder = a.folder / "templates/labels"
    folder.mkdir(parents=True)
    (folder / "toe.toml").write_text(
        "remains = true\n" + (ROOT / "templates/labels/bag.toml").read_text("utf-8"), "utf-8"
    )
    a(f"{ISSUE} --printer tags")
    assert "second tag for remains" in a("tag PM44-0001-A --template toe --printer tags").err


def test_every_label_carries_one_spelling(a, serve):
    a(f"{ISSUE} --printer tags")
    assert "PM44-0001-A: This is how the register" in a("tag PM44-00001-A --count 2 --template bag --printer tags").err
    a("tag PM44-0002-A --printer tags")
    server = serve()
    server.reaches(
        server.submit([{"kind": "tag", "id": "PM44-000001-A-1", "template": "effects"}]).json()["id"], "done"
    )
    assert scans(a) == ["PM44-0001-A", "PM44-0001-A", "PM44-00002-A", "PM44-00002-A", "PM44-0001-A-1"]


def test_a_scene_is_not_added_to_some_labels_alone(a):
    a("register take PM44-0100")
    a("tag PM44-0100 --printer tags")
    assert "with no scene" in a("tag PM44-0100-B --template bag --printer tags").err


def test_labels_that_went_into_a_file_and_victim_tags_get_a_note(a):
    a(f"{ISSUE} --count 2 -o tags.pdf")
    status, _, err = a("tag PM44-0001-A --printer tags")
    assert status == 0
    assert "went into a file" in err
    assert a("tag PM44-0001-A --printer tags").status == a("tag PM44-0002-A-Leg --printer tags").status == 2
    results = [a("victim-tag C-5/3 --printer tags") for _ in range(2)]
    assert [(status, "printed before" in err) for status, _, err in results] == [(0, False), (0, True)]
    assert a("register history c-5/3").out.count("print") == 2
    assert ["Note" in a("printers test tags").err for _ in range(2)] == [False, False]


def test_stamp_heeds_the_register(a):
    a("guide --fit a4 -o form.pdf")
    assert a("stamp form.pdf PM44-0001-A -o out.pdf").status == 0
    assert not (a.folder / "markings.db").exists()
    a(f"{ISSUE} --count 2")
    a("register void PM44-0002-A --reason Lost")
    assert "was voided" in a("stamp form.pdf PM44-0001-A --count 2 -o void.pdf").err
    assert not Path("void.pdf").exists()
    a("stamp form.pdf PM44-00001-A -o out.pdf")
    assert "PM44-0001-A" in pdf_text(Path("out.pdf").read_bytes())[0]


def test_a_part_has_its_own_number_and_both_histories_show_the_link(a, serve):
    a(ISSUE)
    assert a(f"{ISSUE} --related pm44-00001-a --template part -o part.pdf").out == "PM44-0002-A\n"
    assert "Related: PM44-0001-A" in pdf_text(Path("part.pdf").read_bytes())[0]
    assert "PM44-0002-A" in a("register history PM44-0001-A").out
    assert "PM44-0001-A" in a("register history PM44-0002-A").out
    assert "not in this register" in a(f"{ISSUE} --related PM44-0400-A").err
    server = serve()
    server.post("/v1/numbers", json={"series": "PM", "country": "44", "related": ["PM44-0001-A"]})
    server.submit(tags(9, related=["PM44-0001-A"]))
    assert server.get("/v1/numbers/PM44-0001-A").json()["related"] == ["PM44-0002-A", "PM44-0004", "PM44-0009-A"]


def test_a_number_has_as_many_samples_as_it_needs(a):
    (a.folder / "templates/sets").mkdir(parents=True)
    (a.folder / "templates/sets/lab.toml").write_text('templates = ["sample", "body", "sample"]')
    assert a(f"{ISSUE} --set lab --printer tags").status == 0
    Path("list.csv").write_text("id,template\nPM44-0001-A,sample\nPM44-0001-A,sample")
    assert a("print list.csv --printer tags").status == 0
    history = a("register history PM44-0001-A").out
    assert (len(a.printed()), history.count("sample")) == (4, 4)  # the last two share a label
    assert "reprint" not in history


def test_a_field_that_no_label_of_a_set_has_is_refused(a):
    assert 'no field "plaice"' in a(f"{ISSUE} --set recovery --field plaice=Hall --printer tags").err
