"""Refuting deadlines by a lower bound: taken as due dates, they leave some job late in every plan."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ovenplan.solvers import bounds
from ovenplan.solvers.exact.feasibility import Trial
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race


def by_counting(trial: Trial, optional: Collection[int] = ()) -> str | None:
    """The method's name if the quick bound shows that a job that is not `optional` misses its deadline."""
    return "counting" if bounds.quick(_as_due_dates(trial.instance, optional)) > 0 else None


def by_prices(trial: Trial, optional: Collection[int] = ()) -> str | None:
    """As `by_counting`, with the slower and stronger bounds."""
    race = _UntilLate(trial, _as_due_dates(trial.instance, optional))
    bounds.tighten(race)
    return race.bound_method if race.settled() else None


class _UntilLate(Race):
    def __init__(self, trial: Trial, instance: Instance) -> None:
        super().__init__(instance, trial.seconds_left())
        self._trial = trial

    def settled(self) -> bool:
        return self.bound is not None and self.bound > 0

    def seconds_left(self) -> float:
        return min(super().seconds_left(), self._trial.seconds_left())


def _as_due_dates(free: Instance, optional: Collection[int]) -> Instance:
    """From an instance without costs, one that costs the most by which a deadline is missed, or else 0."""
    dues = [None if job in optional else deadline for job, deadline in enumerate(free.deadline)]
    nothing: list[int | None] = [None] * len(free)
    return replace(free, due=dues, deadline=nothing, fixed_end=nothing, lateness_rate=1, fixed_lateness=0)
