"""How often does a week that is known to have a plan end without one?

    python -m benchmarks.first_plan [--weeks 1000] [--first-seed 0] [--time-limit 10] [--kind routes]

Run it from the project's root. The weeks are made up by tests/planted.py and tests/planted_routes.py.
A solve is stopped once it has a plan.
"""

from __future__ import annotations

import argparse
import threading
from functools import partial

import ovenplan as op
from tests.planted import planted_week
from tests.planted_routes import planted_routed_week

KINDS = {
    "plain": planted_week,
    "load-rules": partial(planted_week, load_rules=True),
    "routes": planted_routed_week,
}


def until_first_plan(problem: op.Problem, seconds: float) -> op.Result:
    stop = threading.Event()

    def progress(report: op.Progress) -> None:
        if report.value is not None:
            stop.set()

    return op.solve(
        problem, "weighted-tardiness", time_limit=seconds, threads=2, progress=progress, stop=stop
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--weeks", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--kind", choices=KINDS, default="plain")
    options = parser.parse_args()
    seconds, missed = [], 0
    for seed in range(options.first_seed, options.first_seed + options.weeks):
        problem, _ = KINDS[options.kind](seed)
        result = until_first_plan(problem, options.time_limit)
        seconds.append(result.seconds)
        if result.plan is None:
            missed += 1
            print(f"week {seed}, {len(problem.jobs)} jobs: {result.status}", flush=True)
    print(f"{missed} of {options.weeks} weeks ended without a plan; the slowest took {max(seconds):.1f} s")


if __name__ == "__main__":
    main()
