"""Ask one release every step of a scenario, in a new folder, with emulated printers on loopback."""

import json
import os
import re
import shlex
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import httpx
from support import tool, until
from support.emulators import Brother, Office, Zebra

from releases.answers import WORDING, facts_of_file, facts_of_json, facts_of_output, steady

EXAMPLE_SERVER = "http://127.0.0.1:8470"
EXAMPLE_PRINTERS = {
    "tcp://192.0.2.7:9100": Zebra,
    "/dev/usb/lp0": lambda: Brother("usb"),
    "ipp://192.0.2.8/ipp/print": Office,
}
_OUTSIDE_ADDRESS = re.compile(r"/dev/usb|\b(tcp|usb|ipps?|https?)://(?!127\.0\.0\.1)")
_OUTPUTS = (".pdf", ".svg", ".png", ".dxf", ".zip", ".csv", ".xlsx", ".jsonl")
_MOST_FILES = 4  # of one step that are scanned; the others are only named


class Release:
    """An installed release, reached through its own Python. Use it in a `with` block."""

    def __init__(self, python):
        self.python = str(python)

    def __enter__(self):
        command = [self.python, "-P", str(Path(__file__).with_name("inside.py"))]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        return self

    def __exit__(self, *_):
        self._process.communicate()

    def ask(self, request):
        print(json.dumps(request), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def answers(self, scenario):
        """Return the facts of each step's answer."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, ExitStack() as running:
            trial = Trial(self, Path(folder).resolve(), running)
            for name, data in scenario.files.items():
                trial.write(name, data)
            return [trial.take(step) for step in scenario.steps]


class Trial:
    """One scenario's folder, printers and server. scenarios.py describes the steps."""

    def __init__(self, release, folder, running):
        self.release, self.folder, self.running = release, folder, running
        self.environment = {
            "MARKINGS_HOME": str(folder / "home"),
            "CUPS_SERVER": str(folder / "no-cups"),
            "LANGUAGE": "en",
            "COLUMNS": "120",
            "no_proxy": "*",
        }
        self.printers = {}
        self.server_url = None
        self.files_seen = {}
        self.labels_seen = {}

    def write(self, name, data):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        self.files_seen[path] = path.stat().st_mtime_ns

    def take(self, step):
        """Take one step, and return the facts of its answer."""
        step = self._on_loopback(step)
        verb, _, rest = step.partition(" ")
        if verb == "markings":
            facts = self._command(rest)
        elif verb == "python":
            facts = self._python(rest)
        elif verb in ("GET", "POST", "PUT", "PATCH", "DELETE"):
            facts = self._request(verb, rest)
        elif verb == "await":
            facts = self._await(*rest.split())
        elif verb == "write":
            name, _, text = rest.partition("\n")
            self.write(name, text.encode())
            facts = {}
        elif verb == "export":
            name, _, value = shlex.split(rest, comments=True)[0].partition("=")
            self.environment[name] = str(self.folder / value)
            facts = {}
        else:
            facts = self._shell(step)
        # A running station prints in its own time, so its labels are counted only once a job has been awaited.
        if verb == "await" or not self.server_url:
            facts |= dict(self._new_files()) | dict(self._new_labels())
        return facts

    def _on_loopback(self, step):
        """Return the step with each example address swapped for an emulator's, or the server's."""
        for example, make in EXAMPLE_PRINTERS.items():
            if example in step:
                if example not in self.printers:
                    self.printers[example] = self.running.enter_context(make())
                step = step.replace(example, self.printers[example].address)
        if EXAMPLE_SERVER in step:
            step = step.replace(EXAMPLE_SERVER, self._server())
        assert not _OUTSIDE_ADDRESS.search(step), step
        return step

    def _without_folder(self, text):
        for spelling in (json.dumps(str(self.folder))[1:-1], str(self.folder)):
            text = text.replace(spelling, "FOLDER")
        return text

    def _ask(self, **request):
        answer = self.release.ask({"folder": str(self.folder), "environment": self.environment} | request)
        return json.loads(self._without_folder(json.dumps(answer)))

    def _command(self, line):
        line, _, redirected_to = line.partition(" > ")
        answer = self._ask(command=shlex.split(line, comments=True))
        if redirected_to:
            self.write(redirected_to, answer["stdout"].encode())
        facts = {"exit": answer["exit"], f"{WORDING}stderr": steady(answer["stderr"])}
        if "--help" in line:
            return facts | {f"{WORDING}stdout": answer["stdout"]}
        return facts | dict(facts_of_output(answer["stdout"]))

    def _python(self, code):
        answer = self._ask(python=code)
        facts = {"raised": answer.pop("raised", None), f"{WORDING}printed": steady(answer.pop("stdout"))}
        del answer["stderr"]
        return facts | dict(facts_of_json(answer, "call"))

    def _shell(self, line):
        tool(line.split()[0])
        environment = os.environ | self.environment
        done = subprocess.run([tool("bash"), "-c", line], cwd=self.folder, env=environment, capture_output=True)
        facts = {"exit": done.returncode}
        if done.stdout:  # a job's state depends on how far its printer has come
            facts |= dict(facts_of_json(json.loads(done.stdout), "stdout", shape_only=True))
        return facts

    def _server(self):
        """Return the address of this folder's station, which is started on first use."""
        if not self.server_url:
            command = [self.release.python, "-P", "-m", "markings", "serve", "--port", "0"]
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            process = subprocess.Popen(command, env=os.environ | self.environment, text=True, **pipes)
            self.running.enter_context(process)
            self.running.callback(process.kill)
            self.server_url = re.search(r"http://\S+", process.stdout.readline())[0]
            self.http = self.running.enter_context(httpx.Client(base_url=self.server_url, timeout=120, trust_env=False))
        return self.server_url

    def _request(self, method, line):
        self._server()
        line, _, saved_as = line.partition(" > ")
        line, *header_lines = line.split(" | ")
        path, _, body = line.partition(" ")
        options = {"headers": dict(header.split(": ") for header in header_lines)}
        if body.startswith("@"):
            upload = self.folder / body[1:]
            if not upload.exists():  # an older release may lack the command that makes it
                return {"status": f"not asked, as no step made {upload.name}"}
            options["files"] = {"file": (upload.name, upload.read_bytes())}
        elif body:
            options["json"] = json.loads(body)
        response = self.http.request(method, path, **options)
        if saved_as:
            self.write(saved_as, response.content)
        return self._facts_of_response(response)

    def _facts_of_response(self, response):
        content_type = response.headers.get("content-type", "").partition(";")[0]
        facts = {"status": response.status_code, "content type": content_type}
        facts |= {name: response.headers.get(name) for name in ("location", "idempotent-replayed")}
        if content_type.endswith(("/json", "+json")):
            body = json.loads(self._without_folder(response.text))
            still_changing = isinstance(body, dict) and "labels" in body and response.request.method == "POST"
            is_check = "/check" in response.url.path and "/printers/" in response.url.path
            facts |= facts_of_json(body, "body", shape_only=(still_changing and "state" in body) or is_check)
        else:
            facts |= facts_of_file(f"file answer.{content_type.partition('/')[2]}", response.content)
        return facts

    def _await(self, path, state):
        """Wait until a job reaches a state, and return the facts of the job then."""
        self._server()
        if self.http.get(path).is_success:
            until(lambda: self.http.get(path).json()["state"] == state)
        return self._facts_of_response(self.http.get(path))

    def _new_files(self):
        paths = sorted(path for path in self.folder.rglob("*") if path.suffix in _OUTPUTS)
        changed = [path for path in paths if self.files_seen.get(path) != path.stat().st_mtime_ns]
        for index, path in enumerate(changed):
            self.files_seen[path] = path.stat().st_mtime_ns
            name = f"file {path.relative_to(self.folder).as_posix()}"
            yield from facts_of_file(name, path.read_bytes() if index < _MOST_FILES else b"")

    def _new_labels(self):
        for example, printer in self.printers.items():
            seen = self.labels_seen.get(example, 0)
            if len(printer.labels) > seen:
                self.labels_seen[example] = len(printer.labels)
                yield f"file {example}", printer.scanned()[seen:]
