"""A copy of the source gets one more layout option and one more kind of mark, as docs/architecture.md says."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT
from support.station import COMMAND

OPTION = '    mirror: Flag = about("Mirrored", "For transfer paper.", False, needs="sheet")\n'
FREE_OPTION = '    margin: int = about("Margin", "Blank on each side.", 0)\n'
MODEL = '''

class Gate(Mark):
    """A gate's sign."""

    kind: Literal["gate"]
    gate: int = about("Gate number", "Which gate.", argument=True)
    shut: bool = about("Gate is shut", "It is shut.", False)
'''
DRAWING = "\n\ndef gate(mark, style):\n    return pen.on_page([pen.line(str(mark.gate), WALL, 99, (0, 0), BLACK)], 5)\n"
KIND = '    "gate": Kind(signs.Gate, "signs.gate", "Gate", "2", "kind,gate\\ngate,2"),\n'


@pytest.mark.posix  # the Python of the Windows bundle takes no PYTHONPATH
def test_a_new_option_and_a_new_kind_reach_every_front_end(serve, monkeypatch):
    for folder in ("src", "templates", "fonts"):
        shutil.copytree(ROOT / folder, folder)

    def add(name, text, before=r"\Z"):
        path = Path("src/markings", name)
        path.write_text(re.sub(before, lambda found: text + found[0], path.read_text("utf-8"), count=1), "utf-8")

    add("layout/options.py", OPTION, "    stencil: Flag")
    add("layout/options.py", FREE_OPTION, "    stencil: Flag")
    add("marks/signs.py", MODEL)
    add("drawing/signs.py", DRAWING)
    add("marks/kinds.py", KIND, '    "guide"')
    monkeypatch.setenv("PYTHONPATH", os.path.abspath("src"))

    def command(words, data=""):
        return subprocess.run([*COMMAND, *words.split()], input=data, capture_output=True, text=True)

    assert command("gate 2 --shut --sheet a4 --mirror -o a.pdf").returncode == 0
    assert "--mirror works only with --sheet" in command("gate 2 --mirror -o a.pdf").stderr
    command("printers add tags --driver folder --address out --media 100x62 --dpi 203")
    on_a_roll = command("gate 2 --margin 3 --printer tags")
    assert (on_a_roll.returncode, "Leave --margin out" in on_a_roll.stderr) == (2, True)
    listed = command("check -", "kind,Gate number,shut\ngate,2.0,sí").stdout
    assert json.loads(listed) == {"kind": "gate", "gate": 2, "shut": True}
    server = serve()
    starter = command("example gate").stdout
    assert server.post("/v1/check?sheet=a4&mirror=true", content=starter).status_code == 200
    assert server.http.patch("/v1/settings", json={"work": "team"}).status_code == 200
    page = server.get("/").text
    assert [name for name in ("layout.mirror", "mark.gate", "mark.shut") if f'name="{name}"' not in page] == []
    assert "Gate" in server.get("/openapi.json").json()["components"]["schemas"]
