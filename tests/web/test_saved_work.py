"""What is kept outlasts restarts, kills, full disks and other tabs; what cannot be read is left alone."""

import io
import json
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import ovenplan as op
from ovenplan import files
from ovenplan.web.plan_state import PlanState
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.reading import Guidance
from ovenplan.web.schema.solve import Settings
from ovenplan.web.store import database
from ovenplan.web.store.packing import Packer, Unpacker
from tests.web.helpers import FIVE_JOBS, Desk, history, issued

SAMPLES = Path(__file__).parent / "samples"


def saved_work(client):
    return client.get("/api/saved-work").json()


def without_passing_parts(view):
    return {**view, "search": None, "plan": {**view["plan"], "revision": None}}


def test_a_restart_brings_back_the_work_with_its_proof_and_its_undo(serve, tmp_path):
    desk = Desk(serve(tmp_path), for_plant="new").planned()
    proven = desk.get().json()
    moved = desk.do("/move", job="A", source=1, oven="1")
    desk.client = serve(tmp_path)
    assert without_passing_parts(desk.get().json()) == without_passing_parts(moved)
    assert without_passing_parts(desk.do("/undo")) == without_passing_parts(proven)
    assert proven["plan"]["status"] == "optimal"
    assert [draft["stage"] for draft in saved_work(desk.client)["drafts"]] == ["planned"]


def test_work_saved_in_format_version_1_opens_whole(serve, tmp_path):
    shutil.copy(SAMPLES / "saved-work-1.sqlite", tmp_path / database.FILE_NAME)
    desk = Desk(serve(tmp_path))
    [typed, plant], [_, draft] = (saved_work(desk.client)[key] for key in ("plants", "drafts"))
    desk.plant, desk.url = plant["id"], f"/api/workspaces/{draft['id']}"
    assert [plan["list"] for plan in history(desk)["plans"]] == ["tuesday.csv", "monday.csv"]
    assert [(load["recipe"], *load["jobs"]) for load in history(desk)["loads"]] == [("anneal", "A", "B")]
    assert desk.client.get(f"/api/plants/{desk.plant}/plans/1/plan.json").json()["status"] == "optimal"
    view = desk.get().json()
    assert (view["plant"], view["part_masters"]) == ("plant.xlsx", ["parts.csv"])
    assert (view["hints"]["skip"], view["facts"][0]["what"]) == (["Status=done"], "down")
    assert (view["plan"]["pinned"], view["plan"]["outdated"], view["plan"]["broken"]) == ([3], False, [])
    assert desk.do("/undo")["plan"]["pinned"] == []
    assert desk.planned_again().do("/issue")["plan"]["issued"] == 3

    desk.plant = typed["id"]
    edited = desk.opened(desk.client).planned_again().get("/plan.json").json()
    assert {batch["oven"] for batch in edited["batches"]} == {"Pit"}
    assert sorted(job for batch in edited["batches"] for job in batch["jobs"]) == [*"ABCD", "Rush"]
    assert [cell["text"] for cell in desk.opened(desk.client).view["hints"]["corrections"]] == ["1"]


def test_a_restart_keeps_what_was_said(serve, tmp_path):
    desk = issued(Desk(serve(tmp_path), for_plant="new")).next_list(FIVE_JOBS + "U,1,9\n", start="3")
    desk.tell({"what": "running", "batch": 2, "until": 9})
    before = desk.get("/outlook").json()
    desk.client = serve(tmp_path)
    assert desk.get("/outlook").json() == before


@pytest.mark.parametrize("example", files.EXAMPLES)
def test_a_plan_is_unpacked_as_it_was_packed(example):
    upload, options = files.example(example)
    result = op.solve(files.load(upload, options).problem, time_limit=0)
    state, packer = PlanState.of_solve(result, Inputs(upload, Guidance()), Settings(), ("a story",)), Packer()
    again = Unpacker(packer.files.__getitem__).state(packer.state(state))
    assert (again.result, again.inputs, again.story) == (result, state.inputs, state.story)


