"""Settings, and a real server in its own process."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx
import tomlkit

from support import until

COMMAND = [sys.executable, "-m", "markings"]
ISSUE = "issue PM --country 44 --scene A"
PRINTERS = """[printers]
tags = { driver = "folder", address = "out", media = "100x62", dpi = 203 }
office = { driver = "folder", address = "markings.toml/none" }
off = { driver = "folder", address = "markings.toml/none", media = "100x62", dpi = 203 }
"""


class Station:
    """One MARKINGS_HOME. Call it to run a command there."""

    def __init__(self, folder, run, monkeypatch):
        self.folder, self._run, self._monkeypatch = folder, run, monkeypatch

    def __call__(self, words, *more, stdin=b""):
        self._monkeypatch.setenv("MARKINGS_HOME", str(self.folder))
        return self._run(words, *more, stdin=stdin)

    def at(self, folder):
        return Station(folder, self._run, self._monkeypatch)

    def export(self, ending="jsonl"):
        path = Path(f"{self.folder.name}-{len(os.listdir())}.{ending}")
        assert self("register export -o", path).status == 0
        return path

    def hears(self, other, ending="jsonl"):
        return self("register import", other.export(ending))

    def rows(self, options=""):
        return {row["number"]: row for row in map(json.loads, self(f"register list --json {options}").out.splitlines())}

    def job(self, job):
        return json.loads(self(f"jobs show {job} --json").out)

    def printed(self):
        return sorted((self.folder / "out").glob("*.png"))


def set_printers(**printers):
    Path(os.environ["MARKINGS_HOME"], "markings.toml").write_text(tomlkit.dumps({"printers": printers}), "utf-8")


def tags(first, count=1, **more):
    return [{"kind": "tag", "id": f"PM44-{first:04}-A", "count": count, **more}]


def numbers(first, last):
    return [f"PM44-{serial:04}-A" for serial in range(first, last + 1)]


class Server:
    def __init__(self, *options):
        self._log = tempfile.TemporaryFile("w+")  # noqa: SIM115 - it lasts as long as the server
        self.process = subprocess.Popen(
            [*COMMAND, "serve", "--port", "0", *options], stdout=subprocess.PIPE, stderr=self._log, text=True
        )
        said = re.search(r"https?://\S+", self.process.stdout.readline())
        assert said, self.log()
        self.url = said[0]
        self.http = httpx.Client(base_url=self.url, timeout=120, trust_env=False)
        self.get, self.post, self.put = self.http.get, self.http.post, self.http.put

    def submit(self, marks, printer="tags", key=None, **more):
        headers = {"Idempotency-Key": key} if key else {}
        return self.post("/v1/jobs", json={"printer": printer, "marks": marks, **more}, headers=headers)

    def reaches(self, job, *states):
        return until(lambda: (found := self.get(f"/v1/jobs/{job}").json()).get("state") in states and found)

    def log(self):
        self._log.seek(0)
        return self._log.read()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
