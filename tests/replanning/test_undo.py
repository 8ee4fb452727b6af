import math
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan import Batch, Job, Objective, Oven, Plan, Problem, check
from ovenplan.replanning.draft import Draft
from ovenplan.replanning.handover import hand_over
from ovenplan.replanning.undo import _Walk, undo_needless
from ovenplan.solvers.dispatch import due_date_plan
from ovenplan.solvers.scaling import to_instance
from tests.strategies import LOAD_RULES, RULES, objectives, problems

TARDINESS = Objective("tardiness")


def plan_of(*rows):
    return Plan(Batch(oven, start, end, list(jobs)) for oven, start, end, jobs in rows)


def undone(jobs, ovens, old, new, seconds=math.inf):
    problem = Problem(jobs, ovens)
    verdict = check(problem, new, TARDINESS)
    assert verdict.valid
    return undo_needless(problem, TARDINESS, old, new, verdict.value, seconds)[0]


def relaxed(names):
    return [Job(name, 2, due=100) for name in names]


def test_a_shuffle_that_gains_nothing_is_undone_whole():
    old = plan_of(("1", 3, 5, "AB"), ("1", 9, 12, "CD"))
    assert undone(relaxed("ABCD"), [Oven("1", 2)], old, plan_of(("1", 0, 2, "AD"), ("1", 2, 4, "BC"))) == old


def test_a_gain_is_kept_and_an_independent_shuffle_is_undone():
    jobs = [Job("A", 2, due=4), Job("U", 2, due=2), *relaxed("CDEF")]
    jobs[0], jobs[1] = replace(jobs[0], size=2), replace(jobs[1], size=2)
    old = plan_of(("1", 0, 2, "A"), ("1", 2, 4, "U"), ("1", 4, 6, "CD"), ("1", 8, 10, "EF"))
    new = plan_of(("1", 0, 2, "U"), ("1", 2, 4, "A"), ("1", 4, 6, "FC"), ("1", 6, 8, "ED"))
    assert undone(jobs, [Oven("1", 2)], old, new) == Plan([*new.batches[:2], *old.batches[2:]])


def test_ovens_that_only_swapped_their_work_swap_back():
    jobs = [Job("A", 2, due=4), Job("U", 2, due=2), Job("C", 3, due=3), Job("D", 1, due=4)]
    old = plan_of(("1", 0, 2, "A"), ("1", 2, 4, "U"), ("2", 0, 3, "C"), ("2", 3, 4, "D"))
    new = plan_of(("2", 0, 2, "U"), ("2", 2, 4, "A"), ("1", 0, 3, "C"), ("1", 3, 4, "D"))
    expected = plan_of(("1", 0, 2, "U"), ("1", 2, 4, "A"), ("2", 0, 3, "C"), ("2", 3, 4, "D"))
    assert undone(jobs, [Oven("1", 1), Oven("2", 1)], old, new) == expected


def test_new_jobs_in_no_hurry_take_spare_room_and_idle_time():
    old = plan_of(("1", 0, 2, "A"), ("1", 4, 6, "BC"))
    new = plan_of(("1", 0, 2, "NO"), ("1", 2, 4, "PB"), ("1", 4, 6, "AC"))
    plan = undone(relaxed("ABCNOP"), [Oven("1", 2)], old, new)
    assert plan == plan_of(("1", 0, 2, "AN"), ("1", 2, 4, "OP"), ("1", 4, 6, "BC"))


def test_an_urgent_job_goes_first_and_one_in_no_hurry_last():
    jobs = [Job("U", 2, due=2), *relaxed("ABN")]
    old = plan_of(("1", 0, 2, "A"), ("1", 4, 6, "B"))
    new = plan_of(("1", 0, 2, "U"), ("1", 2, 4, "N"), ("1", 4, 6, "B"), ("1", 6, 8, "A"))
    plan = undone(jobs, [Oven("1", 1)], old, new)
    assert plan == plan_of(("1", 0, 2, "U"), ("1", 2, 4, "A"), ("1", 4, 6, "B"), ("1", 6, 8, "N"))


def test_a_batch_starts_earlier_only_if_that_gains_something():
    jobs = [Job("A", 2, due=2), Job("B", 2, due=100)]
    old = plan_of(("1", 5, 7, "A"), ("1", Fraction(22, 3), Fraction(28, 3), "B"))
    plan = undone(jobs, [Oven("1", 1)], old, plan_of(("1", 0, 2, "A"), ("1", 2, 4, "B")))
    assert plan == Plan([Batch("1", 0, 2, "A"), old.batches[1]])


def test_with_no_time_left_the_plan_is_still_valid():
    old, new = plan_of(("1", 0, 2, "A")), plan_of(("1", 0, 2, "N"), ("1", 2, 4, "A"))
    assert check(Problem(relaxed("AN"), [Oven("1", 1)]), undone(relaxed("AN"), [Oven("1", 1)], old, new, -1))


def test_a_long_plan_that_was_shuffled_around_one_gain_comes_back_but_for_that():
    count = 120
    jobs = [Job(str(n), 1, due=1000) for n in range(3 * count)]
    jobs[-1] = replace(jobs[-1], due=1)
    old = Plan(Batch("1", n, n + 1, [str(3 * n + k) for k in range(3)]) for n in range(count))
    order = [str((-1 - 7 * n) % (3 * count)) for n in range(3 * count)]
    new = Plan(Batch("1", n, n + 1, order[3 * n : 3 * n + 3]) for n in range(count))
    plan = undone(jobs, [Oven("1", 3)], old, new)
    assert plan.finishes()[jobs[-1].name] == 1
    assert len({batch.jobs for batch in old.batches} - {batch.jobs for batch in plan.batches}) <= 2


@settings(max_examples=150)
@given(
    problems(8, min_jobs=3, rules=[rule for rule in RULES + LOAD_RULES if rule != "zeros"]),
    objectives(),
    st.data(),
)
def test_the_walk_keeps_the_plan_valid_and_costs_it_as_the_checker_does(problem, objective, data):
    dues = data.draw(st.permutations([job.due for job in problem.jobs]))
    fixed = {name for batch in problem.fixed for name in batch.jobs}
    listed = [replace(job, due=due) for job, due in zip(problem.jobs, dues, strict=True)]
    listed = [job for at, job in enumerate(listed) if at != 1 or job.name in fixed]
    old, new = due_date_plan(replace(problem, jobs=listed)), due_date_plan(problem)
    assume(old and new)
    walk = _Walk(Draft(to_instance(problem, objective)), hand_over(problem, old).plan)
    assert walk.begin_at(new)
    walk.until = math.inf
    walk.restore_batches()
    walk.restore_starts()
    instance = walk.draft.instance
    verdict = check(problem, walk.draft.plan(), objective)
    assert verdict.violations == ()
    assert instance.value(walk.draft.cost) == verdict.value <= check(problem, new, objective).value


@pytest.mark.parametrize(("move_cost", "value"), [(0, 0), (Fraction(1, 2), 0), (1, 2), (50, 2)])
def test_a_swap_stays_only_if_it_gains_more_than_its_two_moves_cost(move_cost, value):
    problem = Problem([Job("U", 2, due=2), Job("A", 2, due=2), *relaxed("BCDE")], [Oven("1", 3)])
    old = plan_of(("1", 0, 2, "ABC"), ("1", 2, 4, "UDE"))
    new = plan_of(("1", 0, 2, "UAB"), ("1", 2, 4, "CDE"))
    found = undo_needless(problem, TARDINESS, old, new, 0, math.inf, move_cost=move_cost)
    assert found == (old if value else new, value)
