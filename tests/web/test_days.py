"""A plant from one day to the next, through the JSON routes."""

import pytest

from tests.web.helpers import FIVE_JOBS, Desk, history, issued, workbook

# FIVE_JOBS runs as batch 1 (A, B) until 2, batch 2 (C, D) until 6, and batch 3 (E) until 12.
TUESDAY = "job,duration,due\nC,4,6\nD,4,7\nE,6,9\nU,1,8\n"


def states(desk):
    return {load["number"]: load["state"] for load in desk.get("/outlook").json()["loads"]}


def timetable(desk):
    batches = desk.get("/plan.json").json()["batches"]
    return {b.get("number", place): (b["start"], *sorted(b["jobs"])) for place, b in enumerate(batches, 1)}


def test_the_next_list_is_read_with_the_choices_and_carries_on_from_the_issued_plan(client):
    monday = issued(Desk(client, FIVE_JOBS.replace("duration", "Zq"), for_plant="new", columns="Zq=duration"))
    tuesday = monday.next_list(TUESDAY.replace("duration", "Zq"), start="3")
    assert not tuesday.view["account"]["needs_planner"]
    assert states(tuesday) == {1: "finished", 2: "running", 3: "ahead"}
    tuesday.planned_again()
    assert timetable(tuesday) == {
        1: (0, "A", "B"),
        2: (2, "C", "D"),
        4: (6, "U"),
        3: (7, "E"),
    }


def test_a_list_for_no_plant_is_read_on_its_own_and_starts_none(client):
    issued(Desk(client, for_plant="new"))
    other = Desk(client, TUESDAY)
    assert (other.view["saved_plan"], other.view["settings"]["capacity"]) == (None, None)
    other.planned()
    assert len(client.get("/api/saved-work").json()["plants"]) == 1


@pytest.mark.parametrize(
    ("facts", "state", "starts"),
    [
        ([{"what": "running", "batch": 2, "until": 9}], "running", {2: 2, 3: 9}),
        ([{"what": "started", "batch": 2, "at": 3}], "running", {2: 3, 3: 7}),
        ([{"what": "finished", "batch": 2, "at": 4}], "finished", {2: 2, 3: 5}),
        ([{"what": "never", "batch": 2}], "again", {2: 5, 3: 9}),
        ([{"what": "rerun", "batch": 2}], "again", {2: 2, 4: 5, 3: 9}),
        ([{"what": "down", "oven": "1", "at": 6, "until": 20}], "running", {2: 2, 3: 20}),
    ],
    ids=str,
)
def test_what_is_said_reaches_the_next_plan(client, facts, state, starts):
    desk = issued(Desk(client, for_plant="new")).next_list(
        "job,duration,due\nC,4,6\nD,4,7\nE,6,9\n", start="5"
    )
    assert desk.tell(*facts).is_success
    assert states(desk)[2] == state
    assert {number: batch[0] for number, batch in timetable(desk.planned_again()).items()} == {1: 0, **starts}


def test_a_load_that_was_inside_at_a_breakdown_must_be_decided(client):
    desk = issued(Desk(client, for_plant="new")).next_list(TUESDAY, start="5")
    desk.tell(down := {"what": "down", "oven": "1", "at": 4, "until": 8})
    assert states(desk)[2] == "undecided"
    assert "Say what became of it" in desk.do("/plan", capacity=2)["search"]["failure"]
    desk.tell(down, {"what": "rerun", "batch": 2})
    assert desk.get("/outlook").json()["trouble"] == []
    assert min(start for start, *jobs in timetable(desk.planned_again()).values() if "C" in jobs) >= 8


def test_an_impossible_fact_is_refused_in_plain_words(client):
    desk = issued(Desk(client, for_plant="new")).next_list(TUESDAY, start="5")
    refusal = desk.tell({"what": "started", "batch": 3, "at": 7})
    assert (refusal.status_code, refusal.json()["message"]) == (422, "7 is still to come, as it is now 5.")
    assert desk.get().json()["facts"] == []


