"""Each exact method by itself, under limits, durations by oven, handling and longest waits."""

from random import Random

import pytest
from hypothesis import assume, given, settings

from ovenplan.model import Batch, Job, Limit, Oven, Problem, Recipe
from ovenplan.solvers.exact import deadlines, prove, refute, whole_model
from ovenplan.solvers.exact.subsets import method
from tests.brute_force import optimum
from tests.solvers.exact.support import assert_solved, checked_value, race_for
from tests.solvers.exact.test_refutation import reasons
from tests.strategies import LOAD_RULES, RULES, objectives, problems

ALL = RULES + LOAD_RULES


def weighing(name, kg, duration=1, **fields):
    return Job(name, duration, extra={"kg": str(kg)}, **fields)


@settings(max_examples=50)
@given(problems(4, max_ovens=3, rules=ALL), objectives())
def test_the_subsets_agree_with_brute_force(problem, objective):
    race = race_for(problem, objective)
    assume(method.applies(race.instance))
    assert_solved(race, method.solve(race))


@settings(max_examples=40)
@given(
    problems(5, min_jobs=4, rules=("releases", "quantities", "sizes", *LOAD_RULES), always=["limits"]),
    objectives(),
)
def test_bounds_and_full_batches_lose_nothing(problem, objective):
    race, again = race_for(problem, objective), race_for(problem, objective)
    assume(method.applies(race.instance))
    assert_solved(race, no_plan := method.solve(race))
    if not no_plan:
        again._board.best = race.best._replace(cost=race.best.cost + 1)
        method.solve(again)
        assert again.best.cost == again.bound == race.best.cost


@settings(max_examples=40)
@given(problems(3, max_pieces=5, rules=ALL, always=["limits"]), objectives())
def test_the_whole_model_agrees_with_brute_force(problem, objective):
    race = race_for(problem, objective)
    assert_solved(race, whole_model.solve(race))


@settings(max_examples=60)
@given(problems(4, rules=ALL, always=["max-waits"]))
def test_nothing_that_has_a_plan_is_refuted(problem):
    race = race_for(problem)
    refute(race)
    if not race.infeasible:
        deadlines.refute(race)
    assert not race.infeasible or optimum(problem, "makespan") is None


@pytest.mark.parametrize("ovens", [1, 2])
def test_twelve_jobs_with_two_limits_are_proven(ovens):
    draw = Random(ovens).randint
    jobs = [
        Job(f"J{n}", draw(2, 9), draw(4, 20), extra={"kg": str(draw(1, 9)), "temp": str(draw(0, 20))})
        for n in range(12)
    ]
    limits = [Limit("kg", 16), Limit("temp", spread=10)]
    race = race_for(Problem(jobs, [Oven(f"O{n}", 5) for n in range(ovens)], limits=limits), "tardiness")
    prove(race)
    assert checked_value(race) == race.instance.value(race.bound) > 0


def test_an_order_may_lead_as_many_batches_as_a_total_forces():
    problem = Problem([weighing("order", 3, quantity=20)], [Oven("O", 50)], limits=[Limit("kg", 7)])
    race = race_for(problem, "batches")
    assert not whole_model.solve(race)
    assert checked_value(race) == race.instance.value(race.bound) == 10


@pytest.mark.parametrize(
    ("jobs", "plant", "words"),
    [
        ([weighing("a", 9)], {"limits": [Limit("kg", 8)]}, 'one piece has 9 in "kg", over the limit of 8'),
        ([weighing("a", 9)], {"limits": [Limit("kg", each=5)]}, 'has 9 in "kg", over the limit of 5'),
        (
            [Job("a", recipe="R", ovens=["O"])],
            {"recipes": [Recipe("R", 1, ovens=["P"])]},
            'the recipe "R", which none of the ovens that it may use runs: "O"',
        ),
        (
            [Job("a", 1, max_wait=1)],
            {},
            "by 1, when its longest wait ends: even alone, not before 2",
        ),
        ([Job("a", 1)], {"fixed": [Batch("O", 2, 3, ["b"]), Batch("O", 4, 5, ["c"])]}, "its handling of 2"),
        (
            [weighing(name, 8, 9, max_wait=3) for name in "abc"],
            {"limits": [Limit("kg", 8)]},
            'even if always at the limit on "kg", from 0 until 12, by when they must be done to keep',
        ),
    ],
)
def test_a_refutation_names_the_rule(jobs, plant, words):
    held = [Job(name, 1) for batch in plant.get("fixed", ()) for name in batch.jobs]
    assert words in reasons(jobs + held, [Oven("O", 9, handling=2), Oven("P", 9, handling=2)], **plant)


def test_a_conflict_names_the_limit_and_the_waits():
    jobs = [weighing("a", 1, 5, max_wait=2), weighing("b", 9, 5, max_wait=3), weighing("c", 1)]
    race = race_for(Problem(jobs, [Oven("O", 9)], limits=[Limit("kg", 50, spread=4)]))
    prove(race)
    assert race.reasons == (
        'No plan can hold all of the jobs "a", "b". What prevents it: the limit on the spread of "kg" '
        "and the longest waits together.",
        'Job "a" must start by 2.',
        'Job "b" must start by 3.',
    )
