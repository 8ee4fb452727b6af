from datetime import datetime

import pytest

from ovenplan import InputError
from tests.files.helpers import MONDAY, column, load, read, refusal, upload, workbook

ROUTING = "Job,Op,Work centre,Hours\n501,0010,SAW,1\n501,0020,HT-1,6\n502,0010,SAW,TBA\n502,0020,ht-1 ,5\n"


@pytest.mark.parametrize(
    "where",
    [
        "Work centre=HT-1",
        ["work center = ht-1, HT-9"],
        ["Work centre=HT-9", "Work centre=HT-1"],
        {"Work centre": "HT-1"},
        {"Work centre": ["HT-1", "HT-9"]},
        {"Op": 20},
        "#3=HT-1",
    ],
)
def test_where_keeps_the_rows_with_its_values_and_judges_no_others(where):
    assert column(ROUTING, "duration", where=where) == [6, 5]


def test_skip_leaves_rows_out_and_counts_them():
    reading = load(ROUTING, skip="Work centre=saw")
    assert [job.duration for job in reading.problem.jobs] == [6, 5]
    assert '--skip "Work centre=saw" leaves out 2 of 4 rows.' in reading.notes


def test_a_row_must_pass_every_filter():
    assert column(ROUTING, "name", where=["Op=20", "Job=501,502"], skip="Hours=6") == ["502"]


def test_a_filter_that_leaves_no_row_says_which_values_there_are():
    (cell,) = refusal(ROUTING, where="Work centre=Oven").cells
    assert cell.message == '--where "Work centre=Oven" leaves no row. The column holds "SAW", "HT-1", "ht-1".'


def test_a_filter_on_a_missing_column_is_the_only_complaint():
    (cell,) = refusal(ROUTING, where="Resource=HT-1").cells
    assert 'There is no column "Resource"' in cell.message


def test_a_value_that_no_row_has_today_is_no_warning():
    assert not read("job,duration,Status\nA,1,Open\n", skip="Status=done,cancelled").warnings


def test_a_value_that_is_nearly_there_is_a_warning():
    (warning,) = read("job,duration,Line\nA,1,HT-1\nB,1,HT-2\n", where="Line=HT-1,HT2").warnings.values()
    assert 'No row has "HT2" under "Line", but some have "HT-2"' in warning


def test_one_of_saps_status_codes_finds_its_row():
    rows = "job,duration,System Status\nA,1,REL  CNF  TECO\nB,1,REL  PCNF\nC,1,CRTD\n"
    assert column(rows, "name", skip="System Status=cnf") == ["B", "C"]


def test_a_word_of_any_other_status_does_not():
    assert column("job,duration,Status\nA,1,NOT DONE\nB,1,DONE\n", "name", skip="Status=done") == ["A"]


@pytest.mark.parametrize(
    "where", ["Customer=Acme, Inc.", 'Customer="Acme, Inc."', {"Customer": ["Acme, Inc."]}]
)
def test_a_value_may_hold_a_comma(where):
    assert column('job,duration,Customer\nA,1,"Acme, Inc."\nB,1,Zed\n', "name", where=where) == ["A"]


def test_nothing_after_the_equals_sign_means_an_empty_cell():
    assert column("job,duration,Shipped on\nA,1,Monday\nB,1,\n", "name", where="Shipped on=") == ["B"]


def test_a_header_may_hold_saps_equals_sign():
    assert column("job,duration,Unit (=GMEIN)\nA,1,PC\nB,1,KG\n", "name", where="Unit (=GMEIN)=PC") == ["A"]


def test_a_total_of_all_rows_is_still_known_after_filtering():
    assert column("job,duration,Line\nA,1,x\nB,2,y\nTotal,3,\n", "name", skip="Line=y") == ["A"]


def test_a_number_cell_matches_its_text():
    data = workbook(Jobs=[["job", "duration", "Plant"], ["A", 1, 1000], ["B", 1, 2000]])
    assert column(data, "name", where="Plant=1000") == ["A"]


@pytest.mark.parametrize("options", [{"where": "Status"}, {"skip": 5}, {"set": "duration="}, {"on": "=x"}])
def test_an_option_without_both_halves_shows_its_form(options):
    with pytest.raises(InputError, match="such as --"):
        read(ROUTING, **options)


def test_a_whole_problem_takes_no_filter():
    with pytest.raises(InputError, match="--where is only for tables"):
        read('{"jobs": [{"name": "A", "duration": 1}]}', where="name=A")


def test_set_gives_a_column_that_is_absent():
    assert column("Order,Qty\nA,1\nB,2\n", "duration", set="duration=48h") == [48, 48]


def test_set_fills_only_the_empty_cells():
    assert column("job,Duration (min)\nA,30\nB,\nC,-\n", "duration", set={"duration": "2h"}) == [30, 120, 120]


def test_a_bad_value_of_set_is_one_message_that_names_the_option():
    (cell,) = refusal("Order,Qty\nA,1\nB,2\n", set="duration=long").cells
    assert str(cell).startswith('--set "duration=long": "long" is not a number')


def test_set_lists_the_meanings_that_it_takes():
    with pytest.raises(InputError, match=r'cannot give "colour".*duration, due'):
        read(ROUTING, set="colour=red")


@pytest.mark.parametrize(
    "rows",
    [
        "Order,Part\nA,x\nB,y\nTotal,\n\nPrinted on 4 January,\n",
        "Order,Part\n--------,------\nWork centre: HT-1,\nA,x\nB,y\n",
        "Reference,Product,Quantity\nConfirmed (2),,8\nA,x,5\nB,y,3\n",
        "Order,Part,Qty\nA,x,2\n,,2\nB,y,1\n,,1\n,,3\n",
    ],
)
def test_set_makes_no_job_of_a_total_or_a_remark(rows):
    assert column(rows, "name", set="duration=1h") == ["A", "B"]


def test_a_date_cell_is_found_by_its_day():
    rows = [["job", "duration", "Booked"], ["A", 1, datetime(2027, 3, 2)], ["B", 1, datetime(2027, 3, 3)]]
    assert column(workbook(Jobs=rows), "name", where="Booked=2027-03-03") == ["B"]


def test_filters_on_one_header_add_up_whatever_its_case():
    assert column("job,duration,WC\nA,1,x\nB,1,y\nC,1,z\n", "name", where=["WC=x", "wc=y"]) == ["A", "B"]


@pytest.mark.parametrize("row", ["Skip,Status=Done,Void", 'skip,"""Status=Done,Void"""'])
def test_a_filter_in_the_settings_may_be_typed_as_in_a_command(row):
    plant = upload(f"Setting,Value\n{row}\n", "settings.csv")
    assert column("job,duration,Status\nA,1,Done\nB,1,Void\nC,1,\n", "name", plant=plant) == ["C"]


@pytest.mark.parametrize(
    ("row", "due"), [("dayfirst,yes", 42), ("Month first,no", 42), ("monthfirst,yes", -606)]
)
def test_the_order_of_dates_is_a_setting_by_its_options_name(row, due):
    plant = upload(f"Setting,Value\n{row}\n", "settings.csv")
    assert column("Hours,Due\n1,02/03/2027\n", "due", plant=plant, start=MONDAY) == [due]
