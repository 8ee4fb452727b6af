from http.client import HTTPConnection

from ovenplan.web import workspace
from tests.web.helpers import FIVE_JOBS, Desk, wait_for


def test_a_search_longer_than_the_limit_is_refused(serve):
    client = serve(seconds=20)
    desk = Desk(client)
    for response in (
        desk.post("/plan", capacity=2, time_limit=21),
        desk.post("/compare", capacities=[2, 3, 4], time_limit=7),
        client.post("/api/solve-file", params={"capacity": 2, "time_limit": 21}, content=FIVE_JOBS),
    ):
        assert response.status_code == 422
        assert "at most 20 seconds here, and this one asks for 21" in response.json()["message"]


def test_a_comparison_with_too_many_cases_is_refused(serve):
    response = Desk(serve(comparison_rows=3)).post("/compare", capacities=[2, 3], ovens=[1, 2])
    assert "4 cases, and the limit here is 3" in response.json()["message"]


def test_one_solve_too_many_is_refused_until_another_ends(serve, endless_search):
    client = serve(solves=1)
    first, second = Desk(client), Desk(client)
    first.post("/plan", capacity=2)
    for response in (
        second.post("/plan", capacity=2),
        second.post("/compare", capacities=[2]),
        client.post("/api/solve-file", params={"capacity": 2}, content=FIVE_JOBS),
    ):
        assert response.status_code == 429
        assert "Wait for one to finish" in response.json()["message"]
    first.do("/stop")
    assert second.post("/plan", capacity=2).status_code == 202


def test_a_fault_in_a_solve_is_reported_and_frees_its_place(serve, monkeypatch):
    desk = Desk(serve(solves=1))
    with monkeypatch.context() as patch:
        patch.setattr(workspace, "solve", lambda *_, **__: 1 / 0)
        assert "fault of its own" in desk.do("/plan", capacity=2)["search"]["failure"]
    assert len(desk.planned().batches()) == 3


def test_a_solve_stops_when_its_caller_hangs_up(client, endless_search):
    caller = HTTPConnection(client.base_url.host, client.base_url.port)
    caller.request("POST", "/api/solve-file?capacity=2", FIVE_JOBS)
    [(_, stop)] = wait_for(lambda: endless_search)
    assert not stop.is_set()
    caller.close()
    wait_for(stop.is_set)


def test_the_workspace_unused_longest_makes_room(serve):
    client = serve(workspaces=2)
    first, second = Desk(client), Desk(client)
    first.get()
    Desk(client)
    assert first.get().is_success
    assert "keeps the 2 lists that were used last" in second.get().json()["message"]


def test_a_workspace_with_a_running_search_is_kept(serve, endless_search):
    client = serve(workspaces=2)
    running = Desk(client)
    running.post("/plan", capacity=2)
    Desk(client), Desk(client)
    assert running.get().is_success


def test_a_plan_too_large_to_draw_still_has_its_summary_and_downloads(serve):
    desk = Desk(serve(jobs_drawn=4)).planned()
    html = desk.get("/drawing").json()["html"]
    assert "op-summary" in html and "op-sheet" not in html
    assert len(desk.batches()) == 3


def test_one_part_master_too_many_is_refused(serve):
    desk = Desk(serve(part_masters=1))
    desk.put_file("/part-masters", "first.csv", "job,Colour\nA,red\n")
    assert (
        "at most 1 part master" in desk.put_file("/part-masters", "second.csv", "job,Bay\nA,1\n")["message"]
    )
    assert desk.get().json()["part_masters"] == ["first.csv"]


def test_the_files_beside_a_list_count_together_against_the_upload_limit(serve):
    desk = Desk(serve(upload_bytes=100))
    desk.put_file("/plant", "ovens.csv", "x" * 60)
    assert "together are larger" in desk.put_file("/part-masters", "parts.csv", "x" * 60)["message"]
