"""Putting mistakes right, and the clashes that used to stay hidden."""

import shutil

import pytest
from support import ROOT
from support.station import ISSUE

ONE, BOOK = "PM44-0001-A", "PM44-0100-A"


@pytest.fixture
def a(station):
    return station("a", "1-99")


@pytest.fixture
def b(station):
    return station("b", "500-999")


@pytest.fixture
def clash(a, b):
    """Each station has put one number of a book on a body of its own, and both know."""
    a(f"tag {BOOK} --printer tags --field place=Quay")
    b(f"tag {BOOK} --printer tags --field place=School --also X7")
    assert a.hears(b).status == b.hears(a).status == 1


@pytest.mark.parametrize("at", ["a", "b"])
def test_a_reprint_in_a_clash_is_of_this_stations_body_and_changes_neither(clash, a, b, at):
    here = {"a": a, "b": b}[at]
    assert here(f"tag {BOOK} --printer tags --reprint Torn").status == 0
    other = b if here is a else a
    assert here(f"register renumber {BOOK} --printer tags").status == 0
    other.hears(here)
    (new,) = other.rows().keys() - {BOOK}
    places = {"a": ("Quay", "School"), "b": ("School", "Quay")}[at]
    assert (other.rows()[new]["place"], other.rows()[BOOK]["place"]) == places


def test_a_correction_replaces_a_field_merges_and_keeps_the_history(a, b):
    a(f"{ISSUE} --printer tags --set recovery --field", "place=Hall 2")
    assert "still have the old text" in a("register correct", ONE, "--field", "place=Hall 3").err
    b.hears(a)
    assert a.rows()[ONE]["place"] == b.rows()[ONE]["place"] == "Hall 3"
    assert "place=Hall 3" in b("register history", ONE).out
    assert list(b.rows("--search hall3")) == [ONE]
    assert b.rows("--search hall2") == {}
    a("register correct", ONE, "--field", "place=")
    assert a.rows()[ONE]["place"] == ""


def test_two_corrections_that_knew_nothing_of_each_other_both_stand(a, b):
    a(f"{ISSUE} --printer tags --field place=Quay")
    b.hears(a)
    a("register correct", ONE, "--field", "place=Dock")
    b("register correct", ONE, "--field", "place=Pier")
    a.hears(b)
    assert a.rows()[ONE]["place"] == "Dock / Pier"
    a("register correct", ONE, "--field", "place=Pier")
    b.hears(a)
    assert b.rows()[ONE]["place"] == "Pier"


def test_a_wrong_link_is_taken_off_both_numbers(a):
    a(f"{ISSUE} --count 2")
    a("register correct PM44-0002-A --related", ONE)
    assert a.rows()[ONE]["related"] == ["PM44-0002-A"]
    a("register correct PM44-0002-A --remove", ONE)
    assert [row["related"] for row in a.rows().values()] == [[], []]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (f"{ONE} --field plcae=Hall", "--field: PM44-0001-A has no field"),
        (ONE, "Say what to put right"),
        (f"{ONE} --remove X1", "no related number"),
        ("PM44-0001-B --field place=Hall", "Check the scene"),
    ],
)
def test_a_correction_that_may_be_a_slip_is_refused(a, words, said):
    a(f"{ISSUE} --printer tags")
    result = a(f"register correct {words}")
    assert result.status == 2
    assert said in result.err


@pytest.mark.usefixtures("clash")
def test_renumbering_settles_a_clash_and_a_scan_of_the_old_number_shows_both(a, b, serve):
    assert b("register renumber --printer tags", BOOK).out.startswith(f"PM44-0500-A replaces {BOOK}")
    assert len(b.printed()) == 2
    assert a.hears(b).status == 0
    rows = a.rows()
    assert rows == b.rows()
    assert [(row["state"], row["place"], row["also"]) for row in rows.values()] == [
        ("tagged", "Quay", []),
        ("tagged", "School", ["X7"]),
    ]
    for command in ("register history", "track Hall", "track --audit Hall"):
        assert (
            f"Two bodies had this number. One is still {BOOK}, and the other is now PM44-0500-A" in a(command, BOOK).err
        )
    found = serve().get(f"/v1/numbers/{BOOK}").json()
    assert [(body["number"], body["place"]) for body in found["bodies"]] == [(BOOK, "Quay"), ("PM44-0500-A", "School")]


@pytest.mark.usefixtures("clash")
def test_a_number_that_both_stations_renumber_is_no_longer_used(a, b):
    for station in (a, b):
        assert station("register renumber --printer tags", BOOK).status == 0
    a.hears(b)
    assert a.rows()[BOOK]["state"] == "void"
    for command in ("track Hall", "tag --printer tags --template bag"):
        assert f"{ONE} or PM44-0500-A" in a(command, BOOK).err


