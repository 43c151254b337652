"""What the queue makes of a label that is still in a printer when its job or its printer changes."""

import pytest
from support.emulators import Brother, Office, Zebra
from support.station import numbers, set_printers

from markings.station.session import Session

PRINT = "tag PM44-0001-A --printer tags --count"


@pytest.fixture
def add(world):
    def add(kind, *arguments, settings=None, **options):
        printer = world.add(kind, *arguments, **options)
        set_printers(tags=printer.settings(**settings or {}))
        return printer

    return add


def test_a_cancel_reaches_the_page_that_was_sent_ahead(add, run, states):
    printer = add(Office, seconds=5)
    get = printer._get_job

    def cancelling(*asked):
        if printer.pages:
            with Session() as session:
                session.queue.cancel(1)
        return get(*asked)

    printer._get_job = cancelling
    run(PRINT, 3, "--fit", "a4")
    assert (printer.scanned(), states()) == (numbers(1, 1), ["printed", "cancelled", "cancelled"])


def test_a_replaced_printers_label_is_still_followed_at_its_old_address(world, add, run, states):
    old = add(Zebra, "tcp")
    old.during[2] = "no-media"
    run(PRINT, 3)
    new = add(Zebra, "tcp")
    assert f"the printer that was at {old.address}" in run("jobs resume").err
    old.fault = None
    assert run("jobs resume").status == 0
    assert (old.scanned(), new.scanned()) == (numbers(1, 2), numbers(3, 3))


def test_a_void_label_that_may_have_come_out_is_to_be_destroyed(world, add, run):
    printer = add(Brother, "tcp", keeps=True)
    printer.during[1] = "no-media"
    run(PRINT, 1)
    run("register void PM44-0001-A --reason Wrong")
    printer.fault = None
    world.time += 60
    assert "destroy it" in run("jobs resume").err


def test_two_jobs_do_not_get_each_others_pages(add, run):
    printer = add(Zebra, "tcp")
    printer.fault = "paused"
    run(PRINT, 1)
    run("tag PM44-0007-A --count 2 --printer tags")
    printer.fault = None
    assert run("jobs resume").status == 0
    assert printer.scanned() == [*numbers(1, 1), *numbers(7, 8)]
