import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from ovenplan import cli, files

HEAVY = {"numba", "numpy", "ortools", "fastapi", "jinja2", "dask"}
CHECK = [sys.executable, "-m", "ovenplan", "check", "odd.csv", "plan.json", "--capacity", "1"]


@pytest.fixture
def failing_check(folder):
    Path("odd.csv").write_text("job,duration,due\n炉,1,1\nB,1,1\n", encoding="utf-8")
    Path("plan.json").write_text('{"batches": [{"oven": "1", "start": 0, "end": 1, "jobs": ["B"]}]}')


def test_the_version_is_the_packages(ovenplan):
    assert ovenplan("--version") == (0, f"ovenplan {version('ovenplan')}\n", "")


@pytest.mark.parametrize("command", ["solve", "check", "template", "convert", "compare", "serve", "generate"])
def test_each_command_is_listed_and_has_help(ovenplan, command):
    assert f"\n  {command} " in ovenplan("--help").out
    assert ovenplan(f"{command} --help").out.startswith(f"Usage: ovenplan {command}")


@pytest.mark.parametrize("line", ["", "sovle jobs.csv", "solve"])
def test_a_missing_or_unknown_command_is_bad_usage(ovenplan, line):
    run = ovenplan(line)
    assert run.status == 2 and "Usage:" in run.out + run.err


def test_help_and_input_errors_wait_for_no_heavy_import(folder):
    lines = "['--help'], ['solve', 'jobs.csv', '--capacity', '0', '-o', 'plan.html']"
    script = f"import sys; from ovenplan.cli.app import run; list(map(run, [{lines}])); print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "ovenplan.cli.solve" in imported.stdout
    assert not HEAVY & set(imported.stdout.splitlines()[-1].split())


def test_a_character_that_stdout_cannot_encode_is_escaped(failing_check):
    run = subprocess.run(CHECK, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert run.returncode == 1
    assert rb'Job "\u7089" is in no batch' in run.stdout


def test_a_reader_that_goes_away_changes_neither_stderr_nor_the_status(failing_check):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(CHECK, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert run.returncode == 1
    assert b"Error" not in run.stderr


def test_ctrl_c_outside_a_solve_exits_quietly(ovenplan, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(files, "load", interrupt)
    run = ovenplan("solve jobs.csv --capacity 2")
    assert (run.status, run.out, run.err.strip()) == (cli.INTERRUPTED, "", "")


@pytest.mark.parametrize("arguments", ["", "jobs.xlsx", "-o jobs.xlsx"])
def test_the_template_is_written_but_never_over_a_file(ovenplan, arguments):
    assert ovenplan(f"template {arguments}").status == 0
    assert Path("jobs.xlsx").read_bytes().startswith(b"PK")
    Path("jobs.xlsx").write_text("filled in")
    assert ovenplan(f"template {arguments}").status == 2
    assert Path("jobs.xlsx").read_text() == "filled in"


def test_a_converted_problem_needs_no_options(ovenplan):
    options = "jobs.csv --capacity 2 --objective makespan"
    assert ovenplan(f"convert {options} -o problem.json").status == 0
    assert ovenplan(f"convert {options}").out == Path("problem.json").read_text()
    assert ovenplan("solve problem.json --json").json["value"] == 9


@pytest.mark.parametrize("line", ["template plan.csv", "convert jobs.csv --capacity 2 -o problem.xlsx"])
def test_a_name_with_the_wrong_suffix_is_refused(ovenplan, line):
    run = ovenplan(line)
    assert run.status == 2 and "Give a name that ends in" in run.err
