from fractions import Fraction

import pytest

from ovenplan import files
from tests.files.helpers import MONDAY, column, load, read, refusal, upload, workbook

EXPORTS = {
    "SAP": (
        "Sales Order,Prod. Order,Material Number,Order Type,Order quantity (GMEIN),"
        "Delivered quantity (GMEIN),Unit of measure (=GMEIN),Basic start date,Basic finish date,"
        "Scheduled finish date,Actual finish date\n"
        "9001,W1,4711,PP01,2,0,M,2027-03-01,2027-03-02,2027-03-09,"
    ),
    "Odoo": (
        "Reference,Scheduled Date,Deadline,Product,Source,Quantity To Produce,Real Duration,State\n"
        "W1,2027-03-01,2027-03-02,Gear,S1,2.00,0.00,Confirmed"
    ),
    "ERPNext": (
        "ID,Item To Manufacture,Qty To Manufacture,Manufactured Qty,Sales Order,Planned End Date,"
        "Expected Delivery Date,Stock UOM\nW1,Gear,2,0,S1,2027-03-09,2027-03-02,Nos"
    ),
    "Dynamics": "Production,Item number,Name,Quantity,Delivery,Pool\nW1,D1,Gear,2,2027-03-02,",
    "Dynamics entity": "ProductionOrderNumber,ScheduledQuantity,ScheduledEndDate\nW1,2,2027-03-02",
    "JobBOSS": "Job,Part_Number,Make_Quantity,Completed_Quantity,Sched_End\nW1,P,2,0,2027-03-02",
}


@pytest.mark.parametrize("system", EXPORTS)
def test_the_usual_headers_of_order_lists_are_known(system):
    problem = read(EXPORTS[system], start=MONDAY, set="duration=4h")
    (job,) = problem.jobs
    assert (job.name, job.quantity, job.due, job.deadline, problem.warnings) == ("W1", 2, 42, None, {})


@pytest.mark.parametrize(
    "header", ["Est Total Hours", "Est_Total_Hrs", "EstTotalHrs", "Expected Duration (h)"]
)
def test_a_duration_is_known_by_its_words_with_its_unit(header):
    assert column(f"Order,{header},Setup Time,Actual Hours\nA,2,1,9\n", "duration", unit="min") == [120]


def test_two_candidates_are_never_guessed_between():
    (question,) = refusal("Order,Est Run Hrs,Est Total Hrs\nA,1,2\n").questions
    assert [choice.value for choice in question.choices] == [
        {"Est Run Hrs": "duration"},
        {"Est Total Hrs": "duration"},
    ]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Prod. Order", "77"),
        ("Est Total Hours", "30"),
        ("Required date", "2027-03-09"),
        ("Planned finish", "2027-03-09"),
        ("Qty per box", "12"),
        ("Total qty", "2"),
        ("Program number", "7"),
        ("Unit", "B"),
        ("Work centre", "HT-1"),
        ("Unit", "PC"),
    ],
)
def test_a_header_known_by_words_never_displaces_a_usual_one(header, cell):
    problem = read(f"Lot,Duration,Due,{header}\nA,4,9,{cell}\n")
    assert (problem.jobs[0].extra, problem.warnings) == ({header: cell}, {})


def test_a_recipes_duration_comes_before_one_known_by_words():
    data = workbook(
        Jobs=[["Job", "Recipe", "Planned hours"], ["A", "X", 30]], Recipes=[["Recipe", "Hours"], ["X", 4]]
    )
    assert column(data, "duration") == [4]


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Requested date", "2027-03-09", "has no unit"),
        ("Planned qty", "500", "fit no oven"),
        ("Planned qty", "x", "not a number"),
    ],
)
def test_a_plain_list_is_not_refused_or_upset_by_such_a_header_but_warned_of_it(header, cell, cause):
    problem = read(f"Lot,Duration,{header}\nA,4,{cell}\n")
    assert problem.jobs[0].extra == {header: cell}
    assert cause in problem.warnings[header]


def test_an_order_number_comes_before_a_part_number():
    assert column("Part number,Prod. Order,Hours\nP,W1,1\n", "name") == ["W1"]


