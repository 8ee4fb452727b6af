from dataclasses import replace

import pytest

from ovenplan import Batch, InputError, Job, Oven, Plan, Problem, solve
from ovenplan.replanning import OnTime, Payer, assess, cost_of_on_time, pin

QUICK = {"work": 2000, "threads": 1}
PROBLEM = Problem(
    [Job("A", 4, due=4, weight=7), Job("B", 2, due=3), Job("C", 1, due=50), Job("D", 1, due=0), Job("E", 1)],
    [Oven("1", 1)],
)
PLAN = Plan(
    Batch("1", start, end, job)
    for job, start, end in [("A", 0, 4), ("D", 4, 5), ("B", 5, 7), ("E", 20, 21), ("C", 30, 31)]
)
BEST = assess(PROBLEM, PLAN, lower_bound=9)


def test_the_cost_and_who_pays_it():
    answer = cost_of_on_time(BEST, "B", time_limit=600)  # The proof ends it.
    assert answer.after.plan.finishes() == {"B": 2, "A": 6, "D": 7, "E": 21, "C": 31}
    assert (answer.cost, answer.proven) == (12, True)
    assert answer.payers == (Payer("A", 0, 2), Payer("D", 5, 7))
    assert answer.lines() == [
        '"B" was 4 late. Getting it out on time costs 12: weighted-tardiness goes from 9 to 21.',
        "Both plans are proven best, so this cost is exact.",
        "It makes 2 other jobs late or later:",
        "  A: 2 late (was on time)",
        "  D: 7 late (was 5 late)",
    ]


def test_a_job_that_is_on_time_costs_nothing():
    answer = cost_of_on_time(BEST, "A")
    assert (answer.cost, answer.after.plan) == (0, PLAN)
    assert "already on time" in str(answer)


def test_a_job_that_cannot_be_on_time_gets_the_reason():
    answer = cost_of_on_time(BEST, "D", **QUICK)
    assert (answer.after.status, answer.cost, answer.payers) == ("infeasible", None, ())
    assert answer.lines()[0].startswith('No plan gets "D" out on time')
    assert '"D"' in answer.lines()[1]


@pytest.mark.parametrize(("now", "words"), [(0, "is pinned"), (6, "has already begun")])
def test_a_job_in_a_batch_that_must_stay_cannot_be_helped(now, words):
    problem = PROBLEM
    for batch in PLAN.batches[:3]:
        problem = pin(problem, batch)
    answer = cost_of_on_time(assess(replace(problem, start=now), PLAN), "B")
    assert answer.after.status == "infeasible"
    assert f"Its batch {words}, and ends at 7." in str(answer)


def unproven(before, after):
    results = (
        replace(BEST, status="feasible", value=value, lower_bound=bound) for value, bound in (before, after)
    )
    return OnTime("B", *results)


def test_without_proofs_the_cost_is_given_with_its_range():
    answer = unproven((10, 7), (20, 14))
    assert (answer.cost, answer.proven) == (10, False)
    assert "not both proven best: between the best plans, the cost is from 4 to 13." in str(answer)
    assert "may be more or less" in str(unproven((10, None), (20, 14)))


def test_a_better_plan_is_not_sold_as_a_negative_cost():
    assert "costs nothing, as a better plan turned up" in str(unproven((10, 7), (9, 7)))


def test_finding_no_plan_is_not_called_a_proof():
    answer = OnTime("B", BEST, replace(BEST, status="unknown", plan=None, value=None))
    assert not answer.proven
    assert "but one may exist" in str(answer)


@pytest.mark.parametrize(
    ("result", "job", "words"),
    [
        (BEST, "BB", 'no job "BB". Did you mean "B"'),
        (BEST, "E", "has no due date"),
        (assess(PROBLEM, Plan([])), "B", "needs a result with a valid plan"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(result, job, words):
    with pytest.raises(InputError, match=words):
        cost_of_on_time(result, job)


def test_getting_a_waiting_order_out_names_the_one_that_waits_instead():
    jobs = [
        Job(name, 4, 4, weight, deadline=4, may_wait=True) for name, weight in (("light", 1), ("heavy", 5))
    ]
    answer = cost_of_on_time(solve(Problem(jobs, [Oven("F", 1)])), "light")
    assert answer.after.waiting == ["heavy"]
    assert answer.lines()[1] == 'These orders then wait: "heavy".'
