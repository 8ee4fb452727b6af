"""Plain facts about an instance that several proofs rest on."""

from __future__ import annotations

from collections.abc import Iterable
from math import log2

from ovenplan.solvers.instance import Instance, Oven

CP_SAT_TICKS, CP_SAT_MAGNITUDE = 1 << 27, 1 << 31
"""OR-Tools 9.15 cuts off valid solutions from about 2**32 ticks on. Under these, any product fits 64 bits."""


def choice_bits(instance: Instance) -> float:
    """The logarithm to base 2 of the number of different sets of pieces."""
    return sum(log2(instance.parts(job) + 1) for job in range(len(instance)))


def jobs_for(instance: Instance, oven: int) -> list[int]:
    """The jobs that allow the oven and fit it, longest first."""
    capacity = instance.ovens[oven].capacity
    jobs = (j for j in range(len(instance)) if oven in instance.allowed_ovens[j])
    return sorted(
        (j for j in jobs if instance.least_load(j) <= capacity), key=lambda j: -instance.duration[j]
    )


def least_changeover(oven: Oven, befores: Iterable[int], after: int) -> int:
    """The shortest changeover into a recipe from any of `befores`."""
    return min(oven.changeover(before, after).time for before in befores) if oven.changeovers else 0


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
