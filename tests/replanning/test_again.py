from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan import Batch, Changeover, Clock, InputError, Job, Oven, Plan, Problem, check, solve
from ovenplan.model.checker import check_fixed
from ovenplan.replanning import assess, pin, replan
from ovenplan.replanning.handover import hand_over
from ovenplan.solvers.dispatch import due_date_plan
from tests.strategies import LOAD_RULES, RULES, problems

QUICK = {"work": 2000, "threads": 1}
JOBS = {name: Job(name, 4, due=100) for name in "ABCDEF"}
OVENS = [Oven("1", 2)]
AB, CD, EF = Batch("1", 0, 4, ["A", "B"]), Batch("1", 4, 8, ["C", "D"]), Batch("1", 10, 14, ["E", "F"])
SAVED = Plan([AB, CD, EF])


def today(now=0, without="", *others, **problem):
    jobs = {name: job for name, job in JOBS.items() if name not in without} | {
        job.name: job for job in others
    }
    return Problem(jobs.values(), problem.pop("ovens", OVENS), start=now, **problem)


def again(problem, saved=SAVED, **options):
    outcome = replan(problem, saved, **QUICK, **options)
    assert check(outcome.result.problem, outcome.result.plan).valid
    return outcome.result, outcome.changes


def kinds(changes):
    return {change.job: change.kind for change in changes.jobs}


@pytest.mark.parametrize(("now", "finished", "running"), [(0, 0, 0), (4, 1, 0), (5, 1, 1), (50, 3, 0)])
def test_with_nothing_changed_the_same_plan_comes_back(now, finished, running):
    result, changes = again(today(now))
    assert result.plan == SAVED
    assert (changes.jobs, changes.finished, changes.running) == ((), finished, running)
    assert changes.unchanged == 3 - finished - running
    assert changes.lines()[0] == "Nothing changed from the saved plan."


def test_a_running_batch_stays_even_for_an_urgent_job():
    result, changes = again(today(1, "", Job("U", 2, due=3, size=2)))
    assert result.plan == Plan([AB, Batch("1", 4, 6, "U"), replace(CD, start=6, end=10), EF])
    assert kinds(changes) == {"U": "new", "C": "retimed", "D": "retimed"}
    assert (result.value, changes.now_late) == (3, ("U",))


def test_a_pinned_batch_stays_even_for_an_urgent_job():
    result, changes = again(today(1, "", Job("U", 2, due=3, size=2)), pinned=[CD])
    assert result.plan == Plan([AB, CD, Batch("1", 8, 10, "U"), EF])
    assert (changes.pinned, kinds(changes)) == (1, {"U": "new"})


def test_a_cancelled_job_goes_even_from_a_pinned_batch_and_nothing_else_moves():
    result, changes = again(today(1, "CDE"), pinned=[EF])
    assert result.plan == Plan([AB, replace(EF, jobs="F")])
    assert kinds(changes) == dict.fromkeys("CDE", "cancelled")


def test_jobs_that_left_the_list_stay_in_their_begun_batches_and_cost_nothing():
    result, changes = again(today(5, "ABC"), objective="weighted-completion")
    assert result.plan == Plan([AB, CD, replace(EF, start=8, end=12)])
    assert result.value == 8 + 12 + 12
    assert kinds(changes) == dict.fromkeys("EF", "retimed")


def test_the_next_changeover_starts_from_the_recipe_of_a_job_that_left_the_list():
    changeovers = [Changeover("red", "blue", 3)]
    before = Problem([Job("A", 4, due=4, recipe="red")], OVENS, changeovers=changeovers)
    now = replace(before, jobs=[Job("N", 1, due=0, recipe="blue")], start=2)
    result, _ = again(now, assess(before, Plan([Batch("1", 0, 4, "A")])))
    assert result.plan.batches[-1] == Batch("1", 7, 8, "N")


def test_a_batch_whose_changeover_has_begun_stays():
    jobs = [Job("A", 4, due=7, recipe="blue")]
    problem = Problem(jobs, [Oven("1", 2, start_recipe="red")], changeovers=[Changeover("red", "blue", 3)])
    saved = Plan([Batch("1", 3, 7, "A")])
    result, changes = again(replace(problem, start=1), saved)
    assert (result.plan, changes.running) == (saved, 1)


