"""What reaches the shop floor: the history apart from the plan, lasting colours, units and plain words."""

import io
import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import ovenplan as op
from ovenplan import Batch, Clock, Job, Oven, Problem, files, reports
from ovenplan.reports import fragments
from ovenplan.reports.layout import Layout
from tests.reports.cases import hardening, no_plan, printed, result_of, small

SAVED = [".json", ".csv", ".xlsx"]


def workbook(result, **options):
    return openpyxl.load_workbook(io.BytesIO(reports.render(result, ".xlsx", **options)))


def table(sheet):
    header, *rows = sheet.values
    return {name: [row[at] for row in rows] for at, name in enumerate(header)}


def reread(result, suffix, problem=None):
    upload = files.Upload(f"plan{suffix}", reports.render(result, suffix))
    return files.load_plan(upload, problem or result.problem)


def second_day(start=6):
    """Batch 1 has finished and its order has left the list, 2 is running, 3 is pinned and 4 is free."""
    jobs = [Job("gone", 4, weight=0, quantity=3, recipe="wash", extra={"Step": "x"})]
    jobs += [Job(name, 4, due=40, recipe="anneal") for name in "ABC"]
    batches = [Batch("F", 4 * at, 4 * at + 4, [job.name]) for at, job in enumerate(jobs)]
    fixed = [batch for batch in batches if batch.start < max(start, 9)]
    return result_of(Problem(jobs, [Oven("F", 3)], fixed=fixed, start=start), batches)


def test_a_finished_load_is_in_the_history_and_has_no_sheet():
    sheets = fragments.load_sheets(second_day())
    assert re.findall("<h4>Batch (.)", sheets) == [*"234"]
    assert re.search('History: 1 finished batch.*id="batch-1".*gone', sheets, re.DOTALL)
    assert "gone" not in fragments.sheets_to_print(second_day())


def test_the_terminal_counts_the_history_and_lists_it_only_on_request():
    text = printed(second_day())
    assert all(words in text for words in ("Plan for 3 jobs", "Batches: 3", "History: 1 batch finished"))
    assert "gone" not in text
    assert "gone (3 pcs)" in printed(second_day(), everything=True)


def test_the_workbook_keeps_the_history_on_a_sheet_of_its_own():
    book = workbook(second_day())
    assert table(book["Batches"])["Pinned"] == ["running", "yes", None]
    assert table(book["Jobs"])["Job"] == [*"ABC"]
    assert table(book["Finished batches"])["Job"] == ["gone"]
    assert dict(book["Summary"].values)["Jobs"] == 3


@pytest.mark.parametrize("start", [6, 16])
@pytest.mark.parametrize("suffix", SAVED)
def test_a_plan_with_a_history_reads_back_whole(suffix, start):
    result = second_day(start)
    saved = reread(result, suffix)
    assert (saved.plan, saved.plan.numbers) == (result.plan, [1, 2, 3, 4])
    assert saved.pinned == result.problem.fixed
    assert (saved.jobs["gone"].quantity, saved.jobs["gone"].recipe) == (3, "wash")


def test_a_route_that_is_partly_history_reads_back_in_order():
    result = hardening()
    begun = [batch for batch in result.plan.batches if batch.start < 9]
    result = replace(result, problem=replace(result.problem, fixed=begun, start=9))
    saved = reread(result, ".xlsx")
    assert set(saved.plan.batches) == set(result.plan.batches)
    assert [step.name for step in saved.jobs["A"].steps] == ["10", "20"]


def test_real_times_can_be_typed_into_the_history():
    result, stream = second_day(), io.BytesIO()
    book = workbook(result)
    book["Finished batches"]["D2"] = 3
    book.save(stream)
    saved = files.load_plan(files.Upload("plan.xlsx", stream.getvalue()), result.problem)
    assert saved.plan.batches[0] == saved.pinned[0] == Batch("F", 0, 3, ["gone"])


@pytest.mark.parametrize("suffix", SAVED)
def test_recipes_keep_their_order_from_day_to_day(suffix):
    def day(start, *recipes):
        return Problem([Job(name, 2, 9, recipe=name) for name in recipes], [Oven("F", 1)], start=start)

    result = result_of(day(0, "temper", "harden", "wash"))
    assert Layout(result).recipe_order == ("harden", "temper", "wash")
    for problem in day(0, "wash", "blast"), day(0, "anneal", "temper"):
        result = op.replan(problem, reread(result, suffix, problem), work=0, tidy=False).result
    assert Layout(result).recipe_order == ("harden", "temper", "wash", "blast", "anneal")


def test_one_piece_is_not_shown_beside_the_planners_own_quantity():
    problem = Problem([Job("A", 2, extra={"Ordered": "150"})], [Oven("F", 1)])
    result = result_of(problem)
    assert "Pieces" not in table(workbook(result)["Jobs"])
    more = replace(problem, jobs=[Job("A", 2, quantity=5)])
    assert reread(result, ".xlsx", more).plan.batches[0].pieces == {"A": 1}


def test_the_pieces_in_a_batch_stand_beside_the_whole_order():
    assert "Pieces Quantity" in " ".join(table(workbook(hardening())["Jobs"]))


