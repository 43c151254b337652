"""Every front end goes through one Station, and so gets the same recovery."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest
from support import ROOT
from support.emulators import Zebra
from support.station import numbers, tags
from support.virtual import Killed

import markings


@pytest.fixture
def killed_in_mid_label(world, set_up, home):
    """A Zebra that was given the first of two labels by a process which then died."""
    printer = set_up(Zebra, "tcp")
    feed = printer.feed

    def feed_and_die(data):
        feed(data)
        if data.rstrip().endswith(b"^XZ") and b"^GF" in data:
            world.fuse = 0

    printer.feed = feed_and_die
    with suppress(Killed):
        markings.print_marks(tags(1, 2), "tags")
    printer.feed, world.fuse = feed, None
    world.time += 60
    with closing(sqlite3.connect(home / "markings.db")) as db:
        assert db.execute("SELECT state FROM jobs").fetchall() == [("printing",)]
    return printer


def test_the_library_resolves_a_job_that_was_killed(killed_in_mid_label):
    job = markings.resolve_job(1, came_out=[1], emptied=True)
    assert (job["state"], killed_in_mid_label.scanned()) == ("done", numbers(1, 2))


def test_the_command_resolves_a_job_that_was_killed(killed_in_mid_label, run):
    assert run("jobs resolve 1 --came-out 1 --emptied").status == 0
    assert killed_in_mid_label.scanned() == numbers(1, 2)


def test_the_library_moves_a_job_that_was_killed(killed_in_mid_label, run, home):
    run("printers add spare --driver folder --media 100x62 --dpi 300 --address", home / "out")
    job = markings.resume_job(1, printer="spare")
    assert [label["state"] for label in job["labels"]] == ["printed", "sent"]
    assert (killed_in_mid_label.scanned(), len(list((home / "out").glob("*.png")))) == (numbers(1, 1), 1)


@pytest.mark.parametrize("words", ["printers", "stamp form.pdf PM44-0001-A -o booklet.pdf"])
def test_work_that_needs_no_database_makes_none(run, home, words):
    run("guide --fit a4 -o form.pdf")
    assert run(words).status == 0
    assert list(home.iterdir()) == []


@pytest.mark.posix
def test_the_import_rules_keep_a_front_end_from_reaching_behind_the_door():
    shutil.copytree(ROOT / "src" / "markings", "markings", ignore=shutil.ignore_patterns("__pycache__"))
    Path("markings/web/behind.py").write_text("import sqlite3\nimport markings.station.printing.queue\n")
    command = [Path(sys.executable).with_name("lint-imports"), "--config", ROOT / "pyproject.toml", "--no-cache"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 1
    assert "markings.web.behind -> markings.station.printing.queue" in checked.stdout
    assert "markings.web.behind -> sqlite3" in checked.stdout
