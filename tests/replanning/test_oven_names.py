from dataclasses import replace

import pytest

from ovenplan import Batch, Job, Oven, Plan, Problem
from tests.replanning.test_again import again

JOBS = [Job("A", 6, due=0), Job("B", 5, due=0), Job("N", 2, due=0)]


def planned(today, *saved, facts=(), jobs=JOBS):
    problem = Problem(jobs, [Oven(name, 1) for name in today.split()], start=1)
    plan = Plan([Batch(saved[0], 0, 6, "A"), Batch(saved[1], 0, 5, "B")])
    return again(problem, plan, facts=facts)[0]


def places(result):
    return {batch.jobs[0]: (batch.oven, batch.start) for batch in result.plan.batches}


@pytest.mark.parametrize(
    ("today", "saved", "ovens", "n", "is_doubtful"),
    [
        ("1 2", "F2 F10", "F2 F10", ("F10", 5), False),
        ("1 2 3", "F1 F2", "F1 F2 3", ("3", 1), False),
        ("1 2", "102 101", "101 102", ("101", 5), False),
        ("F1 2", "F1 F2", "F1 F2", ("F2", 5), False),
        ("F1 F2", "f1 f2", "F1 F2", ("F2", 5), False),
        ("F1 F2", "2 1", "F1 F2", ("F1", 5), True),
        ("1", "F1 F2", "F1 F2", ("F1", 6), True),
        ("1 2", "2 3", "1 2 3", ("1", 1), True),
        ("Pit Box", "Pit Old", "Pit Box Old", ("Box", 1), True),
    ],
)
def test_ovens_that_are_only_counted_are_those_of_the_saved_plan(today, saved, ovens, n, is_doubtful):
    result = planned(today, *saved.split())
    assert (list(result.problem.oven_named), places(result)["N"]) == (ovens.split(), n)
    assert bool(result.warnings) == is_doubtful


def test_a_numbered_oven_that_a_rule_names_keeps_its_number():
    result = planned("1 2", "F1", "F2", jobs=[*JOBS[:2], replace(JOBS[2], ovens=["1"])])
    assert places(result) == {"A": ("1", 0), "B": ("2", 0), "N": ("1", 6)}
    assert '"F1", "F2" is taken to be "1", "2"' in result.warnings[0]


@pytest.mark.parametrize(("today", "name"), [("Pit Box", "Box"), ("1 2", "1")])
def test_a_fact_says_which_oven_is_which(today, name):
    result = planned(today, "Pit", "Old", facts=[f"oven Old is now {name}"])
    assert (places(result), result.warnings) == ({"A": ("Pit", 0), "B": (name, 0), "N": (name, 5)}, [])
