"""Labels that a printer holds, drops or refuses. What came out is read from the emulator's tray."""

import pytest
from support.emulators import Brother, Office, Zebra
from support.station import numbers, set_printers
from support.virtual import Killed

PRINT = "tag PM44-0001-A --printer tags --count"
PAGES = "tag PM44-0001-A --printer tags --fit a4 --count"


@pytest.fixture
def add(world):
    def add(kind, *arguments, settings=None, **options):
        printer, spare = world.add(kind, *arguments, **options), world.add(kind, *arguments)
        set_printers(tags=printer.settings(**settings or {}), spare=spare.settings())
        printer.spare = spare
        return printer

    return add


@pytest.mark.parametrize("mute", [False, True])
@pytest.mark.parametrize("fault", ["no-media", "cover-open", "no-ribbon"])
def test_a_zebra_prints_its_held_label_after_a_reload(world, add, run, job, states, fault, mute):
    printer = add(Zebra, "tcp", mute=mute)
    printer.during[2] = fault
    status, _, err = run(PRINT, 3)
    assert (status, job()["state"], job()["reason"], job()["held"]) == (1, "blocked", fault, [2])
    assert "Do not reprint it" in err
    assert "may still hold label 2" in run("jobs resolve 1 --again 2").err
    printer.fault = None
    world.time += 60  # it comes out while nobody watches
    assert run("jobs resume 1").status == 0
    assert (printer.scanned(), states()) == (numbers(1, 3), ["printed"] * 3)


def test_a_zebra_with_no_counter_needs_no_question_if_it_is_watched(add, run, states):
    printer = add(Zebra, "tcp", link_os=False)
    printer.during[2] = "no-media"
    printer.after(20, lambda: printer.strike(None))
    assert run(PRINT, 3, "--wait", 60).status == 0
    assert (printer.scanned(), states()) == (numbers(1, 3), ["printed"] * 3)


@pytest.mark.parametrize(("feeds", "expected"), [(0, "printed"), (1, "uncertain"), (2, "uncertain")])
def test_blank_labels_after_a_power_cut_are_not_taken_for_ours(world, add, run, states, feeds, expected):
    printer = add(Zebra, "tcp")
    printer.during[1], printer.feeds = "no-media", feeds
    run(PRINT, 1)
    printer.restart()
    run("jobs resume 1")
    assert (states(), len(printer.labels)) == ([expected], expected == "printed")


@pytest.mark.parametrize(("kind", "arguments", "words"), [(Zebra, ["tcp"], PRINT), (Office, [], PAGES)])
def test_a_job_moves_once_its_held_label_is_cancelled(world, add, run, kind, arguments, words):
    printer = add(kind, *arguments)
    printer.during[2] = "no-media"
    run(words, 3)
    assert run("jobs resume 1 --printer spare").status == 0
    printer.fault = None
    world.time += 60
    assert (printer.scanned(), printer.spare.scanned()) == (numbers(1, 1), numbers(2, 3))


def test_no_move_from_a_printer_that_cannot_be_reached_until_it_is_emptied(world, add, run, job):
    printer = add(Zebra, "tcp")
    printer.during[2] = "no-media"
    run(PRINT, 3)
    printer.fault = "unplugged"
    refused = run("jobs resume 1 --printer spare")
    assert (refused.status, printer.spare.labels, job()["printer"]) == (2, [], "tags")
    assert "switch it off and on" in refused.err
    printer.fault = "off"
    run("jobs resolve 1 --emptied --again 2")
    assert run("jobs resume 1 --printer spare").status == 0
    assert printer.scanned() + printer.spare.scanned() == numbers(1, 3)


@pytest.mark.parametrize(("kind", "arguments", "words"), [(Zebra, ["tcp"], PRINT), (Office, [], PAGES)])
@pytest.mark.parametrize("undo", ["register void PM44-0002-A --reason Spoilt", "jobs cancel 1"])
def test_a_void_or_cancel_reaches_a_held_label(world, add, run, states, kind, arguments, words, undo):
    printer = add(kind, *arguments)
    printer.during[2] = "no-media"
    run(words, 2)
    assert run(undo).status == 0
    printer.fault = None
    world.time += 60
    assert (printer.scanned(), states()) == (numbers(1, 1), ["printed", "cancelled"])


