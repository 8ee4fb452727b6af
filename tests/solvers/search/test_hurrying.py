"""Hurrying a late job: the search may pretend about costs, but what it keeps is valid and truly costed."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ovenplan as op
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.scaling import to_instance, to_plan
from ovenplan.solvers.search import hurrying
from ovenplan.solvers.search.annealer import Annealer
from ovenplan.solvers.search.encoding import encode
from tests.strategies import LOAD_RULES, RULES, problems


def hurrier_for(instance):
    encoding = encode(instance, load_by_due_date(instance)[0])
    leader = Annealer(encoding, seed=1)
    leader.advance(encoding.start(), 0, 1.0)
    return encoding, leader, hurrying.Hurrier(encoding, leader, 2, None)


def shop():
    shifts = [(24 * day + 6, 24 * day + 22) for day in range(30)]
    jobs = [
        op.Job(f"J{k}", 3 + k * 5 % 7, 24 * (1 + k % 2), 1 + k % 3, quantity=2 + k % 6, split=k % 2 == 0)
        for k in range(14)
    ]
    return op.Problem(jobs, [op.Oven("1", 7, staffed=shifts)])


@settings(max_examples=60)
@given(
    problems(max_jobs=7, max_ovens=2, max_pieces=12, rules=(*RULES, *LOAD_RULES, "may-wait")),
    st.sampled_from(["weighted-tardiness", "weighted-late-jobs + run-time", "tardiness + max-lateness"]),
)
def test_the_best_plan_is_valid_at_its_true_cost_and_no_worse(problem, objective):
    assume(any(job.due is not None for job in problem.jobs))
    data = to_instance(problem, op.Objective(objective))
    assume(len(data) and load_by_due_date(data)[1])
    assume(all(fixed.end > fixed.start for oven in data.ovens for fixed in oven.fixed_batches))
    encoding, leader, hurrier = hurrier_for(data)
    for _ in range(3):
        hurrier.hurry(lambda: False)
    verdict = op.check(problem, to_plan(data, encoding.schedule(hurrier.annealer.state.best)), objective)
    assert verdict.valid
    assert verdict.value == data.value(int(hurrier.annealer.best) + data.constant)
    assert hurrier.annealer.best <= leader.best


def test_a_late_job_comes_first_while_it_is_hurried(monkeypatch):
    """At true costs the light job is the late one."""
    jobs = [op.Job("heavy", 5, 5, 3), op.Job("light", 5, 5, 1)]
    problem = op.Problem(jobs, [op.Oven("1", 1)])
    encoding, _, hurrier = hurrier_for(to_instance(problem, op.Objective("weighted-tardiness")))
    advance, firsts = Annealer.advance, []

    def watched(annealer, seats, moves, temperature):
        energy = advance(annealer, seats, moves, 1e-9)
        if moves:
            firsts.append(encoding.instance.names[encoding.schedule(seats)[0].jobs[0]])
        return energy

    monkeypatch.setattr(Annealer, "advance", watched)
    hurrier.hurry(lambda: False)
    assert (firsts[0], firsts[-1]) == ("light", "heavy")


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_with_fixed_work_repeats_exactly(threads, monkeypatch):
    hurry, rounds = hurrying.Hurrier.hurry, []
    monkeypatch.setattr(hurrying.Hurrier, "hurry", lambda *arguments: rounds.append(hurry(*arguments)))
    first, second = (op.solve(shop(), "weighted-tardiness", work=220_000, threads=threads) for _ in range(2))
    assert len(rounds) >= 2 * 2 * threads
    assert first.plan == second.plan
