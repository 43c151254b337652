"""Make the files in this folder with release 90bfd2f's own code.

git archive 90bfd2f | tar -x -C OLD
PYTHONPATH=OLD/src python tests/stored/90bfd2f/make.py
"""

import contextlib
import json
import os
import shutil
import tempfile
from pathlib import Path

from markings.station.order import Order
from markings.station.tokens import add

from markings import cli
from markings.station.session import Session
from markings.web.bodies import Body

OUT = Path(__file__).parent
SETTINGS = """# Mortuary {name}
[numbering]
block = "{block}"

[printers.tags]
driver = "folder"
address = "out"
media = "100x62"
dpi = 203

[printers.off]
driver = "folder"
address = "markings.toml/nowhere"
media = "100x62"
dpi = 203
"""


def station(name, block):
    os.environ["MARKINGS_HOME"] = str(Path(name).absolute())
    Path(name).mkdir(exist_ok=True)
    Path(name, "markings.toml").write_text(SETTINGS.format(name=name, block=block))


def run(words, *more):
    cli.run([*words.split(), *map(str, more)])


with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    station("b", "500-999")
    run("issue PM --country 44 --scene B --count 2 --printer tags")
    run("register void PM44-0501-B --reason Duplicate")
    run("tag PM44-0001-A --template bag --printer tags")
    run("register export -o", OUT / "b.csv")

    station("a", "1-499")
    run("issue PM --country 44 --scene A --count 3")
    run("tag PM44-0001-A --printer tags --language fr --related PM44-0002-A --field place=Quai")
    run("tag PM44-0001-A --printer tags --reprint Torn")
    run("register void PM44-0003-A --reason Spoilt")
    run("register void PM44-0400-A --reason Mistyped")
    run("register take PM44-0100 --count 3 --note Book")
    run("tag PM44-0100-C --printer tags")
    run("register import", OUT / "b.csv")
    run("tag PM44-0002-A --printer off --wait 0")
    run("jobs cancel 4")
    run("issue PM --country 44 --scene A --count 2 --printer off --wait 0")
    run("issue PM --country 44 --scene A --count 1 --printer off --wait 0")
    with Session() as session:
        with session.db.transaction():
            session.queue.set_label(6, 1, "pending", "uncertain", "connection-lost")
            session.queue.settle(6)
        token = add(session.db, "field-app", "submit")
    order = {"series": "AM", "country": "31", "count": 2}
    with Session("field-app") as session:
        digest = Body("/v1/numbers", json.dumps(order).encode(), None, []).digest()
        answer = session.once(
            "key-1", digest, lambda: {"numbers": session.issue(Order(**order)).numbers, "job": None, "notices": []}
        )
        jobs = [session.queue.job(job) for job in range(1, 7)]
        known = {"token": token, "order": order, "answer": answer, "history": session.register.history(), "jobs": jobs}
    (OUT / "known.json").write_text(json.dumps(known) + "\n")
    run("register export -o", OUT / "a.csv")
    (OUT / "backup.db").unlink(missing_ok=True)
    run("register backup", OUT / "backup.db")
    for name in ("markings.db", "markings.toml"):
        shutil.copy(Path("a", name), OUT)
