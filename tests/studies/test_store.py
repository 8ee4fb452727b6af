import threading
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from ovenplan import Batch, Job, Oven, Plan, studies
from ovenplan.model import Limit, Step
from ovenplan.studies.store import Store
from tests.studies.fakes import THREE_JOBS, Scripted, answer, exact, values


class KilledError(BaseException):
    pass


def killed_after(rows):
    def progress(done, _):
        if done == rows:
            raise KilledError

    return progress


def solved(folder, problem=THREE_JOBS, solver=exact, **settings):
    """The study, and how many rows it had to solve."""
    executor = Scripted(solver)
    study = studies.compare(problem, save=folder, executor=executor, **{"capacities": [1, 2, 3]} | settings)
    return study, len(executor.tasks)


def test_a_killed_study_solves_only_what_is_missing(tmp_path):
    with pytest.raises(KilledError):
        solved(tmp_path, progress=killed_after(2))
    study, count = solved(tmp_path)
    assert (values(study), count) == ([12, 4, 0], 1)


def test_saved_rows_come_back_exactly(tmp_path):
    thirds = replace(THREE_JOBS, jobs=[Job("é\n", "0.1", due=0, quantity=3)])
    first, second = solved(tmp_path, thirds), solved(tmp_path, thirds)
    assert (second[0].rows, second[1]) == (first[0].rows, 0)


def test_saved_rows_keep_their_steps_and_serve_only_the_same_route(tmp_path):
    plan = Plan(Batch("1", 2 * n, 2 * n + 1, "A", steps={"A": str(n + 1)}) for n in range(2))

    def with_wait(wait):
        problem = replace(
            THREE_JOBS, jobs=[Job("A", due=0, steps=[Step("a", 1), Step("b", 1, min_wait=wait)])]
        )
        study, count = solved(tmp_path, problem, lambda task: answer(task, plan, 0), capacities=[1])
        return study.rows[0].result.plan, count

    assert [with_wait(wait) for wait in (1, 1, 0)] == [(plan, 1), (plan, 0), (plan, 1)]


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"time_limit": 3},
        {"work": 5},
        {"objectives": ["tardiness"]},
        {"ovens": [2]},
        {"problem": replace(THREE_JOBS, jobs=[Job(name, 4, due=5) for name in "ABC"])},
        {"problem": replace(THREE_JOBS, start=-1)},
        {"problem": replace(THREE_JOBS, limits=[Limit("pieces", 2)])},
        {"problem": replace(THREE_JOBS, ovens=[Oven("1", 1, handling=1)])},
        {"problem": replace(THREE_JOBS, jobs=[replace(job, max_wait=9) for job in THREE_JOBS.jobs])},
    ],
)
def test_rows_of_other_inputs_or_settings_are_never_reused(tmp_path, change):
    solved(tmp_path)
    assert solved(tmp_path, **change)[1] == 3


@pytest.mark.parametrize(
    "damage", [lambda text: text[:30], lambda text: text.replace('"12", "12"', '"12", "13"')]
)
def test_a_damaged_row_is_solved_again(tmp_path, damage):
    solved(tmp_path, capacities=[1])
    (row,) = tmp_path.iterdir()
    row.write_text(damage(row.read_text()))
    assert solved(tmp_path, capacities=[1])[1] == 1


def test_a_row_that_was_cut_short_is_shown_but_not_saved(tmp_path, monkeypatch):
    stop = threading.Event()

    def cut_short(task, _):
        stop.set()
        return exact(task)._replace(status="feasible", lower_bound=0)

    monkeypatch.setattr("ovenplan.studies.workers.run", cut_short)
    study = studies.compare(THREE_JOBS, save=tmp_path, stop=stop)
    assert (values(study), study.complete, list(tmp_path.iterdir())) == ([12], False, [])


def test_a_folder_that_cannot_be_made_costs_no_row(tmp_path):
    (tmp_path / "file").touch()
    study, _ = solved(tmp_path / "file" / "rows")
    assert values(study) == [12, 4, 0]
    assert "Not every row could be saved" in study.notes[0]


def test_a_list_that_starts_now_keeps_its_start_until_the_study_ends(tmp_path):
    jobs, rows = tmp_path / "jobs.csv", tmp_path / "rows"
    jobs.write_text("job,duration,due\nA,4h,2027-03-22 10:00\n")
    earlier = datetime.now().replace(second=0, microsecond=0) - timedelta(hours=3)
    Store(rows).keep_start(earlier.isoformat())

    def start(study):
        problem = study.rows[0].result.problem
        return problem.clock.to_datetime(problem.start)

    with pytest.raises(KilledError):
        solved(rows, jobs, progress=killed_after(2))
    study, count = solved(rows, jobs)
    assert (start(study), count) == (earlier, 1)
    assert start(solved(rows, jobs)[0]) > earlier
