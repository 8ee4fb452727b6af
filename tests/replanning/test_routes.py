from dataclasses import replace

import pytest

from ovenplan import Batch, Changeover, InputError, Job, Oven, Plan, Problem, cost_of_on_time
from ovenplan.model import Step
from ovenplan.replanning import NewBatch, assess, move_job, pin, replan, retime, unpin
from tests.replanning.test_again import QUICK, again

HARDEN = Step("harden", 4, name="10", ovens=["H"])
TEMPER = Step("temper", 6, name="20", ovens=["T"], max_wait=1)
WASH = Step("wash", 1, name="5", ovens=["T"])
OVENS = [Oven("H", 2), Oven("T", 2)]


def order(name, *steps, **fields):
    return Job(name, steps=steps or (HARDEN, TEMPER), **{"due": 99, "quantity": 2} | fields)


def shop(*jobs, now=0, **fields):
    return Problem(jobs, OVENS, start=now, **fields)


def hardened(name, start, pieces=None):
    return Batch("H", start, start + 4, [name], pieces and {name: pieces}, {name: "10"})


def tempered(name, start, pieces=None):
    return Batch("T", start, start + 6, [name], pieces and {name: pieces}, {name: "20"})


def changed(changes):
    return {(change.job, change.step): change.kind for change in changes.jobs}


SHOP = shop(order("A"), order("B"))
PLAN = Plan([hardened("A", 0), tempered("A", 4), hardened("B", 5), tempered("B", 10)])
SAVED = assess(SHOP, PLAN)
LARGE = assess(
    shop(order("A", quantity=4)),
    Plan(replace(b, jobs="A", pieces={"A": 2}, steps={"A": b.steps[b.jobs[0]]}) for b in PLAN.batches),
)


@pytest.mark.parametrize("now", [0, 2, 4, 5, 9, 11, 50])
@pytest.mark.parametrize("saved", [SAVED, LARGE])
def test_with_nothing_changed_the_same_plan_comes_back(saved, now):
    result, changes = again(replace(saved.problem, start=now), saved)
    assert (result.plan, changes.jobs, changes.notes) == (saved.plan, (), ())


def test_a_new_order_in_no_hurry_moves_nothing_and_is_held_back_for_its_wait():
    result, changes = again(shop(*SHOP.jobs, order("N"), now=1), SAVED)
    assert result.plan == Plan([*PLAN.batches, hardened("N", 11), tempered("N", 16)])
    assert changes.lines()[::3] == ["Changes from the saved plan: 1 job.", "  N (step 10): oven H, 11 to 15"]


def test_an_urgent_order_delays_only_the_steps_that_it_must():
    later = [hardened("C", 30), tempered("C", 35)]
    problem = shop(*SHOP.jobs, order("C"), order("U", due=16), now=1)
    result, changes = again(problem, Plan([*PLAN.batches, *later]))
    assert (result.value, list(result.plan.batches[-2:])) == (0, later)
    assert {job for job, _ in changed(changes)} == {"U", "B"}


@pytest.mark.parametrize(
    "rest",
    [order("A", replace(TEMPER, max_wait=2)), Job("A", 6, 99, quantity=2, recipe="temper", ovens=["T"])],
)
def test_a_step_waits_for_the_running_one_whose_row_the_list_has_dropped(rest):
    result, changes = again(shop(replace(rest, due=0), order("B"), now=1), SAVED)
    assert (result.plan, changes.jobs, changes.notes) == (PLAN, (), ())


def test_a_last_row_of_an_order_that_has_not_begun_keeps_its_batch():
    rest = Job("B", 6, 99, quantity=2, recipe="temper", ovens=["T"])
    result, _ = again(shop(order("A"), rest, now=1), SAVED)
    assert result.plan == Plan([*PLAN.batches[:2], Batch("T", 10, 16, "B")])


def test_a_job_that_has_been_given_a_route_goes_on_from_the_step_that_it_had():
    before = shop(Job("A", 4, 0, quantity=2, recipe="harden"))
    result, _ = again(shop(order("A", due=0), now=1), assess(before, Plan([Batch("H", 0, 4, "A")])))
    assert result.plan == Plan(PLAN.batches[:2])


