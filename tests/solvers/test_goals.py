"""Goals in order of rank, and the tidying that follows an objective that nobody named."""

import random
import re
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings

import ovenplan as op
from tests.brute_force import best_plan
from tests.solvers.test_solve import has_meaning
from tests.strategies import problems, ranked_objectives

TIDY = "weighted-tardiness then run-time then changeover-time then changeover-cost then splits"


def best_values(problem, objective):
    plan = best_plan(problem, objective)
    return [] if plan is None else op.check(problem, plan, objective).values


@settings(max_examples=100)
@given(problems(max_jobs=4), ranked_objectives())
def test_each_goal_is_proven_as_the_brute_force_has_it(problem, objective):
    assume(has_meaning(problem, objective))
    result, best = op.solve(problem, objective, time_limit=60), best_values(problem, objective)
    assert result.values == best
    if best:
        assert (result.status, result.value, result.lower_bound) == ("optimal", best[0], best[0])
        assert result.proven == tuple(map(str, objective.later))


@settings(max_examples=40)
@given(problems(max_jobs=4), ranked_objectives())
def test_the_search_alone_finds_the_best_in_each_goal(problem, objective):
    assume(has_meaning(problem, objective))
    assert op.solve(problem, objective, work=40_000, threads=1).values == best_values(problem, objective)


@settings(max_examples=50)
@given(problems(max_jobs=4))
def test_with_no_objective_named_the_plan_is_tidy(problem):
    result = op.solve(problem, time_limit=60)
    assert result.objective == "weighted-tardiness"
    assert (op.check(problem, result.plan, TIDY).values if result.plan else []) == best_values(problem, TIDY)


def short_and_long():
    """Loading by due date pairs each short job with a long one, which is on time but wasteful."""
    jobs = [op.Job(f"J{k}", 9 if k % 2 else 1, due=200 + k) for k in range(24)]
    return op.Problem(jobs, [op.Oven("1", 2), op.Oven("2", 2)])


@pytest.mark.parametrize(
    ("objective", "tidy", "hours"),
    [(None, None, 60), ("tardiness", True, 60), ("tardiness", None, 108), (None, False, 108)],
)
def test_tidying_follows_an_unnamed_objective_or_the_keyword(objective, tidy, hours):
    result = op.solve(short_and_long(), objective, tidy=tidy, work=200_000, threads=1)
    assert (result.status, result.values) == ("optimal", [0])
    assert op.check(result.problem, result.plan, "run-time").value == hours
    assert result.proven == (("run-time",) if hours == 60 else ())


def test_the_problems_own_objective_counts_as_named():
    result = op.solve(replace(short_and_long(), objective="tardiness"), work=1000)
    assert op.check(result.problem, result.plan, "run-time").value == 108


def test_no_sliver_rides_alone_and_no_order_is_cut_for_nothing():
    rng = random.Random(3)
    halves = [size for _ in range(8) for part in [rng.randint(20, 80)] for size in (part, 100 - part)]
    rng.shuffle(halves)
    jobs = [op.Job(f"J{k}", 4, 500 + k, quantity=n, split=True) for k, n in enumerate(halves)]
    result = op.solve(op.Problem(jobs, [op.Oven("big", 100), op.Oven("small", 30)]), work=400_000, threads=1)
    assert op.check(result.problem, result.plan, "run-time then splits").values == [32, 0]


def test_tidying_with_fixed_work_repeats_exactly():
    first, again = (op.solve(short_and_long(), work=30_000, threads=2, seed=4) for _ in range(2))
    assert first.plan == again.plan


def test_a_later_goal_that_needs_due_dates_says_so():
    with pytest.raises(op.InputError, match="needs due dates"):
        op.solve(op.Problem([op.Job("A", 1)], [op.Oven("1", 1)]), "makespan then tardiness")


def test_the_method_that_improved_a_later_goal_is_named_too():
    jobs = [op.Job(str(due), hours, due, release=due % 2) for due, hours in enumerate((1, 1, 9, 9), 90)]
    result = op.solve(op.Problem(jobs, [op.Oven("1", 2)]), time_limit=60)
    assert re.fullmatch("due-date loading.*; then .* for the later goals", result.method)
