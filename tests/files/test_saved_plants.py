import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from ovenplan import InputError, files
from tests.files.helpers import EXAMPLES, MONDAY, read, refusal, upload, workbook

TODAY = (
    "Prod. Order;Item;Line;Status;Finish by\nA;7;HT;Open;14.03.2027\nB;7;HT;Done;14.03.2027\nC;8;SAW;Open;\n"
)
TOMORROW = "Prod. Order;Item;Line;Status;Finish by\nD;8;HT;Open;02.03.2027\nE;7;HT;Done;\n"
OPTIONS = files.ReadOptions(
    capacity="1.125",
    ovens=2,
    start=MONDAY,
    where="Line=HT",
    skip={"Status": ["Done", "Held, for good"]},
    lookup="shop/parts.csv",
    on="Item=Part",
    columns=["Finish by=due", "Temp=recipe", "Gas=recipe"],
    set="size=0.5",
    split=True,
    may_wait=True,
    accept="time zone",
)


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop").mkdir()
    Path("shop/parts.csv").write_text("Part,Hours,Temp,Gas\n7,4,850,N2\n8,6,600,Ar\n")


@pytest.fixture(params=["shop/plant.xlsx", "shop/plant"])
def target(request):
    return request.param


def test_tomorrows_list_needs_only_the_plant(target):
    files.save_plant(upload(TODAY), OPTIONS, target, "makespan")
    problem = files.read(upload(TOMORROW), plant=target, start=MONDAY)
    (job,) = problem.jobs
    assert (job.name, job.duration, job.due, job.recipe) == ("D", 6, 42, "600 / Ar")
    assert (job.size, job.split, job.may_wait) == (Fraction(1, 2), True, True)
    assert [oven.capacity for oven in problem.ovens] == [Fraction(9, 8)] * 2
    assert (problem.objective, problem.accepted) == ("makespan", ("time zone",))


def test_the_start_is_not_saved(target):
    files.save_plant(upload(TODAY), OPTIONS, target)
    assert files.load(upload(TOMORROW), files.ReadOptions(plant=target)).starts_now


def test_the_look_up_is_found_and_read_afresh_after_the_folder_has_moved(target):
    files.save_plant(upload(TODAY), OPTIONS, target)
    Path("shop").rename("moved")
    Path("moved/parts.csv").write_text("Part,Hours,Temp,Gas\n8,9,600,Ar\n")
    assert files.read(upload(TOMORROW), plant=target.replace("shop", "moved")).jobs[0].duration == 9


def test_a_look_up_that_is_gone_is_named(target):
    files.save_plant(upload(TODAY), OPTIONS, target)
    Path("shop/parts.csv").unlink()
    with pytest.raises(InputError, match=r'the look-up ".*parts\.csv" is not in'):
        files.read(upload(TOMORROW), plant=target)


def test_a_plant_as_bytes_holds_its_look_ups():
    plant = upload(files.plant_workbook(upload(TODAY), OPTIONS), "plant.xlsx")
    shutil.rmtree("shop")
    assert files.read(upload(TOMORROW), plant=plant).jobs[0].duration == 6


@pytest.mark.parametrize("old", ["heat-treatment", "heat-treatment.xlsx"])
def test_every_table_of_an_existing_plant_is_kept(old, target):
    jobs = EXAMPLES / "heat-treatment/jobs.csv"
    files.save_plant(jobs, files.ReadOptions(plant=EXAMPLES / old), target)
    assert files.read(jobs, plant=target, start="2027-03-22 06:00") == files.read(EXAMPLES / old)


def test_the_planners_own_sheets_and_remarks_are_kept():
    old = workbook(
        Ovens=[["Oven", "Capacity", "Maker"], ["007", 2, "=Acme"]],
        Settings=[["Setting", "Value", "Why"], ["Unit", "min", "As in the system"]],
        Contacts=[["Office", 12]],
        change=lambda book: setattr(book["Ovens"]["C2"], "data_type", "s"),
    )
    files.save_plant(upload("duration\n1\n"), files.ReadOptions(plant=upload(old), split=True), "new.xlsx")
    book = openpyxl.load_workbook("new.xlsx")
    assert {sheet.title: [*sheet.values][-2:] for sheet in book} == {
        "Settings": [("Unit", "min", "As in the system"), ("Split", "yes", None)],
        "Ovens": [("Oven", "Capacity", "Maker"), ("007", 2, "=Acme")],
        "Contacts": [("Office", 12)],
    }
    assert book["Ovens"]["C2"].data_type == "s"


def test_nothing_that_exists_is_overwritten(target):
    files.save_plant(upload(TODAY), OPTIONS, target)
    with pytest.raises(InputError, match="will not be overwritten"):
        files.save_plant(upload(TODAY), files.ReadOptions(plant=target), target)


def test_nothing_is_saved_for_a_list_that_cannot_be_read(target):
    with pytest.raises(files.ReadError):
        files.save_plant(upload(TODAY), replace(OPTIONS, where="Line=none"), target)
    assert [path.name for path in Path("shop").iterdir()] == ["parts.csv"]


def test_an_option_wins_over_the_plants_but_a_skip_adds_to_it(target):
    files.save_plant(upload(TODAY), OPTIONS, target)
    rows = TODAY + "F;8;SAW;Held;\nG;8;SAW;Done;\n"
    assert [
        job.name for job in files.read(upload(rows), plant=target, where="line=SAW", skip="Status=Held").jobs
    ] == ["C"]


def test_a_plants_encoding_is_known_before_the_list_is_opened(target):
    data = "job,duration\nПартия,1\n".encode("cp1251")
    files.save_plant(upload(data), files.ReadOptions(capacity=1, encoding="cp1251"), target)
    assert read(data, plant=target).jobs[0].name == "Партия"


@pytest.mark.parametrize(
    "row", [["Where", "Status"], ["Split", "maybe"], ["Capacity", "1,200"], ["Set", "x=1"]]
)
def test_a_bad_setting_is_a_bad_cell(row):
    (cell,) = refusal(workbook(Jobs=[["duration"], [1]], Settings=[["Setting", "Value"], row])).cells
    assert (cell.place.sheet, cell.place.row, cell.place.header) == ("Settings", 2, "Value")