@pytest.mark.parametrize(("now", "kept", "start"), [(1, 1, 7), (5, 2, 8)])
def test_an_order_that_left_the_list_keeps_its_begun_steps_and_their_recipes(now, kept, start):
    changeovers = [Changeover("harden", "soak", 3)]
    result, _ = again(
        shop(Job("N", 1, 0, recipe="soak", ovens=["H"]), now=now, changeovers=changeovers), SAVED
    )
    assert result.plan == Plan([*PLAN.batches[:kept], Batch("H", start, start + 1, "N")])


def test_an_order_cancelled_when_partly_moved_on_is_taken_up_where_it_was_if_it_returns():
    without, _ = again(shop(Job("N", 1, 99, ovens=["H"], release=50), now=6), LARGE)
    assert [batch.jobs for batch in without.plan.batches] == [("A",), ("A (step 20)",), ("A",), ("N",)]
    back, _ = again(shop(order("A", quantity=4, due=0), now=7), without)
    assert back.plan == LARGE.plan


@pytest.mark.parametrize(
    ("today", "pieces", "note"),
    [
        (order("A", quantity=1), {"10": 2, "20": 2}, "all of them finish its route"),
        (order("A", quantity=3), {"10": 3, "20": 3}, ""),
        (order("A", TEMPER, quantity=1), {None: 2, "20": 1}, 'stay in the plan as "A (step 10)"'),
    ],
)
def test_pieces_that_began_the_route_count_toward_a_changed_quantity(today, pieces, note):
    result, changes = again(
        shop(replace(today, due=0), now=1), assess(shop(order("A")), Plan(PLAN.batches[:2]))
    )
    planned = dict.fromkeys(pieces, 0)
    for batch in result.plan.batches:
        planned[batch.steps.get("A")] += batch.pieces_of(result.problem.job_named[batch.jobs[0]])
    assert planned == pieces
    assert min(batch.start for batch in result.plan.by_oven()["T"]) == 4
    assert note in str(changes)


def test_a_changed_route_gains_and_loses_steps_ahead_but_none_behind():
    routes = [order("A", WASH, HARDEN, TEMPER), order("B", HARDEN, WASH)]
    _, changes = again(shop(*routes, now=1), SAVED)
    assert changed(changes) == {("B", "5"): "new", ("B", "20"): "cancelled"}
    assert changes.notes == ('Step "5" of job "A" is left out, as the order is already past it.',)


def test_a_new_step_that_only_some_pieces_are_past_is_refused():
    with pytest.raises(
        InputError, match='Step "5" of job "A" is new, and 2 of the 4 pieces are already past'
    ):
        replan(shop(order("A", WASH, HARDEN, TEMPER, quantity=4), now=1), LARGE)


def test_a_step_cannot_have_begun_without_one_that_the_saved_route_had_before_it():
    result, changes = again(replace(SHOP, start=5), assess(SHOP, Plan(PLAN.batches[1:])))
    assert (changes.running, changed(changes)["A", "20"]) == (0, "retimed")
    assert '"A" had not come from step "10"' in result.warnings[0]


def test_a_wait_that_has_run_out_names_order_and_step_and_may_wait_rescues_the_rest():
    saved = assess(SHOP, Plan([hardened("A", 0), hardened("B", 8), tempered("B", 12)]))
    sentence = 'Step "20" of job "A" had to go in by 5 (its longest wait after step "10"), and it is now 7.'
    refused = replan(replace(SHOP, start=7), saved, **QUICK).result
    assert (refused.status, refused.reasons[0]) == ("infeasible", sentence)
    result, changes = again(shop(order("A", may_wait=True), order("B"), now=7), saved)
    assert (result.plan, result.waiting, changes.notes) == (saved.plan, ["A"], (f"{sentence} So it waits.",))


def test_a_step_whose_changeover_has_begun_stays_only_if_the_step_before_can():
    ovens = [OVENS[0], Oven("T", 2, start_recipe="hot")]
    problem = Problem([order("A")], ovens, changeovers=[Changeover("hot", "temper", 6)], start=1)
    saved = Plan([hardened("A", 2), tempered("A", 6)])
    assert again(problem, saved)[0].plan == saved
    delayed, _ = again(replace(problem, jobs=[order("A", release=9)]), saved)
    assert delayed.plan == Plan([hardened("A", 9), tempered("A", 13)])