def test_suggestions_fit_by_header_and_cells_best_first():
    (question,) = refusal(
        "Order,Customer,Price,Length,Cure,Soak,Lead time\nA,Acme,3,4:30,hot,4,9\n"
    ).questions
    assert [next(iter(choice.value)) for choice in question.choices] == ["Length", "Soak"]


def test_a_figure_with_a_unit_of_time_beside_it_is_suggested():
    (question,) = refusal("Order,Price,Std value,Unit\nA,3,90,MIN\n").questions
    assert [choice.value for choice in question.choices] == [{"Std value": "duration"}]


def test_where_no_column_fits_set_and_lookup_are_suggested():
    error = refusal("Order,Customer,Price\nA,Acme,3\n")
    assert not error.questions
    assert "--set duration=4h" in str(error) and "--lookup FILE" in str(error)


def test_repeated_orders_point_to_the_work_centre():
    assert '--where "Work center=..." with one of "SAW", "HT"' in str(
        refusal("Job,Work center,Hours\n1,SAW,1\n1,HT,2\n")
    )


def test_one_cause_is_one_message_with_a_few_examples():
    error = refusal("job,duration,Qty\n" + "".join(f"J{n},1,{'abcde'[n % 5]}\n" for n in range(150)))
    assert len(error.cells) == 150
    assert str(error) == (
        'jobs.csv, row 2, column "Qty": "a" is not a number. '
        'Likewise row 3 ("b"), row 4 ("c"), row 5 ("d") and 146 more: 150 rows in all.'
    )


@pytest.mark.parametrize(
    "rows",
    [
        "Order,Processing time,UoM\nA,2,hrs\nB,90,MIN\n",
        "Order,Time unit,Qty,UoM,Duration\nA,H,1,EA,2\nB,Minutes,1,PC,90\n",
        "Order,Setup,Unit,Processing,Unit\nA,1,D,2,H\nB,1,D,90,MIN\n",
        "Order,Processing (VGE02),Unit (=VGE01),Unit (=VGE02)\nA,2,D,STD\nB,90,D,MIN\n",
        "Order,Run Time,Wait Time,Wait Time Unit,Run Time Unit\nA,2,1,DAYS,HOURS\nB,90,1,DAYS,MINUTES\n",
        "Order,Duration (h),Unit\nA,2,\nB,90,min\n",
        "Order,Duration,Unit\nA,2 h,min\nB,90,min\n",
        workbook(Jobs=[["Order", "Duration", "Unit"], ["A", 2, "h"], ["B", 90.0, "min"]]),
    ],
    ids=range(8),
)
def test_a_unit_may_stand_in_a_column_of_its_own(rows):
    assert column(rows, "duration", unit="h") == [2, Fraction(3, 2)]


@pytest.mark.parametrize(
    "rows",
    [
        "Order,Duration,UoM,Qty\nA,90,EA,1\n",
        "Order,Duration,Qty,UoM\nA,90,1,M\n",
        "Order,Duration,Qty,Base unit\nA,90,1,MIN\n",
        "Order,Duration (h),Shelf life,Unit\nA,90,3,days\n",
    ],
)
def test_the_unit_of_something_else_is_no_unit_of_the_time(rows):
    assert column(rows, "duration", unit="h") == [90]


def test_letters_of_which_one_could_be_a_unit_are_none():
    assert column("Order,Duration,Unit\nA,2,B\nB,3,D\n", "duration") == [2, 3]


def test_a_list_with_one_unit_throughout_has_all_its_times_in_it():
    (job,) = read("job,duration,unit,due\nA,90,min,120\n").jobs
    assert (job.duration, job.due) == (90, 120)


def test_a_unit_that_is_none_is_a_bad_cell():
    (cell,) = refusal("Order,Duration,Unit\nA,2,h\nB,3,shifts\n", unit="h").cells
    assert str(cell) == 'jobs.csv, row 3, column "Unit": "shifts" is not a unit of time, such as h or min.'


