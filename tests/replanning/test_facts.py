from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from ovenplan import Batch, Changeover, Clock, InputError, Job, Oven, Plan, Problem, check
from ovenplan.replanning import UndecidedError, assess, replan
from ovenplan.replanning.next_plan import with_history
from tests.replanning import test_routes as routes
from tests.replanning.test_again import QUICK, again, kinds
from tests.replanning.test_day_to_day import saved

JOBS = [Job("A", 6, due=0, weight=3), Job("B", 4, due=0), Job("C", 4, due=99)]
A, B, C = Batch("F", 0, 6, "A"), Batch("F", 6, 10, "B"), Batch("F", 20, 24, "C")
PLAN = Plan([A, B, C])
FORMS = [None, ".json", ".csv", ".xlsx"]


def shop(now, *others, windows=None, handling=0, **fields):
    return Problem(JOBS, [Oven("F", 1, windows=windows, handling=handling), *others], start=now, **fields)


def runs(result):
    return {", ".join(batch.jobs): (batch.start, batch.end) for batch in result.plan.batches}


def kept(result, suffix, problem):
    return saved(result, suffix, problem) if suffix else result


@pytest.mark.parametrize(
    ("now", "facts", "a", "b"),
    [
        (7, ["batch 1 running until 9"], (0, 9), (9, 13)),
        (7, [{"what": "running", "batch": 1, "until": 9}], (0, 9), (9, 13)),
        (7, ["batch 1 started 2"], (2, 8), (8, 12)),
        (7, ["batch 1 never went in"], (10, 16), (6, 10)),
        (5, ["batch 1 finished 4"], (0, 4), (5, 9)),
        (5, ["Load 1 finished"], (0, 5), (5, 9)),
        (5, ["batch 1 finished", "batch 2 started"], (0, 5), (5, 9)),
        (6, ["batch 2 started 5", "batch 1 started 0"], (0, 5), (5, 9)),
        (2, ["batch 2 started at 1"], (5, 11), (1, 5)),
        (14, ["batch 1 finished 9", "batch 2 finished 13"], (0, 9), (9, 13)),
        (11, ["batch 1 finished 9", "batch 2 running until 13"], (0, 9), (9, 13)),
        (7, ["batch 2 started 6 in oven g"], (0, 6), (6, 10)),
        (6, ["oven F down until 8"], (0, 6), (8, 12)),
        (7, ["oven F is down from 6 until 8"], (0, 6), (8, 12)),
        (12, ["oven F down from 6 until 7"], (0, 6), (12, 16)),
    ],
)
def test_what_was_only_planned_gives_way_to_what_happened(now, facts, a, b):
    result, _ = again(shop(now, Oven("G", 1, windows=[(0, 0)])), PLAN, facts=facts)
    assert runs(result) == {"A": a, "B": b, "C": (20, 24)}
    numbers = {batch.jobs[0]: batch.number for batch in result.plan.batches}
    assert numbers == {"A": 1, "B": 2, "C": 3}


@pytest.mark.parametrize("how", ["edited", "fixed"])
def test_an_overrun_in_the_saved_plan_or_among_the_fixed_batches_counts_the_same(how):
    over = replace(A, end=9)
    problem, plan = (shop(7, fixed=[over]), PLAN) if how == "fixed" else (shop(7), Plan([over, B, C]))
    result, changes = again(problem, plan)
    assert (runs(result)["B"], changes.running) == ((9, 13), 1)
    (warning,) = result.warnings
    assert 'Batch 2 ("B") is planned again: it cannot have run from 6, as oven "F" was busy' in warning


def test_a_batch_that_goes_in_just_now_stays_though_the_oven_has_only_just_come_free():
    problem, plan = shop(7, handling=2), Plan([A, replace(B, start=8, end=12)])
    result, _ = again(problem, plan, facts=["batch 1 finished now", "batch 2 started"])
    assert runs(result)["B"] == runs(again(problem, result)[0])["B"] == (7, 11)
    assert check(*with_history(problem, saved(result, ".json", problem))).valid


def test_handling_cannot_have_begun_while_the_oven_was_busy_or_down():
    plan = Plan([replace(A, start=2, end=8), replace(B, start=10, end=14)])
    for fact in "batch 1 finished 9", "oven F down from 8 until 9":
        assert runs(again(shop(9, handling=2), plan, facts=[fact])[0])["B"] == (11, 15)