def test_getting_an_order_out_on_time_moves_all_its_steps_unless_one_is_pinned():
    problem = shop(order("A", due=10, weight=2), order("B", due=10))
    answer = cost_of_on_time(assess(problem, PLAN), "B", **QUICK)
    assert (answer.cost, [payer.job for payer in answer.payers]) == (6, ["A"])
    pinned = cost_of_on_time(assess(pin(problem, PLAN.batches[3]), PLAN), "B", **QUICK)
    assert pinned.after.reasons == ('Its batch at step "20" is pinned, and ends at 16.',)


def test_retiming_holds_a_step_back_for_a_longest_wait():
    apart = Plan([hardened("A", 20), hardened("B", 21), tempered("A", 0), tempered("B", 1)])
    assert retime(SHOP, apart) == PLAN


def test_retiming_one_oven_moves_the_others_only_later_and_only_for_a_route():
    late = Plan([hardened("A", 1), tempered("A", 5), hardened("B", 20), tempered("B", 21)])
    assert retime(SHOP, late, ["T"]) == Plan([*late.batches[:3], tempered("B", 24)])


def test_a_step_that_cannot_start_later_stays_in_for_longer():
    problem = shop(order("A"), order("B", release=0, max_wait=4))
    assert Batch("H", 4, 9, "B", steps={"B": "10"}) in retime(problem, PLAN).batches


def test_a_step_that_its_route_pushes_into_a_pinned_batch_goes_after_it():
    pinned = Batch("T", 7, 8, "P")
    problem = shop(order("A"), Job("P", 1), fixed=[pinned])
    plan = retime(problem, Plan([hardened("A", 0), tempered("A", 0), pinned]))
    assert plan == Plan([hardened("A", 3), pinned, tempered("A", 8)])


def test_a_pinned_step_holds_the_one_before_until_it_is_freed():
    batch = tempered("B", 20)
    problem, plan = pin(SHOP, batch), Plan([*PLAN.batches[:3], batch])
    assert hardened("B", 15) in retime(problem, plan).batches
    assert retime(unpin(problem, batch), plan) == PLAN


def test_a_moved_step_takes_its_route_along():
    problem = shop(*(order(name, HARDEN, replace(TEMPER, max_wait=5), quantity=1) for name in "AB"))
    edit = move_job(problem, PLAN, "B", PLAN.batches[1], "makespan", step="20")
    assert (edit.broken, edit.verdict.value) == ((), 14)
    together = move_job(problem, edit.plan, "B", edit.plan.batches[0], "makespan", step="10")
    assert (together.verdict.valid, together.verdict.value) == (True, 10)


def test_a_move_says_which_wait_breaks():
    brief = replace(HARDEN, max_duration=4)
    problem = shop(order("A", brief, TEMPER, quantity=1), order("B", brief, TEMPER, quantity=1))
    (fault,) = move_job(problem, PLAN, "B", PLAN.batches[0], source=PLAN.batches[2]).broken
    assert str(fault).endswith('starts step "20" of "B" 6 after step "10", but it may wait 1.')


def test_a_step_moved_ahead_of_the_one_before_on_its_oven_breaks_the_route():
    edit = move_job(SHOP, PLAN, "A", NewBatch("T"), step="10")
    assert "route" in [fault.rule for fault in edit.broken]


@pytest.mark.parametrize(
    ("job", "to", "options", "words"),
    [
        ("A", NewBatch("H"), {}, 'say which step moves. Its steps are "10", "20"'),
        ("A", NewBatch("H"), {"step": "30"}, 'has no step "30"'),
        ("P", NewBatch("H"), {"step": "10"}, "has no route"),
        ("A", NewBatch("H"), {"step": "20", "source": PLAN.batches[0]}, 'does not hold step "20" of "A"'),
        ("A", PLAN.batches[0], {"step": "20"}, 'holds "A" at another step'),
    ],
)
def test_a_move_that_makes_no_sense_is_refused(job, to, options, words):
    with pytest.raises(InputError, match=words):
        move_job(shop(*SHOP.jobs, Job("P", 1)), PLAN, job, to, **options)
