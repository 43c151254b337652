import http.server
import json
import os
import socket
import struct
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import tool, until
from support.measure import pdf_pages, pdf_sizes, scan
from support.station import numbers, set_printers

from markings.printers import ipp_message


@pytest.fixture
def office():
    """CUPS's own reference printer, on loopback with a private D-Bus."""
    programs = tool("ippeveprinter"), tool("dbus-daemon")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as name:  # a socket's path must be short
        folder = Path(name)
        (folder / "record.sh").write_text(
            f'#!/bin/sh\necho "$IPP_PRINT_SCALING $IPP_MEDIA$IPP_MEDIA_COL" >> {folder}/record\n'
        )
        (folder / "record.sh").chmod(0o755)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        started = [
            subprocess.Popen([programs[1], "--session", "--nofork", f"--address=unix:path={folder}/bus"], **quiet)
        ]
        try:
            until((folder / "bus").exists)
            options = [
                "-r",
                "off",
                "-n",
                "localhost",
                "-p",
                str(port),
                "-d",
                name,
                "-k",
                "-c",
                f"{folder}/record.sh",
                "-f",
                "application/pdf",
            ]
            environment = os.environ | {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/bus"}
            started.append(subprocess.Popen([programs[0], *options, "Test"], env=environment, **quiet))
            until(lambda: _listens(port))
            address = f"ipp://localhost:{port}/ipp/print"
            set_printers(
                office={"driver": "ipp", "address": address},
                cups={"driver": "ipp", "address": address, "media": "104.77x241.3"},
            )
            yield folder
        finally:
            for process in reversed(started):
                process.kill()
                process.wait()


def _listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


def test_sheets_reach_ippeveprinter_unscaled(run, office):
    assert "ready" in run("printers status office").out
    assert "--fit a4" in run("side 1 --printer office").err
    assert run("issue PM --country 44 --scene A --count 9 --sheet avery-l7165 --printer office").status == 0
    assert run("side 1 --fit letter --printer office").status == run("tag AM31-1 --printer cups").status == 0
    record = (office / "record").read_text().splitlines()
    assert (
        record[:3] == ["none iso_a4_210x297mm"] * 2 + ["none na_letter_8.5x11in"] and "x-dimension=10477" in record[3]
    )
    files = [path.read_bytes() for path in sorted(office.glob("*.pdf"))]
    assert [pdf_sizes(data) for data in files[:3]] == [[(210, 297)]] * 2 + [[(215.9, 279.4)]]
    assert sorted({text for data in files[:2] for _, text in scan(next(pdf_pages(data, 12)))}) == numbers(1, 9)
    assert json.loads(run("jobs show 1 --json").out)["counts"] == {"printed": 2}


def attribute(name, value):
    tag, data = (0x21, struct.pack(">i", value)) if isinstance(value, int) else (0x44, value.encode())
    return struct.pack(">BH", tag, len(name)) + name.encode() + struct.pack(">H", len(data)) + data


@pytest.mark.parametrize(
    ("told", "status", "ignored", "ends", "expected"),
    [
        ({"printer-state-reasons": "media-empty-error"}, 0, "", 9, ("blocked", "no-media", "pending")),
        ({"printer-state-reasons": "toner-low-warning"}, 0, "", 9, ("done", None, "printed")),
        ({"media-ready": "na_letter_8.5x11in"}, 0, "", 9, ("blocked", "wrong-media", "pending")),
        ({"document-format-supported": "image/urf"}, 0, "", 9, ("failed", "refused", "pending")),
        ({}, 0x0507, "", 9, ("blocked", "busy", "pending")),
        ({}, 0x040A, "", 9, ("failed", "refused", "pending")),
        ({}, 1, "print-scaling", 9, ("done", None, "sent")),
        ({}, 0, "", 8, ("review", "fault", "uncertain")),
    ],
)
def test_printers_that_say_no(run, told, status, ignored, ends, expected):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            printing = self.rfile.read(int(self.headers["Content-Length"]))[3] == 2
            facts = {"document-format-supported": "application/pdf", "job-id": 1, "job-state": ends} | told
            body = struct.pack(">BBHI", 2, 0, status * printing, 1) + (b"\5" + attribute(ignored, "x")) * bool(ignored)
            self.send_response_only(200)
            self.end_headers()
            self.wfile.write(body + b"\4" + b"".join(attribute(*each) for each in facts.items()) + b"\3")

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        set_printers(office={"driver": "ipp", "address": f"ipp://127.0.0.1:{server.server_port}/"})
        result = run("side 1 --fit a4 --printer office --wait 0")
        server.shutdown()
    job = json.loads(run("jobs show 1 --json").out)
    assert (job["state"], job["reason"], job["labels"][0]["state"]) == expected and result.status == (
        expected[0] != "done"
    )


@given(st.integers(0, 60), st.binary(max_size=20))
def test_a_garbled_reply_is_only_a_value_error(cut, noise):
    whole = ipp_message.request(0, {"printer-state": 3}, {"media-col": {"a": {"b": 1}}})
    assert ipp_message.reply(whole).attributes["printer-state"] == [3]
    with pytest.raises(ValueError):
        ipp_message.reply(whole[:cut])
    with suppress(ValueError):
        ipp_message.reply(whole[:cut] + noise)
