from pathlib import Path

import pytest


@pytest.fixture
def plant(folder):
    """Two ovens, and a saved plan in which F2 runs A from 06:00 to 11:00 on a Friday."""
    Path("plant").mkdir()
    Path("plant/jobs.csv").write_text("job,duration\nA,5h\n")
    Path("plant/ovens.csv").write_text("oven,capacity\nF1,2\nF2,2\n")
    Path("plan.csv").write_text("oven,start,job\nF2,2027-01-08 06:00,A\n")
    return "solve plant --from plan.csv --objective makespan --json --now"


def only_batch(run):
    (batch,) = run.json["batches"]
    return batch["oven"], batch["start"][8:16]


@pytest.mark.parametrize("is_weekly", [False, True])
@pytest.mark.parametrize("now", ["08T07:00", "11T07:00"])
def test_a_batch_due_in_past_maintenance_is_planned_again(ovenplan, plant, now, is_weekly):
    Path("plant/maintenance.csv").write_text("oven,start,end\nF2,2027-01-08 05:00,2027-01-08 06:30\n")
    if is_weekly:
        Path("plant/windows.csv").write_text("days,start,end\nMon-Fri,04:00,22:00\n")
    run = ovenplan(plant, f"2027-01-{now}")
    assert only_batch(run) == ("F2", now)
    assert 'oven "F2" is down from 2027-01-08 05:00' in run.json["warnings"][0]


def test_a_breakdown_is_asked_about_settled_and_remembered(ovenplan, plant):
    down = "2027-01-08T09:00", "--fact", "oven F2 down from 08:00"
    asked = ovenplan(plant, *down)
    assert asked.status == 2 and '--fact "batch 1 rerun"' in asked.err
    run = ovenplan(plant, *down, "--fact", "batch 1 rerun", "-o", "next.csv")
    assert [(batch["oven"], batch["jobs"]) for batch in run.json["batches"]][1:] == [("F1", ["A"])]
    assert ovenplan("check plant next.csv").status == 0
    Path("next.csv").write_text(Path("next.csv").read_text().replace(",F1,", ",F2,"))
    assert "window" in ovenplan("check plant next.csv").out


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_counted_ovens_take_the_saved_names_and_the_plan_checks(ovenplan, suffix):
    Path("plan.csv").write_text("oven,start,job\nF1,0,C\nF2,0,D\n")
    line = "jobs.csv --capacity 1 --ovens 2"
    run = ovenplan(f"solve {line} --from plan.csv --now 1 --json -o next.{suffix}")
    assert {batch["oven"] for batch in run.json["batches"]} == {"F1", "F2"}
    assert ovenplan(f"check {line} next.{suffix}").status == 0
    assert "unknown-oven" in ovenplan(f"check {line} plan.csv").out
    assert "Nothing changed" in ovenplan(f"solve {line} --from next.{suffix} --now 2").out


def test_a_fact_needs_a_saved_plan(ovenplan):
    run = ovenplan("solve jobs.csv --capacity 2 --fact", "oven 1 down")
    assert run.status == 2 and "Add --from" in run.err
