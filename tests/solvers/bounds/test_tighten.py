from hypothesis import assume, given, settings

from ovenplan.solvers.bounds import tighten
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import optimum
from tests.strategies import objectives, problems


@settings(max_examples=400)
@given(problems(), objectives())
def test_the_bound_is_never_above_the_optimum(problem, objective):
    race, best = Race(to_instance(problem, objective), 1000), optimum(problem, objective)
    tighten(race)
    assume(best is not None)
    assert race.instance.value(race.bound) <= best
