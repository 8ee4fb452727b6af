"""Longest waits that can no longer be kept, whatever is planned."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ovenplan.model import Batch, Job, Problem
from ovenplan.model.calendar import earliest_run
from ovenplan.model.job import describe
from ovenplan.model.numbers import Number
from ovenplan.model.routes import transfers
from ovenplan.replanning.batches import Member, members


def overdue(problem: Problem) -> dict[Member, str]:
    """Each step with pieces that had to go in before any of its ovens can take them, and a sentence on it."""
    free = [max([problem.start, *(batch.end for batch in problem.under_way(oven))]) for oven in problem.ovens]

    def starts(job: Job) -> Iterator[Number]:
        for oven, time in zip(problem.ovens, free, strict=True):
            if problem.load_rules.allows(job, oven.name):
                run = earliest_run(
                    oven.windows,
                    oven.staffed,
                    free=time,
                    changeover=oven.handling,
                    release=time,
                    duration=problem.load_rules.durations(job, oven.name)[0],
                    max_duration=None,
                )
                yield from run[:1] if run else ()

    found: dict[Member, str] = {}
    show = problem.clock.show
    for member, job, latest, why in _last_moments(problem, problem.fixed):
        if latest < problem.start:
            words = f"had to go in by {show(latest)}{why}, and it is now {show(problem.start)}"
        elif (
            all(latest < time for time in starts(job))
            and (soonest := min(starts(job), default=None)) is not None
        ):
            words = f"has to go in by {show(latest)}{why}, and no oven can take it before {show(soonest)}"
        else:
            continue
        found.setdefault(member, f"{describe(*member)} {words}.")
    return found


def waits_under_way(problem: Problem, pinned: Sequence[Batch] = ()) -> dict[Member, Number]:
    """By when each step has to go in whose longest wait runs from a release, or a batch that cannot move."""
    found: dict[Member, Number] = {}
    for batches in [b for b in problem.fixed if b.start < problem.start], [*problem.fixed, *pinned]:
        for member, _, latest, _ in _last_moments(problem, batches):
            found[member] = min(latest, found.get(member, latest))
    return found


def with_waits_extended(problem: Problem, until: Mapping[str, Number], pinned: Sequence[Batch]) -> Problem:
    """The problem in which those waits of these jobs last at least until these times."""
    jobs = dict(problem.job_named)
    for (name, label), latest in waits_under_way(problem, pinned).items() if until else ():
        if (more := until.get(name, latest) - latest) > 0:
            job = jobs[name]
            if job.max_wait is not None and (not job.steps or label == job.steps[0].name):
                job = job.changed(max_wait=job.max_wait + more)
            steps = (
                replace(step, max_wait=step.max_wait + more)
                if step.name == label and step.max_wait is not None
                else step
                for step in job.steps
            )
            jobs[name] = job.changed(steps=tuple(steps))
    return replace(problem, jobs=tuple(jobs.values())) if until else problem


def _last_moments(problem: Problem, batches: Sequence[Batch]) -> Iterator[tuple[Member, Job, Number, str]]:
    fixed = Counter[Member]()
    for batch in batches:
        fixed.update(members(problem, batch))
    for job in problem.jobs:
        step, first = next(iter(problem.at_steps(job).items()))
        if (latest := problem.latest_start(first)) is not None and fixed[job.name, step] < job.quantity:
            yield (job.name, step), first, latest, " (its longest wait)"
    for job, before, after, source, target, _ in transfers(problem, batches):
        if (
            source
            and not target
            and after.max_wait is not None
            and fixed[job.name, after.name] < job.quantity
        ):
            why = f' (its longest wait after step "{before.label}")'
            yield (job.name, after.name), problem.at_steps(job)[after.name], source.end + after.max_wait, why
