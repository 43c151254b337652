"""Answers captured from real printers, and habits that their owners have reported."""

import re

import pytest
from support.emulators import Brother, Tsc, Zebra
from support.emulators.port import LabelPrinter
from support.station import numbers, set_printers

from markings.printers.brother.status import Frame

PRINT = "tag PM44-0001-A --printer tags --count 2"
READY = "030,0,0,0418,000,0,0,0,000,0,0,0"  # a first line, for captures of the second alone


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        pytest.param(READY, "000,0,0,1,0,2,3,0,00000000,1,000", "ready", id="S4M"),
        pytest.param(READY, "000,0,0,1,0,2,4,0,00000000,1,012", "ready", id="ZT230"),
        pytest.param("014,0,0,0420,000,0,0,0,000,0,0,0", "001,0,0,0,1,2,6,0,00000000,1,000", "ready", id="ZM400"),
        pytest.param("030,0,1,0418,000,0,0,0,000,0,0,0", "128,0,0,0,0,2,6,0,00000000,1,000", "paused", id="GX420t"),
        pytest.param("030,1,1,1225,000,0,0,0,000,0,0,0", "001,0,0,1,1,2,6,0,00000000,1,000", "no-media", id="ZT410"),
        pytest.param("030,0,0,0612,000,0,0,0,000,0,0,0", "000,0,0,0,0,1,6,0,00000000,1,000", "ready", id="ZD421"),
        pytest.param("150,0,0,1219,000,0,0,0,000,0,0,0", "000,0,0,0,0,2,0,0,01334273,1,000", "ready", id="XP-423B"),
        pytest.param(
            "150,0,0,1219,000,0,0,0,000,0,0,0", "000,0,1,0,0,2,0,0,01335508,1,000", "cover-open", id="XP-open"
        ),
    ],
)
def test_a_zpl_printers_status(set_up, run, first, second, said):
    printer = set_up(Zebra, "tcp", settings={"media": "100"})
    printer._host_status = lambda: "".join(f"\x02{line}\x03\r\n" for line in (first, second, "1234,0")).encode()
    assert said in run("printers status tags").out.split()


@pytest.mark.parametrize(
    ("start", "end", "facts"),
    [
        ("80 20 42 30 70 30 04 00 00 00 24 01 00 00 00 00", "00 00 00 00 00 00 00 00 01 08", ("PT-P950NW", 36, None)),
        (
            "80 20 42 30 70 30 04 00 02 00 24 01 00 00 00 00",
            "00 00 02 00 00 00 00 00 01 08",
            ("PT-P950NW", 36, "no-media"),
        ),
        ("80 20 42 30 66 30 04 00 00 00 18 01 00 00 00 40", "00 00 00 00 00 00 00 00 90 08", ("PT-E550W", 24, None)),
        ("80 20 42 30 68 30 04 00 00 00 0C 01 00 00 00 00", "00 00 00 00 00 00 00 00 06 08", ("PT-P750W", 12, None)),
        ("80 20 42 30 76 30 00 00 00 00 18 01 00 00 00 00", "00 00 00 00 00 00 00 00 01 08", ("PT-P710BT", 24, None)),
    ],
)
def test_a_p_touchs_status(start, end, facts):
    frame = Frame(bytes.fromhex(start + end) + bytes(6))
    assert (frame.model, frame.media_width, frame.fault and frame.fault.reason) == facts


@pytest.mark.parametrize("habit", [{"direct": True}, {"odometer": 1_334_273}], ids=str)
def test_a_healthy_zpl_printer_prints(set_up, run, states, habit):
    printer = set_up(Zebra, "tcp")
    vars(printer).update(habit)
    assert run(PRINT).status == 0
    assert (printer.scanned(), states()) == (numbers(1, 2), ["printed"] * 2)


@pytest.mark.parametrize(
    ("kind", "options", "settings"),
    [(Tsc, {"clone": True}, {}), (Zebra, {}, {"status": "none"}), (Tsc, {}, {}), (Zebra, {"link_os": False}, {})],
)
def test_an_xprinter_loses_no_label_when_the_connection_ends(world, set_up, run, kind, options, settings):
    printer = set_up(kind, "tcp", settings=settings, **options)
    printer.drops_at_close, printer.reading_time = True, 6
    assert run(PRINT).status == 0
    world.time += 20
    assert printer.scanned() == numbers(1, 2)


def test_a_new_xprinter_is_woken_by_a_test_label_and_no_other(world, set_up, run):
    printer = set_up(Zebra, "tcp", link_os=False)
    printer.new = True
    assert "once it has printed a test" in run("tag PM44-0009-A --printer tags").err
    run("jobs cancel 1")
    assert run("printers test tags").status == 0
    assert run(PRINT).status == 0
    assert printer.scanned() == ["TEST-0/1", *numbers(1, 2)]


@pytest.mark.parametrize("model", ["QL-500", "QL-570", "QL-1100"])
def test_every_ql_takes_short_labels(world, run, model):
    printer = world.add(Brother, "usb", "62x29")
    set_printers(tags=printer.settings(model=model))
    assert run("tag PM44-0001-A --template sample --printer tags").status == 0
    assert printer.scanned() == numbers(1, 1)


class TextPrinter(LabelPrinter):
    """It prints what it is sent, and answers nothing."""

    def interpret(self): ...

    @property
    def on_a_laser(self):
        """A line of PJL, after the Universal Exit Language, is not printed."""
        return re.sub(rb"\x1b%-12345X@PJL [^\n]*\n?", b"", self.received)

    @property
    def on_a_receipt(self):
        """ESC/POS prints a line when it is fed or full, and ESC @ empties it."""
        *emptied, waiting = self.received.split(b"\x1b@")
        return [line for line in emptied if b"\n" in line or len(line) > 32] + [waiting] * bool(waiting)


def test_asking_an_unknown_printer_does_not_make_it_print(world, run):
    printer = world.add(TextPrinter, "tcp")
    refusal = run(f"printers add tags --address {printer.address}")
    assert (refusal.status, "--driver" in refusal.err, b"~HS" in printer.received) == (2, True, True)
    assert (printer.on_a_laser, printer.on_a_receipt) == (b"", [])
