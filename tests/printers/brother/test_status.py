"""What the Brother driver makes of answers that the emulator does not give by itself."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.emulators import Brother
from support.emulators.brother import READY
from support.station import numbers
from support.virtual import Killed

from markings.printers.brother.status import Frame, FrameReader

PRINT = "tag PM44-0001-A --printer tags --count"


def changed(changes):
    return Frame(bytes(changes.get(index, byte) for index, byte in enumerate(READY)))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, None),
        ({31: 0x23}, None),
        ({10: 0}, "no-media"),
        ({11: 0}, "no-media"),
        ({9: 0x40}, "no-media"),
        ({8: 0x04}, "jam"),
        ({9: 0x10}, "cover-open"),
        ({18: 2}, "fault"),
        ({18: 2, 31: 0x24}, "wrong-media"),
    ],
    ids=str,
)
def test_a_brothers_frame(changes, reason):
    fault = changed(changes).fault
    assert (fault and fault.reason) == reason


@given(st.lists(st.integers(1, 40), min_size=1), st.integers(3, 29))
def test_frames_are_found_however_they_are_split_and_after_one_that_was_cut(sizes, cut):
    wanted = [changed({18: kind}) for kind in (1, 6)]
    data, frames, found = READY[:cut] + b"".join(wanted), FrameReader(), []
    for size in (*sizes, len(data)):
        found += frames.feed(data[:size])
        data = data[size:]
    assert found == wanted


@pytest.mark.parametrize(
    ("transport", "changes", "reason"),
    [("usb", {8: 0x10}, "busy"), ("tcp", {8: 0x10}, "busy"), ("tcp", {19: 1}, "busy"), ("tcp", {0: 0}, "garbled")],
    ids=str,
)
def test_a_brother_that_is_not_idle_gets_nothing(set_up, run, job, transport, changes, reason):
    printer = set_up(Brother, transport)
    frame = printer.frame
    printer.frame = lambda *told: bytes(changes.get(n, byte) for n, byte in enumerate(frame(*told)))
    run(PRINT, 1, "--wait", 0)
    assert (job()["reason"], printer.turns) == (reason, 0)


def test_a_brother_that_falls_silent_is_not_believed_or_waited_for_without_end(set_up, run, job, states):
    printer = set_up(Brother, "usb")
    printer.during[1] = "silent"
    run(PRINT, 2)
    assert (job()["reason"], states()) == ("silent", ["sending", "pending"])


def test_a_brother_that_cools_without_end_is_told_of_and_not_reset(set_up, run, job):
    printer = set_up(Brother, "usb")
    printer.during[1], printer.cooling_time = "hot", 10**6
    run(PRINT, 1, "--wait", 0)
    assert (job()["state"], printer.spoiled) == ("blocked", 0)


def test_a_page_of_a_killed_process_is_let_finish_before_the_brother_is_reset(world, set_up, run):
    printer = set_up(Brother, "usb", seconds=3)
    printer.started = lambda started=printer.started: (started(), setattr(world, "fuse", 0))
    with pytest.raises(Killed):
        run(PRINT, 1)
    world.fuse = None
    run("jobs resume")
    assert (printer.scanned(), printer.spoiled) == (numbers(1, 1), 0)
