"""What tests share. Output is judged by programs that did not make it."""

import os
import shutil
import time
import warnings
from pathlib import Path

import pytest

import markings

ROOT = Path(__file__).parents[2]
SAMPLES = sorted((ROOT / "samples").iterdir())
EVERY_KIND = [
    {"kind": "worksite", "id": "C-5", "rows": [{"team": "AUS-1", "asr": 2, "date": "19Oct"}], "triage": "B"},
    {"kind": "victim", "entries": ["L-2", "D-1", "L-1"], "arrow": "down"},
    {"kind": "rcm", "status": "clear", "team": "AUS-1", "date": "7Jul"},
    {"kind": "tag", "id": "PM44-0025-A"},
    {"kind": "victim-tag", "worksite": "C-5", "number": 3},
    {"kind": "area", "text": "Old Market", "arrow": "left"},
    {"kind": "side", "side": 2},
    {"kind": "quadrant", "quadrant": "E"},
    {"kind": "floor", "floor": -1},
    {"kind": "cordon", "zone": "hazard"},
    {"kind": "signals"},
    {"kind": "guide"},
    {"kind": "form", "form": "triage", "id": "C-5"},
    {"kind": "label", "id": "Container 2"},
]


def render(marks, format="pdf", **options):
    """For tests that are not about the notices."""
    with warnings.catch_warnings(action="ignore", category=markings.MarkingsWarning):
        return markings.render(marks, format, **options)


def refusal(marks, **options):
    with pytest.raises(markings.InputError) as error:
        render(marks, **options)
    return str(error.value)


def tool(*names):
    """A system program's path. In CI its absence is a failure."""
    path = f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin"
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return result


def font_for(text):
    """A system font that has these characters. In CI its absence is a failure."""
    from markings.scene.fonts import outside_fallback

    if not outside_fallback(text):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no font has {text}")
