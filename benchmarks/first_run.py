"""How much longer does a first run take than a later one, and does any other list then pause?

    python benchmarks/first_run.py [FILE ...] [--repeats 1]

For each file, by default the two example shops: `ovenplan solve` with an empty cache, the wait until the
background has compiled the rest, and the same command again. Last, with the cache that this left, one list
of every other kind. It all takes about three minutes, and needs a machine with nothing else running.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from ovenplan.solvers.precompile import SWITCH
from ovenplan.solvers.samples import SAMPLES

EXAMPLES = Path(__file__).parents[1] / "examples"
SHOPS = [EXAMPLES / "heat-treatment.xlsx", EXAMPLES / "harden-and-temper.xlsx"]
OBJECTIVES = "tardiness", "weighted-late-jobs", "max-lateness", "makespan"
_MOST_SECONDS = 600


class Run(NamedTuple):
    seconds: float
    value: float
    bound: float | None
    compiled: bool


def solve(cache: Path, *arguments: object) -> Run:
    """Capturing the output also shows that no background process holds the pipes open."""
    command = [sys.executable, "-m", "ovenplan", "solve", "--json", *map(str, arguments)]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), SWITCH: "1"}
    began = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=True)
    seconds, plan = time.perf_counter() - began, json.loads(done.stdout)
    return Run(seconds, plan["value"], plan["lower_bound"], "Compiling the solver" in done.stderr)


def wait_for_the_background(cache: Path) -> float:
    began = time.perf_counter()
    while not all(any(cache.glob(f"done-*/{name}")) for name in SAMPLES):
        if time.perf_counter() - began > _MOST_SECONDS:
            raise SystemExit("The compiling in the background did not end.")
        time.sleep(0.2)
    return time.perf_counter() - began


def other_lists(folder: Path) -> list[tuple[object, ...]]:
    """Made-up lists, short and long, in whole and in fine times, with agreeable due dates and without."""
    lists: list[tuple[object, ...]] = [(shop,) for shop in SHOPS]
    for count, step, fine in (8, 7, 0), (300, 7, 0), (60, 7, 0.001), (40, 1, 0), (600, 1, 0):
        path = folder / f"{count}-jobs.csv"
        rows = (f"J{k},{10 + k * step % count + k * fine:g},{20 + k + k * k // 24}" for k in range(count))
        path.write_text("\n".join(["job,duration,due", *rows]))
        lists += [(path, "--capacity", 3, "--objective", objective) for objective in OBJECTIVES]
    return lists


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, default=SHOPS)
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    print(
        "| List | First run | Later run | Ratio | Value, first | later | Bound, first | later | Background |"
    )
    print("|---|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for number, path in enumerate(options.files * options.repeats):
            cache = Path(folder, f"cache {number}")
            first, rest, later = solve(cache, path), wait_for_the_background(cache), solve(cache, path)
            print(
                f"| {path.name} | {first.seconds:.1f} s | {later.seconds:.1f} s "
                f"| {first.seconds / later.seconds:.2f} | {first.value} | {later.value} "
                f"| {first.bound} | {later.bound} | {rest:.0f} s more |",
                flush=True,
            )
        lists = other_lists(Path(folder))
        paused = [arguments for arguments in lists if solve(cache, *arguments, "--time-limit", 2).compiled]
    print(f"\n{len(paused)} of {len(lists)} further solves paused to compile.", *paused, sep="\n")


if __name__ == "__main__":
    main()
