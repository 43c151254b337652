"""Whole commands, timed from start to exit. Rivals take turns, so that a drift in the machine hits them alike."""

import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median

import pypdfium2
import zxingcpp

from benchmarks import COMMAND, PEER, table, verdict

# A child's peak memory starts at its parent's, so a small process starts it.
_TIMER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - start, peak)
"""


def race(rounds: int, *commands: list[str]) -> list[tuple[float, float]]:
    """Each command's median seconds and peak MiB. Needs a POSIX system."""
    runs = [
        [subprocess.check_output([sys.executable, "-c", _TIMER, *each]).split() for each in commands]
        for _ in range(rounds)
    ]
    return [(median(float(r[0]) for r in own), max(float(r[1]) for r in own)) for own in zip(*runs, strict=True)]


def peer(count: int) -> list[str]:
    Path("numbers.csv").write_text("number\n" + "".join(f"PM44-{n:04}-A\n" for n in range(1, count + 1)))
    return [*PEER, "numbers.csv", "peer.pdf"]


def ours(count: int) -> list[str]:
    return [*COMMAND, "tag", f"PM44-{1:0{max(4, len(str(count)))}}-A", "--count", str(count), "-o", f"{count}.pdf"]


def confirm(name: str, count: int, codes: int) -> None:
    """A time counts only if the work was done: the file has every page, and the last one scans."""
    with pypdfium2.PdfDocument(name) as document:
        found = [code.text for code in zxingcpp.read_barcodes(document[count - 1].render(scale=5).to_pil())]
        if len(document) != count or found != [f"PM44-{count}-A"] * codes:
            sys.exit(f"{name} is wrong: {len(document)} pages, and the last reads {found}.")


def files() -> None:
    rows = [*thousand_tags(), *long_runs(), one_worksite()]
    table(["To one PDF", "Time", "Result", "Target", ""], rows)


def as_fast(what: str, own: float, rival: str, seconds: float, target: int) -> list[str]:
    """A row that holds our time against a rival's."""
    times = f"{own:.2f} s; {rival} {seconds:.2f} s"
    return [what, times, f"{seconds / own:.1f}× as fast", f"{target}×", verdict(seconds / own >= target)]


def thousand_tags() -> list[list[str]]:
    (own, _), (script, _) = race(3, ours(1000), peer(1000))
    confirm("1000.pdf", 1000, 3)
    confirm("peer.pdf", 1000, 2)
    against_script = as_fast("1,000 tags", own, "script", script, 3)
    if not shutil.which("glabels-3-batch"):
        return [against_script, ["1,000 tags", "gLabels is not installed", "", "4×", "not measured"]]
    command = ["glabels-3-batch", "-o", "glabels.pdf", str(Path(__file__).with_name("peer.glabels"))]
    (own, _), (glabels, _) = race(3, ours(1000), command)
    confirm("glabels.pdf", 1000, 2)
    return [against_script, as_fast("1,000 tags", own, "gLabels", glabels, 4)]


def long_runs() -> list[list[str]]:
    ((script, _),) = race(1, peer(9999))
    ((own, memory),) = race(3, ours(9999))
    ((most, most_memory),) = race(1, ours(99_999))
    confirm("9999.pdf", 9999, 3)
    confirm("99999.pdf", 99_999, 3)
    growth = f"{most / own:.1f}× the time of 9,999, and {most_memory / memory:.1f}× its {memory:.0f} MiB"
    met = most / own <= 12 and most_memory / memory <= 10
    return [
        as_fast("9,999 tags", own, "script", script, 10),
        ["99,999 tags", f"{most:.0f} s", growth, "12×, and 10×", verdict(met)],
    ]


def one_worksite() -> list[str]:
    options = ["--row", "AUS-1 2 19Oct", "--hazard", "Asbestos", "--triage", "B", "-o", "c5.pdf"]
    (own, _), (script, _) = race(15, [*COMMAND, "worksite", "C-5", *options], peer(1))
    times = f"{own:.2f} s; script's one tag {script:.2f} s"
    return ["One worksite", times, f"{own / script:.2f}× the time", "2×", verdict(own / script <= 2)]


def lists() -> None:
    for count in (1, 10_000, 100_000):
        lines = (f"{chr(65 + n % 20)}-{n // 20 + 1},AUS-1,2,19Oct,Gas,B\n" for n in range(count))
        Path(f"{count}.csv").write_text("id,team,asr,date,hazards,triage\n" + "".join(lines))
    (one, _), (few, _) = race(5, *([*COMMAND, "check", f"{count}.csv"] for count in (1, 10_000)))
    ((many, memory),) = race(1, [*COMMAND, "check", "100000.csv"])
    rows = [
        [
            "1 and 10,000 rows",
            f"{one:.2f} s and {few:.2f} s",
            f"{few / one:.1f}× the time",
            "7×",
            verdict(few <= 7 * one),
        ],
        [
            "100,000 rows",
            f"{many:.0f} s",
            f"{many / few:.1f}× the time of 10,000, {memory:.0f} MiB",
            "300 MiB",
            verdict(memory < 300),
        ],
    ]
    table(["Checking worksites", "Time", "Result", "Target", ""], rows)
