import os
import random
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
from pypdf import PdfReader, PdfWriter
from reportlab.pdfgen.canvas import Canvas
from support.measure import pdf_pages, pdf_text, scan, scanned
from support.station import ISSUE, numbers

import markings


def test_serials_are_unique_whatever_the_scene_or_padding(run, home):
    assert run(f"{ISSUE} --count 2") == (0, "PM44-0001-A\nPM44-0002-A\n", "")
    assert markings.issue("pm", 44, scene="b", digits=5) == ["PM44-00003-B"]
    assert markings.issue("PM", "+44") == ["PM44-00004"]
    assert markings.issue("AM", 44) + markings.issue("PM", 31) == ["AM44-0001", "PM31-0001"]
    assert os.name == "nt" or (home / "markings.db").stat().st_mode & 0o777 == 0o600


def test_numbering_per_scene(home):
    (home / "markings.toml").write_text("[numbering]\nper_scene = true")
    assert [markings.issue("PM", 44, scene=scene)[0] for scene in "ABA"] == [
        "PM44-0001-A",
        "PM44-0001-B",
        "PM44-0002-A",
    ]
    (home / "markings.toml").write_text("")
    assert markings.issue("PM", 44, scene="B") == ["PM44-0003-B"]


@pytest.mark.parametrize(
    "options",
    [
        "--count 0",
        "--count 10000",
        "--printer nope",
        "--printer tags --template nope",
        "--printer tags --set nope",
        "--printer tags --sheet a4",
        "--printer tags --label 50x25",
        "--printer tags --wait soon",
        "--template bag",
        "-o tags.gif",
        "-o tags.dxf",
        "-o missing/tags.pdf",
        "-o tags.pdf --label 9x9",
        "-o tags.pdf --stencil --engrave",
        "-o tags.pdf --sheet avery-l7165 --start 9",
        "-o -",
    ],
)
def test_bad_options_use_no_numbers(run, folder, options):
    assert run(f"{ISSUE} {options}")[:2] == (2, "")
    assert run(ISSUE).out == "PM44-0001-A\n"
    assert not folder()
    assert not os.listdir()


def test_a_station_stops_at_the_end_of_its_block(run):
    assert run("register block 9997-10001").status == 0
    assert run(f"{ISSUE} --count 2").out.split() == numbers(9997, 9998)
    assert "five digits" in run(f"{ISSUE} --count 2").err
    assert run(f"{ISSUE} --count 3 --digits 5").out.split() == ["PM44-09999-A", "PM44-10000-A", "PM44-10001-A"]
    assert "this station's block" in run(ISSUE).err


def test_taken_and_void_numbers_are_passed_over(run, folder):
    assert (
        run("register take PM44-0002 --count 2 --note Book").status
        == run("register void PM44-0005-A --reason Lost").status
        == 0
    )
    assert run(f"{ISSUE} --count 3").out.split() == ["PM44-0001-A", "PM44-0004-A", "PM44-0006-A"]
    assert "in use already: PM44-0004-A" in run("register take PM44-0003 --count 2").err
    assert "voided" in run("tag PM44-0005-A --printer tags --reprint Please").err
    assert run("tag PM44-0002-B --template bag --printer tags").status == 0  # a book's number gets its scene
    assert run("tag PM44-0002-C --printer tags").status == 2


def test_printing_records_numbers_and_guards_repeats(run, folder):
    assert run("tag PM44-0007-A -o drawn.pdf").status == run("tag PM44-0007-A --printer tags").status == 0
    for other in ("--template bag", "--template effects"):
        assert run(f"tag PM44-0007-A {other} --printer tags").status == 0
    for suffix in ("S1", "S2"):
        assert run(f"tag PM44-0007-A-{suffix} --template sample --printer tags").status == 0
    assert "--reprint" in run("tag PM44-00007-A --printer tags").err
    assert "--reprint" in run("tag PM44-0006-A --count 3 --printer tags").err
    assert "has the serial of PM44-0007-A" in run("tag PM44-0007-B --printer tags --reprint Torn").err
    assert run("tag PM44-0007-A --printer tags --reprint Torn").status == 0
    assert len(folder()) == 6
    assert run(ISSUE).out == "PM44-0008-A\n"
    events = [line.split()[1] for line in run("register history pm44-7-a").out.splitlines()[1:]]
    assert events == ["record", *["print"] * 5, "reprint"]


