from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan import Batch, Changeover, InputError, Job, Oven, Plan, Problem, check
from ovenplan.replanning import NewBatch, assess, move_batch, move_job, pin, retime, unpin
from ovenplan.solvers.dispatch import due_date_plan
from tests.strategies import LOAD_RULES, RULES, objectives, problems

PROBLEM = Problem(
    [Job("A", 2, due=2), Job("B", 5, due=7), Job("C", 3, due=7), Job("D", 1, due=20)],
    [Oven("1", 2), Oven("2", 2)],
)
FIRST, SECOND, THIRD = Batch("1", 0, 2, "A"), Batch("1", 2, 7, ["B", "C"]), Batch("1", 7, 8, "D")
PLAN = Plan([FIRST, SECOND, THIRD])


def rows(plan):
    return [(batch.oven, batch.start, batch.end, "".join(batch.jobs)) for batch in plan.batches]


def test_a_move_retimes_the_oven_and_says_what_it_costs():
    edit = move_job(PROBLEM, PLAN, "B", FIRST)
    assert rows(edit.plan) == [("1", 0, 5, "AB"), ("1", 5, 8, "C"), ("1", 8, 9, "D")]
    assert (edit.cost, edit.broken, str(edit)) == (4, (), "The value rises by 4 to 4.")


def test_a_move_says_what_it_breaks_and_an_emptied_batch_goes():
    edit = move_job(PROBLEM, PLAN, "D", SECOND)
    assert rows(edit.plan) == [("1", 0, 2, "A"), ("1", 2, 7, "BCD")]
    assert [fault.rule for fault in edit.broken] == ["capacity"]
    assert "over the capacity of 2" in str(edit)


def test_a_rule_that_was_already_broken_is_not_laid_to_the_next_move():
    overfull = move_job(PROBLEM, PLAN, "D", SECOND).plan
    edit = move_job(PROBLEM, overfull, "A", NewBatch("2"))
    assert (edit.verdict.valid, edit.broken) == (False, ())


@pytest.mark.parametrize(
    ("to", "row"),
    [
        (NewBatch("2"), ("2", 0, 3, "C")),
        (NewBatch("1"), ("1", 8, 11, "C")),
        (NewBatch("1", 2), ("1", 2, 5, "C")),
    ],
)
def test_a_new_batch_goes_where_it_is_told_or_else_last(to, row):
    edit = move_job(PROBLEM, PLAN, "C", to)
    assert row in rows(edit.plan)
    assert edit.verdict.valid


@pytest.mark.parametrize(
    ("to", "after"),
    [
        (NewBatch("2"), [("1", 0, 2, "A"), ("2", 0, 5, "BC"), ("1", 2, 3, "D")]),
        (NewBatch("1", 0), [("1", 0, 5, "BC"), ("1", 5, 7, "A"), ("1", 7, 8, "D")]),
        (NewBatch("1", 9, exactly=True), [("1", 0, 2, "A"), ("1", 2, 3, "D"), ("1", 9, 14, "BC")]),
        (NewBatch("1", 1, exactly=True), [("1", 1, 6, "BC"), ("1", 6, 8, "A"), ("1", 8, 9, "D")]),
    ],
)
def test_a_whole_batch_moves_with_its_number_and_the_others_give_way(to, after):
    edit = move_batch(PROBLEM, PLAN, SECOND, to)
    assert rows(edit.plan) == after
    assert {batch.jobs[0]: batch.number for batch in edit.plan.batches} == {"A": 1, "B": 2, "D": 3}


def test_a_batch_that_is_given_a_time_waits_for_its_oven_to_open():
    problem = replace(PROBLEM, ovens=[Oven("1", 2), Oven("2", 2, windows=[(0, 6), (10, 20)])])
    assert ("2", 10, 15, "BC") in rows(move_batch(problem, PLAN, SECOND, NewBatch("2", 3, exactly=True)).plan)


@pytest.mark.parametrize(
    ("batch", "to", "words"),
    [
        (FIRST, NewBatch("2"), "has already begun"),
        (SECOND, NewBatch("2"), "is pinned"),
        (THIRD, NewBatch("3"), 'no oven "3"'),
        (THIRD, NewBatch("2", 0, exactly=True), "0 is before the plan starts, at 1"),
    ],
)
def test_a_batch_that_cannot_go_there_is_refused(batch, to, words):
    with pytest.raises(InputError, match=words):
        move_batch(replace(PROBLEM, fixed=[FIRST, SECOND], start=1), PLAN, batch, to)


@settings(max_examples=60)
@given(problems(5, rules=[*RULES, *LOAD_RULES, "routes"]), st.data())
def test_a_moved_batch_loses_nothing_and_every_fault_is_named(problem, data):
    assume(plan := due_date_plan(problem))
    assume(free := [batch for batch in plan.numbered().batches if batch not in problem.fixed])
    batch, oven = data.draw(st.sampled_from(free)), data.draw(st.sampled_from(problem.ovens)).name
    to = NewBatch(oven, problem.start + data.draw(st.integers(0, 12)), data.draw(st.booleans()))
    edit = move_batch(problem, plan, batch, to, "makespan")
    before, after = (
        {b.number: (b.jobs, b.pieces, b.steps) for b in p.numbered().batches} for p in (plan, edit.plan)
    )
    [moved] = [other for other in edit.plan.batches if other.number == batch.number]
    assert (after, moved.oven) == (before, oven)
    assert moved.start >= to.start or not to.exactly
    assert edit.broken == check(problem, edit.plan, "makespan").violations


