import io
from functools import partial

import openpyxl
import pytest

from ovenplan import Batch, Job, Plan, Step, files
from ovenplan.model.checker import check_fixed
from ovenplan.model.warnings import warnings_by_topic
from tests.files.helpers import (
    MONDAY,
    folder,
    load,
    read,
    read_tables,
    refusal_of_tables,
    saved,
    upload,
    workbook,
)

OVENS = "oven,capacity\nH,10\nW,10\nT,10\n"
QT = "route,step,duration,ovens,max_wait\nQT,20,1,W,1\nQT,10,4,H,\nQT,30,2,T,3\n"
STEPS = (
    Step(duration=4, name="10", ovens=["H"]),
    Step(duration=1, name="20", ovens=["W"], max_wait=1),
    Step(duration=2, name="30", ovens=["T"], max_wait=3),
)


@pytest.fixture
def plant(tmp_path_factory):
    return partial(read_tables, tmp_path_factory, ovens=OVENS)


@pytest.fixture
def refusal(tmp_path_factory):
    return partial(refusal_of_tables, tmp_path_factory, ovens=OVENS)


def test_both_ways_of_giving_a_route_mix_with_plain_orders(plant):
    problem = plant(
        jobs="job,step,route,duration,ovens,max_wait,due,Qty,size,Customer\n"
        "A,30,,2,T,3,9,,,\nB,,qt,,,5,9,2,3,Acme\nA,10,,4,H,,,2,3,\nC,,,6,,,,,,\nA,20,,1,W,1,9,,,Acme\n",
        routes=QT,
    )
    order = {"due": 9, "quantity": 2, "size": 3, "extra": {"Customer": "Acme"}, "steps": STEPS}
    assert problem.jobs == (Job("A", **order), Job("B", **order, max_wait=5), Job("C", 6))
    assert (problem.warnings, files.read(upload(files.problem_json(problem)))) == ({}, problem)


@pytest.mark.parametrize(
    ("given", "ordered"),
    [
        ("10 5 0020", "5 10 0020"),
        ("1.5 10 1", "1 1.5 10"),
        ("Op10 Op5 op20", "Op5 Op10 op20"),
        ("20-wash 10-harden 30-temper", "10-harden 20-wash 30-temper"),
        ("b c a", "a b c"),
        ("harden wash temper", "harden wash temper"),
    ],
)
def test_steps_go_by_their_numbers_or_else_by_their_rows(given, ordered):
    rows = "job,step,duration\n" + "".join(f"A,{step},1\n" for step in given.split())
    assert [step.name for step in read(rows).jobs[0].steps] == ordered.split()


@pytest.mark.parametrize("header", ["Operation", "Op no", "Oper./Act.", "Vorgang", "OprSeq", "Step number"])
def test_an_export_s_operations_are_steps_only_where_an_order_has_several(header):
    rows = (
        f"Prod. Order,Step name,{header},Machine,Hours\n7,Harden,10,H,4\n7,Temper,20,T,2\n8,Temper,20,T,2\n"
    )
    problem = read(rows)
    assert [[step.name for step in job.steps] for job in problem.jobs] == [["10", "20"], ["20"]]
    assert [*problem.oven_named] == ["H", "T"]
    assert read(rows, where="Machine=T").jobs[0] == Job(
        "7", 2, ovens=["T"], extra={"Step name": "Temper", header: "20"}
    )


def test_an_export_must_say_whether_its_work_centres_are_the_ovens():
    rows = "Order,Op,Work centre,Hours\n7,10,HT,4\n7,20,SAW,1\n7,30,HT,2\n"
    with pytest.raises(files.ReadError, match=r'--where "Work centre=...".*--column "Work centre=ovens"'):
        read(rows)
    assert len(read(rows, columns="Work centre=ovens").jobs[0].steps) == 3
    assert [*read(rows, where="Work centre=HT").warnings] == ["steps left out"]


