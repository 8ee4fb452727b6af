"""What batches hold, and which batch of a new plan stands for which of an old one."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence

from ovenplan.model import Batch, Plan, Problem

_NEIGHBOURS = 16


def contents(problem: Problem, batch: Batch) -> dict[str, int]:
    """The pieces of each job in the batch. A job that the list lacks has one, unless the batch says more."""
    known = problem.job_named
    return {name: batch.pieces.get(name, known[name].quantity if name in known else 1) for name in batch.jobs}


def filled(problem: Problem, batch: Batch, held: Mapping[str, int]) -> Batch:
    """A batch on the same oven at the same time, with these pieces."""
    known = problem.job_named
    parts = {name: n for name, n in held.items() if n != (known[name].quantity if name in known else 1)}
    return Batch(batch.oven, batch.start, batch.end, held, parts)


def slot(batch: Batch) -> Hashable:
    """Where and when a batch runs."""
    return batch.oven, batch.start, batch.end


def identity(problem: Problem, batch: Batch) -> Hashable:
    """Equal for two batches that differ only in how their jobs are written down."""
    return slot(batch), frozenset(contents(problem, batch).items())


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
    homes: dict[str, list[int]] = {}
    for index, batch in enumerate(old):
        for name in batch.jobs:
            homes.setdefault(name, []).append(index)
    pairs = []
    for index, batch in enumerate(new):
        shared = Counter(home for name in batch.jobs for home in _nearest(old, homes.get(name, []), batch))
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


def _nearest(old: Sequence[Batch], homes: list[int], batch: Batch) -> list[int]:
    """An order in thousands of batches would pair each with all the others; keep those close in time."""
    middle = bisect_left(homes, batch.start, key=lambda home: old[home].start)
    return homes[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]
