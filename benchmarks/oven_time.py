"""How close does a default solve come to the least oven time?

    python benchmarks/oven_time.py [--first-seed 0] [--reference-seconds 30]

Each made-up week is solved with no objective named, and then for run time alone, for longer, with every
order held to its due date or, if it was late, to its finish. That second solve also gives the lower bound.
"""

from __future__ import annotations

import argparse
import random
from dataclasses import replace

import ovenplan as op
from ovenplan.solvers.dispatch import due_date_plan

HOURS = {"anneal": 6, "harden": 4, "nitride": 18, "relieve": 3}
WEEKS = [(30, 8), (60, 5), (60, 2), (60, 1.2), (150, 3), (150, 1.2), (600, 3)]


def week(jobs: int, slack: float, seed: int) -> op.Problem:
    """A heat-treatment shop, in hours. The more `slack`, the later the orders are due."""
    rng, sets = random.Random(seed), max(1, jobs // 100)
    shifts = [(24 * day + 6, 24 * day + 22) for day in range(200) if day % 7 < 5] if seed % 2 else None
    ovens = [op.Oven(f"{size}-{k}", size, staffed=shifts) for k in range(sets) for size in (1200, 800, 500)]
    span, orders = int(slack * jobs / sets * (2 if shifts else 1)), []
    for number in range(jobs):
        recipe, quantity = rng.choices(list(HOURS), [5, 5, 1, 3])[0], rng.choice([1, 10, 40, 120])
        duration, size = HOURS[recipe] + rng.choice([0, 0, 1, 2]), max(1, rng.randint(80, 420) // quantity)
        due = duration + 6 + rng.randint(span // 5, span)
        orders.append(
            op.Job(f"J{number}", duration, due, size=size, quantity=quantity, recipe=recipe, split=True)
        )
    changeovers = [op.Changeover(a, b, 1, 20) for a in HOURS for b in HOURS if a != b]
    return op.Problem(orders, ovens, changeovers=changeovers)


def held(result: op.Result) -> op.Problem:
    ends = result.plan.finishes()
    jobs = [replace(job, deadline=max(job.due, ends[job.name])) for job in result.problem.jobs]
    return replace(result.problem, jobs=jobs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--reference-seconds", type=float, default=30)
    options = parser.parse_args()
    print("| Orders | Tardiness | Seconds | Oven hours | Longer solve | Bound | Due-date loading | Splits |")
    print("|---" * 8 + "|")
    for seed, (jobs, slack) in enumerate(WEEKS, options.first_seed):
        problem = week(jobs, slack, seed)
        result = op.solve(problem, threads=2)
        hours, splits = op.check(problem, result.plan, "run-time then splits").values
        least = op.solve(held(result), "run-time", time_limit=options.reference_seconds, initial=result.plan)
        by_hand = op.check(problem, due_date_plan(problem), "run-time").value
        figures = (
            jobs,
            result.value,
            f"{result.seconds:.1f}",
            hours,
            least.value,
            least.lower_bound,
            by_hand,
            splits,
        )
        print("| " + " | ".join(map(str, figures)) + " |", flush=True)


if __name__ == "__main__":
    main()
