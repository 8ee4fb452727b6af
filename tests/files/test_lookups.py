from fractions import Fraction

import pandas as pd
import pytest

from ovenplan import InputError, Job, files
from tests.files.helpers import column, load, read, refusal, upload, workbook

ORDERS = "Order,Part\nW1,P-07\nW2,P-11\n"
PARTS = "Part,Cycle time (h)\nP-07,6\nP-11,4\n"


def master(text=PARTS, name="parts.csv"):
    return upload(text, name)


def test_a_look_ups_columns_count_as_the_lists():
    parts = master("Parts, as of May\nPart,Name,Cycle time (h),Piece size\nP-07,Gear,6,2\nP-11,Pin,4,1\n")
    assert read(ORDERS, lookup=parts).jobs[0] == Job("W1", 6, size=2, extra={"Part": "P-07", "Name": "Gear"})


@pytest.mark.parametrize(
    ("ours", "theirs"), [("p-07 ", "P-07"), ("000123", 123), ("123.0", "0123"), ("A 1", "A1")]
)
def test_a_key_is_found_however_it_is_spelled(ours, theirs):
    parts = master(workbook(Parts=[["Part", "Hours"], [theirs, 6]]), "parts.xlsx")
    assert column(f"Order,Part\nW1,{ours}\n", "duration", lookup=parts) == [6]


def test_keys_that_differ_only_in_zeros_stay_apart_where_the_look_up_has_both():
    assert column("Order,Part\nA,07\nB,7\n", "duration", lookup=master("Part,Hours\n7,1\n07,2\n")) == [2, 1]


@pytest.mark.parametrize(("header", "own"), [("Cycle time (h)", "1.5"), ("Duration (min)", "90")])
def test_the_lists_own_filled_cells_win(header, own):
    rows = f"Order,Part,{header}\nW1,P-07,{own}\nW2,P-11,\n"
    assert column(rows, "duration", lookup=master(), unit="h") == [Fraction(3, 2), 4]


def test_a_look_ups_bare_number_does_not_take_the_unit_of_the_lists_header():
    rows, parts = "Order,Part,Duration (min)\nW1,P-07,\n", master("Part,Cycle time\nP-07,6\n")
    assert [question.option for question in refusal(rows, lookup=parts).questions] == ["unit"]


def test_the_lists_own_recipe_wins_too():
    parts = master("Part,Recipe,Hours\nP-07,Harden,6\n")
    assert column("Order,Part,Recipe\nA,P-07,Anneal\nB,P-07,\n", "recipe", lookup=parts) == [
        "Anneal",
        "Harden",
    ]


def test_a_shared_description_or_status_is_no_key():
    parts = master("Part,Description,Status,Hours\nP-07,Gear z=20,Active,6\n")
    assert column("Order,Part,Description,Status\nA,P-07,Gear,Open\n", "duration", lookup=parts) == [6]


def test_all_other_shared_headers_are_the_key():
    parts = master("Part,Rev,Hours\nP-07,A,6\nP-07,B,8\n")
    assert column("Order,Part,Rev\nW1,P-07,B\n", "duration", lookup=parts) == [8]
    assert '"P-07" with Rev "C" is not in parts.csv' in str(
        refusal("Order,Part,Rev\nW1,P-07,C\n", lookup=parts)
    )


@pytest.mark.parametrize(
    "on", ["Part=Item code", {"Part": "Item code"}, ["part = item code"], "Item code=Part"]
)
def test_on_names_the_columns_to_join(on):
    assert column(ORDERS, "duration", lookup=master(PARTS.replace("Part", "Item code")), on=on) == [6, 4]


def test_without_a_shared_header_the_columns_whose_values_match_are_offered():
    options = files.ReadOptions(capacity=3, lookup=master(PARTS.replace("Part", "Item code")))
    ((choice,),) = (question.choices for question in refusal(ORDERS, lookup=options.lookup).questions)
    assert choice.flag == '--on "Part=Item code"'
    assert files.load(upload(ORDERS), options.answered(choice)).problem.jobs[0].duration == 6


