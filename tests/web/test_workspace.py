import io

import openpyxl
import pytest

import ovenplan as op
from ovenplan import files, replanning
from tests.web.helpers import AMBIGUOUS, FIVE_JOBS, PATIENCE, Desk, wait_for

BEST = [["A", "B"], ["C", "D"], ["E"]]


@pytest.fixture
def desk(client):
    return Desk(client).planned()


def test_a_list_without_ovens_is_read_before_its_capacity_is_known(client):
    account = Desk(client).view["account"]
    assert account["questions"] == []
    assert (account["contents"]["jobs"], account["contents"]["ovens"]) == (5, [])


def test_a_list_may_name_ovens_before_their_number_is_known(client):
    desk = Desk(client, "job,duration,due,ovens\nA,1,1,2\nB,1,1,1\n")
    assert desk.view["account"]["contents"]["ovens"] == []
    assert desk.post("/plan", capacity=1, ovens=1).status_code == 422
    assert len(desk.planned(ovens=2).batches()) == 2


def test_a_list_without_due_dates_is_offered_no_objective_that_needs_them(client):
    objectives = Desk(client, "job,duration\nA,1\n").view["account"]["contents"]["objectives"]
    assert "makespan" in objectives and "tardiness" not in objectives


def test_a_bad_cell_far_down_is_shown_in_its_row_and_column(client):
    text = "job,duration\n" + "".join(f"J{n},{'x' if n == 498 else 1}\n" for n in range(1000))
    [table] = Desk(client, text).view["account"]["tables"]
    [row] = [row for row in table["rows"] if row["faults"]]
    assert (row["number"], row["cells"], list(row["faults"])) == (500, ["J498", "x"], ["1"])
    assert len(table["rows"]) < 20


def test_an_answer_and_a_correction_make_a_list_readable(client):
    desk = Desk(client, AMBIGUOUS, start="2027-01-01")
    [question] = desk.view["account"]["questions"]
    hints = next(choice["hints"] for choice in question["choices"] if choice["hints"]["dayfirst"])
    hints["corrections"] = [{"sheet": None, "row": 3, "column": 2, "text": "3"}]
    first, second = client.put(f"{desk.url}/hints", json=hints).json()["account"]["contents"]["first_jobs"]
    assert "Apr" in first["Due"]
    assert second["Time in the oven"] == "3 h"


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"PK\x03\x04", b"a,b\n1,2\n", b'{"jobs": 1}'])
def test_a_file_that_is_no_job_list_gets_an_explanation(client, content):
    account = Desk(client, content).view["account"]
    assert account["contents"] is None
    assert account["faults"] or account["questions"]


@pytest.mark.parametrize("name", files.EXAMPLES)
def test_each_example_is_read_without_a_question(client, name):
    view = client.post("/api/workspaces/example", json={"name": name}).json()
    assert view["account"]["contents"]["ovens"] or view["settings"]["capacity"]


def test_the_server_answers_and_reports_progress_while_a_solve_runs(client, endless_search):
    desk = Desk(client)
    desk.post("/plan", capacity=2)
    [(progress, _)] = wait_for(lambda: endless_search)
    progress(op.Progress(0.2, 700, 300))
    search = desk.get("/search").json()
    assert search["state"] == "running"
    assert [(at["value"], at["lower_bound"]) for at in search["trail"]] == [("900", "100"), ("700", "300")]
    assert desk.post("/plan", capacity=2).status_code == 409
    assert desk.do("/stop")["plan"]["value"] == "3"


def test_a_failed_search_says_why_and_leaves_the_plan(client):
    desk = Desk(client, "job,duration,due,size\nHuge,1,1,2\n").planned()
    assert "Huge" in desk.do("/plan", capacity=1)["search"]["failure"]
    assert desk.batches() == [["Huge"]]


def test_a_preview_tells_what_a_move_breaks_and_changes_nothing(desk):
    preview = desk.post("/move/preview", job="E", source=3, target=2).json()
    assert "over the capacity of 2" in preview["broken"][0]
    assert desk.batches() == BEST


def test_a_move_shows_its_cost_and_can_be_undone(desk):
    plan = desk.do("/move", job="D", source=2, target=3)["plan"]
    assert (plan["value"], plan["status"], plan["broken"]) == ("8", "feasible", [])
    assert "rises by 5" in plan["story"][0]
    assert desk.do("/undo")["plan"]["status"] == "optimal"
    assert desk.batches() == BEST


def test_a_job_can_move_to_a_new_batch_before_another(desk):
    desk.do("/move", job="E", source=3, oven="1", target=1)
    assert desk.batches() == [["E"], ["A", "B"], ["C", "D"]]


def test_planning_again_mends_a_broken_plan(desk):
    assert desk.do("/move", job="E", source=3, target=2)["plan"]["broken_batches"] == [2]
    assert desk.do("/replan")["plan"]["broken"] == []
    assert desk.batches() == BEST


