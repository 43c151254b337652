import json
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage
from support.emulators import Brother, Office, PTouch, Spooler, Tsc, Zebra
from support.emulators.office import Job
from support.measure import ink
from support.replay import converse, replay
from support.station import set_printers

from markings.printers.recording import Recorder
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.station.door import Checkup

MAKES = [
    (Zebra, "tcp"),
    (Brother, "usb"),
    (Brother, "tcp"),
    (Office,),
    (Tsc, "tcp"),
    (PTouch, "usb"),
    (PTouch, "tcp", "12"),
]
STEPS = ["status", "print", "scan", "size", "cover", "reload"]


class Person:
    """Does as the prompts say, and answers from what came out."""

    def __init__(self, world, printer):
        self.world, self.printer, self.dpi = world, printer, printer.dpi

    def bars(self):
        parts = ndimage.find_objects(ndimage.label(ink(self.printer.image(self.printer.labels[1]), 128))[0])
        height, width = np.max([[side.stop - side.start for side in part] for part in parts], axis=0)
        return {"A": width * 25.4 / self.dpi, "B": height * 25.4 / self.dpi}

    def __call__(self, prompt):
        printer, text = self.printer, prompt.text
        self.world.time += 5 * prompt.needs_answer
        if "Open the" in text:
            printer.fault = "cover-open"
        elif "Close the" in text:
            printer.fault = None
        elif "reload it" in text:
            printer.after(8, lambda: printer.strike(None))
        elif "Five labels" in text:
            printer.during[4] = "no-media"
        elif "Scan" in text:
            return printer.read_label(printer.labels[0], printer.dpi)
        elif "How long" in text:
            return f"{self.bars()[text[16]]:.0f}"
        elif "last digit" in text:
            return " ".join(printer.read_label(label, printer.dpi)[-1] for label in printer.labels[2:])
        return "y"


def check(world, printer, person=None, **more):
    return converse(Checkup(Printer(**printer.settings(**more))), person or Person(world, printer))


@pytest.mark.parametrize("make", MAKES, ids=str)
def test_a_good_printer_passes_and_its_trace_replays(world, make):
    checkup = check(world, world.add(*make))
    assert [finding[:2] for finding in checkup.findings] == [(step, "passed") for step in STEPS]
    assert checkup.verdict == "passed"
    then, now = replay(checkup.trace())
    assert now == then == [(step, "passed") for step in STEPS]


def test_a_queue_cannot_be_checked_for_what_it_does_not_hear(world):
    checkup = check(world, world.add(Spooler))
    assert [finding.outcome for finding in checkup.findings] == ["passed"] * 4 + ["not tried"] * 2
    assert replay(checkup.trace())[1][3] == ("size", "passed")


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("traces").glob("*.jsonl")), ids=lambda path: path.stem)
def test_kept_traces_replay(path):
    then, now = replay(path.read_text())
    assert now == then


def test_a_printer_that_scales_fails(world):
    printer = world.add(Zebra, "tcp")
    person = Person(world, printer)
    person.dpi = 310
    checkup = check(world, printer, person)
    assert checkup.verdict == "failed"
    assert "Bar A must be 91 mm, not 88" in checkup.findings[3].detail


def test_a_printer_that_repeats_a_label_fails(world):
    class Repeating(Zebra):
        def stopped(self, page):
            self.pages.extendleft([page, page] if page else [])

    assert check(world, world.add(Repeating, "tcp")).findings[5] == ("reload", "failed", "Label 3 came out twice.")


def test_a_printer_that_hides_its_cover_and_drops_a_label_fails(world):
    printer = world.add(Office)
    printer.told = {"printer-state": 3, "printer-state-reasons": "none"}
    printer.stopped = lambda job: job and (printer.ended(job), printer.after(1, lambda: printer.strike(None)))
    assert [finding.outcome for finding in check(world, printer).findings[4:]] == ["failed", "failed"]


def test_the_trace_holds_nothing_private(world):
    printer = world.add(Office)
    printer.jobs[1] = Job(1, "PM44-0007-A Jane Roe", b"", 9)
    printer.told = {"device-uri": "ipp://admin:secret@printer/"}
    person = Person(world, printer)
    answer = lambda prompt: "PM44-0007-A" if "Scan" in prompt.text else person(prompt)  # noqa: E731
    checkup = check(world, printer, answer, user="jroe", password="secret")
    assert checkup.findings[2].outcome == "failed"
    recorder = Recorder(Wire())
    recorder.post(Printer(**printer.settings()), b"\2\0\0\x0a\0\0\0\1\1\x44\0\x0awhich-jobs\0\x09completed\3")
    trace = (checkup.trace() + recorder.trace()).decode()
    assert b"job-name".hex() in recorder.trace().decode()
    for private in ("PM44", "Roe", "secret", "jroe", "127.0.0.1"):
        assert private not in trace
        assert private.encode().hex() not in trace


def test_the_command_keeps_what_it_has_when_the_person_leaves(world, run):
    printer = world.add(Zebra, "tcp")
    set_printers(tags=printer.settings())
    status, out, err = run("printers check tags", stdin=b"what?\ny\nTEST-0/1\n")
    assert (status, out.count("passed")) == (1, 3)
    assert "not every step was tried" in err
    assert json.loads(Path("tags-check.jsonl").read_text().splitlines()[-1])["verdict"] == "incomplete"
    assert run("jobs --json").out == ""


def test_no_check_while_jobs_wait(world, run):
    printer = world.add(Zebra, "tcp")
    printer.fault = "paused"
    set_printers(tags=printer.settings())
    run("tag PM44-0001-A --printer tags --wait 0")
    printer.fault = None
    assert "Jobs are waiting" in run("printers check tags").err
    assert printer.labels == []
