"""Planning where OR-Tools cannot be installed."""

import sys

import pytest

import ovenplan as op
from ovenplan.solvers import bounds, portfolio
from ovenplan.solvers.race import NO_OR_TOOLS


@pytest.fixture(autouse=True)
def _no_or_tools(monkeypatch):
    """Block the import, and forget the modules that have made it already."""
    for name, module in list(sys.modules.items()):
        if name.startswith("ortools"):
            monkeypatch.delitem(sys.modules, name)
        elif name.startswith("ovenplan.") and hasattr(module, "cp_model"):
            package, _, leaf = name.rpartition(".")
            monkeypatch.delitem(sys.modules, name)
            monkeypatch.delattr(sys.modules[package], leaf)
    monkeypatch.setitem(sys.modules, "ortools", None)


def solve_by_proofs_alone(monkeypatch, count, ovens):
    monkeypatch.setattr(bounds, "tighten", lambda _: None)
    monkeypatch.setattr(portfolio, "_search", lambda race, *_: portfolio._prove(race))
    jobs = [op.Job(f"J{k}", 2 + k * 5 % 7, 4 + k * 3 % 11, 1 + k % 4, size=2 + k % 5) for k in range(count)]
    problem = op.Problem(jobs, [op.Oven(str(k), 8) for k in range(ovens)])
    return op.solve(problem, "weighted-late-jobs", time_limit=60)


def test_a_list_that_only_cp_sat_proves_gets_its_plan_and_a_note(monkeypatch):
    result = solve_by_proofs_alone(monkeypatch, 24, ovens=2)
    assert (result.status, result.mishaps) == ("feasible", (NO_OR_TOOLS,))


def test_a_proof_by_the_next_method_needs_no_note(monkeypatch):
    result = solve_by_proofs_alone(monkeypatch, 14, ovens=1)
    assert (result.status, result.mishaps) == ("optimal", ())
