"""The checker and the measures on routes."""

from dataclasses import replace
from itertools import permutations, product

import pytest

from ovenplan.model import Batch, Job, Limit, Oven, Plan, Problem, Recipe, Step, check
from ovenplan.model.checker import check_fixed
from ovenplan.model.routes import transfers
from tests.model.test_checker import rules

OVENS = [Oven(name, 4) for name in "HTU"]


def order(name="A", first=None, second=None, **own):
    """Four hours of hardening, then two of tempering."""
    return Job(name, steps=[Step("hard", 4, **first or {}), Step("soft", 2, **second or {})], **own)


def hard(start, pieces=None, oven="H", length=4, step="1"):
    return Batch(oven, start, start + length, ["A"], pieces and {"A": pieces}, step and {"A": step})


def soft(start, pieces=None, oven="T", length=2, step="2"):
    return hard(start, pieces, oven, length, step)


def waiting(least=0, most=None, **own):
    return order(second={"min_wait": least, "max_wait": most}, **own)


SPLIT = {"quantity": 3, "split": True}
TWO_THEN_ONE = [hard(0, 2), hard(4, 1)]

# For each rule: the order, the problem, a plan that just keeps it, and a plan that breaks it alone.
CASES = [
    ("route", order(), {}, [hard(0), soft(4)], [hard(0), soft(3)]),
    ("route", order(), {}, [hard(0), soft(4, oven="H")], [soft(0, oven="H"), hard(2)]),
    ("min-wait", waiting(2), {}, [hard(0), soft(6)], [hard(0), soft(5)]),
    ("max-wait", waiting(2, 3), {}, [hard(0), soft(7)], [hard(0), soft(8)]),
    ("max-wait", waiting(0, 0), {}, [hard(0, length=5), soft(5)], [hard(0), soft(5)]),
    ("min-wait", waiting(2), {}, [hard(0), soft(6)], [hard(0, length=5), soft(6)]),
    # The first step waits from the release, or else from the plan's start.
    ("release", order(release=1), {}, [hard(1), soft(5)], [hard(0), soft(5)]),
    ("min-wait", order(first={"min_wait": 2}, release=1), {}, [hard(3), soft(7)], [hard(2), soft(7)]),
    ("min-wait", order(first={"min_wait": 2}), {"start": 1}, [hard(3), soft(7)], [hard(2), soft(7)]),
    (
        "max-wait",
        order(first={"min_wait": 1, "max_wait": 2}, release=1),
        {},
        [hard(3), soft(30)],
        [hard(4), soft(30)],
    ),
    ("max-wait", order(first={"max_wait": 5}, max_wait=2), {}, [hard(2), soft(30)], [hard(3), soft(30)]),
    ("deadline", order(deadline=7), {}, [hard(0), soft(5)], [hard(0), soft(6)]),
    # Each step has its own rules for a load.
    ("missing", order(), {}, [hard(0), soft(4)], [hard(0)]),
    ("duration", order(), {}, [hard(0), soft(4)], [hard(0, length=2), soft(4)]),
    ("max-duration", order(second={"max_duration": 2}), {}, [hard(0), soft(4)], [hard(0), soft(4, length=3)]),
    ("oven", order(second={"ovens": "T"}), {}, [hard(0, oven="U"), soft(4)], [hard(0), soft(4, oven="U")]),
    (
        "oven",
        order(),
        {"recipes": [Recipe("soft", ovens="T")]},
        [hard(0), soft(4)],
        [hard(0), soft(4, oven="U")],
    ),
    (
        "capacity",
        order(second={"size": 2}, quantity=3),
        {},
        [hard(0), soft(4, 2), soft(6, 1)],
        [hard(0), soft(4)],
    ),
    (
        "split",
        order(second={"size": 2}, quantity=3),
        {},
        [hard(0), soft(8, 2), soft(10, 1)],
        [*TWO_THEN_ONE, soft(8, 2), soft(10, 1)],
    ),
    (
        "limit-total",
        order(second={"extra": {"kg": "2"}}, quantity=2, extra={"kg": "1"}),
        {"limits": [Limit("kg", 3)]},
        [hard(0), soft(4, 1), soft(6, 1)],
        [hard(0), soft(4)],
    ),
    # Pieces move on as their batch ends, first in, first out.
    (
        "route",
        order(**SPLIT),
        {},
        [*TWO_THEN_ONE, soft(4, 2), soft(8, 1)],
        [hard(0, 1), hard(4, 2), soft(4, 2), soft(8, 1)],
    ),
    (
        "max-wait",
        waiting(0, 3, **SPLIT),
        {},
        [*TWO_THEN_ONE, soft(4, 2), soft(8, 1)],
        [*TWO_THEN_ONE, soft(4, 1), soft(8, 2)],
    ),
    (
        "min-wait",
        waiting(1, **SPLIT),
        {},
        [*TWO_THEN_ONE, soft(5, 1), soft(9, 2)],
        [*TWO_THEN_ONE, soft(5, 1), soft(8, 2)],
    ),
    (
        "max-wait",
        waiting(0, 0, **SPLIT),
        {},
        [hard(0, 2, length=9), hard(1, 1, "U"), soft(5, 1), soft(9, 2)],
        [hard(0, 2, length=9), hard(1, 1, "U"), soft(6, 1), soft(9, 2)],
    ),
    # Pieces that may wait do so at every step, unless they are in a fixed batch.
    ("route", order(may_wait=True), {}, [], [hard(0)]),
    ("route", order(may_wait=True), {}, [], [soft(4)]),
    ("route", order(may_wait=True, **SPLIT), {}, [hard(0, 2), soft(4, 2)], [hard(0, 2), soft(4, 1)]),
    (
        "route",
        order(may_wait=True, **SPLIT),
        {"fixed": [hard(0, 2)]},
        [hard(0, 2), soft(4, 1)],
        [*TWO_THEN_ONE, soft(8, 2)],
    ),
    # A step that has begun is a fact, but the wait after it still counts.
    ("max-wait", waiting(0, 3), {"fixed": [hard(-6)]}, [hard(-6), soft(1)], [hard(-6), soft(2)]),
    ("min-wait", waiting(3), {"fixed": [hard(-6)]}, [hard(-6), soft(1)], [hard(-6), soft(0)]),
    ("route", order(), {"fixed": [hard(-1)]}, [hard(-1), soft(3)], [hard(-1), soft(2)]),
    ("max-wait", waiting(0, 1), {"fixed": [soft(9)]}, [hard(4), soft(9)], [hard(3), soft(9)]),
]


