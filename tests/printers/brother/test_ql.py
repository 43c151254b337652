"""Labels on a Brother QL, decoded from the bytes that it is sent."""

import sys

import numpy as np
import pytest
from support.emulators import Brother
from support.measure import scan, whole_dots
from support.station import numbers, set_printers

from markings.printers import driver_for
from markings.printers.settings import Printer
from markings.scene.items import Page, Scene

PRINT = "issue PM --country 44 --scene A --printer tags --wait 0 --count"
TRANSPORTS = [
    "tcp",
    pytest.param("pty", marks=pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals")),
]


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("roll", ["62", "62x100", "62red", "29x90", "38"])
def test_brother(run, states, transport, roll):
    with Brother(transport, roll) as printer:
        printer.split = True
        set_printers(tags=printer.settings())
        assert run(PRINT, 2).status == 0
    assert printer.scanned() == numbers(1, 2)
    assert all(whole_dots(printer.image(label)) for label in printer.labels)
    assert len(scan(printer.image(printer.labels[0]))) == 3
    assert roll != "62x100" or printer.image(printer.labels[0]).height == 1109
    assert states() == ["sent" if transport == "tcp" else "printed"] * 2


def test_brother_red_roll_and_cutter(run):
    with Brother(roll="62red") as printer:
        set_printers(tags=printer.settings(cut=False))
        assert run("rcm clear --team AUS-1 --date 7Jul --printer tags").status == 0
    colours = {
        tuple(pixel[:3])
        for pixel in np.asarray(printer.image(printer.labels[0]).convert("RGB"))[::5, ::5].reshape(-1, 3)
    }
    assert colours == {(255, 255, 255), (255, 0, 0)}
    assert b"\x1biM\x00" in printer.labels[0]


@pytest.mark.parametrize(("model", "roll", "width"), [("QL-500", "29", 720), ("QL-1110NWB", "102", 1296)])
def test_other_brother_models(model, roll, width):
    driver = driver_for(Printer(driver="brother-ql", address="usb://04f9:2015", model=model, media=roll))
    page = Page(Scene(driver.roll.width, 40, ()), "blank")
    assert Brother.picture(driver.encode(page)).size == (width, 472)
