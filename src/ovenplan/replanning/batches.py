"""What batches hold, and which batch of a new plan stands for which of an old one."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from ovenplan.model import Batch, Job, Plan, Problem

Member: TypeAlias = tuple[str, str | None]
"""A job, and its step if it has a route."""

_NEIGHBOURS = 16


def contents(problem: Problem, batch: Batch) -> dict[str, int]:
    """The pieces of each job in the batch. A job that the list lacks has one, unless the batch says more."""
    known = problem.job_named
    return {name: batch.pieces.get(name, known[name].quantity if name in known else 1) for name in batch.jobs}


def members(problem: Problem, batch: Batch) -> dict[Member, int]:
    """As `contents`, with each job's step."""
    return {(name, batch.steps.get(name)): n for name, n in contents(problem, batch).items()}


def holding(problem: Problem, batch: Batch, held: Mapping[Member, int]) -> Batch:
    """A batch on the same oven at the same time, with these pieces."""
    return written(problem.job_named, batch, held)


def written(known: Mapping[str, Job], batch: Batch, held: Mapping[Member, int]) -> Batch:
    """As `holding`, for jobs that are not yet a problem."""
    parts = {name: n for (name, _), n in held.items() if n != (known[name].quantity if name in known else 1)}
    steps = {name: step for name, step in held if step is not None}
    return Batch(
        batch.oven, batch.start, batch.end, [name for name, _ in held], parts, steps, number=batch.number
    )


def filled(problem: Problem, batch: Batch, held: Mapping[str, int]) -> Batch:
    """As `holding`, with each job at the step that it has in `batch`."""
    return holding(problem, batch, {(name, batch.steps.get(name)): n for name, n in held.items()})


def spoilt_name(job: str, number: int | None) -> str:
    """The name under which a job stays in a batch that must be run again."""
    return f"{job} (spoilt in batch {number})"


def at_step(problem: Problem, member: Member) -> Job | None:
    """The job at that step; None if the list has no such job or step."""
    job = problem.job_named.get(member[0])
    return job and problem.at_steps(job).get(member[1])


def places(batches: Sequence[Batch]) -> dict[Member, list[int]]:
    """Which of the batches hold each job at each step."""
    found: dict[Member, list[int]] = {}
    for at, batch in enumerate(batches):
        for name in batch.jobs:
            found.setdefault((name, batch.steps.get(name)), []).append(at)
    return found


def slot(batch: Batch) -> Hashable:
    """Where and when a batch runs."""
    return batch.oven, batch.start, batch.end


def identity(problem: Problem, batch: Batch) -> Hashable:
    """Equal for two batches that differ only in how their jobs are written down."""
    return slot(batch), frozenset(members(problem, batch).items())


def unfixed(problem: Problem, plan: Plan) -> Iterator[Batch]:
    """The plan's batches that the problem does not fix."""
    fixed = Counter(identity(problem, batch) for batch in problem.fixed)
    for batch in plan.batches:
        if fixed and fixed[key := identity(problem, batch)]:
            fixed[key] -= 1
        else:
            yield batch


def match(old: Sequence[Batch], new: Sequence[Batch]) -> dict[int, int]:
    """For new batches, the old batch that each stands for: most jobs in common, then the nearest."""
    homes, pairs = places(old), []
    for index, batch in enumerate(new):
        were_in = (homes.get((name, batch.steps.get(name)), []) for name in batch.jobs)
        shared = Counter(home for found in were_in for home in _nearest(old, found, batch))
        pairs += [
            (-jobs, old[home].oven != batch.oven, abs(old[home].start - batch.start), index, home)
            for home, jobs in shared.items()
        ]
    matched: dict[int, int] = {}
    taken = set()
    for *_, index, home in sorted(pairs):
        if index not in matched and home not in taken:
            matched[index] = home
            taken.add(home)
    return matched


def numbered_after(old: Plan, new: Plan) -> Plan:
    """The new plan, in which each batch has the number of the old one that it stands for, or a new one."""
    old = old.numbered()
    numbers = {at: old.batches[home].number for at, home in match(old.batches, new.batches).items()}
    batches = tuple(replace(batch, number=numbers.get(at)) for at, batch in enumerate(new.batches))
    return replace(old, batches=batches).numbered()


def _nearest(old: Sequence[Batch], homes: list[int], batch: Batch) -> list[int]:
    """An order in thousands of batches would pair each with all the others; keep those close in time."""
    middle = bisect_left(homes, batch.start, key=lambda home: old[home].start)
    return homes[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]
