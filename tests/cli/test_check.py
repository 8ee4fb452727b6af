import json
from pathlib import Path

import openpyxl
import pytest


def write_plan(*batches, **more):
    rows = [{"oven": "1", "start": start, "end": end, "jobs": list(jobs)} for start, end, jobs in batches]
    Path("plan.json").write_text(json.dumps({"format_version": 1, "batches": rows, **more}))


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_saved_plan_comes_back_valid_whatever_its_names(ovenplan, suffix):
    Path("odd.csv").write_text("job,duration,due\n=1+1,2,2\n<script>,3,3\n[red],5,6\n007,6,7\n")
    ovenplan(f"solve odd.csv --capacity 2 -o plan.{suffix}")
    run = ovenplan(f"check odd.csv plan.{suffix} --capacity 2")
    assert (run.status, run.out) == (0, "The plan is valid.\nweighted-tardiness: 6\n")


def test_every_broken_rule_and_the_value_are_listed(ovenplan):
    write_plan((0, 4, "ABC"))
    run = ovenplan("check jobs.csv plan.json --capacity 2")
    assert run.status == 1
    assert [line.split(":")[0].strip() for line in run.out.splitlines()[1:4]] == [
        "missing",
        "capacity",
        "duration",
    ]
    assert "weighted-tardiness: 3 (as the plan stands)" in run.out


def test_json_gives_each_rule_with_its_batch_and_jobs(ovenplan):
    write_plan((0, 2, "AB"), (2, 8, "CD"))
    verdict = ovenplan("check jobs.csv plan.json --capacity 2 --objective makespan --json").json
    (fault,) = verdict["violations"]
    assert (verdict["valid"], verdict["objective"], verdict["value"]) == (False, "makespan", 8)
    assert (fault["rule"], fault["jobs"]) == ("duration", ["B"])
    assert fault["batch"] == {"oven": "1", "start": 0, "end": 2}


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_the_start_is_the_saved_plans_unless_one_is_given(ovenplan, suffix):
    Path("dated.csv").write_text("job,duration,due\nA,2h,2020-01-01 09:00\n")
    ovenplan(f"solve dated.csv --capacity 1 --start 2020-01-01T08:00 -o plan.{suffix}")
    check = f"check dated.csv plan.{suffix} --capacity 1 --json"
    assert (ovenplan(check).json["valid"], ovenplan(check).json["value"]) == (True, 1)
    assert ovenplan(f"{check} --start 2020-01-01T08:30").json["violations"][0]["rule"] == "start"


def test_the_objective_is_the_saved_plans_unless_one_is_given(ovenplan):
    write_plan((0, 3, "AB"), (3, 9, "CD"), objective="makespan")
    run = ovenplan("check jobs.csv plan.json --capacity 2")
    assert "makespan: 9" in run.out and "is the saved plan's" in run.err
    assert "late-jobs: 3" in ovenplan("check jobs.csv plan.json --capacity 2 --objective late-jobs").out


def test_a_workbook_that_the_planner_edited_is_scored_and_turned_into_load_sheets(ovenplan):
    ovenplan("solve jobs.csv --capacity 2 -o plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    for cell in (cell for row in book["Jobs"].iter_rows() for cell in row):
        cell.value = {"A": "C", "C": "A"}.get(cell.value, cell.value)
    book.save("edited.xlsx")
    run = ovenplan("check jobs.csv edited.xlsx --capacity 2 -o sheets.html")
    assert (run.status, Path("sheets.html").exists()) == (1, False)
    assert '"C" needs 5' in run.out
    assert ovenplan("check jobs.csv plan.xlsx --capacity 2 -o sheets.html").status == 0
    assert Path("sheets.html").exists()


@pytest.mark.parametrize(
    "text", ["", "{", "[]", '{"batches": 3}', '{"batches": [{"oven": "1"}]}', "a,b\n1,2\n"]
)
def test_a_plan_that_cannot_be_read_is_bad_input(ovenplan, text):
    Path("plan.json").write_text(text)
    run = ovenplan("check jobs.csv plan.json --capacity 2")
    assert (run.status, run.out) == (2, "")
    assert "Error: plan.json" in run.err
