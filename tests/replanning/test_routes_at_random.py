import math
from dataclasses import replace

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan import Objective, Plan, check
from ovenplan.model.checker import check_fixed
from ovenplan.replanning import retime
from ovenplan.replanning.batches import members
from ovenplan.replanning.draft import Draft
from ovenplan.replanning.handover import hand_over
from ovenplan.replanning.next_plan import _for_today
from ovenplan.replanning.undo import _Walk
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import best_plan
from tests.strategies import LOAD_RULES, RULES, objectives, problems


def routed(*without):
    rules = [rule for rule in RULES + LOAD_RULES if rule not in ("zeros", *without)]
    return problems(4, min_jobs=2, max_pieces=5, rules=rules, always=["routes"])


@settings(max_examples=50)
@given(routed(), objectives(), st.integers(0, 25))
def test_a_valid_plan_stays_valid_when_it_is_retimed_or_time_passes(problem, objective, elapsed):
    assume(plan := best_plan(problem, objective))
    assert check(problem, retime(problem, plan)).violations == ()
    assert retime(problem, plan, []) == plan
    # A first wait without a release counts from the plan's start.
    jobs = [replace(job, release=problem.start) if job.release is None else job for job in problem.jobs]
    handed = hand_over(replace(problem, jobs=jobs, start=problem.start + elapsed), plan)
    assert check(handed.problem, handed.plan).violations == ()
    assert handed.plan.finishes() == plan.finishes()


@settings(max_examples=50)
@given(routed("fixed"), st.integers(1, 25), st.data())
def test_whatever_rows_the_list_has_lost_begun_batches_stay_and_break_no_rule(problem, elapsed, data):
    assume(plan := best_plan(problem, Objective("makespan")))
    jobs = [
        replace(job, quantity=data.draw(st.integers(1, 3)), steps=job.steps[first:], max_wait=None)
        for job in data.draw(st.lists(st.sampled_from(problem.jobs), min_size=1, unique=True))
        for first in [data.draw(st.integers(0, max(0, len(job.steps) - 1)))]
    ]
    now = replace(problem, jobs=jobs, start=problem.start + elapsed)
    saved = Plan(_for_today(now, problem, plan.batches))
    handed = hand_over(now, saved, known=problem.job_named)
    assert check_fixed(handed.problem) == []

    def begun(problem, batches):
        return [
            (batch.oven, batch.start, batch.end, list(members(problem, batch).values()))
            for batch in batches
            if batch.start < now.start
        ]

    assert begun(handed.problem, handed.problem.fixed) == begun(problem, plan.batches)
    again = hand_over(
        now, Plan(_for_today(now, handed.problem, handed.plan.batches)), known=handed.problem.job_named
    )
    assert again.plan == handed.plan


@settings(max_examples=50)
@given(routed(), objectives(), objectives(), st.booleans())
def test_the_walk_keeps_the_routes_and_costs_them_as_the_checker_does(problem, then, objective, lingers):
    fixed = {name for batch in problem.fixed for name in batch.jobs}
    listed = [job for at, job in enumerate(problem.jobs) if at != 1 or job.name in fixed]
    old = best_plan(replace(problem, jobs=listed), then)
    new = best_plan(problem, objective)
    assume(old and new)
    walk = _Walk(Draft(to_instance(problem, objective), lingers=lingers), hand_over(problem, old).plan)
    is_timed = walk.begin_at(new)
    assert is_timed or not lingers
    assume(is_timed)
    first, walk.until = walk.draft.cost, math.inf
    walk.restore_batches()
    walk.restore_starts()
    verdict = check(problem, walk.draft.plan(), objective)
    assert verdict.violations == ()
    assert verdict.value == walk.draft.instance.value(walk.draft.cost) <= walk.draft.instance.value(first)
