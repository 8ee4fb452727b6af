"""Tidying a replanned plan: the new jobs may move to save oven time, while all others stay where they are."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from ovenplan.model import Batch, Job, Objective, Plan, Problem, check
from ovenplan.model.measures import Measures
from ovenplan.replanning.batches import contents, filled, unfixed
from ovenplan.solvers import solve
from ovenplan.solvers.goals import tidying_goals


def tidy_new_jobs(problem: Problem, objective: Objective, old: Plan, plan: Plan, **options: Any) -> Plan:
    """A plan that is no worse in any goal and perhaps tidier. `options` are those of `solve`."""
    settled, free = old.finishes().keys(), list(unfixed(problem, plan))
    if all(name in settled for batch in free for name in batch.jobs):
        return plan
    # What must stay in a batch becomes one job that can run only there and then, and that others may join.
    stand_ins: dict[str, Job] = {}
    stood_for: dict[str, dict[str, int]] = {}
    batches = [Batch(b.oven, b.start, b.end, b.jobs, contents(problem, b)) for b in problem.fixed]
    for number, batch in enumerate(free):
        held = contents(problem, batch)
        if staying := {name: held.pop(name) for name in batch.jobs if name in settled}:
            name = f"\0{number}"
            stand_ins[name], stood_for[name], held[name] = (
                _stand_in(problem, name, batch, staying),
                staying,
                1,
            )
        batches.append(Batch(batch.oven, batch.start, batch.end, held, held))
    pieces = Counter[str]()
    for batch in batches:
        pieces.update(batch.pieces)
    jobs = [
        replace(job, quantity=pieces[job.name], split=problem.may_split(job), may_wait=False)
        for job in problem.jobs
        if pieces[job.name]
    ]
    part = replace(problem, jobs=(*jobs, *stand_ins.values()), fixed=tuple(batches[: len(problem.fixed)]))
    if objective.needs_due and all(job.due is None for job in part.jobs):
        return plan
    options |= {"tidy": True, "progress": None}
    found = solve(part, objective, initial=Plan(batches), **options).plan
    if found is None:
        return plan

    def restored(batch: Batch) -> Batch:
        held = Counter[str]()
        for name, count in contents(part, batch).items():
            held.update(stood_for.get(name) or {name: count})
        return filled(problem, batch, held)

    tidied = Plan([*problem.fixed, *map(restored, unfixed(part, found))])
    goals = [*objective.goals, *tidying_goals(problem, objective.goals)]
    before, after = (list(map(Measures(problem, one).value, goals)) for one in (plan, tidied))
    return tidied if after < before and check(problem, tidied).valid else plan


def _stand_in(problem: Problem, name: str, batch: Batch, staying: dict[str, int]) -> Job:
    jobs, length = [problem.job_named[name] for name in staying], batch.end - batch.start
    return Job(
        name,
        length,
        min((job.due for job in jobs if job.due is not None), default=None),
        size=sum(job.size * staying[job.name] for job in jobs),
        release=batch.start,
        deadline=batch.end,
        recipe=jobs[0].recipe,
        ovens=[batch.oven],
        max_duration=length,
    )
