"""Whether any plan exists, whatever it costs. A proof that none does is returned as its method's name."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ovenplan.solvers.exact import facts
from ovenplan.solvers.exact.candidates import model_size
from ovenplan.solvers.instance import Changeover, Instance
from ovenplan.solvers.race import Race

_SUBSET_BITS = 15
_VARIABLES_A_SECOND = 10_000
_MAX_VARIABLES = 150_000
_JOB_COLUMNS = (
    *("names", "duration", "max_duration", "due", "release", "deadline", "size", "quantity", "splittable"),
    *("recipe", "allowed_ovens", "fixed_end", "tardy_rate", "late_cost", "finish_rate"),
)


class Trial(Race):
    """A side race for any plan of a changed instance. It ends when the main race ends or finds a plan."""

    def __init__(self, main: Race, instance: Instance, seconds: float) -> None:
        super().__init__(without_costs(instance), seconds)
        self._main = main
        self.raise_bound(0, "")

    def seconds_left(self) -> float:
        """The time to its own deadline, or to that of the main race."""
        if self._main.over() or self._main.best is not None:
            return 0.0
        return min(super().seconds_left(), self._main.seconds_left())


def by_subsets(race: Race, optional: Collection[int] = ()) -> str | None:
    """Run the dynamic programme, if it applies."""
    from ovenplan.solvers.exact.subsets import method

    return method.METHOD if method.applies(race.instance) and method.solve(race, optional) else None


def decide(trial: Trial, optional: Collection[int] = ()) -> str | None:
    """Seek a plan that may leave out the `optional` jobs."""
    if facts.choice_bits(trial.instance) <= _SUBSET_BITS and (proof := by_subsets(trial, optional)):
        return proof
    room = int(min(_MAX_VARIABLES, _VARIABLES_A_SECOND * trial.seconds_left()))
    if trial.over() or model_size(trial.instance, room) > room:
        return None
    from ovenplan.solvers.exact import cpsat, whole_model

    return cpsat.METHOD if whole_model.solve(trial, optional) else None


def find_any_plan(race: Race) -> str | None:
    """Post a plan, if one is found."""
    trial = Trial(race, race.instance, race.seconds_left())
    proof = decide(trial)
    if trial.best is not None:
        race.offer(trial.best.schedule, trial.best.method)
    return proof


def only(instance: Instance, jobs: Sequence[int]) -> Instance:
    """The instance with just these jobs."""
    columns: dict[str, Any] = {name: [getattr(instance, name)[job] for job in jobs] for name in _JOB_COLUMNS}
    return replace(instance, **columns)


def without_costs(instance: Instance) -> Instance:
    """The same rules, under which every plan costs nothing."""
    zeros = [0] * len(instance)
    ovens = [
        replace(
            oven,
            changeovers={pair: Changeover(time, 0) for pair, (time, _) in oven.changeovers.items() if time},
        )
        for oven in instance.ovens
    ]
    free = replace(instance, ovens=ovens, tardy_rate=zeros, late_cost=zeros, finish_rate=zeros)
    return replace(free, run_rate=0, lateness_rate=0, makespan_rate=0, constant=0)
