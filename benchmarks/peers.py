"""ovenplan beside a plain CP-SAT model, discrete-optimization and PyJobShop, in one run.

    python -m venv peer && peer/bin/pip install discrete-optimization pyjobshop
    python benchmarks/peers.py FOLDER osp1 daste --every 10 --time-limit 10 --peer-python peer/bin/python

FOLDER holds an index.csv with the columns set, file, options and best_known. Every plan goes through
ovenplan's checker. The peers get the whole time limit to solve, on top of the time to build their models.

The plain model is the textbook one: jobs are assigned to batches, a batch is an optional interval, and a
circuit orders an oven's batches where there are changeovers. CP-SAT runs it with its default settings.
discrete-optimization runs its own CP-SAT model, which knows only the objective of the .dzn files.
PyJobShop takes the place of both for routes. It has no shared loads, so it runs every step alone.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from ortools.sat.python import cp_model
from public_sets import index_rows, percent_above, read_row

import ovenplan
from ovenplan import Batch, Plan, Problem
from ovenplan.solvers import stopwatch
from ovenplan.solvers.exact.whole_model import WholeModel
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance, to_plan

THREADS = 2
BUILD_SECONDS = 30  # A peer that needs longer to build its model counts as having no plan.
OUR_NAME, PACKAGE_NAME = "ovenplan", "discrete-optimization"


class Answer(NamedTuple):
    plan: Plan | None
    proven: bool = False


class Outcome(NamedTuple):
    has_plan: bool
    gap: float | None  # Percent above the best known value; None without a valid plan.
    proven: bool
    seconds: float


Solver = Callable[[Problem, float], Answer]


def solve_with_ovenplan(problem: Problem, seconds: float) -> Answer:
    result = ovenplan.solve(problem, time_limit=seconds, threads=THREADS)
    return Answer(result.plan, result.status == "optimal")


def solve_with_cp_sat(problem: Problem, seconds: float) -> Answer:
    instance = to_instance(problem, problem.objective_for(None))
    whole = WholeModel(instance)
    if not whole.build(Race(instance, BUILD_SECONDS)):
        return Answer(None)
    whole.model.minimize(whole.cost)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = THREADS, seconds
    status = solver.solve(whole.model)
    schedule = whole.read(solver.value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    if schedule is None:
        return Answer(None)
    return Answer(to_plan(instance, schedule), status == cp_model.OPTIMAL and whole.complete)


def _ask_peer(python: str, script: str, problem: dict[str, object], seconds: float) -> Any:
    """What the script answers in the peer's Python; None if it has no plan in time."""
    given = json.dumps(problem | {"seconds": seconds, "threads": THREADS})
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder, "answer.json")
        command = [python, str(Path(__file__).with_name(script)), str(answer)]
        try:
            run = subprocess.run(
                command, input=given, text=True, capture_output=True, timeout=seconds + BUILD_SECONDS
            )
        except subprocess.TimeoutExpired:
            return None
        if run.returncode:
            sys.exit(f"{script} failed:\n{run.stderr}")
        return json.loads(answer.read_text(encoding="utf-8"))


def solve_with_pyjobshop(python: str, problem: Problem, seconds: float) -> Answer:
    """For a problem from a .cjs.input file. A proof counts only where no oven could share a load."""
    ovens, modes = [oven.name for oven in problem.ovens], defaultdict(list)
    for recipe in problem.recipes:
        modes[recipe.name] += [(ovens.index(oven), recipe.duration) for oven in recipe.ovens]
    jobs = [
        {
            "weight": job.weight,
            "release": job.release or 0,
            "due": job.due,
            "steps": [(step.recipe, modes[step.recipe]) for step in job.steps],
        }
        for job in problem.jobs
    ]
    setups = [(entry.before, entry.after, entry.time) for entry in problem.changeovers]
    given = {"machines": len(ovens), "jobs": jobs, "setups": setups, "objective": str(problem.objective)}
    if (answer := _ask_peer(python, "peer_pyjobshop.py", given, seconds)) is None:
        return Answer(None)
    steps = [{job.name: step.name} for job in problem.jobs for step in job.steps]
    batches = [
        Batch(ovens[oven], start, end, list(step), steps=step)
        for step, (oven, start, end) in zip(steps, answer["runs"], strict=True)
    ]
    return Answer(Plan(batches), answer["proven"] and all(oven.capacity == 1 for oven in problem.ovens))


def solve_with_package(python: str, problem: Problem, seconds: float) -> Answer:
    """For a problem from a .dzn file. The package's rules are looser, so its proofs are not counted."""
    batches = _ask_peer(python, "peer_discrete_optimization.py", _for_package(problem), seconds)
    if batches is None:
        return Answer(None)
    return Answer(
        Plan(
            Batch(problem.ovens[oven].name, start, end, [problem.jobs[job].name for job in jobs])
            for oven, start, end, jobs in batches
        )
    )


