from types import SimpleNamespace

import pytest

from ovenplan.cli.budget import Budget
from ovenplan.solvers import stopwatch


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(seconds=0)
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(perf_counter=lambda: clock.seconds))
    for name in "_compilers", "_paused_for", "_counted_before":
        monkeypatch.setattr(stopwatch, name, 0)
    return clock


def compile_for(clock, seconds):
    with stopwatch.paused():
        clock.seconds += seconds


def test_the_clock_stands_still_while_compiling(clock):
    clock.seconds += 2
    with stopwatch.paused():
        compile_for(clock, 30)
        assert (stopwatch.now(), stopwatch.is_paused()) == (2, True)
    clock.seconds += 1
    assert (stopwatch.now(), stopwatch.paused_seconds()) == (3, 30)


def test_compiling_is_counted_only_where_asked_and_the_clock_never_goes_back(clock):
    compile_for(clock, 100)
    readings = []
    with stopwatch.counting_compilation(after=5, at_most=4):
        for _ in range(4):
            compile_for(clock, 3)
            readings.append(stopwatch.now())
    compile_for(clock, 100)
    assert [*readings, stopwatch.now()] == [0, 1, 4, 4, 4]


@pytest.mark.parametrize(
    ("limit", "compiling", "left"), [(10, 7, 10), (10, 12, 5.5), (10, 60, 3), (2, 60, 2), (60, 40, 60)]
)
def test_long_compiling_comes_out_of_the_commands_limit_but_leaves_a_search(clock, limit, compiling, left):
    budget = Budget(limit, None, 0)
    budget.begin_search(0)
    with budget.compiling():
        compile_for(clock, compiling)
        assert budget.share(1) == left