def test_a_key_that_is_the_look_ups_recipe_is_the_jobs_recipe():
    cycles = master("Recipe,Hours\nHarden,4\n")
    assert column("Order,Code\nA,harden\n", "recipe", lookup=cycles, on="Code=Recipe") == ["Harden"]


def test_look_ups_form_a_chain():
    chain = [master("Part,Steel\nP-07,C45\nP-11,C60\n"), master("Steel,Hours\nC45,2\nC60,3\n", "steels.csv")]
    assert column(ORDERS, "duration", lookup=chain) == [2, 3]


def test_two_look_ups_may_each_have_an_id():
    both = [master("ID,Hours\n1,6\n"), master("ID,Importance\n2,5\n", "customers.csv")]
    (job,) = read("Order,Part,Customer\nA,1,2\n", lookup=both, on=["Part=ID", "Customer=ID"]).jobs
    assert (job.duration, job.weight) == (6, 5)


def test_parts_that_the_look_up_lacks_are_one_message_about_the_lists_rows():
    error = refusal(ORDERS + "W3,P-98\nW4,P-99\n", lookup=master())
    assert (
        str(error) == 'jobs.csv, row 4, column "Part": "P-98" is not in parts.csv. Likewise row 5 ("P-99").'
    )


def test_a_row_that_needs_nothing_from_the_look_up_need_not_be_in_it():
    problem = read("Order,Part,Cycle time (h)\nA,P-99,2\n", lookup=master())
    assert (problem.jobs[0].duration, problem.warnings) == (2, {})


def test_set_serves_a_missing_part_with_a_warning():
    problem = read("Order,Part\nA,P-99\n", lookup=master(), set="duration=9h")
    assert problem.jobs[0].duration == 9
    assert '"P-99" is not in parts.csv' in problem.warnings["missing Part"]


def test_rows_that_repeat_a_part_and_agree_are_one():
    assert column(ORDERS, "duration", lookup=master(PARTS + "P-07,6.0\n")) == [6, 4]


def test_rows_that_disagree_are_both_named():
    (cell,) = refusal(ORDERS, lookup=master(PARTS + "P-07,8\n")).cells
    assert str(cell).startswith(
        'parts.csv, row 4, column "Cycle time (h)": "P-07" has "8" here, but "6" in row 2'
    )


def test_rows_that_the_list_does_not_use_are_not_judged():
    assert column(ORDERS, "duration", lookup=master(PARTS + "P-50,soon\nP-50,8,9\n")) == [6, 4]


@pytest.mark.parametrize(("cell", "words"), [("soon", '"soon" is not a number'), ("", "no duration")])
def test_a_bad_cell_is_reported_once_in_the_look_ups_own_row(cell, words):
    (bad,) = refusal(ORDERS + "W3,P-11\n", lookup=master(PARTS.replace("4", cell))).cells
    assert (bad.place.file, bad.place.row, bad.place.column) == ("parts.csv", 3, 2)
    assert words in bad.message


def test_a_filter_on_a_look_ups_column_chooses_its_row_and_the_orders():
    routings = master("Part,Work centre,Hours\nP-07,SAW,1\nP-07,HT,6\nP-11,SAW,2\n")
    (job,) = read(ORDERS, lookup=routings, where="Work centre=HT").jobs
    assert (job.name, job.duration) == ("W1", 6)


def test_each_table_has_its_own_decimal_mark():
    parts = master("Part;Hours\nP-07;1,250\nP-11;2,5\n")
    problem = read("Order,Part,Size\nA,P-07,1.5\nB,P-11,1.125\n", lookup=parts)
    assert (problem.jobs[0].duration, problem.jobs[1].size) == (Fraction(5, 4), Fraction(9, 8))


def test_a_parts_weight_is_never_taken_for_importance():
    (question,) = refusal(ORDERS, lookup=master("Part,Hours,Weight\nP-07,6,2\nP-11,4,1\n")).questions
    assert question.choices[0].flag == '--column "Weight=size"'


