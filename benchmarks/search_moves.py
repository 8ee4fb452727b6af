"""Measure the search: its speed, what each move is worth, and what bounding takes from it.

    python benchmarks/search_moves.py FOLDER speed
    python benchmarks/search_moves.py FOLDER worth [--every 10] [--seconds 1]
    python benchmarks/search_moves.py FOLDER bounding [--every 10] [--seconds 1]

FOLDER is that of public_sets.py. `speed` cools the largest files of each size. A move is "costed" if it
keeps the rules of a batch, so that its change in cost is worked out. `worth` leaves out one part at a
time, and gives the mean gap to the best published value after the same time; for the made-up lists of
gaps.py, to the best value in the table. Both use one thread, and count its CPU time.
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

import gaps
from public_sets import index_rows, percent_above, read_row

import ovenplan as op
from ovenplan.solvers import portfolio, stopwatch
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance
from ovenplan.solvers.search import annealer
from ovenplan.solvers.search.encoding import encode
from ovenplan.solvers.search.population import Crew, Population

Case = tuple[op.Problem, str | None]
Sample = list[tuple[Case, Fraction | None]]  # With the best published values.
SETS = ("osp1", "osp3", "chiang", "queiroga", "daste")
FOR_SPLIT_ORDERS = ("Shift pieces", "Reinsert", "Charges")
MADE_UP = {"one_oven": (100, 150, 200), "two_shifts": (40, 40, 60, 80, 120)}


@patch.object(stopwatch, "now", time.thread_time)
def cool(case: Case, seconds: float) -> tuple[Fraction, float, float]:
    """The value after one cooling, and the millions of moves a second that were tried and costed."""
    problem, objective = case
    instance = to_instance(problem, problem.objective_for(objective))
    start, _ = load_by_due_date(instance)
    encoding = encode(instance, start)
    with ThreadPoolExecutor(1) as pool:
        population = Population(Race(instance, 3600), encoding, Crew(pool, lambda: 1))
        seats, head = encoding.start(), population.leader.head
        population.leader.advance(seats, 0, 1.0)
        began = time.thread_time()
        population.cycle(seats, moves=int(1e6 * seconds), seconds=seconds, heat=1.0, report=lambda: None)
        took = 1e6 * (time.thread_time() - began)
    value = instance.value(instance.cost(encoding.schedule(population.leader.state.best)))
    return Fraction(value), head["tried"] / took, head["costed"] / took


def speed(folder: Path, seconds: float) -> None:
    rows = index_rows(folder, "osp3", 1) + index_rows(folder, "osp-huge", 1)
    print("| Jobs | Files | Million moves tried a second | Of them costed |\n|---|---|---|---|")
    for jobs in sorted({int(row["jobs"]) for row in rows if int(row["jobs"]) >= 500}):
        runs = [cool(read_row(folder, row), seconds) for row in rows if int(row["jobs"]) == jobs]
        tried, costed = (statistics.mean(run[field] for run in runs) for field in (1, 2))
        print(f"| {jobs:,} | {len(runs)} | {tried:.2f} | {costed:.2f} |", flush=True)


def public_samples(folder: Path, every: int) -> dict[str, Sample]:
    rows = {name: [row for row in index_rows(folder, name, 1) if int(row["jobs"]) > 50] for name in SETS}
    return {
        name: [(read_row(folder, row), Fraction(row["best_known"])) for row in rows[name][::every]]
        for name in SETS
    }


def left_out(
    samples: dict[str, Sample], changes: dict[str, Any], value_of: Callable[[Case], Fraction]
) -> None:
    """Print each sample's mean gap under each change."""
    values = {}
    for label, change in {"Nothing": nullcontext(), **changes}.items():
        with change:
            values[label] = {
                name: [value_of(case) for case, _ in sample]
                for name, sample in samples.items()
                if label not in FOR_SPLIT_ORDERS or any(job.split for job in sample[0][0][0].jobs)
            }

    def mean_gap(label: str, name: str) -> str:
        if name not in values[label]:
            return ""
        least = map(min, zip(*(row[name] for row in values.values() if name in row), strict=True))
        bests = [own if best is None else best for (_, best), own in zip(samples[name], least, strict=True)]
        return f"{statistics.mean(map(percent_above, values[label][name], bests)):.2f}%"

    print("| Left out | " + " | ".join(f"{name} ({len(cases)})" for name, cases in samples.items()) + " |")
    print("|---" * (1 + len(samples)) + "|")
    for label in values:
        print(f"| {label} | " + " | ".join(mean_gap(label, name) for name in samples) + " |")


def worth(folder: Path, every: int, seconds: float) -> None:
    weights, samples = annealer.MOVE_WEIGHTS, public_samples(folder, every)
    for kind, sizes in MADE_UP.items():
        problems = (getattr(gaps, kind)(jobs, seed) for seed, jobs in enumerate(sizes))
        samples[kind] = [((problem, "weighted-tardiness"), None) for problem in problems]
    changes: dict[str, Any] = {move.capitalize(): patch.dict(weights, {move: 0}) for move in weights}
    changes["Sliding"] = patch.multiple(annealer, SLIDE_SHARE=0, SLIDE_SHARE_BY_DUE=0)
    changes["Aiming at late lots"] = patch.object(annealer, "LATE_SHARE", 0)
    changes["Charges"] = patch.multiple(annealer, LOT_CHARGE=0, TIME_CHARGE=0)
    left_out(samples, changes, lambda case: cool(case, seconds)[0])


def bounding(folder: Path, every: int, seconds: float) -> None:
    def value_of(case: Case) -> Fraction:
        return Fraction(op.solve(*case, time_limit=seconds, threads=2).value)

    left_out(
        public_samples(folder, every), {"Bounds and proofs": patch.object(portfolio, "_prove")}, value_of
    )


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
