from dataclasses import replace

import pytest
from hypothesis import given

import ovenplan as op
from ovenplan import generate
from ovenplan.solvers.agreeable import paper, solve_as_published
from ovenplan.solvers.agreeable.case import recognise
from tests.solvers.agreeable.lists import JobList, job_lists, optimum, race_for, value_and_bound


@given(job_lists(capacities=[2], slack=True))
def test_the_tardiness_recurrence_is_exact(jobs):
    best = optimum(jobs, "tardiness")
    assert value_and_bound(jobs.problem(), "tardiness", solve_as_published) == (best, best)


@pytest.mark.parametrize("objective", ["late-jobs", "weighted-late-jobs"])
@given(job_lists(max_jobs=6))
def test_the_late_jobs_recurrence_is_exact(objective, jobs):
    best = optimum(jobs, objective)
    assert value_and_bound(jobs.problem(), objective, solve_as_published) == (best, best)


def test_the_tardiness_recurrence_is_not_exact_without_the_slack_condition():
    jobs = JobList((1, 3, 5, 5), (5, 5, 5, 5), 2)
    race = race_for(jobs.problem(), "tardiness")
    assert paper.total_tardiness(race, recognise(race.instance))[0] == 6
    assert optimum(jobs, "tardiness") == 5


@pytest.mark.parametrize(
    ("jobs", "objective", "words"),
    [
        (
            JobList((1, 5, 2), (9, 8, 9), 2),
            "late-jobs",
            'agreeable.*"J3" takes 2 and is due at 9.*"J2" takes 5',
        ),
        (JobList((1, 5), (8, 9), 2), "tardiness", 'slack condition.*"J1" takes 1.*"J2" takes 5'),
        (JobList((1, 2, 3), (4, 5, 6), 3), "tardiness", "capacity of exactly 2"),
        (JobList((1, 2), (4, 5), 2, (1, 2)), "weighted-tardiness", 'equal weights.*"J1" and "J2"'),
        (JobList((1, 2), (4, 5), 2), "makespan", "not makespan"),
        (JobList((1, 2), (4, 5), 2), "weighted-completion", "not weighted-completion"),
        (JobList((1, 10**9), (4, 10**9), 2), "late-jobs", "limits are 100,000,000 cells"),
    ],
)
def test_a_refusal_says_why(jobs, objective, words):
    with pytest.raises(op.InputError, match=words):
        op.solve(jobs.problem(), objective, method="paper")


def test_a_refusal_names_a_job_with_a_further_rule():
    problem = JobList((1, 2), (4, 5), 2).problem()
    problem = replace(problem, jobs=[*problem.jobs, op.Job("X", 3, 6, deadline=7)])
    with pytest.raises(op.InputError, match='"X" has a deadline'):
        op.solve(problem, "late-jobs", method="paper")


def test_running_out_of_time_gives_a_plan_without_a_proof():
    result = op.solve(generate.random_problem(20), "late-jobs", method="paper", time_limit=0)
    assert result.status == "feasible"
    assert "did not finish" in result.method
