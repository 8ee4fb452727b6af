"""Another capacity, or another number of ovens, for a problem that has its own."""

from __future__ import annotations

from dataclasses import replace
from itertools import count, islice
from typing import TypeVar

from ovenplan.model import Changeover, InputError, Job, Limit, Oven, Problem, Recipe, Step
from ovenplan.model.numbers import NumberLike, above_zero
from ovenplan.model.numbers import count as whole
from ovenplan.model.problem import MAX_OVENS

_ForSome = TypeVar("_ForSome", Job, Step, Recipe)
_ForOne = TypeVar("_ForOne", Changeover, Limit)


def equal_ovens(capacity: NumberLike, ovens: int | None) -> list[Oven]:
    """Ovens named "1" to "N"."""
    room = above_zero(capacity, "The capacity")
    return [Oven(str(number + 1), room) for number in range(1 if ovens is None else _checked(ovens))]


def with_ovens(problem: Problem, capacity: NumberLike | None = None, ovens: int | None = None) -> Problem:
    """Give every oven this capacity, and keep the first `ovens` of them or add copies of the last.

    A copy has all of its original's rules, and takes the same jobs. An oven that goes takes its rules along.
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
        replace(job, steps=tuple(_for_heirs(step, heirs) for step in job.steps))
        if job.steps
        else _for_heirs(job, heirs)
        for job in problem.jobs
    ]
    return replace(
        problem,
        jobs=tuple(jobs),
        ovens=tuple(kept),
        # A row that is left with no oven stays, or else every oven would run its recipe.
        recipes=tuple(_for_heirs(recipe, heirs) for recipe in problem.recipes),
        changeovers=_for_each_heir(problem.changeovers, heirs),
        limits=_for_each_heir(problem.limits, heirs),
    )


def _for_heirs(item: _ForSome, heirs: dict[str, list[str]]) -> _ForSome:
    if not item.ovens:
        return item
    return replace(item, ovens=tuple(heir for name in item.ovens for heir in heirs.get(name, ())))


def _for_each_heir(rows: tuple[_ForOne, ...], heirs: dict[str, list[str]]) -> tuple[_ForOne, ...]:
    kept = [row for row in rows if row.oven is None]
    kept += [replace(row, oven=heir) for row in rows for heir in heirs.get(row.oven or "", ())]
    return tuple(kept)


def _checked(ovens: int) -> int:
    number = whole(ovens, "The number of ovens")
    if number > MAX_OVENS:
        raise InputError(f"There are {number:,} ovens; the limit is {MAX_OVENS:,}.")
    return number
