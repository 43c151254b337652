"""What has gone wrong for a station on Windows. CI runs these under Wine too."""

import os
import socket
import struct
import sys
import threading
import time

import httpx
import pytest
from support import until

from markings.station.printing import scheduler
from markings.station.printing.awake import put_off_sleep


def test_practice_starts_draws_and_ends_with_the_real_station(serve):
    server = serve()
    with httpx.Client(base_url=server.post("/v1/practice").json()["address"], timeout=120, trust_env=False) as practice:
        stencil = {"marks": [{"kind": "worksite", "id": "C-5"}], "layout": {"stencil": True}}  # which loads numpy
        assert practice.post("/v1/render", json=stencil).content.startswith(b"%PDF")
        server.kill()

        def has_ended():
            try:
                practice.get("/healthz")
            except httpx.TransportError:
                return True

        until(has_ended)


def test_connections_that_are_reset_leave_it_listening(serve):
    server = serve()
    at_once = struct.pack("HH" if os.name == "nt" else "ii", 1, 0)
    for _ in range(30):
        with socket.create_connection(("127.0.0.1", httpx.URL(server.url).port)) as connection:
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, at_once)
    assert server.get("/healthz", timeout=20).status_code == 200
    assert "Traceback" not in server.log()


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows lets one program shut another out of a file")
@pytest.mark.parametrize("name", ["markings.toml", "station.json"])
def test_a_file_that_a_virus_scanner_holds_is_waited_for(serve, home, name):
    import _winapi

    server = serve()
    assert server.http.patch("/v1/settings", json={"country": "44"}).status_code == 200
    order = {"series": "PM", "country": "44"}
    server.post("/v1/numbers", json=order)
    held = _winapi.CreateFile(str(home / name), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
    threading.Timer(1, _winapi.CloseHandle, [held]).start()
    assert server.http.patch("/v1/settings", json={"country": "51"}).status_code == 200
    assert server.post("/v1/numbers", json=order).json()["numbers"] == ["PM44-0002"]


def test_sleep_is_put_off_only_while_labels_wait(station, monkeypatch):
    calls = []
    monkeypatch.setattr(scheduler, "put_off_sleep", lambda: calls.append(put_off_sleep()))
    laptop = station("laptop")
    laptop("jobs")
    running = scheduler.Scheduler(calls.append)
    running.start()
    try:
        time.sleep(1)
        assert calls == []
        laptop("tag PM44-0001-A --printer off")
        until(lambda: calls)
    finally:
        running.stop()
    assert set(calls) == {None}
