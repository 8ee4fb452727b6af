"""The compiled search for routes against the checker, over random mixes of all the rules."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ovenplan as op
from ovenplan.solvers import portfolio
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.scaling import to_instance, to_plan
from ovenplan.solvers.search.annealer import Annealer
from ovenplan.solvers.search.encoding import encode
from tests.strategies import LOAD_RULES, RULES, objectives, problems

ROUTED = problems(
    max_jobs=6, max_ovens=3, max_pieces=24, rules=(*RULES, *LOAD_RULES, "may-wait"), always=["routes"]
)


def fits_somewhere(instance, job):
    return any(instance.pieces_per_load(job, instance.ovens[oven]) for oven in instance.allowed_ovens[job])


@settings(max_examples=300)
@given(ROUTED, objectives(), st.booleans())
def test_what_the_kernels_hold_valid_is_valid_and_costs_what_they_say(problem, objective, may_stay):
    instance = to_instance(problem, objective)
    assume(instance.links and all(fits_somewhere(instance, job) for job in range(len(instance))))
    is_sure = not any(link.arrivals and link.departures for link in instance.links)
    schedule, is_valid = load_by_due_date(instance)
    assert not is_valid or op.check(problem, to_plan(instance, schedule), objective).valid
    encoding = encode(instance, schedule)
    annealer, seats = Annealer(encoding, seed=1), encoding.start()
    annealer.head["may_stay"] = may_stay
    annealer.advance(seats, 0, 1.0)
    if is_valid:
        assert annealer.best + instance.constant <= instance.cost(schedule)
    for round_number in range(4):
        energy = annealer.advance(seats, 200, annealer.scale / 3**round_number)
        verdict = op.check(problem, to_plan(instance, encoding.schedule(seats)), objective)
        assert annealer.broken or verdict.valid or not is_sure, verdict.violations
        if all(link.max_wait is None for link in instance.links):
            again = seats.copy()
            assert encoding.kernel(annealer.state, again, 0) == pytest.approx(energy, rel=1e-9, abs=1e-3)
        if annealer.best < np.inf and is_sure:
            best = op.check(problem, to_plan(instance, encoding.schedule(annealer.state.best)), objective)
            assert best.valid, best.violations
            assert best.value == instance.value(int(annealer.best) + instance.constant)


def searched(monkeypatch, problem, objective):
    monkeypatch.setattr(portfolio, "_prove", lambda race: None)
    return op.solve(problem, objective, work=100_000, threads=1)


def test_a_batch_stays_in_where_holding_it_back_cannot_keep_a_wait(monkeypatch):
    steps = [
        op.Step(None, 8, ovens=["H"]),
        op.Step(None, 1, ovens=["W"], max_wait=3),
        op.Step(None, 2, ovens=["T"], max_wait=2),
    ]
    ovens = [op.Oven("H", 40), op.Oven("W", 40), op.Oven("T", 80)]
    result = searched(monkeypatch, op.Problem([op.Job("A", quantity=60, steps=steps)], ovens), "makespan")
    assert result.value == 19


def test_a_batch_that_must_start_stays_in_until_the_next_oven_opens(monkeypatch):
    steps = [op.Step(None, 2, ovens=["H"], max_wait=1), op.Step(None, 2, ovens=["T"], max_wait=1)]
    ovens = [op.Oven("H", 1), op.Oven("T", 1, windows=[(10, 20)])]
    result = searched(monkeypatch, op.Problem([op.Job("A", release=0, steps=steps)], ovens), "makespan")
    assert result.value == 12


def test_a_fixed_batch_gets_other_pieces_than_those_of_a_fixed_batch_that_ends_after_it(monkeypatch):
    steps = [op.Step(None, 1, ovens=["W"]), op.Step(None, 2, ovens=["T"])]
    fixed = [
        op.Batch("W", 11, 12, ["A"], {"A": 1}, {"A": "1"}),
        op.Batch("T", 10, 12, ["A"], {"A": 1}, {"A": "2"}),
    ]
    problem = op.Problem(
        [op.Job("A", quantity=2, steps=steps)], [op.Oven("W", 1), op.Oven("T", 1)], fixed=fixed
    )
    assert searched(monkeypatch, problem, "makespan").value == 14
