"""Another capacity, or another number of ovens, for a problem that has its own."""

from __future__ import annotations

from dataclasses import replace
from itertools import count, islice

from ovenplan.model import InputError, Oven, Problem
from ovenplan.model.numbers import NumberLike, above_zero
from ovenplan.model.numbers import count as whole
from ovenplan.model.problem import MAX_OVENS


def equal_ovens(capacity: NumberLike, ovens: int | None) -> list[Oven]:
    """Ovens named "1" to "N"."""
    room = above_zero(capacity, "The capacity")
    return [Oven(str(number + 1), room) for number in range(1 if ovens is None else _checked(ovens))]


def with_ovens(problem: Problem, capacity: NumberLike | None = None, ovens: int | None = None) -> Problem:
    """Give every oven this capacity, and keep the first `ovens` of them or add copies of the last.

    A copy has its original's calendar and changeovers, and takes the same jobs.
    """
    if capacity is None and ovens is None:
        return problem
    wanted = len(problem.ovens) if ovens is None else _checked(ovens)
    kept, last = list(problem.ovens[:wanted]), problem.ovens[-1]
    unused = (name for name in map(str, count(len(kept) + 1)) if name not in problem.oven_named)
    copies = list(islice(unused, wanted - len(kept)))
    kept += [replace(last, name=name) for name in copies]
    if capacity is not None:
        kept = [replace(oven, capacity=above_zero(capacity, "The capacity")) for oven in kept]
    heirs = {oven.name: [oven.name] for oven in problem.ovens[:wanted]}
    heirs.get(last.name, []).extend(copies)
    jobs = [
        replace(job, ovens=tuple(heir for name in job.ovens for heir in heirs.get(name, ())))
        if job.ovens
        else job
        for job in problem.jobs
    ]
    changeovers = [entry for entry in problem.changeovers if entry.oven is None]
    changeovers += [
        replace(entry, oven=heir) for entry in problem.changeovers for heir in heirs.get(entry.oven or "", ())
    ]
    return replace(problem, jobs=tuple(jobs), ovens=tuple(kept), changeovers=tuple(changeovers))


def _checked(ovens: int) -> int:
    number = whole(ovens, "The number of ovens")
    if number > MAX_OVENS:
        raise InputError(f"There are {number:,} ovens; the limit is {MAX_OVENS:,}.")
    return number
