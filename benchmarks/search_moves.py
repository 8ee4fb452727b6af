"""Measure the search: its speed, what each move is worth, and what bounding takes from it.

    python benchmarks/search_moves.py FOLDER speed
    python benchmarks/search_moves.py FOLDER worth [--every 10] [--seconds 1]
    python benchmarks/search_moves.py FOLDER bounding [--every 10] [--seconds 1]

FOLDER is that of public_sets.py. `speed` cools the largest files of each size. A move is "costed" if it
keeps the rules of a batch, so that its change in cost is worked out. `worth` leaves out one move at a
time, and gives the mean gap to the best published value after the same time. Both use one thread.
`bounding` runs whole solves on two threads, with and without the thread that bounds and proves.
"""

from __future__ import annotations

import argparse
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path
from typing import Any
from unittest.mock import patch

from public_sets import index_rows, percent_above, read_row

import ovenplan as op
from ovenplan.solvers import portfolio
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance
from ovenplan.solvers.search import annealer
from ovenplan.solvers.search.encoding import encode
from ovenplan.solvers.search.population import Crew, Population

Row = dict[str, str]
SETS = ("osp1", "osp3", "chiang", "queiroga", "daste")


def cool(folder: Path, row: Row, seconds: float) -> tuple[Fraction, float, float]:
    """The value after one cooling, and the millions of moves a second that were tried and costed."""
    problem, objective = read_row(folder, row)
    instance = to_instance(problem, problem.objective_for(objective))
    start, _ = load_by_due_date(instance)
    encoding = encode(instance, start)
    with ThreadPoolExecutor(1) as pool:
        population = Population(Race(instance, 3600), encoding, Crew(pool, lambda: 1))
        seats, head = encoding.start(), population.leader.head
        population.leader.advance(seats, 0, 1.0)
        began = time.perf_counter()
        population.cycle(seats, moves=int(2e6 * seconds), seconds=seconds, heat=1.0, report=lambda: None)
        took = 1e6 * (time.perf_counter() - began)
    value = instance.value(instance.cost(encoding.schedule(population.leader.state.best)))
    return Fraction(value), head["tried"] / took, head["costed"] / took


def speed(folder: Path, seconds: float) -> None:
    rows = index_rows(folder, "osp3", 1) + index_rows(folder, "osp-huge", 1)
    print("| Jobs | Files | Million moves tried a second | Of them costed |\n|---|---|---|---|")
    for jobs in sorted({int(row["jobs"]) for row in rows if int(row["jobs"]) >= 500}):
        runs = [cool(folder, row, seconds) for row in rows if int(row["jobs"]) == jobs]
        tried, costed = (statistics.mean(run[field] for run in runs) for field in (1, 2))
        print(f"| {jobs:,} | {len(runs)} | {tried:.2f} | {costed:.2f} |", flush=True)


def left_out(folder: Path, every: int, changes: dict[str, Any], value_of: Callable[[Row], Fraction]) -> None:
    """Print each set's mean gap under each change."""
    samples = {
        name: [row for row in index_rows(folder, name, 1) if int(row["jobs"]) > 50][::every] for name in SETS
    }
    print("| Left out | " + " | ".join(f"{name} ({len(rows)})" for name, rows in samples.items()) + " |")
    print("|---" * (1 + len(SETS)) + "|")
    for label, change in {"Nothing": nullcontext(), **changes}.items():
        with change:
            gaps = [
                statistics.mean(percent_above(value_of(row), Fraction(row["best_known"])) for row in rows)
                for rows in samples.values()
            ]
        print(f"| {label} | " + " | ".join(f"{gap:.2f}%" for gap in gaps) + " |", flush=True)


def worth(folder: Path, every: int, seconds: float) -> None:
    weights = annealer.MOVE_WEIGHTS
    changes: dict[str, Any] = {move.capitalize(): patch.dict(weights, {move: 0}) for move in weights}
    changes["Sliding"] = patch.multiple(annealer, SLIDE_SHARE=0, SLIDE_SHARE_BY_DUE=0)
    left_out(folder, every, changes, lambda row: cool(folder, row, seconds)[0])


def bounding(folder: Path, every: int, seconds: float) -> None:
    def value_of(row: Row) -> Fraction:
        return Fraction(op.solve(*read_row(folder, row), time_limit=seconds, threads=2).value)

    left_out(folder, every, {"Bounds and proofs": patch.object(portfolio, "_prove")}, value_of)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("what", choices=["speed", "worth", "bounding"])
    parser.add_argument("--every", type=int, default=10, help="take every k-th file of over 50 jobs")
    parser.add_argument("--seconds", type=float, default=1)
    options = parser.parse_args()
    if options.what == "speed":
        speed(options.folder, options.seconds)
    else:
        {"worth": worth, "bounding": bounding}[options.what](options.folder, options.every, options.seconds)


if __name__ == "__main__":
    main()
