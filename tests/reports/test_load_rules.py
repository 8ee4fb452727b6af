"""Limits, recipes by oven, handling and longest waits, in every report."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

from ovenplan import Batch, Job, Limit, Oven, Problem, Recipe, check, files, reports
from tests.reports.cases import coils, printed, result_of
from tests.reports.test_chart import SVG, drawn, texts, widths


def late_job(result, name):
    assert check(result.problem, result.plan).valid
    return next(late for late in reports.why_late(result) if late.job == name)


def test_the_chart_shades_by_the_tightest_total_and_has_a_bar_for_each_limit():
    chart = drawn(coils())
    batch = chart.find(".//*[@data-batch='2']")
    assert "78%" in texts(batch)  # By Width; by capacity it is half full.
    bars = re.findall(r"h([\d.]+)", batch.find(".//*[@class='op-bars']").get("d"))
    assert [float(bar) / widths(chart)[2] for bar in bars] == pytest.approx([0.5, 0.775, 0.5], abs=0.01)
    assert {"Bar 2: Total Width", "Bar 3: Spread of Temp"} <= set(texts(chart))
    assert "Total Width 3100 of 4000 (78%)\nSpread of Temp 5 (limit 10)" in batch.find(f"{SVG}title").text


def test_handling_is_drawn_before_its_batch_and_is_no_changeover():
    chart = drawn(coils())
    handling = chart.find(".//*[@data-batch='2']/*[@class='op-handling']")
    assert float(handling.get("width")) == pytest.approx(widths(chart)[2] / 5, abs=0.2)
    assert "Handling" in texts(chart)
    assert "hangeover" not in reports.gantt(coils()).svg + printed(coils())


def test_a_load_sheet_has_each_limit_the_handling_and_the_time_in_its_own_oven():
    bell, _, small = reports.fragments.load_sheets(coils()).split('class="op-sheet"')[1:]
    assert "<dt>Highest Width</dt><dd>900 (limit 1000)</dd>" in small
    assert '<td class="op-number">9</td>' in small
    assert "<dt>Handling from</dt><dd>0</dd>" in bell
    assert "<td>3</td><td>12</td>" in bell  # In by, and due.


def test_the_terminal_has_each_limit():
    assert "78%  anneal  A, B [Load 40/80] [Total Width 3100/4000] [Spread of Temp 5/10]" in printed(coils())


def test_the_workbook_has_each_limit_and_is_still_read_back():
    result = coils()
    data = reports.render(result, ".xlsx")
    header, _, row, _ = openpyxl.load_workbook(io.BytesIO(data))["Batches"].values
    cells = dict(zip(header, row, strict=True))
    assert (cells["Fill (%)"], cells["Total Width"], cells["Handling"]) == (78, "3100 of 4000", 2)
    assert files.read_plan(files.Upload("plan.xlsx", data), result.problem) == result.plan


def test_why_late_names_the_total_that_bound_and_the_oven_that_lacks_the_recipe():
    assert late_job(coils(), "C").reason == (
        "The oven was busy with batch 2. Only Bell can run recipe anneal. Handling takes 2. "
        "Batch 2 could not take it: the total of Width would be 4600 (limit 4000)."
    )


def test_why_late_names_a_slow_oven():
    assert late_job(coils(), "D").reason == "It needs 9 in this oven, and 4 in the quickest."


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        (Limit("Temp", spread=10), "could not take it: the spread of Temp would be 15 (limit 10)."),
        (Limit("Temp", each=190, oven="2"), "Oven 2 cannot take its Temp of 195."),
        (Limit("Temp", spread=15), None),
    ],
)
def test_a_limit_is_blamed_only_if_it_bound(limit, words):
    jobs = [Job("A", 4, due=4, extra={"Temp": "180"}), Job("B", 4, due=4, extra={"Temp": "195"})]
    problem = Problem(jobs, [Oven("1", 2), Oven("2", 2)], limits=[limit])
    late = late_job(result_of(problem, [Batch("1", 0, 4, "A"), Batch("1", 4, 8, "B")]), "B")
    assert words in late.reason if words else late.causes == ("busy",)


def test_a_batch_that_left_before_the_release_is_not_blamed():
    jobs = [Job("A", 4, extra={"W": "6"}), Job("B", 4, due=5, release=1, extra={"W": "6"})]
    problem = Problem(jobs, [Oven("1", 2)], limits=[Limit("W", 10)])
    assert (
        "limit"
        not in late_job(result_of(problem, [Batch("1", 0, 4, "A"), Batch("1", 4, 8, "B")]), "B").causes
    )


def test_what_is_unavoidable_counts_handling_and_totals():
    problem = Problem([Job("A", 4, due=4)], [Oven("1", 9, handling=1)])
    late = late_job(result_of(problem, [Batch("1", 1, 5, "A")]), "A")
    assert (late.unavoidable, late.causes) == (1, ("alone", "handling"))
    problem = replace(problem, jobs=[Job("A", 4, due=4, quantity=2)], limits=[Limit("pieces", 1)])
    batches = [Batch("1", start, start + 4, "A", {"A": 1}) for start in (1, 6)]
    assert late_job(result_of(problem, batches), "A").unavoidable == 6


def test_a_waiting_order_is_told_its_longest_wait_and_the_oven_that_lacks_its_recipe():
    jobs = [Job(name, recipe=recipe, max_wait=1, may_wait=True) for name, recipe in ("Ax", "By")]
    recipes = [Recipe(name, 4, ovens=["1"]) for name in "xy"]
    problem = Problem(jobs, [Oven("1", 2), Oven("2", 2)], recipes=recipes)
    (waiting,) = reports.why_waiting(result_of(problem, [Batch("1", 0, 4, "A")], "makespan"))
    assert waiting.reason.endswith("starts within its longest wait, by 1. Only Oven 1 can run recipe y.")
