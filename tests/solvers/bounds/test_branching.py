"""Cuts and branches, which `tighten` reaches only where prices alone leave a gap."""

from contextlib import nullcontext
from itertools import islice
from random import Random
from unittest.mock import patch

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan.model import Batch, Changeover, Job, Objective, Oven, Problem
from ovenplan.solvers.bounds import oven_arrays
from ovenplan.solvers.bounds.branching import Tree
from ovenplan.solvers.bounds.cuts import BatchCutter, ChangeoverCutter
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.lagrangian import Relaxation
from ovenplan.solvers.bounds.master import Master
from ovenplan.solvers.bounds.oven_arrays import kinds_of_oven
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import optimum
from tests.solvers.bounds.test_relaxations import CRAMPED, JOB_TERMS, SUMMED_TERMS, grid_of, plants, solved
from tests.strategies import objectives, problems


@st.composite
def rushes(draw):
    """More work than is done by its due dates, in orders that take a part of a load, or several loads."""
    ovens = [Oven(f"O{index}", draw(st.integers(3, 5))) for index in range(draw(st.integers(1, 2)))]
    jobs = []
    for index, pieces in enumerate(draw(st.sampled_from([[3, 2], [3, 1, 1], [1] * 5, [2, 2, 1]]))):
        duration, size = draw(st.integers(1, 4)), draw(st.integers(1, 3))
        due, weight = duration + draw(st.integers(0, 5)), draw(st.integers(1, 4))
        jobs.append(Job(f"J{index}", duration, due, weight, size=size, quantity=pieces, split=True))
    return Problem(jobs, ovens)


cases = st.tuples(plants, objectives(SUMMED_TERMS)) | st.tuples(
    rushes(),
    objectives(JOB_TERMS) | st.sampled_from(JOB_TERMS).map(lambda term: Objective(f"{term} + run-time")),
)
grids = st.tuples(st.sampled_from([1, 1, 1, 2, 3]), st.sampled_from([40, 40, 8, 3]))


def relaxed(facts, grid, cramped=False):
    with patch.multiple(oven_arrays, **CRAMPED) if cramped else nullcontext():
        return Relaxation(facts, kinds_of_oven(facts), grid, Money.fitting(facts, grid))


def above(relaxation, best):
    """A target well above the optimum, so that a false bound is not cut short."""
    return float(relaxation.money.down(2 * (round(best) - relaxation.base + 1)))


def tree_bounds(relaxation, best):
    tree = Tree(relaxation, relaxation.first_prices(), lambda: above(relaxation, best))
    return [relaxation.bound(value) for value in islice(tree.grow(), 150)]


def mixed(master):
    """The value at the best prices."""
    master.refresh()
    best = 0.0
    for _ in range(25):
        least, prices = master.solve()
        best = max(best, master.evaluate(prices))
        if best >= 0.999 * least:
            break
    return best


@settings(max_examples=80)
@given(cases, grids, st.booleans())
def test_the_least_branch_never_proves_more_than_the_optimum(case, shape, cramped):
    facts, best = solved(*case)
    assert max(tree_bounds(relaxed(facts, grid_of(facts, *shape), cramped), best)) <= best


@settings(max_examples=100)
@given(cases, grids, st.booleans(), st.integers(0, 999))
def test_a_set_of_cuts_on_batches_never_proves_more_than_the_optimum(case, shape, cramped, seed):
    (facts, best), chance = solved(*case), Random(seed)
    relaxation = relaxed(facts, grid_of(facts, *shape), cramped)
    master, cutter = Master(relaxation, above(relaxation, best)), BatchCutter(relaxation)
    assume(len(cutter.inside))
    mixed(master)
    cuts = []
    for _ in range(10):
        index = chance.randrange(len(cutter.inside))
        jobs = np.flatnonzero(cutter.inside[index]).tolist()
        members = chance.sample(jobs, max(chance.randint(1, len(jobs)) for _ in range(2)))
        until = chance.randrange(min(12, relaxation.grid.slots))
        cuts.append(cutter.cut(index, members, until, chance.choice(facts.instance.ovens).capacity))
    master.add(cuts)
    assert relaxation.bound(mixed(master)) <= best


