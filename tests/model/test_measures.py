from fractions import Fraction

import pytest

from ovenplan import Batch, Changeover, Job, Oven, Plan, Problem, check
from ovenplan.model.objective import TERMS

PROBLEM = Problem(
    [
        Job("A", 4, due=2, weight=3, recipe="red"),  # Out at 5: 3 late.
        Job("B", 3, due=5, weight=7, recipe="red"),  # Out at 5: just on time.
        Job("C", 2, due="9.5", weight=2, quantity=3, recipe="blue"),  # Out at 9 and 11: 1.5 late.
        Job("D", 6, weight=0),  # Out at 12, and never late.
    ],
    [Oven("1", 2, start_recipe="blue"), Oven("2", 2)],
    changeovers=[Changeover("blue", "red", 1, 10), Changeover("red", "blue", 2, 25)],
)
PLAN = Plan(
    [
        Batch("1", 1, 5, ["A", "B"]),
        Batch("1", 7, 9, ["C"], {"C": 2}),
        Batch("1", 9, 11, ["C"], {"C": 1}),
        Batch("2", 6, 12, ["D"]),
    ]
)
VALUES = {
    "tardiness": 3 + Fraction(3, 2),
    "weighted-tardiness": 3 * 3 + 3,
    "late-jobs": 2,
    "weighted-late-jobs": 3 + 2,
    "max-lateness": 3,
    "makespan": 12,
    "weighted-completion": 3 * 5 + 7 * 5 + 2 * 11,
    "run-time": 4 + 2 + 2 + 6,
    "changeover-time": 1 + 2,
    "changeover-cost": 10 + 25,
    "batches": 4,
    "splits": 1,
}


@pytest.mark.parametrize("term", TERMS)
def test_each_term_follows_its_formula(term):
    verdict = check(PROBLEM, PLAN, term)
    assert verdict.valid
    assert verdict.value == VALUES[term]


def test_a_sum_weighs_its_terms_and_a_whole_value_is_an_int():
    value = check(PROBLEM, PLAN, "2*tardiness + 0.2*changeover-cost + makespan").value
    assert (value, type(value)) == (9 + 7 + 12, int)


def test_the_default_is_weighted_tardiness():
    assert check(PROBLEM, PLAN).value == VALUES["weighted-tardiness"]


def test_maximum_lateness_is_negative_when_all_are_early():
    problem = Problem([Job("A", 1, due=4), Job("B", 1, due=9)], [Oven("1", 2)])
    assert check(problem, Plan([Batch("1", 0, 1, ["A", "B"])]), "max-lateness").value == -3


def test_an_overdue_job_is_late_from_its_due_date():
    problem = Problem([Job("A", 1, due=-4)], [Oven("1", 1)])
    assert check(problem, Plan([Batch("1", 0, 1, ["A"])]), "tardiness").value == 5


@pytest.mark.parametrize(("end", "run_time"), [(8, 3), (10, 5)])
def test_waiting_for_staff_is_not_run_time_but_dawdling_is(end, run_time):
    problem = Problem([Job("A", 3)], [Oven("1", 1, staffed=[(0, 1), (8, 12)])])
    assert check(problem, Plan([Batch("1", 0, end, ["A"])]), "run-time").value == run_time


def test_an_ovens_own_changeover_overrides_the_common_one():
    problem = Problem(
        [Job("A", 1, recipe="red"), Job("B", 1, recipe="red")],
        [Oven("1", 1, start_recipe="red"), Oven("2", 1, start_recipe="red")],
        changeovers=[Changeover("red", "red", cost=1), Changeover("red", "red", cost=20, oven="2")],
    )
    plan = Plan([Batch("1", 0, 1, ["A"]), Batch("2", 0, 1, ["B"])])
    assert check(problem, plan, "changeover-cost").value == 21