@pytest.mark.parametrize("fact", ["batch 1 running until 7", "oven F down from 6 until 7"])
def test_a_pin_gives_way_too(fact):
    result, _ = again(shop(5), PLAN, pinned=[B, C], facts=[fact])
    assert (runs(result)["B"], result.problem.fixed[1:]) == ((7, 11), (C,))
    assert "Batch 2 is no longer pinned" in result.warnings[0]


@pytest.mark.parametrize(
    ("windows", "now", "b"),
    [
        ([(0, 6), (30, None)], 7, (30, 34)),
        ([(0, 6), (7, None)], 12, (12, 16)),
        ([(0, 6), (6, None)], 7, (6, 10)),
        ([(7, None)], 7, (6, 10)),
    ],
)
def test_a_batch_did_not_go_in_while_its_oven_was_closed(windows, now, b):
    assert runs(again(shop(now, windows=windows), PLAN)[0])["B"] == b


@pytest.mark.parametrize("now", [2, 4, 6])
@pytest.mark.parametrize(("windows", "facts"), [([(0, 3), (9, None)], []), (None, ["oven F down 3 until 9"])])
def test_a_batch_that_is_inside_when_its_oven_goes_down_needs_a_decision(now, windows, facts):
    with pytest.raises(UndecidedError, match=r'is down from 3 until 9.*--fact "batch 1 rerun"') as raised:
        replan(shop(now, windows=windows), PLAN, facts=facts)
    assert raised.value.batches == (1,)


def test_a_batch_that_had_had_its_time_needs_none():
    result, _ = again(shop(7), Plan([replace(A, end=8)]), facts=["oven F down from 6 until 9"])
    assert runs(result)["A"] == (0, 8)


@pytest.mark.parametrize("suffix", FORMS)
@pytest.mark.parametrize("is_listed", [True, False])
@pytest.mark.parametrize(
    ("decision", "a"),
    [("rerun", (9, 15)), ("never", (9, 15)), ("running until 8", (0, 8)), ("finished 3", (0, 3))],
)
def test_the_decision_and_the_outage_are_remembered(suffix, is_listed, decision, a):
    windows, outage = ([(0, 3), (9, None)], []) if is_listed else (None, ["oven F down from 3 until 9"])
    result, _ = again(shop(4, windows=windows), PLAN, facts=[*outage, f"batch 1 {decision}"])
    assert runs(result)["A"] == a
    for now in 5, 8, 16, 17:
        problem = shop(now, windows=windows)
        later, changes = again(problem, kept(result, suffix, problem))
        assert (later.plan, changes.jobs, later.warnings) == (result.plan, (), [])
        assert check(*with_history(problem, saved(later, suffix or ".json", problem))).valid
        result = later
    assert result.plan.facts == ()


def test_a_second_breakdown_needs_a_second_decision():
    first, _ = again(shop(2), PLAN, facts=["oven F down from 1 until 2", "batch 1 running until 7"])
    with pytest.raises(UndecidedError, match="down from 4"):
        replan(shop(5), first, facts=["oven F down from 4"])


def test_a_calendar_that_has_changed_does_not_undo_what_was_finished_on_an_earlier_day():
    first, _ = again(shop(12), PLAN)
    assert again(shop(13, windows=[(0, 3), (7, None)]), first)[0].plan == PLAN


@pytest.mark.parametrize(
    ("fact", "b"), [("oven F up", 7), ("oven F up at 8", 8), ("oven F down until 12", 12)]
)
def test_news_of_an_outage_replaces_what_was_known(fact, b):
    first, _ = again(shop(6), PLAN, facts=["oven F down from 6 until 10"])
    assert runs(again(shop(7), first, facts=[fact])[0])["B"] == (b, b + 4)


def test_a_batch_that_is_run_again_keeps_its_place_its_number_and_its_recipe():
    jobs = [Job("A", 6, due=0, recipe="hot", quantity=2), Job("B", 4, due=0, weight=9, recipe="cold")]
    problem = Problem(jobs, [Oven("F", 2)], changeovers=[Changeover("hot", "cold", 1)], start=2)
    result, changes = again(problem, Plan([A, replace(B, start=7, end=11)]), facts="batch 1 rerun")
    assert runs(result) == {"A (spoilt in batch 1)": (0, 2), "B": (3, 7), "A": (7, 13)}
    assert (result.plan.numbers, kinds(changes)) == ([1, 2, 3], {"A": "rerun", "B": "retimed"})
    repeated, _ = again(problem, result, facts="batch 1 rerun")
    assert (repeated.plan, repeated.warnings) == (result.plan, [])


