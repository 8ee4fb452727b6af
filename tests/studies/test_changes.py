import json
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ovenplan as op
from ovenplan import studies
from ovenplan.model.calendar import next_open
from ovenplan.studies.changes import apply, cases
from tests.brute_force import best_plan
from tests.strategies import problems
from tests.studies.fakes import Scripted, answer, exact, values

# A and B are just on time, in one oven that staff leave from 8 until 20. C comes out at 20.
THREE = op.Problem(
    [op.Job("A", 4, due=4, weight=2), op.Job("B", 4, due=8), op.Job("C", 4, due=12, weight=1)],
    [op.Oven("F", 1, staffed=[(0, 8), (20, 99)])],
)
SHOP = {
    "jobs": "job,recipe,size,due,Area\nA,Harden,2,2027-03-23,5\n",
    "recipes": "recipe,duration (h)\nHarden,4\nAnneal,6\n",
    "ovens": "oven,capacity\nPit,4\nBell,4\n",
    "limits": "column,total\nArea,20\n",
    "windows": "days,start,end\nMon-Fri,06:00,14:00\n",
    "maintenance": "oven,start,end\nPit,2027-03-23 15:00,2027-03-23 17:00\n",
    "holidays": "date\n2027-03-26\n",
}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    """From Monday 22 March. Clocks go forward on Sunday."""
    folder = tmp_path_factory.mktemp("shop")
    for name, text in SHOP.items():
        (folder / f"{name}.csv").write_text(text)
    return op.read(folder, start="2027-03-22 06:00", timezone="Europe/Berlin")


def changed(problem, *changes):
    return apply(problem, cases(changes)[-1])


def hours(problem, oven, day):
    clock = problem.clock
    spans = (map(clock.to_datetime, span) for span in problem.oven_named[oven].windows)
    return [f"{start:%H}-{end:%H}" for start, end in spans if f"{start:%m-%d}" == day]


def test_each_change_is_tried_alone_and_then_all_together():
    changes = ["oven f down from 4 until 8", "shift from 8 until 16", "order R: duration=4, due=4, weight=9"]
    study = op.compare(THREE, changes=changes, executor=Scripted())
    assert values(study) == [8, 24, 0, 32, 32]
    _, down, shift, rush, _ = (row.effect for row in study.rows)
    assert (down.cost, {*down.become_late}, shift.become_on_time) == (16, {"B"}, {"C": 8})
    assert (rush.ships, {*rush.become_late}) == ({"R": 4}, {"A", "B"})
    text = " ".join(str(study).split())
    assert '0 proven 0 Saves 8, proven 1 order would be on time: "C" (was 8 late).' in text
    assert '"R" would be finished at 4: on time.' in text and "All 3 changes together" in text
    assert json.loads(studies.render(study, ".json"))[3]["ships"] == {"R": 4}
    assert b",-8,,C," in studies.render(study, ".csv")


def test_a_change_starts_from_the_plan_without_it_and_resumes(tmp_path):
    first, second = Scripted(), Scripted()
    for executor in first, second:
        study = op.compare(THREE, changes=["shift from 8 until 16"], executor=executor, save=tmp_path)
    assert [task.near for task in first.tasks] == [None, study.rows[0].result.plan]
    assert (second.tasks, values(study)) == ([], [8, 0])


def test_luck_in_the_search_is_not_put_down_to_a_change():
    poor = op.Plan(op.Batch("F", at, at + 4, [name]) for name, at in zip("CBA", (0, 4, 20), strict=True))
    executor = Scripted(
        lambda task: (
            exact(task) if task.near != poor or "R" in task.problem.job_named else answer(task, poor, 0)
        )
    )
    today = op.assess(THREE, poor)
    study = op.compare(today, changes=["order R: duration=1, due=90"], executor=executor)
    assert values(study) == [8, 8]
    assert "Your plan has the value 40. Planning again with no change gives 8" in study.notes[0]


def test_a_weekly_shift_leaves_out_holidays_and_maintenance(shop):
    after = changed(shop, "shift Mon-Fri 14:00-22:00 until 2027-03-29").problem
    assert hours(after, "Bell", "03-23") == hours(after, "Bell", "03-29") == ["06-22"]
    assert hours(after, "Pit", "03-23") == ["06-15", "17-22"]
    assert (hours(after, "Pit", "03-26"), hours(after, "Pit", "03-30")) == ([], ["06-14"])


def test_a_shift_on_a_date_may_be_on_a_holiday_at_night_or_for_one_oven(shop):
    after = changed(shop, "shift 2027-03-26 08:00-12:00", "shift 2027-03-27 22:00-06:00 in oven Bell").problem
    assert hours(after, "Pit", "03-26") == ["08-12"]
    assert (hours(after, "Pit", "03-27"), hours(after, "Bell", "03-27")) == ([], ["22-06"])


def test_a_shift_does_not_open_an_oven_that_is_down(shop):
    plan = op.Plan([op.Batch("Bell", 0, 4, ["A"])])
    today = op.replan(shop, plan, facts=["oven Pit down until 2027-03-24"], work=1, threads=1).result
    after = changed(today.problem, "shift Mon-Fri 14:00-22:00").problem
    assert (hours(after, "Pit", "03-24"), hours(after, "Pit", "03-25")) == ([], ["06-22"])


