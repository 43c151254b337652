import json
import random
from pathlib import Path

import pytest
from support import render, wall
from support.measure import pdf_text

FIRST, SECOND, THIRD = "AUS-1 2 19Oct", "TUR-2 3 20Oct", "GER-1 4 21Oct"


def mark(at, site="C-5"):
    shown = at(f"sites show {site}")
    assert shown.status == 0, shown.err
    return json.loads(shown.out)


def listed(at):
    return {site["id"]: site for site in map(json.loads, at("sites --json").out.splitlines())}


def rows(at):
    return [f"{row['team']} {row['asr']} {row['date']}" for row in mark(at).get("rows", ())]


@pytest.fixture
def squads(station):
    """Two squads that both know C-5 after its assessment."""
    one, two = station("one", "1-20"), station("two", "21-40")
    one("sites add C-5 --triage B --hazard", "Gas leak", "--row", FIRST)
    two.hears(one)
    return one, two


def exchange(one, two):
    said = one.hears(two)
    two.hears(one)
    assert listed(one) == listed(two)
    return said.out + said.err


def test_only_what_is_new_is_recorded_however_it_is_spelled(squads):
    one, _ = squads
    assert "Nothing is new" in one("sites add c5 --hazard", "GAS LEAK", "--row", "aus01 2 19 Oct").out
    assert one("sites add C-5 --triage A --row", FIRST, "--row", SECOND).out == (
        "C-5: Row: TUR-2 ASR 3 20Oct; Triage: A\n"
    )
    assert rows(one) == [FIRST, SECOND]
    assert (mark(one)["hazards"], mark(one)["triage"]) == (["Gas leak"], "A")


def test_sites_are_listed_in_the_order_of_their_numbers(run):
    for site in ("C-10", "C-9", "B-2b", "Red-4", "RED-4"):
        run(f"sites add {site}")
    assert list(listed(run)) == ["B-2b", "C-9", "C-10", "Red-4"]


def test_a_week_of_updates_adds_up_to_the_whole_marking(squads):
    one, _ = squads
    one("sites draw C-5 -o first.pdf")
    picture = wall.painted(Path("first.pdf").read_bytes())
    days = [
        ("add C-5 --hazard Asbestos --triage A --missing 6 --row", SECOND),
        ("add C-5 --missing 4 --rescued 2 --row", "KOR-1 2 18Oct"),  # an older row that comes late
        ("correct C-5 --remove-hazard", "gas leak"),
        ("correct C-5 --remove-row", SECOND, "--row", "TUR-3 3 20Oct"),
        ("add C-5 --missing 0 --complete --row", THIRD),
        ("add C-5 --row", "NED-1 4 22Oct"),  # which takes the line off, and makes the box longer
    ]
    for words, *more in days:
        assert one("sites painted C-5").status == 0
        assert listed(one)["C-5"]["wall"] == "painted"
        assert one(f"sites {words}", *more).status == 0
        assert listed(one)["C-5"]["wall"] == "behind"
        assert one("sites draw --update --tile a4 -o update.pdf").status == 0
        picture = wall.pasted(picture, Path("update.pdf").read_bytes())
        assert wall.look_alike(picture, wall.painted(render(mark(one)))), words


def test_a_late_row_and_a_new_hazard_move_nothing_that_is_painted(squads):
    one, _ = squads
    one("sites painted C-5")
    one("sites add C-5 --hazard Fire --row", "KOR-1 2 18Oct")
    one("sites draw C-5 --update --tile a4 -o update.pdf")
    assert "covers" not in pdf_text(Path("update.pdf").read_bytes())[0]


def test_what_came_after_a_drawing_is_not_taken_to_be_painted(squads):
    one, two = squads
    one("sites draw C-5 --freehand --tile a4 -o first.pdf")
    two("sites add C-5 --hazard Fire")
    one.hears(two)
    one("sites draw -o only-to-look.pdf")
    refused = one("sites painted C-5")
    assert (refused.status, "Hazard: Fire" in refused.err) == (2, True)
    assert one("sites painted C-5 --as-drawn").status == 0
    assert listed(one)["C-5"]["to_paint"] == ["Hazard: Fire"]
    assert one("sites painted C-5 --as-now").status == 0
    assert "Nothing has changed" in one("sites draw C-5 --update -o update.pdf").err


def test_an_update_needs_to_know_the_wall(squads):
    one, two = squads
    assert "never been marked as painted" in one("sites draw C-5 --update -o update.pdf").err
    for squad, row in ((one, SECOND), (two, THIRD)):
        squad("sites add C-5 --row", row)
        squad("sites painted C-5")
    assert "each painted C-5" in exchange(one, two)
    assert one("sites draw C-5 --update -o update.pdf").status == 2
    assert one("sites painted C-5").status == 0
    assert listed(one)["C-5"]["wall"] == "painted"


def test_a_merge_never_carries_the_line_onto_work_that_its_author_had_not_seen(squads):
    one, two = squads
    two("sites add C-5 --missing 2")
    one("sites complete C-5")  # later by the clock
    one("sites painted C-5")
    said = exchange(one, two)
    assert "had not seen this: Missing: 2" in said
    assert "cover the line now" in said
    assert "complete" not in mark(two)
    two("sites correct C-5 --clear missing")
    assert listed(two)["C-5"]["state"] == "questioned"
    two("sites complete C-5")
    assert mark(two)["complete"]