def test_an_order_may_be_named_only_in_its_first_row(refusal):
    problem = read("job,step,duration\nA,10,1\n,20,1\nB,10,1\n")
    assert [(job.name, len(job.steps)) for job in problem.jobs] == [("A", 2), ("B", 1)]
    assert "row 4" in refusal(jobs="job,step,duration\nA,10,1\nA,20,1\n,10,1\n")


def test_a_route_may_be_named_only_in_its_first_row(plant, refusal):
    routes = "route,step,duration,ovens,max_wait\nQT,10,4,H,\n,20,1,W,1\n,30,2,T,3\nX,10,1,H,\n"
    assert plant(jobs="job,route\nA,QT\n", routes=routes).jobs[0].steps == STEPS
    assert "the route is needed" in refusal(jobs="job,route\nA,QT\n", routes=routes + ",5,1,H,\n")


def test_columns_and_sheets_that_only_share_a_name_with_routes_are_read_as_before():
    own = {"Step": "final", "Route": "north", "Min wait": "ask"}
    rows = [["job", "duration", *own], ["A", 1, *own.values()]]
    assert read(workbook(Jobs=rows)).jobs == (Job("A", 1, extra=own),)
    assert read(workbook(Routing=rows, Ovens=[["Oven", "Capacity"], ["F", 1]])).jobs[0].extra == own
    assert read(workbook(Jobs=rows, Routes=[["Route", "Driver"], ["north", "7"]])).jobs[0].extra == own
    times = [["Route", "Op", "Hours"], ["north", 10, 3]]
    looked_up = read(workbook(Jobs=[["job", "Route"], ["A", "north"]], Routing=times), lookup="#Routing")
    assert (looked_up.jobs[0].duration, looked_up.warnings) == (3, {})


def test_a_column_belongs_to_the_steps_if_it_differs_within_some_order(plant):
    problem = plant(
        jobs="job,step,duration,oven,size,Temp,Width\nA,1,1,H,2,850 °C,30\nA,2,1,W,1,,\nA,3,1,T,2,180,\n",
        limits='oven,column,total,spread\n"H, T",Temp,,10\n,Width,100,\n',
    )
    (job,) = problem.jobs
    assert [(step.size, step.extra) for step in job.steps] == [
        (2, {"Temp": "850"}),
        (1, {}),
        (2, {"Temp": "180"}),
    ]
    assert (job.extra, problem.warnings) == ({"Width": "30"}, {})


def test_a_step_that_lacks_the_size_that_others_have_is_warned_of():
    assert (
        'step "3" of job "A"' in read("job,step,duration,size\nA,1,1,2\nA,2,1,3\nA,3,1,\n").warnings["size"]
    )


def test_a_limit_finds_its_figures_in_the_routes_and_in_the_list(plant, refusal):
    tables = {
        "routes": "route,step,duration,Temp\nQT,1,1,850\nQT,2,1,\n",
        "limits": "column,spread\nTemp,10\n",
    }
    problem = plant(jobs="job,route,temp\nA,QT,180\n", **tables)
    visits = problem.at_steps(problem.jobs[0]).values()
    assert [problem.load_rules.amount(visit, problem.limits[0].column) for visit in visits] == [850, 180]
    assert 'routes.csv, row 3, column "Temp": Step "2" of job "A" has no' in refusal(
        jobs="job,route\nA,QT\n", **tables
    )


def test_a_part_master_may_name_the_route_and_the_routes_the_ovens(tmp_path_factory):
    shop = folder(tmp_path_factory, {"routes": QT})
    problem = read("job,Part\nA,P\n", plant=shop, lookup=upload("Part,Routing\nP,QT\n", "parts.csv"))
    assert (problem.jobs[0].steps, [*problem.oven_named]) == (STEPS, ["H", "T", "W"])


BY_PART = QT.replace("route", "Part")


@pytest.mark.parametrize("options", [{}, {"columns": {"Part": "route"}}])
def test_routes_may_be_listed_by_part(plant, options):
    problem = plant(options, jobs="Order,Qty,part\nA,1,QT\n", routes=BY_PART)
    assert (problem.jobs, problem.warnings) == ((Job("A", steps=STEPS),), {})


