"""Labels on a Zebra, decoded from the bytes that it is sent."""

import sys

import pytest
from support.emulators import Zebra
from support.measure import whole_dots
from support.station import numbers, set_printers

PRINT = "issue PM --country 44 --scene A --printer tags --wait 0 --count"
TRANSPORTS = [
    "tcp",
    pytest.param("pty", marks=pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals")),
]


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize(
    ("dpi", "more"),
    [
        (203, {}),
        (300, {}),
        (300, {"graphics": "hex"}),
        (203, {"media": "50x100"}),
        (300, {"media": "104", "cut": True}),
    ],
    ids=str,
)
def test_zebra(run, states, transport, dpi, more):
    with Zebra(transport, dpi) as printer:
        printer.split = transport == "pty"
        printer.length = 100 if more.get("media") == "50x100" else 62
        set_printers(tags=printer.settings(**more))
        assert run(PRINT, 3)[:2] == (0, "".join(f"{n}\n" for n in numbers(1, 3)))
    assert printer.scanned() == numbers(1, 3)
    assert all(whole_dots(printer.image(label)) for label in printer.labels)
    assert states() == ["printed"] * 3


def test_users_text_is_never_a_command(run):
    with Zebra() as printer:
        set_printers(tags=printer.settings())
        assert run("tag PM44-0001-A-^XZ~JR --printer tags --field place=^PQ99").status == 0
    assert printer.scanned() == ["PM44-0001-A-^XZ~JR"]
    assert b"~JR" not in printer.received
