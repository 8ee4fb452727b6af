from dataclasses import replace
from datetime import datetime

import pytest

from ovenplan import Batch, Changeover, Clock, InputError, Job, Oven, Plan, Problem, check
from ovenplan.model.checker import check_fixed

A, B = Job("A", 4), Job("B", 3)
OVEN = Oven("1", 2)
RED, BLUE = Job("A", 4, recipe="red"), Job("B", 3, recipe="blue")
RED_TO_BLUE = [Changeover("red", "blue", 2)]


def rules(jobs, batches, ovens=(OVEN,), **problem):
    verdict = check(Problem(jobs, ovens, **problem), Plan(batches))
    assert verdict.valid == bool(verdict) == (not verdict.violations)
    return [violation.rule for violation in verdict.violations]


def at(start, end, jobs="A", oven="1", **pieces):
    return Batch(oven, start, end, list(jobs), pieces)


# For each rule: the problem, a plan that just keeps it, and a plan that breaks it alone.
CASES = [
    ("unknown-oven", [A], {}, [at(0, 4)], [at(0, 4, oven="2")]),
    ("unknown-job", [A], {}, [at(0, 4)], [at(0, 4, "AZ")]),
    ("empty", [A], {}, [at(0, 4)], [at(0, 4), at(4, 5, "")]),
    ("missing", [A, B], {}, [at(0, 4, "AB")], [at(0, 4)]),
    ("missing", [Job("A", 4, quantity=3)], {}, [at(0, 4, A=2), at(4, 8, A=1)], [at(0, 4, A=2)]),
    ("repeated", [A], {}, [at(0, 4)], [at(0, 4), at(4, 8)]),
    ("repeated", [A], {}, [at(0, 4)], [at(0, 4, "AA")]),
    (
        "repeated",
        [Job("A", 4, quantity=3)],
        {},
        [at(0, 4, A=2), at(4, 8, A=1)],
        [at(0, 4, A=2), at(4, 8, A=2)],
    ),
    ("split", [Job("A", 4, quantity=2)], {}, [at(0, 4)], [at(0, 4, A=1), at(4, 8, A=1)]),
    ("fixed", [A], {"fixed": [at(1, 5)]}, [at(1, 5)], [at(0, 4)]),
    ("fixed", [A, B], {"fixed": [at(0, 4)]}, [at(0, 4), at(4, 7, "B")], [at(0, 4, "AB")]),
    ("overlap", [A, B], {}, [at(0, 4), at(4, 7, "B")], [at(0, 4), at("3.999", 7, "B")]),
    ("capacity", [A, Job("B", 3, size="1.1")], {}, [at(0, 4), at(4, 7, "B")], [at(0, 4, "AB")]),
    ("capacity", [Job("A", 4, quantity=3)], {}, [at(0, 4, A=2), at(4, 8, A=1)], [at(0, 4)]),
    (
        "min-load",
        [A, Job("B", 3, size=2)],
        {"ovens": [Oven("1", 3, min_load=2)]},
        [at(0, 4, "AB")],
        [at(0, 4), at(4, 7, "B")],
    ),
    ("recipe", [RED, BLUE], {}, [at(0, 4), at(4, 7, "B")], [at(0, 4, "AB")]),
    ("recipe", [RED, B], {}, [at(0, 4), at(4, 7, "B")], [at(0, 4, "AB")]),
    ("oven", [Job("A", 4, ovens="2")], {"ovens": [OVEN, Oven("2", 1)]}, [at(0, 4, oven="2")], [at(0, 4)]),
    ("duration", [A, B], {}, [at(0, 4, "AB")], [at(0, 3, "AB")]),
    ("duration", [A], {}, [at(0, 4)], [at(4, 0)]),
    ("max-duration", [Job("A", 4, max_duration=5)], {}, [at(0, 5)], [at(0, 6)]),
    ("release", [Job("A", 4, release=2)], {}, [at(2, 6)], [at(1, 6)]),
    ("deadline", [Job("A", 4, deadline=5)], {}, [at(1, 5)], [at(2, 6)]),
    ("window", [A], {"ovens": [Oven("1", 2, windows=[(2, 6)])]}, [at(2, 6)], [at(1, 5)]),
    ("window", [A], {"ovens": [Oven("1", 2, windows=[(2, 6)])]}, [at(2, 6)], [at(3, 7)]),
    ("window", [A], {"ovens": [Oven("1", 2, windows=[(0, 4), (4, None)])]}, [at(4, 8)], [at(2, 6)]),
    (
        "changeover-window",
        [BLUE],
        {"ovens": [Oven("1", 2, windows=[(5, None)], start_recipe="red")], "changeovers": RED_TO_BLUE},
        [at(7, 10, "B")],
        [at(6, 9, "B")],
    ),
    ("staffed", [A], {"ovens": [Oven("1", 2, staffed=[(1, 2), (5, 9)])]}, [at(1, 5)], [at(0, 5)]),
    ("staffed", [A], {"ovens": [Oven("1", 2, staffed=[(0, 2), (5, 9)])]}, [at(0, 5)], [at(0, 4)]),
    ("start", [A], {"start": 3}, [at(3, 7)], [at(2, 6)]),
    (
        "changeover",
        [RED, BLUE],
        {"changeovers": RED_TO_BLUE},
        [at(0, 4), at(6, 9, "B")],
        [at(0, 4), at(5, 8, "B")],
    ),
    (
        "changeover",
        [BLUE],
        {"ovens": [Oven("1", 2, start_recipe="red")], "changeovers": RED_TO_BLUE, "start": 1},
        [at(3, 6, "B")],
        [at(2, 5, "B")],
    ),
]


