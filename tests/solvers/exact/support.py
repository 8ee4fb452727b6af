"""Running one exact method, and holding what it posts against the brute force."""

from ovenplan.model import Objective, check
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance, to_plan
from tests.brute_force import optimum

AMPLE_SECONDS = 3600


def race_for(problem, objective="makespan"):
    return Race(to_instance(problem, Objective(objective)), AMPLE_SECONDS)


def checked_value(race):
    """The checker's value for the race's best plan, which must be valid."""
    instance = race.instance
    verdict = check(instance.problem, to_plan(instance, race.best.schedule), instance.objective)
    assert verdict.valid, verdict.violations
    assert verdict.value == instance.value(race.best.cost)
    return verdict.value


def assert_solved(race, no_plan):
    """The race ends with the brute force's optimum as both value and bound, or with its infeasibility."""
    best = optimum(race.instance.problem, race.instance.objective)
    assert no_plan == (best is None)
    if best is not None:
        assert checked_value(race) == best == race.instance.value(race.bound)
