import io
import time
from dataclasses import replace

import openpyxl
import pytest

from ovenplan import Batch, Plan, files
from ovenplan.model.warnings import warnings_by_topic
from ovenplan.solvers.dispatch import due_date_plan
from tests.files.helpers import EXAMPLES, MONDAY, column, read, result_of, workbook

JOBS = [["job", "duration (h)", "recipe"], ["A", 4, "Carburise"]]
OVENS = [["Oven", "Capacity"], ["F1", 2], ["F3", 2]]
FINISHED = "job,duration,Status\nA,1,Done\nB,1,Open\n"


def warned(content, **options):
    """The warnings, by topic, about a plan with all jobs in one load."""
    problem = read(content, **options)
    end = problem.start + max(job.duration for job in problem.jobs)
    return warnings_by_topic(
        problem, Plan([Batch(problem.ovens[0].name, problem.start, end, problem.job_named)])
    )


@pytest.fixture
def local_zone(monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("The local zone cannot be set here.")

    def set_to(rule):
        monkeypatch.setenv("TZ", rule)
        time.tzset()

    yield set_to
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize(
    ("header", "over", "pending", "remedy"),
    [
        ("Status", "Cancelled", "Not completed", '--skip "Status=Cancelled"'),
        ("State", "To Close", "Confirmed", '--skip "State=To Close"'),
        ("System Status", "REL  CNF  TECO", "REL  PCNF", '--skip "System Status=TECO"'),
        ("Status", "C", "O", '--skip "Status=C"'),
        ("Statut", "Terminé", "En cours", '--skip "Statut=Terminé"'),
        ("Estado", "Cancelada", "Abierta", '--skip "Estado=Cancelada"'),
        ("Routing Status", "Finished", "Planned", '--skip "Routing Status=Finished"'),
        ("Sts", "CMPL", "OPEN", '--skip "Sts=CMPL"'),
        ("Status", "Cancelled by buyer", "To be completed", '--skip "Status=Cancelled by buyer"'),
        ("Stage", "Done", "Open", '--skip "Stage=Done"'),
        ("Notes", "cancelled", "done by noon", '--skip "Notes=cancelled"'),
        ("JobClosed", "True", "False", '--skip "JobClosed=True"'),
        ("Open", "no", "yes", '--skip "Open=no"'),
        ("% complete", "100", "10", '--skip "% complete=100"'),
        ("Remaining qty", "0", "10", '--skip "Remaining qty=0"'),
        ("Date completed", "2027-01-02", "", '--where "Date completed="'),
        ("Deletion flag", "X", "", '--skip "Deletion flag=X"'),
        ("Actual finish date", "2027-01-02", "", '--where "Actual finish date="'),
    ],
)
def test_finished_orders_are_warned_of_with_the_option_that_leaves_them_out(header, over, pending, remedy):
    rows = f"job,duration,{header}\nA,1,{over}\nB,1,{pending}\n"
    assert remedy in warned(rows)[header]
    option, text = remedy.removeprefix("--").split(" ", 1)
    assert column(rows, "name", **{option: text.strip('"')}) == ["B"]


@pytest.mark.parametrize(
    "rows",
    [
        "job,duration,Status,Material status\nA,1,Open,Delivered\nB,1,Released,Complete\n",
        "job,duration,Complete by,Cancel date,Machining status\nA,1,2027-03-09,2027-04-01,Done\n",
        "job,duration,Powder used,Temp sensor,Price per load,Credit limit\nA,1,1,a,5,9\nB,1,2,b,6,9\n",
        "job,duration,Completed\nA,1,1\nB,1,40\n",
        "job,duration,Temp,Template,Customer\nA,1,850,x,a\nB,1,850.0,y,b\nC,1,,z,c\n",
        "job,duration,due,weight\nA,1,5,3\nB,1,5,1\nC,1,5,2\n",
        "Lot,Duration,Weight\nA,1,2\nB,1,3\nC,1,3\n",
        "Lot,Duration,Due,Weight\nA,1,5,100\nB,1,5,1000\nC,1,5,500\n",
        "job,duration,Work centre\nA,1,HT\nB,1,ht\n",
    ],
)
def test_a_clean_list_gets_no_warning(rows):
    assert warned(rows) == {}


@pytest.mark.parametrize("name", files.EXAMPLES)
def test_the_examples_get_none(name):
    problem = files.load(*files.example(name)).problem
    assert warnings_by_topic(problem, due_date_plan(problem)) == {}


def test_the_example_export_gets_none():
    options = {"where": "Work centre=HT-1", "skip": "Status=Done,Cancelled", "start": "2027-01-11 06:00"}
    problem = files.read(
        EXAMPLES / "export/orders.csv", capacity=600, lookup=EXAMPLES / "export/parts.csv", **options
    )
    assert (len(problem.jobs), warnings_by_topic(problem, due_date_plan(problem))) == (11, {})


@pytest.mark.parametrize(
    "header",
    ["Temperature (°C)", "CureTemp", "Atmosphere", "Powder colour", "Température", "Deg F", "RH %", "RAL No"],
)
def test_a_load_that_mixes_conditions_is_warned_of(header):
    assert (
        f'mixes values of "{header}": "180", "850"'
        in warned(f"job,duration,{header}\nA,1,180\nB,1,850\n")[header]
    )


def test_loads_that_keep_them_apart_are_not():
    problem = read("job,duration,Temp\nA,1,180\nB,1,850\n", capacity=1)
    assert warnings_by_topic(problem, due_date_plan(problem)) == {}


@pytest.mark.parametrize(
    ("masses", "capacity"),
    [((24, 22, 25, 21), 75), ((2.5, 4, 3.5, 3), 10), ((310, 1240), 4), ((24000, 22000), 75), ((8, 9, 7), 20)],
)
def test_a_weight_that_is_plainly_a_mass_is_warned_of(masses, capacity):
    rows = "Coil,Weight,Cycle time\n" + "".join(f"C{n},{mass},30\n" for n, mass in enumerate(masses))
    assert '--column "Weight=size"' in warned(rows, capacity=capacity)["Weight"]
    assert warned(rows, capacity=capacity, columns="Weight=weight") == {}


def test_ranks_up_to_ten_are_no_masses():
    assert warned("Order,Hours,Weight\nA,1,7\nB,1,9\nC,1,10\n", capacity=10) == {}


@pytest.mark.parametrize(
    ("header", "remedy"),
    [
        ("Net wt", '"Net wt=size"'),
        ("Tank", '"Tank=ovens"'),
        ("Chamber no", '"Chamber no=ovens"'),
        ("Pcs per rack", "rule"),
    ],
)
def test_an_unused_column_that_bears_on_the_loads_is_warned_of(header, remedy):
    rows = f"job,duration,{header}\nA,1,12\nB,1,30\n"
    assert remedy in warned(rows)[header]
    assert warned(rows, columns=f"{header}=ignore") == {}


def test_rows_of_several_work_centres_are_warned_of():
    assert '"SAW", "HT"' in warned("job,duration,Work_Center\nA,1,SAW\nB,1,HT\n")["Work_Center"]


def with_hidden_row(number):
    def hide(book):
        book["Jobs"].row_dimensions[number].hidden = True

    return workbook(hide, Jobs=[["Week 9"], ["job", "duration"], ["A", 1], ["B", 1]])


def test_a_hidden_row_is_warned_of_and_can_be_left_out():
    assert "--skip-hidden" in warned(with_hidden_row(4))["hidden rows"]
    assert column(with_hidden_row(4), "name", skip_hidden=True) == ["A"]


@pytest.mark.parametrize(("number", "options"), [(1, {}), (4, {"skip": "job=B"})])
def test_a_hidden_row_that_is_not_used_is_not(number, options):
    assert warned(with_hidden_row(number), **options) == {}


@pytest.mark.parametrize(
    ("sheets", "topic"),
    [
        ({"Recipes": [["Recipe", "Remark"], ["Carburise", "not in F3"]]}, "recipes:Remark"),
        ({"Recipes": [["Recipe", "Runs in"], ["Carburise", "F1"]]}, "recipes:Runs in"),
        ({"Ovens": [["Oven", "Capacity", "Max temp"], ["F1", 2, 900]]}, "ovens:Max temp"),
        ({"Ovens": [["Oven", "Capacity", "Status"], ["F1", 2, "Down"]]}, "ovens:Status"),
        ({"Sheet3": [["Oven", "From", "To"], ["F1", 1, 2]]}, "Sheet3"),
        ({"Restrictions": [["Oven", "Tallest"], ["F1", 2]]}, "Restrictions"),
        ({"Maintenace": [["Start", "End"], [1, 2]]}, "Maintenace"),
    ],
)
def test_what_looks_like_a_rule_of_the_plant_and_was_not_used_is_warned_of(sheets, topic):
    data = workbook(**{"Jobs": JOBS, "Ovens": OVENS, **sheets})
    assert [*warned(data)] == [topic]
    assert warned(data, accept=topic) == {}


def test_what_only_describes_the_plant_is_not():
    sheets = {
        "Ovens": [["Oven", "Capacity", "Maker", "Notes"], ["F1", 2, "Acme", "Relined in May"]],
        "Recipes": [["Recipe", "Temperature"], ["Carburise", 920]],
        "Contacts": [["Name", "Phone"], ["Office", 12]],
    }
    assert warned(workbook(Jobs=JOBS, **sheets)) == {}


BERLIN = "CET-1CEST,M3.5.0,M10.5.0/3"


@pytest.mark.parametrize(
    ("start", "zone", "is_warned"),
    [
        ("2027-03-27 22:00", None, True),
        ("2027-10-30 22:00", None, True),
        ("2027-03-27 22:00+01:00", None, True),
        ("2027-03-27 12:00", None, False),
        ("2027-03-27 22:00", "Europe/Berlin", False),
        ("2027-03-27 22:00", "UTC", False),
        ("2027-03-27 22:00", "Asia/Tokyo", False),
    ],
)
def test_a_plan_across_the_local_clock_change_needs_its_zone(local_zone, start, zone, is_warned):
    local_zone(BERLIN)
    assert ("time zone" in warned("job,duration\nA,8h\n", start=start, timezone=zone)) == is_warned


def test_a_plan_across_both_changes_names_the_first(local_zone):
    local_zone(BERLIN)
    assert "2027-03-28" in warned("job,duration\nA,300 days\n", start=MONDAY)["time zone"]


@pytest.mark.parametrize(("zone", "region"), [("EST", "America/New_York"), ("GMT", "Europe/London")])
def test_a_zone_without_summer_time_that_stands_for_a_region_is_warned_of(zone, region):
    assert region in warned("job,duration\nA,8h\n", start=MONDAY, timezone=zone)["time zone"]


@pytest.mark.parametrize(
    "options", [{"accept": "status"}, {"columns": "Status=ignore"}, {"where": "Status=Done"}]
)
def test_a_warning_can_be_settled(options):
    assert warned(FINISHED, **options) == {}


def test_warnings_and_what_is_accepted_stay_with_a_changed_or_saved_problem():
    problem = replace(read(FINISHED, accept="Temp"), start=5)
    again = read(files.problem_json(problem), capacity=None)
    assert ([*again.warnings], again.accepted) == (["Status"], ("Temp",))


def test_a_workbook_opens_on_its_warnings_under_the_status():
    problem = read(FINISHED)
    sheet = openpyxl.load_workbook(
        io.BytesIO(files.result_workbook(result_of(problem, due_date_plan(problem))))
    ).active
    assert [sheet["A1"].value, sheet["A2"].value] == ["Status", "Warning"]
    assert '--skip "Status=Done"' in sheet["B2"].value
