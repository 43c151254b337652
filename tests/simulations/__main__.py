import argparse
import gc
import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

from simulations import Violation, register


def registers(asked):
    seeds = range(asked.seed, asked.seed + -(-asked.size // register.EPISODE))
    with ProcessPoolExecutor(asked.processes) as pool:
        done = sum(pool.map(register.episode, seeds), Counter())
    clashes = done.pop("clashes", 0)
    print(f"{done.total():,} steps from {len(seeds)} seeds, with {clashes:,} true clashes, broke no rule.")
    print(", ".join(f"{number:,} {name}" for name, number in done.most_common()))


def first_release(asked):
    """Run with that release's src/ first on PYTHONPATH."""
    broken = Counter()
    for seed in range(asked.seed, asked.seed + asked.size):
        try:
            register.episode(seed, old=True)
        except Violation as violation:
            broken[violation.rule] += 1
    stories = {story.__name__: register.tell(story, old=True) for story in register.STORIES}
    print(json.dumps({"stories": stories, "seeds": broken}, indent=2))


def faults(asked):
    from simulations import printers  # which the first release cannot import

    with ProcessPoolExecutor(asked.processes) as pool:
        makes = asked.make or printers.MAKES
        runs = pool.map(printers.until, makes, repeat(asked.size), repeat(asked.seed))
        for make, done in zip(makes, runs, strict=True):
            print(f"{make} broke no rule:", ", ".join(f"{number:,} {name}" for name, number in sorted(done.items())))


PARTS = {"printers": (faults, 10_000), "register": (registers, 100_000), "first-release": (first_release, 100)}

if __name__ == "__main__":
    gc.set_threshold(50_000)  # as the command itself does
    parser = argparse.ArgumentParser("scripts/simulate")
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("size", type=int, nargs="?", help="steps; faults and kills for each printer; or seeds")
    parser.add_argument("--seed", type=int, default=1, help="the first")
    parser.add_argument("--make", action="append", help="only this printer, such as tspl")
    parser.add_argument("--processes", type=int, default=2)
    asked = parser.parse_args()
    run, size = PARTS[asked.part]
    asked.size = size if asked.size is None else asked.size
    run(asked)