def test_sizes_in_two_units_are_refused():
    assert "Use one unit" in str(refusal("Order,Duration,Size,Size unit\nA,2,1,KG\nB,3,500,G\n"))


def test_several_columns_make_one_recipe_and_are_carried_through():
    rows, given = "job,duration,Temp,Gas\nA,1,850,N2\nB,1,850,\nC,1,,\n", ["Temp=recipe", "Gas=recipe"]
    assert column(rows, "recipe", columns=given) == ["850 / N2", "850 / -", None]
    assert column(rows, "extra", columns=given)[0] == {"Temp": "850", "Gas": "N2"}


def test_a_recipe_may_take_one_part_from_a_look_up():
    options = {
        "lookup": upload("Part,Gas\nP,N2\n", "parts.csv"),
        "columns": {"Temp": "recipe", "Gas": "recipe"},
    }
    assert column("job,duration,Part,Temp\nA,1,P,850\n", "recipe", **options) == ["850 / N2"]


def test_several_columns_make_one_name():
    rows = "Order,Line,duration\n7,10,1\n7,20,1\n"
    assert '--column "Order=job" --column "Line=job"' in str(refusal(rows))
    assert column(rows, "name", columns={"Order": "job", "Line": "job"}) == ["7-10", "7-20"]


def test_the_ovens_that_the_list_names_are_the_ovens():
    reading = load('job,duration,Machine\nA,1,Oven 10\nB,1,"oven 10, Oven 9"\nC,1,F1/F2\nD,1,any\n')
    assert [oven.name for oven in reading.problem.ovens] == ["F1", "F2", "Oven 9", "Oven 10"]
    assert [job.ovens for job in reading.problem.jobs] == [
        ("Oven 10",),
        ("Oven 10", "Oven 9"),
        ("F1", "F2"),
        None,
    ]


def test_ovens_that_are_given_are_not_added_to():
    assert '"F1" is not among the ovens' in str(refusal("job,duration,Machine\nA,1,F1\n", ovens=2))


def test_a_row_may_overrule_the_option_to_wait():
    assert column("duration,May wait\n1,no\n1,\n", "may_wait", may_wait=True) == [False, True]


def test_may_wait_holds_for_a_whole_problem_and_is_saved_with_it():
    problem = read('{"jobs": [{"name": "A", "duration": 1}]}', may_wait=True)
    assert column(files.problem_json(problem), "may_wait") == [True]


@pytest.mark.parametrize(
    "rows",
    [
        "Order,Processing time,UoM\nA,2,H\nB,90,MIN\n",
        "Order,Processing time,Qty,UoM\nA,2,1,hrs\nB,90,1,mins\n",
        "Order,Qty,UoM,Processing time,UofM\nA,1,PC,2,H\nB,1,M,90,MIN\n",
        "Order,Run Time,Qty,Run Time Unit of Meas. Code\nA,2,1,HOURS\nB,90,1,MINUTES\n",
    ],
)
def test_a_unit_column_is_known_in_its_usual_spellings(rows):
    assert column(rows, "duration") == [2, Fraction(3, 2)]


@pytest.mark.parametrize(
    "rows", ["Order,Duration,Dept\nA,2,HR\nB,3,QA\n", "Order,Qty,Duration (h),Unit\nA,1,2,m\nB,1,3,m\n"]
)
def test_a_department_or_a_length_beside_the_duration_is_no_unit(rows):
    assert column(rows, "duration") == [2, 3]


def test_words_that_are_run_together_are_known():
    rows = (
        "PRODUCTIONORDERNUMBER,ITEMNUMBER,SCHEDULEDQUANTITY,PRODUCTIONORDERSTATUS\nP1,D1,2,ReportedFinished\n"
    )
    problem = read(rows, set="duration=4h")
    assert [(job.name, job.quantity) for job in problem.jobs] == [("P1", 2)]
    assert [*problem.warnings] == ["PRODUCTIONORDERSTATUS"]


def test_a_test_chambers_list_is_known():
    rows = "Test ID,Qty. Req'd,Test duration (hrs),Requested completion\nT1,2,24,2027-03-02\n"
    (job,) = read(rows, start=MONDAY).jobs
    assert (job.name, job.quantity, job.duration, job.due) == ("T1", 2, 24, 42)


