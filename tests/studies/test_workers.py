import socket
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from ovenplan import InputError, studies
from ovenplan.studies import workers
from tests.studies.fakes import THREE_JOBS, values
from tests.studies.loopback import cluster, wait_until

# Each worker takes a row and holds it. The doomed one never lets go, so the study ends only if that
# row moves to the other.
HOLD_A_ROW = """
import pathlib, time
from ovenplan.studies import tasks

def held(*arguments, solve=tasks.solve, **settings):
    pathlib.Path("{name}.busy").touch()
    while not pathlib.Path("{name}.go").exists():
        time.sleep(0.05)
    return solve(*arguments, **settings)

tasks.solve = held
"""


def test_no_row_is_lost_when_a_worker_is_killed_in_mid_study(tmp_path):
    for name in "doomed", "survivor":
        (tmp_path / f"{name}.py").write_text(HOLD_A_ROW.format(name=name))
    options = [["--preload", "doomed.py"], ["--preload", "survivor.py"]]
    grid = {"capacities": range(1, 5), "ovens": [1, 2], "objectives": ["late-jobs"]}
    with ThreadPoolExecutor(1) as pool, cluster(tmp_path, options) as (address, processes):
        running = pool.submit(studies.compare, THREE_JOBS, cluster=address, save=tmp_path / "rows", **grid)
        wait_until(lambda: len(list(tmp_path.glob("*.busy"))) == 2, processes)
        (tmp_path / "survivor.go").touch()
        wait_until(lambda: any(tmp_path.glob("rows/*.row")), processes)
        assert not running.done()
        processes[1].kill()
        study = running.result(timeout=300)
    assert values(study) == [2, 1, 0, 0, 1, 0, 0, 0]
    assert len(list(tmp_path.glob("rows/*.row"))) == 8


def test_rows_that_will_never_arrive_are_given_up_once_the_scheduler_is_lost():
    silent, arrivals = SimpleNamespace(submit=lambda *_: Future()), {}
    workers.run_on(silent, {0: None, 1: None}, threading.Event(), arrivals.__setitem__, lost=lambda: True)
    assert [future.cancelled() for future in arrivals.values()] == [True, True]


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"ovenplan\[cluster\]"):
        studies.compare(THREE_JOBS, cluster="never used")


def test_an_address_without_a_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("ovenplan.studies.workers._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            studies.compare(THREE_JOBS, cluster=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
