from datetime import datetime

from ovenplan import files
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.reading.plant_handover import plant_for_next_list
from ovenplan.web.schema.reading import Correction, Guidance
from tests.web.helpers import workbook

JOBS = [["Job", "Recipe", "Due"], ["A", "Anneal", "2027-03-05"]]
RECIPES = [["Recipe", "Duration (h)"], ["Anneal", 4]]
BARE = files.Upload("tuesday.csv", b"Job,Recipe,Due\nB,Anneal,2027-03-06\n")


def ovens(capacity):
    return [["Oven", "Capacity"], ["F1", capacity]]


def settings(start, *more):
    return [["Setting", "Value"], ["Start", start], *more]


def book(name="list.xlsx", **sheets):
    return files.Upload(name, workbook(**{"Jobs": JOBS, "Ovens": ovens(5), "Recipes": RECIPES, **sheets}))


def edited(**sheets):
    return files.Upload("Plant.xlsx", workbook(**sheets))


def next_day(earlier, job_list):
    plant, notes = plant_for_next_list(earlier, job_list)
    return files.load(job_list, Inputs(job_list, Guidance(), plant).options()), notes


def test_a_bare_export_gets_the_whole_plant_but_not_what_was_for_one_day():
    monday = book(
        Settings=settings("2027-03-01 06:00", ["Objective", "late-jobs"], ["Sheet", "Jobs"]),
        Fixed=[["Oven", "Start", "Job"], ["F1", "2027-03-01 06:00", "A"]],
    )
    reading, notes = next_day(Inputs(monday, Guidance(), edited(Ovens=ovens(7))), BARE)
    problem = reading.problem
    assert (problem.ovens[0].capacity, problem.recipes[0].duration) == (7, 4)
    assert (problem.fixed, reading.starts_now, str(problem.objective)) == ((), True, "late-jobs")
    assert notes == ['Kept from list.xlsx: "Recipes", "Settings".']


def test_an_edit_stays_until_the_file_changes_that_table():
    earlier = Inputs(book(), Guidance(), edited(Ovens=ovens(7)))
    reading, notes = next_day(earlier, book(Recipes=[RECIPES[0], ["Anneal", 6]]))
    assert (reading.problem.ovens[0].capacity, reading.problem.recipes[0].duration, notes) == (7, 6, [])
    reading, [note] = next_day(earlier, book(Ovens=ovens(9)))
    assert reading.problem.ovens[0].capacity == 9
    assert '"Ovens" of list.xlsx has changed' in note


def test_a_corrected_cell_counts_as_an_edit():
    hints = Guidance(corrections=[Correction(sheet="Ovens", row=2, column=2, text="8")])
    assert next_day(Inputs(book(), hints), book())[0].problem.ovens[0].capacity == 8


def test_an_empty_table_clears_only_what_the_file_had_filled():
    stop = [["Oven", "Start", "End"], ["F1", "2127-03-01", "2127-03-02"]]
    emptied = book(Maintenance=stop[:1])
    assert next_day(Inputs(book(Maintenance=stop), Guidance()), emptied)[0].problem.ovens[0].windows is None
    entered = Inputs(book(), Guidance(), edited(Maintenance=stop))
    assert len(next_day(entered, emptied)[0].problem.ovens[0].windows) == 2


def test_settings_that_stay_take_the_new_files_start():
    plant = edited(Settings=settings("2027-03-01 06:00", ["Objective", "late-jobs"]))
    earlier = Inputs(book(Settings=settings("2027-03-01 06:00")), Guidance(), plant)
    problem = next_day(earlier, book(Settings=settings("2027-03-02 06:00")))[0].problem
    assert (problem.clock.origin, str(problem.objective)) == (datetime(2027, 3, 2, 6), "late-jobs")


def test_a_part_master_beside_the_list_comes_along():
    monday = book(
        Jobs=[["Job", "Part"], ["A", "P1"]],
        Parts=[["Part", "Recipe"], ["P1", "Anneal"]],
        Settings=[["Setting", "Value"], ["Lookup", "#Parts"]],
    )
    reading, _ = next_day(Inputs(monday, Guidance()), files.Upload("b.csv", b"Job,Part\nB,P1\n"))
    assert reading.problem.jobs[0].recipe == "Anneal"


def test_a_plant_that_needs_no_change_is_the_same_file():
    plant = edited(Ovens=ovens(7), Recipes=RECIPES)
    assert plant_for_next_list(Inputs(BARE, Guidance(), plant), BARE) == (plant, [])
    assert plant_for_next_list(Inputs(book(), Guidance()), book()) == (None, [])


def test_a_whole_problem_takes_no_plant():
    earlier = Inputs(BARE, Guidance(), edited(Ovens=ovens(7)))
    plant, [note] = plant_for_next_list(earlier, files.Upload("p.json", b'{"jobs": []}'))
    assert plant is None
    assert "not used" in note
