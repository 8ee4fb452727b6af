"""A CP-SAT model for one oven with counted seats, as someone who has not read the paper would write it.

Jobs are assigned to batches that run back to back, and empty batches come last. A late job needs no batch
when only its weight counts. It starts from full batches in due-date order.
"""

from __future__ import annotations

from itertools import pairwise

from ortools.sat.python import cp_model

from ovenplan import Batch, Plan, Problem


def solve(problem: Problem, objective: str, seconds: float, threads: int) -> tuple[Plan | None, bool]:
    """The best plan found, and whether it is proven. The problem's numbers must be whole."""
    jobs = sorted(problem.jobs, key=lambda job: (job.due, job.duration))
    capacity = problem.ovens[0].capacity
    horizon, longest = sum(job.duration for job in jobs), max(job.duration for job in jobs)
    model = cp_model.CpModel()
    tardiness = objective == "tardiness"
    groups, free = [], 0  # The hint, which covers every variable so that it is a plan at once.
    for first in range(0, len(jobs), capacity):
        group = jobs[first : first + capacity]
        if tardiness or free + max(job.duration for job in group) <= group[0].due:
            groups.append(group)
            free += max(job.duration for job in group)
    groups += [[]] * (len(jobs) - len(groups))

    def variable(most: int, hint: int) -> cp_model.IntVar:
        made = model.new_int_var(0, most, "")
        model.add_hint(made, int(hint))
        return made

    holds = [[variable(1, job in group) for job in jobs] for group in groups]
    used, ends, finishes, free = [variable(1, bool(group)) for group in groups], [], {}, 0
    for row, in_use, group in zip(holds, used, groups, strict=True):
        start, free = free, free + max((job.duration for job in group), default=0)
        finishes |= dict.fromkeys(group, free)
        length, end = variable(longest, free - start), variable(horizon, free)
        for job, held in zip(jobs, row, strict=True):
            model.add(length >= job.duration * held)
        model.add(end == (ends[-1] if ends else 0) + length)
        model.add(sum(row) <= capacity * in_use)
        model.add(sum(row) >= in_use)
        ends.append(end)
    for this, after in pairwise(used):
        model.add_implication(after, this)

    costs = []
    for job, choices in zip(jobs, zip(*holds, strict=True), strict=True):
        excess = variable(horizon, max(0, finishes[job] - job.due)) if tardiness else 0
        late = [] if tardiness else [variable(1, job not in finishes)]
        model.add_exactly_one([*late, *choices])
        costs.append(excess if tardiness else job.weight * late[0])
        for held, end in zip(choices, ends, strict=True):
            model.add(end <= job.due + excess).only_enforce_if(held)
    model.minimize(sum(costs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.parameters.cp_model_presolve = len(jobs) < 50  # On longer lists it would take most of the time.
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
