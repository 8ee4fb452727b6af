from types import SimpleNamespace

import pytest

from ovenplan.cli import budget, outputs
from ovenplan.cli.budget import Budget
from ovenplan.solvers import driver, stopwatch


@pytest.fixture
def clock(monkeypatch):
    """The command's clock, which moves only when a test says so."""
    clock = SimpleNamespace(seconds=100)
    monkeypatch.setattr(
        budget, "stopwatch", SimpleNamespace(**vars(stopwatch) | {"now": lambda: clock.seconds})
    )
    return clock


@pytest.mark.parametrize(
    ("limit", "reading", "writing", "left"),
    [(None, 1, 1, 7.9), (5, 1, 0, 3.9), (10, 9, 0, 7), (10, 0, 60, 7), (1, 3, 0, 1), (0, 0, 0, 0)],
)
def test_reading_and_writing_come_out_of_the_limit_but_leave_most_of_it(clock, limit, reading, writing, left):
    plan = Budget(limit, None, 0.1)
    clock.seconds += reading
    plan.begin_search(writing)
    assert plan.share(1) == pytest.approx(left)


def test_a_second_search_gets_what_the_first_has_left(clock):
    plan = Budget(10, None, 0)
    plan.begin_search(60)
    clock.seconds += plan.share(0.5)
    assert plan.share(1) == pytest.approx(3.5)


def test_a_fixed_amount_of_work_has_no_time_limit(clock):
    plan = Budget(None, 1000, 0.1)
    plan.begin_search(5)
    clock.seconds += 1000
    assert (plan.share(1), plan.overrun()) == (None, None)


@pytest.mark.parametrize("writing", [2, 20])
def test_the_command_says_when_writing_takes_it_over_the_limit(ovenplan, clock, monkeypatch, writing):
    def taking(seconds, work):
        def slowly(*arguments, **options):
            clock.seconds += seconds
            return work(*arguments, **options)

        return slowly

    monkeypatch.setattr(driver, "solve", taking(8, driver.solve))
    monkeypatch.setattr(outputs, "save", taking(writing, outputs.save))
    run = ovenplan("solve jobs.csv --capacity 2 -o plan.csv")
    assert run.status == 0
    assert ("over the time limit of 10 s" in run.err) == ("and 20.0 s to write" in run.err) == (writing == 20)