@pytest.mark.parametrize(("rule", "jobs", "problem", "kept", "broken"), CASES, ids=[c[0] for c in CASES])
def test_each_rule_fails_the_plan_that_breaks_it_and_no_other(rule, jobs, problem, kept, broken):
    assert rules(jobs, kept, **problem) == []
    assert rules(jobs, broken, **problem) == [rule]


def test_every_broken_rule_is_listed_at_once():
    jobs = [Job("A", 4, release=1, size=2), Job("B", 3, deadline=1), Job("C", 1)]
    assert sorted(rules(jobs, [at(0, 3, "AB")])) == ["capacity", "deadline", "duration", "missing", "release"]


def test_a_long_batch_overlaps_all_that_start_inside_it():
    assert rules([A, B, Job("C", 1)], [at(0, 20), at(1, 4, "B"), at(5, 6, "C")]) == ["overlap"] * 2


def test_batches_on_different_ovens_may_overlap():
    assert rules([A, B], [at(0, 4), at(0, 3, "B", "2")], [OVEN, Oven("2", 1)]) == []


def test_decimal_sizes_add_up_exactly():
    jobs = [Job("A", 1, size=0.1), Job("B", 1, size=0.2)]
    assert rules(jobs, [at(0, 1, "AB")], [Oven("1", 0.3)]) == []


def test_a_job_may_be_split_where_it_says_so():
    assert rules([Job("A", 4, quantity=2, split=True)], [at(0, 4, A=1), at(4, 8, A=1)]) == []


def test_a_changeover_needs_no_staff():
    oven = Oven("1", 2, staffed=[(5, 9)], start_recipe="red")
    assert rules([BLUE], [at(5, 8, "B")], [oven], changeovers=RED_TO_BLUE) == []


def test_a_fixed_batch_is_known_whatever_the_order_of_its_jobs():
    assert rules([A, B], [at(0, 4, "BA")], fixed=[at(0, 4, "AB")]) == []


def test_a_fixed_batch_that_began_before_the_start_is_a_fact():
    begun = at(-2, 1, "AB")
    assert rules([RED, BLUE], [begun], [Oven("1", 1, windows=[(5, 9)])], fixed=[begun]) == []


def test_even_a_fact_cannot_end_before_it_starts():
    assert rules([A], [at(-2, -3)], fixed=[at(-2, -3)]) == ["duration"]


def test_nothing_goes_before_a_batch_whose_changeover_has_begun():
    jobs, fixed = [BLUE, Job("C", 1)], at(1, 4, "B")
    problem = {"ovens": [Oven("1", 2, start_recipe="red")], "changeovers": RED_TO_BLUE, "fixed": [fixed]}
    assert rules(jobs, [fixed, at(4, 5, "C")], **problem) == []
    assert rules(jobs, [at(0, 1, "C"), fixed], **problem) == ["start"]


def test_fixed_batches_are_checked_apart_from_the_jobs_still_to_plan():
    problem = Problem([A, B], [OVEN], fixed=[at(0, 4)])
    assert check_fixed(problem) == []
    assert [fault.rule for fault in check_fixed(replace(problem, fixed=[at(0, 3)]))] == ["duration"]


def test_a_violation_names_the_batch_the_job_and_the_dates():
    problem = Problem([Job("A", 4, deadline=3)], [OVEN], clock=Clock("h", datetime(2027, 3, 1, 6)))
    (violation,) = check(problem, Plan([at(0, 4)])).violations
    assert (violation.batch, violation.jobs) == (at(0, 4), ("A",))
    assert str(violation) == (
        'The batch at 2027-03-01 06:00 on oven "1" ends at 2027-03-01 10:00, '
        'after the deadline of "A" at 2027-03-01 09:00.'
    )


def test_an_invalid_plan_still_has_a_value():
    verdict = check(Problem([Job("A", 4, due=1), B], [OVEN]), Plan([at(0, 4)]), "tardiness")
    assert (verdict.valid, verdict.value, verdict.objective) == (False, 3, "tardiness")


@pytest.mark.parametrize("plan", [None, [at(0, 4)], "plan.json"])
def test_only_a_plan_can_be_checked(plan):
    with pytest.raises(InputError, match="Expected a Plan"):
        check(Problem([A], [OVEN]), plan)