@pytest.mark.parametrize("centre", ["T", "Hall 2"])
def test_work_centres_are_the_ovens_if_the_plant_has_them_all(plant, centre):
    rows = f"step,duration,Work centre\nA,1,4,H\nA,2,1,{centre}\n"
    for problem in plant(jobs=f"job,{rows}"), plant(jobs="job,route\nA,A\n", routes=f"route,{rows}"):
        is_known = centre == "T"
        assert (problem.jobs[0].steps[0].ovens, not problem.warnings) == (
            ("H",) if is_known else None,
            is_known,
        )


def test_a_meaning_for_a_header_that_only_the_routes_have_is_for_them(plant):
    tables = {"jobs": "job,route\nA,R\n", "routes": "route,step,duration,Gas,Temp\nR,1,4,N2,850\n"}
    [step] = plant({"columns": {"Gas": "recipe", "Temp": "recipe"}}, **tables).jobs[0].steps
    assert "N2" in step.recipe
    assert "850" in step.recipe


@pytest.mark.parametrize(
    ("header", "first", "second", "topics"),
    [
        ("step,Operation", "1,Harden", "2,Temper", ["Operation"]),
        ("step,Note", "Harden,", "Temper,", ["step"]),
        ("step,Operation", "1,Temper 1", "2,Temper 2", []),
        ("step,Note", "Op10,a", "Op20,b", []),
    ],
)
def test_a_load_of_unlike_steps_without_recipes_is_warned_of(header, first, second, topics):
    problem = read(f"job,duration,{header}\nA,1,{first}\nA,1,{second}\nB,1,{first}\nB,1,{second}\n")
    one, two = (step.name for step in problem.jobs[0].steps)
    mixed = Plan([Batch("1", 1, 2, ["A", "B"], steps={"A": two, "B": one})])
    assert [*warnings_by_topic(problem, mixed)] == topics


def test_routes_by_part_leave_a_list_with_its_own_times_alone(plant):
    problem = plant(jobs="Order,Part,duration\nA,QT,1\n", routes=BY_PART)
    assert problem.jobs[0].duration == 1
    assert '--column "Part=route"' in problem.warnings["routes"]
    rows = [["Part", "Step", "Hours"], ["P", 10, 3]]
    assert read(workbook(Notes=[["Call first"]], Routing=rows)).jobs[0].duration == 3


def test_a_part_master_with_steps_is_sent_to_the_routes(refusal):
    options = {"lookup": upload(BY_PART, "parts.csv")}
    assert "the plant's table Routes" in refusal(options, jobs="Order,Part\nA,QT\n")


@pytest.mark.parametrize(
    ("header", "cell", "is_warned"),
    [
        ("Wait", "4", True),
        ("Cooling time", "2 h", True),
        ("Queue time", "0", False),
        ("Coolant", "oil", False),
    ],
)
def test_an_unused_time_between_steps_is_warned_of(header, cell, is_warned):
    assert (header in read(f"job,step,duration,{header}\nA,1,1,\nA,2,1,{cell}\n").warnings) == is_warned


def test_a_fixed_value_gives_way_to_any_row_of_the_order_and_fills_the_routes(plant):
    problem = plant(
        {"set": ["due=50", "duration=7"]},
        jobs="job,step,route,due\nA,1,,\nA,2,,9\nB,,R,\n",
        routes="route,duration\nR,1\nR,\n",
    )
    assert [(job.due, [step.duration for step in job.steps]) for job in problem.jobs] == [
        (9, [7, 7]),
        (50, [1, 7]),
    ]


