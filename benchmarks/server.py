"""A real server, over loopback, printing to a socket that takes ZPL as fast as it comes."""

import http.client
import json
import queue
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from statistics import median

from benchmarks import COMMAND, table, verdict
from markings.station.operations.jobs import JobOperations
from markings.station.session import Connection, Session

Post = Callable[[str, dict[str, object]], float]
_SERIALS = count(1)


def tag(country: int = 44, **more: int) -> list[dict[str, object]]:
    return [{"kind": "tag", "id": f"PM{country}-{next(_SERIALS):05}-A", **more}]


def sink(listener: socket.socket, arrivals: "queue.Queue[float]") -> None:
    while True:
        with listener.accept()[0] as peer:
            data = b""
            while not data.endswith(b"^XZ\n") and (more := peer.recv(65536)):
                data += more
            arrivals.put(time.perf_counter())


@contextmanager
def station() -> Iterator[Post]:
    with subprocess.Popen([*COMMAND, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            connection = http.client.HTTPConnection(address.removeprefix("http://"))

            def post(path: str, body: dict[str, object]) -> float:
                """When the request began."""
                start = time.perf_counter()
                connection.request("POST", path, json.dumps(body), {"Content-Type": "application/json"})
                answer = connection.getresponse()
                if (text := answer.read()) and answer.status > 202 and (body or path != "/v1/jobs"):
                    raise SystemExit(text)
                return start

            yield post
        finally:
            server.terminate()


def rate(post: Post, printer: str) -> float:
    """Jobs a second from one client that waits for each answer: the median of five bursts."""

    def burst() -> float:
        start = time.perf_counter()
        for _ in range(200):
            post("/v1/jobs", {"printer": printer, "marks": tag()})
        return 200 / (time.perf_counter() - start)

    return median(burst() for _ in range(5))


def refusals(post: Post) -> float:
    """A yardstick for this machine: empty requests a second, which the station turns down without touching the disk."""
    start = time.perf_counter()
    for _ in range(1000):
        post("/v1/jobs", {})
    return 1000 / (time.perf_counter() - start)


def store_finished_jobs(total: int) -> None:
    """Through the queue's own code, each with a number, a label and its history."""
    from markings.documents import prepare
    from markings.marks.parse import raw_marks

    session = Session("local", Connection(), None, None)
    with closing(session.connection), session.db.transaction():
        for job in session.queue.newest(printer="off"):
            session.queue.cancel(job)
        for serial in range(1, total + 1):
            work = prepare(raw_marks([{"kind": "tag", "id": f"PM49-{serial:06}-A"}]))
            job = JobOperations(session).submit(work, "tags")
            session.queue.set_label(job, 1, "pending", "sent")
            session.queue.end_if_nothing_left(job)


def run() -> None:
    arrivals: queue.Queue[float] = queue.Queue()
    listener, closed = socket.create_server(("127.0.0.1", 0)), socket.socket()
    closed.bind(("127.0.0.1", 0))
    threading.Thread(target=sink, args=[listener, arrivals], daemon=True).start()
    entry = (
        '[printers.{}]\ndriver = "zpl"\naddress = "tcp://127.0.0.1:{}"\nmedia = "100x62"\ndpi = 300\nstatus = "none"\n'
    )
    Path("markings.toml").write_text(
        entry.format("tags", listener.getsockname()[1]) + entry.format("off", closed.getsockname()[1])
    )

    def to_printer(marks: list[dict[str, object]]) -> float:
        time.sleep(0.02)
        start = post("/v1/jobs", {"printer": "tags", "marks": marks})
        return arrivals.get(timeout=60) - start

    with station() as post:
        starts = (post("/v1/render?format=svg", {"marks": tag()}) for _ in range(200))
        preview = 1000 * median(time.perf_counter() - start for start in starts)
        label = 1000 * median(to_printer(tag()) for _ in range(200))
        empty, yardstick = rate(post, "off"), refusals(post)
        first = to_printer(tag(31, count=9999))
        busy = rate(post, "off")
        post("/v1/jobs/1201/cancel", {})
    store_finished_jobs(100_000)
    with station() as post:
        full = rate(post, "off")
    rows = [
        ["A tag's SVG preview", f"{preview:.1f} ms", "20 ms", verdict(preview < 20)],
        ["A tag, from request to the printer's last byte", f"{label:.1f} ms", "40 ms", verdict(label < 40)],
        ["First label of a 9,999-tag job", f"{first:.2f} s", "2 s", verdict(first < 2)],
        ["Jobs accepted, each on disk", f"{empty:.0f} a second", "200", verdict(empty >= 200)],
        [
            "The same with 100,000 jobs stored",
            f"{full:.0f} a second, {full / empty:.2f}×",
            "no slower, within 10%",
            verdict(full >= 0.9 * empty),
        ],
        ["The same while another printer takes labels flat out", f"{busy:.0f} a second", "", ""],
        ["Yardstick: empty requests refused", f"{yardstick:.0f} a second, {yardstick / empty:.1f}× the jobs", "", ""],
    ]
    table(["Warm server", "Result", "Target", ""], rows)