@pytest.mark.parametrize(("rule", "job", "problem", "kept", "broken"), CASES, ids=[c[0] for c in CASES])
def test_each_rule_fails_the_plan_that_breaks_it_and_no_other(rule, job, problem, kept, broken):
    assert rules([job], kept, OVENS, **problem) == []
    assert rules([job], broken, OVENS, **problem) == [rule]


@pytest.mark.parametrize(
    ("job", "batches"),
    [
        (order(), [hard(0), soft(4, step="3")]),
        (order(), [hard(0), soft(4, step=None)]),
        (Job("A", 4), [hard(0)]),
    ],
)
def test_a_batch_must_give_a_step_that_the_job_has(job, batches):
    assert rules([job], batches, OVENS) == ["unknown-step", "missing"]


def test_a_step_done_twice_is_repeated():
    assert rules([order()], [hard(0), hard(4), soft(8)], OVENS) == ["repeated"]


def test_orders_share_a_batch_at_different_steps_and_with_plain_jobs():
    jobs = [order(), Job("B", steps=[Step("soft", 1), Step("hard", 1)]), Job("C", 2, recipe="soft")]
    shared = Batch("T", 4, 6, ["A", "B", "C"], steps={"A": "2", "B": "1"})
    assert rules(jobs, [hard(0), shared, Batch("H", 6, 7, ["B"], steps={"B": "2"})], OVENS) == []
    mixed = Batch("T", 4, 6, ["A", "B", "C"], steps={"A": "2", "B": "2"})
    assert rules(jobs, [hard(0), mixed, Batch("U", 0, 1, ["B"], steps={"B": "1"})], OVENS) == ["recipe"]


