"""Time and memory for a long list with routes: harden, wash, and temper twice.

    python benchmarks/long_routes.py [--orders 5000] [--time-limit 3] [--runs 5]

The shops are made up. Each is solved in a process of its own, and the time is that of the whole `solve`.
The run of median time is shown, with the range of all.
"""

from __future__ import annotations

import argparse
import multiprocessing
import random
import resource
import time

import ovenplan as op

DAY = 1440
HARDENERS, WASHERS = ["H1", "H2", "H3", "H4"], ["W1", "W2"]
TEMPERERS = [f"T{number}" for number in range(1, 9)]
SHOPS = {
    "No waits": {},
    "Longest waits": {"waits": True},
    "Longest waits, two shifts": {"waits": True, "shifts": True},
    "The same, overloaded": {"waits": True, "shifts": True, "minutes_an_order": 10},
}


def shop(orders: int, *, waits: bool = False, shifts: bool = False, minutes_an_order: int = 24) -> op.Problem:
    rng, jobs = random.Random(orders), []
    for number in range(orders):
        temper, release = f"temper {rng.randint(1, 4)}", rng.randint(0, orders * minutes_an_order)
        steps = [
            op.Step(f"harden {rng.randint(1, 4)}", 240, ovens=HARDENERS),
            op.Step("wash", 30, ovens=WASHERS, max_wait=120 if waits else None),
            op.Step(temper, 180, ovens=TEMPERERS, max_wait=180 if waits else None),
            op.Step(temper, 180, ovens=TEMPERERS, min_wait=30),
        ]
        due, size, weight = release + rng.randint(900, 3000), rng.randint(1, 5), rng.randint(1, 5)
        jobs.append(op.Job(f"J{number}", due=due, weight=weight, size=size, release=release, steps=steps))
    staffed = [(day * DAY + 360, day * DAY + 1320) for day in range(30 + orders // 10)] if shifts else None
    return op.Problem(jobs, [op.Oven(name, 15, staffed=staffed) for name in HARDENERS + WASHERS + TEMPERERS])


def measure(name: str, orders: int, seconds: float) -> tuple[float, int, str]:
    problem = shop(orders, **SHOPS[name])
    began = time.perf_counter()
    result = op.solve(problem, "weighted-tardiness", time_limit=seconds, threads=2)
    took, megabytes = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    figures = (f"{number:,}" if number is not None else "" for number in (result.value, result.lower_bound))
    return took, megabytes, " | ".join([name, result.status, *figures])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--orders", type=int, default=5000)
    parser.add_argument("--time-limit", type=float, default=3)
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    print("| Shop | Status | Weighted tardiness | Bound | Time | Peak memory |\n|---|---|--:|--:|--:|--:|")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in SHOPS:
            arguments = name, options.orders, options.time_limit
            runs = sorted(pool.apply(measure, arguments) for _ in range(options.runs))
            took, megabytes, outcome = runs[len(runs) // 2]
            spread = f"{runs[0][0]:.1f} to {runs[-1][0]:.1f}"
            print(f"| {outcome} | {took:.1f} s ({spread}) | {megabytes} MB |", flush=True)


if __name__ == "__main__":
    main()
