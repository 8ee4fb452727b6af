"""Plain facts about an instance that several proofs rest on."""

from __future__ import annotations

from math import log2

from ovenplan.model.limit import LimitKind
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.relaxations import recipes_on

CP_SAT_TICKS, CP_SAT_MAGNITUDE = 1 << 27, 1 << 31
"""OR-Tools 9.15 cuts off valid solutions from about 2**32 ticks on. Under these, any product fits 64 bits."""


def choice_bits(instance: Instance) -> float:
    """The logarithm to base 2 of the number of different sets of pieces."""
    return sum(log2(instance.parts(job) + 1) for job in range(len(instance)))


def jobs_for(instance: Instance, oven: int) -> list[int]:
    """The jobs that allow the oven and fit it, longest first."""
    jobs = (job for job in range(len(instance)) if fits(instance, job, oven))
    return sorted(jobs, key=lambda job: -instance.durations(job, oven)[0])


def fits(instance: Instance, job: int, oven: int) -> bool:
    """Whether the job allows the oven, and a part of it keeps the capacity and the limits there."""
    return oven in instance.allowed_ovens[job] and instance.pieces_per_load(job, instance.ovens[oven]) > 0


def within(value: int, limit: int | None) -> bool:
    """Whether a value keeps an upper limit, where None is no limit."""
    return limit is None or value <= limit


def limited_columns(instance: Instance, kind: LimitKind) -> list[str]:
    """The names of the columns behind the ovens' `totals` or `spreads`."""
    limits_of = instance.problem.load_rules.limits_of
    limited = dict.fromkeys(key for oven in instance.problem.ovens for key in limits_of(oven.name))
    return [column for column, its_kind in limited if its_kind == kind]


def soonest_run(instance: Instance, job: int, oven_index: int) -> tuple[int, int] | None:
    """The least start and end of a batch with the job in this oven. Fixed batches are not looked at."""
    oven, recipe = instance.ovens[oven_index], instance.recipe[job]
    befores = recipes_on(oven, instance.recipe) if oven.changeovers else [recipe]
    changeover = min(oven.changeover(before, recipe).time for before in befores)
    run = oven.earliest(oven.ready, changeover, instance.release[job], *instance.durations(job, oven_index))
    return run if run and within(run[0], instance.latest_start[job]) else None


def runs_by_urgency(instance: Instance) -> bool:
    """Whether any batches are best run in the order of their earliest due date, or else deadline."""
    oven = instance.ovens[0]
    return (
        len(instance.ovens) == 1
        and oven.always_open
        and not oven.changeovers
        and all(release <= oven.ready for release in instance.release)
        and all(latest is None for latest in instance.latest_start)
        and not any((*instance.tardy_rate, *instance.late_cost, *instance.finish_rate))
        and not (instance.lateness_rate and any(deadline is not None for deadline in instance.deadline))
    )


def by_urgency(instance: Instance) -> list[int]:
    """The jobs by due date if lateness counts, or else by deadline; among equals the longest comes first."""
    dates = instance.due if instance.lateness_rate else instance.deadline
    return sorted(
        range(len(instance)), key=lambda j: (dates[j] is None, dates[j] or 0, -instance.duration[j])
    )
