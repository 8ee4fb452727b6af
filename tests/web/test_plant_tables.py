import io
from datetime import date, time

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ovenplan import files
from ovenplan.files.contents.number_formats import number_format
from ovenplan.files.tables.schema import TABLES
from ovenplan.web.plant.changes import with_table
from ovenplan.web.plant.guide import GUIDES, usual_columns
from ovenplan.web.plant.view import plant_view
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.plant import TableText
from ovenplan.web.schema.reading import Guidance
from tests.web.helpers import Desk, workbook

BARE = "Order,Recipe,Furnace,Due\nA,Anneal,F1,2027-03-05\nB,Harden,F1/F2,2027-03-05\nC,anneal,,2027-03-06\n"
START = "2027-03-01 06:00"


def tables(desk):
    return {table["role"]: table for table in desk.get("/plant/tables").json()["tables"]}


def put(desk, role, rows, headers=None):
    headers = headers or [column["header"] for column in tables(desk)[role]["columns"]]
    return desk.client.put(f"{desk.url}/plant/tables/{role}", json={"headers": headers, "rows": rows})


def problem_of(inputs):
    return files.load(inputs.job_list, inputs.options()).problem


def saved_again(inputs):
    """Every table, sent back just as the page got it."""
    for table in plant_view(inputs, None, None).tables:
        text = TableText(headers=[column.header for column in table.columns], rows=table.rows)
        inputs = with_table(inputs, table.role, text)
    return inputs


def test_a_list_without_times_is_planned_once_the_offered_rows_are_filled_in(client):
    desk = Desk(client, BARE, start=START)
    assert desk.view["account"]["contents"] is None
    offered = {role: [row[0] for row in t["offer"]["rows"]] for role, t in tables(desk).items() if t["offer"]}
    assert offered == {"ovens": ["F1", "F2"], "recipes": ["Anneal", "Harden"]}
    put(desk, "ovens", [["F1", "2"], ["F2", "1"]])
    put(desk, "recipes", [["Anneal"]])
    absent, empty = tables(desk)["recipes"]["faults"]
    assert 'no time in the oven for "Harden".' in absent["text"]
    assert (empty["row"], empty["column"]) == (0, 1)
    put(desk, "recipes", [["Anneal", "1.5"], ["Harden", "90 min"]])
    after = tables(desk)
    assert [table["offer"] for table in after.values()] == [None] * len(after)
    assert after["maintenance"]["columns"][0]["choices"] == ["F1", "F2"]
    assert sorted(desk.planned(capacity=None).batches()) == [["A", "C"], ["B"]]


def test_what_cannot_be_read_is_kept_and_marked_in_its_cell(client):
    desk = Desk(client, BARE)
    rows = [["F1", "=1+1", "", "", ""], [""] * 5, ["007", "1.50", "some", "<b>", ""]]
    assert put(desk, "ovens", rows).json()["account"]["contents"] is None
    ovens = tables(desk)["ovens"]
    assert ovens["rows"] == rows
    assert [(fault["row"], fault["column"]) for fault in ovens["faults"]] == [(0, 1), (2, 2)]
    sheet = openpyxl.load_workbook(io.BytesIO(desk.get("/plant-tables.xlsx").content))["Ovens"]
    assert (sheet["B2"].value, sheet["B2"].data_type) == ("=1+1", "s")


CELLS = st.text(max_size=4) | st.text("0123456789.,-:", max_size=20) | st.sampled_from(["Oven", "Total", " "])


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.lists(st.lists(CELLS, min_size=5, max_size=5), min_size=1, max_size=4))
@example([["_x000D_", "1.125", "0.0001", "<r>a</r>", "a\r\nb"], ["1e5", "9" * 16, "#N/A", "'a", "\t"]])
def test_any_text_comes_back_as_it_was_typed(rows):
    rows = [*rows, ["Last", "1", "", "", ""]]
    headers = [usual.header for usual in usual_columns("ovens").values()]
    inputs = Inputs(files.Upload("jobs.csv", BARE.encode()), Guidance())
    inputs = with_table(inputs, "ovens", TableText(headers=headers, rows=rows))
    assert plant_view(inputs, None, None).tables[0].rows == rows


@pytest.mark.parametrize(
    "code",
    ['"WO-"000-000', "0.0%", "[$€-407]#,##0.00", "[mm]:ss.0", "d mmm yy h:mm AM/PM", r"0\ \k\g", "0.0E+00"],
)
def test_a_number_format_is_written_as_it_was_read(code):
    assert number_format(number_format(code).code).parts == number_format(code).parts != ()


