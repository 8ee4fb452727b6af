import json
from decimal import Decimal

import pytest

import ovenplan as op
from ovenplan import files
from ovenplan.web.schema.solve import PlanDocument
from tests.web.helpers import FIVE_JOBS, UNTIDY


def test_a_posted_file_gets_a_plan_of_the_described_shape(client):
    response = client.post("/api/solve-file", params={"capacity": 2}, content=FIVE_JOBS)
    plan = PlanDocument.model_validate_json(response.content)
    assert (plan.status, plan.value) == ("optimal", 3)
    assert [batch.jobs for batch in plan.batches] == [["A", "B"], ["C", "D"], ["E"]]


def test_a_posted_list_keeps_its_names_and_decimals(client):
    names = ["007", '=1+1, "x";\ty']
    jobs = [
        {"job": names[0], "duration": 0.1},
        {"job": names[1], "duration": 1.202, "customer": "Acme", "split": True},
    ]
    response = client.post("/api/solve", json={"jobs": jobs, "capacity": 1, "objective": "makespan"})
    plan = json.loads(response.text, parse_float=Decimal)
    assert plan["value"] == Decimal("1.302")
    assert sorted(job for batch in plan["batches"] for job in batch["jobs"]) == names


def test_a_posted_list_may_have_dates(client):
    jobs = [{"job": "A", "duration": "4h30", "due": "2027-04-03T10:00"}]
    plan = client.post("/api/solve", json={"jobs": jobs, "capacity": 1, "start": "2027-04-03T06:00"}).json()
    assert plan["batches"][0]["end"] == "2027-04-03T10:30:00"


def test_a_whole_plant_may_be_posted_as_ovenplan_s_json(client):
    problem = op.Problem([op.Job("A", 2, due=1)], [op.Oven("Pit", 1, windows=[(5, None)])])
    plan = client.post("/api/solve-file", content=files.problem_json(problem)).json()
    assert (plan["batches"][0]["oven"], plan["value"]) == ("Pit", 6)


def test_a_list_without_a_plan_gets_the_reasons(client):
    jobs = [{"job": "Huge", "duration": 1, "size": 9, "due": 1}]
    plan = client.post("/api/solve", json={"jobs": jobs, "capacity": 2}).json()
    assert plan["status"] == "infeasible"
    assert "Huge" in plan["reasons"][0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"jobs": []}, "jobs: "),
        ({"jobs": [{"due": 1}]}, "duration"),
        ({"jobs": [{"duration": -1}]}, "negative"),
        ({"capacity": 0}, "more than 0"),
        ({"capacity": None}, "capacity"),
        ({"objective": "speed"}, 'no objective "speed"'),
        ({"time_limit": "nan"}, "time_limit: "),
        ({"capacty": 1}, "capacty: "),
    ],
)
def test_bad_input_gets_a_message(client, change, words):
    response = client.post("/api/solve", json={"jobs": [{"duration": 1, "due": 1}], "capacity": 1, **change})
    assert response.status_code == 422
    assert words in response.json()["message"]


@pytest.mark.parametrize(("content", "kind"), [("{", "application/json"), ("{}", "text/plain")])
def test_a_body_that_is_not_json_is_told_so(client, content, kind):
    response = client.post("/api/solve", content=content, headers={"Content-Type": kind})
    assert "must be valid JSON" in response.json()["message"]


def test_the_example_in_the_description_can_be_posted(client):
    [example] = client.get("/openapi.json").json()["components"]["schemas"]["ListToSolve"]["examples"]
    assert client.post("/api/solve", json=example).json()["status"] == "optimal"


def test_every_route_describes_itself_its_answer_and_its_refusal(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert {"/api/solve", "/api/solve-file", "/api/workspaces"} <= set(paths)
    for route in (route for methods in paths.values() for route in methods.values()):
        assert route["description"]
        assert "4XX" in route["responses"]
        for response in route["responses"].values():
            assert all(content["schema"] for content in response.get("content", {}).values())


def test_a_posted_list_takes_filters_and_fixed_values_and_is_warned_of(client):
    options = {"capacity": 2, "objective": "makespan", "where": "Line=HT", "set": "duration=4"}
    content = "Order,Line,Status\nA,HT,Done\nB,SAW,Open\n"
    plan = client.post("/api/solve-file", params=options, content=content).json()
    assert (plan["value"], plan["batches"][0]["jobs"], len(plan["warnings"])) == (4, ["A"], 1)


def test_a_look_up_is_a_sheet_and_never_a_path(client, tmp_path):
    (parts := tmp_path / "parts.csv").write_text("Part,Hours\nP,1\n")
    options = {"capacity": 2, "lookup": str(parts)}
    response = client.post("/api/solve-file", params=options, content="Order,Part\nA,P\n")
    assert "There is no sheet" in response.text


def test_a_posted_list_gets_the_value_of_each_goal_and_its_waiting_orders(client):
    jobs = [
        {"job": "A", "duration": 4, "due": 1},
        {"job": "Huge", "duration": 1, "size": 9, "may_wait": True},
    ]
    body = {"jobs": jobs, "capacity": 2, "objective": "late-jobs then run-time"}
    plan = PlanDocument.model_validate_json(client.post("/api/solve", json=body).content)
    assert (plan.values, plan.waiting) == ([1, 4], ["Huge"])


def test_tidying_is_asked_for_with_a_named_objective(client):
    options = {"capacity": 2, "objective": "tardiness", "tidy": True}
    plan = client.post("/api/solve-file", params=options, content=UNTIDY).json()
    assert sorted(sorted(batch["jobs"]) for batch in plan["batches"]) == [["A", "C"], ["B", "D"]]
