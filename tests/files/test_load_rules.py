import io
import json
from fractions import Fraction
from functools import partial

import openpyxl
import pandas as pd
import pytest

from ovenplan import Batch, Limit, Plan, Recipe, check, files
from ovenplan.model.warnings import warnings_by_topic
from tests.files.helpers import (
    MONDAY,
    folder,
    read,
    read_tables,
    refusal_of_tables,
    result_of,
    saved,
    upload,
    workbook,
)

OVENS = "oven,capacity\nF1,4\nF2,4\nF3,4\n"
WIDE = "job,duration,Width (mm)\nA,1,1500\nB,1,1600\n"


@pytest.fixture
def plant(tmp_path_factory):
    return partial(read_tables, tmp_path_factory, ovens=OVENS)


@pytest.fixture
def refusal(tmp_path_factory):
    return partial(refusal_of_tables, tmp_path_factory, ovens=OVENS)


def test_limits_are_read_by_oven(plant):
    problem = plant(
        jobs=WIDE, limits='Oven,Column,Total,Each,Spread\n,width,4450,,\n"f1, F2",Width (mm),,1550,10\n'
    )
    assert problem.limits == (
        Limit("Width (mm)", 4450),
        Limit("Width (mm)", each=1550, spread=10, oven="F1"),
        Limit("Width (mm)", each=1550, spread=10, oven="F2"),
    )
    assert problem.warnings == {}


@pytest.mark.parametrize(
    ("header", "name", "cells", "total", "stored"),
    [
        ("Width", "WIDTH (mm)", ("1.500", "1.600,5"), "4 450", ("1500", "1600.5")),
        ("Width in mm", "Width", ("1500 mm", "1600mm"), "4450 mm", ("1500", "1600")),
        ("Temp °C", "temp", ("850 °C", "850,5"), "4450", ("850", "850.5")),
        ("Area [m²]", "Area", ("0,5 m2", "2 m²"), "4450", ("0.5", "2")),
        ("Fill", "#3", ("60%", "12,5 %"), "4450%", ("60", "12.5")),
        ("Weight (kg)", "Weight", ("20", "30 kg"), "4450", ("20", "30")),
        ("D", "D", ("20", "30"), "4450", ("20", "30")),
    ],
)
def test_figures_are_read_as_they_are_written_and_stored_plainly(plant, header, name, cells, total, stored):
    problem = plant(
        jobs=f"job;duration;{header}\nA;1;{cells[0]}\nB;1;{cells[1]}\n",
        limits=f"column;total\n{name};{total}\n",
    )
    assert problem.limits == (Limit(header, 4450),)
    assert [(job.extra, job.weight, job.due) for job in problem.jobs] == [
        ({header: n}, 1, None) for n in stored
    ]


def test_a_workbook_s_figures_are_exact_whatever_their_format():
    def round_it(book):
        book["Jobs"]["C2"].number_format = '0 "mm"'

    sheets = {"Jobs": [["job", "duration", "Width"], ["A", 1, 12.6], ["B", 1, 1 / 3]]}
    problem = read(workbook(round_it, **sheets, Limits=[["Column", "Each"], ["Width", 13]]))
    assert [problem.load_rules.amount(job, "Width") for job in problem.jobs] == [
        Fraction(63, 5),
        Fraction(1, 3),
    ]


def test_a_look_up_gives_the_figures_of_a_data_frame(tmp_path_factory):
    shop = folder(tmp_path_factory, {"ovens": OVENS, "limits": "column,total\nWeight,50\n"})
    jobs = pd.DataFrame({"job": ["A", "B"], "Part": ["P", "Q"], "duration": [1, 1]})
    parts = upload("Part;Weight (kg)\nP;2,5\nQ;1.250\nR;heavy\n", "parts.csv")
    reading = files.load(jobs, files.ReadOptions(plant=shop, lookup=parts))
    assert [job.extra["Weight (kg)"] for job in reading.problem.jobs] == ["2.5", "1250"]
    assert "Weight (kg) → limit" in " ".join(reading.lines())


