import threading

import pytest

from ovenplan import Batch, InputError, Job, Oven, Plan, Problem, Step, studies
from tests.studies.fakes import THREE_JOBS, Scripted, answer, exact, values

GOOD = "job,duration,due\nA,4,4\nB,4,4\nC,4,4\n"


def test_the_grid_is_solved_on_the_local_cores():
    study = studies.compare(
        THREE_JOBS, capacities=[1, 3], ovens=[1, 3], objectives=["late-jobs", "makespan"], threads=2
    )
    assert [(row.ovens, row.capacity) for row in study.rows] == [(1, 1), (1, 3), (3, 1), (3, 3)] * 2
    assert values(study) == [2, 0, 0, 0, 12, 4, 4, 4]


def test_a_bad_list_in_a_folder_spoils_only_its_own_rows(tmp_path):
    (tmp_path / "a.csv").write_text(GOOD)
    (tmp_path / "b.csv").write_text(GOOD.replace("B,4", "B,soon"))
    (tmp_path / "c.csv").write_text(GOOD)
    (tmp_path / "~$c.xlsx").write_text("a lock file")
    study = studies.compare(tmp_path, capacities=[1, 2], executor=Scripted())
    assert values(study) == [12, 4, None, None, 12, 4]
    assert "soon" in study.rows[2].error
    assert study.complete


def test_a_study_of_routes_says_which_oven_it_copies():
    route = [Step(duration=1, ovens=[oven]) for oven in "HT"]
    problem = Problem([Job("A", due=1, steps=route)], [Oven("H", 1), Oven("T", 1)])
    [note] = studies.compare(problem, ovens=[2, 3], executor=Scripted()).notes
    assert note.startswith('Added ovens are copies of "T"')


def test_a_folder_of_a_plants_tables_is_one_list(tmp_path):
    (tmp_path / "jobs.csv").write_text(GOOD)
    (tmp_path / "ovens.csv").write_text("oven,capacity\nPit,2\n")
    assert values(studies.compare(tmp_path, ovens=[1, 2], executor=Scripted())) == [4, 0]


def test_a_single_bad_list_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        studies.compare(tmp_path / "absent.csv", capacities=[1])


def test_a_solve_that_fails_spoils_only_its_own_row():
    def solver(task):
        if task.problem.ovens[0].capacity == 2:
            raise MemoryError
        return exact(task)

    study = studies.compare(THREE_JOBS, capacities=[1, 2, 3], executor=Scripted(solver))
    assert values(study) == [12, None, 0]
    assert "MemoryError" in study.rows[1].error
    assert not study.complete


def test_a_workers_plan_is_checked_on_arrival():
    overfull = Plan([Batch("1", 0, 4, ["A", "B", "C"])])
    study = studies.compare(THREE_JOBS, executor=Scripted(lambda task: answer(task, overfull, 0)))
    assert "checker" in study.rows[0].error


def test_progress_counts_every_row():
    seen = []
    studies.compare(THREE_JOBS, capacities=[1, 2], executor=Scripted(), progress=lambda *at: seen.append(at))
    assert seen == [(0, 2), (1, 2), (2, 2)]


def test_stop_returns_the_rows_so_far():
    stop = threading.Event()
    study = studies.compare(
        THREE_JOBS,
        capacities=[1, 2, 3],
        executor=Scripted(),
        stop=stop,
        progress=lambda done, _: done == 1 and stop.set(),
    )
    assert values(study) == [12, None, None]
    assert not study.complete


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"capacities": [2, 0]}, "0 must be more than 0"),
        ({"capacities": "23"}, "list of capacities"),
        ({"ovens": [1.5]}, "whole number"),
        ({"objectives": ["tardyness"]}, "Did you mean tardiness"),
        ({"time_limit": -1}, "time limit"),
        ({"vary": "Pit"}, 'no oven "Pit"'),
        ({"capacities": range(1, 1001), "ovens": range(1, 102)}, "101,000 rows"),
    ],
)
def test_bad_settings_are_refused_before_any_solve(arguments, words):
    with pytest.raises(InputError, match=words):
        studies.compare(THREE_JOBS, **arguments)
