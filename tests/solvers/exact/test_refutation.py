from datetime import datetime

import pytest
from hypothesis import given, settings

from ovenplan.model import Batch, Changeover, Clock, Job, Oven, Problem
from ovenplan.solvers.exact import refute
from tests.brute_force import optimum
from tests.solvers.exact.support import race_for
from tests.strategies import problems


def reasons(jobs, ovens, **rest):
    race = race_for(Problem(jobs, ovens, **rest))
    refute(race)
    assert race.infeasible == bool(race.reasons)
    return " ".join(race.reasons)


@settings(max_examples=100)
@given(problems(4, always=["deadlines"]))
def test_never_refutes_a_problem_that_has_a_plan(problem):
    race = race_for(problem)
    refute(race)
    assert not race.infeasible or optimum(problem, "makespan") is None


@pytest.mark.parametrize(
    ("job", "oven", "words"),
    [
        (Job("a", 1, size=2.5), Oven("O", 2), "its size is 2.5, but its ovens hold at most 2"),
        (Job("a", 1, ovens=[]), Oven("O", 2), "is allowed in no oven"),
        (Job("a", 1), Oven("O", 5, min_load=2), "cannot reach a minimum load of 2"),
        (Job("a", 4, release=3, deadline=6), Oven("O", 1), "deadline at 6: even alone it ends at 7"),
        (Job("a", 4), Oven("O", 1, windows=[(0, 3), (3, 6)]), 'the windows of oven "O" leave no such time'),
        (
            Job("a", 4, max_duration=5),
            Oven("O", 1, staffed=[(0, 2), (8, 9)]),
            "for 5 at most, and the staffed",
        ),
    ],
)
def test_names_a_job_that_cannot_run_alone_and_the_rule(job, oven, words):
    said = reasons([job], [oven])
    assert said.startswith('Job "a"')
    assert words in said


def test_a_fixed_batch_stands_in_a_lone_jobs_way():
    jobs = [Job("a", 3, deadline=6), Job("f", 2)]
    assert "ends at 7" in reasons(jobs, [Oven("O", 2)], fixed=[Batch("O", 2, 4, ["f"])])


def test_a_lone_job_must_leave_room_for_the_changeover_into_a_fixed_batch():
    jobs = [Job("a", 3, deadline=6, recipe="A"), Job("f", 2, recipe="F")]
    rest = {"fixed": [Batch("O", 3, 5, ["f"])], "changeovers": [Changeover("A", "F", 1)]}
    assert "ends at 8" in reasons(jobs, [Oven("O", 2)], **rest)


def test_speaks_in_the_problems_dates():
    clock = Clock("h", datetime(2027, 3, 1))
    assert "2027-03-01 03:30" in reasons([Job("a", 4, deadline=3.5)], [Oven("O", 1)], clock=clock)


def test_names_only_the_jobs_that_crowd_one_stretch_of_time():
    crowd = [Job(name, 2, release=10, deadline=15) for name in "abc"]
    said = reasons([Job("early", 2, deadline=9), *crowd, Job("free", 9)], [Oven("O", 1)])
    assert said.startswith('There is more work in "a", "b", "c" than oven "O" can do')
    assert "from 10 until 15" in said


def test_work_that_just_fits_is_not_refuted():
    assert not reasons([Job(name, 2, release=10, deadline=16) for name in "abc"], [Oven("O", 1)])


def test_counts_the_work_that_is_bound_to_one_oven_against_its_last_window():
    jobs = [Job(name, 2, ovens="O") for name in "abc"]
    assert "the last window" in reasons(jobs, [Oven("O", 1, windows=[(0, 5)]), Oven("P", 9)])


def test_names_a_fixed_batch_whose_changeover_does_not_fit():
    jobs = [Job("a", 2, recipe="A"), Job("b", 2, recipe="B"), Job("c", 2)]
    fixed = [Batch("O", 10, 12, ["a"]), Batch("O", 13, 15, ["b"])]
    said = reasons(jobs, [Oven("O", 1)], fixed=fixed, changeovers=[Changeover("A", "B", 3)])
    assert said == 'The fixed batch at 13 on oven "O" leaves no room for its changeover of 3.'


def test_cuts_a_long_list_of_faults_short():
    said = reasons([Job(f"J{k}", 1, size=2) for k in range(50)], [Oven("O", 1)])
    assert said.count("fits no oven") == 10
    assert said.endswith("There are more such faults.")
