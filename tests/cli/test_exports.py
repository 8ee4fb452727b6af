from pathlib import Path

import pytest

SOLVE = "solve orders.csv --objective makespan --json"
CHOICES = "--capacity 2 --where Line=HT --skip Status=done --lookup parts.csv --on Part=Code"


@pytest.fixture(autouse=True)
def export(folder):
    Path("orders.csv").write_text("Order,Part,Line,Status\nA,1,HT,Open\nB,2,HT,Done\nC,2,SAW,Open\n")
    Path("parts.csv").write_text("Code,Hours\n1,4\n2,6\n")


def test_an_export_is_planned_with_one_command_and_tomorrows_with_the_plant(ovenplan):
    today = ovenplan(f"{SOLVE} {CHOICES} --save-plant shop.xlsx").json
    assert (today["value"], today["warnings"]) == (4, [])
    Path("orders.csv").write_text("Order,Part,Line,Status\nA,1,HT,Done\nD,2,HT,Open\n")
    tomorrow = ovenplan("solve orders.csv --plant shop.xlsx --json").json
    assert (tomorrow["value"], tomorrow["batches"][0]["jobs"]) == (6, ["D"])


@pytest.mark.parametrize("command", [SOLVE, "compare orders.csv --objective makespan"])
def test_a_plants_look_up_is_an_input_and_never_overwritten(ovenplan, command):
    ovenplan(f"{SOLVE} {CHOICES} --save-plant shop")
    outcome = ovenplan(f"{command} --plant shop -o parts.csv")
    assert (outcome.status, "this is an input" in outcome.err) == (2, True)


def test_check_and_replanning_warn_too(ovenplan):
    options = "--capacity 3 --set duration=1"
    (warning,) = ovenplan(f"{SOLVE} {options} -o plan.json").json["warnings"]
    assert ovenplan(f"check orders.csv plan.json {options} --json").json["warnings"] == [warning]
    assert f"Warning: {warning}" in ovenplan(f"check orders.csv plan.json {options}").out
    assert ovenplan(f"{SOLVE} {options} --from plan.json").json["warnings"] == [warning]


def test_a_refusal_to_solve_comes_with_the_warning_that_explains_it(ovenplan):
    Path("orders.csv").write_text("job,duration,Requested date\nA,1,2027-03-01\n")
    outcome = ovenplan("solve orders.csv --capacity 1")
    assert (outcome.status, '"Requested date" looks like the due date' in outcome.err) == (2, True)


def test_a_study_takes_the_same_options(ovenplan):
    rows = ovenplan(f"compare orders.csv --objective makespan --json --threads 1 --save kept {CHOICES}").json
    assert [row["value"] for row in rows] == [4]
