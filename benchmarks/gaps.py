"""On ordinary lists, how far is the plan from the lower bound, and how much does it depend on the seed?

    python benchmarks/gaps.py [KIND:JOBS,JOBS ...] [--makers FILE] [--lists 2] [--seeds 2] [--first-seed 0]

A kind is a function of the number of jobs and a seed that returns a problem. This file has three, which are
made up; `--makers` names a Python file with others. The objective is weighted tardiness. A gap is in percent
of the plan's value, and a list's spread is how far its worst value is above its best.
"""

from __future__ import annotations

import argparse
import runpy
from itertools import permutations
from random import Random
from statistics import mean

import ovenplan as op

KINDS = "one_oven:25,50,100,200", "two_shifts:20,40,120,400", "full_week:30,60,120"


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


def full_week(jobs: int, seed: int) -> op.Problem:
    """In quarter hours: three ovens that are just about full, day shifts, and cycles of up to 18 hours."""
    rng, days = Random(seed), max(2, jobs // 13)
    shifts = [(96 * day + 28, 96 * day + 84) for day in range(200)]
    ovens = [op.Oven(f"F{room}", room, staffed=shifts) for room in (90, 70, 40)]
    cycles, orders = {"age": 14, "normalise": 18, "solution": 26, "case": 64}, []
    for k in range(jobs):
        (recipe,), day = rng.choices(list(cycles), (4, 4, 3, 1)), rng.randint(1, days)
        pieces = rng.choice((4, 8, 15, 25, 50))
        shape = {"size": 2, "quantity": pieces, "split": pieces > 20 or rng.random() < 0.3}
        duration, release = cycles[recipe] + rng.randint(0, 8), 96 * max(0, day - 4)
        orders.append(
            op.Job(f"J{k}", duration, 96 * day, rng.randint(1, 4), release=release, recipe=recipe, **shape)
        )
    changeovers = [op.Changeover(*pair, rng.randint(1, 6)) for pair in permutations(cycles, 2)]
    return op.Problem(orders, ovens, changeovers=changeovers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kinds", nargs="*", default=KINDS)
    parser.add_argument("--makers", help="a Python file that has the kinds")
    parser.add_argument("--lists", type=int, default=2, help="for each number of jobs")
    parser.add_argument("--seeds", type=int, default=2, help="of the search, for each list")
    parser.add_argument("--first-seed", type=int, default=0, help="of the lists")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    makers = runpy.run_path(options.makers) if options.makers else globals()
    limits = {"time_limit": options.time_limit, "threads": options.threads}
    print("| Kind | Jobs | Mean gap | Worst | Runs proven | Mean spread | Best values |\n" + "|---" * 7 + "|")
    for kind in options.kinds:
        name, _, sizes = kind.partition(":")
        if name not in makers or not all(size.isdigit() for size in sizes.split(",")):
            parser.error(f"{kind} is not a known kind with its numbers of jobs, such as one_oven:25,50")
        lists: list[list[op.Result]] = []
        for jobs in map(int, sizes.split(",")):
            for number in range(options.first_seed, options.first_seed + options.lists):
                problem, seeds = makers[name](jobs, number), range(options.seeds)
                lists.append([op.solve(problem, "weighted-tardiness", seed=s, **limits) for s in seeds])
            _print_row(name, jobs, lists[-options.lists :])
        _print_row(name, "all", lists)


def _print_row(name: str, jobs: object, lists: list[list[op.Result]]) -> None:
    gaps = [float(100 * (run.value - run.lower_bound) / max(run.value, 1)) for runs in lists for run in runs]
    values = [[run.value for run in runs] for runs in lists]
    spreads = [float(100 * (max(own) - min(own)) / max(min(own), 1)) for own in values]
    best = "" if jobs == "all" else "; ".join(f"{min(own):,}" for own in values)
    print(
        f"| {name} | {jobs} | {mean(gaps):.1f}% | {max(gaps):.1f}% | {gaps.count(0)} of {len(gaps)} "
        f"| {mean(spreads):.1f}% | {best} |",
        flush=True,
    )


if __name__ == "__main__":
    main()
