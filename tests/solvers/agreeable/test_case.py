from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

import ovenplan as op
from tests import brute_force, strategies
from tests.solvers.agreeable.lists import JobList, job_lists, optimum, value_and_bound

PLAIN = JobList((8, 8, 9, 11), (11, 12, 12, 12), 3).problem()  # Least tardiness 7.


def with_jobs(capacity=3, **fields):
    return op.Problem([replace(job, **fields) for job in PLAIN.jobs], [op.Oven("1", capacity)])


def with_extra(job):
    return replace(PLAIN, jobs=[*PLAIN.jobs, job])


def shifted(by):
    return [replace(job, due=job.due + by) for job in PLAIN.jobs]


@pytest.mark.parametrize(
    ("problem", "best"),
    [
        pytest.param(with_jobs(weight="2.5"), Fraction(35, 2), id="equal weights"),
        pytest.param(with_jobs(capacity=35, size=10), 7, id="equal sizes"),
        pytest.param(with_jobs(capacity=35, size=5, quantity=2), 7, id="equal orders"),
        pytest.param(with_jobs(recipe="A"), 7, id="one recipe"),
        pytest.param(with_jobs(max_duration=11), 7, id="loose maximum duration"),
        pytest.param(replace(PLAIN, jobs=shifted(100), start=100), 7, id="late start"),
        pytest.param(
            replace(PLAIN, jobs=[replace(job, release=5) for job in shifted(5)]), 7, id="one release"
        ),
        pytest.param(with_extra(op.Job("X", 1)), 7, id="short job without a due date"),
        pytest.param(with_extra(op.Job("X", 50, 0, weight=0)), 7, id="job without weight"),
        pytest.param(with_extra(op.Job("X", 1, 1000)), 7, id="short job that cannot be late"),
        pytest.param(with_extra(op.Job("X", 0, -3)), 10, id="overdue job of no length"),
        pytest.param(
            replace(with_extra(op.Job("X", 6, -2)), fixed=[op.Batch("1", -6, 0, ["X"])]),
            9,
            id="finished batch",
        ),
    ],
)
def test_disguised_lists_are_recognised(problem, best):
    assert value_and_bound(problem, "weighted-tardiness") == (best, best)


@pytest.mark.parametrize(
    "problem",
    [
        pytest.param(with_extra(op.Job("X", 1, 13)), id="not agreeable"),
        pytest.param(with_extra(op.Job("X", 12, 13, weight=2)), id="unequal weights"),
        pytest.param(with_extra(op.Job("X", 12, 13, size=2)), id="unequal sizes"),
        pytest.param(with_extra(op.Job("X", 12, 13, release=1)), id="release"),
        pytest.param(with_extra(op.Job("X", 12, 13, deadline=20)), id="deadline"),
        pytest.param(with_extra(op.Job("X", 12, 13, recipe="A")), id="two recipes"),
        pytest.param(with_extra(op.Job("X", 1, 2, max_duration=2)), id="maximum duration"),
        pytest.param(with_jobs(quantity=2, split=True), id="split orders"),
        pytest.param(with_jobs(size=4), id="too large"),
        pytest.param(replace(PLAIN, ovens=[op.Oven("1", 3), op.Oven("2", 3)]), id="two ovens"),
        pytest.param(replace(PLAIN, ovens=[op.Oven("1", 3, min_load=2)]), id="minimum load"),
        pytest.param(replace(PLAIN, ovens=[op.Oven("1", 3, windows=[(0, 15), (20, None)])]), id="windows"),
        pytest.param(
            replace(with_jobs(recipe="A"), changeovers=[op.Changeover("A", "A", 1)]), id="changeover"
        ),
    ],
)
def test_other_problems_are_passed_over(problem):
    assert value_and_bound(problem, "weighted-tardiness") is None


def test_makespan_needs_no_agreeable_list():
    assert value_and_bound(JobList((1, 5, 9), (30, 20, 10), 2).problem(), "makespan") == (10, 10)


def test_jobs_that_cannot_be_late_are_not_pushed_past_their_due_dates_by_weightless_ones():
    jobs = JobList((3, 6, 6, 11, 12), (8, 9, 10, 19, 29), 1, (7, 0, 7, 0, 4))
    assert value_and_bound(jobs.problem(), "weighted-late-jobs") == (0, 0)


@settings(max_examples=40)
@given(job_lists(max_jobs=6))
def test_equal_weight_completion_time_is_tardiness_against_the_start(jobs):
    best = optimum(jobs._replace(dues=(0,) * len(jobs.dues)), "tardiness") + 5 * len(jobs.dues)
    problem = replace(jobs._replace(weights=()).problem(), start=5)
    assert value_and_bound(problem, "weighted-completion") == (best, best)


@settings(max_examples=120)
@given(strategies.problems(max_jobs=3, max_ovens=1), strategies.objectives())
def test_whatever_is_taken_from_any_mix_of_rules_is_solved_right(problem, objective):
    posted = value_and_bound(problem, objective)
    assert posted is None or posted == (brute_force.optimum(problem, objective),) * 2
