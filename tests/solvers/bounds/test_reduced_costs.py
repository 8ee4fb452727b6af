from hypothesis import assume, given, settings

from ovenplan.model import Objective
from ovenplan.solvers.bounds.reduced_costs import with_reduced_costs
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.scaling import to_instance
from tests.strategies import problems


@settings(max_examples=25)
@given(problems(min_jobs=3, max_jobs=8, rules=("fixed", "allowed-ovens"), always=("changeovers",)))
def test_potentials_make_no_schedule_dearer_and_no_changeover_negative(problem):
    instance = to_instance(problem, Objective("changeover-cost"))
    reduced = with_reduced_costs(instance, {recipe: 10 * recipe**2 for recipe in instance.recipe})
    assume(reduced is not instance)
    schedule, _ = load_by_due_date(instance)
    assert reduced.cost(schedule) <= instance.cost(schedule)
    assert min(changeover.cost for changeover in reduced.ovens[0].changeovers.values()) >= 0
