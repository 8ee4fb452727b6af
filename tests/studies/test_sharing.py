import random
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from ovenplan import Batch, Job, Oven, Plan, Problem, check, studies
from ovenplan.solvers.dispatch import due_date_plan
from tests.brute_force import best_plan, optimum
from tests.strategies import objectives, problems
from tests.studies.fakes import THREE_JOBS, Scripted, answer, exact, values

ONE_BY_ONE = Plan(Batch("1", 4 * n, 4 * n + 4, name) for n, name in enumerate("ABC"))


def compared(by_capacity, problem=THREE_JOBS):
    def solver(task):
        return by_capacity[task.problem.ovens[0].capacity](task)

    return studies.compare(problem, capacities=list(by_capacity), executor=Scripted(solver))


def test_a_larger_plant_takes_the_better_plan_of_a_smaller():
    study = compared({2: exact, 3: lambda task: answer(task, ONE_BY_ONE, 0)})
    assert values(study) == [4, 4]
    assert study.rows[1].result.lower_bound == 0
    assert "1 oven of 2" in study.rows[1].result.method


def test_a_larger_plant_that_found_nothing_takes_it_too():
    assert values(compared({2: exact, 3: lambda task: answer(task, None, None)})) == [4, 4]


def test_a_smaller_plant_takes_the_bound_of_a_larger_but_not_its_plan():
    smaller = compared({1: lambda task: answer(task, ONE_BY_ONE, 0), 2: exact}).rows[0].result
    assert (smaller.value, smaller.lower_bound) == (12, 4)


def test_nothing_passes_where_an_order_may_be_split_only_in_the_smaller_plant():
    # Halves of the order can join the two others; whole, it leaves no room for either.
    order = Job("order", 4, due=8, quantity=2, size=3)
    jobs = [order, Job("A", 4, due=4, size=2), Job("B", 4, due=8, size=2, release=4)]

    def unproven(task):
        return answer(task, best_plan(task.problem, task.objective), -1)

    small, large = (
        row.result for row in compared({5: unproven, 6: exact}, Problem(jobs, [Oven("1", 5)])).rows
    )
    assert (small.value, small.lower_bound, large.value) == (0, -1, 4)


@settings(max_examples=60)
@given(problems(3, max_pieces=3), st.lists(objectives(), min_size=1, max_size=2), st.integers(0, 99))
def test_after_sharing_plans_are_valid_bounds_true_and_no_row_misses_a_better_plan(problem, chosen, seed):
    chance = random.Random(seed)

    def noisy(task):
        weak = answer(task, due_date_plan(task.problem), None)
        return chance.choice([exact(task), weak, weak._replace(lower_bound=-(10**6))])

    largest = max(oven.capacity for oven in problem.ovens)
    grid = {"capacities": [largest, 2 * largest], "ovens": [1, 2], "objectives": chosen}
    results = [
        row.result for row in studies.compare(problem, executor=Scripted(noisy), **grid).rows if row.result
    ]
    for result in results:
        best = optimum(result.problem, result.objective)
        assert result.status != "infeasible" or best is None
        assert result.status != "optimal" or result.value == best
        assert result.lower_bound is None or best is None or result.lower_bound <= best
        assert result.plan is None or check(result.problem, result.plan).valid
    for result, other in product(results, results):
        if other.plan and (verdict := check(result.problem, other.plan, result.objective)):
            assert result.value <= verdict.value
