import os
import signal
import threading
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings

import ovenplan as op
from ovenplan.solvers import portfolio, stopwatch
from ovenplan.solvers.dispatch import due_date_plan, load_by_due_date
from tests.brute_force import optimum
from tests.solvers.search.test_kernels import long_lanes
from tests.strategies import objectives, problems


def has_meaning(problem, objective):
    return not op.Objective(objective).needs_due or any(job.due is not None for job in problem.jobs)


@settings(max_examples=80)
@given(problems(max_jobs=4), objectives())
def test_tiny_problems_are_settled_as_brute_force_does(problem, objective):
    assume(has_meaning(problem, objective))
    best = optimum(problem, objective)
    result = op.solve(problem, objective, time_limit=60)
    if best is None:
        assert (result.status, result.plan) == ("infeasible", None)
        assert result.reasons
    else:
        assert (result.status, result.value, result.lower_bound) == ("optimal", best, best)
        assert op.check(problem, result.plan, objective).valid


@settings(max_examples=60)
@given(problems(max_jobs=4), objectives())
def test_the_search_alone_finds_the_optimum_of_tiny_problems(problem, objective):
    assume(has_meaning(problem, objective))
    result = op.solve(problem, objective, work=30_000, threads=1)
    assert result.value == optimum(problem, objective)


@settings(max_examples=40)
@given(problems(max_jobs=12, max_ovens=3, max_pieces=30), objectives())
def test_a_valid_initial_plan_is_never_made_worse(problem, objective):
    assume(has_meaning(problem, objective) and due_date_plan(problem))
    good = op.solve(problem, objective, work=20_000, threads=1)
    assert op.solve(problem, objective, time_limit=0, initial=good.plan).value <= good.value


def test_a_broken_initial_plan_is_mended():
    problem = long_lanes(1)
    everything = op.Batch("1", 0, 1, ["gone", *(job.name for job in problem.jobs[:50])])
    result = op.solve(problem, work=100_000, initial=op.Plan([everything, op.Batch("gone", 0, 1, ["J70"])]))
    assert op.check(problem, result.plan).valid


def test_a_seed_with_fixed_work_repeats_exactly():
    first, again, other = (op.solve(long_lanes(2), work=60_000, threads=2, seed=seed) for seed in (5, 5, 6))
    assert first.plan == again.plan != other.plan


def test_the_search_beats_due_date_loading():
    jobs = [replace(job, deadline=None, max_wait=None) for job in long_lanes(3).jobs]
    problem = replace(long_lanes(3), jobs=jobs)
    assert op.solve(problem, work=200_000).value < op.check(problem, due_date_plan(problem)).value


def test_stop_returns_the_best_plan_so_far():
    stop, seen = threading.Event(), []

    def progress(report):
        seen.append(report)
        if report.value is not None:
            stop.set()

    result = op.solve(long_lanes(4), time_limit=3600, progress=progress, stop=stop)
    assert result.status == "feasible"
    assert result.lower_bound < result.value <= seen[-1].value


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_returns_the_best_plan_so_far():
    def progress(report):
        if report.value is not None:
            signal.raise_signal(signal.SIGINT)

    assert op.solve(long_lanes(4), time_limit=3600, progress=progress).status == "feasible"


def test_an_order_too_large_for_the_oven_is_split_and_late_once():
    problem = op.Problem([op.Job("A", 2, due=3, weight=5, quantity=10)], [op.Oven("1", 4)])
    result = op.solve(problem, "weighted-late-jobs + tardiness")
    assert (result.status, result.value) == ("optimal", 5 + 3)
    assert sum(batch.pieces["A"] for batch in result.plan.batches) == 10


def test_decimals_are_exact():
    jobs = [op.Job("A", 0.1, due=0, recipe="a"), op.Job("B", 0.2, due=0, recipe="b")]
    assert op.solve(op.Problem(jobs, [op.Oven("1", 2)]), "makespan").value == Fraction(3, 10)


def test_a_fixed_batch_that_breaks_a_rule_is_named():
    problem = op.Problem([op.Job("A", 5, 5)], [op.Oven("1", 1)], fixed=[op.Batch("1", 0, 4, ["A"])])
    result = op.solve(problem)
    assert result.status == "infeasible"
    assert '"A" needs 5' in result.reasons[0]


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (op.Job("A", 10**19, 1, release=1), "Round the times"),
        (op.Job("A", 1, 1, quantity=10**12), "the limit is 200,000"),
        (op.Job("A", 1, 1, size=Fraction(1, 10**19)), "Round the sizes"),
        (op.Job("A", 1, 1, weight=10**120, release=1), "Round the weights"),
    ],
)
def test_numbers_past_the_limits_are_refused(job, words):
    problem = op.Problem([job, op.Job("B", 3, 2)], [op.Oven("1", 2), op.Oven("2", 2)])
    with pytest.raises(op.InputError, match=words):
        op.solve(problem)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"threads": 0},
        {"method": "x"},
        {"work": -1},
        {"seed": "1"},
    ],
)
def test_bad_arguments_are_refused_with_their_value(options):
    with pytest.raises(op.InputError, match=str(*options.values())):
        op.solve(long_lanes(0), **options)


def test_an_objective_about_due_dates_needs_one():
    with pytest.raises(op.InputError, match="needs due dates"):
        op.solve(op.Problem([op.Job("A", 1)], [op.Oven("1", 1)]))


def test_batches_are_not_left_apart_for_no_gain():
    jobs = [op.Job(f"J{n}", 5, due=999, release=n % 2) for n in range(40)]
    urgent = [op.Job("X", 1, 1, recipe="x", weight=9), op.Job("Y", 9, 0, recipe="y", weight=0)]
    result = op.solve(op.Problem(jobs + urgent, [op.Oven("1", 4)]), work=50_000, threads=1)
    assert (result.value, result.method.split(",")[0]) == (0, "annealing")
    assert len(result.plan.batches) == 10 + 2


def test_no_batch_without_length_slips_in_before_one_that_is_under_way():
    jobs = [op.Job("a", 5, 9, recipe="A"), op.Job("z", 0, 0, recipe="B")]
    begun, changeover = op.Batch("1", 0, 5, ["a"]), op.Changeover("B", "A", 1)
    problem = op.Problem(jobs, [op.Oven("1", 1, start_recipe="B")], changeovers=[changeover], fixed=[begun])
    assert op.solve(problem, "tardiness").value == 5
    assert not op.check(problem, op.Plan([begun, op.Batch("1", 0, 0, ["z"])]))


def test_a_fixed_batch_without_length_comes_first_at_its_moment():
    jobs = [op.Job("a", 0, 2, recipe="A"), op.Job("b", 0, 4, recipe="B")]
    fixed, changeover = op.Batch("1", 0, 0, ["a"]), op.Changeover("A", "B", 1)
    problem = op.Problem(jobs, [op.Oven("1", 2, start_recipe="B")], changeovers=[changeover], fixed=[fixed])
    assert op.solve(problem, "makespan", work=1000).value == 1


def test_stop_does_not_wait_for_a_compilation(monkeypatch):
    stop, compiled = threading.Event(), threading.Event()

    def compile_slowly(race, *_):
        race.offer(load_by_due_date(race.instance)[0], "first plan")
        with stopwatch.paused():
            stop.set()
            compiled.wait(60)

    monkeypatch.setattr(portfolio, "run", compile_slowly)
    result = op.solve(op.Problem([op.Job("A", 2, 1)], [op.Oven("1", 1)]), stop=stop)
    was_compiling = stopwatch.is_paused()
    compiled.set()
    assert (result.method, was_compiling) == ("first plan", True)
