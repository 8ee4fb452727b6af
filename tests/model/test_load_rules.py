"""The checker on limits, recipes by oven, handling and longest waits."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

from ovenplan.model import Changeover, Job, Limit, Oven, Plan, Problem, Recipe, check
from ovenplan.model.checker import check_fixed
from tests.model.test_checker import at, rules
from tests.restated import Rules
from tests.strategies import LOAD_RULES, problems

OVENS = [Oven("1", 9), Oven("2", 9)]
TOGETHER, APART = [at(0, 4, "AB")], [at(0, 4), at(4, 8, "B")]
RED = Job("A", recipe="red")
SLOW_IN_2 = [Recipe("red", 4, ovens="1"), Recipe("red", 6, max_duration=7, ovens="2")]


def having(*amounts, **more):
    return [Job(name, 4, extra={"x": amount}, **more) for name, amount in zip("ABC", amounts, strict=False)]


def handled(**more):
    return {"ovens": [Oven("1", 9, handling=2, **more)]}


# For each rule: the problem, a plan that just keeps it, and a plan that breaks it alone.
CASES = [
    ("limit-total", having("2", "3.1"), {"limits": [Limit("x", 5)]}, APART, TOGETHER),
    (
        "limit-total",
        having("0.1", "0.2", "1/1000"),
        {"limits": [Limit("x", 0.3)]},
        [at(0, 4, "AB"), at(4, 8, "C")],
        [at(0, 4, "ABC")],
    ),
    (
        "limit-total",
        having("2", quantity=3),
        {"limits": [Limit("x", 4)]},
        [at(0, 4, A=2), at(4, 8, A=1)],
        [at(0, 4)],
    ),
    ("limit-total", having("0", "0"), {"limits": [Limit("pieces", 1), Limit("x", 0)]}, APART, TOGETHER),
    ("limit-total", having("1", "1", weight=3), {"limits": [Limit("weight", 5)]}, APART, TOGETHER),
    (
        "limit-total",
        having("2", "3"),
        {"limits": [Limit("x", 5, oven="2"), Limit("x", 4)]},
        [at(0, 4, "AB", "2")],
        TOGETHER,
    ),
    (
        "limit-each",
        having("3", quantity=2),
        {"limits": [Limit("x", each=3), Limit("x", each=2, oven="1")]},
        [at(0, 4, oven="2")],
        [at(0, 4)],
    ),
    (
        "limit-spread",
        having("-5", "5", "6"),
        {"limits": [Limit("x", spread=10)]},
        [at(0, 4, "AB"), at(4, 8, "C")],
        [at(0, 4, "ABC")],
    ),
    # A figure for one oven overrides only the same figure.
    (
        "limit-spread",
        having("1", "2"),
        {"limits": [Limit("x", 2, spread=0), Limit("x", 9, oven="1")]},
        APART,
        TOGETHER,
    ),
    ("limit-spread", [Job("A", 4), Job("B", 2)], {"limits": [Limit("duration", spread=1)]}, APART, TOGETHER),
    (
        "split",
        having("2", quantity=2),
        {"limits": [Limit("x", 2, oven="1")]},
        [at(0, 4, oven="2")],
        [at(0, 4, A=1), at(4, 8, A=1)],
    ),
    ("oven", [RED], {"recipes": [Recipe("red", 4, ovens="2")]}, [at(0, 4, oven="2")], [at(0, 4)]),
    (
        "oven",
        [Job("A", 4, recipe="red", ovens=["1", "2"])],
        {"recipes": [Recipe("red", ovens="2")]},
        [at(0, 4, oven="2")],
        [at(0, 4)],
    ),
    ("duration", [RED], {"recipes": SLOW_IN_2}, [at(0, 4)], [at(0, 5, oven="2")]),
    ("duration", [RED], {"recipes": [Recipe("red", 4), SLOW_IN_2[1]]}, [at(0, 4)], [at(0, 5, oven="2")]),
    ("duration", [replace(RED, duration=5)], {"recipes": SLOW_IN_2}, [at(0, 5, oven="2")], [at(0, 4)]),
    ("max-duration", [RED], {"recipes": SLOW_IN_2}, [at(0, 8)], [at(0, 8, oven="2")]),
    (
        "max-duration",
        [RED],
        {"recipes": [Recipe("red", 4, max_duration=6), Recipe("red", 5, ovens="1")]},
        [at(0, 6)],
        [at(0, 7)],
    ),
    ("changeover", having("1"), handled(), [at(2, 6)], [at(1, 5)]),
    ("changeover", having("1", "1"), handled(), [at(2, 6), at(8, 12, "B")], [at(2, 6), at(7, 11, "B")]),
    (
        "changeover",
        [Job("A", 4, recipe="red")],
        {**handled(start_recipe="blue"), "changeovers": [Changeover("blue", "red", 3)]},
        [at(5, 9)],
        [at(4, 8)],
    ),
    ("changeover-window", having("1"), handled(windows=[(5, None)]), [at(7, 11)], [at(6, 10)]),
    ("max-wait", [Job("A", 4, release=2, max_wait=3)], {}, [at(5, 9)], [at(6, 10)]),
    ("max-wait", [Job("A", 4, max_wait=0)], {"start": 7}, [at(7, 11)], [at(8, 12)]),
    ("max-wait", [Job("A", 4, release=-2, max_wait=3)], {}, [at(1, 5)], [at(2, 6)]),
    (
        "max-wait",
        [Job("A", 4, quantity=2, split=True, max_wait=4)],
        {},
        [at(0, 4, A=1), at(4, 8, A=1)],
        [at(0, 4, A=1), at(5, 9, A=1)],
    ),
]


@pytest.mark.parametrize(("rule", "jobs", "problem", "kept", "broken"), CASES, ids=[c[0] for c in CASES])
def test_each_rule_fails_the_plan_that_breaks_it_and_no_other(rule, jobs, problem, kept, broken):
    problem = {"ovens": OVENS} | problem
    assert rules(jobs, kept, **problem) == []
    assert rules(jobs, broken, **problem) == [rule]


def test_handling_needs_no_staff_may_precede_the_release_and_is_no_changeover_time():
    problem = Problem([Job("A", 4, release=2)], **handled(staffed=[(2, 6)]))
    verdict = check(problem, Plan([at(2, 6)]), "changeover-time then run-time")
    assert (verdict.valid, verdict.values) == (True, [0, 4])


def test_run_time_is_that_of_the_oven_used():
    problem = Problem([RED], [OVENS[0], Oven("2", 9, staffed=[(0, 5), (7, 9)])], recipes=SLOW_IN_2)
    assert check(problem, Plan([at(0, 7, oven="2")]), "run-time").value == 6


def test_a_fixed_batch_keeps_the_limits_unless_it_is_a_fact():
    problem = Problem(having("2", "3"), OVENS, limits=[Limit("x", 4)], fixed=TOGETHER)
    assert [fault.rule for fault in check_fixed(problem)] == ["limit-total"]
    assert check_fixed(replace(problem, start=1)) == []


def test_a_broken_limit_names_its_column_the_figures_and_the_jobs():
    problem = Problem(having("1.5", "3"), OVENS, limits=[Limit("x", 4, each=2)])
    total, each = check(problem, Plan(TOGETHER)).violations
    assert (total.jobs, each.jobs) == (("A", "B"), ("B",))
    assert 'has a total of 4.5 in "x", over the limit of 4' in total.message
    assert 'holds "B", with a piece of 3 in "x", over the limit of 2' in each.message


def test_a_column_of_the_users_own_wins_over_a_built_in_one():
    job = Job("A", 4, weight=7, extra={"weight": "1/3"})
    problem = Problem([job], OVENS, limits=[Limit("weight", 1)])
    assert problem.load_rules.amount(job, "weight") == Fraction(1, 3)


def test_the_shortest_duration_is_one_that_some_oven_has():
    problem = Problem([RED], OVENS, recipes=[Recipe("red", 1), *SLOW_IN_2])
    assert problem.load_rules.shortest(RED) == 4


@settings(max_examples=60)
@given(problems(3, max_ovens=3, max_pieces=8, always=(*LOAD_RULES, "quantities")))
def test_the_model_agrees_with_the_restated_rules_on_what_fits_and_may_be_split(problem):
    restated = Rules(problem)
    for visit, job in zip(restated.visits, problem.jobs, strict=True):
        assert problem.may_split(job) == (job.quantity > 1 and restated.may_split(visit))
        for oven in problem.ovens:
            fitting = [restated.durations(oven, [(visit, n + 1)]) for n in range(job.quantity)]
            assert problem.load_rules.most_pieces(job, oven) == sum(map(bool, fitting))
            assert fitting[0] in (None, problem.load_rules.durations(job, oven.name))
