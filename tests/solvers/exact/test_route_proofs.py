"""Each exact method by itself, on routes."""

from random import Random

import pytest
from hypothesis import assume, given, settings

from ovenplan.model import Batch, Job, Objective, Oven, Problem, Step
from ovenplan.model.measures import Measures
from ovenplan.solvers import waiting
from ovenplan.solvers.exact import deadlines, prove, refute, route_model
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance, to_plan
from tests.brute_force import best_plan, optimum
from tests.solvers.exact.support import AMPLE_SECONDS, assert_solved, checked_value, race_for
from tests.solvers.exact.test_refutation import reasons
from tests.strategies import LOAD_RULES, RULES, objectives, problems

ALL = RULES + LOAD_RULES


def order(name="A", wait=1, **fields):
    steps = [Step(None, 4, ovens=["H"]), Step(None, 2, ovens=["T"], max_wait=wait)]
    return Job(name, steps=steps, **fields)


def runs(race):
    return sorted(
        (batch.oven, batch.start, batch.end) for batch in to_plan(race.instance, race.best.schedule).batches
    )


@settings(max_examples=50)
@given(problems(3, rules=ALL, always=["routes"]), objectives())
def test_the_model_agrees_with_brute_force(problem, objective):
    race = race_for(problem, objective)
    assert_solved(race, route_model.solve(race))


@settings(max_examples=25)
@given(problems(3, rules=ALL, always=["routes", "may-wait"]))
def test_the_least_weight_waits(problem):
    best, stuck = best_plan(problem, Objective("makespan")), waiting.reasons_never_planned(problem)
    instance, _ = waiting.by_weight_left_out(to_instance(problem, Objective("makespan"), stuck))
    race = Race(instance, AMPLE_SECONDS)
    refute(race)
    assume(race.infeasible or route_model.applies(instance))
    assert (race.infeasible or route_model.solve(race)) == (best is None)
    if best is not None:
        found = Measures(problem, to_plan(instance, race.best.schedule))
        assert race.settled()
        assert found.weight_left_out == Measures(problem, best).weight_left_out


@settings(max_examples=50)
@given(problems(3, rules=ALL, always=["routes", "deadlines"]))
def test_nothing_that_has_a_plan_is_refuted(problem):
    race = race_for(problem)
    refute(race)
    if not race.infeasible:
        deadlines.refute(race)
    assert not race.infeasible or optimum(problem, "makespan") is None


def test_a_step_is_held_back_rather_than_kept_in():
    race = race_for(Problem([order()], [Oven("H", 1), Oven("T", 1, windows=[(10, None)])]))
    prove(race)
    assert race.settled()
    assert runs(race) == [("H", 5, 9), ("T", 10, 12)]


def test_a_batch_stays_in_where_that_is_the_only_way_and_no_longer():
    ovens = [Oven("H", 1, staffed=[(0, 1), (4, 20)]), Oven("T", 1, windows=[(10, None)])]
    race = race_for(Problem([order(max_wait=1)], ovens), "run-time")
    prove(race)
    assert runs(race) == [("H", 1, 9), ("T", 10, 12)]
    assert checked_value(race) == race.instance.value(race.bound) == 10


def test_staying_in_past_the_end_of_a_shift_is_run_time():
    ovens = [Oven("H", 1, staffed=[(0, 4), (9, 20)]), Oven("T", 1, windows=[(10, None)])]
    race = race_for(Problem([order(max_wait=0)], ovens), "run-time")
    prove(race)
    assert checked_value(race) == race.instance.value(race.bound) == 11


def test_a_dozen_steps_are_proven():
    draw = Random(1).randint
    jobs = [
        Job(
            f"J{n}",
            due=draw(10, 20),
            size=draw(1, 2),
            steps=[
                Step(None, draw(2, 7), ovens=[oven], max_wait=None if oven == "H" else 2) for oven in "HWT"
            ],
        )
        for n in range(4)
    ]
    race = race_for(Problem(jobs, [Oven("H", 3), Oven("W", 2), Oven("T", 4)]), "tardiness")
    prove(race)
    assert checked_value(race) == race.instance.value(race.bound) > 0


HARDENED = Batch("H", -9, -5, ["A"], steps={"A": "1"})
TEMPERED = Batch("T", 3, 5, ["A"], steps={"A": "2"})


@pytest.mark.parametrize(
    ("job", "windows", "fixed", "words"),
    [
        (order(size=2), {}, [], 'Step "1" of job "A" fits no oven'),
        (order(deadline=5), {}, [], '"2" of job "A" cannot meet its deadline at 5: even alone it ends at 6'),
        (order(), {}, [HARDENED], 'Step "2" of job "A" cannot start by -4, when its longest wait ends'),
        (order(), {}, [TEMPERED], "ends at 4 or later, too late for the next step's fixed batch at 3"),
        (
            order(),
            {"H": [(0, 5), (20, 25)], "T": [(10, 15), (30, 35)]},
            [],
            'leave no time for it, given the longest wait of 1 after step "1"',
        ),
    ],
)
def test_a_refutation_names_the_order_and_step(job, windows, fixed, words):
    found = reasons([job], [Oven(name, 1, windows=windows.get(name)) for name in "HT"], fixed=fixed)
    assert '"A"' in found
    assert words in found


def test_an_order_whose_wait_has_run_out_is_left_to_wait():
    problem = Problem([order(may_wait=True), order("B")], [Oven("H", 1), Oven("T", 1)], fixed=[HARDENED])
    assert list(waiting.reasons_never_planned(problem)) == ["A"]


def test_a_conflict_names_the_orders_and_the_longest_waits():
    jobs = [order("A", 0), order("B", 0), Job("C", 1, ovens=["H"])]
    problem = Problem(jobs, [Oven("H", 1), Oven("T", 1, windows=[(10, 14)])])
    race = race_for(problem)
    prove(race)
    assert race.reasons[0].startswith('No plan can hold all of the jobs "A", "B".')
    assert "the longest waits" in race.reasons[0]
    assert "must start within 0 of the step before" in race.reasons[1]
