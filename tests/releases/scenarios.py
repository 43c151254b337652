"""What the releases are asked: the docs' examples, the files in scenarios/, and the lists that the tests read.

A scenario is a series of steps in one new folder. A step is one of these:

    markings WORDS [> FILE]                             a command
    python CODE                                         a call of the library, or a program
    METHOD PATH [JSON or @FILE] [| HEADER] [> FILE]     a request to the folder's station
    await PATH STATE                                    wait until the job at that path has that state
    write FILE, and the text on further lines           make a file
    export MARKINGS_HOME=FOLDER                         go to another station
    anything else                                       a line for bash
"""

import json
import re
import shlex
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

from support import ROOT

_EXAMPLE = re.compile(r"(?<!<!-- not run -->\n)^```(sh|python|toml|json)\n(.*?)^```", re.M | re.S)
_LISTS_A_SCENARIO = 100


class Scenario(NamedTuple):
    """`files` are put in the folder before the first step, each under its relative path."""

    name: str
    steps: list[str]
    files: dict[str, bytes]


def from_docs(source):
    """Yield a scenario for each page of a release's docs that has examples. `source` is its checkout."""
    for page in (source / "README.md", *sorted(source.glob("docs/*.md"))):
        steps = []
        for language, code in _EXAMPLE.findall(page.read_text("utf-8")):
            steps += _steps_of_example(language, code)
        if steps:
            yield Scenario(page.name, steps, _samples(source))


def _steps_of_example(language, code):
    if language == "sh":
        lines = code.replace("\\\n", " ").splitlines()
        return [line for line in lines if line and not line.startswith("#")]
    if language == "python":
        return [f"python {code}"]
    if language == "json":
        return [f"write example.json\n{code}", "markings check example.json"]
    path = re.match(r"# MARKINGS_HOME/(\S+)", code)[1]
    return [f"write home/{path}\n{code}", "markings issue PM --country 33"]


def _samples(source):
    return {f"samples/{path.name}": path.read_bytes() for path in sorted(source.glob("samples/*"))}


def from_scripts(source):
    """Yield the scenarios in scenarios/. A line that begins with a space goes on with the step before it."""
    for path in sorted(Path(__file__).with_name("scenarios").glob("*.txt")):
        steps = []
        for line in path.read_text("utf-8").splitlines():
            if line.startswith(" "):
                steps[-1] += "\n" + line.strip()
            elif line and not line.startswith("#"):
                steps.append(line)
        yield Scenario(path.stem, steps, _samples(source))


def from_tests():
    """Yield scenarios that check each list which the tests of the readers read."""
    with tempfile.TemporaryDirectory() as folder:
        tests = ["tests/readers", "tests/workbooks", "-q", "-n", "2", "-p", "releases.keep_lists"]
        command = [sys.executable, "-m", "pytest", *tests, f"--keep-lists={folder}"]
        subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=False)
        lists = [
            (path.stem, path.with_suffix("").read_bytes(), json.loads(path.read_text()))
            for path in sorted(Path(folder).glob("*.options"))
        ]
    if not lists:
        sys.exit("The tests read no list. See why with scripts/test tests/readers")
    yield from _checking("lists", lists)


def from_folder(folder):
    """Yield scenarios that check each file in a folder of your own."""
    paths = [path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix not in (".md", ".pdf")]
    yield from _checking(f"lists of {folder.name}", [(path.name, path.read_bytes(), []) for path in paths])


def _checking(title, lists):
    for start in range(0, len(lists), _LISTS_A_SCENARIO):
        some = lists[start : start + _LISTS_A_SCENARIO]
        steps = [shlex.join(["markings", "check", f"lists/{name}", *options]) for name, _, options in some]
        files = {f"lists/{name}": data for name, data, _ in some}
        yield Scenario(f"{title} {start // _LISTS_A_SCENARIO + 1}", steps, files)


def keep(folder, answered):
    """Write scenarios and a release's answers to them as answers.jsonl, and the scenarios' files as inputs.zip."""
    lines, files = [], {}
    for scenario, answers in answered:
        files |= scenario.files
        lines.append({"scenario": scenario.name, "files": list(scenario.files)})
        lines += [{"step": step, "answer": answer} for step, answer in zip(scenario.steps, answers, strict=True)]
    text = "".join(json.dumps(line, ensure_ascii=False, separators=(",", ":")) + "\n" for line in lines)
    (folder / "answers.jsonl").write_text(text, "utf-8", newline="\n")
    with zipfile.ZipFile(folder / "inputs.zip", "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


def kept(folder):
    """Return what `keep` wrote: each scenario, with its answers."""
    answered = []
    with zipfile.ZipFile(folder / "inputs.zip") as archive:
        for line in map(json.loads, (folder / "answers.jsonl").read_bytes().splitlines()):
            if "scenario" in line:
                files = {name: archive.read(name) for name in line["files"]}
                scenario, answers = Scenario(line["scenario"], [], files), []
                answered.append((scenario, answers))
            else:
                scenario.steps.append(line["step"])
                answers.append(line["answer"])
    return answered
