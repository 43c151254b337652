import json
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest
import typer
from support import EVERY_KIND, render, until
from support.emulators import Zebra
from support.station import COMMAND, set_printers

from markings import cli
from markings.marks.kinds import KINDS

COMMANDS = [
    ["worksite", "C-5", "--row", "AUS-1 ASR 2 19 Oct", "--triage", "b"],
    "victim L-2 D-1 L-1 --arrow down",
    "rcm clear --team AUS-1 --date 7Jul",
    "tag PM44-0025-A",
    "victim-tag C-5/3",
    ["area", "Old Market", "--arrow", "left"],
    "side 2",
    "quadrant e",
    "floor -1",
    "cordon hazard",
    "signals",
    "guide",
    "form triage C-5",
    ["label", "Container 2"],
]


def test_the_tests_have_a_mark_of_every_kind():
    assert {mark["kind"] for mark in EVERY_KIND} == set(KINDS), "add one to EVERY_KIND, and its command to COMMANDS"


@pytest.mark.parametrize(("command", "mark"), list(zip(COMMANDS, EVERY_KIND, strict=True)))
def test_commands_give_the_librarys_bytes(run, command, mark):
    result = run("", *(command.split() if isinstance(command, str) else command), "-o", "out.pdf")
    assert result == (0, "out.pdf\n", "")
    assert Path("out.pdf").read_bytes() == render(mark)


def test_all_errors_come_at_once_and_nothing_is_replaced(run):
    Path("out.pdf").write_text("earlier")
    status, out, err = run("worksite C5x9 --triage Q --copies x --tile a9 -o out.pdf --row", "AUSTRALIA-1 2 32Oct")
    assert (status, out) == (2, "")
    assert all(
        each in err
        for each in ('ID: "C5x9"', '--triage: "Q"', '--copies: "x"', '--tile: "a9"', '"AUSTRALIA-1"', '"32Oct"')
    )
    assert os.listdir() == ["out.pdf"]
    assert Path("out.pdf").read_text() == "earlier"


def test_a_late_fault_leaves_no_early_file(run):
    marks = b'{"kind": "side", "side": 1}\n' * 3 + b'{"kind": "tag", "id": "PM44-1", "template": "nope"}'
    assert run("render - -o out.svg", stdin=marks).status == 2
    assert os.listdir() == []


@pytest.mark.parametrize("output", ["out.gif", "missing/out.pdf", ".", "out.dxf"])
def test_bad_outputs(run, output):
    status, _, err = run("side 1 -o", output)
    assert status == 2
    assert err.startswith("Error: ")
    assert os.listdir() == []


def test_a_console_that_is_not_utf8():
    environment = os.environ | {"PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    marks = '{"kind": "area", "text": "Київ"}\n'.encode()
    assert (
        subprocess.run([*COMMAND, "check", "-"], input=marks, env=environment, capture_output=True).stdout.splitlines()
        == marks.splitlines()
    )
    for arguments, status in ((["side", "é", "-o", "x.pdf"], 2), (["tag", "--help"], 0), (["list"], 0)):
        done = subprocess.run([*COMMAND, *arguments], env=environment, capture_output=True)
        assert done.returncode == status
        assert b"Traceback" not in done.stderr


def commands(group, path=()):
    yield path
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*path, name))


@pytest.mark.parametrize("path", list(commands(typer.main.get_command(cli.application()))), ids=" ".join)
def test_every_help_has_an_example(run, path):
    status, out, _ = run("", *path, "--help")
    assert status == 0
    assert not re.search(r"<(bool|str|int)", out, re.I)
    assert f"Example: markings {' '.join(path)}" in " ".join(out.split())


def test_list_shows_the_choices(run):
    assert all(name in run("list").out for name in ("victim-tag", "effects", "recovery", "avery-l7165", "tabloid"))


@pytest.mark.parametrize("words", ["worksite C-5 --triage A --triage B -o a.pdf", "jobs list --limit 1 --limit 2"])
def test_an_option_given_twice_is_refused(run, words):
    status, _, err = run(words)
    assert status == 2
    assert "more than once" in err
    assert not Path("a.pdf").exists()


def test_a_fault_in_the_settings_is_not_blamed_on_an_option(run, home):
    (home / "markings.toml").write_text("=")
    assert run("issue PM --country 44").err.startswith(f"Error: {home / 'markings.toml'}")


@pytest.mark.posix
def test_ctrl_c_stops_between_labels(run):
    with Zebra(dpi=203) as printer:
        set_printers(tags=printer.settings())
        command = [*COMMAND, "tag", "PM44-0001-A", "--count", "2000", "--printer", "tags"]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            until(lambda: printer.labels)
            process.send_signal(signal.SIGINT)
            err = process.communicate()[1]
    job = json.loads(run("jobs show 1 --json").out)
    assert process.returncode == 1
    assert "Traceback" not in err
    assert job["state"] == "queued"
    assert job["counts"] == {"printed": len(printer.labels), "pending": 2000 - len(printer.labels)}