def test_a_job_due_on_a_day_shows_that_day_and_is_read_as_it_was(tmp_path):
    clock = Clock("h", datetime(2026, 12, 21, 6))
    problem = Problem([Job("A", 2, due=18), Job("B", 2, due=8)], [Oven("F", 2)], clock=clock)
    book = workbook(result_of(problem))
    jobs = table(book["Jobs"])
    shown = dict(zip(jobs["Job"], book["Jobs"].iter_rows(2), strict=True))
    due = shown["A"][[*jobs].index("Due")]
    assert (due.value, due.number_format) == (datetime(2026, 12, 21), "ddd yyyy-mm-dd")
    for name in "Batches", "Summary", "As saved":
        del book[name]
    book["Jobs"].delete_cols(1, 4)
    book.save(tmp_path / "list.xlsx")
    again = op.read(tmp_path / "list.xlsx", capacity=2, start=clock.origin)
    assert {job.name: job.due for job in again.jobs} == {"A": 18, "B": 8}


@pytest.mark.parametrize(
    ("capacity", "size", "load"),
    [
        ("Capacity (kg)\nF,100", "Size\nA,2,15 mm,40", "40 of 100 kg"),
        ("Capacity\nF,100", "Size\nA,2,15 mm,40 lbs", "40 of 100 lb"),
        ("Capacity (trays)\nF,100", "Size\nA,2,15 mm,40", "40 of 100 trays"),
        ("Capacity (max)\nF,100", "Size\nA,2,15 mm,40", "40 of 100 (40%)"),
        ("Capacity\nF,100", "Qty\nA,2,15 mm,40", "40 of 100 pieces"),
        ("Capacity\nF,100", "Note\nA,2,15 mm,x", "1 of 100 jobs"),
    ],
)
def test_load_sheets_have_the_units_that_the_tables_gave(tmp_path, capacity, size, load):
    (tmp_path / "ovens.csv").write_text(f"Oven,{capacity}\n")
    (tmp_path / "jobs.csv").write_text(f"Job,Duration,Width,{size}\n")
    (tmp_path / "limits.csv").write_text("Column,Each\nWidth,20\n")
    problem = op.read(files.Upload("problem.json", files.problem_json(op.read(tmp_path)).encode()))
    sheets = fragments.sheets_to_print(result_of(problem))
    assert all(f">{words}" in sheets for words in (load, "15 mm (limit 20)", "15 mm<"))


def every_word(book):
    hints = (rule.prompt for sheet in book for rule in sheet.data_validations.dataValidation)
    return " ".join(map(str, [*hints, *(cell for sheet in book for row in sheet.values for cell in row)]))


def test_help_in_workbooks_names_no_command():
    plant = files.plant_workbook("examples/heat-treatment.xlsx", files.ReadOptions())
    books = [
        workbook(small()),
        *(openpyxl.load_workbook(io.BytesIO(one)) for one in (files.template(), plant)),
    ]
    assert not re.search("--[a-z]|ovenplan (check|solve|template)", " ".join(map(every_word, books)))


def test_messages_that_name_options_can_be_reworded():
    result = small()
    result = replace(result, problem=replace(result.problem, warnings={"mass": "Too heavy."}))
    assert "--accept" in every_word(workbook(result))
    assert "TOO HEAVY" in every_word(workbook(result, reword=str.upper))
    assert b"TOO HEAVY" in reports.render(result, ".html", reword=str.upper)
    assert b"ITS DEADLINE" in reports.render(no_plan(), ".html", reword=str.upper)


def test_only_programs_are_told_of_annealing():
    result = small(method="annealing, proven by CP-SAT")
    for text in printed(result), str(result), fragments.summary(result), every_word(workbook(result)):
        assert "local search, proven by CP-SAT" in text
    assert files.result_data(result)["method"] == result.method


def test_a_column_that_is_the_same_for_every_job_stands_once_on_each_sheet():
    jobs = [Job(name, 4, extra={"Centre": "<HT>", "Part": name * 2}) for name in "ABC"]
    batches = [Batch("F", 0, 4, ["A", "B"]), Batch("F", 4, 8, ["C"])]
    sheets = fragments.sheets_to_print(result_of(Problem(jobs, [Oven("F", 2)]), batches))
    assert re.findall("<caption>(.*?)</caption>", sheets) == ["Every job: Centre &lt;HT&gt;"] * 2
    assert re.findall('"op-own">(.*?)<', sheets) == ["AA", "BB", "CC"]


def test_orders_that_are_done_but_still_listed_are_counted_as_done():
    assert "Plan for 3 jobs (1 done) on 1 oven" in printed(second_day(start=9))


@pytest.mark.parametrize(("days", "numbers"), [(1, "123"), (2, "1234"), (9, "12345"), (None, "12345")])
def test_the_sheets_of_the_first_days_have_the_running_load_and_skip_idle_days(days, numbers):
    batches = [
        Batch("F", start, start + 4, [name])
        for name, start in zip("ABCDE", (0, 72, 90, 96, 130), strict=True)
    ]
    clock = Clock(unit="h", origin=datetime(2027, 1, 8))
    problem = Problem(
        [Job(name, 4) for name in "ABCDE"], [Oven("F", 1)], fixed=batches[:1], start=1, clock=clock
    )
    sheets = fragments.sheets_to_print(result_of(problem, batches), days=days)
    assert re.findall("<h4>Batch (.)", sheets) == [*numbers]
