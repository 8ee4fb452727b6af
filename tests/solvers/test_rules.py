"""A method proves something only under the rules, and up to the numbers, that it has declared."""

from dataclasses import dataclass, replace

import pytest
from hypothesis import assume, given, settings

import ovenplan as op
from ovenplan.model import measures, objective
from ovenplan.solvers import agreeable, bounds, exact
from ovenplan.solvers.exact import deadlines, feasibility
from ovenplan.solvers.exact.covering import method as covering
from ovenplan.solvers.rules import rules_of
from tests.brute_force import optimum
from tests.solvers.exact.support import race_for
from tests.solvers.test_solve import has_meaning
from tests.strategies import objectives, problems

PROVERS = [
    agreeable.solve,
    exact.refute,
    deadlines.refute,
    bounds.tighten,
    exact.prove,
    lambda race: bounds.quick(race.instance),
    lambda race: feasibility.by_subsets(race),
    lambda race: feasibility.by_whole_model(race),
    lambda race: covering.applies(race.instance),
]
EASY = op.Problem([op.Job("A", 2, 1), op.Job("B", 3, 2)], [op.Oven("1", 2)])
IMPOSSIBLE = replace(EASY, jobs=[op.Job("A", 2, 1, deadline=1), op.Job("B", 3, 2)])


@dataclass(frozen=True, init=False)
class CoolingOven(op.Oven):
    """An oven with a rule of the future."""

    cooling: int

    def __init__(self, name, capacity, cooling=0):
        super().__init__(name, capacity)
        object.__setattr__(self, "cooling", cooling)


def claims(prover, problem):
    race = race_for(problem, "late-jobs")
    return bool(prover(race) or race.infeasible or race.bound is not None)


def test_the_rules_are_the_fields_that_are_set():
    problem = op.Problem([op.Job("A", 1, deadline=4, extra={"Note": "x"})], [op.Oven("1", 2, min_load=1)])
    assert rules_of(problem, ["makespan"]) == {"deadline", "min_load", "makespan"}


@pytest.mark.parametrize("prover", PROVERS)
def test_an_unknown_rule_keeps_every_prover_out(prover):
    def claims_any(cooling):
        return any(
            claims(prover, replace(p, ovens=[CoolingOven("1", 2, cooling)])) for p in (EASY, IMPOSSIBLE)
        )

    assert claims_any(cooling=0)
    assert not claims_any(cooling=5)


def test_under_an_unknown_rule_there_is_a_plan_but_no_claim():
    result = op.solve(replace(EASY, ovens=[CoolingOven("1", 2, 5)]), "tardiness", work=1000)
    assert (result.status, result.value, result.lower_bound) == ("feasible", 3, None)


def test_an_unknown_term_keeps_every_prover_out(monkeypatch):
    monkeypatch.setitem(objective.TERMS, "energy", "energy used")
    monkeypatch.setitem(measures._FORMULAS, "energy", lambda plan: 0)
    race = race_for(EASY, "late-jobs + energy")
    assert not any(prover(race) for prover in PROVERS)
    assert race.bound is None


@settings(max_examples=50)
@given(problems(max_jobs=4, always=("large-ticks",)), objectives())
def test_large_numbers_prove_nothing_false(problem, goal):
    assume(has_meaning(problem, goal))
    best = optimum(problem, goal)
    for prover in PROVERS[:5] + PROVERS[6:8]:
        race = race_for(problem, goal)
        exact.refute(race)
        no_plan = race.infeasible or prover(race.leg(0.1)) or race.infeasible
        if best is not None:
            assert not no_plan
            assert race.bound is None or race.instance.value(race.bound) <= best