def test_the_same_work_from_another_squad_leaves_the_line(squads):
    one, two = squads
    one("sites add C-5 --complete --row", SECOND)
    two("sites add C-5 --arrow left --row", SECOND)
    exchange(one, two)
    assert (mark(two)["complete"], rows(two)) == (True, [FIRST, SECOND])


def test_two_squads_values_are_both_shown_and_neither_is_drawn(squads):
    one, two = squads
    one("sites add C-5 --triage A")
    two("sites add C-5 --triage D")
    assert "Triage: A / Triage: D" in exchange(one, two)
    for words in ("show C-5", "draw C-5 -o c5.pdf", "complete C-5", "painted C-5"):
        assert one(f"sites {words}").status == 2
    one("sites add C-5 --triage A")
    exchange(one, two)
    assert mark(two)["triage"] == "A"


def test_a_hazard_is_taken_off_only_by_someone_who_saw_it_reported(squads):
    one, two = squads
    one("sites add C-5 --hazard Fire")
    one("sites correct C-5 --remove-hazard Fire")
    two("sites add C-5 --hazard Fire")
    exchange(one, two)
    assert "Fire" in mark(one)["hazards"]
    assert "does not have this: Hazard: Smoke" in one("sites correct C-5 --remove-hazard Smoke").err


@pytest.mark.parametrize("words", [["reopen", "C-5"], ["add", "C-5", "--hazard", "Gas leak"]])
def test_a_word_that_changes_nothing_here_still_counts_after_a_merge(squads, words):
    one, two = squads
    one("sites add C-5 --triage D --complete")
    one("sites correct C-5 --remove-hazard", "Gas leak")
    one("sites complete C-5")
    two("sites", *words)
    exchange(one, two)
    assert listed(one)["C-5"]["state"] == "questioned"
    assert ("hazards" in listed(one)["C-5"]["mark"]) == ("add" in words)


def test_a_line_that_was_printed_is_covered_though_nobody_said_that_it_was_painted(squads):
    one, _ = squads
    for words in ("painted C-5", "complete C-5", "draw C-5 --update --tile a4 -o line.pdf"):
        one(f"sites {words}")
    assert "Call that print back" in one("sites reopen C-5").err
    one("sites draw --update --tile a4 -o cover.pdf")
    assert "Cover with blank paper: Completion line" in pdf_text(Path("cover.pdf").read_bytes())[0]
    one("sites painted C-5 --as-now")
    assert listed(one)["C-5"]["warnings"] == []


def test_an_update_knows_the_language_of_its_wall(squads):
    one, _ = squads
    one("sites add C-5 --missing 4")
    one("sites draw C-5 --language ar+en -o first.pdf")
    one("sites painted C-5")
    one("sites add C-5 --missing 2")
    one("sites draw C-5 --update --tile a4 -o same.pdf")
    assert not pdf_text(Path("same.pdf").read_bytes())[0].startswith("Update")  # but its Arabic
    one("sites draw C-5 --update --language en --tile a4 -o english.pdf")
    pasted = wall.pasted(wall.painted(Path("first.pdf").read_bytes()), Path("english.pdf").read_bytes())
    assert wall.look_alike(pasted, wall.painted(render(mark(one))))


def test_a_site_that_was_a_mistake_goes_and_its_history_stays(squads):
    one, two = squads
    one("sites remove C-5 --reason", "Meant C-6")
    assert not listed(one)
    assert "Meant C-6" in one("sites history C-5").out
    two("sites add C-5 --rescued 1")
    assert "so it stays" in exchange(one, two)
    assert (rows(one), mark(one)["hazards"]) == ([FIRST], ["Gas leak"])
    one("sites remove C-5 --reason", "Meant C-6")
    one("sites add C-5 --hazard Fire")
    assert mark(one) == {"kind": "worksite", "id": "C-5", "hazards": ["Fire"]}


def test_a_list_adds_what_is_new_and_never_the_line_nor_an_old_value(run):
    Path("monday.csv").write_text("id,team,asr,date,triage,missing\nC-5,AUS-1,2,19Oct,C,6\nC-6,AUS-1,2,19Oct,D,\n")
    Path("tuesday.csv").write_text("id,team,asr,date,triage,missing,complete\nC-5,TUR-2,3,20Oct,A,4,yes\n")
    Path("other.csv").write_text("id,team,asr,date,triage,hazards\nC-5,AUS-1,2,19Oct,B,Gas\n")
    assert run("sites add monday.csv").status == 0
    assert "A list never gives the line" in run("sites add tuesday.csv").err
    now = mark(run)
    assert (now["triage"], now["missing"], "complete" in now) == ("A", 4, False)
    assert "not recorded: Triage: C; Missing: 6" in run("sites add monday.csv").err
    assert "not recorded: Triage: B" in run("sites add other.csv").err
    assert mark(run) == now | {"hazards": ["Gas"]}
    run("sites correct C-5 --remove-hazard Gas")
    run("sites add other.csv")
    assert "hazards" not in mark(run)
    Path("friday.csv").write_text("id,team,asr,date,hazards\nC-5,GER-1,4,23Oct,Gas\n")
    run("sites add friday.csv")
    assert mark(run)["hazards"] == ["Gas"]


