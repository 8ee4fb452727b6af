"""Each relaxation on grids of any shape, which `tighten` would choose only for large problems."""

from contextlib import nullcontext
from unittest.mock import patch

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan.model import Objective
from ovenplan.solvers.bounds import oven_arrays
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.kernels.tables import MOST_PRICE
from ovenplan.solvers.bounds.lagrangian import Relaxation
from ovenplan.solvers.bounds.oven_arrays import kinds_of_oven
from ovenplan.solvers.bounds.pooled_lagrangian import Pool
from ovenplan.solvers.bounds.subgradient import Ascent
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import optimum
from tests.strategies import objectives, problems

JOB_TERMS = ("tardiness", "weighted-tardiness", "late-jobs", "weighted-late-jobs", "weighted-completion")
SUMMED_TERMS = (*JOB_TERMS, "run-time", "changeover-time", "changeover-cost")
CRAMPED = {"_MOST_LANES": 2, "_MOST_STATES": 2, "cells_of": lambda facts, kind: 3}
steps, slots = st.sampled_from([1, 2, 3, 5]), st.sampled_from([60, 3, 8, 20])
plants = problems() | problems(min_jobs=3, always=("changeovers", "fixed"))


def solved(problem, objective):
    facts, best = Facts(to_instance(problem, objective)), optimum(problem, objective)
    assume(best is not None and len(facts.instance))
    return facts, best / facts.instance.cost_unit - facts.instance.constant


def grid_of(facts, step, count):
    return Grid(min(oven.ready for oven in facts.instance.ovens), step, count)


def summit(ascent, target):
    for _ in range(80):
        ascent.step(target)
    return ascent.value


@settings(max_examples=120)
@given(plants, objectives(SUMMED_TERMS), steps, slots | st.just(0), st.booleans())
def test_prices_never_prove_more_than_the_optimum(problem, objective, step, count, cramped):
    facts, best = solved(problem, objective)
    grid = grid_of(facts, step, count)
    money = Money.fitting(facts, grid)
    with patch.multiple(oven_arrays, **CRAMPED) if cramped else nullcontext():
        relaxation = Relaxation(facts, kinds_of_oven(facts), grid, money)
    ascent = Ascent(relaxation.evaluate, relaxation.first_prices(), relaxation.scales())
    assert relaxation.bound(summit(ascent, money.down(2 * (round(best) - relaxation.base + 1)))) <= best


@settings(max_examples=80)
@given(plants, steps, slots)
def test_the_least_lateness_is_never_refuted(problem, step, count):
    facts, best = solved(problem, Objective("max-lateness"))
    relaxation = Relaxation(facts, kinds_of_oven(facts), grid_of(facts, step, count), Money(0, 1))
    relaxation.impose_deadlines(facts.instance.due, round(best))
    prices = np.full(len(facts.instance), MOST_PRICE / 64)
    ascent = Ascent(relaxation.evaluate, prices, relaxation.scales(), keep_sum=True)
    assert summit(ascent, MOST_PRICE / 256) <= 0


@settings(max_examples=80)
@given(plants, objectives(JOB_TERMS), steps, slots)
def test_rents_never_prove_more_than_the_optimum(problem, objective, step, count):
    facts, best = solved(problem, objective)
    pool = Pool(facts, Grid(facts.begin, step, count))
    target = float(pool.money.down(2 * (round(best) - facts.cost_alone + 1)))
    ascent = Ascent(pool.evaluate, np.linspace(target, 0, count), np.ones(count))
    assert pool.bound(summit(ascent, target)) <= best
