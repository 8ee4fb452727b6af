from hypothesis import assume, given, settings

import ovenplan as op
from ovenplan.solvers.dispatch import due_date_plan, load_by_due_date
from ovenplan.solvers.scaling import to_instance, to_plan
from tests.strategies import objectives, problems


def test_batches_are_filled_in_order_of_due_date():
    jobs = [op.Job("C", 1, 9), op.Job("A", 2, 3), op.Job("X", 1, 4, recipe="x"), op.Job("B", 5, 8)]
    plan = due_date_plan(op.Problem(jobs, [op.Oven("1", 2)]))
    assert [(batch.jobs, batch.end) for batch in plan.batches] == [(("A", "B"), 5), (("X",), 6), (("C",), 7)]


def test_there_is_no_plan_where_the_rule_misses_a_deadline():
    jobs = [op.Job("A", 2, 1), op.Job("B", 2, 9, deadline=3)]
    assert due_date_plan(op.Problem(jobs, [op.Oven("1", 1)])) is None


@settings(max_examples=80)
@given(problems(max_jobs=8, max_ovens=3, max_pieces=16), objectives())
def test_a_schedule_called_valid_is_and_costs_what_the_checker_says(problem, objective):
    assume(any(job.due is not None for job in problem.jobs))
    instance = to_instance(problem, op.Objective(objective))
    schedule, valid = load_by_due_date(instance)
    assume(valid)
    verdict = op.check(problem, to_plan(instance, schedule), objective)
    assert verdict.violations == ()
    assert verdict.value == instance.value(instance.cost(schedule))


def test_an_order_under_the_big_ovens_minimum_load_goes_to_the_small_one():
    problem = op.Problem(
        [op.Job("A", 2, 5, quantity=20, split=True)], [op.Oven("big", 99, min_load=50), op.Oven("small", 10)]
    )
    assert [batch.oven for batch in due_date_plan(problem).batches] == ["small", "small"]
