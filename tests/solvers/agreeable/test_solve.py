from dataclasses import replace

import pytest
from hypothesis import given, settings

import ovenplan as op
from ovenplan import generate
from ovenplan.solvers import agreeable
from ovenplan.solvers.agreeable import engine, late_jobs, tardiness
from tests.solvers.agreeable.lists import JobList, job_lists, optimum, value_and_bound

OBJECTIVES = ["tardiness", "late-jobs", "weighted-late-jobs", "max-lateness", "makespan"]


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(late_jobs, "_PLAIN_JOBS", 0)
    monkeypatch.setattr(late_jobs, "_REFINE_FROM_JOBS", 0)
    monkeypatch.setattr(tardiness, "_PLAIN_JOBS", 0)
    monkeypatch.setattr(tardiness, "_PLAIN_SEATS", 0)


def assert_proves_optimum(jobs, objective):
    best = optimum(jobs, objective)
    assert value_and_bound(jobs.problem(), objective) == (best, best)


@pytest.mark.parametrize("objective", OBJECTIVES)
@given(job_lists())
def test_proves_the_optimum(objective, jobs):
    assert_proves_optimum(jobs, objective)


@pytest.mark.parametrize("objective", ["tardiness", "weighted-late-jobs"])
@given(jobs=job_lists())
def test_compiled_code_proves_the_optimum(compiled, objective, jobs):
    assert_proves_optimum(jobs, objective)


@pytest.mark.parametrize("unit", [10**9, 2**44, 2**57, 10**150], ids=lambda unit: f"{unit.bit_length()} bits")
@pytest.mark.parametrize("objective", ["tardiness", "weighted-late-jobs", "max-lateness"])
def test_long_times_do_not_overflow(compiled, objective, unit):
    @settings(max_examples=20)
    @given(job_lists(max_jobs=6, unit=unit))
    def proves(jobs):
        assert_proves_optimum(jobs, objective)

    proves()


@pytest.mark.parametrize("unit", [2**43, 2**60, 10**150], ids=lambda unit: f"{unit.bit_length()} bits")
@settings(max_examples=20)
@given(jobs=job_lists(max_jobs=6))
def test_great_weights_do_not_overflow(compiled, unit, jobs):
    weights = tuple(unit * weight + 1 for weight in jobs.weights)
    assert_proves_optimum(jobs._replace(weights=weights), "weighted-late-jobs")


@pytest.mark.parametrize("objective", OBJECTIVES)
@settings(max_examples=40)
@given(job_lists(max_jobs=6))
def test_no_time_still_gives_a_plan_and_a_true_bound(objective, jobs):
    value, bound = value_and_bound(jobs.problem(), objective, seconds=0)
    assert bound <= optimum(jobs, objective) <= value


@pytest.mark.parametrize("objective", ["tardiness", "weighted-late-jobs"])
def test_lack_of_memory_leaves_a_plan_and_a_true_bound(monkeypatch, objective):
    problem = generate.random_problem(25, capacity=3)
    best, _ = value_and_bound(problem, objective)
    monkeypatch.setattr(engine, "_MOST_PLAIN_CELLS", 100)
    value, bound = value_and_bound(problem, objective)
    assert bound < best <= value


@pytest.mark.parametrize(
    ("jobs", "best"),
    [
        pytest.param(JobList((1, 2, 3, 4), (4, 4, 4, 5), 3), 1, id="out of order"),
        pytest.param(JobList((8, 8, 9, 11), (11, 12, 12, 12), 3), 7, id="not consecutive"),
        pytest.param(JobList((4, 9, 9, 11, 12, 13, 13), (3, 4, 10, 10, 11, 12, 14), 5), 45, id="two wait"),
        pytest.param(JobList((1, 3, 5, 5), (5, 5, 5, 5), 2), 5, id="two wait at capacity 2"),
    ],
)
def test_lists_that_defeat_the_shortcuts(jobs, best):
    assert optimum(jobs, "tardiness") == best
    assert value_and_bound(jobs.problem(), "tardiness") == (best, best)


@given(job_lists(max_jobs=8, capacities=[2], slack=True))
def test_capacity_2_under_the_slack_condition(jobs):
    assert_proves_optimum(jobs, "tardiness")


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("objective", "kind", "capacity"),
    [("tardiness", "slack", 2), ("weighted-late-jobs", "agreeable", 5), ("late-jobs", "agreeable", 3)],
)
def test_fast_methods_match_the_printed_ones_on_longer_lists(compiled, objective, kind, capacity, seed):
    spread = 0.2 + seed / 8
    problem = generate.random_problem(
        70, capacity=capacity, kind=kind, seed=seed, max_duration=25, due_spread=spread
    )
    printed = value_and_bound(problem, objective, agreeable.solve_as_published)
    assert value_and_bound(problem, objective) == printed


@pytest.mark.parametrize("capacity", range(2, 9))
@pytest.mark.parametrize("spread", [0, 0.4, 0.9])
def test_thirty_jobs_are_proven(compiled, capacity, spread):
    problem = generate.random_problem(30, capacity=capacity, seed=capacity, due_spread=spread)
    value, bound = value_and_bound(problem, "tardiness")
    assert value == bound


def test_the_unit_of_time_does_not_change_the_late_weight():
    hours = generate.random_problem(600, capacity=6)
    # The odd second keeps the solver from scaling back to hours, and can make no late job on time.
    jobs = [replace(job, duration=3600 * job.duration, due=3600 * job.due + 1) for job in hours.jobs]
    value, bound = value_and_bound(replace(hours, jobs=jobs), "weighted-late-jobs")
    assert (value, bound) == value_and_bound(hours, "weighted-late-jobs") == (value, value)


def test_the_result_names_one_method():
    result = op.solve(JobList((8, 8, 9, 11), (11, 12, 12, 12), 3).problem())
    assert (result.status, result.value, result.method) == ("optimal", 7, "agreeable tardiness search")
