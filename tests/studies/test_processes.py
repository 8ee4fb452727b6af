import os
import subprocess
import sys
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import replace

import pytest

from ovenplan import InputError, Job, Objective
from ovenplan.studies.processes import Workers
from ovenplan.studies.tasks import Settings, Task
from tests.studies.fakes import THREE_JOBS

TASK = Task(THREE_JOBS, Objective("late-jobs"), Settings(None, 0, 1, None), "key")


class Crash:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (9,)


@pytest.fixture
def workers():
    with closing(Workers()) as workers:
        yield workers


def test_a_crash_costs_only_the_task_in_hand(workers):
    with pytest.raises(ChildProcessError):
        workers.solve(Crash())
    assert workers.solve(TASK).value == 2


def test_bad_input_comes_back_as_itself(workers):
    with pytest.raises(InputError, match="needs due dates"):
        workers.solve(replace(TASK, problem=replace(THREE_JOBS, jobs=[Job("A", 1)])))


def test_a_worker_ends_by_itself_when_its_input_closes(workers):
    workers.solve(TASK)
    workers.stop()
    assert [process.wait(timeout=300) for process in workers._processes.values()] == [0]
    with pytest.raises(CancelledError):
        workers.solve(TASK)


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "study.py").write_text(
        "import ovenplan as op\n"
        "problem = op.Problem([op.Job(name, 4, due=4) for name in 'AB'], [op.Oven('1', 1)])\n"
        "study = op.compare(problem, capacities=[1, 2], objectives=['late-jobs'], threads=2)\n"
        "print([row.result.value for row in study.rows])\n"
    )
    assert subprocess.check_output([sys.executable, tmp_path / "study.py"], text=True).strip() == "[1, 0]"