def test_a_plan_that_does_not_know_the_latest_fact_or_breaks_a_rule_is_not_issued(client):
    desk = issued(Desk(client, for_plant="new")).next_list(TUESDAY, start="5").planned_again()
    desk.tell({"what": "never", "batch": 2})
    assert "Plan again first" in desk.post("/issue").json()["message"]
    overfull = Desk(client, for_plant="new").planned()
    overfull.do("/move", job="E", source=3, target=2)
    assert "breaks rules" in overfull.post("/issue").json()["message"]


def test_finished_loads_move_to_the_history_and_leave_the_plan(client):
    desk = issued(Desk(client, "job,duration,due\nJ0,2,2\n", for_plant="new"))
    for day in range(1, 6):
        desk = issued(desk.next_list(f"job,duration,due\nJ{day},2,99\n", start=str(10 * day)))
    assert [(load["number"], load["went_in"], *load["jobs"]) for load in history(desk)["loads"]] == [
        (day + 1, str(10 * day), f"J{day}") for day in reversed(range(5))
    ]
    assert sorted(timetable(desk)) == [4, 5, 6]
    assert desk.get().json()["plan"]["pinned"] == []
    assert [load["jobs"] for load in history(desk, search="j2")["loads"]] == [["J2"]]


def test_a_later_word_on_a_load_corrects_the_history(client):
    desk = issued(issued(Desk(client, for_plant="new")).next_list(FIVE_JOBS + "U,1,99\n", start="6"))
    assert [load["number"] for load in history(desk)["loads"]] == [2, 1]
    desk.tell({"what": "never", "batch": 2})
    issued(desk.planned_again())
    assert [load["number"] for load in history(desk)["loads"]] == [1]


def test_a_plan_from_nothing_uses_no_number_that_is_on_paper(client):
    desk = issued(Desk(client, for_plant="new")).next_list(TUESDAY)
    client.delete(f"{desk.url}/saved-plan")
    assert min(timetable(desk.planned())) == 4


def test_a_move_after_issuing_keeps_the_numbers_and_can_be_issued_too(client):
    desk = issued(Desk(client, for_plant="new"))
    assert desk.do("/issue")["plan"]["issued"] == 1
    assert desk.do("/move", job="A", source=1, oven="1")["plan"]["issued"] is None
    assert desk.do("/issue")["plan"]["issued"] == 2
    assert {number: jobs for number, (_, *jobs) in timetable(desk).items()} == {
        1: ["B"],
        2: ["C", "D"],
        3: ["E"],
        4: ["A"],
    }
    first = client.get(f"/api/plants/{desk.plant}/plans/1/plan.json").json()
    assert sorted(first["batches"][0]["jobs"]) == ["A", "B"]
    assert "My plant, plan 2, issued" in client.get(f"/api/plants/{desk.plant}/plans/2/sheets").text


def test_a_wrong_list_costs_the_plant_nothing(client):
    monday = issued(Desk(client, FIVE_JOBS.replace("duration", "Zq"), for_plant="new", columns="Zq=duration"))
    monday.next_list("job,duration\nX,1\n")
    assert monday.next_list(TUESDAY.replace("duration", "Zq")).view["account"]["contents"]["jobs"] == 4


def test_a_list_with_its_own_ovens_is_not_held_to_yesterday_s_capacity(client):
    book = workbook(Jobs=[["job", "duration"], ["X", 1]], Ovens=[["oven", "capacity"], ["F1", 9]])
    view = issued(Desk(client, for_plant="new")).next_list(book, name="shop.xlsx").view
    assert view["settings"]["capacity"] is None
    assert "brings its own ovens" in view["keeping"]["notes"][-1]


def test_an_example_becomes_a_plant_only_when_issued_and_then_a_trial(client):
    desk = Desk(client).planned()
    assert desk.get().json()["keeping"]["plant"] is None
    assert desk.do("/issue")["keeping"]["plant"]["is_trial"]