def test_a_least_wait_puts_off_a_plain_job_or_the_first_step(plant):
    problem = plant(
        {"start": 1}, jobs="job,route,duration,min_wait,max_wait\nA,,1,2,5\nB,QT,,2,\n", routes=QT
    )
    assert (problem.jobs[0], problem.jobs[1].steps[0].min_wait) == (Job("A", 1, release=3, max_wait=3), 2)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"jobs": "job,step,duration\nA,10,1\nA,010,2\n"},
            '"010" is given twice for job "A": here and in row 2',
        ),
        ({"jobs": "Prod. Order,Op,duration\nA,10,1\nA,10,2\n"}, "cannot run side by side"),
        ({"jobs": "job,step,duration\nA,10,1\nA,,2\n"}, 'is empty, but job "A" has several rows'),
        ({"jobs": "job,step,duration\nA,1,1\nA,2,\n"}, 'Step "2" of job "A" has no duration'),
        (
            {"jobs": "job,step,duration,due\nA,1,1,5\nA,2,1,6\n"},
            '"6" is not the "5" in row 2, but job "A" has one due',
        ),
        ({"jobs": "job,step,duration,due\nA,2,1,5\nA,1,1,6\n"}, 'job "A" has one due'),
        ({"jobs": "job,step,duration,Prio\nA,1,1,low\nA,2,1,high\n"}, "has one priority"),
        (
            {"jobs": "job,step,duration,min_wait,max_wait\nA,1,1,,\nA,2,1,3,2\n"},
            'row 3, column "max_wait": "2" is less than the min_wait of step "2" of job "A"',
        ),
        ({"jobs": "job,route\nA,XX\n", "routes": QT}, '"XX" is not a known route, so job "A" has no steps'),
        ({"jobs": "job,route\nA,QT\n"}, "needs a table named Routes"),
        (
            {"jobs": "job,Route,duration\nA,QT,\nB,,1\n"},
            'If "Route" names its steps, add a table named Routes',
        ),
        ({"jobs": "job,route\nA,QT\nB,\n", "routes": QT}, 'There is no "duration" column'),
        (
            {"jobs": "job,route,duration\nA,QT,4\n", "routes": QT},
            'its own duration. Empty the cell, or add --column "duration=ignore"',
        ),
        ({"jobs": "job,step,route\nA,1,QT\nA,2,QT\n", "routes": QT}, "whose rows are steps"),
        ({"jobs": "job,route\nA,QT\n", "routes": QT + "QT,20,1,W,\n"}, 'twice for route "QT" (job "A")'),
        ({"jobs": "job,route\nA,QT\n", "routes": QT + "QT,40,1,X,\n"}, '"X" is not among the ovens'),
        (
            {"jobs": "job,route\nA,R\n", "routes": "route,step,duration,min_wait,max_wait\nR,5,1,3,2\n"},
            'min_wait of step "5" of route "R" (job "A")',
        ),
        (
            {"jobs": "job,route,max_wait\nA,R,1\n", "routes": "route,step,duration,min_wait\nR,5,1,3\n"},
            'row 2: Step "5" of job "A": max_wait 1 is less than min_wait 3',
        ),
    ],
)
def test_a_bad_route_is_refused_by_order_and_step(refusal, tables, words):
    assert words in refusal(**tables)


def test_routes_that_no_column_names_are_warned_of(plant):
    assert "no route column" in plant(jobs="job,duration\nA,1\n", routes=QT).warnings["routes"]


@pytest.mark.parametrize(
    ("header", "cells", "is_warned"),
    [
        ("Predecessor", ("", "10", "20"), False),
        ("Predecessor", ("", "", '"10, 20"'), True),
        ("Next op", ("20", "30", ""), False),
        ("Next op", ("30", "30", ""), True),
        ("Parent order", ("B", "B", "B"), True),
        ("Parent order", ("X-1", "A", ""), False),
        ("Parallel", ("no", "yes", ""), True),
    ],
)
def test_assemblies_and_branches_are_warned_of(header, cells, is_warned):
    rows = "".join(f"A,{step},1,{cell}\n" for step, cell in zip((10, 20, 30), cells, strict=True))
    assert (header in read(f"job,step,duration,{header}\n{rows}B,10,1,\n").warnings) == is_warned


def test_lettered_steps_look_like_branches():
    assert [*read("job,step,duration\nA,10a,1\nA,10b,1\n").warnings] == ["parallel steps"]


