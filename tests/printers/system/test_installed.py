"""system://NAME, through a real cupsd and through a stand-in for Windows' spooler; and printers that take no PDF."""

import pytest
from PIL import Image, ImageOps
from pytest import approx
from support import until
from support.cups import cupsd
from support.emulators import Brother, Office, PTouch, Spooler, Tsc, Zebra
from support.libcups import read_raster
from support.measure import blobs, pdf_pages, pdf_sizes, scanned, whole_dots
from support.station import numbers, set_printers

PRINT = "tag PM44-0001-A --printer tags --count 2"


@pytest.mark.parametrize("kind", [Zebra, Brother, PTouch, Tsc])
def test_labels_through_cups_are_only_sent(run, states, monkeypatch, kind):
    with kind() as printer, cupsd(printer.address.replace("tcp", "socket") + "/?snmp=false") as queue:
        monkeypatch.setenv("CUPS_SERVER", queue["tcp"].split("/")[2])
        assert run("printers installed").out == "system://queue\n"
        assert '"system://queue"' in run("printers add tags").err
        set_printers(tags=printer.settings(address="system://queue"), other=printer.settings(address="system://x y"))
        assert run(PRINT).status == 0
        until(lambda: len(printer.labels) == 2, 10)
        assert 'not installed here; there is "queue"' in run("printers status other").out
    assert (printer.scanned(), states()) == (numbers(1, 2), ["sent"] * 2)


def test_pages_through_cups(run, states, monkeypatch):
    with Zebra() as sink, cupsd(sink.address.replace("tcp", "socket") + "/?snmp=false") as queue:
        monkeypatch.setenv("CUPS_SERVER", queue["tcp"].split("/")[2])
        assert run("printers add tags --driver system --address system://queue").status == 0
        assert run("tag PM44-0001-A --printer tags --fit a4").status == 0
        until(lambda: b"%%EOF" in sink.received, 10)
    assert (pdf_sizes(sink.received), states()) == ([(210, 297)], ["sent"])


def test_a_job_that_windows_keeps_is_deleted_before_it_is_moved(world, run, states):
    printer, spare = world.add(Spooler), world.add(Spooler)
    set_printers(tags=printer.settings(), spare=spare.settings())
    printer.during = {1: "off"}
    assert run(f"{PRINT} --fit a4").status == 1
    assert run("jobs resume 1 --printer spare").status == 1
    assert states() == ["uncertain", "sent"]
    assert "--emptied" in run("jobs resolve 1 --again 1").err
    assert run("jobs resolve 1 --emptied --again 1").status == 0
    printer.fault = None
    world.time += 60
    assert (printer.labels, sorted(spare.scanned())) == ([], numbers(1, 2))


def test_a_job_that_someone_deleted_is_not_called_sent(world, run, states):
    printer = world.add(Spooler)
    set_printers(tags=printer.settings())
    printer.during = {1: "jam"}
    printer.after(2, lambda: (printer.pages.clear(), printer.strike(None)))
    run(f"{PRINT} --fit a4 --wait 9")
    assert states() == ["uncertain", "sent"]


PWG = {"document-format-supported": "image/pwg-raster", "pwg-raster-document-resolution-supported": [600, 300]}
URF = {"document-format-supported": "image/urf"}