def test_planning_again_keeps_a_pinned_batch(desk):
    desk.do("/move", job="E", source=3, oven="1", target=1)
    desk.do("/pin", batch=1, pinned=True)
    assert desk.do("/replan")["plan"]["pinned"] == [1]
    assert desk.batches()[0] == ["E"]


def test_a_proof_made_with_a_pin_lapses_when_the_pin_is_taken_out(desk):
    desk.do("/move", job="E", source=3, oven="1", target=1)
    desk.do("/pin", batch=1, pinned=True)
    assert desk.do("/replan")["plan"]["status"] == "optimal"
    assert desk.do("/pin", batch=1, pinned=False)["plan"]["status"] == "feasible"


@pytest.mark.parametrize(
    "move",
    [{"source": 0, "target": 1}, {"source": 3, "target": 4}, {"source": 3}, {"source": 3, "oven": "9"}],
)
def test_a_move_to_nowhere_is_refused(desk, move):
    assert desk.post("/move", job="E", **move).status_code == 422
    assert desk.batches() == BEST


def test_the_on_time_question_changes_the_plan_only_when_its_answer_is_taken(desk):
    assert desk.do("/on-time", job="E")["on_time"]["has_plan"]
    assert desk.batches() == BEST
    desk.do("/on-time/take")
    [batch] = [batch for batch in desk.get("/plan.json").json()["batches"] if "E" in batch["jobs"]]
    assert batch["end"] <= 9


def test_a_plan_is_marked_outdated_when_the_list_is_read_another_way(desk):
    assert desk.client.put(f"{desk.url}/hints", json={"start": 5}).json()["plan"]["outdated"]


def test_a_copy_goes_its_own_way(desk):
    copy = f"/api/workspaces/{desk.post('/copy').json()['id']}"
    assert desk.client.post(f"{copy}/move", json={"job": "D", "source": 2, "target": 3}).is_success
    assert desk.batches() == BEST


def test_a_copy_cannot_stop_the_original_s_search(client, endless_search):
    desk = Desk(client)
    desk.post("/plan", capacity=2)
    assert client.post(f"/api/workspaces/{desk.post('/copy').json()['id']}/stop").is_success
    assert desk.get("/search").json()["state"] == "running"


def test_the_workbook_holds_the_plan_as_it_was_edited(desk):
    desk.do("/move", job="D", source=2, target=3)
    content = desk.get("/plan.xlsx").content
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames
    problem = op.Problem([op.Job(name, 1) for name in "ABCDE"], [op.Oven("1", 2)])
    plan = files.read_plan(files.Upload("plan.xlsx", content), problem)
    assert [sorted(batch.jobs) for batch in plan.batches] == [["A", "B"], ["C"], ["D", "E"]]


def test_a_comparison_needs_no_plan_first(client):
    desk = Desk(client)
    view = desk.do("/compare", capacities=[2], ovens=[1, 2], time_limit=PATIENCE)
    assert "<svg" in view["comparison"]["html"]
    assert [(row["ovens"], row["value"]) for row in desk.get("/comparison.json").json()] == [(1, 3), (2, 0)]


@pytest.mark.parametrize("route", ["/drawing", "/plan.xlsx", "/comparison.csv"])
def test_what_does_not_exist_yet_is_refused(client, route):
    assert Desk(client).get(route).status_code == 409


def test_a_plan_carries_on_from_a_saved_one_until_that_is_forgotten(client):
    yesterday = Desk(client).planned().get("/plan.xlsx").content
    desk = Desk(client, FIVE_JOBS.replace("E,6,9", "U,1,7"), start="3")
    client.put(f"{desk.url}/saved-plan", params={"name": "monday.xlsx"}, content=yesterday)
    assert desk.planned().batches() == [["A", "B"], ["C", "D"], ["U"]]
    view = desk.get().json()
    assert (view["saved_plan"], view["plan"]["value"]) == ("monday.xlsx", "0")
    assert "Cancelled (1):" in view["plan"]["story"]
    assert client.delete(f"{desk.url}/saved-plan").json()["saved_plan"] is None
    assert desk.planned().get("/plan.json").json()["batches"][0]["start"] == 3


def test_a_file_that_is_no_plan_is_refused_as_a_saved_plan(client):
    desk = Desk(client)
    client.put(f"{desk.url}/saved-plan", params={"name": "list.csv"}, content=FIVE_JOBS)
    refusal = desk.post("/plan", capacity=2)
    assert refusal.status_code == 422
    assert "list.csv" in refusal.json()["message"]


def test_planning_again_tidies_if_the_plan_did(client, monkeypatch):
    desk, asked, replan = Desk(client).planned(objective="tardiness", tidy=True), [], replanning.replan
    monkeypatch.setattr(
        replanning, "replan", lambda *args, **how: asked.append(how["tidy"]) or replan(*args, **how)
    )
    desk.do("/replan")
    assert asked == [True]
