import json

import pytest

import ovenplan as op
from ovenplan import generate
from ovenplan.cli.app import run


def test_solve_meets_the_threshold_of_a_generated_partition_list(capsys, tmp_path):
    assert run(["generate", "partition", *map(str, range(1, 21))]) == 0
    printed = capsys.readouterr()
    jobs = tmp_path / "jobs.csv"
    jobs.write_text(printed.out)
    assert run(["solve", str(jobs), "--capacity", "2", "--objective", "tardiness", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], f"threshold: {result['value']}\n") == ("optimal", printed.err)


def test_a_random_list_reads_back_as_it_was_made(capsys, tmp_path):
    assert (
        run(["generate", "random", "--jobs=12", "--max-size=3", "--recipes=2", "--release-spread=0.3"]) == 0
    )
    jobs = tmp_path / "jobs.csv"
    jobs.write_text(capsys.readouterr().out)
    made = generate.random_problem(12, max_size=3, recipes=2, release_spread=0.3)
    assert op.read(jobs, capacity=4).jobs == made.jobs


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["partition", "3", "-1"], "Item 2: -1"), (["random", "--jobs=0"], "number of jobs")],
)
def test_bad_arguments_exit_with_2(capsys, arguments, words):
    assert run(["generate", *arguments]) == 2
    printed = capsys.readouterr()
    assert words in printed.err
    assert not printed.out
