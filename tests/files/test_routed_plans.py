import io
import json
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given, settings

from ovenplan import Batch, InputError, Job, Limit, Oven, Plan, Problem, Recipe, Step, check, files
from ovenplan.files.plans.with_job_list import load_with_plan
from tests.files.helpers import SAMPLES, read, result_of, saved, upload
from tests.strategies import LOAD_RULES, problems

THIRD = Fraction(1, 3)
ROUTE = [
    Step("harden", name="010", extra={"Temp": "850"}),
    Step("temper", THIRD, name="020", size=2, ovens=["T"], max_wait=9, extra={"Temp": "180"}),
    Step("temper", THIRD, name="030", size=2, ovens=["T"], min_wait=1, extra={"Temp": "180"}),
]
PROBLEM = Problem(
    [
        Job("A", quantity=2, split=True, due=5, steps=ROUTE, extra={"Step": "mine"}),
        Job("B", 1, max_wait=30, extra={"Temp": "20"}),
    ],
    [Oven("H", 2, handling=1), Oven("T", 4)],
    recipes=[Recipe("harden", 4, ovens=["H"]), Recipe("harden", 6, ovens=["T"])],
    limits=[Limit("Temp", spread=10)],
)
PLAN = Plan(
    [
        Batch("T", 0, 1, ["B"]),
        Batch("H", 1, 5, ["A"], steps={"A": "010"}),
        Batch("T", 5, 5 + THIRD, ["A"], {"A": 1}, {"A": "020"}),
        Batch("T", 6, 6 + THIRD, ["A"], {"A": 1}, {"A": "020"}),
        Batch("T", 8, 8 + THIRD, ["A"], steps={"A": "030"}),
    ]
)
WRITERS = {"json": files.result_json, "csv": files.result_csv, "xlsx": files.result_workbook}


def written(kind):
    return upload(WRITERS[kind](result_of(PROBLEM, PLAN)), f"plan.{kind}")


def edited(sheet, row, **cells):
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx").data))
    headers = [cell.value for cell in book[sheet][1]]
    for header, value in cells.items():
        book[sheet].cell(row, headers.index(header) + 1, value)
    return files.read_plan(upload(saved(book)), PROBLEM)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_plan_keeps_its_steps_even_when_the_order_has_left_the_list(kind):
    assert files.read_plan(written(kind), PROBLEM) == PLAN
    later = Problem([Job("B", THIRD)], PROBLEM.ovens)
    gone = files.load_plan(written(kind), later)
    assert [batch.steps for batch in gone.plan.batches] == [batch.steps for batch in PLAN.batches]
    assert [(step.name, step.recipe, step.duration, step.size or 1) for step in gone.jobs["A"].steps] == [
        ("010", "harden", 4, 1),
        ("020", "temper", THIRD, 2),
        ("030", "temper", THIRD, 2),
    ]


@pytest.mark.parametrize("kind", WRITERS)
def test_version_2_of_a_plan_still_reads(kind):
    assert files.read_plan(SAMPLES / f"plan-2.{kind}", PROBLEM) == PLAN


def test_version_2_of_a_problem_still_reads():
    assert files.read(SAMPLES / "problem-2.json") == PROBLEM


@settings(max_examples=40)
@given(problems(always=["routes", *LOAD_RULES]))
def test_json_loses_nothing_of_a_route(problem):
    assert files.read(upload(files.problem_json(problem))) == problem


def test_only_a_plan_with_steps_says_version_2():
    assert json.loads(written("json").data)["format_version"] == 2
    header, first, *_ = written("csv").data.decode().splitlines()
    assert (header.split(",")[5], "Your Step" in header, first[-2:]) == ("step", True, ",2")
    plain = read("job,duration,Step\nA,1,20\n")
    text = files.result_csv(result_of(plain, plan := Plan([Batch("1", 0, 1, ["A"])])))
    assert (b",Step," in text, text[-4:], files.read_plan(upload(text), plain)) == (True, b",1\r\n", plan)


def test_a_data_frame_has_the_steps():
    assert files.read_plan(files.to_table(result_of(PROBLEM, PLAN)), PROBLEM) == PLAN


def test_a_table_typed_by_hand_needs_the_step_only_where_the_oven_does_not_tell():
    rows = "oven,start,job,step,pieces\nT,0,B,,\nH,1,A,,\nT,5,A,20,1\nT,6,A,20,1\nT,8,A,30,\n"
    assert files.read_plan(upload(rows), PROBLEM) == PLAN
    for step in "", "40":
        plan = files.read_plan(upload(rows.replace(",30,", f",{step},")), PROBLEM)
        assert "unknown-step" in {fault.rule for fault in check(PROBLEM, plan).violations}


def test_an_edit_moves_only_its_own_step():
    assert edited("Batches", 6, Start=9).batches[-1] == Batch("T", 9, 9 + THIRD, ["A"], steps={"A": "030"})
    # The order's later steps were saved in this oven too, and the end follows the recipe's time there.
    assert edited("Jobs", 3, Oven="T").batches[1] == Batch("T", 1, 7, ["A"], steps={"A": "010"})
    assert edited("Jobs", 5, Batch=3).batches[2] == Batch("T", 5, 5 + THIRD, ["A"], steps={"A": "020"})


def test_two_steps_of_an_order_cannot_be_put_in_one_batch():
    with pytest.raises(InputError, match=r'row 6.*"030" is in one batch with step "020"'):
        edited("Jobs", 6, Batch=4)


def test_a_saved_plan_shows_that_the_last_rows_of_its_orders_are_steps():
    jobs = upload("job,Op,duration,oven\nA,030,1,T\n")
    reading, _ = load_with_plan(jobs, written("json"), files.ReadOptions(capacity=4), carry_on=False)
    assert [step.name for step in reading.problem.jobs[0].steps] == ["030"]


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ({"1": {}}, '"steps" is not a list'),
        ([{"duration": 1}, {"wait": 1}], 'step 2 of job "A": the key "wait"'),
        ([{"duration": 1, "name": "x"}] * 2, 'has step "x" twice'),
    ],
)
def test_faulty_steps_in_json_are_refused(steps, words):
    with pytest.raises(InputError, match=words):
        read(json.dumps({"jobs": [{"name": "A", "steps": steps}]}))
