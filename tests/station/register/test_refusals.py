"""Guards of the register and the queue that no story of a day happens to need."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from support.emulators import Brother, Zebra
from support.station import ISSUE, set_printers
from support.virtual import World

TAG = "tag PM44-0001-A --printer tags"


@pytest.fixture
def zebra():
    """A Zebra whose roll ends in its first label."""
    with World().running() as world:
        printer = world.add(Zebra, "tcp")
        printer.during[1], printer.world = "no-media", world
        set_printers(tags=printer.settings(), sheets={"driver": "folder", "address": "out"})
        yield printer


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (f"{TAG} --reprint Lost", "may still be in the printer"),
        ("jobs resolve 1 --came-out 1", "may still hold"),
        ("printers remove tags", "is waiting for"),
    ],
)
def test_nothing_gets_round_a_held_label(zebra, run, words, said):
    run(TAG)
    status, _, err = run(words)
    assert (status, said in err) == (2, True)


def test_a_printer_with_a_label_in_it_is_not_questioned(run):
    with World().running() as world:
        printer = world.add(Brother, "usb")
        set_printers(tags=printer.settings())
        printer.during[1], printer.cooling_time = "hot", 10**6
        run(f"{TAG} --wait 0")
        before = printer.received
        printer.cooling = False  # it would take a reset now
        run("printers status")
        run("printers add other --address", printer.address)
        assert (printer.received, printer.spoiled) == (before, 0)


def test_a_job_moves_only_where_it_makes_the_same_pages(station):
    a = station("a")
    a("tag PM44-0001-A --count 4 --sheet a4 --printer office --wait 0")
    assert a("jobs resume 1 --printer tags").status == 2
    assert a.job(1)["printer"] == "office"


def test_a_done_job_is_not_cancelled(station):
    a = station("a")
    a(TAG)
    assert a("jobs cancel 1").status == 2


def test_a_second_void_keeps_the_first_reason(station):
    a = station("a")
    a(ISSUE)
    a("register void PM44-0001-A --reason Torn")
    assert "void already" in a("register void PM44-0001-A --reason Wet").err


@pytest.mark.parametrize("block", ["9-1", "0-5", "five"])
def test_a_block_must_be_one(station, block):
    assert "is not a block" in station("a")("register block", block).err


def test_what_is_not_an_export_is_not_merged(station):
    a, b = station("a", "1-9"), station("b", "10-19")
    a(ISSUE)
    assert "list for people" in b("register import", a.export("xlsx")).err
    assert b.rows() == {}


def test_a_station_with_no_block_is_warned_when_it_meets_another(station):
    a, b = station("a", "1-9"), station("b")
    a(ISSUE)
    assert "has no block" in b.hears(a).err


def test_a_tag_for_a_number_in_a_clash_needs_a_reason_but_its_bag_does_not(station):
    a, b = station("a"), station("b")
    a(ISSUE)
    b(ISSUE)
    a.hears(b)
    assert "has a clash" in a(TAG).err
    assert a(f"{TAG} --template bag").status == 0
    assert a(f"{TAG} --reprint Checked").status == 0


def test_a_related_number_is_spelled_as_the_register_has_it_and_doubts_are_told(station):
    a = station("a")
    a(ISSUE, "--count", 3)
    a("register void PM44-0003-A --reason Torn")
    err = a(f"{TAG} --related PM44-00002-A --related PM44-0003-A --related PM44-0002-B").err
    assert "is void" in err
    assert "but PM44-0002-A is" in err
    assert "PM44-0002-A" in a.rows()["PM44-0001-A"]["related"]


def test_a_number_outside_the_block_is_pointed_out(station):
    assert "outside the station's block" in station("a", "10-19")(TAG).err


def test_a_reprint_of_a_waiting_label_says_that_both_will_print(station):
    a = station("a")
    a("tag PM44-0001-A --printer off --wait 0")
    assert "will still print" in a(f"{TAG} --reprint Lost").err


def test_a_log_that_lost_only_what_it_had_heard_is_noticed(station):
    a, b = station("a", "1-9"), station("b", "10-19")
    a(ISSUE)
    b(ISSUE)
    before = (a.folder / "markings.db").read_bytes()
    a.hears(b)
    (a.folder / "markings.db").write_bytes(before)
    assert "older than" in a(ISSUE).err


def test_a_database_as_long_as_the_last_but_with_another_history_is_noticed(station):
    a = station("a", "1-9")
    a(ISSUE)
    witness = a.folder / "station.json"
    witness.write_text(json.dumps(json.loads(witness.read_text()) | {"last": "0" * 20}))
    assert "older than" in a(ISSUE).err


def test_a_damaged_backup_is_not_restored(station):
    a, b = station("a", "1-999"), station("b")
    a(ISSUE, "--count", 500)
    a("register backup a.db")
    with closing(sqlite3.connect("a.db")) as db:
        ((page, size),) = db.execute(
            "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = 'log'"
        )
    data = bytearray(Path("a.db").read_bytes())
    data[(page - 1) * size : page * size] = bytes(size)
    Path("a.db").write_bytes(data)
    assert "is damaged" in b("register restore a.db --block 1000-1999").err


def test_after_a_loss_the_old_block_is_refused(station):
    a = station("a", "1-9")
    a(ISSUE)
    (a.folder / "markings.db").unlink()
    assert "is or was in use" in a("register block 5-20").err
