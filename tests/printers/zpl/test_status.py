"""What the ZPL driver makes of answers that the emulator does not give by itself."""

import pytest
from support.emulators import Zebra
from support.virtual import Killed

PRINT = "tag PM44-0001-A --printer tags --count"


def test_a_zebra_with_someone_elses_labels_is_waited_for(set_up, run, states):
    printer = set_up(Zebra, "tcp", link_os=False)
    printer.pages.extend([b"theirs"] * 4)
    printer.start()
    printer.during[4] = "no-media"
    run(PRINT, 1)
    assert states() == ["pending"]


@pytest.mark.parametrize(("old", "new"), [(b"030,0,0", b"030,7,0"), (b"00000000", b"0000000x")])
def test_a_zebras_flags_and_counts_must_make_sense(set_up, run, job, old, new):
    printer = set_up(Zebra, "tcp")
    status = printer._host_status
    printer._host_status = lambda: status().replace(old, new)
    run(PRINT, 1)
    assert (job()["reason"], printer.turns) == ("garbled", 0)


def test_a_zebra_that_is_not_asked_hears_no_question(world, set_up, run, states):
    printer = set_up(Zebra, "tcp", settings={"status": "none", "media": "50", "cut": True, "graphics": "hex"})
    assert run(PRINT, 1).status == 0
    assert states() == ["sent"]
    world.time += 5
    (sent,) = printer.labels
    assert [word in sent for word in (b"^MNN", b"^MMC", b"Z64")] == [True, True, False]
    assert b"~HS" not in printer.received


def test_an_unasked_printer_may_hold_the_label_of_a_killed_process(world, set_up, run, job):
    printer = set_up(Zebra, "tcp", settings={"status": "none"})
    take = printer._take
    printer._take = lambda label: (take(label), setattr(world, "fuse", 0))
    with pytest.raises(Killed):
        run(PRINT, 1)
    world.fuse = None
    run("jobs resume")
    assert (job()["counts"], job()["held"]) == ({"uncertain": 1}, [1])


def test_a_zebra_that_ignores_a_label_is_not_believed(set_up, run, states):
    printer = set_up(Zebra, "tcp")
    printer._take = lambda _: None
    run(PRINT, 1)
    assert states() == ["uncertain"]


def test_a_zebra_that_stops_between_labels_has_printed_the_last(set_up, run, job, states):
    printer = set_up(Zebra, "tcp")
    printer.peels = True
    run(PRINT, 2)
    assert (job()["reason"], states()) == ("take-label", ["printed", "pending"])


def test_a_label_that_vanished_in_a_fault_is_not_called_sent(set_up, run, states):
    printer = set_up(Zebra, "tcp", link_os=False)
    printer.during[1] = "no-media"
    printer.after(5, lambda: (printer.pages.clear(), printer.strike(None)))
    run(PRINT, 1, "--wait", 30)
    assert (printer.labels, states()) == ([], ["uncertain"])


def test_a_blank_label_after_a_recall_is_not_taken_for_ours(set_up, run, states):
    printer = set_up(Zebra, "tcp")
    printer.during[1] = "no-media"
    run(PRINT, 1)
    obey = printer._obey
    printer._obey = lambda command: (obey(command), command == b"JA" and printer.ended(None))
    run("jobs cancel 1")
    assert states() == ["uncertain"]
