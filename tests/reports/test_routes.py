"""Routed and plain orders together, in every report."""

import html
import io
import re
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import assume, given, settings

from ovenplan import Batch, Job, Oven, Problem, Recipe, Step, check, reports
from ovenplan.reports.layout import Layout
from tests.brute_force import best_plan, optimum
from tests.reports.cases import ODD_NAMES, hardening, printed, result_of
from tests.reports.test_chart import drawn, texts, widths
from tests.reports.test_load_rules import late_job
from tests.strategies import LOAD_RULES, RULES, problems

OVENS = [Oven("H", 2), Oven("T", 2)]
ROUTE = [Step("harden", 4, ovens=["H"]), Step("temper", 2, ovens=["T"])]


def sheets(result):
    """The text of each load sheet."""
    parts = reports.fragments.load_sheets(result).split('class="op-sheet"')[1:]
    return [" ".join(html.unescape(re.sub("<[^>]*>", " ", part)).split()) for part in parts]


def at(step, start, end, *jobs):
    return Batch("HT"[step - 1], start, end, jobs, steps=dict.fromkeys(jobs, str(step)))


def about_a(jobs, batches, **rules):
    return late_job(result_of(Problem(jobs, OVENS, **rules), batches), "A")


def test_load_sheets_say_where_pieces_come_from_and_go_and_by_when():
    first, _, held, plain, temper, _ = sheets(hardening())
    assert "A 10 (1 of 2) 2 of 3" in first
    assert "Next Batch 4, Oven T, in at 9; at the latest 9" in first
    assert "From 2 pcs: Batch 1, Oven H, out at 5 1 pc: Batch 3, Oven H, out at 9 Next Finished" in temper
    assert "in at 15; not before 15; at the latest 15" in held
    assert "Step" not in plain


def test_a_load_that_stays_in_for_a_wait_says_so():
    result, words = hardening(), 'Done at 4, but stays in: "A" may wait only 4 for step 20 (temper)'
    assert [words in sheet for sheet in sheets(result)] == [True] + [False] * 5
    assert words in printed(result)
    assert "Done, stays in to keep a wait" in texts(drawn(result))


def test_a_load_that_stays_in_for_no_reason_is_given_none():
    job = Job("A", due=9, steps=[ROUTE[0], replace(ROUTE[1], max_wait=3)])
    assert "stays in" not in printed(result_of(Problem([job], OVENS), [at(1, 0, 6, "A"), at(2, 7, 9, "A")]))


def test_an_order_is_late_once_and_at_its_last_step():
    text = printed(hardening())
    assert "B (step 10)" in text
    assert "B (step 20, late)" in text
    assert "Late jobs: 1 " in text


def test_the_workbook_says_where_pieces_go():
    header, *rows = openpyxl.load_workbook(io.BytesIO(reports.render(hardening(), ".xlsx")))["Jobs"].values
    held, last = (dict(zip(header, row, strict=True)) for row in rows[-2:])
    assert held["Goes to"].startswith("Batch 6, Oven T, in at 15")
    assert (last["Comes from"], last["Goes to"]) == ("Batch 5, Oven H, out at 14", "Finished")


def test_the_workbook_marks_an_order_late_at_its_last_step_only():
    header, *rows = openpyxl.load_workbook(io.BytesIO(reports.render(hardening(), ".xlsx")))["Jobs"].values
    rows = [dict(zip(header, row, strict=True)) for row in rows]
    assert [(row["Job"], row["Step"]) for row in rows if row["Late by"] or row["Why late"]] == [("B", "20")]


@pytest.mark.parametrize(("hardeners", "is_told"), [(["H"], False), (["H", "T"], True)])
def test_why_late_blames_only_ovens_that_do_like_work(hardeners, is_told):
    recipes = [Recipe("harden", ovens=hardeners), Recipe("temper", ovens=["T"])]
    jobs = [Job("A", due=6, steps=[Step("harden", 4), Step("temper", 2)]), Job("B", 6, recipe="temper")]
    late = about_a(jobs, [at(1, 0, 4, "A"), Batch("T", 0, 6, "B"), at(2, 6, 8, "A")], recipes=recipes)
    assert ("Only Oven T can run recipe temper." in late.reason) == is_told


def test_why_late_blames_the_step_for_which_another_was_held_back():
    assert late_job(hardening(), "B").reason == (
        "Step 20 (temper) lost 10, in batch 6. The oven was busy with batches 2 and 4. "
        'Batch 5 was held back for it: "B" may wait only 1 for step 20 (temper).'
    )