@pytest.mark.usefixtures("clash")
def test_a_third_station_must_say_which_body(a, station, serve):
    c = station("c", "200-299")
    c.hears(a)
    assert "Name a printer" in c("register renumber", BOOK).err
    assert "--body" in c("register renumber -o new.pdf", BOOK).err
    assert list(c.rows()) == [BOOK]
    done = serve().post(f"/v1/numbers/{BOOK}/renumber?file=true", json={"body": 2}).json()
    assert (done["new"], done["marks"][0]["fields"]) == ("PM44-0200-A", {"place": "School"})


def test_renumbering_withdraws_the_old_tag_that_waits(a, b):
    a(f"tag {BOOK} --printer tags")
    b(f"tag {BOOK} --printer off --wait 0")
    b.hears(a)
    assert "no longer PM44-0100-A" in b("register renumber --printer tags", BOOK).err
    assert b.job(1)["state"] == "cancelled"


@pytest.mark.usefixtures("clash")
def test_a_sample_of_a_number_in_a_clash_needs_a_reason(a):
    assert a(f"tag {BOOK} --template sample --printer tags").status == 2
    assert a(f"tag {BOOK} --template sample --printer tags --reprint Checked").status == 0


def test_voiding_a_number_on_a_body_says_so_and_it_can_get_another(a):
    a(f"{ISSUE} --printer tags --field place=Quay")
    a(ISSUE)
    assert "keeps its body" in a("register renumber --printer tags", ONE).err
    said = a("register void --count 5 --reason Slip", ONE).err
    assert f"may be on remains, as it has a tag or a place: {ONE}." in said
    assert "3 had not been issued" in said
    assert a("register renumber --printer tags", ONE).status == 0
    assert a.rows()["PM44-0006-A"]["place"] == "Quay"


def test_a_copy_of_the_body_template_is_a_tag_for_remains(a, b):
    for station in (a, b):
        (station.folder / "templates/labels").mkdir(parents=True)
        shutil.copy(ROOT / "templates/labels/body.toml", station.folder / "templates/labels/body-big.toml")
        assert station(f"tag {BOOK} --template body-big --printer tags").status == 0
    assert a(f"tag {BOOK} --printer tags").status == 2
    assert "1 clashes" in a.hears(b).out


def test_numbering_settings_that_differ_are_told_and_hide_no_clash(station, serve):
    apart, shared = station("apart", settings="[numbering]\nper_scene = true"), station("shared")
    for scene in "AB":
        apart(f"issue PM --country 44 --scene {scene} --printer tags")
    assert "PM44-0001-A" not in apart("register history PM44-0001-B").out
    shared("issue PM --country 44 --scene C --printer tags")
    merged = shared.hears(apart)
    assert (merged.status, "per_scene" in merged.err) == (1, True)
    assert serve().get("/v1/numbers/PM44-0001-D").status_code == 404
    assert "per_scene" in apart.hears(shared).err


def test_a_station_with_no_block_is_told_the_risk(station):
    lone = station("lone")
    assert "has no block" in lone("register status").err
    assert "has no block" in lone("register export -o lone.jsonl").err


def release(station, number, *more):
    return station("track --release Family", number, number, number, *more)


@pytest.mark.parametrize(("answer", "released"), [("family", "PM44-0500-A"), ("none", BOOK)])
def test_a_person_says_which_body_of_a_clash_has_left(a, b, answer, released):
    for station in (a, b):
        station(f"tag {BOOK} --printer tags")
    release(b, BOOK)
    b.hears(a)
    assert "--released-to" in b("register renumber --printer tags", BOOK).err
    assert b("register renumber --printer tags --released-to", answer, BOOK).status == 0
    a.hears(b)
    assert [number for number, row in a.rows().items() if row["released_to"]] == [released]


@pytest.mark.parametrize(("command", "column"), [("track Hall", "location"), ("track --release Hall", "released_to")])
def test_the_only_body_of_a_void_number_keeps_its_place_or_its_release(a, command, column):
    a(f"{ISSUE} --printer tags")
    a(command, ONE, ONE, ONE)
    a("register void --reason Slip", ONE)
    a("register renumber --printer tags", ONE)
    assert [row[column] for row in a.rows().values()] == ["", "Hall"]


@pytest.mark.usefixtures("clash")
def test_a_place_that_may_be_either_bodys_is_dropped_with_a_note(b):
    b("track Hall", BOOK)
    assert "which body was seen at Hall" in b("register renumber --printer tags", BOOK).err
    assert b.rows("--at Hall") == {}