@pytest.mark.parametrize("suffix", FORMS)
@pytest.mark.parametrize(
    ("fixed", "fact", "a", "b"),
    [
        (A, "batch 1 running until 9", (0, 9), (9, 13)),
        (A, "batch 1 never", (10, 16), (6, 10)),
        (B, "batch 1 running until 9", (0, 9), (9, 13)),
    ],
)
def test_what_happened_overrides_the_plants_fixed_batches_for_good(suffix, fixed, fact, a, b):
    result, changes = again(shop(7, fixed=[fixed]), assess(shop(0, fixed=[fixed]), PLAN), facts=[fact])
    assert (runs(result)["A"], runs(result)["B"]) == (a, b)
    assert "went otherwise, and is ignored" in str(changes)
    problem = shop(8, fixed=[fixed])
    assert again(problem, kept(result, suffix, problem))[0].plan == result.plan
    assert check(*with_history(shop(7, fixed=[fixed]), saved(result, suffix or ".json", problem))).valid


def test_a_batch_that_is_newly_listed_as_fixed_is_kept_through_a_breakdown():
    result, _ = again(shop(4, windows=[(0, 3), (9, None)], fixed=[A]), assess(shop(0), PLAN))
    assert (runs(result)["A"], "is taken to be running" in result.warnings[0]) == ((0, 6), True)


def routed(now, facts, before=routes.SAVED, **options):
    jobs = [replace(job, due=0) for job in before.problem.jobs]
    return again(replace(before.problem, jobs=jobs, start=now), before, facts=facts, **options)[0]


def starts(result, job):
    return [batch.start for batch in result.plan.batches if job in batch.jobs]


@pytest.mark.parametrize(
    ("fact", "a"), [("batch 1 running until 6", [0, 6]), ("batch 1 never", [5, 9]), ("batch 1 rerun", [5, 9])]
)
def test_a_step_gives_way_with_the_one_before_it(fact, a):
    alone = assess(routes.shop(routes.order("A")), Plan(routes.PLAN.batches[:2]))
    assert starts(routed(5, [fact], alone), "A") == a
    pinned = routed(3, [fact], alone, pinned=[alone.plan.batches[1]])
    assert '"A" cannot be there in time' in pinned.warnings[0]


def test_a_pinned_step_gives_way_when_the_oven_of_the_step_before_is_down_too_long():
    alone = assess(routes.shop(routes.order("A")), Plan(routes.PLAN.batches[:2]))
    result = routed(0, ["oven H down until 3"], alone, pinned=[alone.plan.batches[1]])
    assert (starts(result, "A"), "no longer pinned" in result.warnings[0]) == ([3, 7], True)


def test_a_batch_whose_job_has_left_the_list_lasts_as_long_as_it_was_planned_to():
    result, _ = again(replace(shop(9), jobs=JOBS[1:]), PLAN, facts=["batch 1 started 8", "batch 2 never"])
    assert runs(result)["A"] == (8, 14)


def test_a_start_against_the_rules_must_lie_in_the_past():
    with pytest.raises(InputError, match="give a start before the present time"):
        replan(shop(7, windows=[(0, 6), (9, None)]), PLAN, facts=["batch 2 started now"])
    assert runs(again(shop(7, windows=[(0, 6), (9, None)]), PLAN, facts=["batch 2 started"])[0])["B"] == (
        6,
        10,
    )


def test_a_step_waits_for_one_that_started_late_and_has_left_the_list():
    alone = assess(routes.shop(routes.order("A")), Plan(routes.PLAN.batches[:2]))
    result, _ = again(
        routes.shop(routes.order("A", routes.TEMPER), now=6), alone, facts=["batch 1 started 5"]
    )
    assert starts(result, "A") == [5, 9]


def test_only_the_part_of_a_split_order_that_was_held_up_gives_way():
    result = routed(11, ["batch 3 running until 12"], routes.LARGE)
    assert starts(result, "A") == [0, 4, 5, 12]


def test_a_step_said_to_have_begun_before_its_pieces_were_out_is_asked_about():
    with pytest.raises(UndecidedError, match=r'Batch 2 is said .* "A" had not come from step "10"'):
        routed(3, ["batch 2 started 2"])
    assert starts(routed(3, ["batch 2 started 2", "batch 1 finished 2"]), "A") == [0, 2]
    assert starts(routed(14, ["batch 1 started 1", "batch 2 finished", "batch 3 never"]), "A") == [1, 5]


