"""Plain facts about an instance that several proofs rest on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from math import log2

from ovenplan.solvers.instance import Instance, Oven

# OR-Tools 9.15 cuts off valid solutions from about 2**32 ticks on. Under these, any product fits 64 bits.
_CP_SAT_TICKS, _CP_SAT_MAGNITUDE = 1 << 27, 1 << 31
_MOST_RECIPES_COMPARED = 25
_MOST_COMPARISONS = 100_000


def least_load(instance: Instance, job: int) -> int:
    """The least room that the job takes in a batch."""
    return instance.size[job] * (1 if instance.splittable[job] else instance.quantity[job])


def piece_count(instance: Instance, job: int) -> int:
    """Into how many parts the job may be split."""
    return instance.quantity[job] if instance.splittable[job] else 1


def choice_bits(instance: Instance) -> float:
    """The logarithm to base 2 of the number of different sets of pieces."""
    return sum(log2(piece_count(instance, job) + 1) for job in range(len(instance)))


def jobs_for(instance: Instance, oven: int) -> list[int]:
    """The jobs that allow the oven and fit it, longest first."""
    capacity = instance.ovens[oven].capacity
    jobs = (j for j in range(len(instance)) if oven in instance.allowed_ovens[j])
    return sorted(
        (j for j in jobs if least_load(instance, j) <= capacity), key=lambda j: -instance.duration[j]
    )


def recipes_on(oven: Oven, recipes: Iterable[int]) -> list[int]:
    """All that the oven may be set up for, if it runs the given recipes."""
    return sorted({oven.recipe, *recipes, *(fixed.recipe for fixed in oven.fixed_batches)})


def least_changeover(oven: Oven, befores: Iterable[int], after: int) -> int:
    """The shortest changeover into a recipe from any of `befores`."""
    return min(oven.changeover(before, after).time for before in befores) if oven.changeovers else 0


def can_thin(oven: Oven, recipes: Iterable[int]) -> bool:
    """True only if taking pieces out of a batch, even all, never breaks a rule or adds to the cost."""
    if oven.min_load:
        return False
    if not oven.changeovers:
        return True
    # Without a batch between them two others need a longer changeover, which may not fit the window.
    if len(oven.windows) > 1 and any(changeover.time for changeover in oven.changeovers.values()):
        return False
    run = set(recipes)
    known = recipes_on(oven, run)
    if len(known) > _MOST_RECIPES_COMPARED:
        return False
    for before, between, after in product(known, run, run | {fixed.recipe for fixed in oven.fixed_batches}):
        direct = oven.changeover(before, after)
        first, second = oven.changeover(before, between), oven.changeover(between, after)
        if direct.time > first.time + second.time or direct.cost > first.cost + second.cost:
            return False
    return True


def can_thin_all(instance: Instance) -> bool:
    """True only if every oven can be thinned, and that is quick to tell."""
    recipes, ovens = set(instance.recipe), instance.ovens
    comparisons = len(recipes) ** 3 * sum(bool(oven.changeovers) for oven in ovens)
    return comparisons <= _MOST_COMPARISONS and all(can_thin(oven, recipes) for oven in ovens)


def runs_by_urgency(instance: Instance) -> bool:
    """Whether any batches are best run in the order of their earliest due date, or else deadline."""
    oven = instance.ovens[0]
    return (
        len(instance.ovens) == 1
        and oven.always_open
        and not oven.changeovers
        and all(release <= oven.ready for release in instance.release)
        and not any((*instance.tardy_rate, *instance.late_cost, *instance.finish_rate))
        and not (instance.lateness_rate and any(deadline is not None for deadline in instance.deadline))
    )


def by_urgency(instance: Instance) -> list[int]:
    """The jobs by due date if lateness counts, or else by deadline; among equals the longest comes first."""
    dates = instance.due if instance.lateness_rate else instance.deadline
    return sorted(
        range(len(instance)), key=lambda j: (dates[j] is None, dates[j] or 0, -instance.duration[j])
    )


def horizon(instance: Instance) -> int:
    """No batch ends later than this if each starts as early as it can."""
    longest_changeover = max(
        (changeover.time for m in instance.ovens for changeover in m.changeovers.values()), default=0
    )
    work = sum(
        (p + longest_changeover) * piece_count(instance, job) for job, p in enumerate(instance.duration)
    )
    return max(_openings(instance)) + longest_changeover + work


def _openings(instance: Instance) -> Iterator[int]:
    yield from instance.release
    for oven in instance.ovens:
        yield oven.ready
        yield from (fixed.end for fixed in oven.fixed_batches)
        for spans in oven.windows, oven.staffed or ():
            yield from (opens if closes is None else closes for opens, closes in spans[-1:])


def reach(instance: Instance) -> int:
    """A number that no time, and no difference of two times, exceeds in size."""
    moments = [
        horizon(instance),
        *(oven.ready for oven in instance.ovens),
        *(*instance.release, *instance.due, *instance.deadline, *instance.max_duration, *instance.fixed_end),
        *(instance.fixed_lateness, instance.fixed_makespan),
    ]
    return 2 * max(abs(moment or 0) for moment in moments) + 1


def magnitude(instance: Instance) -> int:
    """A number that no time, load or cost exceeds in size, nor any sum on the way to a cost."""
    ovens, jobs, time = instance.ovens, range(len(instance)), reach(instance)
    rate = sum(instance.tardy_rate) + sum(instance.finish_rate)
    rate += instance.run_rate + instance.lateness_rate + instance.makespan_rate
    batches = sum(piece_count(instance, job) for job in jobs) + sum(len(m.fixed_batches) for m in ovens)
    dearest_changeover = max(
        (changeover.cost for m in ovens for changeover in m.changeovers.values()), default=0
    )
    cost = abs(instance.constant) + rate * time + sum(instance.late_cost) + dearest_changeover * batches
    load = sum(instance.size[job] * instance.quantity[job] for job in jobs)
    return max(time, cost, load, *(oven.capacity for oven in ovens))


def suits_cp_sat(instance: Instance) -> bool:
    """Whether all numbers are small enough for CP-SAT's verdicts to be trusted."""
    return reach(instance) < _CP_SAT_TICKS and magnitude(instance) < _CP_SAT_MAGNITUDE
