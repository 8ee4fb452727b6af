"""How far is the plan from the lower bound, on ordinary lists?

    python benchmarks/gaps.py [KIND:JOBS,JOBS ...] [--makers FILE] [--lists 3] [--first-seed 0]

A kind is a function of the number of jobs and a seed that returns a problem. This file has two, which are
made up; `--makers` names a Python file with others. The objective is weighted tardiness, and a gap is in
percent of the plan's value.
"""

from __future__ import annotations

import argparse
import runpy
from random import Random
from statistics import mean, median

import ovenplan as op


def one_oven(jobs: int, seed: int) -> op.Problem:
    """Room for five jobs, and about as much work as there is time until the last due date."""
    rng = Random(seed)
    rows = [(rng.randint(5, 60), rng.randint(jobs, 7 * jobs), rng.randint(1, 6)) for _ in range(jobs)]
    return op.Problem([op.Job(f"J{k}", *row) for k, row in enumerate(rows)], [op.Oven("A", 5)])


def two_shifts(jobs: int, seed: int) -> op.Problem:
    """In hours: two unequal ovens for every 40 orders, three recipes, and orders that may be split."""
    rng, pairs = Random(seed), max(1, jobs // 40)
    shifts = [(24 * day + 6, 24 * day + 22) for day in range(90)]
    ovens = [op.Oven(f"{room}/{k}", room, staffed=shifts) for k in range(pairs) for room in (60, 36)]
    hours, orders = {"temper": 3, "harden": 5, "anneal": 8}, []
    for k in range(jobs):
        recipe, day = rng.choice(list(hours)), rng.randint(1, max(2, jobs // pairs // 7))
        shape = {"size": rng.randint(1, 6), "quantity": rng.randint(1, 14), "split": rng.random() < 0.5}
        duration, release = hours[recipe] + rng.randint(0, 1), 24 * max(0, day - 3)
        orders.append(
            op.Job(f"J{k}", duration, 24 * day, rng.randint(1, 3), release=release, recipe=recipe, **shape)
        )
    changeovers = [op.Changeover(before, after, 1) for before in hours for after in hours if before != after]
    return op.Problem(orders, ovens, changeovers=changeovers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kinds", nargs="*", default=["one_oven:25,50,100,200", "two_shifts:20,40,120,400"])
    parser.add_argument("--makers", help="a Python file that has the kinds")
    parser.add_argument("--lists", type=int, default=3, help="for each number of jobs")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    makers = runpy.run_path(options.makers) if options.makers else globals()
    print(
        "| Kind | Jobs | Mean gap | Median | Worst | Proven | Bound / value |\n|---|---|---|---|---|---|---|"
    )
    for kind in options.kinds:
        name, _, sizes = kind.partition(":")
        if name not in makers or not all(size.isdigit() for size in sizes.split(",")):
            parser.error(f"{kind} is not a known kind with its numbers of jobs, such as one_oven:25,50")
        gaps: list[float] = []
        for jobs in map(int, sizes.split(",")):
            problems = (makers[name](jobs, options.first_seed + k) for k in range(options.lists))
            limits = {"time_limit": options.time_limit, "threads": options.threads}
            results = [op.solve(problem, "weighted-tardiness", **limits) for problem in problems]
            gaps += [float(100 * (r.value - r.lower_bound) / max(r.value, 1)) for r in results]
            _print_row(
                name, jobs, gaps[-options.lists :], ", ".join(f"{r.lower_bound} / {r.value}" for r in results)
            )
        _print_row(name, "all", gaps, "")


def _print_row(name: str, jobs: object, gaps: list[float], values: str) -> None:
    figures = " | ".join(f"{figure(gaps):.1f}%" for figure in (mean, median, max))
    print(f"| {name} | {jobs} | {figures} | {gaps.count(0)} of {len(gaps)} | {values} |", flush=True)


if __name__ == "__main__":
    main()
