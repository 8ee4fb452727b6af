"""What the rules for a load cost the search: with three limits, without, and in an older checkout.

    python benchmarks/load_rule_speed.py [--older OLD/src] [--jobs 100 1000] [--rounds 61]

The lists are made up. Each case runs in a process of its own, on one thread with a fixed number of moves,
and the cases take turns. A share is the median over the rounds of its speed against the plain list's.
"""

from __future__ import annotations

import argparse
import multiprocessing
import random
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack

MOVES = 500_000  # Many short rounds even out a noisy machine.


def use_source(folder: str | None) -> None:
    sys.path[:0] = [folder] if folder else []


def moves_a_second(jobs: int, has_limits: bool, seed: int) -> float:
    import ovenplan as op

    rng, orders = random.Random(jobs), []
    for number in range(jobs):
        release, size = rng.randint(0, 40 * jobs), rng.randint(1, 8)
        figures = {"mass": size * rng.randint(20, 80), "ports": rng.randint(1, 4), "temp": rng.randint(0, 14)}
        order = op.Job(
            f"J{number}",
            rng.randint(120, 600),
            due=release + rng.randint(300, 1500),
            weight=rng.randint(1, 5),
            size=size,
            release=release,
            recipe=f"R{rng.randint(1, 3)}",
            extra={column: str(figure) for column, figure in figures.items()},
        )
        orders.append(order)
    rules = {}
    if has_limits:
        rules["limits"] = [op.Limit("mass", 1200), op.Limit("ports", 13), op.Limit("temp", spread=10)]
    problem = op.Problem(orders, [op.Oven("F1", 24), op.Oven("F2", 24)], **rules)

    def seconds(moves: int) -> float:
        began = time.process_time()
        op.solve(problem, "weighted-tardiness", work=moves, threads=1, seed=seed)
        return time.process_time() - began

    short = MOVES // 20  # Takes out all that is not the search.
    return (MOVES - short) / (seconds(MOVES) - seconds(short))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--older", help="the src folder of another checkout")
    parser.add_argument("--jobs", type=int, nargs="+", default=[100, 1000])
    parser.add_argument("--rounds", type=int, default=61)
    options = parser.parse_args()
    cases = {"Plain": (None, False), "Three limits": (None, True)}
    if options.older:
        cases["Plain, older"] = (options.older, False)
    print("| Jobs | " + " | ".join(cases) + " |\n" + "|--:" * (1 + len(cases)) + "|")
    with ExitStack() as stack:
        spawn = multiprocessing.get_context("spawn")
        workers = [
            (stack.enter_context(ProcessPoolExecutor(1, spawn, use_source, (source,))), has_limits)
            for source, has_limits in cases.values()
        ]
        for jobs in options.jobs:
            _, *rounds = [  # The first round loads the kernels.
                [
                    worker.submit(moves_a_second, jobs, has_limits, seed).result()
                    for worker, has_limits in workers
                ]
                for seed in range(1 + options.rounds)
            ]
            cells = [
                f"{statistics.median(speeds[case] for speeds in rounds) / 1e6:.2f} million "
                f"({statistics.median(speeds[case] / speeds[0] for speeds in rounds):.0%})"
                for case in range(len(cases))
            ]
            print(f"| {jobs:,} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