@pytest.mark.parametrize(
    ("quantity", "pieces", "note"), [(3, [2, 1], "so it is split"), (1, [2], "so it counts as made")]
)
def test_pieces_that_went_in_count_toward_a_changed_quantity(quantity, pieces, note):
    before = Problem([Job("A", 4, due=9, quantity=2)], [Oven("1", 3)])
    now = replace(before, jobs=[Job("A", 4, due=9, quantity=quantity)], start=1)
    result, changes = again(now, assess(before, Plan([Batch("1", 0, 4, "A")])))
    assert [batch.pieces_of(result.problem.jobs[0]) for batch in result.plan.batches] == pieces
    assert note in str(changes)


def test_a_pinned_batch_takes_a_changed_quantity_whole():
    before = Problem([Job("A", 4, due=9, quantity=2)], [Oven("1", 3)])
    batch = Batch("1", 2, 6, "A")
    now = replace(before, jobs=[Job("A", 4, due=9, quantity=3)])
    result, changes = again(now, assess(pin(before, batch), Plan([batch])))
    assert (result.plan, kinds(changes)) == (Plan([batch]), {"A": "resized"})


def test_a_pinned_batch_that_breaks_todays_rules_is_named_and_not_bent():
    outcome = replan(today(0, "", Job("C", 6)), SAVED, pinned=[CD], **QUICK)
    assert (outcome.result.status, outcome.changes) == ("infeasible", None)
    assert '"C" needs 6' in str(outcome)


def test_a_job_that_now_takes_longer_delays_only_what_it_must():
    result, changes = again(today(1, "", Job("C", 5, due=100)))
    assert result.plan == Plan([AB, replace(CD, end=9), EF])
    assert kinds(changes) == dict.fromkeys("CD", "retimed")


def test_the_work_of_an_oven_that_is_gone_moves_but_its_past_stays():
    result, changes = again(today(1, ovens=[Oven("2", 2)]))
    assert [batch.oven for batch in result.plan.batches] == ["1", "2", "2"]
    assert kinds(changes) == dict.fromkeys("CDEF", "moved")
    assert 'no longer has oven "1"' in str(changes)


def test_a_fixed_batch_in_todays_tables_overrides_the_saved_one():
    started_late = replace(AB, start=1, end=5)
    result, _ = again(today(2, fixed=[started_late]))
    assert result.plan == Plan([started_late, replace(CD, start=5, end=9), EF])


def test_a_saved_result_is_put_on_todays_clock_across_a_clock_change():
    zone = ZoneInfo("Europe/Berlin")
    saved = assess(today(clock=Clock("h", datetime(2027, 3, 28, 0, tzinfo=zone))), SAVED)
    jobs = [Job(name, 240, due=6000) for name in JOBS]
    result, changes = again(
        Problem(jobs, OVENS, clock=Clock("min", datetime(2027, 3, 28, 6, tzinfo=zone))), saved
    )
    assert [batch.start for batch in result.plan.batches] == [-300, -60, 300]
    assert changes.jobs == ()


def test_the_report_says_where_each_job_was_and_is():
    _, changes = again(today(1, "F", Job("U", 2, due=3, size=2)))
    assert changes.lines(most=1) == [
        "Changes from the saved plan: 4 jobs.",
        "Batches that stay as they were: 1 running.",
        "New (1):",
        "  U: oven 1, 4 to 6",
        "Cancelled (1):",
        "  F: was oven 1, 10 to 14",
        "In the same batch, at another time (2):",
        "  C: oven 1, 6 to 10 (was oven 1, 4 to 8)",
        "  and 1 more",
        'Now late: "U".',
    ]


@pytest.mark.parametrize(
    ("problem", "saved", "words"),
    [
        ("jobs.csv", SAVED, "Expected a Problem"),
        (today(), None, "Expected a Result, a Plan"),
        (today(), replace(assess(today(), SAVED), plan=None), "has no plan"),
        (today(clock=Clock("h", datetime(2027, 1, 1))), assess(today(), SAVED), "Only one .* has dates"),
    ],
)
def test_what_cannot_be_planned_from_is_refused(problem, saved, words):
    with pytest.raises(InputError, match=words):
        replan(problem, saved)


