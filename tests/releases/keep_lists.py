"""A pytest plugin that keeps a copy of each list that the tests read, with the options that it was read with."""

import hashlib
import json
from pathlib import Path

import pytest

from markings import readers

_LARGEST = 20_000  # bytes; larger lists test limits and speed, and not how a list is understood


def pytest_addoption(parser):
    parser.addoption("--keep-lists", metavar="FOLDER")


def _as_options(reading):
    words = []
    for name, value in reading.model_dump(exclude_defaults=True).items():
        if name == "columns":
            words += [f"--column={heading}={field}" for heading, field in value.items()]
        elif value is True:
            words.append(f"--{name.replace('_', '-')}")
        else:
            words.append(f"--{name}={value}")
    return words


@pytest.fixture(autouse=True)
def keep_lists(request, monkeypatch):
    folder = Path(request.config.getoption("--keep-lists"))
    read = readers.read

    def keep_and_read(data, name, reading, *more):
        if len(data) <= _LARGEST:
            options = json.dumps(_as_options(reading))
            test = request.node.originalname.removeprefix("test_")[:40]
            path = folder / f"{test}-{hashlib.sha256(data + options.encode()).hexdigest()[:6]}"
            path.write_bytes(data)
            path.with_suffix(".options").write_text(options)
        return read(data, name, reading, *more)

    monkeypatch.setattr(readers, "read", keep_and_read)
