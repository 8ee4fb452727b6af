"""The compiled search for routes against the checker, over random mixes of all the rules."""

import numpy as np
import pytest
from hypothesis import assume, given, settings

import ovenplan as op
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
@given(ROUTED, objectives())
def test_what_the_kernels_hold_valid_is_valid_and_costs_what_they_say(problem, objective):
    instance = to_instance(problem, objective)
    assume(instance.links and all(fits_somewhere(instance, job) for job in range(len(instance))))
    is_sure = not any(link.arrivals and link.departures for link in instance.links)
    schedule, is_valid = load_by_due_date(instance)
    assert not is_valid or op.check(problem, to_plan(instance, schedule), objective).valid
    encoding = encode(instance, schedule)
    annealer, seats = Annealer(encoding, seed=1), encoding.start()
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
