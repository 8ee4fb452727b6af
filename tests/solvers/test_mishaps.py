"""What the user gets when a method fails, lies, or runs out of time."""

import sys
from dataclasses import replace

import pytest

import ovenplan as op
from ovenplan.solvers import bounds, exact, portfolio
from ovenplan.solvers.instance import Batch
from ovenplan.solvers.race import STRICT
from tests.solvers.exact.support import race_for

JOBS = [op.Job("A", 5, 5), op.Job("B", 1, 6), op.Job("C", 3, 2, 3)]
PROBLEM = op.Problem(JOBS, [op.Oven("1", 1), op.Oven("2", 1)])


def crash(*_):
    raise ZeroDivisionError("division by zero")


FAULTS = {
    "crashes": (exact, "prove", crash, "ZeroDivisionError"),
    "runs out of memory": (exact, "prove", lambda _: (_ for _ in ()).throw(MemoryError()), "MemoryError"),
    "bounds too high": (bounds, "quick", lambda _: 1000, "ruled out a plan that exists"),
    "denies a plan": (exact, "prove", lambda race: race.prove_infeasible(["No."], "x"), "ruled out a plan"),
    "makes an invalid plan": (
        exact,
        "prove",
        lambda race: race.offer([Batch(0, 0, 1, [0, 1, 2])], "x"),
        "x made an invalid plan",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_prover_costs_the_user_only_the_claim(monkeypatch, fault):
    module, name, broken, words = FAULTS[fault]
    monkeypatch.setattr(module, name, broken)
    monkeypatch.setattr(bounds, "tighten", lambda _: None)
    monkeypatch.delenv(STRICT)
    result = op.solve(PROBLEM, "weighted-completion", time_limit=0.2, threads=1)
    assert result.status == "feasible"
    assert op.check(PROBLEM, result.plan).valid
    assert result.lower_bound is None or result.lower_bound < result.value
    assert any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("fault", FAULTS)
def test_in_the_tests_a_faulty_prover_raises(monkeypatch, fault):
    monkeypatch.setattr(*FAULTS[fault][:3])
    with pytest.raises((RuntimeError, ZeroDivisionError, MemoryError)):
        op.solve(PROBLEM, "weighted-completion", time_limit=0.2, threads=1)


def test_a_prover_that_cannot_be_loaded_is_named(monkeypatch):
    monkeypatch.delenv(STRICT)
    monkeypatch.delattr(exact, "whole_model", raising=False)
    monkeypatch.setitem(sys.modules, "ovenplan.solvers.exact.whole_model", None)
    jobs = [op.Job("A", 2, 1, quantity=5), op.Job("B", 3, 1, quantity=3)]
    race = race_for(replace(PROBLEM, jobs=jobs), "tardiness")
    exact.prove(race)
    assert race.best is not None
    assert race.mishaps[0].startswith("CP-SAT could not be loaded")


def test_without_the_search_there_still_is_the_first_plan(monkeypatch):
    monkeypatch.delenv(STRICT)
    monkeypatch.setattr(portfolio, "_search", crash)
    monkeypatch.setattr(portfolio, "_prove", lambda _: None)
    result = op.solve(PROBLEM, "weighted-completion", work=1000)
    assert (result.method, result.warnings[0][:17]) == ("due-date loading", "The search failed")


@pytest.mark.parametrize("place", [0, 511, 700])
def test_a_job_that_fits_no_oven_is_found_with_no_time_at_all(place):
    jobs = [op.Job(f"J{k}", 1 + k % 3, 50, size=9 if k == place else 1) for k in range(701)]
    result = op.solve(op.Problem(jobs, [op.Oven("1", 4)]), time_limit=0)
    assert result.status == "infeasible"
    assert f'"J{place}" fits no oven' in result.reasons[0]


@pytest.mark.parametrize("work", [0, 1, 30])
@pytest.mark.parametrize("objective", [None, "weighted-completion"])
def test_hardly_any_work_still_gives_a_plan(work, objective):
    assert op.solve(PROBLEM, objective, work=work).plan is not None


def test_the_search_goes_on_from_a_first_plan_that_another_method_found(monkeypatch):
    jobs = [op.Job(f"J{k}", 1, k + 1, size=5, deadline=40) for k in range(24)]
    problem = op.Problem([*jobs, op.Job("rush", 1, 99, size=5, deadline=1, recipe="x")], [op.Oven("1", 5)])

    def worst_order(race, start, _):
        race.offer([Batch(0, at, at + 1, [24 - at]) for at in range(25)], "another method")
        return start

    monkeypatch.setattr("ovenplan.solvers.search.repair.repair", worst_order)
    monkeypatch.setattr("ovenplan.solvers.search.campaign.Campaign.quick", lambda *_, **__: None)
    monkeypatch.setattr(portfolio, "_construct", lambda race: [Batch(0, 9, 9, [job]) for job in range(25)])
    assert op.solve(problem, "tardiness", work=300_000, threads=1).value == 24
