"""The plants of a study, each a change to the plant as given."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ovenplan import files
from ovenplan.model import InputError, Job, Oven, Problem
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, show
from ovenplan.model.words import counted
from ovenplan.reports.words import joined


def varied_oven(problem: Problem, name: str | None) -> Oven | None:
    """The one oven to resize and copy: the named one, or else the largest; None if all are one size."""
    if name is not None:
        if name not in problem.oven_named:
            raise InputError(
                f'There is no oven "{name}" to vary. The ovens are {listing(problem.oven_named)}.'
            )
        return problem.oven_named[name]
    if len({oven.capacity for oven in problem.ovens}) == 1:
        return None
    return max(problem.ovens, key=lambda oven: oven.capacity)


def variant(problem: Problem, varied: Oven | None, capacity: Number | None, count: int | None) -> Problem:
    """The problem with `count` ovens, of which the varied one and its copies have this capacity."""
    if varied is None:
        return files.with_ovens(problem, capacity, count)
    others = [oven for oven in problem.ovens if oven is not varied]
    # `with_ovens` keeps the first ovens, and copies the last.
    fewer = count is not None and count < len(problem.ovens)
    ordered = replace(problem, ovens=(varied, *others) if fewer else (*others, varied))
    changed = files.with_ovens(ordered, None, count)
    unvaried = {oven.name for oven in others}
    place = {oven.name: place for place, oven in enumerate(problem.ovens)}
    ovens = [
        oven if capacity is None or oven.name in unvaried else replace(oven, capacity=capacity)
        for oven in sorted(changed.ovens, key=lambda oven: place.get(oven.name, len(place)))
    ]
    return replace(changed, ovens=tuple(ovens))


def describe(problem: Problem) -> str:
    """Such as "2 ovens of 4" or "4 ovens of 1200 (x2), 800 and 500"."""
    sizes = sorted(Counter(oven.capacity for oven in problem.ovens).items(), reverse=True)
    parts = [show(size, 3) + (f" (x{count})" if count > 1 and sizes[1:] else "") for size, count in sizes]
    return f"{counted(len(problem.ovens), 'oven')} of {joined(parts)}"


def allows_all_plans_of(large: Problem, small: Problem) -> bool:
    """Whether every valid plan for one variant of a plant is valid, at the same value, for another.

    Both must have the same changes. Ovens of one name then differ only in capacity, and an oven may stand
    idle. That leaves two rules: a step that is split only because no oven holds it must stay whole once an
    oven does, and a limit on durations counts each job's in its quickest oven.
    """
    named = large.oven_named
    has_room = all(oven.name in named and oven.capacity <= named[oven.name].capacity for oven in small.ovens)
    few, many = small.load_rules, large.load_rules
    return has_room and all(
        (not small.may_split(here) or large.may_split(there))
        and all(few.amount(here, column) == many.amount(there, column) for column in many.columns)
        for here, there in zip(_steps(small), _steps(large), strict=True)
    )


def _steps(problem: Problem) -> Iterator[Job]:
    return (at_step for job in problem.jobs for at_step in problem.at_steps(job).values())
