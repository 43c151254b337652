"""Make this folder's station, export and backup with release b1a6747's own command.

    python tests/stored/b1a6747/make.py build/releases/b1a6747/venv/bin/markings

scripts/compare-release installs that release. With --keep, it writes answers.jsonl and inputs.zip.
"""

import contextlib
import json
import os
import shlex
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).absolute().parent
MARKINGS = Path(sys.argv[1]).absolute()
SETTINGS = """# Mortuary {name}
operator = "José Quispe"
station = "Morgue {name}"
incident = "Pisco 2026"

[printers]
tags = {{ driver = "folder", address = "out", media = "100x62", dpi = 203 }}
off = {{ driver = "folder", address = "markings.toml/none", media = "100x62", dpi = 203 }}
"""
QUESTIONS = ["register list --json", "register history", "register clashes", "register export", "jobs --json", "tokens"]


def run(station, line):
    environment = os.environ | {"MARKINGS_HOME": station, "LANGUAGE": "en"}
    return subprocess.run([MARKINGS, *shlex.split(line)], env=environment, capture_output=True, text=True).stdout


def make_stations():
    for name in "ab":
        Path(name).mkdir()
        Path(name, "markings.toml").write_text(SETTINGS.format(name=name), "utf-8")
    Path("a/templates/labels").mkdir(parents=True)
    bundled = next(MARKINGS.parents[1].glob("lib/*/site-packages/markings/_data/templates/labels/grave.toml"))
    shutil.copy(bundled, "a/templates/labels/marker.toml")  # a user's template of format 2

    run("b", "register block 500-999")
    run("b", "issue PM --country 44 --scene B --count 2 --printer tags")
    run("b", "register take PM44-0100 --count 3")
    run("b", "tag PM44-0100-B --count 2 --printer tags")
    run("b", "register export -o b.jsonl")
    run("b", "issue PM --country 44 --scene B --printer tags")
    run("b", "register void PM44-0501-B --reason Duplicate")
    run("b", "register export -o b.csv")

    run("a", "register block 1-499")
    run("a", "issue PM --country 44 --scene A --count 3")
    run("a", "issue AM --country 31 -o am.pdf")
    run("a", "issue worksite --team AUS01")
    run("a", "tag PM44-0001-A --printer tags --language fr --band --related PM44-0002-A --field place=Quai")
    run("a", "tag PM44-0001-A --printer tags --reprint Torn")
    run("a", "tag PM44-0001-A --printer tags --template marker")
    run("a", "victim-tag C-5/3 --printer tags")
    run("a", "tag PM44-0020-A --printer tags")
    run("a", "register void PM44-0003-A --reason Spoilt")
    run("a", "register take PM44-0100 --count 3 --note Book")
    run("a", "tag PM44-0100-A --count 2 --printer tags")
    run("a", "register import b.jsonl b.csv")
    run("a", "register settle PM44-0100-A --reason 'One body, tagged twice'")
    run("a", "tag PM44-0002-A --printer off --wait 0")
    run("a", "jobs cancel 7")
    run("a", "issue PM --country 44 --scene A --count 3 --printer off --wait 0")
    with contextlib.closing(sqlite3.connect("a/markings.db")) as db, db:  # no folder printer leaves a label uncertain
        db.execute("UPDATE labels SET state = 'uncertain', reason = 'connection-lost' WHERE job = 8 AND position < 3")
    run("a", "jobs resolve 8 --came-out 1 --wait 0")


def main():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        make_stations()
        known = {"token": run("a", "tokens add field-app").strip()}
        run("a", "register export -o export.jsonl")
        run("a", "register backup backup.db")
        known["answers"] = {question: run("a", question) for question in QUESTIONS}
        (HERE / "known.json").write_text(json.dumps(known, indent=1, ensure_ascii=False) + "\n", "utf-8")
        for name in ("export.jsonl", "backup.db"):
            shutil.copyfile(name, HERE / name)
        shutil.rmtree(HERE / "station", ignore_errors=True)
        shutil.copytree("a", HERE / "station", ignore=shutil.ignore_patterns("out", "locks", "*.lock"))
    witness = HERE / "station" / "station.json"
    elsewhere = {"machine": "0" * 16, "folder": "/station"}  # in place of the computer and folder that made it
    witness.write_text(json.dumps(json.loads(witness.read_text()) | elsewhere) + "\n")


if __name__ == "__main__":
    main()
