"""Heat, speed, ribbon, sensor and offset; the strip of darknesses; and the test label's frame."""

import re

import numpy as np
import pytest
from pytest import approx
from support.emulators import Brother, PTouch, Tsc, Zebra
from support.measure import ink, whole_dots
from support.station import numbers

from markings.printers.settings import find_printer

PRINT = "tag PM44-0001-A --printer tags"
QUALITY = {
    Zebra: rb"~SD\d+|\^(?:MD|PR|LS|LT)-?\d+|\^M[TN]\w",
    Tsc: rb"(?m)^(?:DENSITY|SPEED|SET RIBBON|GAP|BLINE|SHIFT|REFERENCE) [^\r]+",
}


def quality_commands(printer):
    return [command.decode() for command in re.findall(QUALITY[type(printer)], printer.received)]


@pytest.mark.parametrize(
    ("kind", "options", "commands"),
    [
        (Zebra, "", []),
        (Zebra, "--darkness 8 --speed 2 --ribbon --sensing mark", ["~SD08", "^MD0", "^PR2", "^MTT", "^MNM"]),
        (Zebra, "--darkness 0 --no-ribbon --sensing none", ["~SD00", "^MD0", "^MTD", "^MNN"]),
        (Tsc, "", []),
        (Tsc, "--gap 2", ["GAP 2 mm,0 mm"]),
        (
            Tsc,
            "--darkness 12 --speed 2 --ribbon --sensing mark",
            ["BLINE 3 mm,0 mm", "DENSITY 12", "SPEED 2", "SET RIBBON ON"],
        ),
        (Tsc, "--darkness 0 --no-ribbon --sensing none", ["GAP 0 mm,0 mm", "DENSITY 0", "SET RIBBON OFF"]),
    ],
)
def test_only_what_is_given_is_set(world, run, kind, options, commands):
    printer = world.add(kind, "tcp")
    assert run(f"printers add tags --address {printer.address} --media 100x62 {options}").status == 0
    assert run(PRINT).status == 0
    assert (quality_commands(printer), printer.scanned()) == (commands, numbers(1, 1))


def test_sensing_puts_right_a_zebra_that_is_set_for_a_continuous_roll(set_up, run):
    printer = set_up(Zebra, "tcp", settings={"sensing": "gap"})
    printer.continuous = True
    assert (run(PRINT).status, printer.continuous) == (0, False)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--driver tspl --media 100x62 --darkness 16", "Give 0 to 15"),
        ("--driver zpl --media 100 --sensing mark", "nothing to sense"),
        ("--driver tspl --media 100x62 --sensing gap --gap 0", "continuous roll"),
        ("--driver zpl --media 100x62 --offset 11,0", "10"),
        ("--driver brother-ql --model QL-800 --media 62 --speed 2", "Only a ZPL or TSPL"),
    ],
)
def test_a_setting_that_would_not_be_heeded_is_refused(run, options, said):
    refusal = run(f"printers add tags --address tcp://127.0.0.1:1 --status none --dpi 300 {options}")
    assert (refusal.status, said in refusal.err) == (2, True)


def ink_box(printer):
    rows, columns = np.nonzero(ink(printer.image(printer.labels[-1])))
    return [edge * 25.4 / printer.dpi for edge in (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1)]


@pytest.mark.parametrize("kind", [Zebra, Tsc])
@pytest.mark.parametrize(("offset", "frame"), [("1,-0.5", [3, 1.5, 99, 59.5]), ("-4,3", [0, 7, 92, 61])])
def test_an_offset_moves_the_print_and_cuts_nothing(set_up, run, kind, offset, frame):
    printer = set_up(kind, "tcp", settings={"offset": offset})
    assert run("printers test tags").status == 0
    assert ink_box(printer) == approx(frame, abs=0.3)
    assert run(PRINT).status == 0
    assert printer.scanned() == ["TEST-0/1", "PM44-0001-A"]


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [(Zebra, ["tcp"]), (Brother, ["usb", "62x29"]), (Brother, ["usb"]), (PTouch, ["usb", "12"]), (PTouch, ["usb"])],
)
def test_the_test_label_has_a_whole_frame(set_up, run, kind, arguments):
    printer = set_up(kind, *arguments)
    assert run("printers test tags").status == 0
    image = printer.image(printer.labels[0])
    rows, columns = np.nonzero(ink(image))
    framed = ink(image)[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    assert all(edge.all() for edge in (framed[0], framed[-1], framed[:, 0], framed[:, -1]))
    assert printer.scanned() == ["TEST-0/1"]
    assert kind is PTouch or whole_dots(image)


def heats(printer):
    if isinstance(printer, Tsc):
        return printer.densities
    return [int(base) + int(more) for base, more in re.findall(rb"~SD(\d+)\^MD(-?\d+)", printer.received)]


@pytest.mark.parametrize("kind", [Zebra, Tsc])
def test_the_strips_best_label_is_scanned_and_kept(set_up, run, kind):
    printer = set_up(kind, "tcp", settings={"darkness": 3, "speed": 2})
    assert run("printers darkness tags").status == 0
    strip = heats(printer)
    assert printer.scanned() == [f"DARK-0/{heat}" for heat in strip]
    assert strip[-1] == sorted(set(strip))[2]  # it is left at the middle one of five
    assert run(f"printers darkness tags {printer.scanned()[1]}").status == 0
    assert run("printers darkness tags PM44-0001-A").status == run("printers darkness tags 31").status == 2
    run(PRINT)
    assert (heats(printer)[-1], find_printer("tags").speed) == (strip[1], 2)
    assert "DARK" not in run("register list").out


@pytest.mark.parametrize(("kind", "middle"), [(Zebra, 20), (Tsc, 10)])
def test_after_a_strip_no_tag_depends_on_which_of_its_labels_came_last(set_up, run, kind, middle):
    printer = set_up(kind, "tcp")
    run("printers darkness tags")
    run(PRINT)
    assert heats(printer)[5:] == [middle]
