"""Each exact method by itself, on routes."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings

from ovenplan.model import Batch, Job, Objective, Oven, Plan, Problem, Step, check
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
    assert checked_value(race) == 11 >= race.instance.value(race.bound)


def test_no_plan_on_ticks_is_called_best_if_one_between_them_is_better():
    """Loaded an instant later, the batch is done after staff have left, so its stay is no run time."""
    steps = [Step(None, 1, ovens=["P"]), Step(None, 3, ovens=["H"], max_wait=0)]
    jobs = [
        Job("A", max_wait=1, steps=[*steps, Step(None, 2, ovens=["T"], max_wait=1)]),
        Job("B", 1, due=2, release=1, ovens=["P"]),
    ]
    ovens = [Oven("P", 1), Oven("H", 1, staffed=[(0, 4), (9, 20)]), Oven("T", 1, windows=[(10, None)])]
    problem, objective, instant = Problem(jobs, ovens), "run-time + tardiness", Fraction(1, 100)
    times = {"P": (instant, 1 + instant), "H": (1 + instant, 9), "T": (10, 12)}
    batches = [Batch(oven, *times[oven], ["A"], steps={"A": str(k)}) for k, oven in enumerate(times, 1)]
    between = check(problem, Plan([*batches, Batch("P", 1 + instant, 2 + instant, ["B"])]), objective)
    assert (between.valid, between.value) == (True, 7 + instant)
    prove(race := race_for(problem, objective))
    assert (race.instance.value(race.bound), checked_value(race)) == (7, 8)


def overflowing(quantity, **fields):
    steps = [Step(None, 8, ovens=["H"]), Step(None, 1, ovens=["W"], max_wait=3)]
    return Job("A", quantity=quantity, steps=[*steps, Step(None, 2, ovens=["T"], max_wait=2)], **fields)


@pytest.mark.parametrize(("quantity", "makespan"), [(60, 19), (120, 27)])
def test_a_large_order_is_proven_with_few_lots(quantity, makespan):
    """Sixty pieces fit one temper, so they may not be split there, and the first stay in the washer."""
    race = race_for(Problem([overflowing(quantity)], [Oven("H", 40), Oven("W", 40), Oven("T", 80)]))
    prove(race)
    assert checked_value(race) == race.instance.value(race.bound) == makespan


def test_a_roomy_step_runs_as_many_lots_as_a_small_oven_sends_it():
    job = order(wait=0, quantity=5, split=True)
    race = race_for(Problem([job], [Oven("H", 1), Oven("T", 50)]), "makespan")
    prove(race)
    assert checked_value(race) == race.instance.value(race.bound) == 22


@pytest.mark.parametrize(("first_out", "left_out"), [(0, 1), (-2, 2)])
def test_pieces_that_are_out_go_on_in_turn_or_wait(first_out, left_out):
    """One temper fits the window. A piece that has waited too long holds up the one behind it."""
    fixed = [Batch("H", end - 4, end, ["A"], {"A": 1}, {"A": "1"}) for end in (first_out - 4, 0)]
    job = order(wait=5, quantity=2, split=True, may_wait=True)
    problem = Problem([job], [Oven("H", 1), Oven("T", 1, windows=[(0, 3)])], fixed=fixed)
    instance, _ = waiting.by_weight_left_out(to_instance(problem, Objective("makespan")))
    route_model.solve(race := Race(instance, AMPLE_SECONDS))
    assert race.settled()
    assert Measures(problem, to_plan(instance, race.best.schedule)).waiting == {"A": left_out}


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
            'finds no time in the calendars of its ovens, given the longest wait of 1 after step "1"',
        ),
    ],
)
def test_a_refutation_names_the_order_and_step(job, windows, fixed, words):
    found = reasons([job], [Oven(name, 1, windows=windows.get(name)) for name in "HT"], fixed=fixed)
    assert '"A"' in found
    assert words in found


def test_too_much_work_is_told_with_its_step():
    found = reasons([order("A", deadline=9), order("B", deadline=9)], [Oven("H", 1), Oven("T", 1)])
    assert 'more work in "A", "B", at step "1", than oven "H"' in found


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
