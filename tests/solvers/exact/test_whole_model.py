from hypothesis import given, settings

from ovenplan.model import Changeover, Job, Oven, Problem
from ovenplan.solvers.exact import whole_model
from tests.solvers.exact.support import assert_solved, checked_value, race_for
from tests.strategies import objectives, problems


@settings(max_examples=60)
@given(problems(4), objectives())
def test_agrees_with_brute_force_on_any_mix_of_rules(problem, objective):
    race = race_for(problem, objective)
    assert_solved(race, whole_model.solve(race))


@settings(max_examples=60)
@given(problems(2, max_pieces=5, always=["quantities"]), objectives())
def test_agrees_with_brute_force_on_every_way_to_split_an_order(problem, objective):
    race = race_for(problem, objective)
    assert_solved(race, whole_model.solve(race))


def test_splits_a_large_order_over_unequal_ovens():
    problem = Problem([Job("order", 5, quantity=1000)], [Oven("O", 300), Oven("P", 110)])
    race = race_for(problem, "makespan")
    whole_model.solve(race)
    assert checked_value(race) == race.instance.value(race.bound) == 15


def test_a_model_with_too_few_batches_for_an_order_proves_nothing():
    # Where a batch can shorten a changeover, any piece might be needed as a batch of its own.
    jobs = [Job("order", 1, quantity=40, split=True, recipe="H"), Job("a", 1, recipe="A")]
    oven = Oven("O", 40, start_recipe="S")
    race = race_for(Problem(jobs, [oven], changeovers=[Changeover("S", "A", 9)]), "changeover-time")
    assert not whole_model.solve(race)
    assert checked_value(race) == 0
    assert race.bound is None
