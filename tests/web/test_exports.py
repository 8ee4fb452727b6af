import pytest

from ovenplan import files
from tests.web.helpers import EXPORT, Desk, workbook

ORDERS = "Order,Part,Status\nA,P1,Open\nB,P2,Done\nC,P1,Open\n"
PARTS = "Part,Duration\nP1,2\nP2,5\n"
SETTINGS = [["Setting", "Value"], ["Capacity", 3]]


def with_parts(client, parts=PARTS, **query):
    desk = Desk(client, ORDERS, **query)
    desk.put_file("/part-masters", "parts.csv", parts)
    return desk


def test_a_column_offers_its_values_with_their_rows(client):
    [table] = Desk(client, ORDERS).view["account"]["tables"]
    assert table["columns"][2]["values"] == [["Open", 2], ["Done", 1]]


def test_advice_for_many_cells_is_given_once_and_names_no_flag(client):
    desk = Desk(client, (EXPORT / "orders.csv").read_bytes())
    assert desk.get().text.count("“Keep only rows” (Work centre)") == 1
    assert "--" not in desk.get().text


def test_a_part_master_gives_the_times_until_it_is_removed(client):
    desk = with_parts(client)
    assert desk.view["account"]["contents"]["first_jobs"][1]["Time in the oven"] == "5"
    view = client.delete(f"{desk.url}/part-masters", params={"name": "parts.csv"}).json()
    assert (view["part_masters"], view["account"]["contents"]) == ([], None)


def test_a_part_master_replaces_the_one_of_its_name(client):
    view = with_parts(client).put_file("/part-masters", "parts.csv", PARTS.replace("5", "7"))
    assert view["account"]["contents"]["first_jobs"][1]["Time in the oven"] == "7"


def test_a_bad_cell_of_a_part_master_with_the_list_s_name_is_not_taken_for_the_list_s(client):
    view = Desk(client, ORDERS).put_file("/part-masters", "jobs.csv", PARTS.replace("5", "soon"))
    marked = [(t["correctable"], any(row["faults"] for row in t["rows"])) for t in view["account"]["tables"]]
    assert marked == [(True, False), (False, True)]


def test_a_warning_s_remedy_leaves_the_finished_order_out(client):
    desk = with_parts(client)
    [warning] = desk.view["account"]["warnings"]
    account = desk.choose(warning, "Leave out rows: Status = Done")["account"]
    assert (account["contents"]["jobs"], account["warnings"]) == (2, [])


def test_an_importance_is_not_called_a_mass_before_the_capacity_is_known(client):
    assert Desk(client, "job,duration,due,weight\nA,1,1,20\nB,1,1,30\n").view["account"]["warnings"] == []


def test_an_accepted_warning_leaves_the_plan_standing_and_stays_accepted_after_undo(client):
    desk = with_parts(client).planned(objective="makespan")
    [warning] = desk.do("/pin", batch=1, pinned=True)["plan"]["warnings"]
    plan = desk.choose(warning, "Accept")["plan"]
    assert (plan["warnings"], plan["outdated"], plan["pinned"]) == ([], False, [1])
    desk.do("/undo")
    assert desk.get("/plan.json").json()["warnings"] == []


def test_a_column_that_keeps_loads_apart_joins_the_recipe(client):
    desk = Desk(client, "job,duration,due,recipe,Temp\nA,1,1,R,850\nB,1,1,R,900\n").planned()
    [warning] = desk.get().json()["plan"]["warnings"]
    jobs = desk.choose(warning, 'Read "Temp" as “Recipe”')["account"]["contents"]["first_jobs"]
    assert [job["Recipe"] for job in jobs] == ["R / 850", "R / 900"]


def test_a_comparison_shows_the_warnings_with_the_page_s_controls(client):
    view = with_parts(client).do("/compare", capacities=[2], objectives=["makespan"])
    assert "use “Leave out rows” (Status = Done).</li>" in view["comparison"]["html"]


def test_the_downloaded_plant_is_all_that_tomorrow_s_list_needs(client):
    today = with_parts(client, accept="Status", skip="Order=C").planned(
        capacity=3, ovens=2, objective="makespan"
    )
    tomorrow = Desk(client, "Order,Part,Status\nC,P1,Open\nD,P2,Done\n")
    account = tomorrow.put_file("/plant", "shop.xlsx", today.get("/plant.xlsx").content)["account"]
    assert [oven["capacity"] for oven in account["contents"]["ovens"]] == ["3", "3"]
    assert (account["warnings"], account["contents"]["objective"]) == ([], "makespan")
    assert tomorrow.planned(capacity=None).batches() == [["D"]]


def test_a_plan_is_outdated_by_another_part_master(client):
    desk = with_parts(client).planned(objective="makespan")
    assert desk.put_file("/part-masters", "parts.csv", PARTS.replace("5", "7"))["plan"]["outdated"]


def test_a_plant_s_setting_opens_no_file(client, tmp_path):
    (parts := tmp_path / "parts.csv").write_text(PARTS)
    plant = workbook(Settings=[*SETTINGS, ["Lookup", str(parts)]])
    [fault] = Desk(client, ORDERS).put_file("/plant", str(tmp_path / "shop.xlsx"), plant)["account"]["faults"]
    assert "There is no sheet" in fault


@pytest.mark.parametrize("route", ["/plant", "/part-masters"])
@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"PK\x03\x04", b"a,b\n1,2\n"])
def test_a_file_of_another_kind_beside_the_list_gets_an_explanation(client, route, content):
    assert Desk(client, ORDERS).put_file(route, "other", content)["account"]["faults"]


@pytest.mark.parametrize(
    ("content", "is_plant"),
    [
        (workbook(Settings=SETTINGS, Parts=[["Part", "Duration"], ["P1", 2]]), True),
        (workbook(Ovens=[["Oven", "Capacity"], ["F1", 2]]), True),
        (workbook(Settings=SETTINGS, Monday=[["Order", "Duration"], ["A", 2]]), False),
        (files.example("heat-treatment")[0].data, False),
        (PARTS, False),
        (b"PK\x03\x04", False),
    ],
    ids=["saved", "ovens", "with a list", "example", "csv", "damaged"],
)
def test_a_plant_is_told_from_a_job_list(client, content, is_plant):
    assert client.post("/api/file-kind", content=content).json()["is_plant"] == is_plant
