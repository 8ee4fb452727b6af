"""What today's choices become for tomorrow's export."""

from dataclasses import replace

import pytest

from ovenplan import files
from ovenplan.web.reading.account import account_of
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.reading.next_list import hints_for_next_list, lasting
from ovenplan.web.schema.reading import Guidance
from tests.web.helpers import workbook

MONDAY = "Order,Duration,Customer,Status\nA,1,Acme,Open\nB,2,Bolt,Open\nC,3,Acme,Open\n"
PARTS = "Part,Duration\nP1,2\nP2,5\n"


def inputs(text, parts=None, name="orders.csv", **hints):
    content = text.encode() if isinstance(text, str) else text
    masters = (files.Upload("parts.csv", parts.encode()),) if parts else ()
    return Inputs(files.Upload(name, content), Guidance(**hints), None, masters)


def cell(row, column, text, **place):
    return {"sheet": None, "row": row, "column": column, "text": text, **place}


def rows(*numbers):
    return [{"sheet": None, "row": number} for number in numbers]


def next_day(earlier, text, parts=None, finished=()):
    """Tomorrow's inputs, their hints as a store would give them back; and the notes."""
    fresh = inputs(text, parts, name="tuesday")
    hints, notes = hints_for_next_list(earlier, fresh, finished)
    return replace(fresh, hints=Guidance.model_validate_json(hints.model_dump_json())), " ".join(notes)


def jobs(read):
    return files.load(read.job_list, read.options("9")).problem.jobs


def durations(read):
    return {job.name: job.duration for job in jobs(read)}


def test_only_the_plant_s_choices_last():
    of_one_file = {"start": "5", "corrections": [cell(2, 2, "4")], "left_out": rows(3)}
    assert lasting(Guidance(**of_one_file, columns=["#2=due"])) == Guidance()
    plants = {"unit": "h", "where": ["Line=1"], "accept": ["Temp"], "columns": ["Soak=duration"]}
    assert lasting(Guidance(**of_one_file, **plants)) == Guidance(**plants)


def test_the_start_never_carries_over():
    assert next_day(inputs(MONDAY, start="5", unit="h"), MONDAY)[0].hints == Guidance(unit="h")


def test_changes_follow_the_order_and_the_header():
    monday = inputs(MONDAY, corrections=[cell(2, 2, "7")], left_out=rows(3))
    tuesday, notes = next_day(monday, "Status,Order,Duration\nOpen,D,1\nOpen,C,3\nOpen,B,2\nOpen,A,1.0\n")
    assert durations(tuesday) == {"D": 1, "C": 3, "A": 7}
    assert notes == 'Still left out, as you chose: "B".'


def test_a_correction_lapses_once_the_export_s_cell_has_changed():
    tuesday, notes = next_day(inputs(MONDAY, corrections=[cell(2, 2, "7")]), MONDAY.replace("A,1", "A,4"))
    assert durations(tuesday)["A"] == 4
    assert 'for "A" ("7") is dropped: the file had "1", and now has "4"' in notes


@pytest.mark.parametrize(
    ("row", "is_back"), [("B,5,Bolt,Open", True), ("B,2,Bolt,Released", True), ("B,2,Bolt Ltd,Open", False)]
)
def test_an_order_comes_back_when_what_matters_in_its_row_has_changed(row, is_back):
    tuesday, notes = next_day(inputs(MONDAY, left_out=rows(3)), MONDAY.replace("B,2,Bolt,Open", row))
    assert ("B" in durations(tuesday), "no longer left out" in notes) == (is_back, is_back)


def test_a_correction_finds_its_row_among_an_order_s_operations():
    header = "Order,Work centre,Duration,Note\n"
    monday = inputs(header + "A,SAW,1,\nA,HT,1,\n", where=["Work centre=HT"], corrections=[cell(3, 3, "7")])
    assert durations(next_day(monday, header + "A,HT,1,x\nA,GRIND,1,\n")[0]) == {"A": 7}


