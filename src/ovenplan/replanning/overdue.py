"""Longest waits that can no longer be kept, whatever is planned."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from ovenplan.model import Job, Problem
from ovenplan.model.job import describe
from ovenplan.model.numbers import Number
from ovenplan.model.routes import transfers
from ovenplan.replanning.batches import Member, members


def overdue(problem: Problem) -> dict[Member, str]:
    """Each step with pieces that had to go in before any of its ovens can take them, and a sentence on it."""
    ready = {
        oven.name: max([problem.start, *(batch.end for batch in problem.under_way(oven))]) + oven.handling
        for oven in problem.ovens
    }
    found: dict[Member, str] = {}
    show = problem.clock.show
    for member, job, latest, why in _last_moments(problem):
        starts = (time for oven, time in ready.items() if problem.load_rules.allows(job, oven))
        if latest < problem.start:
            words = f"had to go in by {show(latest)}{why}, and it is now {show(problem.start)}"
        elif latest < (soonest := min(starts, default=latest)):
            words = f"has to go in by {show(latest)}{why}, and no oven can take it before {show(soonest)}"
        else:
            continue
        found.setdefault(member, f"{describe(*member)} {words}.")
    return found


def _last_moments(problem: Problem) -> Iterator[tuple[Member, Job, Number, str]]:
    fixed = Counter[Member]()
    for batch in problem.fixed:
        fixed.update(members(problem, batch))
    for job in problem.jobs:
        step, first = next(iter(problem.at_steps(job).items()))
        if (latest := problem.latest_start(first)) is not None and fixed[job.name, step] < job.quantity:
            yield (job.name, step), first, latest, " (its longest wait)"
    for job, before, after, source, target, _ in transfers(problem, problem.fixed):
        if (
            source
            and not target
            and after.max_wait is not None
            and fixed[job.name, after.name] < job.quantity
        ):
            why = f' (its longest wait after step "{before.label}")'
            yield (job.name, after.name), problem.at_steps(job)[after.name], source.end + after.max_wait, why
