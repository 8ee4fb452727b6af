import json

import pytest

from ovenplan.cli.app import run
from ovenplan.studies import workers
from tests.studies.fakes import exact


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ovenplan.cli.compare.user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.setattr("ovenplan.studies.runner.cores", lambda: 1)
    monkeypatch.setattr(workers, "run", lambda task, _: exact(task))
    (tmp_path / "jobs.csv").write_text("job,duration,due\nA,4,4\nB,4,4\nC,4,4\n")
    return tmp_path


def test_json_lists_a_result_for_each_plant(capsys):
    assert run(["compare", "jobs.csv", "--capacity", "1,2", "--ovens", "1,2", "--json"]) == 0
    rows = [(row["capacity"], row["ovens"], row["value"]) for row in json.loads(capsys.readouterr().out)]
    assert rows == [(1, 1, 12), (2, 1, 4), (1, 2, 4), (2, 2, 0)]


def test_the_table_is_printed_and_the_chart_saved(capsys, folder):
    assert run(["compare", "jobs.csv", "--capacity", "1,2", "-o", "study.html"]) == 0
    assert "Gains 8" in capsys.readouterr().out
    assert "<svg" in (folder / "study.html").read_text(encoding="utf-8")


def test_the_same_command_resumes_and_then_tidies_up(capsys, folder, monkeypatch):
    command = ["compare", "jobs.csv", "--capacity", "1,2,3"]
    with monkeypatch.context() as patch:
        patch.setattr(
            workers, "run", lambda task, _: exact(task) if task.problem.ovens[0].capacity < 3 else 1 / 0
        )
        run(command)
    assert "same command again" in capsys.readouterr().err
    assert run(command) == 0
    assert "Resumed: 2 rows of 3" in capsys.readouterr().out
    assert not list(folder.glob("cache/studies/*"))


def test_no_plan_in_any_row_exits_1(folder):
    (folder / "jobs.csv").write_text("job,duration,due,deadline\nA,4,4,3\n")
    assert run(["compare", "jobs.csv", "--capacity", "1,2"]) == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["jobs.csv", "--capacity", "2,,3"], "a value is missing"),
        (["jobs.csv", "--capacity", "2,big"], "big"),
        (["jobs.csv", "--capacity", "2", "--ovens", "0"], "--ovens"),
        (["jobs.csv"], "--capacity"),
        (["jobs.csv", "--capacity", "2", "-o", "study.pdf"], ".html"),
        ([".", "--capacity", "2", "-o", "jobs.csv"], "is an input"),
    ],
)
def test_bad_usage_exits_2(capsys, arguments, words):
    assert run(["compare", *arguments]) == 2
    assert words in capsys.readouterr().err


def test_a_change_is_tried_on_the_plan_that_carries_on_from_a_saved_one(ovenplan):
    assert ovenplan("solve jobs.csv --capacity 2 -o plan.json").status == 0
    line = "compare jobs.csv --capacity 2 --from plan.json --now 1 --threads 1 --json --fact"
    base, rush = ovenplan(line, "batch 1 running until 4", "--what-if", "order: duration=1, deadline=5").json
    assert base["batches"][0]["end"] == rush["batches"][0]["end"] == 4
    assert (rush["ships"], rush["cost"], rush["later"]) == ({"Rush": 5}, 1, {"C": 1})
