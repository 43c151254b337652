"""States from which a station could not go on, and files that it must not choke on."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from PIL import Image
from support.station import ISSUE, numbers

from markings.station.register.event_types import from_line


@pytest.fixture
def lost(station):
    """A station with the block 1-9999 and three numbers, of which only backup.db is left."""
    made = station("lost", "1-9999")
    made(f"{ISSUE} --count 3 --printer tags")
    assert made("register backup backup.db").status == 0
    return made


def test_a_block_that_was_replaced_counts_only_as_far_as_it_was_used(station):
    a, b = station("a", "1-99999"), station("b")
    a(f"{ISSUE} --count 2")
    a("register block 100-499")
    b.hears(a)
    b("register block 500-999")
    b("register backup b.db")
    new = station("new")
    assert "1-2" in new("register restore b.db --block 1-50").err
    assert new("register restore b.db --block 3-99").status == 0
    assert new(ISSUE).out == "PM44-0003-A\n"


@pytest.mark.usefixtures("lost")
def test_a_person_can_overrule_a_claim_but_not_an_issued_serial(station):
    new = station("new")
    refusal = new("register restore backup.db --block 5000-9999").err
    assert ("--overrule" in refusal, "There may be more" in refusal) == (True, True)
    assert "no reason can free them: 1-3" in new("register restore backup.db --block 3-9999 --overrule Sure").err
    assert new("register restore backup.db --block 5000-9999 --overrule", "It never passed 100").status == 0
    assert new(ISSUE) == (0, "PM44-5000-A\n", "")
    assert "It never passed 100" in new.export().read_text()


def test_a_deleted_database_can_be_overruled_above_what_was_issued(lost):
    (lost.folder / "markings.db").unlink()
    assert lost("register block 2-9999 --overrule Sure").status == 2
    assert lost("register block 4-9999 --overrule Sure").status == 0
    assert lost(ISSUE).out == "PM44-0004-A\n"


@pytest.mark.usefixtures("lost")
def test_a_block_that_was_typed_at_the_first_visit_can_be_restored_with(station):
    new = station("new", "10000-10499")
    assert new("register restore backup.db --block 10000-10499").status == 0
    assert new(f"{ISSUE} --digits 5").out == "PM44-10000-A\n"
    assert "10000" not in new("register status").out.partition("Other blocks")[2]


def test_a_lost_laptops_backup_is_imported_by_a_working_station(lost, station):
    working = station("working", "10000-10499")
    working(f"{ISSUE} --digits 5")
    assert "register import" in working("register restore backup.db --block 20000-20099").err
    assert "may have issued more" in working("register import backup.db").err
    assert working.rows().items() >= lost.rows().items()
    assert working("register import backup.db").out.startswith("0 added")
    assert working(ISSUE).out == "PM44-10001-A\n"


@pytest.mark.parametrize("logo", ["logo.png", "../elsewhere.png"])
def test_a_restored_station_prints_with_its_logo(station, tmp_path, logo):
    a = station("a", "1-9", f'logo = "{logo}"')
    Image.new("L", (60, 60)).save(a.folder / logo)
    a("tag PM44-0001-A -o before.png")
    a("register backup a.db")
    (a.folder / logo).unlink()
    new = a.at(tmp_path / "new")
    assert new("register restore a.db --block 10-19").status == 0
    assert new("tag PM44-0001-A -o after.png").status == 0
    assert Path("after.png").read_bytes() == Path("before.png").read_bytes()


@pytest.mark.parametrize("column", ["void", "origin"])
def test_a_cell_that_would_spoil_our_exports_is_refused(station, column):
    a, b = station("a"), station("b")
    for length, status in ((2100, 2), (2000, 0)):
        Path("long.csv").write_text(f"number,{column}\nPM44-0001,{'x' * length}\n")
        assert a("register import long.csv").status == status
    assert b.hears(a).status == 0


SPOILT = {
    "a NUL in a name": "INSERT INTO backup_files VALUES ('templates/a' || char(0) || 'b', x'00')",
    "text as data": "INSERT INTO backup_files VALUES ('templates/a.toml', 'text')",
    "a number as a name": "INSERT INTO backup_files VALUES (7, 7), (NULL, 7)",
    "a file as a folder": "INSERT INTO backup_files VALUES ('templates/a', x'00'), ('templates/a/b', x'00')",
    "a circular view": "DROP TABLE backup_files; CREATE VIEW backup_files AS SELECT * FROM backup_files",
    "an endless view": """DROP TABLE log; CREATE VIEW log AS
        WITH RECURSIVE n(line) AS (SELECT 1 UNION ALL SELECT line + 1 FROM n) SELECT * FROM n""",
    "no identity": "DELETE FROM identity",
    "no incident": "DELETE FROM incident",
    "a wrong incident": "UPDATE incident SET former_names = '7'",
    "a wrong hold": "UPDATE identity SET hold = 'x', used = '[[1]]'",
    "a lost table": "DROP TABLE tokens",
    "a broken event": "UPDATE log SET line = '{\"kind\": 1}'",
}


@pytest.mark.usefixtures("lost")
@pytest.mark.parametrize("command", ["restore --block 20000-20099", "import"])
@pytest.mark.parametrize("flaw", SPOILT)
def test_a_spoilt_backup_is_taken_whole_or_refused(station, flaw, command):
    with closing(sqlite3.connect("backup.db")) as db:
        db.executescript(SPOILT[flaw])
    new = station("new")
    result = new(f"register {command} backup.db")
    assert list(new.rows()) == ([] if result.status else numbers(1, 3))
    assert result.status == 0 or "Is not a backup, or is damaged" in result.err
    assert new(f"{ISSUE} --digits 5").status == 0


@pytest.mark.parametrize(
    "facts",
    [{"first": 7}, {"related": ["?"]}, {"unknown": json.loads("[" * 400 + "]" * 400)}],
    ids=["first", "related", "deep"],
)
def test_a_signed_event_with_wrong_facts_is_refused(lost, station, facts):
    heading, *lines = lost.export().read_text().splitlines()
    events = list(map(from_line, lines))
    next(event for event in events if event.kind == "label").facts.update(facts)
    Path("bad.jsonl").write_text("\n".join([heading, *(event.signed().line() for event in events)]))
    new = station("new")
    assert (new("register import bad.jsonl").status, new.rows()) == (2, {})