def test_an_office_printer_keeps_its_page_while_the_tray_is_empty(add, run, job, states):
    printer = add(Office)
    printer.during[2] = "no-media"
    run(PAGES, 3)
    assert (job()["state"], job()["reason"]) == ("blocked", "no-media")
    printer.fault = None
    assert run("jobs resume").status == 0
    assert (printer.scanned(), states()) == (numbers(1, 3), ["printed"] * 3)


@pytest.mark.parametrize(("kind", "transport"), [(Zebra, "tcp"), (Brother, "usb"), (Brother, "tcp")])
def test_a_slow_and_cooling_printer_is_waited_for(add, run, kind, transport):
    printer = add(kind, transport, seconds=2.2)
    printer.during[3], printer.cooling_time, printer.hot = "hot", 40, transport == "usb"
    assert run(PRINT, 8).status == 0
    assert (printer.scanned(), printer.spoiled) == (numbers(1, 8), 0)


@pytest.mark.parametrize("transport", ["usb", "tcp"])
@pytest.mark.parametrize(("loaded", "named"), [("62red", "62"), ("62", "62red"), ("29", "62"), ("62x100", "62")])
def test_the_wrong_brother_roll_is_refused_with_the_setting(add, run, job, transport, loaded, named):
    printer = add(Brother, transport, loaded, settings={"media": named})
    status, _, err = run(PRINT, 1)
    assert (status, job()["reason"], job()["counts"], printer.turns) == (1, "wrong-media", {"pending": 1}, 0)
    assert f'media = "{loaded}"' in err


@pytest.mark.parametrize("transport", ["usb", "tcp"])
def test_a_page_that_a_brother_refuses_is_not_called_sent(add, run, states, transport):
    printer = add(Brother, transport, "62red", settings={"media": "62"})
    frame = printer.frame
    printer.frame = lambda kind=0, changes=(): frame(kind, dict(changes) | {14: 0x15, 25: 1})  # it hides its colour
    printer.starting_time = 0.8
    assert run(PRINT, 2).status == 1
    assert (printer.labels, states()) == ([], ["pending"] * 2)


def test_a_brother_that_fails_after_it_said_completed_is_not_believed(add, run, states):
    printer = add(Brother, "usb")
    nearly_out = printer.nearly_out
    printer.nearly_out = lambda: (nearly_out(), printer.after(0.05, lambda: printer.strike("no-media")))
    assert run(PRINT, 1).status == 1
    assert (printer.labels, states()) == ([], ["uncertain"])


def test_a_brother_whose_roll_ends_prints_the_spoilt_label_again(add, run, job, states):
    printer = add(Brother, "usb", settings={"model": "QL-820NWBc"})
    printer.during[2], printer.idle_phase = "no-media", 1
    run(PRINT, 3)
    assert job()["reason"] == "no-media"
    printer.fault = None
    assert run("jobs resume").status == 0
    assert (printer.scanned(), states()) == (numbers(1, 3), ["printed"] * 3)


@pytest.mark.parametrize(
    ("change", "reason", "advice"),
    [
        ({"dpi": 203}, "settings", "set dpi = 203"),
        ({"length": 150}, "wrong-media", 'media = "100x150"'),
        ({"length": 50}, "wrong-media", 'media = "100x50"'),
        ({"continuous": True}, "wrong-media", 'media = "100"'),
        ({"diagnostics": True}, "fault", "diagnostic mode"),
        ({"label_waiting": True}, "take-label", "to be taken"),
    ],
)
def test_a_zebra_that_differs_from_its_settings_gets_nothing(add, run, job, change, reason, advice):
    printer = add(Zebra, "tcp")
    vars(printer).update(change)
    assert advice in run(PRINT, 1).err
    assert (job()["reason"], job()["counts"], printer.turns) == (reason, {"pending": 1}, 0)


