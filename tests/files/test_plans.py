import csv
import io
import json
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from ovenplan import Batch, Clock, InputError, Job, Oven, Plan, Problem, check, files
from ovenplan.files.plans.load import options_from_plan
from ovenplan.solvers.dispatch import due_date_plan
from tests.files.helpers import SAMPLES, result_of, saved, upload

WRITERS = [files.result_json, files.result_csv, files.result_workbook]
any_format = pytest.mark.parametrize("write", WRITERS)
BERLIN = ZoneInfo("Europe/Berlin")
NAMES = [
    "=1+1",
    "<script>",
    "[red]",
    "007",
    "7",
    "a,b",
    "a;b",
    'say "x"',
    "two\nlines",
    "cr\rlf",
    "'quote",
    "-5",
]
NAMES += [
    "+x",
    "@x",
    "Total",
    "job",
    "<r>x</r>",
    "_x0041_",
    " pad ",
    "pad",
    "1e3",
    "TRUE",
    "#N/A",
    "Ünï",
    "# x",
    "-",
]
SAMPLE_PLAN = Plan(
    [
        Batch("F1", 0, Fraction(1, 3), ["007"], {"007": 2}),
        Batch("F1", Fraction(1, 3), Fraction(2, 3), ["007"], {"007": 1}),
        Batch("F1", 4, 6, ["=1+1"]),
    ]
)


def planned(jobs, capacity=1, **rules):
    problem = Problem(jobs, [Oven("1", capacity)], **rules)
    return result_of(problem, due_date_plan(problem))


def back(write, result, problem=None):
    return files.load_plan(upload(write(result), "plan"), problem or result.problem)


@any_format
def test_any_name_survives_the_way_back(write):
    result = planned([Job(name, 1, extra={"Start": name, name: "x"}) for name in NAMES], capacity=2)
    assert back(write, result).plan == result.plan


def test_no_cell_of_a_workbook_or_csv_file_is_a_formula():
    result = planned([Job("=1+1", 1, 0, recipe="=2+2", extra={"=3+3": "@x"})])
    data = files.result_workbook(result, summary=["=4+4"], late_reasons={"=1+1": "=5+5"})
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(data)) for row in sheet for cell in row]
    assert {cell.value for cell in cells if cell.data_type == "s"} >= {"=1+1", "=2+2", "=3+3", "=4+4", "=5+5"}
    assert not [cell for cell in cells if cell.data_type == "f"]
    rows = csv.reader(files.result_csv(result).decode().splitlines())
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "@"))]


@any_format
@pytest.mark.parametrize(
    "duration", [Fraction(1, 3), Fraction(1, 7), "1.125", "0.1234567890123456789", 10**60 + 1, 0], ids=str
)
@pytest.mark.parametrize("clock", [Clock(), Clock("h")], ids=["bare", "hours"])
def test_any_time_survives_the_way_back(write, duration, clock):
    result = planned([Job(name, duration) for name in "ABC"], clock=clock, start=Fraction(2, 3))
    if duration in (10**60 + 1, "0.1234567890123456789"):
        result = planned(result.problem.jobs, clock=clock)
    assert back(write, result).plan == result.plan


@any_format
@pytest.mark.parametrize("duration", [Fraction(1, 3), Fraction(1, 7), Fraction(1, 14400), 24], ids=str)
def test_dates_survive_the_night_when_clocks_go_back(write, duration):
    clock = Clock("h", datetime(2027, 10, 31, tzinfo=BERLIN))
    result = planned([Job(str(name), duration) for name in range(15)], clock=clock)
    assert back(write, result).plan == result.plan


def test_json_numbers_are_exact_decimals():
    result = planned([Job("A", "0.1234567890123456789012", 0)])
    data = json.loads(files.result_json(result), parse_float=Decimal)
    assert data["value"] == Decimal("0.1234567890123456789012")
    assert data["batches"] == [{"oven": "1", "start": 0, "end": data["value"], "jobs": ["A"]}]


