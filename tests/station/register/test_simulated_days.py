import json
import os
import subprocess
import sys

import pytest
from simulations import register
from support import ROOT, tool


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_random_days_break_no_rule(seed):
    done = register.episode(seed)
    assert done["merge"] > 10
    assert done["clashes"] > 0


@pytest.mark.parametrize("story", register.STORIES, ids=lambda story: story.__name__)
def test_a_short_day(story):
    assert register.tell(story) is None


def test_the_simulation_catches_the_first_release(tmp_path):
    archive = subprocess.run([tool("git"), "archive", "90bfd2f"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy has no history")
    subprocess.run([tool("tar"), "-x", "-C", tmp_path], input=archive.stdout, check=True)
    paths = os.pathsep.join([str(tmp_path / "src"), str(ROOT / "tests")])
    command = [sys.executable, "-m", "simulations", "first-release", "2"]
    found = json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": paths}))
    assert list(found["stories"].values()) == [
        "issued twice",
        "issued twice",
        "took a known block",
        "void lost",
        "clash missed",
        "second tag unchallenged",
    ]
    assert sum(found["seeds"].values()) == 2


@pytest.mark.parametrize(("seed", "steps"), [(290, 130), (425, 200)])
def test_a_scene_that_a_csv_file_gave_a_tag_makes_no_clash(seed, steps):
    assert register.episode(seed, steps, weights=register.WEIGHTS)["merge"]
