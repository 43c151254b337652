from types import SimpleNamespace

import numpy as np
import packbits
import ptouch
import pytest
from PIL import ImageOps
from support.emulators import PTouch
from support.measure import blobs, ink, scanned
from support.station import numbers, set_printers

from markings.documents import prepare
from markings.drawing.pen import rectangle
from markings.marks.parse import raw_marks
from markings.messages import collect_notices
from markings.output.raster import dots
from markings.printers import driver_for
from markings.printers.settings import Printer, find_printer
from markings.scene.items import BLACK, Box, Page, Scene

TAPES = [("PT-P750W", width) for width in (12, 18, 24)] + [("PT-P900W", width) for width in (12, 18, 24, 36)]


@pytest.mark.parametrize(("model", "width"), TAPES)
def test_every_tag_scans_on_every_tape(world, run, model, width):
    printer = world.add(PTouch, "usb", str(width), model)
    set_printers(tags=printer.settings())
    assert run("tag PM44-0001-A --set recovery --field place=Hall --printer tags").status == 0
    assert run("tag PM44-0002-A-Leg --template part --related PM44-0001-A --printer tags").status == 0
    assert printer.scanned() == [*numbers(1, 1) * 4, "PM44-0002-A-Leg"]
    body = printer.image(printer.labels[0])
    printable = np.ptp(np.nonzero(ink(body))[1]) * 25.4 / printer.dpi
    letters = [each for each in blobs(body, printer.dpi / 25.4) if each.size[0] > 0.85 * printable]
    assert len(letters) >= len("PM440001A")


@pytest.mark.parametrize(("model", "width"), TAPES)
def test_the_lines_are_those_of_another_encoder(model, width):
    """Which also shows that the picture is not mirrored: that one takes it as it is read."""
    driver = driver_for(Printer(driver="brother-pt", address="tcp://127.0.0.1", model=model, media=str(width)))
    with collect_notices():
        ((page, _),) = prepare(raw_marks([{"kind": "tag", "id": "PM44-0001-A"}])).pages(driver.roll)
    upright, sent = dots(page.scene, driver.roll.dpi).rotate(90, expand=True), []
    peer = getattr(ptouch, model.replace("-", ""))(
        SimpleNamespace(write=sent.append, connect=lambda _: None), True, False
    )
    peer.print(ptouch.Label(upright.convert("RGB"), getattr(ptouch, f"Tape{width}mm")))
    ours, theirs = (PTouch.picture(data, 180) for data in (driver.encode(page), b"".join(sent)))
    if model == "PT-P900W":  # which it prints 16 pins off centre; the next test has where they belong
        ours, theirs = (image.crop(ImageOps.invert(image).getbbox()) for image in (ours, theirs))
    assert ours.tobytes() == theirs.tobytes()
    assert ImageOps.invert(ours).getbbox()


@pytest.mark.parametrize(("width", "first", "last"), [(12, 213, 362), (18, 171, 404), (24, 128, 447), (36, 61, 514)])
def test_a_p900_inks_the_pins_that_its_makers_editor_does(width, first, last):
    """36 mm is from a capture in nhimc0n/ptouch-yuri, and the others from the reference, right margin first."""
    driver = driver_for(Printer(driver="brother-pt", address="tcp://127.0.0.1", model="PT-P900W", media=str(width)))
    black = Scene(driver.roll.width, 10, (rectangle(Box(0, 0, driver.roll.width, 10), BLACK),))
    sent = driver.encode(Page(black, "black")).partition(b"M\x02G")[2]
    line = packbits.decode(sent[2 : 2 + sent[0]])
    pins = np.nonzero(np.unpackbits(np.frombuffer(line, np.uint8)))[0]
    assert (pins[0], pins[-1]) == (first, last)


def test_a_p710bt_is_told_to_report(world, run, states):
    printer = world.add(PTouch, "usb", "24", "PT-P710BT")
    assert run(f"printers add tags --address {printer.address}").status == 0
    assert run("tag PM44-0001-A --printer tags").status == 0
    assert (printer.scanned(), states()) == (numbers(1, 1), ["printed"])
    assert (b"\x1bi!\0" in printer.received, b"\x1biA" in printer.received) == (True, False)


@pytest.mark.parametrize("transport", ["usb", "tcp"])
def test_it_is_asked_for_its_model_and_tape(world, run, transport):
    printer = world.add(PTouch, transport, "18", "PT-P900W")
    assert run(f"printers add tags --address {printer.address}").status == 0
    assert [getattr(find_printer("tags"), name) for name in ("driver", "model", "media")] == [
        "brother-pt",
        "PT-P900W",
        "18",
    ]
    printer.roll = "12"
    assert 'set media = "12"' in run("tag PM44-0001-A --printer tags").err
    assert printer.labels == []


@pytest.mark.parametrize(
    ("cassette", "said"),
    [
        ({"kind": 3}, "not laminated"),
        ({"colour": 8, "ink": 1}, "too dark"),
        ({"colour": 5}, "too dark"),
        ({"colour": 3}, "is clear"),
        ({"colour": 0x21}, "is clear"),
    ],
)
def test_a_tape_that_will_not_serve_is_named(world, run, cassette, said):
    printer = world.add(PTouch, "usb")
    vars(printer).update(cassette)
    set_printers(tags=printer.settings())
    assert said in run("printers status tags").out
    assert said in run("tag PM44-0001-A --printer tags").err


@pytest.mark.parametrize("template", ["tube", "photo", "custody"])
def test_what_tape_would_spoil_is_refused(world, run, template):
    set_printers(tags=world.add(PTouch, "usb").settings())
    assert "cannot go on tape" in run(f"tag PM44-0001-A --template {template} --printer tags").err


def test_practice_on_tape(world, run, home):
    printer = world.add(PTouch, "usb")
    set_printers(tags=printer.settings())
    run("tag PM44-0001-A --printer tags")
    (home / "markings.toml").write_text("practice = true\n" + (home / "markings.toml").read_text())
    run("tag PM44-0002-A --printer tags")
    real, exercise = map(printer.image, printer.labels)
    assert (scanned(exercise), exercise.height > real.height + 200) == ("XP44-0002-A", True)