def test_a_repeated_row_that_was_left_out_does_not_take_the_order_with_it():
    monday = inputs("Order,Duration\nA,1\nA,1\n", left_out=rows(3))
    assert durations(next_day(monday, "Order,Duration\nB,2\nA,1\n")[0]) == {"B": 2, "A": 1}


def test_an_order_is_left_out_with_the_steps_that_it_has_gained():
    text = "job,step,duration\nA,1,1\nA,2,1\nB,1,1\nB,2,1\n"
    tuesday, _ = next_day(inputs(text, left_out=rows(2, 3)), text + "A,3,1\n")
    assert [job.name for job in jobs(tuesday)] == ["B"]


def test_rows_without_names_are_known_by_all_their_cells():
    monday = inputs("duration,due\n1,5\n2,6\n", corrections=[cell(3, 1, "7")])
    assert durations(next_day(monday, "duration,due\n2,6\n2,9\n")[0]) == {"1": 7, "2": 2}


@pytest.mark.parametrize(
    ("row", "finished", "duration", "note"),
    [("", (), 8, "not yet in the file"), ("4,R\n", (), 4, "now in the file"), ("", ["R"], None, "finished")],
)
def test_a_rush_order_stays_until_it_is_exported_or_finished(row, finished, duration, note):
    monday = inputs(MONDAY, added=[{"sheet": None, "cells": ["R", "8"]}])
    tuesday, notes = next_day(monday, "Duration,Order\n1,A\n" + row, finished=finished)
    assert (durations(tuesday).get("R"), note in notes) == (duration, True)


@pytest.mark.parametrize(
    "hints",
    [
        {"columns": ["Customer=recipe"]},
        {"where": ["Customer=Acme"]},
        {"skip": ["Customer=Bolt"]},
        {"columns": ["#3=recipe"]},
        {"on": ["Customer=Buyer", "Status=State"], "lookup": ["Parts"]},
        {"sheet": "Customer"},
    ],
)
def test_a_choice_for_what_is_gone_is_dropped_with_a_note(hints):
    tuesday, notes = next_day(
        inputs(MONDAY, **hints) if "sheet" not in hints else on_a_sheet(), "job,p\nA,1\n"
    )
    assert (durations(tuesday), '"Customer"' in notes) == ({"A": 1}, True)


def on_a_sheet():
    return inputs(workbook(Customer=[["job", "duration"], ["A", 1]]), sheet="Customer")


def test_a_column_that_goes_by_its_number_is_followed_to_its_new_place():
    monday = inputs("job,X,X\nA,1,2\n", columns=["#3=duration"])
    assert durations(next_day(monday, "Note,job,X,X\nx,A,1,2\n")[0]) == {"A": 2}


def test_changes_follow_the_list_to_a_sheet_of_another_name():
    table = [["job", "duration"], ["A", 1]]
    monday = inputs(workbook(Mon=table), corrections=[cell(2, 2, "7", sheet="Mon")])
    assert durations(next_day(monday, workbook(Tue=table))[0]) == {"A": 7}


@pytest.mark.parametrize("parts", [PARTS, "Part,Duration\nP2,5\nP0,5\nP1,2\n"])
def test_a_part_master_s_changes_follow_the_part(parts):
    orders, added = (
        "Order,Part\nA,P2\nB,P3\nC,P1\n",
        {"file": "parts.csv", "sheet": None, "cells": ["P3", "4"]},
    )
    monday = inputs(orders, PARTS, corrections=[cell(3, 2, "7", file="parts.csv")], added=[added])
    assert durations(next_day(monday, orders, parts)[0]) == {"A": 7, "B": 4, "C": 2}


def test_an_answered_question_does_not_need_the_planner_tomorrow():
    text = MONDAY.replace("Bolt,Open", "Bolt,Done")
    asked = account_of(inputs(text))
    assert asked.needs_planner and account_of(inputs("job,duration\nA,soon\n")).needs_planner
    for choice in asked.warnings[0].choices:
        tuesday, _ = next_day(replace(inputs(text), hints=choice.hints), text + "D,1,Acme,Done\n")
        assert not account_of(tuesday).needs_planner
