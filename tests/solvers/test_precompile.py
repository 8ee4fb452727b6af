"""Compiling ahead of need: what is started, how processes share the work, and what the samples reach."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import ovenplan as op
from ovenplan.solvers import cache_folder, precompile
from ovenplan.solvers.samples import SAMPLES


@pytest.fixture
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "a cache"))
    monkeypatch.setenv(precompile.SWITCH, "1")
    return tmp_path / "a cache"


@pytest.fixture
def spawned(monkeypatch):
    """The samples of each process that would have been started."""

    class Process(list):
        def wait(self):
            pass

    started = []
    monkeypatch.setattr(precompile, "_spawn", lambda names: started.append(Process(names)) or started[-1])
    monkeypatch.setattr(precompile, "cores", lambda: 2)
    return started


def mark_done(*, but=()):
    for name, mark in precompile._unmarked().items():
        if name not in but:
            cache_folder.store(mark, b"")


def test_beside_a_solve_one_core_is_left_and_the_searches_come_last(cache, spawned):
    precompile.start_in_background(is_solving=True)
    (names,) = spawned
    assert (sorted(names), names[-2:]) == (sorted(SAMPLES), ["search", "routes"])


def test_beside_an_idle_page_all_cores_work_and_the_search_comes_first(cache, spawned):
    precompile.start_in_background(is_solving=False)
    assert [names[0] for names in spawned] == ["search", "search"]


@pytest.mark.parametrize("reason", ["done", "switched off", "no cache", "frozen", "no Numba"])
def test_nothing_is_started_in_vain(cache, spawned, monkeypatch, reason):
    match reason:
        case "done":
            mark_done()
        case "switched off":
            monkeypatch.setenv(precompile.SWITCH, "0")
        case "no cache":
            cache.write_text("a file in the way")
        case "frozen":
            monkeypatch.setattr(sys, "frozen", True, raising=False)
        case "no Numba":
            monkeypatch.setattr(precompile, "find_spec", lambda _: None)
    assert precompile.start_in_background(is_solving=True) == spawned == []


def test_the_library_starts_nothing(spawned, monkeypatch):
    monkeypatch.setenv(precompile.SWITCH, "1")
    monkeypatch.setattr(precompile, "_unmarked", lambda: dict.fromkeys(SAMPLES))
    assert op.solve(op.Problem([op.Job("A", 2, 1)], [op.Oven("1", 1)])).plan
    assert spawned == []


def test_a_sample_is_solved_once_even_if_it_fails_and_not_while_another_is_at_it(cache, monkeypatch):
    solved = []
    samples = {"fails": lambda: solved.append(0) or 1 / 0, "taken": lambda: solved.append(1)}
    monkeypatch.setattr(precompile, "SAMPLES", samples)
    with cache_folder.turn(precompile._unmarked()["taken"], patience=0):
        precompile.compile_samples(samples)
    assert solved == [0]
    for _ in range(2):
        precompile.compile_samples(samples)
    assert solved == [0, 1]


def test_the_process_holds_no_stream_of_its_caller_and_ends_alone(cache, monkeypatch, capfd):
    monkeypatch.setenv("PYTHONVERBOSE", "1")
    cache.mkdir()
    process = precompile._spawn(["no such sample"])
    if sys.platform != "win32":
        assert os.getpgid(process.pid) != os.getpgid(0)
    assert (process.wait(120), capfd.readouterr()) == (0, ("", ""))


REACH = """
import gc, importlib, pkgutil, sys
import ovenplan as op
from ovenplan import solvers
from ovenplan.solvers import samples
from ovenplan.solvers.kernel_cache import KernelCache

asked, load = set(), KernelCache.load_overload
KernelCache.load_overload = lambda kept, *rest: asked.add((kept, rest[0])) or load(kept, *rest)
for sample in samples.SAMPLES.values():
    sample()
reached = set(asked)
for path in sys.argv[1:]:
    op.solve(op.read(path), time_limit=1, threads=2)
for module in pkgutil.walk_packages(solvers.__path__, "ovenplan.solvers."):
    if "kernels" in module.name:
        importlib.import_module(module.name)
unused = {kept for kept in gc.get_objects() if type(kept) is KernelCache} - {kept for kept, _ in reached}
for kept in unused | {kept for kept, _ in asked - reached}:
    print(kept._function.__module__, kept._function.__name__)
"""


def test_the_samples_reach_every_kernel_with_the_types_that_real_lists_have():
    shops = sorted((Path(__file__).parents[2] / "examples").glob("h*.xlsx"))
    done = subprocess.run([sys.executable, "-c", REACH, *shops], capture_output=True, text=True)
    assert (len(shops), done.returncode) == (2, 0), done.stderr
    assert done.stdout == "", "These need a list in samples.py."
