"""markings beside its peers, in one run. Each part prints a Markdown table."""

import sys
from pathlib import Path

COMMAND = [sys.executable, "-m", "markings"]
PEER = [sys.executable, str(Path(__file__).with_name("peer_script.py"))]


def table(headings: list[str], rows: list[list[str]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(row)} |")
    print(flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"