def test_what_another_program_left_in_a_zebra_is_undone_but_for_the_owners_position(add, run):
    printer = add(Zebra, "tcp")
    plain = printer.kept | {b"LS": b"40", b"LT": b"9"}
    printer.kept |= {b"JM": b"B", b"MU": b"m", b"LS": b"40", b"LT": b"9", b"PO": b"I", b"MC": b"N", b"JZ": b"N"}
    printer.feed(b"^XA^FO0,0^GFA,99")
    assert run(PRINT, 1).status == 0
    assert (printer.kept, printer.scanned()) == (plain, numbers(1, 1))


@pytest.mark.parametrize("undo", ["register void PM44-0001-A --reason Spoilt", "jobs cancel 1"])
def test_a_void_holds_while_a_busy_printer_is_turning_the_page_down(add, run, states, undo):
    printer = add(Office)
    accept = printer._print_job

    def busy(*_):
        printer._print_job = accept
        run(undo)
        return 0x0507, b""

    printer._print_job = busy
    run(PAGES, 1)
    assert (printer.turns, states()) == (0, ["cancelled"])


def test_a_command_reports_every_job_that_it_touched_or_that_awaits_a_person(add, run):
    printer = add(Brother, "usb")
    printer.during[1] = "jam"
    run(PRINT, 1)
    run("tag PM44-0002-A --printer tags")
    printer.fault = None
    err = run("printers test tags").err
    assert "Job 2 on tags: done" in err
    assert "Job 3 on tags: done" in err
    assert "Job 1 waits for a person" in err


def test_a_command_follows_its_job_to_another_printer(world, add, run, monkeypatch):
    printer = add(Zebra, "tcp")
    printer.fault = printer.spare.fault = "paused"
    started, sleep, moves = world.time, world.sleep, ["jobs resume 1 --printer spare --wait 0"]

    def moving(seconds):
        assert world.time < started + 60
        sleep(seconds)
        if moves and world.time > started + 2:
            run(moves.pop())

    monkeypatch.setattr("markings.printers.wire.Wire.sleep", staticmethod(moving))
    assert "Job 1 on spare: blocked" in run(PRINT, 1, "--wait", 5).err


@pytest.mark.parametrize(("kind", "arguments", "words"), [(Zebra, ["tcp"], PRINT), (Office, [], PAGES)])
def test_a_label_is_followed_across_a_kill_with_no_question(world, add, run, states, kind, arguments, words):
    printer = add(kind, *arguments)
    printer.started = lambda started=printer.started: (started(), printer.turns == 2 and setattr(world, "fuse", 0))
    with pytest.raises(Killed):
        run(words, 3)
    world.fuse, world.time = None, world.time + 60
    assert run("jobs resume").status == 0
    assert (printer.scanned(), states()) == (numbers(1, 3), ["printed"] * 3)


def test_a_job_is_held_after_three_doubts(add, run, states):
    printer = add(Office, spool=False)
    printer.told_of_jobs = {"job-state": 8}
    assert "the rest wait" in run(PAGES, 5).err
    assert states() == ["uncertain"] * 3 + ["pending"] * 2


def test_again_skips_what_was_voided_or_reprinted_since(add, run, states):
    printer = add(Brother, "usb")
    for serial in (1, 2):
        printer.during[serial] = "jam"
        run(f"tag PM44-000{serial}-A --printer tags")
        printer.fault = None
    run("register void PM44-0001-A --reason Lost")
    assert run("tag PM44-0002-A --printer tags --reprint torn").status == 0
    assert "voided" in run("jobs resolve 1 --again 1").err
    assert "reprinted in a later job" in run("jobs resolve 2 --again 1").err
    assert printer.scanned() == numbers(2, 2)


def test_a_printer_that_takes_a_label_and_never_prints_it_is_given_up(add, run, job):
    printer = add(Office)
    printer.status = 0x0401
    run(PAGES, 1, "--wait", 600)
    assert (job()["state"], job()["counts"]) == ("failed", {"pending": 1})
