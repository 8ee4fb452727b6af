"""Ranked goals and waiting orders, from the command line."""

from pathlib import Path

import openpyxl
import pytest


@pytest.fixture
def plant(folder):
    Path("plant").mkdir()
    Path("plant/ovens.csv").write_text("oven,capacity,min load\nF,20,18\n")
    Path("plant/jobs.csv").write_text("job,duration,due,quantity\nA,4,10,22\n")


def test_values_lists_every_goal(ovenplan):
    result = ovenplan("solve jobs.csv --capacity 2 --json --objective", "makespan then batches").json
    assert (result["objective"], result["value"], result["values"]) == ("makespan then batches", 9, [9, 2])


def test_without_a_plan_the_command_points_to_may_wait(ovenplan, plant):
    run = ovenplan("solve plant")
    assert (run.status, "--may-wait" in run.out) == (1, True)


def test_json_and_the_workbook_give_the_pieces_that_wait_and_why(ovenplan, plant):
    reason = "What is left makes a load of 2, under the minimum load of 18."
    result = ovenplan("solve plant --may-wait --json -o plan.xlsx").json
    assert result["waiting_orders"] == [{"job": "A", "pieces": 2, "quantity": 22, "reason": reason}]
    assert list(openpyxl.load_workbook("plan.xlsx")["Waiting"].values)[1] == ("A", 2, 22, reason)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("quantity", [22, 2])
def test_a_plan_in_which_orders_wait_is_checked_and_carried_on(ovenplan, plant, suffix, quantity):
    Path("plant/jobs.csv").write_text(f"job,duration,due,quantity\nA,4,10,{quantity}\n")
    ovenplan(f"solve plant --may-wait -o plan.{suffix}")
    verdict = ovenplan(f"check plant plan.{suffix} --may-wait --json").json
    assert (verdict["valid"], verdict["waiting"]) == (True, ["A"])
    assert ovenplan(f"check plant plan.{suffix}").status != 0
    Path("plant/jobs.csv").write_text(f"job,duration,due,quantity\nA,4,10,{quantity}\nB,4,20,17\n")
    assert ovenplan(f"solve plant --may-wait --from plan.{suffix} --now 1 --json").json["waiting"] == []
