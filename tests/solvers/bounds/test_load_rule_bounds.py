from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan.model import Job, Limit, Oven, Problem
from ovenplan.solvers.bounds import quick
from tests.brute_force import optimum
from tests.solvers.bounds.test_quick import alike, bound
from tests.solvers.bounds.test_tighten import bounds, tightened
from tests.strategies import LOAD_RULES, RULES, objectives, problems

MIXES = st.sampled_from(LOAD_RULES).flatmap(lambda rule: problems(rules=RULES + LOAD_RULES, always=[rule]))


@settings(max_examples=50)
@given(MIXES, objectives(), st.booleans())
def test_no_bound_is_above_the_optimum(problem, objective, with_plan):
    best = optimum(problem, objective)
    assume(best is not None)
    race = tightened(problem, objective, with_plan=with_plan)
    assert quick(race.instance) <= race.bound <= best / race.instance.cost_unit


def test_each_recipe_is_counted_by_its_own_tightest_limit():
    heavy = alike(6, 5, recipe="H", extra={"kg": "5", "ports": "0"})
    wired = [Job(f"W{n}", 2, recipe="W", extra={"kg": "0", "ports": str(n % 2)}) for n in range(14)]
    limits = [Limit("kg", 10), Limit("ports", 2)]
    assert bound(heavy + wired, [Oven("A", 20)], "run-time", limits=limits) == 3 * 5 + 4 * 2


def test_jobs_that_a_spread_keeps_apart_need_their_own_batches():
    jobs = [Job(f"J{heat}", 3, extra={"heat": str(heat)}) for heat in (800, 805, 850, 900)]
    assert bound(jobs, [Oven("A", 9)], "batches", limits=[Limit("heat", spread=10)]) == 3


def test_handling_takes_the_ovens_time_but_is_no_run_time():
    problem = Problem(alike(6, 5, 0), [Oven("A", 2, handling=2)])
    assert bounds(problem, "makespan + run-time")[0] == 21 + 15
    assert bounds(problem, "tardiness")[1] == 2 * (7 + 14 + 21)
