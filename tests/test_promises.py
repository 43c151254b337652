"""A program written against a release keeps working. tests/stored has what each release offered and answered."""

import re
import sys

import pytest
from releases import scenarios
from releases.answers import MEANT, WORDING, differences
from releases.trial import Release
from stored.surface import surface
from support import ROOT

STORED = ROOT / "tests" / "stored"
KEPT = [
    pytest.param(path.parent.name, scenario, answers, id=f"{path.parent.name} {scenario.name}")
    for path in sorted(STORED.glob("*/answers.jsonl"))
    for scenario, answers in scenarios.kept(path.parent)
]


def test_no_released_command_option_route_field_or_name_is_gone():
    present = set(surface())
    for path in STORED.glob("*/surface.txt"):
        released = set(path.read_text("utf-8").splitlines())
        assert len(released) > 1000
        assert sorted(released - present) == [], path.parent.name


@pytest.fixture(scope="module")
def this_release():
    with Release(sys.executable) as release:
        yield release


@pytest.mark.posix
@pytest.mark.parametrize(("commit", "scenario", "answers"), KEPT)
def test_a_release_is_answered_as_it_answered(this_release, commit, scenario, answers):
    found = differences(scenario, answers, this_release.answers(scenario))
    promised = [each for each in found if not (each.fact.startswith(WORDING) or each.is_addition)]
    assert [each for each in promised if not each.upgrade_step(commit)] == []


def test_a_changed_answer_is_noticed():
    scenario = scenarios.Scenario("day", ["markings tag", "GET /v1/jobs", "markings check"], {})
    before = [{"exit": 0, "file a.pdf": "scans as 1"}, {"status": 200, "body.id": 1}, {"exit": 0, "stdout": "C-5"}]
    now = [{"exit": 0, "file a.pdf": "scans as 2"}, {"status": 200, "body.job": 1}, {"exit": 2, "stdout": ""}]
    found = [(each.fact, each.is_addition) for each in differences(scenario, before, now)]
    assert found == [("file a.pdf", False), ("body.id", False), ("body.job", True), ("exit", False)]


def test_each_difference_that_is_meant_is_in_the_upgrade_steps():
    steps = " ".join((ROOT / "docs" / "upgrade.md").read_text("utf-8").split())
    assert [meant["docs"] for meant in MEANT if meant["docs"] not in steps] == []


def test_the_requests_reach_every_released_route():
    asked = [step.split()[:2] for scenario in scenarios.from_scripts(ROOT) for step in scenario.steps]
    routes = re.findall(r"^route (\w+) (\S+)$", (STORED / "b1a6747" / "surface.txt").read_text("utf-8"), re.M)
    missed = []
    for method, route in routes:
        pattern = re.sub(r"\{\w+\}", "[^/]+", route) + r"(\?.*)?"
        if not any(verb == method.upper() and re.fullmatch(pattern, path) for verb, path in asked):
            missed.append(route)
    assert missed == ["/v1/events"]  # which never ends
