"""Each of these fails if one guard of the queue is taken out."""

from contextlib import closing

import pytest
from support.emulators import Zebra
from support.station import numbers, set_printers

from markings.messages import Conflict
from markings.printers.driver import Fate
from markings.printers.zpl.driver import Zpl
from markings.station.opening import open_store
from markings.station.printing.locks import device_lock, queue_lock
from markings.station.printing.queue import Queue
from markings.station.printing.worker import Worker


@pytest.fixture
def waiting(world, run):
    """A ready printer with two names, and a job of two labels that waits for it."""
    printer = world.add(Zebra, "tcp")
    set_printers(tags=printer.settings(), alias=printer.settings())
    printer.fault = "paused"
    run("tag PM44-0001-A --count 2 --printer tags --wait 0")
    printer.fault = None
    return printer


@pytest.mark.parametrize("lock", [lambda printer: device_lock(printer.address), lambda _: queue_lock("tags")])
def test_one_worker_at_a_time(waiting, lock):
    with closing(open_store()) as db:
        with lock(waiting):
            assert not Worker(db, "tags").run(lambda: True)
        assert waiting.turns == 0
        assert Worker(db, "tags").run(lambda: True)
    assert waiting.scanned() == numbers(1, 2)


def test_a_device_that_holds_a_label_gets_none_under_another_name(world, waiting, run):
    waiting.during[1] = "no-media"
    run("jobs resume 1")
    run("tag PM44-0009-A --printer alias")
    assert len(waiting.pages) == 1
    waiting.fault = None
    assert run("jobs resume").status == 0
    assert sorted(waiting.scanned()) == [*numbers(1, 2), "PM44-0009-A"]


def test_each_commit_reaches_the_disk():
    with closing(open_store()) as db:
        assert db.value("PRAGMA synchronous") == 2  # FULL


@pytest.mark.parametrize(
    "interfere",
    [lambda queue: queue.move(1, "alias"), lambda queue: queue.cancel(1), lambda queue: queue.set_job(1, "review")],
    ids=["move", "cancel", "hold"],
)
def test_a_job_taken_away_while_the_printer_is_asked_sends_nothing(waiting, monkeypatch, interfere):
    status = Zpl.status

    def meanwhile(driver):
        status(driver)
        with closing(open_store()) as other, other.transaction():
            interfere(Queue(other))

    monkeypatch.setattr(Zpl, "status", meanwhile)
    with closing(open_store()) as db:
        Worker(db, "tags").run(lambda: True)
    assert waiting.turns == 0


def test_no_move_while_a_label_is_with_the_printer(waiting, run):
    waiting.during[1] = "no-media"
    run("jobs resume 1")
    with closing(open_store()) as db, pytest.raises(Conflict, match="is being sent"):
        Queue(db).move(1, "alias")


def test_a_job_whose_pages_have_changed_fails(waiting, run, job):
    with closing(open_store()) as db, db.transaction():
        db.execute("UPDATE labels SET name = 'PM44-0003-A body' WHERE position = 2")
    assert "pages have changed" in run("jobs resume").err
    assert (job()["state"], waiting.scanned()) == ("failed", numbers(1, 1))


@pytest.mark.parametrize(("typed", "kept"), [("127.0.0.1", "127.0.0.1:9100"), ("localhost:9101", "localhost:9101")])
def test_an_address_with_no_scheme_is_a_raw_port(run, typed, kept):
    unasked = "--driver zpl --media 100x62 --dpi 203 --status none"  # so that nothing is reached
    assert run(f"printers add tags --address {typed} {unasked}").status == 0
    assert f"tcp://{kept}" in run("printers").out


@pytest.mark.parametrize(("fifth", "state"), [("busy", "blocked"), ("jam", "failed")])
def test_a_label_has_five_tries_and_a_busy_printer_uses_none(waiting, monkeypatch, job, fifth, state):
    reasons = ["jam"] * 4 + [fifth]
    monkeypatch.setattr(Zpl, "send", lambda driver, page, data, receipt, begin: begin())
    monkeypatch.setattr(Zpl, "follow", lambda driver, receipt: Fate("pending", reasons.pop(0)))
    with closing(open_store()) as db:
        worker = Worker(db, "tags")
        while reasons:
            worker.run(lambda: bool(reasons))
    assert (job()["state"], job()["reason"]) == (state, fifth)