@any_format
def test_a_result_without_a_plan_is_written_but_is_no_plan(write):
    result = replace(
        planned([Job("A", 1)]), status="infeasible", plan=None, value=None, reasons=("Too big.",)
    )
    assert json.loads(files.result_json(result))["reasons"] == ["Too big."]
    with pytest.raises(InputError, match="holds no plan"):
        back(write, result)


@any_format
def test_a_plan_is_read_against_another_start_unit_and_list(write):
    jobs = [Job("A", 2, size=2, quantity=3, recipe="X"), Job("B", 1, 99, quantity=2)]
    result = planned(jobs, capacity=6, clock=Clock("h", datetime(2027, 3, 27, 23, tzinfo=BERLIN)))
    clock = Clock("min", datetime(2027, 3, 28, 3, tzinfo=BERLIN))
    today = Problem([Job("B", 60, quantity=5)], result.problem.ovens, clock=clock)
    found = back(write, result, today)
    assert found.plan == Plan([Batch("1", -180, -120, ["B"], {"B": 2}), Batch("1", -120, 0, ["A"], {"A": 3})])
    assert found.jobs["A"] == replace(jobs[0], duration=120)


@any_format
def test_a_plan_tells_its_start_for_reading_the_list_again(write):
    source = upload("job,duration,due\nA,20,2027-03-30\n")
    problem = files.read(source, capacity=1, start="2027-03-27 06:00", unit="min", timezone="Europe/Berlin")
    plan = upload(write(result_of(problem, due_date_plan(problem))))
    assert files.load(source, options_from_plan(plan, files.ReadOptions(capacity=1))).problem == problem


@any_format
def test_a_start_with_endless_decimals_is_told_exactly(write):
    options = options_from_plan(upload(write(planned([Job("A", 1)], start=Fraction(2, 3)))))
    assert files.load(upload("duration\n1\n"), replace(options, capacity=1)).problem.start == Fraction(2, 3)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_version_1_of_a_plan_still_reads(suffix):
    found = files.load_plan(SAMPLES / f"plan-1.{suffix}", files.read(SAMPLES / "problem-1.json"))
    assert (found.plan, found.pinned) == (SAMPLE_PLAN, SAMPLE_PLAN.batches[2:])


def test_a_plan_of_a_newer_version_is_refused():
    with pytest.raises(InputError, match="newer ovenplan"):
        options_from_plan(upload("oven,start,job,format_version\n1,0,A,3\n"))


def test_a_csv_plan_survives_a_spreadsheet():
    problem = Problem([Job("007", 2)], [Oven("1", 1)], clock=Clock("h", datetime(2027, 3, 14)))
    text = "oven;start;end;job\n1;14.03.2027 06:00;14.03.2027 08:00;7\n"
    assert files.read_plan(upload(text), problem) == Plan([Batch("1", 6, 8, ["007"])])


@pytest.mark.parametrize(
    "plan", ["oven,start,job\n1,0,A\n", '{"batches": [{"oven": 1, "start": 0, "end": 1, "jobs": []}]}']
)
def test_a_plan_without_dates_does_not_fit_a_list_with_dates(plan):
    problem = Problem([Job("A", 1)], [Oven("1", 1)], clock=Clock("h", datetime(2027, 3, 14)))
    with pytest.raises(InputError, match="date"):
        files.read_plan(upload(plan), problem)


SHOP = Problem(
    [Job("A", 2, 2), Job("B", 1, 9), Job("C", 3, 6, extra={"Customer": "Acme", "Price": "12.5"})],
    [Oven("1", 2), Oven("2", 2)],
    clock=Clock("h", datetime(2027, 3, 1)),
)
SHOP_RESULT = result_of(SHOP, Plan([Batch("1", 0, 2, ["A", "B"]), Batch("1", 4, 7, ["C"])]))


