import io
import json
import os
import socket
import sys
import threading

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from support import render, until
from support.emulators import Brother, Zebra
from support.measure import ink
from support.station import numbers, set_printers, tags

import markings

PRINT = "issue PM --country 44 --scene A --printer tags --wait 0 --count"
TRANSPORTS = [
    "tcp",
    pytest.param("pty", marks=pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals")),
]


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize(
    ("kind", "fault"),
    [(Zebra, f) for f in ("cover-open", "no-media", "no-ribbon", "paused", "silent", "garbled")]
    + [(Brother, f) for f in ("cover-open", "no-media", "wrong-media", "silent", "garbled")],
)
def test_a_blocked_printer_gets_nothing_until_it_is_mended(run, states, kind, fault, transport):
    with kind(transport) as printer:
        printer.fault = fault
        set_printers(tags=printer.settings(timeout=0.3))
        status, out, err = run(PRINT, 2)
        assert (status, out.split(), printer.labels) == (1, numbers(1, 2), [])
        assert "not printed): 1-2, PM44-0001-A body to PM44-0002-A body" in err
        assert json.loads(run("jobs --json").out)["reason"] == fault
        assert fault in run("printers status").out
        assert "waiting to print in job 1" in run("tag PM44-0001-A --printer tags").err
        printer.fault = None
        set_printers(tags=printer.settings())
        assert run("jobs resume").status == 0
    assert printer.scanned() == numbers(1, 2)


def test_a_refused_connection(run, states):
    with socket.socket() as unused, Zebra() as printer:
        unused.bind(("127.0.0.1", 0))
        set_printers(tags=printer.settings(address=f"tcp://127.0.0.1:{unused.getsockname()[1]}"))
        assert "Cannot be reached" in run(PRINT, 2).err
        assert states() == ["pending"] * 2
        assert run("jobs cancel 1").status == 0
        assert states() == ["cancelled"] * 2
        set_printers(tags=printer.settings())
        assert run("tag PM44-0002-A --printer tags").status == 0  # a cancelled label is no reprint
    assert printer.scanned() == ["PM44-0002-A"]


SEES_RESETS = pytest.mark.skipif(
    os.name == "nt" and "WINEPREFIX" in os.environ, reason="Wine 8's sockets give a reset as an ordinary close"
)


@SEES_RESETS
@pytest.mark.parametrize(("kind", "status"), [(Zebra, "none"), (Brother, "none")])
def test_a_reset_mid_label_is_uncertain_until_a_person_says(run, states, kind, status):
    with kind() as printer:
        set_printers(tags=printer.settings(status=status))
        printer.fault = "reset"
        result = run(PRINT.replace("--wait 0", ""), 2)
        assert "uncertain (may have come out): 1, PM44-0001-A" in result.err
        assert (result.status, states()) == (1, ["uncertain", "sent"])
        assert run("jobs resume 1").status == run("jobs resolve 1 --again 2").status == 2
        assert run("jobs resolve 1 --again 1").status == 0
        until(lambda: len(printer.labels) == 2)
    assert printer.scanned() == ["PM44-0002-A", "PM44-0001-A"]


@pytest.mark.parametrize("kind", [Zebra, pytest.param(Brother, marks=SEES_RESETS)])
def test_a_reset_mid_label_needs_no_person_if_the_printer_answers(run, kind):
    with kind() as printer:
        set_printers(tags=printer.settings())
        printer.fault = "reset"
        assert run(PRINT.replace("--wait 0", "--wait 20"), 2).status == 0
    assert printer.scanned() == numbers(1, 2)


def test_the_folder_holds_the_printers_dots(home):
    set_printers(tags={"driver": "folder", "address": "out", "media": "100x62"})
    assert markings.print_marks(tags(1), "tags")["state"] == "done"
    (path,) = (home / "out").iterdir()
    drawn = Image.open(io.BytesIO(render(tags(1), "png")))
    assert Image.open(path).mode == "1"
    assert Image.open(path).size == (1181, 732)
    both = [ink(Image.open(path), 128), ink(drawn, 128)]
    for one, other in (both, both[::-1]):  # the label's length is rounded to whole dots, which can move text by one
        assert not (one & ~ndimage.binary_dilation(other, np.ones((3, 3)))).any()


def test_a_silent_printer_that_hangs_up_after_each_label_has_taken_it(run, states):
    def take_labels(listener):
        for _ in range(4):
            with listener.accept()[0] as peer:
                data = b""
                while not data.endswith(b"^XZ\n"):
                    data += peer.recv(65536)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=take_labels, args=[listener], daemon=True).start()
        address = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        set_printers(tags={"driver": "zpl", "address": address, "media": "100x62", "dpi": 203, "status": "none"})
        run("tag PM44-0001-A --count 4 --printer tags")
    assert states() == ["sent"] * 4
