from dataclasses import replace

import pytest

from ovenplan import Batch, Job, Oven, Plan, Problem, check
from ovenplan.model import Limit, Recipe
from ovenplan.replanning import NewBatch, assess, move_job, replan, retime
from tests.replanning.test_again import QUICK, again, kinds, loads


def coil(name, kg, temp=100, duration=4):
    return Job(name, duration, due=99, extra={"kg": str(kg), "temp": str(temp)})


def test_a_batch_whose_handling_has_begun_stays():
    problem = Problem([Job("A", 4, due=7), Job("U", 1, due=0, weight=9)], [Oven("1", 1, handling=3)], start=1)
    result, changes = again(problem, Plan([Batch("1", 3, 7, "A")]))
    assert (loads(result.plan), changes.running) == ([(3, 7, ["A"]), (10, 11, ["U"])], 1)


@pytest.mark.parametrize("limit", [Limit("kg", 10), Limit("temp", spread=10)])
def test_a_new_job_joins_only_the_batch_whose_limits_leave_it_room(limit):
    saved = Plan([Batch("1", 0, 4, ["A", "B"]), Batch("1", 4, 8, ["C", "D"])])
    jobs = [coil("A", 4, 95), coil("B", 4, 105), coil("C", 3, 100), coil("D", 3, 105), coil("N", 4, 110)]
    result, changes = again(Problem(jobs, [Oven("1", 9)], limits=[limit]), saved)
    assert (loads(result.plan), kinds(changes)) == (
        [(0, 4, ["A", "B"]), (4, 8, ["C", "D", "N"])],
        {"N": "new"},
    )


def test_tidying_fills_a_batch_up_to_its_limits():
    saved = Plan([Batch("1", 0, 4, ["A", "B"]), Batch("1", 4, 13, ["C", "D"])])
    old = [coil("A", 3), coil("B", 3), coil("C", 3, duration=9), coil("D", 3)]
    jobs = [*old, coil("M", 4), coil("N", 4, duration=9), coil("O", 4, duration=9), coil("P", 6, duration=2)]
    result, _ = again(Problem(jobs, [Oven("1", 9)], limits=[Limit("kg", 10, each=6)]), saved)
    assert check(result.problem, result.plan, "run-time").value == 4 + 9 + 9


def test_a_job_that_left_the_list_needs_no_amount_and_a_gone_oven_changes_no_rule():
    jobs = [Job("N", recipe="gold", due=0, quantity=2, extra={"kg": "6"})]
    recipes = [Recipe("gold"), Recipe("gold", 3, ovens=["F"])]
    problem = Problem(jobs, [Oven("F", 4)], recipes=recipes, limits=[Limit("kg", 10, oven="F")], start=1)
    result, _ = again(problem, Plan([Batch("old", 0, 4, "A")]))
    assert loads(result.plan) == [(0, 4, ["A"]), (1, 4, ["N"]), (4, 7, ["N"])]


def test_a_job_that_left_the_list_may_have_run_longer_than_its_recipe_now_allows():
    before = Problem([Job("A", 9, due=0, recipe="gold")], [Oven("1", 1)])
    now = replace(
        before, jobs=[Job("N", due=0, recipe="gold")], recipes=[Recipe("gold", 2, max_duration=3)], start=1
    )
    result, _ = again(now, assess(before, Plan([Batch("1", 0, 9, "A")])))
    assert loads(result.plan) == [(0, 9, ["A"]), (9, 11, ["N"])]


@pytest.mark.parametrize(
    ("now", "sentence"),
    [
        (4, 'Job "B" had to go in by 3 (its longest wait), and it is now 4.'),
        (2, 'Job "B" has to go in by 3 (its longest wait), and no oven can take it before 6.'),
    ],
)
def test_a_longest_wait_that_has_run_out_is_named_and_the_job_may_wait(now, sentence):
    jobs, saved = (
        [Job("A", 6, due=9), Job("B", 1, due=9, release=0, max_wait=3)],
        Plan([Batch("1", 0, 6, "A")]),
    )
    problem = Problem(jobs, [Oven("1", 1)], start=now)
    refused = replan(problem, saved, **QUICK).result
    assert (refused.status, refused.reasons[0]) == ("infeasible", sentence)
    result, changes = again(replace(problem, jobs=[replace(job, may_wait=True) for job in jobs]), saved)
    assert (result.waiting, changes.notes) == (["B"], (f"{sentence} So it waits.",))


def test_a_moved_job_takes_the_new_ovens_time_and_handling():
    recipes = [Recipe("gold", 9, ovens=["1"]), Recipe("gold", 2, ovens=["2"])]
    ovens = [Oven("1", 1), Oven("2", 1, handling=1), Oven("3", 1)]
    problem, plan = Problem([Job("A", recipe="gold")], ovens, recipes=recipes), Plan([Batch("1", 0, 9, "A")])
    assert move_job(problem, plan, "A", NewBatch("2"), "makespan").plan == Plan([Batch("2", 1, 3, "A")])
    assert [fault.rule for fault in move_job(problem, plan, "A", NewBatch("3"), "makespan").broken] == [
        "oven"
    ]


def test_retiming_leaves_room_for_the_handling_of_a_pinned_batch():
    pinned = Batch("1", 5, 7, "B")
    problem = Problem([Job("A", 3), Job("B", 2)], [Oven("1", 1, handling=2)], fixed=[pinned])
    assert retime(problem, Plan([Batch("1", 0, 3, "A"), pinned])) == Plan([pinned, Batch("1", 9, 12, "A")])