def at(hour):
    return datetime(2027, 3, 1, hour)


def edited(batches=(), jobs=()):
    book = openpyxl.load_workbook(io.BytesIO(files.result_workbook(SHOP_RESULT)))
    for sheet, cells in ("Batches", batches), ("Jobs", jobs):
        for cell in cells:
            book[sheet][cell] = cells[cell]
    return files.load_plan(upload(saved(book), "plan.xlsx"), SHOP)


def test_the_workbook_has_date_cells_and_the_users_columns():
    book = openpyxl.load_workbook(io.BytesIO(files.result_workbook(SHOP_RESULT)))
    header, *_, last = book["Jobs"].values
    row = dict(zip(header, last, strict=True))
    assert [row[name] for name in ("Start", "Due", "Late by (h)", "Customer", "Price")] == [
        at(4),
        at(6),
        1,
        "Acme",
        12.5,
    ]
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"] == ["Batches", "Jobs", "Summary"]


@pytest.mark.parametrize(
    ("batches", "jobs", "expected"),
    [
        ({}, {"A2": 2}, [("1", 0, 1, "B"), ("1", 4, 7, "AC")]),
        ({}, {"A4": 1}, [("1", 0, 3, "ABC")]),
        ({"C3": at(2)}, {}, [("1", 0, 2, "AB"), ("1", 2, 5, "C")]),
        ({"C3": at(0)}, {}, [("1", 0, 2, "AB"), ("1", 0, 3, "C")]),
        ({"B3": 2, "D3": at(9)}, {}, [("1", 0, 2, "AB"), ("2", 4, 9, "C")]),
        ({}, {"C4": at(2)}, [("1", 0, 2, "AB"), ("1", 2, 5, "C")]),
        ({}, {"C3": at(4)}, [("1", 0, 2, "A"), ("1", 4, 7, "CB")]),
        (
            {"A4": 3, "B4": "2", "C4": at(1)},
            {"A3": 3},
            [("1", 0, 2, "A"), ("2", 1, 2, "B"), ("1", 4, 7, "C")],
        ),
    ],
)
def test_edits_to_the_workbook_count(batches, jobs, expected):
    assert edited(batches, jobs).plan == Plan(
        Batch(oven, start, end, list(held)) for oven, start, end, held in expected
    )


def test_in_a_csv_plan_the_times_count_and_not_the_batch_number():
    found = files.load_plan(
        upload("batch,oven,start,job\n1,1,0,A\n1,1,5,B\n2,1,5,C\n"), replace(SHOP, clock=None)
    )
    assert found.plan == Plan([Batch("1", 0, 2, ["A"]), Batch("1", 5, 8, ["C", "B"])])
    assert "rows of batch 1 differ" in found.notes[0]


def test_an_edit_is_scored():
    assert (SHOP_RESULT.value, check(SHOP, edited({"C3": at(2)}).plan).value) == (1, 0)


def test_a_batch_may_be_pinned_in_the_workbook():
    assert edited({"E3": "Yes"}).pinned == SHOP_RESULT.plan.batches[1:]


@pytest.mark.parametrize(
    ("batches", "jobs", "words"),
    [
        ({}, {"A2": 9}, "not on the Batches sheet"),
        ({"H2": "A"}, {}, "Jobs sheet"),
        ({"C2": "soon"}, {}, "soon"),
    ],
)
def test_an_edit_that_cannot_count_is_refused(batches, jobs, words):
    with pytest.raises(InputError, match=words):
        edited(batches, jobs)


def test_a_workbook_row_is_high_enough_for_its_wrapped_text():
    jobs = [Job("A", 1, extra={"Remark": "word " * 24}), Job("B", 1, extra={"Remark": "short"})]
    sheet = openpyxl.load_workbook(io.BytesIO(files.result_workbook(planned(jobs))))["Jobs"]
    assert [sheet.row_dimensions[row].height for row in (2, 3)] == [45, None]