def test_a_look_ups_times_that_are_never_used_are_a_warning():
    assert "was not used" in read("Order,Part,Hours\nA,P-07,1\n", lookup=master()).warnings["Cycle time (h)"]


def test_a_pandas_table_may_be_the_look_up():
    assert column(ORDERS, "duration", lookup=pd.DataFrame({"Part": ["P-07", "P-11"], "Hours": [6, 4]})) == [
        6,
        4,
    ]


BOOK = {
    "Parts": [["Part number", "Hours"], ["P-07", 6]],
    "Export": [["Order", "Part number"], ["W1", "P-07"]],
}


@pytest.mark.parametrize("lookup", ["Parts", "#parts", "{book}", "{book}#Parts"])
def test_the_look_up_may_be_a_sheet_beside_the_list(tmp_path, lookup):
    (book := tmp_path / "book.xlsx").write_bytes(workbook(**BOOK))
    (job,) = files.read(book, capacity=1, lookup=lookup.format(book=book)).jobs
    assert (job.name, job.duration) == ("W1", 6)


def test_two_sheets_that_suit_are_not_chosen_between():
    book = master(
        workbook(Old=[["Part", "Hours"], ["P-07", 1]], New=[["Part", "Hours"], ["P-07", 2]]), "m.xlsx"
    )
    with pytest.raises(InputError, match=r'any of "Old", "New".*--lookup "m\.xlsx#Old"'):
        read(ORDERS, lookup=book)


def test_an_uploaded_workbooks_settings_open_no_file(tmp_path):
    (parts := tmp_path / "parts.csv").write_text(PARTS)
    data = workbook(
        Jobs=[["Order", "Part"], ["A", "P-07"]], Settings=[["Setting", "Value"], ["Lookup", str(parts)]]
    )
    with pytest.raises(InputError, match="There is no sheet"):
        read(data)


def test_the_account_names_the_key_and_what_was_taken():
    lines = load(ORDERS, lookup=master()).lines()
    assert "Columns of parts.csv: Part → key, Cycle time (h) → duration (hours)." in lines


def test_a_data_frame_is_looked_up_in_data_frames():
    orders = pd.DataFrame({"Order": ["A"], "Item": [7]})
    parts = pd.DataFrame({"Part": ["007"], "Program": ["P"]})
    programs = pd.DataFrame({"Program": ["P"], "Hours": [5]})
    options = files.ReadOptions(capacity=1, lookup=[parts, programs], on=[["Item", "Part"]])
    assert files.load(orders, options).problem.jobs[0].duration == 5
    plant = upload(files.plant_workbook(orders, options), "plant.xlsx")
    assert files.read(orders, plant=plant).jobs[0].duration == 5


@pytest.mark.parametrize("key", ["20.50", "20,5", "020.500"])
def test_a_decimal_key_is_found_however_it_is_written(key):
    master = upload("Gauge;Hours\n20.5;4\n205;9\n", "parts.csv")
    assert column(f"Order;Gauge\nA;{key}\n", "duration", lookup=master) == [4]


def test_rows_may_disagree_where_the_list_has_its_own_value():
    master = upload("Part,Hours,Size\nP,6,2.5\nP,8,2.50\n", "parts.csv")
    (job,) = read("Order,Part,Hours\nA,P,3\n", lookup=master).jobs
    assert (job.duration, job.size) == (3, 2.5)
    assert '"P" has "8" here' in str(refusal("Order,Part,Hours\nA,P,3\nB,P,\n", lookup=master))


def test_an_on_that_joins_nothing_is_refused():
    master = upload("Part,Hours\nP,6\n", "parts.csv")
    error = refusal("Order,Part,Item,Code\nA,P,x,y\n", lookup=master, on="Item=Code")
    assert '--on "Item=Code" does not name one column of the list and one of a look-up' in str(error)