def _for_package(problem: Problem) -> dict[str, object]:
    recipes = sorted({job.recipe for job in problem.jobs} | {oven.start_recipe for oven in problem.ovens})
    changeovers = [[problem.changeover(problem.ovens[0].name, a, b) for b in recipes] for a in recipes]
    weight = problem.objective_for(None).weight
    tasks = [
        {
            "attribute": recipes.index(job.recipe),
            "min_duration": job.duration,
            "max_duration": job.max_duration,
            "earliest_start": job.release or 0,
            "latest_end": job.due,
            "eligible_machines": [place for place, oven in enumerate(problem.ovens) if job.allows(oven.name)],
            "size": job.size,
        }
        for job in problem.jobs
    ]
    machines = [
        {
            "capacity": oven.capacity,
            "initial_attribute": recipes.index(oven.start_recipe),
            "availability": oven.windows,
        }
        for oven in problem.ovens
    ]
    return {
        "tasks": tasks,
        "machines": machines,
        "setup_times": [[length for length, _ in row] for row in changeovers],
        "setup_costs": [[cost for _, cost in row] for row in changeovers],
        "weights": {
            "weight_processing": weight("run-time"),
            "weight_tardiness": weight("late-jobs"),
            "weight_setup_cost": weight("changeover-cost"),
        },
    }


def measure(solver: Solver, problem: Problem, seconds: float, best_known: Fraction) -> Outcome:
    began = stopwatch.now()
    plan, proven = solver(problem, seconds)
    took = stopwatch.now() - began
    verdict = None if plan is None else ovenplan.check(problem, plan)
    gap = percent_above(verdict.value, best_known, str(problem.objective)) if verdict else None
    return Outcome(plan is not None, gap, proven and gap is not None, took)


def table_row(name: str, solver: str, outcomes: list[Outcome], ours: list[Outcome]) -> str:
    pairs = [(it.gap, our.gap) for it, our in zip(outcomes, ours, strict=True) if it.gap is not None]
    rivalry = [(gap, our_gap) for gap, our_gap in pairs if our_gap is not None]
    cells = [
        name,
        solver,
        f"{len(pairs)} of {len(outcomes)}",
        sum(outcome.has_plan for outcome in outcomes) - len(pairs),
        f"{mean(gap for gap, _ in pairs):.2f}%" if pairs else "–",
        f"{mean(gap for _, gap in rivalry):.2f}%" if rivalry else "–",
        "–" if solver == OUR_NAME else len(pairs) - sum(gap >= our_gap for gap, our_gap in rivalry),
        "–" if solver == PACKAGE_NAME else sum(outcome.proven for outcome in outcomes),
        f"{mean(outcome.seconds for outcome in outcomes):.1f}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="the folder of an index.csv")
    parser.add_argument("sets", nargs="+")
    parser.add_argument("--every", type=int, default=1, help="take every so many files of a set")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each file and solver")
    parser.add_argument(
        "--peer-python", help="a Python that has the other packages; without it, they are left out"
    )
    arguments = parser.parse_args()
    sets = {name: index_rows(arguments.folder, name, arguments.every) for name in arguments.sets}
    for name, rows in sets.items():
        if not rows or not all(row["best_known"] for row in rows):
            parser.error(f"the index has no set named {name} with best known values")

    print(
        "| Set | Solver | Valid plans | Invalid plans | Mean gap of valid plans | ovenplan on those files "
        "| Beats ovenplan | Proven | Mean seconds |\n|---|---|--:|--:|--:|--:|--:|--:|--:|"
    )
    for name, rows in sets.items():
        solvers: dict[str, Solver] = {OUR_NAME: solve_with_ovenplan}
        if not all(row["file"].endswith(".cjs.input") for row in rows):
            solvers["plain CP-SAT"] = solve_with_cp_sat
        elif arguments.peer_python:
            solvers["PyJobShop"] = partial(solve_with_pyjobshop, arguments.peer_python)
        if arguments.peer_python and all(row["file"].endswith(".dzn") for row in rows):
            solvers[PACKAGE_NAME] = partial(solve_with_package, arguments.peer_python)
        outcomes: dict[str, list[Outcome]] = {solver: [] for solver in solvers}
        for row in rows:
            problem, objective = read_row(arguments.folder, row)
            problem = replace(problem, objective=problem.objective_for(objective))
            for label, solver in solvers.items():
                outcomes[label].append(
                    measure(solver, problem, arguments.time_limit, Fraction(row["best_known"]))
                )
                print(row["file"], label, outcomes[label][-1], file=sys.stderr)
        for label in solvers:
            print(table_row(name, label, outcomes[label], outcomes[OUR_NAME]), flush=True)


if __name__ == "__main__":
    main()
