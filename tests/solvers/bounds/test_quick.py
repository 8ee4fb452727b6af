import subprocess
import sys

import pytest
from hypothesis import assume, given, settings

from ovenplan.model import Batch, Changeover, Job, Objective, Oven, Problem
from ovenplan.solvers.bounds import quick
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import optimum
from tests.strategies import objectives, problems


def bound(jobs, ovens, objective, **plant):
    instance = to_instance(Problem(jobs, ovens, **plant), Objective(objective))
    return instance.value(quick(instance))


def alike(count, *values, **options):
    return [Job(f"J{index}", *values, **options) for index in range(count)]


@settings(max_examples=120)
@given(problems(), objectives())
def test_the_bound_is_never_above_the_optimum(problem, objective):
    instance = to_instance(problem, objective)
    floor, best = quick(instance), optimum(problem, objective)
    assume(best is not None)
    assert instance.value(floor) <= best


@settings(max_examples=80)
@given(problems(max_jobs=1, max_pieces=1, rules=("windows", "staffed", "max-durations", "releases")))
def test_one_job_is_bounded_exactly(problem):
    objective = Objective("tardiness + late-jobs + makespan + max-lateness + weighted-completion + run-time")
    instance, best = to_instance(problem, objective), optimum(problem, objective)
    assume(best is not None)
    assert instance.value(quick(instance)) == best


def test_run_time_counts_the_batches_that_the_long_jobs_need():
    jobs = [Job(f"J{duration}", duration) for duration in (9, 8, 7, 3, 2)]
    assert bound(jobs, [Oven("A", 2)], "run-time") == 9 + 7 + 2


def test_jobs_over_half_an_oven_need_a_batch_each():
    assert bound(alike(5, 2, size=6), [Oven("A", 10)], "run-time") == 10


def test_every_recipe_pays_for_one_changeover():
    jobs = [Job("a", 1, recipe="A"), Job("b", 1, recipe="B"), Job("c", 1, recipe="C")]
    changeovers = [Changeover(x, y, cost=4) for x in "ABC" for y in "ABC" if x != y]
    assert bound(jobs, [Oven("O", 1, start_recipe="A")], "changeover-cost", changeovers=changeovers) == 8


def test_jobs_that_do_not_all_fit_before_their_due_date_are_late():
    assert bound(alike(7, 5, 10), [Oven("A", 2)], "late-jobs") == 3


def test_jobs_that_must_wait_for_each_other_are_tardy():
    assert bound(alike(3, 5, 5), [Oven("A", 1)], "tardiness") == 15


def test_a_small_oven_counts_for_less_than_a_large_one():
    assert bound(alike(50, 1), [Oven("A", 4), Oven("B", 1)], "makespan") == 10


def test_an_oven_without_staff_offers_only_the_batch_left_in_it():
    oven = Oven("A", 1, staffed=[(0, 4), (100, None)])
    assert bound(alike(5, 2), [oven], "makespan") == 104


def test_late_releases_crowd_the_end():
    jobs = [Job("early", 1, 50), *alike(3, 2, 21, release=20)]
    assert bound(jobs, [Oven("A", 1)], "max-lateness") == 5


def test_a_split_order_takes_several_loads():
    ovens = [Oven("A", 4), Oven("B", 1)]
    assert bound([Job("order", 3, 0, quantity=11)], ovens, "tardiness") == 9


def test_a_job_waits_if_the_changeover_to_a_fixed_batch_would_not_fit():
    jobs = [Job("long", 8, 8, recipe="A"), Job("pinned", 5, recipe="B")]
    plant = {"changeovers": [Changeover("A", "B", 3)], "fixed": [Batch("O", 10, 15, ["pinned"])]}
    assert bound(jobs, [Oven("O", 1)], "tardiness", **plant) == 15


def test_a_problem_whose_jobs_are_all_fixed_costs_what_it_costs():
    fixed = [Batch("A", 2, 7, ["J0"])]
    assert bound(alike(1, 5, 4), [Oven("A", 1)], "tardiness + makespan + run-time", fixed=fixed) == 3 + 7 + 5


@pytest.mark.parametrize(("objective", "best"), [("makespan", 2), ("tardiness", 3), ("run-time", 2)])
def test_numbers_past_64_bits_stay_exact(objective, best):
    long = 10**30 + 1
    assert bound(alike(2, long, 0, deadline=9 * long + 1), [Oven("A", 1)], objective) == best * long


def test_the_quick_bound_needs_no_numpy():
    code = "import sys, ovenplan.solvers.bounds; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