def test_a_stored_proof_falls_if_the_checker_finds_another_value():
    upload, packer = files.Upload("jobs.csv", FIVE_JOBS.encode()), Packer()
    result = op.solve(files.load(upload, files.ReadOptions(capacity=2)).problem)
    record = packer.state(PlanState.of_solve(result, Inputs(upload, Guidance()), Settings()))
    record.result.value = record.result.lower_bound = "1"
    again = Unpacker(packer.files.__getitem__).state(record).result
    assert (result.status, again.status, again.value, again.lower_bound) == ("optimal", "feasible", 3, None)


def test_without_a_folder_nothing_is_written(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    issued(Desk(client, for_plant="new"))
    assert saved_work(client)["file"] is None
    assert not [*tmp_path.iterdir()]


@pytest.mark.parametrize("servers", [1, 2])
def test_the_second_of_two_tabs_is_told_and_chooses(serve, tmp_path, servers):
    first = issued(Desk(serve(tmp_path), for_plant="new"))
    second = first.opened(serve(tmp_path) if servers == 2 else first.client)
    issued(first.planned(capacity=3))
    assert "another tab" in second.planned(capacity=1).get().json()["keeping"]["conflict"]
    assert second.post("/issue").status_code == 409
    assert first.opened(first.client).view["settings"]["capacity"] == "3"
    assert second.do("/keep-mine")["keeping"]["conflict"] is None
    assert second.do("/issue")["plan"]["issued"] == 3
    assert first.opened(first.client).view["settings"]["capacity"] == "1"
    assert "another tab" in first.get().json()["keeping"]["conflict"]


def test_the_same_work_in_two_servers_is_kept_twice(serve, tmp_path):
    desk, other, hints = Desk(serve(tmp_path)), serve(tmp_path), "/hints"
    other.get(desk.url)
    desk.client.put(desk.url + hints, json={"unit": "min"})
    forked = other.put(desk.url + hints, json={"unit": "d"}).json()["id"]
    third = serve(tmp_path)
    assert third.get(desk.url).json()["hints"]["unit"] == "min"
    assert third.get(f"/api/workspaces/{forked}").json()["hints"]["unit"] == "d"


def test_a_kill_in_mid_write_loses_only_that_write(serve, tmp_path):
    plant = issued(Desk(serve(tmp_path), for_plant="new")).plant
    before = (tmp_path / database.FILE_NAME).read_bytes()
    dying = f"""if True:
        import os, sqlite3
        connection = sqlite3.connect({str(tmp_path / database.FILE_NAME)!r})
        connection.execute("PRAGMA cache_size = 1")
        connection.execute("DELETE FROM plans")
        connection.execute("UPDATE files SET content = zeroblob(1000000)")
        os._exit(9)"""
    subprocess.run([sys.executable, "-c", dying], check=False)
    assert (tmp_path / database.FILE_NAME).read_bytes() != before
    assert serve(tmp_path).post(f"/api/plants/{plant}/workspace").json()["plan"]["issued"] == 1


def test_a_full_disk_is_named_and_the_work_is_saved_once_there_is_room(serve, tmp_path, monkeypatch):
    connections, connect = [], sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda *a, **k: connections.append(connect(*a, **k)) or connections[-1]
    )
    monday = issued(Desk(serve(tmp_path), for_plant="new"))
    connections[0].execute("PRAGMA max_page_count = 1")  # No more than it has.
    notes = "".join(f"N{n},1,99,{hash((n, n)) % 10**18}{hash((n, 1)) % 10**18}\n" for n in range(600))
    desk = monday.next_list("job,duration,due,Note\n" + notes)
    assert "the disk is full" in desk.view["keeping"]["unsaved"]
    desk.planned(capacity=600, time_limit=0)
    assert "the disk is full" in desk.post("/issue").json()["message"]
    assert desk.get().json()["plan"]["issued"] is None
    assert len(history(monday)["plans"]) == 1
    connections[0].execute("PRAGMA max_page_count = 100000")
    assert desk.do("/save")["keeping"]["unsaved"] is None
    assert desk.do("/issue")["plan"]["issued"] == 2


def cut_short(path):
    path.write_bytes(path.read_bytes()[:9000])


def overwritten(path):
    path.write_bytes(b"job,duration\nA,1\n" * 99)


