"""Time the methods for agreeable lists, and print Markdown tables.

    python benchmarks/paper_cases.py [rivals] [scale] [partition] [open] [--time-limit 10] [--seeds 1]

rivals     the fast methods beside the printed recurrences and a CP-SAT model
scale      time and peak memory as the list grows tenfold, and in a finer unit of time
partition  the reduction with 20 items
open       proofs and gaps for tardiness at any capacity

The lists are random, with durations and weights in 1..100 and due dates spread over half the least makespan
unless a table says otherwise. A time is that of a whole `solve`, with the kernels loaded. Peak memory is that
of a process that makes the list and solves it; it needs Linux or macOS.
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from random import Random
from statistics import median

import ovenplan as op
from ovenplan import generate

LATE, TARDY = "weighted-late-jobs", "tardiness"
THREADS = 2
UNHURRIED = 120  # The time limit where only the time to a proof is measured.
FAMILIES = (
    "early dues",
    "spread dues",
    "late dues",
    "one due date",
    "dues follow the work",
    "wide durations",
)


def print_table(title: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    names = list(header)
    print(f"\n{title}\n\n| {' | '.join(names)} |\n|{'---|' * len(names)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def show_seconds(seconds: float) -> str:
    return f"{1000 * seconds:.1f} ms" if seconds < 0.1 else f"{seconds:.2f} s"


def show_proof(result: op.Result) -> str:
    return "proven" if result.status == "optimal" else f"gap {result.gap:.2%}"


def make_list(objective: str, jobs: int, capacity: int, longest: int = 100) -> op.Problem:
    kind = "slack" if objective == TARDY and capacity == 2 else "agreeable"
    return generate.random_problem(jobs, capacity=capacity, kind=kind, max_duration=longest)


def timed(problem: op.Problem, objective: str, limit: float, method: str = "auto") -> tuple[op.Result, float]:
    """The result and the least time, of five runs if they are short. Compiling is not counted."""
    runs: list[op.Result] = []
    while len(runs) < 5 and (not runs or runs[-1].seconds < 0.3):
        runs.append(op.solve(problem, objective, time_limit=limit, method=method, threads=THREADS))
    return runs[-1], min(run.seconds for run in runs)


def warm_up(*cases: tuple[str, int, int]) -> None:
    for objective, jobs, capacity in cases:
        op.solve(make_list(objective, jobs, capacity), objective, time_limit=3)


def rivals(limit: float) -> Iterator[list[object]]:
    import paper_cases_cp_sat

    warm_up((LATE, 100, 8), (TARDY, 1000, 2), (TARDY, 100, 4))
    for objective in LATE, TARDY:
        op.solve(make_list(objective, 40, 2), objective, method="paper")
    cases = [(LATE, 20, 4), (LATE, 200, 8), (TARDY, 20, 2), (TARDY, 200, 2), (TARDY, 12, 4), (TARDY, 100, 4)]
    for objective, jobs, capacity in cases:
        problem = make_list(objective, jobs, capacity)
        best, seconds = timed(problem, objective, limit)
        printed = "does not apply"
        if objective == LATE or capacity == 2:
            result, slower = timed(problem, objective, UNHURRIED, "paper")
            if result.status == best.status == "optimal" and result.value != best.value:
                sys.exit(f"The methods disagree on {objective}, {jobs} jobs: {result.value}, {best.value}.")
            printed = f"{show_seconds(slower)} ({slower / seconds:,.0f}×)"
        began = time.perf_counter()
        plan, proven = paper_cases_cp_sat.solve(problem, objective, limit, THREADS)
        general = "no plan"
        if plan is not None:
            verdict = op.check(problem, plan, objective)
            outcome = "proven" if proven else f"{verdict.value / best.value - 1:+.1%}, not proven"
            general = f"{show_seconds(time.perf_counter() - began)}, {outcome if verdict else 'invalid'}"
        yield [objective, jobs, capacity, f"{show_seconds(seconds)}, {show_proof(best)}", printed, general]


def measure_alone(
    objective: str, jobs: int, capacity: int, longest: int, limit: float
) -> tuple[str, float, float]:
    exact = objective != TARDY or capacity == 2
    warm_up((objective, 600, capacity))
    result, seconds = timed(
        make_list(objective, jobs, capacity, longest), objective, UNHURRIED if exact else limit
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return show_proof(result), seconds, peak


def scale(limit: float) -> Iterator[list[object]]:
    series = [
        (LATE, 20, 100, (1000, 10_000, 100_000)),
        (LATE, 20, 100_000, (1000, 10_000)),
        ("late-jobs", 20, 100, (1000, 10_000)),
        (TARDY, 2, 100, (2000,)),
        (TARDY, 2, 100, (1000, 10_000, 100_000)),
        (TARDY, 2, 100_000, (1000, 10_000)),
        (TARDY, 8, 100, (10_000,)),
        ("max-lateness", 20, 100, (10_000, 100_000)),
    ]
    # A spawned process would start with the peak memory of this one.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), max_tasks_per_child=1) as pool:
        for objective, capacity, longest, sizes in series:
            before = None
            for jobs in sizes:
                proof, seconds, peak = pool.submit(
                    measure_alone, objective, jobs, capacity, longest, limit
                ).result()
                growth, before = f"{seconds / before:.0f}×" if before else "", seconds
                figures = [show_seconds(seconds), growth, f"{peak:,.0f} MB", proof]
                yield [objective, f"{jobs:,}", capacity, f"1..{longest:,}", *figures]


def partition(limit: float) -> Iterator[list[object]]:
    for largest in 100, 1000:
        random = Random(largest)
        reduction = generate.partition([2 * random.randint(1, largest // 2) for _ in range(20)])
        result, seconds = timed(reduction.problem, TARDY, limit)
        bits = max(job.due for job in reduction.problem.jobs).bit_length()
        answer = "yes" if generate.halves(reduction, result.plan) else "no"
        yield [f"even, up to {largest:,}", bits, show_seconds(seconds), show_proof(result), answer]


def family_list(family: str, jobs: int, capacity: int, seed: int) -> op.Problem:
    spread = {"early dues": 0.2, "late dues": 0.9}.get(family, 0.5)
    problem = generate.random_problem(jobs, capacity=capacity, seed=seed, due_spread=spread)
    if family in FAMILIES[:3]:
        return problem
    random, durations = Random(seed), sorted(job.duration for job in problem.jobs)
    if family == "wide durations":
        durations = sorted(round(1000 ** random.random()) for _ in durations)
    ends = [sum(durations[job::-capacity]) for job in range(jobs)]
    if family == "dues follow the work":
        dues = sorted(end + random.randint(-50, 50) for end in ends)
    elif family == "one due date":
        dues = [ends[-1] // 2] * jobs
    else:
        dues = sorted(random.randint(ends[-1] // 3, ends[-1] // 2) for _ in ends)
    rows = enumerate(zip(durations, dues, strict=True), 1)
    return replace(problem, jobs=[op.Job(f"J{number}", *row) for number, row in rows])


def open_problem(limit: float, seeds: int) -> Iterator[list[object]]:
    warm_up((TARDY, 300, 4))
    for jobs in 30, 100, 200:
        capacities, repeats = (range(2, 9), 5 * seeds) if jobs == 30 else ((2, 4, 8), seeds)
        for family in FAMILIES:
            results = [
                op.solve(family_list(family, jobs, capacity, 10 * seed + capacity), TARDY, time_limit=limit)
                for capacity in capacities
                for seed in range(repeats)
            ]
            proven = sum(result.status == "optimal" for result in results)
            times, gaps = [result.seconds for result in results], [result.gap for result in results]
            figures = [
                show_seconds(median(times)),
                show_seconds(max(times)),
                f"{median(gaps):.2%}",
                f"{max(gaps):.2%}",
            ]
            yield [jobs, family, f"{proven} of {len(results)}", *figures]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1, help="more lists for the open problem")
    arguments = parser.parse_args()
    limit = arguments.time_limit
    tables = {
        "rivals": (
            f"Beside the printed recurrences and CP-SAT ({limit:g} s, {THREADS} threads):",
            ["Objective", "Jobs", "Capacity", "ovenplan", "As printed", "CP-SAT"],
            rivals(limit),
        ),
        "scale": (
            "Growth (tardiness at capacity 2 is under the slack condition):",
            ["Objective", "Jobs", "Capacity", "Durations", "Time", "Growth", "Peak memory", "Result"],
            scale(limit),
        ),
        "partition": (
            "The reduction from Partition, 20 items:",
            ["Items", "Bits in the last due date", "Time", "Result", "Equal halves"],
            partition(limit),
        ),
        "open": (
            f"Tardiness at capacities 2 to 8 ({limit:g} s):",
            ["Jobs", "Lists", "Proven", "Median time", "Longest", "Median gap", "Largest gap"],
            open_problem(limit, arguments.seeds),
        ),
    }
    if unknown := set(arguments.parts) - set(tables):
        parser.error(f"there is no part {min(unknown)}; the parts are {', '.join(tables)}")
    for part in arguments.parts or tables:
        print_table(*tables[part])


if __name__ == "__main__":
    main()
