"""Whether any plan exists, whatever it costs. A proof that none does is returned as its method's name."""

from __future__ import annotations

from ovenplan.solvers.exact import facts
from ovenplan.solvers.exact.candidates import model_size
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.relaxations import without_costs

_SUBSET_BITS = 15
_VARIABLES_A_SECOND = 10_000
_MAX_VARIABLES = 150_000


class Trial(Race):
    """A side race for any plan of a changed instance. It ends when the main race ends or finds a plan."""

    def __init__(self, main: Race, instance: Instance, seconds: float) -> None:
        super().__init__(without_costs(instance), seconds)
        self._main, self.mishaps = main, main.mishaps
        self.raise_bound(0, "")

    def seconds_left(self) -> float:
        """The time to its own deadline, or to that of the main race."""
        if self._main.over() or self._main.best is not None:
            return 0.0
        return min(super().seconds_left(), self._main.seconds_left())


def by_subsets(race: Race) -> str | None:
    """Run the dynamic programme, if it applies."""
    if race.instance.links:
        return None
    with race.guarding("The exact method for short lists"):
        from ovenplan.solvers.exact.subsets import method

        if method.applies(race.instance) and method.solve(race):
            return method.METHOD
    return None


def by_whole_model(race: Race) -> str | None:
    """Run CP-SAT on the whole problem, if it applies."""
    with race.guarding("CP-SAT"):
        from ovenplan.solvers.exact import cpsat, route_model, whole_model

        if (route_model if race.instance.links else whole_model).solve(race):
            return cpsat.METHOD
    return None


def decide(trial: Trial) -> str | None:
    """Seek a plan, or the proof that there is none."""
    if facts.choice_bits(trial.instance) <= _SUBSET_BITS and (proof := by_subsets(trial)):
        return proof
    room = int(min(_MAX_VARIABLES, _VARIABLES_A_SECOND * trial.seconds_left()))
    if trial.over() or model_size(trial.instance, room) > room:
        return None
    return by_whole_model(trial)


def find_any_plan(race: Race) -> str | None:
    """Post a plan, if one is found."""
    trial = Trial(race, race.instance, race.seconds_left())
    proof = decide(trial)
    if trial.best is not None:
        race.offer(trial.best.schedule, trial.best.method)
    return proof
