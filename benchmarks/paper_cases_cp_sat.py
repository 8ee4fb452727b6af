"""A CP-SAT model for one oven with counted seats, as someone who has not read the paper would write it.

Jobs are assigned to batches that run back to back, and empty batches come last. A late job needs no batch
when only its weight counts. For tardiness, full batches in due-date order are given as a hint.
"""

from __future__ import annotations

from itertools import pairwise

from ortools.sat.python import cp_model

from ovenplan import Batch, Plan, Problem


def solve(problem: Problem, objective: str, seconds: float, threads: int) -> tuple[Plan | None, bool]:
    """The best plan found, and whether it is proven. The problem's numbers must be whole."""
    jobs = sorted(problem.jobs, key=lambda job: (job.due, job.duration))
    capacity, places = problem.ovens[0].capacity, range(len(jobs))
    horizon, longest = sum(job.duration for job in jobs), max(job.duration for job in jobs)
    model = cp_model.CpModel()
    holds = [[model.new_bool_var("") for _ in jobs] for _ in places]
    used = [model.new_bool_var("") for _ in places]
    ends = [model.new_int_var(0, horizon, "") for _ in places]
    for place, row in enumerate(holds):
        length = model.new_int_var(0, longest, "")
        model.add_max_equality(length, [job.duration * held for job, held in zip(jobs, row, strict=True)])
        model.add(ends[place] == (ends[place - 1] if place else 0) + length)
        model.add(sum(row) <= capacity * used[place])
        model.add(sum(row) >= used[place])
    for this, after in pairwise(used):
        model.add_implication(after, this)

    costs = []
    for number, job in enumerate(jobs):
        choices = [row[number] for row in holds]
        if objective == "tardiness":
            model.add_exactly_one(choices)
            excess = model.new_int_var(0, horizon, "")
            costs.append(excess)
            for place, held in enumerate(choices):
                model.add_hint(held, place == number // capacity)
        else:
            excess, late = 0, model.new_bool_var("")
            model.add_exactly_one([late, *choices])
            costs.append(job.weight * late)
        for held, end in zip(choices, ends, strict=True):
            model.add(end <= job.due + excess).only_enforce_if(held)
    model.minimize(sum(costs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False
    groups = [[job for job, held in zip(jobs, row, strict=True) if solver.value(held)] for row in holds]
    planned = {job.name for group in groups for job in group}
    groups += [[job] for job in jobs if job.name not in planned]
    batches, free = [], 0
    for group in filter(None, groups):
        start, free = free, free + max(job.duration for job in group)
        batches.append(Batch(problem.ovens[0].name, start, free, [job.name for job in group]))
    return Plan(batches), status == cp_model.OPTIMAL