def test_a_load_that_waits_for_staff_comes_out_in_the_shift():
    running = replace(THREE, fixed=[op.Batch("F", 6, 20, ["A"])], start=7)
    assert changed(running, "shift from 12 until 16").problem.fixed[0].end == 12


def test_a_running_load_finishes_and_a_pin_gives_way_to_downtime():
    busy = replace(THREE, fixed=[op.Batch("F", 0, 4, ["A"]), op.Batch("F", 4, 8, ["B"])], start=1)
    after = changed(busy, "oven F down from 2 until 22")
    assert (after.problem.fixed, after.problem.ovens[0].windows) == (busy.fixed[:1], ((0, 4), (22, None)))
    assert "come out good at 4" in after.notes[0] and '"B" are free to move' in after.notes[1]


def test_a_rush_order_takes_the_route_of_the_order_that_it_is_like():
    steps = [op.Step("harden", 4, ovens=["H"]), op.Step("temper", 2, ovens=["T"], max_wait=1)]
    pins = [
        op.Batch(oven, *at, ["A"], steps={"A": n}) for oven, *at, n in [("H", 0, 4, "1"), ("T", 4, 6, "2")]
    ]
    problem = op.Problem([op.Job("A", due=6, steps=steps)], [op.Oven("H", 1), op.Oven("T", 1)], fixed=pins)
    study = op.compare(problem, changes=["order: like=a, due=9", "oven H down until 3"], threads=1)
    assert study.rows[1].effect.ships == {"Rush": 10}
    assert study.rows[2].effect.become_late == {"A": 3}


def test_a_rush_order_has_what_is_given_and_otherwise_what_its_model_has(shop):
    [_, job] = changed(
        shop, "order X 1: like=A, recipe=anneal, quantity=3, area=1.5, due=2027-03-22"
    ).problem.jobs
    assert (job.name, job.duration, job.quantity, job.size, job.extra["Area"]) == ("X 1", 6, 3, 2, "1.5")
    assert shop.clock.to_datetime(job.due).replace(tzinfo=None) == datetime(2027, 3, 23)
    assert changed(shop, "order: like=A, duration=90 min, due=14:00").problem.jobs[1].duration == Fraction(
        3, 2
    )


def test_rush_orders_outweigh_the_list_but_not_each_other():
    jobs = changed(THREE, "order: duration=1, due=4", "order: duration=1, due=5").problem.jobs
    assert [(job.name, job.weight) for job in jobs[3:]] == [("Rush", 20), ("Rush 2", 20)]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("buy an oven", 'is not understood. Write it as "oven F2 down'),
        ({"what": "down", "oven": "Pit", "for": 3}, 'and not "for"'),
        ("oven Pot down", 'no oven "Pot". There are "Pit", "Bell"'),
        ("oven Pit down until 2027-03-20", "not after the start of the plan, Mon 22 Mar 06:00"),
        ("oven Pit down from soon", '"soon" is not a time'),
        ("shift Caturday 06:00-14:00", '"Caturday" is not a list of weekdays'),
        ("shift Sat 06:00-29:00", '"29:00" is not a time of day'),
        ("shift Mon 07:00-09:00", "it adds no time"),
        ("shift Sat 06:00-14:00 until 2027-03-24", "none of its days"),
        ("order: like=A", "say when it is due"),
        ("order A: like=A, due=14:00", 'an order "A" already'),
        ("order: due=14:00", 'or its recipe: one of "Anneal", "Harden"'),
        ("order: recipe=Harden, due=14:00", "what size"),
        ("order: recipe=Harden, size=1, due=14:00", 'has no value in "Area"'),
        ("order: like=A, qty=2, due=14:00", 'and not "qty"'),
        ("order: like=A, size=1,5, due=14:00", "1,5"),
    ],
)
def test_a_bad_change_is_refused_before_any_solve(shop, change, words):
    executor = Scripted()
    with pytest.raises(op.InputError) as refusal:
        op.compare(shop, changes=[change], executor=executor)
    assert words in str(refusal.value) and not executor.tasks


@settings(max_examples=25)
@given(problems(3, always=["staffed"]), st.integers(0, 12), st.integers(1, 9))
def test_no_row_has_a_bound_above_its_own_best_plan(problem, at, length):
    def is_staffed(oven, time):
        return next_open(oven.staffed, time) == time

    start, end = problem.start + at, problem.start + at + length
    period = {"at": start, "until": end}
    changes = [{"what": "down", "oven": problem.ovens[0].name, **period}, {"what": "shift", **period}]
    try:
        study = op.compare(
            problem, changes=changes, objectives=["makespan + run-time"], executor=Scripted(weak)
        )
    except op.InputError as error:
        assume("adds no time" not in str(error))
        raise
    for row in study.rows:
        best = best_plan(row.result.problem, row.objective)
        value = best and op.check(row.result.problem, best, row.objective).value
        assert row.result.value == value and (best is None or row.result.lower_bound <= value)
    for old, new in zip(problem.ovens, study.rows[2].result.problem.ovens, strict=True):
        for time in (problem.start + Fraction(2 * n + 1, 7) for n in range(100)):
            assert is_staffed(new, time) == (is_staffed(old, time) or start <= time <= end)


def weak(task):
    """Only the rows with a change are proven, so the baseline would take any bound that it is offered."""
    found = exact(task)
    return answer(task, found.plan, -1000) if found.plan and task.near is None else found