@settings(max_examples=120)
@given(
    problems(6, min_jobs=2, rules=[rule for rule in RULES + LOAD_RULES if rule != "zeros"]),
    st.integers(0, 25),
)
def test_time_passing_alone_leaves_a_valid_plan_valid_and_the_same(problem, elapsed):
    assume(saved := due_date_plan(problem))
    handed = hand_over(replace(problem, start=problem.start + elapsed), saved)
    assert check(handed.problem, handed.plan).violations == ()
    assert handed.plan.finishes() == saved.finishes()


@settings(max_examples=120)
@given(
    problems(6, min_jobs=2, rules=[rule for rule in RULES + LOAD_RULES if rule != "fixed"]),
    st.integers(1, 25),
    st.data(),
)
def test_whatever_the_list_now_says_begun_batches_stay_and_break_no_rule(problem, elapsed, data):
    assume(saved := due_date_plan(problem))
    counted = Plan(
        replace(batch, pieces={name: batch.pieces_of(problem.job_named[name]) for name in batch.jobs})
        for batch in saved.batches
    )
    kept = data.draw(st.lists(st.sampled_from(problem.jobs), min_size=1, unique=True))
    jobs = [replace(job, quantity=data.draw(st.integers(1, 4))) for job in kept]
    now = replace(problem, jobs=jobs, start=problem.start + elapsed)
    handed = hand_over(now, counted, known=problem.job_named).problem
    assert check_fixed(handed) == []
    begun = [batch for batch in counted.batches if batch.start < now.start]
    for was, batch in zip(begun, handed.fixed[: len(begun)], strict=True):
        pieces = {name: batch.pieces_of(handed.job_named[name]) for name in batch.jobs}
        assert replace(batch, pieces=pieces) == was


def loads(plan):
    return [(batch.start, batch.end, sorted(batch.jobs)) for batch in plan.batches]


def test_old_jobs_stay_where_they_are_and_only_the_new_ones_are_tidied():
    old_jobs = [Job("A", 9, 99), Job("B", 2, 99)]
    wasteful = Plan([Batch("1", 0, 9, ["A"]), Batch("1", 9, 11, ["B"])])
    new_jobs = [Job(f"N{k}", hours, 90 + k) for k, hours in enumerate([2, 5, 9, 5])]
    again = replan(Problem([*old_jobs, *new_jobs], [Oven("1", 2)]), wasteful)
    assert loads(again.result.plan) == [(0, 9, ["A", "N2"]), (9, 11, ["B", "N0"]), (11, 16, ["N1", "N3"])]
    assert again.result.status == "optimal"


def test_a_later_goal_that_was_named_comes_before_leaving_jobs_where_they_are():
    problem = Problem([Job("A", 9, 99), Job("B", 2, 99)], [Oven("1", 2)])
    apart = Plan([Batch("1", 0, 9, ["A"]), Batch("1", 9, 11, ["B"])])
    assert replan(problem, apart).result.plan == apart
    assert replan(problem, apart, "tardiness then run-time").result.values == [0, 9]


def test_a_leftover_goes_in_when_a_partner_arrives_and_waits_again_without_one():
    oven, jobs = (
        Oven("F", 20, min_load=18),
        [Job(name, 4, 50, size=10, may_wait=True) for name in "ABCD"],
    )
    monday = solve(Problem(jobs[:3], [oven]))
    (leftover,) = monday.waiting
    tuesday = replan(Problem(jobs, [oven]), monday)
    assert {(change.job, change.kind) for change in tuesday.changes.jobs} == {
        (leftover, "planned"),
        ("D", "new"),
    }
    wednesday = replan(Problem(jobs[:3], [oven]), tuesday.result)
    assert {(c.job, c.kind) for c in wednesday.changes.jobs} == {(leftover, "waiting"), ("D", "cancelled")}
    assert wednesday.result.waiting == [leftover]


def test_a_saved_plan_in_which_more_waits_is_not_kept_for_its_lower_value():
    problem = Problem([Job("A", 4, 0, may_wait=True), Job("B", 4, 4)], [Oven("F", 1)])
    again = replan(problem, Plan([Batch("F", 0, 4, ["B"])]), "tardiness")
    assert (again.result.waiting, again.result.value) == ([], 8)