def test_a_set_prints_each_numbers_labels_in_turn(run):
    assert run(f"{ISSUE} --count 2 --set recovery -o set.pdf").out.split() == numbers(1, 2)
    data = Path("set.pdf").read_bytes()
    assert [scanned(page) for page in pdf_pages(data, 12)] == [n for n in numbers(1, 2) for _ in range(4)]
    assert [text.split()[0] for text in pdf_text(data)] == ["BODY", "BAG", "EFFECTS", "FILE"] * 2


def test_newer_and_damaged_files_are_refused_untouched(run, home):
    run(ISSUE)
    path = home / "markings.db"
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")
    for data, said in ((path.read_bytes(), "newer version"), (b"not a database" * 99, "Restore a backup")):
        path.write_bytes(data)
        status, out, err = run(ISSUE)
        assert (status, out, path.read_bytes()) == (1, "", data)
        assert said in err


def test_twelve_processes_some_killed_never_share_a_number():
    script = "import markings\nfor _ in range(60): print(*markings.issue('PM', 44, count=3), flush=True)"
    processes = [subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) for _ in range(12)]
    seen, chance = [], random.Random(1)
    for process in processes[:5]:
        seen += process.stdout.readline().split()
        time.sleep(chance.random() / 50)
        process.kill()
    for process in processes:
        seen += [word for word in process.stdout.read().split() if len(word) == 9]
        process.communicate()
    assert [process.returncode for process in processes[5:]] == [0] * 7
    assert len(seen) == len(set(seen)) >= 7 * 180
    assert markings.issue("PM", 44)[0] > max(seen)


@pytest.mark.parametrize("corner", ["top-right", "bottom-left"])
def test_stamp(run, corner):
    canvas = Canvas("plain.pdf")
    for n in range(4):
        canvas.drawString(250, 400, f"Form page {n}")
        canvas.acroForm.textfield(f"field{n}", x=250, y=300)
        canvas.showPage()
    canvas.save()
    writer = PdfWriter(clone_from=PdfReader("plain.pdf"))
    for n, page in enumerate(writer.pages):
        page.rotate(90 * n).cropbox.lower_left = (10 * bool(n), 20 * bool(n))
    writer.write("form.pdf")
    status, _, err = run(f"stamp form.pdf PM44-0001-A C-5 --count 2 --corner {corner} -o out.pdf")
    assert status == 0
    assert "hides print" not in err
    data = Path("out.pdf").read_bytes()
    ids = [each for each in (*numbers(1, 2), "C-5", "C-6") for _ in range(4)]
    assert all(f"Form page {n % 4}" in text and ids[n] in text for n, text in enumerate(pdf_text(data)))
    for page, expected in zip(pdf_pages(data, 10), ids, strict=True):
        box = (
            (page.width - 860, 40, page.width - 40, 260)
            if corner == "top-right"
            else (40, page.height - 260, 860, page.height - 40)
        )
        assert scan(page.crop(box)) == [("bars", expected), ("qr", expected)]
    assert "hides print" in run("stamp form.pdf - --margin 100 --corner top-left -o out.pdf", stdin=b"PM44-0001-A").err
    assert run("stamp form.pdf C-5 -o form.pdf").status == run("stamp", __file__, "C-5", "-o", "x.pdf").status == 2


def test_a_mistyped_serial_is_pointed_out_and_can_be_voided(run):
    run("register block 1-499")
    run("issue PM --country 44 --scene A --count 2")
    assert "outside the station's block" in run("tag PM44-0700-A --printer folder").err
    assert "issuing will go on after it" in run("tag PM44-0499-A --printer folder").err
    assert "They follow PM44-0499-A" in run("issue PM --country 44 --scene A").err
    run("register void PM44-0499-A --reason typo")
    assert run("issue PM --country 44 --scene A").out.split() == numbers(3, 3)


def test_replacing_a_file_of_issued_tags_is_said(run):
    assert ["is replaced" in run("issue AM --country 31 -o am.pdf").err for _ in range(2)] == [False, True]
