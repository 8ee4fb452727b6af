import io
import json
import signal
import sys
from pathlib import Path

import pytest

from ovenplan import Progress
from ovenplan.cli import progress
from ovenplan.solvers import driver, stopwatch

SOLVE = "solve jobs.csv --capacity 2"


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(driver, "solve", lambda *_, **__: pytest.fail("It began to solve."))


def test_json_has_the_promised_keys_and_stdout_has_nothing_else(ovenplan):
    run = ovenplan(f"{SOLVE} --objective tardiness --json")
    promised = {
        "format_version": 1,
        "status": "optimal",
        "objective": "tardiness",
        "value": 6,
        "lower_bound": 6,
    }
    assert run.status == 0
    assert promised.items() <= run.json.items()
    assert {"method", "seconds"} <= run.json.keys()
    assert {"oven": "1", "start": 0, "end": 3, "jobs": ["A", "B"]}.items() <= run.json["batches"][0].items()


def test_the_plan_goes_to_stdout_and_the_reading_of_the_columns_to_stderr(ovenplan):
    run = ovenplan(SOLVE)
    assert "proven" in run.out.lower()
    assert "Columns: job, duration, due" in run.err
    assert "Ignored" in run.err and "Customer" in run.err


def test_a_start_that_defaults_to_now_is_shown(ovenplan):
    Path("dated.csv").write_text("job,duration,due\nA,2h,2099-01-01 12:00\n")
    run = ovenplan("solve dated.csv --capacity 1 --json")
    assert run.json["batches"][0]["start"][:16].replace("T", " ") in run.err


def test_reading_options_reach_the_reader(ovenplan):
    Path("odd.csv").write_text("Lot;Soak=x;Due\nA;1,5;03/04/2027 09:00\n")
    options = "--ovens 2 --unit h --monthfirst --decimal comma --column Soak=x=duration --json --start"
    run = ovenplan(f"solve odd.csv --capacity 1 {options}", "2027-03-04 08:00")
    assert (run.json["value"], run.json["batches"][0]["end"]) == (0.5, "2027-03-04T09:30:00")


def test_the_list_may_come_from_standard_input(ovenplan, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("jobs.csv").read_bytes())))
    assert ovenplan("solve - --capacity 2 --json").json["value"] == 6


def test_each_output_is_written_in_the_format_of_its_suffix(ovenplan, folder):
    beginnings = {"json": b"{", "csv": b"", "xlsx": b"PK", "html": b"<!", "SVG": b"<"}
    assert ovenplan(SOLVE + "".join(f" -o plan.{suffix}" for suffix in beginnings)).status == 0
    written = {path.suffix[1:]: path.read_bytes() for path in folder.iterdir() if path.name != "jobs.csv"}
    assert written.keys() == beginnings.keys()
    assert all(data and data.startswith(beginnings[suffix]) for suffix, data in written.items())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-o plan.pdf", ".pdf"),
        ("-o nowhere/plan.json", "no folder"),
        ("-o jobs.csv", "is an input"),
        ("-o ./other.csv --plant other.csv", "is an input"),
        ("-o other.csv --from other.csv", "is an input"),
        ("--objective tardyness", "Did you mean tardiness?"),
        ("--time-limit -1", "--time-limit -1"),
        ("--time-limit nan", "--time-limit nan"),
        ("--time-limit soon", "--time-limit"),
        ("--column Soak", "HEADER=MEANING"),
        ("--capacity 0", "more than 0"),
        ("--pin A", "Add --from"),
        ("--on-time Z", 'no job "Z"'),
        ("--from - --plant -", "Only one input"),
        ("--colour", "--colour"),
    ],
)
def test_bad_usage_is_refused_before_solving(ovenplan, no_solving, options, words):
    Path("other.csv").write_text("precious")
    run = ovenplan(f"{SOLVE} {options}")
    assert (run.status, run.out) == (2, "")
    assert words in run.err
    assert Path("other.csv").read_text() == "precious"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "bad.csv"),
        ("job,duration,due\n", "no jobs"),
        ("job,due\nA,1\n", "duration"),
        ("job,duration,due\nA,1,1\nA,2,2\n", '"A"'),
        ("job,duration,due\nA,-1,1\n", "-1"),
        ("job,duration,due\nA,soon,1\n", "soon"),
        ("job,duration\nA,1\n", "needs due dates"),
    ],
)
def test_a_bad_list_gets_a_message_and_status_2(ovenplan, text, words):
    Path("bad.csv").write_text(text)
    run = ovenplan("solve bad.csv --capacity 2")
    assert (run.status, run.out) == (2, "")
    assert words in run.err.partition("Error: ")[2]


