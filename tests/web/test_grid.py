"""The routes behind the Check step: all rows of a table, changes to them, and the questions."""

import pytest

from ovenplan.web.reading import grid_rows
from tests.web.helpers import EXPORT, Desk, workbook

ORDERS = "Order,Part,Status\nA,P1,Open\nB,P2,Held\nC,P1,Open\n"
PARTS = "Part,Duration\nP1,2\nP2,5\n"
OF_LIST, OF_PARTS = {"sheet": None}, {"file": "parts.csv", "sheet": None}


def with_parts(client, orders=ORDERS, parts=PARTS, **query):
    desk = Desk(client, orders, **query)
    desk.put_file("/part-masters", "parts.csv", parts)
    return desk


def change(desk, **hints):
    desk.view = desk.client.put(f"{desk.url}/hints", json=desk.view["hints"] | hints).json()
    return desk.view["account"]


def answer(desk, label):
    [point] = desk.view["account"]["open_points"]
    desk.view = desk.choose(point, label)
    return desk.view["account"]


def rows(desk, table=0):
    return desk.get(f"/tables/{table}/rows").json()["rows"]


def times(account):
    return {job["Job"]: job["Time in the oven"] for job in account["contents"]["first_jobs"]}


def test_each_row_tells_what_became_of_it(client):
    desk = with_parts(client, ORDERS + "\nPrinted by: planning\n", where="Status=Open")
    account = change(
        desk,
        corrections=[{**OF_LIST, "row": 2, "column": 2, "text": "P2"}],
        left_out=[{**OF_LIST, "row": 4}],
        added=[{**OF_LIST, "cells": ["R", "P1"]}],
    )
    assert times(account) == {"A": "5", "R": "2"}
    assert rows(desk) == [
        {"number": 2, "cells": ["A", "P2", "Open"], "state": "used", "originals": {"1": "P1"}},
        {"number": 3, "cells": ["B", "P2", "Held"], "state": "unused"},
        {"number": 4, "cells": ["C", "P1", "Open"], "state": "left-out"},
        {"number": 6, "cells": ["Printed by: planning", "", ""], "state": "no-data"},
        {"number": 7, "cells": ["R", "P1", ""], "state": "used", "added": 0},
    ]


def test_every_bad_cell_is_marked_however_many_there_are(client):
    desk = Desk(client, "job,duration\n" + "".join(f"J{n},x\n" for n in range(300)))
    assert [list(row["faults"]) for row in rows(desk)] == [["1"]] * 300
    assert desk.view["account"]["tables"][0]["bad_cells"] == 300


def test_of_too_many_rows_the_faulty_and_the_used_are_sent(client, monkeypatch):
    monkeypatch.setattr(grid_rows, "MOST_ROWS", 2)
    desk = Desk(client, "job,duration,Line\nA,1,x\nB,1,y\nC,1,y\nD,soon,y\n", where="Line=y")
    assert [row["cells"][0] for row in rows(desk)] == ["B", "D"]
    assert desk.get("/tables/0/rows").json()["count"] == 4


@pytest.mark.parametrize("table", [1, -1])
def test_a_table_that_is_not_there_is_refused(client, table):
    assert Desk(client).get(f"/tables/{table}/rows").status_code == 404


def test_a_row_with_too_many_cells_is_marked_and_can_be_left_out(client):
    desk = Desk(client, "job,duration,Buyer\nA,1,Acme\nB,1,Acme, Inc.\nC,1,Bolt\n")
    assert "The row has 4 cells" in rows(desk)[1]["faults"]["0"]
    assert change(desk, left_out=[{**OF_LIST, "row": 3}])["contents"]["jobs"] == 2


def test_a_total_is_no_order_even_if_the_rows_above_it_are_changed(client):
    desk = Desk(client, "job,duration\nA,1\nB,2\nC,3\nTotal,6\n")
    account = change(
        desk,
        corrections=[{**OF_LIST, "row": 2, "column": 2, "text": "9"}],
        left_out=[{**OF_LIST, "row": 3}],
        added=[{**OF_LIST, "cells": ["R", "4"]}],
    )
    assert (times(account), account["contents"]["jobs"]) == ({"A": "9", "C": "3", "R": "4"}, 3)


def test_changes_to_both_tables_reach_the_plan_and_the_downloaded_plant(client):
    desk = with_parts(client, parts=PARTS + "P1,3\n")
    change(
        desk,
        corrections=[{**OF_PARTS, "row": 3, "column": 2, "text": "6"}],
        left_out=[{**OF_PARTS, "row": 2}, {**OF_LIST, "row": 4}],
        added=[{**OF_PARTS, "cells": ["P3", "4"]}, {**OF_LIST, "cells": ["R", "P3"]}],
    )
    assert desk.planned(capacity=3, objective="makespan").batches() == [["A", "B", "R"]]
    tomorrow = Desk(client, "Order,Part\nD,P1\nE,P2\nF,P3\n")
    view = tomorrow.put_file("/plant", "shop.xlsx", desk.get("/plant.xlsx").content)
    assert times(view["account"]) == {"D": "3", "E": "6", "F": "4"}


def test_a_correction_follows_its_part_into_a_new_part_master_and_goes_with_it(client):
    desk = with_parts(client)
    change(
        desk, corrections=[{**OF_PARTS, "row": 2, "column": 2, "text": "7"}], columns=["Duration=duration"]
    )
    view = desk.put_file("/part-masters", "parts.csv", "Part,Duration\nP2,5\nP1,2\n")
    assert times(view["account"]) == {"A": "7", "B": "5", "C": "7"}
    view = client.delete(f"{desk.url}/part-masters", params={"name": "parts.csv"}).json()
    assert (view["hints"]["corrections"], view["hints"]["columns"]) == ([], [])
    assert len(view["account"]["lapsed"]) == 2