def test_a_limit_may_be_on_a_column_that_has_a_meaning(plant):
    problem = plant(
        {"unit": "h", "columns": "Temp=recipe"},
        jobs="job,Cycle time (min),Qty,Size (kg),Importance,Temp\nA,90,2,1,3,850\n",
        limits="column,total,each,spread\nQty,10,,\nsize,,2 kg,\nCycle time,,2h,30\nImportance,5,,\n"
        "Temp,,900,\n",
    )
    assert problem.limits == (
        Limit("pieces", 10),
        Limit("size", each=2),
        Limit("duration", each=2, spread=Fraction(1, 2)),
        Limit("weight", 5),
        Limit("Temp", each=900),
    )
    assert (problem.jobs[0].recipe, problem.jobs[0].extra) == ("850", {"Temp": "850"})


def test_a_weight_with_a_limit_is_a_mass_unless_the_user_says_otherwise(plant):
    tables = {"jobs": "Coil,Cycle time,Weight\nA,1,24\nB,1,22\n", "limits": "column,total\nWeight,75\n"}
    problem = plant(**tables)
    assert (problem.jobs[0].weight, problem.limits[0].column, problem.warnings) == (1, "Weight", {})
    assert plant({"columns": "Weight=weight"}, **tables).jobs[0].weight == 24


@pytest.mark.parametrize(
    ("ovens", "limit"), [("oven,Capacity (kg)\nF1,900\n", "total"), ("oven,capacity\nF1,900\n", "each")]
)
def test_a_limited_mass_that_may_also_be_the_size_is_warned_of(plant, ovens, limit):
    problem = plant(jobs="job,duration,Mass (kg)\nA,1,24\n", ovens=ovens, limits=f"column,{limit}\nMass,75\n")
    assert '--column "Mass (kg)=size"' in problem.warnings["Mass (kg)"]


@pytest.mark.parametrize(("limit", "topics"), [("spread", []), ("each", ["Temp"])])
def test_a_spread_settles_the_warning_of_mixed_temperatures(plant, limit, topics):
    problem = plant(jobs="job,duration,Temp\nA,1,180\nB,1,185\n", limits=f"column,{limit}\nTemp,200\n")
    warnings = warnings_by_topic(problem, Plan([Batch("F1", 0, 1, ["A", "B"])]))
    assert [*warnings] == topics
    assert all("Limits" in text for text in warnings.values())


@pytest.mark.parametrize(
    ("jobs", "limits", "words"),
    [
        (
            WIDE,
            "Widht,1,",
            'row 2, column "column": "Widht" is not a column of the job list. Is it "Width (mm)"?',
        ),
        (WIDE, "Width (m),1,", "is not a column of the job list"),
        (WIDE, "size,1,", 'is not a column of the job list. The headers are "job"'),
        (WIDE, "Width,,", "row 2: The row gives no total, each or spread."),
        (WIDE, "Width,wide,", '"wide" is not a number.'),
        (WIDE, "Width,-1,", '"-1" is negative.'),
        (WIDE, "Width,4 m,", 'column "total": This is in m, but "Width (mm)" is in mm.'),
        (WIDE, "Width,90%,", "is in percent"),
        (WIDE, "Width,1,\nwidth,2,", 'row 3, column "total": "2" differs from row 2'),
        (WIDE, "pieces,,2", "only their total"),
        (WIDE + "C,1,\n", "Width,1,", 'jobs.csv, row 4, column "Width (mm)": Job "C" has no value'),
        (WIDE + "C,1,850/900\n", "Width,1,", 'row 4, column "Width (mm)": "850/900" is not a number'),
        (WIDE + "C,1,-5\n", "Width,1,", '"-5" is negative'),
        (WIDE + "C,1,2 m\n", "Width,1,", 'row 4, column "Width (mm)": This is in m'),
        ("job,duration,Due\nA,1,5\n", "Due,,1", "only the duration can have a limit"),
        ("job,duration,Importance\nA,1,5\n", "Weight,1,", "is not a column"),
        ("job,duration,Top (mm),Top (in)\nA,1,5,2\n", "Top,1,", "could be several columns"),
    ],
)
def test_a_bad_limit_is_refused_at_its_cell(refusal, jobs, limits, words):
    assert words in refusal(jobs=jobs, limits=f"column,total,each\n{limits}\n")


def test_a_header_that_does_not_say_the_kind_of_limit_is_named(refusal):
    words = refusal(jobs="job,duration,Width\nA,1,3\n", limits="column,Max\nWidth,5\n")
    assert 'Head the column "Max" with "Total"' in words