def test_a_list_with_a_fault_records_nothing(run):
    Path("sites.csv").write_text("id,team,asr,date\nC-5,AUS-1,2,19Oct\nC-6,AUS-1,9,19Oct\n")
    assert run("sites add sites.csv").status == run("sites add sites.csv --triage A").status == 2
    assert not listed(run)


def test_a_site_keeps_its_edition_whatever_the_station_s(run, home):
    run("sites add C-5 --triage D --row", FIRST)
    run("sites add C-6 --triage D --edition 2015")
    (home / "markings.toml").write_text('edition = "2020"')
    run("sites add C-5 --row", SECOND)
    assert "no meaning ticked" in run("sites draw C-5 --form triage -o form.pdf").err
    assert "never convert" in run("sites add C-6 --triage A").err
    assert run("sites correct C-5 --edition 2015").status == 0
    assert mark(run)["edition"] == "2015"


def test_another_incident_s_site_is_not_mixed_in(station):
    one, two = station("one"), station("two")
    for squad, incident in ((one, "Pisco"), (two, "Izmir")):
        settings = squad.folder / "markings.toml"
        settings.write_text(f'incident = "{incident}"\n{settings.read_text()}')
        squad("sites add C-5 --hazard", incident)
    assert one.hears(two).status == 2
    assert mark(one)["hazards"] == ["Pisco"]


def test_sites_come_back_from_a_backup_and_a_csv_says_that_it_lacks_them(squads, station):
    one, _ = squads
    assert "does not have the log of sites" in one("register export -o one.csv").err
    one("register backup one.db")
    new = station("new")
    assert new("register restore one.db --block 41-60").status == 0
    assert listed(new) == listed(one)


@pytest.mark.parametrize("seed", range(4))
def test_a_line_is_drawn_only_over_work_that_one_person_saw(station, seed):
    chance = random.Random(seed)
    squads = [station(name, block) for name, block in (("a", "1-9"), ("b", "11-19"), ("c", "21-29"))]
    knows = {squad: set() for squad in squads}  # hazards; and for each completion, the hazards that its author knew
    for step in range(12):
        squad, other = chance.sample(squads, 2)
        hazards = frozenset(fact for fact in knows[squad] if isinstance(fact, str))
        action = chance.choice(["add", "complete", "complete", "merge", "merge"]) if hazards else "add"
        if action == "add":
            squad(f"sites add C-5 --hazard Leak{step}")
            knows[squad].add(f"Leak{step}")
        elif action == "complete":
            squad("sites complete C-5")
            knows[squad].add(hazards)
        else:
            squad.hears(other)
            knows[squad] |= knows[other]
        hazards = frozenset(fact for fact in knows[squad] if isinstance(fact, str))
        assert set(mark(squad)["hazards"]) == hazards
        assert mark(squad).get("complete", False) == (hazards in knows[squad])


def test_the_routes(serve):
    server = serve()
    row = {"team": "AUS-1", "asr": 2, "date": "19Oct"}
    first = server.post("/v1/sites/Old Town-4", json={"rows": [row], "hazards": ["Gas leek"]}).json()
    site = "/v1/sites/old town-4"
    assert server.post(f"{site}/painted", json={}).json()["wall"] == "painted"
    mending = {"remove_hazards": ["Gas leek"], "add": {"hazards": ["Gas leak"]}}
    assert server.post(f"{site}/correct", json=mending).json()["to_paint"] == [
        "Hazard: Gas leak",
        "Taken off: Hazard: Gas leek",
    ]
    assert server.post(f"{site}/complete", json={"seen": first["version"]}).status_code == 409
    assert server.post(f"{site}/correct", json={"add": {"complete": True}}).status_code == 422
    assert server.post(f"{site}/complete", json={"seen": server.get(site).json()["version"]}).json()["mark"]["complete"]
    drawn = server.post(f"{site}/draw", json={"update": True, "layout": {"tile": "a4"}}).json()
    pages = pdf_text(server.post("/v1/render", json={"marks": drawn["marks"], "layout": drawn["layout"]}).content)
    assert (len(pages), "Completion line" in pages[0]) == (drawn["pages"], True)
    assert server.post(site, json={"id": "C-6", "hazards": ["Fire"]}).status_code == 422
    assert server.post(f"{site}/reopen", json={}).json()["state"] == "open"
    added = server.post("/v1/sites", files={"file": ("sites.csv", "id,hazards\nC-7,Fire\n")}).json()
    assert added["sites"][0]["changes"] == ["Hazard: Fire"]
    assert server.post(f"{site}/remove", json={"reason": "Wrong"}).status_code == 200
    assert [each["id"] for each in server.get("/v1/sites").json()["sites"]] == ["C-7"]
    assert server.get(site).status_code == 404
