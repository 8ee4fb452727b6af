import pickle
from dataclasses import replace

import pytest

from ovenplan import Batch, Changeover, Job, Objective, Oven, Plan, Problem, Recipe, Result

OVENS = [Oven("small", 2), Oven("large", 6)]


def test_a_recipe_gives_its_durations_to_jobs_that_have_none():
    jobs = [Job("A", recipe="red"), Job("B", 3, max_duration=4, recipe="red")]
    problem = Problem(jobs, OVENS, recipes=[Recipe("red", 5, max_duration=8)])
    assert [(job.duration, job.max_duration) for job in problem.jobs] == [(5, 8), (3, 4)]


@pytest.mark.parametrize(
    ("job", "may_split"),
    [
        (Job("A", 1, quantity=6), False),
        (Job("A", 1, quantity=7), True),
        (Job("A", 1, quantity=3, ovens="small"), True),
        (Job("A", 1, quantity=2, split=True), True),
        (Job("A", 1, size=9, split=True), False),
    ],
)
def test_an_order_is_split_if_it_says_so_or_fits_no_oven_that_it_may_use(job, may_split):
    assert Problem([job], OVENS).may_split(job) is may_split


@pytest.mark.parametrize(("now", "begun"), [(0, 0), (1, 1), (4, 1), (5, 2), (20, 2)])
def test_a_fixed_batch_is_under_way_once_its_changeover_has_begun(now, begun):
    fixed = [Batch("small", 0, 4, "A"), Batch("small", 6, 9, "B")]
    jobs = [Job("A", 4, recipe="red"), Job("B", 3, recipe="blue")]
    problem = Problem(jobs, OVENS, fixed=fixed, changeovers=[Changeover("red", "blue", 2)], start=now)
    assert problem.under_way(OVENS[0]) == fixed[:begun]
    assert problem.under_way(OVENS[1]) == []


def test_a_chosen_objective_beats_the_problems_own_which_beats_the_default():
    plain = Problem([Job("A", 1)], OVENS)
    own = replace(plain, objective="makespan")
    assert plain.objective_for(None) == "weighted-tardiness"
    assert own.objective_for(None) == "makespan"
    assert own.objective_for("late-jobs") == "late-jobs"


def test_a_problem_can_be_copied_and_sent_to_another_process():
    problem = Problem([Job("A", 0.5, extra={"Note": "x"})], OVENS, fixed=[Batch("small", 0, 1, "A")])
    assert pickle.loads(pickle.dumps(problem)) == replace(problem) == problem
    assert hash(replace(problem)) == hash(problem)


def test_names_are_text():
    assert Job(7, 1).name == "7"
    assert Job("007", 1).name == "007"
    assert Batch(1, 0, 1, "ABC").jobs == ("ABC",)


def test_a_plan_is_in_order_of_time_and_a_job_finishes_with_its_last_piece():
    long, short = Batch("1", 0, 9, "A", {"A": 1}), Batch("2", 1, 3, ["A", "B"], {"A": 1})
    plan = Plan([short, long])
    assert plan.batches == (long, short)
    assert plan.finishes() == {"A": 9, "B": 3}
    assert plan.by_oven() == {"1": [long], "2": [short]}


def result(status="feasible", value=10, lower_bound=8, **changes):
    given = {
        "plan": Plan([Batch("small", 0, 1, "A", {"A": 2})]),
        "method": "search",
        "seconds": 0.0,
    } | changes
    problem, objective = Problem([Job("A", 1)], OVENS), Objective("makespan")
    return Result(
        status=status, objective=objective, value=value, lower_bound=lower_bound, problem=problem, **given
    )


@pytest.mark.parametrize(
    ("value", "bound", "gap"), [(10, 8, 0.2), (0, 0, 0), (0, -4, 1), (-6, -8, 0.25), (10, None, None)]
)
def test_the_gap_is_a_share_whatever_the_signs(value, bound, gap):
    assert result(value=value, lower_bound=bound).gap == gap


def test_a_result_prints_itself_and_claims_a_proof_only_if_it_has_one():
    assert str(result()) == "makespan: 10 (no plan is below 8; search)\noven small, 0 to 1: A ×2"
    assert "(proven best;" in str(result("optimal", 8))
    assert "(not proven best;" in str(result(lower_bound=None))
    assert str(result("infeasible", None, plan=None, reasons=("Why.",))) == "No plan exists.\nWhy."
    assert str(result("unknown", None, plan=None)) == "No plan was found."
