"""Refuting deadlines by a lower bound: taken as due dates, they leave some job late in every plan."""

from __future__ import annotations

from dataclasses import replace

from ovenplan.solvers import bounds
from ovenplan.solvers.exact.feasibility import Trial
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import MAY_WAIT


def by_counting(trial: Trial) -> str | None:
    """The method's name if the quick bound shows that a job that may not wait misses its deadline."""
    return "counting" if (bounds.quick(_as_due_dates(trial.instance)) or 0) > 0 else None


def by_prices(trial: Trial) -> str | None:
    """As `by_counting`, with the slower and stronger bounds."""
    race = _UntilLate(trial, _as_due_dates(trial.instance))
    bounds.tighten(race)
    return race.bound_method if race.settled() else None


class _UntilLate(Race):
    def __init__(self, trial: Trial, instance: Instance) -> None:
        super().__init__(instance, trial.seconds_left())
        self._trial, self.mishaps = trial, trial.mishaps

    def settled(self) -> bool:
        return self.bound is not None and self.bound > 0

    def seconds_left(self) -> float:
        return min(super().seconds_left(), self._trial.seconds_left())


def _as_due_dates(free: Instance) -> Instance:
    """From an instance without costs, one that costs the most by which a deadline is missed, or else 0.

    A job that may wait gets no date, and the bounds on lateness then let it run after all others.
    """
    dues = [None if may else deadline for may, deadline in zip(free.may_wait, free.deadline, strict=True)]
    nothing: list[int | None] = [None] * len(free)
    required = replace(free, may_wait=[False] * len(free), rules=free.rules - {MAY_WAIT})
    return replace(required, due=dues, deadline=nothing, fixed_end=nothing, lateness_rate=1, fixed_lateness=0)
