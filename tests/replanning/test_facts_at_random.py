import random
from dataclasses import replace
from fractions import Fraction

import pytest

from ovenplan import InputError, Plan, check
from ovenplan.files import SavedPlan
from ovenplan.model.checker import check_fixed
from ovenplan.model.routes import transfers
from ovenplan.replanning import UndecidedError
from ovenplan.replanning.facts import read_facts
from ovenplan.replanning.present import present
from tests.planted_routes import planted_routed_week


def midweek(seed):
    """A made-up week with routes at some time within it, and its plan as it was saved."""
    rng = random.Random(seed)
    problem, plan = planted_routed_week(seed, 10, without=["begun", "pins"])
    # A first wait without a release counts from the plan's start.
    jobs = [replace(job, release=problem.start) if job.release is None else job for job in problem.jobs]
    now = rng.choice(plan.batches).start + rng.choice([1, 20, 200])
    saved = SavedPlan(plan.numbered(), jobs=problem.job_named, start=problem.start)
    return rng, replace(problem, jobs=jobs, start=now), saved


def some_facts(rng, problem, plan):
    now, begun = problem.start, [batch for batch in plan.batches if batch.start < problem.start]
    for batch in rng.sample(begun, min(len(begun), rng.randint(1, 3))):
        within = batch.start + (now - batch.start) * Fraction(rng.randint(1, 4), 4)
        yield rng.choice(
            [
                {"what": "started", "batch": batch.number, "at": within},
                {"what": "finished", "batch": batch.number, "at": within},
                {"what": "running", "batch": batch.number, "until": now + 30},
                {"what": "never", "batch": batch.number},
                {"what": "rerun", "batch": batch.number},
                {"what": "down", "oven": batch.oven, "at": within, "until": within + 90},
            ]
        )


def decided(rng, problem, saved):
    """Facts, with an answer to each question that they raise. None if they are at odds."""
    facts = list(some_facts(rng, problem, saved.plan))
    for _ in range(4):
        try:
            present(problem, saved, read_facts(facts, problem))
        except UndecidedError as error:
            facts += [f"batch {n} {rng.choice(['rerun', 'finished'])}" for n in error.batches]
        except InputError:
            break
        else:
            return facts
    return None


@pytest.mark.parametrize("seed", range(8))
def test_without_facts_a_week_goes_as_planned(seed):
    _, problem, saved = midweek(seed)
    today = present(problem, saved, ())
    assert (today.plan, today.problem.warnings) == (saved.plan, {})
    assert check(today.problem, today.plan).violations == ()


def test_whatever_has_happened_the_past_is_possible_and_stays_so_the_next_day():
    settled = 0
    for seed in range(40):
        rng, problem, saved = midweek(seed)
        if (facts := decided(rng, problem, saved)) is None:
            continue
        settled += 1
        today = present(problem, saved, read_facts(facts, problem))
        past = [batch for batch in today.problem.fixed if batch.start < problem.start]
        assert [fault for fault in check_fixed(today.problem) if fault.batch in past] == [], seed
        assert all(move.wait >= 0 for move in transfers(today.problem, past) if move.target), seed
        record = Plan(past, facts=today.as_it_went.facts)
        again = present(problem, SavedPlan(record, jobs=today.problem.job_named, start=problem.start), ())
        assert (again.plan.finishes(), again.problem.warnings) == (record.finishes(), {}), seed
    assert settled > 25