def test_weekly_windows_need_their_days_in_every_row(refusal):
    jobs = "job,duration,due\nA,1h,2027-01-05\n"
    assert "add a column Days" in refusal(jobs=jobs, windows="start,end\n06:00,22:00\n")
    windows = "days,start,end\nMon,08:00,15:00\n,2027-01-04 10:00,2027-01-04 15:00\n"
    assert "every row is weekly" in refusal(jobs=jobs, windows=windows)


def test_a_limit_on_an_unknown_oven_is_refused(refusal):
    assert '"F9" is not among the ovens' in refusal(jobs=WIDE, limits="oven,column,total\nF9,Width,1\n")


def test_no_figure_is_needed_of_a_job_that_cannot_meet_the_limit(plant):
    problem = plant(
        {"start": 5},
        jobs="job,duration,recipe,ovens,Temp\nA,1,,F2,\nB,1,wash,,cold\nC,9,,,\nD,1,,,850\n",
        recipes="recipe,oven\nwash,F3\n",
        fixed="oven,start,job\nF1,0,C\n",
        limits="oven,column,spread\nF1,Temp,10\n",
    )
    assert [job.extra.get("Temp") for job in problem.jobs] == [None, None, None, "850"]


def test_another_kind_of_limits_is_warned_of_and_not_read(plant):
    problem = plant(jobs=WIDE, limits="Customer,Limit,Total\nAcme,5,3\n")
    assert (problem.limits, [*problem.warnings]) == ((), ["limits"])


def test_a_recipe_has_a_row_for_each_oven(plant):
    problem = plant(
        jobs="job,recipe,duration\nA,gold,\nB,gold,5\n",
        recipes="Recipe,Oven,Duration\ngold,F1,40\nGold,F2,20\n",
        fixed="oven,start,job\nF2,0,A\n",
    )
    assert problem.recipes == (Recipe("gold", 40, ovens=["F1"]), Recipe("gold", 20, ovens=["F2"]))
    assert ([job.duration for job in problem.jobs], problem.fixed[0].end) == ([None, 5], 20)


def test_the_ovens_that_recipes_name_are_the_ovens_where_none_are_given():
    sheets = {
        "Jobs": [["job", "recipe"], ["A", "x"]],
        "Recipes": [["Recipe", "Ovens", "Hours"], ["x", "F1/F2", 1]],
    }
    assert [*read(workbook(**sheets)).oven_named] == ["F1", "F2"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ('x,F1,1,\nx,"F2, F1",2,', 'row 3, column "recipe": "x" is given twice for oven "F1"'),
        ("x,,1,\nx,all,2,", "given twice for all ovens"),
        ("x,F9,1,", '"F9" is not among the ovens'),
        ("x,F1,1,\nx,F2,,", 'The job has no duration, and recipe "x" gives none'),
        ("x,,1,2\nx,F2,3,", '"3" is more than the max_duration in row 2'),
    ],
)
def test_bad_rows_of_a_recipe_are_refused(refusal, rows, words):
    assert words in refusal(jobs="job,recipe\nA,x\n", recipes=f"recipe,oven,duration,max_duration\n{rows}\n")


def test_handling_and_longest_waits_are_lengths_of_time(plant):
    problem = plant(
        jobs="job,Max wait (min),Duration (h)\nA,30,1\nB,,1\n",
        ovens="Oven,Capacity,Handling (min)\nF1,2,15\n",
    )
    assert (problem.ovens[0].handling, problem.jobs[0].max_wait) == (Fraction(1, 4), Fraction(1, 2))


def test_remarks_under_the_header_of_a_rule_stay_remarks(plant, refusal):
    problem = plant(
        jobs="job,duration,Max wait,Handling\nA,1,ask first,gloves\n",
        ovens="Oven,Capacity,Handling\nF1,2,crane\n",
        windows="Day,Start,End\nMon,0,8\nTue,24,32\n",
    )
    assert problem.jobs[0].extra == {"Max wait": "ask first", "Handling": "gloves"}
    assert (problem.ovens[0].handling, problem.ovens[0].windows) == (0, ((0, 8), (24, 32)))
    assert {"Max wait", "ovens:Handling"} <= problem.warnings.keys()
    assert '"soon" is not a number' in refusal(jobs="job,duration,Max wait\nA,1,2\nB,1,soon\n")


