"""Lists too long for the brute force, each built around a valid plan."""

import pytest

import ovenplan as op
from ovenplan.model.objective import TERMS
from ovenplan.solvers import bounds, exact, portfolio
from ovenplan.solvers.bounds import earliest_ends, grid_size, order_times
from ovenplan.solvers.exact import deadlines, refutation
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance
from tests.planted import planted_week
from tests.planted_routes import planted_routed_week

SIZES = [15, 20, 30, 45, 60, 100, 150, 300]


def assert_provers_spare_the_plan(problem, plan, term, seconds):
    """The provers do not know the plan, so nothing but their own soundness holds them back."""
    race = Race(to_instance(problem, op.Objective(term)), 3600)
    exact.refute(race)
    race.raise_bound(bounds.quick(race.instance), "counting")
    for prover in deadlines.refute, bounds.tighten, exact.prove:
        prover(race.leg(seconds))
    assert not race.infeasible, race.reasons
    assert race.instance.value(race.bound) <= op.check(problem, plan, term).value


@pytest.mark.parametrize("seed", range(36))
def test_no_prover_rules_out_a_planted_plan(seed):
    minute = [1, 1, 10**3, 10**6, 10**9][seed % 5]
    jobs, slack = SIZES[seed % len(SIZES)], [0, 60, 600][seed % 3]
    problem, plan = planted_week(seed, jobs, slack=slack, minute=minute, load_rules=seed % 7 < 4)
    assert_provers_spare_the_plan(problem, plan, list(TERMS)[seed // 3], 0.05)


@pytest.mark.parametrize("seed", range(24))
def test_nor_one_with_routes(monkeypatch, seed):
    if seed % 5 == 4:
        monkeypatch.setattr(order_times, "_MOST_ROUNDS", 1)
    problem, plan = planted_routed_week(seed, [3, 4, 10, 30, 100][seed % 5], slack=[0, 0, 60][seed % 3])
    assert_provers_spare_the_plan(problem, plan, list(TERMS)[seed // 2], 0.05)


@pytest.mark.parametrize("seed", range(100, 112))
def test_nor_on_the_paths_that_only_long_lists_take(monkeypatch, seed):
    monkeypatch.setattr(earliest_ends, "_LOOKUPS", 60 + seed % 7)
    monkeypatch.setattr(earliest_ends, "_MOST_LOADS", 1)
    monkeypatch.setattr(grid_size, "_MOST_CHOICES", 0)
    monkeypatch.setattr(refutation, "_JOBS_BETWEEN_LOOKS", 4)
    problem, plan = planted_week(seed, 45, slack=0)
    assert_provers_spare_the_plan(problem, plan, list(TERMS)[seed % len(TERMS)], 0.05)


@pytest.mark.parametrize("seed", range(200, 218))
def test_a_plan_is_found_and_no_bound_is_above_the_planted_one(monkeypatch, seed):
    monkeypatch.setattr(portfolio, "_prove", lambda race: None)
    monkeypatch.setattr(portfolio, "_LONG", 100)
    jobs = SIZES[seed % len(SIZES)]
    if seed % 3:
        problem, plan = planted_week(seed, jobs, load_rules=seed % 3 == 1)
    else:
        problem, plan = planted_routed_week(seed, jobs // 3)
    result = op.solve(problem, "weighted-tardiness", work=100_000, threads=1)
    assert result.plan is not None, result.reasons
    assert result.lower_bound <= op.check(problem, plan).value


@pytest.mark.parametrize("seed", range(300, 303))
def test_tidying_a_week_gives_up_nothing_of_the_first_goal(seed):
    problem, plan = planted_week(seed, 45)
    first, tidy = (
        op.solve(problem, initial=plan, tidy=flag, work=600_000, threads=1) for flag in (False, True)
    )
    before, after = (
        op.check(problem, r.plan, "weighted-tardiness then run-time").values for r in (first, tidy)
    )
    assert after <= before
    assert tidy.lower_bound <= after[0]
