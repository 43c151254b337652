import json

import pytest

from markings.workbooks.process import sheets


@pytest.fixture
def check(run):
    def check(data, options=""):
        status, out, err = run(f"check - {options}", stdin=data if isinstance(data, bytes) else data.encode())
        assert (status, bool(out)) in ((0, True), (2, False))
        return err if status else [json.loads(line) for line in out.splitlines()]

    return check


@pytest.fixture
def in_process(monkeypatch):
    """Spares each small workbook a process of its own."""
    monkeypatch.setattr("markings.readers.workbook._open_sheets", lambda data, _: sheets(data))
