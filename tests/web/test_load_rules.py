"""Limits, recipes by oven, handling, weekly windows and longest waits, through the page's routes."""

import pytest

from ovenplan import files
from tests.web.helpers import Desk, workbook

# Only the bell anneals, and its width takes two of the three coils.
COILS = workbook(
    Jobs=[["job", "recipe", "Width", "max_wait"], *([name, "anneal", 1500, "40h"] for name in "ABC")],
    Ovens=[["oven", "capacity", "handling"], ["Small", 3, None], ["Bell", 3, "30 min"]],
    Recipes=[["recipe", "oven", "duration"], ["anneal", "Bell", "4h"]],
    Limits=[["oven", "column", "total"], ["Bell", "Width", 4000]],
    Windows=[["days", "start", "end"], ["Mon-Fri", "08:00", "15:00"]],
)
MONDAY = "2027-01-04"


@pytest.fixture
def desk(client):
    return Desk(client, COILS, name="coils.xlsx", start=MONDAY)


def test_the_rules_are_shown_as_they_were_read(desk):
    contents = desk.view["account"]["contents"]
    small, bell = contents["oven_rules"]
    assert (small["Cannot run"], bell["Runs"]) == ("anneal", "anneal (4 h)")
    assert (bell["Total Width"], bell["Handling"]) == ("up to 4000", "30 min")
    assert bell["Open"].startswith("Mon 04 Jan 08:00 to Mon 04 Jan 15:00; Tue")
    assert contents["first_jobs"][0].items() >= {("Longest wait", "40 h"), ("Width (limited)", "1500")}


def test_a_copied_oven_keeps_the_rules_and_a_move_is_held_to_them(desk):
    batches = (
        desk.planned(capacity=9, ovens=3, objective="makespan", time_limit=0.5)
        .get("/plan.json")
        .json()["batches"]
    )
    assert [(batch["oven"], batch["start"][11:16]) for batch in batches] in (
        [(first, "08:30"), (second, "08:30")] for first, second in (("Bell", "3"), ("3", "Bell"))
    )
    source, target = (1, 2) if len(batches[0]["jobs"]) == 1 else (2, 1)
    job = batches[source - 1]["jobs"][0]
    [fault] = desk.post("/move/preview", job=job, source=source, target=target).json()["broken"]
    assert 'total of 4500 in "Width"' in fault
    assert "Total Width 3000 of 4000" in desk.get("/drawing").json()["batches"][target - 1]["label"]


def test_the_downloaded_plant_keeps_the_rules(desk):
    plant = files.Upload("plant.xlsx", desk.get("/plant.xlsx").content)
    jobs = files.Upload("jobs.csv", b"job,recipe,Width,max_wait\nA,anneal,1500,40h\n")
    before = files.read(files.Upload("coils.xlsx", COILS), start=MONDAY)
    after = files.read(jobs, plant=plant, start=MONDAY)
    assert (after.limits, after.recipes) == (before.limits, before.recipes)
    assert (after.ovens[1].handling, after.ovens[1].windows[0]) == (
        before.ovens[1].handling,
        before.ovens[1].windows[0],
    )


def test_a_comparison_keeps_the_limit_when_the_capacity_grows(desk):
    desk.do("/compare", capacities=[3, 9], objectives=["batches"], vary="Bell", time_limit=0.5)
    assert [row["value"] for row in desk.get("/comparison.json").json()] == [2, 2]


def test_a_posted_list_may_bring_its_plant(client):
    body = {
        "jobs": [{"job": name, "recipe": "anneal", "Width": 1500.5, "max_wait": 99} for name in "ABC"],
        "ovens": [{"oven": "Small", "capacity": 3}, {"oven": "Bell", "capacity": 3, "handling": 0.5}],
        "recipes": [{"recipe": "anneal", "ovens": "Bell", "duration": 4}],
        "limits": [{"column": "Width", "total": 4000}],
        "windows": [{"start": 10, "end": 50}],
        "objective": "makespan",
        "time_limit": 0.5,
    }
    assert client.post("/api/solve", json=body).json()["value"] == 19
    response = client.post("/api/solve", json=body | {"limits": [{"column": "Height", "total": 1}]})
    assert (response.status_code, "Height" in response.json()["message"]) == (422, True)
