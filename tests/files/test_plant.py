from datetime import time
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ovenplan import Batch, InputError, check, files
from ovenplan.solvers.dispatch import due_date_plan
from tests.files.helpers import EXAMPLES, MONDAY, read, refusal, upload, workbook

JOBS = [["job", "duration (h)", "recipe"], ["A", 4, "X"], ["B", 2, "Y"]]
OVENS = [["Oven", "Capacity"], ["F1", 2], ["F2", 3]]


def plant(start=MONDAY, timezone=None, **sheets):
    data = workbook(**{"Jobs": JOBS, "Ovens": OVENS, **sheets})
    return files.read(upload(data), start=start, timezone=timezone)


@pytest.mark.parametrize("shop", ["heat-treatment", "harden-and-temper"])
def test_the_example_is_the_same_as_workbook_folder_and_json(shop):
    problem = files.read(EXAMPLES / f"{shop}.xlsx")
    assert problem == files.read(EXAMPLES / shop)
    assert problem == files.read(upload(files.problem_json(problem)))
    assert problem == files.read(EXAMPLES / shop / "jobs.csv", plant=EXAMPLES / f"{shop}.xlsx")


@pytest.mark.parametrize("name", files.EXAMPLES)
def test_each_example_has_a_valid_plan(name):
    problem = files.load(*files.example(name)).problem
    assert check(problem, due_date_plan(problem)).valid


def test_a_recipe_gives_its_duration():
    problem = plant(Jobs=[["job", "recipe"], ["A", "x"]], Recipes=[["Recipe", "Duration"], ["X", "90 min"]])
    assert (problem.jobs[0].recipe, problem.jobs[0].duration) == ("X", Fraction(3, 2))


def test_a_named_changeover_wins_over_any_other():
    rows = [["From", "To", "Time (min)", "Oven"], ["X", "Y", 60], ["*", "*", 30], ["X", "Y", 120, "f2"]]
    problem = plant(Changeovers=rows)
    pairs = [("F1", "X", "Y"), ("F1", "Y", "X"), ("F1", "X", "X"), ("F2", "X", "Y")]
    assert [problem.changeover(*pair)[0] for pair in pairs] == [1, Fraction(1, 2), 0, 2]


def test_maintenance_closes_only_its_oven():
    problem = plant(Maintenance=[["Oven", "Start", "End"], ["F2", "2027-03-01 12:00", "2027-03-02"]])
    assert [oven.windows for oven in problem.ovens] == [None, ((0, 6), (42, None))]


periods = st.lists(st.tuples(st.integers(0, 20), st.integers(1, 8)), min_size=1, max_size=4)


@given(periods, periods)
def test_an_oven_is_open_when_a_window_is_and_no_maintenance_is(tmp_path_factory, windows, maintenance):
    folder = tmp_path_factory.mktemp("plant")
    for name, entries in ("windows", windows), ("maintenance", maintenance):
        (folder / f"{name}.csv").write_text("start,end\n" + "".join(f"{s},{s + n}\n" for s, n in entries))
    (oven,) = read("duration\n1\n", plant=folder).ovens

    def hours(entries):
        return {hour for start, length in entries for hour in range(start, start + length)}

    assert hours((start, end - start) for start, end in oven.windows) == hours(windows) - hours(maintenance)


def test_shifts_repeat_weekly_except_on_holidays():
    staffed = [["Days", "Start", "End"], ["Mon-Wed", time(6), time(14)], ["Mo, Tu, We", "2 pm", "22:00"]]
    problem = plant(Staffed=staffed, Holidays=[["Date"], ["2027-03-02"]])
    assert problem.ovens[0].staffed[:3] == ((0, 16), (48, 64), (168, 184))


def test_a_night_shift_follows_the_clock_change():
    problem = plant(
        "2027-03-27 22:00", "Europe/Berlin", Staffed=[["Days", "From", "To"], ["Sat", "22:00", "6:00"]]
    )
    assert problem.ovens[0].staffed[:2] == ((0, 7), (167, 175))


def test_a_shift_may_end_at_24_00_in_a_time_cell():
    def format_as_time(book):
        book["Staffed"]["C2"].number_format = "h:mm"

    data = workbook(format_as_time, Jobs=JOBS, Staffed=[["Days", "Start", "End"], ["Mon", time(6), 1]])
    assert read(data, start=MONDAY).ovens[0].staffed[0] == (0, 18)


def test_staffed_hours_reach_far_enough_for_one_job_a_week():
    jobs = [["duration (h)", "size"], *[[9, 3]] * 30]
    problem = plant(Jobs=jobs, Staffed=[["Days", "Start", "End"], ["Mon", "6:00", "8:00"]])
    assert check(problem, due_date_plan(problem)).valid


def test_rows_with_one_oven_and_start_are_one_fixed_batch():
    jobs = [["job", "duration", "quantity"], ["A", 4, 3], ["B", 2, 1]]
    rows = [["Oven", "Start", "Job", "Pieces"], ["F2", 1, "A", 2], ["F2", 1, "B"]]
    assert plant(None, Jobs=jobs, Fixed=rows).fixed == (Batch("F2", 1, 5, ["A", "B"], {"A": 2}),)


def test_an_option_wins_over_a_setting():
    settings = [["Setting", "Value"], ["Start", "2027-01-01 08:00"], ["Objective", "makespan"]]
    assert plant(None, Settings=settings).clock.show(0) == "2027-01-01 08:00"
    assert (plant(Settings=settings).clock.show(0), plant(Settings=settings).objective) == (
        MONDAY,
        "makespan",
    )


def test_faults_on_all_sheets_come_at_once():
    data = workbook(
        Jobs=[["job", "duration (h)", "size (kg)", "ovens"], ["A", 1, 1, "F9"]],
        Ovens=[["Oven", "Capacity (t)"], ["F1", 0]],
        Staffed=[["Days", "Start", "End"], ["Someday", "6:00", "8:00"]],
        Fixed=[["Oven", "Start", "Job"], ["F1", MONDAY, "Z"]],
        Settings=[["Setting", "Value"], ["Time zone", "Mars/Olympus"]],
    )
    assert sorted((cell.place.sheet, cell.place.header) for cell in refusal(data).cells) == [
        ("Fixed", "Job"),
        ("Jobs", "ovens"),
        ("Jobs", "size (kg)"),
        ("Ovens", "Capacity (t)"),
        ("Settings", "Value"),
        ("Staffed", "Days"),
    ]


def test_weight_is_asked_about_where_capacity_is_a_mass():
    with pytest.raises(InputError, match='--column "Weight=size"'):
        plant(Jobs=[["duration (h)", "Weight"], [1, 50]], Ovens=[["Capacity (kg)"], [500]])


def test_options_resize_and_copy_the_ovens_of_a_file():
    jobs = [["duration", "ovens"], [1, "F2"], [1, "F1"]]
    reading = files.load(upload(workbook(Jobs=jobs, Ovens=OVENS)), files.ReadOptions(capacity=9, ovens=3))
    assert [(oven.name, oven.capacity) for oven in reading.problem.ovens] == [("F1", 9), ("F2", 9), ("3", 9)]
    assert [job.ovens for job in reading.problem.jobs] == [("F2", "3"), ("F1",)]
    assert "change the file's ovens" in reading.notes[-1]