@pytest.mark.parametrize(("what", "held"), [("never", ("B",)), ("rerun", ("B", "A (spoilt in batch 3)"))])
def test_a_batch_that_did_run_keeps_the_orders_that_had_their_step_before(what, held):
    jobs = [
        routes.order(name, routes.HARDEN, replace(routes.TEMPER, max_wait=9), quantity=1) for name in "AB"
    ]
    both = Batch("T", 8, 14, ["A", "B"], steps={"A": "20", "B": "20"})
    before = assess(routes.shop(*jobs), Plan([routes.hardened("A", 0), routes.hardened("B", 4), both]))
    result = routed(15, [f"batch 1 {what}", "batch 3 finished"], before)
    assert (result.plan.by_oven()["T"][0].jobs, starts(result, "A")) == (held, [15, 19])


@pytest.mark.parametrize("suffix", FORMS)
@pytest.mark.parametrize("who", ["job A", "all jobs"])
def test_a_wait_that_a_breakdown_makes_too_long_can_be_extended(suffix, who):
    problem, down = replace(routes.SHOP, start=4), "oven T down from 4 until 8"
    reason, advice, *_ = replan(problem, routes.SAVED, facts=[down], **QUICK).result.reasons
    assert ("no oven can take it before 8" in reason, "may go in by" in advice) == (True, True)
    result, _ = again(problem, routes.SAVED, facts=[down, f"{who} may go in by 8"])
    assert starts(result, "A") == [0, 8]
    assert check(*with_history(problem, saved(result, suffix or ".json", problem))).valid
    problem = replace(problem, start=7)
    assert starts(again(problem, kept(result, suffix, problem))[0], "A") == [0, 8]


def test_so_can_the_wait_after_a_batch_that_only_now_goes_in():
    problem = routes.shop(routes.order("A"))
    facts = ["batch 1 started now", "oven T down until 8", "job A may go in by 8"]
    result, _ = again(problem, Plan(routes.PLAN.batches[:2]), facts=facts)
    assert starts(result, "A") == [0, 8]
    assert check(*with_history(problem, saved(result, ".json", problem))).valid


BERLIN = Clock("h", datetime(2027, 3, 26, 6, tzinfo=ZoneInfo("Europe/Berlin")))


@pytest.mark.parametrize(
    "until",
    [
        "15:00",
        "3:00 pm",
        "2027-03-26 15:00",
        "26.03.2027 15:00",
        "2027-03-26T14:00Z",
        datetime(2027, 3, 26, 15),
        9,
    ],
)
def test_a_time_may_be_given_in_many_ways(until):
    result, _ = again(shop(7, clock=BERLIN), PLAN, facts=[{"what": "running", "batch": 1, "until": until}])
    assert runs(result)["A"] == (0, 9)


def test_an_outage_is_remembered_on_another_clock():
    first, _ = again(shop(6, clock=Clock("h")), PLAN, facts=["oven F down from 6 until 19/3"])
    minutes = Problem([Job("B", 240, due=0)], [Oven("F", 1)], start=370, clock=Clock("min"))
    assert (runs(first)["B"][0], runs(again(minutes, first)[0])["B"][0]) == (Fraction(19, 3), 380)


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        (["batch 1 exploded"], '"batch 1 exploded": it is not understood. Write it as'),
        (["batch 9 never"], "has no batch 9"),
        (["oven X down"], 'no oven "X". There are "F"'),
        (["oven F up"], "Maintenance table"),
        (["oven F down from 12:00 until 11:00"], "not after"),
        (["batch 1 finished 23:00"], "still to come"),
        (["batch 1 finished 5"], "not a time such as"),
        (["batch 1 finished 03/04/2027 10:00"], "not a time such as"),
        (["batch 1 running until 2027-03-28 02:30"], "does not exist in Europe/Berlin"),
        (["batch 1 running late"], "Say until when"),
        (["batch 3 finished"], "batch 3 started TIME"),
        (["batch 1 started 09:00", "batch 1 finished 08:00"], "went in only at"),
        (["batch 1 never", "batch 1 finished"], 'at odds with "batch 1 never"'),
        (["batch 1 running until 15:00", "batch 2 started 12:00"], "cannot have held both batch 1"),
        (["job Z may go in by 15:00"], 'no job "Z"'),
        ([{"what": "down"}], '"oven" is missing'),
        ([{"what": "never", "batch": 1, "at": 3}], 'and not "at"'),
        ([{"batch": 1}], '"what" must be one of'),
        ([{"what": "never", "batch": "x"}], "batch"),
        ([7], "neither a sentence nor a mapping"),
    ],
)
def test_a_fact_that_cannot_be_true_is_refused(facts, words):
    with pytest.raises(InputError, match=words):
        replan(shop(7, clock=BERLIN), PLAN, facts=facts)
