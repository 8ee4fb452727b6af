"""How soon is a small list proven, with two limits or with routes?

    python benchmarks/small_proofs.py [--seeds 3] [--time-limit 10] [--threads 2] [--only WORD]

The lists are made up: 12 jobs under two limits, and orders with 12 steps in all. Each shape is solved for
each objective and seed. One solve comes first and is not counted, since it loads the libraries.
"""

from __future__ import annotations

import argparse
import time
from functools import partial
from random import Random
from statistics import median

import ovenplan as op

OBJECTIVES = ["weighted-tardiness", "late-jobs", "makespan", "weighted-completion", "run-time"]
SHIFTS = [(24 * day, 24 * day + 16) for day in range(14)]
CHANGEOVERS = [op.Changeover("A", "B", 1), op.Changeover("B", "A", 2)]


def limited(rng: Random, ovens: int, *, spread: bool = False, shop: bool = False) -> op.Problem:
    """Totals of weight and of ports, or of weight and a spread. A `shop` has releases, shifts and recipes."""
    jobs = [
        op.Job(
            f"J{number}",
            rng.randint(2, 12),
            rng.randint(5, 40 // ovens),
            rng.randint(1, 5),
            release=rng.randint(0, 10) if shop else None,
            recipe=rng.choice("AB") if shop else None,
            extra={"kg": str(rng.randint(100, 900)), "other": str(rng.randint(1, 6))},
        )
        for number in range(12)
    ]
    plant = [op.Oven(f"O{k}", 6, staffed=SHIFTS if shop else None, handling=int(shop)) for k in range(ovens)]
    limits = [op.Limit("kg", 1800), op.Limit("other", spread=2) if spread else op.Limit("other", 12)]
    return op.Problem(jobs, plant, limits=limits, changeovers=CHANGEOVERS if shop else ())


def line(
    rng: Random, route: str, *, waits: bool = False, pieces: int = 1, shop: bool = False, twins: bool = False
) -> op.Problem:
    """Each order passes the ovens of the `route`, or their `twins`. A `shop` has shifts and recipes."""
    capacities = {"H": 4, "W": 2, "T": 5} if pieces == 1 else {"H": pieces, "W": pieces, "T": 2 * pieces}
    names = {oven: [oven, f"{oven}2"][: 1 + twins] for oven in route}
    jobs = [
        op.Job(
            f"J{number}",
            due=rng.randint(3, 8) * len(route),
            weight=rng.randint(1, 5),
            size=rng.randint(1, 2) if pieces == 1 else 1,
            quantity=rng.randint((pieces + 2) // 3, pieces * 3 // 2),
            steps=[
                op.Step(
                    rng.choice("AB") if shop else None,
                    rng.randint(1, 2) if oven == "W" else rng.randint(2, 8),
                    ovens=names[oven],
                    min_wait=rng.randint(0, 1) if waits and place else 0,
                    max_wait=rng.randint(2, 4) if waits and place else None,
                )
                for place, oven in enumerate(route)
            ],
        )
        for number in range(12 // len(route))
    ]
    ovens = [
        op.Oven(name, capacities[oven], staffed=SHIFTS if shop else None)
        for oven in names
        for name in names[oven]
    ]
    return op.Problem(jobs, ovens, changeovers=CHANGEOVERS if shop else ())


def job_shop(rng: Random) -> op.Problem:
    """Four orders of three steps, each with two of four ordinary machines to choose from."""
    jobs = [
        op.Job(
            f"J{number}",
            due=rng.randint(10, 25),
            weight=rng.randint(1, 5),
            steps=[op.Step(None, rng.randint(2, 9), ovens=rng.sample("ABCD", 2)) for _ in range(3)],
        )
        for number in range(4)
    ]
    return op.Problem(jobs, [op.Oven(name, 1) for name in "ABCD"])


SHAPES = {
    "Two totals, one oven": partial(limited, ovens=1),
    "Two totals, three ovens": partial(limited, ovens=3),
    "A total and a spread, two ovens": partial(limited, ovens=2, spread=True),
    "Two totals, two ovens, shifts, changeovers": partial(limited, ovens=2, shop=True),
    "Routes 4 × 3": partial(line, route="HWT"),
    "Routes 6 × 2, waits": partial(line, route="HT", waits=True),
    "Routes 3 × 4, waits, tempered twice": partial(line, route="HWTT", waits=True),
    "Routes 4 × 3, waits, two ovens a step": partial(line, route="HWT", waits=True, twins=True),
    "Routes 4 × 3, waits, shifts, changeovers": partial(line, route="HWT", waits=True, shop=True),
    "Routes 4 × 3, ordinary machines": job_shop,
    "Routes 4 × 3, waits, up to 3 pieces": partial(line, route="HWT", waits=True, pieces=2),
    "Routes 4 × 3, up to 60 pieces": partial(line, route="HWT", pieces=40),
    "Routes 4 × 3, waits, up to 60 pieces": partial(line, route="HWT", waits=True, pieces=40),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--only", default="", help="the shapes whose name has this word")
    options = parser.parse_args()
    solve = partial(op.solve, time_limit=options.time_limit, threads=options.threads)
    print("| Shape | Proven | Median seconds | Most seconds | Most CPU seconds |")
    print("|---" * 5 + "|")
    for name, make in SHAPES.items():
        if options.only not in name:
            continue
        solve(make(Random(-1)), "makespan", time_limit=1)
        proven, seconds, cpu = 0, [], []
        for seed in range(options.seeds):
            for objective in OBJECTIVES:
                began = time.process_time()
                result = solve(make(Random(seed)), objective)
                proven += result.status in ("optimal", "infeasible")
                seconds.append(result.seconds)
                cpu.append(time.process_time() - began)
        figures = f"{median(seconds):.2f} | {max(seconds):.2f} | {max(cpu):.2f}"
        print(f"| {name} | {proven} of {len(seconds)} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
