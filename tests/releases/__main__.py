"""Install an earlier release beside this one, give both the same work, and show how their answers differ."""

import argparse
import io
import os
import subprocess
import sys
import tarfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatchcase
from itertools import groupby
from pathlib import Path

from support import ROOT

from releases import scenarios
from releases.answers import WORDING, differences
from releases.trial import Release

_MOST_FACTS = 6  # shown of one step
_LONGEST = 300  # characters shown of one fact


def install(commit):
    """Return a checkout of the commit and a Python that has it installed, with the versions that it was tested with."""
    folder = ROOT / "build" / "releases" / commit
    source, done = folder / "source", folder / "installed"
    python = folder / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not done.exists():
        print(f"Installing {commit} in build/releases. This needs the network, once.", file=sys.stderr)
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["git", "archive", commit], cwd=ROOT))) as archive:
            archive.extractall(source, filter="data")
        subprocess.check_call([sys.executable, "-m", "venv", folder / "venv"])
        pip = [python, "-m", "pip", "install", "-qq", "--disable-pip-version-check"]
        subprocess.check_call([*pip, "-c", "constraints.txt", "."], cwd=source)
        done.touch()
    return source, python


def answers_of(python, all_scenarios):
    with Release(python) as release:
        return [release.answers(scenario) for scenario in all_scenarios]


def verdict_on(difference, commit):
    if difference.fact.startswith(WORDING):
        return "wording"
    if difference.is_addition:
        return "added"
    return "meant" if difference.upgrade_step(commit) else "NOT MEANT"


def show(found, commit):
    for step, group in groupby(found, lambda difference: difference.step):
        of_step = list(group)
        print(f"\n{step}")
        for difference in of_step[:_MOST_FACTS]:
            print(f"  {verdict_on(difference, commit)}: {difference.fact}")
            before, now = _from_first_change(repr(difference.before), repr(difference.now))
            print(f"    {commit}: {before[:_LONGEST]}\n    {'now':>{len(commit)}}: {now[:_LONGEST]}")
        if len(of_step) > _MOST_FACTS:
            print(f"  and {len(of_step) - _MOST_FACTS} more")


def _from_first_change(before, now):
    """Return two long texts without most of the beginning that they share."""
    start = len(os.path.commonprefix([before, now])) - 60  # noqa: RUF071 - these are no paths
    if start <= 0:
        return before, now
    return f"…{before[start:]}", f"…{now[start:]}"


def parse_arguments():
    parser = argparse.ArgumentParser("scripts/compare-release", description=__doc__)
    parser.add_argument("commit", help="the release, such as b1a6747")
    parser.add_argument("--lists", type=Path, action="append", default=[], metavar="FOLDER", help="check these too")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="only the scenarios with such a name")
    parser.add_argument("--wording", action="store_true", help="also show changes in text for people")
    parser.add_argument("--keep", action="store_true", help="write its answers to tests/stored, for the tests")
    arguments = parser.parse_args()
    if arguments.keep and (arguments.lists or arguments.only != "*"):
        parser.error("--keep stores all of the project's own scenarios, and no others. Leave --lists and --only out.")
    for folder in arguments.lists:
        if not folder.is_dir():
            parser.error(f"--lists: {folder} is not a folder.")
    git = ["git", "rev-parse", "--quiet", "--verify", "--short=7", f"{arguments.commit}^{{commit}}"]
    commit = subprocess.run(git, cwd=ROOT, capture_output=True, text=True).stdout.strip()
    if not commit:
        parser.error(f"{arguments.commit} is not a commit of this clone. docs/architecture.md lists the releases.")
    arguments.commit = commit
    return arguments


def gather(source, arguments):
    found = [*scenarios.from_docs(source), *scenarios.from_scripts(source)]
    if arguments.only == "*" or arguments.only.startswith("lists"):
        found += scenarios.from_tests()
    for folder in arguments.lists:
        found += scenarios.from_folder(folder)
    chosen = [scenario for scenario in found if fnmatchcase(scenario.name, arguments.only)]
    if not chosen:
        sys.exit(f"No scenario is named {arguments.only}. There are: {', '.join(each.name for each in found)}, lists*")
    return chosen


def main():
    arguments = parse_arguments()
    commit = arguments.commit
    source, python = install(commit)
    chosen = gather(source, arguments)
    with ProcessPoolExecutor(2) as pool:
        before, now = pool.map(answers_of, [python, sys.executable], [chosen, chosen])
    if arguments.keep:
        folder = ROOT / "tests" / "stored" / commit
        folder.mkdir(exist_ok=True)
        scenarios.keep(folder, zip(chosen, map(_without_wording, before), strict=True))
    found = [difference for trio in zip(chosen, before, now, strict=True) for difference in differences(*trio)]
    show([each for each in found if arguments.wording or verdict_on(each, commit) != "wording"], commit)
    counts = Counter(verdict for verdict, _ in {(verdict_on(each, commit), each.step) for each in found})
    print(
        f"\nOf {sum(len(scenario.steps) for scenario in chosen):,} steps, {counts['NOT MEANT']} differ and should not, "
        f"{counts['meant']} differ as the upgrade steps say, {counts['added']} have new fields, and "
        f"{counts['wording']} are worded otherwise."
    )
    sys.exit(1 if counts["NOT MEANT"] else 0)


def _without_wording(answers):
    return [{fact: value for fact, value in answer.items() if not fact.startswith(WORDING)} for answer in answers]


if __name__ == "__main__":
    main()
