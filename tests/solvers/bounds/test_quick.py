from hypothesis import assume, given, settings

from ovenplan.solvers.bounds import quick
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import optimum
from tests.strategies import objectives, problems


@settings(max_examples=400)
@given(problems(), objectives())
def test_the_bound_is_never_above_the_optimum(problem, objective):
    instance = to_instance(problem, objective)
    bound, best = quick(instance), optimum(problem, objective)
    assume(best is not None)
    assert instance.value(bound) <= best
