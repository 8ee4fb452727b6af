"""Orders that may wait."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings

import ovenplan as op
from tests.brute_force import best_plan, pieces_left_out, weight_left_out
from tests.solvers.test_solve import has_meaning
from tests.strategies import objectives, problems, ranked_objectives

tight_problems = problems(max_jobs=4, always=("may-wait", "min-loads", "sizes", "deadlines"))


def standing(problem, plan, objective):
    if plan is None:
        return None
    verdict = op.check(problem, plan, objective)
    assert verdict.valid, verdict.violations
    return weight_left_out(problem, pieces_left_out(problem, plan)), verdict.values


def assert_no_false_claim(result, best):
    assert (result.status == "infeasible") == (best is None)
    if best is not None:
        assert result.lower_bound is None or result.lower_bound <= best[1][0]
        found = standing(result.problem, result.plan, result.objective)
        assert result.status != "optimal" or (found[0], found[1][0]) == (best[0], best[1][0])


@settings(max_examples=120)
@given(tight_problems, objectives() | ranked_objectives())
def test_the_least_weight_waits_and_then_the_goals_are_best(problem, objective):
    assume(has_meaning(problem, objective))
    best = standing(problem, best_plan(problem, objective), objective)
    result = op.solve(problem, objective, time_limit=3)
    assert_no_false_claim(result, best)
    if result.status == "optimal" and len(result.proven) >= len(objective.later) + bool(result.waiting):
        assert standing(problem, result.plan, objective) == best


@settings(max_examples=50)
@given(tight_problems, objectives())
def test_the_search_alone_finds_who_should_wait(problem, objective):
    assume(has_meaning(problem, objective))
    best = standing(problem, best_plan(problem, objective), objective)
    result = op.solve(problem, objective, work=60_000, threads=1)
    assert_no_false_claim(result, best)
    assert standing(problem, result.plan, objective) == best


def waitable(jobs, *ovens):
    return op.Problem([replace(job, may_wait=True) for job in jobs], ovens)


def test_a_leftover_waits_and_adds_nothing_to_the_value():
    jobs = [op.Job("A", 4, 10, size=10), op.Job("B", 4, 10, size=9), op.Job("C", 4, 0, size=3)]
    result = op.solve(waitable(jobs, op.Oven("F", 20, min_load=18)))
    assert (result.status, result.value, result.waiting) == ("optimal", 0, ["C"])


def test_nothing_waits_unasked_and_the_reasons_point_to_the_option():
    jobs = [op.Job("A", 4, 10, size=19), op.Job("C", 4, 0, size=3)]
    result = op.solve(op.Problem(jobs, [op.Oven("F", 20, min_load=18)]))
    assert (result.status, result.waiting) == ("infeasible", [])
    assert "--may-wait" in result.reasons[-1]


def test_only_the_pieces_that_fill_no_load_wait():
    result = op.solve(waitable([op.Job("A", 4, 9, quantity=45)], op.Oven("F", 20, min_load=18)), "makespan")
    assert [batch.pieces["A"] for batch in result.plan.batches] == [20, 20]


@pytest.mark.parametrize("weight", [0, 1])
def test_a_late_order_is_planned_if_it_can_be_whatever_its_weight(weight):
    result = op.solve(waitable([op.Job("A", 4, 0, weight), op.Job("B", 4, 4)], op.Oven("F", 1)), "tardiness")
    assert (result.waiting, result.value, result.status) == ([], 8, "optimal")


def test_of_two_rivals_the_lighter_waits():
    jobs = [op.Job("light", 4, 4, 1, deadline=4), op.Job("heavy", 4, 4, 5, deadline=4)]
    assert op.solve(waitable(jobs, op.Oven("F", 1))).waiting == ["light"]


def test_a_leftover_in_a_long_list_is_proven_to_be_the_least():
    jobs = [op.Job(f"J{k}", 2, 900, size=10, recipe="AB"[k % 2]) for k in range(82)]
    jobs.append(op.Job("huge", 2, 900, size=21))
    result = op.solve(waitable(jobs, op.Oven("F", 20, min_load=15)), "tardiness", work=50_000, threads=1)
    assert (result.status, len(result.waiting), result.proven) == ("optimal", 3, ("waiting",))


def test_quantities_without_a_common_measure_are_planned_but_prove_nothing():
    primes = [n for n in range(101, 400) if all(n % d for d in range(2, 20))]
    jobs = [op.Job(f"J{n}", 1, 99, quantity=n, split=True) for n in primes]
    oven = op.Oven("F", 1000, min_load=1000)
    result = op.solve(waitable(jobs, oven), "tardiness", work=300_000, threads=1)
    assert sum(pieces_left_out(result.problem, result.plan)) == sum(primes) % 1000
    assert result.status == "feasible"