@pytest.mark.parametrize("header", ["Reference", "Production", "Lot code", "Traveler", "Orders"])
def test_a_planners_own_list_keeps_its_names_and_takes_no_likely_column(header):
    problem = read(f"Item,Hours,{header},End date,Total qty\nA,1,x,2027-03-02,2\nB,1,y,2027-03-02,2\n")
    assert [(job.name, job.due, job.quantity) for job in problem.jobs] == [("A", None, 1), ("B", None, 1)]
    assert not problem.warnings


def test_a_column_of_production_lines_names_no_jobs():
    problem = read("Hours,Production\n1,Line 1\n2,Line 1\n")
    assert ([job.name for job in problem.jobs], problem.warnings) == (["1", "2"], {})


def test_a_time_after_a_date_that_is_not_the_due_date_is_the_duration():
    assert column("Job,Due,Required date,Time\nA,9,2027-03-02,5\n", "duration") == [5]


def test_a_furnace_number_names_the_oven():
    assert column("Job,Hours,Furnace No.\nA,1,7\nB,1,9\n", "ovens") == [("7",), ("9",)]


def test_an_option_may_name_a_meaning_by_a_usual_header():
    (job,) = read("Job,Tank\nA,T1\n", columns="Tank=oven", set=["Cycle time=90", "qty=2", "unit=min"]).jobs
    assert (job.ovens, job.duration, job.quantity) == (("T1",), 90, 2)


def test_the_library_takes_the_commands_name_for_columns():
    assert files.read(upload("Job,Bake\nA,3\n"), capacity=1, column="Bake=duration").jobs[0].duration == 3


def test_a_figure_is_one_part_of_a_recipe_however_it_is_written():
    rows = "job,duration,Temp,Gas\nA,1,850,N2\nB,1,850.0,N2\n"
    assert column(rows, "recipe", columns=["Temp=recipe", "Gas=recipe"]) == ["850 / N2"] * 2


@pytest.mark.parametrize("child", ["Work Orders/{}", "{} (Operations)"])
def test_an_operations_row_gets_the_cells_of_its_order(child):
    centre, minutes = child.format("Work Center"), child.format("Minutes")
    rows = f"Reference,Qty,State,{centre},{minutes}\n"
    rows += "M1,2,Open,Saw,5\n,,,Oven,60\nM2,3,Done,Saw,5\n,,,Oven,70\nM3,1,Open,Oven,80\n,,,Saw,5\n"
    jobs = read(rows, where={centre: "Oven"}, skip="State=Done", columns={minutes: "duration"}).jobs
    assert [(job.name, job.quantity, job.duration) for job in jobs] == [("M1", 2, 60), ("M3", 1, 80)]


def test_saps_empty_date_is_empty():
    rows = "Order;Hours;Basic fin.\n1;2;00.00.0000\n2;2;02.03.2027\n"
    assert column(rows, "due", start=MONDAY, dayfirst=True) == [None, 42]


def test_odoos_priorities_are_known_and_other_words_raise_no_question():
    assert column("Hours,Priority\n1,Not urgent\n1,Very Urgent\n", "weight") == [1, 5]
    assert not refusal("Hours,Priority\n1,soon\n").questions


def test_a_job_without_an_oven_yet_makes_no_oven():
    problem = read("Job,Hours,Oven\nA,1,F1\nB,1,TBD\nC,1,n/a\n")
    assert [oven.name for oven in problem.ovens] == ["F1"]
    assert [job.ovens for job in problem.jobs] == [("F1",), None, None]


@pytest.mark.parametrize(("header", "cells"), [("Basis", "min hrs hrs"), ("Base unit", "MIN EA EA")])
def test_units_of_time_that_were_not_used_are_warned_of(header, cells):
    rows = "".join(f"90,1,{cell}\n" for cell in cells.split())
    assert f'--column "{header}=unit"' in read(f"Duration,Qty,{header}\n{rows}").warnings[header]
    assert not read(f"Duration (h),Qty,{header}\n{rows}").warnings