@st.composite
def changing(draw):
    """Jobs of two recipes that are due soon, with long changeovers."""
    jobs = [
        Job(
            f"J{index}",
            draw(st.integers(1, 3)),
            draw(st.integers(2, 9)),
            draw(st.integers(1, 4)),
            recipe=recipe,
        )
        for index, recipe in enumerate("AB" + draw(st.text("AB", min_size=1, max_size=2)))
    ]
    ovens = [
        Oven(f"O{index}", draw(st.integers(1, 2)), start_recipe=draw(st.sampled_from([None, None, "A", "C"])))
        for index in range(draw(st.integers(1, 2)))
    ]
    changeovers = [Changeover(*pair, draw(st.integers(1, 4))) for pair in ("AB", "BA", "CB")]
    if draw(st.booleans()):
        return Problem(jobs, ovens, changeovers=changeovers)
    ovens[0], jobs = Oven("O0", 1), [*jobs, Job("pinned", 1, recipe="B")]
    return Problem(jobs, ovens, changeovers=changeovers, fixed=[Batch("O0", 1, 2, ["pinned"])])


@settings(max_examples=80)
@given(
    changing() | problems(always=("changeovers", "fixed")), objectives(JOB_TERMS), grids, st.integers(0, 999)
)
def test_a_set_of_cuts_on_changeovers_never_proves_more_than_the_optimum(problem, objective, shape, seed):
    (facts, best), chance = solved(problem, objective), Random(seed)
    relaxation = relaxed(facts, grid_of(facts, *shape))
    master, cutter = Master(relaxation, above(relaxation, best)), ChangeoverCutter(relaxation)
    mixed(master)
    slots = range(min(10, relaxation.grid.slots))
    cuts = [cutter.cut(job, slot) for job in np.flatnonzero(cutter.usable) for slot in slots]
    master.add(chance.sample(cuts, len(cuts)))
    assert relaxation.bound(mixed(master)) <= best


def plain_and_branched(problem):
    facts, best = (
        Facts(to_instance(problem, Objective("weighted-tardiness"))),
        optimum(problem, "weighted-tardiness"),
    )
    grid, value = Grid(0, 1, 30), facts.instance.value
    relaxation = relaxed(facts, grid)
    plain = relaxation.bound(mixed(Master(relaxation, above(relaxation, best))))
    return value(plain), value(tree_bounds(relaxed(facts, grid), best)[-1]), best


def test_an_order_is_late_with_its_last_piece():
    jobs = [Job("A", 5, 5, 3, quantity=3, split=True), Job("B", 5, 5, 7)]
    with patch.object(BatchCutter, "broken", return_value=[]):
        assert plain_and_branched(Problem(jobs, [Oven("O", 3)])) == (5, 15, 15)


def test_a_cut_counts_whole_batches():
    """Half a batch for each recipe's odd job would fit before the due date."""
    jobs = [Job(f"{recipe}{index}", 2, 6, recipe=recipe) for recipe in "AB" for index in range(3)]
    with patch.object(Tree, "_choose", return_value=None):
        assert plain_and_branched(Problem(jobs, [Oven("O", 2)])) == (0, 2, 2)


def test_a_cut_counts_whole_changeovers():
    """Without it, a path that runs A twice mixes with one that runs B twice."""
    jobs = [Job(recipe, 2, 4, recipe=recipe) for recipe in "AB"]
    problem = Problem(jobs, [Oven("O", 1)], changeovers=[Changeover("A", "B", 3), Changeover("B", "A", 3)])
    with patch.object(Tree, "_choose", return_value=None):
        plain, cut, best = plain_and_branched(problem)
    assert 0 == plain < cut <= best == 3