@pytest.mark.parametrize(
    ("told", "mode", "dpi"),
    [
        (PWG | {"pwg-raster-document-type-supported": ["sgray_8", "srgb_8"]}, "RGB", 300),
        (PWG | {"pwg-raster-document-type-supported": "black_1"}, "L", 300),
        (URF | {"urf-supported": ["V1.4", "W8", "RS600"]}, "L", 600),
        (URF | {"urf-supported": ["W8", "SRGB24", "RS300-600"]}, "RGB", 300),
    ],
)
def test_a_raster_is_true_to_size(world, run, told, mode, dpi):
    printer = world.add(Office)
    printer.told = told
    set_printers(tags=printer.settings())
    assert run("tag PM44-0001-A --sheet avery-l7165 --printer tags").status == 0
    assert run("rcm clear --team AUS-1 --date 7Jul --tile a4 --printer tags").status == 0
    (tags, read_dpi), (diamond, _) = map(read_raster, printer.labels)
    assert (tags.mode, read_dpi, scanned(tags.convert("L"))) == (mode, dpi, "PM44-0001-A")
    assert [side * 25.4 / dpi for side in tags.size] == approx([210, 297], abs=0.1)
    assert max(each.size[0] for each in blobs(diamond.convert("L").reduce(dpi // 100), 100 / 25.4)) == approx(
        200, abs=1
    )


DYMO = ("-m", "drv:///sample.drv/dymo.ppd")


@pytest.mark.parametrize("media", ["36x89", "102x57"])
def test_a_dymos_labels_are_laid_out_inside_its_margins(run, monkeypatch, media):
    """Its PPD has 5.26 mm that cannot be printed at each end."""
    with Zebra() as sink, cupsd(sink.address.replace("tcp", "socket") + "/?snmp=false", *DYMO) as queue:
        monkeypatch.setenv("CUPS_SERVER", queue["tcp"].split("/")[2])
        set_printers(tags={"driver": "system", "address": "system://queue", "media": media})
        assert run("tag PM44-0001-A --template sample --printer tags").status == 0
        until(lambda: sink.received.endswith(b"\x1bE"), 20)
        spooled = next(queue["spool"].glob("d0*")).read_bytes()
    (size,), laid_out = pdf_sizes(spooled), next(pdf_pages(spooled, 300 / 25.4))
    printed = dymo_picture(sink.received)
    assert list(size) == approx(sorted(map(int, media.split("x"))), abs=1)
    assert scanned(printed) == "PM44-0001-A"
    assert ink_size(printed) == approx(ink_size(laid_out), abs=3)


def ink_size(image):
    left, top, right, bottom = image.point(lambda grey: 255 * (grey < 128)).getbbox()
    return [right - left, bottom - top]


def dymo_picture(data):
    """From the LabelWriter 450's reference: ESC D sets the bytes of a line, SYN leads one, and ESC f 1 skips some."""
    at = data.index(b"\x1bD") + 2
    width, lines = data[at], []
    while at < len(data):
        if data[at] == 0x16:
            lines.append(data[at + 1 : at + 1 + width])
            at += width
        elif data.startswith(b"\x1bf\x01", at):
            lines += [bytes(width)] * data[at + 3]
            at += 3
        at += 1
    return ImageOps.expand(
        ImageOps.invert(Image.frombytes("1", (8 * width, len(lines)), b"".join(lines)).convert("L")), 40, 255
    )


def test_a_size_that_the_queue_lacks_is_refused_before_a_number_is_issued(run, monkeypatch):
    with cupsd("socket://127.0.0.1:1/?snmp=false", *DYMO) as queue:
        monkeypatch.setenv("CUPS_SERVER", queue["tcp"].split("/")[2])
        set_printers(tags={"driver": "system", "address": "system://queue", "media": "100x62"})
        refusal = run("issue PM --country 44 --printer tags")
        assert (refusal.status, refusal.out, "no size 100x62; it has 57x102" in refusal.err) == (2, "", True)
        assert "no size 100x62" in run("printers status tags").out


@pytest.mark.parametrize(("driver", "command"), [("zebraep2", b"\nGW"), ("zebracpl", b"\nCG ")])
def test_epl_and_cpcl_printers_take_a_size_of_the_users_own(run, states, monkeypatch, driver, command):
    ppd = ("-m", f"drv:///sample.drv/{driver}.ppd")
    with Zebra() as sink, cupsd(sink.address.replace("tcp", "socket") + "/?snmp=false", *ppd) as queue:
        monkeypatch.setenv("CUPS_SERVER", queue["tcp"].split("/")[2])
        set_printers(tags={"driver": "system", "address": "system://queue", "media": "100x62"})
        assert run("tag PM44-0001-A --printer tags").status == 0
        until(lambda: command in sink.received, 20)
        spooled = next(queue["spool"].glob("d0*")).read_bytes()
    assert (pdf_sizes(spooled), states()) == ([(100, 62)], ["sent"])
    assert whole_dots(next(pdf_pages(spooled, 203 / 25.4)))
