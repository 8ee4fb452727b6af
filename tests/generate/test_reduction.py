from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ovenplan as op
from ovenplan import generate


def splits_evenly(items):
    return any(
        2 * sum(half) == sum(items) for size in range(len(items)) for half in combinations(items, size)
    )


def solved(items):
    reduction = generate.partition(items)
    result = op.solve(reduction.problem, time_limit=3600)
    assert result.status == "optimal"
    return reduction, result


@settings(max_examples=60)
@given(st.lists(st.integers(1, 9), min_size=1, max_size=7))
def test_the_threshold_is_met_exactly_when_equal_halves_exist(items):
    reduction, result = solved(items)
    found = generate.halves(reduction, result.plan)
    assert (result.value <= reduction.threshold) == (found is not None) == splits_evenly(items)
    if found:
        assert sum(found[0]) == sum(found[1])
        assert sorted(found[0] + found[1]) == sorted(items)


@pytest.mark.parametrize(("last", "exists"), [(40, True), (42, False)])
def test_twenty_items_are_exact_past_64_bits(last, exists):
    reduction, result = solved([*range(2, 40, 2), last])  # Even items cannot make an odd half.
    assert max(job.due for job in reduction.problem.jobs) > 2**100
    assert (generate.halves(reduction, result.plan) is not None) == exists


def test_the_numbers_are_the_papers():
    reduction = generate.partition([2])  # A = 1, M = 6, L = 70, 210, 630.
    assert [(job.duration, job.due) for job in reduction.problem.jobs] == [
        (70, 84), (82, 140), (88, 172), (210, 382), (224, 588), (228, 610), (630, 1239), (630, 1239),
    ]  # fmt: skip
    assert reduction.threshold == 19


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ([], "from 1 to 100"),
        ([1, 0], "Item 2"),
        (["1.5"], "whole"),
        (["x"], "not a number"),
        ([10**199], "digits"),
    ],
)
def test_bad_items_are_refused(items, words):
    with pytest.raises(op.InputError, match=words):
        generate.partition(items)


def test_halves_refuses_an_invalid_plan():
    with pytest.raises(op.InputError, match="no valid plan"):
        generate.halves(generate.partition([1, 1]), op.Plan([]))
