import json
import locale
import os
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import tool, until
from support.cups import cupsd
from support.emulators import Office
from support.measure import pdf_pages, pdf_sizes, scan, scanned
from support.station import numbers, set_printers

from markings.printers.ipp.message import decode_reply, encode_request
from markings.printers.settings import find_printer

# An idle queue on a laptop whose locale has Letter paper, after a job that ran out of it
CUPSD = {"printer-type": 4, "media-ready": "na_letter_8.5x11in", "printer-state-reasons": "media-empty-error"}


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
    assert record[:3] == ["none iso_a4_210x297mm"] * 2 + ["none na_letter_8.5x11in"]
    assert "x-dimension=10477" in record[3]
    files = [path.read_bytes() for path in sorted(office.glob("*.pdf"))]
    assert [pdf_sizes(data) for data in files[:3]] == [[(210, 297)]] * 2 + [[(215.9, 279.4)]]
    assert sorted({text for data in files[:2] for _, text in scan(next(pdf_pages(data, 12)))}) == numbers(1, 9)
    assert json.loads(run("jobs show 1 --json").out)["counts"] == {"printed": 2}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"told": {"printer-state-reasons": "media-empty-error"}}, ("blocked", "no-media", "pending")),
        ({"told": {"printer-state-reasons": "toner-low-warning"}}, ("done", None, "printed")),
        ({"told": {"printer-state-reasons": "fuser-over-temp-error"}}, ("blocked", "fault", "pending")),
        ({"told": {"printer-state": 5}}, ("blocked", "paused", "pending")),
        ({"told": {"printer-is-accepting-jobs": 0}}, ("blocked", "paused", "pending")),
        ({"told": {"media-ready": "na_letter_8.5x11in"}}, ("blocked", "wrong-media", "pending")),
        (
            {"told": {"media-ready": "na_letter_8.5x11in", "media-source-supported": "manual"}},
            ("done", None, "printed"),
        ),
        ({"told": {"document-format-supported": "image/urf"}}, ("failed", "refused", "pending")),
        ({"told": {"print-scaling-supported": "fit"}}, ("failed", "refused", "pending")),
        ({"told": CUPSD | {"device-uri": "ipp://printer/"}}, ("done", None, "printed")),
        ({"told": CUPSD | {"device-uri": "socket://printer"}}, ("done", None, "sent")),
        ({"status": 0x0507}, ("blocked", "busy", "pending")),
        ({"status": 0x040A}, ("failed", "refused", "pending")),
        ({"status": 0x0500}, ("review", "unseen", "uncertain")),
        ({"status": 1, "ignored": "print-scaling"}, ("done", None, "sent")),
        ({"told_of_jobs": {"job-state": 8}}, ("review", "fault", "uncertain")),
        ({"told_of_jobs": {"job-state": 4}}, ("blocked", "paused", "sending")),
        ({"told_of_jobs": {"job-state-reasons": "job-completed-with-errors"}}, ("review", "fault", "uncertain")),
        ({"told_of_jobs": {"job-state-reasons": "queued-in-device"}}, ("done", None, "sent")),
        ({"version": 1}, ("done", None, "printed")),
    ],
    ids=str,
)
def test_what_a_printer_says_decides_the_job(world, run, job, change, expected):
    printer = world.add(Office)
    vars(printer).update(change)
    set_printers(office=printer.settings())
    status = run("side 1 --fit a4 --printer office --wait 0").status
    assert (job()["state"], job()["reason"], job()["labels"][0]["state"]) == expected
    assert status == (expected[0] != "done")


def certificate(name):
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=printer -days 1"
    subprocess.run([tool("openssl"), *words.split(), "-keyout", "key", "-out", "cert"], check=True, capture_output=True)
    Path(name).write_text(Path("key").read_text() + Path("cert").read_text())
    return Path(name).absolute()


@pytest.mark.parametrize("scheme", ["ipps", "ipp"])
def test_a_certificate_is_pinned_on_first_use(run, job, scheme):
    with Office() as printer:
        printer.certificate = certificate("first")
        set_printers(office=printer.settings(address=printer.address.replace("ipp", scheme, 1)))
        assert run("side 1 --fit a4 --printer office").status == 0
        printer.certificate = certificate("second")
        assert "printers trust" in run("side 2 --fit a4 --printer office --wait 0").err
        assert (job(2)["reason"], len(printer.labels)) == ("certificate", 1)
        assert run("printers trust office").status == 0
        assert run("jobs resume").status == 0
    assert len(printer.labels) == 2


def test_a_password(run):
    with Office() as printer:
        printer.login = "ana:clé secrète"
        set_printers(office=printer.settings())
        assert "name and password" in run("side 1 --fit a4 --printer office --wait 0").err
        words = f"printers add office --replace --user ana --address {printer.address}"
        assert run(words, stdin="clé secrète\n".encode(locale.getpreferredencoding())).status == 0
        assert run("jobs resume").status == 0
    assert len(printer.labels) == 1


@pytest.mark.parametrize("way", ["tcp", "socket"])
def test_real_cupsd_relays_each_page_once(run, states, office, way):
    with cupsd(find_printer("office").address) as addresses:
        set_printers(queue={"driver": "ipp", "address": addresses[way], "timeout": 20})
        assert run("tag PM44-0001-A --count 2 --fit a4 --printer queue").status == 0
    files = [path.read_bytes() for path in sorted(office.glob("*.pdf"))]
    assert [pdf_sizes(data) for data in files] == [[(210, 297)]] * 2
    assert [scanned(next(pdf_pages(data, 12))) for data in files] == numbers(1, 2)
    assert states() == ["printed"] * 2


@given(st.integers(0, 60), st.binary(max_size=20))
def test_a_garbled_reply_is_only_a_value_error(cut, noise):
    whole = encode_request(0, {"printer-state": 3}, {"media-col": {"a": {"b": 1}}})
    assert decode_reply(whole).attributes["printer-state"] == [3]
    with pytest.raises(ValueError):
        decode_reply(whole[:cut])
    with suppress(ValueError):
        decode_reply(whole[:cut] + noise)
