"""Measure the search alone, on one thread: its speed, and what each move is worth.

    python benchmarks/search_moves.py FOLDER speed
    python benchmarks/search_moves.py FOLDER worth [--every 10] [--seconds 1]

FOLDER is that of public_sets.py. `speed` cools the largest files of each size. A move is "costed" if it
keeps the rules of a batch, so that its change in cost is worked out. `worth` leaves out one move at a
time, and gives the mean gap to the best published value after the same time.
"""

from __future__ import annotations

import argparse
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

from public_sets import index_rows, percent_above, read_row

from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance
from ovenplan.solvers.search import annealer
from ovenplan.solvers.search.layout import Layout
from ovenplan.solvers.search.population import Population

SETS = ("osp1", "osp3", "chiang", "queiroga", "daste")


def cool(folder: Path, row: dict[str, str], seconds: float) -> tuple[Fraction, float, float]:
    """The value after one cooling, and the millions of moves a second that were tried and costed."""
    problem, objective = read_row(folder, row)
    instance = to_instance(problem, problem.objective_for(objective))
    start, _ = load_by_due_date(instance)
    layout = Layout(instance, start)
    with ThreadPoolExecutor(1) as pool:
        population = Population(Race(instance, 3600), layout, pool, lambda: 1)
        seats, head = layout.seats(start), population.leader.head
        population.leader.advance(seats, 0, 1.0)
        began = time.perf_counter()
        population.cycle(seats, moves=int(2e6 * seconds), seconds=seconds, heat=1.0, report=lambda: None)
        took = 1e6 * (time.perf_counter() - began)
    value = instance.value(instance.cost(layout.schedule(population.leader.state.best)))
    return Fraction(value), head["tried"] / took, head["costed"] / took


def speed(folder: Path, seconds: float) -> None:
    rows = index_rows(folder, "osp3", 1) + index_rows(folder, "osp-huge", 1)
    print("| Jobs | Files | Million moves tried a second | Of them costed |\n|---|---|---|---|")
    for jobs in sorted({int(row["jobs"]) for row in rows if int(row["jobs"]) >= 500}):
        runs = [cool(folder, row, seconds) for row in rows if int(row["jobs"]) == jobs]
        tried, costed = (statistics.mean(run[field] for run in runs) for field in (1, 2))
        print(f"| {jobs:,} | {len(runs)} | {tried:.2f} | {costed:.2f} |", flush=True)


def worth(folder: Path, every: int, seconds: float) -> None:
    samples = [
        [row for row in index_rows(folder, name, 1) if int(row["jobs"]) > 50][::every] for name in SETS
    ]
    changes = {"Nothing": patch.dict(annealer.MOVE_WEIGHTS)}
    changes |= {
        move.capitalize(): patch.dict(annealer.MOVE_WEIGHTS, {move: 0}) for move in annealer.MOVE_WEIGHTS
    }
    changes["Sliding"] = patch.multiple(annealer, SLIDE_SHARE=0, SLIDE_SHARE_BY_DUE=0)
    print(
        "| Left out | "
        + " | ".join(f"{name} ({len(rows)})" for name, rows in zip(SETS, samples, strict=True))
        + " |"
    )
    print("|---" * (1 + len(SETS)) + "|")
    for label, change in changes.items():
        with change:
            gaps = [
                statistics.mean(
                    percent_above(cool(folder, row, seconds)[0], Fraction(row["best_known"])) for row in rows
                )
                for rows in samples
            ]
        print(f"| {label} | " + " | ".join(f"{gap:.2f}%" for gap in gaps) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("what", choices=["speed", "worth"])
    parser.add_argument("--every", type=int, default=10, help="take every k-th file of over 50 jobs")
    parser.add_argument("--seconds", type=float, default=1)
    options = parser.parse_args()
    if options.what == "speed":
        speed(options.folder, options.seconds)
    else:
        worth(options.folder, options.every, options.seconds)


if __name__ == "__main__":
    main()
