"""What the queue makes of a label that is still in a printer when its job or its printer changes."""

from contextlib import closing

from support.emulators import Brother, Office, Zebra
from support.station import numbers

from markings.station.opening import open_store
from markings.station.printing.queue import Queue

PRINT = "tag PM44-0001-A --printer tags --count"


def test_a_cancel_reaches_the_page_that_was_sent_ahead(set_up, run, states):
    printer = set_up(Office, seconds=5)
    get = printer._get_job

    def cancelling(*asked):
        if printer.pages:
            with closing(open_store()) as db:
                Queue(db).cancel(1)
        return get(*asked)

    printer._get_job = cancelling
    run(PRINT, 3, "--fit", "a4")
    assert (printer.scanned(), states()) == (numbers(1, 1), ["printed", "cancelled", "cancelled"])


def test_a_replaced_printers_label_is_still_followed_at_its_old_address(world, set_up, run, states):
    old = set_up(Zebra, "tcp")
    old.during[2] = "no-media"
    run(PRINT, 3)
    new = set_up(Zebra, "tcp")
    assert f"the printer that was at {old.address}" in run("jobs resume").err
    old.fault = None
    assert run("jobs resume").status == 0
    assert (old.scanned(), new.scanned()) == (numbers(1, 2), numbers(3, 3))


def test_a_void_label_that_may_have_come_out_is_to_be_destroyed(world, set_up, run):
    printer = set_up(Brother, "tcp", keeps=True)
    printer.during[1] = "no-media"
    run(PRINT, 1)
    run("register void PM44-0001-A --reason Wrong")
    printer.fault = None
    world.time += 60
    assert "destroy it" in run("jobs resume").err


def test_two_jobs_do_not_get_each_others_pages(set_up, run):
    printer = set_up(Zebra, "tcp")
    printer.fault = "paused"
    run(PRINT, 1)
    run("tag PM44-0007-A --count 2 --printer tags")
    printer.fault = None
    assert run("jobs resume").status == 0
    assert printer.scanned() == [*numbers(1, 1), *numbers(7, 8)]
