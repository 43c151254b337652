import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import httpx
import pytest
import schemathesis
from hypothesis import given, settings
from hypothesis.errors import Unsatisfiable
from support import until
from support.emulators import Zebra
from support.station import numbers, set_printers, tags

pytestmark = pytest.mark.soak

SMALL = {"media": "62x29", "dpi": 203}


def test_kills_lose_no_job_and_repeat_no_label(serve, length):
    kills = length(short=5, full=20)
    chance, serials, accepted = random.Random(1), count(1, 8), {}

    def send(server):
        first = next(serials)
        with suppress(httpx.TransportError):
            accepted[server.submit(tags(first, 8)).json()["id"]] = numbers(first, first + 7)

    with Zebra(dpi=203) as printer, ThreadPoolExecutor(1) as pool:
        printer.seconds, printer.length = 0.01, 29
        set_printers(tags=printer.settings(**SMALL))
        for _ in range(kills):
            before = len(printer.labels)
            server = serve()
            send(server)
            sending = pool.submit(send, server)  # this one races the kill
            until(lambda: len(printer.labels) > before)  # noqa: B023
            time.sleep(chance.random() * 0.12)
            server.kill()
            sending.result()
        server = serve()
        until(
            lambda: {job["state"] for job in server.get("/v1/jobs?limit=1000").json()["jobs"]} <= {"done", "review"},
            300,
        )
    jobs = {job["id"]: job["labels"] for job in server.get("/v1/jobs?limit=1000").json()["jobs"]}
    assert len(accepted) >= kills
    assert {job: [label["name"][:11] for label in jobs[job]] for job in accepted} == accepted
    out = printer.scanned()
    assert out == sorted(set(out))
    states = {label["name"][:11]: label["state"] for labels in jobs.values() for label in labels}
    assert out == sorted(states)
    assert set(states.values()) == {"printed"}


def test_twenty_clients_send_jobs_at_once(serve, length):
    last = length(short=100, full=1000)
    with Zebra(dpi=203, seconds=0.002) as printer:
        printer.length = 29
        set_printers(tags=printer.settings(**SMALL))
        server = serve()

        def send(serial):
            """Each client acts as if some answers were lost."""
            answers = [server.submit(tags(serial), key=f"k{serial}") for _ in range(1 + serial % 3)]
            (job,) = {answer.raise_for_status().json()["id"] for answer in answers}
            return job, numbers(serial, serial)[0]

        with ThreadPoolExecutor(20) as pool:
            jobs = dict(pool.map(send, range(1, last + 1)))
        until(lambda: server.get(f"/v1/jobs/{last}").json()["state"] == "done", 300)
    assert sorted(jobs) == list(range(1, last + 1))
    assert printer.scanned() == [jobs[job] for job in sorted(jobs)]


@pytest.mark.filterwarnings("ignore")
def test_schemathesis_finds_no_server_error(serve, length):
    server = serve()
    server.submit(tags(1), "folder")
    schema = schemathesis.openapi.from_dict(server.get("/openapi.json").json())
    tried = set()
    # One never ends. The others would take made-up addresses and folders, start a process, open a port, or lock
    # the test out.
    schema = schema.exclude(path=["/v1/events", "/v1/printers/{name}", "/v1/settings", "/v1/practice", "/v1/tokens"])
    schema = schema.exclude(path="/v1/network").exclude(path="/v1/sources/{name}", method="PUT")
    operations = [result.ok() for result in schema.get_all_operations()]
    for operation in operations:
        for mode in schemathesis.GenerationMode:

            @settings(max_examples=length(short=3, full=15))
            @given(operation.as_strategy(generation_mode=mode))
            def attempt(case):
                tried.add(case.operation.label)
                assert case.call(base_url=server.url, timeout=120).status_code < 500

            with suppress(Unsatisfiable):  # some take nothing that could be wrong
                attempt()
    assert len(tried) == len(operations) > 30
    assert server.log() == ""