def test_moving_a_job_to_its_own_batch_changes_nothing():
    assert move_job(PROBLEM, PLAN, "C", SECOND).plan == PLAN


def test_a_job_that_the_plan_lacks_can_be_put_in():
    assert move_job(PROBLEM, Plan([FIRST, SECOND]), "D", FIRST).verdict.valid


def test_only_the_pieces_in_the_source_move():
    problem = Problem([Job("A", 1, quantity=4)], [Oven("1", 3)])
    batches = [Batch("1", n, n + 1, "A", {"A": pieces}) for n, pieces in enumerate([2, 1, 1])]
    edit = move_job(problem, Plan(batches), "A", batches[0], "makespan", source=batches[2])
    assert [batch.pieces for batch in edit.plan.batches] == [{"A": 3}, {"A": 1}]
    assert edit.cost == -1


@pytest.mark.parametrize(
    ("job", "to", "source", "words"),
    [
        ("Z", FIRST, None, 'no job "Z"'),
        ("A", NewBatch("3"), None, 'no oven "3"'),
        ("A", Batch("2", 0, 1, "D"), None, "is not in the plan"),
        ("A", THIRD, THIRD, 'does not hold "A"'),
        ("A", SECOND, None, "is pinned. Unpin it first"),
        ("B", FIRST, None, "is pinned. Unpin it first"),
    ],
)
def test_a_move_that_makes_no_sense_is_refused(job, to, source, words):
    with pytest.raises(InputError, match=words):
        move_job(pin(PROBLEM, SECOND), PLAN, job, to, source=source)


def test_a_batch_that_no_longer_fits_before_a_pinned_one_goes_after_it():
    problem = pin(replace(PROBLEM, jobs=[*PROBLEM.jobs, Job("E", 4)]), SECOND)
    edit = move_job(problem, PLAN, "E", FIRST)
    assert rows(edit.plan) == [("1", 2, 7, "BC"), ("1", 7, 11, "AE"), ("1", 11, 12, "D")]


def test_retiming_keeps_to_releases_changeovers_and_windows():
    problem = Problem(
        [Job("A", 2, release=1, recipe="red"), Job("B", 3, recipe="blue")],
        [Oven("1", 1, windows=[(0, 6), (10, 20)])],
        changeovers=[Changeover("red", "blue", 1)],
    )
    plan = Plan([Batch("1", 50, 50, "A"), Batch("1", 60, 99, "B")])
    assert rows(retime(problem, plan)) == [("1", 1, 3, "A"), ("1", 11, 14, "B")]
    assert retime(problem, plan, []) == plan


def test_a_batch_with_no_window_left_is_kept_for_the_checker_to_report():
    problem = Problem([Job("A", 9)], [Oven("1", 1, windows=[(0, 6)])])
    retimed = retime(problem, Plan([Batch("1", 3, 4, "A")]))
    assert [fault.rule for fault in check(problem, retimed, "makespan").violations] == ["window"]


@given(problems(6, rules=RULES + LOAD_RULES), objectives())
def test_retiming_a_valid_plan_leaves_it_valid_and_no_worse(problem, objective):
    assume(plan := due_date_plan(problem))
    verdict = check(problem, retime(problem, plan), objective)
    assert verdict.valid
    assert verdict.value <= check(problem, plan, objective).value


def test_pinning_twice_is_pinning_once_and_unpinning_undoes_it():
    pinned = pin(pin(PROBLEM, SECOND), replace(SECOND, jobs=["C", "B"]))
    assert len(pinned.fixed) == 1
    assert unpin(pinned, SECOND) == PROBLEM


def test_a_batch_that_has_begun_cannot_be_unpinned():
    running = replace(pin(PROBLEM, FIRST), start=1)
    assert pin(running, FIRST) == running
    with pytest.raises(InputError, match="has already begun"):
        unpin(running, FIRST)


@pytest.mark.parametrize(("bound", "status"), [(None, "feasible"), (7, "feasible"), (8, "optimal")])
def test_a_given_plan_is_optimal_only_if_it_meets_a_known_bound(bound, status):
    result = assess(PROBLEM, PLAN, "makespan", lower_bound=bound)
    assert (result.status, result.value, result.lower_bound, result.plan) == (status, 8, bound, PLAN)


def test_an_invalid_plan_is_never_called_feasible():
    result = assess(PROBLEM, Plan([FIRST, SECOND]), lower_bound=0)
    assert (result.status, result.lower_bound) == ("unknown", None)
    assert result.reasons == ('Job "D" is in no batch.',)
