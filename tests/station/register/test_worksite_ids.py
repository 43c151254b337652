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
