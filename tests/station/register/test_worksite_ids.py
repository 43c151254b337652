from pathlib import Path

from support.measure import pdf_text


def test_squads_share_a_team_s_numbers(station):
    one, two = station("one", "1-99"), station("two", "100-199")
    assert one("issue worksite --team AUS01 --count 2").out.split() == ["AUS01-0001", "AUS01-0002"]
    assert one("issue worksite --team aus-1").out.split() == ["AUS01-0003"]
    assert one("issue worksite --team NED01").out.split() == ["NED01-0001"]
    assert one("issue PM --country 44").out.split() == ["PM44-0001"]
    assert two("issue worksite --team AUS01 --compact --fit a4 -o cards.pdf").out.split() == ["AUS01-0100"]
    assert pdf_text(Path("cards.pdf").read_bytes())[0].startswith("AUS01-0100")
    for name in ("two.jsonl", "two.csv"):
        assert two(f"register export -o {name}").status == one(f"register import {name}").status == 0
    assert "AUS01-0100" in one("register list").out


def test_one_id_from_two_squads_is_a_clash(station):
    one, two = station("one"), station("two")
    for each in (one, two):
        each("issue worksite --team AUS01")
    two("register export -o two.jsonl")
    merged = one("register import two.jsonl")
    assert merged.status == 1
    assert "AUS01-0001" in merged.out + merged.err


def test_a_sector_s_ids_go_out_in_blocks(station):
    one, two = station("one", "1-20"), station("two", "21-40")
    one("sites add C-3b")
    assert one("issue worksite --sector c --team chi-1 --count 3").out.split() == ["C-1", "C-2", "C-4"]
    assert one("issue worksite --sector", "Old Town").out == "Old Town-1\n"
    assert one("issue worksite --sector", "OLD TOWN").out == "Old Town-2\n"
    assert two("issue worksite --sector C --fit a4 -o cards.pdf").out == "C-21\n"
    assert pdf_text(Path("cards.pdf").read_bytes())[0].startswith("C-21")
    assert two.hears(one, "csv").status == two.hears(one).status == two("register void C-4 --reason x").status == 0
    assert list(two.rows()) == ["C-1", "C-2", "C-4", "C-21", "Old Town-1", "Old Town-2"]
    assert two.rows()["C-1"]["note"] == "CHI-1"
    assert {one(f"issue worksite --sector {sector}").status for sector in ("PM", "AUS01", "C-1", "/")} == {2}


def test_a_station_of_2015_gives_no_2027_id_unasked(run, home):
    (home / "markings.toml").write_text('edition = "2015"')
    assert "Give the sector" in run("issue worksite --team CHI-1").err
    assert run("issue worksite --team CHI-1 --edition 2027").out == "CHI01-0001\n"