def test_no_plan_is_status_1_and_leaves_an_earlier_plan_alone(ovenplan):
    Path("tight.csv").write_text("job,duration,due,deadline\nA,5,1,2\n")
    Path("old.json").write_text("precious")
    run = ovenplan("solve tight.csv --capacity 1 --json -o old.json -o new.json -o new.csv")
    assert (run.status, run.json["status"]) == (1, "infeasible")
    assert Path("old.json").read_text() == "precious"
    assert json.loads(Path("new.json").read_text())["status"] == "infeasible"
    assert "new.csv was not written" in run.err


@pytest.mark.parametrize("more", ["", "--on-time =1+1", "--from first.json"])
def test_names_stay_text_and_cannot_steer_the_terminal(ovenplan, more):
    Path("odd.csv").write_text("job,duration,due,\x1b[2J\n=1+1,9,9,\n[red]x[/],1,1,\n\x1b]0;hi\x07,2,2,\n")
    ovenplan("solve jobs.csv --capacity 1 -o first.json")
    run = ovenplan(f"solve odd.csv --capacity 1 {more}")
    assert run.status == 0
    assert "[red]x[/]" in run.out and "=1+1" in run.out
    assert not {"\x1b", "\x07"} & set(run.out + run.err)


@pytest.mark.parametrize("more", ["", "--on-time D"])
def test_ctrl_c_prints_the_best_plan_so_far(ovenplan, monkeypatch, more):
    real, usual = driver.solve, signal.getsignal(signal.SIGINT)

    def interrupted(*arguments, **options):
        result = real(*arguments, **options)
        signal.raise_signal(signal.SIGINT)
        assert options["stop"].is_set()
        return result

    monkeypatch.setattr(driver, "solve", interrupted)
    run = ovenplan(f"{SOLVE} --json {more}")
    assert (run.status, run.json["value"]) == (0, 6)
    assert "best plan so far" in run.err
    assert signal.getsignal(signal.SIGINT) is usual


def report_twelve_seconds():
    with progress.progress_line() as report:
        for tenths in range(1, 121):
            report(Progress(tenths / 10, 9, 7))


def test_progress_is_a_plain_line_now_and_then_in_a_log(capsys):
    report_twelve_seconds()
    assert (
        capsys.readouterr().err == "5.0 s: best plan 9, none below 7.\n10.0 s: best plan 9, none below 7.\n"
    )


def test_progress_is_one_live_line_on_a_terminal_and_is_wiped(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    report_twelve_seconds()
    err = capsys.readouterr().err
    assert "\n" not in err and "\r0.3 s: best plan 9" in err
    assert err.split("\r")[-2].isspace()


def test_progress_goes_on_while_the_solver_compiles(capsys, monkeypatch):
    monkeypatch.setattr(stopwatch, "is_paused", lambda: True)
    monkeypatch.setattr(stopwatch, "paused_seconds", iter([100, 103, 106]).__next__)
    with progress.progress_line() as report:
        report(Progress(0.2, 9, None))
        report(Progress(0.2, 9, None))
    assert capsys.readouterr().err == "Compiling, 6 s so far: best plan 9.\n"