def test_weekly_windows_join_and_give_way_to_holidays_and_maintenance(plant):
    problem = plant(
        {"start": "2027-03-01"},
        jobs="job,duration\nA,30h\n",
        windows="Oven,Days,Start,End\nF1,Mon-Wed,00:00,24:00\nF1,Thu,00:00,06:00\nF2,Mon,22:00,06:00\n",
        holidays="Date\n2027-03-09\n",
        maintenance="Oven,Start,End\nF2,2027-03-02 01:00,2027-03-02 02:00\n",
    )
    first, second, third = (oven.windows for oven in problem.ovens)
    assert first[:3] == ((0, 78), (168, 192), (216, 246))
    assert (second[:3], third) == (((22, 25), (26, 30), (190, 192)), None)


def test_weekly_windows_reach_far_enough_for_loads_that_fit_once_a_week(plant):
    problem = plant(
        {"start": MONDAY},
        jobs="job,recipe,quantity,Width\nA,x,20,3\n",
        ovens="oven,capacity,handling\nF1,20,2h\n",
        recipes="recipe,oven,duration\nx,F1,5h\n",
        limits="column,total\nWidth,5\n",
        windows="days,start,end\nMon-Sat,08:00,14:00\nSun,08:00,15:00\n",
    )
    assert sum(end - start >= 7 and start >= 0 for start, end in problem.ovens[0].windows) >= 20


@pytest.mark.parametrize(
    ("tables", "version"),
    [
        ({"windows": "days,start,end\nMon,08:00,15:00\n"}, 1),
        ({"limits": "column,total\npieces,2\n"}, 2),
        ({"recipes": "recipe,oven\nx,F1\n"}, 2),
        ({"ovens": "oven,capacity,handling\nF1,1,1h\n"}, 2),
        ({"jobs": "job,duration,max_wait\nA,1h,0\n"}, 2),
    ],
)
def test_json_says_version_2_only_where_version_1_would_not_do(plant, tables, version):
    problem = plant(**{"jobs": "job,duration\nA,1h\n", **tables})
    text = files.problem_json(problem)
    assert (json.loads(text)["format_version"], files.read(upload(text))) == (version, problem)


@pytest.mark.parametrize("write", [files.result_json, files.result_csv, files.result_workbook])
def test_a_saved_plan_has_the_duration_in_the_oven_that_was_used(plant, write):
    problem = plant(jobs="job,recipe\nA,x\n", recipes="recipe,oven,duration\nx,F1,40\nx,F2,20\n")
    plan = Plan([Batch("F1", 0, 40, ["A"])])
    saved = files.load_plan(upload(write(result_of(problem, plan)), "plan"), problem)
    assert (saved.plan, saved.jobs["A"].duration) == (plan, 40)
    moved = files.read_plan(upload("oven,start,job\nF2,0,A\n"), problem)
    assert (moved.batches[0].end, check(problem, moved).valid) == (20, True)


@pytest.mark.parametrize("name", ["shop", "shop.xlsx"])
def test_a_saved_plant_keeps_its_limits(tmp_path_factory, tmp_path, name):
    shop = folder(tmp_path_factory, {"jobs": WIDE, "ovens": OVENS, "limits": "column;total\nWidth;4450,5\n"})
    files.save_plant(shop, files.ReadOptions(), tmp_path / name)
    assert files.read(upload(WIDE), plant=tmp_path / name).limits == (Limit("Width (mm)", "4450.5"),)


def test_the_template_takes_every_rule():
    book = openpyxl.load_workbook(io.BytesIO(files.template()))
    for title, cells in {
        "Jobs": {"Job": "A", "Recipe": "x", "Max wait (h)": 9},
        "Ovens": {"Oven": "F1", "Capacity": 2, "Handling (h)": 1},
        "Recipes": {"Recipe": "x", "Duration (h)": 2, "Ovens": "F1"},
        "Limits": {"Column": "Quantity", "Total": 2},
        "Windows": {"Days": "Mon-Fri", "Start": "06:00", "End": "14:00"},
    }.items():
        book[title].append([cells.get(header.value) for header in book[title][1]])
    problem = read(saved(book), start=MONDAY, capacity=None)
    assert (problem.jobs[0].max_wait, problem.ovens[0].handling, problem.ovens[0].windows[0]) == (
        9,
        1,
        (0, 8),
    )
    assert (problem.recipes[0].ovens, problem.limits, problem.warnings) == (
        ("F1",),
        (Limit("pieces", 2),),
        {},
    )
