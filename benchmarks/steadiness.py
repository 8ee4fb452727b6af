"""How much does a plan's value depend on the seed, on ordinary lists?

    python benchmarks/steadiness.py [KIND:JOBS,JOBS ...] [--makers FILE] [--seeds 2] [--first-seed 0]

The kinds are those of gaps.py. The spread is the mean over all pairs of seeds of how far the worse value is
above the better, in percent. With `--work`, moves are counted in place of seconds, and a run repeats exactly.
"""

from __future__ import annotations

import argparse
import runpy
from itertools import combinations
from statistics import mean

import gaps

import ovenplan as op


def spread(values: list[float]) -> float:
    return mean(100 * (high - low) / max(low, 1) for low, high in combinations(sorted(values), 2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kinds", nargs="*", default=["one_oven:25,50,100,200", "two_shifts:20,40,120,400"])
    parser.add_argument("--makers", help="a Python file that has the kinds")
    parser.add_argument("--seeds", type=int, default=2, help="of the search, for each list")
    parser.add_argument("--first-seed", type=int, default=0, help="of the lists")
    parser.add_argument("--time-limit", type=float, help="10 seconds, unless there is --work")
    parser.add_argument("--work", type=int)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    if options.seeds < 2:
        parser.error("a spread needs two seeds or more")
    makers = runpy.run_path(options.makers) if options.makers else vars(gaps)
    limits = {"time_limit": options.time_limit, "work": options.work, "threads": options.threads}
    print("| Kind | Jobs | Spread | Values |\n|---|--:|--:|---|")
    for kind in options.kinds:
        name, _, sizes = kind.partition(":")
        if name not in makers or not all(size.isdigit() for size in sizes.split(",")):
            parser.error(f"{kind} is not a known kind with its numbers of jobs, such as one_oven:25,50")
        spreads = []
        for number, jobs in enumerate(map(int, sizes.split(",")), options.first_seed):
            problem = makers[name](jobs, number)
            runs = [op.solve(problem, "weighted-tardiness", seed=s, **limits) for s in range(options.seeds)]
            spreads.append(spread([float(run.value) for run in runs]))
            values = ", ".join(str(run.value) for run in runs)
            print(f"| {name} | {jobs} | {spreads[-1]:.1f}% | {values} |", flush=True)
        print(f"| {name} | all | {mean(spreads):.1f}% | |")


if __name__ == "__main__":
    main()
