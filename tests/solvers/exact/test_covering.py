import pytest
from hypothesis import assume, given, settings

from ovenplan.model import Changeover, Job, Oven, Problem
from ovenplan.solvers.exact.covering import method, on_time, patterns
from ovenplan.solvers.exact.subsets import method as subsets
from tests.brute_force import optimum
from tests.solvers.exact.support import checked_value, race_for
from tests.strategies import RULES, objectives, problems

TERMS = ("late-jobs", "weighted-late-jobs", "run-time", "changeover-time", "changeover-cost")
COVERED = [rule for rule in RULES if rule not in ("quantities", "fixed")]


def assert_bounds(problem, objective, best, fillers):
    race = race_for(problem, objective)
    assert method.applies(race.instance)
    on_time.solve(race, method.list_patterns(race, is_urgent=False), fillers=fillers)
    if best is not None:
        assert race.instance.value(race.bound) <= best
    if race.best is not None:
        assert checked_value(race) >= best


@pytest.mark.parametrize("fillers", [False, True])
@settings(max_examples=60)
@given(problem=problems(4, rules=COVERED), objective=objectives(TERMS))
def test_the_bound_is_never_above_the_brute_force(problem, objective, fillers):
    assert_bounds(problem, objective, optimum(problem, objective), fillers)


@settings(max_examples=12)
@given(problems(7, min_jobs=6, rules=COVERED, always=("changeovers", "releases")))
def test_the_bound_is_never_above_the_dynamic_programme_on_longer_lists(problem):
    objective = "5*late-jobs + run-time + changeover-cost"
    race = race_for(problem, objective)
    best = None if subsets.solve(race) else checked_value(race)
    for fillers in False, True:
        assert_bounds(problem, objective, best, fillers)


@settings(max_examples=60)
@given(problems(4, rules=("sizes", "releases", "recipes", "allowed-ovens", "deadlines")), objectives(TERMS))
def test_without_changeovers_or_calendars_the_bound_is_the_optimum(problem, objective):
    race = race_for(problem, objective)
    method.solve(race)
    best = optimum(problem, objective)
    if best is not None and all(job.deadline is None or job.deadline <= job.due for job in problem.jobs):
        assert race.instance.value(race.bound) == best


@settings(max_examples=60)
@given(
    problems(
        5,
        max_ovens=1,
        rules=("sizes", "deadlines", "recipes", "max-durations", "min-loads", "no-due", "start", "zeros"),
    ),
    objectives(("max-lateness", "makespan", "run-time")),
)
def test_most_urgent_first_is_a_bound_and_without_a_minimum_load_the_optimum(problem, objective):
    race, best = race_for(problem, objective), optimum(problem, objective)
    assume(method.applies(race.instance) and best is not None)
    method.solve(race)
    assert race.instance.value(race.bound) <= best
    if not problem.ovens[0].min_load:
        assert checked_value(race) == race.instance.value(race.bound) == best


@pytest.mark.parametrize("most_fillings", [0, 60])
def test_finds_and_proves_a_plan_whether_or_not_fillings_are_listed(monkeypatch, most_fillings):
    monkeypatch.setattr(patterns, "_MAX_FILLINGS", most_fillings)
    jobs = [Job(f"J{k}", 2 + k % 3, 3 * k, size=1 + k % 2, recipe="AB"[k % 2]) for k in range(6)]
    changeovers = [Changeover("A", "B", 1, 4), Changeover("B", "A", 2, 3)]
    problem = Problem(jobs, [Oven("O", 4, start_recipe="B")], changeovers=changeovers)
    objective = "10*late-jobs + run-time + changeover-cost"
    race = race_for(problem, objective)
    method.solve(race)
    assert checked_value(race) == race.instance.value(race.bound) == optimum(problem, objective)