def test_every_example_on_the_page_is_read():
    jobs = b"Job,Route,Recipe,Height,Thickness,Due\nA,Gear,,1,1,2027-03-05\nB,,Anneal,1,1,2027-03-05\n"
    inputs = Inputs(files.Upload("jobs.csv", jobs), Guidance(start=START))
    for role, guide in GUIDES.items():
        assert {*usual_columns(role)} == {*TABLES[role]} - {"unit"}
        headers = [usual.header for usual in usual_columns(role).values()]
        inputs = with_table(inputs, role, TableText(headers=headers, rows=[*map(list, guide.example)]))
    read = {table.role for table in files.load(inputs.job_list, inputs.options()).tables}
    assert read == {"jobs", *(role for role, guide in GUIDES.items() if guide.example)}


@pytest.mark.parametrize("name", ["heat-treatment", "harden-and-temper"])
def test_tables_beside_the_list_give_the_same_problem_once_they_are_the_plants(name):
    inputs = Inputs(files.example(name)[0], Guidance())
    assert problem_of(saved_again(inputs)) == problem_of(inputs)


def test_titles_own_columns_and_number_formats_outlast_an_edit():
    book = openpyxl.load_workbook(
        io.BytesIO(
            workbook(
                Jobs=[["Job", "Recipe", "Due"], ["A", "007", "2027-03-05"]],
                Ovens=[["Our ovens"], [], ["Maker", "Max load", "Furnace"], ["Own make", 1.125, "F1"]],
                Recipes=[["Recipe", "Time", "Max time"], [7, 90, time(4, 30)]],
                Holidays=[["Date"], [date(2027, 3, 3)]],
            )
        )
    )
    formats = {"Recipes A2": "000", "Recipes B2": '0 "min"', "Recipes C2": "[h]:mm", "Holidays A2": "d-mmm"}
    for place, code in formats.items():
        book[place.split()[0]][place.split()[1]].number_format = code
    book.save(stream := io.BytesIO())
    inputs = Inputs(files.Upload("shop.xlsx", stream.getvalue()), Guidance(start=START))
    after = saved_again(inputs)
    assert problem_of(after) == problem_of(inputs)
    shown = {table.role: table for table in plant_view(after, None, None).tables}
    assert shown["holidays"].rows[0][0] == "2027-03-03"
    assert shown["ovens"].first_row == 4
    saved = openpyxl.load_workbook(io.BytesIO(after.plant.data))
    assert [*saved["Ovens"].values][::3] == [("Our ovens", None, None), ("Own make", 1.125, "F1")]
    assert [cell.value for cell in saved["Recipes"][2]][:2] == [7, 90]


def test_a_table_beside_the_list_can_be_emptied():
    inputs = Inputs(files.example("heat-treatment")[0], Guidance())
    emptied = with_table(inputs, "changeovers", TableText(headers=["From", "To"], rows=[]))
    assert problem_of(inputs).changeovers
    assert not problem_of(emptied).changeovers


def test_a_table_of_ovens_takes_the_place_of_a_number_and_a_capacity(client):
    first = Desk(client).planned(ovens=2)
    saved = Desk(client)
    saved.put_file("/plant", "shop.xlsx", first.get("/plant.xlsx").content)
    for desk in first, saved:
        assert [row[:2] for row in tables(desk)["ovens"]["offer"]["rows"]] == [["1", "2"], ["2", "2"]]
        view = put(desk, "ovens", [["Big", "9"]]).json()
        assert (view["settings"]["capacity"], view["settings"]["ovens"]) == (None, None)
        again = Desk(client).put_file("/plant", "again.xlsx", desk.get("/plant.xlsx").content)
        assert again["account"]["contents"]["ovens"] == [{"name": "Big", "capacity": "9"}]


def test_what_is_no_table_of_a_plant_is_refused(client):
    desk = Desk(client)
    assert put(desk, "jobs", [], ["Job"]).status_code == 404
    assert "more cells" in put(desk, "ovens", [["F1", "2"]], ["Oven"]).json()["message"]
    assert "headers" in put(desk, "routes", [["a", "b"]], ["Colour", "Shape"]).json()["message"]
    assert desk.get().json()["plant"] is None
    desk.put_file("/plant", "torn.xlsx", b"PK\x03\x04 torn")
    assert "cannot be opened" in desk.get("/plant/tables").json()["other_faults"][0]
    assert put(desk, "ovens", [], ["Oven"]).status_code == 422
