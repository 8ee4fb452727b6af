"""Measure the search: its speed, what each move is worth, and what bounding takes from it.

    python benchmarks/search_moves.py FOLDER speed
    python benchmarks/search_moves.py FOLDER worth [SET ...] [--every 10] [--seconds 1] [--makers FILE]
    python benchmarks/search_moves.py FOLDER bounding [--every 10] [--seconds 1]

FOLDER is that of public_sets.py. `speed` cools the largest files of each size. A move is "costed" if it
keeps the rules of a batch, so that its change in cost is worked out. `worth` leaves out one part at a
time, and gives the mean gap to the best published value after the same time; for the made-up lists of
gaps.py or `--makers`, to the best value in the table. Both use one thread, and count its CPU time.
`bounding` runs whole solves on two threads, with and without the thread that bounds and proves.
"""

from __future__ import annotations

import argparse
import runpy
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
from ovenplan.solvers.search import annealer, hurrying
from ovenplan.solvers.search.encoding import encode
from ovenplan.solvers.search.population import Crew, Population

Case = tuple[op.Problem, str | None]
Sample = list[tuple[Case, Fraction | None]]  # With the best published values.
SETS = ("osp1", "osp3", "chiang", "queiroga", "daste")
FOR_SPLIT_ORDERS = ("Shift pieces", "Reinsert", "Charges", "Hurrying")


@patch.object(stopwatch, "now", time.thread_time)
def cool(case: Case, seconds: float) -> tuple[float, float]:
    """The millions of moves a second that one cooling tried and costed."""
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
    return head["tried"] / took, head["costed"] / took


@patch.object(stopwatch, "now", time.thread_time)
def search(case: Case, seconds: float) -> Fraction:
    """The value after the whole search, without bounds and proofs."""
    problem, objective = case
    race = Race(to_instance(problem, problem.objective_for(objective)), seconds)
    with patch.object(portfolio, "_prove"):
        portfolio.run(race, portfolio.Task())
    return Fraction(race.instance.value(race.best.cost))


def speed(folder: Path, seconds: float) -> None:
    rows = index_rows(folder, "osp3", 1) + index_rows(folder, "osp-huge", 1)
    print("| Jobs | Files | Million moves tried a second | Of them costed |\n|---|---|---|---|")
    for jobs in sorted({int(row["jobs"]) for row in rows if int(row["jobs"]) >= 500}):
        runs = [cool(read_row(folder, row), seconds) for row in rows if int(row["jobs"]) == jobs]
        tried, costed = (statistics.mean(run[field] for run in runs) for field in (0, 1))
        print(f"| {jobs:,} | {len(runs)} | {tried:.2f} | {costed:.2f} |", flush=True)


def sample(folder: Path, name: str, every: int, makers: dict[str, Any]) -> Sample:
    kind, _, sizes = name.partition(":")
    if sizes:
        problems = (makers[kind](int(jobs), seed) for seed, jobs in enumerate(sizes.split(",")))
        return [((problem, "weighted-tardiness"), None) for problem in problems]
    rows = [row for row in index_rows(folder, name, 1) if int(row["jobs"]) > 50]
    return [(read_row(folder, row), Fraction(row["best_known"])) for row in rows[::every]]


def left_out(
    samples: dict[str, Sample], changes: dict[str, Any], value_of: Callable[[Case], Fraction]
) -> None:
    """Print each sample's mean gap under each change."""
    values = {}
    for label, change in {"Nothing": nullcontext(), **changes}.items():
        with change:
            values[label] = {
                name: [value_of(case) for case, _ in cases]
                for name, cases in samples.items()
                if label not in FOR_SPLIT_ORDERS or any(job.split for job in cases[0][0][0].jobs)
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


def worth(samples: dict[str, Sample], seconds: float) -> None:
    weights = annealer.MOVE_WEIGHTS
    changes: dict[str, Any] = {move.capitalize(): patch.dict(weights, {move: 0}) for move in weights}
    changes["Sliding"] = patch.multiple(annealer, SLIDE_SHARE=0, SLIDE_SHARE_BY_DUE=0)
    changes["Aiming at late lots"] = patch.object(annealer, "LATE_SHARE", 0)
    changes["Charges"] = patch.multiple(annealer, LOT_CHARGE=0, TIME_CHARGE=0)
    changes["Hurrying"] = patch.object(hurrying, "suits", lambda _: False)
    left_out(samples, changes, lambda case: search(case, seconds))


def bounding(samples: dict[str, Sample], seconds: float) -> None:
    def value_of(case: Case) -> Fraction:
        return Fraction(op.solve(*case, time_limit=seconds, threads=2).value)

    left_out(samples, {"Bounds and proofs": patch.object(portfolio, "_prove")}, value_of)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("what", choices=["speed", "worth", "bounding"])
    parser.add_argument("sets", nargs="*", default=SETS, help="public, or made up as in two_shifts:40,80")
    parser.add_argument("--makers", help="a Python file that has the made-up kinds")
    parser.add_argument("--every", type=int, default=10, help="take every k-th file of over 50 jobs")
    parser.add_argument("--seconds", type=float, default=1)
    options = parser.parse_args()
    if options.what == "speed":
        speed(options.folder, options.seconds)
    else:
        makers = runpy.run_path(options.makers) if options.makers else vars(gaps)
        samples = {
            name.partition(":")[0]: sample(options.folder, name, options.every, makers)
            for name in options.sets
        }
        {"worth": worth, "bounding": bounding}[options.what](samples, options.seconds)


if __name__ == "__main__":
    main()
