"""Tidying a replanned plan: the new jobs may move to save oven time, while all others stay where they are."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from ovenplan.model import Batch, Job, Objective, Plan, Problem, check
from ovenplan.model.measures import Measures
from ovenplan.replanning.batches import Member, at_step, holding, members, unfixed, written
from ovenplan.solvers import solve
from ovenplan.solvers.goals import tidying_goals


def tidy_new_jobs(problem: Problem, objective: Objective, old: Plan, plan: Plan, **options: Any) -> Plan:
    """A plan that is no worse in any goal and perhaps tidier. `options` are those of `solve`."""
    settled = {name for batch in (*old.batches, *problem.fixed) for name in batch.jobs}
    free = list(unfixed(problem, plan))
    if all(name in settled for batch in free for name in batch.jobs):
        return plan
    # What must stay in a batch becomes a job that can run only there and then, and that others may join.
    stand_ins: dict[str, Job] = {}
    stood_for: dict[str, dict[Member, int]] = {}
    batches, pieces = [], Counter[Member]()
    for batch in (*problem.fixed, *free):
        held = members(problem, batch)
        staying = {member: held.pop(member) for member in list(held) if member[0] in settled}
        pieces.update(held)
        # One job cannot stand for several in a spread, or in a limit on each piece.
        for group in [dict([one]) for one in staying.items()] if problem.limits else filter(None, [staying]):
            name = f"\0{len(stand_ins)}"
            stand_ins[name], stood_for[name] = _stand_in(problem, name, batch, group), group
            held[name, None] = stand_ins[name].quantity
        batches.append((batch, held))
    planned = {name: count for (name, _), count in pieces.items()}
    jobs = {
        job.name: job.changed(
            quantity=planned[job.name],
            split=job.split or (planned[job.name] < job.quantity and problem.may_split(job)),
            may_wait=False,
        )
        for job in problem.jobs
        if job.name in planned
    } | stand_ins
    initial = [written(jobs, batch, held) for batch, held in batches]
    part = replace(problem, jobs=tuple(jobs.values()), fixed=tuple(initial[: len(problem.fixed)]))
    if objective.needs_due and all(job.due is None for job in part.jobs):
        return plan
    options |= {"tidy": True, "progress": None}
    found = solve(part, objective, initial=Plan(initial), **options).plan
    if found is None:
        return plan

    def restored(batch: Batch) -> Batch:
        held = Counter[Member]()
        for member, count in members(part, batch).items():
            held.update(stood_for.get(member[0]) or {member: count})
        return holding(problem, batch, held)

    tidied = Plan([*problem.fixed, *map(restored, unfixed(part, found))])
    goals = [*objective.goals, *tidying_goals(problem, objective.goals)]
    before, after = (list(map(Measures(problem, one).value, goals)) for one in (plan, tidied))
    return tidied if after < before and check(problem, tidied).valid else plan


def _stand_in(problem: Problem, name: str, batch: Batch, staying: dict[Member, int]) -> Job:
    held = [(job, pieces) for member, pieces in staying.items() if (job := at_step(problem, member))]
    (first, quantity), length, rules = held[0], max(0, batch.end - batch.start), problem.load_rules
    orders = [(problem.job_named[job], step) for job, step in staying]
    dues = [order.due for order, step in orders if not order.steps or step == order.steps[-1].name]
    amounts = {column: rules.amount(first, column) for column in rules.columns}
    return Job(
        name,
        length,
        min((due for due in dues if due is not None), default=None),
        size=sum(job.size * pieces for job, pieces in held) if held[1:] else first.size,
        quantity=1 if held[1:] else quantity,
        release=batch.start,
        deadline=batch.end,
        recipe=first.recipe,
        ovens=[batch.oven],
        max_duration=length,
        extra={column: str(amount) for column, amount in amounts.items() if amount is not None},
    )
