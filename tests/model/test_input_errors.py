import re

import pytest

from ovenplan import Batch, Changeover, InputError, Job, Objective, Oven, Plan, Problem, Recipe
from ovenplan.model import Limit, Step
from ovenplan.model import problem as limits

JOBS, OVENS = [Job("A", 1)], [Oven("1", 1)]
ROUTED = [Job("A", steps=[Step("red", 1), Step("blue", 1, name="20")])]


def limited(jobs, *limits):
    return Problem(jobs, OVENS, limits=limits or [Limit("kg", 5)])


def routed(*steps, **own):
    return Problem([Job("A", steps=steps, **own)], OVENS)


ERRORS = {
    "Job: '  ' is not a name": lambda: Job("  ", 1),
    "Job: None is not a name": lambda: Job(None, 1),
    "Job: True is not a name": lambda: Job(True, 1),
    'Job "A", duration: -1 is negative': lambda: Job("A", -1),
    "Job \"A\", duration: 'soon' is not a number": lambda: Job("A", "soon"),
    'Job "A", duration: True is not a number': lambda: Job("A", True),
    'Job "A", due: nan is not a finite number': lambda: Job("A", 1, float("nan")),
    'Job "A", release: inf is not a finite number': lambda: Job("A", 1, release=float("inf")),
    'Job "A", deadline: [] is not a number': lambda: Job("A", 1, deadline=[]),
    "'1e999999999' has more than 200 digits": lambda: Job("A", "1e999999999"),
    "'1e-999999999' has more than 200 digits": lambda: Job("A", "1e-999999999"),
    "the number has more than 200 digits": lambda: Job("A", 10**5000),
    'Job "A", weight: -0.5 is negative': lambda: Job("A", 1, weight=-0.5),
    'Job "A", size: 0 must be more than 0': lambda: Job("A", 1, size=0),
    'Job "A", quantity: 0 must be more than 0': lambda: Job("A", 1, quantity=0),
    'Job "A", quantity: 1.5 is not a whole number': lambda: Job("A", 1, quantity=1.5),
    'Job "A": max_duration 1 is less than duration 2': lambda: Job("A", 2, max_duration=1),
    "Job \"A\", recipe: '' is not a name": lambda: Job("A", 1, recipe=""),
    'Job "A", ovens: None is not a name': lambda: Job("A", 1, ovens=[None]),
    "Job \"A\", split: 'no' is not True or False": lambda: Job("A", 1, split="no"),
    'Recipe "red", duration: -1 is negative': lambda: Recipe("red", -1),
    'Oven "1", capacity: 0 must be more than 0': lambda: Oven("1", 0),
    'Oven "1", min_load: -1 is negative': lambda: Oven("1", 2, min_load=-1),
    'Oven "1": min_load 3 is more than capacity 2': lambda: Oven("1", 2, min_load=3),
    'Oven "1", windows: (0, 8) is not a list of (start, end) pairs': lambda: Oven("1", 1, windows=(0, 8)),
    "windows: the window from 5 ends earlier, at 2": lambda: Oven("1", 1, windows=[(5, 2)]),
    "staffed: the windows from 0 and from 3 overlap": lambda: Oven("1", 1, staffed=[(3, 9), (0, 4)]),
    "the windows from 0 and from 7 overlap": lambda: Oven("1", 1, windows=[(0, None), (7, 9)]),
    'Changeover from "a" to "b", time: -1 is negative': lambda: Changeover("a", "b", -1),
    'Changeover from "a" to "b", cost: -1 is negative': lambda: Changeover("a", "b", cost=-1),
    'Batch on oven "1", start: None is not a number': lambda: Batch("1", None, 1, "A"),
    'pieces of "A": 0 must be more than 0': lambda: Batch("1", 0, 1, "A", {"A": 0}),
    'pieces are given for "B", which is not among its jobs': lambda: Batch("1", 0, 1, "A", {"B": 1}),
    "Expected Batch objects, but found 'A'": lambda: Plan(["A"]),
    "There are no jobs": lambda: Problem([], OVENS),
    "There are no ovens": lambda: Problem(JOBS, []),
    "Expected a list of Oven objects, not 2": lambda: Problem(JOBS, 2),
    "Expected Job objects, but found 'A'": lambda: Problem(["A"], OVENS),
    'Two jobs are named "A"': lambda: Problem(JOBS * 2, OVENS),
    'Two ovens are named "1"': lambda: Problem(JOBS, OVENS * 2),
    'Two recipes are named "red"': lambda: Problem(JOBS, OVENS, recipes=[Recipe("red")] * 2),
    "There are 501 ovens; the limit is 500": lambda: Problem(JOBS, [Oven(n, 1) for n in range(501)]),
    'Job "A" has no duration.': lambda: Problem([Job("A")], OVENS),
    'no duration, and recipe "red" gives none': lambda: Problem([Job("A", recipe="red")], OVENS),
    "max_duration 3 is less than duration 9": lambda: Problem(
        [Job("A", 9, recipe="red")], OVENS, recipes=[Recipe("red", max_duration=3)]
    ),
    'Job "A" names oven "2", but the ovens are "1"': lambda: Problem([Job("A", 1, ovens="2")], OVENS),
    'from "a" to "b" names oven "2"': lambda: Problem(
        JOBS, OVENS, changeovers=[Changeover("a", "b", oven="2")]
    ),
    "is given twice, with different values": lambda: Problem(
        JOBS, OVENS, changeovers=[Changeover("a", "b", 1), Changeover("a", "b", 2)]
    ),
    'The fixed batch at 0 names oven "2"': lambda: Problem(JOBS, OVENS, fixed=[Batch("2", 0, 1, "A")]),
    'holds "Z", which the job list lacks': lambda: Problem(JOBS, OVENS, fixed=[Batch("1", 0, 1, "Z")]),
    "The plan's start: 'now' is not a number": lambda: Problem(JOBS, OVENS, start="now"),
    'There is no objective "tardyness". Did you mean tardiness?': lambda: Objective("tardyness"),
    'Cannot read "-2*makespan"': lambda: Objective("-2*makespan"),
    'Cannot read "" in the objective "makespan +"': lambda: Objective("makespan +"),
    "weight of makespan: '1.2.3' is not a number": lambda: Objective("1.2.3*makespan"),
    "weight of makespan: -1 is negative": lambda: Objective({"makespan": -1}),
    "has no term with a weight above 0": lambda: Objective("0*makespan"),
    "The objective 3 is neither text nor a mapping": lambda: Objective(3),
    'The limit on "kg" gives no total, each or spread': lambda: Limit("kg"),
    'The limit on "kg", total: -1 is negative': lambda: Limit("kg", -1),
    'The limit on "kg", spread: -1 is negative': lambda: Limit("kg", spread=-1),
    "The limit on \"kg\", each: 'tall' is not a number": lambda: Limit("kg", each="tall"),
    'The limit on "size" names oven "2"': lambda: limited(JOBS, Limit("size", 1, oven="2")),
    'The total of "size" is given twice': lambda: limited(JOBS, Limit("size", 1), Limit("size", 2)),
    "33 columns have limits; the most is 32": lambda: limited(JOBS, *(Limit(f"c{n}", 1) for n in range(33))),
    'Job "A" has no value in "kg", on which there is a limit': lambda: limited(JOBS),
    'Job "A" has \'heavy\', which is not a number, in "kg"': lambda: limited(
        [Job("A", 1, extra={"kg": "heavy"})]
    ),
    "Job \"A\" has '1/0', which is not a number": lambda: limited([Job("A", 1, extra={"kg": "1/0"})]),
    'Job "A" has -2 in "kg". A total needs 0 or more': lambda: limited([Job("A", 1, extra={"kg": "-2"})]),
    'Step "1" of job "A" has no value in "kg"': lambda: limited(ROUTED),
    'Recipe "red" names oven "2"': lambda: Problem(JOBS, OVENS, recipes=[Recipe("red", ovens="2")]),
    'Both are for oven "1"': lambda: Problem(JOBS, OVENS, recipes=[Recipe("red", ovens="1")] * 2),
    'Job "B" has no duration, and recipe "red" gives none': lambda: Problem(
        [Job("B", recipe="red")], [*OVENS, Oven("2", 1)], recipes=[Recipe("red", 1, ovens="1"), Recipe("red")]
    ),
    'Oven "1", handling: -1 is negative': lambda: Oven("1", 1, handling=-1),
    'Job "A", max_wait: -1 is negative': lambda: Job("A", 1, max_wait=-1),
    'Step "red", min_wait: -1 is negative': lambda: Step("red", min_wait=-1),
    'Step "red", max_wait: -1 is negative': lambda: Step("red", max_wait=-1),
    'Step "red", size: 0 must be more than 0': lambda: Step("red", size=0),
    'Step "red": max_duration 1 is less than duration 2': lambda: Step("red", 2, max_duration=1),
    "Expected Step objects, but found 'red'": lambda: routed("red"),
    'Job "A" has step "2" twice': lambda: routed(Step(name="2"), Step()),
    'Job "A" has steps, and also duration of its own': lambda: routed(Step(), duration=1),
    'Job "A" has steps, and also ovens of its own': lambda: routed(Step(), ovens="1"),
    'Job "A" has 1,001 steps; the limit is 1,000': lambda: routed(*[Step()] * 1001),
    'Step "2" of job "A": max_wait 1 is less than min_wait 2': lambda: routed(
        Step(), Step(min_wait=2, max_wait=1)
    ),
    'Step "1" of job "A": max_wait 1 is less than min_wait 2': lambda: routed(Step(min_wait=2), max_wait=1),
    'Step "2" of job "A" has no duration': lambda: routed(Step("red", 1), Step("blue")),
    'Step "1" of job "A" names oven "2"': lambda: routed(Step("red", 1, ovens="2")),
    'steps are given for "B", which is not among its jobs': lambda: Batch("1", 0, 1, "A", steps={"B": "1"}),
    'holds "A", but does not say at which of its steps': lambda: Problem(
        ROUTED, OVENS, fixed=[Batch("1", 0, 1, "A")]
    ),
    'holds step "2" of "A", which has no such step': lambda: Problem(
        ROUTED, OVENS, fixed=[Batch("1", 0, 1, "A", steps={"A": "2"})]
    ),
}


@pytest.mark.parametrize("words", ERRORS)
def test_bad_input_is_refused_with_its_owner_and_value(words):
    with pytest.raises(InputError, match=re.escape(words)):
        ERRORS[words]()


def test_too_many_jobs_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_JOBS", 2)
    with pytest.raises(InputError, match="There are 3 jobs; the limit is 2"):
        Problem([Job(n, 1) for n in range(3)], OVENS)


def test_too_many_steps_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STEPS", 1)
    with pytest.raises(InputError, match="There are 2 steps; the limit is 1"):
        Problem(ROUTED, OVENS)


def test_a_job_needs_no_amount_for_an_oven_that_it_cannot_use_or_once_it_has_begun():
    ovens, limit = [*OVENS, Oven("2", 1)], Limit("kg", 5, oven="2")
    assert Problem([Job("A", 1, ovens="1")], ovens, limits=[limit]).limits == (limit,)
    assert Problem(JOBS, ovens, limits=[limit], fixed=[Batch("2", -1, 0, "A")]).limits == (limit,)


def test_an_input_error_is_a_value_error():
    assert issubclass(InputError, ValueError)