def test_a_retired_scene_leads_to_its_own_body(a, b, serve):
    retired, new = "PM44-0100-B", "PM44-0500-B"
    for station, number, place in ((a, BOOK, "Hall"), (b, retired, "Truck")):
        station("tag --printer tags", number)
        station("track", place, number)
    b.hears(a)
    b("register renumber --printer tags", retired)
    assert {number: row["location"] for number, row in b.rows().items()} == {BOOK: "Hall", new: "Truck"}
    found = serve().get(f"/v1/numbers/{retired}").json()
    assert (found["number"], len(found["bodies"])) == (new, 2)
    for command in ("register void --reason Old", "tag --printer tags --template bag", "track Hall"):
        assert f"are now {new}" in b(command, retired).err


@pytest.mark.usefixtures("clash")
def test_a_number_that_two_bodies_had_is_released_only_after_a_look(b):
    b("register renumber --printer tags", BOOK)
    assert (release(b, BOOK).status, b.rows()[BOOK]["released_to"]) == (2, "")
    assert release(b, BOOK, "--overrule", "It has no other tag").status == 0
    assert "was renumbered" in b("register export").err


@pytest.mark.usefixtures("clash")
def test_one_body_that_two_stations_renumber_is_not_released_until_it_has_one_number(a, b):
    a("register renumber --printer tags --body 2", BOOK)
    b("register renumber --printer tags", BOOK)
    assert f"two new numbers: {ONE} and PM44-0500-A" in a.hears(b).err
    assert release(a, ONE).status == release(a, "PM44-0500-A").status == 2
    a("register void --reason Second", ONE)
    assert release(a, "PM44-0500-A") == (0, "Released: PM44-0500-A, to Family.\n", "")


@pytest.mark.usefixtures("clash")
def test_a_clash_that_was_settled_by_mistake_can_still_be_renumbered(b):
    b("register settle --reason One", BOOK)
    assert b("register renumber --printer tags", BOOK).status == 0


def test_a_renumbering_hides_no_third_body_of_the_same_scene(a, b, station):
    c = station("c", "200-299")
    a(f"tag {BOOK} --printer tags")
    for each in (b, c):
        each("tag PM44-0100-B --printer tags")
    b.hears(a)
    b("register renumber --printer tags PM44-0100-B")
    assert "Clash: PM44-0100-A and PM44-0100-B" in c.hears(b).out
    c("register renumber --printer tags PM44-0100-B")
    assert b.hears(c)[::2] == (0, "")


def test_a_csv_file_makes_no_book_of_a_number_whose_issue_went_with_a_renumbered_body(a, b, station):
    a(ISSUE)
    b.hears(a)
    for each in (a, b):
        each("tag --printer tags", ONE)
    a.hears(b)
    a("register renumber --printer tags", ONE)
    c = station("c", "200-299")
    c.hears(a)
    assert "taken" not in c("register export").out
    assert a.hears(c, "csv").status == 0


def test_a_body_that_left_under_its_old_number_is_not_released_again_unasked(station):
    one, two = station("one", "1-499"), station("two", "500-999")
    one("issue PM --country 44 --scene A --printer tags")
    two.hears(one)
    one("register void PM44-0001-A --reason Torn")
    one("register renumber PM44-0001-A --printer tags")
    two("track --release Family", *["PM44-0001-A"] * 3)
    assert "may have left already" in one.hears(two).err
    assert "may have left already" in one("track --release Other", *["PM44-0002-A"] * 3).err
    assert one("track --release Other --overrule Seen", *["PM44-0002-A"] * 3).status == 0


def test_an_old_tag_leads_to_a_body_that_was_renumbered_twice(station):
    one, two = station("one"), station("two")
    for each in (one, two):
        each("issue PM --country 44 --scene A --printer tags")
    one.hears(two)
    two.hears(one)
    for each in (one, two):
        assert "has no block" in each("register renumber PM44-0001-A --printer tags").err
    one.hears(two)
    one("register renumber PM44-0002-A --printer tags")
    said = one("track Hall PM44-0001-A").err
    assert "are now PM44-0002-A. Use the new tag. A body of PM44-0002-A is now PM44-0003-A." in said


def test_two_releases_of_one_number_are_told_as_that(station):
    one, two = station("one", "1-499"), station("two", "500-999")
    one("issue PM --country 44 --scene A --printer tags")
    two.hears(one)
    for each, receiver in ((one, "Ana"), (two, "Ben")):
        each("track --release", receiver, *["PM44-0001-A"] * 3)
    assert "released twice" in one.hears(two).err
    assert one.rows()["PM44-0001-A"]["is_released_twice"]


def test_slips_that_could_hide_a_second_body_are_pointed_out(run):
    run("issue PM --country 44 --scene A --count 2")
    run("track Hall PM44-0001-A")
    assert "Check the scene" in run("register history PM44-0001-D").err
    assert "scanned twice" in run("track --audit Hall PM44-0001-A PM44-0001-A").err
    assert "the 2 that were in use are set aside" in run("incident new Pisco").err
