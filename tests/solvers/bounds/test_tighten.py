import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan.model import Batch, Changeover, Job, Objective, Oven, Problem
from ovenplan.solvers.bounds import quick, tighten
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import optimum
from tests.strategies import objectives, problems

AMPLE = 10**6


def tightened(problem, objective, *, with_plan=True):
    race = Race(to_instance(problem, Objective(objective)), AMPLE)
    schedule, valid = load_by_due_date(race.instance)
    if with_plan and valid:
        race.offer(schedule, "due-date loading")
    tighten(race)
    return race


def bounds(problem, objective):
    """The quick bound, and the tightened one."""
    race = tightened(problem, objective)
    return race.instance.value(quick(race.instance)), race.instance.value(race.bound)


def alike(count, *values, name="J", **options):
    return [Job(f"{name}{index}", *values, **options) for index in range(count)]


@settings(max_examples=80)
@given(problems(), objectives(), st.booleans())
def test_the_bound_lies_between_the_quick_one_and_the_optimum(problem, objective, with_plan):
    race, best = tightened(problem, objective, with_plan=with_plan), optimum(problem, objective)
    assume(best is not None)
    assert quick(race.instance) <= race.bound <= best / race.instance.cost_unit


@pytest.mark.parametrize("objective", ["run-time", "makespan", "max-lateness"])
def test_room_that_no_job_can_use_is_lost(objective):
    assert bounds(Problem(alike(12, 5, 0, size=4), [Oven("A", 11)]), objective) == (25, 30)


def test_jobs_whose_durations_cannot_meet_do_not_share_a_batch():
    jobs = [Job("short", 2, max_duration=3), Job("long", 5)]
    assert bounds(Problem(jobs, [Oven("A", 2)]), "run-time") == (5, 7)


def test_tardiness_counts_the_wait_for_a_whole_batch():
    assert bounds(Problem(alike(6, 5, 5, release=1), [Oven("A", 2)]), "tardiness")[1] == 2 * (1 + 6 + 11)


def test_a_changeover_can_make_a_job_late():
    jobs = [Job("a", 2, 5, recipe="A"), Job("b", 2, 5, recipe="B")]
    changeovers = [Changeover("A", "B", 3), Changeover("B", "A", 3)]
    problem = Problem(jobs, [Oven("O", 1, start_recipe="A")], changeovers=changeovers)
    assert bounds(problem, "late-jobs") == (0, 1)


def test_the_changeover_into_a_fixed_batch_takes_its_time():
    jobs = [*alike(2, 4, 10, recipe="A"), Job("pinned", 5, recipe="B")]
    plant = {"changeovers": [Changeover("A", "B", 3)], "fixed": [Batch("O", 10, 15, ["pinned"])]}
    assert bounds(Problem(jobs, [Oven("O", 1)], **plant), "late-jobs") == (0, 1)


def test_a_batch_with_a_maximum_duration_cannot_wait_for_staff():
    oven = Oven("A", 1, staffed=[(0, 3), (20, None)])
    assert bounds(Problem(alike(2, 2, 20, max_duration=4), [oven]), "late-jobs") == (0, 1)


def test_batches_cannot_all_follow_the_one_cheap_recipe():
    jobs = [Job("a", 1, recipe="A"), *alike(9, 1, recipe="B")]
    changeovers = [Changeover("B", "A", cost=5), Changeover("B", "B", cost=5)]
    problem = Problem(jobs, [Oven("O", 1, start_recipe="B")], changeovers=changeovers)
    assert bounds(problem, "changeover-cost") == (5, 45)


def test_a_list_too_long_for_prices_is_bounded_by_rents():
    jobs = [Job(f"J{index}", 1, index // 2, 1 + index % 3) for index in range(8200)]
    problem = Problem(jobs, [Oven("A", 1)])
    race = tightened(problem, "weighted-tardiness")
    assert quick(race.instance) < race.bound <= race.best.cost


@pytest.mark.parametrize("objective", ["run-time", "makespan", "tardiness", "late-jobs + run-time"])
def test_huge_numbers_are_rounded_the_safe_way(objective):
    long, wide = 10**190 + 1, 10**30 + 1
    jobs = [Job(f"J{index}", long + index, long + 2, size=4 * wide + index) for index in range(4)]
    problem = Problem(jobs, [Oven("A", 11 * wide)])
    best = optimum(problem, objective)
    assert best * 8 // 10 <= bounds(problem, objective)[1] <= best


def test_the_climb_ends_although_a_job_that_fits_no_oven_has_no_highest_price():
    jobs = [Job("huge", 3, 0, size=9), *alike(3, 2, 0)]
    race = tightened(Problem(jobs, [Oven("A", 2)]), "tardiness + run-time")
    assert not race.over()


def test_a_race_that_is_over_is_left_alone():
    race = Race(to_instance(Problem(alike(3, 5, 0), [Oven("A", 1)]), Objective("tardiness")), 0)
    tighten(race)
    assert race.bound is None
