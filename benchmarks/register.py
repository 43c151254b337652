"""Merging a large log, as whole processes; and listing a large register, through a real server."""

import http.client
import json
import os
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from statistics import median

from benchmarks import COMMAND, table, verdict


def markings(home: str, *words: str) -> float:
    start = time.perf_counter()
    subprocess.run([*COMMAND, *words], env=os.environ | {"MARKINGS_HOME": home}, check=True, capture_output=True)
    return time.perf_counter() - start


def merge_time(events: int) -> float:
    """Each number is issued and has the four labels of a set."""
    source, file = f"source-{events}", f"{events}.jsonl"
    order = f"issue PM --country 44 --scene A --digits 5 --count {events // 5} --set recovery -o tags.pdf"
    markings(source, *order.split())
    markings(source, "register", "export", "-o", file)
    with open(file, "rb") as lines:
        if sum(1 for _ in lines) != events + 1:
            raise SystemExit(f"{file} does not have {events} events")
    return median(markings(f"target-{events}-{turn}", "register", "import", file) for turn in range(3))


QUESTIONS = {
    "The first page": "",
    "The last page": "offset={last_page}",
    "A search for one number": "search=PM31-00077",
    "A search for one place": "search=school",
    "What is at one place": "at=Container+2",
    "A search that every number fits": "search=PM",
}


def fill(home: str, size: int) -> None:
    """Half of the numbers are of each of two countries. Fifty have a label with a place, and have been tracked."""
    order = "issue PM --scene A --digits 5 --country"
    markings(home, *f"{order} 31 --count 50 --field place=School -o tags.pdf".split())
    markings(home, "track", "Container 2", *(f"PM31-{serial:05}-A" for serial in range(1, 51)))
    for country, count in ((31, size // 2 - 50), (44, size // 2)):
        for done in range(0, count, 10_000):
            markings(home, *f"{order} {country} --count {min(10_000, count - done)}".split())


@contextmanager
def serving(home: str) -> Iterator[str]:
    command, environment = [*COMMAND, "serve", "--port", "0"], os.environ | {"MARKINGS_HOME": home}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(word for word in server.stdout.readline().split() if word.startswith("http"))
        finally:
            server.terminate()


def answer_time(address: str, path: str, body: dict[str, str] | None = None) -> float:
    """The median of 21 requests. Each must give some numbers."""
    times = []
    with closing(http.client.HTTPConnection(address.removeprefix("http://"))) as connection:
        for _ in range(21):
            start = time.perf_counter()
            connection.request("POST" if body else "GET", path, body and json.dumps(body))
            answer = connection.getresponse().read()
            times.append(time.perf_counter() - start)
            if not json.loads(answer).get("numbers"):
                raise SystemExit(answer)
    return median(times)


def issue_time(address: str, searchers: int) -> float:
    """While this many clients search without a pause."""
    done = threading.Event()

    def search() -> None:
        while not done.is_set():
            answer_time(address, "/v1/numbers?limit=50&search=school")

    threads = [threading.Thread(target=search) for _ in range(searchers)]
    for thread in threads:
        thread.start()
    try:
        return answer_time(address, "/v1/numbers", {"series": "AM", "country": "44"})
    finally:
        done.set()
        for thread in threads:
            thread.join()


def list_times(size: int) -> dict[str, float]:
    fill(f"list-{size}", size)
    with serving(f"list-{size}") as address:
        times = {
            name: answer_time(address, "/v1/numbers?limit=50&" + query.format(last_page=size - 50))
            for name, query in QUESTIONS.items()
        }
        return times | {"Issuing": issue_time(address, 0), "Issuing behind three searchers": issue_time(address, 3)}


def listing() -> None:
    small, large = list_times(1000), list_times(100_000)
    rows = []
    for name in small:
        ratio = large[name] / small[name]
        rows.append(
            [name, f"{small[name] * 1000:.1f} ms", f"{large[name] * 1000:.1f} ms", f"{ratio:.1f}×", verdict(ratio <= 3)]
        )
    table(["", "1,000 numbers", "100,000 numbers", "Ratio; target 3×", ""], rows)


def run() -> None:
    listing()
    small, large = merge_time(10_000), merge_time(100_000)
    ratio = large / small
    row = ["10,000 and 100,000 events", f"{small:.1f} s and {large:.1f} s", f"{ratio:.1f}× the time", "12×"]
    table(["Merging", "Time", "Result", "Target", ""], [[*row, verdict(ratio <= 12)]])
