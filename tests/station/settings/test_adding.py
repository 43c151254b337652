import tomllib

import pytest
from PIL import Image
from support.emulators import Brother, Office, Zebra
from support.measure import scanned


@pytest.fixture
def added(home):
    return lambda: tomllib.loads((home / "markings.toml").read_text())["printers"]["a"]


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        ((Zebra, "tcp", 203), {"driver": "zpl", "dpi": 203, "media": "100x62"}),
        ((Brother, "tcp", "62red"), {"driver": "brother-ql", "model": "QL-820NWB", "media": "62red"}),
        ((Brother, "usb", "62x100"), {"driver": "brother-ql", "model": "QL-820NWB", "media": "62x100"}),
        ((Office,), {"driver": "ipp", "media": "a4"}),
    ],
    ids=str,
)
def test_the_printer_tells_what_is_left_out(world, run, added, make, expected):
    printer = world.add(*make)
    assert run("printers add a --address", printer.address).status == 0
    assert added() == expected | {"address": printer.address}
    assert run("printers test a").status == 0
    assert printer.scanned() == ["TEST-0/1"]


def test_a_printer_that_is_off_is_added_only_when_all_is_given(world, run, added):
    printer = world.add(Zebra, "tcp")
    printer.fault = "off"
    err = run("printers add a --driver zpl --media 100x62 --address", printer.address).err
    assert "--dpi" in err
    assert "could not be asked" in err
    assert run("printers add a --driver zpl --media 100x62 --dpi 203 --address", printer.address).status == 0
    assert added()["dpi"] == 203


def test_adding_keeps_the_users_comments(run, home):
    (home / "markings.toml").write_text("# ours\n[numbering]\ndigits = 5\n")
    assert "--media" in run("printers add a --driver brother-ql --address /dev/null --model QL-700 --media 62red").err
    assert "--address" in run("printers add a --driver zpl --address printer.local --media 100x62 --dpi 203").err
    assert run("printers add a --driver folder --address labels --media 62x29").status == 0
    assert run("printers test a").status == 0
    assert scanned(Image.open("labels/000001-000001.png")) == "TEST-0/1"
    assert "62x29" in run("printers").out
    assert run("printers remove a").status == 0
    assert (home / "markings.toml").read_text().startswith("# ours\n[numbering]\ndigits = 5\n")
