from dataclasses import replace

import pytest
from hypothesis import assume, given, settings

from ovenplan import Batch, Changeover, Job, Oven, Problem, check, reports
from tests.brute_force import best_plan, optimum
from tests.reports.cases import long_list, result_of
from tests.strategies import LOAD_RULES, RULES, problems


def about(job, batch, others=(), before=(), oven=None, **rules):
    problem = Problem([job, *others], [oven or Oven("1", 2)], **rules)
    result = result_of(problem, [*before, batch])
    assert check(problem, result.plan).valid
    return next(late for late in reports.why_late(result) if late.job == job.name)


def test_a_job_longer_than_its_time_is_late_even_alone():
    late = about(Job("A", 5, due=3), Batch("1", 0, 5, "A"))
    assert (late.causes, late.unavoidable) == (("alone",), 2)
    assert late.reason == "It would be late even alone, by 2: it needs 5 in the oven."


def test_an_overdue_job_is_called_overdue():
    assert "overdue" in about(Job("A", 5, due=-3), Batch("1", 0, 5, "A")).reason


def test_a_late_release_is_named():
    late = about(Job("A", 2, due=5, release=4), Batch("1", 4, 6, "A"))
    assert late.causes == ("alone", "release")
    assert "release at 4" in late.reason


@pytest.mark.parametrize("hours", ["windows", "staffed"])
def test_waiting_for_opening_hours_is_named(hours):
    late = about(Job("A", 2, due=5), Batch("1", 10, 12, "A"), oven=Oven("1", 1, **{hours: [(10, 20)]}))
    assert (late.causes, late.unavoidable) == (("alone", "hours"), 7)


def test_an_order_of_several_oven_loads_is_late_even_alone():
    first = Batch("1", 0, 2, "A", {"A": 2})
    late = about(Job("A", 2, due=3, quantity=3), Batch("1", 2, 4, "A", {"A": 1}), before=[first])
    assert (late.unavoidable, late.batch) == (1, 2)
    assert "several batches" in late.reason


def test_only_batches_after_the_release_kept_a_job_waiting():
    before = [Batch("1", 0, 2, "X"), Batch("1", 2, 4, "Y"), Batch("1", 4, 6, "Z")]
    late = about(Job("A", 1, due=5, release=2), Batch("1", 6, 7, "A"), [Job(n, 2) for n in "XYZ"], before)
    assert late.reason == "It waited for its release at 2. The oven was busy with batches 2 and 3."


def test_an_oven_that_closed_after_the_batch_before_is_named():
    oven = Oven("1", 1, windows=[(0, 3), (10, 20)])
    late = about(Job("A", 2, due=5), Batch("1", 10, 12, "A"), [Job("X", 2)], [Batch("1", 0, 2, "X")], oven)
    assert late.causes == ("busy", "hours")
    assert "waited 8 for" in late.reason


@pytest.mark.parametrize(
    ("other", "batch", "words"),
    [
        (Job("B", 9), Batch("1", 0, 9, ["A", "B"]), '"B", which needs 9'),
        (Job("B", 2, release=7), Batch("1", 7, 9, ["A", "B"]), '"B", released at 7'),
    ],
)
def test_a_companion_that_holds_the_batch_up_is_named(other, batch, words):
    late = about(Job("A", 2, due=5), batch, [other])
    assert late.causes == ("shared",)
    assert words in late.reason


def test_a_first_changeover_is_named():
    oven, changeovers = Oven("1", 1, start_recipe="cold"), [Changeover("cold", "hot", 4)]
    late = about(Job("A", 2, due=5, recipe="hot"), Batch("1", 4, 6, "A"), oven=oven, changeovers=changeovers)
    assert late.causes == ("changeover",)


def test_a_fixed_batch_is_named():
    batch = Batch("1", 8, 10, "A")
    assert about(Job("A", 2, due=5), batch, fixed=[batch]).causes == ("fixed",)


def test_no_reason_is_made_up_for_idle_time():
    assert about(Job("A", 2, due=5), Batch("1", 8, 10, "A")).causes == ()


def test_the_latest_come_first_and_long_queues_are_summed_up():
    late = reports.why_late(long_list(40))
    assert [one.late_by for one in late] == sorted((one.late_by for one in late), reverse=True)
    assert "9 batches, from batch 1 to batch 9" in late[0].reason


@settings(max_examples=120)
@given(problems(3, rules=RULES + LOAD_RULES))
def test_no_plan_beats_what_is_called_unavoidable(problem):
    plan = best_plan(problem, "makespan")
    assume(plan is not None)
    for late in reports.why_late(result_of(problem, plan.batches)):
        only = [replace(job, weight=int(job.name == late.job)) for job in problem.jobs]
        assert late.unavoidable <= optimum(replace(problem, jobs=only), "weighted-tardiness")
