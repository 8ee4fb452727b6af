from datetime import datetime, timedelta
from pathlib import Path

import pytest

TUESDAY = "job,duration,due\nB,3,3\nC,5,6\nD,6,7\nU,1,4\n"  # A is gone, and U is new.


def rows(run):
    return [(batch["start"], batch["end"], "".join(batch["jobs"])) for batch in run.json["batches"]]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_is_carried_on_checked_and_carried_on_again(ovenplan, suffix):
    ovenplan(f"solve jobs.csv --capacity 2 -o monday.{suffix}")
    Path("tuesday.csv").write_text(TUESDAY)
    run = ovenplan(f"solve tuesday.csv --capacity 2 --from monday.{suffix} --now 1 --json -o next.{suffix}")
    assert rows(run) == [(0, 3, "AB"), (3, 4, "U"), (4, 10, "CD")]
    assert {change["job"]: change["kind"] for change in run.json["changes"]["jobs"]} == {
        "U": "new",
        "C": "retimed",
        "D": "retimed",
    }
    verdict = ovenplan(f"check tuesday.csv next.{suffix} --capacity 2 --json").json
    assert (verdict["valid"], verdict["value"]) == (True, run.json["value"])
    assert "Nothing changed" in ovenplan(f"solve tuesday.csv --capacity 2 --from next.{suffix} --now 5").out


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_saved_plan_remembers_the_pieces_that_went_in(ovenplan, suffix):
    Path("orders.csv").write_text("job,duration,due,quantity\nA,4,4,2\n")
    ovenplan(f"solve orders.csv --capacity 5 -o monday.{suffix}")
    Path("orders.csv").write_text("job,duration,due,quantity\nA,4,4,5\n")
    run = ovenplan(f"solve orders.csv --capacity 5 --from monday.{suffix} --now 1 --json -o next.{suffix}")
    assert [batch["pieces"] for batch in run.json["batches"]] == [{"A": 2}, {"A": 3}]
    assert ovenplan(f"check orders.csv next.{suffix} --capacity 5").status == 0


def test_a_pin_holds_today_and_tomorrow(ovenplan):
    ovenplan("solve jobs.csv --capacity 2 -o monday.json")
    Path("tuesday.csv").write_text(TUESDAY)
    pinned = ovenplan("solve tuesday.csv --capacity 2 --from monday.json --now 1 --pin C --json -o next.json")
    later = ovenplan("solve tuesday.csv --capacity 2 --from next.json --now 2 --json")
    assert rows(pinned) == rows(later) == [(0, 3, "AB"), (3, 9, "CD"), (9, 10, "U")]


def test_a_pin_on_a_job_that_the_saved_plan_lacks_is_refused(ovenplan):
    ovenplan("solve jobs.csv --capacity 2 -o monday.json")
    run = ovenplan("solve jobs.csv --capacity 2 --from monday.json --pin Z")
    assert run.status == 2 and 'has no job "Z"' in run.err


def test_with_dates_the_present_time_defaults_to_now(ovenplan):
    Path("dated.csv").write_text("job,duration,due\nA,2h,2020-01-01 09:00\n")
    ovenplan("solve dated.csv --capacity 1 --start 2020-01-01T08:00 -o monday.json")
    run = ovenplan("solve dated.csv --capacity 1 --from monday.json --json")
    assert rows(run) == [("2020-01-01T08:00:00", "2020-01-01T10:00:00", "A")]
    assert run.json["changes"]["finished_batches"] == 1
    assert abs(datetime.fromisoformat(run.json["start"]) - datetime.now()) < timedelta(days=1)


def test_the_on_time_question_gives_the_plan_and_its_cost(ovenplan):
    run = ovenplan("solve jobs.csv --capacity 2 --on-time D --json")
    answer = run.json["on_time"]
    assert (answer["cost"], answer["value_before"], answer["proven"]) == (run.json["value"] - 6, 6, True)
    assert next(end for _, end, jobs in rows(run) if "D" in jobs) <= 7
    assert '"D" was 2 late' in ovenplan("solve jobs.csv --capacity 2 --on-time D").out


def test_a_job_that_cannot_be_on_time_is_status_1_with_the_reason(ovenplan):
    run = ovenplan("solve jobs.csv --capacity 2 --start 2 --on-time D")
    assert run.status == 1
    assert run.out.startswith('No plan gets "D" out on time')


def test_a_plan_for_the_future_is_not_pulled_forward_to_today(ovenplan):
    Path("dated.csv").write_text("job,duration,due\nA,2h,2099-01-01 09:00\n")
    ovenplan("solve dated.csv --capacity 1 --start 2099-01-01T08:00 -o later.json")
    run = ovenplan("solve dated.csv --capacity 1 --from later.json")
    assert "Nothing changed" in run.out
    assert "2099-01-01 08:00, is the saved plan's" in run.err


@pytest.mark.parametrize(("move_cost", "value", "status"), [("0.5", 0, "optimal"), ("1", 2, "feasible")])
def test_jobs_move_only_for_more_than_the_move_cost(ovenplan, move_cost, value, status):
    Path("today.csv").write_text("job,duration,due\nA,2,2\nU,2,2\nB,2,9\nC,2,9\nD,2,9\nE,2,9\n")
    Path("old.csv").write_text("oven,start,job\n1,0,A\n1,0,B\n1,0,C\n1,2,U\n1,2,D\n1,2,E\n")
    run = ovenplan(f"solve today.csv --capacity 3 --from old.csv --move-cost {move_cost} --json")
    assert (run.json["value"], run.json["status"]) == (value, status)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_jobs_saved_by_position_are_found_under_the_names_in_an_own_column(ovenplan, suffix):
    Path("jobs.csv").write_text("Reference,duration,due\nMO/2,2,2\nMO/1,3,9\n")
    ovenplan(f"solve jobs.csv --capacity 1 --column Reference=ignore -o plan.{suffix}")
    run = ovenplan(f"solve jobs.csv --capacity 1 --from plan.{suffix} --now 1 --json")
    assert rows(run) == [(0, 2, "MO/2"), (2, 5, "MO/1")]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_job_saved_as_a_plain_number_is_found_under_the_name_that_its_format_gives(ovenplan, suffix):
    Path("jobs.csv").write_text("job,duration,due\n7,2,2\n8,3,9\n")
    ovenplan(f"solve jobs.csv --capacity 1 -o plan.{suffix}")
    Path("jobs.csv").write_text("job,duration,due\nWO-0007,2,2\nWO-0008,3,9\n")
    run = ovenplan(f"solve jobs.csv --capacity 1 --from plan.{suffix} --now 1 --json")
    assert [(batch["start"], batch["jobs"]) for batch in run.json["batches"]] == [
        (0, ["WO-0007"]),
        (2, ["WO-0008"]),
    ]
    assert '"7" was taken for "WO-0007"' in run.err