def test_first_in_first_out_accepts_a_plan_if_any_pairing_keeps_the_waits():
    job = waiting(1, 2, **SPLIT)
    ovens = [Oven(name, 1) for name in "abcdef"]
    for ends, starts in product([(4, 4, 6), (5, 7, 4)], product(range(5, 10), repeat=3)):
        batches = [hard(0, 1, oven, end) for oven, end in zip("abc", ends, strict=True)]
        batches += [soft(start, 1, oven) for oven, start in zip("def", starts, strict=True)]
        pairings = (zip(ends, turn, strict=True) for turn in permutations(starts))
        is_possible = any(all(1 <= start - end <= 2 for end, start in pairs) for pairs in pairings)
        assert (rules([job], batches, ovens) == []) == is_possible


def test_transfers_say_which_pieces_go_where():
    batches = [*TWO_THEN_ONE, soft(5, 1), soft(9, 2)]
    moves = transfers(Problem([order(**SPLIT)], OVENS), batches)
    assert [(m.source.start, m.target.start, m.pieces, m.wait) for m in moves] == [
        (0, 5, 1, 1),
        (0, 9, 1, 5),
        (4, 9, 1, 1),
    ]


def test_a_wait_that_ended_before_the_start_is_a_fact():
    done = [hard(-20), soft(-1)]
    assert rules([waiting(0, 1)], done, OVENS, fixed=done) == []


@pytest.mark.parametrize(
    ("job", "fixed", "broken"),
    [
        (waiting(0, 1), [hard(0)], []),
        (waiting(0, 1), [soft(9)], []),
        (waiting(0, 1), [hard(0), soft(6)], ["max-wait"]),
        (waiting(3), [hard(0), soft(6)], ["min-wait"]),
        (order(), [hard(0), soft(3)], ["route"]),
        (order(), [soft(-1)], ["route"]),
        (waiting(0, 1, **SPLIT), [hard(0, 1), soft(20, 1)], []),  # Other batches may yet come between.
    ],
)
def test_fixed_steps_are_refused_only_for_what_no_other_batch_could_mend(job, fixed, broken):
    assert [fault.rule for fault in check_fixed(Problem([job], OVENS, fixed=fixed))] == broken


def test_a_broken_wait_names_the_order_and_both_steps():
    (violation,) = check(Problem([waiting(0, 1)], OVENS), Plan([hard(0), soft(7)])).violations
    assert (violation.batch, violation.jobs) == (soft(7), ("A",))
    assert 'starts step "2" of "A" 3 after step "1", but it may wait 1' in violation.message


def test_an_order_is_finished_once_by_its_last_piece_and_splits_count_at_each_step():
    plan = Plan([*TWO_THEN_ONE, soft(4, 1), soft(6, 1), soft(8, 1)])
    goals = "weighted-tardiness then late-jobs then makespan then splits then batches then run-time"
    assert check(Problem([order(due=3, weight=2, **SPLIT)], OVENS), plan, goals).values == [
        14,
        1,
        10,
        3,
        5,
        14,
    ]


def test_an_order_that_stops_midway_waits_and_adds_nothing():
    problem = Problem([order(due=0, may_wait=True)], OVENS, fixed=[hard(0)])
    verdict = check(problem, Plan([hard(0)]), "tardiness")
    assert (verdict.valid, verdict.waiting, verdict.value) == (True, ["A"], 0)
    assert check(replace(problem, fixed=[]), Plan([hard(0), soft(4)]), "tardiness").waiting == []