@pytest.mark.parametrize(
    ("newer", "masters", "time"),
    [
        ("Part,Duration\nP2,6\nP1,2\nP3,1\n", ["week 2.csv"], "6"),
        ("Part,Duration\nP3,1\n", ["parts.csv", "week 2.csv"], "5"),
        ("Part,Recipe\nP1,R\nP2,S\n", ["parts.csv", "week 2.csv"], "5"),
    ],
)
def test_only_a_newer_edition_of_a_part_master_takes_its_place(client, newer, masters, time):
    desk = with_parts(client)
    change(desk, corrections=[{**OF_PARTS, "row": 2, "column": 2, "text": "7"}])
    view = desk.put_file("/part-masters", "week 2.csv", newer)
    assert (view["part_masters"], times(view["account"])) == (masters, {"A": "7", "B": time, "C": "7"})
    assert view["account"]["lapsed"] == ["week 2.csv takes the place of parts.csv."] * (len(masters) == 1)


@pytest.mark.parametrize(("sizes", "asked"), [("SML", ["Size"]), ("SM1", []), (["#REF!"] * 3, [])])
def test_a_column_that_fails_in_every_row_is_asked_for_its_meaning(client, sizes, asked):
    desk = Desk(client, "job,duration,Size\n" + "".join(f"J{n},1,{size}\n" for n, size in enumerate(sizes)))
    assert [point["column"] for point in desk.view["account"]["open_points"]] == asked


def test_recipes_without_a_time_are_asked_for_together(client):
    jobs = [["job", "recipe"], ["A", "Known"], ["B", "New"], ["C", "Blank"], ["D", "New"]]
    desk = Desk(client, workbook(Jobs=jobs, Recipes=[["recipe", "duration"], ["Known", 1], ["Blank"]]))
    [point] = desk.view["account"]["open_points"]
    assert (point["text"], point["controls"]) == ('Your plant has no time for "New", "Blank".', ["recipes"])


@pytest.mark.parametrize(
    ("content", "is_master"),
    [
        ((EXPORT / "parts.csv").read_bytes(), True),
        (workbook(Sheet1=[["Material", "Recipe"], ["P1", "R"]], Sheet2=[]), True),
        ((EXPORT / "orders.csv").read_bytes(), False),
        ("Part,Duration,Due date\nP1,2,5\n", False),
        ('{"jobs": []}', False),
        (b"PK\x03\x04", False),
        (b"", False),
    ],
    ids=["csv", "workbook", "export", "due dates", "json", "damaged", "empty"],
)
def test_a_part_master_is_told_from_a_job_list(client, content, is_master):
    assert client.post("/api/file-kind", content=content).json()["is_part_master"] == is_master


def test_finished_orders_are_asked_about_before_their_cells_are_mended(client):
    desk = Desk(client, "job,duration,Status\nA,1,Open\nB,,Done\nC,2,Cancelled\n")
    [point] = desk.view["account"]["open_points"]
    assert desk.choose(point, "It does not matter")["account"]["open_points"] == []
    assert times(answer(desk, "Leave out rows: Status = Done,Cancelled")) == {"A": "1"}


def test_a_bare_export_is_asked_for_its_work_centre_and_its_times(client):
    points = Desk(client, (EXPORT / "orders.csv").read_bytes()).view["account"]["open_points"]
    assert [(point["controls"][0], point["column"]) for point in points] == [
        ("rows", "Work centre"),
        ("part-master", None),
    ]


def test_orders_whose_part_is_missing_are_left_out_with_one_answer(client):
    desk = with_parts(client, parts="Part,Duration\nP2,5\n")
    assert times(answer(desk, "Leave these orders out")) == {"B": "5"}


def test_a_missing_part_is_added_once_and_then_needs_its_time(client):
    desk = with_parts(client, parts="Part,Duration\nP2,5\n")
    answer(desk, "Add them to the part master")
    [added] = [row for row in rows(desk, 1) if "added" in row]
    assert (added["cells"], list(added["faults"])) == (["P1", ""], ["1"])


def test_the_planner_says_which_sheet_is_the_part_master(client):
    old, new = ([["Part", "Duration"], ["P1", time], ["P2", time]] for time in (1, 2))
    desk = with_parts(client, parts=workbook(Old=old, New=new))
    assert times(answer(desk, "New"))["A"] == "2"


WARNED = {
    "finished and cancelled": "job,duration,Status\nA,1,Open\nB,1,Done\n",
    "work centres": "job,duration,Work centre\nA,1,HT\nB,1,SAW\n",
    "limit a load": "job,duration,Net wt\nA,1,20\nB,1,30\n",
    "keep to this time": "job,duration,Max queue time\nA,1,2\n",
    "keep this rule": "job,duration,Pcs per rack\nA,1,2\n",
    "hold rules": workbook(Jobs=[["job", "duration"], ["A", 1]], Tooling=[["Rack", "Count"], ["R", 1]]),
    "due date": "job,duration,Finish date\nA,1,2027-01-05\n",
}


@pytest.mark.parametrize("words", WARNED)
def test_a_warning_is_a_question_that_each_of_its_answers_settles(client, words):
    desk = Desk(client, WARNED[words])
    [point] = desk.view["account"]["open_points"]
    assert words in point["question"] and "--" not in point["text"] and "Accept" not in point["text"]
    assert desk.view["account"]["needs_planner"] and not point["blocks"]
    for choice in point["choices"]:
        account = desk.choose(point, choice["label"])["account"]
        assert point["question"] not in [other["question"] for other in account["open_points"]]
    assert not account["needs_planner"]