def test_why_late_tells_of_a_batch_that_was_held_back_for_another_order():
    jobs = [
        Job("A", 4, due=4, recipe="harden"),
        Job("B", steps=[ROUTE[0], replace(ROUTE[1], max_wait=0)]),
        Job("P", 9),
    ]
    batches = [Batch("T", 0, 9, "P"), Batch("H", 5, 9, ["A", "B"], steps={"B": "1"}), at(2, 9, 11, "B")]
    assert about_a(jobs, batches).reason.endswith("and batch 3 starts at 9, as soon as its oven is free.")


def test_why_late_names_the_step_that_lost_the_time():
    jobs = [Job("A", due=6, steps=ROUTE), Job("P", 9)]
    late = about_a(jobs, [at(1, 0, 4, "A"), Batch("T", 0, 9, "P"), at(2, 9, 11, "A")])
    assert late.reason == "Step 2 (temper) lost 5, in batch 3. The oven was busy with batch 2."


def test_why_late_names_a_second_step_only_if_the_first_does_not_explain_it():
    jobs = [Job("A", due=6, steps=ROUTE), Job("P", 1), Job("Q", 9)]
    batches = [Batch("H", 0, 1, "P"), at(1, 1, 5, "A"), Batch("T", 0, 9, "Q"), at(2, 9, 11, "A")]
    assert re.findall(r"Step (\d) \S+ lost (\d)", about_a(jobs, batches).reason) == [("2", "4"), ("1", "1")]
    assert "Step 1" not in about_a([replace(jobs[0], due=7), *jobs[1:]], batches).reason


def test_why_late_names_an_order_that_came_later_from_its_own_step_before():
    jobs = [Job("A", due=6, steps=ROUTE), Job("B", steps=ROUTE)]
    late = about_a(jobs, [at(1, 0, 4, "A"), at(1, 4, 8, "B"), at(2, 8, 10, "A", "B")])
    assert late.reason.endswith('Its batch waited for "B", ready at 8.')


@pytest.mark.parametrize(
    ("start", "fixed", "words"),
    [(0, False, "by 2: its steps and least waits need 7."), (3, True, "by 5: with its fixed batches")],
)
def test_a_route_can_be_late_even_alone(start, fixed, words):
    job = Job("A", due=5, steps=[ROUTE[0], replace(ROUTE[1], min_wait=1)])
    batches = [at(1, start, start + 4, "A"), at(2, start + 5, start + 7, "A")]
    assert words in about_a([job], batches, fixed=batches[:fixed]).reason


def test_a_waiting_order_is_told_of_the_waits_between_its_steps():
    job = Job("A", deadline=6, may_wait=True, steps=[ROUTE[0], replace(ROUTE[1], max_wait=0)])
    result = result_of(Problem([job, Job("P", 9)], OVENS), [Batch("T", 0, 9, "P")], "makespan")
    (waiting,) = reports.why_waiting(result)
    assert waiting.reason.endswith("keeps the longest waits between its steps and ends by its deadline at 6.")


def test_a_waiting_order_is_told_the_step_at_which_it_fits_no_oven():
    job = Job("A", may_wait=True, steps=[ROUTE[0], replace(ROUTE[1], name="Temper", size=9)])
    (waiting,) = reports.why_waiting(result_of(Problem([job], OVENS), [], "makespan"))
    assert "Temper" in waiting.reason


def test_a_broken_route_with_odd_names_can_be_shown():
    job = Job(ODD_NAMES[1], due=0, steps=[Step(None, 1, name=name) for name in ODD_NAMES])
    batches = [Batch("H", -n, 1 - n, [job.name], steps={job.name: ODD_NAMES[n]}) for n in (1, 2, 5)]
    batches += [Batch("T", 0, 1, [job.name], steps={job.name: "gone"}), Batch("T", 1, 2, [job.name])]
    page = reports.html_report(result_of(Problem([job], OVENS), batches, status="unknown"))
    assert "Not planned further" in page
    assert ODD_NAMES[1] not in page


@settings(max_examples=40)
@given(problems(2, rules=RULES + LOAD_RULES, always=["routes"]))
def test_any_plan_is_shown_and_none_beats_what_is_called_unavoidable(problem):
    plan = best_plan(problem, "makespan")
    assume(plan is not None)
    result = result_of(problem, plan.batches)
    assert check(problem, plan).valid
    ahead = len(plan.batches) - len(Layout(result).history)
    assert len(widths(drawn(result))) == len(sheets(result)) == ahead
    # Other weights would change what fits under a limit on them.
    assume(all(limit.column != "weight" for limit in problem.limits))
    for late in reports.why_late(result):
        only = [replace(job, weight=int(job.name == late.job)) for job in problem.jobs]
        assert late.unavoidable <= optimum(replace(problem, jobs=only), "weighted-tardiness")