def changed_by(statement):
    def change(path):
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute(statement)

    return change


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (cut_short, "is damaged"),
        (overwritten, "is damaged"),
        (changed_by("PRAGMA application_id = 7"), "is damaged"),
        (changed_by("PRAGMA user_version = 99"), "has format version 99"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_and_left_alone(serve, tmp_path, harm, words):
    path = Path(shutil.copy(SAMPLES / "saved-work-1.sqlite", tmp_path / database.FILE_NAME))
    harm(path)
    before, client = path.read_bytes(), serve(tmp_path)
    issued(Desk(client, for_plant="new"))
    assert f"{path} {words}" in saved_work(client)["trouble"]
    client.delete("/api/saved-work")
    assert path.read_bytes() == before


def test_a_damaged_file_can_be_set_aside_and_the_work_since_is_kept(serve, tmp_path):
    (tmp_path / database.FILE_NAME).write_bytes(b"x" * 5000)
    desk = issued(Desk(serve(tmp_path), for_plant="new"))
    assert desk.client.post("/api/saved-work/set-aside").json()["trouble"] is None
    assert [path.read_bytes() for path in tmp_path.glob("damaged-*")] == [b"x" * 5000]
    assert desk.opened(serve(tmp_path)).view["plan"]["issued"] == 1
    assert desk.client.post("/api/saved-work/set-aside").status_code == 409


def test_damage_inside_a_record_is_found_and_ends_all_writing(serve, tmp_path):
    path = Path(shutil.copy(SAMPLES / "saved-work-1.sqlite", tmp_path / database.FILE_NAME))
    changed_by("UPDATE files SET content = x'00'")(path)
    before, client = path.read_bytes(), serve(tmp_path)
    plant = saved_work(client)["plants"][0]["id"]
    assert "is damaged" in client.post(f"/api/plants/{plant}/workspace").json()["message"]
    assert "is damaged" in Desk(client).view["keeping"]["unsaved"]
    assert path.read_bytes() == before


def test_a_folder_that_cannot_be_made_is_named(serve, tmp_path):
    (tmp_path / "file").touch()
    assert "cannot be used" in saved_work(serve(tmp_path / "file" / "data"))["trouble"]


def test_the_export_opens_as_saved_work_and_holds_the_plans_as_json(serve, client, tmp_path):
    desk = issued(Desk(client, for_plant="new", name="../a:b.csv"))
    client.put(f"/api/plants/{desk.plant}/name", json={"name": "../Hall 2"})
    archive = zipfile.ZipFile(io.BytesIO(client.get("/api/saved-work.zip").content))
    assert archive.read("1 .._Hall 2/list - .._a_b.csv") == FIVE_JOBS.encode()
    assert json.loads(archive.read("1 .._Hall 2/plan 1.json"))["value"] == 3
    archive.extract(database.FILE_NAME, tmp_path)
    assert desk.opened(serve(tmp_path)).view["keeping"]["plant"]["name"] == "../Hall 2"


def test_what_is_deleted_is_gone_from_the_file_and_from_open_tabs(serve, tmp_path):
    client = serve(tmp_path)
    first, second = (issued(Desk(client, for_plant="new", name=name)) for name in ("first.csv", "second.csv"))
    client.delete(f"/api/plants/{first.plant}")
    assert (first.get().status_code, second.opened(client).view["plan"]["issued"]) == (404, 1)
    assert b"first.csv" not in (tmp_path / database.FILE_NAME).read_bytes()
    assert client.delete("/api/saved-work").json()["plants"] == []
    with closing(sqlite3.connect(tmp_path / database.FILE_NAME)) as connection:
        assert not [line for line in connection.iterdump() if line.startswith("INSERT")]


def test_old_drafts_make_room_but_issued_plans_stay(serve, tmp_path):
    desk = issued(Desk(serve(tmp_path, workspaces=2), for_plant="new"))
    for _ in range(3):
        Desk(desk.client, FIVE_JOBS + "Z,1,1\n")
    assert (desk.get().status_code, len(saved_work(desk.client)["drafts"])) == (404, 2)
    assert desk.opened(desk.client).batches() == [["A", "B"], ["C", "D"], ["E"]]