def running(make, rows, quantity=1):
    jobs = f"job,route,quantity\nA,QT,{quantity}\n"
    return make({"start": 10}, jobs=jobs, routes=QT, fixed=f"oven,start,job,Operation,pieces\n{rows}\n")


def test_the_steps_before_one_that_has_begun_are_done(plant):
    problem = running(plant, "W,9.5,A,020,")
    assert problem.jobs[0].steps == (Step(duration=1, name="20", ovens=["W"]), STEPS[2])
    assert problem.fixed == (Batch("W", 9.5, 10.5, ["A"], steps={"A": "20"}),)
    assert (check_fixed(problem), problem.warnings) == ([], {})


@pytest.mark.parametrize(
    ("rows", "left"),
    [("H,5,A,,\nW,9.5,A,,", "10 20 30"), ("H,1,A,10,\nT,9,A,30,", "10 30"), ("T,20,A,30,", "10 20 30")],
)
def test_steps_that_are_recorded_or_still_to_come_stay(plant, rows, left):
    problem = running(plant, rows)
    assert ([step.name for step in problem.jobs[0].steps], check_fixed(problem)) == (left.split(), [])


def test_a_wait_that_cannot_be_known_is_warned_of(plant):
    assert [*running(plant, "W,9.5,A,20,10", quantity=20).warnings] == ["unknown wait"]


def test_a_fixed_batch_must_fit_the_route(refusal):
    assert '"25" is not a step of job "A"' in running(refusal, "W,9,A,25,")
    assert "Add the batch that they came from" in running(refusal, "H,9,A,10,10\nW,9.5,A,20,10", quantity=20)
    twice = {"jobs": "job,step,duration\nA,1,1\nA,2,1\n", "fixed": "oven,start,job\nH,0,A\n"}
    assert 'does not say which step of job "A"' in refusal(**twice)
    gone = {"jobs": "job,step,duration\nA,2,1\n", "fixed": "oven,start,job,step\nH,0,A,1\n"}
    assert '"1" is not a step of job "A"' in refusal(**gone)


def test_weekly_hours_reach_past_the_least_waits(plant):
    problem = plant(
        {"start": MONDAY},
        jobs="job,step,duration,min_wait\nA,1,1h,\nA,2,1h,200 days\n",
        staffed="days,start,end\nMon-Fri,06:00,14:00\n",
    )
    assert problem.ovens[0].staffed[-1][0] > 207 * 24


@pytest.mark.parametrize("name", ["shop", "shop.xlsx"])
def test_a_saved_plant_keeps_its_routes(tmp_path_factory, tmp_path, name):
    shop = folder(tmp_path_factory, {"jobs": "job,Part\nA,QT\n", "ovens": OVENS, "routes": QT})
    files.save_plant(shop, files.ReadOptions(columns="Part=route"), tmp_path / name)
    assert files.read(upload("job,Part\nB,QT\n"), plant=tmp_path / name).jobs == (Job("B", steps=STEPS),)


def test_json_keeps_a_step_s_size_of_1():
    problem = read("job,step,duration,size\nA,1,1,3\nA,2,1,1\n")
    assert [step.size for step in files.read(upload(files.problem_json(problem))).jobs[0].steps] == [3, 1]


def test_the_template_takes_both_kinds_of_route():
    book = openpyxl.load_workbook(io.BytesIO(files.template()))
    for title, cells in [
        ("Jobs", {"Job": "A", "Route": "R"}),
        *(("Jobs", {"Job": "B", "Step": step, "Duration (h)": 2}) for step in (10, 20)),
        *(("Routes", {"Route": "R", "Step": step, "Duration (h)": 2}) for step in (10, 20)),
        ("Fixed", {"Oven": "1", "Start": 5, "Job": "B", "Step": 10}),
    ]:
        book[title].append([cells.get(header.value) for header in book[title][1]])
    reading = load(saved(book))
    first, second = reading.problem.jobs
    assert (len(first.steps), first.steps, reading.problem.fixed[0].steps) == (2, second.steps, {"B": "10"})
    assert (reading.ignored, reading.problem.warnings) == ((), {})
