import json
from datetime import datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given

from ovenplan import Changeover, Clock, InputError, Job, Oven, Problem, Recipe, Step, files
from tests.files.helpers import SAMPLES, upload
from tests.strategies import problems

DZN = (SAMPLES / "two-ovens.dzn").read_text()
CJS = "2 2 2\nTWT\n1 9 3 3 0 1 0\n0 7 1 1 1\n2\n1\n3 0 6 1 5 0 4\n1 1 2\n0 3\n0 1\n"


def again(problem, **options):
    return files.read(upload(files.problem_json(problem)), **options)


def test_a_dzn_file_is_read_by_its_rules():
    assert files.read(upload(DZN, "standard input")) == Problem(
        [
            Job("1", 4, 9, size=5, release=0, max_duration=7, recipe="1", ovens=["1", "2"]),
            Job("2", 5, 8, size=3, release=1, max_duration=5, recipe="1", ovens=["1"]),
            Job("3", 6, 7, size=1, release=2, max_duration=9, recipe="2", ovens=["1", "2"]),
        ],
        [
            Oven("1", 10, windows=[(0, 20), (20, 50)], start_recipe="2"),
            Oven("2", 6, windows=[(5, 40)], start_recipe="1"),
        ],
        changeovers=[
            Changeover(*entry) for entry in [(1, 1, 1, 1), (1, 2, 2, 4), (2, 1, 3, 5), (2, 2, 0, 2)]
        ],
        objective="2*run-time + 100*late-jobs + 3*changeover-cost",
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("n=3", "n=4", "has 3 values, but needs 4"),
        ("{1},", "{3},", "3 is not between 1 and 2"),
        ("a=2;", "", "a is missing"),
    ],
)
def test_a_faulty_dzn_file_is_refused(old, new, words):
    with pytest.raises(InputError, match=f"x.dzn: .*{words}"):
        files.read(upload(DZN.replace(old, new), "x.dzn"))


def test_a_complex_job_shop_is_read_by_its_rules():
    assert files.read(upload(CJS, "standard input")) == Problem(
        [
            Job("1", due=9, weight=3, release=1, steps=[Step("1"), Step("2"), Step("1")]),
            Job("2", due=7, release=0, steps=[Step("2")]),
        ],
        [Oven("1", 2), Oven("2", 1)],
        recipes=[
            Recipe(name, time, max_duration=time, ovens=[oven])
            for name, oven, time in [("1", "1", 4), ("1", "2", 5), ("2", "2", 2)]
        ],
        changeovers=[Changeover("1", "2", 3), Changeover("2", "2", 1)],
        objective="weighted-tardiness",
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("TWT", "Flow", 'line 2: "Flow" is not one of'),
        ("3 3 0 1 0", "3 4 0 1 0", "line 3: job 1 needs"),
        ("3 3 0 1 0", "3 3 0 2 0", "line 3: there is no family with the index 2"),
        ("\n1 1 2", "\n1 1 x", 'line 8: "x" is not a whole number'),
        ("3\n0 1\n", "3\n", "ends before the setup times of family 2"),
        ("3\n0 1\n", "3\n0 1\n5", "line 11: there are more lines"),
    ],
)
def test_a_faulty_complex_job_shop_is_refused(old, new, words):
    with pytest.raises(InputError, match=f"x.cjs.input: .*{words}"):
        files.read(upload(CJS.replace(old, new), "x.cjs.input"))


@given(problems())
def test_json_loses_nothing(problem):
    assert again(problem) == problem


def test_json_keeps_endless_decimals_long_numbers_and_zones():
    clock = Clock("h", datetime(2027, 10, 31, tzinfo=ZoneInfo("Europe/Berlin")))
    jobs = [
        Job("A", Fraction(1, 3), Fraction(1, 7), "0.1234567890123456789012", release=Fraction(7, 2)),
        Job("B", 10**60 + 1, 10**60),
    ]
    problem = Problem(jobs, [Oven("1", 1)], clock=clock)
    assert again(problem) == problem
    assert again(problem).clock.origin.tzinfo == clock.origin.tzinfo


def test_a_later_start_keeps_the_axis_of_a_json_problem():
    problem = Problem([Job("A", 1, 30)], [Oven("1", 1)], clock=Clock("h", datetime(2027, 3, 1)))
    later = again(problem, start="2027-03-02 00:00")
    assert (later.start, later.jobs) == (24, problem.jobs)


def test_version_1_of_a_problem_still_reads():
    problem = files.read(SAMPLES / "problem-1.json")
    assert problem.job_named["007"] == Job(
        "007", Fraction(1, 3), 2, size=2, quantity=3, recipe="X", extra={"Customer": "Acme"}
    )
    assert problem.oven_named["F1"].staffed == ((0, 16),)
    assert (problem.changeover("F1", "X", "Y"), len(problem.fixed)) == ((Fraction(1, 2), 5), 1)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({"format_version": 3, "novelty": 1}, "format version 3.*newer ovenplan"),
        (
            {"jobs": [{"name": "A", "duraton": 1}, {"duration": 1}]},
            '"duraton".*\n.*entry 2.*"name" is missing',
        ),
        ({"batches": []}, "a plan, not a job list"),
        ('{"jobs": [], "jobs": []}', "given twice"),
        ("[" * 100_000, "nested deeper"),
        ('{"jobs": ' + "9" * 5000 + "}", "too many digits"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_faulty_json_is_refused(document, words):
    with pytest.raises(InputError, match=words):
        files.read(upload(document if isinstance(document, str) else json.dumps(document), "p.json"))
