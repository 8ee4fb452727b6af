"""The compiled search against plain-Python recomputation, over random mixes of all the rules."""

import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ovenplan as op
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.scaling import to_instance, to_plan
from ovenplan.solvers.search.annealer import Annealer
from ovenplan.solvers.search.encoding import encode
from tests.strategies import LOAD_RULES, RULES, objectives, problems


def walk_and_compare(problem, objective, rounds, moves):
    instance = to_instance(problem, op.Objective(objective))
    schedule, _ = load_by_due_date(instance)
    assume(len(instance) and {job for batch in schedule for job in batch.jobs} == set(range(len(instance))))
    encoding = encode(instance, schedule)
    annealer, seats = Annealer(encoding, seed=1), encoding.start()
    head = annealer.head
    for round_number in range(rounds):
        annealer.advance(seats, 0, annealer.scale / 3**round_number)
        summed = encoding.kernel(annealer.state, seats, moves)
        kept, times = (float(head["cost"]), int(head["broken"])), seats.copy()
        encoding.kernel(annealer.state, seats, 0)
        assert summed == pytest.approx(head["cost"] + head["pressure"], rel=1e-9, abs=1e-3)
        assert kept == (head["cost"], head["broken"])
        assert np.array_equal(times, seats)
        if all(fixed.end > fixed.start for oven in instance.ovens for fixed in oven.fixed_batches):
            verdict = op.check(problem, to_plan(instance, encoding.schedule(seats)), objective)
            assert verdict.valid != annealer.broken, verdict.violations
            if annealer.best < np.inf:
                best = op.check(problem, to_plan(instance, encoding.schedule(annealer.state.best)), objective)
                assert best.valid
                assert best.value == instance.value(int(annealer.best) + instance.constant)


@settings(max_examples=250)
@given(
    problems(max_jobs=8, max_ovens=3, max_pieces=16, rules=(*RULES, *LOAD_RULES, "may-wait")), objectives()
)
def test_incremental_cost_equals_recomputed_cost(problem, objective):
    assume(not op.Objective(objective).needs_due or any(job.due is not None for job in problem.jobs))
    walk_and_compare(problem, objective, rounds=4, moves=300)


def test_an_order_whose_fixed_batch_is_late_costs_that_even_if_the_rest_is_early():
    job = op.Job("A", 3, 7, quantity=2, split=True)
    problem = op.Problem([job], [op.Oven("1", 1)], fixed=[op.Batch("1", 28, 31, ["A"], {"A": 1})])
    instance = to_instance(problem, op.Objective("tardiness"))
    encoding = encode(instance, load_by_due_date(instance)[0])
    annealer = Annealer(encoding, seed=1)
    annealer.advance(encoding.start(), 100, 1.0)
    assert instance.value(int(annealer.best) + instance.constant) == 24


def long_lanes(seed):
    """Lanes long enough for shifts to pass whole strides."""
    rng = random.Random(seed)

    def sometimes(value, otherwise=None):
        return value if rng.random() < 0.15 else otherwise

    jobs = [
        op.Job(
            f"J{number}",
            rng.randint(1, 9),
            rng.randint(0, 200),
            rng.randint(0, 4),
            size=rng.randint(1, 3),
            quantity=rng.choice([1] * 40 + [4]),
            release=sometimes(rng.randint(0, 100)),
            deadline=sometimes(rng.randint(200, 500)),
            recipe=rng.choice("ab"),
            max_wait=sometimes(rng.randint(50, 300)),
        )
        for number in range(100)
    ]
    ovens = [op.Oven("1", 3, windows=[(0, 90), (90, 170), (200, 900)]), op.Oven("2", 4)][: rng.randint(1, 2)]
    changeovers = [op.Changeover(a, b, rng.randint(0, 2), rng.randint(0, 5)) for a in "ab" for b in "ab"]
    return op.Problem(jobs, ovens, changeovers=changeovers)


@settings(max_examples=30)
@given(st.integers(0, 999), objectives())
def test_skipping_strides_changes_no_cost(seed, objective):
    walk_and_compare(long_lanes(seed), objective, rounds=5, moves=4000)
