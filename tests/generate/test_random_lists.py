from itertools import pairwise

import pytest

import ovenplan as op
from ovenplan.generate import random_problem


def never_falls(problem, measure):
    jobs = sorted(problem.jobs, key=lambda job: (job.duration, job.due))
    return all(measure(this) <= measure(after) for this, after in pairwise(jobs))


@pytest.mark.parametrize("release_spread", [0, 0.5])
@pytest.mark.parametrize(
    ("kind", "agreeable", "slack"),
    [("agreeable", True, False), ("slack", True, True), ("general", False, False)],
)
def test_each_kind_has_its_order(kind, agreeable, slack, release_spread):
    problem = random_problem(60, kind=kind, release_spread=release_spread)
    assert never_falls(problem, lambda job: job.due) == agreeable
    assert never_falls(problem, lambda job: job.due - job.duration) == slack
    assert all(job.due >= (job.release or 0) for job in problem.jobs)


def test_the_seed_decides_the_list():
    assert random_problem(9, seed=1) == random_problem(9, seed=1) != random_problem(9, seed=2)


def test_columns_cover_their_ranges():
    jobs = random_problem(200, max_duration=3, max_weight=2, max_size=4, recipes=2).jobs
    assert {job.duration for job in jobs} == {1, 2, 3}
    assert {job.weight for job in jobs} == {1, 2}
    assert {job.size for job in jobs} == {1, 2, 3, 4}
    assert {job.recipe for job in jobs} == {"R1", "R2"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"jobs": 0}, "number of jobs, 0"),
        ({"jobs": 10**9}, "from 1 to 200,000"),
        ({"capacity": 2, "max_size": 3}, "largest size, 3"),
        ({"kind": "nice"}, "agreeable, slack, general"),
        ({"due_spread": float("nan")}, "due dates, nan"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(op.InputError, match=words):
        random_problem(**{"jobs": 5, **options})
